/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included by gstcamispvec.h, which describes the operations. */

#pragma once

#include <immintrin.h>

/* An intrinsic of two vectors. */
#define VEC_OP(op, a, b) ((Vec) _mm256_##op ((__m256i) (a), (__m256i) (b)))

typedef Vec VecMask;

static inline Vec
vec_adds_u (Vec a, Vec b)
{
  return VEC_OP (adds_epu16, a, b);
}

static inline Vec
vec_adds_s (Vec a, Vec b)
{
  return VEC_OP (adds_epi16, a, b);
}

static inline Vec
vec_subs_u (Vec a, Vec b)
{
  return VEC_OP (subs_epu16, a, b);
}

static inline Vec
vec_min_u (Vec a, Vec b)
{
  return VEC_OP (min_epu16, a, b);
}

static inline Vec
vec_min_s (Vec a, Vec b)
{
  return VEC_OP (min_epi16, a, b);
}

static inline Vec
vec_max_u (Vec a, Vec b)
{
  return VEC_OP (max_epu16, a, b);
}

static inline Vec
vec_max_s (Vec a, Vec b)
{
  return VEC_OP (max_epi16, a, b);
}

static inline Vec
vec_avg_u (Vec a, Vec b)
{
  return VEC_OP (avg_epu16, a, b);
}

static inline Vec
vec_mul_round (Vec a, Vec b)
{
  return VEC_OP (mulhrs_epi16, a, b);
}

static inline Vec
vec_mulhi_u (Vec a, Vec b)
{
  return VEC_OP (mulhi_epu16, a, b);
}

static inline Vec
vec_abs (Vec a)
{
  return (Vec) _mm256_abs_epi16 ((__m256i) a);
}

static inline Vec
vec_absdiff_u (Vec a, Vec b)
{
  return vec_max_u (a, b) - vec_min_u (a, b);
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
