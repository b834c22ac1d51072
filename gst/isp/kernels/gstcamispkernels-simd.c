/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispkernels.h"

#include "gst/isp/kernels/vec/gstcamispdot.h"
#include "gst/isp/kernels/vec/gstcamisppieces.h"

/* It takes 32 registers to keep a matrix and a curve at once. */
#if defined(VEC_AVX512) || defined(__aarch64__)
#define CAN_FUSE true
#else
#define CAN_FUSE false
#endif

/* Stores of bytes may alias anything, so loops work on copies of pointers. */
typedef struct
{
  GstCamIspLine c[3];
} Rgb;

static inline Rgb
rgb_from (const GstCamIspLine *rgb)
{
  return (Rgb){ { rgb[0], rgb[1], rgb[2] } };
}

static void
unpack_8 (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *even = out->half[0], *odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += VEC_LANES, raw += 2 * VEC_LANES) {
    Vec v;

    memcpy (&v, raw, sizeof v);
    vec_store (even + i, v << 8);
    vec_store (odd + i, v & 0xff00);
  }
}

static void
unpack_16 (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  static const uint8_t pattern[16] = { 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10,
    11, 14, 15 };
  const Vec max = vec_splat ((1 << bits) - 1);
  const Vec scale = vec_splat (1 << (16 - bits));
  const GstCamIspLine line = *out;

  for (int i = 0; i < cells; i += VEC_LANES, raw += 4 * VEC_LANES) {
    Vec words[2];

    gather_cells (raw, 16, pattern, words);
    for (int h = 0; h < 2; h++)
      vec_store (line.half[h] + i, vec_min_u (words[h], max) * scale);
  }
}

/* @even and @odd in turns. */
static inline Vec
alternate (uint32_t even, uint32_t odd)
{
  typedef uint32_t Pairs __attribute__ ((vector_size (sizeof (Vec))));

  return (Vec) ((Pairs){ 0 } + (odd << 16 | even));
}

/* Each word has a pixel's high byte above the byte that it shares with others;
 * @scale moves its own bits of that one up to @mask. */
static inline Vec
join_low_bits (Vec words, Vec scale, uint16_t mask)
{
#ifdef VEC_NEON
  return (Vec) ((Bytes) words * (Bytes) (scale | 0x100)) &
      (uint16_t) (0xff00 | mask);
#else
  return (words & 0xff00) | (words * scale & mask);
#endif
}

static void
unpack_10p (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  static const uint8_t pattern[16] = { 4, 0, 4, 2, 9, 5, 9, 7, 4, 1, 4, 3, 9, 6,
    9, 8 };
  uint16_t *even = out->half[0], *odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec words[VEC_WAYS][2];

    for (int w = 0; w < VEC_WAYS; w++, raw += 5 * VEC_LANES / 2)
      gather_cells (raw, 10, pattern, words[w]);
    EACH_WAY (w, at, i) {
      vec_store (
          even + at, join_low_bits (words[w][0], alternate (64, 4), 0xc0));
      vec_store (
          odd + at, join_low_bits (words[w][1], alternate (16, 1), 0xc0));
    }
  }
}

static void
unpack_12p (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  static const uint8_t pattern[16] = { 2, 0, 5, 3, 8, 6, 11, 9, 2, 1, 5, 4, 8,
    7, 11, 10 };
  uint16_t *even = out->half[0], *odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += VEC_LANES, raw += 3 * VEC_LANES) {
    Vec words[2];

    gather_cells (raw, 12, pattern, words);
    vec_store (even + i, join_low_bits (words[0], vec_splat (16), 0xf0));
    vec_store (odd + i, words[1] & 0xfff0);
  }
}

static void
unpack_14p (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  static const uint8_t highs[16] = { 0, 0, 2, 2, 7, 7, 9, 9, 1, 1, 3, 3, 8, 8,
    10, 10 };
  static const uint8_t lows[16] = { 4, 5, 5, 6, 11, 12, 12, 13, 4, 5, 5, 6, 11,
    12, 12, 13 };
  const Vec to_top[2] = { alternate (1024, 64), alternate (16, 1) };
  const GstCamIspLine line = *out;

  (void) bits;
  for (int i = 0; i < cells; i += VEC_LANES, raw += 7 * VEC_LANES / 2) {
    Vec high[2], low[2];

    gather_cells (raw, 14, highs, high);
    gather_cells (raw, 14, lows, low);
    for (int h = 0; h < 2; h++)
      vec_store (
          line.half[h] + i, high[h] << 8 | (low[h] * to_top[h] >> 8 & 0xfc));
  }
}

static void
level (uint16_t *half, int cells, const GstCamIspLevel *l)
{
  const Vec black = vec_splat (l->black), limit = vec_splat (l->limit);
  const Vec scale = vec_splat (1 << l->shift), gain = vec_splat (l->gain);
  const Vec ceiling = vec_splat (l->ceiling);

  for (int i = 0; i < cells; i += GST_CAM_ISP_BLOCK) {
    Vec d[VEC_PER_BLOCK];

    for (int w = 0; w < VEC_PER_BLOCK; w++)
      d[w] = vec_subs_u (vec_load (half + i + w * VEC_LANES), black);
    for (int w = 0; w < VEC_PER_BLOCK; w++)
      vec_store (half + i + w * VEC_LANES,
          vec_select (vec_ge_u (d[w], limit), ceiling,
              vec_mulhi_u (d[w] * scale, gain)));
  }
}

static void
demosaic_fast (const GstCamIspLine *rgb, const GstCamIspLine *rows, int cells,
    int colour, int site)
{
  const int side = site ? 1 : -1;
  const uint16_t *own = rows[1].half[site], *green = rows[1].half[!site];
  const uint16_t *green_up = rows[0].half[site], *up = rows[0].half[!site];
  const uint16_t *green_down = rows[2].half[site], *down = rows[2].half[!site];
  uint16_t *at_site = rgb[colour].half[site];
  uint16_t *at_green = rgb[colour].half[!site];

  /* One colour at a time: few streams suit the cache and the registers. */
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec v = vec_load (own + i);

    vec_store (at_green + i, v + vec_load (own + i - side));
    vec_store (at_site + i, v + v);
  }

  at_site = rgb[1].half[site];
  at_green = rgb[1].half[!site];
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec v = vec_load (green + i);
    const Vec cross = v + vec_load (green + i + side) +
        vec_load (green_up + i) + vec_load (green_down + i);

    vec_store (at_site + i, cross >> 1);
    vec_store (at_green + i, v + v);
  }

  at_site = rgb[2 - colour].half[site];
  at_green = rgb[2 - colour].half[!site];
  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec near = vec_load (up + i) + vec_load (down + i);
    const Vec far = vec_load (up + i + side) + vec_load (down + i + side);

    vec_store (at_site + i, (near + far) >> 1);
    vec_store (at_green + i, near);
  }
}

static inline void
load_rgb (const Rgb *from, int h, int i, Vec *rgb)
{
  for (int c = 0; c < 3; c++)
    rgb[c] = vec_load (from->c[c].half[h] + i);
}

static void
matrix (const GstCamIspLine *rgb, int cells, const GstCamIspMatrix *m)
{
  const Dot rows[3] = { dot_from (&m->rows[0]), dot_from (&m->rows[1]),
    dot_from (&m->rows[2]) };
  const Vec max = vec_splat (m->max);
  const Rgb lines = rgb_from (rgb);
  const int shift = m->shift;

  for (int h = 0; h < 2; h++) {
    for (int i = 0; i < cells; i += VEC_LANES) {
      Vec in[3];

      load_rgb (&lines, h, i, in);
      for (int c = 0; c < 3; c++) {
        const Vec sum = dot_product (&rows[c], in);

        vec_store (lines.c[c].half[h] + i,
            vec_scale_up (vec_clamp_s (sum, vec_splat (0), max), shift));
      }
    }
  }
}

VEC_INLINE void
follow_segments (
    GstCamIspLine line, int cells, const GstCamIspSegments *s, bool has_toe)
{
  const Pieces pieces = pieces_from (s);

  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec v[VEC_WAYS][2];

    EACH_WAY (w, at, i) {
      v[w][0] = vec_load (line.half[0] + at);
      v[w][1] = vec_load (line.half[1] + at);
      follow_pieces (&pieces, has_toe, v[w]);
    }
    EACH_WAY (w, at, i) {
      vec_store (line.half[0] + at, v[w][0]);
      vec_store (line.half[1] + at, v[w][1]);
    }
  }
}

static void
curve (const GstCamIspLine *line, int cells, const GstCamIspCurve *c)
{
  /* Gathers are no faster than single loads. */
  if (!c->segmented)
    gst_cam_isp_kernels_c.curve (line, cells, c);
  else if (c->segments.has_toe)
    follow_segments (*line, cells, &c->segments, true);
  else
    follow_segments (*line, cells, &c->segments, false);
}

/* What demosaic_fast() gives at the sites and between them: the row's colour,
 * green and the other colour. */
VEC_INLINE void
interpolate (const Rgb *rows, int site, int i, Vec (*out)[3])
{
  const int side = site ? 1 : -1;
  const uint16_t *own = rows->c[1].half[site] + i;
  const uint16_t *green = rows->c[1].half[!site] + i;
  const uint16_t *up = rows->c[0].half[!site] + i;
  const uint16_t *down = rows->c[2].half[!site] + i;
  const Vec near = vec_load (up) + vec_load (down);

  out[0][0] = 2 * vec_load (own);
  out[1][0] = vec_load (own) + vec_load (own - side);
  out[0][1] = (vec_load (green) + vec_load (green + side) +
                  vec_load (rows->c[0].half[site] + i) +
                  vec_load (rows->c[2].half[site] + i)) >>
      1;
  out[1][1] = 2 * vec_load (green);
  out[0][2] = (near + vec_load (up + side) + vec_load (down + side)) >> 1;
  out[1][2] = near;
}

VEC_INLINE void
develop_row (Rgb out, Rgb rows, int cells, int colour, int site,
    const GstCamIspMatrix *m, const GstCamIspSegments *s, bool has_toe)
{
  const Pieces pieces = pieces_from (s);
  const Vec max = vec_splat (m->max);
  const int shift = m->shift;
  Dot dots[3];

  for (int c = 0; c < 3; c++) {
    const int16_t *w = m->rows[c].weights;

    dots[c] =
        dot_from (&(GstCamIspDot){ { w[colour], w[1], w[2 - colour] }, 0 });
  }
  for (int i = 0; i < cells; i += VEC_LANES) {
    Vec in[2][3], v[3][2];

    interpolate (&rows, site, i, in);
#pragma GCC unroll 6
    for (int k = 0; k < 6; k++)
      v[k / 2][k % 2] =
          vec_scale_up (vec_clamp_s (dot_product (&dots[k / 2], in[k % 2]),
                            vec_splat (0), max),
              shift);
#pragma GCC unroll 3
    for (int c = 0; c < 3; c++) {
      follow_pieces (&pieces, has_toe, v[c]);
      vec_store (out.c[c].half[site] + i, v[c][0]);
      vec_store (out.c[c].half[!site] + i, v[c][1]);
    }
  }
}

static void
develop_fast (const GstCamIspLine *rgb, const GstCamIspLine *rows, int cells,
    int colour, int site, const GstCamIspMatrix *m, const GstCamIspCurve *c)
{
  if (!c->segmented || !CAN_FUSE) {
    demosaic_fast (rgb, rows, cells, colour, site);
    matrix (rgb, cells, m);
    for (int p = 0; p < 3; p++)
      curve (&rgb[p], cells, c);
  } else if (c->segments.has_toe) {
    develop_row (rgb_from (rgb), rgb_from (rows), cells, colour, site, m,
        &c->segments, true);
  } else {
    develop_row (rgb_from (rgb), rgb_from (rows), cells, colour, site, m,
        &c->segments, false);
  }
}

VEC_INLINE Bytes
luma_codes (const Rgb *lines, int i, const Dot *dot)
{
  Vec even[3], odd[3];

  load_rgb (lines, 0, i, even);
  load_rgb (lines, 1, i, odd);
  return bytes_narrow (
      dot_product (dot, even), dot_product (dot, odd), GST_CAM_ISP_YUV_SHIFT);
}

static void
luma (
    uint8_t *out, const GstCamIspLine *rgb, int cells, const GstCamIspDot *dot)
{
  const Rgb lines = rgb_from (rgb);
  const Dot weights = dot_from (dot);

  STORE_PAIRS (out, cells, VEC_WAYS, luma_codes (&lines, i, &weights));
}

static inline Vec
cell_mean (const GstCamIspLine *line, int i)
{
  return vec_avg_u (vec_load (line->half[0] + i), vec_load (line->half[1] + i));
}

VEC_INLINE Bytes
chroma_codes (const Rgb *top, const Rgb *bottom, int i, const Dot *dots)
{
  Vec mean[3];

  for (int c = 0; c < 3; c++)
    mean[c] =
        vec_avg_u (cell_mean (&top->c[c], i), cell_mean (&bottom->c[c], i));
  return bytes_narrow (dot_product (&dots[0], mean),
      dot_product (&dots[1], mean), GST_CAM_ISP_YUV_SHIFT);
}

static void
chroma_pairs (uint8_t *out, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  const Rgb upper = rgb_from (top), lower = rgb_from (bottom);
  const Dot weights[2] = { dot_from (&dots[0]), dot_from (&dots[1]) };

  STORE_PAIRS (out, cells, VEC_WAYS, chroma_codes (&upper, &lower, i, weights));
}

static void
chroma_planes (uint8_t *u, uint8_t *v, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  const Rgb upper = rgb_from (top), lower = rgb_from (bottom);
  const Dot weights[2] = { dot_from (&dots[0]), dot_from (&dots[1]) };

  STORE_PLANES (u, v, cells, chroma_codes (&upper, &lower, i, weights));
}

/* Returns @codes. */
VEC_INLINE const Bytes *
rgb_codes (const Rgb *lines, int i, Bytes *codes)
{
  const uint16_t round = 1 << (GST_CAM_ISP_CODE_SHIFT - 1);

  for (int c = 0; c < 3; c++)
    codes[c] = bytes_narrow (vec_load (lines->c[c].half[0] + i) + round,
        vec_load (lines->c[c].half[1] + i) + round, GST_CAM_ISP_CODE_SHIFT);
  return codes;
}

static void
pack24 (uint8_t *out, const GstCamIspLine *rgb, int cells)
{
  const Rgb lines = rgb_from (rgb);
  Bytes codes[3];

  STORE_ROW (out, cells, 6, store_pixels_24 (to, rgb_codes (&lines, i, codes)));
}

static void
pack32 (uint8_t *out, const GstCamIspLine *rgb, int cells)
{
  const Rgb lines = rgb_from (rgb);
  Bytes codes[3];

  STORE_ROW (out, cells, 8, store_pixels_32 (to, rgb_codes (&lines, i, codes)));
}

const GstCamIspKernels VEC_NAME (gst_cam_isp_kernels) = {
  .unpack = { unpack_8, unpack_16, unpack_10p, unpack_12p, unpack_14p },
  .level = level,
  .demosaic_fast = demosaic_fast,
  .matrix = matrix,
  .curve = curve,
  .develop_fast = develop_fast,
  .luma = luma,
  .chroma_pairs = chroma_pairs,
  .chroma_planes = chroma_planes,
  .pack24 = pack24,
  .pack32 = pack32,
};
