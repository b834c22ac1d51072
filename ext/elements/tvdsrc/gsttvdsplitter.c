/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/tvdsrc/gsttvdsplitter.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcampusher.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/tvdsrc/gstcamsignalwatch.h"

/* From the source's frames to those of one request pad. */
typedef struct
{
  /* What the rest was made for. */
  GstCaps *source_caps;
  GstVideoRectangle area;

  GstVideoInfo from, to;
  GstVideoConverter *converter;
  GstBufferPool *pool;
} Cutter;

struct _GstTvdSplitter
{
  GstElement *owner;
  GstPad *source;
  const GstCamTvLayout *layout;
  gulong probe;
  GstCamPusher *pusher;
  Cutter cutters[GST_CAM_TV_INPUTS];
};

static GstPad *
get_input_pad (GstElement *element, guint input)
{
  g_autofree gchar *name = g_strdup_printf ("src_%u", input);

  return gst_element_get_static_pad (element, name);
}

guint
gst_tvd_requested_inputs (GstElement *element)
{
  guint inputs = 0;

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    g_autoptr (GstPad) pad = get_input_pad (element, i);

    inputs |= pad ? 1U << i : 0;
  }
  return inputs;
}

/* NULL unless the input has a pad, and a cell in the source's frames. */
static GstPad *
get_served_pad (GstTvdSplitter *self, guint input)
{
  return self->layout->cells[input] ? get_input_pad (self->owner, input) : NULL;
}

static void
cutter_clear (Cutter *cutter)
{
  if (cutter->pool)
    gst_buffer_pool_set_active (cutter->pool, FALSE);
  g_clear_object (&cutter->pool);
  g_clear_pointer (&cutter->converter, gst_video_converter_free);
  gst_caps_replace (&cutter->source_caps, NULL);
}

/* The cell's caps, in the source's format if downstream takes that. */
static GstCaps *
choose_caps (const Cutter *cutter, GstPad *pad, GError **error)
{
  const GstVideoFormat formats[] = { GST_VIDEO_INFO_FORMAT (&cutter->from),
    GST_VIDEO_FORMAT_NV12, GST_VIDEO_FORMAT_I420 };
  g_autoptr (GstCaps) caps = gst_caps_copy (cutter->source_caps);
  g_autofree gchar *text = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (GstCaps) offer = NULL;
    g_autoptr (GstCaps) taken = NULL;

    gst_caps_set_simple (caps, "width", G_TYPE_INT, cutter->area.w, "height",
        G_TYPE_INT, cutter->area.h, "format", G_TYPE_STRING,
        gst_video_format_to_string (formats[i]), NULL);
    offer = gst_caps_copy (caps);
    taken = gst_pad_peer_query_caps (pad, offer);
    if (!gst_caps_is_empty (taken))
      return g_steal_pointer (&offer);
  }

  text = gst_caps_to_string (caps);
  gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%s delivers %s, or NV12, which downstream refuses.\nAdd deinterlace, "
      "videoconvert or videoscale.",
      GST_OBJECT_NAME (pad), text);
  return NULL;
}

static gboolean
negotiate (Cutter *cutter, GstPad *pad, GError **error)
{
  g_autoptr (GstCaps) caps = choose_caps (cutter, pad, error);
  GstStructure *config;

  if (!caps)
    return FALSE;

  gst_video_info_from_caps (&cutter->to, caps);
  /* clang-format off */
  cutter->converter = gst_video_converter_new (&cutter->from, &cutter->to,
      gst_structure_new ("options",
          GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, cutter->area.x,
          GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, cutter->area.y,
          GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, cutter->area.w,
          GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, cutter->area.h, NULL));
  /* clang-format on */
  cutter->pool = gst_video_buffer_pool_new ();
  config = gst_buffer_pool_get_config (cutter->pool);
  gst_buffer_pool_config_set_params (config, caps, cutter->to.size, 0, 0);
  gst_buffer_pool_set_config (cutter->pool, config);
  gst_buffer_pool_set_active (cutter->pool, TRUE);
  gst_cam_pad_set_caps (pad, caps);
  return TRUE;
}

/* Follows new caps and a new layout upstream, and a new peer downstream. */
static gboolean
prepare (GstTvdSplitter *self, guint input, GstPad *pad, GError **error)
{
  Cutter *cutter = &self->cutters[input];
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (self->source);
  GstVideoRectangle area;
  GstVideoInfo info;

  if (!caps || !gst_video_info_from_caps (&info, caps))
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "A frame has no caps.");
  area = gst_cam_tv_cell_area (self->layout,
      &(GstCamLayout){ .width = info.width, .height = info.height },
      self->layout->cells[input]);
  if (!gst_pad_check_reconfigure (pad) && cutter->pool &&
      caps == cutter->source_caps &&
      memcmp (&area, &cutter->area, sizeof (area)) == 0)
    return TRUE;

  cutter_clear (cutter);
  cutter->source_caps = g_steal_pointer (&caps);
  cutter->area = area;
  cutter->from = info;
  gst_cam_pusher_start_pad (self->pusher, pad);
  return negotiate (cutter, pad, error);
}

static void
copy_labels (GstBuffer *from, GstBuffer *to)
{
  GstMeta *meta = gst_buffer_get_meta (from, GST_CAM_FRAME_META_API_TYPE);
  GstMetaTransformCopy whole = { FALSE, 0, -1 };

  gst_buffer_copy_into (
      to, from, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  if (meta)
    meta->info->transform_func (
        to, meta, from, g_quark_from_static_string ("gst-copy"), &whole);
}

static GstBuffer *
cut (Cutter *cutter, GstBuffer *buffer, GError **error)
{
  g_autoptr (GstBuffer) cell = NULL;
  GstVideoFrame from, to;

  if (gst_video_info_is_equal (&cutter->from, &cutter->to) &&
      !gst_buffer_get_video_meta (buffer))
    return gst_buffer_ref (buffer);

  if (gst_buffer_pool_acquire_buffer (cutter->pool, &cell, NULL) ==
          GST_FLOW_OK &&
      gst_video_frame_map (&to, &cutter->to, cell, GST_MAP_WRITE)) {
    gboolean mapped =
        gst_video_frame_map (&from, &cutter->from, buffer, GST_MAP_READ);

    if (mapped) {
      gst_video_converter_frame (cutter->converter, &from, &to);
      gst_video_frame_unmap (&from);
    }
    gst_video_frame_unmap (&to);
    if (mapped) {
      copy_labels (buffer, cell);
      return g_steal_pointer (&cell);
    }
  }
  gst_cam_fail (error, GST_CAM_ERROR_FAILED, "A frame cannot be mapped.");
  return NULL;
}

static GstFlowReturn
split (GstTvdSplitter *self, GstBuffer *buffer)
{
  g_autoptr (GPtrArray) pads =
      g_ptr_array_new_with_free_func (gst_object_unref);
  GstBuffer *cells[GST_CAM_TV_INPUTS] = { NULL };
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < GST_CAM_TV_INPUTS && !error; i++) {
    g_autoptr (GstPad) pad = get_served_pad (self, i);

    if (pad && gst_pad_is_linked (pad) && prepare (self, i, pad, &error) &&
        (cells[pads->len] = cut (&self->cutters[i], buffer, &error)))
      g_ptr_array_add (pads, g_steal_pointer (&pad));
  }

  if (error) {
    for (guint i = 0; i < pads->len; i++)
      gst_buffer_unref (cells[i]);
    gst_cam_report_error (self->owner, error);
    return GST_FLOW_ERROR;
  }
  if (pads->len > 0)
    return gst_cam_pusher_push (self->pusher, pads, cells);
  /* Other inputs may still be wanted. */
  return gst_tvd_requested_inputs (self->owner) ? GST_FLOW_OK
                                                : GST_FLOW_NOT_LINKED;
}

static void
forward_event (GstTvdSplitter *self, GstEvent *event)
{
  GstEventType type = GST_EVENT_TYPE (event);

  /* Each pad has its own. */
  if (type == GST_EVENT_STREAM_START || type == GST_EVENT_CAPS ||
      type == GST_EVENT_SEGMENT)
    return;
  if (type != GST_EVENT_EOS && type != GST_EVENT_FLUSH_STOP &&
      GST_EVENT_IS_SERIALIZED (event)) {
    gst_cam_pusher_send_event (self->pusher, gst_event_ref (event));
    return;
  }

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    g_autoptr (GstPad) pad = get_served_pad (self, i);

    if (pad && type == GST_EVENT_EOS)
      gst_cam_pusher_start_pad (self->pusher, pad);
    if (pad)
      gst_pad_push_event (pad, gst_event_ref (event));
  }
}

static GstPadProbeReturn
on_data (GstPad *source, GstPadProbeInfo *info, gpointer self)
{
  GstFlowReturn flow;

  if (!(info->type & GST_PAD_PROBE_TYPE_BUFFER)) {
    forward_event (self, GST_PAD_PROBE_INFO_EVENT (info));
    return GST_PAD_PROBE_OK;
  }

  flow = split (self, GST_PAD_PROBE_INFO_BUFFER (info));
  if (gst_pad_is_linked (source) && flow > GST_FLOW_NOT_NEGOTIATED)
    return GST_PAD_PROBE_OK;

  gst_buffer_unref (GST_PAD_PROBE_INFO_BUFFER (info));
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = flow;
  return GST_PAD_PROBE_HANDLED;
}

/* Not before the probe has returned, which may be what stops the element. */
static void
destroy (gpointer data)
{
  GstTvdSplitter *self = data;

  gst_cam_pusher_free (self->pusher);
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    cutter_clear (&self->cutters[i]);
  g_free (self);
}

GstTvdSplitter *
gst_tvd_splitter_new (
    GstElement *owner, GstElement *source, const GstCamTvLayout *layout)
{
  GstTvdSplitter *self = g_new0 (GstTvdSplitter, 1);

  self->owner = owner;
  self->source = gst_element_get_static_pad (source, "src");
  self->layout = layout;
  self->pusher = gst_cam_pusher_new (owner);
  self->probe = gst_pad_add_probe (self->source,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
          GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      on_data, self, destroy);
  return self;
}

void
gst_tvd_splitter_free (GstTvdSplitter *self)
{
  g_autoptr (GstPad) source = self->source;

  gst_pad_remove_probe (source, self->probe);
}
