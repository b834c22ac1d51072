/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamstilljob.h"

#include <string.h>

#include "ext/elements/isp/gstcamhintsmeta.h"
#include "ext/elements/negotiate/gstcampadcaps.h"

typedef struct
{
  GstPad *pad;
  GstCaps *caps;
  gboolean raw;
  guint stream;
} Output;

struct _GstCamStillJob
{
  guint n_outputs;
  Output outputs[GST_CAM_MAX_STREAMS];
  GstCamPadPool *pools[GST_CAM_MAX_STREAMS];
  GstCamRenderer *renderer;
  GstCamBoxes *boxes;
  GstCamIspHints hints;
  GstCamFrameSet set;
  GstCamFrameMeta meta;
  GstClockTime pts;
};

/* Downstream is not asked for a pool: a shot needs one buffer. */
static gboolean
add_output (GstCamStillJob *self, const GstCamStreamPlan *plan, GstPad *pad,
    const GstCamCaptureConfig *config, GError **error)
{
  const guint index = self->n_outputs++;
  GstCaps *caps = gst_cam_pad_caps_new (plan, index, config, &self->hints.cfa);
  g_autoptr (GstQuery) query = NULL;

  gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION, 0, 1, NULL);
  self->outputs[index] = (Output){ gst_object_ref (pad), caps,
    plan->outputs[index].path == GST_CAM_PATH_RAW,
    plan->outputs[index].stream };
  query = gst_query_new_allocation (caps, TRUE);
  self->pools[index] = gst_cam_pad_pool_new (caps, query, error);
  return self->pools[index] != NULL;
}

GstCamStillJob *
gst_cam_still_job_new (const GstCamStreamPlan *plan, const GPtrArray *pads,
    const GstCamCaptureConfig *config, GstCamIspProps *props,
    const GstCamIspHints *hints, const GstCamBoxes *boxes, GError **error)
{
  GstCamStillJob *self = g_new0 (GstCamStillJob, 1);
  gboolean ok;

  self->boxes = gst_cam_boxes_copy_for_still (boxes, plan, error);
  ok = self->boxes != NULL;
  self->hints = *hints;
  for (guint i = 0; ok && i < pads->len; i++)
    ok = add_output (self, plan, pads->pdata[i], config, error);
  if (ok)
    self->renderer =
        gst_cam_renderer_new (plan, config, props, hints, self->pools, error);
  if (self->renderer)
    gst_cam_renderer_set_boxes (self->renderer, self->boxes);
  else
    g_clear_pointer (&self, gst_cam_still_job_free);
  return self;
}

void
gst_cam_still_job_free (GstCamStillJob *self)
{
  g_clear_pointer (&self->renderer, gst_cam_renderer_free);
  g_clear_pointer (&self->boxes, gst_cam_boxes_free);
  for (guint i = 0; i < self->n_outputs; i++) {
    g_clear_pointer (&self->pools[i], gst_cam_pad_pool_free);
    gst_object_unref (self->outputs[i].pad);
    gst_caps_unref (self->outputs[i].caps);
  }
  gst_cam_frame_set_clear (&self->set);
  g_clear_pointer (&self->meta.stats, gst_cam_stats_unref);
  g_clear_pointer (&self->meta.guide, gst_cam_guide_unref);
  g_free (self);
}

GstCaps *
gst_cam_still_job_get_caps (GstCamStillJob *self, guint index)
{
  return self->outputs[index].caps;
}

/* The driver needs its buffer back long before a large picture is done. */
static void
copy_picture (GstCamPicture *to, const GstCamPicture *from)
{
  *to = (GstCamPicture){ .frame = from->frame, .buffer = gst_buffer_new () };
  for (guint i = 0; i < to->frame.n_memories; i++) {
    GstCamMapping *memory = &to->frame.memories[i];

    memory->data = memcpy (g_malloc (memory->size), memory->data, memory->size);
    gst_buffer_append_memory (to->buffer,
        gst_memory_new_wrapped (0, memory->data, memory->size, 0, memory->size,
            memory->data, g_free));
  }
}

void
gst_cam_still_job_take (GstCamStillJob *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, GstClockTime pts)
{
  for (guint i = 0; i < self->n_outputs; i++) {
    const guint stream = self->outputs[i].stream;

    if (!self->set.pictures[stream].buffer)
      copy_picture (&self->set.pictures[stream], &set->pictures[stream]);
  }
  /* A set without a first picture stands for a lost signal. */
  if (!self->set.pictures[0].buffer)
    self->set.pictures[0].buffer = gst_buffer_new ();
  gst_cam_frame_meta_copy_into (&self->meta, meta);
  self->pts = pts;
  if (gst_cam_renderer_get_isp (self->renderer))
    gst_cam_soft_isp_freeze (gst_cam_renderer_get_isp (self->renderer));
}

GstFlowReturn
gst_cam_still_job_run (GstCamStillJob *self, gint *cancelled)
{
  static const GstCamNeed needs[GST_CAM_MAX_STREAMS] = { GST_CAM_NEED_PICTURE,
    GST_CAM_NEED_PICTURE, GST_CAM_NEED_PICTURE, GST_CAM_NEED_PICTURE };
  GstBuffer *buffers[GST_CAM_MAX_STREAMS] = { NULL };
  GstFlowReturn worst = gst_cam_renderer_render (
      self->renderer, &self->set, &self->meta, needs, buffers);

  for (guint i = 0; i < self->n_outputs && buffers[i]; i++) {
    GstPad *pad = self->outputs[i].pad;
    GstFlowReturn flow = GST_FLOW_FLUSHING;

    GST_BUFFER_PTS (buffers[i]) = self->pts;
    GST_BUFFER_OFFSET (buffers[i]) = self->meta.sequence;
    GST_BUFFER_OFFSET_END (buffers[i]) = self->meta.sequence + 1;
    GST_BUFFER_FLAG_SET (buffers[i], GST_BUFFER_FLAG_DISCONT);
    if (self->outputs[i].raw)
      gst_cam_hints_meta_add (buffers[i], &self->hints);

    /* Whoever stops the pad waits for this lock. */
    GST_PAD_STREAM_LOCK (pad);
    if (g_atomic_int_get (cancelled))
      gst_buffer_unref (buffers[i]);
    else
      flow = gst_pad_push (pad, buffers[i]);
    GST_PAD_STREAM_UNLOCK (pad);
    worst = MIN (worst, flow);
  }
  return worst;
}
