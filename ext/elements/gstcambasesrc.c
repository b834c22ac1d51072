/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcambasesrc.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include "ext/elements/gstcamreport.h"
#include "ext/elements/gstcamsession.h"
#include "ext/io/gstcamlog.h"

#define DEFAULT_TIMEOUT_MS 2000
#define DEFAULT_MAX_RESTARTS 2
#define DEFAULT_FPS 30
/* Two clocks read further apart than this were not read together. */
#define MAX_CLOCK_SKEW_NS 100000

enum
{
  PROP_0,
  PROP_DEVICE,
  PROP_IO_MODE,
  PROP_LOW_LATENCY,
  PROP_TIMEOUT,
  PROP_MAX_RESTARTS,
  PROP_STATS,
};

#define gst_cam_base_src_parent_class parent_class
G_DEFINE_ABSTRACT_TYPE (GstCamBaseSrc, gst_cam_base_src, GST_TYPE_PUSH_SRC)

void
gst_cam_base_src_request_reopen (GstCamBaseSrc *self, GParamSpec *pspec)
{
  gboolean running;

  GST_OBJECT_LOCK (self);
  self->wants_reopen = TRUE;
  running = GST_STATE (self) > GST_STATE_READY;
  GST_OBJECT_UNLOCK (self);

  if (running)
    gst_cam_report_once (GST_ELEMENT (self), pspec->name,
        "%s takes effect at the next start.", pspec->name);
}

void
gst_cam_base_src_request_relist (GstCamBaseSrc *self)
{
  GST_OBJECT_LOCK (self);
  self->wants_relist = TRUE;
  GST_OBJECT_UNLOCK (self);
  gst_pad_mark_reconfigure (GST_BASE_SRC_PAD (self));
}

static void
gst_cam_base_src_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_DEVICE:
      g_free (self->device);
      self->device = g_value_dup_string (value);
      break;
    case PROP_IO_MODE:
      self->settings.io_mode = g_value_get_enum (value);
      break;
    case PROP_LOW_LATENCY:
      self->settings.low_latency = g_value_get_boolean (value);
      break;
    case PROP_TIMEOUT:
      self->settings.timeout_ms = g_value_get_uint (value);
      break;
    case PROP_MAX_RESTARTS:
      self->settings.max_restarts = g_value_get_uint (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);

  if (pspec->flags & GST_PARAM_MUTABLE_READY)
    gst_cam_base_src_request_reopen (self, pspec);
}

static void
gst_cam_base_src_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_DEVICE:
      g_value_set_string (value, self->device);
      break;
    case PROP_IO_MODE:
      g_value_set_enum (value, self->settings.io_mode);
      break;
    case PROP_LOW_LATENCY:
      g_value_set_boolean (value, self->settings.low_latency);
      break;
    case PROP_TIMEOUT:
      g_value_set_uint (value, self->settings.timeout_ms);
      break;
    case PROP_MAX_RESTARTS:
      g_value_set_uint (value, self->settings.max_restarts);
      break;
    case PROP_STATS:
      g_value_take_boxed (value,
          gst_cam_counters_to_structure (&self->counters, self->readings));
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

/* NULL while no camera is open. */
static GArray *
get_modes (GstCamBaseSrc *self, GstCamWishes *wishes)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GArray *modes;

  *wishes = (GstCamWishes){ .fps = DEFAULT_FPS };
  if (klass->get_wishes)
    klass->get_wishes (self, wishes);

  GST_OBJECT_LOCK (self);
  modes = self->modes ? g_array_ref (self->modes) : NULL;
  GST_OBJECT_UNLOCK (self);
  return modes;
}

static GstCaps *
gst_cam_base_src_get_caps (GstBaseSrc *src, GstCaps *filter)
{
  GstCamWishes wishes;
  g_autoptr (GArray) modes = get_modes (GST_CAM_BASE_SRC (src), &wishes);
  g_autoptr (GstCaps) caps = modes
      ? gst_cam_offer_caps (modes, &wishes)
      : gst_pad_get_pad_template_caps (GST_BASE_SRC_PAD (src));

  if (filter)
    return gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&caps);
}

static gboolean
choose_plan (GstCamBaseSrc *self, GError **error)
{
  g_autoptr (GstCaps) wanted =
      gst_pad_peer_query_caps (GST_BASE_SRC_PAD (self), NULL);
  g_autoptr (GArray) modes = NULL;
  GstCamWishes wishes;
  GstCamPlan plan;
  gboolean relist;

  GST_OBJECT_LOCK (self);
  relist = self->wants_relist;
  GST_OBJECT_UNLOCK (self);
  if (relist && self->camera) {
    gst_cam_session_interrupt (self);
    if (!gst_cam_session_list_modes (self, error))
      return FALSE;
  }

  modes = get_modes (self, &wishes);
  if (!gst_cam_plan_choose (&plan,
          self->camera ? self->camera->label : "The camera", modes, &wishes,
          wanted, error))
    return FALSE;

  if (!gst_cam_plan_same_capture (&plan, &self->plan))
    gst_cam_session_interrupt (self);
  gst_cam_plan_clear (&self->plan);
  self->plan = plan;
  return TRUE;
}

static void
update_latency (GstCamBaseSrc *self)
{
  const GstCamDriver *sensor = self->config.sensor;
  GstClockTime period = gst_cam_config_period_ns (&self->config);
  GstClockTime readout = sensor ? sensor->mode.readout_us * GST_USECOND : 0;
  GstClockTime min = period;
  gboolean changed;

  /* A buffer bears the time of its first row. The software ISP gets half a
   * frame after the last. */
  if (self->plan.path == GST_CAM_PATH_SOFTWARE)
    min = MAX (min, readout + period / 2);

  GST_OBJECT_LOCK (self);
  changed = min != self->min_latency;
  self->min_latency = min;
  self->max_latency = readout + gst_cam_config_depth (&self->config) * period;
  GST_OBJECT_UNLOCK (self);

  if (changed)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

/* Negotiation begins in PAUSED, and gst-launch-1.0 1.22 hangs on an error that
 * comes before its main loop runs. That loop is what moves on to PLAYING. */
static gboolean
fail_negotiation (GstCamBaseSrc *self, const GError *error)
{
  gst_cam_session_interrupt (self);
  if (gst_base_src_wait_playing (GST_BASE_SRC (self)) == GST_FLOW_OK)
    gst_cam_report_error (self, error);
  return FALSE;
}

static gboolean
set_caps (GstCamBaseSrc *self, GError **error)
{
  g_autoptr (GstCaps) caps = NULL;
  g_autofree gchar *text = NULL;

  if (!choose_plan (self, error) || !gst_cam_session_configure (self, error))
    return FALSE;

  caps = gst_cam_plan_caps (&self->plan, &self->config);
  if (gst_pad_peer_query_accept_caps (GST_BASE_SRC_PAD (self), caps)) {
    /* This fails only while downstream is flushing, and the event is sticky. */
    gst_base_src_set_caps (GST_BASE_SRC (self), caps);
    update_latency (self);
    return TRUE;
  }

  text = gst_caps_to_string (caps);
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%s delivers %s, which downstream refuses.\nLeave more open in the "
      "caps, or add videoconvert.",
      self->camera->label, text);
}

static gboolean
gst_cam_base_src_negotiate (GstBaseSrc *src)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (src);
  g_autoptr (GError) error = NULL;

  return set_caps (self, &error) || fail_negotiation (self, error);
}

static void
replace_output (GstCamBaseSrc *self, GstCamOutput *output)
{
  GstCamOutput *old;

  g_clear_pointer (&self->renderer, gst_cam_renderer_free);
  GST_OBJECT_LOCK (self);
  old = self->output;
  self->output = output;
  GST_OBJECT_UNLOCK (self);
  g_clear_pointer (&old, gst_cam_output_free);
}

static gboolean
set_output (GstCamBaseSrc *self, GstQuery *query, GError **error)
{
  /* The old one goes first: downstream may offer the same pool again. */
  replace_output (self, NULL);
  replace_output (self, gst_cam_output_new (query, error));
  if (self->output)
    self->renderer = gst_cam_renderer_new (
        self->plan.path, &self->config, self->isp_props, self->output, error);
  return self->renderer != NULL;
}

static gboolean
gst_cam_base_src_decide_allocation (GstBaseSrc *src, GstQuery *query)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (src);
  g_autoptr (GError) error = NULL;

  if (!set_output (self, query, &error))
    return fail_negotiation (self, error);

  /* The output runs the pool, not the base class. */
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  return TRUE;
}

gboolean
gst_cam_base_src_renegotiate (GstCamBaseSrc *self, GError **error)
{
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstQuery) query = NULL;

  if (!set_caps (self, error))
    return FALSE;

  caps = gst_cam_plan_caps (&self->plan, &self->config);
  query = gst_query_new_allocation (caps, TRUE);
  gst_pad_peer_query (GST_BASE_SRC_PAD (self), query);
  return set_output (self, query, error);
}

/* The pipeline's clock need not be the kernel's, so go by the frame's age. */
static GstClockTime
to_running_time (GstCamBaseSrc *self, gint64 time_ns)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (GST_ELEMENT (self));
  GstClockTimeDiff running = 0;
  gint64 now = 0;

  if (!clock)
    return GST_CLOCK_TIME_NONE;

  for (guint tries = 0; tries < 3; tries++) {
    gint64 before = self->sys->now_ns (self->sys);

    running = GST_CLOCK_DIFF (gst_element_get_base_time (GST_ELEMENT (self)),
        gst_clock_get_time (clock));
    now = self->sys->now_ns (self->sys);
    if (now - before < MAX_CLOCK_SKEW_NS)
      break;
  }

  running = MAX (running - (now - time_ns), 0);
  if (GST_CLOCK_TIME_IS_VALID (self->last_pts))
    running = MAX (running, (GstClockTimeDiff) self->last_pts + 1);
  return self->last_pts = running;
}

static void
label_buffer (GstCamBaseSrc *self, const GstCamShot *shot, GstBuffer *buffer)
{
  const GstVideoInfo *info = gst_cam_output_info (self->output);

  GST_BUFFER_OFFSET (buffer) = shot->sequence;
  GST_BUFFER_OFFSET_END (buffer) = shot->sequence + 1;
  if (self->config.rate.n)
    GST_BUFFER_DURATION (buffer) = gst_cam_config_period_ns (&self->config);
  if (self->discont || shot->n_lost)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (shot->corrupt)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (GST_VIDEO_INFO_FIELD_ORDER (info) ==
      GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  self->discont = FALSE;
}

static GstFlowReturn
deliver (GstCamBaseSrc *self, GstCamShot *shot, GstBuffer **buffer)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstClockTime pts = to_running_time (self, shot->start_ns);
  GstCamFrameMeta meta = {
    .sequence = shot->sequence,
    .capture_time = MAX (shot->start_ns, 0),
    .digital_gain = 1.0,
  };
  GstFlowReturn flow;

  GST_OBJECT_LOCK (self);
  gst_cam_counters_add (&self->counters, shot);
  GST_OBJECT_UNLOCK (self);

  if (GST_CLOCK_TIME_IS_VALID (pts))
    gst_object_sync_values (GST_OBJECT (self), pts);
  if (klass->annotate)
    klass->annotate (self, &meta);

  flow = gst_cam_renderer_render (self->renderer, shot, &meta, buffer);
  if (flow == GST_FLOW_OK) {
    GST_BUFFER_PTS (*buffer) = pts;
    label_buffer (self, shot, *buffer);
  }
  return flow;
}

static GstFlowReturn
gst_cam_base_src_create (GstPushSrc *src, GstBuffer **buffer)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (src);
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamWait result = GST_CAM_WAIT_TIMEOUT;
  GstFlowReturn flow = GST_FLOW_FLUSHING;
  g_autoptr (GError) error = NULL;
  GstCamShot shot = { 0 };

  if (!self->renderer)
    return GST_FLOW_NOT_NEGOTIATED;

  /* So that time spent downstream is no stall. */
  gst_cam_session_begin_wait (self);
  while (result == GST_CAM_WAIT_TIMEOUT)
    result = klass->next
        ? klass->next (self, &shot, &error)
        : gst_cam_session_next (self, G_MAXINT64, &shot, &error);

  if (result == GST_CAM_WAIT_SHOT)
    flow = deliver (self, &shot, buffer);
  gst_cam_shot_clear (&shot);

  if (error) {
    gst_cam_report_error (self, error);
    return GST_FLOW_ERROR;
  }
  return flow;
}

static gboolean
set_flushing (GstCamBaseSrc *self, gboolean flushing)
{
  eventfd_t count;

  GST_OBJECT_LOCK (self);
  if (self->output)
    gst_cam_output_set_flushing (self->output, flushing);
  GST_OBJECT_UNLOCK (self);

  if (flushing)
    eventfd_write (self->wake_fd, 1);
  else
    eventfd_read (self->wake_fd, &count);
  return TRUE;
}

static gboolean
gst_cam_base_src_unlock (GstBaseSrc *src)
{
  return set_flushing (GST_CAM_BASE_SRC (src), TRUE);
}

static gboolean
gst_cam_base_src_unlock_stop (GstBaseSrc *src)
{
  return set_flushing (GST_CAM_BASE_SRC (src), FALSE);
}

static gboolean
gst_cam_base_src_start (GstBaseSrc *src)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (src);

  self->next_sequence = 0;
  self->n_restarts = 0;
  self->last_pts = GST_CLOCK_TIME_NONE;
  GST_OBJECT_LOCK (self);
  self->counters = (GstCamCounters){ 0 };
  GST_OBJECT_UNLOCK (self);
  return set_flushing (self, FALSE);
}

static gboolean
gst_cam_base_src_stop (GstBaseSrc *src)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (src);
  g_autoptr (GError) error = NULL;

  if (!gst_cam_session_stop (self, &error))
    gst_cam_report_error (self, error);
  replace_output (self, NULL);
  gst_cam_plan_clear (&self->plan);
  g_clear_error (&self->trouble);
  return TRUE;
}

static gboolean
gst_cam_base_src_query (GstBaseSrc *src, GstQuery *query)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (src);

  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS (parent_class)->query (src, query);

  GST_OBJECT_LOCK (self);
  gst_query_set_latency (query, TRUE, self->min_latency, self->max_latency);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

/* Opens the camera unless the right one is open. That is done here rather than
 * in start(), so that an application sees the caps in READY. */
static gboolean
prepare (GstCamBaseSrc *self)
{
  g_autoptr (GError) error = NULL;
  gboolean reopen;

  GST_OBJECT_LOCK (self);
  self->failed = FALSE;
  reopen = self->wants_reopen || !self->camera;
  if (reopen)
    gst_structure_remove_all_fields (self->readings);
  GST_OBJECT_UNLOCK (self);
  if (!reopen)
    return TRUE;

  gst_cam_session_close (self);
  gst_cam_report_reset (GST_ELEMENT (self));
  if (!gst_cam_session_open (self, &error))
    gst_cam_report_error (self, error);
  return error == NULL;
}

static GstStateChangeReturn
gst_cam_base_src_change_state (GstElement *element, GstStateChange transition)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (element);
  GstStateChangeReturn result;

  if ((transition == GST_STATE_CHANGE_NULL_TO_READY ||
          transition == GST_STATE_CHANGE_READY_TO_PAUSED) &&
      !prepare (self))
    return GST_STATE_CHANGE_FAILURE;

  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL)
    gst_cam_session_close (self);
  return result;
}

/* GstBaseSrc follows each error with its own "Internal data stream error",
 * which would bury the cause. */
static gboolean
gst_cam_base_src_post_message (GstElement *element, GstMessage *message)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (element);
  gboolean repeated = FALSE;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    GST_OBJECT_LOCK (self);
    repeated = self->failed;
    self->failed = TRUE;
    GST_OBJECT_UNLOCK (self);
  }
  if (!repeated)
    return GST_ELEMENT_CLASS (parent_class)->post_message (element, message);

  gst_message_unref (message);
  return TRUE;
}

static void
gst_cam_base_src_finalize (GObject *object)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (object);

  if (self->wake_fd >= 0)
    close (self->wake_fd);
  g_clear_pointer (&self->isp_props, gst_cam_isp_props_free);
  gst_structure_free (self->readings);
  g_free (self->device);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_cam_base_src_init (GstCamBaseSrc *self)
{
  self->wake_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  self->readings = gst_structure_new_empty ("stats");
  self->settings.timeout_ms = DEFAULT_TIMEOUT_MS;
  self->settings.max_restarts = DEFAULT_MAX_RESTARTS;
  self->min_latency = GST_SECOND / DEFAULT_FPS;
  self->max_latency = GST_CLOCK_TIME_NONE;

  gst_base_src_set_live (GST_BASE_SRC (self), TRUE);
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;

  g_object_class_install_property (klass, PROP_DEVICE,
      g_param_spec_string ("device", "Device",
          "A video or media node, a sensor's name, or "
          "sim[:BOARD][,KEY=VALUE]...; empty: the first that is found",
          NULL, flags | GST_PARAM_MUTABLE_READY));
  g_object_class_install_property (klass, PROP_IO_MODE,
      g_param_spec_enum ("io-mode", "I/O mode",
          "How the driver's buffers are handed downstream",
          gst_cam_io_mode_get_type (), GST_CAM_IO_AUTO,
          flags | GST_PARAM_MUTABLE_READY));
  g_object_class_install_property (klass, PROP_LOW_LATENCY,
      g_param_spec_boolean ("low-latency", "Low latency",
          "Drop a waiting frame as soon as there is a newer one", FALSE,
          flags | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (klass, PROP_TIMEOUT,
      g_param_spec_uint ("timeout", "Timeout",
          "Milliseconds by which a frame may be overdue before the stream "
          "counts as stalled (0 = wait for ever)",
          0, G_MAXINT, DEFAULT_TIMEOUT_MS, flags | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (klass, PROP_MAX_RESTARTS,
      g_param_spec_uint ("max-restarts", "Maximum restarts",
          "How often in a row a stalled or lost stream is restarted before it "
          "fails",
          0, G_MAXUINT, DEFAULT_MAX_RESTARTS,
          flags | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (klass, PROP_STATS,
      g_param_spec_boxed ("stats", "Statistics",
          "frames, lost, errors, restarts, and the frame interval in "
          "nanoseconds as interval-min, interval-avg and interval-max",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
gst_cam_base_src_class_init (GstCamBaseSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS (klass);

  object_class->set_property = gst_cam_base_src_set_property;
  object_class->get_property = gst_cam_base_src_get_property;
  object_class->finalize = gst_cam_base_src_finalize;
  element_class->change_state = gst_cam_base_src_change_state;
  element_class->post_message = gst_cam_base_src_post_message;
  base_class->start = gst_cam_base_src_start;
  base_class->stop = gst_cam_base_src_stop;
  base_class->get_caps = gst_cam_base_src_get_caps;
  base_class->negotiate = gst_cam_base_src_negotiate;
  base_class->decide_allocation = gst_cam_base_src_decide_allocation;
  base_class->query = gst_cam_base_src_query;
  base_class->unlock = gst_cam_base_src_unlock;
  base_class->unlock_stop = gst_cam_base_src_unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = gst_cam_base_src_create;

  install_properties (object_class);
}
