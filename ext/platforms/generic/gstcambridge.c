/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcambridge.h"

#include "ext/platforms/common/gstcamreceiver.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/sensor/gstcamusersensor.h"

/* CSI-2 numbers the raw types in steps of two bits. */
#define DATA_TYPE_RAW8 0x2aU
#define USUAL_LANES 2

typedef struct
{
  GstCamCamera camera;
  GstCamReceiver receiver;
  GstCamSensorHost *sensor;
  /* GstCamSensorMode; a mode's `sensor_code` is the index in here. */
  GArray *sensor_modes;
  GstCamWdrMode wdr;
  /* Into a link's serializer. */
  guint lanes;
} BridgeCamera;

static gboolean
has_exposures (const GstCamSensorMode *mode, GstCamWdrMode wdr)
{
  if (wdr == GST_CAM_WDR_COMPANDED)
    return mode->n_exposures > 1;
  return mode->n_exposures == (guint) wdr + 1;
}

/* Adds the mode in each format in which the receiver can store it. */
static void
add_mode (
    BridgeCamera *self, guint index, const GArray *receivable, GArray *modes)
{
  const GstCamSensorMode *sent =
      &g_array_index (self->sensor_modes, GstCamSensorMode, index);
  const GstCamFormat *last = NULL;

  for (guint i = 0; i < receivable->len; i++) {
    const GstCamMode *stored = &g_array_index (receivable, GstCamMode, i);
    GstCamMode mode = gst_cam_mode_from_sensor (sent, stored->format);

    if (stored->format == last || stored->format->bits != sent->bits ||
        stored->format->order != sent->order ||
        !gst_cam_range_holds (&stored->width, sent->width) ||
        !gst_cam_range_holds (&stored->height, sent->height))
      continue;
    mode.sensor_code = index;
    g_array_append_val (modes, mode);
    last = stored->format;
  }
}

static GArray *
list_receivable (BridgeCamera *self)
{
  GArray *receivable = g_array_new (FALSE, TRUE, sizeof (GstCamMode));
  g_autoptr (GPtrArray) formats =
      gst_cam_platform_list_formats (self->receiver.node, 0);

  for (guint i = 0; i < formats->len; i++) {
    const GstCamFormat *format = formats->pdata[i];
    GstCamMode any = { format, { 1, GST_CAM_MAX_SIZE, 1 },
      { 1, GST_CAM_MAX_SIZE, 1 }, .raw = TRUE };

    /* A receiver that lists no sizes is taken at its word in S_FMT. */
    if (format->bits &&
        !gst_cam_node_list_sizes (self->receiver.node, format, receivable))
      g_array_append_val (receivable, any);
  }
  return receivable;
}

static gboolean
bridge_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  BridgeCamera *self = (BridgeCamera *) camera;
  g_autoptr (GArray) receivable = list_receivable (self);
  gboolean any_wdr = TRUE;

  g_clear_pointer (&self->sensor_modes, g_array_unref);
  self->sensor_modes = gst_cam_sensor_host_list_modes (
      self->sensor, camera->forced_width, camera->forced_height, error);
  if (!self->sensor_modes)
    return FALSE;

  for (guint i = 0; i < self->sensor_modes->len; i++)
    any_wdr &= !has_exposures (
        &g_array_index (self->sensor_modes, GstCamSensorMode, i), self->wdr);
  if (any_wdr && self->wdr != GST_CAM_WDR_OFF)
    camera->lacks_wdr = "the sensor has no such mode";

  for (guint i = 0; i < self->sensor_modes->len; i++) {
    if (any_wdr ||
        has_exposures (&g_array_index (self->sensor_modes, GstCamSensorMode, i),
            self->wdr))
      add_mode (self, i, receivable, modes);
  }

  return modes->len > 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s (%s) can store none of the raw modes of %s.\nSet `device` to the "
          "node that this sensor is wired to.",
          self->receiver.node->card, self->receiver.node->file->path,
          camera->label);
}

static gboolean
bridge_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  BridgeCamera *self = (BridgeCamera *) camera;
  GstCamStream *stream = &config->streams[0];

  if (stream->mode.sensor_code >= self->sensor_modes->len)
    return gst_cam_fail (
        error, GST_CAM_ERROR_FORMAT, "%s has lost a mode.", camera->label);

  config->sensor = self->sensor;
  return gst_cam_receiver_configure (
             &self->receiver, stream->mode.format, stream, error) &&
      gst_cam_sensor_host_init (self->sensor,
          &g_array_index (
              self->sensor_modes, GstCamSensorMode, stream->mode.sensor_code),
          error);
}

static gboolean
bridge_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error)
{
  BridgeCamera *self = (BridgeCamera *) camera;

  switch (setting) {
    case GST_CAM_SETTING_FLIP:
      return gst_cam_sensor_host_set_flip (self->sensor, (guint) value, error);
    case GST_CAM_SETTING_WDR:
      self->wdr = (GstCamWdrMode) value;
      return TRUE;
    case GST_CAM_SETTING_TEST_PATTERN:
      return gst_cam_sensor_host_set_test_pattern (
          self->sensor, (GstCamTestPattern) value, error);
    default:
      return gst_cam_settings_set (camera, setting, value, error);
  }
}

static gboolean
bridge_started (GstCamCamera *camera, GError **error)
{
  BridgeCamera *self = (BridgeCamera *) camera;
  const GstCamSensorMode *mode = &self->sensor->mode;
  GstCamRate rate = gst_cam_rate_from_fps (1e6 / self->sensor->frame_us);
  GstCamLinkStream sent = {
    .data_type = DATA_TYPE_RAW8 + (mode->bits - 8) / 2,
    .lanes = self->lanes,
    .width = mode->width,
    .height = mode->height,
    .bits_per_pixel = mode->bits,
    .fps_n = (guint) rate.n,
    .fps_d = (guint) rate.d,
  };

  return !camera->link || gst_cam_link_start (camera->link, &sent, error);
}

static void
bridge_stopped (GstCamCamera *camera)
{
  if (camera->link)
    gst_cam_link_stop (camera->link);
}

static void
bridge_close (GstCamCamera *camera)
{
  BridgeCamera *self = (BridgeCamera *) camera;

  g_clear_pointer (&self->sensor_modes, g_array_unref);
  g_clear_pointer (&self->sensor, gst_cam_sensor_host_free);
  gst_cam_receiver_clear (&self->receiver);
}

static const GstCamCameraOps bridge_ops = {
  .list_modes = bridge_list_modes,
  .configure = bridge_configure,
  .set = bridge_set,
  .started = bridge_started,
  .stopped = bridge_stopped,
  .close = bridge_close,
};

GstCamCamera *
gst_cam_bridge_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GstCamCamera) camera =
      gst_cam_camera_new (sizeof (BridgeCamera), &bridge_ops, sys, NULL);
  BridgeCamera *self = (BridgeCamera *) camera;

  /* The claim comes first: probing would power another user's sensor down. */
  if (!gst_cam_receiver_open (
          &self->receiver, camera, location, options, error))
    return NULL;

  self->sensor =
      gst_cam_user_sensor_open (sys, options->wiring, camera->warnings, error);
  if (!self->sensor)
    return NULL;

  camera->label = g_strdup (self->sensor->label);
  camera->correction.raw = self->sensor->desc->raw;
  camera->steers_raw = TRUE;
  camera->link = gst_cam_wiring_link (self->sensor->wiring);
  self->lanes = options->wiring->lanes ? options->wiring->lanes : USUAL_LANES;
  return g_steal_pointer (&camera);
}
