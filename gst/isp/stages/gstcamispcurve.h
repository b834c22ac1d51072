/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a tone curve into the tables of the curve kernel. A curve that 16
 * straight pieces follow to within 3/4 of an 8-bit code is replaced by them,
 * which makes it faster. */

#pragma once

#include "gst/isp/gstcamispparams.h"
#include "gst/isp/kernels/gstcamispkernels.h"

/* A power of 1 / @gamma, or sRGB for 0. */
void gst_cam_isp_curve_init_gamma (GstCamIspCurve *curve, double gamma);

void gst_cam_isp_curve_init_points (
    GstCamIspCurve *curve, const GstCamIspPoints *points);

bool gst_cam_isp_points_equal (
    const GstCamIspPoints *a, const GstCamIspPoints *b);
