/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camisp/gstcamrawparser.h"

#include "ext/elements/isp/gstcamsoftisp.h"

struct _GstCamRawParser
{
  GstCamLayout layout;
  /* The caps are video/x-bayer. */
  gboolean bayer;
  GstCamCfa cfa;
  /* Files have no padding, but GStreamer's elements round rows up to four
   * bytes. This is the one of the two that the layout does not have, until the
   * first length has decided; else 0. */
  guint other_stride;

  GstBuffer *input;
  gsize consumed;
  /* Where a frame that spans buffers is put together. */
  GstBuffer *store;
  gsize stored;
  GstClockTime pts;
  guint64 total;
};

static guint
row_size (const GstCamRawParser *self)
{
  return gst_cam_format_row_size (self->layout.format, 0, self->layout.width);
}

static gsize
frame_size (const GstCamRawParser *self)
{
  return (gsize) self->layout.planes[0].stride * self->layout.height;
}

static const gchar *
name_format (const GstCamRawParser *self, const GstCamFormat *format)
{
  return self->bayer ? gst_cam_format_raw_name (format)
                     : gst_cam_format_name (format);
}

static gboolean
read_stride (GstCamRawParser *self, const GstStructure *s, GError **error)
{
  const guint row = row_size (self);
  const guint max = G_MAXINT / self->layout.height;
  gint stride = 0;

  if (!gst_structure_has_field (s, "stride")) {
    self->layout.planes[0].stride = self->bayer ? row : GST_ROUND_UP_4 (row);
    self->other_stride = self->bayer ? GST_ROUND_UP_4 (row) : row;
    return TRUE;
  }

  if (!gst_structure_get_int (s, "stride", &stride) || stride < (gint) row ||
      stride > (gint) max) {
    g_autofree gchar *given =
        gst_value_serialize (gst_structure_get_value (s, "stride"));

    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "stride=%s does not fit %ux%u %s: it must be an int from %u, the bytes "
        "in one row, to %u.",
        given, self->layout.width, self->layout.height,
        name_format (self, self->layout.format), row, max);
  }
  self->layout.planes[0].stride = (guint) stride;
  return TRUE;
}

static gboolean
read_cfa (GstCamRawParser *self, const GstStructure *s, GError **error)
{
  g_autofree gchar *given = NULL;

  if (!gst_structure_has_field (s, "cfa") ||
      gst_cam_cfa_parse (&self->cfa, gst_structure_get_string (s, "cfa")))
    return TRUE;
  given = gst_value_serialize (gst_structure_get_value (s, "cfa"));
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "cfa=%.100s must be " GST_CAM_CFA_SYNTAX ".", given);
}

GstCamRawParser *
gst_cam_raw_parser_new (const GstCaps *caps, GError **error)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);
  const GstCamFormat *format = gst_cam_format_from_structure (s);
  g_autoptr (GstCamRawParser) self = g_new0 (GstCamRawParser, 1);
  gint width, height;

  if (!format || !format->bits || !gst_structure_get_int (s, "width", &width) ||
      !gst_structure_get_int (s, "height", &height)) {
    g_autofree gchar *text = gst_caps_to_string (caps);

    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "The caps \"%s\" need a raw format, a width and a height, as in "
        "video/x-bayer,format=bggr10p,width=1920,height=1080.",
        text);
    return NULL;
  }
  if (!gst_cam_soft_isp_check_size (width, height, error))
    return NULL;

  self->bayer = gst_structure_has_name (s, "video/x-bayer");
  gst_cam_layout_init (&self->layout, format, (guint) width, (guint) height, 0);
  return read_stride (self, s, error) && read_cfa (self, s, error)
      ? g_steal_pointer (&self)
      : NULL;
}

void
gst_cam_raw_parser_free (GstCamRawParser *self)
{
  gst_clear_buffer (&self->input);
  gst_clear_buffer (&self->store);
  g_free (self);
}

const GstCamLayout *
gst_cam_raw_parser_get_layout (GstCamRawParser *self)
{
  return &self->layout;
}

const GstCamCfa *
gst_cam_raw_parser_get_cfa (GstCamRawParser *self)
{
  return &self->cfa;
}

/* Names the caps under which @length bytes would be exactly one frame. */
static void
append_hint (const GstCamRawParser *self, GString *text, guint64 length)
{
  const GstCamLayout *layout = &self->layout;
  const guint stride = layout->planes[0].stride;
  const GstCamFormat *format;
  const gchar *lead = " It would be one frame with ";

  for (guint i = 0; (format = gst_cam_format_nth (i)); i++) {
    if (format->bits && format->order == layout->format->order &&
        name_format (self, format) &&
        length ==
            (guint64) gst_cam_format_row_size (format, 0, layout->width) *
                layout->height) {
      g_string_append_printf (
          text, "%sformat=%s", lead, name_format (self, format));
      lead = " or ";
    }
  }
  if (length % layout->height == 0 &&
      length / layout->height > row_size (self)) {
    g_string_append_printf (
        text, "%sstride=%" G_GUINT64_FORMAT, lead, length / layout->height);
    lead = " or ";
  }
  if (length % (2 * (guint64) stride) == 0 &&
      length / stride <= GST_CAM_MAX_SIZE)
    g_string_append_printf (
        text, "%sheight=%" G_GUINT64_FORMAT, lead, length / stride);
  if (text->str[text->len - 1] != '.')
    g_string_append_c (text, '.');
}

static gboolean
fail_length (const GstCamRawParser *self, const gchar *what, guint64 length,
    GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text,
      "The %s has %" G_GUINT64_FORMAT " bytes, which is no whole number of "
      "frames: one frame of %ux%u %s has %" G_GSIZE_FORMAT " (%u in a row). "
      "Check format, width, height and stride in the caps.",
      what, length, self->layout.width, self->layout.height,
      name_format (self, self->layout.format), frame_size (self),
      self->layout.planes[0].stride);
  if (length > 0)
    append_hint (self, text, length);
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "%s", text->str);
}

static void
settle_stride (GstCamRawParser *self, gboolean take_other)
{
  if (take_other)
    self->layout.planes[0].stride = self->other_stride;
  self->other_stride = 0;
}

gboolean
gst_cam_raw_parser_check_file (
    GstCamRawParser *self, guint64 length, GError **error)
{
  const guint64 other_size = (guint64) self->other_stride * self->layout.height;

  settle_stride (self,
      other_size && length % other_size == 0 &&
          length % frame_size (self) != 0);
  return (length > 0 && length % frame_size (self) == 0) ||
      fail_length (self, "file", length, error);
}

static gboolean
check_video_meta (
    const GstCamRawParser *self, const GstVideoMeta *meta, GError **error)
{
  const gsize size = gst_buffer_get_size (meta->buffer);
  const guint rows = self->layout.height;

  if (meta->stride[0] >= (gint) row_size (self) && meta->offset[0] <= size &&
      (guint64) meta->stride[0] * (rows - 1) + row_size (self) <=
          size - meta->offset[0])
    return TRUE;

  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "A buffer of %" G_GSIZE_FORMAT " bytes cannot hold %u rows of %u bytes "
      "at the offset (%" G_GSIZE_FORMAT ") and stride (%d) of its video meta.",
      size, rows, row_size (self), meta->offset[0], meta->stride[0]);
}

static gboolean
ensure_store (GstCamRawParser *self, GError **error)
{
  gpointer memory;

  if (self->store)
    return TRUE;

  memory = g_try_malloc (frame_size (self));
  if (!memory)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "There is no memory for a frame of %" G_GSIZE_FORMAT " bytes.",
        frame_size (self));
  self->store = gst_buffer_new_wrapped (memory, frame_size (self));
  return TRUE;
}

/* A buffer that describes itself as a frame is one, whatever follows its rows.
 */
static gboolean
is_one_frame (const GstCamRawParser *self, GstBuffer *buffer)
{
  return gst_buffer_get_video_meta (buffer) ||
      (gst_buffer_get_cam_frame_meta (buffer) && self->stored == 0 &&
          gst_buffer_get_size (buffer) >=
              gst_cam_layout_extent (&self->layout, 0));
}

gboolean
gst_cam_raw_parser_push (
    GstCamRawParser *self, GstBuffer *buffer, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const gsize size = gst_buffer_get_size (buffer);

  if (meta && !check_video_meta (self, meta, error))
    return FALSE;
  if (size == 0)
    return TRUE;

  settle_stride (
      self, size == (gsize) self->other_stride * self->layout.height);
  if (!is_one_frame (self, buffer) && size % frame_size (self) != 0 &&
      !ensure_store (self, error))
    return FALSE;

  gst_buffer_replace (&self->input, buffer);
  self->consumed = 0;
  self->total += size;
  return TRUE;
}

/* Returns whether that has completed the frame. */
static gboolean
store_input (GstCamRawParser *self, gsize available)
{
  const gsize size = MIN (available, frame_size (self) - self->stored);
  GstMapInfo map;

  if (gst_buffer_map (self->store, &map, GST_MAP_WRITE)) {
    gst_buffer_extract (
        self->input, self->consumed, map.data + self->stored, size);
    gst_buffer_unmap (self->store, &map);
  }
  self->consumed += size;
  self->stored = (self->stored + size) % frame_size (self);
  return self->stored == 0;
}

gboolean
gst_cam_raw_parser_next (GstCamRawParser *self, GstCamRawFrame *frame)
{
  GstBuffer *input = self->input;
  const gsize available =
      input ? gst_buffer_get_size (input) - self->consumed : 0;

  if (available == 0) {
    gst_clear_buffer (&self->input);
    return FALSE;
  }

  if (self->stored == 0)
    self->pts = self->consumed ? GST_CLOCK_TIME_NONE : GST_BUFFER_PTS (input);
  *frame = (GstCamRawFrame){ input, self->consumed,
    self->layout.planes[0].stride, input, self->pts, GST_CLOCK_TIME_NONE };

  if (self->consumed == 0 && is_one_frame (self, input)) {
    const GstVideoMeta *meta = gst_buffer_get_video_meta (input);

    if (meta) {
      frame->offset = meta->offset[0];
      frame->stride = (guint) meta->stride[0];
    }
    self->consumed += available;
    frame->duration = GST_BUFFER_DURATION (input);
  } else if (self->stored == 0 && available >= frame_size (self)) {
    self->consumed += frame_size (self);
    if (gst_buffer_get_size (input) == frame_size (self))
      frame->duration = GST_BUFFER_DURATION (input);
  } else if (store_input (self, available)) {
    frame->data = self->store;
    frame->offset = 0;
  } else {
    gst_clear_buffer (&self->input);
    return FALSE;
  }
  return TRUE;
}

gboolean
gst_cam_raw_parser_finish (GstCamRawParser *self, GError **error)
{
  return self->stored == 0 || fail_length (self, "stream", self->total, error);
}

gsize
gst_cam_raw_parser_flush (GstCamRawParser *self)
{
  const gsize dropped = self->stored;

  gst_clear_buffer (&self->input);
  self->total -= dropped;
  self->stored = 0;
  return dropped;
}
