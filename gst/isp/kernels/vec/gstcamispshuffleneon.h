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
bytes_min (Bytes a, Bytes b)
{
  return (Bytes) vminq_u8 ((uint8x16_t) a, (uint8x16_t) b);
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
  const uint8x16_t v = (uint8x16_t) codes;
#ifdef __aarch64__
  return vzip1q_u8 (v, vextq_u8 (v, v, 8));
#else
  const uint8x8x2_t zipped = vzip_u8 (vget_low_u8 (v), vget_high_u8 (v));

  return vcombine_u8 (zipped.val[0], zipped.val[1]);
#endif
}

static inline void
store_pairs (uint8_t *out, Bytes codes)
{
  vst1q_u8 (out, interleave (codes));
}

static inline void
store_planes (uint8_t *first, uint8_t *second, Bytes codes)
{
  vst1_u8 (first, vget_low_u8 ((uint8x16_t) codes));
  vst1_u8 (second, vget_high_u8 ((uint8x16_t) codes));
}

VEC_INLINE void
gather_cells (const uint8_t *raw, int size, const uint8_t *pattern, Vec *halves)
{
  const Bytes order = bytes_table (pattern);
  const uint8x16_t a = (uint8x16_t) bytes_look_up (bytes_table (raw), order);
  const uint8x16_t b =
      (uint8x16_t) bytes_look_up (bytes_table (raw + size), order);

  halves[0] = (Vec) vcombine_u8 (vget_low_u8 (a), vget_low_u8 (b));
  halves[1] = (Vec) vcombine_u8 (vget_high_u8 (a), vget_high_u8 (b));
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
