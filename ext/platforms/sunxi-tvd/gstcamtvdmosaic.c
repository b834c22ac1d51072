/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-tvd/gstcamtvdmosaic.h"

#include <errno.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/sunxi-tvd/gstcamtvdbspnode.h"

/* The format as it lies in raw_data. All zeros mean composite, linear NV12. */
typedef struct
{
  guint8 interface;
  guint8 pal;
  guint8 tiling;
  guint8 fourcc;
  guint8 across;
  guint8 down;
  guint8 cells[GST_CAM_TV_INPUTS];
  guint8 locked[GST_CAM_TV_INPUTS];
} RawFormat;

#define USUAL_OFFSET 1
#define T507_OFFSET 104

typedef struct
{
  GstCamTvdBase base;
  /* Of the RawFormat in raw_data. */
  guint offset;
  /* The driver has taken our cells; it reports on no other decoders. */
  gboolean programmed;
} Mosaic;

/* The driver's open marks the mosaic's decoders as taken one by one. If it then
 * meets one in use, it leaves the others locked until it is reloaded. */
GstCamNode *
gst_cam_tvd_mosaic_open_node (
    GstCamSys *sys, const guint8 *cells, GError **error)
{
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    g_autofree gchar *path = g_strdup_printf (
        GST_CAM_TVD_NODE_PREFIX "%u", GST_CAM_TVD_FIRST_NODE + i);
    g_autoptr (GError) failure = NULL;
    g_autoptr (GstCamFile) single =
        !cells || cells[i] ? gst_cam_file_open (sys, path, &failure) : NULL;

    if (!single && failure && failure->code == GST_CAM_ERROR_BUSY) {
      g_propagate_error (error, g_steal_pointer (&failure));
      return NULL;
    }
  }
  return gst_cam_node_open (sys,
      GST_CAM_TVD_NODE_PREFIX G_STRINGIFY (GST_CAM_TVD_MOSAIC_NODE), error);
}

static gboolean
get_format (Mosaic *self, RawFormat *raw, GError **error)
{
  struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
  const guint8 *data = format.fmt.raw_data;

  *raw = (RawFormat){ 0 };
  if (!self->base.node)
    return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
        "%s could not be opened again.", self->base.decoder.camera.label);
  if (!gst_cam_file_ioctl (self->base.node->file, VIDIOC_G_FMT, &format, error))
    return FALSE;

  /* The count is never 0, which shows where this driver keeps the format. */
  self->offset = data[T507_OFFSET + G_STRUCT_OFFSET (RawFormat, across)]
      ? T507_OFFSET
      : USUAL_OFFSET;
  memcpy (raw, data + self->offset, sizeof *raw);
  return TRUE;
}

/* The driver wants a decoder in every cell, so those that are off go into the
 * unused ones, which the element paints black. */
static void
fill_cells (const GstCamTvLayout *layout, guint8 cells[GST_CAM_TV_INPUTS])
{
  guint spare = 0;

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    cells[i] = (guint8) layout->cells[i];

  for (guint cell = 1; cell <= layout->across * layout->down; cell++) {
    if (memchr (cells, (int) cell, GST_CAM_TV_INPUTS))
      continue;
    while (cells[spare])
      spare++;
    cells[spare] = (guint8) cell;
  }
}

/* Without a signal this succeeds, but leaves `programmed` unset. */
static gboolean
set_format (Mosaic *self, gboolean pal, GError **error)
{
  const GstCamTvLayout *layout = &self->base.decoder.layout;
  GstCamFile *file = self->base.node->file;
  struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
  RawFormat raw = {
    .pal = pal != FALSE,
    .across = (guint8) layout->across,
    .down = (guint8) layout->down,
  };
  int code;

  fill_cells (layout, raw.cells);
  memcpy (format.fmt.raw_data + self->offset, &raw, sizeof raw);
  code = gst_cam_file_try (file, VIDIOC_S_FMT, &format);
  self->programmed = code == 0;
  if (code == EPERM)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot do layout=%ux%u with this channel-map: %s.\nUse a tvdsrc "
        "for each input, and compositor.",
        self->base.decoder.camera.label, layout->across, layout->down,
        self->offset == T507_OFFSET
            ? "this kernel (T507, Linux 4.9) erases the mosaic's settings "
              "before its driver sees them"
            : "the driver needs one of the board's decoders for every cell");
  return code == EAGAIN ||
      gst_cam_file_check (file, "VIDIOC_S_FMT", code, error);
}

static gboolean
mosaic_get_signal (GstCamDecoder *decoder,
    GstCamTvSignal signals[GST_CAM_TV_INPUTS], GError **error)
{
  Mosaic *self = (Mosaic *) decoder;
  RawFormat raw;

  if (!get_format (self, &raw, error))
    return FALSE;
  if (!self->programmed &&
      (!set_format (self, raw.pal, error) ||
          (self->programmed && !get_format (self, &raw, error))))
    return FALSE;

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    if (!decoder->layout.cells[i])
      continue;
    if (self->programmed && raw.locked[i])
      signals[i] = (GstCamTvSignal){ GST_CAM_TV_LOCKED,
        raw.pal ? GST_CAM_TV_PAL : GST_CAM_TV_NTSC };
    else
      signals[i] = (GstCamTvSignal){ .lock = GST_CAM_TV_UNLOCKED };
  }
  return TRUE;
}

/* Only an open starts the clocks of the decoders, and only of those that have a
 * cell then. And only a close ends a stream: STREAMOFF fails. */
static gboolean
reopen (Mosaic *self, GError **error)
{
  GstCamTvdBase *base = &self->base;
  guint8 cells[GST_CAM_TV_INPUTS];

  GST_CAM_DEBUG (GRAPH, "reopening %s", base->node->file->path);
  fill_cells (&base->decoder.layout, cells);
  g_clear_pointer (&base->node, gst_cam_node_free);
  base->node =
      gst_cam_tvd_mosaic_open_node (base->decoder.camera.sys, cells, error);
  return base->node && gst_cam_file_claim (base->node->file, error);
}

static gboolean
mosaic_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  Mosaic *self = (Mosaic *) camera;
  gboolean pal = self->base.decoder.standard == GST_CAM_TV_PAL;
  RawFormat raw;

  /* The driver follows the signal but sizes its buffers by our word, so any
   * other system than the detected one would overrun them. */
  if (!get_format (self, &raw, error) || !set_format (self, raw.pal, error) ||
      (self->programmed &&
          (!reopen (self, error) || !set_format (self, raw.pal, error))))
    return FALSE;

  gst_cam_tvd_bsp_node_describe (&self->base, config);
  return (self->programmed && (raw.pal != 0) == pal) ||
      gst_cam_fail (error, GST_CAM_ERROR_NO_SIGNAL,
          "%s has no %s signal on any input, and its driver cannot start "
          "without one.\nCheck the cameras, and `standard`.",
          camera->label, pal ? "PAL" : "NTSC");
}

static const GstCamCameraOps camera_ops = {
  .list_modes = gst_cam_tvd_base_list_modes,
  .configure = mosaic_configure,
  .close = gst_cam_tvd_base_close,
};

static const GstCamDecoderOps decoder_ops = {
  .get_signal = mosaic_get_signal,
  .set_picture = gst_cam_tvd_bsp_node_set_picture,
};

GstCamCamera *
gst_cam_tvd_mosaic_open (
    GstCamNode *node, const GstCamTvLayout *layout, GError **error)
{
  g_autoptr (GstCamCamera) camera = gst_cam_tvd_base_new (
      sizeof (Mosaic), &camera_ops, &decoder_ops, node, layout, error);

  if (!camera)
    return NULL;
  if (layout->interface != GST_CAM_TV_COMPOSITE) {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot do interface=ypbpr: the mosaic is for composite inputs "
        "only.\nUse layout=1x1 on a decoder's own node.",
        camera->label);
    return NULL;
  }

  ((GstCamDecoder *) camera)->slow_signal = TRUE;
  ((GstCamDecoder *) camera)->controls = GST_CAM_TVD_BSP_CONTROLS;
  return g_steal_pointer (&camera);
}
