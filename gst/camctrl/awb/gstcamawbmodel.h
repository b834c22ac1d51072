/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What real scenes have taught about light. fit-model.py makes it, and has the
 * same constants. */

#pragma once

#include <stdint.h>

/* Cells of warmth across and of tint down, both wrapping round. */
#define GST_CAM_AWB_MODEL_STEP 0.08
#define GST_CAM_AWB_MODEL_COLUMNS 48
#define GST_CAM_AWB_MODEL_ROWS 32
/* Of all zones, of the bright ones, and of the steps between neighbours. */
#define GST_CAM_AWB_MODEL_HISTOGRAMS 3
/* Unknown, then 10, 100, 1000 and 10,000 lux. */
#define GST_CAM_AWB_MODEL_LEVELS 5

typedef struct
{
  /* Of a grey, on average over sensors and lights. */
  float warmth, tint;
  /* The light's mean and deviation at each light level. */
  float mired[GST_CAM_AWB_MODEL_LEVELS][2];
  /* A colour's vote for a light, by the light's cell minus its own. In units of
   * @scale it is a log-likelihood. */
  float scale;
  int8_t votes[GST_CAM_AWB_MODEL_HISTOGRAMS][GST_CAM_AWB_MODEL_ROWS]
              [GST_CAM_AWB_MODEL_COLUMNS];
} GstCamAwbModel;

extern const GstCamAwbModel gst_cam_awb_model;
