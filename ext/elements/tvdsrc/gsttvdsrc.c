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

#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/base/gstcamsession.h"
#include "ext/elements/negotiate/gstcamnegotiate.h"
#include "ext/elements/output/gstcamfill.h"
#include "ext/elements/tvdsrc/gstcamsignalwatch.h"
#include "ext/elements/tvdsrc/gsttvdprops.h"
#include "ext/platforms/gstcamdiscover.h"

#define FORMATS "{ NV12, I420 }"
/* Black frames that are overdue by more than this are left out. */
#define MAX_CATCH_UP_NS (300 * (gint64) GST_MSECOND)

struct _GstTvdSrc
{
  GstCamBaseSrc parent;

  /* Under the object lock. */
  GstTvdProps settings;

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

static GstCamDecoder *
get_decoder (GstTvdSrc *self)
{
  return (GstCamDecoder *) self->parent.camera;
}

/* A copy whose strings must not be used. Clears the changes in @taken. */
static GstTvdProps
get_settings (GstTvdSrc *self, GstTvdChanges taken)
{
  GstTvdProps settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  self->settings.changes &= ~taken;
  GST_OBJECT_UNLOCK (self);
  return settings;
}

static gboolean
read_layout (GstTvdSrc *self, GError **error)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  self->settings.changes &= ~GST_TVD_CHANGED_WIRING;
  return gst_cam_tv_layout_parse (&self->layout, self->settings.interface,
      self->settings.layout, self->settings.channel_map, error);
}

static GstCamCamera *
gst_tvd_src_open (GstCamBaseSrc *base, const gchar *name, GError **error)
{
  GstTvdSrc *self = GST_TVD_SRC (base);
  const GstCamOptions options = { .tv = &self->layout };
  GstCamCamera *camera;

  /* A restart keeps the layout that the caps were made for. */
  if (!base->renderer && !read_layout (self, error))
    return NULL;

  camera = gst_cam_discover_open (base->sys, name, 0, &options, error);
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
  constraints->field_order = get_settings (GST_TVD_SRC (base), 0).field_order;
}

static GstCamTvStandard
choose_standard (GstTvdSrc *self)
{
  GstCamTvStandard standard = get_settings (self, 0).standard;

  standard = standard ? standard : gst_cam_signal_watch_standard (&self->watch);
  standard = standard ? standard : self->standard;
  return standard ? standard : GST_CAM_TV_NTSC;
}

/* Keeps the read-only properties up to date. */
static void
publish_signal (GstTvdSrc *self)
{
  gboolean signal =
      self->parent.camera && self->watch.locked == self->watch.enabled;
  GstCamTvStandard detected = self->parent.camera
      ? gst_cam_signal_watch_standard (&self->watch)
      : GST_CAM_TV_UNKNOWN;
  GstTvdProps before;

  GST_OBJECT_LOCK (self);
  before = self->settings;
  self->settings.signal = signal;
  self->settings.detected = detected;
  GST_OBJECT_UNLOCK (self);

  if (signal != before.signal)
    g_object_notify (G_OBJECT (self), "signal");
  if (detected != before.detected)
    g_object_notify (G_OBJECT (self), "detected-standard");
}

static gboolean
gst_tvd_src_shape_modes (GstCamBaseSrc *base, GError **error)
{
  GstTvdSrc *self = GST_TVD_SRC (base);
  GstCamDecoder *decoder = get_decoder (self);

  if (!gst_cam_signal_watch_ask (&self->watch, decoder, error))
    return FALSE;
  publish_signal (self);

  /* A restart has to bring back the stream that was negotiated. */
  if (!base->trouble)
    self->standard = choose_standard (self);
  decoder->standard = self->standard;
  return TRUE;
}

static gboolean
apply_picture (GstTvdSrc *self, GError **error)
{
  static const gchar *const names[] = GST_CAM_COLOR_BALANCE_PROPERTIES;
  GstTvdProps settings = get_settings (self, GST_TVD_CHANGED_PICTURE);
  GstCamDecoder *decoder = get_decoder (self);
  gboolean any = FALSE;

  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++) {
    if (!isnan (settings.picture[i]) && !(decoder->controls >> i & 1)) {
      gst_cam_report_ignored (GST_ELEMENT (self), names[i],
          "this decoder's driver has no such control that works");
      settings.picture[i] = NAN;
    }
    any |= !isnan (settings.picture[i]);
  }
  return !any || decoder->ops->set_picture (decoder, settings.picture, error);
}

static gboolean
gst_tvd_src_starting (GstCamBaseSrc *base, GError **error)
{
  return apply_picture (GST_TVD_SRC (base), error);
}

/* Acts on new properties and on a new standard. */
static gboolean
follow_changes (GstTvdSrc *self, GError **error)
{
  GstCamBaseSrc *base = &self->parent;
  GstTvdChanges changes = get_settings (self, GST_TVD_CHANGED_FORMAT).changes;

  if (!base->camera)
    return TRUE;

  if (self->watch.needs_stop && !get_settings (self, 0).standard) {
    gst_cam_session_interrupt (base);
    if (!gst_cam_signal_watch_ask (&self->watch, get_decoder (self), error))
      return FALSE;
  }
  self->watch.needs_stop = FALSE;

  if (changes & GST_TVD_CHANGED_WIRING) {
    if (!read_layout (self, error) || !gst_cam_session_reopen (base, error))
      return FALSE;
  } else if (choose_standard (self) != self->standard) {
    gst_cam_session_interrupt (base);
    if (!gst_cam_session_list_modes (base, error))
      return FALSE;
  } else if (!(changes & GST_TVD_CHANGED_FORMAT)) {
    return !(changes & GST_TVD_CHANGED_PICTURE) || !base->capture ||
        apply_picture (self, error);
  }
  return gst_cam_negotiate (base, error);
}

static void
post_signal (GstTvdSrc *self, guint input)
{
  gboolean locked = (self->watch.locked >> input & 1) != 0;
  GstCamTvStandard standard =
      locked ? self->watch.standards[input] : GST_CAM_TV_UNKNOWN;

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

  return !self->parent.configured && detected &&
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
      gst_cam_report_once (GST_ELEMENT (self), "standard",
          "Input %u sends %s, but is captured as %s: all inputs share one "
          "standard.",
          i, gst_tvd_standard_name (now->standards[i]),
          gst_tvd_standard_name (choose_standard (self)));
  }
  self->reported = *now;

  missing = now->enabled & ~usable_inputs (self);
  if (missing && get_settings (self, 0).no_signal == GST_TVD_NO_SIGNAL_ERROR)
    return gst_cam_fail (error, GST_CAM_ERROR_NO_SIGNAL,
        "%s: no signal on input %d.\nCheck the cable and the source's supply; "
        "no-signal=black carries on without it.",
        self->parent.camera->label, g_bit_nth_lsf (missing, -1));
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

/* When the black frame starts that is to stand in for a missing one, or 0. */
static gint64
next_black_ns (GstTvdSrc *self, gint64 now_ns, gint64 period_ns)
{
  gint64 start = self->last_start_ns + period_ns;
  guint usable = usable_inputs (self);

  /* Inputs with a signal bring frames, unless a lost one sets the pace. */
  if (usable == self->watch.enabled || (usable && self->watch.flowing) ||
      (!usable && get_settings (self, 0).no_signal != GST_TVD_NO_SIGNAL_BLACK))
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
last_sign_of_life (GstCamBaseSrc *base)
{
  return base->capture ? gst_cam_capture_timeline (base->capture)->start_ns : 0;
}

/* One wait for a frame, and a look at the signal. TIMEOUT: nothing to show. */
static GstCamWaitResult
watch_once (GstTvdSrc *self, GstCamFrameSet *set, GError **error)
{
  GstCamBaseSrc *base = &self->parent;
  gint64 period = gst_cam_capture_config_period_ns (&base->config);
  gint64 begin = base->sys->now_ns (base->sys), end;
  gint64 life = last_sign_of_life (base);
  gint64 black = next_black_ns (self, begin, period);
  /* A real frame gets one period of grace. */
  gint64 until = black ? black + period : begin + GST_CAM_TV_SILENCE_NS;
  GstCamWaitResult result =
      base->camera && !base->configured && !usable_inputs (self)
      ? gst_cam_session_pause (base, until)
      : gst_cam_session_next (base, until, set, error);
  const GstCamFrame *frame =
      result == GST_CAM_WAIT_FRAMES ? &set->pictures[0].frame : NULL;

  if (result == GST_CAM_WAIT_WOKEN || result == GST_CAM_WAIT_FAILED)
    return result;

  /* Frames that a slow consumer has cost are no silence. */
  if (!frame && last_sign_of_life (base) != life)
    return GST_CAM_WAIT_TIMEOUT;

  end = base->sys->now_ns (base->sys);
  if (!gst_cam_signal_watch_update (
          &self->watch, get_decoder (self), frame, end - begin, error))
    return gst_cam_session_recover (base, set, error);
  if (!report_signal (self, error))
    return GST_CAM_WAIT_FAILED;
  if (usable_inputs (self) != self->watch.enabled)
    gst_cam_session_begin_wait (base);

  if (self->watch.needs_stop || choose_standard (self) != self->standard)
    return GST_CAM_WAIT_TIMEOUT;
  if (frame &&
      (self->watch.live ||
          get_settings (self, 0).no_signal == GST_TVD_NO_SIGNAL_BLACK)) {
    paint_empty_cells (self, frame);
    return GST_CAM_WAIT_FRAMES;
  }
  if (frame || !black || end < until)
    return GST_CAM_WAIT_TIMEOUT;

  *set =
      (GstCamFrameSet){ .sequence = base->next_sequence++, .start_ns = black };
  return GST_CAM_WAIT_FRAMES;
}

static GstCamWaitResult
gst_tvd_src_next (GstCamBaseSrc *base, GstCamFrameSet *set, GError **error)
{
  GstTvdSrc *self = GST_TVD_SRC (base);
  GstCamWaitResult result;

  gst_cam_frame_set_clear (set);
  if (!follow_changes (self, error))
    return GST_CAM_WAIT_FAILED;

  result = watch_once (self, set, error);
  if (result == GST_CAM_WAIT_FRAMES)
    self->last_start_ns = set->start_ns;
  return result;
}

static GstStateChangeReturn
gst_tvd_src_change_state (GstElement *element, GstStateChange transition)
{
  GstTvdSrc *self = GST_TVD_SRC (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    self->reported = (GstCamSignalWatch){ 0 };
    self->last_start_ns = 0;
    gst_cam_base_src_request_relist (&self->parent);
  }

  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL)
    publish_signal (self);
  return result;
}

static void
gst_tvd_src_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstTvdSrc *self = GST_TVD_SRC (object);
  gboolean reopen;

  GST_OBJECT_LOCK (self);
  gst_tvd_props_set (&self->settings, id, value, pspec);
  reopen = GST_STATE (self) <= GST_STATE_READY &&
      (self->settings.changes & GST_TVD_CHANGED_WIRING);
  GST_OBJECT_UNLOCK (self);

  if (reopen)
    gst_cam_base_src_request_reopen (&self->parent, pspec);
}

static void
gst_tvd_src_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_tvd_props_get (&GST_TVD_SRC (object)->settings, id, value, pspec);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_tvd_src_finalize (GObject *object)
{
  gst_tvd_props_clear (&GST_TVD_SRC (object)->settings);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_tvd_src_init (GstTvdSrc *self)
{
  gst_tvd_props_init (&self->settings);
  gst_cam_color_balance_offer (
      GST_ELEMENT (self), 0, GST_COLOR_BALANCE_HARDWARE);
}

static void
gst_tvd_src_class_init (GstTvdSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstCamBaseSrcClass *cam_class = GST_CAM_BASE_SRC_CLASS (klass);

  object_class->set_property = gst_tvd_src_set_property;
  object_class->get_property = gst_tvd_src_get_property;
  object_class->finalize = gst_tvd_src_finalize;
  element_class->change_state = gst_tvd_src_change_state;
  cam_class->open = gst_tvd_src_open;
  cam_class->get_constraints = gst_tvd_src_get_constraints;
  cam_class->shape_modes = gst_tvd_src_shape_modes;
  cam_class->starting = gst_tvd_src_starting;
  cam_class->next = gst_tvd_src_next;

  gst_tvd_props_install (object_class);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Analogue TV source",
      "Source/Video/Hardware",
      "Captures PAL and NTSC from one to four inputs of a TV decoder",
      "The gst-plugins-cam project");
}
