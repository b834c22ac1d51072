/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamreceiver.h"

gboolean
gst_cam_receiver_open (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error)
{
  self->node = gst_cam_node_open (camera->sys, location->video_path, error);
  if (!self->node || !gst_cam_node_claim (self->node, error))
    return FALSE;

  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->node->file));
  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 cannot drive a sensor over I2C");
  if (!location->media_path)
    return TRUE;

  self->route = gst_cam_route_open (camera->sys, location->media_path,
      location->name, location->video_path, error);
  return self->route &&
      gst_cam_graph_enable_route (
          self->route->graph, self->route->links, error);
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
  g_clear_pointer (&self->route, gst_cam_route_free);
  g_clear_pointer (&self->node, gst_cam_node_free);
}
