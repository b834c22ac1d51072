/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which pixels of a 4x4 mosaic give a missing colour, and with what weights.
 * Both follow from the pattern, so any will do. */

#pragma once

#include "gst/isp/gstcamcfa.h"
#include "gst/isp/kernels/gstcamispcfakernels.h"

/* No offset is larger, either way. */
#define GST_CAM_ISP_CFA_REACH 4

typedef struct
{
  int x, y;
} GstCamIspOffset;

typedef struct
{
  GstCamIspOffset taps[GST_CAM_ISP_CFA_MAX_TAPS];
  GstCamIspCfaWeights weights;
} GstCamIspCfaFilter;

/* For one half of one row of the pattern. */
typedef struct
{
  /* To the colours of the result, and to infrared if that is to be taken off
   * them. Each is for an edge along the row, then along the column. */
  GstCamIspCfaFilter colour[2], infrared[2];
  GstCamIspOffset neighbours[GST_CAM_ISP_CFA_NEIGHBOURS][2];
} GstCamIspCfaHalf;

/* Starts zeroed. */
typedef struct
{
  GstCamIspCfaHalf halves[GST_CAM_CFA_SIDE][2];
  bool subtracts;
  /* What it was made for. */
  GstCamCfa cfa;
  double strengths[GST_CAM_CFA_N_COLOURS];
} GstCamIspCfaPlan;

/* @light is the frame's mean in each colour, without the infrared in the first
 * three. @order stays the same. Cheap, unless @light has changed much. */
void gst_cam_isp_cfa_plan_update (GstCamIspCfaPlan *self, const GstCamCfa *cfa,
    GstCamBayerOrder order, const double *light);
