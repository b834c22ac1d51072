/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcampusher.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/platforms/gstcamcamera.h"

struct _GstCamPusher
{
  GstElement *element;
  GThreadPool *threads;
  guint group_id;
  /* Of the segments, and of the EOS that ends them. */
  guint32 seqnum;
  /* The sticky events that have gone out. */
  GList *sticky;
  /* Under the element's object lock. */
  GList *waiting;
};

/* It lies on the streaming thread's stack until it is handed to @done. */
typedef struct
{
  GstCamPusher *pusher;
  GstPad *pad;
  GstBuffer *buffer;
  GstFlowReturn flow;
  GAsyncQueue *done;
} Job;

/* The job that this thread is doing. */
static GPrivate current_job;

static void
finish_job (GstFlowReturn flow)
{
  Job *job = g_private_get (&current_job);
  g_autoptr (GAsyncQueue) done = job ? job->done : NULL;

  g_private_set (&current_job, NULL);
  if (job) {
    job->flow = flow;
    g_async_queue_push (done, job);
  }
}

static void
do_job (gpointer data, G_GNUC_UNUSED gpointer unused)
{
  Job *job = data;
  g_autoptr (GstPad) pad = gst_object_ref (job->pad);

  g_private_set (&current_job, job);
  finish_job (gst_pad_push (pad, job->buffer));
}

void
gst_cam_pusher_excuse_caller (GstCamPusher *self)
{
  const Job *job = g_private_get (&current_job);

  if (job && job->pusher == self)
    finish_job (GST_FLOW_FLUSHING);
}

GstCamPusher *
gst_cam_pusher_new (GstElement *element)
{
  GstCamPusher *self = g_new0 (GstCamPusher, 1);

  self->element = element;
  self->threads = g_thread_pool_new (do_job, NULL, -1, FALSE, NULL);
  gst_cam_pusher_reset (self);
  return self;
}

void
gst_cam_pusher_free (GstCamPusher *self)
{
  gst_cam_pusher_reset (self);
  g_thread_pool_free (self->threads, FALSE, TRUE);
  g_free (self);
}

static GList *
take_waiting (GstCamPusher *self)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self->element));

  return g_steal_pointer (&self->waiting);
}

void
gst_cam_pusher_reset (GstCamPusher *self)
{
  g_list_free_full (
      g_list_concat (take_waiting (self), g_steal_pointer (&self->sticky)),
      (GDestroyNotify) gst_mini_object_unref);
  self->group_id = gst_util_group_id_next ();
  self->seqnum = gst_util_seqnum_next ();
}

static gboolean
has_event (GstPad *pad, GstEventType type)
{
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, type, 0);

  return event != NULL;
}

void
gst_cam_pusher_start_pad (GstCamPusher *self, GstPad *pad)
{
  g_autofree gchar *id = NULL;
  GstEvent *event;

  if (!gst_object_has_as_parent (
          GST_OBJECT (pad), GST_OBJECT (self->element)) ||
      has_event (pad, GST_EVENT_STREAM_START))
    return;

  id = gst_pad_create_stream_id (pad, self->element, GST_OBJECT_NAME (pad));
  event = gst_event_new_stream_start (id);
  gst_event_set_group_id (event, self->group_id);
  gst_pad_push_event (pad, event);
}

static void
begin_segment (GstCamPusher *self, GstPad *pad)
{
  GstSegment segment;
  GstEvent *event;

  if (has_event (pad, GST_EVENT_SEGMENT))
    return;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  event = gst_event_new_segment (&segment);
  gst_event_set_seqnum (event, self->seqnum);
  gst_pad_push_event (pad, event);
  for (GList *link = self->sticky; link; link = link->next)
    gst_pad_push_event (pad, gst_event_ref (link->data));
}

void
gst_cam_pusher_update_pad (GstCamPusher *self, GstPad *pad)
{
  if (!has_event (pad, GST_EVENT_SEGMENT)) {
    begin_segment (self, pad);
    return;
  }
  for (GList *link = self->sticky; link; link = link->next)
    gst_pad_push_event (pad, gst_event_ref (link->data));
}

/* As a pad does, it keeps the newest of each kind and name. */
static void
keep_sticky (GstCamPusher *self, GstEvent *event)
{
  const GstStructure *s = gst_event_get_structure (event);

  for (GList *link = self->sticky; link; link = link->next) {
    if (GST_EVENT_TYPE (link->data) == GST_EVENT_TYPE (event) &&
        (!s || gst_event_has_name (link->data, gst_structure_get_name (s)))) {
      gst_event_replace ((GstEvent **) &link->data, event);
      return;
    }
  }
  self->sticky = g_list_append (self->sticky, gst_event_ref (event));
}

static void
catch_up (GstCamPusher *self, const GPtrArray *pads)
{
  GList *events = take_waiting (self);

  for (guint i = 0; i < pads->len; i++) {
    begin_segment (self, pads->pdata[i]);
    for (GList *link = events; link; link = link->next)
      gst_pad_push_event (pads->pdata[i], gst_event_ref (link->data));
  }
  for (GList *link = events; link; link = link->next) {
    if (GST_EVENT_IS_STICKY (link->data))
      keep_sticky (self, link->data);
  }
  g_list_free_full (events, (GDestroyNotify) gst_mini_object_unref);
}

static gboolean
copy_event (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer event)
{
  /* A pad that has never been linked has no stream to put the event in. */
  if (!gst_cam_pad_is_apart (pad) &&
      (!GST_EVENT_IS_STICKY (event) || has_event (pad, GST_EVENT_STREAM_START)))
    gst_pad_push_event (pad, gst_event_ref (event));
  return TRUE;
}

static void
push_to_all (GstCamPusher *self, GstEvent *event)
{
  gst_element_foreach_src_pad (self->element, copy_event, event);
  gst_event_unref (event);
}

void
gst_cam_pusher_send_event (GstCamPusher *self, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP) {
    self->seqnum = gst_event_get_seqnum (event);
    push_to_all (self, event);
  } else if (!GST_EVENT_IS_SERIALIZED (event)) {
    push_to_all (self, event);
  } else {
    GST_OBJECT_LOCK (self->element);
    self->waiting = g_list_append (self->waiting, event);
    GST_OBJECT_UNLOCK (self->element);
  }
}

void
gst_cam_pusher_end (GstCamPusher *self, GstEvent *eos)
{
  g_autoptr (GPtrArray) pads = gst_cam_pads_list_linked (self->element);

  for (guint i = 0; i < pads->len; i++)
    gst_cam_pusher_start_pad (self, pads->pdata[i]);
  catch_up (self, pads);
  if (!eos) {
    eos = gst_event_new_eos ();
    gst_event_set_seqnum (eos, self->seqnum);
  }
  push_to_all (self, eos);
}

/* A flush costs a live branch its frames and no more. One that has ended or
 * gone stops the camera only if it was the last. */
static GstFlowReturn
combine_flows (const Job *jobs, guint count)
{
  GstFlowReturn best = GST_FLOW_NOT_LINKED, worst = GST_FLOW_OK;

  for (guint i = 0; i < count; i++) {
    GstFlowReturn flow =
        jobs[i].flow == GST_FLOW_FLUSHING ? GST_FLOW_OK : jobs[i].flow;

    worst = MIN (worst, flow);
    if (best != GST_FLOW_OK && flow != GST_FLOW_NOT_LINKED)
      best = flow;
  }
  return worst <= GST_FLOW_NOT_NEGOTIATED ? worst : best;
}

GstFlowReturn
gst_cam_pusher_push (
    GstCamPusher *self, const GPtrArray *pads, GstBuffer **buffers)
{
  g_autoptr (GAsyncQueue) done = pads->len > 1 ? g_async_queue_new () : NULL;
  Job jobs[GST_CAM_MAX_STREAMS];
  guint n_aside = 0;

  catch_up (self, pads);
  for (guint i = 0; i < pads->len; i++) {
    jobs[i] = (Job){ self, pads->pdata[i], buffers[i], GST_FLOW_OK, NULL };
    if (i > 0 && buffers[i]) {
      jobs[i].done = g_async_queue_ref (done);
      g_thread_pool_push (self->threads, &jobs[i], NULL);
      n_aside++;
    }
  }
  if (pads->len > 0 && buffers[0])
    jobs[0].flow = gst_pad_push (jobs[0].pad, buffers[0]);
  while (n_aside-- > 0)
    g_async_queue_pop (done);
  return combine_flows (jobs, pads->len);
}
