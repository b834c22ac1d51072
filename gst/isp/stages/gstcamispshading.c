/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispshading.h"

#include <math.h>

#include "gst/isp/gstcamispminmax.h"

/* The most bits that levelling and shading at once may give up. */
#define MAX_LOST_BITS 3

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

/* @x and @y are from 0 to 1, over the window. */
static float
gain_at (const GstCamIspShading *self, int colour, double x, double y)
{
  const GstCamIspGrid *grid = &self->grid;
  const GstCamIspRect *part = &self->part;
  const double across =
      (part->origin[0] + x * part->size[0]) * (grid->columns - 1);
  const double down = (part->origin[1] + y * part->size[1]) * (grid->rows - 1);
  const int column = min ((int) across, grid->columns - 2);
  const int row = min ((int) down, grid->rows - 2);
  const double u = across - column, v = down - row;
  const float *above = &grid->gains[colour][row * grid->columns + column];
  const float *below = above + grid->columns;

  return (float) ((1 - v) * ((1 - u) * above[0] + u * above[1]) +
      v * ((1 - u) * below[0] + u * below[1]));
}

static bool
set_grid (GstCamIspShading *self, const GstCamIspJob *job,
    const GstCamIspGrid *grid, const GstCamIspRect *part)
{
  const int columns = job->meter.across.zones, rows = job->meter.down.zones;
  const int size[2] = { job->format.width, job->format.height };
  float nodes[GST_CAM_ISP_MAX_GRID * GST_CAM_ISP_MAX_GRID];

  self->grid = *grid;
  self->part = *part;
  for (int c = 0; c < 3; c++) {
    const int from = gst_cam_isp_job_is_mono (job) ? 1 : c;

    self->least[c] = 1;
    for (int y = 0, i = 0; y < grid->rows; y++) {
      for (int x = 0; x < grid->columns; x++, i++) {
        self->least[c] = fminf (self->least[c], grid->gains[c][i]);
        nodes[i] = gain_at (
            self, c, x / (grid->columns - 1.0), y / (grid->rows - 1.0));
      }
    }
    if (!gst_cam_isp_gain_map_set (&self->maps[c], size, nodes, grid->columns,
            grid->rows, self->least[c]))
      return false;

    for (int y = 0; y < rows; y++) {
      for (int x = 0; x < columns; x++)
        self->zone_gains[y * columns + x][c] =
            gain_at (self, from, (x + 0.5) / columns, (y + 0.5) / rows);
    }
  }
  return true;
}

void
gst_cam_isp_shading_update (GstCamIspJob *job, const GstCamIspParams *params,
    const GstCamIspFormat *whole)
{
  GstCamIspShading *self = job->shading;
  const GstCamIspGrid *grid = params->shading;
  const GstCamIspRect *window = &job->layout.window;
  const GstCamIspRect part = { { window->origin[0] / whole->width,
                                   window->origin[1] / whole->height },
    { window->size[0] / whole->width, window->size[1] / whole->height } };

  if (grid && grid->columns > 0 &&
      ((same_grid (grid, &self->grid) &&
           gst_cam_isp_rect_equal (&part, &self->part)) ||
          set_grid (self, job, grid, &part))) {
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

/* False if the result would be too coarse, or a clipped sample not white. */
static bool
fuse_level (GstCamIspShadedLevel *fused, const GstCamIspLevel *level,
    const GstCamIspGainMap *map)
{
  /* For half of a sample, as a part of 32768. */
  const double gain = ldexp (level->gain, level->shift);
  int shift = 0;

  while (ldexp (gain * map->most, -shift) > INT16_MAX - 2 ||
      ldexp (gain, map->shift + 1 - shift) > INT16_MAX)
    shift++;
  *fused = (GstCamIspShadedLevel){
    .weights = { (int16_t) lround (ldexp (gain, map->shift + 1 - shift)) },
    .base = (int16_t) lround (ldexp (gain, -shift)),
    .black = level->black,
    .max = (int16_t) (level->ceiling >> shift),
    .shift = (int16_t) shift,
  };
  return shift <= MAX_LOST_BITS &&
      ldexp (gain * level->limit, -16) >= level->ceiling - 1;
}

void
gst_cam_isp_shading_fuse (GstCamIspJob *job, bool allowed)
{
  GstCamIspShading *self = job->shading;

  self->fused = allowed && self->grid.columns > 0;
  for (int k = 0; self->fused && k < 4; k++)
    self->fused = fuse_level (&self->levels[k / 2][k % 2],
        &job->plan.levels[k / 2][k % 2],
        &self->maps[gst_cam_isp_colour_at (job, k % 2, k / 2)]);
}

static void
run_fused (const GstCamIspJob *job, const GstCamIspRow *row)
{
  for (int h = 0; h < 2; h++) {
    const GstCamIspGainRow gains = gst_cam_isp_gain_map_row (
        &job->shading->maps[gst_cam_isp_colour_at (job, h, row->y)], row->y);
    GstCamIspShadedLevel level = job->shading->levels[row->y & 1][h];

    level.rows[0] = gains.above;
    level.rows[1] = gains.below;
    level.weights[1] = (int16_t) gst_cam_isp_mul (level.weights[0], gains.down);
    level.weights[0] = (int16_t) (level.weights[0] - level.weights[1]);
    job->mosaic_kernels->level_and_shade (
        row->out->half[h], row->cells, &level);
  }
}

const GstCamIspStage gst_cam_isp_stage_level_and_shading = {
  .run = run_fused,
};
