/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispcurve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CODE (1 << GST_CAM_ISP_CODE_SHIFT)
#define MAX_ERROR (CODE * 2 / 5)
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
place_knots (const uint16_t *table, int tolerance, int *knots)
{
  knots[0] = 0;
  for (int n = 1; n <= GST_CAM_ISP_SEGMENTS; n++) {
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
knot_height (const uint16_t *table, const int *knots, int k)
{
  const double height = table[entry_at (knots[k])];
  double left, right;

  if (knots[k] == 0 || knots[k] == END)
    return height;

  left = bulge (table, knots[k - 1], knots[k]);
  right = bulge (table, knots[k], knots[k + 1]);
  return height + (fabs (left) > fabs (right) ? left : right) / 2;
}

/* Writes piece @k, and its values to @fitted. False if it is not good enough.
 */
static bool
fit_piece (GstCamIspCurve *curve, const int *knots, int k, uint16_t *fitted)
{
  GstCamIspSegments *s = &curve->segments;
  const int from = entry_at (knots[k]), to = entry_at (knots[k + 1]);
  const double start = knot_height (curve->table, knots, k);
  const double rise = knot_height (curve->table, knots, k + 1) - start;
  /* The kernel's slope is the rise over the whole input range, over 16. */
  const int slope =
      (int) lround (rise / (to - from) * GST_CAM_ISP_CURVE_SIZE / 16);
  const int intercept =
      (int) lround (start - 16.0 * slope * from / GST_CAM_ISP_CURVE_SIZE);
  const int level = knot_level (knots[k]);

  if (abs (slope) > INT16_MAX)
    return false;

  for (int i = from; i < knots[k + 1] * ENTRIES_PER_KNOT; i++) {
    int value =
        16 * gst_cam_isp_mul (i << GST_CAM_ISP_CURVE_SHIFT, slope) + intercept;

    if (value < 0 || abs (value - curve->table[i]) > MAX_ERROR)
      return false;
    fitted[i] = (uint16_t) value;
  }

  for (int byte = 0; byte < 2; byte++) {
    s->slope[byte][k] = (uint8_t) ((unsigned) slope >> 8 * byte);
    s->intercept[byte][k] = (uint8_t) ((unsigned) intercept >> 8 * byte);
  }
  for (int i = knots[k] >> 2 * level; k > 0 && i < 16; i++)
    s->steps[level][i]++;
  return true;
}

static bool
fit_segments (GstCamIspCurve *curve)
{
  uint16_t fitted[GST_CAM_ISP_CURVE_SIZE];
  int knots[GST_CAM_ISP_SEGMENTS + 1], n = 0;

  memset (&curve->segments, 0, sizeof curve->segments);
  for (int tolerance = 8; !n && tolerance <= 2 * MAX_ERROR; tolerance += 8)
    n = place_knots (curve->table, tolerance, knots);
  if (!n)
    return false;

  for (int k = 0; k < n; k++) {
    if (!fit_piece (curve, knots, k, fitted))
      return false;
  }
  memcpy (curve->table, fitted, sizeof fitted);
  return true;
}

void
gst_cam_isp_curve_init (
    GstCamIspCurve *curve, GstCamIspCurveFunc func, const void *data)
{
  for (int i = 0; i <= LAST; i++) {
    double value = fmin (fmax (func ((double) i / LAST, data), 0), 1);

    curve->table[i] = (uint16_t) lround (value * GST_CAM_ISP_DISPLAY_WHITE);
  }
  curve->segmented = fit_segments (curve);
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
  gst_cam_isp_curve_init (curve, gamma_func, &gamma);
}
