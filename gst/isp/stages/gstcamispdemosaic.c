/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispdemosaic.h"

#include "gst/isp/stages/gstcamisptone.h"

/* The colour that a row has beside green: 0 is red, 2 blue. */
static int
colour_of (const GstCamIspJob *job, const GstCamIspRow *row)
{
  return 2 * ((row->y ^ (int) job->format.order >> 1) & 1);
}

/* The half of the row that has it. */
static int
site_of (const GstCamIspJob *job, const GstCamIspRow *row)
{
  return ((int) job->format.order & 1) ^ colour_of (job, row) / 2;
}

bool
gst_cam_isp_bilinear_develops (const GstCamIspJob *job)
{
  return job->layout.route == GST_CAM_ISP_ROUTE_WHOLE &&
      job->plan.rgb.demosaic == GST_CAM_ISP_DEMOSAIC_FAST &&
      job->plan.use_matrix && !job->tone->map.lines;
}

static void
run_bilinear (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspLine rows[3] = { *row->in[-1], *row->in[0], *row->in[1] };

  if (gst_cam_isp_bilinear_develops (job))
    job->kernels->develop_fast (row->out, rows, row->cells,
        colour_of (job, row), site_of (job, row), &job->plan.matrix,
        &job->plan.curve);
  else
    job->kernels->demosaic_fast (
        row->out, rows, row->cells, colour_of (job, row), site_of (job, row));
}

const GstCamIspStage gst_cam_isp_stage_bilinear = {
  .reach = 1,
  .planes = 3,
  .run = run_bilinear,
};

static void
run_green_fast (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->rgb_kernels->green_fast (
      row->out, row->in, row->cells, site_of (job, row));
}

const GstCamIspStage gst_cam_isp_stage_green_fast = {
  .reach = 1,
  .planes = 2,
  .run = run_green_fast,
};

static void
run_green_good (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspRgbKernels *kernels = job->rgb_kernels;

  (job->layout.route == GST_CAM_ISP_ROUTE_CELLS ? kernels->green_light
                                                : kernels->green_good) (
      row->out, row->in, row->cells, site_of (job, row));
}

const GstCamIspStage gst_cam_isp_stage_green_good = {
  .reach = 2,
  .planes = 2,
  .run = run_green_good,
};

static void
run_differences (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->rgb_kernels->differences (
      row->out, row->in, row->cells, site_of (job, row));
  gst_cam_isp_line_copy (&row->out[2], row->in[0], row->cells);
}

const GstCamIspStage gst_cam_isp_stage_differences = {
  .reach = 2,
  .planes = 3,
  .run = run_differences,
};

static void
run_green_best (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->rgb_kernels->changes (row->scratch, row->in, row->cells);
  for (int p = 0; p < 2; p++)
    gst_cam_isp_line_mirror (&row->scratch[p], job->format.width);
  job->rgb_kernels->green_best (
      row->out, row->in, row->scratch, row->cells, site_of (job, row));
}

const GstCamIspStage gst_cam_isp_stage_green_best = {
  .reach = 3,
  .planes = 2,
  .run = run_green_best,
};

/* Five sites down, then five across. */
static void
run_chroma_denoise (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspThreshold *noise =
      &job->plan.rgb.chroma_noise[colour_of (job, row) / 2];
  const int site = site_of (job, row);
  const uint16_t *green = row->in[0]->half[site], *column[5], *across[5];
  uint16_t *between = row->scratch->half[site];

  for (int k = 0; k < 5; k++) {
    column[k] = row->in[2 * k - 4][1].half[site];
    across[k] = between + k - 2;
  }
  job->rgb_kernels->smooth (between, column, green, row->cells, noise);
  gst_cam_isp_line_mirror (row->scratch, job->format.width);
  job->rgb_kernels->smooth (
      row->out[1].half[site], across, green, row->cells, noise);
  gst_cam_isp_line_copy (row->out, row->in[0], row->cells);
}

const GstCamIspStage gst_cam_isp_stage_chroma_denoise = {
  .reach = 4,
  .planes = 2,
  .run = run_chroma_denoise,
};

static void
run_colours (const GstCamIspJob *job, const GstCamIspRow *row)
{
  job->rgb_kernels->colours (
      row->out, row->in, row->cells, colour_of (job, row), site_of (job, row));
}

const GstCamIspStage gst_cam_isp_stage_colours = {
  .reach = 1,
  .planes = 3,
  .run = run_colours,
};
