/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The operations in which AVX2 and AVX-512 differ only by width. The header for
 * each defines VEC_OP and includes this. */

#pragma once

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
vec_absdiff_u (Vec a, Vec b)
{
  return vec_max_u (a, b) - vec_min_u (a, b);
}
