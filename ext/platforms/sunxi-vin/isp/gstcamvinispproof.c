/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinispproof.h"

#include <math.h>
#include <string.h>

#include "ext/io/gstcamlog.h"

/* Of the light above the trial's black, and of full scale. */
#define TOLERANCE 0.1
#define TOLERANCE_FLOOR 0.004

static const struct
{
  /* What is left of the pedestal, or added, as a share of full scale. */
  gdouble lift;
  gdouble red_gain, blue_gain, digital_gain, shading;
  gdouble matrix[9];
} trials[] = {
  { 1 / 16.0, 1, 1, 0.75, 1, { 1, 0, 0, 0, 1, 0, 0, 0, 1 } },
  { 1 / 32.0, 0.625, 0.875, 0.5, 0.75,
      /* Transposed, it makes another colour of any light. */
      { 0.75, 0.375, -0.125, 0.125, 0.875, 0, 0, 0.375, 0.625 } },
};

void
gst_cam_vin_isp_proof_next (GstCamVinIspProof *self, GstCamVinIspImage *image,
    const GstCamIspState *state)
{
  const guint index = self->n_trials++ % G_N_ELEMENTS (trials);
  const gdouble full_scale = exp2 (image->format.bits) - 1;
  g_autofree GstCamIspGrid *grid = g_new (GstCamIspGrid, 1);
  GstCamIspState trial = {
    .settings = { .red_gain = trials[index].red_gain,
        .blue_gain = trials[index].blue_gain,
        .digital_gain = trials[index].digital_gain,
        .contrast = 1,
        .saturation = 1,
        .defect_correction = state->settings.defect_correction,
        .denoise = state->settings.denoise },
    .black.level =
        round (gst_cam_tuning_level_codes (state->black, image->format.bits) -
            trials[index].lift * full_scale),
    .white.level = full_scale,
    .shading = state->shading ? grid : NULL,
  };

  memcpy (self->before, self->light, sizeof self->light);
  self->black = trial.black.level / full_scale;
  self->shading = state->shading ? trials[index].shading : 1;
  grid->columns = grid->rows = 2;
  for (guint i = 0; i < 3 * 4; i++)
    grid->gains[i / 4][i % 4] = (gfloat) self->shading;
  memcpy (trial.matrix, trials[index].matrix, sizeof trial.matrix);
  /* A grey picture cannot tell the colours apart. */
  if (image->format.is_grey) {
    trial.settings.red_gain = trial.settings.blue_gain = 1;
    memcpy (trial.matrix, trials[0].matrix, sizeof trial.matrix);
  }
  gst_cam_vin_isp_image_write (image, &trial);
}

gboolean
gst_cam_vin_isp_proof_judge (GstCamVinIspProof *self,
    const GstCamVinIspImage *image, const GstCamFrame *frame)
{
  const GstCamVinIspSample sample = { image, &image->look, .frame = frame };
  g_autofree GstCamStats *stats = g_new (GstCamStats, 1);
  gboolean agrees = self->n_trials > 1;
  gdouble sums[3] = { 0 };

  gst_cam_vin_isp_meter_read_pixels (&sample, stats);
  for (guint i = 0; i < stats->columns * stats->rows; i++) {
    sums[0] += stats->zones[i].red;
    sums[1] += stats->zones[i].green;
    sums[2] += stats->zones[i].blue;
  }
  for (guint c = 0; c < 3; c++) {
    const gdouble above = sums[c] / (stats->columns * stats->rows) /
        self->shading * (1 - self->black);

    self->light[c] = self->black + above;
    agrees &= fabs (self->light[c] - self->before[c]) <
        TOLERANCE * above + TOLERANCE_FLOOR;
  }
  GST_CAM_DEBUG (ISP,
      "trial %u: the sensor would have given %.4f %.4f %.4f, and before it "
      "%.4f %.4f %.4f",
      self->n_trials, self->light[0], self->light[1], self->light[2],
      self->before[0], self->before[1], self->before[2]);
  return agrees;
}
