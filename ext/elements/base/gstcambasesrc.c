/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcambasesrc.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/base/gstcamsession.h"
#include "ext/elements/base/gstcamtask.h"
#include "ext/elements/negotiate/gstcamnegotiate.h"

#define DEFAULT_TIMEOUT_MS 2000
#define DEFAULT_MAX_RESTARTS 2

enum
{
  PROP_0,
  PROP_DEVICE,
  PROP_IO_MODE,
  PROP_LOW_LATENCY,
  PROP_TIMEOUT,
  PROP_MAX_RESTARTS,
  PROP_NUM_BUFFERS,
  PROP_STATS,
};

#define gst_cam_base_src_parent_class parent_class
G_DEFINE_ABSTRACT_TYPE (GstCamBaseSrc, gst_cam_base_src, GST_TYPE_ELEMENT)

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

  /* Construct properties are set before there is a pad. */
  if (self->srcpad)
    gst_pad_mark_reconfigure (self->srcpad);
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
    case PROP_NUM_BUFFERS:
      self->num_buffers = g_value_get_int (value);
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
    case PROP_NUM_BUFFERS:
      g_value_set_int (value, self->num_buffers);
      break;
    case PROP_STATS:
      g_value_take_boxed (value,
          gst_cam_src_stats_to_structure (&self->counters, self->readings));
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_cam_base_src_pad_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (parent);

  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    GST_OBJECT_LOCK (self);
    gst_query_set_latency (query, TRUE, self->min_latency, self->max_latency);
    GST_OBJECT_UNLOCK (self);
    return TRUE;
  }

  /* What a request pad can do depends on the other pads' caps. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS && pad == self->srcpad)
    return gst_cam_negotiate_answer_caps (self, query) ||
        gst_pad_query_default (pad, parent, query);
  return gst_pad_query_default (pad, parent, query);
}

static gboolean
gst_cam_base_src_pad_event (
    G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstEvent *event)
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
      taken = klass->event && klass->event (GST_CAM_BASE_SRC (parent), event);
  }
  gst_event_unref (event);
  return taken;
}

static gboolean
gst_cam_base_src_send_event (GstElement *element, GstEvent *event)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (element);

  if (!GST_EVENT_IS_DOWNSTREAM (event))
    return gst_pad_send_event (self->srcpad, event);

  gst_cam_task_send_event (self, event);
  return TRUE;
}

static gboolean
check_wake_fd (GstCamBaseSrc *self, GError **error)
{
  return self->wake_fd >= 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_FAILED,
          "No file descriptor was left when the element was made.\n`ulimit -n` "
          "shows the limit.");
}

/* Opens the camera unless the right one is open. It is open in READY, so
 * that an application can ask for its caps. */
static gboolean
prepare (GstCamBaseSrc *self)
{
  g_autoptr (GError) error = NULL;
  gboolean reopen;

  GST_OBJECT_LOCK (self);
  reopen = self->wants_reopen || !self->camera;
  if (reopen)
    gst_structure_remove_all_fields (self->readings);
  GST_OBJECT_UNLOCK (self);
  if (!reopen)
    return TRUE;

  gst_cam_session_close (self);
  gst_cam_report_reset (GST_ELEMENT (self));
  if (!check_wake_fd (self, &error) || !gst_cam_session_open (self, &error))
    gst_cam_report_error (self, error);
  return error == NULL;
}

static void
stop (GstCamBaseSrc *self)
{
  g_autoptr (GError) error = NULL;

  gst_pad_stop_task (self->srcpad);
  if (!gst_cam_session_stop (self, &error))
    gst_cam_report_error (self, error);
  gst_cam_negotiate_clear (self);
  g_clear_error (&self->trouble);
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

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_cam_task_reset (self);
  else if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING)
    gst_cam_task_play (self);
  else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_cam_task_interrupt (self, TRUE);

  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    gst_cam_task_pause (self);
  else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    stop (self);
  else if (transition == GST_STATE_CHANGE_READY_TO_NULL)
    gst_cam_session_close (self);

  if (result == GST_STATE_CHANGE_SUCCESS &&
      GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PAUSED)
    return GST_STATE_CHANGE_NO_PREROLL;
  return result;
}

static void
gst_cam_base_src_constructed (GObject *object)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (object);

  self->srcpad = gst_pad_new_from_template (
      gst_element_get_pad_template (GST_ELEMENT (self), "src"), "src");
  gst_pad_set_query_function (self->srcpad, gst_cam_base_src_pad_query);
  gst_pad_set_event_function (self->srcpad, gst_cam_base_src_pad_event);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
  G_OBJECT_CLASS (parent_class)->constructed (object);
}

static void
gst_cam_base_src_finalize (GObject *object)
{
  GstCamBaseSrc *self = GST_CAM_BASE_SRC (object);

  if (self->wake_fd >= 0)
    close (self->wake_fd);
  g_clear_pointer (&self->isp_props, gst_cam_isp_props_free);
  g_queue_clear_full (
      &self->pending_events, (GDestroyNotify) gst_mini_object_unref);
  g_thread_pool_free (self->pushers, FALSE, TRUE);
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
  self->min_latency = GST_SECOND / GST_CAM_DEFAULT_FPS;
  self->max_latency = GST_CLOCK_TIME_NONE;

  self->pushers = gst_cam_pads_new_pushers ();
  self->num_buffers = -1;
  GST_OBJECT_FLAG_SET (self, GST_ELEMENT_FLAG_SOURCE);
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
  g_object_class_install_property (klass, PROP_NUM_BUFFERS,
      g_param_spec_int ("num-buffers", "Number of buffers",
          "Frames to deliver before EOS (-1 = no limit)", -1, G_MAXINT, -1,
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

  object_class->set_property = gst_cam_base_src_set_property;
  object_class->get_property = gst_cam_base_src_get_property;
  object_class->constructed = gst_cam_base_src_constructed;
  object_class->finalize = gst_cam_base_src_finalize;
  element_class->change_state = gst_cam_base_src_change_state;
  element_class->send_event = gst_cam_base_src_send_event;

  install_properties (object_class);
}
