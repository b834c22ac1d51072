/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamplain.h"

#include "ext/platforms/common/gstcamreceiver.h"

typedef struct
{
  GstCamCamera camera;
  GstCamReceiver receiver;
} PlainCamera;

static void
list_node_modes (PlainCamera *self, GArray *modes)
{
  g_autoptr (GPtrArray) formats =
      gst_cam_platform_list_formats (self->receiver.node, 0);

  for (guint i = 0; i < formats->len; i++)
    gst_cam_node_list_modes (self->receiver.node, formats->pdata[i], modes);
}

static gboolean
plain_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  PlainCamera *self = (PlainCamera *) camera;

  list_node_modes (self, modes);
  if (modes->len > 0 || self->receiver.node->has_libv4l2)
    return TRUE;

  if (!gst_cam_node_use_libv4l2 (self->receiver.node, error))
    return FALSE;
  list_node_modes (self, modes);
  return TRUE;
}

static gboolean
plain_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  PlainCamera *self = (PlainCamera *) camera;
  GstCamStream *stream = &config->streams[0];

  stream->node = self->receiver.node;
  return gst_cam_node_set_format (self->receiver.node, stream->mode.format,
             stream->width, stream->height, &stream->format, error) &&
      gst_cam_node_set_rate (self->receiver.node, &config->rate, error);
}

static void
plain_close (GstCamCamera *camera)
{
  gst_cam_receiver_clear (&((PlainCamera *) camera)->receiver);
}

static const GstCamCameraOps plain_ops = {
  .list_modes = plain_list_modes,
  .configure = plain_configure,
  .close = plain_close,
};

GstCamCamera *
gst_cam_plain_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autofree gchar *label =
      g_strdup_printf ("%s (%s)", location->name, location->video_path);
  g_autoptr (GstCamCamera) camera =
      gst_cam_camera_new (sizeof (PlainCamera), &plain_ops, sys, label);
  PlainCamera *self = (PlainCamera *) camera;

  if (!gst_cam_receiver_claim (&self->receiver, camera, location, error) ||
      (options->use_libv4l2 &&
          !gst_cam_node_use_libv4l2 (self->receiver.node, error)))
    return NULL;

  if (options->sensor)
    gst_cam_camera_ignore (camera, "sensor", "the driver hides its sensor");
  return g_steal_pointer (&camera);
}
