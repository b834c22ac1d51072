/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispkernels.h"

#ifdef VEC_AVX2
#include <immintrin.h>
#include <stddef.h>

#define LANES 16

/* The same byte shuffle in both halves of a vector. */
#define PATTERN(...) _mm256_setr_epi8 (__VA_ARGS__, __VA_ARGS__)

typedef struct
{
  __m256i weights[3];
  __m256i offset;
} Dot;

/* Stores may alias anything, so loops work on copies of the line pointers. */
typedef struct
{
  GstCamIspLine c[3];
} Rgb;

static inline __m256i
load (const void *p)
{
  return _mm256_loadu_si256 (p);
}

static inline __m256i
load_halves (const uint8_t *low, const uint8_t *high)
{
  return _mm256_inserti128_si256 (
      _mm256_castsi128_si256 (_mm_loadu_si128 ((const void *) low)),
      _mm_loadu_si128 ((const void *) high), 1);
}

static inline __m256i
load_table (const uint8_t *table)
{
  return _mm256_broadcastsi128_si256 (_mm_loadu_si128 ((const void *) table));
}

static inline void
store (void *p, __m256i v)
{
  _mm256_storeu_si256 (p, v);
}

static inline __m256i
splat (int value)
{
  return _mm256_set1_epi16 ((int16_t) value);
}

static inline Rgb
rgb_from (const GstCamIspLine *rgb, int cell)
{
  Rgb from;

  for (int c = 0; c < 3; c++)
    from.c[c] =
        (GstCamIspLine){ { rgb[c].half[0] + cell, rgb[c].half[1] + cell } };
  return from;
}

static void
unpack_8_avx2 (
    const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *even = out->half[0], *odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += LANES, raw += 32) {
    __m256i v = load (raw);

    store (even + i, _mm256_slli_epi16 (v, 8));
    store (odd + i, _mm256_and_si256 (v, splat (0xff00)));
  }
}

/* Gathers 16 cells, of which four take @size bytes. @pattern brings the words
 * of four even pixels to the front, and those of four odd ones behind them. */
static inline void
gather_cells (const uint8_t *raw, ptrdiff_t size, __m256i pattern,
    __m256i *even, __m256i *odd)
{
  __m256i a = _mm256_shuffle_epi8 (load_halves (raw, raw + 2 * size), pattern);
  __m256i b =
      _mm256_shuffle_epi8 (load_halves (raw + size, raw + 3 * size), pattern);

  *even = _mm256_unpacklo_epi64 (a, b);
  *odd = _mm256_unpackhi_epi64 (a, b);
}

static void
unpack_16_avx2 (
    const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  const __m256i pattern =
      PATTERN (0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
  const __m256i max = splat ((1 << bits) - 1), scale = splat (1 << (16 - bits));
  uint16_t *even = out->half[0], *odd = out->half[1];

  for (int i = 0; i < cells; i += LANES, raw += 64) {
    __m256i e, o;

    gather_cells (raw, 16, pattern, &e, &o);
    store (even + i, _mm256_mullo_epi16 (_mm256_min_epu16 (e, max), scale));
    store (odd + i, _mm256_mullo_epi16 (_mm256_min_epu16 (o, max), scale));
  }
}

/* Each word has a pixel's high byte above the byte that it shares with others;
 * @scale moves its own bits of that one up to @mask. */
static inline __m256i
join_low_bits (__m256i words, __m256i scale, int mask)
{
  return _mm256_or_si256 (_mm256_and_si256 (words, splat (0xff00)),
      _mm256_and_si256 (_mm256_mullo_epi16 (words, scale), splat (mask)));
}

static void
unpack_10p_avx2 (
    const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  const __m256i pattern =
      PATTERN (4, 0, 4, 2, 9, 5, 9, 7, 4, 1, 4, 3, 9, 6, 9, 8);
  uint16_t *even = out->half[0], *odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += LANES, raw += 40) {
    __m256i e, o;

    gather_cells (raw, 10, pattern, &e, &o);
    store (even + i, join_low_bits (e, _mm256_set1_epi32 (4 << 16 | 64), 0xc0));
    store (odd + i, join_low_bits (o, _mm256_set1_epi32 (1 << 16 | 16), 0xc0));
  }
}

static void
unpack_12p_avx2 (
    const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  const __m256i pattern =
      PATTERN (2, 0, 5, 3, 8, 6, 11, 9, 2, 1, 5, 4, 8, 7, 11, 10);
  uint16_t *even = out->half[0], *odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += LANES, raw += 48) {
    __m256i e, o;

    gather_cells (raw, 12, pattern, &e, &o);
    store (even + i, join_low_bits (e, splat (16), 0xf0));
    store (odd + i, _mm256_and_si256 (o, splat (0xfff0)));
  }
}

static void
level_avx2 (uint16_t *half, int cells, const GstCamIspLevel *level)
{
  const __m256i black = splat (level->black), limit = splat (level->limit);
  const __m256i scale = splat (1 << level->shift), gain = splat (level->gain);
  const __m256i ceiling = splat (level->ceiling);

  for (int i = 0; i < cells; i += LANES) {
    __m256i d = _mm256_subs_epu16 (load (half + i), black);
    __m256i clipped = _mm256_cmpeq_epi16 (_mm256_min_epu16 (d, limit), limit);
    __m256i v = _mm256_mulhi_epu16 (_mm256_mullo_epi16 (d, scale), gain);

    store (half + i, _mm256_blendv_epi8 (v, ceiling, clipped));
  }
}

static inline __m256i
add (__m256i a, __m256i b)
{
  return _mm256_add_epi16 (a, b);
}

static void
demosaic_fast_avx2 (const GstCamIspLine *rgb, const GstCamIspLine *rows,
    int cells, int colour, int site)
{
  const int side = site ? 1 : -1;
  const uint16_t *own = rows[1].half[site], *green = rows[1].half[!site];
  const uint16_t *green_up = rows[0].half[site], *up = rows[0].half[!site];
  const uint16_t *green_down = rows[2].half[site], *down = rows[2].half[!site];
  uint16_t *at_site = rgb[colour].half[site];
  uint16_t *at_green = rgb[colour].half[!site];

  /* One colour at a time: few streams suit the cache and the registers. */
  for (int i = 0; i < cells; i += LANES) {
    __m256i v = load (own + i);

    store (at_green + i, add (v, load (own + i - side)));
    store (at_site + i, add (v, v));
  }

  at_site = rgb[1].half[site];
  at_green = rgb[1].half[!site];
  for (int i = 0; i < cells; i += LANES) {
    __m256i v = load (green + i);
    __m256i cross = add (add (v, load (green + i + side)),
        add (load (green_up + i), load (green_down + i)));

    store (at_site + i, _mm256_srli_epi16 (cross, 1));
    store (at_green + i, add (v, v));
  }

  at_site = rgb[2 - colour].half[site];
  at_green = rgb[2 - colour].half[!site];
  for (int i = 0; i < cells; i += LANES) {
    __m256i near = add (load (up + i), load (down + i));
    __m256i far = add (load (up + i + side), load (down + i + side));

    store (at_site + i, _mm256_srli_epi16 (add (near, far), 1));
    store (at_green + i, near);
  }
}

static inline Dot
dot_from (const GstCamIspDot *dot)
{
  return (Dot){ { splat (dot->weights[0]), splat (dot->weights[1]),
                    splat (dot->weights[2]) },
    splat (dot->offset) };
}

static inline __m256i
dot_product (const Dot *dot, __m256i r, __m256i g, __m256i b)
{
  return add (add (_mm256_mulhrs_epi16 (r, dot->weights[0]),
                  _mm256_mulhrs_epi16 (g, dot->weights[1])),
      add (_mm256_mulhrs_epi16 (b, dot->weights[2]), dot->offset));
}

static void
matrix_avx2 (const GstCamIspLine *rgb, int cells, const GstCamIspMatrix *matrix)
{
  const Dot rows[3] = { dot_from (&matrix->rows[0]),
    dot_from (&matrix->rows[1]), dot_from (&matrix->rows[2]) };
  const __m256i max = splat (matrix->max);
  const __m256i shift = _mm256_set1_epi32 (matrix->shift);

  for (int h = 0; h < 2; h++) {
    uint16_t *p[3] = { rgb[0].half[h], rgb[1].half[h], rgb[2].half[h] };

    for (int i = 0; i < cells; i += LANES) {
      __m256i r = load (p[0] + i), g = load (p[1] + i), b = load (p[2] + i);

      for (int c = 0; c < 3; c++) {
        __m256i v = dot_product (&rows[c], r, g, b);

        v = _mm256_min_epi16 (
            _mm256_max_epi16 (v, _mm256_setzero_si256 ()), max);
        /* No bit leaves its word, and only 32-bit shifts are one operation. */
        store (p[c] + i, _mm256_sllv_epi32 (v, shift));
      }
    }
  }
}

static inline __m256i
look_up_step (__m256i table, __m256i index)
{
  return _mm256_shuffle_epi8 (
      table, _mm256_min_epu8 (index, _mm256_set1_epi8 (15)));
}

static inline __m256i
evaluate_segment (__m256i in, __m256i slope, __m256i intercept)
{
  in = _mm256_and_si256 (in, splat (0xffff << GST_CAM_ISP_CURVE_SHIFT));
  return add (
      _mm256_slli_epi16 (_mm256_mulhrs_epi16 (in, slope), 4), intercept);
}

static void
curve_avx2 (const GstCamIspLine *line, int cells, const GstCamIspCurve *curve)
{
  const GstCamIspSegments *s = &curve->segments;
  const __m256i steps[3] = { load_table (s->steps[0]), load_table (s->steps[1]),
    load_table (s->steps[2]) };
  const __m256i tables[4] = { load_table (s->slope[0]),
    load_table (s->slope[1]), load_table (s->intercept[0]),
    load_table (s->intercept[1]) };
  uint16_t *even = line->half[0], *odd = line->half[1];

  /* Gathers are no faster than single loads. */
  if (!curve->segmented) {
    gst_cam_isp_kernels_c.curve (line, cells, curve);
    return;
  }

  for (int i = 0; i < cells; i += LANES) {
    __m256i e = load (even + i), o = load (odd + i), bytes[4];
    __m256i fine = _mm256_packus_epi16 (
        _mm256_srli_epi16 (e, 7), _mm256_srli_epi16 (o, 7));
    __m256i middle =
        _mm256_and_si256 (_mm256_srli_epi16 (fine, 2), splat (0x3f3f));
    __m256i coarse =
        _mm256_and_si256 (_mm256_srli_epi16 (fine, 4), splat (0x0f0f));
    __m256i piece = add (
        add (look_up_step (steps[0], fine), look_up_step (steps[1], middle)),
        _mm256_shuffle_epi8 (steps[2], coarse));

    for (int k = 0; k < 4; k++)
      bytes[k] = _mm256_shuffle_epi8 (tables[k], piece);
    store (even + i,
        evaluate_segment (e, _mm256_unpacklo_epi8 (bytes[0], bytes[1]),
            _mm256_unpacklo_epi8 (bytes[2], bytes[3])));
    store (odd + i,
        evaluate_segment (o, _mm256_unpackhi_epi8 (bytes[0], bytes[1]),
            _mm256_unpackhi_epi8 (bytes[2], bytes[3])));
  }
}

/* In each half of the result, eight codes of @a and then eight of @b. */
static inline __m256i
yuv_codes (__m256i a, __m256i b)
{
  return _mm256_packus_epi16 (_mm256_srai_epi16 (a, GST_CAM_ISP_YUV_SHIFT),
      _mm256_srai_epi16 (b, GST_CAM_ISP_YUV_SHIFT));
}

static inline __m256i
interleave (__m256i codes)
{
  return _mm256_shuffle_epi8 (
      codes, PATTERN (0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
}

static void
luma_avx2 (
    uint8_t *out, const GstCamIspLine *rgb, int cells, const GstCamIspDot *dot)
{
  const Rgb in = rgb_from (rgb, 0);
  const Dot weights = dot_from (dot);
  int i;

  for (i = 0; i + LANES <= cells; i += LANES, out += 32) {
    __m256i y[2];

    for (int h = 0; h < 2; h++)
      y[h] = dot_product (&weights, load (in.c[0].half[h] + i),
          load (in.c[1].half[h] + i), load (in.c[2].half[h] + i));
    store (out, interleave (yuv_codes (y[0], y[1])));
  }
  gst_cam_isp_kernels_c.luma (out, rgb_from (rgb, i).c, cells - i, dot);
}

static inline __m256i
chroma_codes (const Rgb *top, const Rgb *bottom, int i, const Dot *dots)
{
  __m256i mean[3];

  for (int c = 0; c < 3; c++)
    mean[c] = _mm256_avg_epu16 (_mm256_avg_epu16 (load (top->c[c].half[0] + i),
                                    load (top->c[c].half[1] + i)),
        _mm256_avg_epu16 (
            load (bottom->c[c].half[0] + i), load (bottom->c[c].half[1] + i)));
  return yuv_codes (dot_product (&dots[0], mean[0], mean[1], mean[2]),
      dot_product (&dots[1], mean[0], mean[1], mean[2]));
}

static void
chroma_pairs_avx2 (uint8_t *out, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  const Rgb upper = rgb_from (top, 0), lower = rgb_from (bottom, 0);
  const Dot weights[2] = { dot_from (&dots[0]), dot_from (&dots[1]) };
  int i;

  for (i = 0; i + LANES <= cells; i += LANES, out += 32)
    store (out, interleave (chroma_codes (&upper, &lower, i, weights)));
  gst_cam_isp_kernels_c.chroma_pairs (
      out, rgb_from (top, i).c, rgb_from (bottom, i).c, cells - i, dots);
}

static void
chroma_planes_avx2 (uint8_t *u, uint8_t *v, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  const Rgb upper = rgb_from (top, 0), lower = rgb_from (bottom, 0);
  const Dot weights[2] = { dot_from (&dots[0]), dot_from (&dots[1]) };
  int i;

  for (i = 0; i + LANES <= cells; i += LANES) {
    __m256i codes = _mm256_permute4x64_epi64 (
        chroma_codes (&upper, &lower, i, weights), _MM_SHUFFLE (3, 1, 2, 0));

    _mm_storeu_si128 ((void *) (u + i), _mm256_castsi256_si128 (codes));
    _mm_storeu_si128 ((void *) (v + i), _mm256_extracti128_si256 (codes, 1));
  }
  gst_cam_isp_kernels_c.chroma_planes (u + i, v + i, rgb_from (top, i).c,
      rgb_from (bottom, i).c, cells - i, dots);
}

/* 32 pixels of four bytes. quads[k] has pixels 4k to 4k + 3 in its low half,
 * and those 16 further on in its high half. */
static inline void
make_pixels (const Rgb *in, int i, __m256i *quads)
{
  const __m256i scale = splat (1 << (15 - GST_CAM_ISP_CODE_SHIFT));
  const __m256i opaque = splat (0xffff);
  __m256i codes[3], front, back;

  for (int c = 0; c < 3; c++)
    codes[c] = _mm256_or_si256 (
        _mm256_mulhrs_epi16 (load (in->c[c].half[0] + i), scale),
        _mm256_slli_epi16 (
            _mm256_mulhrs_epi16 (load (in->c[c].half[1] + i), scale), 8));

  front = _mm256_unpacklo_epi8 (codes[0], codes[1]);
  back = _mm256_unpacklo_epi8 (codes[2], opaque);
  quads[0] = _mm256_unpacklo_epi16 (front, back);
  quads[1] = _mm256_unpackhi_epi16 (front, back);
  front = _mm256_unpackhi_epi8 (codes[0], codes[1]);
  back = _mm256_unpackhi_epi8 (codes[2], opaque);
  quads[2] = _mm256_unpacklo_epi16 (front, back);
  quads[3] = _mm256_unpackhi_epi16 (front, back);
}

static void
pack24_avx2 (uint8_t *out, const GstCamIspLine *rgb, int cells)
{
  const __m256i pattern =
      PATTERN (0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
  const Rgb in = rgb_from (rgb, 0);
  int i;

  for (i = 0; i + LANES <= cells; i += LANES, out += 96) {
    __m256i q[4], a, b, c;

    make_pixels (&in, i, q);
    for (int k = 0; k < 4; k++)
      q[k] = _mm256_shuffle_epi8 (q[k], pattern);
    a = _mm256_or_si256 (q[0], _mm256_slli_si256 (q[1], 12));
    b = _mm256_or_si256 (
        _mm256_srli_si256 (q[1], 4), _mm256_slli_si256 (q[2], 8));
    c = _mm256_or_si256 (
        _mm256_srli_si256 (q[2], 8), _mm256_slli_si256 (q[3], 4));
    store (out, _mm256_permute2x128_si256 (a, b, 0x20));
    store (out + 32, _mm256_permute2x128_si256 (c, a, 0x30));
    store (out + 64, _mm256_permute2x128_si256 (b, c, 0x31));
  }
  gst_cam_isp_kernels_c.pack24 (out, rgb_from (rgb, i).c, cells - i);
}

static void
pack32_avx2 (uint8_t *out, const GstCamIspLine *rgb, int cells)
{
  const Rgb in = rgb_from (rgb, 0);
  int i;

  for (i = 0; i + LANES <= cells; i += LANES, out += 128) {
    __m256i q[4];

    make_pixels (&in, i, q);
    store (out, _mm256_permute2x128_si256 (q[0], q[1], 0x20));
    store (out + 32, _mm256_permute2x128_si256 (q[2], q[3], 0x20));
    store (out + 64, _mm256_permute2x128_si256 (q[0], q[1], 0x31));
    store (out + 96, _mm256_permute2x128_si256 (q[2], q[3], 0x31));
  }
  gst_cam_isp_kernels_c.pack32 (out, rgb_from (rgb, i).c, cells - i);
}

void
gst_cam_isp_kernels_init_avx2 (GstCamIspKernels *kernels)
{
  kernels->unpack[GST_CAM_ISP_RAW_8] = unpack_8_avx2;
  kernels->unpack[GST_CAM_ISP_RAW_16] = unpack_16_avx2;
  kernels->unpack[GST_CAM_ISP_RAW_10P] = unpack_10p_avx2;
  kernels->unpack[GST_CAM_ISP_RAW_12P] = unpack_12p_avx2;
  kernels->level = level_avx2;
  kernels->demosaic_fast = demosaic_fast_avx2;
  kernels->matrix = matrix_avx2;
  kernels->curve = curve_avx2;
  kernels->luma = luma_avx2;
  kernels->chroma_pairs = chroma_pairs_avx2;
  kernels->chroma_planes = chroma_planes_avx2;
  kernels->pack24 = pack24_avx2;
  kernels->pack32 = pack32_avx2;
}
#endif
