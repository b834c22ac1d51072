/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamisprgbkernels.h"

#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

#define ZERO GST_CAM_ISP_NO_DIFFERENCE

static inline int
saturate (int sum)
{
  return min (sum, UINT16_MAX);
}

/* The neighbours' colour minus the middle pixel's, from five pixels in a line
 * (Hamilton and Adams, 1997). */
static inline int
difference (const uint16_t *const *p, int i)
{
  return mean (p[1][i], p[3][i]) - mean (p[2][i], mean (p[0][i], p[4][i]));
}

/* Leans to the estimate from the direction with less change. A step between
 * that and the mean keeps noise from drawing a maze. */
static inline int
blend (int across, int down, int change_across, int change_down)
{
  const int less = min (change_across, change_down);
  const int excess = max (change_across, change_down) - less;
  const int calmer = change_across == less ? across : down;
  const int both = mean (across, down);

  return excess > less     ? calmer
      : excess > less >> 2 ? mean (both, calmer)
                           : both;
}

/* Of the green pixels beside, above and below a site. */
typedef struct
{
  int low;
  int high;
  int slack;
} Range;

static inline Range
range_around (const GstCamIspLine *const *in, int plane, int site, int i)
{
  const uint16_t *left = gst_cam_isp_line_beside (&in[0][plane], site, -1);
  const int up = in[-1][plane].half[site][i], down = in[1][plane].half[site][i];
  const int low = min (min (left[i], left[i + 1]), min (up, down));

  return (Range){ low, max (max (left[i], left[i + 1]), max (up, down)),
    low >> GST_CAM_ISP_GREEN_SLACK_SHIFT };
}

/* At the edge of a strong colour, green does not follow red or blue. Holding it
 * near its four neighbours keeps such an edge from becoming a zipper. */
static inline void
put_green (const GstCamIspLine *green, const GstCamIspLine *mosaic, int site,
    int i, Range range, int estimate)
{
  const int own = mosaic->half[site][i];
  const int value = clamp (own + estimate - ZERO, range.low - range.slack,
      min (range.high + range.slack, GST_CAM_ISP_MOSAIC_WHITE));

  green[0].half[site][i] = (uint16_t) value;
  green[0].half[!site][i] = mosaic->half[!site][i];
  green[1].half[site][i] = (uint16_t) (value - own + ZERO);
}

static void
green_fast_c (const GstCamIspLine *green, const GstCamIspLine *const *in,
    int cells, int site)
{
  const uint16_t *row[3], *column[3];

  gst_cam_isp_cross (row, column, in, 0, site, 1);
  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const int value =
        abs (row[0][i] - row[2][i]) > abs (column[0][i] - column[2][i])
        ? mean (column[0][i], column[2][i])
        : mean (row[0][i], row[2][i]);

    green[0].half[site][i] = (uint16_t) value;
    green[0].half[!site][i] = in[0]->half[!site][i];
    green[1].half[site][i] = (uint16_t) (value - row[1][i] + ZERO);
  }
}

static inline int
change_along (const uint16_t *const *p, int i)
{
  return abs (p[0][i] - p[2][i]) + abs (p[2][i] - p[4][i]) +
      abs (p[1][i] - p[3][i]);
}

static void
green_good_c (const GstCamIspLine *green, const GstCamIspLine *const *in,
    int cells, int site)
{
  const uint16_t *up = gst_cam_isp_line_beside (in[-1], site, -1);
  const uint16_t *low = gst_cam_isp_line_beside (in[1], site, -1);
  const uint16_t *row[5], *column[5];

  gst_cam_isp_cross (row, column, in, 0, site, 2);
  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const int across = difference (row, i), down = difference (column, i);
    /* Lines one pixel apart change neither way: the greyer reading wins. */
    const int tint = (abs (across) - abs (down)) >> 2;
    const int change_across = change_along (row, i) + max (tint, 0) +
        mean (abs (up[i] - up[i + 1]), abs (low[i] - low[i + 1]));
    const int change_down = change_along (column, i) + max (-tint, 0) +
        mean (abs (up[i] - low[i]), abs (up[i + 1] - low[i + 1]));

    put_green (green, in[0], site, i, range_around (in, 0, site, i),
        blend (ZERO + across, ZERO + down, saturate (change_across),
            saturate (change_down)));
  }
}

static void
green_light_c (const GstCamIspLine *green, const GstCamIspLine *const *in,
    int cells, int site)
{
  const uint16_t *row[5], *column[5];

  gst_cam_isp_cross (row, column, in, 0, site, 2);
  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const int across = ZERO + difference (row, i);
    const int down = ZERO + difference (column, i);
    const int change_across = change_along (row, i);
    const int change_down = change_along (column, i);
    const int both = mean (across, down);

    put_green (green, in[0], site, i, range_around (in, 0, site, i),
        change_across - (change_across >> 2) > change_down     ? down
            : change_down - (change_down >> 2) > change_across ? across
                                                               : both);
  }
}

static void
differences_c (const GstCamIspLine *out, const GstCamIspLine *const *in,
    int cells, int site)
{
  for (int h = 0; h < 2; h++) {
    const int sign = h == site ? 1 : -1;
    const uint16_t *lines[2][5];

    gst_cam_isp_cross (lines[0], lines[1], in, 0, h, 2);
    for (int p = 0; p < 2; p++) {
      for (int i = 0; i < cells; i++)
        out[p].half[h][i] = (uint16_t) (ZERO + sign * difference (lines[p], i));
    }
  }
}

static void
changes_c (const GstCamIspLine *out, const GstCamIspLine *const *in, int cells)
{
  for (int h = 0; h < 2; h++) {
    NO_OVERLAP
    for (int i = 0; i < cells; i++) {
      int across = 0, down = 0;

      for (int d = -2; d <= 2; d++) {
        const uint16_t *left = gst_cam_isp_line_beside (in[d], h, -1);

        across += abs (left[i] - left[i + 1]);
        down += abs (in[d - 1][1].half[h][i] - in[d + 1][1].half[h][i]);
      }
      out[0].half[h][i] = (uint16_t) (saturate (across) >> 2);
      out[1].half[h][i] = (uint16_t) (saturate (down) >> 2);
    }
  }
}

/* Weighted 1, 2, 2, 2, 1, if that is within @slack of the middle one. From
 * twice as far it is the middle one: such a step is the edge of a colour. */
static inline int
mean_of_five (const uint16_t *const *p, int i, int slack)
{
  const int step =
      mean (mean (p[1][i], p[3][i]), mean (p[2][i], mean (p[0][i], p[4][i]))) -
      p[2][i];
  const int room = max (2 * slack - abs (step), 0);

  return p[2][i] + clamp (step, -room, room);
}

/* After Pekkucuksen and Altunbasak, "Gradient based threshold free color filter
 * array interpolation", 2010, with two directions in place of four. */
static void
green_best_c (const GstCamIspLine *green, const GstCamIspLine *const *in,
    const GstCamIspLine *changes, int cells, int site)
{
  const uint16_t *row[5], *column[5], *unused[5];

  gst_cam_isp_cross (row, unused, in, 0, site, 2);
  gst_cam_isp_cross (unused, column, in, 1, site, 2);
  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const Range range = range_around (in, 2, site, i);
    /* Near white some colours are clipped, so differences are not smooth. To
     * make them so would draw dots. */
    const int slack =
        min (range.slack, (GST_CAM_ISP_MOSAIC_WHITE - range.high) >> 2);
    const int across = mean_of_five (row, i, slack);
    const int down = mean_of_five (column, i, slack);
    const int tint = (abs (across - ZERO) - abs (down - ZERO)) >> 2;
    int sums[2] = { max (tint, 0), max (-tint, 0) };

    for (int d = -2; d <= 2; d++) {
      for (int p = 0; p < 2; p++)
        sums[p] += gst_cam_isp_line_beside (&changes[p], site, d)[i];
    }
    put_green (green, &in[0][2], site, i, range,
        blend (across, down, saturate (sums[0]), saturate (sums[1])));
  }
}

static inline int
threshold_at (const GstCamIspThreshold *threshold, int level)
{
  int sum = threshold->base;

  for (int k = 0; k < 3; k++) {
    const int bits = k * GST_CAM_ISP_KNOT_BITS;

    sum += gst_cam_isp_mul (
        min (level, INT16_MAX >> bits) << bits, threshold->rises[k]);
  }
  return sum;
}

static void
smooth_c (uint16_t *out, const uint16_t *const *taps, const uint16_t *green,
    int cells, const GstCamIspThreshold *noise)
{
  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const int middle = taps[2][i];
    /* Green plus the site's own colour. */
    const int level = clamp (2 * green[i] + ZERO - middle, 0, INT16_MAX);
    const int limit = threshold_at (noise, level);
    int sum = 0;

    for (int k = 0; k < 5; k++) {
      const int step = taps[k][i] - middle;

      sum += abs (step) < limit ? step : 0;
    }
    out[i] = (uint16_t) (middle + gst_cam_isp_mul (sum, 32768 / 5));
  }
}

static inline int
blur_five (int a, int b, int c, int d, int e)
{
  return mean (mean (b, d), mean (c, mean (a, e)));
}

static void
blur_c (uint16_t *restrict out, const uint16_t *const *taps, int cells)
{
  for (int i = 0; i < cells; i++)
    out[i] = (uint16_t) blur_five (
        taps[0][i], taps[1][i], taps[2][i], taps[3][i], taps[4][i]);
}

static void
soften_c (uint16_t *restrict out, const uint16_t *blurred, const uint16_t *own,
    const uint16_t *green, int cells, const GstCamIspThreshold *noise)
{
  for (int i = 0; i < cells; i++) {
    const uint16_t *b = blurred + i;
    const int step = blur_five (b[-2], b[-1], b[0], b[1], b[2]) - own[i];
    const int room =
        max (4 * max (threshold_at (noise, 2 * green[i]), 0) - abs (step), 0);

    out[i] = (uint16_t) (own[i] + clamp (step, -room, room));
  }
}

/* From green and the sum of two colour differences. */
static inline uint16_t
colour_from (int green, int differences)
{
  return (uint16_t) clamp (
      2 * (green + ZERO) - differences, 0, GST_CAM_ISP_LINEAR_WHITE);
}

static void
colours_c (const GstCamIspLine *rgb, const GstCamIspLine *const *in, int cells,
    int colour, int site)
{
  const int side = site ? 1 : -1;
  const uint16_t *at_site = in[0]->half[site], *between = in[0]->half[!site];
  const uint16_t *up = in[-1][1].half[!site], *own = in[0][1].half[site];
  const uint16_t *down = in[1][1].half[!site];

  /* One loop for each result, because compilers vectorise only those. */
  for (int i = 0; i < cells; i++)
    rgb[colour].half[site][i] = colour_from (at_site[i], 2 * own[i]);
  for (int i = 0; i < cells; i++)
    rgb[colour].half[!site][i] =
        colour_from (between[i], own[i] + own[i - side]);
  for (int i = 0; i < cells; i++)
    rgb[1].half[site][i] = (uint16_t) (2 * at_site[i]);
  for (int i = 0; i < cells; i++)
    rgb[1].half[!site][i] = (uint16_t) (2 * between[i]);
  for (int i = 0; i < cells; i++)
    rgb[2 - colour].half[site][i] = colour_from (
        at_site[i], mean (up[i] + down[i], up[i + side] + down[i + side]));
  for (int i = 0; i < cells; i++)
    rgb[2 - colour].half[!site][i] = colour_from (between[i], up[i] + down[i]);
}

/* All colours get green's detail, so that colour noise does not grow, and none
 * leaves the range of its four neighbours, so that there is no halo. Detail is
 * taken against the diagonal neighbours, which is blind to the chequered
 * pattern that a demosaic leaves. In a strong red or blue, green is what little
 * the matrix has left, and its detail is not the picture's. */
static void
sharpen_c (const GstCamIspLine *rgb, const GstCamIspLine *const *in, int cells,
    const GstCamIspSharpen *sharpen)
{
  for (int h = 0; h < 2; h++) {
    const uint16_t *above = gst_cam_isp_line_beside (&in[-1][1], h, -1);
    const uint16_t *below = gst_cam_isp_line_beside (&in[1][1], h, -1);
    const uint16_t *row[3][3], *column[3][3];

    for (int c = 0; c < 3; c++)
      gst_cam_isp_cross (row[c], column[c], in, c, h, 1);
    NO_OVERLAP
    for (int i = 0; i < cells; i++) {
      const int around =
          mean (mean (above[i], above[i + 1]), mean (below[i], below[i + 1]));
      const int noise = threshold_at (&sharpen->noise, around);
      const int detail = row[1][1][i] - around;
      const int most =
          clamp (row[1][1][i] - (max (row[0][1][i], row[2][1][i]) >> 1), 0,
              GST_CAM_ISP_MAX_DETAIL);
      const int kept =
          clamp (detail - clamp (detail, -noise, noise), -most, most);
      const int boost = gst_cam_isp_mul (
          kept * (1 << (15 - GST_CAM_ISP_AMOUNT_SHIFT)), sharpen->amount);

      for (int c = 0; c < 3; c++) {
        const int left = row[c][0][i], own = row[c][1][i], right = row[c][2][i];
        const int up = column[c][0][i], down = column[c][2][i];

        rgb[c].half[h][i] = (uint16_t) clamp (own + boost,
            min (own, min (min (left, right), min (up, down))),
            max (own, max (max (left, right), max (up, down))));
      }
    }
  }
}

static void
reverse_c (uint16_t *restrict out, const uint16_t *restrict in, int cells)
{
  for (int i = 0; i < cells; i++)
    out[i] = in[cells - 1 - i];
}

const GstCamIspRgbKernels gst_cam_isp_rgb_c = {
  .green_fast = green_fast_c,
  .green_good = green_good_c,
  .green_light = green_light_c,
  .differences = differences_c,
  .changes = changes_c,
  .green_best = green_best_c,
  .smooth = smooth_c,
  .blur = blur_c,
  .soften = soften_c,
  .colours = colours_c,
  .sharpen = sharpen_c,
  .reverse = reverse_c,
};
