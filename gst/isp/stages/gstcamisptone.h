/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lifts shadows along the curve x + (g - 1) x (1 - x)^4, which keeps black,
 * white and hue. The gain g follows the brightness of the whole frame and that
 * of the neighbourhood. The map is too smooth to draw an outline, and a bright
 * thing in a dark area takes little of it, so there are no halos. */

#pragma once

#include "gst/isp/stages/gstcamispgainmap.h"
#include "gst/isp/stages/gstcamispstage.h"

#define GST_CAM_ISP_TONE_COLUMNS 17
#define GST_CAM_ISP_TONE_ROWS 13

struct GstCamIspTone
{
  /* Has no lines while off. */
  GstCamIspGainMap map;
  /* Smoothed over time. */
  float stops[GST_CAM_ISP_TONE_ROWS * GST_CAM_ISP_TONE_COLUMNS];
  /* The level below which the lift fades out, as a part of white. */
  float toe;
  /* Of the frame before, unless this one has been measured in advance. */
  GstCamStats stats;
};

extern const GstCamIspStage gst_cam_isp_stage_tone;

void gst_cam_isp_tone_update (GstCamIspJob *job, const GstCamIspParams *params);

/* Whether the frame has to be measured before it is made. */
bool gst_cam_isp_tone_starts (
    const GstCamIspJob *job, const GstCamIspParams *params);

/* Takes the statistics for the next update. */
void gst_cam_isp_tone_measure (GstCamIspJob *job, const GstCamIspSums *sums);
