/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamdriver.h"

#include <errno.h>

#include "ext/io/gstcamfile.h"

GstCamSensorDesc *
gst_cam_driver_describe (const gchar *name, GPtrArray *warnings, GError **error)
{
  g_autoptr (GError) failure = NULL;
  GstCamSensorDesc *desc = gst_cam_sensor_desc_find (name, &failure);

  if (g_error_matches (failure, GST_CAM_ERROR, GST_CAM_ERROR_NOT_FOUND)) {
    g_ptr_array_add (warnings, g_strdup (failure->message));
    return gst_cam_sensor_desc_new_unknown (name);
  }
  if (!desc) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return NULL;
  }

  for (guint i = 0; i < desc->warnings->len; i++)
    g_ptr_array_add (warnings, g_strdup (desc->warnings->pdata[i]));
  return desc;
}

GstCamDriver *
gst_cam_driver_new (const gchar *label, GstCamSensorDesc *desc,
    const GstCamSensorModule *module, gpointer state, GDestroyNotify free_state)
{
  GstCamDriver *self = g_new0 (GstCamDriver, 1);

  self->label = g_strdup (label);
  self->desc = desc;
  self->module = module;
  self->sensor.state = state;
  self->free_state = free_state;
  return self;
}

void
gst_cam_driver_free (GstCamDriver *self)
{
  self->free_state (self->sensor.state);
  gst_cam_sensor_desc_free (self->desc);
  g_free (self->label);
  g_free (self);
}

static gboolean
check (GstCamDriver *self, const gchar *action, int result, GError **error)
{
  if (result >= 0)
    return TRUE;
  return gst_cam_fail (error,
      result == -ENODEV ? GST_CAM_ERROR_LOST : GST_CAM_ERROR_FAILED,
      "%s: cannot %s: %s.", self->label, action, g_strerror (-result));
}

gboolean
gst_cam_driver_init (
    GstCamDriver *self, guint width, guint height, guint bits, GError **error)
{
  self->mode =
      (GstCamSensorMode){ .width = width, .height = height, .bits = bits };
  return check (self, "set up the mode",
      self->module->init (&self->sensor, &self->mode), error);
}

void
gst_cam_driver_get_limits (GstCamDriver *self, GstCamLimits *limits)
{
  const GstCamSensorMode *mode = &self->mode;

  *limits = (GstCamLimits){
    .min_exposure_us = mode->min_exposure_us,
    .max_exposure_us =
        MAX (self->frame_us - mode->exposure_margin_us, mode->min_exposure_us),
    .exposure_step_us = mode->line_us,
    .min_gain = mode->min_gain,
    .max_gain = mode->max_gain,
    .delay = MAX (self->desc->exposure_delay, self->desc->gain_delay),
  };
}

gboolean
gst_cam_driver_set_frame_length (
    GstCamDriver *self, gdouble *frame_us, GError **error)
{
  *frame_us =
      CLAMP (*frame_us, self->mode.min_frame_us, self->mode.max_frame_us);
  if (!check (self, "set the frame length",
          self->module->set_frame_length (&self->sensor, frame_us), error))
    return FALSE;

  self->frame_us = *frame_us;
  return TRUE;
}

gboolean
gst_cam_driver_set_exposure (
    GstCamDriver *self, gdouble *exposure_us, GError **error)
{
  GstCamLimits limits;

  gst_cam_driver_get_limits (self, &limits);
  *exposure_us =
      CLAMP (*exposure_us, limits.min_exposure_us, limits.max_exposure_us);
  return check (self, "set the exposure",
      self->module->set_exposure (&self->sensor, exposure_us, 1), error);
}

gboolean
gst_cam_driver_set_gain (GstCamDriver *self, gdouble *gain, GError **error)
{
  *gain = CLAMP (*gain, self->mode.min_gain, self->mode.max_gain);
  return check (self, "set the gain",
      self->module->set_gain (&self->sensor, gain, 1), error);
}
