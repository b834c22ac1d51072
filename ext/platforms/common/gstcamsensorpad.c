/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamsensorpad.h"

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamov5640.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/sensor/gstcamkernelsensor.h"

static gboolean
has_own_loop (GstCamFile *file)
{
  return gst_cam_v4l2_control_query (file, V4L2_CID_EXPOSURE_AUTO, NULL) ||
      gst_cam_v4l2_control_query (file, V4L2_CID_AUTOGAIN, NULL);
}

/* A half turn is left to the flips. Defaults that have both on are the driver's
 * own answer to it, and the OV5640's driver gives one that does not show. */
static void
read_mounting (GstCamSensorPad *self, const gchar *entity)
{
  GstCamV4l2Control horizontal = { 0 }, vertical = { 0 };
  gint32 degrees = 0;

  gst_cam_v4l2_control_get (
      self->file, V4L2_CID_CAMERA_SENSOR_ROTATION, &degrees);
  gst_cam_v4l2_control_query (self->file, V4L2_CID_HFLIP, &horizontal);
  gst_cam_v4l2_control_query (self->file, V4L2_CID_VFLIP, &vertical);
  if (degrees)
    GST_CAM_INFO (SENSOR, "%s is mounted at %d degrees", entity, degrees);

  if (degrees == 180 &&
      ((horizontal.initial && vertical.initial) || self->is_ov5640))
    return;
  if (degrees == 180 && horizontal.writable && vertical.writable)
    self->camera->upside_down = TRUE;
  else if (degrees > 0 && degrees < 360 && degrees % 90 == 0)
    self->camera->rotation = (guint) degrees;
}

gboolean
gst_cam_sensor_pad_open (GstCamSensorPad *self, GstCamCamera *camera,
    const gchar *entity, const GstCamOptions *options, GError **error)
{
  self->camera = camera;
  self->is_ov5640 = g_str_has_prefix (entity, "ov5640 ");
  if (gst_cam_kernel_sensor_is_usable (self->file)) {
    /* A sensor with a loop of its own may never need its description. */
    g_autoptr (GPtrArray) unheard = g_ptr_array_new_with_free_func (g_free);
    GstCamSensorDesc *desc = gst_cam_sensor_host_describe (
        options->sensor ? options->sensor : entity,
        has_own_loop (self->file) ? unheard : camera->warnings, error);

    if (!desc)
      return FALSE;
    camera->correction.raw = desc->raw;
    camera->steers_raw = TRUE;
    self->host = gst_cam_kernel_sensor_new (entity, desc, self->file);
  } else if (options->sensor) {
    gst_cam_camera_ignore (
        camera, "sensor", "the sensor's driver has no exposure control");
  }

  /* The Bayer order of the modes depends on the flips. */
  read_mounting (self, entity);
  if (!gst_cam_settings_is_upright (camera))
    gst_cam_settings_set (camera, GST_CAM_SETTING_FLIP, 0, NULL);
  return TRUE;
}

/* FALSE if the sensor exposes this mode by itself. */
static gboolean
is_steered (GstCamSensorPad *self, const GstCamMode *mode, guint width,
    guint height, GstCamSensorMode *sent)
{
  const GstCamFormat *format = gst_cam_format_from_bus_code (mode->sensor_code);

  *sent = (GstCamSensorMode){
    .width = mode->sensor_width ? mode->sensor_width : width,
    .height = mode->sensor_height ? mode->sensor_height : height,
    .bits = format ? format->bits : 0,
  };
  return self->host && sent->bits;
}

static gboolean
init_host (GstCamSensorPad *self, GstCamSensorMode *sent, GError **error)
{
  if (self->is_ov5640)
    sent->line_us = gst_cam_ov5640_find_line_us (self->file, sent->height);
  return gst_cam_sensor_host_init (self->host, sent, error);
}

gboolean
gst_cam_sensor_pad_add_rates (
    GstCamSensorPad *self, GstCamMode mode, GArray *modes, GError **error)
{
  GstCamSensorHost *host = self->host;
  const guint first = modes->len;
  GstCamSensorMode sent;

  if (is_steered (self, &mode, mode.width.max, mode.height.max, &sent)) {
    if (!init_host (self, &sent, error))
      return FALSE;
    mode.min_rate = gst_cam_rate_from_fps (1e6 / host->mode.max_frame_us);
    mode.max_rate = gst_cam_rate_from_fps (1e6 / host->mode.min_frame_us);
  } else if (gst_cam_subdev_list_rates (self->file, self->pad, &mode, modes)) {
    for (guint i = modes->len; self->is_ov5640 && i-- > first;) {
      if (!gst_cam_ov5640_set_rate (self->file, sent.width, sent.height,
              g_array_index (modes, GstCamMode, i).max_rate))
        g_array_remove_index (modes, i);
    }
    return TRUE;
  } else {
    mode.min_rate = mode.max_rate =
        gst_cam_subdev_get_rate (self->file, self->pad);
  }
  g_array_append_val (modes, mode);
  return TRUE;
}

void
gst_cam_sensor_pad_begin (GstCamSensorPad *self)
{
  if (self->camera && !self->begun)
    gst_cam_settings_set (self->camera, GST_CAM_SETTING_TEST_PATTERN,
        GST_CAM_TEST_PATTERN_OFF, NULL);
  self->begun = TRUE;
}

/* Undoes what we or a dead program left set, but not what the user has set
 * since the last configuration. */
static void
hand_over (GstCamSensorPad *self, gboolean steered)
{
  gst_cam_sensor_pad_begin (self);
  if ((!self->configured || steered != self->steered) &&
      has_own_loop (self->file)) {
    GST_CAM_INFO (SENSOR, "%s: its own exposure loop is %s",
        self->camera->label, steered ? "off" : "on");
    if (steered)
      gst_cam_sensor_desc_free (gst_cam_sensor_host_describe (
          self->host->desc->name, self->camera->warnings, NULL));
    else
      gst_cam_kernel_sensor_set_automatic (self->file, TRUE);
  }
  self->configured = TRUE;
  self->steered = steered;
}

gboolean
gst_cam_sensor_pad_configure (
    GstCamSensorPad *self, GstCamCaptureConfig *config, GError **error)
{
  const GstCamStream *stream = &config->streams[0];
  GstCamSensorMode sent;

  hand_over (self,
      is_steered (self, &stream->mode, stream->width, stream->height, &sent));
  if (self->steered) {
    config->sensor = self->host;
    return init_host (self, &sent, error);
  }

  if (config->rate.n) {
    GstCamRate rate =
        gst_cam_subdev_set_rate (self->file, self->pad, config->rate);

    config->rate = rate.n ? rate : config->rate;
  }
  if (self->is_ov5640)
    gst_cam_ov5640_set_rate (self->file, sent.width, sent.height, config->rate);
  return TRUE;
}

void
gst_cam_sensor_pad_started (GstCamSensorPad *self)
{
  if (self->is_ov5640)
    gst_cam_ov5640_renew_blanking (self->file);
}
