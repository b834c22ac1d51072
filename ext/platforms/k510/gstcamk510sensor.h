/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor behind one of the K510's vendor drivers. */

#pragma once

#include "ext/io/gstcamsubdev.h"
#include "ext/sensor/gstcamsensorhost.h"

/* One mode of a sensor. */
typedef struct
{
  guint32 code;
  guint width;
  guint height;
  /* With the blanking; 0 if the driver does not say. */
  guint total_width;
  guint total_height;
  gdouble fps;
} GstCamK510Timing;

typedef struct _GstCamK510SensorControl GstCamK510SensorControl;

/* @name is the sensor's or its entity's. */
GstCamK510SensorControl *gst_cam_k510_sensor_new (
    const gchar *name, GstCamFile *file, GPtrArray *warnings, GError **error);

void gst_cam_k510_sensor_free (GstCamK510SensorControl *self);

/* Sizes that are worth asking for, as gst_cam_subdev_list_sizes() has them. */
GArray *gst_cam_k510_sensor_list_sizes (GstCamK510SensorControl *self);

/* Of @format, which the sensor must be set to. */
GstCamK510Timing gst_cam_k510_sensor_get_timing (
    GstCamK510SensorControl *self, const struct v4l2_mbus_framefmt *format);

/* Whether a vertical flip leaves the colours right at this width. */
gboolean gst_cam_k510_sensor_can_flip (
    GstCamK510SensorControl *self, guint width);

/* Whether the driver ignores exposure and gain. */
gboolean gst_cam_k510_sensor_is_deaf (const GstCamK510SensorControl *self);

/* The samples' depth on the bus. */
guint gst_cam_k510_sensor_bits (guint32 code);

/* Whether the driver accepts @wdr_mode, which is 0 for linear. */
gboolean gst_cam_k510_sensor_set_wdr (
    GstCamK510SensorControl *self, guint wdr_mode);

/* Readies @host, which stays the sensor's, for a stream. It is NULL if
 * exposure cannot be steered. */
gboolean gst_cam_k510_sensor_prepare (GstCamK510SensorControl *self,
    const GstCamK510Timing *timing, GstCamSensorHost **host, GError **error);
