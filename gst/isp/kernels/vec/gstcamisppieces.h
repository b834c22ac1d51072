/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A GstCamIspSegments in registers. follow_pieces() takes two vectors along it.
 */

#pragma once

#include "gst/isp/kernels/gstcamispkernels.h"
#include "gst/isp/kernels/vec/gstcamispshuffle.h"

/* NEON has one instruction for this, but only for a factor in a register. */
static inline Vec
times_16_plus (Vec a, Vec b)
{
  Vec factor = vec_splat (16);

#ifdef __aarch64__
  __asm__("" : "+w"(factor));
#endif
  return a * factor + b;
}

static inline Vec
on_piece (Vec in, Vec slope, Vec drop, Vec intercept)
{
  const Vec x = in & (uint16_t) (0xffff << GST_CAM_ISP_CURVE_SHIFT);

  return times_16_plus (vec_mul_round (x, slope) - drop, intercept);
}

#ifdef VEC_AVX512
typedef struct
{
  Vec slopes[2];
  Vec intercepts[2];
  Vec drops;
} Pieces;

VEC_INLINE Pieces
pieces_from (const GstCamIspSegments *s)
{
  return (Pieces){
    { vec_load (s->word_slopes), vec_load (s->word_slopes + 32) },
    { vec_load (s->word_intercepts), vec_load (s->word_intercepts + 32) },
    vec_load (s->word_drops),
  };
}

static inline Vec
look_up_64 (const Vec *table, Vec index)
{
  return (Vec) _mm512_permutex2var_epi16 (
      (__m512i) table[0], (__m512i) index, (__m512i) table[1]);
}

VEC_INLINE void
follow_pieces (const Pieces *p, bool has_toe, Vec *v)
{
  for (int h = 0; h < 2; h++) {
    const Vec index =
        vec_min_u (v[h] >> 7, vec_min_u ((v[h] >> 9) + 12, (v[h] >> 11) + 24));
    const Vec entry =
        vec_min_u (v[h] >> GST_CAM_ISP_CURVE_SHIFT, vec_splat (31));
    const Vec drop =
        has_toe ? VEC_OP (permutexvar_epi16, entry, p->drops) : vec_splat (0);

    v[h] = on_piece (v[h], look_up_64 (p->slopes, index), drop,
        look_up_64 (p->intercepts, index));
  }
}
#else
typedef struct
{
  Bytes steps[3];
  Bytes slope[2];
  Bytes intercept[2];
  Bytes toe[2];
} Pieces;

VEC_INLINE Pieces
pieces_from (const GstCamIspSegments *s)
{
  return (Pieces){
    /* Entry 15 stands for all from there on, so it becomes 0. */
    { bytes_table (s->steps[0]) - s->steps[0][15],
        bytes_table (s->steps[1]) - s->steps[1][15],
        bytes_table (s->steps[2]) + s->steps[0][15] + s->steps[1][15] },
    { bytes_table (s->slope[0]), bytes_table (s->slope[1]) },
    { bytes_table (s->intercept[0]), bytes_table (s->intercept[1]) },
    { bytes_table (s->toe[0]), bytes_table (s->toe[1]) },
  };
}

static inline void
look_up_words (const Bytes *table, Bytes index, Vec *words)
{
  bytes_widen (
      bytes_look_up (table[0], index), bytes_look_up (table[1], index), words);
}

VEC_INLINE void
follow_pieces (const Pieces *p, bool has_toe, Vec *v)
{
  const Bytes t = bytes_narrow (v[0], v[1], 7);
  const Bytes piece = bytes_look_up_or_0 (p->steps[0], t) +
      bytes_look_up_or_0 (p->steps[1], t >> 2) +
      bytes_look_up (p->steps[2], t >> 4);
  Vec slopes[2], intercepts[2], drops[2] = { { 0 }, { 0 } };

  look_up_words (p->slope, piece, slopes);
  look_up_words (p->intercept, piece, intercepts);
  if (has_toe) {
    const Bytes entry = bytes_narrow (v[0], v[1], GST_CAM_ISP_CURVE_SHIFT);

    bytes_widen (bytes_look_up_or_0 (p->toe[0], entry) +
            bytes_look_up_or_0 (p->toe[1], entry >> 1),
        (Bytes){ 0 }, drops);
  }
  for (int h = 0; h < 2; h++)
    v[h] = on_piece (v[h], slopes[h], drops[h], intercepts[h]);
}
#endif
