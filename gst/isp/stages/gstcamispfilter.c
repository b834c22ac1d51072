/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispfilter.h"

#include <math.h>

#include "gst/isp/stages/gstcamispdecompand.h"

/* @size * sqrt (@shot * x + @floor), for x from 0 to 1. */
static GstCamIspNoise
make_threshold (double shot, double floor, double size)
{
  static const double touch[GST_CAM_ISP_TANGENTS] = { 0.006, 0.05, 0.4 };
  GstCamIspNoise t;

  for (int k = 0; k < GST_CAM_ISP_TANGENTS; k++) {
    const double sigma = sqrt (shot * touch[k] + floor);
    const double slope = sigma > 0 ? size * shot / (2 * sigma) : 0;
    const double offset = size * sigma - slope * touch[k];

    t.slope[k] = (uint16_t) fmin (round (slope * 16384), UINT16_MAX);
    t.offset[k] = (uint16_t) fmin (
        round (offset * GST_CAM_ISP_MOSAIC_WHITE), GST_CAM_ISP_MAX_NOISE);
  }
  return t;
}

void
gst_cam_isp_filter_init (GstCamIspFilter *self, const GstCamIspJob *job,
    const GstCamIspParams *params, double sigmas)
{
  const double code = 1 / fmax (params->white_level - params->black_level, 1);
  /* Rounding to codes is noise too. Companded codes are fine in the dark. */
  const double floor =
      params->noise_floor + (job->decompand->linear ? 0 : code * code / 12);

  for (int c = 0; c < 3; c++) {
    const double gain = job->gains[c];

    self->noise[c] =
        make_threshold (gain * params->noise_shot, gain * gain * floor, sigmas);
  }
}

/* Next to the edge, the mirror image two pixels away is the pixel itself. */
static inline int
avoid_self (int position, int step, int size)
{
  return position + step == -position ||
          position + step == 2 * (size - 1) - position
      ? -step
      : step;
}

static inline const uint16_t *
neighbour (
    const GstCamIspJob *job, const GstCamIspRow *row, int x, int dx, int dy)
{
  /* Shifted, so that the division rounds down left of the frame. */
  const int column = x + 2 + dx;

  return row->in[avoid_self (row->y, dy, job->format.height)]
             ->half[column % 2] +
      (column / 2 - 1);
}

GstCamIspWindow
gst_cam_isp_window (
    const GstCamIspJob *job, const GstCamIspRow *row, int h, int cell)
{
  static const int directions[8][2] = { { -1, 0 }, { 1, 0 }, { 0, -1 },
    { 0, 1 }, { -1, -1 }, { 1, 1 }, { 1, -1 }, { -1, 1 } };
  const int x = 2 * cell + h;
  const bool green = gst_cam_isp_colour_at (job, x, row->y) == 1;
  const int straight = gst_cam_isp_job_is_mono (job) ? 1 : 2;
  const int diagonal = green ? 1 : 2;
  GstCamIspWindow window = { .centre = row->in[0]->half[h] + cell,
    .green_cross = !green };

  for (int k = 0; k < 8; k++) {
    const int dx = directions[k][0], dy = directions[k][1];
    const int step = k < 4 ? straight : diagonal;

    window.around[k] = neighbour (job, row, x, dx * step, dy * step);
    if (k < 4 && !gst_cam_isp_job_is_mono (job)) {
      window.cross[k] = neighbour (job, row, x, dx, dy);
      window.beyond[k] = neighbour (job, row, x, dx - 2 * dy, dy + 2 * dx);
    }
  }
  return window;
}
