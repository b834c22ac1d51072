/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamformat.h"

#include <linux/media-bus-format.h>
#include <linux/videodev2.h>

#include "gst/isp/gstcambayer.h"

/* And before 4.19 the packed ones. */
#ifndef V4L2_PIX_FMT_SBGGR14P
#define V4L2_PIX_FMT_SBGGR14P v4l2_fourcc ('p', 'B', 'E', 'E')
#define V4L2_PIX_FMT_SGBRG14P v4l2_fourcc ('p', 'G', 'E', 'E')
#define V4L2_PIX_FMT_SGRBG14P v4l2_fourcc ('p', 'g', 'E', 'E')
#define V4L2_PIX_FMT_SRGGB14P v4l2_fourcc ('p', 'R', 'E', 'E')
#endif

/* clang-format off */
#define VIDEO(v4l2, gst, bus) \
  { .fourcc = V4L2_PIX_FMT_##v4l2, .video_format = GST_VIDEO_FORMAT_##gst, \
    .bus_code = (bus) }
#define SEPARATE(v4l2, gst) \
  { .fourcc = V4L2_PIX_FMT_##v4l2, .video_format = GST_VIDEO_FORMAT_##gst, \
    .separate = TRUE }
#define MONO(v4l2, gst, name, bus, depth, is_packed) \
  { .fourcc = V4L2_PIX_FMT_##v4l2, .video_format = GST_VIDEO_FORMAT_##gst, \
    .bus_code = (bus), .bits = (depth), .order = GST_CAM_BAYER_MONO, \
    .mono_name = (name), .packed = (is_packed) }
#define CODED(v4l2, type, is_predicted) \
  { .fourcc = V4L2_PIX_FMT_##v4l2, .video_format = GST_VIDEO_FORMAT_ENCODED, \
    .coding = (type), .predicted = (is_predicted) }
#define ORDER(ORD, name, depth, P, is_packed) \
  { .fourcc = V4L2_PIX_FMT_S##ORD##depth##P, .bayer_name = (name), \
    .bus_code = MEDIA_BUS_FMT_S##ORD##depth##_1X##depth, .bits = (depth), \
    .order = GST_CAM_BAYER_##ORD, .packed = (is_packed) }
#define BAYER(depth, P, suffix, is_packed) \
  ORDER (RGGB, "rggb" suffix, depth, P, is_packed), \
  ORDER (GRBG, "grbg" suffix, depth, P, is_packed), \
  ORDER (GBRG, "gbrg" suffix, depth, P, is_packed), \
  ORDER (BGGR, "bggr" suffix, depth, P, is_packed)
/* clang-format on */

/* Among Bayer formats 10 bits come first: sensors run fastest there, and more
 * bits rarely show in an 8-bit picture. Packed ones halve the memory read. */
static const GstCamFormat formats[] = {
  VIDEO (NV12, NV12, 0),
  SEPARATE (NV12M, NV12),
  VIDEO (NV21, NV21, 0),
  SEPARATE (NV21M, NV21),
  VIDEO (YUV420, I420, 0),
  SEPARATE (YUV420M, I420),
  VIDEO (YVU420, YV12, 0),
  VIDEO (YUYV, YUY2, MEDIA_BUS_FMT_YUYV8_1X16),
  VIDEO (UYVY, UYVY, MEDIA_BUS_FMT_UYVY8_1X16),
  VIDEO (YVYU, YVYU, MEDIA_BUS_FMT_YVYU8_1X16),
  VIDEO (VYUY, VYUY, MEDIA_BUS_FMT_VYUY8_1X16),
  VIDEO (NV16, NV16, 0),
  SEPARATE (NV16M, NV16),
  VIDEO (NV61, NV61, 0),
  SEPARATE (NV61M, NV61),
  VIDEO (YUV422P, Y42B, 0),
  VIDEO (NV24, NV24, 0),
  VIDEO (RGB24, RGB, MEDIA_BUS_FMT_RGB888_1X24),
  VIDEO (BGR24, BGR, MEDIA_BUS_FMT_BGR888_1X24),
  VIDEO (XBGR32, BGRx, 0),
  VIDEO (XRGB32, xRGB, 0),
  VIDEO (ABGR32, BGRA, 0),
  VIDEO (ARGB32, ARGB, MEDIA_BUS_FMT_ARGB8888_1X32),
  VIDEO (RGB565, RGB16, MEDIA_BUS_FMT_RGB565_2X8_LE),
  /* V4L2 has no name for planar RGB. */
  { .video_format = GST_VIDEO_FORMAT_GBR },
  BAYER (10, P, "10p", TRUE),
  BAYER (10, , "10le", FALSE),
  BAYER (12, P, "12p", TRUE),
  BAYER (12, , "12le", FALSE),
  BAYER (14, P, "14p", TRUE),
  BAYER (14, , "14le", FALSE),
  BAYER (16, , "16le", FALSE),
  BAYER (8, , "", FALSE),
  MONO (Y10P, UNKNOWN, "mono10p", MEDIA_BUS_FMT_Y10_1X10, 10, TRUE),
  MONO (Y10, UNKNOWN, "mono10le", MEDIA_BUS_FMT_Y10_1X10, 10, FALSE),
  MONO (Y12, UNKNOWN, "mono12le", MEDIA_BUS_FMT_Y12_1X12, 12, FALSE),
  MONO (GREY, GRAY8, "mono", MEDIA_BUS_FMT_Y8_1X8, 8, FALSE),
  MONO (Y16, GRAY16_LE, "mono16le", 0, 16, FALSE),
  /* Depth, which is nothing for the ISP. */
  VIDEO (Z16, GRAY16_LE, 0),
  CODED (MJPEG, "image/jpeg", FALSE),
  CODED (JPEG, "image/jpeg", FALSE),
  CODED (H264, "video/x-h264", TRUE),
};

const GstCamFormat *
gst_cam_format_nth (guint index)
{
  return index < G_N_ELEMENTS (formats) ? &formats[index] : NULL;
}

static const GstCamFormat *
find_fourcc (guint32 fourcc, gboolean coded)
{
  for (guint i = 0; fourcc && i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].fourcc == fourcc && !formats[i].coding == !coded)
      return &formats[i];
  }
  return NULL;
}

const GstCamFormat *
gst_cam_format_from_fourcc (guint32 fourcc)
{
  return find_fourcc (fourcc, FALSE);
}

const GstCamFormat *
gst_cam_format_find_coded (guint32 fourcc)
{
  return find_fourcc (fourcc, TRUE);
}

const GstCamFormat *
gst_cam_format_from_bus_code (guint32 bus_code)
{
  /* Serial and parallel buses have their own names for the same bytes. */
  static const guint32 aliases[][2] = {
    { MEDIA_BUS_FMT_YUYV8_2X8, MEDIA_BUS_FMT_YUYV8_1X16 },
    { MEDIA_BUS_FMT_UYVY8_2X8, MEDIA_BUS_FMT_UYVY8_1X16 },
    { MEDIA_BUS_FMT_YVYU8_2X8, MEDIA_BUS_FMT_YVYU8_1X16 },
    { MEDIA_BUS_FMT_VYUY8_2X8, MEDIA_BUS_FMT_VYUY8_1X16 },
    { MEDIA_BUS_FMT_RGB565_1X16, MEDIA_BUS_FMT_RGB565_2X8_LE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (aliases); i++) {
    if (aliases[i][0] == bus_code)
      bus_code = aliases[i][1];
  }
  for (guint i = 0; bus_code && i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].bus_code == bus_code)
      return &formats[i];
  }
  return NULL;
}

const gchar *
gst_cam_format_name (const GstCamFormat *format)
{
  if (format->coding)
    return format->coding;
  if (format->video_format == GST_VIDEO_FORMAT_UNKNOWN)
    return format->bayer_name;
  return gst_video_format_to_string (format->video_format);
}

const gchar *
gst_cam_format_raw_name (const GstCamFormat *format)
{
  return format->bayer_name ? format->bayer_name : format->mono_name;
}

const gchar *
gst_cam_format_bus_name (guint32 bus_code)
{
  const GstCamFormat *format = gst_cam_format_from_bus_code (bus_code);
  gchar name[16];

  if (!format || !format->bits)
    return format ? gst_cam_format_name (format) : "unknown";
  g_snprintf (name, sizeof (name), "%s%u", gst_cam_bayer_orders[format->order],
      format->bits);
  return g_intern_string (name);
}

const GstCamFormat *
gst_cam_format_from_structure (const GstStructure *s)
{
  const gchar *name = gst_structure_get_string (s, "format");
  GstCamBayerOrder order;
  const GstCamBayerDepth *depth = gst_cam_bayer_parse (name, &order);

  if (depth && !depth->big_endian &&
      gst_structure_has_name (s, "video/x-bayer"))
    return gst_cam_format_find_raw (order, depth->bits, depth->packed);

  for (guint i = 0; !depth && i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].coding ? gst_structure_has_name (s, formats[i].coding)
                          : name &&
                g_strcmp0 (gst_cam_format_name (&formats[i]), name) == 0 &&
                gst_structure_has_name (s, "video/x-raw"))
      return &formats[i];
  }
  return NULL;
}

const GstCamFormat *
gst_cam_format_find_raw (GstCamBayerOrder order, guint bits, gboolean packed)
{
  for (guint i = 0; bits && i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].bits == bits && formats[i].order == order &&
        !formats[i].packed == !packed)
      return &formats[i];
  }
  return NULL;
}

GstStructure *
gst_cam_format_to_structure (const GstCamFormat *format)
{
  if (!gst_cam_format_name (format))
    return NULL;
  if (format->fourcc == V4L2_PIX_FMT_H264)
    return gst_structure_new (format->coding, "stream-format", G_TYPE_STRING,
        "byte-stream", "alignment", G_TYPE_STRING, "au", NULL);
  if (format->coding)
    return gst_structure_new_empty (format->coding);
  return gst_structure_new (
      format->bayer_name ? "video/x-bayer" : "video/x-raw", "format",
      G_TYPE_STRING, gst_cam_format_name (format), NULL);
}

GstStructure *
gst_cam_format_to_raw_structure (const GstCamFormat *format)
{
  const gchar *name = gst_cam_format_raw_name (format);

  return name
      ? gst_structure_new ("video/x-bayer", "format", G_TYPE_STRING, name, NULL)
      : NULL;
}

guint
gst_cam_format_n_planes (const GstCamFormat *format)
{
  if (format->bits)
    return 1;
  return gst_video_format_get_info (format->video_format)->n_planes;
}

/* In all our formats, component N is subsampled and spaced like plane N. */
guint
gst_cam_format_row_size (const GstCamFormat *format, guint plane, guint width)
{
  const GstVideoFormatInfo *info;

  if (format->packed)
    return (guint) gst_cam_bayer_packed_size (format->bits, width);
  if (format->bits)
    return format->bits > 8 ? width * 2 : width;

  info = gst_video_format_get_info (format->video_format);
  if (info->n_planes == 1 && info->w_sub[1])
    width = GST_ROUND_UP_2 (width);
  return GST_VIDEO_FORMAT_INFO_SCALE_WIDTH (info, plane, width) *
      info->pixel_stride[plane];
}

guint
gst_cam_format_n_rows (const GstCamFormat *format, guint plane, guint height)
{
  if (format->bits)
    return height;
  return GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (
      gst_video_format_get_info (format->video_format), plane, height);
}

void
gst_cam_layout_init (GstCamLayout *layout, const GstCamFormat *format,
    guint width, guint height, guint stride)
{
  gsize offset = 0;

  *layout = (GstCamLayout){ format, width, height, { { 0 } } };
  if (!stride)
    stride = gst_cam_format_row_size (format, 0, width);

  for (guint i = 0; i < gst_cam_format_n_planes (format); i++) {
    GstCamPlane *plane = &layout->planes[i];

    /* Luma has one byte a pixel wherever there is a second plane. The
     * arithmetic is signed, and a driver may report any stride. */
    plane->stride = i
        ? gst_cam_format_row_size (format, i, MIN (stride, G_MAXINT / 2))
        : stride;
    plane->memory = format->separate ? i : 0;
    plane->offset = format->separate ? 0 : offset;
    offset += (gsize) plane->stride * gst_cam_format_n_rows (format, i, height);
  }
}

guint64
gst_cam_layout_extent (const GstCamLayout *layout, guint memory)
{
  const GstCamFormat *format = layout->format;
  guint64 extent = 0;

  for (guint i = 0; i < gst_cam_format_n_planes (format); i++) {
    const GstCamPlane *plane = &layout->planes[i];
    guint64 rows = gst_cam_format_n_rows (format, i, layout->height);
    guint64 end = plane->offset + plane->stride * (rows - 1) +
        gst_cam_format_row_size (format, i, layout->width);

    if (plane->memory == memory)
      extent = MAX (extent, end);
  }
  return extent;
}
