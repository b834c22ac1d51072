/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of the stages on the mosaic. Unless they take lines,
 * they work on one half of a levelled mosaic row. */

#pragma once

#include "gst/isp/kernels/gstcamispkernels.h"

#define GST_CAM_ISP_TANGENTS 3
/* Eight differences of up to half of this can be summed. */
#define GST_CAM_ISP_MAX_NOISE 8190

/* A multiple of the noise's standard deviation. That is a square root of the
 * level x, here twice the least of gst_cam_isp_mul (2 * x, slope) + offset, and
 * at most GST_CAM_ISP_MAX_NOISE. Nothing is negative. */
typedef struct
{
  int16_t slope[GST_CAM_ISP_TANGENTS];
  int16_t offset[GST_CAM_ISP_TANGENTS];
} GstCamIspNoise;

typedef struct
{
  const uint16_t *centre;
  /* The nearest of the same colour, in opposite pairs. */
  const uint16_t *around[8];
  /* Left, right, above and below; NULL if monochrome. */
  const uint16_t *cross[4];
  /* For each of @cross, one of its colour a knight's move from the centre. */
  const uint16_t *beyond[4];
  /* Whether all of @cross has one colour. */
  bool green_cross;
} GstCamIspWindow;

/* For each cell, a gain of 1 + e * 2^(@shift - 14), where e is from 0 to 32767
 * and lies @down / 32768 of the way from @above to @below. */
typedef struct
{
  const uint16_t *above;
  const uint16_t *below;
  int16_t down;
  int16_t shift;
} GstCamIspGainRow;

/* Half of a sample's height above @black is multiplied by @base plus the
 * weighted @rows, a sum below 32768. That is held at @max and shifted left. */
typedef struct
{
  const uint16_t *rows[2];
  int16_t weights[2];
  int16_t base;
  uint16_t black;
  int16_t max;
  int16_t shift;
} GstCamIspShadedLevel;

typedef struct
{
  /* A defect stands out by @noise, and by @contrast / 32768 of the level; a
   * dark one by twice that. */
  void (*defects) (uint16_t *out, const GstCamIspWindow *window, int cells,
      const GstCamIspNoise *noise, int contrast);
  /* Each neighbour has @weight / 2^15, at most a ninth. */
  void (*denoise) (uint16_t *out, const GstCamIspWindow *window, int cells,
      const GstCamIspNoise *noise, int weight);
  /* For each cell, the signed sum of @before - @now over three lines. */
  void (*motion) (uint16_t *sums, const GstCamIspLine *now,
      const GstCamIspLine *before, int cells);
  /* Takes up to @weight / 32768 of @before, and writes the result twice. @sums
   * needs one sample of margin. */
  void (*blend) (uint16_t *out, uint16_t *history, const uint16_t *now,
      const uint16_t *before, const uint16_t *sums, int cells,
      const GstCamIspNoise *noise, int weight);
  void (*shade) (
      uint16_t *half, int cells, const GstCamIspGainRow *gains, int ceiling);
  /* From unpacked samples, in place of level and shade. */
  void (*level_and_shade) (
      uint16_t *half, int cells, const GstCamIspShadedLevel *level);
  /* On 1 or 3 lines of linear light. The share that a pixel gets of the gain,
   * which is at most 4, rises from black to 1 / @toe_slope of white, and then
   * falls to none at white. */
  void (*tone) (const GstCamIspLine *lines, int planes, int cells,
      const GstCamIspGainRow *gains, int toe_slope);
} GstCamIspMosaicKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspMosaicKernels, gst_cam_isp_mosaic);
