/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ISP's inner loops. The C versions are the specification; every other
 * version gives the same bytes.
 *
 * A line keeps its even and its odd pixels apart, so that each half of a mosaic
 * line holds one colour and no kernel but the first and the last has to
 * shuffle. A cell is one even and one odd pixel. Kernels may read and write a
 * line up to the next multiple of GST_CAM_ISP_BLOCK cells, but write no byte of
 * the picture past the last cell. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "gst/isp/kernels/gstcamispcpu.h"

#define GST_CAM_ISP_BLOCK 32
/* Unpacking may read this many bytes past the last block. */
#define GST_CAM_ISP_RAW_SLACK 16

/* White in a levelled mosaic: 14 bits, so that four samples can be summed. */
#define GST_CAM_ISP_MOSAIC_WHITE 16383
/* White in linear RGB: 15 bits, the most that a signed multiply takes. */
#define GST_CAM_ISP_LINEAR_WHITE (2 * GST_CAM_ISP_MOSAIC_WHITE)
/* After the curve, values are 8-bit codes with this many fraction bits. */
#define GST_CAM_ISP_CODE_SHIFT 7
#define GST_CAM_ISP_DISPLAY_WHITE (255 << GST_CAM_ISP_CODE_SHIFT)

/* Luma and chroma weights reach +-8, so their sums have 3 bits fewer. */
#define GST_CAM_ISP_YUV_HEADROOM 3
#define GST_CAM_ISP_YUV_SHIFT \
  (GST_CAM_ISP_CODE_SHIFT - GST_CAM_ISP_YUV_HEADROOM)

/* The curve ignores the two lowest bits of linear RGB. */
#define GST_CAM_ISP_CURVE_SHIFT 2
#define GST_CAM_ISP_CURVE_SIZE (32768 >> GST_CAM_ISP_CURVE_SHIFT)
#define GST_CAM_ISP_SEGMENTS 16

typedef enum
{
  GST_CAM_ISP_RAW_8,
  GST_CAM_ISP_RAW_16,
  GST_CAM_ISP_RAW_10P,
  GST_CAM_ISP_RAW_12P,
  GST_CAM_ISP_RAW_14P,
  GST_CAM_ISP_N_PACKINGS,
} GstCamIspPacking;

typedef struct
{
  /* The even pixels, then the odd ones. */
  uint16_t *half[2];
} GstCamIspLine;

/* With d = in - @black, at least 0: @ceiling if d >= @limit, else
 * (d << @shift) * @gain >> 16. That product never exceeds @ceiling. */
typedef struct
{
  uint16_t black;
  uint16_t limit;
  uint16_t shift;
  uint16_t gain;
  uint16_t ceiling;
} GstCamIspLevel;

/* @offset plus the three gst_cam_isp_mul() products; fits 16 signed bits. */
typedef struct
{
  int16_t weights[3];
  int16_t offset;
} GstCamIspDot;

/* Each row's sum is held between 0 and @max, then shifted left. */
typedef struct
{
  GstCamIspDot rows[3];
  int16_t max;
  int16_t shift;
} GstCamIspMatrix;

/* Straight pieces, in tables of the size that one byte shuffle looks up. With
 * t = in >> 7, the piece is the sum of steps[k][min (t >> 2k, 15)]. With
 * e = in >> 2, the drop is the sum of toe[k][min (e >> k, 15)], whose last is
 * 0; it bends the first piece for curves that start steeply. The result is
 * (gst_cam_isp_mul (4 * e, slope) - drop << 4) + intercept, modulo 2^16. */
typedef struct
{
  uint8_t steps[3][16];
  /* The low bytes, then the high ones. */
  uint8_t slope[2][GST_CAM_ISP_SEGMENTS];
  uint8_t intercept[2][GST_CAM_ISP_SEGMENTS];
  uint8_t toe[2][16];
  bool has_toe;

  /* The same for shuffles of words: the piece at min (t, t / 4 + 12,
   * t / 16 + 24), and the drop at min (e, 31). */
  uint16_t word_slopes[64];
  uint16_t word_intercepts[64];
  uint16_t word_drops[32];
} GstCamIspSegments;

typedef struct
{
  uint16_t table[GST_CAM_ISP_CURVE_SIZE];
  /* Whether @segments gives exactly the values of @table. */
  bool segmented;
  GstCamIspSegments segments;
} GstCamIspCurve;

/* Where an argument is named rgb, it is three lines. */
typedef struct
{
  /* To 16 bits, aligned at the top. Words above @bits count as full scale. */
  void (*unpack[GST_CAM_ISP_N_PACKINGS]) (
      const GstCamIspLine *out, const uint8_t *raw, int cells, int bits);
  void (*level) (uint16_t *half, int cells, const GstCamIspLevel *level);
  /* From the three mosaic lines around a row, which need one sample of margin.
   * The row has @colour (0 is red, 2 blue) in the half @site, else green. */
  void (*demosaic_fast) (const GstCamIspLine *rgb, const GstCamIspLine *rows,
      int cells, int colour, int site);
  void (*matrix) (
      const GstCamIspLine *rgb, int cells, const GstCamIspMatrix *matrix);
  void (*curve) (
      const GstCamIspLine *line, int cells, const GstCamIspCurve *curve);
  /* demosaic_fast, a matrix without offsets and the curve, in one pass. */
  void (*develop_fast) (const GstCamIspLine *rgb, const GstCamIspLine *rows,
      int cells, int colour, int site, const GstCamIspMatrix *matrix,
      const GstCamIspCurve *curve);
  void (*luma) (uint8_t *out, const GstCamIspLine *rgb, int cells,
      const GstCamIspDot *dot);
  /* Both take two @dots, and the mean of each 2x2 pixels. */
  void (*chroma_pairs) (uint8_t *out, const GstCamIspLine *top,
      const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots);
  void (*chroma_planes) (uint8_t *u, uint8_t *v, const GstCamIspLine *top,
      const GstCamIspLine *bottom, int cells, const GstCamIspDot *dots);
  void (*pack24) (uint8_t *out, const GstCamIspLine *rgb, int cells);
  void (*pack32) (uint8_t *out, const GstCamIspLine *rgb, int cells);
} GstCamIspKernels;

/* The rounding multiply that x86 (pmulhrsw) and ARM (vqrdmulh) share, in
 * the form that compilers recognise. */
static inline int
gst_cam_isp_mul (int value, int weight)
{
  return ((value * weight >> 14) + 1) >> 1;
}

static inline int16_t
gst_cam_isp_dot (const GstCamIspDot *dot, int16_t r, int16_t g, int16_t b)
{
  return (int16_t) (gst_cam_isp_mul (r, dot->weights[0]) +
      gst_cam_isp_mul (g, dot->weights[1]) +
      gst_cam_isp_mul (b, dot->weights[2]) + dot->offset);
}

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspKernels, gst_cam_isp_kernels);
