/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camautosrc/gstcaminnerctrl.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"
#include "gst/cam/gstcammeta.h"
#include "gst/camctrl/gstcamcontroller.h"
#include "gst/props/gstcamcontrollerlink.h"

#define AE GST_CAM_CONTROL_AE_FIELDS
#define AWB GST_CAM_CONTROL_WHITE_BALANCE

struct _GstCamInnerCtrl
{
  GstCamSrc *source;
  GstElement *ctrl;
  /* Linked to its sink pad. */
  GstPad *feed;

  /* All atomic, since camctrl has a lock under which it calls the source. The
   * GstCamControlFields that the user has switched off, that an event from
   * downstream has taken, and that the camera does not offer. */
  guint switched_off;
  guint taken;
  guint lacking;
  /* The user has set a property of the controller, and so is told if it has no
   * effect. */
  gint configured;
  gint aside;
};

static const struct
{
  const gchar *name;
  GstCamControlFields fields;
} switches[] = {
  { "ae-enable", AE },
  { "awb-enable", AWB },
};

/* A value above @neutral is the user's choice. */
static const struct
{
  const gchar *name;
  const gchar *loop;
  gdouble neutral;
} steered[] = {
  { "exposure-time", "ae-enable", 0 },
  { "gain", "ae-enable", 0 },
  { "digital-gain", "ae-enable", -1 },
  { "red-gain", "awb-enable", -1 },
  { "blue-gain", "awb-enable", -1 },
  { "lens-position", "af-mode", -G_MINDOUBLE },
};

static GstCamControlFields
find_fields (const gchar *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (switches); i++) {
    if (g_str_equal (switches[i].name, name))
      return switches[i].fields;
  }
  return 0;
}

static GstCamControlFields
find_idle (GstCamInnerCtrl *self)
{
  return g_atomic_int_get (&self->switched_off) |
      g_atomic_int_get (&self->taken) |
      (g_atomic_int_get (&self->configured)
              ? 0
              : g_atomic_int_get (&self->lacking));
}

/* It repeats if another thread has come between. */
static void
update_switches (GstCamInnerCtrl *self)
{
  GstCamControlFields idle;

  do {
    idle = find_idle (self);
    g_object_set (self->ctrl, "ae-enable", !(idle & AE), "awb-enable",
        !(idle & AWB), NULL);
  } while (idle != find_idle (self));
}

static void
switch_loop (GstCamInnerCtrl *self, GstCamControlFields fields, gboolean on)
{
  if (on) {
    gst_cam_ownership_withdraw_user (
        gst_cam_src_get_ownership (self->source), fields);
    g_atomic_int_and (&self->switched_off, ~fields);
  } else {
    g_atomic_int_or (&self->switched_off, fields);
  }
  update_switches (self);
}

void
gst_cam_inner_ctrl_set (
    GstCamInnerCtrl *self, const gchar *name, const GValue *value)
{
  const GstCamControlFields fields = find_fields (name);

  if (fields) {
    switch_loop (self, fields, g_value_get_boolean (value));
    return;
  }
  g_object_set_property (G_OBJECT (self->ctrl), name, value);
  if (g_atomic_int_compare_and_exchange (&self->configured, FALSE, TRUE))
    update_switches (self);
}

void
gst_cam_inner_ctrl_get (GstCamInnerCtrl *self, const gchar *name, GValue *value)
{
  const GstCamControlFields fields = find_fields (name);

  if (fields)
    g_value_set_boolean (
        value, !(g_atomic_int_get (&self->switched_off) & fields));
  else
    g_object_get_property (G_OBJECT (self->ctrl), name, value);
}

void
gst_cam_inner_ctrl_trigger_af (GstCamInnerCtrl *self)
{
  g_signal_emit_by_name (self->ctrl, "af-trigger");
}

const gchar *
gst_cam_inner_ctrl_find_switch (const gchar *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (steered); i++) {
    if (g_str_equal (steered[i].name, name))
      return steered[i].loop;
  }
  return NULL;
}

const gchar *
gst_cam_inner_ctrl_yield_to_user (
    GstCamInnerCtrl *self, const gchar *name, const GValue *value)
{
  for (guint i = 0; i < G_N_ELEMENTS (steered); i++) {
    const GstCamControlFields fields = find_fields (steered[i].loop);
    gint af_mode;

    if (!g_str_equal (steered[i].name, name) ||
        g_value_get_double (value) <= steered[i].neutral)
      continue;
    g_object_get (self->ctrl, "af-mode", &af_mode, NULL);
    if (fields ? g_atomic_int_get (&self->switched_off) & fields : !af_mode)
      return NULL;

    GST_CAT_INFO_OBJECT (gst_cam_log_category (GST_CAM_LOG_CONTROL),
        self->source, "%s is set by hand, so %s goes off", name,
        steered[i].loop);
    if (fields)
      switch_loop (self, fields, FALSE);
    else
      gst_util_set_object_arg (G_OBJECT (self->ctrl), "af-mode", "manual");
    return steered[i].loop;
  }
  return NULL;
}

void
gst_cam_inner_ctrl_yield_to_event (GstCamInnerCtrl *self, GstEvent *event)
{
  GstCamControl control;

  if (g_atomic_int_get (&self->aside) ||
      !gst_cam_event_parse_control (event, &control) ||
      gst_cam_control_event_get_sender (event) == self->ctrl)
    return;

  g_atomic_int_or (&self->taken, control.set);
  g_atomic_int_and (&self->taken, ~control.release);
  update_switches (self);
}

static gboolean
on_feed_event (GstPad *feed, G_GNUC_UNUSED GstObject *parent, GstEvent *event)
{
  const GstCamInnerCtrl *self = gst_pad_get_element_private (feed);
  GstCamBaseSrc *source = GST_CAM_BASE_SRC (self->source);
  const gboolean taken =
      GST_CAM_BASE_SRC_GET_CLASS (source)->event (source, feed, event);

  gst_event_unref (event);
  return taken;
}

GstCamInnerCtrl *
gst_cam_inner_ctrl_new (GstCamSrc *source)
{
  GstElement *ctrl = gst_element_factory_make ("camctrl", NULL);
  g_autoptr (GstPad) sink = NULL;
  g_autoptr (GstBus) bus = NULL;
  GstCamInnerCtrl *self;

  if (!ctrl)
    return NULL;

  self = g_new0 (GstCamInnerCtrl, 1);
  self->source = source;
  self->ctrl = gst_object_ref_sink (ctrl);
  bus = g_object_new (GST_TYPE_BUS, "enable-async", FALSE, NULL);
  gst_bus_set_sync_handler (
      gst_object_ref_sink (bus), gst_cam_report_repost, source, NULL);
  gst_element_set_bus (ctrl, bus);

  self->feed = gst_object_ref_sink (gst_pad_new ("feed", GST_PAD_SRC));
  gst_pad_set_element_private (self->feed, self);
  gst_pad_set_event_function (self->feed, on_feed_event);
  sink = gst_element_get_static_pad (ctrl, "sink");
  gst_pad_link_full (self->feed, sink, GST_PAD_LINK_CHECK_NOTHING);
  return self;
}

void
gst_cam_inner_ctrl_free (GstCamInnerCtrl *self)
{
  gst_object_unref (self->feed);
  gst_object_unref (self->ctrl);
  g_free (self);
}

/* On its way down camctrl releases all that it has steered. */
static void
halt (GstCamInnerCtrl *self)
{
  gst_element_set_state (self->ctrl, GST_STATE_NULL);
  gst_pad_set_active (self->feed, FALSE);
}

void
gst_cam_inner_ctrl_stop (GstCamInnerCtrl *self)
{
  halt (self);
  g_atomic_int_set (&self->aside, FALSE);
  g_atomic_int_set (&self->taken, 0);
  update_switches (self);
}

static gboolean
has_no_controller (
    G_GNUC_UNUSED GstElement *source, GstPad *pad, G_GNUC_UNUSED gpointer data)
{
  return !gst_cam_controller_is_beyond (pad);
}

/* A link may be made or cut anywhere downstream, so this asks each time. */
static gboolean
stands_aside (GstCamInnerCtrl *self)
{
  GstElement *source = GST_ELEMENT (self->source);
  const gboolean aside =
      !gst_element_foreach_src_pad (source, has_no_controller, NULL);

  if (g_atomic_int_compare_and_exchange (&self->aside, !aside, aside)) {
    GST_CAT_INFO_OBJECT (gst_cam_log_category (GST_CAM_LOG_CONTROL), source,
        aside ? "standing aside for a controller downstream"
              : "the controller downstream is gone; steering again");
    halt (self);
  }
  if (aside && g_atomic_int_get (&self->configured))
    gst_cam_report_once (source, "standing aside",
        "The settings for automatic exposure, white balance and focus have no "
        "effect: a camctrl downstream steers the camera.\nSet them there, or "
        "leave it out.");
  return aside;
}

/* Frames a second; below 0 if camctrl cannot read the pad's. */
static gdouble
rate_pad (GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  const GstStructure *s = caps ? gst_caps_get_structure (caps, 0) : NULL;
  gint frames = 0, seconds = 1;

  if (!s ||
      (!gst_structure_has_name (s, "video/x-raw") &&
          !gst_structure_has_name (s, "video/x-bayer")))
    return -1;
  gst_structure_get_fraction (s, "framerate", &frames, &seconds);
  return (gdouble) frames / seconds;
}

/* The first of those with the most frames. */
static gboolean
is_metered (GstCamInnerCtrl *self, GstPad *pad)
{
  g_autoptr (GPtrArray) pads =
      gst_cam_pads_list_linked (GST_ELEMENT (self->source));
  GstPad *best = NULL;
  gdouble most = -1;

  for (guint i = 0; i < pads->len; i++) {
    const gdouble rate = rate_pad (pads->pdata[i]);

    if (rate > most) {
      most = rate;
      best = pads->pdata[i];
    }
  }
  return best == pad;
}

static gboolean
has_work (GstCamInnerCtrl *self)
{
  const GstCamControlFields idle = find_idle (self);

  return !(idle & AE) || !(idle & AWB) || g_atomic_int_get (&self->configured);
}

static void
follow_offer (GstCamInnerCtrl *self, const GstCamFrameMeta *meta)
{
  const guint lacking =
      (meta->limits.max_exposure_us > 0 || meta->limits.max_gain > 0 ? 0 : AE) |
      (meta->red_gain > 0 || meta->self_balanced ? 0 : AWB);

  if (lacking != (guint) g_atomic_int_get (&self->lacking)) {
    g_atomic_int_set (&self->lacking, lacking);
    update_switches (self);
  }
}

/* The controller sees the frames of @pad before they are turned. */
static void
prepare_feed (GstCamInnerCtrl *self, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  const gboolean starts = !gst_pad_is_active (self->feed);
  GstSegment segment;

  if (!caps)
    return;
  if (starts) {
    gst_element_set_state (self->ctrl, GST_STATE_PLAYING);
    gst_pad_set_active (self->feed, TRUE);
    gst_pad_push_event (self->feed, gst_event_new_stream_start ("feed"));
  }
  caps = gst_cam_turn_caps (gst_cam_src_get_turn (self->source, buffer), caps);
  gst_cam_pad_set_caps (self->feed, caps);
  if (starts) {
    gst_segment_init (&segment, GST_FORMAT_TIME);
    gst_pad_push_event (self->feed, gst_event_new_segment (&segment));
  }
}

/* Readies the controller for @buffer, if it is to see that. */
static gboolean
takes (GstCamInnerCtrl *self, GstPad *pad, GstBuffer *buffer)
{
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);

  if (!meta || !is_metered (self, pad) || stands_aside (self))
    return FALSE;
  follow_offer (self, meta);
  if (!has_work (self))
    return FALSE;
  prepare_feed (self, pad, buffer);
  return TRUE;
}

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstCamInnerCtrl *self = data;

  if (takes (self, pad, info->data))
    gst_pad_push (self->feed, gst_buffer_ref (info->data));
  return GST_PAD_PROBE_OK;
}

/* To the source, the controller is downstream of the pad that it meters. */
static GstPadProbeReturn
on_query (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstCamInnerCtrl *self = data;
  GstCamHeldFrame held;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_CUSTOM)
    return GST_PAD_PROBE_OK;
  if (gst_cam_held_frame_parse (&held, info->data)) {
    if (takes (self, pad, held.buffer))
      gst_pad_peer_query (self->feed, info->data);
    return GST_PAD_PROBE_OK;
  }
  return !g_atomic_int_get (&self->aside) && has_work (self) &&
          is_metered (self, pad) &&
          gst_cam_controller_is_sought (self->ctrl, info->data)
      ? GST_PAD_PROBE_HANDLED
      : GST_PAD_PROBE_OK;
}

void
gst_cam_inner_ctrl_watch (GstCamInnerCtrl *self, GstPad *pad)
{
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, self, NULL);
  gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, on_query,
      self, NULL);
}
