/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the levelled mosaic to linear RGB. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

extern const GstCamIspStage gst_cam_isp_stage_bilinear;

/* These lead to green and colour differences: `fast` and `good` in one stage,
 * `best` in two. */
extern const GstCamIspStage gst_cam_isp_stage_green_fast;
extern const GstCamIspStage gst_cam_isp_stage_green_good;
extern const GstCamIspStage gst_cam_isp_stage_differences;
extern const GstCamIspStage gst_cam_isp_stage_green_best;
/* Smooths the colour differences, where there is one for every two pixels. */
extern const GstCamIspStage gst_cam_isp_stage_chroma_denoise;
/* From green and colour differences to RGB. */
extern const GstCamIspStage gst_cam_isp_stage_colours;

/* Whether the bilinear stage does the work of the matrix and the curve too. */
bool gst_cam_isp_bilinear_develops (const GstCamIspJob *job);
