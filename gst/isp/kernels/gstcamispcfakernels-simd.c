/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispcfakernels.h"

#include "gst/isp/kernels/vec/gstcamispvec.h"

typedef uint32_t VecPairs __attribute__ ((vector_size (sizeof (Vec))));

static inline Vec
alternate (const int16_t pair[2])
{
  uint32_t both;

  memcpy (&both, pair, sizeof both);
  return (Vec) ((VecPairs){ 0 } + both);
}

static void
narrow (uint16_t *samples, int cells)
{
  for (int i = 0; i < cells; i += VEC_LANES)
    vec_store (samples + i, vec_load (samples + i) >> 1);
}

static void
widen (uint16_t *samples, int cells)
{
  for (int i = 0; i < cells; i += VEC_LANES)
    vec_store (samples + i, vec_load (samples + i) << 1);
}

static void
mend (uint16_t *out, const uint16_t *own,
    const uint16_t *const (*neighbours)[2], const GstCamIspCfaLevels *levels,
    int cells)
{
  const Vec zero = vec_splat (0), black = vec_splat (levels->black);
  const Vec tolerance = vec_splat (levels->tolerance);
  const VecMask even = vec_eq (alternate ((const int16_t[]){ 0, 1 }), zero);

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec value = vec_load (own + i);
    Vec low = vec_splat (INT16_MAX), high = zero, margin;
    VecMask sound;

    for (int k = 0; k < GST_CAM_ISP_CFA_NEIGHBOURS; k++) {
      const Vec other = vec_select (even, vec_load (neighbours[k][0] + i),
          vec_load (neighbours[k][1] + i));

      low = vec_min_u (low, other);
      high = vec_max_u (high, other);
    }
    margin = high - low + tolerance;
    sound = vec_ge_u (vec_adds_u (margin, vec_subs_u (high, black) >> 2),
                vec_subs_u (value, high)) &
        vec_ge_u (vec_adds_u (margin, vec_subs_u (low, black) >> 1),
            vec_subs_u (low, value));
    vec_store (out + i, vec_select (sound, value, vec_avg_u (low, high)));
  }
}

static void
filter (uint16_t *out, const uint16_t *const *taps,
    const GstCamIspCfaWeights *weights, int cells)
{
  const int n_taps = weights->n_taps, shift = weights->shift;
  const Vec zero = vec_splat (0), most = vec_splat (INT16_MAX >> shift);

  for (int i = 0; i < cells; i += GST_CAM_ISP_BLOCK) {
    Vec sums[VEC_PER_BLOCK] = { { 0 } };

    for (int t = 0; t < n_taps; t++) {
      const Vec weight = alternate (weights->weights[t]);

      for (int v = 0; v < VEC_PER_BLOCK; v++)
        sums[v] +=
            vec_mul_round (vec_load (taps[t] + i + v * VEC_LANES), weight);
    }
    for (int v = 0; v < VEC_PER_BLOCK; v++)
      vec_store (out + i + v * VEC_LANES,
          vec_scale_up (vec_clamp_s (sums[v], zero, most), shift));
  }
}

static void
choose (uint16_t *across, const uint16_t *down, const GstCamIspCfaSteps *steps,
    int cells)
{
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec by_row = vec_load (across + i), by_column = vec_load (down + i);
    Vec change[2] = { { 0 } };

    for (int a = 0; a < 2; a++) {
      for (int k = 0; k < GST_CAM_ISP_CFA_STEPS; k++)
        change[a] = vec_adds_u (change[a],
            vec_absdiff_u (vec_load (steps->ends[a][k][0] + i),
                vec_load (steps->ends[a][k][1] + i)));
      change[a] >>= 1;
    }
    vec_store (across + i,
        vec_avg_u (
            vec_select (vec_ge_u (change[1] + (change[1] >> 1), change[0]),
                by_row, by_column),
            vec_select (vec_ge_u (change[0] + (change[0] >> 1), change[1]),
                by_column, by_row)));
  }
}

static void
subtract (uint16_t *colour, const uint16_t *infrared,
    const uint16_t *const *around, const GstCamIspCfaLevels *levels, int cells)
{
  const Vec black = vec_splat (levels->black),
            white = vec_splat (levels->white);
  const Vec share = vec_splat (levels->share), zero = vec_splat (0);

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec wanted = vec_mul_round (vec_load (infrared + i) - black, share);
    Vec peak = zero, room;

    for (int k = 0; k < GST_CAM_ISP_CFA_AROUND; k++)
      peak = vec_max_u (peak, vec_load (around[k] + i));
    room = vec_min_u (vec_subs_u (white, peak),
               vec_splat (INT16_MAX >> GST_CAM_ISP_CFA_FADE_BITS))
        << (GST_CAM_ISP_CFA_FADE_BITS - 1);
    vec_store (colour + i,
        vec_clamp_s (
            (vec_load (colour + i) >> 1) - vec_clamp_s (wanted, -room, room),
            zero, vec_splat (INT16_MAX / 2))
            << 1);
  }
}

const GstCamIspCfaKernels VEC_NAME (gst_cam_isp_cfa) = {
  .narrow = narrow,
  .widen = widen,
  .mend = mend,
  .filter = filter,
  .choose = choose,
  .subtract = subtract,
};
