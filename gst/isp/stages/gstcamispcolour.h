/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The stages that are no more than a call of their kernel. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

/* From unpacked samples to the levelled mosaic. */
extern const GstCamIspStage gst_cam_isp_stage_level;
/* From a monochrome sensor's levelled samples to one linear plane. */
extern const GstCamIspStage gst_cam_isp_stage_mono;
extern const GstCamIspStage gst_cam_isp_stage_matrix;
/* From linear to display values. */
extern const GstCamIspStage gst_cam_isp_stage_curve;
/* From a monochrome picture's one plane to three. */
extern const GstCamIspStage gst_cam_isp_stage_grey_to_rgb;
extern const GstCamIspStage gst_cam_isp_stage_sharpen;
/* Left to right. The output turns the picture upside down. */
extern const GstCamIspStage gst_cam_isp_stage_flip;
