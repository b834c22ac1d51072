/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Replaces a pixel that is far outside the range of the eight nearest of its
 * colour. A line has two of them on it, and so stays. */

#pragma once

#include "gst/isp/stages/gstcamispfilter.h"

extern const GstCamIspStage gst_cam_isp_stage_defects;

void gst_cam_isp_defects_update (
    GstCamIspJob *job, const GstCamIspParams *params);
