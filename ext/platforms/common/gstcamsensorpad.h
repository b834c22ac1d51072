/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source pad of a sensor that has a kernel driver. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

typedef struct
{
  /* Borrowed. */
  GstCamFile *file;
  guint pad;
  /* NULL for a sensor that cannot be steered; the owner frees it. */
  GstCamSensorHost *host;

  /*< private >*/
  GstCamCamera *camera;
  gboolean is_ov5640;
  gboolean begun;
  /* Of the last configuration, if there was one. */
  gboolean configured;
  gboolean steered;
} GstCamSensorPad;

/* Makes the driver for `file`, and sets the picture upright. */
gboolean gst_cam_sensor_pad_open (GstCamSensorPad *self, GstCamCamera *camera,
    const gchar *entity, const GstCamOptions *options, GError **error);

/* Appends @mode with its rates. The sensor must be in that mode. */
gboolean gst_cam_sensor_pad_add_rates (
    GstCamSensorPad *self, GstCamMode mode, GArray *modes, GError **error);

/* Switches a test pattern off that a dead program has left on; only the first
 * time, so that the user's stays. gst_cam_sensor_pad_configure() does it too.
 */
void gst_cam_sensor_pad_begin (GstCamSensorPad *self);

/* Fills in the sensor or, failing that, lets it expose itself and sets the
 * rate. The sensor must be in the first stream's mode. */
gboolean gst_cam_sensor_pad_configure (
    GstCamSensorPad *self, GstCamCaptureConfig *config, GError **error);

/* After STREAMON. */
void gst_cam_sensor_pad_started (GstCamSensorPad *self);
