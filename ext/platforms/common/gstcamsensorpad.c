/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamsensorpad.h"

#include "ext/io/gstcamsubdev.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/sensor/gstcamkernelsensor.h"

gboolean
gst_cam_sensor_pad_open (GstCamSensorPad *self, GstCamCamera *camera,
    const gchar *entity, const GstCamOptions *options, GError **error)
{
  if (gst_cam_kernel_sensor_is_usable (self->file)) {
    GstCamSensorDesc *desc = gst_cam_sensor_host_describe (
        options->sensor ? options->sensor : entity, camera->warnings, error);

    if (!desc)
      return FALSE;
    self->host = gst_cam_kernel_sensor_new (entity, desc, self->file);
  } else if (options->sensor) {
    gst_cam_camera_ignore (
        camera, "sensor", "the sensor's driver has no exposure control");
  }

  gst_cam_settings_set (camera, GST_CAM_SETTING_FLIP, 0, NULL);
  gst_cam_settings_set (
      camera, GST_CAM_SETTING_TEST_PATTERN, GST_CAM_TEST_PATTERN_OFF, NULL);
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

gboolean
gst_cam_sensor_pad_add_rates (
    GstCamSensorPad *self, GstCamMode mode, GArray *modes, GError **error)
{
  GstCamSensorHost *host = self->host;
  GstCamSensorMode sent;

  if (is_steered (self, &mode, mode.width.max, mode.height.max, &sent)) {
    if (!gst_cam_sensor_host_init (host, &sent, error))
      return FALSE;
    mode.min_rate = gst_cam_rate_from_fps (1e6 / host->mode.max_frame_us);
    mode.max_rate = gst_cam_rate_from_fps (1e6 / host->mode.min_frame_us);
  } else if (gst_cam_subdev_list_rates (self->file, self->pad, &mode, modes)) {
    return TRUE;
  } else {
    mode.min_rate = mode.max_rate =
        gst_cam_subdev_get_rate (self->file, self->pad);
  }
  g_array_append_val (modes, mode);
  return TRUE;
}

gboolean
gst_cam_sensor_pad_configure (
    GstCamSensorPad *self, GstCamCaptureConfig *config, GError **error)
{
  const GstCamStream *stream = &config->streams[0];
  GstCamSensorMode sent;

  if (is_steered (self, &stream->mode, stream->width, stream->height, &sent)) {
    config->sensor = self->host;
    return gst_cam_sensor_host_init (self->host, &sent, error);
  }

  if (config->rate.n) {
    GstCamRate rate =
        gst_cam_subdev_set_rate (self->file, self->pad, config->rate);

    config->rate = rate.n ? rate : config->rate;
  }
  return TRUE;
}
