/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispkernels.h"

#include <stddef.h>

#include "gst/isp/gstcamispminmax.h"

#define CHROMA_RUN 128

static void
unpack_8_c (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *restrict even = out->half[0], *restrict odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i++, raw += 2) {
    even[i] = (uint16_t) (raw[0] << 8);
    odd[i] = (uint16_t) (raw[1] << 8);
  }
}

static void
unpack_16_c (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *restrict even = out->half[0], *restrict odd = out->half[1];
  const int max = (1 << bits) - 1;

  for (int i = 0; i < cells; i++, raw += 4) {
    even[i] = (uint16_t) (min (raw[0] | raw[1] << 8, max) << (16 - bits));
    odd[i] = (uint16_t) (min (raw[2] | raw[3] << 8, max) << (16 - bits));
  }
}

static void
unpack_10p_c (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *restrict even = out->half[0], *restrict odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += 2, raw += 5) {
    even[i] = (uint16_t) (raw[0] << 8 | (raw[4] << 6 & 0xc0));
    odd[i] = (uint16_t) (raw[1] << 8 | (raw[4] << 4 & 0xc0));
    even[i + 1] = (uint16_t) (raw[2] << 8 | (raw[4] << 2 & 0xc0));
    odd[i + 1] = (uint16_t) (raw[3] << 8 | (raw[4] & 0xc0));
  }
}

static void
unpack_12p_c (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *restrict even = out->half[0], *restrict odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i++, raw += 3) {
    even[i] = (uint16_t) (raw[0] << 8 | (raw[2] << 4 & 0xf0));
    odd[i] = (uint16_t) (raw[1] << 8 | (raw[2] & 0xf0));
  }
}

static void
unpack_14p_c (const GstCamIspLine *out, const uint8_t *raw, int cells, int bits)
{
  uint16_t *restrict even = out->half[0], *restrict odd = out->half[1];

  (void) bits;
  for (int i = 0; i < cells; i += 2, raw += 7) {
    const int low = raw[4] | raw[5] << 8 | raw[6] << 16;

    even[i] = (uint16_t) (raw[0] << 8 | (low << 2 & 0xfc));
    odd[i] = (uint16_t) (raw[1] << 8 | (low >> 4 & 0xfc));
    even[i + 1] = (uint16_t) (raw[2] << 8 | (low >> 10 & 0xfc));
    odd[i + 1] = (uint16_t) (raw[3] << 8 | (low >> 16 & 0xfc));
  }
}

static void
level_c (uint16_t *half, int cells, const GstCamIspLevel *level)
{
  const GstCamIspLevel l = *level;
  const uint16_t scale = (uint16_t) (1 << l.shift);

  for (int i = 0; i < cells; i++) {
    uint16_t d = half[i] > l.black ? (uint16_t) (half[i] - l.black) : 0;
    uint16_t filled = (uint16_t) (d * scale);
    uint16_t scaled = (uint16_t) ((uint32_t) filled * l.gain >> 16);

    half[i] = d >= l.limit ? l.ceiling : scaled;
  }
}

static void
demosaic_fast_c (const GstCamIspLine *rgb, const GstCamIspLine *rows, int cells,
    int colour, int site)
{
  const int side = site ? 1 : -1;
  const uint16_t *own = rows[1].half[site], *green = rows[1].half[!site];
  const uint16_t *green_up = rows[0].half[site], *up = rows[0].half[!site];
  const uint16_t *green_down = rows[2].half[site], *down = rows[2].half[!site];

  /* One loop for each result, because compilers vectorise only those. */
  for (int i = 0; i < cells; i++)
    rgb[colour].half[site][i] = (uint16_t) (2 * own[i]);
  for (int i = 0; i < cells; i++)
    rgb[colour].half[!site][i] = (uint16_t) (own[i] + own[i - side]);
  for (int i = 0; i < cells; i++)
    rgb[1].half[site][i] = (uint16_t) ((green[i] + green[i + side] +
                                           green_up[i] + green_down[i]) >>
        1);
  for (int i = 0; i < cells; i++)
    rgb[1].half[!site][i] = (uint16_t) (2 * green[i]);
  for (int i = 0; i < cells; i++)
    rgb[2 - colour].half[site][i] =
        (uint16_t) ((up[i] + down[i] + up[i + side] + down[i + side]) >> 1);
  for (int i = 0; i < cells; i++)
    rgb[2 - colour].half[!site][i] = (uint16_t) (up[i] + down[i]);
}

/* Sixteen bits all the way give vectors the most lanes. */
static inline int16_t
clamp_16 (int16_t value, int16_t most)
{
  return min_16 (max_16 (value, 0), most);
}

static inline uint16_t
matrix_row (const GstCamIspMatrix *m, int row, int16_t r, int16_t g, int16_t b)
{
  return (uint16_t) (clamp_16 (gst_cam_isp_dot (&m->rows[row], r, g, b), m->max)
      << (m->shift & 15));
}

static void
matrix_c (const GstCamIspLine *rgb, int cells, const GstCamIspMatrix *matrix)
{
  const GstCamIspMatrix m = *matrix;

  for (int h = 0; h < 2; h++) {
    uint16_t *restrict red = rgb[0].half[h];
    uint16_t *restrict green = rgb[1].half[h];
    uint16_t *restrict blue = rgb[2].half[h];

    for (int i = 0; i < cells; i++) {
      int16_t r = red[i], g = green[i], b = blue[i];

      red[i] = matrix_row (&m, 0, r, g, b);
      green[i] = matrix_row (&m, 1, r, g, b);
      blue[i] = matrix_row (&m, 2, r, g, b);
    }
  }
}

static void
curve_c (const GstCamIspLine *line, int cells, const GstCamIspCurve *curve)
{
  uint16_t *restrict even = line->half[0], *restrict odd = line->half[1];

  for (int i = 0; i < cells; i++) {
    even[i] = curve->table[even[i] >> GST_CAM_ISP_CURVE_SHIFT];
    odd[i] = curve->table[odd[i] >> GST_CAM_ISP_CURVE_SHIFT];
  }
}

static void
develop_fast_c (const GstCamIspLine *rgb, const GstCamIspLine *rows, int cells,
    int colour, int site, const GstCamIspMatrix *matrix,
    const GstCamIspCurve *curve)
{
  demosaic_fast_c (rgb, rows, cells, colour, site);
  matrix_c (rgb, cells, matrix);
  for (int c = 0; c < 3; c++)
    curve_c (&rgb[c], cells, curve);
}

static inline uint8_t
yuv_code (const GstCamIspDot *dot, int16_t r, int16_t g, int16_t b)
{
  return (uint8_t) clamp_16 (
      gst_cam_isp_dot (dot, r, g, b) >> GST_CAM_ISP_YUV_SHIFT, 255);
}

static void
luma_c (uint8_t *restrict out, const GstCamIspLine *rgb, int cells,
    const GstCamIspDot *dot)
{
  for (int i = 0; i < cells; i++) {
    for (int h = 0; h < 2; h++)
      *out++ = yuv_code (
          dot, rgb[0].half[h][i], rgb[1].half[h][i], rgb[2].half[h][i]);
  }
}

static inline uint16_t
cell_mean (const GstCamIspLine *top, const GstCamIspLine *bottom, int i)
{
  uint16_t upper = (top->half[0][i] + top->half[1][i] + 1) >> 1;
  uint16_t lower = (bottom->half[0][i] + bottom->half[1][i] + 1) >> 1;

  return (upper + lower + 1) >> 1;
}

/* Means go through a buffer, because compilers do not vectorise a loop with as
 * many pointers as it would otherwise have. */
static inline void
chroma (uint8_t *u, uint8_t *v, ptrdiff_t step, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  const GstCamIspDot to_u = dots[0], to_v = dots[1];
  int16_t mean[3][CHROMA_RUN];

  for (int start = 0; start < cells; start += CHROMA_RUN) {
    const int n = min (cells - start, CHROMA_RUN);

    for (int c = 0; c < 3; c++) {
      for (int i = 0; i < n; i++)
        mean[c][i] = cell_mean (&top[c], &bottom[c], start + i);
    }
    for (int i = 0; i < n; i++, u += step, v += step) {
      *u = yuv_code (&to_u, mean[0][i], mean[1][i], mean[2][i]);
      *v = yuv_code (&to_v, mean[0][i], mean[1][i], mean[2][i]);
    }
  }
}

static void
chroma_pairs_c (uint8_t *out, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  chroma (out, out + 1, 2, top, bottom, cells, dots);
}

static void
chroma_planes_c (uint8_t *u, uint8_t *v, const GstCamIspLine *top,
    const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots)
{
  chroma (u, v, 1, top, bottom, cells, dots);
}

static inline void
pack (uint8_t *restrict out, const GstCamIspLine *rgb, int cells, bool alpha)
{
  const int round = 1 << (GST_CAM_ISP_CODE_SHIFT - 1);

  for (int i = 0; i < cells; i++) {
    for (int h = 0; h < 2; h++) {
      for (int c = 0; c < 3; c++)
        *out++ =
            (uint8_t) ((rgb[c].half[h][i] + round) >> GST_CAM_ISP_CODE_SHIFT);
      if (alpha)
        *out++ = 255;
    }
  }
}

static void
pack24_c (uint8_t *out, const GstCamIspLine *rgb, int cells)
{
  pack (out, rgb, cells, false);
}

static void
pack32_c (uint8_t *out, const GstCamIspLine *rgb, int cells)
{
  pack (out, rgb, cells, true);
}

const GstCamIspKernels gst_cam_isp_kernels_c = {
  .unpack = { unpack_8_c, unpack_16_c, unpack_10p_c, unpack_12p_c,
      unpack_14p_c },
  .level = level_c,
  .demosaic_fast = demosaic_fast_c,
  .matrix = matrix_c,
  .curve = curve_c,
  .develop_fast = develop_fast_c,
  .luma = luma_c,
  .chroma_pairs = chroma_pairs_c,
  .chroma_planes = chroma_planes_c,
  .pack24 = pack24_c,
  .pack32 = pack32_c,
};
