/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor as the rest of the code sees it: a module's callbacks, called in the
 * right order, with limits applied and failures put into words. */

#pragma once

#include "ext/config/sensor/gstcamsensordesc.h"
#include "ext/sensor/gstcamwiring.h"

#define GST_CAM_DEFAULT_EXPOSURE_RATIO 16.0

typedef enum
{
  GST_CAM_SENSOR_HOST_OFF,
  GST_CAM_SENSOR_HOST_POWERED,
  GST_CAM_SENSOR_HOST_STANDBY,
  GST_CAM_SENSOR_HOST_STREAMING,
} GstCamSensorHostStage;

typedef struct
{
  /* What messages call the sensor. */
  gchar *label;
  GstCamSensorDesc *desc;
  /* Both are valid after gst_cam_sensor_host_init(). */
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
  GstCamSensorHostStage stage;
  /* True times over those that the module believes, in this mode. */
  gdouble time_factor;
  /* The last white balance; 0 until then. */
  gdouble asked_red, asked_blue;
  gdouble applied_red, applied_blue;
} GstCamSensorHost;

/* The description of the sensor called @name. An unknown sensor gets the
 * defaults. What the user should hear is added to @warnings. */
GstCamSensorDesc *gst_cam_sensor_host_describe (
    const gchar *name, GPtrArray *warnings, GError **error);

/* Takes @desc, @state and @wiring, which is NULL behind a kernel driver. */
GstCamSensorHost *gst_cam_sensor_host_new (const gchar *label,
    GstCamSensorDesc *desc, const GstCamSensorModule *module, gpointer state,
    GDestroyNotify free_state, GstCamWiring *wiring);

/* Powers the sensor down. */
void gst_cam_sensor_host_free (GstCamSensorHost *self);

gboolean gst_cam_sensor_host_has (
    GstCamSensorHost *self, GstCamSensorCallbacks callback);

/* The module's GstCamSensorMode, and those that it can fit to @width x @height
 * if that is not 0. */
GArray *gst_cam_sensor_host_list_modes (
    GstCamSensorHost *self, guint width, guint height, GError **error);

/* Also checks the chip's id. @warnings may be NULL. */
gboolean gst_cam_sensor_host_power_on (
    GstCamSensorHost *self, GPtrArray *warnings, GError **error);

/* From any stage; goes all the way even if a step fails. */
gboolean gst_cam_sensor_host_power_off (GstCamSensorHost *self, GError **error);

/* Powers the sensor if need be. A module that lists no modes needs only the
 * size and the depth in @mode. */
gboolean gst_cam_sensor_host_init (
    GstCamSensorHost *self, const GstCamSensorMode *mode, GError **error);

gboolean gst_cam_sensor_host_start (GstCamSensorHost *self, GError **error);

/* A failure does not matter: the power goes next. */
void gst_cam_sensor_host_stop (GstCamSensorHost *self);

/* Until the next init, all times are @factor times what they were taken for. */
void gst_cam_sensor_host_correct_times (GstCamSensorHost *self, gdouble factor);

/* Fills in all but the ISP's limit. */
void gst_cam_sensor_host_get_limits (
    GstCamSensorHost *self, GstCamLimits *limits);

/* These replace the value with the one that the sensor will use. */
gboolean gst_cam_sensor_host_set_frame_length (
    GstCamSensorHost *self, gdouble *frame_us, GError **error);

gboolean gst_cam_sensor_host_set_exposure (
    GstCamSensorHost *self, gdouble *exposure_us, GError **error);

gboolean gst_cam_sensor_host_set_gain (
    GstCamSensorHost *self, gdouble *gain, GError **error);

/* Writes only if the values are new. */
gboolean gst_cam_sensor_host_set_white_balance (
    GstCamSensorHost *self, gdouble *red, gdouble *blue, GError **error);

/* These two fail with GST_CAM_ERROR_CONFIG if the sensor cannot do it. */
gboolean gst_cam_sensor_host_set_flip (
    GstCamSensorHost *self, guint flips, GError **error);

gboolean gst_cam_sensor_host_set_test_pattern (
    GstCamSensorHost *self, GstCamTestPattern pattern, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamSensorHost, gst_cam_sensor_host_free)
