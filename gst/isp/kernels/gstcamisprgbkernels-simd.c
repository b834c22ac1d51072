/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamisprgbkernels.h"

#include "gst/isp/kernels/vec/gstcamispvec.h"

#define ZERO GST_CAM_ISP_NO_DIFFERENCE

/* Five pixels in a line. */
typedef struct
{
  Vec p[5];
} Five;

typedef struct
{
  Vec base;
  Vec rises[3];
} Threshold;

/* For samples of up to 15 bits. */
VEC_INLINE Vec
distance (Vec a, Vec b)
{
#ifdef VEC_NEON
  return vec_absdiff_u (a, b);
#else
  return vec_abs (a - b);
#endif
}

VEC_INLINE Five
load_five (const uint16_t *const *p, int i)
{
  return (Five){ { vec_load (p[0] + i), vec_load (p[1] + i),
      vec_load (p[2] + i), vec_load (p[3] + i), vec_load (p[4] + i) } };
}

/* As load_five(), with two pointers in place of five. */
VEC_INLINE Five
load_row (const uint16_t *middle, const uint16_t *left, int i)
{
  return (Five){ { vec_load (middle + i - 1), vec_load (left + i),
      vec_load (middle + i), vec_load (left + i + 1),
      vec_load (middle + i + 1) } };
}

/* Left, right, up, down and the pixel itself. */
VEC_INLINE Five
load_cross (const uint16_t *left, const uint16_t *const *column, int i)
{
  return (Five){ { vec_load (left + i), vec_load (left + i + 1),
      vec_load (column[0] + i), vec_load (column[2] + i),
      vec_load (column[1] + i) } };
}

VEC_INLINE Vec
lowest_around (Five cross)
{
  return vec_min_s (
      vec_min_s (cross.p[0], cross.p[1]), vec_min_s (cross.p[2], cross.p[3]));
}

VEC_INLINE Vec
highest_around (Five cross)
{
  return vec_max_s (
      vec_max_s (cross.p[0], cross.p[1]), vec_max_s (cross.p[2], cross.p[3]));
}

VEC_INLINE Vec
mean_of_odd (Five f)
{
  return vec_avg_u (f.p[1], f.p[3]);
}

VEC_INLINE Vec
mean_of_even (Five f)
{
  return vec_avg_u (f.p[2], vec_avg_u (f.p[0], f.p[4]));
}

VEC_INLINE Vec
difference (Five f)
{
  return mean_of_odd (f) - mean_of_even (f);
}

/* A positive @tint counts against @across, a negative one against @down. */
VEC_INLINE Vec
blend (Vec across, Vec down, Vec change_across, Vec change_down, Vec tint)
{
  const Vec against = vec_max_s (tint, vec_splat (0));
  const Vec a = vec_adds_u (change_across, against);
  const Vec d = vec_adds_u (change_down, against - tint);
  const Vec less = vec_min_u (a, d), excess = vec_max_u (a, d) - less;
  const Vec calmer = vec_select (vec_eq (a, less), across, down);
  const Vec both = vec_avg_u (across, down);

  return vec_select (vec_ge_u (less, excess),
      vec_select (vec_ge_u (less >> 2, excess), both, vec_avg_u (both, calmer)),
      calmer);
}

VEC_INLINE void
put_green (uint16_t *green, uint16_t *differences, Five cross, Vec estimate)
{
  const Vec own = cross.p[4], low = lowest_around (cross);
  const Vec slack = low >> GST_CAM_ISP_GREEN_SLACK_SHIFT;
  const Vec value = vec_clamp_s (own + estimate - ZERO, low - slack,
      vec_min_s (highest_around (cross) + slack,
          vec_splat (GST_CAM_ISP_MOSAIC_WHITE)));

  vec_store (green, value);
  vec_store (differences, value - own + ZERO);
}

static void
green_fast (const GstCamIspLine *green, const GstCamIspLine *const *in,
    int cells, int site)
{
  uint16_t *at_site = green->half[site], *between = green->half[!site];
  uint16_t *differences = green[1].half[site];
  const uint16_t *row[3], *column[3];

  gst_cam_isp_cross (row, column, in, 0, site, 1);
  /* The green of a site's own cell comes first. */
  if (!site)
    row[0] = row[2];
  row[2] = row[0] + (site ? 1 : -1);
  for (int i = 0; i < cells; i += VEC_STEP) {
    Five f[VEC_WAYS];

    EACH_WAY (w, at, i)
      f[w] = load_five (
          (const uint16_t *[]){ row[0], row[2], column[0], column[2], row[1] },
          at);
    EACH_WAY (w, at, i) {
      const Vec *p = f[w].p;
      const Vec value = vec_select (
          vec_gt_s (vec_absdiff_u (p[0], p[1]), vec_absdiff_u (p[2], p[3])),
          vec_avg_u (p[2], p[3]), vec_avg_u (p[0], p[1]));

      vec_store (at_site + at, value);
      vec_store (differences + at, value - p[4] + ZERO);
      vec_store (between + at, p[0]);
    }
  }
}

VEC_INLINE Vec
change_along (Five f)
{
  return distance (f.p[0], f.p[2]) + distance (f.p[2], f.p[4]) +
      distance (f.p[1], f.p[3]);
}

static void
green_good (const GstCamIspLine *green, const GstCamIspLine *const *in,
    int cells, int site)
{
  const uint16_t *up = gst_cam_isp_line_beside (in[-1], site, -1);
  const uint16_t *low = gst_cam_isp_line_beside (in[1], site, -1);
  const uint16_t *known = in[0]->half[!site], *rows[5], *columns[5];
  uint16_t *at_site = green->half[site], *between = green->half[!site];
  uint16_t *differences = green[1].half[site];

  gst_cam_isp_cross (rows, columns, in, 0, site, 2);
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Five row = load_row (columns[2], rows[1], i);
    const Five column = load_five (columns, i);
    const Vec nw = vec_load (up + i), ne = vec_load (up + i + 1);
    const Vec sw = vec_load (low + i), se = vec_load (low + i + 1);
    const Vec across = difference (row), down = difference (column);

    put_green (at_site + i, differences + i,
        load_cross (rows[1], columns + 1, i),
        blend (across + ZERO, down + ZERO,
            change_along (row) +
                vec_avg_u (distance (nw, ne), distance (sw, se)),
            change_along (column) +
                vec_avg_u (distance (nw, sw), distance (ne, se)),
            vec_sra (vec_abs (across) - vec_abs (down), 2)));
    vec_store (between + i, vec_load (known + i));
  }
}

static void
green_light (const GstCamIspLine *green, const GstCamIspLine *const *in,
    int cells, int site)
{
  const uint16_t *known = in[0]->half[!site], *rows[5], *columns[5];
  uint16_t *at_site = green->half[site], *between = green->half[!site];
  uint16_t *differences = green[1].half[site];

  gst_cam_isp_cross (rows, columns, in, 0, site, 2);
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Five row = load_row (columns[2], rows[1], i);
    const Five column = load_five (columns, i);
    const Vec across = difference (row) + ZERO,
              down = difference (column) + ZERO;
    const Vec a = change_along (row), d = change_along (column);
    const Vec copy = vec_load (known + i);

    put_green (at_site + i, differences + i,
        load_cross (rows[1], columns + 1, i),
        vec_avg_u (vec_select (vec_ge_u (d, a - (a >> 2)), across, down),
            vec_select (vec_ge_u (a, d - (d >> 2)), down, across)));
    vec_store (between + i, copy);
  }
}

static void
differences (const GstCamIspLine *out, const GstCamIspLine *const *in,
    int cells, int site)
{
  for (int h = 0; h < 2; h++) {
    const Vec sign = vec_splat (h == site ? 1 : -1);
    uint16_t *across = out[0].half[h], *down = out[1].half[h];
    const uint16_t *rows[5], *columns[5];

    gst_cam_isp_cross (rows, columns, in, 0, h, 2);
    for (int i = 0; i < cells; i += VEC_LANES) {
      const Five row = load_row (columns[2], rows[1], i);
      const Five column = load_five (columns, i);

      vec_store (across + i, ZERO + sign * difference (row));
      vec_store (down + i, ZERO + sign * difference (column));
    }
  }
}

VEC_INLINE void
sum_distances (uint16_t *out, const uint16_t *const *a,
    const uint16_t *const *b, int cells)
{
  for (int i = 0; i < cells; i += VEC_LANES) {
    Vec sum = vec_splat (0);

    for (int k = 0; k < 5; k++)
      sum =
          vec_adds_u (sum, distance (vec_load (a[k] + i), vec_load (b[k] + i)));
    vec_store (out + i, sum >> 2);
  }
}

static void
changes (const GstCamIspLine *out, const GstCamIspLine *const *in, int cells)
{
  for (int h = 0; h < 2; h++) {
    const uint16_t *left[5], *right[5], *column[7];

    for (int k = 0; k < 5; k++) {
      left[k] = gst_cam_isp_line_beside (in[k - 2], h, -1);
      right[k] = left[k] + 1;
    }
    for (int k = 0; k < 7; k++)
      column[k] = in[k - 3][1].half[h];
    sum_distances (out[0].half[h], left, right, cells);
    sum_distances (out[1].half[h], column, column + 2, cells);
  }
}

VEC_INLINE Vec
mean_of_five (Five f, Vec slack)
{
  return f.p[2] +
      vec_fade (vec_avg_u (mean_of_odd (f), mean_of_even (f)) - f.p[2],
          slack + slack);
}

/* Of samples of up to 14 bits. */
VEC_INLINE Vec
sum_of_five (Five f)
{
  return vec_adds_u (f.p[0] + f.p[1] + f.p[2] + f.p[3], f.p[4]);
}

static void
green_best (const GstCamIspLine *green, const GstCamIspLine *const *in,
    const GstCamIspLine *change, int cells, int site)
{
  const uint16_t *known = in[0][2].half[!site], *beside[3], *above[3];
  const GstCamIspLine *lines[3] = { &change[0], &change[1], in[0] };
  const uint16_t *middle[3], *left[3], *columns[5], *unused[5];
  uint16_t *at_site = green->half[site], *between = green->half[!site];
  uint16_t *result = green[1].half[site];

  for (int k = 0; k < 3; k++) {
    middle[k] = lines[k]->half[site];
    left[k] = gst_cam_isp_line_beside (lines[k], site, -1);
  }
  gst_cam_isp_cross (unused, columns, in, 1, site, 2);
  gst_cam_isp_cross (beside, above, in, 2, site, 1);
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Five row = load_row (middle[2], left[2], i);
    const Five column = load_five (columns, i);
    const Five cross = load_cross (beside[0], above, i);
    const Vec slack =
        vec_min_u (lowest_around (cross) >> GST_CAM_ISP_GREEN_SLACK_SHIFT,
            (GST_CAM_ISP_MOSAIC_WHITE - highest_around (cross)) >> 2);
    const Vec across = mean_of_five (row, slack);
    const Vec down = mean_of_five (column, slack);

    put_green (at_site + i, result + i, cross,
        blend (across, down, sum_of_five (load_row (middle[0], left[0], i)),
            sum_of_five (load_row (middle[1], left[1], i)),
            vec_sra (vec_abs (across - ZERO) - vec_abs (down - ZERO), 2)));
    vec_store (between + i, vec_load (known + i));
  }
}

VEC_INLINE Threshold
splat_threshold (const GstCamIspThreshold *t)
{
  return (Threshold){ vec_splat (t->base),
    { vec_splat (t->rises[0]), vec_splat (t->rises[1]),
        vec_splat (t->rises[2]) } };
}

VEC_INLINE Vec
threshold_at (const Threshold *threshold, Vec level)
{
  Vec sum = threshold->base + vec_mul_round (level, threshold->rises[0]);

  for (int k = 1; k < 3; k++) {
    const int bits = k * GST_CAM_ISP_KNOT_BITS;

    sum +=
        vec_mul_round (vec_min_u (level, vec_splat (INT16_MAX >> bits)) << bits,
            threshold->rises[k]);
  }
  return sum;
}

VEC_INLINE Vec
if_below (Vec step, Vec limit)
{
  return vec_keep (vec_gt_s (limit, vec_abs (step)), step);
}

VEC_INLINE Vec
smoothed (Five f, Vec green, const Threshold *threshold)
{
  const Vec middle = f.p[2];
  const Vec level =
      vec_min_u (vec_subs_u (2 * green + ZERO, middle), vec_splat (INT16_MAX));
  const Vec limit = threshold_at (threshold, level);
  const Vec sum = if_below (f.p[0] - middle, limit) +
      if_below (f.p[1] - middle, limit) + if_below (f.p[3] - middle, limit) +
      if_below (f.p[4] - middle, limit);

  return middle + vec_mul_round (sum, vec_splat (32768 / 5));
}

static void
smooth (uint16_t *out, const uint16_t *const *taps, const uint16_t *green,
    int cells, const GstCamIspThreshold *noise)
{
  const Threshold threshold = splat_threshold (noise);

  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec v[VEC_WAYS];

    EACH_WAY (w, at, i)
      v[w] = smoothed (load_five (taps, at), vec_load (green + at), &threshold);
    EACH_WAY (w, at, i)
      vec_store (out + at, v[w]);
  }
}

VEC_INLINE Vec
blur_five (Five f)
{
  return vec_avg_u (mean_of_odd (f), mean_of_even (f));
}

static void
blur (uint16_t *out, const uint16_t *const *taps, int cells)
{
  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec v[VEC_WAYS];

    EACH_WAY (w, at, i)
      v[w] = blur_five (load_five (taps, at));
    EACH_WAY (w, at, i)
      vec_store (out + at, v[w]);
  }
}

static void
soften (uint16_t *out, const uint16_t *blurred, const uint16_t *own,
    const uint16_t *green, int cells, const GstCamIspThreshold *noise)
{
  const Threshold threshold = splat_threshold (noise);
  const uint16_t *const taps[5] = { blurred - 2, blurred - 1, blurred,
    blurred + 1, blurred + 2 };

  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec v[VEC_WAYS];

    EACH_WAY (w, at, i) {
      const Vec p = vec_load (own + at);
      const Vec step = blur_five (load_five (taps, at)) - p;
      const Vec limit = threshold_at (&threshold, 2 * vec_load (green + at));

      v[w] = p + vec_fade (step, vec_max_s (limit, vec_splat (0)) << 2);
    }
    EACH_WAY (w, at, i)
      vec_store (out + at, v[w]);
  }
}

VEC_INLINE Vec
colour_from (Vec twice_green, Vec two_differences)
{
  return vec_min_u (vec_subs_u (twice_green + 2 * ZERO, two_differences),
      vec_splat (GST_CAM_ISP_LINEAR_WHITE));
}

static void
colours (const GstCamIspLine *rgb, const GstCamIspLine *const *in, int cells,
    int colour, int site)
{
  const int side = site ? 1 : -1;
  const uint16_t *at_site = in[0]->half[site], *between = in[0]->half[!site];
  const uint16_t *up = in[-1][1].half[!site], *own = in[0][1].half[site];
  const uint16_t *down = in[1][1].half[!site];
  uint16_t *const first[2] = { rgb[colour].half[site],
    rgb[colour].half[!site] };
  uint16_t *const green[2] = { rgb[1].half[site], rgb[1].half[!site] };
  uint16_t *const other[2] = { rgb[2 - colour].half[site],
    rgb[2 - colour].half[!site] };

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec g0 = 2 * vec_load (at_site + i), g1 = 2 * vec_load (between + i);
    const Vec here = vec_load (own + i), next = vec_load (own + i - side);
    const Vec near = vec_load (up + i) + vec_load (down + i);
    const Vec far = vec_load (up + i + side) + vec_load (down + i + side);

    vec_store (first[0] + i, colour_from (g0, 2 * here));
    vec_store (first[1] + i, colour_from (g1, here + next));
    vec_store (green[0] + i, g0);
    vec_store (green[1] + i, g1);
    vec_store (other[0] + i, colour_from (g0, vec_avg_u (near, far)));
    vec_store (other[1] + i, colour_from (g1, near));
  }
}

VEC_INLINE Vec
boost_within (Five f, Vec boost)
{
  return vec_clamp_s (vec_adds_s (f.p[4], boost),
      vec_min_s (lowest_around (f), f.p[4]),
      vec_max_s (highest_around (f), f.p[4]));
}

static void
sharpen (const GstCamIspLine *rgb, const GstCamIspLine *const *in, int cells,
    const GstCamIspSharpen *params)
{
  const Threshold threshold = splat_threshold (&params->noise);
  const Vec amount = vec_splat (params->amount);
  const Vec max_detail = vec_splat (GST_CAM_ISP_MAX_DETAIL);

  for (int h = 0; h < 2; h++) {
    uint16_t *const out[3] = { rgb[0].half[h], rgb[1].half[h], rgb[2].half[h] };
    const uint16_t *above = gst_cam_isp_line_beside (&in[-1][1], h, -1);
    const uint16_t *below = gst_cam_isp_line_beside (&in[1][1], h, -1);
    const uint16_t *row[3][3], *column[3][3];

    for (int c = 0; c < 3; c++)
      gst_cam_isp_cross (row[c], column[c], in, c, h, 1);
    for (int i = 0; i < cells; i += VEC_LANES) {
      const Five g = load_cross (row[1][0], column[1], i);
      const Vec around =
          vec_avg_u (vec_avg_u (vec_load (above + i), vec_load (above + i + 1)),
              vec_avg_u (vec_load (below + i), vec_load (below + i + 1)));
      const Vec noise = threshold_at (&threshold, around);
      const Vec other =
          vec_max_u (vec_load (column[0][1] + i), vec_load (column[2][1] + i));
      const Vec kept = vec_min_u (vec_subs_u (distance (g.p[4], around), noise),
          vec_min_u (vec_subs_u (g.p[4], other >> 1), max_detail));
      const Vec boost = vec_mul_round (kept << (15 - GST_CAM_ISP_AMOUNT_SHIFT),
          vec_select (vec_gt_s (g.p[4], around), amount, -amount));
      const Vec v[3] = { boost_within (
                             load_cross (row[0][0], column[0], i), boost),
        boost_within (g, boost),
        boost_within (load_cross (row[2][0], column[2], i), boost) };

      for (int c = 0; c < 3; c++)
        vec_store (out[c] + i, v[c]);
    }
  }
}

/* Compilers find each instruction set's own shuffle for this. */
static void
reverse (uint16_t *restrict out, const uint16_t *restrict in, int cells)
{
  const int whole = (cells + VEC_LANES - 1) & -VEC_LANES;

  for (int i = 0; i < whole; i++)
    out[i] = in[cells - 1 - i];
}

const GstCamIspRgbKernels VEC_NAME (gst_cam_isp_rgb) = {
  .green_fast = green_fast,
  .green_good = green_good,
  .green_light = green_light,
  .differences = differences,
  .changes = changes,
  .green_best = green_best,
  .smooth = smooth,
  .blur = blur,
  .soften = soften,
  .colours = colours,
  .sharpen = sharpen,
  .reverse = reverse,
};
