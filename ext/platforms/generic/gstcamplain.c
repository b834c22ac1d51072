/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamplain.h"

typedef struct
{
  GstCamCamera camera;
  GstCamNode *node;
} PlainCamera;

static void
list_node_modes (PlainCamera *self, GArray *modes)
{
  g_autoptr (GPtrArray) formats = gst_cam_platform_list_formats (self->node, 0);

  for (guint i = 0; i < formats->len; i++)
    gst_cam_node_list_modes (self->node, formats->pdata[i], modes);
}

static gboolean
plain_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  PlainCamera *self = (PlainCamera *) camera;

  list_node_modes (self, modes);
  if (modes->len > 0 || self->node->has_libv4l2)
    return TRUE;

  if (!gst_cam_node_use_libv4l2 (self->node, error))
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

  stream->node = self->node;
  return gst_cam_node_set_format (self->node, stream->mode.format,
             stream->width, stream->height, &stream->format, error) &&
      gst_cam_node_set_rate (self->node, &config->rate, error);
}

static void
plain_close (GstCamCamera *camera)
{
  g_clear_pointer (&((PlainCamera *) camera)->node, gst_cam_node_free);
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

  self->node = gst_cam_node_open (sys, location->video_path, error);
  if (!self->node || !gst_cam_node_claim (self->node, error) ||
      (options->use_libv4l2 && !gst_cam_node_use_libv4l2 (self->node, error)))
    return NULL;

  if (options->sensor)
    gst_cam_camera_ignore (camera, "sensor", "the driver hides its sensor");
  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->node->file));
  return g_steal_pointer (&camera);
}
