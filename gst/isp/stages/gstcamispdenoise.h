/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Averages a pixel with those of the eight nearest of its colour that differ
 * from it by no more than noise explains. */

#pragma once

#include "gst/isp/stages/gstcamispfilter.h"

extern const GstCamIspStage gst_cam_isp_stage_denoise;

void gst_cam_isp_denoise_update (
    GstCamIspJob *job, const GstCamIspParams *params);
