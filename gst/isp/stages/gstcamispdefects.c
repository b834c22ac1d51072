/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispdefects.h"

#include <math.h>

/* At normal strength, how far outside: in noise, and as a part of the level. */
#define SIGMAS 1.5
#define CONTRAST 0.25

void
gst_cam_isp_defects_update (GstCamIspJob *job, const GstCamIspParams *params)
{
  GstCamIspFilter *self = job->defects;
  const double strength = fmax (params->settings.defect_correction, 0.01);

  gst_cam_isp_filter_init (self, job, params, SIGMAS / strength);
  self->on = params->settings.defect_correction > 0;
  self->amount = (int) fmin (32768 * CONTRAST / strength, INT16_MAX);
}

static void
run (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspFilter *self = job->defects;

  for (int h = 0; h < 2; h++) {
    const GstCamIspNoise *noise =
        &self->noise[gst_cam_isp_colour_at (job, h, row->y)];
    const int cell = h ? 0 : row->cells - 1;
    GstCamIspWindow window = gst_cam_isp_window (job, row, h);

    job->mosaic_kernels->defects (
        row->out->half[h], &window, row->cells, noise, self->amount);

    /* The second pixel from each side has its own mirror image beside it. */
    window.centre += cell;
    for (int k = 0; k < 8; k++)
      window.around[k] += cell;
    for (int k = 0; k < 4 && window.cross[k]; k++) {
      window.cross[k] += cell;
      window.beyond[k] += cell;
    }
    window.around[!h] = window.around[h];
    gst_cam_isp_mosaic_c.defects (
        row->out->half[h] + cell, &window, 1, noise, self->amount);
  }
}

const GstCamIspStage gst_cam_isp_stage_defects = {
  .reach = 2,
  .planes = 1,
  .run = run,
};
