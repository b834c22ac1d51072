/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-tvd/gstcamtvdbase.h"

#include "ext/io/gstcamlog.h"

/* With fewer the DMA address stops advancing. */
#define MIN_QUEUED 3

gpointer
gst_cam_tvd_base_new (gsize size, const GstCamCameraOps *camera_ops,
    const GstCamDecoderOps *ops, GstCamNode *node, const GstCamTvLayout *layout,
    GError **error)
{
  g_autofree gchar *label =
      g_strdup_printf ("%s (%s)", node->card, node->file->path);
  g_autoptr (GstCamCamera) camera = gst_cam_decoder_new (
      size, camera_ops, ops, node->file->sys, label, layout);

  ((GstCamTvdBase *) camera)->node = node;
  /* Not the node's claim: REQBUFS before any S_FMT crashes the kernel. */
  if (!gst_cam_file_claim (node->file, error))
    return NULL;
  return g_steal_pointer (&camera);
}

gboolean
gst_cam_tvd_base_list_modes (
    GstCamCamera *camera, GArray *modes, G_GNUC_UNUSED GError **error)
{
  GstCamMode mode = gst_cam_decoder_mode (
      (GstCamDecoder *) camera, gst_cam_format_from_fourcc (V4L2_PIX_FMT_NV12));

  g_array_append_val (modes, mode);
  return TRUE;
}

void
gst_cam_tvd_base_close (GstCamCamera *camera)
{
  g_clear_pointer (&((GstCamTvdBase *) camera)->node, gst_cam_node_free);
}

void
gst_cam_tvd_base_describe (GstCamTvdBase *self, GstCamCaptureConfig *config,
    GstCamQuirks quirks, guint n_unwritten)
{
  GstCamStream *stream = &config->streams[0];
  GstCamMode mode = gst_cam_decoder_mode (&self->decoder, stream->mode.format);

  config->rate = mode.max_rate;
  stream->node = self->node;
  stream->min_queued = MIN_QUEUED;
  stream->skip_frames = n_unwritten;
  stream->quirks = quirks | GST_CAM_QUIRK_BAD_SEQUENCE | GST_CAM_QUIRK_TEARS;
  gst_cam_layout_init (
      &stream->format.layout, mode.format, mode.width.max, mode.height.max, 0);
  gst_cam_decoder_describe (&self->decoder, &stream->format);
}

gboolean
gst_cam_tvd_base_set_size (
    GstCamTvdBase *self, guint width, guint height, GError **error)
{
  struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };

  GST_CAM_INFO (GRAPH, "%s is asked for %ux%u NV12", self->node->file->path,
      width, height);
  format.fmt.pix.width = width;
  format.fmt.pix.height = height;
  format.fmt.pix.pixelformat = V4L2_PIX_FMT_NV12;
  return gst_cam_file_ioctl (self->node->file, VIDIOC_S_FMT, &format, error);
}
