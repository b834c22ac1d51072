/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamreceiver.h"

#include "ext/io/gstcamundo.h"

static gboolean
open_route (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, gboolean shared, GError **error)
{
  GstCamRoute *route = self->route = gst_cam_route_open (camera->sys,
      location->media_path, location->name, location->video_path, error);

  /* Other nodes may lead to the sender too. */
  if (!route ||
      (!shared &&
          (!gst_cam_file_claim (route->files->pdata[0], error) ||
              !gst_cam_route_check_idle (route, error))) ||
      !gst_cam_route_enable (route, error))
    return FALSE;

  for (guint i = 0; i < route->files->len; i++) {
    if (route->files->pdata[i] && shared)
      gst_cam_undo_forget (route->files->pdata[i]);
    else if (route->files->pdata[i])
      g_ptr_array_add (
          camera->control_files, gst_cam_file_ref (route->files->pdata[i]));
  }
  if (shared)
    gst_cam_undo_forget (route->graph->file);
  return TRUE;
}

static gboolean
open_receiver (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, gboolean shared, GError **error)
{
  self->node = gst_cam_node_open (camera->sys, location->video_path, error);
  if (!self->node || !gst_cam_node_claim (self->node, error) ||
      (location->media_path &&
          !open_route (self, camera, location, shared, error)))
    return FALSE;

  gst_cam_undo_keep_node (self->node->file, self->node->type);
  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->node->file));
  return TRUE;
}

gboolean
gst_cam_receiver_claim (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, GError **error)
{
  return open_receiver (self, camera, location, FALSE, error);
}

gboolean
gst_cam_receiver_open (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error)
{
  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 cannot drive a sensor over I2C");
  return open_receiver (self, camera, location, TRUE, error);
}

gboolean
gst_cam_receiver_configure (GstCamReceiver *self, const GstCamFormat *format,
    GstCamStream *stream, GError **error)
{
  struct v4l2_mbus_framefmt bus = { stream->width, stream->height,
    .code = format->bus_code };

  stream->node = self->node;
  return (!self->route ||
             gst_cam_route_propagate (
                 self->route, &bus, GST_LEVEL_INFO, error)) &&
      gst_cam_node_set_format (self->node, format, stream->width,
          stream->height, &stream->format, error);
}

void
gst_cam_receiver_clear (GstCamReceiver *self)
{
  /* The node goes back first, since its format may set the sensor's. If another
   * program has begun a stream meanwhile, the sensor is that one's now. */
  if (self->node && self->node->file->undo) {
    if (gst_cam_node_check_idle (self->node, NULL))
      gst_cam_undo_run (self->node->file);
    else if (self->route)
      gst_cam_undo_forget (self->route->files->pdata[0]);
    gst_cam_undo_forget (self->node->file);
  }
  g_clear_pointer (&self->route, gst_cam_route_free);
  g_clear_pointer (&self->node, gst_cam_node_free);
}
