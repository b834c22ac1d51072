/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispshrink.h"

#include <limits.h>

static int
count_shrinkers (const GstCamIspJob *job)
{
  return job->layout.route == GST_CAM_ISP_ROUTE_BINNED
      ? GST_CAM_ISP_SHRINKERS
      : job->layout.route == GST_CAM_ISP_ROUTE_SHRUNK;
}

void
gst_cam_isp_shrink_update (GstCamIspJob *job)
{
  const GstCamIspLayout *layout = &job->layout;
  const bool binned = layout->route == GST_CAM_ISP_ROUTE_BINNED;
  GstCamIspScaling scaling = {
    .in = { job->format.width, job->format.height },
    .part = layout->view,
    .out = { layout->canvas[0], layout->canvas[1] },
    .n_planes = binned || gst_cam_isp_job_is_mono (job) ? 1 : 3,
    .cells = binned,
    .max = binned ? GST_CAM_ISP_MOSAIC_WHITE : GST_CAM_ISP_LINEAR_WHITE,
  };

  for (int axis = 0; axis < 2; axis++)
    scaling.part.origin[axis] -= layout->window.origin[axis];
  for (int k = 0; k < count_shrinkers (job); k++) {
    scaling.half = k % 2;
    scaling.parity = k / 2;
    scaling.site[0] = scaling.half;
    scaling.site[1] = scaling.parity;
    gst_cam_isp_scaler_set (&job->shrinkers[k], &scaling);
  }
}

void
gst_cam_isp_shrink_find_rows (const GstCamIspJob *job, int y, int *rows)
{
  rows[0] = INT_MAX;
  rows[1] = 0;
  for (int k = 0; k < count_shrinkers (job); k += 2)
    gst_cam_isp_scaler_add_rows (&job->shrinkers[k], y, rows);
}

void
gst_cam_isp_shrink_run (const GstCamIspJob *job, GstCamIspChain *window, int y,
    const GstCamIspLine *out)
{
  const GstCamIspLine *second_green =
      gst_cam_isp_chain_get_scratch (window) + 2;
  int rows[2];

  /* The stages are done with the scratch lines then. */
  gst_cam_isp_shrink_find_rows (job, y, rows);
  gst_cam_isp_chain_pull (window, rows[1]);
  for (int k = 0; k < count_shrinkers (job); k++) {
    const int colour = job->layout.route == GST_CAM_ISP_ROUTE_BINNED
        ? gst_cam_isp_colour_at (job, k % 2, k / 2)
        : 0;

    gst_cam_isp_scaler_run (&job->shrinkers[k], job, window, y,
        colour == 1 && k >= 2 ? second_green : &out[colour]);
  }

  /* Linear white is twice that of the mosaic. */
  for (int c = 0; job->layout.route == GST_CAM_ISP_ROUTE_BINNED && c < 3; c++) {
    for (int h = 0; h < 2; h++)
      job->scale_kernels->add (out[c].half[h],
          (c == 1 ? second_green : &out[c])->half[h],
          job->layout.canvas[0] / 2);
  }
}
