/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispcurve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CODE (1 << GST_CAM_ISP_CODE_SHIFT)
/* The error that pieces should stay within, and the one that they must. */
#define FINE_ERROR (CODE * 2 / 5)
#define MAX_ERROR (CODE * 3 / 4)
/* The entries that the toe can lower. */
#define TOE 30
#define LAST (GST_CAM_ISP_CURVE_SIZE - 1)

/* Pieces meet at knots, which count in 256ths of the input range. */
#define END 256
#define ENTRIES_PER_KNOT (GST_CAM_ISP_CURVE_SIZE / END)

/* Which of the three step tables can tell @knot from the value below it. */
static int
knot_level (int knot)
{
  return knot < 16 ? 0 : knot < 64 ? 1 : 2;
}

static int
next_knot (int knot)
{
  return knot + (1 << 2 * knot_level (knot));
}

static int
entry_at (int knot)
{
  return knot < END ? knot * ENTRIES_PER_KNOT : LAST;
}

/* The farthest that the curve gets above (+) or below (-) a chord. */
static double
bulge (const uint16_t *table, int from_knot, int to_knot)
{
  const int from = entry_at (from_knot), to = entry_at (to_knot);
  const double slope = (double) (table[to] - table[from]) / (to - from);
  double worst = 0;

  for (int i = from; i < to; i += 4) {
    double distance = table[i] - (table[from] + slope * (i - from));

    if (fabs (distance) > fabs (worst))
      worst = distance;
  }
  return worst;
}

/* Returns the number of pieces, or 0 if there would be too many. */
static int
place_knots (const uint16_t *table, int tolerance, bool has_toe, int *knots)
{
  knots[0] = 0;
  knots[1] = 1;
  for (int n = has_toe ? 2 : 1; n <= GST_CAM_ISP_SEGMENTS; n++) {
    int knot = next_knot (knots[n - 1]);

    while (knot < END &&
        fabs (bulge (table, knots[n - 1], next_knot (knot))) <= tolerance)
      knot = next_knot (knot);
    knots[n] = knot;
    if (knot == END)
      return n;
  }
  return 0;
}

/* Lifting an inner knot by half the larger bulge beside it halves the error.
 * Black and white stay where they are. */
static double
knot_height (const GstCamIspCurve *curve, const int *knots, int k)
{
  const uint16_t *table = curve->table;
  const double height = table[entry_at (knots[k])];
  double left, right;

  if (knots[k] == 0 || knots[k] == END)
    return height;

  left = k == 1 && curve->segments.has_toe
      ? 0
      : bulge (table, knots[k - 1], knots[k]);
  right = bulge (table, knots[k], knots[k + 1]);
  return height + (fabs (left) > fabs (right) ? left : right) / 2;
}

static int
on_piece (int entry, int slope, int intercept)
{
  return 16 * gst_cam_isp_mul (entry << GST_CAM_ISP_CURVE_SHIFT, slope) +
      intercept;
}

static int
drop_at (const GstCamIspSegments *s, int entry)
{
  return s->toe[0][entry < 15 ? entry : 15] +
      s->toe[1][entry < TOE ? entry / 2 : 15];
}

/* Takes up what the curve lies below the first piece: entry by entry at first,
 * then for two at a time. The last value of both tables stays 0. */
static void
fit_toe (GstCamIspCurve *curve, int slope, int intercept)
{
  GstCamIspSegments *s = &curve->segments;
  double below[TOE];

  for (int i = 0; i < TOE; i++)
    below[i] = fmin (
        fmax ((on_piece (i, slope, intercept) - curve->table[i]) / 16.0, 0),
        255);
  for (int i = 7; i < 15; i++)
    s->toe[1][i] = (uint8_t) ((below[2 * i] + below[2 * i + 1]) / 2);
  for (int i = 0; i < 15; i++)
    s->toe[0][i] = (uint8_t) fmax (below[i] - s->toe[1][i >> 1], 0);
  for (int i = 0; i < TOE; i++)
    s->word_drops[i] = (uint16_t) drop_at (s, i);
}

/* Writes piece @k, and its values to @fitted. False if it is not good enough.
 */
static bool
fit_piece (GstCamIspCurve *curve, const int *knots, int k, int max_error,
    uint16_t *fitted)
{
  GstCamIspSegments *s = &curve->segments;
  const int from = entry_at (knots[k]), to = entry_at (knots[k + 1]);
  const bool toe = k == 0 && s->has_toe;
  /* Above a toe lies the tangent at the toe's end. */
  const int tangent = curve->table[TOE + 1] - curve->table[TOE];
  const double start =
      toe ? curve->table[TOE] - TOE * tangent : knot_height (curve, knots, k);
  const double rise =
      toe ? tangent * to : knot_height (curve, knots, k + 1) - start;
  /* The kernel's slope is the rise over the whole input range, over 16. */
  const int slope =
      (int) lround (rise / (to - from) * GST_CAM_ISP_CURVE_SIZE / 16);
  const int intercept =
      (int) lround (start - 16.0 * slope * from / GST_CAM_ISP_CURVE_SIZE);
  const int level = knot_level (knots[k]);

  if (abs (slope) > INT16_MAX)
    return false;
  if (toe)
    fit_toe (curve, slope, intercept);

  for (int i = from; i < knots[k + 1] * ENTRIES_PER_KNOT; i++) {
    int value = on_piece (i, slope, intercept) - 16 * drop_at (s, i);

    if (value < 0 || value >= GST_CAM_ISP_DISPLAY_WHITE + CODE / 2 ||
        abs (value - curve->table[i]) > max_error)
      return false;
    fitted[i] = (uint16_t) value;
  }

  for (int byte = 0; byte < 2; byte++) {
    s->slope[byte][k] = (uint8_t) ((unsigned) slope >> 8 * byte);
    s->intercept[byte][k] = (uint8_t) ((unsigned) intercept >> 8 * byte);
  }
  for (int i = knots[k] >> 2 * level; k > 0 && i < 16; i++)
    s->steps[level][i]++;
  for (int i = (knots[k] >> 2 * level) + 12 * level; i < 64; i++) {
    s->word_slopes[i] = (uint16_t) slope;
    s->word_intercepts[i] = (uint16_t) intercept;
  }
  return true;
}

static bool
fit_segments (GstCamIspCurve *curve, int max_error, bool has_toe)
{
  uint16_t fitted[GST_CAM_ISP_CURVE_SIZE];
  int knots[GST_CAM_ISP_SEGMENTS + 1], n = 0;

  memset (&curve->segments, 0, sizeof curve->segments);
  curve->segments.has_toe = has_toe;
  for (int tolerance = 8; !n && tolerance <= 2 * max_error; tolerance += 8)
    n = place_knots (curve->table, tolerance, has_toe, knots);
  if (!n)
    return false;

  for (int k = 0; k < n; k++) {
    if (!fit_piece (curve, knots, k, max_error, fitted))
      return false;
  }
  memcpy (curve->table, fitted, sizeof fitted);
  return true;
}

/* @func maps linear light to a display value, both from 0 to 1. */
static void
fill (GstCamIspCurve *curve, double (*func) (double, const void *),
    const void *data)
{
  for (int i = 0; i <= LAST; i++) {
    double value = fmin (fmax (func ((double) i / LAST, data), 0), 1);

    curve->table[i] = (uint16_t) lround (value * GST_CAM_ISP_DISPLAY_WHITE);
  }
  curve->segmented = fit_segments (curve, FINE_ERROR, false) ||
      fit_segments (curve, FINE_ERROR, true) ||
      fit_segments (curve, MAX_ERROR, false) ||
      fit_segments (curve, MAX_ERROR, true);
}

static double
gamma_func (double linear, const void *data)
{
  const double gamma = *(const double *) data;

  if (gamma > 0)
    return pow (linear, 1 / gamma);
  if (linear <= 0.0031308)
    return 12.92 * linear;
  return 1.055 * pow (linear, 1 / 2.4) - 0.055;
}

void
gst_cam_isp_curve_init_gamma (GstCamIspCurve *curve, double gamma)
{
  fill (curve, gamma_func, &gamma);
}

/* Level before the first point and after the last. There is at least one. */
static double
points_func (double x, const void *data)
{
  const GstCamIspPoints *points = data;
  int low = 0, high = points->count - 1;

  if (x <= points->x[low])
    return points->y[low];
  if (x >= points->x[high])
    return points->y[high];

  while (high - low > 1) {
    const int middle = (low + high) / 2;

    if (points->x[middle] <= x)
      low = middle;
    else
      high = middle;
  }
  return points->y[low] +
      (points->y[high] - points->y[low]) * (x - points->x[low]) /
      (points->x[high] - points->x[low]);
}

bool
gst_cam_isp_points_equal (const GstCamIspPoints *a, const GstCamIspPoints *b)
{
  bool equal = a->count == b->count;

  for (int i = 0; equal && i < a->count; i++)
    equal = a->x[i] == b->x[i] && a->y[i] == b->y[i];
  return equal;
}

void
gst_cam_isp_curve_init_points (
    GstCamIspCurve *curve, const GstCamIspPoints *points)
{
  fill (curve, points_func, points);
}
