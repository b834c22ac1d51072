/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From green and colour differences to luma and chroma. The matrix and the
 * curve see each 2x2 pixels once, as one colour. Each pixel's luma is then that
 * colour's, plus the step from its green to the pixel's after the curve.
 *
 * The result's first plane is luma. The second has U and V as its halves, in
 * even rows. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

extern const GstCamIspStage gst_cam_isp_stage_cells;
/* The same, with the cheap chroma denoise. */
extern const GstCamIspStage gst_cam_isp_stage_softened_cells;
/* Denoises and sharpens the luma of that. */
extern const GstCamIspStage gst_cam_isp_stage_polish;
/* Left to right. */
extern const GstCamIspStage gst_cam_isp_stage_flip_cells;
