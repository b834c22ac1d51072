/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included by gstcamispshuffle.h, which describes the operations. Most byte
 * operations of AVX2 and AVX-512 work within each 128 bits. */

#pragma once

#ifdef VEC_AVX512
typedef __m512i Native;
#define REPEAT _mm512_broadcast_i32x4
#else
typedef __m256i Native;
#define REPEAT _mm256_broadcastsi128_si256
#endif

static inline __m128i
load_128 (const uint8_t *p)
{
  return _mm_loadu_si128 ((const void *) p);
}

static inline void
store_native (uint8_t *p, Native v)
{
#ifdef VEC_AVX512
  _mm512_storeu_si512 (p, v);
#else
  _mm256_storeu_si256 ((void *) p, v);
#endif
}

static inline Bytes
bytes_table (const uint8_t *table)
{
  return (Bytes) REPEAT (load_128 (table));
}

static inline Bytes
bytes_look_up (Bytes table, Bytes index)
{
  return (Bytes) VEC_OP (shuffle_epi8, table, index);
}

/* The shuffle gives 0 where the top bit of the index is set. */
static inline Bytes
bytes_look_up_or_0 (Bytes table, Bytes index)
{
  return bytes_look_up (
      table, (Bytes) VEC_OP (adds_epu8, index, (Bytes){ 0 } + 0x70));
}

VEC_INLINE Bytes
bytes_narrow (Vec a, Vec b, int shift)
{
  return (Bytes) VEC_OP (packus_epi16, vec_sra (a, shift), vec_sra (b, shift));
}

static inline void
bytes_widen (Bytes low, Bytes high, Vec *words)
{
  words[0] = VEC_OP (unpacklo_epi8, low, high);
  words[1] = VEC_OP (unpackhi_epi8, low, high);
}

static inline Bytes
interleave (Bytes codes)
{
  static const uint8_t order[16] = { 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6,
    14, 7, 15 };

  return bytes_look_up (codes, bytes_table (order));
}

static inline void
store_planes (uint8_t *first, uint8_t *second, Bytes codes)
{
#ifdef VEC_AVX512
  const Native sorted = _mm512_permutexvar_epi64 (
      _mm512_setr_epi64 (0, 2, 4, 6, 1, 3, 5, 7), (Native) codes);

  _mm256_storeu_si256 ((void *) first, _mm512_castsi512_si256 (sorted));
  _mm256_storeu_si256 ((void *) second, _mm512_extracti64x4_epi64 (sorted, 1));
#else
  const Native sorted =
      _mm256_permute4x64_epi64 ((Native) codes, _MM_SHUFFLE (3, 1, 2, 0));

  _mm_storeu_si128 ((void *) first, _mm256_castsi256_si128 (sorted));
  _mm_storeu_si128 ((void *) second, _mm256_extracti128_si256 (sorted, 1));
#endif
}

#ifdef VEC_AVX512
VEC_INLINE void
gather_cells (const uint8_t *raw, int size, const uint8_t *pattern, Vec *halves)
{
  const int64_t step = size * INT64_C (0x0101010101010101);
  const Native starts = _mm512_setr_epi64 (
      0, step, 2 * step, 3 * step, 4 * step, 5 * step, 6 * step, 7 * step);
  const Native front = _mm512_loadu_si512 (raw);
  const Native back = size > 12
      ? _mm512_loadu_si512 (raw + 64)
      : _mm512_zextsi256_si512 (_mm256_loadu_si256 ((const void *) (raw + 64)));

  for (int h = 0; h < 2; h++) {
    int64_t four;

    memcpy (&four, pattern + 8 * h, sizeof four);
    halves[h] = (Vec) _mm512_permutex2var_epi8 (
        front, _mm512_add_epi8 (starts, _mm512_set1_epi64 (four)), back);
  }
}
#else
VEC_INLINE void
gather_cells (const uint8_t *raw, int size, const uint8_t *pattern, Vec *halves)
{
  Bytes sorted[2];

  for (int k = 0; k < 2; k++, raw += size)
    sorted[k] = bytes_look_up (
        (Bytes) _mm256_set_m128i (load_128 (raw + 2 * size), load_128 (raw)),
        bytes_table (pattern));
  halves[0] = VEC_OP (unpacklo_epi64, sorted[0], sorted[1]);
  halves[1] = VEC_OP (unpackhi_epi64, sorted[0], sorted[1]);
}
#endif

/* Pixels of four bytes, in the order in which they lie in memory. */
static inline void
make_pixels (const Bytes *codes, Native *pixels)
{
  Vec front[2], back[2];
  Native q[4];

  bytes_widen (interleave (codes[0]), interleave (codes[1]), front);
  bytes_widen (interleave (codes[2]), ~(Bytes){ 0 }, back);
  for (int k = 0; k < 2; k++) {
    q[2 * k] = (Native) VEC_OP (unpacklo_epi16, front[k], back[k]);
    q[2 * k + 1] = (Native) VEC_OP (unpackhi_epi16, front[k], back[k]);
  }
  for (int k = 0; k < 2; k++) {
#ifdef VEC_AVX512
    const Native low = _mm512_shuffle_i64x2 (q[2 * k], q[2 * k + 1], 0x44);

    q[2 * k + 1] = _mm512_shuffle_i64x2 (q[2 * k], q[2 * k + 1], 0xee);
    q[2 * k] = low;
#else
    pixels[k] = _mm256_permute2x128_si256 (q[2 * k], q[2 * k + 1], 0x20);
    pixels[k + 2] = _mm256_permute2x128_si256 (q[2 * k], q[2 * k + 1], 0x31);
#endif
  }
#ifdef VEC_AVX512
  for (int k = 0; k < 2; k++) {
    pixels[2 * k] = _mm512_shuffle_i64x2 (q[k], q[k + 2], 0x88);
    pixels[2 * k + 1] = _mm512_shuffle_i64x2 (q[k], q[k + 2], 0xdd);
  }
#endif
}

static inline void
store_pixels_32 (uint8_t *out, const Bytes *codes)
{
  Native pixels[4];

  make_pixels (codes, pixels);
  for (int k = 0; k < 4; k++)
    store_native (out + k * sizeof (Native), pixels[k]);
}

static inline void
store_pixels_24 (uint8_t *out, const Bytes *codes)
{
  static const uint8_t squeeze[16] = { 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14 };
  Native pixels[4];

  make_pixels (codes, pixels);
  for (int k = 0; k < 4; k++, out += sizeof (Native) * 3 / 4) {
    Native v =
        (Native) bytes_look_up ((Bytes) pixels[k], bytes_table (squeeze));

#ifdef VEC_AVX512
    v = _mm512_maskz_compress_epi32 (0x7777, v);
    _mm512_mask_storeu_epi32 (out, 0x0fff, v);
#else
    v = _mm256_permutevar8x32_epi32 (
        v, _mm256_setr_epi32 (0, 1, 2, 4, 5, 6, 0, 0));
    if (k < 3) {
      store_native (out, v);
    } else {
      _mm_storeu_si128 ((void *) out, _mm256_castsi256_si128 (v));
      _mm_storel_epi64 ((void *) (out + 16), _mm256_extracti128_si256 (v, 1));
    }
#endif
  }
}

static inline __m256i
load_two_eights (const uint16_t *p, const int16_t *offsets)
{
  return _mm256_inserti128_si256 (
      _mm256_castsi128_si256 (load_128 ((const uint8_t *) (p + offsets[0]))),
      load_128 ((const uint8_t *) (p + offsets[1])), 1);
}

static inline Bytes
load_eights (const uint16_t *p, const int16_t *offsets)
{
#ifdef VEC_AVX512
  return (Bytes) _mm512_inserti64x4 (
      _mm512_castsi256_si512 (load_two_eights (p, offsets)),
      load_two_eights (p, offsets + 2), 1);
#else
  return (Bytes) load_two_eights (p, offsets);
#endif
}

static inline Vec
add_fours (Vec a, Vec b)
{
  return VEC_OP (unpacklo_epi64, a, b) + VEC_OP (unpackhi_epi64, a, b);
}
