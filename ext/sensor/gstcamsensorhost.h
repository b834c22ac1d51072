/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor as the rest of the code sees it: a module's callbacks, called in the
 * right order, with limits applied and failures put into words. */

#pragma once

#include "ext/config/sensor/gstcamsensordesc.h"
#include "ext/sensor/gstcamwiring.h"

#define GST_CAM_DEFAULT_EXPOSURE_RATIO 16.0

typedef enum
{
  GST_CAM_DRIVER_OFF,
  GST_CAM_DRIVER_POWERED,
  GST_CAM_DRIVER_STANDBY,
  GST_CAM_DRIVER_STREAMING,
} GstCamDriverStage;

typedef struct
{
  /* What messages call the sensor. */
  gchar *label;
  GstCamSensorDesc *desc;
  /* Both are valid after gst_cam_driver_init(). */
  GstCamSensorMode mode;
  gdouble frame_us;
  /* Between the exposures of an HDR mode; set_exposure applies it. */
  gdouble exposure_ratio;

  /*< private >*/
  GstCamSensorModule module;
  GstCamWiring *wiring;
  /* The wiring's, or else @unwired. */
  GstCamSensor *sensor;
  GstCamSensor unwired;
  GDestroyNotify free_state;
  GstCamDriverStage stage;
  /* As last asked for and as applied; 0 until then. */
  gdouble balance[2][2];
} GstCamDriver;

/* The description of the sensor called @name. An unknown sensor gets the
 * defaults. What the user should hear is added to @warnings. */
GstCamSensorDesc *gst_cam_driver_describe (
    const gchar *name, GPtrArray *warnings, GError **error);

/* Takes @desc, @state and @wiring, which is NULL behind a kernel driver. */
GstCamDriver *gst_cam_driver_new (const gchar *label, GstCamSensorDesc *desc,
    const GstCamSensorModule *module, gpointer state, GDestroyNotify free_state,
    GstCamWiring *wiring);

/* Powers the sensor down. */
void gst_cam_driver_free (GstCamDriver *self);

gboolean gst_cam_driver_has (
    GstCamDriver *self, GstCamSensorCallbacks callback);

/* The module's GstCamSensorMode, and those that it can fit to @width x @height
 * if that is not 0. */
GArray *gst_cam_driver_list_modes (
    GstCamDriver *self, guint width, guint height, GError **error);

/* Also checks the chip's id. @warnings may be NULL. */
gboolean gst_cam_driver_power_on (
    GstCamDriver *self, GPtrArray *warnings, GError **error);

/* From any stage; goes all the way even if a step fails. */
gboolean gst_cam_driver_power_off (GstCamDriver *self, GError **error);

/* Powers the sensor if need be. A module that lists no modes needs only the
 * size and the depth in @mode. */
gboolean gst_cam_driver_init (
    GstCamDriver *self, const GstCamSensorMode *mode, GError **error);

gboolean gst_cam_driver_start (GstCamDriver *self, GError **error);

/* A failure does not matter: the power goes next. */
void gst_cam_driver_stop (GstCamDriver *self);

/* Fills in all but the ISP's limit. */
void gst_cam_driver_get_limits (GstCamDriver *self, GstCamLimits *limits);

/* These replace the value with the one that the sensor will use. */
gboolean gst_cam_driver_set_frame_length (
    GstCamDriver *self, gdouble *frame_us, GError **error);

gboolean gst_cam_driver_set_exposure (
    GstCamDriver *self, gdouble *exposure_us, GError **error);

gboolean gst_cam_driver_set_gain (
    GstCamDriver *self, gdouble *gain, GError **error);

/* Writes only if the values are new. */
gboolean gst_cam_driver_set_white_balance (
    GstCamDriver *self, gdouble *red, gdouble *blue, GError **error);

/* These two fail with GST_CAM_ERROR_CONFIG if the sensor cannot do it. */
gboolean gst_cam_driver_set_flip (
    GstCamDriver *self, guint flips, GError **error);

gboolean gst_cam_driver_set_test_pattern (
    GstCamDriver *self, GstCamTestPattern pattern, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamDriver, gst_cam_driver_free)
