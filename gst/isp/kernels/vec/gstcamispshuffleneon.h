/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included by gstcamispshuffle.h, which describes the operations. */

#pragma once

static inline Bytes
bytes_table (const uint8_t *table)
{
  return (Bytes) vld1q_u8 (table);
}

static inline Bytes
bytes_look_up (Bytes table, Bytes index)
{
  const uint8x16_t t = (uint8x16_t) table, i = (uint8x16_t) index;
#ifdef __aarch64__
  return (Bytes) vqtbl1q_u8 (t, i);
#else
  const uint8x8x2_t pair = { { vget_low_u8 (t), vget_high_u8 (t) } };

  return (Bytes) vcombine_u8 (
      vtbl2_u8 (pair, vget_low_u8 (i)), vtbl2_u8 (pair, vget_high_u8 (i)));
#endif
}

static inline Bytes
bytes_look_up_or_0 (Bytes table, Bytes index)
{
  return bytes_look_up (table, index);
}

/* A macro, because the shift is part of the instruction. */
#define bytes_narrow(a, b, shift) \
  ((Bytes) vcombine_u8 (vqshrun_n_s16 ((int16x8_t) (a), shift), \
      vqshrun_n_s16 ((int16x8_t) (b), shift)))

static inline void
bytes_widen (Bytes low, Bytes high, Vec *words)
{
  const uint8x16x2_t zipped = vzipq_u8 ((uint8x16_t) low, (uint8x16_t) high);

  words[0] = (Vec) zipped.val[0];
  words[1] = (Vec) zipped.val[1];
}

static inline uint8x16_t
interleave (Bytes codes)
{
#ifdef __aarch64__
  return (uint8x16_t) bytes_look_up (
      codes, (Bytes){ 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15 });
#else
  const uint8x16_t v = (uint8x16_t) codes;
  const uint8x8x2_t zipped = vzip_u8 (vget_low_u8 (v), vget_high_u8 (v));

  return vcombine_u8 (zipped.val[0], zipped.val[1]);
#endif
}

static inline void
store_planes (uint8_t *first, uint8_t *second, Bytes codes)
{
  vst1_u8 (first, vget_low_u8 ((uint8x16_t) codes));
  vst1_u8 (second, vget_high_u8 ((uint8x16_t) codes));
}

/* The first four words of @a and of @b, then the last four of each. */
static inline void
pair_fours (Vec a, Vec b, Vec *out)
{
#ifdef __aarch64__
  out[0] = (Vec) vzip1q_u64 ((uint64x2_t) a, (uint64x2_t) b);
  out[1] = (Vec) vzip2q_u64 ((uint64x2_t) a, (uint64x2_t) b);
#else
  const uint16x8_t x = (uint16x8_t) a, y = (uint16x8_t) b;

  out[0] = (Vec) vcombine_u16 (vget_low_u16 (x), vget_low_u16 (y));
  out[1] = (Vec) vcombine_u16 (vget_high_u16 (x), vget_high_u16 (y));
#endif
}

VEC_INLINE void
gather_cells (const uint8_t *raw, int size, const uint8_t *pattern, Vec *halves)
{
  const Bytes order = bytes_table (pattern);

  pair_fours ((Vec) bytes_look_up (bytes_table (raw), order),
      (Vec) bytes_look_up (bytes_table (raw + size), order), halves);
}

static inline void
store_pixels_32 (uint8_t *out, const Bytes *codes)
{
  const uint8x16x4_t planes = { { interleave (codes[0]), interleave (codes[1]),
      interleave (codes[2]), vdupq_n_u8 (255) } };

  vst4q_u8 (out, planes);
}

static inline void
store_pixels_24 (uint8_t *out, const Bytes *codes)
{
  const uint8x16x3_t planes = { { interleave (codes[0]), interleave (codes[1]),
      interleave (codes[2]) } };

  vst3q_u8 (out, planes);
}

static inline Bytes
load_eights (const uint16_t *p, const int16_t *offsets)
{
  return (Bytes) vec_load (p + offsets[0]);
}

static inline Vec
add_fours (Vec a, Vec b)
{
  Vec fours[2];

  pair_fours (a, b, fours);
  return fours[0] + fours[1];
}
