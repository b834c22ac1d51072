/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included by gstcamispvec.h, which describes the operations. */

#pragma once

#include <immintrin.h>

/* An intrinsic of two vectors. */
#define VEC_OP(op, a, b) ((Vec) _mm256_##op ((__m256i) (a), (__m256i) (b)))

#include "gst/isp/kernels/vec/gstcamispvecx86.h"

typedef Vec VecMask;

static inline int
vec_any (Vec a)
{
  return !_mm256_testz_si256 ((__m256i) a, (__m256i) a);
}

static inline Vec
vec_abs (Vec a)
{
  return (Vec) _mm256_abs_epi16 ((__m256i) a);
}

static inline VecMask
vec_eq (Vec a, Vec b)
{
  return VEC_OP (cmpeq_epi16, a, b);
}

static inline VecMask
vec_gt_s (Vec a, Vec b)
{
  return VEC_OP (cmpgt_epi16, a, b);
}

static inline VecMask
vec_ge_u (Vec a, Vec b)
{
  return vec_eq (vec_min_u (a, b), b);
}

static inline Vec
vec_select (VecMask mask, Vec a, Vec b)
{
  return (Vec) _mm256_blendv_epi8 ((__m256i) b, (__m256i) a, (__m256i) mask);
}
