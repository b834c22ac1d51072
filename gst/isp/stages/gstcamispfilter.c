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

    t.slope[k] = (int16_t) fmin (round (slope * 8192), INT16_MAX);
    t.offset[k] = (int16_t) fmin (
        round (offset * GST_CAM_ISP_MOSAIC_WHITE / 2), GST_CAM_ISP_MAX_NOISE);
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

static inline __attribute__ ((always_inline)) void
fill_window (GstCamIspWindow *window, const GstCamIspLine *const *rows, int h,
    int straight, int diagonal)
{
  static const int directions[8][2] = { { -1, 0 }, { 1, 0 }, { 0, -1 },
    { 0, 1 }, { -1, -1 }, { 1, 1 }, { 1, -1 }, { -1, 1 } };

  for (int k = 0; k < 8; k++) {
    const int dx = directions[k][0], dy = directions[k][1];
    const int step = k < 4 ? straight : diagonal;

    window->around[k] = gst_cam_isp_line_beside (rows[dy * step], h, dx * step);
  }
  for (int k = 0; k < 4; k++) {
    const int dx = directions[k][0], dy = directions[k][1];

    window->cross[k] =
        straight > 1 ? gst_cam_isp_line_beside (rows[dy], h, dx) : NULL;
    window->beyond[k] =
        gst_cam_isp_line_beside (rows[dy + 2 * dx], h, dx - 2 * dy);
  }
}

GstCamIspWindow
gst_cam_isp_window (const GstCamIspJob *job, const GstCamIspRow *row, int h)
{
  const bool green = gst_cam_isp_colour_at (job, h, row->y) == 1;
  const GstCamIspLine *rows[5];
  GstCamIspWindow window;

  window.centre = row->in[0]->half[h];
  window.green_cross = !green;
  for (int dy = -2; dy <= 2; dy++)
    rows[2 + dy] = row->in[avoid_self (row->y, dy, job->format.height)];
  if (gst_cam_isp_job_is_mono (job))
    fill_window (&window, rows + 2, h, 1, 1);
  else if (green)
    fill_window (&window, rows + 2, h, 2, 1);
  else
    fill_window (&window, rows + 2, h, 2, 2);
  return window;
}
