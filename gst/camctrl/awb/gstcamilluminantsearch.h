/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the light under which a frame's colours are most likely. */

#pragma once

#include "gst/camctrl/awb/gstcamawbmodel.h"
#include "gst/camctrl/awb/gstcamilluminant.h"

/* A grid of zones, row by row. Those that are clipped or dark are all 0; in the
 * others every colour is above 0. */
typedef struct
{
  GstCamZone zones[GST_CAM_STATS_MAX_ZONES];
  uint32_t columns;
  uint32_t count;
} GstCamAwbSample;

typedef struct
{
  const GstCamAwbModel *model;
  const GstCamGuideAwb *guide;
  GstCamAwbMode mode;
  /* 0 if unknown. */
  double lux;
} GstCamIlluminantQuery;

/* Returns the colour of a grey. @sample is in the sensor's own colours, and
 * @mean is the colour of its sum. */
GstCamChroma gst_cam_illuminant_search (const GstCamIlluminantQuery *query,
    const GstCamAwbSample *sample, GstCamChroma mean);
