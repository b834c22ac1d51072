/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamtask.h"

#include <sys/eventfd.h>

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/base/gstcamsession.h"
#include "ext/elements/negotiate/gstcamnegotiate.h"

/* Two clocks read further apart than this were not read together. */
#define MAX_CLOCK_SKEW_NS 100000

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
label_buffer (GstCamBaseSrc *self, const GstCamFrameSet *set,
    const GstVideoInfo *info, GstBuffer *buffer)
{
  GST_BUFFER_OFFSET (buffer) = set->sequence;
  GST_BUFFER_OFFSET_END (buffer) = set->sequence + 1;
  if (self->config.rate.n)
    GST_BUFFER_DURATION (buffer) =
        gst_cam_capture_config_period_ns (&self->config);
  if (self->discont || set->n_lost)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (set->corrupt)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (GST_VIDEO_INFO_FIELD_ORDER (info) ==
      GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

static GstFlowReturn
deliver (GstCamBaseSrc *self, GstCamFrameSet *set)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstClockTime pts = to_running_time (self, set->start_ns);
  GstCamFrameMeta meta = {
    .sequence = set->sequence,
    .capture_time = MAX (set->start_ns, 0),
    .digital_gain = 1.0,
  };
  GstBuffer *buffers[GST_CAM_MAX_STREAMS] = { NULL };
  GstFlowReturn flow;

  GST_OBJECT_LOCK (self);
  gst_cam_src_stats_add (&self->counters, set);
  GST_OBJECT_UNLOCK (self);

  if (GST_CLOCK_TIME_IS_VALID (pts))
    gst_object_sync_values (GST_OBJECT (self), pts);
  if (klass->annotate)
    klass->annotate (self, &meta);

  flow = gst_cam_renderer_render (self->renderer, set, &meta, buffers);
  gst_cam_frame_set_clear (set);
  if (flow != GST_FLOW_OK)
    return flow;

  for (guint i = 0; i < self->pads->len; i++) {
    GST_BUFFER_PTS (buffers[i]) = pts;
    label_buffer (
        self, set, gst_cam_pad_pool_info (self->outputs[i]), buffers[i]);
  }
  self->discont = FALSE;
  self->n_delivered++;
  return gst_cam_pads_push (self->pads, buffers, self->pushers);
}

static GstFlowReturn
capture_one (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamWaitResult result = GST_CAM_WAIT_TIMEOUT;
  GstCamFrameSet set = { 0 };

  /* New caps need the camera, so they wait for a restart to end. */
  if (!self->trouble &&
      (gst_cam_pads_check_reconfigure (GST_ELEMENT (self)) ||
          !self->renderer) &&
      !gst_cam_negotiate (self, error))
    return GST_FLOW_ERROR;

  /* So that time spent downstream is no stall. */
  gst_cam_session_begin_wait (self);
  while (result == GST_CAM_WAIT_TIMEOUT)
    result = klass->next ? klass->next (self, &set, error)
                         : gst_cam_session_next (self, G_MAXINT64, &set, error);

  if (result == GST_CAM_WAIT_FRAMES)
    return deliver (self, &set);
  gst_cam_frame_set_clear (&set);
  return result == GST_CAM_WAIT_WOKEN ? GST_FLOW_FLUSHING : GST_FLOW_ERROR;
}

/* Pushes the application's events, and returns its EOS if it has sent one. */
static GstEvent *
push_pending_events (GstCamBaseSrc *self)
{
  while (TRUE) {
    GstEvent *event;

    GST_OBJECT_LOCK (self);
    event = g_queue_pop_head (&self->pending_events);
    GST_OBJECT_UNLOCK (self);

    if (!event || GST_EVENT_TYPE (event) == GST_EVENT_EOS)
      return event;
    gst_cam_pads_push_event (GST_ELEMENT (self), event);
  }
}

/* Downstream gets its EOS after a failure too, so that files are finished. */
static void
end_stream (GstCamBaseSrc *self, GstEvent *eos)
{
  g_autoptr (GPtrArray) pads = gst_cam_pads_list_linked (GST_ELEMENT (self));

  GST_OBJECT_LOCK (self);
  self->ended = TRUE;
  GST_OBJECT_UNLOCK (self);

  for (guint i = 0; i < pads->len; i++)
    gst_cam_pad_start_stream (pads->pdata[i], self->group_id);
  gst_cam_pads_push_event (
      GST_ELEMENT (self), eos ? eos : gst_event_new_eos ());
}

static gboolean
has_ended (GstCamBaseSrc *self)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  return self->ended;
}

static gboolean
has_delivered_all (GstCamBaseSrc *self)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  return self->num_buffers >= 0 &&
      self->n_delivered >= (guint64) self->num_buffers;
}

/* Whether downstream refused our caps because it has just changed its own. */
static gboolean
was_overtaken (GstCamBaseSrc *self, GstFlowReturn flow, const GError *error)
{
  return (flow == GST_FLOW_NOT_NEGOTIATED ||
             g_error_matches (error, GST_CAM_ERROR, GST_CAM_ERROR_FORMAT)) &&
      gst_cam_pads_need_reconfigure (GST_ELEMENT (self));
}

static void
loop (gpointer data)
{
  GstCamBaseSrc *self = data;
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow;
  GstEvent *eos;

  if (has_ended (self)) {
    gst_cam_task_pause (self);
    return;
  }

  eos = push_pending_events (self);
  flow = eos || has_delivered_all (self) ? GST_FLOW_EOS
                                         : capture_one (self, &error);

  /* Whoever interrupts the thread also pauses it, or has an EOS waiting. */
  if (flow == GST_FLOW_OK || flow == GST_FLOW_FLUSHING)
    return;

  if (was_overtaken (self, flow, error)) {
    self->discont = TRUE;
    return;
  }

  if (flow != GST_FLOW_EOS)
    gst_cam_session_stop (self, NULL);
  /* With GST_FLOW_ERROR, downstream has named the cause. */
  if (error)
    gst_cam_report_error (self, error);
  else if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  end_stream (self, eos);
}

void
gst_cam_task_reset (GstCamBaseSrc *self)
{
  self->group_id = gst_util_group_id_next ();
  self->n_delivered = 0;
  self->next_sequence = 0;
  self->n_restarts = 0;
  self->last_pts = GST_CLOCK_TIME_NONE;

  GST_OBJECT_LOCK (self);
  self->ended = FALSE;
  self->counters = (GstCamSrcStats){ 0 };
  g_queue_clear_full (
      &self->pending_events, (GDestroyNotify) gst_mini_object_unref);
  GST_OBJECT_UNLOCK (self);
  gst_cam_task_interrupt (self, FALSE);
}

void
gst_cam_task_play (GstCamBaseSrc *self)
{
  gst_pad_start_task (self->srcpad, loop, self, NULL);
}

void
gst_cam_task_pause (GstCamBaseSrc *self)
{
  GST_OBJECT_LOCK (self->srcpad);
  if (GST_PAD_TASK (self->srcpad))
    gst_task_pause (GST_PAD_TASK (self->srcpad));
  GST_OBJECT_UNLOCK (self->srcpad);
}

void
gst_cam_task_interrupt (GstCamBaseSrc *self, gboolean interrupt)
{
  eventfd_t count;

  GST_OBJECT_LOCK (self);
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    if (self->outputs[i])
      gst_cam_pad_pool_set_flushing (self->outputs[i], interrupt);
  }
  GST_OBJECT_UNLOCK (self);

  if (interrupt)
    eventfd_write (self->wake_fd, 1);
  else
    eventfd_read (self->wake_fd, &count);
}

/* The stream lock shows that the thread has left its waits. */
static void
stop_flushing (GstCamBaseSrc *self, GstEvent *event)
{
  gboolean playing;

  GST_PAD_STREAM_LOCK (self->srcpad);
  gst_cam_pads_push_event (GST_ELEMENT (self), event);
  gst_cam_task_interrupt (self, FALSE);
  self->discont = TRUE;
  GST_PAD_STREAM_UNLOCK (self->srcpad);

  GST_OBJECT_LOCK (self);
  self->ended = FALSE;
  playing = GST_STATE (self) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK (self);
  if (playing)
    gst_cam_task_play (self);
}

void
gst_cam_task_send_event (GstCamBaseSrc *self, GstEvent *event)
{
  GstEventType type = GST_EVENT_TYPE (event);

  if (type == GST_EVENT_FLUSH_STOP) {
    stop_flushing (self, event);
  } else if (!GST_EVENT_IS_SERIALIZED (event)) {
    gst_cam_pads_push_event (GST_ELEMENT (self), event);
  } else {
    GST_OBJECT_LOCK (self);
    g_queue_push_tail (&self->pending_events, event);
    GST_OBJECT_UNLOCK (self);
  }

  if (type == GST_EVENT_FLUSH_START)
    gst_cam_task_pause (self);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_EOS)
    gst_cam_task_interrupt (self, TRUE);
  if (type == GST_EVENT_EOS && gst_pad_is_active (self->srcpad))
    gst_cam_task_play (self);
}
