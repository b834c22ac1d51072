/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Statistics from a fixed grid of 2x2 cells. The sums are integers, so they do
 * not depend on how the frame is divided among threads. */

#pragma once

#include "gst/isp/gstcamispparams.h"
#include "gst/isp/kernels/gstcamispkernels.h"

#define GST_CAM_ISP_ZONE_COLUMNS 32
#define GST_CAM_ISP_ZONE_ROWS 24
/* The most cells that are sampled along each side of a zone. */
#define GST_CAM_ISP_ZONE_SAMPLES 6

typedef struct
{
  int zones;
  int per_zone;
  /* The cells that are sampled, in rising order. */
  uint16_t positions[GST_CAM_ISP_ZONE_COLUMNS * GST_CAM_ISP_ZONE_SAMPLES];
} GstCamIspAxis;

typedef struct
{
  GstCamBayerOrder order;
  GstCamIspAxis across;
  GstCamIspAxis down;
  /* NULL, or linear light by unpacked sample >> @linear_shift. */
  const int32_t *linear;
  int linear_shift;
  /* NULL, or red, green and blue gains for each zone. */
  const float *zone_gains;
  /* On the scale of @linear, or else of unpacked samples. */
  double black;
  double range;
  /* The cells of a row; 0 if focus is not measured. */
  int focus_cells;
  bool flip_horizontal;
  bool flip_vertical;
} GstCamIspMeter;

typedef struct
{
  struct
  {
    uint32_t red;
    uint32_t greens;
    uint32_t blue;
    uint32_t clipped;
  } zones[GST_CAM_STATS_MAX_ZONES];
  int64_t focus[GST_CAM_STATS_MAX_ZONES];
  uint32_t histogram[GST_CAM_STATS_BINS];
} GstCamIspSums;

void gst_cam_isp_meter_init (GstCamIspMeter *self,
    const GstCamIspFormat *format, const GstCamIspParams *params);

/* Adds the two unpacked @lines of row pair @pair, if the grid has it. */
void gst_cam_isp_meter_sample (const GstCamIspMeter *self, GstCamIspSums *sums,
    const GstCamIspLine *lines, int pair);

void gst_cam_isp_sums_add (GstCamIspSums *sums, const GstCamIspSums *more);

void gst_cam_isp_meter_finish (
    const GstCamIspMeter *self, const GstCamIspSums *sums, GstCamStats *stats);
