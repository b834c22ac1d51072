/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of the scaler, on samples of up to 15 bits. Weights are parts
 * of 32768 and never negative. gstcamispkernels.h has the conventions. */

#pragma once

#include "gst/isp/kernels/gstcamispkernels.h"

#define GST_CAM_ISP_GROUPS (GST_CAM_ISP_BLOCK / 8)

/* How a block of results is made of a line. Each result takes two neighbours
 * from each half, and a group of four results takes them from eight samples.
 * Tables are by half, then by the first and the second of each two groups. */
typedef struct
{
  /* For each group: the first taps of its results, then their second ones. */
  int16_t weights[2][2][GST_CAM_ISP_BLOCK];
  /* Their places among the eight, as the indices of a word's two bytes. */
  uint8_t places[2][2][2 * GST_CAM_ISP_BLOCK];
  /* Where the eight begin. */
  int16_t offsets[2][2][GST_CAM_ISP_GROUPS];
} GstCamIspTaps;

typedef struct
{
  /* The weighted sum of @n_rows, held at @max. */
  void (*down) (uint16_t *out, const uint16_t *const *rows,
      const int16_t *weights, int n_rows, int count, int max);
  /* For each of the lines @in, @count results of @taps, held at @max. */
  void (*across) (uint16_t *const *out, const GstCamIspLine *in, int planes,
      const GstCamIspTaps *taps, int count, int max);
  /* A sample for each cell, weighted 1, 3, 3, 1. Needs a reach of 1. */
  void (*halve) (uint16_t *out, const GstCamIspLine *in, int cells);
  /* Makes a line of samples that lie in a row. */
  void (*split) (const GstCamIspLine *out, const uint16_t *in, int cells);
  /* @more may be @sums. */
  void (*add) (uint16_t *sums, const uint16_t *more, int count);
  /* @count bytes of @first and of @second, in turns. */
  void (*weave) (
      uint8_t *out, const uint8_t *first, const uint8_t *second, int count);
} GstCamIspScaleKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspScaleKernels, gst_cam_isp_scale);
