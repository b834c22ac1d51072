/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a lens bends rays, in the terms of OpenCV's calib3d. The centre of the
 * first pixel is at 0, 0. */

#pragma once

#include <stdbool.h>

typedef struct
{
  bool fisheye;
  /* The camera matrix, in pixels. */
  double fx, fy, cx, cy, skew;
  /* A fisheye has only the first four of @k, and no @p. */
  double k[6];
  double p[2];
} GstCamLensModel;

/* A straight picture through a lens. */
typedef struct
{
  GstCamLensModel lens;
  double zoom;
  /* The tangent of the angle from which the model turns back on itself. */
  double fold;
} GstCamLensView;

/* For the same picture with @x times the width and @y times the height. */
void gst_cam_lens_model_scale (GstCamLensModel *self, double x, double y);

void gst_cam_lens_view_init (
    GstCamLensView *self, const GstCamLensModel *lens, double zoom);

/* Moves @point, x and y, from the straight picture to the camera's. The result
 * need not be finite. */
void gst_cam_lens_view_trace (const GstCamLensView *self, double point[2]);
