/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcambasesrc.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/base/gstcamrunningtime.h"
#include "ext/elements/base/gstcamsrcstats.h"
#include "ext/io/gstcamlog.h"

typedef struct
{
  /* The streaming thread is this pad's. */
  GstPad *srcpad;
  GstCamChanges *changes;

  /* The streaming thread's, or the state change's while that is stopped. */
  GstCamSession *session;
  GstCamOutputs *outputs;
  GstCamStills *stills;
  GstCamPusher *pusher;
  GstCamRunningTime running_time;
  GstCamHold hold;
  guint64 n_delivered;
  gboolean discont;
  /* What is left of state changes that were made from inside a push. */
  gboolean has_to_stop;
  gboolean has_to_close;

  /* Under the object lock. */
  gchar *device;
  GstCamIoMode io_mode;
  GstCamSessionSettings settings;
  gint num_buffers;
  GstCamEffect pending;
  gboolean reopen_at_start;
  gboolean playing;
  /* The application's, which waits. */
  GstEvent *eos;
  gboolean ended;
  GstClockTime min_latency;
  GstClockTime max_latency;
  GstCamSrcStats counters;
  /* The camera's own part of `stats`. */
  GstStructure *readings;
} GstCamBaseSrcPrivate;

#define gst_cam_base_src_parent_class parent_class
G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (
    GstCamBaseSrc, gst_cam_base_src, GST_TYPE_ELEMENT)

#define PRIVATE(self) \
  ((GstCamBaseSrcPrivate *) gst_cam_base_src_get_instance_private ( \
      (GstCamBaseSrc *) (self)))
#define LOCKED(self) \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = \
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self))
#define MEMBER(KIND, member) \
  GST_CAM_PROP_MEMBER (KIND, GstCamBaseSrcPrivate, member)

static const GEnumValue io_modes[] = {
  { GST_CAM_IO_AUTO, "Choose automatically", "auto" },
  { GST_CAM_IO_MMAP, "Map the driver's buffers", "mmap" },
  { GST_CAM_IO_DMABUF, "Export the driver's buffers as DMABUF", "dmabuf" },
  { GST_CAM_IO_DMABUF_IMPORT, "Capture into downstream's DMABUFs",
      "dmabuf-import" },
  { 0 },
};

static const GstCamProp properties[] = {
  { { "device", "Device",
        "A video or media node, a sensor's name, or "
        "sim[:BOARD][,KEY=VALUE]...; empty: the first that is found" },
      MEMBER (STRING, device), .effect = GST_CAM_EFFECT_NEXT_START },
  { { "io-mode", "I/O mode", "How the driver's buffers are handed downstream" },
      MEMBER (ENUM, io_mode),
      GST_CAM_PROP_VALUES ("GstCamIoMode", io_modes, GST_CAM_IO_AUTO),
      .effect = GST_CAM_EFFECT_NEXT_START },
  { { "low-latency", "Low latency",
        "Drop a waiting frame as soon as there is a newer one" },
      MEMBER (BOOLEAN, settings.low_latency) },
  { { "timeout", "Timeout",
        "Milliseconds by which a frame may be overdue before the stream "
        "counts as stalled (0 = wait for ever)" },
      MEMBER (UINT, settings.timeout_ms),
      GST_CAM_PROP_RANGE (0, G_MAXINT, 2000) },
  { { "max-restarts", "Maximum restarts",
        "How often in a row a stalled or lost stream is restarted before it "
        "fails" },
      MEMBER (UINT, settings.max_restarts),
      GST_CAM_PROP_RANGE (0, G_MAXUINT, 2) },
  { { "num-buffers", "Number of buffers",
        "Frames to deliver before EOS (-1 = no limit)" },
      MEMBER (INT, num_buffers), GST_CAM_PROP_RANGE (-1, G_MAXINT, -1) },
  { { "stats", "Statistics",
        "frames, lost, errors, restarts, and the frame interval in "
        "nanoseconds as interval-min, interval-avg and interval-max" },
      MEMBER (STRUCTURE, readings), .read_only = TRUE },
};

GstCamSession *
gst_cam_base_src_get_session (GstCamBaseSrc *self)
{
  return PRIVATE (self)->session;
}

const GstCamStreamPlan *
gst_cam_base_src_get_plan (GstCamBaseSrc *self)
{
  return gst_cam_outputs_get_plan (PRIVATE (self)->outputs);
}

void
gst_cam_base_src_reconfigure (GstCamBaseSrc *self, GstCamEffect effect)
{
  LOCKED (self);

  if (effect == GST_CAM_EFFECT_NEXT_START)
    PRIVATE (self)->reopen_at_start = TRUE;
  else
    PRIVATE (self)->pending = MAX (PRIVATE (self)->pending, effect);
}

void
gst_cam_base_src_capture (GstCamBaseSrc *self)
{
  gst_cam_stills_request (PRIVATE (self)->stills);
}

static void
follow_prop (GstCamBaseSrc *self, const GstCamProp *prop, GstCamEffect effect)
{
  gst_cam_base_src_reconfigure (self, effect);
  if (effect == GST_CAM_EFFECT_NEXT_START &&
      gst_cam_is_started (GST_ELEMENT (self)))
    gst_cam_report_once (GST_ELEMENT (self), prop->text.name,
        "%s takes effect at the next start.", prop->text.name);
}

void
gst_cam_base_src_set_prop (
    GstCamBaseSrc *self, const GstCamProp *prop, guint id, const GValue *value)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);

  if (klass->prop_given)
    klass->prop_given (self, prop, value);
  follow_prop (self, prop,
      gst_cam_changes_set (PRIVATE (self)->changes, prop, id, value));
}

void
gst_cam_base_src_get_prop (
    GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  gst_cam_changes_get (PRIVATE (object)->changes, id, value);
}

/* Comes at the end of a g_object_set(), however many values that had. */
static void
gst_cam_base_src_dispatch_properties_changed (
    GObject *object, guint count, GParamSpec **specs)
{
  gst_cam_changes_commit (PRIVATE (object)->changes);
  G_OBJECT_CLASS (parent_class)
      ->dispatch_properties_changed (object, count, specs);
}

static void
gst_cam_base_src_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_cam_prop_set (&properties[id - 1], PRIVATE (object), value);
  GST_OBJECT_UNLOCK (object);
  gst_cam_report_renew (GST_ELEMENT (object), pspec->name);
  follow_prop (GST_CAM_BASE_SRC (object), &properties[id - 1],
      properties[id - 1].effect);
}

static void
gst_cam_base_src_get_property (
    GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (object);
  LOCKED (object);

  if (properties[id - 1].read_only)
    g_value_take_boxed (value,
        gst_cam_src_stats_to_structure (&priv->counters, priv->readings));
  else
    gst_cam_prop_get (&properties[id - 1], priv, value);
}

static GstCamSessionSettings
get_settings (gpointer self)
{
  LOCKED (self);

  return PRIVATE (self)->settings;
}

static void
choose_buffers (gpointer self, GstCamCaptureOptions *options)
{
  GstCamIoMode io_mode;

  g_object_get (self, "io-mode", &io_mode, NULL);
  gst_cam_outputs_choose_buffers (PRIVATE (self)->outputs, io_mode, options);
}

static void
recall_buffers (gpointer self)
{
  gst_cam_outputs_recall_buffers (PRIVATE (self)->outputs);
}

static gboolean
copy_reading (GQuark field, const GValue *value, gpointer self)
{
  LOCKED (self);

  gst_structure_id_set_value (PRIVATE (self)->readings, field, value);
  return TRUE;
}

static void
collect_news (gpointer self, GstCamCamera *camera)
{
  g_autoptr (GstStructure) readings = g_steal_pointer (&camera->readings);

  if (readings)
    gst_structure_foreach (readings, copy_reading, self);
  for (guint i = 0; i < camera->warnings->len; i++)
    gst_cam_report_once (self, camera->warnings->pdata[i], "%s",
        (const gchar *) camera->warnings->pdata[i]);
  g_ptr_array_set_size (camera->warnings, 0);
  if (camera->wants_relist) {
    LOCKED (self);

    PRIVATE (self)->pending =
        MAX (PRIVATE (self)->pending, GST_CAM_EFFECT_RELIST);
  }
}

static void
announce_restart (gpointer self, const gchar *why)
{
  GST_OBJECT_LOCK (self);
  PRIVATE (self)->counters.restarts++;
  GST_OBJECT_UNLOCK (self);
  GST_ELEMENT_WARNING (self, RESOURCE, READ, ("%s", why), (NULL));
}

static GstCamModeConstraints
get_constraints (GstCamBaseSrc *self)
{
  GstCamModeConstraints constraints = { .fps = GST_CAM_DEFAULT_FPS };

  GST_CAM_BASE_SRC_GET_CLASS (self)->get_constraints (self, &constraints);
  return constraints;
}

static void
update_latency (GstCamBaseSrc *self)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  const GstCamCaptureConfig *config =
      gst_cam_session_get_config (priv->session);
  GstClockTime period = gst_cam_capture_config_period_ns (config);
  GstClockTime readout =
      config->sensor ? config->sensor->mode.readout_us * GST_USECOND : 0;
  GstClockTime min = period;
  gboolean changed;

  /* A buffer bears the time of its first row. The software ISP gets half a
   * frame after the last. */
  if (gst_cam_stream_plan_develops (gst_cam_base_src_get_plan (self)))
    min = MAX (min, readout + period / 2);

  GST_OBJECT_LOCK (self);
  changed = min != priv->min_latency;
  priv->min_latency = min;
  priv->max_latency = readout + gst_cam_capture_config_depth (config) * period;
  GST_OBJECT_UNLOCK (self);

  if (changed)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static gboolean
negotiate (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  const GstCamModeConstraints constraints = get_constraints (self);
  GstCamIspHints hints = { 0 };

  if (!gst_cam_outputs_choose (priv->outputs, &constraints, error))
    return FALSE;
  update_latency (self);
  if (!gst_cam_outputs_negotiate (priv->outputs,
          klass->describe_isp ? klass->describe_isp (self, &hints) : NULL,
          &hints, error))
    return FALSE;
  if (klass->get_boxes)
    gst_cam_outputs_set_boxes (priv->outputs, klass->get_boxes (self));
  return TRUE;
}

/* Puts the next properties that pass the check on trial. */
static GstCamEffect
try_changes (GstCamBaseSrc *self)
{
  GstCamChanges *changes = PRIVATE (self)->changes;

  while (TRUE) {
    const GstCamEffect effect = gst_cam_changes_try (changes);
    g_autoptr (GError) error = NULL;

    if (!effect ||
        GST_CAM_BASE_SRC_GET_CLASS (self)->check_props (self, &error))
      return effect;
    gst_cam_changes_roll_back (changes, error->message);
  }
}

/* Does what new properties and new peers ask for. */
static gboolean
follow_changes (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  GstCamEffect effect;

  effect = try_changes (self);
  GST_OBJECT_LOCK (self);
  effect = MAX (effect, priv->pending);
  priv->pending = GST_CAM_EFFECT_NONE;
  GST_OBJECT_UNLOCK (self);
  if (!gst_cam_session_get_camera (priv->session))
    effect = GST_CAM_EFFECT_REOPEN;
  if (!gst_cam_pads_check_reconfigure (GST_ELEMENT (self)) &&
      effect < GST_CAM_EFFECT_RENEGOTIATE &&
      gst_cam_outputs_are_ready (priv->outputs))
    return TRUE;

  if ((effect == GST_CAM_EFFECT_REOPEN &&
          !gst_cam_session_reopen (priv->session, error)) ||
      (effect == GST_CAM_EFFECT_RELIST &&
          !gst_cam_session_relist (priv->session, error)) ||
      !negotiate (self, error))
    return FALSE;
  gst_cam_session_begin_wait (priv->session);
  return TRUE;
}

/* New caps need the camera, so they wait for a restart or a shot to end. */
static gboolean
prepare_wait (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  const gboolean shooting = gst_cam_stills_get_switched (priv->stills) &&
      gst_cam_session_get_camera (priv->session);

  return gst_cam_session_is_recovering (priv->session) ||
      ((shooting || follow_changes (self, error)) &&
          (!priv->hold.is_over ||
              gst_cam_outputs_switch (priv->outputs, error)));
}

static gboolean
is_playing (GstCamBaseSrc *self)
{
  LOCKED (self);

  return PRIVATE (self)->playing;
}

/* FALSE for a frame whose time or making we cannot vouch for. One that comes in
 * a pause would wait in the sink with a running time that may never return. */
static gboolean
describe_frame (GstCamBaseSrc *self, const GstCamFrameSet *set,
    GstClockTime *pts, GstCamFrameMeta *meta)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamBaseSrcPrivate *priv = PRIVATE (self);

  if (!is_playing (self))
    return FALSE;
  gst_cam_running_time_update (
      &priv->running_time, GST_ELEMENT (self), priv->session);
  if (!gst_cam_running_time_stamp (&priv->running_time, set->start_ns, pts))
    return FALSE;

  if (GST_CLOCK_TIME_IS_VALID (*pts))
    gst_object_sync_values (GST_OBJECT (self), *pts);
  *meta = (GstCamFrameMeta){
    .sequence = set->sequence,
    .capture_time = MAX (set->start_ns, 0),
    .digital_gain = 1.0,
  };
  return !klass->annotate || klass->annotate (self, set, meta);
}

static gboolean
is_held (GstCamBaseSrc *self, const GstCamFrameSet *set)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamBaseSrcPrivate *priv = PRIVATE (self);

  return gst_cam_hold_takes (&priv->hold, GST_ELEMENT (self),
      klass->get_startup && gst_cam_outputs_can_hold (priv->outputs)
          ? klass->get_startup (self)
          : GST_CAM_STARTUP_IMMEDIATE,
      set->start_ns);
}

static void
offer_to_stills (GstCamBaseSrc *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, GstClockTime pts)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamStills *stills = PRIVATE (self)->stills;
  GstCamIspHints hints = { 0 };

  if (gst_cam_stills_want (stills, set, meta))
    gst_cam_stills_shoot (stills, set, meta, pts,
        klass->describe_isp (self, &hints), &hints, klass->get_boxes (self));
}

static GstFlowReturn
deliver (GstCamBaseSrc *self, GstCamFrameSet *set)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  GstCamFrameMeta meta = { 0 };
  GstFlowReturn flow;
  GstClockTime pts;
  const gboolean usable = describe_frame (self, set, &pts, &meta);
  const gboolean held = usable && is_held (self, set);
  gboolean leaves, searching = FALSE;

  if (usable && !held && !meta.limits.shorter_exposure)
    offer_to_stills (self, set, &meta, pts);
  if (gst_cam_stills_get_switched (priv->stills)) {
    gst_cam_frame_set_clear (set);
    g_clear_pointer (&meta.stats, gst_cam_stats_unref);
    g_clear_pointer (&meta.guide, gst_cam_guide_unref);
    return GST_FLOW_OK;
  }

  set->discont |= priv->discont;
  priv->discont = !usable;
  leaves = usable && gst_cam_outputs_allot (priv->outputs, set, &meta, held);

  GST_OBJECT_LOCK (self);
  gst_cam_src_stats_add (&priv->counters, set, usable);
  priv->counters.frames += leaves;
  GST_OBJECT_UNLOCK (self);

  if (!usable) {
    GST_CAM_DEBUG (CAPTURE,
        "dropping frame %" G_GUINT64_FORMAT
        ": it is from a pause, or its exposure is in doubt",
        set->sequence);
    gst_cam_frame_set_clear (set);
    return GST_FLOW_OK;
  }

  priv->n_delivered += leaves;
  flow = gst_cam_outputs_push (priv->outputs, set, &meta, pts, &searching);
  if (held && flow == GST_FLOW_OK)
    gst_cam_hold_report (&priv->hold, searching);
  if (flow != GST_FLOW_NOT_NEGOTIATED)
    gst_cam_base_src_reconfigure (
        self, gst_cam_changes_confirm (priv->changes));
  return flow;
}

static GstFlowReturn
capture_one (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamSession *session = PRIVATE (self)->session;
  GstCamWaitResult result = GST_CAM_WAIT_TIMEOUT;
  GstCamFrameSet set = { 0 };

  gst_cam_running_time_update (
      &PRIVATE (self)->running_time, GST_ELEMENT (self), session);
  /* So that time spent downstream is no stall. */
  gst_cam_session_begin_wait (session);
  while (result == GST_CAM_WAIT_TIMEOUT) {
    gst_cam_frame_set_clear (&set);
    if (!prepare_wait (self, error))
      return GST_FLOW_ERROR;
    result = klass->next
        ? klass->next (self, &set, error)
        : gst_cam_session_next (session, G_MAXINT64, &set, error);
  }

  if (result == GST_CAM_WAIT_FRAMES)
    return deliver (self, &set);
  gst_cam_frame_set_clear (&set);
  return result == GST_CAM_WAIT_WOKEN ? GST_FLOW_FLUSHING : GST_FLOW_ERROR;
}

static GstEvent *
take_eos (GstCamBaseSrc *self)
{
  LOCKED (self);

  return g_steal_pointer (&PRIVATE (self)->eos);
}

/* Downstream gets its EOS after a failure too, so that files are finished. */
static void
end_stream (GstCamBaseSrc *self, GstEvent *eos)
{
  GST_OBJECT_LOCK (self);
  PRIVATE (self)->ended = TRUE;
  GST_OBJECT_UNLOCK (self);
  gst_cam_stills_drain (PRIVATE (self)->stills);
  gst_cam_pusher_end (PRIVATE (self)->pusher, eos);
}

static gboolean
has_ended (GstCamBaseSrc *self)
{
  LOCKED (self);

  return PRIVATE (self)->ended;
}

static gboolean
has_delivered_all (GstCamBaseSrc *self)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  LOCKED (self);

  return priv->num_buffers >= 0 &&
      priv->n_delivered >= (guint64) priv->num_buffers;
}

/* Whether downstream refused our caps because it has just changed its own. */
static gboolean
was_overtaken (GstCamBaseSrc *self, GstFlowReturn flow, const GError *error)
{
  return (flow == GST_FLOW_NOT_NEGOTIATED ||
             g_error_matches (error, GST_CAM_ERROR, GST_CAM_ERROR_FORMAT)) &&
      gst_cam_pads_need_reconfigure (GST_ELEMENT (self));
}

/* Whether a change of properties was to blame, and has been taken back. */
static gboolean
was_rolled_back (GstCamBaseSrc *self, GstFlowReturn flow, const GError *error)
{
  const GstCamEffect effect = error || flow == GST_FLOW_NOT_NEGOTIATED
      ? gst_cam_changes_roll_back (PRIVATE (self)->changes,
            error ? error->message : "Downstream does not take the new caps.")
      : GST_CAM_EFFECT_NONE;

  if (effect)
    gst_cam_base_src_reconfigure (
        self, MAX (effect, GST_CAM_EFFECT_RENEGOTIATE));
  return effect != GST_CAM_EFFECT_NONE;
}

static void
report_error (GstCamBaseSrc *self, GError *error)
{
  gst_cam_session_amend_error (PRIVATE (self)->session, error);
  gst_cam_report_error (self, error);
}

static void
stream_one (GstCamBaseSrc *self)
{
  g_autoptr (GError) error = NULL;
  GstEvent *eos = take_eos (self);
  const GstFlowReturn flow = eos || has_delivered_all (self)
      ? GST_FLOW_EOS
      : capture_one (self, &error);

  /* Whoever interrupts the thread also pauses it, or has an EOS waiting. */
  if (flow == GST_FLOW_OK || flow == GST_FLOW_FLUSHING ||
      PRIVATE (self)->has_to_stop)
    return;

  if (gst_cam_stills_give_up (PRIVATE (self)->stills, error)) {
    gst_cam_base_src_reconfigure (self, GST_CAM_EFFECT_RENEGOTIATE);
    return;
  }
  if (was_overtaken (self, flow, error)) {
    PRIVATE (self)->discont = TRUE;
    return;
  }
  if (was_rolled_back (self, flow, error))
    return;

  if (flow != GST_FLOW_EOS)
    gst_cam_session_stop (PRIVATE (self)->session, FALSE, NULL);
  /* With GST_FLOW_ERROR, downstream has named the cause. */
  if (error)
    report_error (self, error);
  else if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  end_stream (self, eos);
}

/* Does not wait: the thread may be blocked in a sink that has paused. */
static void
pause_task (GstCamBaseSrc *self)
{
  GstPad *pad = PRIVATE (self)->srcpad;
  LOCKED (pad);

  if (GST_PAD_TASK (pad))
    gst_task_pause (GST_PAD_TASK (pad));
}

/* Does the part of going to READY and NULL that needs the thread out of the
 * way. */
static void
finish_stopping (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);

  if (priv->has_to_stop) {
    g_autoptr (GstEvent) eos = take_eos (self);

    gst_cam_stills_clear (priv->stills);
    gst_cam_session_stop (priv->session, TRUE, error);
    gst_cam_outputs_clear (priv->outputs);
    gst_cam_pusher_reset (priv->pusher);
    gst_cam_base_src_reconfigure (
        self, gst_cam_changes_set_running (priv->changes, FALSE));
  }
  if (priv->has_to_close)
    gst_cam_session_close (priv->session);
  priv->has_to_stop = priv->has_to_close = FALSE;
}

static void
loop (gpointer self)
{
  gst_cam_log_set_object (self);
  if (has_ended (self))
    pause_task (self);
  else
    stream_one (self);
  finish_stopping (self, NULL);
  gst_cam_log_set_object (NULL);
}

static void
start_task (GstCamBaseSrc *self)
{
  gst_pad_start_task (PRIVATE (self)->srcpad, loop, self, NULL);
}

/* Makes every wait of the thread return, until it is called with FALSE. */
static void
set_flushing (GstCamBaseSrc *self, gboolean flushing)
{
  gst_cam_outputs_set_flushing (PRIVATE (self)->outputs, flushing);
  gst_cam_session_set_flushing (PRIVATE (self)->session, flushing);
}

/* The stream lock shows that the thread has left its waits. */
static void
stop_flushing (GstCamBaseSrc *self, GstEvent *event)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);

  GST_PAD_STREAM_LOCK (priv->srcpad);
  gst_cam_pusher_send_event (priv->pusher, event);
  set_flushing (self, FALSE);
  priv->discont = TRUE;
  GST_OBJECT_LOCK (self);
  gst_event_replace (&priv->eos, NULL);
  priv->ended = FALSE;
  GST_OBJECT_UNLOCK (self);
  GST_PAD_STREAM_UNLOCK (priv->srcpad);

  if (is_playing (self))
    start_task (self);
}

static gboolean
gst_cam_base_src_send_event (GstElement *element, GstEvent *event)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (element);
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  GstEventType type = GST_EVENT_TYPE (event);

  if (!GST_EVENT_IS_DOWNSTREAM (event))
    return gst_pad_send_event (priv->srcpad, event);

  if (type == GST_EVENT_FLUSH_STOP) {
    stop_flushing (self, event);
  } else if (type == GST_EVENT_EOS) {
    LOCKED (self);

    gst_event_take (&priv->eos, event);
  } else {
    gst_cam_pusher_send_event (priv->pusher, event);
  }

  if (type == GST_EVENT_FLUSH_START)
    pause_task (self);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_EOS)
    set_flushing (self, TRUE);
  if (type == GST_EVENT_EOS && gst_pad_is_active (priv->srcpad))
    start_task (self);
  return TRUE;
}

static gboolean
gst_cam_base_src_pad_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (parent);
  g_autoptr (GArray) modes = NULL;
  GstCamModeConstraints constraints;

  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    LOCKED (parent);

    gst_query_set_latency (query, TRUE, priv->min_latency, priv->max_latency);
    return TRUE;
  }

  /* What a request pad can do depends on the other pads' caps. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS && pad == priv->srcpad)
    modes = gst_cam_session_get_modes (priv->session);
  if (!modes)
    return gst_pad_query_default (pad, parent, query);

  constraints = get_constraints (GST_CAM_BASE_SRC (parent));
  gst_cam_mode_caps_answer (modes, &constraints, query);
  return TRUE;
}

static gboolean
gst_cam_base_src_pad_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (parent);
  gboolean taken;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_RECONFIGURE:
    case GST_EVENT_LATENCY:
    case GST_EVENT_QOS:
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      taken = TRUE;
      break;
    default:
      taken =
          klass->event && klass->event (GST_CAM_BASE_SRC (parent), pad, event);
  }
  gst_event_unref (event);
  return taken;
}

/* Opens the camera unless the right one is open. It is open in READY, so
 * that an application can ask for its caps. */
static gboolean
prepare (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  g_autofree gchar *device = NULL;
  gboolean reopen;

  GST_OBJECT_LOCK (self);
  reopen = priv->reopen_at_start || priv->pending == GST_CAM_EFFECT_REOPEN ||
      !gst_cam_session_get_camera (priv->session);
  if (reopen) {
    gst_structure_remove_all_fields (priv->readings);
    device = g_strdup (priv->device);
    priv->reopen_at_start = FALSE;
    priv->pending = GST_CAM_EFFECT_NONE;
  }
  GST_OBJECT_UNLOCK (self);
  if (!reopen)
    return TRUE;

  gst_cam_report_reset (GST_ELEMENT (self));
  return gst_cam_session_open (priv->session, device, error);
}

static void
begin_stream (GstCamBaseSrc *self)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);

  priv->hold = (GstCamHold){ 0 };
  priv->n_delivered = 0;
  priv->running_time = (GstCamRunningTime){ 0 };
  gst_cam_changes_set_running (priv->changes, TRUE);

  GST_OBJECT_LOCK (self);
  priv->ended = FALSE;
  priv->counters = (GstCamSrcStats){ 0 };
  GST_OBJECT_UNLOCK (self);
  set_flushing (self, FALSE);
}

static void
set_playing (GstCamBaseSrc *self, gboolean playing)
{
  GST_OBJECT_LOCK (self);
  PRIVATE (self)->playing = playing;
  GST_OBJECT_UNLOCK (self);
  if (playing)
    start_task (self);
  else
    pause_task (self);
}

static GstStateChangeReturn
change_state (GstCamBaseSrc *self, GstStateChange transition, GError **error)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (self);
  GstStateChangeReturn result;

  if ((transition == GST_STATE_CHANGE_NULL_TO_READY ||
          transition == GST_STATE_CHANGE_READY_TO_PAUSED) &&
      (!gst_pad_stop_task (priv->srcpad) || !prepare (self, error)))
    return GST_STATE_CHANGE_FAILURE;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    begin_stream (self);
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING ||
      transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED) {
    set_playing (self, transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING);
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    set_flushing (self, TRUE);
    gst_cam_stills_cancel (priv->stills);
    gst_cam_pusher_excuse_caller (priv->pusher);
    gst_cam_pads_deactivate_requested (GST_ELEMENT (self));
  }

  result = GST_ELEMENT_CLASS (parent_class)
               ->change_state (GST_ELEMENT (self), transition);

  /* The thread cannot be stopped from inside, and GStreamer says so. It then
   * finishes by itself, once it has left what is to be freed. */
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY ||
      transition == GST_STATE_CHANGE_READY_TO_NULL) {
    const gboolean stopped = gst_pad_stop_task (priv->srcpad);

    priv->has_to_stop |= transition == GST_STATE_CHANGE_PAUSED_TO_READY;
    priv->has_to_close = transition == GST_STATE_CHANGE_READY_TO_NULL;
    if (stopped)
      finish_stopping (self, error);
  }

  if (result == GST_STATE_CHANGE_SUCCESS &&
      GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PAUSED)
    return GST_STATE_CHANGE_NO_PREROLL;
  return result;
}

static GstStateChangeReturn
gst_cam_base_src_change_state (GstElement *element, GstStateChange transition)
{
  g_autoptr (GError) error = NULL;
  GstStateChangeReturn result;

  gst_cam_log_set_object (element);
  result = change_state (GST_CAM_BASE_SRC (element), transition, &error);
  gst_cam_log_set_object (NULL);
  if (error)
    report_error (GST_CAM_BASE_SRC (element), error);
  return result;
}

/* Only here is the subclass known. */
static void
gst_cam_base_src_constructed (GObject *object)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (object);
  GstElement *element = GST_ELEMENT (object);

  priv->session = gst_cam_session_new (
      &GST_CAM_BASE_SRC_GET_CLASS (object)->session, object);
  priv->pusher = gst_cam_pusher_new (element);
  priv->outputs = gst_cam_outputs_new (element, priv->session, priv->pusher);
  priv->stills = gst_cam_outputs_get_stills (priv->outputs);
  priv->srcpad = gst_pad_new_from_template (
      gst_element_get_pad_template (element, "src"), "src");
  gst_pad_set_query_function (priv->srcpad, gst_cam_base_src_pad_query);
  gst_pad_set_event_function (priv->srcpad, gst_cam_base_src_pad_event);
  gst_element_add_pad (element, priv->srcpad);
  G_OBJECT_CLASS (parent_class)->constructed (object);
}

static void
gst_cam_base_src_dispose (GObject *object)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (object);

  if (priv->srcpad)
    gst_pad_stop_task (priv->srcpad);
  priv->srcpad = NULL;
  G_OBJECT_CLASS (parent_class)->dispose (object);
}

static void
gst_cam_base_src_finalize (GObject *object)
{
  GstCamBaseSrcPrivate *priv = PRIVATE (object);

  gst_cam_outputs_free (priv->outputs);
  gst_cam_session_free (priv->session);
  gst_cam_pusher_free (priv->pusher);
  gst_cam_changes_free (priv->changes);
  gst_event_replace (&priv->eos, NULL);
  gst_cam_props_clear (properties, G_N_ELEMENTS (properties), priv);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
set_in_force (gpointer self, guint id, const GValue *value)
{
  GST_CAM_BASE_SRC_GET_CLASS (self)->props.set (self, id, value);
}

static void
get_in_force (gpointer self, guint id, GValue *value)
{
  GST_CAM_BASE_SRC_GET_CLASS (self)->props.get (self, id, value);
}

static void
gst_cam_base_src_init (GstCamBaseSrc *self)
{
  static const GstCamPropAccess access = { set_in_force, get_in_force };
  GstCamBaseSrcPrivate *priv = PRIVATE (self);

  priv->changes = gst_cam_changes_new (GST_ELEMENT (self), &access);
  gst_cam_props_init (properties, G_N_ELEMENTS (properties), priv);
  priv->readings = gst_structure_new_empty ("stats");
  priv->min_latency = GST_SECOND / GST_CAM_DEFAULT_FPS;
  priv->max_latency = GST_CLOCK_TIME_NONE;
  GST_OBJECT_FLAG_SET (self, GST_ELEMENT_FLAG_SOURCE);
}

static void
gst_cam_base_src_class_init (GstCamBaseSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  object_class->set_property = gst_cam_base_src_set_property;
  object_class->get_property = gst_cam_base_src_get_property;
  object_class->constructed = gst_cam_base_src_constructed;
  object_class->dispatch_properties_changed =
      gst_cam_base_src_dispatch_properties_changed;
  object_class->dispose = gst_cam_base_src_dispose;
  object_class->finalize = gst_cam_base_src_finalize;
  element_class->change_state = gst_cam_base_src_change_state;
  element_class->send_event = gst_cam_base_src_send_event;
  klass->session.get_settings = get_settings;
  klass->session.choose_buffers = choose_buffers;
  klass->session.recall_buffers = recall_buffers;
  klass->session.collect_news = collect_news;
  klass->session.restarting = announce_restart;

  gst_cam_props_install (
      object_class, properties, G_N_ELEMENTS (properties), 1);
}
