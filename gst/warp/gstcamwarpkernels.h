/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels of the warp; gst/isp/kernels/vec/gstcamispvec.h tells how they
 * are built. Pairs of axes are x, y. */

#pragma once

#include <stdint.h>

#include "gst/isp/kernels/gstcamispcpu.h"

/* Pixels that are made at once. Kernels that take a run may read and write to
 * its end. */
#define GST_CAM_WARP_RUN 256
#define GST_CAM_WARP_MAX_CHANNELS 4
/* Bytes that may be read from the start of any pixel of a plane. */
#define GST_CAM_WARP_SLACK 8
/* Positions have this many bits below a sample. */
#define GST_CAM_WARP_SHIFT 7
#define GST_CAM_WARP_ONE (1 << GST_CAM_WARP_SHIFT)
#define GST_CAM_WARP_MAX_TRAVEL (INT16_MAX - GST_CAM_WARP_ONE)

/* Where the samples of a run come from on one row of the mesh, and how far that
 * moves until the next. */
typedef struct
{
  int16_t whole[2][GST_CAM_WARP_RUN];
  int16_t fraction[2][GST_CAM_WARP_RUN];
  int16_t travel[2][GST_CAM_WARP_RUN];
} GstCamWarpSpan;

/* For each sample of a run: the upper left of its four sources, and how far it
 * is from there. */
typedef struct
{
  uint32_t offsets[GST_CAM_WARP_RUN];
  uint16_t fraction[2][GST_CAM_WARP_RUN];
} GstCamWarpTaps;

/* The plane that is read. */
typedef struct
{
  int stride;
  /* The furthest that a sample's upper left source may be. */
  int last[2];
} GstCamWarpBounds;

typedef struct
{
  /* @down is the share of the travel, of 32768. */
  void (*locate) (GstCamWarpTaps *taps, const GstCamWarpSpan *span, int down,
      const GstCamWarpBounds *bounds, int n);
  /* Pixels have @size bytes; @stride and the offsets count pixels. */
  void (*sample) (uint8_t *out, const uint8_t *plane, int stride, int size,
      const GstCamWarpTaps *taps, int n);
  /* Between exactly @n pairs of bytes and a line for each of the two. */
  void (*split) (uint8_t *const *lines, const uint8_t *pairs, int n);
  void (*join) (uint8_t *pairs, uint8_t *const *lines, int n);
} GstCamWarpKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamWarpKernels, gst_cam_warp_kernels);
