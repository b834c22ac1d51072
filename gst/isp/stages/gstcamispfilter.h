/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the defect, denoise and temporal stages share. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

struct GstCamIspFilter
{
  bool on;
  GstCamIspNoise noise[3];
  /* The kernel's contrast or weight. */
  int amount;
};

/* Gives @self thresholds of @sigmas standard deviations. */
void gst_cam_isp_filter_init (GstCamIspFilter *self, const GstCamIspJob *job,
    const GstCamIspParams *params, double sigmas);

/* For half @h of @row. A stage needs a reach of 2 for it. */
GstCamIspWindow gst_cam_isp_window (
    const GstCamIspJob *job, const GstCamIspRow *row, int h);
