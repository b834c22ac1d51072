/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-tvd/gstcamtvdbsp.h"

#include <errno.h>

#include "ext/platforms/sunxi-tvd/gstcamtvdbspnode.h"
#include "ext/platforms/sunxi-tvd/gstcamtvdmosaic.h"

static gboolean
single_get_signal (GstCamDecoder *decoder,
    GstCamTvSignal signals[GST_CAM_TV_INPUTS], GError **error)
{
  GstCamFile *file = ((GstCamTvdBase *) decoder)->node->file;
  struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
  int code = gst_cam_file_try (file, VIDIOC_G_FMT, &format);
  GstCamTvSignal *signal =
      &signals[gst_cam_tv_layout_first_input (&decoder->layout)];

  if (code == EAGAIN) {
    *signal = (GstCamTvSignal){ .lock = GST_CAM_TV_UNLOCKED };
    return TRUE;
  }
  *signal = (GstCamTvSignal){ GST_CAM_TV_LOCKED,
    format.fmt.pix.height == 576 ? GST_CAM_TV_PAL : GST_CAM_TV_NTSC };
  return gst_cam_file_check (file, "VIDIOC_G_FMT", code, error);
}

static gboolean
single_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  GstCamTvdBase *self = (GstCamTvdBase *) camera;
  const GstCamLayout *frame = &config->streams[0].format.layout;

  gst_cam_tvd_bsp_node_describe (self, config);
  return gst_cam_tvd_base_set_size (self, frame->width, frame->height, error);
}

static const GstCamCameraOps camera_ops = {
  .list_modes = gst_cam_tvd_base_list_modes,
  .configure = single_configure,
  .close = gst_cam_tvd_base_close,
};

static const GstCamDecoderOps decoder_ops = {
  .get_signal = single_get_signal,
  .set_picture = gst_cam_tvd_bsp_node_set_picture,
};

static GstCamCamera *
open_single (GstCamNode *node, const GstCamTvLayout *layout, GError **error)
{
  g_autoptr (GstCamCamera) camera = gst_cam_tvd_base_new (
      sizeof (GstCamTvdBase), &camera_ops, &decoder_ops, node, layout, error);
  GstCamDecoder *decoder = (GstCamDecoder *) camera;
  struct v4l2_frmsizeenum size = { .pixel_format = V4L2_PIX_FMT_NV12 };
  int pin = 0;

  if (!camera)
    return NULL;

  decoder->slow_signal = TRUE;
  /* Frame sizes came with the inputs and the controls, in Linux 4.9. */
  if (gst_cam_file_try (node->file, VIDIOC_ENUM_FRAMESIZES, &size) == 0) {
    decoder->controls = GST_CAM_TVD_BSP_CONTROLS;
    if (!gst_cam_file_ioctl (node->file, VIDIOC_S_INPUT, &pin, error))
      return NULL;
  }
  if (layout->interface == GST_CAM_TV_YPBPR)
    gst_cam_camera_ignore (camera, "interface",
        "this driver takes the interface from the board's configuration");
  return g_steal_pointer (&camera);
}

static guint
choose_node (const GstCamLocation *location, const GstCamTvLayout *layout)
{
  guint found = (guint) g_ascii_strtoull (
      location->video_path + strlen (GST_CAM_TVD_NODE_PREFIX), NULL, 10);

  if (layout->across * layout->down > 1)
    return GST_CAM_TVD_MOSAIC_NODE;
  if (location->alternative)
    return found;

  /* A board need not have enabled decoder 0. */
  if (found >= GST_CAM_TVD_FIRST_NODE && found <= GST_CAM_TVD_MOSAIC_NODE)
    found = GST_CAM_TVD_FIRST_NODE;
  return found + gst_cam_tv_layout_first_input (layout);
}

GstCamCamera *
gst_cam_tvd_bsp_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamTvLayout *layout, GError **error)
{
  guint number = choose_node (location, layout);
  g_autofree gchar *path =
      g_strdup_printf (GST_CAM_TVD_NODE_PREFIX "%u", number);
  g_autoptr (GError) failure = NULL;
  /* The driver, too, knows its mosaic by nothing but the node's name. Which
   * decoders that has at the moment is not known. */
  g_autoptr (GstCamNode) node = number == GST_CAM_TVD_MOSAIC_NODE
      ? gst_cam_tvd_mosaic_open_node (sys, NULL, &failure)
      : gst_cam_node_open (sys, path, &failure);

  if (node && g_str_equal (node->driver, GST_CAM_TVD_BSP_DRIVER))
    return number == GST_CAM_TVD_MOSAIC_NODE
        ? gst_cam_tvd_mosaic_open (g_steal_pointer (&node), layout, error)
        : open_single (g_steal_pointer (&node), layout, error);

  if (failure && failure->code != GST_CAM_ERROR_NOT_FOUND)
    g_propagate_error (error, g_steal_pointer (&failure));
  else if (number == GST_CAM_TVD_MOSAIC_NODE)
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot do layout=%ux%u: this driver has no mosaic node (%s).\nUse "
        "a tvdsrc for each input, and compositor.",
        location->name, layout->across, layout->down, path);
  else
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot follow this channel-map: it has no node for input %u "
        "(%s).\nEnable that decoder in the board's configuration, or name its "
        "node in `device`.",
        location->name, gst_cam_tv_layout_first_input (layout), path);
  return NULL;
}
