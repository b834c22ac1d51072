/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamplain.h"

#include "ext/platforms/common/gstcamreceiver.h"

typedef struct
{
  GstCamCamera camera;
  GstCamReceiver receiver;
} PlainCamera;

static void
list_node_modes (GstCamNode *node, const GstCamFormat *(*find) (guint32 fourcc),
    GArray *modes)
{
  g_autoptr (GArray) fourccs = gst_cam_node_list_fourccs (node, 0);

  for (guint i = 0; i < fourccs->len; i++) {
    const GstCamFormat *format = find (g_array_index (fourccs, guint32, i));

    if (format)
      gst_cam_node_list_modes (node, format, modes);
  }
}

/* libv4l2 makes pictures for a camera that has none; coded frames do without.
 */
static gboolean
plain_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  GstCamNode *node = ((PlainCamera *) camera)->receiver.node;
  g_autoptr (GError) failure = NULL;

  list_node_modes (node, gst_cam_format_from_fourcc, modes);
  if (modes->len == 0 && !node->has_libv4l2 &&
      gst_cam_node_use_libv4l2 (node, &failure))
    list_node_modes (node, gst_cam_format_from_fourcc, modes);
  for (guint i = 0; i < modes->len; i++)
    g_array_index (modes, GstCamMode, i).emulated = node->has_libv4l2;

  list_node_modes (node, gst_cam_format_find_coded, modes);
  if (modes->len > 0 || !failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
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
