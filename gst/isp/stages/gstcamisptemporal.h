/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blends each pixel with its last result, unless the pixel or the mean of the
 * 6x3 around it has changed by more than noise explains. */

#pragma once

#include "gst/isp/stages/gstcamispfilter.h"

struct GstCamIspTemporal
{
  GstCamIspFilter filter;
  /* Two frames, because a band reads rows that its neighbour writes. */
  uint16_t *frames;
  size_t pitch;
  /* The one that is being written. */
  int newer;
  GstCamIspRect window;
  bool has_history;
};

extern const GstCamIspStage gst_cam_isp_stage_temporal;

void gst_cam_isp_temporal_update (GstCamIspJob *job,
    const GstCamIspParams *params, const GstCamIspFormat *whole);
