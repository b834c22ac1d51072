/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camisp
 *
 * Develops raw Bayer or monochrome frames into a picture, and measures them for
 * camctrl.
 *
 * |[
 * gst-launch-1.0 filesrc location=x.raw ! \
 *     video/x-bayer,format=bggr10p,width=1920,height=1080 ! \
 *     camisp black-level=64 ! pngenc ! filesink location=x.png
 * ]|
 */

#include "ext/elements/camisp/gstcamispfilter.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/base/gstcamstartup.h"
#include "ext/elements/camisp/gstcamispcaps.h"
#include "ext/elements/camisp/gstcamrawparser.h"
#include "ext/elements/isp/gstcamasshotmeta.h"
#include "ext/elements/isp/gstcamcolorbalance.h"
#include "ext/elements/isp/gstcamgovernor.h"
#include "ext/elements/isp/gstcamhintsmeta.h"
#include "ext/elements/isp/gstcamsoftisp.h"
#include "ext/io/gstcamlog.h"
#include "gst/props/gstcamcontrollerlink.h"

#define DIRECTIONS \
  "the ISP can do identity, horiz, vert and 180; videoflip does the rest"

/* The time that a frame counts for each time that it is developed again. */
#define REPEAT_NS ((gint64) GST_SECOND / 30)

#define FIRST_PROP (1 + G_N_ELEMENTS (own_props))

struct _GstCamIsp
{
  GstBaseTransform parent;

  GstCamOwnership *ownership;
  GstCamIspProps *props;
  /* Atomic: the crop has been set, and is yet to be tried. */
  gint has_new_crop;
  /* Under the object lock. */
  GstCamStartup startup;
  GstCamWdrMode wdr_mode;
  /* Atomic: the frames that this stream's wdr-mode merges, or 0. */
  gint bracket;

  /* All under the sink pad's stream lock. */
  GstCamRawParser *parser;
  GstCamRawFrame raw;
  GstCamSoftIsp *isp;
  /* What the crop left when the caps were set. */
  guint size[2];
  gboolean is_governed;
  gboolean awaits_exposure;
  GstCamHold hold;
  GstCamIspHints hints;
  GstVideoInfo out_info;
  gboolean failed;
  /* Upstream's segment, if it counts bytes, until its length has been checked.
   */
  GstSegment bytes;
  gboolean file_per_buffer;
  guint64 sequence;
  /* Frames without a time of their own are counted from the last that had one.
   */
  GstClockTime base_time;
  guint64 since_base;
};

G_DEFINE_TYPE_WITH_CODE (GstCamIsp, gst_cam_isp, GST_TYPE_BASE_TRANSFORM,
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_COLOR_BALANCE, gst_cam_color_balance_interface_init)
        G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))

static const GEnumValue wdr_modes[] = {
  { GST_CAM_WDR_OFF, "One exposure", "off" },
  { GST_CAM_WDR_TWO_FRAME, "Two exposures", "two-frame" },
  { GST_CAM_WDR_THREE_FRAME, "Three exposures", "three-frame" },
  { 0 },
};

static const GstCamProp own_props[] = {
  GST_CAM_STARTUP_PROP (GstCamIsp, startup),
  { { "wdr-mode", "WDR mode",
        "How many frames, from the shortest exposure to the longest, make a "
        "picture" },
      GST_CAM_PROP_MEMBER (ENUM, GstCamIsp, wdr_mode),
      GST_CAM_PROP_VALUES ("GstCamIspWdrMode", wdr_modes, GST_CAM_WDR_OFF),
      .effect = GST_CAM_EFFECT_NEXT_START },
};

#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_cam_isp_parent_class)

static GstFlowReturn
gst_cam_isp_fail (GstCamIsp *self, const GError *error)
{
  if (!self->failed)
    gst_cam_report_input_error (GST_ELEMENT (self), error, self->sequence == 0);
  self->failed = TRUE;
  return GST_CAM_FLOW_REPORTED;
}

static GstCaps *
gst_cam_isp_transform_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *filter)
{
  g_autoptr (GstCaps) scaled =
      gst_cam_isp_caps_scale_rates (direction, gst_caps_ref (caps),
          (guint) g_atomic_int_get (&GST_CAM_ISP (trans)->bracket));
  g_autoptr (GstCaps) other = gst_cam_isp_caps_transform (direction, scaled,
      gst_cam_isp_props_get_crop (GST_CAM_ISP (trans)->props));

  if (filter)
    return gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&other);
}

static GstCaps *
gst_cam_isp_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *other)
{
  if (direction == GST_PAD_SINK)
    return gst_cam_isp_caps_fixate_output (
        other, caps, gst_cam_isp_props_get_crop (GST_CAM_ISP (trans)->props));
  return PARENT_CLASS->fixate_caps (trans, direction, caps, other);
}

static gboolean
gst_cam_isp_make_isp (GstCamIsp *self)
{
  g_autoptr (GError) error = NULL;
  gpointer outer = gst_cam_log_get_object ();

  g_clear_pointer (&self->isp, gst_cam_soft_isp_free);
  gst_cam_log_set_object (self);
  self->isp = gst_cam_soft_isp_new (self->props,
      gst_cam_raw_parser_get_layout (self->parser), self->size, &self->out_info,
      1, &self->hints, &error);
  self->is_governed = FALSE;
  gst_cam_log_set_object (outer);
  if (self->isp)
    gst_cam_soft_isp_set_bracket (self->isp, (guint) self->bracket);
  else
    gst_cam_isp_fail (self, error);
  return self->isp != NULL;
}

static gboolean
gst_cam_isp_set_caps (
    GstBaseTransform *trans, G_GNUC_UNUSED GstCaps *in, GstCaps *out)
{
  GstCamIsp *self = GST_CAM_ISP (trans);
  const GstCamCrop crop = gst_cam_isp_props_get_crop (self->props);
  const GstCamLayout *raw;

  if (!self->parser || !gst_video_info_from_caps (&self->out_info, out))
    return FALSE;

  raw = gst_cam_raw_parser_get_layout (self->parser);
  self->size[0] = raw->width - MIN (crop.left + crop.right, raw->width - 2);
  self->size[1] = raw->height - MIN (crop.top + crop.bottom, raw->height - 2);
  return gst_cam_isp_make_isp (self);
}

static gboolean
gst_cam_isp_propose_allocation (
    GstBaseTransform *trans, GstQuery *decided, GstQuery *query)
{
  if (!PARENT_CLASS->propose_allocation (trans, decided, query))
    return FALSE;
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static gboolean
gst_cam_isp_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  g_autoptr (GstBufferPool) pool = NULL;
  const gboolean offered = gst_query_get_n_allocation_pools (query) > 0;
  guint size = 0, min = 0, max = 0;

  if (offered)
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &size, &min, &max);
  if (!pool)
    pool = gst_video_buffer_pool_new ();
  size = MAX (size, (guint) GST_CAM_ISP (trans)->out_info.size);

  if (gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL)) {
    GstStructure *config = gst_buffer_pool_get_config (pool);
    GstCaps *caps;

    gst_query_parse_allocation (query, &caps, NULL);
    gst_buffer_pool_config_set_params (config, caps, size, min, max);
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    /* The parent class sets it again, and deals with a refusal. */
    gst_buffer_pool_set_config (pool, config);
  }

  if (offered)
    gst_query_set_nth_allocation_pool (query, 0, pool, size, min, max);
  else
    gst_query_add_allocation_pool (query, pool, size, min, max);
  return PARENT_CLASS->decide_allocation (trans, query);
}

static void
gst_cam_isp_drop_unfinished (GstCamIsp *self)
{
  const gsize dropped =
      self->parser ? gst_cam_raw_parser_flush (self->parser) : 0;

  if (dropped)
    gst_cam_report_once (GST_ELEMENT (self), "unfinished",
        "The stream broke off %" G_GSIZE_FORMAT
        " bytes into a frame, which was dropped.",
        dropped);
}

/* Checks a file's length before its first frame: with the wrong caps, every
 * frame would be garbage. */
static gboolean
gst_cam_isp_check_source (GstCamIsp *self, GError **error)
{
  GstPad *pad = GST_BASE_TRANSFORM_SINK_PAD (self);
  gint64 length;

  self->bytes.format = GST_FORMAT_UNDEFINED;
  /* multifilesrc knows no length, and with loop=true it never ends. */
  self->file_per_buffer = gst_cam_pad_has_file_per_buffer (pad);

  if (self->file_per_buffer ||
      !gst_pad_peer_query_duration (pad, GST_FORMAT_BYTES, &length) ||
      length <= 0)
    return TRUE;
  /* After a seek, only the end of the stream tells. */
  return self->bytes.start != 0 ||
      gst_cam_raw_parser_check_file (self->parser, (guint64) length, error);
}

static gboolean
gst_cam_isp_check_crop (GstCamIsp *self, GError **error)
{
  const GstCamLayout *in = gst_cam_raw_parser_get_layout (self->parser);
  GstCamCrop crop = gst_cam_isp_props_get_crop (self->props);

  return (crop.left + crop.right < in->width &&
             crop.top + crop.bottom < in->height) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "The crop properties leave nothing of a %ux%u frame.", in->width,
          in->height);
}

static gboolean
gst_cam_isp_check_new_caps (GstCamIsp *self, GError **error)
{
  GstPad *pad = GST_BASE_TRANSFORM_SRC_PAD (self);
  g_autoptr (GstCaps) in =
      gst_pad_get_current_caps (GST_BASE_TRANSFORM_SINK_PAD (self));
  g_autoptr (GstCaps) wanted = gst_cam_pad_query_wanted_caps (pad);
  g_autoptr (GstCaps) out = in
      ? gst_cam_isp_transform_caps (
            GST_BASE_TRANSFORM (self), GST_PAD_SINK, in, wanted)
      : NULL;

  return !out || !gst_caps_is_empty (out) ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "Downstream does not take the size that the crop would leave.");
}

static void
gst_cam_isp_try_crop (GstCamIsp *self)
{
  const guint64 trial = gst_cam_isp_props_begin_trial (self->props);
  g_autoptr (GError) error = NULL;

  if (gst_cam_isp_check_crop (self, &error))
    gst_cam_isp_check_new_caps (self, &error);
  if (!gst_cam_isp_props_end_trial (
          self->props, trial, "crop-*", error ? error->message : NULL))
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (self));
}

static GstFlowReturn
gst_cam_isp_submit_input_buffer (
    GstBaseTransform *trans, G_GNUC_UNUSED gboolean discont, GstBuffer *input)
{
  GstCamIsp *self = GST_CAM_ISP (trans);
  g_autoptr (GstBuffer) buffer = input;
  g_autoptr (GError) error = NULL;

  if (self->failed)
    return GST_CAM_FLOW_REPORTED;
  if (!self->parser) {
    gst_cam_fail (&error, GST_CAM_ERROR_FORMAT,
        "The raw data has no caps. Put them before camisp, as in "
        "video/x-bayer,format=bggr10p,width=1920,height=1080.");
    return gst_cam_isp_fail (self, error);
  }

  if (g_atomic_int_compare_and_exchange (&self->has_new_crop, TRUE, FALSE))
    gst_cam_isp_try_crop (self);
  /* @discont stays set until a frame has gone out. */
  if (GST_BUFFER_IS_DISCONT (buffer))
    gst_cam_isp_drop_unfinished (self);
  if ((self->bytes.format == GST_FORMAT_BYTES &&
          !gst_cam_isp_check_source (self, &error)) ||
      (self->file_per_buffer &&
          !gst_cam_raw_parser_check_file (
              self->parser, gst_buffer_get_size (buffer), &error)) ||
      !gst_cam_raw_parser_push (self->parser, buffer, &error))
    return gst_cam_isp_fail (self, error);
  return GST_FLOW_OK;
}

static GstClockTime
gst_cam_isp_frame_time (GstCamIsp *self, guint64 since_base)
{
  const GstVideoInfo *info = &self->out_info;

  if (info->fps_n <= 0)
    return since_base ? GST_CLOCK_TIME_NONE : self->base_time;
  return self->base_time +
      gst_util_uint64_scale (since_base, GST_SECOND * (guint64) info->fps_d,
          (guint64) info->fps_n);
}

static void
gst_cam_isp_stamp (GstCamIsp *self, const GstCamRawFrame *raw, GstBuffer *out)
{
  GstClockTime end;

  if (GST_CLOCK_TIME_IS_VALID (raw->pts)) {
    self->base_time = raw->pts;
    self->since_base = 0;
  }
  GST_BUFFER_PTS (out) = gst_cam_isp_frame_time (self, self->since_base);
  GST_BUFFER_DTS (out) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION (out) = GST_CLOCK_TIME_IS_VALID (raw->duration)
      ? raw->duration * (guint) MAX (self->bracket, 1)
      : GST_CLOCK_TIME_NONE;
  end = gst_cam_isp_frame_time (self, ++self->since_base);
  if (!GST_CLOCK_TIME_IS_VALID (raw->duration) && GST_CLOCK_TIME_IS_VALID (end))
    GST_BUFFER_DURATION (out) = end - GST_BUFFER_PTS (out);
}

static void
gst_cam_isp_try_direction (GstCamIsp *self)
{
  const guint64 trial = gst_cam_isp_props_begin_trial (self->props);
  const gboolean possible =
      gst_cam_isp_props_get_flips (self->props) != GST_CAM_FLIP_IMPOSSIBLE;

  if (!gst_cam_isp_props_end_trial (self->props, trial, "video-direction",
          possible ? NULL : "Of the turns, " DIRECTIONS ".") &&
      !possible)
    gst_cam_report_ignored (GST_ELEMENT (self), "video-direction", DIRECTIONS);
}

static gboolean
gst_cam_isp_is_live (GstCamIsp *self)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (GST_BASE_TRANSFORM_SINK_PAD (self), query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live && !self->hints.waits;
}

/* Follows what the frame says of its camera. */
static gboolean
gst_cam_isp_prepare (GstCamIsp *self, const GstCamRawFrame *raw)
{
  GstCamIspHints hints = gst_cam_hints_meta_read (raw->input);

  hints.cfa = *gst_cam_raw_parser_get_cfa (self->parser);
  gst_cam_isp_try_direction (self);
  gst_cam_isp_props_replay (
      self->props, gst_cam_as_shot_meta_get (raw->input, TRUE));
  if (!gst_cam_isp_hints_equal (&hints, &self->hints)) {
    self->hints = hints;
    if (!gst_cam_isp_make_isp (self))
      return FALSE;
  }
  /* Not before a frame has come does upstream know that it is live. */
  if (!self->is_governed)
    gst_cam_governor_start (gst_cam_governor_get (GST_ELEMENT (self)),
        gst_cam_isp_is_live (self), NULL);
  self->is_governed = TRUE;
  return TRUE;
}

/* A camdngenc on another branch then records what this picture is made with. */
static void
gst_cam_isp_tell_camera (GstCamIsp *self)
{
  g_auto (GstCamAsShot) next = { 0 };

  if (gst_cam_isp_props_take_news (self->props, &next))
    gst_pad_push_event (
        GST_BASE_TRANSFORM_SINK_PAD (self), gst_cam_as_shot_event_new (&next));
}

/* FALSE for a frame that waits for the rest of its bracket, or has none. One
 * that cannot be mapped passes, to fail where it is developed. */
static gboolean
gst_cam_isp_collect (GstCamIsp *self, const GstCamRawFrame *raw)
{
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (raw->input);
  gpointer outer = gst_cam_log_get_object ();
  gboolean whole;
  GstMapInfo map;

  if (meta && meta->limits.shorter_exposure &&
      meta->limits.n_exposures != (guint) self->bracket)
    gst_cam_report_once (GST_ELEMENT (self), "wdr-mode length",
        "The frames come in brackets of %u exposures. Give camisp the same "
        "wdr-mode as their source.",
        meta->limits.n_exposures);
  if (!self->bracket || !self->isp || !gst_cam_isp_prepare (self, raw) ||
      !gst_buffer_map (raw->data, &map, GST_MAP_READ))
    return !self->failed;

  gst_cam_log_set_object (self);
  whole = gst_cam_soft_isp_collect (
      self->isp, map.data + raw->offset, raw->stride, meta);
  gst_cam_log_set_object (outer);
  gst_buffer_unmap (raw->data, &map);
  self->awaits_exposure = !whole;
  return whole;
}

/* Without @out it only measures. FALSE if the frame cannot be mapped. */
static gboolean
gst_cam_isp_develop (GstCamIsp *self, const GstCamRawFrame *raw,
    GstVideoFrame *out, GstCamFrameMeta *meta)
{
  /* This may be the thread of a camsrc. */
  gpointer outer = gst_cam_log_get_object ();
  GstMapInfo map;

  if (!gst_buffer_map (raw->data, &map, GST_MAP_READ))
    return FALSE;
  gst_cam_log_set_object (self);
  gst_cam_soft_isp_process (
      self->isp, map.data + raw->offset, raw->stride, &out, meta);
  gst_cam_log_set_object (outer);
  gst_buffer_unmap (raw->data, &map);
  gst_cam_isp_tell_camera (self);
  return TRUE;
}

/* Measures the frame for the controllers. Returns whether one is searching. */
static gboolean
gst_cam_isp_show (GstCamIsp *self, const GstCamRawFrame *raw, gboolean repeated)
{
  GstPad *pad = GST_BASE_TRANSFORM_SRC_PAD (self);
  const GstCamFrameMeta *known = gst_buffer_get_cam_frame_meta (raw->input);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();
  GstCamFrameMeta *meta = gst_buffer_add_cam_frame_meta (buffer);

  if (known)
    gst_cam_frame_meta_copy_into (meta, known);
  gst_buffer_copy_into (buffer, raw->input,
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  return caps && gst_cam_isp_develop (self, raw, NULL, meta) &&
      gst_cam_held_frame_show (
          &(GstCamHeldFrame){ buffer, caps, repeated }, pad);
}

static void
gst_cam_isp_settle (GstCamIsp *self, const GstCamRawFrame *raw)
{
  gpointer outer = gst_cam_log_get_object ();
  GstCamStartup startup;

  GST_OBJECT_LOCK (self);
  startup = self->startup;
  GST_OBJECT_UNLOCK (self);

  gst_cam_log_set_object (self);
  while (gst_cam_hold_takes (&self->hold, GST_ELEMENT (self), startup,
      self->hold.n_frames * REPEAT_NS))
    gst_cam_hold_report (&self->hold, gst_cam_isp_show (self, raw, TRUE));
  gst_cam_log_set_object (outer);
}

/* Behind a queue, frames of the stream may be at work. They are not waited
 * for: the controllers get those. */
static gboolean
gst_cam_isp_relay (GstCamIsp *self, const GstCamHeldFrame *held)
{
  GstPad *pad = GST_BASE_TRANSFORM_SINK_PAD (self);
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstCamRawParser) parser = NULL;
  gboolean searching = FALSE;
  GstCamRawFrame raw;

  if (!gst_cam_controller_is_behind (GST_BASE_TRANSFORM_SRC_PAD (self)))
    return FALSE;
  if (!GST_PAD_STREAM_TRYLOCK (pad))
    return TRUE;

  caps = gst_pad_is_active (pad) ? gst_pad_get_current_caps (pad) : NULL;
  if (caps && self->isp && !self->failed &&
      gst_caps_is_equal (caps, held->caps))
    parser = gst_cam_raw_parser_new (caps, NULL);
  if (parser && gst_cam_raw_parser_push (parser, held->buffer, NULL) &&
      gst_cam_raw_parser_next (parser, &raw) &&
      gst_cam_isp_prepare (self, &raw)) {
    self->hold.is_over = TRUE;
    searching = !gst_cam_isp_collect (self, &raw) ||
        gst_cam_isp_show (self, &raw, held->repeated);
  }
  GST_PAD_STREAM_UNLOCK (pad);
  return searching;
}

static gboolean
gst_cam_isp_query (
    GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstCamHeldFrame held;

  if (gst_cam_held_frame_parse (&held, query))
    return gst_cam_held_frame_answer (
        query, gst_cam_isp_relay (GST_CAM_ISP (trans), &held));
  return PARENT_CLASS->query (trans, direction, query);
}

static GstFlowReturn
gst_cam_isp_transform (
    GstBaseTransform *trans, G_GNUC_UNUSED GstBuffer *in, GstBuffer *out)
{
  GstCamIsp *self = GST_CAM_ISP (trans);
  const GstCamRawFrame *raw = &self->raw;
  GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (out);
  g_autoptr (GError) error = NULL;
  GstVideoFrame frame;
  gboolean mapped;

  if (!meta) {
    meta = gst_buffer_add_cam_frame_meta (out);
    meta->sequence = self->sequence;
  }
  if (!gst_cam_isp_prepare (self, raw))
    return GST_CAM_FLOW_REPORTED;
  self->sequence++;
  GST_BUFFER_OFFSET (out) = meta->sequence;
  GST_BUFFER_OFFSET_END (out) = meta->sequence + 1;

  /* The parent class marks the first frame after a gap, and only that one. */
  GST_BUFFER_FLAG_UNSET (out, GST_BUFFER_FLAG_DISCONT);

  gst_cam_isp_stamp (self, raw, out);
  if (GST_BUFFER_PTS_IS_VALID (out)) {
    GstClockTime time = gst_segment_to_stream_time (
        &trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (out));

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_object_sync_values (GST_OBJECT (self), time);
  }

  gst_cam_isp_settle (self, raw);
  mapped = gst_video_frame_map (&frame, &self->out_info, out, GST_MAP_WRITE);
  if (mapped) {
    mapped = gst_cam_isp_develop (self, raw, &frame, meta);
    gst_video_frame_unmap (&frame);
  }
  if (mapped)
    return GST_FLOW_OK;

  gst_cam_fail (
      &error, GST_CAM_ERROR_FAILED, "The memory of a frame cannot be mapped.");
  return gst_cam_isp_fail (self, error);
}

static GstFlowReturn
gst_cam_isp_generate_output (GstBaseTransform *trans, GstBuffer **result)
{
  GstCamIsp *self = GST_CAM_ISP (trans);
  GstFlowReturn flow;

  /* The parent class is given the input once for each frame that ends in it. */
  do {
    if (!gst_cam_raw_parser_next (self->parser, &self->raw))
      return GST_FLOW_OK;
    flow = gst_cam_isp_collect (self, &self->raw)
        ? PARENT_CLASS->submit_input_buffer (
              trans, FALSE, gst_buffer_ref (self->raw.input))
        : GST_BASE_TRANSFORM_FLOW_DROPPED;
  } while (flow == GST_BASE_TRANSFORM_FLOW_DROPPED);

  return flow == GST_FLOW_OK ? PARENT_CLASS->generate_output (trans, result)
                             : flow;
}

static void
gst_cam_isp_take_caps (GstCamIsp *self, GstEvent *event)
{
  g_autoptr (GstCaps) old =
      gst_pad_get_current_caps (GST_BASE_TRANSFORM_SINK_PAD (self));
  g_autoptr (GError) error = NULL;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (self->parser && old && gst_caps_is_equal (old, caps))
    return;

  gst_cam_isp_drop_unfinished (self);
  g_clear_pointer (&self->parser, gst_cam_raw_parser_free);
  self->parser = gst_cam_raw_parser_new (caps, &error);
  if (!self->parser || !gst_cam_isp_check_crop (self, &error))
    gst_cam_isp_fail (self, error);
}

/* Returns the event to pass on: video has its segment in time. */
static GstEvent *
gst_cam_isp_take_segment (GstCamIsp *self, GstEvent *event)
{
  GstSegment segment;
  GstEvent *in_time;

  gst_event_copy_segment (event, &self->bytes);
  self->file_per_buffer = FALSE;
  self->since_base = 0;
  self->base_time =
      self->bytes.format == GST_FORMAT_TIME ? self->bytes.start : 0;
  if (self->bytes.format == GST_FORMAT_TIME)
    return event;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  in_time = gst_event_new_segment (&segment);
  gst_event_set_seqnum (in_time, gst_event_get_seqnum (event));
  gst_event_unref (event);
  return in_time;
}

static void
gst_cam_isp_check_end (GstCamIsp *self)
{
  g_autoptr (GError) error = NULL;
  gint64 length;

  if (self->parser)
    gst_cam_raw_parser_finish (self->parser, &error);
  if (!error && self->sequence == 0 &&
      gst_pad_peer_query_duration (
          GST_BASE_TRANSFORM_SINK_PAD (self), GST_FORMAT_BYTES, &length) &&
      length == 0)
    gst_cam_fail (&error, GST_CAM_ERROR_FORMAT,
        "The file is empty: it has 0 bytes, and so no frame.");
  if (!error && self->sequence == 0 && self->awaits_exposure)
    gst_cam_report_once (GST_ELEMENT (self), "wdr-mode end",
        "The stream has ended without the %d frames of rising exposure that "
        "wdr-mode needs for a picture.",
        self->bracket);
  if (error)
    gst_cam_isp_fail (self, error);
}

static gboolean
gst_cam_isp_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstCamIsp *self = GST_CAM_ISP (trans);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_cam_isp_take_caps (self, event);
      break;
    case GST_EVENT_SEGMENT:
      event = gst_cam_isp_take_segment (self, event);
      break;
    case GST_EVENT_FLUSH_STOP:
      if (self->parser)
        gst_cam_raw_parser_flush (self->parser);
      break;
    case GST_EVENT_EOS:
      gst_cam_isp_check_end (self);
      break;
    default:
      break;
  }

  /* Refused caps would draw a second error from the source, and an empty stream
   * one from a muxer. After some frames, the end lets a muxer save them. */
  if (self->failed &&
      (GST_EVENT_TYPE (event) == GST_EVENT_CAPS ||
          (GST_EVENT_TYPE (event) == GST_EVENT_EOS && self->sequence == 0))) {
    gst_event_unref (event);
    return TRUE;
  }
  return PARENT_CLASS->sink_event (trans, event);
}

static gboolean
gst_cam_isp_src_event (GstBaseTransform *trans, GstEvent *event)
{
  const guint ours =
      GST_CAM_CONTROL_WHITE_BALANCE | GST_CAM_CONTROL_DIGITAL_GAIN;
  GstCamIsp *self = GST_CAM_ISP (trans);
  GstCamControl control, rest;
  gboolean taken = TRUE;

  if (!gst_cam_event_parse_control (event, &control))
    return PARENT_CLASS->src_event (trans, event);

  gst_cam_ownership_admit_controller (
      self->ownership, GST_BASE_TRANSFORM_SRC_PAD (self), event, &control);
  gst_cam_isp_props_take_control (self->props, &control);
  gst_cam_isp_tell_camera (self);
  rest = control;
  rest.set &= ~ours;
  rest.release &= ~ours;
  if (rest.set || rest.release)
    taken = PARENT_CLASS->src_event (trans,
                gst_cam_control_event_new_from (
                    &rest, gst_cam_control_event_get_sender (event))) ||
        rest.set != control.set;
  gst_event_unref (event);
  return taken;
}

/* Caps are asked for before the start, too. */
static void
gst_cam_isp_take_wdr_mode (GstCamIsp *self)
{
  GST_OBJECT_LOCK (self);
  g_atomic_int_set (
      &self->bracket, self->wdr_mode ? (gint) self->wdr_mode + 1 : 0);
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_cam_isp_stop (GstBaseTransform *trans)
{
  GstCamIsp *self = GST_CAM_ISP (trans);

  g_clear_pointer (&self->isp, gst_cam_soft_isp_free);
  g_clear_pointer (&self->parser, gst_cam_raw_parser_free);
  self->hints = (GstCamIspHints){ 0 };
  self->hold = (GstCamHold){ 0 };
  self->awaits_exposure = FALSE;
  gst_cam_isp_take_wdr_mode (self);
  self->failed = FALSE;
  self->sequence = 0;
  gst_cam_isp_props_release_control (self->props);
  gst_cam_report_reset (GST_ELEMENT (self));
  return TRUE;
}

static void
gst_cam_isp_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gst_cam_report_renew (GST_ELEMENT (object), pspec->name);
  if (id < FIRST_PROP) {
    GST_OBJECT_LOCK (object);
    gst_cam_prop_set (&own_props[id - 1], object, value);
    GST_OBJECT_UNLOCK (object);
  } else {
    gst_cam_isp_props_set (GST_CAM_ISP (object)->props, id - FIRST_PROP, value);
  }

  if (!g_str_equal (pspec->name, "wdr-mode"))
    return;
  if (gst_cam_is_started (GST_ELEMENT (object)))
    gst_cam_report_once (GST_ELEMENT (object), "wdr-mode",
        "wdr-mode takes effect at the next start.");
  else
    gst_cam_isp_take_wdr_mode (GST_CAM_ISP (object));
}

/* The sides that one g_object_set() moves are tried together. */
static void
gst_cam_isp_dispatch_properties_changed (
    GObject *object, guint count, GParamSpec **specs)
{
  for (guint i = 0; i < count; i++) {
    if (g_str_has_prefix (specs[i]->name, "crop-") &&
        gst_cam_is_started (GST_ELEMENT (object)))
      g_atomic_int_set (&GST_CAM_ISP (object)->has_new_crop, TRUE);
  }
  G_OBJECT_CLASS (gst_cam_isp_parent_class)
      ->dispatch_properties_changed (object, count, specs);
}

static void
gst_cam_isp_get_property (
    GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  if (id < FIRST_PROP) {
    GST_OBJECT_LOCK (object);
    gst_cam_prop_get (&own_props[id - 1], object, value);
    GST_OBJECT_UNLOCK (object);
  } else {
    gst_cam_isp_props_get (GST_CAM_ISP (object)->props, id - FIRST_PROP, value);
  }
}

static void
gst_cam_isp_finalize (GObject *object)
{
  gst_cam_isp_props_free (GST_CAM_ISP (object)->props);
  gst_cam_ownership_free (GST_CAM_ISP (object)->ownership);
  G_OBJECT_CLASS (gst_cam_isp_parent_class)->finalize (object);
}

static void
add_template (
    GstElementClass *klass, const gchar *name, GstPadDirection direction)
{
  g_autoptr (GstCaps) caps = gst_cam_isp_caps_new_template (direction);

  GST_MINI_OBJECT_FLAG_SET (caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template (
      klass, gst_pad_template_new (name, direction, GST_PAD_ALWAYS, caps));
}

static void
gst_cam_isp_class_init (GstCamIspClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  object_class->set_property = gst_cam_isp_set_property;
  object_class->get_property = gst_cam_isp_get_property;
  object_class->dispatch_properties_changed =
      gst_cam_isp_dispatch_properties_changed;
  object_class->finalize = gst_cam_isp_finalize;
  gst_cam_props_install (object_class, own_props, G_N_ELEMENTS (own_props), 1);
  gst_cam_isp_props_install (object_class, FIRST_PROP);

  gst_element_class_set_static_metadata (element_class, "Software ISP",
      "Filter/Converter/Video", "Develops raw camera frames into a picture",
      "The gst-plugins-cam project");
  add_template (element_class, "sink", GST_PAD_SINK);
  add_template (element_class, "src", GST_PAD_SRC);

  trans_class->transform_caps = gst_cam_isp_transform_caps;
  trans_class->fixate_caps = gst_cam_isp_fixate_caps;
  trans_class->set_caps = gst_cam_isp_set_caps;
  trans_class->propose_allocation = gst_cam_isp_propose_allocation;
  trans_class->decide_allocation = gst_cam_isp_decide_allocation;
  trans_class->submit_input_buffer = gst_cam_isp_submit_input_buffer;
  trans_class->generate_output = gst_cam_isp_generate_output;
  trans_class->transform = gst_cam_isp_transform;
  trans_class->query = gst_cam_isp_query;
  trans_class->sink_event = gst_cam_isp_sink_event;
  trans_class->src_event = gst_cam_isp_src_event;
  trans_class->stop = gst_cam_isp_stop;
}

static void
gst_cam_isp_init (GstCamIsp *self)
{
  self->ownership = gst_cam_ownership_new (GST_ELEMENT (self));
  self->props = gst_cam_isp_props_new (GST_ELEMENT (self), self->ownership);
  gst_cam_color_balance_offer (GST_ELEMENT (self), GST_CAM_COLOR_BALANCE_ALL,
      GST_COLOR_BALANCE_SOFTWARE);
}
