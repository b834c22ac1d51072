/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispmosaickernels.h"

#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

/* Compilers vectorise these loops well only if every value is 16 bits wide. */
static inline int16_t
minus (int a, int b)
{
  return (int16_t) (a - b);
}

static inline int16_t
mean_16 (uint16_t a, uint16_t b)
{
  return (int16_t) ((a + b + 1) >> 1);
}

/* @value, but no further from 0 than @threshold is above @change. */
static inline int16_t
fade (int16_t value, int16_t change, int16_t threshold)
{
  const int16_t room = max_16 (minus (threshold, change), 0);

  return min_16 (max_16 (value, minus (0, room)), room);
}

static inline int16_t
magnitude (int16_t value)
{
  return max_16 (value, minus (0, value));
}

static inline int
add_saturated (int a, int b)
{
  return clamp (a + b, INT16_MIN, INT16_MAX);
}

static inline int16_t
threshold (const GstCamIspNoise *t, int16_t level)
{
  uint16_t least = GST_CAM_ISP_MAX_NOISE / 2;

  for (int k = 0; k < GST_CAM_ISP_TANGENTS; k++) {
    const uint16_t tangent =
        (uint16_t) (gst_cam_isp_mul ((int16_t) (2 * level), t->slope[k]) +
            t->offset[k]);

    least = tangent < least ? tangent : least;
  }
  return (int16_t) (2 * least);
}

/* Of opposite pairs of neighbours. With a line through the pixel, one pair lies
 * wholly above another; on an edge, none does. */
typedef struct
{
  int16_t low;
  int16_t high;
  int16_t highest_low;
  int16_t lowest_high;
  int16_t flattest;
  int16_t flattest_mean;
} Pairs;

static inline Pairs
survey (const uint16_t *const *taps, int count, int i)
{
  Pairs s = { INT16_MAX, 0, 0, INT16_MAX, INT16_MAX, 0 };

  for (int k = 0; k < count; k += 2) {
    const int16_t a = (int16_t) taps[k][i], b = (int16_t) taps[k + 1][i];
    const int16_t gap = minus (max_16 (a, b), min_16 (a, b));
    const int16_t middle = mean_16 ((uint16_t) a, (uint16_t) b);

    s.low = min_16 (s.low, min_16 (a, b));
    s.high = max_16 (s.high, max_16 (a, b));
    s.highest_low = max_16 (s.highest_low, min_16 (a, b));
    s.lowest_high = min_16 (s.lowest_high, max_16 (a, b));
    s.flattest_mean = (int16_t) (gap < s.flattest ? middle : s.flattest_mean);
    s.flattest = min_16 (s.flattest, gap);
  }
  return s;
}

static inline int16_t
pair_mean (const uint16_t *const *pair, int i)
{
  return mean_16 (pair[0][i], pair[1][i]);
}

/* How far both pairs of the cross are above their own colour further out. An
 * edge lifts at most one. */
static inline int16_t
halo (const GstCamIspWindow *w, int i)
{
  return min_16 (minus (pair_mean (w->cross, i), pair_mean (w->beyond, i)),
      minus (pair_mean (w->cross + 2, i), pair_mean (w->beyond + 2, i)));
}

/* What a @sign in the cross allows the pixel itself. */
static inline int16_t
allowance (int16_t sign, int16_t noisy, int16_t weight)
{
  return (int16_t) (weight *
      min_16 (max_16 (minus (sign, noisy), 0), INT16_MAX / 8));
}

static void
defects_c (uint16_t *restrict out, const GstCamIspWindow *window, int cells,
    const GstCamIspNoise *noise, int contrast)
{
  const GstCamIspNoise t = *noise;
  const int16_t ridge_weight = window->green_cross ? 8 : 0;
  GstCamIspWindow w = *window;

  for (int k = 0; k < 4 && !window->cross[0]; k++)
    w.cross[k] = w.beyond[k] = w.centre;

  for (int i = 0; i < cells; i++) {
    const Pairs same = survey (w.around, 8, i), cross = survey (w.cross, 4, i);
    const int16_t p = (int16_t) w.centre[i];
    const int16_t nearest = min_16 (max_16 (p, same.low), same.high);
    const int16_t noisy = threshold (&t, nearest);
    /* A slanted line misses the pixel's own colour, and shows only weakly in
     * the cross. */
    const int16_t line = max_16 (minus (same.highest_low, same.lowest_high),
        allowance (
            minus (cross.highest_low, cross.lowest_high), noisy, ridge_weight));
    const int16_t part =
        (int16_t) gst_cam_isp_mul (nearest, (int16_t) contrast);
    /* A lens spreads a point of light over the cross; a defect is alone. */
    const int16_t glint = allowance (halo (&w, i), noisy, 8);
    /* Glints are common in texture, and clipping hides how hot a pixel is. */
    const int16_t above =
        max_16 (max_16 (max_16 (line, glint),
                    (int16_t) (minus (same.high, same.low) >> 1)),
            (int16_t) (p == GST_CAM_ISP_MOSAIC_WHITE ? 0 : part));
    /* No lens draws a line that is both so thin and so black. */
    const int16_t below = min_16 (
        max_16 (line, (int16_t) (2 * part)), minus (same.low, same.low >> 3));
    const bool hot = minus (p, same.high) > max_16 (above, noisy);
    const bool dead = minus (same.low, p) > max_16 (below, noisy);
    /* Noise can make a pixel of a dark line look dead. It stays in the line. */
    const int16_t repair = min_16 (
        same.flattest_mean, (int16_t) (dead ? same.lowest_high : INT16_MAX));

    out[i] = (uint16_t) ((hot | dead) ? repair : p);
  }
}

/* A difference counts in full up to half of the threshold, and then less and
 * less, so that there is no level at which a neighbour drops out abruptly. */
static void
denoise_c (uint16_t *restrict out, const GstCamIspWindow *window, int cells,
    const GstCamIspNoise *noise, int weight)
{
  const GstCamIspWindow w = *window;
  const GstCamIspNoise tangents = *noise;

  for (int i = 0; i < cells; i++) {
    const uint16_t p = w.centre[i];
    const int16_t beside = mean_16 (w.around[0][i], w.around[1][i]);
    const int16_t t = threshold (&tangents, mean_16 (p, (uint16_t) beside));
    int16_t sum = 0;

    for (int k = 0; k < 8; k++) {
      const int16_t d = minus (w.around[k][i], p);

      sum = (int16_t) (sum + fade (d, magnitude (d), t));
    }
    out[i] = (uint16_t) (p + gst_cam_isp_mul (sum, (int16_t) weight));
  }
}

static void
motion_c (uint16_t *restrict sums, const GstCamIspLine *now,
    const GstCamIspLine *before, int cells)
{
  for (int i = 0; i < cells; i++) {
    int sum = 0;

    for (int r = 0; r < 3; r++)
      sum = add_saturated (sum,
          before[r].half[0][i] + before[r].half[1][i] - now[r].half[0][i] -
              now[r].half[1][i]);
    sums[i] = (uint16_t) sum;
  }
}

static void
blend_c (uint16_t *restrict out, uint16_t *restrict history,
    const uint16_t *now, const uint16_t *before, const uint16_t *sums,
    int cells, const GstCamIspNoise *noise, int weight)
{
  for (int i = 0; i < cells; i++) {
    const int16_t d = minus (before[i], now[i]);
    const int area = add_saturated (
        add_saturated ((int16_t) sums[i - 1], (int16_t) sums[i + 1]),
        (int16_t) sums[i]);
    const int16_t change = max_16 (magnitude (d), (int16_t) (abs (area) >> 2));

    out[i] = history[i] = (uint16_t) (now[i] +
        fade ((int16_t) gst_cam_isp_mul (d, (int16_t) weight), change,
            threshold (noise, mean_16 (before[i], now[i]))));
  }
}

static inline int
excess (const GstCamIspGainRow *g, int i)
{
  return g->above[i] + gst_cam_isp_mul (g->below[i] - g->above[i], g->down);
}

static void
shade_c (uint16_t *restrict half, int cells, const GstCamIspGainRow *gains,
    int ceiling)
{
  const GstCamIspGainRow g = *gains;

  for (int i = 0; i < cells; i++)
    half[i] = (uint16_t) clamp (
        half[i] + (gst_cam_isp_mul (2 * half[i], excess (&g, i)) << g.shift), 0,
        ceiling);
}

static void
level_and_shade_c (
    uint16_t *restrict half, int cells, const GstCamIspShadedLevel *level)
{
  const GstCamIspShadedLevel l = *level;

  for (int i = 0; i < cells; i++) {
    const int16_t gain = (int16_t) (l.base +
        gst_cam_isp_mul ((int16_t) l.rows[0][i], l.weights[0]) +
        gst_cam_isp_mul ((int16_t) l.rows[1][i], l.weights[1]));
    const int16_t x = (int16_t) (max (half[i] - l.black, 0) >> 1);

    half[i] = (uint16_t) (min_16 ((int16_t) gst_cam_isp_mul (x, gain), l.max)
        << (l.shift & 15));
  }
}

static inline void
tone_half (const GstCamIspLine *lines, int planes, int h, int cells,
    GstCamIspGainRow g, int16_t toe_slope)
{
  const int16_t toe = (int16_t) (INT16_MAX / toe_slope);

  for (int i = 0; i < cells; i++) {
    int16_t peak = 0;
    int dark, e;

    for (int p = 0; p < planes; p++)
      peak = max_16 (peak, (int16_t) lines[p].half[h][i]);
    dark = max_16 (minus (GST_CAM_ISP_LINEAR_WHITE, peak), 0);
    dark = gst_cam_isp_mul (dark, dark);
    e = gst_cam_isp_mul (gst_cam_isp_mul (dark, dark), excess (&g, i));
    e = gst_cam_isp_mul (e, (int16_t) (min_16 (peak, toe) * toe_slope));
    for (int p = 0; p < planes; p++) {
      uint16_t *x = &lines[p].half[h][i];

      *x = (uint16_t) (*x + (gst_cam_isp_mul (*x, e) << (g.shift + 1)));
    }
  }
}

static void
tone_c (const GstCamIspLine *lines, int planes, int cells,
    const GstCamIspGainRow *gains, int toe_slope)
{
  for (int h = 0; h < 2; h++) {
    if (planes == 1)
      tone_half (lines, 1, h, cells, *gains, (int16_t) toe_slope);
    else
      tone_half (lines, 3, h, cells, *gains, (int16_t) toe_slope);
  }
}

const GstCamIspMosaicKernels gst_cam_isp_mosaic_c = {
  .defects = defects_c,
  .denoise = denoise_c,
  .motion = motion_c,
  .blend = blend_c,
  .shade = shade_c,
  .level_and_shade = level_and_shade_c,
  .tone = tone_c,
};
