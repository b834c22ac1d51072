/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispcells.h"

/* The differences of red, @colour 0, or blue, 1, in a pair of rows. */
static uint16_t *
find_differences (const GstCamIspJob *job, const GstCamIspRow *row, int colour)
{
  const int x = ((int) job->format.order ^ colour) & 1;
  const int y = ((int) job->format.order >> 1 ^ colour) & 1;
  const GstCamIspLine *blurred = &row->scratch[2];
  uint16_t *softened = row->scratch[3].half[colour];
  uint16_t *own = row->in[y][1].half[x];
  const uint16_t *column[5];

  if (job->plan.rgb.blur_chroma) {
    job->rgb_kernels->blur (softened,
        (const uint16_t *[]){ own - 2, own - 1, own, own + 1, own + 2 },
        row->cells);
    return softened;
  }
  if (!job->plan.rgb.light_denoise)
    return own;

  for (int k = 0; k < 5; k++)
    column[k] = row->in[y + 2 * k - 4][1].half[x];
  job->rgb_kernels->blur (blurred->half[x], column, row->cells);
  gst_cam_isp_line_mirror (blurred, job->format.width);
  job->rgb_kernels->soften (softened, blurred->half[x], own,
      row->in[y]->half[x], row->cells, &job->plan.rgb.chroma_noise[colour]);
  return softened;
}

static void
run_cells (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspLine green[2] = { *row->in[0], *row->in[1] };
  const GstCamIspLine differences = { { find_differences (job, row, 0),
      find_differences (job, row, 1) } };
  const GstCamIspLine luma[2] = { *row->out, *row->below };
  const GstCamIspLine *colours = row->scratch;
  const GstCamIspDot *dots = job->cell_coding.dots;
  const int weight = dots->weights[0] + dots->weights[1] + dots->weights[2];
  uint16_t *offsets = row->scratch[2].half[0];

  job->cell_kernels->colours (
      colours, green, &differences, row->cells, &job->plan.matrix);
  for (int k = 0; k < 2; k++)
    job->kernels->curve (&colours[k], row->cells, &job->plan.curve);
  job->cell_kernels->yuv (
      offsets, &row->out[1], colours, row->cells, dots, weight);
  job->cell_kernels->luma (
      luma, green, offsets, row->cells, &job->plan.curve, weight);
}

const GstCamIspStage gst_cam_isp_stage_cells = {
  .reach = 1,
  .planes = 2,
  .pairs = true,
  .run = run_cells,
};

const GstCamIspStage gst_cam_isp_stage_softened_cells = {
  .reach = 5,
  .planes = 2,
  .pairs = true,
  .run = run_cells,
};

static void
run_polish (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const GstCamIspLine rows[3] = { *row->in[-1], *row->in[0], *row->in[1] };

  job->cell_kernels->polish (row->out, rows, row->cells, &job->plan.rgb.polish);
  if (row->y % 2 == 0)
    gst_cam_isp_line_copy (&row->out[1], &row->in[0][1], row->cells);
}

const GstCamIspStage gst_cam_isp_stage_polish = {
  .reach = 1,
  .planes = 2,
  .run = run_polish,
};

static void
run_flip (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int h = 0; h < 2; h++) {
    job->rgb_kernels->reverse (
        row->out->half[h], row->in[0]->half[!h], row->cells);
    if (row->y % 2 == 0)
      job->rgb_kernels->reverse (
          row->out[1].half[h], row->in[0][1].half[h], row->cells);
  }
}

const GstCamIspStage gst_cam_isp_stage_flip_cells = {
  .planes = 2,
  .run = run_flip,
};
