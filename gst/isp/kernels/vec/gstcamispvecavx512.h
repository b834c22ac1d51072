/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included by gstcamispvec.h, which describes the operations. */

#pragma once

#include <immintrin.h>

/* An intrinsic of two vectors. */
#define VEC_OP(op, a, b) ((Vec) _mm512_##op ((__m512i) (a), (__m512i) (b)))

#include "gst/isp/kernels/vec/gstcamispvecx86.h"

typedef __mmask32 VecMask;

static inline int
vec_any (Vec a)
{
  return _mm512_test_epi16_mask ((__m512i) a, (__m512i) a) != 0;
}

static inline Vec
vec_abs (Vec a)
{
  return (Vec) _mm512_abs_epi16 ((__m512i) a);
}

static inline VecMask
vec_eq (Vec a, Vec b)
{
  return _mm512_cmpeq_epi16_mask ((__m512i) a, (__m512i) b);
}

static inline VecMask
vec_gt_s (Vec a, Vec b)
{
  return _mm512_cmpgt_epi16_mask ((__m512i) a, (__m512i) b);
}

static inline VecMask
vec_ge_u (Vec a, Vec b)
{
  return _mm512_cmpge_epu16_mask ((__m512i) a, (__m512i) b);
}

static inline Vec
vec_select (VecMask mask, Vec a, Vec b)
{
  return (Vec) _mm512_mask_blend_epi16 (mask, (__m512i) b, (__m512i) a);
}
