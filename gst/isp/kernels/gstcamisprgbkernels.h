/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of the directional demosaics and of the stages after them.
 * gstcamispkernels.h has the conventions. */

#pragma once

#include "gst/isp/kernels/gstcamispcpu.h"
#include "gst/isp/kernels/gstcamispkernels.h"

/* A colour difference is green minus red or blue, plus this. */
#define GST_CAM_ISP_NO_DIFFERENCE (GST_CAM_ISP_MOSAIC_WHITE + 1)

/* Green may leave the range of its neighbours by this share of the lowest. */
#define GST_CAM_ISP_GREEN_SLACK_SHIFT 3

/* Four differences below a threshold can be summed. */
#define GST_CAM_ISP_MAX_THRESHOLD 8000
/* Each knot of a threshold is this many bits below the next. */
#define GST_CAM_ISP_KNOT_BITS 3

/* Sharpening amplifies by @amount / 2^12, and at most this much detail. */
#define GST_CAM_ISP_AMOUNT_SHIFT 12
#define GST_CAM_ISP_MAX_DETAIL ((1 << GST_CAM_ISP_AMOUNT_SHIFT) - 1)

/* A function of a 15-bit level, in three straight pieces: @base, plus ramps
 * that reach their @rises at the whole range, at 1/8 and at 1/64 of it. */
typedef struct
{
  int16_t base;
  int16_t rises[3];
} GstCamIspThreshold;

typedef struct
{
  GstCamIspThreshold noise;
  int16_t amount;
} GstCamIspSharpen;

/* @in is indexed by the distance in rows, then by plane. The middle row has red
 * or blue in the half @site, and green in the other.
 *
 * The directional demosaics first make two planes, "green": green at every
 * pixel, and the colour difference at each site. */
typedef struct
{
  /* From the mosaic, with a reach of 1. */
  void (*green_fast) (const GstCamIspLine *green,
      const GstCamIspLine *const *in, int cells, int site);
  /* From the mosaic, with a reach of 2. */
  void (*green_good) (const GstCamIspLine *green,
      const GstCamIspLine *const *in, int cells, int site);
  /* The same, but it judges by the row and the column alone, in fewer steps. */
  void (*green_light) (const GstCamIspLine *green,
      const GstCamIspLine *const *in, int cells, int site);
  /* From the mosaic, with a reach of 2, to the colour difference at each pixel
   * as its row has it, and as its column has it. */
  void (*differences) (const GstCamIspLine *out, const GstCamIspLine *const *in,
      int cells, int site);
  /* From those two planes, with a reach of 3, to how much each changes in its
   * own direction, summed over five rows. */
  void (*changes) (
      const GstCamIspLine *out, const GstCamIspLine *const *in, int cells);
  /* From the differences with the mosaic as a third plane, and the @changes,
   * with a reach of 2. */
  void (*green_best) (const GstCamIspLine *green,
      const GstCamIspLine *const *in, const GstCamIspLine *changes, int cells,
      int site);
  /* The mean of five colour differences, in which the middle one stands in for
   * those that are farther from it than the @noise at the site's level. */
  void (*smooth) (uint16_t *out, const uint16_t *const *taps,
      const uint16_t *green, int cells, const GstCamIspThreshold *noise);
  /* A cheaper smooth, in two steps. blur weighs five @taps 1, 2, 2, 2, 1.
   * soften does so along @blurred, and takes @own towards the result as far as
   * that is within twice the @noise, and not at all from four times. */
  void (*blur) (uint16_t *out, const uint16_t *const *taps, int cells);
  void (*soften) (uint16_t *out, const uint16_t *blurred, const uint16_t *own,
      const uint16_t *green, int cells, const GstCamIspThreshold *noise);
  /* From "green", with a reach of 1. The sites have @colour: 0 or 2. */
  void (*colours) (const GstCamIspLine *rgb, const GstCamIspLine *const *in,
      int cells, int colour, int site);
  /* From display RGB, with a reach of 1. */
  void (*sharpen) (const GstCamIspLine *rgb, const GstCamIspLine *const *in,
      int cells, const GstCamIspSharpen *sharpen);
  /* May read a block before the start of @in. */
  void (*reverse) (uint16_t *out, const uint16_t *in, int cells);
} GstCamIspRgbKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspRgbKernels, gst_cam_isp_rgb);

/* The pixels that lie @dx to the right of those in the half @half. */
static inline const uint16_t *
gst_cam_isp_line_beside (const GstCamIspLine *line, int half, int dx)
{
  return line->half[(half + dx) & 1] + ((half + dx) >> 1);
}

/* The pixels up to @reach from those in a half: left to right in @across, top
 * to bottom in @down. */
static inline void
gst_cam_isp_cross (const uint16_t **across, const uint16_t **down,
    const GstCamIspLine *const *in, int plane, int half, int reach)
{
  for (int d = -reach; d <= reach; d++) {
    across[d + reach] = gst_cam_isp_line_beside (&in[0][plane], half, d);
    down[d + reach] = in[d][plane].half[half];
  }
}
