/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcambridge.h"

#include "ext/io/gstcamroute.h"
#include "ext/platforms/gstcamsettings.h"
#include "ext/sensor/gstcamusersensor.h"

typedef struct
{
  GstCamCamera camera;
  GstCamNode *node;
  /* NULL unless the receiver has a graph, with a stand-in for the sensor. */
  GstCamRoute *route;
  GstCamDriver *sensor;
  /* GstCamSensorMode; a mode's `sensor_code` is the index in here. */
  GArray *sensor_modes;
  GstCamWdrMode wdr;
} BridgeCamera;

static gboolean
has_exposures (const GstCamSensorMode *mode, GstCamWdrMode wdr)
{
  if (wdr == GST_CAM_WDR_COMPANDED)
    return mode->n_exposures > 1;
  return mode->n_exposures == (guint) wdr + 1;
}

static gboolean
has_wdr_mode (const GArray *modes, GstCamWdrMode wdr)
{
  for (guint i = 0; i < modes->len; i++) {
    if (has_exposures (&g_array_index (modes, GstCamSensorMode, i), wdr))
      return TRUE;
  }
  return FALSE;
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
  g_autoptr (GArray) fourccs = gst_cam_node_list_fourccs (self->node, 0);

  for (guint i = 0; i < fourccs->len; i++) {
    const GstCamFormat *format =
        gst_cam_format_from_fourcc (g_array_index (fourccs, guint32, i));
    GstCamMode any = { format, { 1, GST_CAM_MAX_SIZE, 1 },
      { 1, GST_CAM_MAX_SIZE, 1 }, .raw = TRUE };

    /* A receiver that lists no sizes is taken at its word in S_FMT. */
    if (format && format->bits &&
        !gst_cam_node_list_sizes (self->node, format, receivable))
      g_array_append_val (receivable, any);
  }
  return receivable;
}

static gboolean
bridge_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  BridgeCamera *self = (BridgeCamera *) camera;
  g_autoptr (GArray) receivable = list_receivable (self);
  gboolean any_wdr;

  g_clear_pointer (&self->sensor_modes, g_array_unref);
  self->sensor_modes = gst_cam_driver_list_modes (
      self->sensor, camera->forced_width, camera->forced_height, error);
  if (!self->sensor_modes)
    return FALSE;

  any_wdr = !has_wdr_mode (self->sensor_modes, self->wdr);
  if (any_wdr && self->wdr != GST_CAM_WDR_OFF)
    gst_cam_camera_ignore (camera, "wdr-mode", "the sensor has no such mode");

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
          self->node->card, self->node->file->path, camera->label);
}

static gboolean
bridge_configure (GstCamCamera *camera, GstCamConfig *config, GError **error)
{
  BridgeCamera *self = (BridgeCamera *) camera;
  GstCamStream *stream = &config->streams[0];
  const GstCamFormat *format = stream->mode.format;
  struct v4l2_mbus_framefmt bus = { stream->width, stream->height,
    .code = format->bus_code };

  if (stream->mode.sensor_code >= self->sensor_modes->len)
    return gst_cam_fail (
        error, GST_CAM_ERROR_FORMAT, "%s has lost a mode.", camera->label);

  stream->node = self->node;
  config->sensor = self->sensor;
  return (!self->route || gst_cam_route_propagate (self->route, &bus, error)) &&
      gst_cam_node_set_format (self->node, format, stream->width,
          stream->height, &stream->format, error) &&
      gst_cam_driver_init (self->sensor,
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
      return gst_cam_driver_set_flip (self->sensor, (guint) value, error);
    case GST_CAM_SETTING_WDR:
      self->wdr = (GstCamWdrMode) value;
      return TRUE;
    case GST_CAM_SETTING_TEST_PATTERN:
      return gst_cam_driver_set_test_pattern (
          self->sensor, (GstCamTestPattern) value, error);
    default:
      return gst_cam_settings_set (camera, setting, value, error);
  }
}

static void
bridge_close (GstCamCamera *camera)
{
  BridgeCamera *self = (BridgeCamera *) camera;

  g_clear_pointer (&self->sensor_modes, g_array_unref);
  g_clear_pointer (&self->sensor, gst_cam_driver_free);
  g_clear_pointer (&self->route, gst_cam_route_free);
  g_clear_pointer (&self->node, gst_cam_node_free);
}

static const GstCamCameraOps bridge_ops = {
  .list_modes = bridge_list_modes,
  .configure = bridge_configure,
  .set = bridge_set,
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
  self->node = gst_cam_node_open (sys, location->video_path, error);
  if (!self->node || !gst_cam_node_claim (self->node, error))
    return NULL;

  if (location->media_path) {
    self->route = gst_cam_route_open (
        sys, location->media_path, location->name, location->video_path, error);
    if (!self->route ||
        !gst_cam_graph_enable_route (
            self->route->graph, self->route->links, error))
      return NULL;
  }

  self->sensor =
      gst_cam_user_sensor_open (sys, options->wiring, camera->warnings, error);
  if (!self->sensor)
    return NULL;

  camera->label = g_strdup (self->sensor->label);
  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->node->file));
  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 cannot drive a sensor over I2C");
  return g_steal_pointer (&camera);
}
