/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the window to a smaller canvas, in linear light. */

#pragma once

#include "gst/isp/gstcamispscaler.h"

/* One for each place in a cell. */
#define GST_CAM_ISP_SHRINKERS 4

void gst_cam_isp_shrink_update (GstCamIspJob *job);

/* Sets @rows to the first and the last of the window that row @y looks at. */
void gst_cam_isp_shrink_find_rows (const GstCamIspJob *job, int y, int *rows);

void gst_cam_isp_shrink_run (const GstCamIspJob *job, GstCamIspChain *window,
    int y, const GstCamIspLine *out);
