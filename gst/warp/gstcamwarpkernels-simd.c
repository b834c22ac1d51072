/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/warp/gstcamwarpkernels.h"

#include "gst/isp/kernels/vec/gstcamispshuffle.h"
#include "gst/warp/gstcamwarpchannels.h"

#define LANES (GST_CAM_WARP_RUN * GST_CAM_WARP_MAX_CHANNELS)

/* y * stride + x, which takes 32 bits. */
VEC_INLINE void
store_offsets (uint32_t *out, Vec x, Vec y, int stride)
{
#if defined(VEC_AVX512)
  const __m512i weights = _mm512_set1_epi32 (stride << 16 | 1);
  const __m512i order = _mm512_setr_epi64 (0, 4, 1, 5, 2, 6, 3, 7);

  x = (Vec) _mm512_permutexvar_epi64 (order, (__m512i) x);
  y = (Vec) _mm512_permutexvar_epi64 (order, (__m512i) y);
#elif defined(VEC_AVX2)
  const __m256i weights = _mm256_set1_epi32 (stride << 16 | 1);

  x = (Vec) _mm256_permute4x64_epi64 ((__m256i) x, _MM_SHUFFLE (3, 1, 2, 0));
  y = (Vec) _mm256_permute4x64_epi64 ((__m256i) y, _MM_SHUFFLE (3, 1, 2, 0));
#endif

#ifdef VEC_NEON
  const uint16x8_t column = (uint16x8_t) x, row = (uint16x8_t) y;

  vst1q_u32 (out,
      vmlal_n_u16 (vmovl_u16 (vget_low_u16 (column)), vget_low_u16 (row),
          (uint16_t) stride));
  vst1q_u32 (out + 4,
      vmlal_n_u16 (vmovl_u16 (vget_high_u16 (column)), vget_high_u16 (row),
          (uint16_t) stride));
#else
  store_native ((uint8_t *) out,
      (Native) VEC_OP (madd_epi16, VEC_OP (unpacklo_epi16, x, y), weights));
  store_native ((uint8_t *) (out + VEC_LANES / 2),
      (Native) VEC_OP (madd_epi16, VEC_OP (unpackhi_epi16, x, y), weights));
#endif
}

static void
locate (GstCamWarpTaps *taps, const GstCamWarpSpan *span, int down,
    const GstCamWarpBounds *bounds, int n)
{
  const Vec share = vec_splat (down), zero = vec_splat (0);
  const Vec last[2] = { vec_splat (bounds->last[0]),
    vec_splat (bounds->last[1]) };
  const int stride = bounds->stride;

  for (int i = 0; i < n; i += VEC_STEP) {
    Vec moved[VEC_WAYS][2], place[VEC_WAYS][2];

    EACH_WAY (w, at, i) {
      for (int a = 0; a < 2; a++) {
        moved[w][a] = vec_load (&span->fraction[a][at]) +
            vec_mul_round (vec_load (&span->travel[a][at]), share);
        place[w][a] = vec_clamp_s (vec_load (&span->whole[a][at]) +
                vec_sra (moved[w][a], GST_CAM_WARP_SHIFT),
            zero, last[a]);
      }
    }
    EACH_WAY (w, at, i) {
      for (int a = 0; a < 2; a++)
        vec_store (
            &taps->fraction[a][at], moved[w][a] & (GST_CAM_WARP_ONE - 1));
      store_offsets (&taps->offsets[at], place[w][0], place[w][1], stride);
    }
  }
}

/* Puts eight bytes in a new @order. */
VEC_INLINE void
shuffle (void *out, const void *in, const uint8_t *order)
{
#ifdef VEC_NEON
  vst1_u8 (out, vtbl1_u8 (vld1_u8 (in), vld1_u8 (order)));
#else
  _mm_storel_epi64 (out,
      _mm_shuffle_epi8 (
          _mm_loadl_epi64 (in), _mm_loadl_epi64 ((const void *) order)));
#endif
}

/* Gives each channel of a pixel a lane, with its right neighbour's above it. */
VEC_INLINE void
fetch (uint16_t *lanes, const uint8_t *pixel, int size)
{
  static const uint8_t orders[][8] = { { 0, 2, 1, 3 }, { 0, 3, 1, 4, 2, 5 },
    { 0, 4, 1, 5, 2, 6, 3, 7 } };

  if (size == 1)
    memcpy (lanes, pixel, sizeof *lanes);
  else
    shuffle (lanes, pixel, orders[size - 2]);
}

/* Gives each of @n values @size lanes. */
VEC_INLINE const uint16_t *
repeat (uint16_t *lanes, const uint16_t *values, int size, int n)
{
  static const uint8_t orders[][GST_CAM_WARP_MAX_CHANNELS * 8] = {
    { 0, 1, 0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7 },
    { 0, 1, 0, 1, 0, 1, 2, 3, 2, 3, 2, 3, 4, 5, 4, 5, 4, 5, 6, 7, 6, 7, 6, 7 },
    { 0, 1, 0, 1, 0, 1, 0, 1, 2, 3, 2, 3, 2, 3, 2, 3, 4, 5, 4, 5, 4, 5, 4, 5, 6,
        7, 6, 7, 6, 7, 6, 7 },
  };

  if (size == 1)
    return values;
  for (int i = 0; i < n; i += 4) {
    for (int k = 0; k < size; k++)
      shuffle (&lanes[i * size + 4 * k], values + i, &orders[size - 2][8 * k]);
  }
  return lanes;
}

/* Each lane of @pairs holds a sample and the one to its right. */
VEC_INLINE Vec
across (Vec pairs, Vec fraction)
{
  const Vec left = pairs & 0xff;

  return (left << GST_CAM_WARP_SHIFT) + ((pairs >> 8) - left) * fraction;
}

VEC_INLINE void
sample_by (uint8_t *out, const uint8_t *plane, int stride, int size,
    const GstCamWarpTaps *taps, int n)
{
  const uint8_t *below = plane + (size_t) stride * size;
  _Alignas(64) uint16_t upper[LANES], lower[LANES], repeated[2][LANES];
  const uint16_t *rights = repeat (repeated[0], taps->fraction[0], size, n);
  const uint16_t *downs = repeat (repeated[1], taps->fraction[1], size, n);

  /* NEON cannot gather, and on many x86 processors this is no slower. */
  for (int i = 0; i < n; i += 8) {
    for (int k = 0; k < 8; k++) {
      const size_t offset = (size_t) taps->offsets[i + k] * size;

      fetch (&upper[(i + k) * size], plane + offset, size);
      fetch (&lower[(i + k) * size], below + offset, size);
    }
  }

  for (int i = 0; i < n * size; i += 2 * VEC_LANES) {
    Vec sums[2];

    for (int w = 0, at = i; w < 2; w++, at += VEC_LANES) {
      const Vec right = vec_load (rights + at);
      const Vec down = vec_load (downs + at) << (15 - GST_CAM_WARP_SHIFT);
      const Vec top = across (vec_load (upper + at), right);
      const Vec bottom = across (vec_load (lower + at), right);

      sums[w] = top + vec_mul_round (bottom - top, down) + GST_CAM_WARP_ONE / 2;
    }
    store_planes (out + i, out + i + VEC_LANES,
        bytes_narrow (sums[0], sums[1], GST_CAM_WARP_SHIFT));
  }
}

static void
sample (uint8_t *out, const uint8_t *plane, int stride, int size,
    const GstCamWarpTaps *taps, int n)
{
  if (size == 1)
    sample_by (out, plane, stride, 1, taps, n);
  else if (size == 2)
    sample_by (out, plane, stride, 2, taps, n);
  else if (size == 3)
    sample_by (out, plane, stride, 3, taps, n);
  else
    sample_by (out, plane, stride, 4, taps, n);
}

const GstCamWarpKernels VEC_NAME (gst_cam_warp_kernels) = {
  .locate = locate,
  .sample = sample,
  .split = split_bytes,
  .join = join_bytes,
};
