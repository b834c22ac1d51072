/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gain comes from a guided filter, after He and Sun: around each node, a
 * straight line is fitted to what a curve makes of the levels there. Amid mild
 * contrast the line is flat, and detail keeps all of its contrast. Across a
 * window's edge it follows the curve, and so draws no halo. */

#include "gst/isp/stages/gstcamispmerge.h"

#include <math.h>
#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

#define COLUMNS GST_CAM_ISP_MERGE_COLUMNS
#define ROWS GST_CAM_ISP_MERGE_ROWS
#define SAMPLES GST_CAM_ISP_MERGE_SAMPLES
#define ACROSS GST_CAM_ISP_MERGE_ACROSS
#define DOWN GST_CAM_ISP_MERGE_DOWN
#define STOP GST_CAM_ISP_STOP

/* Sensors bend before they clip, so an exposure is given up by here. */
#define TRUSTED 0.92
/* Of the shorter exposure's noise: what differs by more has moved. */
#define MOTION_SIGMAS 6.0
/* Far from highlights nothing else is taken from that exposure, so only this
 * much of white is worth its noise. */
#define CALM_TOLERANCE 0.5
#define WARY_FROM (-STOP / 2)
#define WARY_RADIUS 2
/* Up to so many tolerances, the colour of a cell is noise. */
#define FAINT_TOLERANCES 3

/* In stops from white, after the digital gain. The curve compresses areas above
 * the pivot, and the shoulder what still stands out of them. */
#define PIVOT (-2.5F)
#define SHOULDER (-1)
#define DARKEST (-5)
/* For each stop that has to go, the slopes' inverses grow by these; that of
 * areas with each stop above the pivot. */
#define AREA_SQUEEZE 0.4F
#define SHOULDER_SQUEEZE 0.15
/* In squared stops: contrast below it is detail. The change is steeper than
 * the usual filter's, which leaves less of a halo at edges of many stops. */
#define DETAIL_VARIANCE 3.5F
#define FIT_RADIUS 1

/* The brightest few samples count as highlights, but only up to three stops
 * above the brightest 1.5 %: a lamp is not worth the shadows. */
#define HIGHLIGHT_SAMPLES 4
#define BROAD_SAMPLES (ACROSS * DOWN * 3 / 200)
#define LAMP_STOPS 3
/* The histogram has 16 bins a stop, from 16 stops below white. */
#define BIN_SHIFT (GST_CAM_ISP_STOP_SHIFT - 4)
#define N_BINS 512

typedef float Grid[ROWS][COLUMNS];

enum
{
  SLOPES,
  OFFSETS,
  WARY,
  N_MAPS,
};

/* The shift that makes the steps of a blend span @width at most. */
static int
find_blend_shift (double width)
{
  return max ((int) log2 (fmax (width, 1)) - GST_CAM_ISP_BLEND_SHIFT, 0);
}

/* The least t for which t + x / 4 covers the noise of a cell's mean at any
 * level x, with the longest exposure's white as 1. */
static double
find_tolerance (const GstCamIspParams *params, double ratio)
{
  const double code = 1 / fmax (params->white_level - params->black_level, 1);
  const double scale = MOTION_SIGMAS * MOTION_SIGMAS / 4 * ratio;
  const double shot = scale * params->noise_shot;
  const double floor = scale * ratio * (params->noise_floor + code * code / 12);

  return 4 * shot * shot > floor ? shot + floor / (4 * shot) : sqrt (floor);
}

/* The exposures so far reach to @reach times the longest one's @range. */
static GstCamIspJoin
plan_join (
    const GstCamIspParams *params, double range, double reach, double ratio)
{
  const double tolerance = fmin (find_tolerance (params, ratio), ratio / 2);
  GstCamIspJoin join = {
    .shift = 14 - (int) log2 (ratio),
    .knee_shift = find_blend_shift (reach * range / 4),
    .tolerances = { (int32_t) (4 * range *
                        fmax (tolerance, CALM_TOLERANCE * reach)),
        (int32_t) (4 * range * tolerance) },
    .motion_shift = find_blend_shift (2 * range * tolerance),
    .faint = (int32_t) fmin (
        4 * range * fmin (FAINT_TOLERANCES * tolerance, reach / 2), 0x1p26),
  };

  join.scale = (int16_t) fmin (round (ldexp (ratio, join.shift)), INT16_MAX);
  join.knee = (int32_t) (TRUSTED * reach * range) -
      (1 << (join.knee_shift + GST_CAM_ISP_BLEND_SHIFT));
  return join;
}

static void
plan_grey (const GstCamIspJob *job, const GstCamIspSettings *settings)
{
  const double gains[3] = { settings->red_gain, 1, settings->blue_gain };
  double shares[4], sum = 0;

  for (int p = 0; p < 4; p++) {
    shares[p] =
        1 / fmax (gains[gst_cam_isp_colour_at (job, p % 2, p / 2)], 0.01);
    sum += shares[p];
  }
  for (int p = 0; p < 4; p++)
    job->merge->plan.grey[p] = (int32_t) lround (256 * shares[p] / sum);
}

static int32_t
to_stops (double value)
{
  return (int32_t) lround (log2 (value) * STOP);
}

static bool
allocate (GstCamIspMerge *self, bool wanted, const GstCamIspFormat *whole)
{
  if (!wanted) {
    free (self->map);
    self->map = NULL;
  } else if (!self->map) {
    self->pitch = (size_t) whole->width / 2 + GST_CAM_ISP_BLOCK;
    self->map = calloc (self->pitch, sizeof *self->map * N_MAPS * ROWS);
  }
  return self->map != NULL;
}

void
gst_cam_isp_merge_update (
    GstCamIspJob *job, GstCamIspParams *params, const GstCamIspFormat *whole)
{
  GstCamIspMerge *self = job->merge;
  GstCamIspMergePlan *plan = &self->plan;
  const double *origin = job->layout.window.origin;
  const double black = gst_cam_isp_unpacked_level (whole, params->black_level);
  const double range =
      fmax (gst_cam_isp_unpacked_level (whole, params->white_level) - black, 1);
  const double gain = fmin (fmax (params->settings.digital_gain, 1),
      1 << GST_CAM_ISP_MAX_MERGE_STOPS);
  double reach = 1;

  *plan = (GstCamIspMergePlan){ .black = (uint16_t) lround (black) };
  self->highlight = 0;
  if (!allocate (self, params->n_shorter > 0, whole))
    return;

  plan->n_shorter = params->n_shorter;
  for (int e = 0; e < plan->n_shorter; e++) {
    const double ratio =
        fmin (fmax (params->shorter[e].ratio, reach), GST_CAM_ISP_MAX_RATIO);

    self->shorter[e] = params->shorter[e];
    self->shorter[e].raw += (ptrdiff_t) origin[1] * self->shorter[e].stride +
        (ptrdiff_t) gst_cam_isp_row_size (whole, (int) origin[0]);
    plan->joins[e] = plan_join (params, range, reach, ratio);
    reach = ratio;
  }
  plan_grey (job, &params->settings);
  plan->white = to_stops (range);
  plan->most = to_stops (gain);
  plan->darkest = DARKEST * STOP - plan->most;
  /* What the shortest exposure clips has to come out as clipped, whatever the
   * rounding, or white balance would tint it. */
  plan->least = min (STOP / 64 - to_stops (reach), plan->most);
  plan->shoulder = SHOULDER * STOP;
  plan->squeeze =
      (int32_t) (STOP - STOP / (1 + SHOULDER_SQUEEZE * log2 (gain * reach)));

  params->settings.digital_gain /= gain;
  params->noise_shot *= gain;
  params->noise_floor *= gain * gain;
}

static int
place_sample (int index, int count, int cells)
{
  return (2 * index + 1) * cells / (2 * count);
}

int
gst_cam_isp_merge_find_pair (const GstCamIspJob *job, int index)
{
  return place_sample (index, DOWN, job->format.height / 2);
}

void
gst_cam_isp_merge_sample (const GstCamIspJob *job, int index, int exposure,
    const GstCamIspLine *lines)
{
  for (int i = 0; i < ACROSS; i++) {
    const int cell = place_sample (i, ACROSS, job->format.width / 2);

    for (int p = 0; p < 4; p++)
      job->merge->samples[index][2 * exposure + p / 2][p % 2][i] =
          lines[p / 2].half[p % 2][cell];
  }
}

static void
measure_levels (GstCamIspMerge *self, Grid wary)
{
  for (int y = 0; y < DOWN; y++) {
    GstCamIspLine lines[2 * (1 + GST_CAM_ISP_MAX_SHORTER)];
    int16_t flags[ACROSS];

    for (int i = 0; i < 2 * (1 + self->plan.n_shorter); i++)
      lines[i] =
          (GstCamIspLine){ { self->samples[y][i][0], self->samples[y][i][1] } };
    for (int x = 0; x < ACROSS; x++)
      flags[x] = wary[y / SAMPLES][x / SAMPLES] > 0 ? 1 : 0;
    self->kernels->measure (self->levels[y], lines, ACROSS, &self->plan, flags);
  }
}

/* The level that @count samples reach. */
static int
find_top (const int *histogram, int count)
{
  int bin = N_BINS - 1;

  while (bin > 0 && (count -= histogram[bin]) > 0)
    bin--;
  return (bin + 1 - N_BINS / 2) * (1 << BIN_SHIFT);
}

static double
find_highlight (const GstCamIspMerge *self)
{
  const int clipped = -self->plan.least - STOP / 16;
  int histogram[N_BINS] = { 0 }, broad, top;

  for (int y = 0; y < DOWN; y++) {
    for (int x = 0; x < ACROSS; x++)
      histogram[(self->levels[y][x] >> BIN_SHIFT) + N_BINS / 2]++;
  }
  broad = find_top (histogram, BROAD_SAMPLES);
  top =
      min (find_top (histogram, HIGHLIGHT_SAMPLES), broad + LAMP_STOPS * STOP);
  /* A guess; the next bracket will tell. */
  if (top >= clipped)
    top += broad >= clipped ? 3 * STOP : STOP;
  return exp2 ((double) top / STOP);
}

/* The mean of the nodes within @radius; the edges go on outwards. */
static void
blur (Grid grid, int radius)
{
  const float share = 1 / (float) ((2 * radius + 1) * (2 * radius + 1));
  float sums[ROWS][COLUMNS + 2 * WARY_RADIUS] = { { 0 } };

  for (int y = 0; y < ROWS; y++) {
    float *row = sums[y] + radius;

    for (int d = -radius; d <= radius; d++) {
      for (int x = 0; x < COLUMNS; x++)
        row[x] += share * grid[min (max (y + d, 0), ROWS - 1)][x];
    }
    for (int d = 1; d <= radius; d++) {
      row[-d] = row[0];
      row[COLUMNS - 1 + d] = row[COLUMNS - 1];
    }
  }
  memset (grid, 0, sizeof (Grid));
  for (int y = 0; y < ROWS; y++) {
    for (int d = 0; d <= 2 * radius; d++) {
      for (int x = 0; x < COLUMNS; x++)
        grid[y][x] += sums[y][x + d];
    }
  }
}

/* @wary starts as zero. */
static void
find_wary (GstCamIspMerge *self, Grid wary)
{
  measure_levels (self, wary);
  for (int y = 0; y < DOWN; y++) {
    for (int x = 0; x < ACROSS; x++)
      wary[y / SAMPLES][x / SAMPLES] +=
          self->levels[y][x] > WARY_FROM ? 1.0F : 0;
  }
  blur (wary, WARY_RADIUS);
}

/* The means of each zone. */
typedef struct
{
  Grid level, square, gain, product;
} Moments;

static void
sum_zones (const GstCamIspMerge *self, Moments *m)
{
  const float most = (float) self->plan.most / STOP;
  const float excess = most - (float) self->plan.least / STOP;
  const float bend = AREA_SQUEEZE * excess + 1e-3F;
  const float share = 1.0F / (SAMPLES * SAMPLES);

  for (int y = 0; y < DOWN; y++) {
    for (int x = 0; x < ACROSS; x++) {
      const int row = y / SAMPLES, column = x / SAMPLES;
      const float level = (float) self->levels[y][x] / STOP;
      const float above = level + most - PIVOT;
      const float gain =
          most - (above > 0 ? above - logf (1 + bend * above) / bend : 0);

      m->level[row][column] += share * level;
      m->square[row][column] += share * level * level;
      m->gain[row][column] += share * gain;
      m->product[row][column] += share * level * gain;
    }
  }
}

static int16_t *
map_row (const GstCamIspMerge *self, int map, int row)
{
  return self->map + (size_t) (map * ROWS + row) * self->pitch;
}

/* The first of @count places that lies beyond the centre of zone @index. */
static int
find_centre (int index, int zones, int count)
{
  return (2 * index + 1) * count / (2 * zones);
}

/* Interpolates a row of @nodes, which lie at the zones' centres. */
static void
spread (int16_t *out, int cells, const float *nodes)
{
  for (int x = -1, from = 0; x < COLUMNS; x++) {
    const int to = min (find_centre (x + 1, COLUMNS, cells), cells);
    const int32_t left = (int32_t) (nodes[max (x, 0)] * STOP * 256);
    const int32_t right =
        (int32_t) (nodes[min (x + 1, COLUMNS - 1)] * STOP * 256);
    const int32_t step = (right - left) / max (to - from, 1);

    for (int i = 0; i < to - from; i++)
      out[from + i] = (int16_t) ((left + i * step) >> 8);
    from = to;
  }
}

/* A node takes the mean of the lines around it. One that was fitted across an
 * edge suits both sides, and so outweighs those that know only one. */
static void
fit_lines (Moments *m, Grid slopes, Grid offsets)
{
  Grid weights;

  blur (m->level, FIT_RADIUS);
  blur (m->square, FIT_RADIUS);
  blur (m->gain, FIT_RADIUS);
  blur (m->product, FIT_RADIUS);
  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++) {
      const float level = m->level[y][x], gain = m->gain[y][x];
      const float edge = (m->square[y][x] - level * level) / DETAIL_VARIANCE;

      weights[y][x] = 1 + edge * edge * edge;
      slopes[y][x] =
          (m->product[y][x] - level * gain) / DETAIL_VARIANCE * edge * edge;
      offsets[y][x] = weights[y][x] * gain - slopes[y][x] * level;
    }
  }
  blur (weights, FIT_RADIUS);
  blur (slopes, FIT_RADIUS);
  blur (offsets, FIT_RADIUS);
  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++) {
      slopes[y][x] /= weights[y][x];
      offsets[y][x] /= weights[y][x];
    }
  }
}

void
gst_cam_isp_merge_finish (const GstCamIspJob *job)
{
  GstCamIspMerge *self = job->merge;
  Grid maps[N_MAPS] = { { { 0 } } };
  Moments moments = { .level = { { 0 } } };

  find_wary (self, maps[WARY]);
  measure_levels (self, maps[WARY]);
  self->highlight = find_highlight (self);
  sum_zones (self, &moments);
  fit_lines (&moments, maps[SLOPES], maps[OFFSETS]);
  for (int i = 0; i < N_MAPS; i++) {
    for (int y = 0; y < ROWS; y++)
      spread (map_row (self, i, y), job->format.width / 2, maps[i][y]);
  }
}

void
gst_cam_isp_merge_run (
    const GstCamIspJob *job, const GstCamIspLine *lines, int y)
{
  const GstCamIspMerge *self = job->merge;
  const int place = max ((y + 1) * ROWS * 256 / job->format.height - 128, 0);
  const int above = place / 256, below = min (above + 1, ROWS - 1);
  const GstCamIspMergeRow row = {
    { map_row (self, SLOPES, above), map_row (self, SLOPES, below) },
    { map_row (self, OFFSETS, above), map_row (self, OFFSETS, below) },
    place % 256,
    map_row (self, WARY, place % 256 < 128 ? above : below),
  };

  self->kernels->merge (lines, job->format.width / 2, &self->plan, &row);
}
