/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camdngenc
 *
 * Makes a DNG file of each raw frame, with all that it takes to develop it.
 *
 * |[
 * gst-launch-1.0 camsrc num-buffers=30 ! camctrl ! camdngenc ! \
 *     multifilesink location=%05d.dng
 * ]|
 */

#include "ext/elements/dng/gstcamdngenc.h"

#include "ext/dng/gstcamdngwrite.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/camisp/gstcamrawparser.h"
#include "ext/elements/dng/gstcamdngcaps.h"
#include "ext/elements/isp/gstcamasshotmeta.h"
#include "ext/elements/isp/gstcamhintsmeta.h"
#include "gst/cam/gstcammeta.h"

/* An older capture time is of another boot, or of a simulated clock. */
#define MAX_AGE_US (60 * G_TIME_SPAN_SECOND)

struct _GstCamDngEnc
{
  GstElement parent;

  GstPad *sink_pad;
  GstPad *src_pad;
  /* Under the object lock. */
  gchar *config;

  /* All under the sink pad's stream lock. */
  GstCamRawParser *parser;
  /* What the caps and the tags have said. */
  GstCamDng stream;
  /* For frames that bring none, or of `isp-config`. */
  GstCamTuning *tuning;
  GstCamDngCache cache;
  guint64 n_frames;
  gboolean failed;
};

G_DEFINE_TYPE (GstCamDngEnc, gst_cam_dng_enc, GST_TYPE_ELEMENT)

static const GstCamProp config_prop = {
  { "isp-config", "ISP configuration",
      "A tuning file to record, over the tuning that the frames bring" },
  GST_CAM_PROP_MEMBER (STRING, GstCamDngEnc, config),
  .effect = GST_CAM_EFFECT_NEXT_START,
};

static GstFlowReturn
gst_cam_dng_enc_fail (GstCamDngEnc *self, const GError *error)
{
  if (!self->failed)
    gst_cam_report_input_error (GST_ELEMENT (self), error, self->n_frames == 0);
  self->failed = TRUE;
  return GST_CAM_FLOW_REPORTED;
}

static gboolean
gst_cam_dng_enc_choose_tuning (
    GstCamDngEnc *self, GstCamAsShot *shot, const gchar *sensor, GError **error)
{
  g_autofree gchar *path = NULL;

  g_object_get (self, "isp-config", &path, NULL);
  if (path && !path[0])
    g_clear_pointer (&path, g_free);
  if (shot->tuning && !path)
    return TRUE;

  if (!self->tuning) {
    g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);

    self->tuning = gst_cam_tuning_load_over (
        shot->tuning, sensor, path, NULL, warnings, error);
    if (!self->tuning)
      return FALSE;
    for (guint i = 0; i < warnings->len; i++)
      gst_cam_report_once (GST_ELEMENT (self), warnings->pdata[i], "%s",
          (const gchar *) warnings->pdata[i]);
  }
  g_clear_pointer (&shot->tuning, gst_cam_tuning_unref);
  shot->tuning = gst_cam_tuning_ref (self->tuning);
  return TRUE;
}

static void
take_frame_meta (GstCamDng *dng, const GstCamFrameMeta *meta)
{
  const gint64 age_us =
      g_get_monotonic_time () - (gint64) (meta->capture_time / GST_USECOND);
  GstCamAsShot *shot = &dng->as_shot;

  dng->sequence = meta->sequence;
  dng->capture_time = meta->capture_time;
  dng->exposure_us = meta->exposure_us;
  dng->exposure_ratio = meta->exposure_ratio;
  dng->gain = meta->gain;
  if (age_us > 0 && age_us < MAX_AGE_US)
    dng->date_us -= age_us;

  /* An application's frames have only this meta. */
  if (shot->tuning)
    return;
  if (meta->red_gain > 0 && meta->blue_gain > 0) {
    GST_CAM_AS_SHOT_SET (
        shot, settings.red_gain, MIN (meta->red_gain, GST_CAM_TUNING_MAX_GAIN));
    GST_CAM_AS_SHOT_SET (shot, settings.blue_gain,
        MIN (meta->blue_gain, GST_CAM_TUNING_MAX_GAIN));
  }
  if (meta->digital_gain > 0 && meta->digital_gain != 1)
    GST_CAM_AS_SHOT_SET (shot, settings.digital_gain,
        MIN (meta->digital_gain, GST_CAM_TUNING_MAX_GAIN));
}

static gboolean
gst_cam_dng_enc_describe (GstCamDngEnc *self, const GstCamRawFrame *raw,
    GstCamDng *dng, GError **error)
{
  const GstCamIspHints hints = gst_cam_hints_meta_read (raw->input);
  const GstCamAsShot *as_shot = gst_cam_as_shot_meta_get (raw->input, FALSE);
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (raw->input);

  *dng = self->stream;
  dng->layout = *gst_cam_raw_parser_get_layout (self->parser);
  dng->layout.planes[0].stride = raw->stride;
  dng->cfa = *gst_cam_raw_parser_get_cfa (self->parser);
  if (!gst_cam_cfa_is_set (&dng->cfa))
    dng->cfa = hints.cfa;
  dng->date_us = g_get_real_time ();
  dng->sequence = self->n_frames;
  dng->pts = raw->pts;
  dng->duration = raw->duration;

  gst_cam_dng_set_name (dng->sensor, hints.sensor);
  if (!dng->model[0])
    g_strlcpy (dng->model, dng->sensor, strcspn (dng->sensor, ",") + 1);
  dng->black_level = hints.black_level;
  dng->sensor_flips = hints.flips;
  memcpy (dng->array, hints.array, sizeof dng->array);
  memcpy (dng->view, hints.view, sizeof dng->view);
  if (as_shot)
    gst_cam_as_shot_copy (&dng->as_shot, as_shot);
  if (meta)
    take_frame_meta (dng, meta);
  return gst_cam_dng_enc_choose_tuning (
      self, &dng->as_shot, hints.sensor, error);
}

static GstBuffer *
gst_cam_dng_enc_encode (
    GstCamDngEnc *self, const GstCamRawFrame *raw, GError **error)
{
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (raw->input);
  g_auto (GstCamDng) dng = { 0 };
  GstBuffer *out;
  GBytes *file;
  GstMapInfo map;
  gpointer data;
  gsize size;

  if (!gst_cam_dng_enc_describe (self, raw, &dng, error))
    return NULL;
  if (!gst_buffer_map (raw->data, &map, GST_MAP_READ)) {
    gst_cam_fail (
        error, GST_CAM_ERROR_FAILED, "The memory of a frame cannot be mapped.");
    return NULL;
  }
  file = gst_cam_dng_write (&dng, map.data + raw->offset, &self->cache, error);
  gst_buffer_unmap (raw->data, &map);
  if (!file)
    return NULL;

  data = g_bytes_unref_to_data (file, &size);
  out = gst_buffer_new_wrapped (data, size);
  gst_buffer_copy_into (out, raw->input, GST_BUFFER_COPY_FLAGS, 0, 0);
  GST_BUFFER_PTS (out) = raw->pts;
  GST_BUFFER_DURATION (out) = raw->duration;
  if (meta)
    gst_cam_frame_meta_copy_into (gst_buffer_add_cam_frame_meta (out), meta);
  self->n_frames++;
  return out;
}

static GstFlowReturn
gst_cam_dng_enc_chain (
    G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstCamDngEnc *self = GST_CAM_DNG_ENC (parent);
  g_autoptr (GstBuffer) buffer = input;
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = GST_FLOW_OK;
  GstCamRawFrame raw;

  if (self->failed)
    return GST_CAM_FLOW_REPORTED;
  if (self->parser)
    gst_cam_raw_parser_push (self->parser, buffer, &error);
  else
    gst_cam_fail (&error, GST_CAM_ERROR_FORMAT,
        "The raw data has no caps. Put them before camdngenc, as in "
        "video/x-bayer,format=bggr10p,width=1920,height=1080.");

  while (!error && flow == GST_FLOW_OK &&
      gst_cam_raw_parser_next (self->parser, &raw)) {
    GstBuffer *out = gst_cam_dng_enc_encode (self, &raw, &error);

    if (out)
      flow = gst_pad_push (self->src_pad, out);
  }
  if (self->parser && flow != GST_FLOW_OK)
    gst_cam_raw_parser_flush (self->parser);
  return error ? gst_cam_dng_enc_fail (self, error) : flow;
}

static gboolean
gst_cam_dng_enc_take_caps (GstCamDngEnc *self, GstEvent *event, GError **error)
{
  g_autoptr (GstCaps) out = NULL;
  GstCamDng *stream = &self->stream;
  const GstCamLayout *layout;
  const GstStructure *s;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  s = gst_caps_get_structure (caps, 0);
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_clear_pointer (&self->parser, gst_cam_raw_parser_free);
  self->parser = gst_cam_raw_parser_new (caps, error);
  if (!self->parser)
    return FALSE;

  gst_pad_push_event (self->sink_pad, gst_cam_as_shot_event_new (NULL));
  layout = gst_cam_raw_parser_get_layout (self->parser);
  stream->fps_n = 0;
  stream->fps_d = 1;
  gst_structure_get_fraction (s, "framerate", &stream->fps_n, &stream->fps_d);
  stream->fps_n = MAX (stream->fps_n, 0);
  out = gst_caps_new_simple (GST_CAM_DNG_MEDIA_TYPE, "width", G_TYPE_INT,
      (gint) layout->width, "height", G_TYPE_INT, (gint) layout->height,
      "framerate", GST_TYPE_FRACTION, stream->fps_n, stream->fps_d, NULL);
  return gst_pad_push_event (self->src_pad, gst_event_new_caps (out));
}

static void
take_tags (GstCamDng *stream, GstEvent *event)
{
  const gchar *text;
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  if (gst_tag_list_peek_string_index (
          tags, GST_TAG_DEVICE_MANUFACTURER, 0, &text))
    gst_cam_dng_set_name (stream->make, text);
  if (gst_tag_list_peek_string_index (tags, GST_TAG_DEVICE_MODEL, 0, &text))
    gst_cam_dng_set_name (stream->model, text);
  if (!gst_tag_list_peek_string_index (
          tags, GST_TAG_IMAGE_ORIENTATION, 0, &text))
    return;
  for (guint i = 0; i < G_N_ELEMENTS (gst_cam_dng_orientations); i++) {
    if (g_str_equal (text, gst_cam_dng_orientations[i]))
      stream->orientation = i + 1;
  }
}

static gboolean
gst_cam_dng_enc_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstCamDngEnc *self = GST_CAM_DNG_ENC (parent);
  g_autoptr (GError) error = NULL;
  gboolean taken;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      taken = gst_cam_dng_enc_take_caps (self, event, &error);
      gst_event_unref (event);
      if (error)
        gst_cam_dng_enc_fail (self, error);
      /* Refused caps would draw a second error from the source. */
      return taken || error;
    case GST_EVENT_TAG:
      take_tags (&self->stream, event);
      break;
    case GST_EVENT_FLUSH_STOP:
      if (self->parser)
        gst_cam_raw_parser_flush (self->parser);
      break;
    case GST_EVENT_EOS:
      if (self->parser && !gst_cam_raw_parser_finish (self->parser, &error))
        gst_cam_dng_enc_fail (self, error);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_cam_dng_enc_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return gst_pad_query_default (pad, parent, query);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static GstStateChangeReturn
gst_cam_dng_enc_change_state (GstElement *element, GstStateChange transition)
{
  GstCamDngEnc *self = GST_CAM_DNG_ENC (element);
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_cam_dng_enc_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_clear_pointer (&self->parser, gst_cam_raw_parser_free);
    g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
    gst_cam_dng_cache_clear (&self->cache);
    gst_cam_dng_init (&self->stream);
    self->n_frames = 0;
    self->failed = FALSE;
    gst_cam_report_reset (element);
  }
  return result;
}

static void
gst_cam_dng_enc_set_property (GObject *object, G_GNUC_UNUSED guint id,
    const GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_cam_prop_set (&config_prop, object, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_cam_dng_enc_get_property (GObject *object, G_GNUC_UNUSED guint id,
    GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_cam_prop_get (&config_prop, object, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_cam_dng_enc_finalize (GObject *object)
{
  gst_cam_prop_clear (&config_prop, object);
  G_OBJECT_CLASS (gst_cam_dng_enc_parent_class)->finalize (object);
}

static void
gst_cam_dng_enc_class_init (GstCamDngEncClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  object_class->set_property = gst_cam_dng_enc_set_property;
  object_class->get_property = gst_cam_dng_enc_get_property;
  object_class->finalize = gst_cam_dng_enc_finalize;
  gst_cam_props_install (object_class, &config_prop, 1, 1);

  gst_element_class_set_static_metadata (element_class, "DNG encoder",
      "Codec/Encoder/Image", "Makes a DNG file of each raw camera frame",
      "The gst-plugins-cam project");
  gst_cam_dng_add_templates (element_class, GST_PAD_SINK);
  element_class->change_state = gst_cam_dng_enc_change_state;
}

static void
gst_cam_dng_enc_init (GstCamDngEnc *self)
{
  self->sink_pad = gst_cam_dng_add_pad (GST_ELEMENT (self), "sink");
  self->src_pad = gst_cam_dng_add_pad (GST_ELEMENT (self), "src");
  gst_pad_set_chain_function (self->sink_pad, gst_cam_dng_enc_chain);
  gst_pad_set_event_function (self->sink_pad, gst_cam_dng_enc_sink_event);
  gst_pad_set_query_function (self->sink_pad, gst_cam_dng_enc_sink_query);
  gst_cam_dng_init (&self->stream);
}
