/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a tone curve into the tables of the curve kernel. */

#pragma once

#include "gst/isp/gstcamispcore.h"
#include "gst/isp/gstcamispkernels.h"

/* Maps linear light to a display value, both from 0 to 1. */
typedef double (*GstCamIspCurveFunc) (double linear, const void *data);

/* Any function will do. One that 16 straight pieces follow to within 0.4 of an
 * 8-bit code is replaced by them, which makes it faster. */
void gst_cam_isp_curve_init (
    GstCamIspCurve *curve, GstCamIspCurveFunc func, const void *data);

/* A power of 1 / @gamma, or sRGB for 0. */
void gst_cam_isp_curve_init_gamma (GstCamIspCurve *curve, double gamma);

void gst_cam_isp_curve_init_points (
    GstCamIspCurve *curve, const GstCamIspPoints *points);

/* Level before the first point and after the last. There is at least one. */
double gst_cam_isp_points_at (const GstCamIspPoints *points, double x);

bool gst_cam_isp_points_equal (
    const GstCamIspPoints *a, const GstCamIspPoints *b);
