/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/warp/gstcamwarpmesh.h"

#include <math.h>
#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

#define MIN_STEP 4
/* In samples: how far a straight line between nodes may be from the lens. */
#define MAX_ERROR 0.125
/* Beyond any picture, and with any travel still within 16 bits. */
#define FAR_AWAY 30000

typedef struct
{
  int step;
  int count[2];
  /* By rows; with GST_CAM_WARP_SHIFT, from the border. */
  int32_t places[][2];
} Nodes;

static int
divide_up (int value, int divisor)
{
  return (value + divisor - 1) / divisor;
}

static const int32_t *
node (const Nodes *nodes, int column, int row)
{
  return nodes->places[row * nodes->count[0] + column];
}

static void
trace (int32_t *place, const GstCamWarpGrid *grid, const GstCamLensView *view,
    int x, int y)
{
  double point[2] = { grid->origin[0] + x * grid->pitch[0],
    grid->origin[1] + y * grid->pitch[1] };

  gst_cam_lens_view_trace (view, point);
  for (int a = 0; a < 2; a++) {
    const double samples =
        (point[a] - grid->origin[a]) / grid->pitch[a] + GST_CAM_WARP_BORDER;

    /* fmax() also takes care of what is not a number. */
    place[a] = (int32_t) lrint (
        fmin (fmax (samples, -FAR_AWAY), FAR_AWAY) * GST_CAM_WARP_ONE);
  }
}

static Nodes *
nodes_new (const GstCamWarpGrid *grid, const GstCamLensView *view, int step)
{
  const int columns = divide_up (grid->size[0], step) + 1;
  const int rows = divide_up (grid->size[1], step) + 1;
  Nodes *self =
      malloc (sizeof *self + (size_t) columns * rows * sizeof *self->places);

  if (!self)
    return NULL;

  *self = (Nodes){ step, { columns, rows } };
  for (int r = 0; r < rows; r++) {
    for (int c = 0; c < columns; c++)
      trace (self->places[r * columns + c], grid, view, c * step, r * step);
  }
  return self;
}

static bool
is_inside (const int32_t *place, const GstCamWarpGrid *grid)
{
  for (int a = 0; a < 2; a++) {
    const int sample = (place[a] >> GST_CAM_WARP_SHIFT) - GST_CAM_WARP_BORDER;

    if (sample < 0 || sample >= grid->size[a])
      return false;
  }
  return true;
}

/* A chord misses its arc by an eighth of the second difference. */
static bool
is_fine_enough (const Nodes *nodes, const GstCamWarpGrid *grid)
{
  for (int r = 1; r < nodes->count[1] - 1; r++) {
    for (int c = 1; c < nodes->count[0] - 1; c++) {
      const int32_t *own = node (nodes, c, r);

      for (int a = 0; a < 2 && is_inside (own, grid); a++) {
        const int across =
            node (nodes, c - 1, r)[a] + node (nodes, c + 1, r)[a] - 2 * own[a];
        const int down =
            node (nodes, c, r - 1)[a] + node (nodes, c, r + 1)[a] - 2 * own[a];

        if (max (max (abs (across), abs (down)), abs (across + down)) >
            8 * MAX_ERROR * GST_CAM_WARP_ONE)
          return false;
      }
    }
  }
  return true;
}

/* Fills in the samples between one node and the next, from @at in @span. */
static void
spread_cell (
    GstCamWarpSpan *span, int at, const Nodes *nodes, int column, int row)
{
  const int step = nodes->step, bits = __builtin_ctz ((unsigned) step);

  for (int a = 0; a < 2; a++) {
    const int upper = node (nodes, column, row)[a];
    const int lower = node (nodes, column, row + 1)[a];
    const int upper_rise = node (nodes, column + 1, row)[a] - upper;
    const int lower_rise = node (nodes, column + 1, row + 1)[a] - lower;

    for (int i = 0; i < step; i++) {
      const int from = upper + ((upper_rise * i + step / 2) >> bits);
      const int to = lower + ((lower_rise * i + step / 2) >> bits);

      span->whole[a][at + i] = (int16_t) (from >> GST_CAM_WARP_SHIFT);
      span->fraction[a][at + i] = (int16_t) (from & (GST_CAM_WARP_ONE - 1));
      span->travel[a][at + i] = (int16_t) clamp (
          to - from, -GST_CAM_WARP_MAX_TRAVEL, GST_CAM_WARP_MAX_TRAVEL);
    }
  }
}

static void
find_window (
    GstCamWarpMesh *self, const Nodes *nodes, const GstCamWarpGrid *grid)
{
  for (int a = 0; a < 2; a++) {
    int low = INT32_MAX, high = INT32_MIN;

    for (int i = 0; i < nodes->count[0] * nodes->count[1]; i++) {
      low = min (low, nodes->places[i][a]);
      high = max (high, nodes->places[i][a]);
    }
    self->first[a] = clamp (
        (low >> GST_CAM_WARP_SHIFT) - GST_CAM_WARP_BORDER, 0, grid->size[a]);
    self->end[a] =
        clamp ((high >> GST_CAM_WARP_SHIFT) - GST_CAM_WARP_BORDER + 2, 0,
            grid->size[a]);
  }
}

static GstCamWarpMesh *
spread (const Nodes *nodes, const GstCamWarpGrid *grid)
{
  const int n_runs = divide_up (grid->size[0], GST_CAM_WARP_RUN);
  const int rows = nodes->count[1] - 1;
  GstCamWarpMesh *self =
      calloc (1, sizeof *self + (size_t) n_runs * rows * sizeof *self->spans);

  if (!self)
    return NULL;

  self->step = nodes->step;
  self->n_runs = n_runs;
  find_window (self, nodes, grid);
  for (int r = 0; r < rows; r++) {
    for (int c = 0, x = 0; c < nodes->count[0] - 1; c++, x += nodes->step)
      spread_cell (&self->spans[r * n_runs + x / GST_CAM_WARP_RUN],
          x % GST_CAM_WARP_RUN, nodes, c, r);
  }
  return self;
}

GstCamWarpMesh *
gst_cam_warp_mesh_new (const GstCamWarpGrid *grid, const GstCamLensView *view)
{
  Nodes *nodes = nodes_new (grid, view, GST_CAM_WARP_MAX_STEP);
  GstCamWarpMesh *self;

  while (nodes && nodes->step > MIN_STEP && !is_fine_enough (nodes, grid)) {
    const int step = nodes->step / 2;

    free (nodes);
    nodes = nodes_new (grid, view, step);
  }
  self = nodes ? spread (nodes, grid) : NULL;
  free (nodes);
  return self;
}
