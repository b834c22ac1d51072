/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/stats/gstcampixels.h"

#define POINTS GST_CAM_PIXELS_POINTS
#define CACHE_LINE 64

static gboolean
init_bayer (GstCamPixelFormat *self, const GstStructure *s)
{
  gint width, height;

  self->bayer = gst_cam_bayer_parse (
      gst_structure_get_string (s, "format"), &self->order);
  if (!self->bayer || !gst_structure_get_int (s, "width", &width) ||
      !gst_structure_get_int (s, "height", &height) || width < 2 || height < 2)
    return FALSE;

  self->width = width;
  self->height = height;
  gst_structure_get_int (s, "stride", &self->stride);
  return TRUE;
}

/* Whether each component is a field of a byte or a word, at a fixed pitch. */
static gboolean
is_plain_format (const GstVideoFormatInfo *format)
{
  if (format->n_components == 0 ||
      format->flags &
          (GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_PALETTE |
              GST_VIDEO_FORMAT_FLAG_TILED))
    return FALSE;

  for (guint c = 0; c < MIN (format->n_components, 3); c++) {
    if (format->pixel_stride[c] <= 0 ||
        format->depth[c] + format->shift[c] > 16 ||
        (format->bits == 10 && format->n_planes == 1 &&
            format->poffset[1] == format->poffset[0]))
      return FALSE;
  }
  return TRUE;
}

static gboolean
read_info (GstVideoInfo *info, const GstCaps *caps)
{
#if GST_CHECK_VERSION(1, 24, 0)
  GstVideoInfoDmaDrm drm;

  /* Only a linear layout, with the modifier 0, can be read. */
  if (gst_video_is_dma_drm_caps (caps))
    return gst_video_info_dma_drm_from_caps (&drm, caps) &&
        drm.drm_modifier == 0 &&
        gst_video_info_dma_drm_to_video_info (&drm, info);
#endif
  return gst_video_info_from_caps (info, caps);
}

static gboolean
init_video (GstCamPixelFormat *self, const GstCaps *caps)
{
  const GstVideoColorimetry *color = &self->info.colorimetry;
  GstVideoTransferFunction transfer;
  gint scale[GST_VIDEO_MAX_COMPONENTS];
  gdouble kr, kb;

  if (!read_info (&self->info, caps) || !is_plain_format (self->info.finfo) ||
      self->info.width < 2 || GST_VIDEO_INFO_FIELD_HEIGHT (&self->info) < 2)
    return FALSE;

  self->width = self->info.width;
  self->height = GST_VIDEO_INFO_FIELD_HEIGHT (&self->info);
  gst_video_color_range_offsets (
      color->range, self->info.finfo, self->offset, scale);
  for (guint c = 0; c < MIN (self->info.finfo->n_components, 3); c++)
    self->scale[c] = 1.0F / (gfloat) scale[c];

  if (!gst_video_color_matrix_get_Kr_Kb (color->matrix, &kr, &kb)) {
    kr = 0.299;
    kb = 0.114;
  }
  self->kr = (gfloat) kr;
  self->kb = (gfloat) kb;

  transfer = color->transfer == GST_VIDEO_TRANSFER_UNKNOWN
      ? GST_VIDEO_TRANSFER_SRGB
      : color->transfer;
  for (guint i = 0; i < GST_CAM_PIXELS_CURVE_SIZE; i++)
    self->curve[i] = (gfloat) gst_video_transfer_function_decode (
        transfer, i / (GST_CAM_PIXELS_CURVE_SIZE - 1.0));
  return TRUE;
}

gboolean
gst_cam_pixel_format_init (GstCamPixelFormat *self, const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);

  return gst_structure_has_name (s, "video/x-bayer") ? init_bayer (self, s)
                                                     : init_video (self, caps);
}

static gboolean
map_bayer (GstCamPixels *frame, GstBuffer *buffer)
{
  const GstCamPixelFormat *self = frame->format;
  const GstVideoMeta *layout = gst_buffer_get_video_meta (buffer);
  guint64 width = self->width, size = gst_buffer_get_size (buffer);
  guint64 offset = layout ? layout->offset[0] : 0;
  guint64 row_size = self->bayer->bits == 8 ? width : 2 * width;
  gint64 stride = layout ? layout->stride[0] : self->stride;

  if (self->bayer->packed)
    row_size = gst_cam_bayer_packed_size (self->bayer->bits, width);
  if (stride == 0) {
    /* GStreamer's own elements pad rows to four bytes; files do not. */
    guint64 padded = GST_ROUND_UP_4 (row_size);

    stride = (gint64) (size >= padded * self->height ? padded : row_size);
  }
  if (stride < (gint64) row_size || offset > size ||
      (guint64) stride * (self->height - 1) + row_size > size - offset ||
      !gst_buffer_map (buffer, &frame->map, GST_MAP_READ))
    return FALSE;

  frame->buffer = buffer;
  frame->bayer = frame->map.data + offset;
  frame->stride = (gsize) stride;
  return TRUE;
}

/* GStreamer 1.22 gives the offset of V in P010 in words, not in bytes. */
static inline guint
component_offset (const GstVideoFormatInfo *format, guint c)
{
  return format->depth[c] > 8 ? GST_ROUND_UP_2 (format->poffset[c])
                              : format->poffset[c];
}

/* Whether the planes that a GstVideoMeta describes are ours and in the buffer.
 */
static gboolean
layout_fits (const GstCamPixelFormat *self, GstBuffer *buffer)
{
  const GstVideoMeta *layout = gst_buffer_get_video_meta (buffer);
  const GstVideoFormatInfo *format = self->info.finfo;

  if (!layout)
    return gst_buffer_get_size (buffer) >= self->info.size;
  if (layout->format != format->format || layout->width < self->width ||
      layout->height < (guint) self->info.height)
    return FALSE;

  for (guint c = 0; c < MIN (format->n_components, 3); c++) {
    guint plane = format->plane[c];
    guint64 last_row = (self->height - 1) >> format->h_sub[c];
    guint64 last_column = (self->width - 1) >> format->w_sub[c];

    if (layout->stride[plane] < 0 ||
        layout->offset[plane] + last_row * layout->stride[plane] +
                last_column * format->pixel_stride[c] +
                component_offset (format, c) + (format->depth[c] == 8 ? 1 : 2) >
            gst_buffer_get_size (buffer))
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_cam_pixels_map (GstCamPixels *frame, const GstCamPixelFormat *format,
    GstBuffer *buffer, gboolean linear)
{
  *frame = (GstCamPixels){ .format = format, .linear = linear };
  if (format->bayer)
    return map_bayer (frame, buffer);

  /* Before GStreamer 1.20 the info is not const, though it is only read. */
  return layout_fits (format, buffer) &&
      gst_video_frame_map (
          &frame->video, (GstVideoInfo *) &format->info, buffer, GST_MAP_READ);
}

void
gst_cam_pixels_unmap (GstCamPixels *frame)
{
  if (frame->bayer)
    gst_buffer_unmap (frame->buffer, &frame->map);
  else
    gst_video_frame_unmap (&frame->video);
}

static guint
read_bayer_code (const GstCamPixels *frame, gsize x, gsize y)
{
  const GstCamPixelFormat *self = frame->format;
  const guint8 *row = frame->bayer + y * frame->stride;

  if (self->bayer->bits == 8)
    return row[x];
  if (!self->bayer->packed)
    return self->bayer->big_endian ? GST_READ_UINT16_BE (row + 2 * x)
                                   : GST_READ_UINT16_LE (row + 2 * x);
  return gst_cam_bayer_read_packed (self->bayer->bits, row, x);
}

static void
read_bayer (const GstCamPixels *frame, guint y, GstCamPixelRow *row)
{
  const gboolean mono = frame->format->order == GST_CAM_BAYER_MONO;
  guint red = mono ? 0 : frame->format->order;
  gfloat scale = 1.0F / (gfloat) (1U << frame->format->bayer->bits);

  for (guint p = 0; p < POINTS; p++) {
    gfloat cell[4];

    for (guint i = 0; i < 4; i++)
      cell[i] = scale *
          (gfloat) read_bayer_code (
              frame, (row->xs[p] & ~1U) + (i & 1), (y & ~1U) + (i >> 1));

    row->rgb[0][p] = cell[red];
    row->rgb[1][p] = (cell[red ^ 1] + cell[red ^ 2]) / 2;
    row->rgb[2][p] = cell[red ^ 3];
    for (guint c = 0; mono && c < 3; c++)
      row->rgb[c][p] = (cell[0] + cell[1] + cell[2] + cell[3]) / 4;
    row->peak[p] = MAX (MAX (cell[0], cell[1]), MAX (cell[2], cell[3]));
  }
}

static void
read_component (
    const GstCamPixels *frame, guint c, guint y, GstCamPixelRow *row)
{
  const GstCamPixelFormat *self = frame->format;
  const GstVideoFormatInfo *format = self->info.finfo;
  const guint8 *line = (const guint8 *) frame->video.data[format->plane[c]] +
      component_offset (format, c) +
      (gssize) (y >> format->h_sub[c]) *
          GST_VIDEO_FRAME_COMP_STRIDE (&frame->video, c);
  const guint w_sub = format->w_sub[c], pitch = (guint) format->pixel_stride[c];
  const gint offset = self->offset[c];
  const gfloat scale = self->scale[c];
  guint places[POINTS];
  gint codes[POINTS];

  for (guint p = 0; p < POINTS; p++)
    places[p] = (row->xs[p] >> w_sub) * pitch;

  if (format->depth[c] == 8) {
    for (guint p = 0; p < POINTS; p++)
      codes[p] = line[places[p]];
  } else {
    for (guint p = 0; p < POINTS; p++) {
      gint word = GST_VIDEO_FORMAT_INFO_IS_LE (format)
          ? GST_READ_UINT16_LE (line + places[p])
          : GST_READ_UINT16_BE (line + places[p]);

      codes[p] = word >> format->shift[c] & ((1 << format->depth[c]) - 1);
    }
  }

  for (guint p = 0; p < POINTS; p++)
    row->rgb[c][p] = (gfloat) (codes[p] - offset) * scale;
}

static void
convert_to_rgb (gfloat kr, gfloat kb, GstCamPixelRow *row)
{
  const gfloat per_green = 1 / (1 - kr - kb);

  for (guint p = 0; p < POINTS; p++) {
    gfloat luma = row->rgb[0][p];
    gfloat red = luma + 2 * (1 - kr) * row->rgb[2][p];
    gfloat blue = luma + 2 * (1 - kb) * row->rgb[1][p];

    row->rgb[0][p] = red;
    row->rgb[1][p] = (luma - kr * red - kb * blue) * per_green;
    row->rgb[2][p] = blue;
  }
}

static void
linearise (const GstCamPixelFormat *self, gfloat values[POINTS])
{
  gint steps[POINTS];

  for (guint p = 0; p < POINTS; p++) {
    gfloat value = MAX (values[p], 0.0F);

    steps[p] =
        (gint) (MIN (value, 1.0F) * (GST_CAM_PIXELS_CURVE_SIZE - 1) + 0.5F);
  }
  for (guint p = 0; p < POINTS; p++)
    values[p] = self->curve[steps[p]];
}

static void
read_video (const GstCamPixels *frame, guint y, GstCamPixelRow *row)
{
  const GstCamPixelFormat *self = frame->format;

  read_component (frame, 0, y, row);
  for (guint c = 1; c < 3; c++) {
    if (GST_VIDEO_INFO_IS_GRAY (&self->info))
      memcpy (row->rgb[c], row->rgb[0], sizeof row->rgb[0]);
    else
      read_component (frame, c, y, row);
  }
  if (GST_VIDEO_INFO_IS_YUV (&self->info))
    convert_to_rgb (self->kr, self->kb, row);

  for (guint c = 0; c < 3 && !frame->linear; c++)
    linearise (self, row->rgb[c]);
  for (guint p = 0; p < POINTS; p++) {
    gfloat peak = MAX (row->rgb[0][p], row->rgb[1][p]);

    row->peak[p] = MAX (peak, row->rgb[2][p]);
  }
}

void
gst_cam_pixels_read (const GstCamPixels *frame, guint y, GstCamPixelRow *row)
{
  (frame->bayer ? read_bayer : read_video) (frame, y, row);
}

const gfloat *
gst_cam_pixels_read_light (
    const GstCamPixels *frame, guint y, GstCamPixelRow *row)
{
  const GstCamPixelFormat *self = frame->format;
  guint c = !frame->bayer && GST_VIDEO_INFO_IS_RGB (&self->info);

  if (frame->bayer) {
    gfloat scale = 0.5F / (gfloat) (1U << self->bayer->bits);

    for (guint p = 0; p < POINTS; p++)
      row->rgb[c][p] = scale *
          (gfloat) (read_bayer_code (frame, row->xs[p], y) +
              read_bayer_code (frame, row->xs[p] + 1, y));
  } else {
    GstCamPixelRow odd;

    for (guint p = 0; p < POINTS; p++)
      odd.xs[p] = row->xs[p] + 1;
    read_component (frame, c, y, row);
    read_component (frame, c, y, &odd);
    if (!frame->linear) {
      linearise (self, row->rgb[c]);
      linearise (self, odd.rgb[c]);
    }
    for (guint p = 0; p < POINTS; p++)
      row->rgb[c][p] = (row->rgb[c][p] + odd.rgb[c][p]) / 2;
  }
  return row->rgb[c];
}

/* The rows lie too far apart for the processor to see them coming. */
void
gst_cam_pixels_prefetch (const GstCamPixels *frame, guint y)
{
  const GstVideoFrame *video = &frame->video;
  const GstVideoFormatInfo *format = video->info.finfo;

  for (guint c = 0; c < MIN (format->n_components, 3); c++) {
    const guint8 *line = video->data[format->plane[c]];
    gsize size = (gsize) (frame->format->width >> format->w_sub[c]) *
        (gsize) format->pixel_stride[c];

    if (c > 0 && format->plane[c] == format->plane[c - 1])
      continue;
    line += (gssize) (y >> format->h_sub[c]) *
        GST_VIDEO_FRAME_COMP_STRIDE (video, c);
    for (gsize x = 0; x < size; x += CACHE_LINE)
      __builtin_prefetch (line + x);
  }
}
