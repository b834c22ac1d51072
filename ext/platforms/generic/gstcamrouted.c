/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamrouted.h"

#include "ext/io/gstcamlensentity.h"
#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamundo.h"
#include "ext/platforms/common/gstcamreceiver.h"
#include "ext/platforms/common/gstcamsensorpad.h"
#include "ext/platforms/generic/gstcamstorage.h"

/* The coarsest alignment that a range of sizes is tried for. */
#define MAX_STEP 128

typedef struct
{
  GstCamCamera camera;
  GstCamReceiver receiver;
  GstCamSensorPad sensor;
  /* The node sets the sensor's format and rate. */
  gboolean read_only;
} RoutedCamera;

static gboolean
set_bus (RoutedCamera *self, struct v4l2_mbus_framefmt *bus,
    GstDebugLevel level, GError **error)
{
  GstCamNode *node = self->receiver.node;
  g_autoptr (GPtrArray) formats = NULL;
  GstCamNodeFormat result;

  if (!self->read_only)
    return gst_cam_route_propagate (self->receiver.route, bus, level, error);

  formats = gst_cam_storage_list (node, bus->code);
  if (formats->len == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s cannot store bus format 0x%04x.", node->file->path, bus->code);
  return gst_cam_node_set_format (
      node, formats->pdata[0], bus->width, bus->height, &result, error);
}

static gboolean
takes (RoutedCamera *self, const GstCamMode *mode, guint width, guint height)
{
  return gst_cam_storage_takes (
             self->receiver.node, mode->format, width, height) &&
      (mode->sensor_width ||
          gst_cam_subdev_takes (self->sensor.file, self->sensor.pad,
              mode->sensor_code, width, height));
}

/* Drivers do not tell their alignment, so it is tried from the top. */
static void
find_step (RoutedCamera *self, GstCamMode *mode, GstCamRange *range)
{
  guint *top = &range->max, max = range->max, step = range->step;

  for (; step <= MAX_STEP && range->min + step <= max; step *= 2) {
    *top = max - step;
    if (takes (self, mode, mode->width.max, mode->height.max))
      break;
  }
  *range = (GstCamRange){
    step > MAX_STEP ? max : max - (max - range->min) / step * step, max, step
  };
}

/* Narrows @mode to the sizes that sensor and node take; FALSE if none is left.
 */
static gboolean
fit_to_node (RoutedCamera *self, GstCamMode *mode)
{
  guint width = mode->width.max, height = mode->height.max;

  gst_cam_node_try_format (self->receiver.node, mode->format, &width, &height);
  if (!gst_cam_range_holds (&mode->width, width) ||
      !gst_cam_range_holds (&mode->height, height) ||
      !takes (self, mode, width, height)) {
    GST_CAM_DEBUG (GRAPH, "%s cannot store %ux%u as %" GST_FOURCC_FORMAT,
        self->receiver.node->file->path, mode->width.max, mode->height.max,
        GST_FOURCC_ARGS (mode->format->fourcc));
    return FALSE;
  }

  mode->width.max = width;
  mode->height.max = height;
  find_step (self, mode, &mode->width);
  find_step (self, mode, &mode->height);
  return TRUE;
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

  if (!set_bus (self, &bus, GST_LEVEL_DEBUG, &failure)) {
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

  formats = gst_cam_storage_list (self->receiver.node, bus.code);
  for (guint i = 0; i < formats->len; i++) {
    GstCamMode stored = mode;

    stored.format = formats->pdata[i];
    stored.raw = stored.format->bits != 0;
    if (!fit_to_node (self, &stored) ||
        !gst_cam_storage_make_room (modes, &stored))
      continue;

    /* A range has the rates of its largest size. */
    if (stored.width.max != bus.width || stored.height.max != bus.height) {
      bus = (struct v4l2_mbus_framefmt){ stored.width.max, stored.height.max,
        .code = mode.sensor_code };
      if (!set_bus (self, &bus, GST_LEVEL_DEBUG, NULL))
        continue;
    }
    if (!gst_cam_sensor_pad_add_rates (&self->sensor, stored, modes, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
routed_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  RoutedCamera *self = (RoutedCamera *) camera;
  g_autoptr (GArray) sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));

  gst_cam_subdev_probe_sizes (self->sensor.file, self->sensor.pad, sizes);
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

  return (self->read_only || set_bus (self, &bus, GST_LEVEL_INFO, error)) &&
      gst_cam_storage_configure (self->receiver.node, stream, error) &&
      gst_cam_sensor_pad_configure (&self->sensor, config, error) &&
      (!self->read_only || config->sensor ||
          gst_cam_node_set_rate (self->receiver.node, &config->rate, error));
}

static gboolean
routed_started (GstCamCamera *camera, G_GNUC_UNUSED GError **error)
{
  gst_cam_sensor_pad_started (&((RoutedCamera *) camera)->sensor);
  return TRUE;
}

static void
routed_close (GstCamCamera *camera)
{
  RoutedCamera *self = (RoutedCamera *) camera;

  g_clear_pointer (&self->sensor.host, gst_cam_sensor_host_free);
  gst_cam_receiver_clear (&self->receiver);
}

static const GstCamCameraOps routed_ops = {
  .list_modes = routed_list_modes,
  .configure = routed_configure,
  .close = routed_close,
  .started = routed_started,
};

/* A lens that cannot be opened costs the focus, not the picture. */
static void
open_lens (RoutedCamera *self)
{
  const GstCamGraphLink *first = self->receiver.route->links->pdata[0];
  const GstCamEntity *lens =
      gst_cam_graph_find_lens (self->receiver.route->graph, first->source);
  g_autoptr (GError) failure = NULL;
  GstCamFile *file =
      lens ? gst_cam_file_open (self->camera.sys, lens->path, &failure) : NULL;

  if (file) {
    gst_cam_undo_begin (file);
    g_ptr_array_add (self->camera.control_files, file);
  } else if (lens) {
    gst_cam_camera_ignore (&self->camera, "lens-position", failure->message);
  }
}

GstCamCamera *
gst_cam_routed_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GstCamCamera) camera = gst_cam_camera_new (
      sizeof (RoutedCamera), &routed_ops, sys, location->name);
  RoutedCamera *self = (RoutedCamera *) camera;

  if (!gst_cam_receiver_claim (&self->receiver, camera, location, error))
    return NULL;
  open_lens (self);

  self->sensor.file = self->receiver.route->files->pdata[0];
  self->sensor.pad =
      ((GstCamGraphLink *) self->receiver.route->links->pdata[0])->source_pad;
  self->read_only = gst_cam_subdev_is_read_only (self->sensor.file);
  if (!gst_cam_sensor_pad_open (
          &self->sensor, camera, location->name, options, error))
    return NULL;

  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 cannot drive a media graph");
  return g_steal_pointer (&camera);
}
