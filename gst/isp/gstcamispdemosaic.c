/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispdemosaic.h"

static bool
bilinear_is_on (const GstCamIspJob *job)
{
  return !gst_cam_isp_job_is_mono (job);
}

static void
run_bilinear (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const int order = (int) job->format.order;
  const bool blue_row = (row->y ^ order >> 1) & 1;
  const GstCamIspLine rows[3] = { *row->in[-1], *row->in[0], *row->in[1] };

  job->kernels.demosaic_fast (
      row->out, rows, row->cells, blue_row ? 2 : 0, (order & 1) ^ blue_row);
}

const GstCamIspStage gst_cam_isp_stage_bilinear = {
  .reach = 1,
  .planes = 3,
  .is_on = bilinear_is_on,
  .run = run_bilinear,
};
