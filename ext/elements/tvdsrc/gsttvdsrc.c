/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-tvdsrc
 *
 * Captures analogue video from Allwinner's TV decoder or from any V4L2 decoder.
 *
 * |[
 * gst-launch-1.0 tvdsrc layout=2x2 ! deinterlace ! autovideosink
 * ]|
 */

#include "ext/elements/tvdsrc/gsttvdsrc.h"

#include <math.h>

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcamcolorbalance.h"
#include "ext/elements/output/gstcamfill.h"
#include "ext/elements/tvdsrc/gstcammirror.h"
#include "ext/elements/tvdsrc/gstcamsignalwatch.h"
#include "ext/elements/tvdsrc/gsttvdprops.h"
#include "ext/elements/tvdsrc/gsttvdsideinput.h"
#include "ext/elements/tvdsrc/gsttvdsplitter.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/gstcamdiscover.h"

#define NO_CONTROL "this decoder's driver has no such control that works"
#define FORMATS "{ NV12, I420 }"
/* Black frames that are overdue by more than this are left out. */
#define MAX_CATCH_UP_NS (300 * (gint64) GST_MSECOND)

struct _GstTvdSrc
{
  GstCamBaseSrc parent;

  /* Under the object lock. */
  GstTvdProps props;
  /* Atomic: a bit for each picture control that was ever set, and for each that
   * waits to be applied. */
  guint picture_given;
  guint picture_changed;
  /* Atomic: a bit for each input that is mirrored, and for each that this
   * stream can hand to a request pad. */
  guint mirrored;
  guint served;

  /* The state change's. With `src` unlinked, the inputs of the request pads
   * choose the layout; else this is 0. */
  guint pad_inputs;
  GstTvdSplitter *splitter;
  GstTvdSideInput *side_inputs[GST_CAM_TV_INPUTS];

  /* The streaming thread's. */
  GstCamTvLayout layout;
  GstCamSignalWatch watch;
  /* The watch as the application last heard of it. */
  GstCamSignalWatch reported;
  /* The one that is captured in; UNKNOWN before the first choice. */
  GstCamTvStandard standard;
  gint64 last_start_ns;
};

#define gst_tvd_src_parent_class parent_class
G_DEFINE_TYPE_WITH_CODE (GstTvdSrc, gst_tvd_src, GST_TYPE_CAM_BASE_SRC,
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_COLOR_BALANCE, gst_cam_color_balance_interface_init))

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE (FORMATS)));

static GstCamSession *
get_session (GstTvdSrc *self)
{
  return gst_cam_base_src_get_session (&self->parent);
}

static GstCamDecoder *
get_decoder (GstTvdSrc *self)
{
  return (GstCamDecoder *) gst_cam_session_get_camera (get_session (self));
}

/* A copy whose strings must not be used. */
static GstTvdProps
get_props (GstTvdSrc *self)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  return self->props;
}

/* Puts the first @count of @inputs into the smallest layout. */
static void
arrange_inputs (GstCamTvLayout *layout, guint inputs, guint count)
{
  guint n_cells = 0;

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    layout->cells[i] = inputs >> i & 1 && n_cells < count ? ++n_cells : 0;
  layout->across = MIN (n_cells, 2);
  layout->down = (n_cells + 1) / 2;
}

/* @pads_choose is set if the request pads choose the inputs. */
static gboolean
read_layout (GstTvdSrc *self, GstCamTvLayout *layout, gboolean *pads_choose,
    GError **error)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  if (!gst_cam_tv_layout_parse (layout, self->props.interface,
          self->props.layout, self->props.channel_map, error))
    return FALSE;

  *pads_choose = self->pad_inputs && layout->across * layout->down == 1 &&
      (!self->props.channel_map || !self->props.channel_map[0]);
  if (*pads_choose)
    arrange_inputs (layout, self->pad_inputs, 1);
  return TRUE;
}

static gboolean
gst_tvd_src_check_props (GstCamBaseSrc *base, GError **error)
{
  GstCamTvLayout layout;
  gboolean pads_choose;

  return read_layout (GST_TVD_SRC (base), &layout, &pads_choose, error);
}

static GstCamCamera *
gst_tvd_src_open (
    gpointer owner, GstCamSys *sys, const gchar *name, GError **error)
{
  GstTvdSrc *self = owner;
  const GstCamOptions options = { .tv = &self->layout };
  gboolean pads_choose = FALSE;
  GstCamCamera *camera;

  if (!read_layout (self, &self->layout, &pads_choose, error))
    return NULL;

  camera = gst_cam_discover_open (sys, name, 0, &options, error);
  if (camera && pads_choose && ((GstCamDecoder *) camera)->needs_mosaic &&
      (self->pad_inputs & (self->pad_inputs - 1))) {
    GST_CAM_INFO (DISCOVER, "%s has one node; the pads are cut from a mosaic",
        camera->label);
    gst_cam_camera_close (camera);
    arrange_inputs (&self->layout, self->pad_inputs, GST_CAM_TV_INPUTS);
    camera = gst_cam_discover_open (sys, name, 0, &options, error);
  }
  if (camera) {
    gst_cam_signal_watch_init (&self->watch, &self->layout);
    gst_cam_color_balance_offer (GST_ELEMENT (self),
        ((GstCamDecoder *) camera)->controls, GST_COLOR_BALANCE_HARDWARE);
  }
  return camera;
}

static void
gst_tvd_src_get_constraints (
    GstCamBaseSrc *base, GstCamModeConstraints *constraints)
{
  constraints->formats = FORMATS;
  constraints->fits = TRUE;
  constraints->field_order = get_props (GST_TVD_SRC (base)).field_order;
}

static GstCamTvStandard
choose_standard (GstTvdSrc *self)
{
  GstCamTvStandard standard = get_props (self).standard;

  standard = standard ? standard : gst_cam_signal_watch_standard (&self->watch);
  standard = standard ? standard : self->standard;
  return standard ? standard : GST_CAM_TV_NTSC;
}

/* Keeps the read-only properties up to date. */
static void
publish_signal (GstTvdSrc *self)
{
  gboolean signal =
      get_decoder (self) && self->watch.locked == self->watch.enabled;
  GstCamTvStandard detected = get_decoder (self)
      ? gst_cam_signal_watch_standard (&self->watch)
      : GST_CAM_TV_UNKNOWN;
  GstTvdProps before;

  GST_OBJECT_LOCK (self);
  before = self->props;
  self->props.signal = signal;
  self->props.detected = detected;
  GST_OBJECT_UNLOCK (self);

  if (signal != before.signal)
    g_object_notify (G_OBJECT (self), "signal");
  if (detected != before.detected)
    g_object_notify (G_OBJECT (self), "detected-standard");
}

static gboolean
gst_tvd_src_shape_modes (gpointer owner, GstCamCamera *camera, GError **error)
{
  GstTvdSrc *self = owner;
  GstCamDecoder *decoder = (GstCamDecoder *) camera;

  if (!gst_cam_signal_watch_ask (&self->watch, decoder, error))
    return FALSE;
  publish_signal (self);
  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++)
    gst_cam_prop_set_obstacle (self, gst_tvd_props[i].text.name,
        decoder->controls >> i & 1 ? NULL : NO_CONTROL);

  /* A restart has to bring back the stream that was negotiated. */
  if (!gst_cam_session_is_recovering (get_session (self)))
    self->standard = choose_standard (self);
  decoder->standard = self->standard;
  return TRUE;
}

static void
refuse_picture_control (GstTvdSrc *self, guint index)
{
  g_atomic_int_and (&self->picture_given, ~(1U << index));
  GST_OBJECT_LOCK (self);
  self->props.picture[index] = gst_tvd_props[index].initial;
  GST_OBJECT_UNLOCK (self);
  gst_cam_report_ignored (
      GST_ELEMENT (self), gst_tvd_props[index].text.name, NO_CONTROL);
}

static gboolean
gst_tvd_src_apply_picture (gpointer owner, GstCamCamera *camera, GError **error)
{
  GstTvdSrc *self = owner;
  const guint given = g_atomic_int_get (&self->picture_given);
  GstCamDecoder *decoder = (GstCamDecoder *) camera;
  GstTvdProps props = get_props (self);

  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++) {
    if ((given & ~decoder->controls) >> i & 1)
      refuse_picture_control (self, i);
    props.picture[i] = (given & decoder->controls) >> i & 1
        ? props.picture[i] - gst_tvd_props[i].initial
        : NAN;
  }
  return !(given & decoder->controls) ||
      decoder->ops->set_picture (decoder, props.picture, error);
}

/* Whether the signal has to be asked for anew, or has another standard. */
static gboolean
needs_new_modes (GstTvdSrc *self)
{
  return (self->watch.needs_stop && !get_props (self).standard) ||
      choose_standard (self) != self->standard;
}

static void
post_signal (GstTvdSrc *self, guint input)
{
  gboolean locked = (self->watch.locked >> input & 1) != 0;
  GstCamTvStandard standard =
      locked ? self->watch.standards[input] : GST_CAM_TV_UNKNOWN;

  GST_CAM_INFO (CAPTURE, "input %u is %s, standard %s", input,
      locked ? "locked" : "not locked", gst_tvd_standard_name (standard));
  gst_element_post_message (GST_ELEMENT (self),
      gst_message_new_element (GST_OBJECT (self),
          gst_structure_new ("tvdsrc-signal", "channel", G_TYPE_INT,
              (gint) input, "locked", G_TYPE_BOOLEAN, locked, "standard",
              G_TYPE_STRING, gst_tvd_standard_name (standard), NULL)));
}

/* The inputs that frames can be expected from. Some drivers do not start in
 * another standard than the signal's. */
static guint
usable_inputs (GstTvdSrc *self)
{
  GstCamTvStandard detected = gst_cam_signal_watch_standard (&self->watch);

  return !gst_cam_session_is_configured (get_session (self)) && detected &&
          detected != choose_standard (self)
      ? 0
      : self->watch.locked;
}

/* Tells the application what has changed, and fails if the policy says so. */
static gboolean
report_signal (GstTvdSrc *self, GError **error)
{
  const GstCamSignalWatch *now = &self->watch, *before = &self->reported;
  guint missing = now->enabled & ~now->locked;
  guint missed = before->enabled & ~before->locked;

  publish_signal (self);
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    gboolean locked = (now->locked >> i & 1) != 0;

    if (((missing ^ missed) & now->enabled) >> i & 1 ||
        (locked && before->standards[i] && now->standards[i] &&
            now->standards[i] != before->standards[i]))
      post_signal (self, i);
    if (locked && now->standards[i] &&
        now->standards[i] != choose_standard (self))
      gst_cam_report_once (GST_ELEMENT (self), "mixed-standards",
          "Input %u sends %s, but is captured as %s: all inputs share one "
          "standard.",
          i, gst_tvd_standard_name (now->standards[i]),
          gst_tvd_standard_name (choose_standard (self)));
  }
  self->reported = *now;

  missing = now->enabled & ~usable_inputs (self);
  if (missing && get_props (self).no_signal == GST_TVD_NO_SIGNAL_ERROR)
    return gst_cam_fail (error, GST_CAM_ERROR_NO_SIGNAL,
        "%s: no signal on input %d.\nCheck the cable and the source's supply; "
        "no-signal=black carries on without it.",
        get_decoder (self)->camera.label, g_bit_nth_lsf (missing, -1));
  return TRUE;
}

/* The driver leaves a cell without an input as it finds it, and what it shows
 * for an input without a signal is anyone's guess. */
static void
paint_empty_cells (GstTvdSrc *self, const GstCamFrame *frame)
{
  const GstCamTvLayout *layout = &get_decoder (self)->layout;
  GstVideoFrame view;
  guint shown = 0;

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    shown |= (self->watch.live >> i & 1) << layout->cells[i];

  gst_cam_frame_view (frame, &view);
  for (guint cell = 1; cell <= layout->across * layout->down; cell++) {
    GstVideoRectangle area =
        gst_cam_tv_cell_area (layout, &frame->layout, cell);

    if (!(shown >> cell & 1))
      gst_cam_fill_black (&view, &area);
  }
}

static void
mirror_cells (GstTvdSrc *self, const GstCamFrame *frame)
{
  const GstCamTvLayout *layout = &get_decoder (self)->layout;
  guint inputs = g_atomic_int_get (&self->mirrored) & self->watch.live;
  GstVideoFrame view;

  gst_cam_frame_view (frame, &view);
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    if (inputs >> i & 1) {
      GstVideoRectangle area =
          gst_cam_tv_cell_area (layout, &frame->layout, layout->cells[i]);

      gst_cam_mirror (&view, &area);
    }
  }
}

/* When the black frame starts that is to stand in for a missing one, or 0. */
static gint64
next_black_ns (GstTvdSrc *self, gint64 now_ns, gint64 period_ns)
{
  gint64 start = self->last_start_ns + period_ns;
  guint usable = usable_inputs (self);

  /* Inputs with a signal bring frames, unless a lost one sets the pace. */
  if (usable == self->watch.enabled || (usable && self->watch.flowing) ||
      (!usable && get_props (self).no_signal != GST_TVD_NO_SIGNAL_BLACK))
    return 0;
  if (!self->last_start_ns)
    return usable ? now_ns + GST_CAM_TV_SILENCE_NS : now_ns;
  return start +
      (now_ns - start > MAX_CATCH_UP_NS
              ? (now_ns - start) / period_ns * period_ns
              : 0);
}

/* Changes whenever the driver delivers, be it a frame that is dropped. */
static gint64
last_sign_of_life (GstCamSession *session)
{
  const GstCamTimeline *timeline = gst_cam_session_get_timeline (session);

  return timeline ? timeline->start_ns : 0;
}

/* One wait for a frame, and a look at the signal. TIMEOUT: nothing to show. */
static GstCamWaitResult
watch_once (GstTvdSrc *self, GstCamFrameSet *set, GError **error)
{
  GstCamSession *session = get_session (self);
  gint64 period =
      gst_cam_capture_config_period_ns (gst_cam_session_get_config (session));
  gint64 begin = gst_cam_session_now_ns (session), end;
  gint64 life = last_sign_of_life (session);
  gint64 black = next_black_ns (self, begin, period);
  /* A real frame gets one period of grace. */
  gint64 until = black ? black + period : begin + GST_CAM_TV_SILENCE_NS;
  GstCamWaitResult result = get_decoder (self) &&
          !gst_cam_session_is_configured (session) && !usable_inputs (self)
      ? gst_cam_session_pause (session, until)
      : gst_cam_session_next (session, until, set, error);
  const GstCamFrame *frame =
      result == GST_CAM_WAIT_FRAMES ? &set->pictures[0].frame : NULL;

  if (result == GST_CAM_WAIT_WOKEN || result == GST_CAM_WAIT_FAILED)
    return result;

  /* Frames that a slow consumer has cost are no silence. */
  if (!frame && last_sign_of_life (session) != life)
    return GST_CAM_WAIT_TIMEOUT;

  end = gst_cam_session_now_ns (session);
  if (!gst_cam_signal_watch_update (
          &self->watch, get_decoder (self), frame, end - begin, error))
    return gst_cam_session_recover (session, set, error);
  if (!report_signal (self, error))
    return GST_CAM_WAIT_FAILED;
  if (usable_inputs (self) != self->watch.enabled)
    gst_cam_session_begin_wait (session);

  if (self->watch.needs_stop || choose_standard (self) != self->standard)
    return GST_CAM_WAIT_TIMEOUT;
  if (frame &&
      (self->watch.live ||
          get_props (self).no_signal == GST_TVD_NO_SIGNAL_BLACK)) {
    paint_empty_cells (self, frame);
    mirror_cells (self, frame);
    return GST_CAM_WAIT_FRAMES;
  }
  if (frame || !black || end < until)
    return GST_CAM_WAIT_TIMEOUT;

  *set = gst_cam_session_stand_in (session, black);
  return GST_CAM_WAIT_FRAMES;
}

static GstCamWaitResult
gst_tvd_src_next (GstCamBaseSrc *base, GstCamFrameSet *set, GError **error)
{
  GstTvdSrc *self = GST_TVD_SRC (base);
  GstCamWaitResult result;
  const gboolean relist = get_decoder (self) && needs_new_modes (self);

  self->watch.needs_stop = FALSE;
  if (relist) {
    GST_CAM_INFO (NEGOTIATE, "the standard may have changed");
    gst_cam_base_src_reconfigure (base, GST_CAM_EFFECT_RELIST);
    return GST_CAM_WAIT_TIMEOUT;
  }
  if (g_atomic_int_and (&self->picture_changed, 0) &&
      gst_cam_session_get_timeline (get_session (self)) &&
      !gst_tvd_src_apply_picture (self, &get_decoder (self)->camera, error))
    return GST_CAM_WAIT_FAILED;

  result = watch_once (self, set, error);
  if (result == GST_CAM_WAIT_FRAMES)
    self->last_start_ns = set->start_ns;
  return result;
}

static void
find_pad_inputs (GstTvdSrc *self)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (GST_ELEMENT (self), "src");
  guint inputs = gst_pad_is_linked (pad)
      ? 0
      : gst_tvd_requested_inputs (GST_ELEMENT (self));

  if (inputs != self->pad_inputs)
    gst_cam_base_src_reconfigure (&self->parent, GST_CAM_EFFECT_NEXT_START);
  self->pad_inputs = inputs;
}

/* A request pad gets its cell of our own frames, or else a capture of its own.
 */
static gboolean
serve_pads (GstTvdSrc *self)
{
  GstElement *element = GST_ELEMENT (self);
  guint requested = gst_tvd_requested_inputs (element);

  self->splitter = gst_tvd_splitter_new (element, element, &self->layout);
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    g_autoptr (GError) error = NULL;

    if (self->layout.cells[i] || !(requested >> i & 1))
      continue;
    if (get_decoder (self)->needs_mosaic) {
      gst_cam_fail (&error, GST_CAM_ERROR_CONFIG,
          "%s captures all inputs in one frame, and input %u has no cell there "
          "for the pad src_%u.\nGive it one with layout and channel-map.",
          get_decoder (self)->camera.label, i, i);
      gst_cam_report_error (self, error);
      return FALSE;
    }
    self->side_inputs[i] = gst_tvd_side_input_new (element, i);
  }
  g_atomic_int_set (&self->served, self->watch.enabled | requested);
  return TRUE;
}

static void
leave_pads (GstTvdSrc *self)
{
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    g_clear_pointer (&self->side_inputs[i], gst_tvd_side_input_free);
  g_clear_pointer (&self->splitter, gst_tvd_splitter_free);
}

static gboolean
move_side_inputs (GstTvdSrc *self, GstState state)
{
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    if (self->side_inputs[i] &&
        !gst_tvd_side_input_set_state (self->side_inputs[i], state))
      return FALSE;
  }
  return TRUE;
}

static GstStateChangeReturn
gst_tvd_src_change_state (GstElement *element, GstStateChange transition)
{
  GstTvdSrc *self = GST_TVD_SRC (element);
  const gboolean starts = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  GstStateChangeReturn result;

  if (starts || transition == GST_STATE_CHANGE_NULL_TO_READY)
    find_pad_inputs (self);
  if (starts) {
    self->reported = (GstCamSignalWatch){ 0 };
    self->last_start_ns = 0;
    gst_cam_base_src_reconfigure (&self->parent, GST_CAM_EFFECT_RELIST);
  }

  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL)
    publish_signal (self);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    leave_pads (self);
  if (result == GST_STATE_CHANGE_FAILURE ||
      ((!starts || serve_pads (self)) &&
          move_side_inputs (self, GST_STATE_TRANSITION_NEXT (transition))))
    return result;

  if (starts) {
    GST_ELEMENT_CLASS (parent_class)
        ->change_state (element, GST_STATE_CHANGE_PAUSED_TO_READY);
    leave_pads (self);
  }
  return GST_STATE_CHANGE_FAILURE;
}

/* The caller holds the state lock. */
static gboolean
gst_tvd_src_send_event (GstElement *element, GstEvent *event)
{
  GstTvdSrc *self = GST_TVD_SRC (element);

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    if (self->side_inputs[i] && GST_EVENT_IS_DOWNSTREAM (event))
      gst_tvd_side_input_send_event (self->side_inputs[i], event);
  }
  return GST_ELEMENT_CLASS (parent_class)->send_event (element, event);
}

static GstPad *
gst_tvd_src_request_new_pad (GstElement *element, GstPadTemplate *templ,
    const gchar *name, const GstCaps *caps)
{
  GstTvdSrc *self = GST_TVD_SRC (element);
  GstPad *pad = gst_cam_pads_request (element, templ, name, caps);

  if (!pad)
    return NULL;

  GST_OBJECT_LOCK (pad);
  GST_OBJECT_FLAG_SET (pad, GST_CAM_PAD_FLAG_APART);
  GST_OBJECT_UNLOCK (pad);
  if (gst_tvd_requested_inputs (element) & ~g_atomic_int_get (&self->served)) {
    gst_cam_base_src_reconfigure (&self->parent, GST_CAM_EFFECT_NEXT_START);
    if (gst_cam_is_started (element))
      gst_cam_report_once (element, GST_OBJECT_NAME (pad),
          "%s takes effect at the next start.", GST_OBJECT_NAME (pad));
  }
  return pad;
}

/* A list that cannot be read leaves the last one in force. */
static gboolean
take_mirror (GstTvdSrc *self, const gchar *list)
{
  guint inputs;

  if (!gst_tvd_parse_inputs (list, &inputs)) {
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        ("mirror=%s is refused: it takes inputs from 0 to 3, such as \"1,3\".",
            list),
        (NULL));
    return FALSE;
  }
  g_atomic_int_set (&self->mirrored, inputs);
  return TRUE;
}

static void
set_prop (gpointer element, guint id, const GValue *value)
{
  GstTvdSrc *self = element;

  if (g_str_equal (gst_tvd_props[id - 1].text.name, "mirror") &&
      !take_mirror (self, g_value_get_string (value)))
    return;

  GST_OBJECT_LOCK (self);
  gst_cam_prop_set (&gst_tvd_props[id - 1], &self->props, value);
  GST_OBJECT_UNLOCK (self);

  if (id <= GST_CAM_TV_N_CONTROLS) {
    g_atomic_int_or (&self->picture_given, 1U << (id - 1));
    g_atomic_int_or (&self->picture_changed, 1U << (id - 1));
  }
}

static void
get_prop (gpointer element, guint id, GValue *value)
{
  GST_OBJECT_LOCK (element);
  gst_cam_prop_get (
      &gst_tvd_props[id - 1], &GST_TVD_SRC (element)->props, value);
  GST_OBJECT_UNLOCK (element);
}

static void
gst_tvd_src_set_property (GObject *object, guint id, const GValue *value,
    G_GNUC_UNUSED GParamSpec *pspec)
{
  gst_cam_base_src_set_prop (
      GST_CAM_BASE_SRC (object), &gst_tvd_props[id - 1], id, value);
}

static void
gst_tvd_src_finalize (GObject *object)
{
  gst_cam_props_clear (
      gst_tvd_props, GST_TVD_N_PROPS, &GST_TVD_SRC (object)->props);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_tvd_src_init (GstTvdSrc *self)
{
  gst_cam_props_init (gst_tvd_props, GST_TVD_N_PROPS, &self->props);
  gst_cam_color_balance_offer (
      GST_ELEMENT (self), 0, GST_COLOR_BALANCE_HARDWARE);
}

static void
gst_tvd_src_class_init (GstTvdSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstCamBaseSrcClass *cam_class = GST_CAM_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_static_pad_template_get_caps (&src_template);

  object_class->set_property = gst_tvd_src_set_property;
  object_class->get_property = gst_cam_base_src_get_prop;
  object_class->finalize = gst_tvd_src_finalize;
  element_class->change_state = gst_tvd_src_change_state;
  element_class->send_event = gst_tvd_src_send_event;
  cam_class->session.open = gst_tvd_src_open;
  cam_class->props = (GstCamPropAccess){ set_prop, get_prop };
  cam_class->check_props = gst_tvd_src_check_props;
  cam_class->get_constraints = gst_tvd_src_get_constraints;
  cam_class->session.shape_modes = gst_tvd_src_shape_modes;
  cam_class->session.starting = gst_tvd_src_apply_picture;
  cam_class->next = gst_tvd_src_next;

  gst_cam_props_install (object_class, gst_tvd_props, GST_TVD_N_PROPS, 1);
  gst_cam_pads_allow_requests (element_class, caps);
  element_class->request_new_pad = gst_tvd_src_request_new_pad;
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Analogue TV source",
      "Source/Video/Hardware",
      "Captures PAL and NTSC from one to four inputs of a TV decoder",
      "The gst-plugins-cam project");
}
