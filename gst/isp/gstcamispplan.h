/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parameters of one frame, in the fixed-point form that kernels take. */

#pragma once

#include "gst/isp/gstcamispparams.h"
#include "gst/isp/gstcamisprgbplan.h"
#include "gst/isp/kernels/gstcamispkernels.h"

typedef struct
{
  /* By the parity of the row, then of the column. */
  GstCamIspLevel levels[2][2];
  bool use_matrix;
  GstCamIspMatrix matrix;
  /* What @curve was made for. */
  double gamma;
  GstCamIspPoints points;
  GstCamIspCurve curve;
  /* Brightness, contrast, saturation and hue are part of @luma and @chroma; RGB
   * output needs a stage for them. */
  bool use_balance;
  GstCamIspMatrix balance;
  GstCamIspDot luma;
  /* In the order of the output. */
  GstCamIspDot chroma[2];
  GstCamIspRgbPlan rgb;
} GstCamIspPlan;

void gst_cam_isp_plan_init (GstCamIspPlan *plan);

/* Cheap, unless the curve has changed. */
void gst_cam_isp_plan_update (GstCamIspPlan *plan,
    const GstCamIspFormat *format, const GstCamIspParams *params);

GstCamIspLevel gst_cam_isp_plan_level (const GstCamIspFormat *format,
    const GstCamIspParams *params, double colour_gain);

/* A level in the input's codes, on the scale of unpacked samples. */
static inline double
gst_cam_isp_unpacked_level (const GstCamIspFormat *format, double codes)
{
  return codes * (1 << (16 - format->bits));
}
