/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camdngdec
 *
 * Reads uncompressed Bayer or monochrome DNG files. camisp develops the frames
 * as they were taken, and needs no property for it.
 *
 * |[
 * gst-launch-1.0 multifilesrc location=%05d.dng ! camdngdec ! camisp ! \
 *     videoconvert ! autovideosink
 * ]|
 */

#include "ext/elements/dng/gstcamdngdec.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/dng/gstcamdngcaps.h"
#include "ext/elements/dng/gstcamdngsplitter.h"
#include "ext/elements/isp/gstcamasshotmeta.h"
#include "ext/elements/isp/gstcamhintsmeta.h"
#include "gst/cam/gstcammeta.h"

typedef struct
{
  /* From upstream's caps, where it beats the files'; else 0. */
  gint fps_n;
  gint fps_d;
  /* To be sent once there are caps. */
  GList *events;
  GstTagList *tags;

  /* Upstream's segment counts time, and so its buffers have their own. */
  gboolean is_timed;
  gboolean file_per_buffer;
  GstClockTime input_pts;
  /* The last frame's time in its file and in this stream, and its end. */
  GstClockTime file_pts;
  GstClockTime pts;
  GstClockTime next_pts;

  guint64 n_frames;
  gboolean has_input;
  gboolean failed;
} Stream;

struct _GstCamDngDec
{
  GstElement parent;

  GstPad *sink_pad;
  GstPad *src_pad;

  /* Both under the sink pad's stream lock. */
  GstCamDngSplitter *splitter;
  Stream stream;
};

G_DEFINE_TYPE (GstCamDngDec, gst_cam_dng_dec, GST_TYPE_ELEMENT)

static GstFlowReturn
gst_cam_dng_dec_fail (GstCamDngDec *self, GError *error)
{
  Stream *stream = &self->stream;

  if (stream->n_frames)
    g_prefix_error (&error,
        "After %" G_GUINT64_FORMAT " good %s: ", stream->n_frames,
        stream->n_frames > 1 ? "files" : "file");
  if (!stream->failed)
    gst_cam_report_input_error (GST_ELEMENT (self), error, !stream->n_frames);
  stream->failed = TRUE;
  g_error_free (error);
  return GST_CAM_FLOW_REPORTED;
}

static void
gst_cam_dng_dec_send_events (GstCamDngDec *self)
{
  g_autoptr (GList) events = g_steal_pointer (&self->stream.events);

  for (GList *link = events; link; link = link->next)
    gst_pad_push_event (self->src_pad, link->data);
}

static void
gst_cam_dng_dec_send_tags (GstCamDngDec *self, const GstCamDng *dng)
{
  g_autoptr (GstTagList) tags = gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION,
      gst_cam_dng_orientations[dng->orientation - 1], NULL);
  Stream *stream = &self->stream;

  if (dng->make[0])
    gst_tag_list_add (tags, GST_TAG_MERGE_REPLACE, GST_TAG_DEVICE_MANUFACTURER,
        dng->make, NULL);
  if (dng->model[0])
    gst_tag_list_add (
        tags, GST_TAG_MERGE_REPLACE, GST_TAG_DEVICE_MODEL, dng->model, NULL);
  if (stream->tags && gst_tag_list_is_equal (stream->tags, tags))
    return;
  g_clear_pointer (&stream->tags, gst_tag_list_unref);
  stream->tags = gst_tag_list_ref (tags);
  gst_pad_push_event (
      self->src_pad, gst_event_new_tag (g_steal_pointer (&tags)));
}

static void
gst_cam_dng_dec_announce (GstCamDngDec *self, const GstCamDng *dng)
{
  g_autoptr (GstCaps) old = gst_pad_get_current_caps (self->src_pad);
  g_autoptr (GstCaps) caps = gst_caps_new_full (
      gst_cam_format_to_raw_structure (dng->layout.format), NULL);

  gst_caps_set_simple (caps, "width", G_TYPE_INT, (gint) dng->layout.width,
      "height", G_TYPE_INT, (gint) dng->layout.height, "framerate",
      GST_TYPE_FRACTION, dng->fps_n, dng->fps_d, NULL);
  if (gst_cam_cfa_is_set (&dng->cfa))
    gst_caps_set_simple (caps, "cfa", G_TYPE_STRING, dng->cfa.letters, NULL);
  if (!old || !gst_caps_is_equal (old, caps))
    gst_pad_push_event (self->src_pad, gst_event_new_caps (caps));
  gst_cam_dng_dec_send_events (self);
  gst_cam_dng_dec_send_tags (self, dng);
}

/* Frames keep their recorded distances, and so their gaps. */
static void
stamp (Stream *stream, const GstCamDng *dng, GstBuffer *buffer)
{
  GstClockTime duration = dng->duration;

  if (!GST_CLOCK_TIME_IS_VALID (duration) && dng->fps_n)
    duration = gst_util_uint64_scale_int (GST_SECOND, dng->fps_d, dng->fps_n);
  if (stream->is_timed && GST_CLOCK_TIME_IS_VALID (stream->input_pts))
    stream->pts = stream->input_pts;
  else if (GST_CLOCK_TIME_IS_VALID (dng->pts) && dng->pts > stream->file_pts)
    stream->pts += dng->pts - stream->file_pts;
  else
    stream->pts = stream->next_pts;

  stream->input_pts = GST_CLOCK_TIME_NONE;
  stream->file_pts = dng->pts;
  stream->next_pts =
      stream->pts + (GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0);
  GST_BUFFER_PTS (buffer) = stream->pts;
  GST_BUFFER_DURATION (buffer) = duration;
}

static void
add_metas (const GstCamDng *dng, GstBuffer *buffer)
{
  GstCamFrameMeta *meta = gst_buffer_add_cam_frame_meta (buffer);
  const GstCamIspHints hints = {
    .sensor = dng->sensor[0] ? g_intern_string (dng->sensor) : NULL,
    .array = { dng->array[0], dng->array[1] },
    .view = { dng->view[0], dng->view[1] },
    .flips = dng->sensor_flips,
  };

  meta->sequence = dng->sequence;
  meta->capture_time = dng->capture_time;
  meta->exposure_us = dng->exposure_us;
  meta->exposure_ratio = dng->exposure_ratio;
  meta->gain = dng->gain;
  meta->black_level = dng->black_level;
  GST_BUFFER_OFFSET (buffer) = dng->sequence;
  GST_BUFFER_OFFSET_END (buffer) = dng->sequence + 1;
  gst_cam_hints_meta_add (buffer, &hints);
  gst_cam_as_shot_meta_add (buffer, &dng->as_shot, TRUE);
}

static GstFlowReturn
gst_cam_dng_dec_push (GstCamDngDec *self, GstCamDng *dng, GBytes *pixels)
{
  Stream *stream = &self->stream;
  gsize size;
  gpointer data = g_bytes_unref_to_data (pixels, &size);
  GstBuffer *buffer = gst_buffer_new_wrapped (data, size);

  if (stream->fps_n > 0) {
    dng->fps_n = stream->fps_n;
    dng->fps_d = stream->fps_d;
    dng->pts = dng->duration = GST_CLOCK_TIME_NONE;
  }
  if (!dng->has_sequence)
    dng->sequence = stream->n_frames;
  stream->n_frames++;
  stamp (stream, dng, buffer);
  add_metas (dng, buffer);
  gst_cam_dng_dec_announce (self, dng);
  return gst_pad_push (self->src_pad, buffer);
}

static GstFlowReturn
gst_cam_dng_dec_drain (GstCamDngDec *self, gboolean end)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK) {
    g_auto (GstCamDng) dng = { 0 };
    GError *error = NULL;
    GBytes *pixels;

    gst_cam_dng_init (&dng);
    pixels = gst_cam_dng_splitter_next (self->splitter, end, &dng, &error);
    if (!pixels)
      return error ? gst_cam_dng_dec_fail (self, error) : GST_FLOW_OK;
    flow = gst_cam_dng_dec_push (self, &dng, pixels);
  }
  return flow;
}

static GstFlowReturn
gst_cam_dng_dec_fail_empty (GstCamDngDec *self)
{
  return gst_cam_dng_dec_fail (self,
      g_error_new_literal (GST_CAM_ERROR, GST_CAM_ERROR_FORMAT,
          "The file is empty: it has 0 bytes, and so is no DNG."));
}

static GstFlowReturn
gst_cam_dng_dec_chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstCamDngDec *self = GST_CAM_DNG_DEC (parent);
  g_autoptr (GstBuffer) buffer = input;
  Stream *stream = &self->stream;
  GError *error = NULL;

  if (stream->failed)
    return GST_CAM_FLOW_REPORTED;
  if (!stream->has_input)
    stream->file_per_buffer = gst_cam_pad_has_file_per_buffer (pad);
  stream->has_input = TRUE;
  if (stream->file_per_buffer && gst_buffer_get_size (buffer) == 0)
    return gst_cam_dng_dec_fail_empty (self);

  if (GST_BUFFER_PTS_IS_VALID (buffer))
    stream->input_pts = GST_BUFFER_PTS (buffer);
  if (!gst_cam_dng_splitter_push (self->splitter, g_steal_pointer (&buffer),
          stream->file_per_buffer, &error))
    return gst_cam_dng_dec_fail (self, error);
  return gst_cam_dng_dec_drain (self, stream->file_per_buffer);
}

/* Returns the event to pass on: video has its segment in time. */
static GstEvent *
take_segment (Stream *stream, GstEvent *event)
{
  GstSegment segment;
  GstEvent *in_time;

  gst_event_copy_segment (event, &segment);
  stream->is_timed = segment.format == GST_FORMAT_TIME;
  stream->input_pts = stream->file_pts = GST_CLOCK_TIME_NONE;
  stream->next_pts = stream->is_timed ? segment.start : 0;
  if (stream->is_timed)
    return event;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  in_time = gst_event_new_segment (&segment);
  gst_event_set_seqnum (in_time, gst_event_get_seqnum (event));
  gst_event_unref (event);
  return in_time;
}

static void
gst_cam_dng_dec_finish (GstCamDngDec *self)
{
  gint64 length;

  if (self->stream.failed)
    return;
  if (self->stream.has_input)
    gst_cam_dng_dec_drain (self, TRUE);
  else if (gst_pad_peer_query_duration (
               self->sink_pad, GST_FORMAT_BYTES, &length) &&
      length == 0)
    gst_cam_dng_dec_fail_empty (self);
}

static gboolean
gst_cam_dng_dec_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstCamDngDec *self = GST_CAM_DNG_DEC (parent);
  Stream *stream = &self->stream;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      stream->fps_n = 0;
      gst_structure_get_fraction (gst_caps_get_structure (caps, 0), "framerate",
          &stream->fps_n, &stream->fps_d);
      gst_event_unref (event);
      return TRUE;
    case GST_EVENT_SEGMENT:
      event = take_segment (stream, event);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_cam_dng_splitter_flush (self->splitter);
      break;
    case GST_EVENT_EOS:
      gst_cam_dng_dec_finish (self);
      /* An empty stream would draw a second error from a muxer. */
      if (stream->failed && !stream->n_frames) {
        gst_event_unref (event);
        return TRUE;
      }
      gst_cam_dng_dec_send_events (self);
      return gst_pad_push_event (self->src_pad, event);
    default:
      break;
  }

  if (GST_EVENT_IS_STICKY (event) && GST_EVENT_TYPE (event) > GST_EVENT_CAPS &&
      !gst_pad_has_current_caps (self->src_pad)) {
    stream->events = g_list_append (stream->events, event);
    return TRUE;
  }
  return gst_pad_event_default (pad, parent, event);
}

/* Upstream's bytes are not those of our frames. */
static gboolean
gst_cam_dng_dec_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstFormat format = GST_FORMAT_TIME;

  if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION)
    gst_query_parse_duration (query, &format, NULL);
  return format != GST_FORMAT_BYTES &&
      gst_pad_query_default (pad, parent, query);
}

static GstStateChangeReturn
gst_cam_dng_dec_change_state (GstElement *element, GstStateChange transition)
{
  GstCamDngDec *self = GST_CAM_DNG_DEC (element);
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_cam_dng_dec_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_list_free_full (self->stream.events, (GDestroyNotify) gst_event_unref);
    g_clear_pointer (&self->stream.tags, gst_tag_list_unref);
    self->stream = (Stream){ 0 };
    gst_cam_dng_splitter_flush (self->splitter);
  }
  return result;
}

static void
gst_cam_dng_dec_finalize (GObject *object)
{
  gst_cam_dng_splitter_free (GST_CAM_DNG_DEC (object)->splitter);
  G_OBJECT_CLASS (gst_cam_dng_dec_parent_class)->finalize (object);
}

static void
gst_cam_dng_dec_class_init (GstCamDngDecClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_cam_dng_dec_finalize;
  gst_element_class_set_static_metadata (element_class, "DNG decoder",
      "Codec/Decoder/Image", "Reads raw camera frames from DNG files",
      "The gst-plugins-cam project");
  gst_cam_dng_add_templates (element_class, GST_PAD_SRC);
  element_class->change_state = gst_cam_dng_dec_change_state;
}

static void
gst_cam_dng_dec_init (GstCamDngDec *self)
{
  self->sink_pad = gst_cam_dng_add_pad (GST_ELEMENT (self), "sink");
  self->src_pad = gst_cam_dng_add_pad (GST_ELEMENT (self), "src");
  gst_pad_set_chain_function (self->sink_pad, gst_cam_dng_dec_chain);
  gst_pad_set_event_function (self->sink_pad, gst_cam_dng_dec_sink_event);
  gst_pad_set_query_function (self->src_pad, gst_cam_dng_dec_src_query);
  self->splitter = gst_cam_dng_splitter_new ();
}
