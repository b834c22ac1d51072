/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispshading.h"

#include <math.h>

static bool
same_grid (const GstCamIspGrid *a, const GstCamIspGrid *b)
{
  bool same = a->columns == b->columns && a->rows == b->rows;

  for (int c = 0; same && c < 3; c++) {
    for (int i = 0; i < a->columns * a->rows; i++)
      same &= a->gains[c][i] == b->gains[c][i];
  }
  return same;
}

/* @x and @y are from 0 to below 1. */
static float
gain_at (const GstCamIspGrid *grid, int colour, double x, double y)
{
  double column, row;
  const double u = modf (x * (grid->columns - 1), &column);
  const double v = modf (y * (grid->rows - 1), &row);
  const float *above =
      &grid->gains[colour][(int) (row * grid->columns + column)];
  const float *below = above + grid->columns;

  return (float) ((1 - v) * ((1 - u) * above[0] + u * above[1]) +
      v * ((1 - u) * below[0] + u * below[1]));
}

static bool
set_grid (
    GstCamIspShading *self, const GstCamIspJob *job, const GstCamIspGrid *grid)
{
  const int columns = job->meter.across.zones, rows = job->meter.down.zones;

  self->grid = *grid;
  for (int c = 0; c < 3; c++) {
    const int from = gst_cam_isp_job_is_mono (job) ? 1 : c;

    self->least[c] = 1;
    for (int i = 0; i < grid->columns * grid->rows; i++)
      self->least[c] = fminf (self->least[c], grid->gains[c][i]);
    if (!gst_cam_isp_gain_map_set (&self->maps[c], &job->format, grid->gains[c],
            grid->columns, grid->rows, self->least[c]))
      return false;

    for (int y = 0; y < rows; y++) {
      for (int x = 0; x < columns; x++)
        self->zone_gains[y * columns + x][c] =
            gain_at (grid, from, (x + 0.5) / columns, (y + 0.5) / rows);
    }
  }
  return true;
}

void
gst_cam_isp_shading_update (GstCamIspJob *job, const GstCamIspParams *params)
{
  GstCamIspShading *self = job->shading;
  const GstCamIspGrid *grid = params->shading;

  if (grid && grid->columns > 0 &&
      (same_grid (grid, &self->grid) || set_grid (self, job, grid))) {
    job->meter.zone_gains = self->zone_gains[0];
    return;
  }

  self->grid.columns = 0;
  for (int c = 0; c < 3; c++) {
    self->least[c] = 1;
    gst_cam_isp_gain_map_clear (&self->maps[c]);
  }
}

static void
run (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int h = 0; h < 2; h++) {
    const GstCamIspGainRow gains = gst_cam_isp_gain_map_row (
        &job->shading->maps[gst_cam_isp_colour_at (job, h, row->y)], row->y);

    job->mosaic_kernels->shade (
        row->out->half[h], row->cells, &gains, job->plan.levels[0][0].ceiling);
  }
}

const GstCamIspStage gst_cam_isp_stage_shading = {
  .run = run,
};
