/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunepicture.h"

#define MAX_WIDTH 1280
/* A part is converted with this much around it, so that its edges have the
 * chroma that they have in the whole. It keeps fields and subsampling in step.
 */
#define MARGIN 8
#define ONE 65536
#define DNG_ENCODER "camdngenc"

gboolean
gst_cam_tune_picture_get_size (GstCaps *caps, gint size[2])
{
  const GstStructure *s = caps ? gst_caps_get_structure (caps, 0) : NULL;

  return s && gst_structure_get_int (s, "width", &size[0]) &&
      gst_structure_get_int (s, "height", &size[1]) && size[0] > 0 &&
      size[1] > 0;
}

gboolean
gst_cam_tune_picture_is_bayer (GstCaps *caps)
{
  return caps &&
      gst_structure_has_name (
          gst_caps_get_structure (caps, 0), "video/x-bayer");
}

static gboolean
read_info (GstSample *frame, GstVideoInfo *info, GError **error)
{
  GstCaps *caps = gst_sample_get_caps (frame);

  if (!gst_cam_tune_picture_is_bayer (caps) &&
      gst_video_info_from_caps (info, caps))
    return TRUE;
  g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "Bayer frames are not shown; put camisp before camtune.");
  return FALSE;
}

/* Unpacks @part of the frame to @size, as AYUV or, if it is RGB, as ARGB. */
static GstBuffer *
unpack (GstSample *frame, GstVideoInfo *from, const GstVideoRectangle *part,
    const gint size[2], GError **error)
{
  g_autoptr (GstBuffer) result = NULL;
  GstVideoConverter *converter;
  GstVideoFrame in, out;
  GstVideoInfo to;

  if (!gst_video_frame_map (
          &in, from, gst_sample_get_buffer (frame), GST_MAP_READ)) {
    g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The frame is not what its caps say.");
    return NULL;
  }
  gst_video_info_set_format (&to,
      GST_VIDEO_INFO_IS_RGB (from) ? GST_VIDEO_FORMAT_ARGB
                                   : GST_VIDEO_FORMAT_AYUV,
      (guint) size[0], (guint) size[1]);
  to.fps_n = from->fps_n;
  to.fps_d = from->fps_d;
  to.interlace_mode = from->interlace_mode;
  to.colorimetry = from->colorimetry;
  result = gst_buffer_new_allocate (NULL, to.size, NULL);
  converter = gst_video_converter_new (from, &to,
      gst_structure_new ("options", GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT,
          part->x, GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, part->y,
          GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, part->w,
          GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, part->h,
          GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
          GST_VIDEO_DITHER_NONE, GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          GST_VIDEO_CONVERTER_OPT_MATRIX_MODE, GST_TYPE_VIDEO_MATRIX_MODE,
          GST_VIDEO_MATRIX_MODE_NONE, NULL));
  if (converter && gst_video_frame_map (&out, &to, result, GST_MAP_WRITE)) {
    gst_video_converter_frame (converter, &in, &out);
    gst_video_frame_unmap (&out);
  } else {
    g_clear_pointer (&result, gst_buffer_unref);
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "%s frames cannot be shown.", GST_VIDEO_INFO_NAME (from));
  }
  g_clear_pointer (&converter, gst_video_converter_free);
  gst_video_frame_unmap (&in);
  return g_steal_pointer (&result);
}

/* From unpacked pixels to RGB. GStreamer's own 8-bit matrix makes white 253. */
typedef struct
{
  gint offsets[3];
  /* By rows, in 1/65536. */
  gint weights[9];
} Matrix;

static Matrix
make_matrix (const GstVideoInfo *info)
{
  const gboolean full = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  const gdouble y = full ? ONE : ONE * 255.0 / 219;
  const gdouble c = full ? 2.0 * ONE : 2.0 * ONE * 255 / 224;
  gdouble kr, kb, kg;

  if (GST_VIDEO_INFO_IS_RGB (info))
    return (Matrix){ { 0 }, { ONE, 0, 0, 0, ONE, 0, 0, 0, ONE } };
  if (!gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &kr, &kb))
    gst_video_color_matrix_get_Kr_Kb (GST_VIDEO_COLOR_MATRIX_BT601, &kr, &kb);
  kg = 1 - kr - kb;
  return (Matrix){ { full ? 0 : 16, 128, 128 },
    { (gint) y, 0, (gint) (c * (1 - kr)), (gint) y,
        (gint) (-c * kb * (1 - kb) / kg), (gint) (-c * kr * (1 - kr) / kg),
        (gint) y, (gint) (c * (1 - kb)), 0 } };
}

/* Of @part of an @unpacked picture of @width. It keeps the curve and the
 * primaries, as a player does. */
static GBytes *
make_rgb (GstBuffer *unpacked, const GstVideoInfo *from, gint width,
    const GstVideoRectangle *part)
{
  const Matrix m = make_matrix (from);
  const gsize size = (gsize) part->w * (gsize) part->h * 3;
  guint8 *rgb = g_malloc (size), *out = rgb;
  GstMapInfo map;

  gst_buffer_map (unpacked, &map, GST_MAP_READ);
  for (gint y = part->y; y < part->y + part->h; y++) {
    const guint8 *in =
        map.data + ((gsize) y * (gsize) width + (gsize) part->x) * 4;

    for (gint x = 0; x < part->w; x++, in += 4) {
      for (const gint *w = m.weights; w < m.weights + 9; w += 3) {
        const gint sum = w[0] * (in[1] - m.offsets[0]) +
            w[1] * (in[2] - m.offsets[1]) + w[2] * (in[3] - m.offsets[2]);

        *out++ = (guint8) (CLAMP (sum + ONE / 2, 0, 255 * ONE) / ONE);
      }
    }
  }
  gst_buffer_unmap (unpacked, &map);
  return g_bytes_new_take (rgb, size);
}

static GBytes *
to_bytes (GstBuffer *buffer)
{
  gpointer data;
  gsize size;

  gst_buffer_extract_dup (
      buffer, 0, gst_buffer_get_size (buffer), &data, &size);
  return g_bytes_new_take (data, size);
}

GBytes *
gst_cam_tune_picture_to_jpeg (GstSample *frame, GError **error)
{
  g_autoptr (GstCaps) wanted = gst_caps_new_empty_simple ("image/jpeg");
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstBuffer) buffer = NULL;
  g_autoptr (GstSample) small = NULL;
  g_autoptr (GstSample) jpeg = NULL;
  g_autoptr (GstBuffer) unpacked = NULL;
  GBytes *rgb;
  gsize length;
  gpointer data;
  GstVideoInfo from;
  gint step, size[2];

  if (!read_info (frame, &from, error))
    return NULL;
  step = MAX ((from.width + MAX_WIDTH - 1) / MAX_WIDTH, 1);
  /* At this width, GStreamer's rows have no padding. */
  size[0] = GST_ROUND_UP_4 (from.width / step);
  size[1] = MAX (from.height / step, 1);
  unpacked = unpack (frame, &from,
      &(GstVideoRectangle){ 0, 0, from.width, from.height }, size, error);
  if (!unpacked)
    return NULL;
  rgb = make_rgb (
      unpacked, &from, size[0], &(GstVideoRectangle){ 0, 0, size[0], size[1] });
  data = g_bytes_unref_to_data (rgb, &length);
  buffer = gst_buffer_new_wrapped (data, length);
  caps = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, "RGB",
      "width", G_TYPE_INT, size[0], "height", G_TYPE_INT, size[1], "framerate",
      GST_TYPE_FRACTION, 0, 1, NULL);
  small = gst_sample_new (buffer, caps, NULL, NULL);
  jpeg = gst_video_convert_sample (small, wanted, 5 * GST_SECOND, error);
  return jpeg ? to_bytes (gst_sample_get_buffer (jpeg)) : NULL;
}

GBytes *
gst_cam_tune_picture_to_rgb (
    GstSample *frame, const GstVideoRectangle *part, GError **error)
{
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoRectangle inner, outer;
  GstVideoInfo from;

  if (!read_info (frame, &from, error))
    return NULL;
  inner = part ? *part : (GstVideoRectangle){ 0, 0, from.width, from.height };
  if (inner.x < 0 || inner.y < 0 || inner.w < 1 || inner.h < 1 ||
      inner.w > from.width - inner.x || inner.h > from.height - inner.y) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "That part does not lie in the %dx%d picture.", from.width,
        from.height);
    return NULL;
  }
  outer.x = MAX (inner.x / MARGIN - 1, 0) * MARGIN;
  outer.y = MAX (inner.y / MARGIN - 1, 0) * MARGIN;
  outer.w =
      MIN (GST_ROUND_UP_8 (inner.x + inner.w) + MARGIN, from.width) - outer.x;
  outer.h =
      MIN (GST_ROUND_UP_8 (inner.y + inner.h) + MARGIN, from.height) - outer.y;
  buffer =
      unpack (frame, &from, &outer, (const gint[]){ outer.w, outer.h }, error);
  inner.x -= outer.x;
  inner.y -= outer.y;
  return buffer ? make_rgb (buffer, &from, outer.w, &inner) : NULL;
}

gboolean
gst_cam_tune_picture_has_dng (void)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find (DNG_ENCODER);

  return factory != NULL;
}

static GstFlowReturn
keep_result (GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *buffer)
{
  gst_buffer_replace (gst_pad_get_element_private (pad), buffer);
  gst_buffer_unref (buffer);
  return GST_FLOW_OK;
}

/* For an encoder that answers in the caller's thread. */
static GstBuffer *
run_encoder (GstElement *encoder, GstSample *raw)
{
  g_autoptr (GstPad) in = gst_element_get_static_pad (encoder, "sink");
  g_autoptr (GstPad) out = gst_element_get_static_pad (encoder, "src");
  g_autoptr (GstPad) end =
      gst_object_ref_sink (gst_pad_new ("end", GST_PAD_SINK));
  GstBuffer *result = NULL;
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_set_element_private (end, (gpointer) &result);
  gst_pad_set_chain_function (end, keep_result);
  gst_pad_set_active (end, TRUE);
  gst_pad_link (out, end);
  gst_element_set_state (encoder, GST_STATE_PLAYING);
  gst_pad_send_event (in, gst_event_new_stream_start ("camtune"));
  gst_pad_send_event (in, gst_event_new_caps (gst_sample_get_caps (raw)));
  gst_pad_send_event (in, gst_event_new_segment (&segment));
  gst_pad_chain (in, gst_buffer_ref (gst_sample_get_buffer (raw)));
  gst_element_set_state (encoder, GST_STATE_NULL);
  return result;
}

GBytes *
gst_cam_tune_picture_to_dng (GstSample *raw, GError **error)
{
  g_autoptr (GstElement) encoder = gst_element_factory_make (DNG_ENCODER, NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GstBuffer) file = NULL;
  g_autoptr (GstMessage) fault = NULL;

  if (encoder)
    gst_element_set_bus (gst_object_ref_sink (encoder), bus);
  if (encoder &&
      gst_structure_has_field (
          gst_caps_get_structure (gst_sample_get_caps (raw), 0), "format")) {
    file = run_encoder (encoder, raw);
    fault = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
    gst_bus_set_flushing (bus, TRUE);
  }
  if (file)
    return to_bytes (file);
  if (fault)
    gst_message_parse_error (fault, error, NULL);
  else
    g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_ENCODE,
        encoder ? DNG_ENCODER " does not take this sensor's raw format."
                : DNG_ENCODER " is not installed.");
  return NULL;
}
