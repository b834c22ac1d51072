/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispmosaickernels.h"

#include "gst/isp/kernels/vec/gstcamispvec.h"

typedef struct
{
  Vec slope[GST_CAM_ISP_TANGENTS];
  Vec offset[GST_CAM_ISP_TANGENTS];
} Threshold;

VEC_INLINE Threshold
splat_threshold (const GstCamIspNoise *noise)
{
  Threshold t;

  for (int k = 0; k < GST_CAM_ISP_TANGENTS; k++) {
    t.slope[k] = vec_splat (noise->slope[k]);
    t.offset[k] = vec_splat (noise->offset[k]);
  }
  return t;
}

VEC_INLINE Vec
threshold (const Threshold *t, Vec level)
{
  Vec least = vec_splat (GST_CAM_ISP_MAX_NOISE / 2);

  for (int k = 0; k < GST_CAM_ISP_TANGENTS; k++)
    least = vec_min_u (
        least, vec_mul_round (level + level, t->slope[k]) + t->offset[k]);
  return least + least;
}

VEC_INLINE Vec
ridge (const uint16_t *const *cross, int i)
{
  const Vec l = vec_load (cross[0] + i), r = vec_load (cross[1] + i);
  const Vec u = vec_load (cross[2] + i), d = vec_load (cross[3] + i);

  return vec_subs_u (vec_min_u (l, r), vec_max_u (u, d)) |
      vec_subs_u (vec_min_u (u, d), vec_max_u (l, r));
}

VEC_INLINE Vec
pair_mean (const uint16_t *const *pair, int i)
{
  return vec_avg_u (vec_load (pair[0] + i), vec_load (pair[1] + i));
}

VEC_INLINE Vec
halo (const GstCamIspWindow *w, int i)
{
  return vec_min_u (
      vec_subs_u (pair_mean (w->cross, i), pair_mean (w->beyond, i)),
      vec_subs_u (pair_mean (w->cross + 2, i), pair_mean (w->beyond + 2, i)));
}

/* What a @sign in the cross allows the pixel itself. */
VEC_INLINE Vec
allowance (Vec sign, Vec noisy)
{
  return vec_min_u (vec_subs_u (sign, noisy), vec_splat (INT16_MAX / 8)) << 3;
}

VEC_INLINE Vec
mend (const GstCamIspWindow *w, int i, const Threshold *t, int contrast)
{
  const Vec p = vec_load (w->centre + i);
  Vec a = vec_load (w->around[0] + i), b = vec_load (w->around[1] + i);
  Vec low = vec_min_u (a, b), high = vec_max_u (a, b);
  Vec highest_low = low, lowest_high = high;
  Vec flattest = high - low, repair = vec_avg_u (a, b);
  Vec nearest, noisy, part, line, above, below;

  for (int k = 2; k < 8; k += 2) {
    a = vec_load (w->around[k] + i);
    b = vec_load (w->around[k + 1] + i);
    low = vec_min_u (low, vec_min_u (a, b));
    high = vec_max_u (high, vec_max_u (a, b));
    highest_low = vec_max_u (highest_low, vec_min_u (a, b));
    lowest_high = vec_min_u (lowest_high, vec_max_u (a, b));
    repair = vec_select (
        vec_gt_s (flattest, vec_absdiff_u (a, b)), vec_avg_u (a, b), repair);
    flattest = vec_min_u (flattest, vec_absdiff_u (a, b));
  }
  nearest = vec_clamp_s (p, low, high);
  noisy = threshold (t, nearest);
  part = vec_mul_round (nearest, vec_splat (contrast));
  line = vec_subs_u (highest_low, lowest_high);
  above = (high - low) >> 1;
  if (w->green_cross)
    line = vec_max_u (line, allowance (ridge (w->cross, i), noisy));
  if (w->cross[0])
    above = vec_max_u (above, allowance (halo (w, i), noisy));
  above = vec_max_u (vec_max_u (line, above),
      vec_drop (vec_eq (p, vec_splat (GST_CAM_ISP_MOSAIC_WHITE)), part));
  below = vec_min_u (vec_max_u (line, part + part), low - (low >> 3));
  return vec_select (vec_gt_s (p - high, vec_max_u (above, noisy)), repair,
      vec_select (vec_gt_s (low - p, vec_max_u (below, noisy)),
          vec_min_u (repair, lowest_high), p));
}

/* Not 0 where mend() might change @p. It looks at the first @count neighbours,
 * and its thresholds are never higher. A dead pixel has at most @dim of their
 * level. */
VEC_INLINE Vec
suspect (const uint16_t *const *around, int count, int i, Vec p,
    const Threshold *t, Vec contrast, Vec dim)
{
  Vec low = vec_load (around[0] + i), high = low, part, above, below;

  for (int k = 1; k < count; k++) {
    low = vec_min_u (low, vec_load (around[k] + i));
    high = vec_max_u (high, vec_load (around[k] + i));
  }
  part = vec_drop (vec_eq (p, vec_splat (GST_CAM_ISP_MOSAIC_WHITE)),
      vec_mul_round (high, contrast));
  above = vec_max_u (part, (high - low) >> 1);
  below = vec_mul_round (low, dim) + 1;
  if (t) {
    const Vec noisy = threshold (t, vec_min_u (p, high));

    above = vec_max_u (above, noisy);
    below = vec_min_u (below, vec_subs_u (low, noisy));
  }
  return vec_subs_u (p, high + above) | vec_subs_u (below, p);
}

/* Defects are rare, so two cheap looks come first. */
static void
defects (uint16_t *out, const GstCamIspWindow *window, int cells,
    const GstCamIspNoise *noise, int contrast)
{
  const GstCamIspWindow w = *window;
  const Threshold t = splat_threshold (noise);
  const Vec part = vec_splat (contrast);
  const Vec dim =
      vec_splat (contrast < 14336 ? INT16_MAX - 2 * contrast : 4096);

  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec p[VEC_WAYS], suspects = vec_splat (0);

    EACH_WAY (k, at, i) {
      p[k] = vec_load (w.centre + at);
      suspects |= suspect (w.around, 6, at, p[k], NULL, part, dim);
    }
    EACH_WAY (k, at, i)
      vec_store (out + at, p[k]);
    if (!vec_any (suspects))
      continue;
    EACH_WAY (k, at, i) {
      if (vec_any (suspect (window->around, 8, at, p[k], &t, part, dim)))
        vec_store (out + at, mend (window, at, &t, contrast));
    }
  }
}

static void
denoise (uint16_t *out, const GstCamIspWindow *window, int cells,
    const GstCamIspNoise *noise, int weight)
{
  const GstCamIspWindow w = *window;
  const Vec share = vec_splat ((int16_t) weight);
  const Threshold tangents = splat_threshold (noise);

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec p = vec_load (w.centre + i);
    const Vec beside =
        vec_avg_u (vec_load (w.around[0] + i), vec_load (w.around[1] + i));
    const Vec t = threshold (&tangents, vec_avg_u (p, beside));
    Vec sums[2] = { { 0 }, { 0 } };

    for (int k = 0; k < 8; k++)
      sums[k % 2] += vec_fade (vec_load (w.around[k] + i) - p, t);
    vec_store (out + i, p + vec_mul_round (sums[0] + sums[1], share));
  }
}

static void
motion (uint16_t *sums, const GstCamIspLine *now, const GstCamIspLine *before,
    int cells)
{
  for (int i = 0; i < cells; i += VEC_LANES) {
    Vec sum = vec_splat (0);

    for (int r = 0; r < 3; r++)
      sum = vec_adds_s (sum,
          vec_load (before[r].half[0] + i) + vec_load (before[r].half[1] + i) -
              vec_load (now[r].half[0] + i) - vec_load (now[r].half[1] + i));
    vec_store (sums + i, sum);
  }
}

static void
blend (uint16_t *out, uint16_t *history, const uint16_t *now,
    const uint16_t *before, const uint16_t *sums, int cells,
    const GstCamIspNoise *noise, int weight)
{
  const Threshold t = splat_threshold (noise);

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec p = vec_load (now + i), old = vec_load (before + i), d = old - p;
    const Vec area = vec_adds_s (
        vec_adds_s (vec_load (sums + i - 1), vec_load (sums + i + 1)),
        vec_load (sums + i));
    const Vec room = vec_subs_u (threshold (&t, vec_avg_u (old, p)),
        vec_max_u (vec_abs (d), vec_abs (area) >> 2));
    const Vec result =
        p + vec_clamp_s (vec_mul_round (d, vec_splat (weight)), -room, room);

    vec_store (out + i, result);
    vec_store (history + i, result);
  }
}

VEC_INLINE Vec
excess (const GstCamIspGainRow *g, int i)
{
  const Vec above = vec_load (g->above + i);

  return above +
      vec_mul_round (vec_load (g->below + i) - above, vec_splat (g->down));
}

static void
shade (uint16_t *half, int cells, const GstCamIspGainRow *gains, int ceiling)
{
  const GstCamIspGainRow g = *gains;
  const Vec most = vec_splat ((GST_CAM_ISP_MOSAIC_WHITE + 1) >> g.shift);
  const Vec factor = vec_splat (1 << g.shift);

  for (int i = 0; i < cells; i += GST_CAM_ISP_BLOCK) {
    Vec v[VEC_PER_BLOCK];

    for (int w = 0; w < VEC_PER_BLOCK; w++) {
      const Vec x = vec_load (half + i + w * VEC_LANES);
      const Vec more = vec_mul_round (x + x, excess (&g, i + w * VEC_LANES));

      v[w] =
          vec_min_u (x + vec_min_u (more, most) * factor, vec_splat (ceiling));
    }
    for (int w = 0; w < VEC_PER_BLOCK; w++)
      vec_store (half + i + w * VEC_LANES, v[w]);
  }
}

static void
level_and_shade (uint16_t *half, int cells, const GstCamIspShadedLevel *level)
{
  const GstCamIspShadedLevel l = *level;
  const Vec black = vec_splat (l.black), base = vec_splat (l.base);
  const Vec up = vec_splat (l.weights[0]), down = vec_splat (l.weights[1]);
  const Vec most = vec_splat (l.max);

  for (int i = 0; i < cells; i += GST_CAM_ISP_BLOCK) {
    Vec v[VEC_PER_BLOCK];

    for (int w = 0, at = i; w < VEC_PER_BLOCK; w++, at += VEC_LANES)
      v[w] = vec_mul_round (vec_subs_u (vec_load (half + at), black) >> 1,
          base + vec_mul_round (vec_load (l.rows[0] + at), up) +
              vec_mul_round (vec_load (l.rows[1] + at), down));
    for (int w = 0, at = i; w < VEC_PER_BLOCK; w++, at += VEC_LANES)
      vec_store (half + at, vec_scale_up (vec_min_u (v[w], most), l.shift));
  }
}

VEC_INLINE void
tone_half (const GstCamIspLine *lines, int planes, int h, int cells,
    GstCamIspGainRow g, int toe_slope)
{
  const Vec factor = vec_splat (2 << g.shift);
  const Vec toe = vec_splat (INT16_MAX / toe_slope);
  const Vec slope = vec_splat (toe_slope);

  for (int i = 0; i < cells; i += VEC_LANES) {
    Vec x[3], peak = vec_splat (0), dark, e;

    for (int p = 0; p < planes; p++) {
      x[p] = vec_load (lines[p].half[h] + i);
      peak = vec_max_u (peak, x[p]);
    }
    dark = vec_subs_u (vec_splat (GST_CAM_ISP_LINEAR_WHITE), peak);
    dark = vec_mul_round (dark, dark);
    e = vec_mul_round (vec_mul_round (dark, dark), excess (&g, i));
    e = vec_mul_round (e, vec_min_u (peak, toe) * slope);
    for (int p = 0; p < planes; p++)
      vec_store (lines[p].half[h] + i, x[p] + vec_mul_round (x[p], e) * factor);
  }
}

static void
tone (const GstCamIspLine *lines, int planes, int cells,
    const GstCamIspGainRow *gains, int toe_slope)
{
  for (int h = 0; h < 2; h++) {
    if (planes == 1)
      tone_half (lines, 1, h, cells, *gains, toe_slope);
    else
      tone_half (lines, 3, h, cells, *gains, toe_slope);
  }
}

const GstCamIspMosaicKernels VEC_NAME (gst_cam_isp_mosaic) = {
  .defects = defects,
  .denoise = denoise,
  .motion = motion,
  .blend = blend,
  .shade = shade,
  .level_and_shade = level_and_shade,
  .tone = tone,
};
