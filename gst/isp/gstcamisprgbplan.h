/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of a frame's plan that is for gstcamisprgbkernels.h. */

#pragma once

#include "gst/isp/gstcamispparams.h"
#include "gst/isp/kernels/gstcamispcellkernels.h"
#include "gst/isp/kernels/gstcamisprgbkernels.h"

typedef struct
{
  GstCamIspDemosaic demosaic;
  /* For red, then for blue. */
  GstCamIspThreshold chroma_noise[2];
  /* Off if its amount is 0. */
  GstCamIspSharpen sharpen;
  /* For luma that is worked out by cells; off if it has no noise or amount. */
  GstCamIspPolish polish;
  /* From 0 to 1: how far denoising goes. */
  double denoise_share;
  /* Whether luma and chroma are denoised in the cheap way, not the mosaic. */
  bool light_denoise;
  /* Cheaper still: along the rows, and across edges too. */
  bool blur_chroma;
  bool flip_horizontal;
  bool flip_vertical;
} GstCamIspRgbPlan;

void gst_cam_isp_rgb_plan_update (GstCamIspRgbPlan *plan,
    const GstCamIspParams *params, const GstCamIspCurve *curve, bool by_cells);
