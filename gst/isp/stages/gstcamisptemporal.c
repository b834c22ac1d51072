/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamisptemporal.h"

#include <math.h>
#include <stdlib.h>

/* The change of one pixel from which its history counts nothing. For the mean,
 * the kernel makes that 1.3. */
#define SIGMAS 6.0

void
gst_cam_isp_temporal_update (GstCamIspJob *job, const GstCamIspParams *params,
    const GstCamIspFormat *whole)
{
  GstCamIspTemporal *self = job->temporal;
  const double strength = params->settings.temporal_denoise;

  if (strength <= 0) {
    free (self->frames);
    self->frames = NULL;
    return;
  }

  self->has_history = self->frames && !params->discont &&
      gst_cam_isp_rect_equal (&self->window, &job->layout.window);
  self->window = job->layout.window;
  if (!self->frames) {
    self->pitch = (size_t) (whole->width / 2 + GST_CAM_ISP_BLOCK - 1) /
        GST_CAM_ISP_BLOCK * GST_CAM_ISP_BLOCK;
    self->frames =
        calloc (4 * self->pitch * (size_t) whole->height, sizeof *self->frames);
  }
  self->newer = !self->newer;
  gst_cam_isp_filter_init (
      &self->filter, job, params, SIGMAS * pow (strength, 0.25));
  self->filter.amount = (int) (INT16_MAX * (1 - 1 / (1 + 3 * strength)));
}

static GstCamIspLine
history_line (const GstCamIspJob *job, int frame, int y)
{
  const GstCamIspTemporal *self = job->temporal;
  const int height = job->format.height;
  const int mirrored = gst_cam_isp_mirror (y, height);
  uint16_t *even =
      self->frames + 2 * self->pitch * (size_t) (frame * height + mirrored);

  return (GstCamIspLine){ { even, even + self->pitch } };
}

static void
run (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspTemporal *self = job->temporal;
  const GstCamIspLine kept =
      row->owned ? history_line (job, self->newer, row->y) : row->scratch[1];
  uint16_t *sums = row->scratch[0].half[0];
  GstCamIspLine now[3], before[3];

  if (!self->has_history) {
    gst_cam_isp_line_copy (row->out, row->in[0], row->cells);
    gst_cam_isp_line_copy (&kept, row->in[0], row->cells);
    return;
  }

  for (int r = 0; r < 3; r++) {
    now[r] = *row->in[r - 1];
    before[r] = history_line (job, !self->newer, row->y + r - 1);
  }
  job->mosaic_kernels->motion (sums, now, before, row->cells);
  sums[-1] = sums[0];
  sums[row->cells] = sums[row->cells - 1];

  for (int h = 0; h < 2; h++)
    job->mosaic_kernels->blend (row->out->half[h], kept.half[h], now[1].half[h],
        before[1].half[h], sums, row->cells,
        &self->filter.noise[gst_cam_isp_colour_at (job, h, row->y)],
        self->filter.amount);
}

const GstCamIspStage gst_cam_isp_stage_temporal = {
  .reach = 1,
  .planes = 1,
  .run = run,
};
