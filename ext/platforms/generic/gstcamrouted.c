/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamrouted.h"

#include "ext/io/gstcamlensentity.h"
#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamroute.h"
#include "ext/platforms/common/gstcamsensorpad.h"

typedef struct
{
  GstCamCamera camera;
  GstCamNode *node;
  GstCamRoute *route;
  GstCamSensorPad sensor;
} RoutedCamera;

/* Bayer data can only be stored as it is; all else the node may convert. */
static gboolean
can_store (RoutedCamera *self, guint32 bus_code, const GstCamFormat *format)
{
  const GstCamFormat *bus = gst_cam_format_from_bus_code (bus_code);
  gboolean filtered = (self->node->capabilities & V4L2_CAP_IO_MC) != 0;

  if (format->bits)
    return format->bus_code == bus_code;
  return filtered || (bus && !bus->bits);
}

/* Blanking and crop can be read for the active format only, so each is set in
 * turn. That also shows what the parts on the way make of it. */
static gboolean
try_size (RoutedCamera *self, GstCamMode mode, GArray *modes, GError **error)
{
  struct v4l2_mbus_framefmt bus = { mode.width.max, mode.height.max,
    .code = mode.sensor_code };
  g_autoptr (GError) failure = NULL;
  g_autoptr (GPtrArray) formats = NULL;

  if (!gst_cam_route_propagate (self->route, &bus, GST_LEVEL_DEBUG, &failure)) {
    GST_CAM_INFO (GRAPH, "a sensor mode is left out: %s", failure->message);
    if (failure->code == GST_CAM_ERROR_FORMAT)
      return TRUE;
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }

  /* Of a range, the sensor is set to the size that is asked for, unless the
   * route changes the size. */
  if ((mode.width.min == mode.width.max &&
          mode.height.min == mode.height.max) ||
      bus.width != mode.width.max || bus.height != mode.height.max) {
    mode.sensor_width = mode.width.max;
    mode.sensor_height = mode.height.max;
    if (!gst_cam_range_init (&mode.width, bus.width, bus.width, 1) ||
        !gst_cam_range_init (&mode.height, bus.height, bus.height, 1))
      return TRUE;
  }
  mode.view = gst_cam_subdev_get_view (self->sensor.file, self->sensor.pad);

  formats = gst_cam_platform_list_formats (self->node, bus.code);
  for (guint i = 0; i < formats->len; i++) {
    mode.format = formats->pdata[i];
    if (!can_store (self, bus.code, mode.format))
      continue;
    mode.raw = mode.format->bits != 0;
    if (!gst_cam_sensor_pad_add_rates (&self->sensor, mode, modes, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
routed_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  RoutedCamera *self = (RoutedCamera *) camera;
  g_autoptr (GArray) sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));

  gst_cam_subdev_list_sizes (self->sensor.file, self->sensor.pad, sizes);
  for (guint i = 0; i < sizes->len; i++) {
    if (!try_size (self, g_array_index (sizes, GstCamMode, i), modes, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
routed_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  RoutedCamera *self = (RoutedCamera *) camera;
  GstCamStream *stream = &config->streams[0];
  const GstCamMode *mode = &stream->mode;
  guint width = mode->sensor_width ? mode->sensor_width : stream->width;
  guint height = mode->sensor_height ? mode->sensor_height : stream->height;
  struct v4l2_mbus_framefmt bus = { width, height, .code = mode->sensor_code };

  stream->node = self->node;
  return gst_cam_route_propagate (self->route, &bus, GST_LEVEL_INFO, error) &&
      gst_cam_node_set_format (self->node, mode->format, stream->width,
          stream->height, &stream->format, error) &&
      gst_cam_sensor_pad_configure (&self->sensor, config, error);
}

static void
routed_close (GstCamCamera *camera)
{
  RoutedCamera *self = (RoutedCamera *) camera;

  g_clear_pointer (&self->sensor.host, gst_cam_sensor_host_free);
  g_clear_pointer (&self->route, gst_cam_route_free);
  g_clear_pointer (&self->node, gst_cam_node_free);
}

static const GstCamCameraOps routed_ops = {
  .list_modes = routed_list_modes,
  .configure = routed_configure,
  .close = routed_close,
};

/* A lens that cannot be opened costs the focus, not the picture. */
static void
open_lens (RoutedCamera *self)
{
  const GstCamGraphLink *first = self->route->links->pdata[0];
  const GstCamEntity *lens =
      gst_cam_graph_find_lens (self->route->graph, first->source);
  g_autoptr (GError) failure = NULL;
  GstCamFile *file =
      lens ? gst_cam_file_open (self->camera.sys, lens->path, &failure) : NULL;

  if (file)
    g_ptr_array_add (self->camera.control_files, file);
  else if (lens)
    gst_cam_camera_ignore (&self->camera, "lens-position", failure->message);
}

GstCamCamera *
gst_cam_routed_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GstCamCamera) camera = gst_cam_camera_new (
      sizeof (RoutedCamera), &routed_ops, sys, location->name);
  RoutedCamera *self = (RoutedCamera *) camera;

  self->node = gst_cam_node_open (sys, location->video_path, error);
  if (!self->node || !gst_cam_node_claim (self->node, error))
    return NULL;

  /* The sensor is claimed too, since other nodes may lead to it. */
  self->route = gst_cam_route_open (
      sys, location->media_path, location->name, location->video_path, error);
  if (!self->route ||
      !gst_cam_file_claim (self->route->files->pdata[0], error) ||
      !gst_cam_graph_enable_route (
          self->route->graph, self->route->links, error))
    return NULL;

  for (guint i = 0; i < self->route->files->len; i++) {
    if (self->route->files->pdata[i])
      g_ptr_array_add (camera->control_files,
          gst_cam_file_ref (self->route->files->pdata[i]));
  }
  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->node->file));
  open_lens (self);

  self->sensor.file = self->route->files->pdata[0];
  self->sensor.pad =
      ((GstCamGraphLink *) self->route->links->pdata[0])->source_pad;
  if (!gst_cam_sensor_pad_open (
          &self->sensor, camera, location->name, options, error))
    return NULL;

  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 cannot drive a media graph");
  return g_steal_pointer (&camera);
}
