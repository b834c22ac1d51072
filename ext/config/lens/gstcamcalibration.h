/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A lens's calibration as OpenCV and ROS save it; see docs/guide/camwarp.md.
 * Errors are GST_CAM_ERROR_CONFIG, and name the file and the key. */

#pragma once

#include <glib.h>

#include "gst/warp/gstcamlensmodel.h"

typedef struct
{
  GstCamLensModel lens;
  /* The file names no model, and its numbers look like the other one's. */
  gboolean is_doubtful;
  /* Of the calibrated picture; 0 if the file does not say. */
  gint width, height;
  /* Static: the key that gave the size, or else the camera matrix. */
  const gchar *size_key;
} GstCamCalibration;

gboolean gst_cam_calibration_load (
    GstCamCalibration *self, const gchar *path, GError **error);

/* Scales the model to a picture whose pixels are @pixel_aspect times as wide
 * as high. Fails if that has another shape. @path is for the message. */
gboolean gst_cam_calibration_fit (const GstCamCalibration *self,
    const gchar *path, gint width, gint height, gdouble pixel_aspect,
    GstCamLensModel *lens, GError **error);
