/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* After Barron and Tsai, "Fast Fourier Color Constancy" (CVPR 2017). A change
 * of light or of sensor shifts a histogram of warmth and tint, so one learned
 * filter scores every light. A frame fills few cells, which makes the direct
 * convolution cheap. The estimate is the mean of the lights by their
 * likelihood, moved onto the greys that lie near it. */

#include "gst/camctrl/awb/gstcamilluminantsearch.h"

#include <float.h>
#include <stdlib.h>

#define STEP GST_CAM_AWB_MODEL_STEP
#define COLUMNS GST_CAM_AWB_MODEL_COLUMNS
#define ROWS GST_CAM_AWB_MODEL_ROWS

/* Sensors and lights together differ this much in a grey's colour. Red differs
 * more than blue, so warmth and tint go together. */
#define UNKNOWN_WARMTH 0.55
#define UNKNOWN_TINT 0.5
#define UNKNOWN_CORRELATION 0.45
/* Most lights are on the sensor's curve. Some lamps are far from it, and so is
 * a module that differs from the calibrated one. */
#define CURVE_TINT 0.07
#define LAMP_TINT 0.3
#define LAMP_ODDS 0.15
/* Any light can be met at any light level. */
#define ANY_MIRED 290.0
#define ANY_SPREAD 90.0
#define ANY_ODDS 0.1
/* How softly a mode's range ends, in mired. */
#define RANGE_EDGE 15.0

/* About as much as the greys of one scene differ, and the share of the frame's
 * light from which they are believed in full. */
#define GREY_RADIUS 0.16
#define GREY_SHARE 0.15
/* Those of a chart differ by noise alone. */
#define CHART_RADIUS 0.12
/* A grey has exactly the light's colour, which labels are too coarse to teach.
 * A cell speaks for itself and a little for its neighbours. */
#define GREY_WEIGHT 1.5F
#define GREY_BLUR 0.28F
#define GREY_FLOOR 0.01F

typedef float Grid[ROWS][COLUMNS];

typedef struct
{
  const GstCamIlluminantQuery *query;
  const GstCamAwbSample *sample;
  GstCamChroma chromas[GST_CAM_STATS_MAX_ZONES];
  /* Of the first cell. The frame's mean is in the middle. */
  GstCamChroma origin;
  Grid scores;
} Search;

static double
square (double x)
{
  return x * x;
}

static double
bell (double x, double spread)
{
  return exp (-square (x / spread) / 2);
}

static GstCamChroma
chroma_of (float red, float green, float blue)
{
  return (
      GstCamChroma){ logf (red / blue), logf (red / green * (blue / green)) };
}

/* Shares @weight among the four nearest cells. */
static void
add_colour (
    const Search *self, Grid histogram, GstCamChroma colour, float weight)
{
  const float u = (float) ((colour.warmth - self->origin.warmth) * (1 / STEP));
  const float v = (float) ((colour.tint - self->origin.tint) * (1 / STEP));

  if (u >= 0 && u < COLUMNS - 1 && v >= 0 && v < ROWS - 1) {
    const int x = (int) u, y = (int) v;
    const float right = u - (float) x, below = weight * (v - (float) y);

    histogram[y][x] += (weight - below) * (1 - right);
    histogram[y][x + 1] += (weight - below) * right;
    histogram[y + 1][x] += below * (1 - right);
    histogram[y + 1][x + 1] += below * right;
  }
}

/* Where all three colours step the same way, the step is often shade or gloss,
 * and has much of the light's own colour. */
static void
add_step (const Search *self, Grid histogram, const GstCamZone *a,
    const GstCamZone *b)
{
  const float red = a->red - b->red, blue = a->blue - b->blue;
  const float green = a->green - b->green;

  if (b->green > 0 && red * green > 0 && blue * green > 0)
    add_colour (self, histogram, chroma_of (red, green, blue),
        fabsf (green * green * green));
}

static void
gather (Search *self, Grid histograms[GST_CAM_AWB_MODEL_HISTOGRAMS])
{
  const GstCamAwbSample *sample = self->sample;

  for (uint32_t i = 0; i < sample->count; i++) {
    const GstCamZone *zone = &sample->zones[i];
    const float power = zone->green * zone->green;

    if (zone->green == 0)
      continue;
    self->chromas[i] = chroma_of (zone->red, zone->green, zone->blue);
    add_colour (self, histograms[0], self->chromas[i], 1);
    add_colour (self, histograms[1], self->chromas[i], power * power);
    if (i % sample->columns > 0)
      add_step (self, histograms[2], zone, zone - 1);
    if (i >= sample->columns)
      add_step (self, histograms[2], zone, zone - sample->columns);
  }
}

/* A cell counts by the root of what it holds: a lawn is only one witness. */
static void
normalise (Grid histogram)
{
  float total = FLT_MIN;

  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++) {
      histogram[y][x] = sqrtf (histogram[y][x]);
      total += histogram[y][x];
    }
  }
  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++)
      histogram[y][x] /= total;
  }
}

static void
vote_as_greys (Search *self, Grid histogram)
{
  for (int y = 1; y < ROWS - 1; y++) {
    float down[COLUMNS];

    for (int x = 0; x < COLUMNS; x++)
      down[x] = histogram[y][x] +
          GREY_BLUR * (histogram[y - 1][x] + histogram[y + 1][x]);
    for (int x = 1; x < COLUMNS - 1; x++) {
      const float near = down[x] + GREY_BLUR * (down[x - 1] + down[x + 1]);

      if (near > 0)
        self->scores[y][x] += GREY_WEIGHT * logf (1 + near / GREY_FLOOR);
    }
  }
}

static void
vote (Search *self, Grid histogram, const int8_t votes[ROWS][COLUMNS])
{
  /* Each row twice, so that a shifted one is in one piece. */
  float filter[ROWS][2 * COLUMNS];

  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++)
      filter[y][x] = filter[y][x + COLUMNS] = votes[y][x];
  }
  for (int cell = 0; cell < ROWS * COLUMNS; cell++) {
    const int row = cell / COLUMNS, column = cell % COLUMNS;
    const float weight = histogram[row][column] * self->query->model->scale;

    if (!(weight > 0))
      continue;
    for (int y = 0; y < ROWS; y++) {
      const float *shifted = &filter[(y + ROWS - row) % ROWS][COLUMNS - column];

#pragma GCC unroll 12
      for (int x = 0; x < COLUMNS; x++)
        self->scores[y][x] += weight * shifted[x];
    }
  }
}

/* The log-likelihood of a light at the query's light level. A tuning's own
 * priors have half of the say. */
static double
level_prior (const GstCamIlluminantQuery *query, double mired)
{
  const bool known = query->lux > 0;
  const double level = known
      ? gst_cam_clamp (log10 (query->lux), 1, GST_CAM_AWB_MODEL_LEVELS - 1.001)
      : 0;
  const float *low = query->model->mired[(int) level];
  const float *high = query->model->mired[(int) level + 1];
  const double share = level - floor (level);
  const double learned = log (bell (mired - low[0] - share * (high[0] - low[0]),
                                  low[1] + share * (high[1] - low[1])) +
      ANY_ODDS * bell (mired - ANY_MIRED, ANY_SPREAD));

  if (!known || !query->guide->n_priors)
    return learned;
  return (learned +
             gst_cam_illuminant_prior (query->guide, query->lux, mired)) /
      2;
}

/* The log-likelihood of a light whose tint is @off the curve's. The tuning's
 * distances are in R/G and B/G, where a grey is near 0.65 and a step across the
 * curve changes both. They count as one deviation. */
static double
curve_prior (const GstCamGuideAwb *guide, double off)
{
  const double spread =
      known_or (guide->off_curve[off > 0] * sqrt (2) / 0.65, CURVE_TINT);
  const double lamp = log (LAMP_ODDS) - square (off / LAMP_TINT) / 2;

  return fabs (off) > 4 * spread ? lamp : log (exp (lamp) + bell (off, spread));
}

static double
unknown_sensor_prior (const GstCamAwbModel *model, double warmth, double tint)
{
  const double across = (warmth - model->warmth) / UNKNOWN_WARMTH;
  const double down = (tint - model->tint) / UNKNOWN_TINT;

  return -(square (across - UNKNOWN_CORRELATION * down) /
                 (1 - square (UNKNOWN_CORRELATION)) +
             square (down)) /
      2;
}

/* Adds what is known of the lights of column @x before the frame is seen. */
static void
add_prior (Search *self, int x)
{
  const GstCamIlluminantQuery *query = self->query;
  const GstCamGuideAwb *guide = query->guide;
  const double warmth = self->origin.warmth + x * STEP;
  const double mired = gst_cam_illuminant_mired (guide, warmth);
  const GstCamChroma grey = gst_cam_illuminant_grey (guide, mired);
  double range[2] = { 0, INFINITY }, prior;

  if (guide->n_illuminants || query->mode != GST_CAM_AWB_MODE_AUTO)
    gst_cam_illuminant_range (guide, query->mode, range);
  prior = -square ((mired - gst_cam_clamp (mired, range[0], range[1])) /
              RANGE_EDGE) /
      2;
  if (guide->n_illuminants)
    prior +=
        level_prior (query, mired) - square ((warmth - grey.warmth) / STEP) / 2;

  for (int y = 0; y < ROWS; y++) {
    const double tint = self->origin.tint + y * STEP;

    self->scores[y][x] += (float) (prior +
        (guide->n_illuminants
                ? curve_prior (guide, tint - grey.tint)
                : unknown_sensor_prior (query->model, warmth, tint)));
  }
}

static GstCamChroma
expected_light (const Search *self)
{
  float best = -INFINITY;
  double total = 0, across = 0, down = 0;

  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++)
      best = self->scores[y][x] > best ? self->scores[y][x] : best;
  }
  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++) {
      const double odds = expf (self->scores[y][x] - best);

      total += odds;
      across += odds * x;
      down += odds * y;
    }
  }
  return (GstCamChroma){ self->origin.warmth + STEP * across / total,
    self->origin.tint + STEP * down / total };
}

/* From 1 at @centre to 0 at @radius and beyond. */
static double
nearness (GstCamChroma colour, GstCamChroma centre, double radius)
{
  const double near = 1 -
      (square (colour.warmth - centre.warmth) +
          square (colour.tint - centre.tint)) *
          (1 / square (radius));

  return near > 0 ? near : 0;
}

/* The share of the frame's light that has about the colour @centre. */
static double
share_near (const Search *self, GstCamChroma centre, double radius)
{
  double near = 0, all = 0;

  for (uint32_t i = 0; i < self->sample->count; i++) {
    all += self->sample->zones[i].green;
    near += self->sample->zones[i].green *
        nearness (self->chromas[i], centre, radius);
  }
  return near / all;
}

/* Mean shift. */
static GstCamChroma
find_cluster (const Search *self, GstCamChroma centre)
{
  for (int pass = 0; pass < 3; pass++) {
    GstCamChroma sum = { 0, 0 };
    double total = 0;

    for (uint32_t i = 0; i < self->sample->count; i++) {
      const double weight = self->sample->zones[i].green *
          nearness (self->chromas[i], centre, GREY_RADIUS);

      total += weight;
      sum.warmth += weight * self->chromas[i].warmth;
      sum.tint += weight * self->chromas[i].tint;
    }
    if (total > 0)
      centre = (GstCamChroma){ sum.warmth / total, sum.tint / total };
  }
  return centre;
}

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) -
      (*(const float *) a < *(const float *) b);
}

/* From the darkest to the brightest zones of just this colour. */
static double
stops_spanned (const Search *self, GstCamChroma colour)
{
  float greens[GST_CAM_STATS_MAX_ZONES];
  size_t count = 0;

  for (uint32_t i = 0; i < self->sample->count; i++) {
    if (self->sample->zones[i].green > 0 &&
        nearness (self->chromas[i], colour, CHART_RADIUS * 0.7) > 0)
      greens[count++] = self->sample->zones[i].green;
  }
  qsort (greens, count, sizeof *greens, compare_floats);
  return count ? log2f (greens[count - 1 - count / 100] / greens[count / 100])
               : 0;
}

static double
ramp (double value, double from, double to)
{
  return gst_cam_clamp ((value - from) / (to - from), 0, 1);
}

/* How much the zones within @radius of @colour vary, noise apart: what
 * neighbours have in common is none. Infinite unless they fill the frame. */
static double
unevenness (const Search *self, GstCamChroma colour, double radius)
{
  const GstCamZone *zones = self->sample->zones;
  double common = 0, apart = 0, pairs = 0, near = 0;

  for (uint32_t i = 1; i < self->sample->count; i++) {
    const GstCamChroma a = self->chromas[i - 1], b = self->chromas[i];

    if (zones[i - 1].green == 0 || zones[i].green == 0)
      continue;
    pairs++;
    if (nearness (a, colour, radius) == 0 || nearness (b, colour, radius) == 0)
      continue;
    near++;
    common += (a.warmth - colour.warmth) * (b.warmth - colour.warmth) +
        (a.tint - colour.tint) * (b.tint - colour.tint);
    apart += square (a.warmth - b.warmth) + square (a.tint - b.tint);
  }
  if (pairs == 0)
    return 0;
  /* Less what noise can have in common by chance. */
  return near > 0.75 * pairs
      ? sqrt (fmax (common - 2 * apart / sqrt (near), 0) / near)
      : INFINITY;
}

/* How surely the frame is a test target that is grey in @colour: a chart has it
 * from black to white, or before a wall more even than any real one. */
static double
is_chart (const Search *self, GstCamChroma colour)
{
  const double much = ramp (share_near (self, colour, CHART_RADIUS), 0.3, 0.38);

  return much > 0
      ? fmax (much * ramp (stops_spanned (self, colour), 3.3, 3.6),
            ramp (-unevenness (self, colour, CHART_RADIUS), -0.018, -0.012))
      : 0;
}

static GstCamChroma
blend (GstCamChroma from, GstCamChroma to, double share)
{
  return (GstCamChroma){ from.warmth + share * (to.warmth - from.warmth),
    from.tint + share * (to.tint - from.tint) };
}

GstCamChroma
gst_cam_illuminant_search (const GstCamIlluminantQuery *query,
    const GstCamAwbSample *sample, GstCamChroma mean)
{
  Search search = { query, sample,
    .origin = { (round (mean.warmth / STEP) - COLUMNS / 2.0) * STEP,
        (round (mean.tint / STEP) - ROWS / 2.0) * STEP } };
  Grid histograms[GST_CAM_AWB_MODEL_HISTOGRAMS] = { { { 0 } } };
  GstCamChroma light, cluster;

  gather (&search, histograms);
  for (int i = 0; i < GST_CAM_AWB_MODEL_HISTOGRAMS; i++) {
    normalise (histograms[i]);
    vote (&search, histograms[i], query->model->votes[i]);
    if (i > 0)
      vote_as_greys (&search, histograms[i]);
  }
  for (int x = 0; x < COLUMNS; x++)
    add_prior (&search, x);

  light = expected_light (&search);
  light = blend (light, find_cluster (&search, light),
      ramp (share_near (&search, light, GREY_RADIUS), 0, GREY_SHARE));

  /* A chart or a grey card shows the light, however odd a one it is. */
  cluster = find_cluster (&search, mean);
  light = blend (light, cluster, is_chart (&search, cluster));
  return blend (
      light, mean, ramp (-unevenness (&search, mean, INFINITY), -0.04, -0.025));
}
