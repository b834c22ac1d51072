/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispscalekernels.h"

#include "gst/isp/kernels/vec/gstcamispshuffle.h"

VEC_INLINE void
sum_rows (uint16_t *out, const uint16_t *const *rows, const int16_t *weights,
    int n_rows, int count, int max)
{
  for (int i = 0; i < count; i += GST_CAM_ISP_BLOCK) {
    Vec sums[VEC_PER_BLOCK] = { { 0 } };

    for (int r = 0; r < n_rows; r++) {
      for (int k = 0; k < VEC_PER_BLOCK; k++)
        sums[k] += vec_mul_round (
            vec_load (rows[r] + i + k * VEC_LANES), vec_splat (weights[r]));
    }
    for (int k = 0; k < VEC_PER_BLOCK; k++)
      vec_store (out + i + k * VEC_LANES, vec_min_u (sums[k], vec_splat (max)));
  }
}

/* With a constant @n_rows, rows and weights stay in registers. */
VEC_INLINE void
sum_few_rows (uint16_t *out, const uint16_t *const *rows,
    const int16_t *weights, int n_rows, int count, int max)
{
  const uint16_t *few_rows[4];
  int16_t few_weights[4];

  for (int r = 0; r < n_rows; r++) {
    few_rows[r] = rows[r];
    few_weights[r] = weights[r];
  }
  sum_rows (out, few_rows, few_weights, n_rows, count, max);
}

static void
down (uint16_t *out, const uint16_t *const *rows, const int16_t *weights,
    int n_rows, int count, int max)
{
  if (n_rows == 2)
    sum_few_rows (out, rows, weights, 2, count, max);
  else if (n_rows == 3)
    sum_few_rows (out, rows, weights, 3, count, max);
  else if (n_rows == 4)
    sum_few_rows (out, rows, weights, 4, count, max);
  else
    sum_rows (out, rows, weights, n_rows, count, max);
}

VEC_INLINE Vec
weigh (
    const GstCamIspLine *in, const GstCamIspTaps *t, int h, int group, int lane)
{
  return vec_mul_round (
      (Vec) bytes_look_up (
          load_eights (in->half[h], &t->offsets[h][group][lane / 8]),
          (Bytes) vec_load (&t->places[h][group][2 * lane])),
      vec_load (&t->weights[h][group][lane]));
}

VEC_INLINE void
filter_planes (uint16_t *const *out, const GstCamIspLine *in, int planes,
    const GstCamIspTaps *t, int count, int max)
{
  GstCamIspLine from[3];
  uint16_t *to[3];

  for (int p = 0; p < planes; p++) {
    from[p] = in[p];
    to[p] = out[p];
  }
  for (int i = 0; i < count; i += GST_CAM_ISP_BLOCK, t++) {
    for (int lane = 0; lane < GST_CAM_ISP_BLOCK; lane += VEC_LANES) {
      Vec v[3];

      for (int p = 0; p < planes; p++)
        v[p] = add_fours (
            weigh (&from[p], t, 0, 0, lane) + weigh (&from[p], t, 1, 0, lane),
            weigh (&from[p], t, 0, 1, lane) + weigh (&from[p], t, 1, 1, lane));
      for (int p = 0; p < planes; p++)
        vec_store (to[p] + i + lane, vec_min_u (v[p], vec_splat (max)));
    }
  }
}

static void
across (uint16_t *const *out, const GstCamIspLine *in, int planes,
    const GstCamIspTaps *taps, int count, int max)
{
  if (planes == 1)
    filter_planes (out, in, 1, taps, count, max);
  else if (planes == 2)
    filter_planes (out, in, 2, taps, count, max);
  else
    filter_planes (out, in, 3, taps, count, max);
}

static void
halve (uint16_t *out, const GstCamIspLine *in, int cells)
{
  const uint16_t *even = in->half[0], *odd = in->half[1];

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec inner = vec_avg_u (vec_load (even + i), vec_load (odd + i));
    const Vec outer =
        vec_avg_u (vec_load (odd + i - 1), vec_load (even + i + 1));

    vec_store (out + i, vec_avg_u (inner, vec_avg_u (inner, outer)));
  }
}

static void
split (const GstCamIspLine *out, const uint16_t *in, int cells)
{
  /* Vector code is for little-endian processors only. */
  VEC_NAME (gst_cam_isp_kernels)
      .unpack[GST_CAM_ISP_RAW_16](out, (const uint8_t *) in, cells, 16);
}

static void
add (uint16_t *sums, const uint16_t *more, int count)
{
  for (int i = 0; i < count; i += VEC_LANES)
    vec_store (sums + i, vec_load (sums + i) + vec_load (more + i));
}

/* Compilers find each instruction set's own shuffle for this. */
static void
weave (uint8_t *restrict out, const uint8_t *first, const uint8_t *second,
    int count)
{
  for (int i = 0; i < count; i++) {
    *out++ = first[i];
    *out++ = second[i];
  }
}

const GstCamIspScaleKernels VEC_NAME (gst_cam_isp_scale) = {
  .down = down,
  .across = across,
  .halve = halve,
  .split = split,
  .add = add,
  .weave = weave,
};
