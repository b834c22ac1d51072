/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vectors of 16-bit lanes. A kernel that is written with them is compiled once
 * for each instruction set. To add a family of kernels, foo:
 *
 * 1. gstcamispfoo.h has a struct of function pointers, and
 *      GST_CAM_ISP_DECLARE_KERNELS (GstCamIspFooKernels, gst_cam_isp_foo);
 * 2. gstcamispfoo.c has the C forms, in
 *      const GstCamIspFooKernels gst_cam_isp_foo_c = { ... };
 * 3. simd/gstcamispfoo.c, listed in isp_vector_sources, includes this header
 *    and has the vector forms, in
 *      const GstCamIspFooKernels VEC_NAME (gst_cam_isp_foo) = { ... };
 *    A loop is "for (i = 0; i < cells; i += VEC_LANES)" and needs no tail.
 * 4. Callers get the table from GST_CAM_ISP_PICK (gst_cam_isp_foo, features).
 * 5. tests/bench/kernels/check.h tells how to have the two forms compared.
 *
 * A Vec takes C's operators, as uint16_t that wraps: + - * & | ^ ~ << >>, also
 * with a constant on one side. Functions give the rest; _u is for unsigned
 * lanes and _s for signed ones:
 *
 *   vec_load, vec_store     at any alignment
 *   vec_splat               one value in all lanes
 *   vec_sra                 signed >>
 *   vec_scale_up            << by a variable, where no bit is lost
 *   vec_adds_, vec_subs_u   saturating
 *   vec_min_, vec_max_, vec_clamp_s, vec_abs, vec_absdiff_u
 *   vec_avg_u               (a + b + 1) >> 1
 *   vec_mulhi_u             a * b >> 16; three instructions on ARM
 *   vec_mul_round           gst_cam_isp_mul(); not for -32768 * -32768
 *   vec_eq, vec_gt_s, vec_ge_u    give a VecMask, which takes & | ^ ~
 *   vec_select              mask ? a : b
 *   vec_keep, vec_drop      mask ? a : 0, and mask ? 0 : a
 *   vec_fade                held within +- (limit - its own size), or 0
 *   vec_any                 whether a lane is not 0 */

#pragma once

#include <stdint.h>
#include <string.h>

#if defined(VEC_AVX512)
#define VEC_LANES 32
#define VEC_NAME(name) name##_avx512
#elif defined(VEC_AVX2)
#define VEC_LANES 16
#define VEC_NAME(name) name##_avx2
#else
#define VEC_LANES 8
#define VEC_NAME(name) name##_neon
#endif

/* A small core waits for each result. A loop therefore computes this many
 * vectors, EACH_WAY, before it stores any, so that they interleave; the
 * lightest take all those of a block. */
#define VEC_WAYS (VEC_LANES < 32 ? 2 : 1)
#define VEC_PER_BLOCK (32 / VEC_LANES)
#define VEC_STEP (VEC_WAYS * VEC_LANES)
#define EACH_WAY(w, at, i) \
  for (int w = 0, at = (i); w < VEC_WAYS; w++, at += VEC_LANES)

/* For helpers that must dissolve in a loop, however large they are. */
#define VEC_INLINE static inline __attribute__ ((always_inline))

typedef uint16_t Vec __attribute__ ((vector_size (2 * VEC_LANES)));
typedef int16_t VecSigned __attribute__ ((vector_size (2 * VEC_LANES)));
/* Unlike memcpy(), a store of this type cannot change a pointer. */
typedef Vec VecUnaligned __attribute__ ((aligned (2)));

#if defined(VEC_AVX512)
#include "gst/isp/kernels/vec/gstcamispvecavx512.h"
#elif defined(VEC_AVX2)
#include "gst/isp/kernels/vec/gstcamispvecavx2.h"
#else
#include "gst/isp/kernels/vec/gstcamispvecneon.h"
#endif

/* @p points to uint16_t or int16_t. */
static inline Vec
vec_load (const void *p)
{
  return *(const VecUnaligned *) p;
}

static inline void
vec_store (void *p, Vec v)
{
  *(VecUnaligned *) p = v;
}

static inline Vec
vec_splat (int value)
{
  return (Vec){ 0 } + (uint16_t) value;
}

static inline Vec
vec_sra (Vec v, int bits)
{
  return (Vec) ((VecSigned) v >> bits);
}

/* A left shift, by a count that is no constant, which loses no bit. */
static inline Vec
vec_scale_up (Vec v, int bits)
{
#if defined(VEC_AVX512)
  return VEC_OP (sllv_epi16, v, vec_splat (bits));
#elif defined(VEC_AVX2)
  return VEC_OP (sllv_epi32, v, _mm256_set1_epi32 (bits));
#else
  return v << bits;
#endif
}

static inline Vec
vec_clamp_s (Vec v, Vec min, Vec max)
{
  return vec_min_s (vec_max_s (v, min), max);
}

static inline Vec
vec_keep (VecMask mask, Vec a)
{
#ifdef VEC_AVX512
  return vec_select (mask, a, vec_splat (0));
#else
  return mask & a;
#endif
}

static inline Vec
vec_drop (VecMask mask, Vec a)
{
  return vec_keep (~mask, a);
}

static inline Vec
vec_fade (Vec v, Vec limit)
{
  const Vec room = vec_subs_u (limit, vec_abs (v));

#ifdef VEC_AVX2
  return VEC_OP (sign_epi16, vec_min_u (vec_abs (v), room), v);
#else
  return vec_clamp_s (v, -room, room);
#endif
}
