/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispcolour.h"

#include "gst/isp/stages/gstcamispdemosaic.h"

static bool
level_is_on (const GstCamIspJob *job)
{
  return job->plan.use_level;
}

static void
run_level (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int h = 0; h < 2; h++)
    job->kernels->level (
        row->out->half[h], row->cells, &job->plan.levels[row->y & 1][h]);
}

const GstCamIspStage gst_cam_isp_stage_level = {
  .is_on = level_is_on,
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
  .is_on = gst_cam_isp_job_is_mono,
  .run = run_mono,
};

static bool
matrix_is_on (const GstCamIspJob *job)
{
  return job->plan.use_matrix && !gst_cam_isp_bilinear_develops (job);
}

static void
run_matrix (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->kernels->matrix (row->out, row->cells, &job->plan.matrix);
}

const GstCamIspStage gst_cam_isp_stage_matrix = {
  .is_on = matrix_is_on,
  .run = run_matrix,
};

static bool
curve_is_on (const GstCamIspJob *job)
{
  return !gst_cam_isp_bilinear_develops (job);
}

static void
run_curve (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int p = 0; p < row->planes; p++)
    job->kernels->curve (&row->out[p], row->cells, &job->plan.curve);
}

const GstCamIspStage gst_cam_isp_stage_curve = {
  .is_on = curve_is_on,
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
  .is_on = gst_cam_isp_job_is_mono,
  .run = run_grey_to_rgb,
};

static bool
balance_is_on (const GstCamIspJob *job)
{
  return job->plan.use_balance && job->format.output >= GST_CAM_ISP_RGB;
}

static void
run_balance (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->kernels->matrix (row->out, row->cells, &job->plan.balance);
}

const GstCamIspStage gst_cam_isp_stage_balance = {
  .is_on = balance_is_on,
  .run = run_balance,
};

static bool
sharpen_is_on (const GstCamIspJob *job)
{
  return job->plan.rgb.sharpen.amount > 0;
}

static void
run_sharpen (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->rgb_kernels->sharpen (
      row->out, row->in, row->cells, &job->plan.rgb.sharpen);
}

const GstCamIspStage gst_cam_isp_stage_sharpen = {
  .reach = 1,
  .planes = 3,
  .is_on = sharpen_is_on,
  .run = run_sharpen,
};

static bool
flip_is_on (const GstCamIspJob *job)
{
  return job->plan.rgb.flip_horizontal;
}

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
  .is_on = flip_is_on,
  .run = run_flip,
};
