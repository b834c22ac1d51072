/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcampads.h"

#include "ext/platforms/gstcamcamera.h"

GstPad *
gst_cam_pads_request (GstElement *element, GstPadTemplate *templ,
    const gchar *name, G_GNUC_UNUSED const GstCaps *caps)
{
  g_autoptr (GstPad) model = gst_element_get_static_pad (element, "src");

  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    g_autofree gchar *free_name = g_strdup_printf ("src_%u", i);
    g_autoptr (GstPad) taken = gst_element_get_static_pad (element, free_name);
    GstPad *pad;

    if (taken ||
        (name && !g_str_equal (name, free_name) &&
            !g_str_equal (name, templ->name_template)))
      continue;

    pad = gst_pad_new_from_template (templ, free_name);
    gst_pad_set_query_function (pad, GST_PAD_QUERYFUNC (model));
    gst_pad_set_event_function (pad, GST_PAD_EVENTFUNC (model));
    return gst_element_add_pad (element, pad) ? pad : NULL;
  }
  return NULL;
}

static void
release_pad (GstElement *element, GstPad *pad)
{
  g_autoptr (GstPad) first = gst_element_get_static_pad (element, "src");

  gst_pad_set_active (pad, FALSE);
  gst_element_remove_pad (element, pad);
  if (first)
    gst_pad_mark_reconfigure (first);
}

void
gst_cam_pads_allow_requests (GstElementClass *klass, GstCaps *caps)
{
  klass->request_new_pad = gst_cam_pads_request;
  klass->release_pad = release_pad;
  gst_element_class_add_pad_template (klass,
      gst_pad_template_new ("src_%u", GST_PAD_SRC, GST_PAD_REQUEST, caps));
}

static gboolean
is_apart (GstPad *pad)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (pad));

  return GST_OBJECT_FLAG_IS_SET (pad, GST_CAM_PAD_FLAG_APART);
}

static gboolean
add_if_linked (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer pads)
{
  if (!is_apart (pad) && gst_pad_is_linked (pad))
    g_ptr_array_add (pads, gst_object_ref (pad));
  return TRUE;
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (GST_OBJECT_NAME (*(GstPad *const *) a),
      GST_OBJECT_NAME (*(GstPad *const *) b));
}

GPtrArray *
gst_cam_pads_list_linked (GstElement *element)
{
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);

  gst_element_foreach_src_pad (element, add_if_linked, pads);
  if (pads->len == 0)
    g_ptr_array_add (pads, gst_element_get_static_pad (element, "src"));
  g_ptr_array_sort (pads, compare_names);
  return pads;
}

static gboolean
check_reconfigure (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer any)
{
  *(gboolean *) any |= !is_apart (pad) && gst_pad_check_reconfigure (pad);
  return TRUE;
}

gboolean
gst_cam_pads_check_reconfigure (GstElement *element)
{
  gboolean any = FALSE;

  gst_element_foreach_src_pad (element, check_reconfigure, &any);
  return any;
}

gboolean
gst_cam_pads_need_reconfigure (GstElement *element)
{
  g_autoptr (GPtrArray) pads = gst_cam_pads_list_linked (element);

  for (guint i = 0; i < pads->len; i++) {
    if (gst_pad_needs_reconfigure (pads->pdata[i]))
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_event (GstPad *pad, GstEventType type)
{
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, type, 0);

  return event != NULL;
}

void
gst_cam_pad_start_stream (GstPad *pad, guint group_id)
{
  g_autoptr (GstElement) element = gst_pad_get_parent_element (pad);
  g_autofree gchar *id = NULL;
  GstEvent *event;

  if (!element || has_event (pad, GST_EVENT_STREAM_START))
    return;

  id = gst_pad_create_stream_id (pad, element, GST_OBJECT_NAME (pad));
  event = gst_event_new_stream_start (id);
  gst_event_set_group_id (event, group_id);
  gst_pad_push_event (pad, event);
}

/* The push fails only while downstream is flushing, and the event is sticky. */
void
gst_cam_pad_set_caps (GstPad *pad, GstCaps *caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);

  if (!current || !gst_caps_is_equal (current, caps))
    gst_pad_push_event (pad, gst_event_new_caps (caps));
}

static gboolean
copy_event (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer event)
{
  /* A pad that has never been linked has no stream to put the event in. */
  if (!is_apart (pad) &&
      (!GST_EVENT_IS_STICKY (event) || has_event (pad, GST_EVENT_STREAM_START)))
    gst_pad_push_event (pad, gst_event_ref (event));
  return TRUE;
}

void
gst_cam_pads_push_event (GstElement *element, GstEvent *event)
{
  gst_element_foreach_src_pad (element, copy_event, event);
  gst_event_unref (event);
}

typedef struct
{
  GstPad *pad;
  GstBuffer *buffer;
  GstFlowReturn flow;
  /* Gets the job when it is done. */
  GAsyncQueue *done;
} Job;

static void
push (Job *job)
{
  if (!has_event (job->pad, GST_EVENT_SEGMENT)) {
    GstSegment segment;

    gst_segment_init (&segment, GST_FORMAT_TIME);
    gst_pad_push_event (job->pad, gst_event_new_segment (&segment));
  }
  job->flow = gst_pad_push (job->pad, job->buffer);
}

static void
push_aside (gpointer data, G_GNUC_UNUSED gpointer unused)
{
  Job *job = data;
  g_autoptr (GAsyncQueue) done = job->done;

  push (job);
  g_async_queue_push (done, job);
}

GThreadPool *
gst_cam_pads_new_pushers (void)
{
  return g_thread_pool_new (push_aside, NULL, GST_CAM_MAX_STREAMS, FALSE, NULL);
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
gst_cam_pads_push (
    const GPtrArray *pads, GstBuffer **buffers, GThreadPool *pushers)
{
  g_autoptr (GAsyncQueue) done = pads->len > 1 ? g_async_queue_new () : NULL;
  Job jobs[GST_CAM_MAX_STREAMS] = { { .pad = pads->pdata[0],
      .buffer = buffers[0] } };

  for (guint i = 1; i < pads->len; i++) {
    jobs[i] = (Job){ pads->pdata[i], buffers[i], GST_FLOW_OK,
      g_async_queue_ref (done) };
    g_thread_pool_push (pushers, &jobs[i], NULL);
  }
  push (&jobs[0]);
  for (guint i = 1; i < pads->len; i++)
    g_async_queue_pop (done);
  return combine_flows (jobs, pads->len);
}
