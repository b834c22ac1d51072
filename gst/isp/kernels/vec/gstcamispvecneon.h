/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included by gstcamispvec.h, which describes the operations. */

#pragma once

#include <arm_neon.h>

#define VEC_U16(op, a, b) ((Vec) op##_u16 ((uint16x8_t) (a), (uint16x8_t) (b)))
#define VEC_S16(op, a, b) ((Vec) op##_s16 ((int16x8_t) (a), (int16x8_t) (b)))

typedef Vec VecMask;

static inline int
vec_any (Vec a)
{
  const uint8x8_t bytes = vqmovn_u16 ((uint16x8_t) a);

  return vget_lane_u64 (vreinterpret_u64_u8 (bytes), 0) != 0;
}

static inline Vec
vec_adds_u (Vec a, Vec b)
{
  return VEC_U16 (vqaddq, a, b);
}

static inline Vec
vec_adds_s (Vec a, Vec b)
{
  return VEC_S16 (vqaddq, a, b);
}

static inline Vec
vec_subs_u (Vec a, Vec b)
{
  return VEC_U16 (vqsubq, a, b);
}

static inline Vec
vec_min_u (Vec a, Vec b)
{
  return VEC_U16 (vminq, a, b);
}

static inline Vec
vec_min_s (Vec a, Vec b)
{
  return VEC_S16 (vminq, a, b);
}

static inline Vec
vec_max_u (Vec a, Vec b)
{
  return VEC_U16 (vmaxq, a, b);
}

static inline Vec
vec_max_s (Vec a, Vec b)
{
  return VEC_S16 (vmaxq, a, b);
}

static inline Vec
vec_avg_u (Vec a, Vec b)
{
  return VEC_U16 (vrhaddq, a, b);
}

static inline Vec
vec_mul_round (Vec a, Vec b)
{
  return VEC_S16 (vqrdmulhq, a, b);
}

static inline Vec
vec_absdiff_u (Vec a, Vec b)
{
  return VEC_U16 (vabdq, a, b);
}

static inline Vec
vec_mulhi_u (Vec a, Vec b)
{
  const uint16x8_t x = (uint16x8_t) a, y = (uint16x8_t) b;
  const uint32x4_t low = vmull_u16 (vget_low_u16 (x), vget_low_u16 (y));
#ifdef __aarch64__
  const uint32x4_t high = vmull_high_u16 (x, y);
#else
  const uint32x4_t high = vmull_u16 (vget_high_u16 (x), vget_high_u16 (y));
#endif

  return (Vec) vuzpq_u16 ((uint16x8_t) low, (uint16x8_t) high).val[1];
}

static inline Vec
vec_abs (Vec a)
{
  return (Vec) vabsq_s16 ((int16x8_t) a);
}

static inline VecMask
vec_eq (Vec a, Vec b)
{
  return VEC_U16 (vceqq, a, b);
}

static inline VecMask
vec_gt_s (Vec a, Vec b)
{
  return VEC_S16 (vcgtq, a, b);
}

static inline VecMask
vec_ge_u (Vec a, Vec b)
{
  return VEC_U16 (vcgeq, a, b);
}

static inline Vec
vec_select (VecMask mask, Vec a, Vec b)
{
  return (Vec) vbslq_u16 ((uint16x8_t) mask, (uint16x8_t) a, (uint16x8_t) b);
}
