/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispcolour.h"

#include "gst/isp/stages/gstcamispdemosaic.h"

static void
run_level (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int h = 0; h < 2; h++)
    job->kernels->level (
        row->out->half[h], row->cells, &job->plan.levels[row->y & 1][h]);
}

const GstCamIspStage gst_cam_isp_stage_level = {
  .run = run_level,
};

static void
run_mono (const GstCamIspJob *job, const GstCamIspRow *row)
{
  (void) job;
  for (int h = 0; h < 2; h++) {
    for (int i = 0; i < row->cells; i++)
      row->out->half[h][i] = (uint16_t) (2 * row->in[0]->half[h][i]);
  }
}

const GstCamIspStage gst_cam_isp_stage_mono = {
  .planes = 1,
  .run = run_mono,
};

static void
run_matrix (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->kernels->matrix (row->out, row->cells, &job->plan.matrix);
}

const GstCamIspStage gst_cam_isp_stage_matrix = {
  .run = run_matrix,
};

static void
run_curve (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int p = 0; p < row->planes; p++)
    job->kernels->curve (&row->out[p], row->cells, &job->plan.curve);
}

const GstCamIspStage gst_cam_isp_stage_curve = {
  .run = run_curve,
};

static void
run_grey_to_rgb (const GstCamIspJob *job, const GstCamIspRow *row)
{
  (void) job;
  for (int p = 0; p < 3; p++)
    gst_cam_isp_line_copy (&row->out[p], row->in[0], row->cells);
}

const GstCamIspStage gst_cam_isp_stage_grey_to_rgb = {
  .planes = 3,
  .run = run_grey_to_rgb,
};

static void
run_sharpen (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->rgb_kernels->sharpen (
      row->out, row->in, row->cells, &job->plan.rgb.sharpen);
}

const GstCamIspStage gst_cam_isp_stage_sharpen = {
  .reach = 1,
  .planes = 3,
  .run = run_sharpen,
};

static void
run_flip (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int p = 0; p < 3; p++) {
    for (int h = 0; h < 2; h++)
      job->rgb_kernels->reverse (
          row->out[p].half[h], row->in[0][p].half[!h], row->cells);
  }
}

const GstCamIspStage gst_cam_isp_stage_flip = {
  .planes = 3,
  .run = run_flip,
};
