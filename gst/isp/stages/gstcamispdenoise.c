/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispdenoise.h"

/* At normal strength, the difference from which a neighbour counts nothing. */
#define SIGMAS 6.0

void
gst_cam_isp_denoise_update (GstCamIspJob *job, const GstCamIspParams *params)
{
  gst_cam_isp_filter_init (
      job->denoise, job, params, SIGMAS * params->settings.denoise);
  job->denoise->amount = (int) (job->plan.rgb.denoise_share * 32768 / 9);
  job->denoise->on =
      params->settings.denoise > 0 && !job->plan.rgb.light_denoise;
}

static void
run (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int h = 0; h < 2; h++) {
    const GstCamIspWindow window = gst_cam_isp_window (job, row, h);

    job->mosaic_kernels->denoise (row->out->half[h], &window, row->cells,
        &job->denoise->noise[gst_cam_isp_colour_at (job, h, row->y)],
        job->denoise->amount);
  }
}

const GstCamIspStage gst_cam_isp_stage_denoise = {
  .reach = 2,
  .planes = 1,
  .run = run,
};
