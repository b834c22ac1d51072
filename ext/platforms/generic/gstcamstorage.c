/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamstorage.h"

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamundo.h"

#define NO_SUCH_BUS_CODE 0xffff

/* Rockchip's own kernel; mainline's driver for the block has another name. */
#define RKCIF_DRIVER "rkcif"
#define RKCIF_GET_MEMORY_MODE _IOR ('V', BASE_VIDIOC_PRIVATE, int)
#define RKCIF_SET_MEMORY_MODE _IOW ('V', BASE_VIDIOC_PRIVATE + 1, int)
#define RKCIF_LOW_WORDS 1

static gboolean
is_yuv (const GstCamFormat *format)
{
  return format && !format->bits &&
      GST_VIDEO_FORMAT_INFO_IS_YUV (
          gst_video_format_get_info (format->video_format));
}

/* Some nodes claim to list formats by bus code, and list them all. */
static gboolean
heeds_bus_codes (GstCamNode *node)
{
  g_autoptr (GArray) fourccs = node->capabilities & V4L2_CAP_IO_MC
      ? gst_cam_node_list_fourccs (node, NO_SUCH_BUS_CODE)
      : NULL;

  return fourccs && fourccs->len == 0;
}

/* Raw data can only be stored as it is. A node that does not tell what it
 * converts is trusted to sort YUV into planes, and no more. */
GPtrArray *
gst_cam_storage_list (GstCamNode *node, guint32 bus_code)
{
  const GstCamFormat *bus = gst_cam_format_from_bus_code (bus_code);
  GPtrArray *formats = gst_cam_platform_list_formats (node, bus_code);
  gboolean trusted = heeds_bus_codes (node);

  for (guint i = formats->len; i-- > 0;) {
    const GstCamFormat *format = formats->pdata[i];

    if (format->bits ? format->bus_code != bus_code
                     : format != bus && !trusted &&
                !(is_yuv (bus) && is_yuv (format) &&
                    gst_cam_format_n_planes (format) > 1))
      g_ptr_array_remove_index (formats, i);
  }
  return formats;
}

gboolean
gst_cam_storage_weaves (const GstCamNode *node)
{
  /* No call tells: other nodes take an interlaced format, and fail at STREAMON.
   */
  return g_str_equal (node->driver, "rcar_vin");
}

gboolean
gst_cam_storage_takes (
    GstCamNode *node, const GstCamFormat *format, guint width, guint height)
{
  /* R-Car's limit shows only at STREAMON. */
  if (g_str_equal (node->driver, "rcar_vin") &&
      format->fourcc == V4L2_PIX_FMT_NV12 && (width | height) % 32)
    return FALSE;
  return gst_cam_node_try_format (node, format, &width, &height);
}

/* The lowest is the best. Receivers that sort YUV into planes may know YUYV
 * only, and not say so. */
static guint
rank (const GstCamMode *mode)
{
  const GstCamFormat *sent = gst_cam_format_from_bus_code (mode->sensor_code);

  if (sent == mode->format)
    return 0;
  if (sent && sent->fourcc == V4L2_PIX_FMT_YUYV)
    return 1;
  return is_yuv (sent) ? 2 : 3;
}

gboolean
gst_cam_storage_make_room (GArray *modes, const GstCamMode *mode)
{
  for (guint i = modes->len; !mode->raw && i-- > 0;) {
    const GstCamMode *other = &g_array_index (modes, GstCamMode, i);

    if (other->format != mode->format || other->width.max != mode->width.max ||
        other->height.max != mode->height.max ||
        other->sensor_width != mode->sensor_width ||
        other->sensor_height != mode->sensor_height)
      continue;
    if (rank (other) <= rank (mode))
      return FALSE;
    g_array_remove_index (modes, i);
  }
  return TRUE;
}

void
gst_cam_storage_add_modes (
    GstCamNode *node, guint32 bus_code, GstCamMode mode, GArray *modes)
{
  g_autoptr (GPtrArray) formats = gst_cam_storage_list (node, bus_code);

  for (guint i = 0; i < formats->len; i++) {
    mode.format = formats->pdata[i];
    if (!mode.format->bits &&
        gst_cam_storage_takes (
            node, mode.format, mode.width.max, mode.height.max) &&
        gst_cam_storage_make_room (modes, &mode))
      g_array_append_val (modes, mode);
  }
}

/* From the RV1126 on, the driver packs deep samples densely, under the fourcc
 * of 16-bit words. */
static void
ask_for_words (GstCamNode *node)
{
  int mode = RKCIF_LOW_WORDS, code;

  gst_cam_undo_keep (
      node->file, RKCIF_GET_MEMORY_MODE, RKCIF_SET_MEMORY_MODE, &(int){ 0 });
  code = gst_cam_file_try (node->file, RKCIF_SET_MEMORY_MODE, &mode);
  GST_CAM_INFO (GRAPH, "%s: asked Rockchip's driver for 16-bit words: %s",
      node->file->path, code ? g_strerror (code) : "ok");
}

gboolean
gst_cam_storage_configure (
    GstCamNode *node, GstCamStream *stream, GError **error)
{
  const GstCamFormat *format = stream->mode.format;
  gboolean dense = format->bits > 8 && g_str_equal (node->driver, RKCIF_DRIVER);

  stream->node = node;
  if (dense)
    ask_for_words (node);
  if (!gst_cam_node_set_format (
          node, format, stream->width, stream->height, &stream->format, error))
    return FALSE;

  return !dense ||
      stream->format.layout.planes[0].stride >=
      gst_cam_format_row_size (format, 0, stream->width) ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s: Rockchip's driver packs %u-bit samples in a way of its own.\n"
          "Write zeros to its compact_test file in sysfs, or use an 8-bit "
          "mode.",
          node->file->path, format->bits);
}
