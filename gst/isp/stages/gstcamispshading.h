/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Undoes the lens's shading. It follows the filters, so that their noise model
 * holds in the corners too. */

#pragma once

#include "gst/isp/stages/gstcamispgainmap.h"
#include "gst/isp/stages/gstcamispstage.h"

struct GstCamIspShading
{
  /* What the rest was made for; it has no columns while off. */
  GstCamIspGrid grid;
  /* The window, in fractions of the frame. */
  GstCamIspRect part;
  /* Each colour's least gain, if below 1. The level stage applies it, so that
   * @maps never pulls a clipped sample down. */
  float least[3];
  GstCamIspGainMap maps[3];
  float zone_gains[GST_CAM_ISP_ZONE_COLUMNS * GST_CAM_ISP_ZONE_ROWS][3];
  /* Whether one stage levels and shades, and how: by the parity of the row,
   * then of the column, for a row that lies on the nodes above. */
  bool fused;
  GstCamIspShadedLevel levels[2][2];
};

extern const GstCamIspStage gst_cam_isp_stage_shading;
extern const GstCamIspStage gst_cam_isp_stage_level_and_shading;

void gst_cam_isp_shading_update (GstCamIspJob *job,
    const GstCamIspParams *params, const GstCamIspFormat *whole);

/* Once the levels are planned. @allowed if no stage lies between the two. */
void gst_cam_isp_shading_fuse (GstCamIspJob *job, bool allowed);
