/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops that work out colour once for each 2x2 pixels, and only luma
 * for each pixel. gstcamispkernels.h has the conventions.
 *
 * Luma and chroma are codes with GST_CAM_ISP_YUV_SHIFT fraction bits. They are
 * never negative, but may lie above 255. */

#pragma once

#include "gst/isp/kernels/gstcamispkernels.h"

#define GST_CAM_ISP_MID_LUMA ((128 << GST_CAM_ISP_YUV_SHIFT) - 1)

/* Of luma. Detail is a pixel less a mean of the eight around it. */
typedef struct
{
  /* Detail goes in full up to half of this, and not at all from here on. From
   * GST_CAM_ISP_MID_LUMA, which is also the most, down to black it triples. */
  int16_t noise;
  /* What lies above @floor is amplified by @amount / 2^12. */
  int16_t floor;
  int16_t amount;
} GstCamIspPolish;

/* @colours is two lines, whose halves have a sample for each 2x2 pixels: red,
 * green, blue, and the green from before the matrix. */
typedef struct
{
  /* From the green lines of two rows and their colour @differences, of red and
   * of blue, to linear @colours. The matrix has no offsets. */
  void (*colours) (const GstCamIspLine *colours, const GstCamIspLine *green,
      const GstCamIspLine *differences, int cells,
      const GstCamIspMatrix *matrix);
  /* From display @colours to the two halves of @chroma, and to the signed
   * @offsets of luma from green times @weight. @dots are luma's and chroma's.
   */
  void (*yuv) (uint16_t *offsets, const GstCamIspLine *chroma,
      const GstCamIspLine *colours, int cells, const GstCamIspDot *dots,
      int weight);
  /* For two rows: @green through the curve, times @weight, plus @offsets. */
  void (*luma) (const GstCamIspLine *luma, const GstCamIspLine *green,
      const uint16_t *offsets, int cells, const GstCamIspCurve *curve,
      int weight);
  /* Denoises and sharpens the middle one of three lines, with a reach of 1. */
  void (*polish) (const GstCamIspLine *out, const GstCamIspLine *rows,
      int cells, const GstCamIspPolish *polish);
  /* To bytes: the halves in turns, or each to its own plane. */
  void (*pack_pairs) (uint8_t *out, const GstCamIspLine *line, int cells);
  void (*pack_planes) (
      uint8_t *first, uint8_t *second, const GstCamIspLine *line, int cells);
} GstCamIspCellKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspCellKernels, gst_cam_isp_cell);
