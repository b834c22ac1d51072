/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamisptone.h"

#include <math.h>

#include "gst/isp/stages/gstcamispmerge.h"

#define COLUMNS GST_CAM_ISP_TONE_COLUMNS
#define ROWS GST_CAM_ISP_TONE_ROWS

/* Areas that are darker are lifted, at normal strength by this part of the
 * way in stops. */
#define MIDDLE_GREY 0.18F
#define LIFT 0.5F
/* With 2, the curve's slope is nowhere below 0.35. */
#define MAX_STOPS 2.0F
/* Keeps black borders from deciding the logarithmic mean. */
#define DARKEST 0.004F
/* The neighbourhood's share against the whole frame, and its standard deviation
 * as a part of the frame. */
#define LOCAL_SHARE 0.6F
#define BLUR 0.12F
/* Below this share of the darkest neighbourhood the lift fades out, so that
 * blacks stay black. The limits are parts of white. */
#define TOE_SHARE 0.8F
#define MIN_TOE (1.0F / 4096)
#define MAX_TOE (1.0F / 16)
/* The part of a change that each frame follows. */
#define SPEED 0.125F

/* Blurs @n_in values at zone centres into @n_out at nodes, for @lines lines,
 * and transposes them. */
static void
blur_lines (float *out, int n_out, const float *in, int n_in, int lines)
{
  for (int o = 0; o < n_out; o++) {
    float weights[GST_CAM_ISP_ZONE_COLUMNS], total = 0;

    for (int i = 0; i < n_in; i++) {
      const float d =
          ((float) i + 0.5F) / (float) n_in - (float) o / (float) (n_out - 1);

      weights[i] = expf (-d * d / (2 * BLUR * BLUR));
      total += weights[i];
    }
    for (int line = 0; line < lines; line++) {
      float sum = 0;

      for (int i = 0; i < n_in; i++)
        sum += weights[i] * in[line * n_in + i];
      out[o * lines + line] = sum / total;
    }
  }
}

/* Fills @nodes with the stops by which their neighbourhoods lie below middle
 * grey, and returns the same for the whole frame. */
static float
measure_darkness (
    float *nodes, const GstCamIspJob *job, const GstCamIspParams *params)
{
  const GstCamStats *stats = &job->tone->stats;
  const int columns = (int) stats->columns, rows = (int) stats->rows;
  const bool mono = gst_cam_isp_job_is_mono (job);
  const double red = mono ? 1 : params->settings.red_gain,
               blue = mono ? 1 : params->settings.blue_gain;
  const double gain = params->settings.digital_gain *
      exp2 ((double) job->merge->plan.most / GST_CAM_ISP_STOP);
  float zones[GST_CAM_ISP_ZONE_COLUMNS * GST_CAM_ISP_ZONE_ROWS] = { 0 };
  float across[COLUMNS * GST_CAM_ISP_ZONE_ROWS], sum = 0;

  for (int i = 0; i < columns * rows; i++) {
    const GstCamZone *z = &stats->zones[i];
    const float light =
        (float) (gain * (red * z->red + 2 * z->green + blue * z->blue) / 4);

    /* This mean leans to the dark, so shadows keep their gain up to their
     * border. The curve protects what is beyond it. */
    zones[i] = sqrtf (MIDDLE_GREY / fminf (light + DARKEST, MIDDLE_GREY));
    sum += log2f (MIDDLE_GREY / fminf (light + DARKEST, 1));
  }
  blur_lines (across, COLUMNS, zones, columns, rows);
  blur_lines (nodes, ROWS, across, rows, COLUMNS);
  for (int i = 0; i < ROWS * COLUMNS; i++)
    nodes[i] = 2 * log2f (nodes[i]);
  return sum / (float) (columns * rows);
}

bool
gst_cam_isp_tone_starts (const GstCamIspJob *job, const GstCamIspParams *params)
{
  return params->settings.tone_mapping > 0 &&
      (params->discont || !job->tone->map.lines);
}

void
gst_cam_isp_tone_measure (GstCamIspJob *job, const GstCamIspSums *sums)
{
  GstCamIspMeter unflipped = job->meter;

  unflipped.flip_horizontal = unflipped.flip_vertical = false;
  gst_cam_isp_meter_finish (&unflipped, sums, &job->tone->stats);
}

void
gst_cam_isp_tone_update (GstCamIspJob *job, const GstCamIspParams *params)
{
  GstCamIspTone *self = job->tone;
  const float speed = gst_cam_isp_tone_starts (job, params) ? 1 : SPEED;
  float nodes[ROWS * COLUMNS], global, deepest = 0, toe;

  if (params->settings.tone_mapping <= 0) {
    gst_cam_isp_gain_map_clear (&self->map);
    return;
  }

  global = measure_darkness (nodes, job, params);
  for (int i = 0; i < ROWS * COLUMNS; i++) {
    const float darkness = LOCAL_SHARE * nodes[i] + (1 - LOCAL_SHARE) * global;
    const float wanted =
        (float) params->settings.tone_mapping * LIFT * fmaxf (darkness, 0);

    deepest = fmaxf (deepest, nodes[i]);
    self->stops[i] = (1 - speed) * self->stops[i] +
        speed * MAX_STOPS * tanhf (wanted / MAX_STOPS);
    nodes[i] = exp2f (self->stops[i]);
  }
  toe = TOE_SHARE * (MIDDLE_GREY * exp2f (-deepest) - DARKEST);
  self->toe =
      (1 - speed) * self->toe + speed * fminf (fmaxf (toe, MIN_TOE), MAX_TOE);
  gst_cam_isp_gain_map_set (
      &self->map, job->layout.canvas, nodes, COLUMNS, ROWS, 1);
}

static void
run (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspGainRow gains =
      gst_cam_isp_gain_map_row (&job->tone->map, row->y);

  job->mosaic_kernels->tone (
      row->out, row->planes, row->cells, &gains, (int) (1 / job->tone->toe));
}

const GstCamIspStage gst_cam_isp_stage_tone = {
  .run = run,
};
