/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes the place of the level stage for sensors that compress their range.
 * The gains are part of its tables, so a shadow that digital gain lifts is not
 * rounded to 14 bits first. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

struct GstCamIspDecompand
{
  /* Both by the input's code: for the meter, and the levelled sample of each
   * colour. NULL while off. */
  int32_t *linear;
  uint16_t *levelled;
  /* What they were made for. */
  GstCamIspPoints points;
  double black_level;
  double white_level;
  double gains[3];
  int ceiling;
};

extern const GstCamIspStage gst_cam_isp_stage_decompand;

void gst_cam_isp_decompand_update (
    GstCamIspJob *job, const GstCamIspParams *params);
