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
  GstCamIspRgbPlan rgb;
} GstCamIspPlan;

/* From three display planes to the values of a picture, balanced once. */
typedef struct
{
  /* Whether @matrix comes first. It gives RGB, or 16-bit grey. */
  bool use_matrix;
  GstCamIspMatrix matrix;
  /* From RGB to Y, U and V. */
  GstCamIspDot dots[3];
} GstCamIspCoding;

/* The planes are RGB, or else the balanced luma and chroma of @yuv. */
GstCamIspCoding gst_cam_isp_plan_coding (const GstCamIspPicture *picture,
    const GstCamIspPicture *yuv, const GstCamIspSettings *settings);

void gst_cam_isp_plan_init (GstCamIspPlan *plan);

/* Cheap, unless the curve has changed. */
void gst_cam_isp_plan_update (GstCamIspPlan *plan,
    const GstCamIspFormat *format, const GstCamIspParams *params,
    bool by_cells);

GstCamIspLevel gst_cam_isp_plan_level (const GstCamIspFormat *format,
    const GstCamIspParams *params, double colour_gain);

/* A level in the input's codes, on the scale of unpacked samples. */
static inline double
gst_cam_isp_unpacked_level (const GstCamIspFormat *format, double codes)
{
  return codes * (1 << (16 - format->bits));
}
