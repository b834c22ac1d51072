/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor as the rest of the code sees it: a module's callbacks, with limits
 * applied and failures put into words. */

#pragma once

#include "ext/config/gstcamsensordesc.h"
#include "gst/cam/gstcamsensor.h"

typedef struct
{
  /* What messages call the sensor. */
  gchar *label;
  GstCamSensorDesc *desc;
  /* Both are valid after gst_cam_driver_init(). */
  GstCamSensorMode mode;
  gdouble frame_us;

  /*< private >*/
  const GstCamSensorModule *module;
  GstCamSensor sensor;
  GDestroyNotify free_state;
} GstCamDriver;

/* The description of the sensor called @name. An unknown sensor gets the
 * defaults. What the user should hear is added to @warnings. */
GstCamSensorDesc *gst_cam_driver_describe (
    const gchar *name, GPtrArray *warnings, GError **error);

/* Takes @desc and @state. */
GstCamDriver *gst_cam_driver_new (const gchar *label, GstCamSensorDesc *desc,
    const GstCamSensorModule *module, gpointer state,
    GDestroyNotify free_state);

void gst_cam_driver_free (GstCamDriver *self);

gboolean gst_cam_driver_init (
    GstCamDriver *self, guint width, guint height, guint bits, GError **error);

/* Fills in all but the ISP's limit. */
void gst_cam_driver_get_limits (GstCamDriver *self, GstCamLimits *limits);

/* These replace the value with the one that the sensor will use. */
gboolean gst_cam_driver_set_frame_length (
    GstCamDriver *self, gdouble *frame_us, GError **error);

gboolean gst_cam_driver_set_exposure (
    GstCamDriver *self, gdouble *exposure_us, GError **error);

gboolean gst_cam_driver_set_gain (
    GstCamDriver *self, gdouble *gain, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamDriver, gst_cam_driver_free)
