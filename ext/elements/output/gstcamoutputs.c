/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamoutputs.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcamhintsmeta.h"
#include "ext/elements/negotiate/gstcamdmacaps.h"
#include "ext/elements/negotiate/gstcampadcaps.h"
#include "ext/elements/negotiate/gstcamstillplan.h"
#include "ext/elements/output/gstcamthinning.h"
#include "ext/io/gstcamlog.h"
#include "gst/props/gstcamcontrollerlink.h"

/* It stays with the pad, and so outlasts a negotiation. */
typedef struct
{
  GstCamThinning thinning;
  /* There has been no gap since the pad's last buffer. */
  gboolean continuous;
} Progress;

struct _GstCamOutputs
{
  GstElement *owner;
  GstCamSession *session;
  GstCamPusher *pusher;
  GstCamStills *stills;

  GstCamStreamPlan plan;
  /* The running pads, in the order of the plan. */
  GPtrArray *pads;
  /* Replaced under the owner's object lock. */
  GstCamPadPool *pools[GST_CAM_MAX_STREAMS];
  GstCamRenderer *renderer;
  GstCamIspHints hints;
  /* Of the stream that runs. */
  gboolean shares_dmabuf;
  /* Of the frame at hand. */
  GstCamNeed needs[GST_CAM_MAX_STREAMS];
  gboolean awaits_exposure;
  /* What is done to the pictures on their way out; the plan knows nothing of
   * it. */
  GstCamTurn turn;
};

GstCamOutputs *
gst_cam_outputs_new (
    GstElement *owner, GstCamSession *session, GstCamPusher *pusher)
{
  GstCamOutputs *self = g_new0 (GstCamOutputs, 1);

  self->owner = owner;
  self->session = session;
  self->pusher = pusher;
  self->stills = gst_cam_stills_new (owner, session, pusher);
  return self;
}

void
gst_cam_outputs_free (GstCamOutputs *self)
{
  gst_cam_stills_free (self->stills);
  g_free (self);
}

static void
replace_pool (GstCamOutputs *self, guint index, GstCamPadPool *pool)
{
  GstCamPadPool *old;

  GST_OBJECT_LOCK (self->owner);
  old = self->pools[index];
  self->pools[index] = pool;
  GST_OBJECT_UNLOCK (self->owner);
  g_clear_pointer (&old, gst_cam_pad_pool_free);
}

void
gst_cam_outputs_clear (GstCamOutputs *self)
{
  gst_cam_stills_clear (self->stills);
  g_clear_pointer (&self->renderer, gst_cam_renderer_free);
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++)
    replace_pool (self, i, NULL);
  gst_cam_stream_plan_clear (&self->plan);
  g_clear_pointer (&self->pads, g_ptr_array_unref);
}

/* Makes a plan whose pictures are converted to the caps that are in use. */
static gboolean
fit_to_used_caps (GstCamStreamPlan *plan, const GPtrArray *pads,
    GstCaps *const *wanted, const GArray *modes,
    const GstCamModeConstraints *constraints)
{
  g_autoptr (GstCaps) any = gst_caps_new_any ();
  GstCaps *open[GST_CAM_MAX_STREAMS] = { any, any, any, any };

  if (!gst_cam_stream_plan_choose (
          plan, "", modes, constraints, open, pads->len, NULL))
    return FALSE;
  for (guint i = 0; i < pads->len; i++) {
    g_autoptr (GstCaps) used = gst_cam_pad_get_used_caps (pads->pdata[i]);
    GstCamPlanOutput *output = &plan->outputs[i];

    if (!used || !gst_caps_can_intersect (used, wanted[i])) {
      gst_cam_stream_plan_clear (plan);
      return FALSE;
    }
    gst_structure_free (output->caps);
    output->caps = gst_structure_copy (gst_caps_get_structure (used, 0));
    output->path = GST_CAM_PATH_CONVERTED;
    output->keeps_caps = TRUE;
  }
  GST_CAM_INFO (
      NEGOTIATE, "downstream holds to its caps; fitting the picture to them");
  return TRUE;
}

/* Takes the still pads out of @pads, and moves their caps to the end of
 * @wanted. NULL if there are none, or nothing else. */
static GPtrArray *
take_still_pads (GPtrArray *pads, GPtrArray *wanted)
{
  GPtrArray *stills = g_ptr_array_new_with_free_func (gst_object_unref);

  for (guint i = 0; i < pads->len && pads->len > 1;) {
    if (g_str_equal (GST_OBJECT_NAME (pads->pdata[i]), "src") ||
        !gst_cam_still_plan_is_asked (wanted->pdata[i])) {
      i++;
      continue;
    }
    g_ptr_array_add (stills, gst_object_ref (pads->pdata[i]));
    g_ptr_array_add (wanted, gst_caps_ref (wanted->pdata[i]));
    g_ptr_array_remove_index (pads, i);
    g_ptr_array_remove_index (wanted, i);
  }
  if (stills->len == 0)
    g_clear_pointer (&stills, g_ptr_array_unref);
  return stills;
}

gboolean
gst_cam_outputs_choose (GstCamOutputs *self,
    const GstCamModeConstraints *constraints, GError **error)
{
  g_autoptr (GPtrArray) pads = gst_cam_pads_list_linked (self->owner);
  g_autoptr (GPtrArray) wanted =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_caps_unref);
  g_autoptr (GArray) modes = gst_cam_session_get_modes (self->session);
  const GstCamCamera *camera = gst_cam_session_get_camera (self->session);
  const gchar *label = camera ? camera->label : "The camera";
  g_autoptr (GPtrArray) still_pads = NULL;
  g_autoptr (GError) failure = NULL;
  GstCamStreamPlan plan, still_plan = { 0 };
  gboolean switches = FALSE;

  if (pads->len > GST_CAM_MAX_STREAMS)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%u pads are linked, and a camera serves %d at most; use a tee.",
        pads->len, GST_CAM_MAX_STREAMS);

  self->turn = constraints->turn;
  for (guint i = 0; i < pads->len; i++)
    g_ptr_array_add (wanted,
        gst_cam_turn_caps (
            self->turn, gst_cam_pad_query_wanted_caps (pads->pdata[i])));
  still_pads = take_still_pads (pads, wanted);
  if (!gst_cam_stream_plan_follow (&plan, &self->plan, label, modes,
          constraints, (GstCaps *const *) wanted->pdata, pads->len, &failure) &&
      !(constraints->fits &&
          fit_to_used_caps (&plan, pads, (GstCaps *const *) wanted->pdata,
              modes, constraints))) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }

  gst_cam_pad_caps_ask_colorimetry (&plan);
  if (still_pads &&
      !gst_cam_still_plan_choose (&still_plan, &plan, &switches, label, modes,
          constraints, (GstCaps *const *) wanted->pdata, wanted->len, error)) {
    gst_cam_stream_plan_clear (&plan);
    return FALSE;
  }

  /* A driver that imports holds buffers of the pool that is about to go. */
  if (!gst_cam_stream_plan_same_capture (&plan, &self->plan) ||
      gst_cam_session_imports (self->session))
    gst_cam_session_suspend (self->session);
  /* The pools go before downstream is asked: it may offer the same again. */
  gst_cam_outputs_clear (self);
  self->plan = plan;
  self->pads = g_steal_pointer (&pads);
  gst_cam_stills_set_plan (self->stills, g_steal_pointer (&still_pads),
      &still_plan, switches, self->turn);
  return gst_cam_session_configure (self->session, &plan.config, error);
}

static Progress *
get_progress (GstPad *pad)
{
  static const gchar key[] = "gst-cam-progress";

  if (!g_object_get_data (G_OBJECT (pad), key))
    g_object_set_data_full (G_OBJECT (pad), key, g_new0 (Progress, 1), g_free);
  return g_object_get_data (G_OBJECT (pad), key);
}

static gboolean
negotiate_pad (GstCamOutputs *self, guint index, GError **error)
{
  g_autoptr (GstCaps) plain = gst_cam_pad_caps_new (&self->plan, index,
      gst_cam_session_get_config (self->session), &self->hints.cfa);
  g_autoptr (GstCaps) caps =
      gst_cam_turn_caps (self->turn, gst_cam_dma_caps_fold (plain));
  const gboolean turned = self->turn && gst_cam_turn_is_possible (caps);
  g_autoptr (GstQuery) query =
      gst_query_new_allocation (turned ? plain : caps, TRUE);
  GstPad *pad = self->pads->pdata[index];
  g_autoptr (GstCaps) held = gst_cam_pad_get_held_caps (pad);
  g_autoptr (GstCaps) used = gst_cam_pad_get_used_caps (pad);

  if (!used)
    *get_progress (pad) = (Progress){ 0 };
  GST_CAM_INFO (NEGOTIATE, "%s gets stream %u %s: %" GST_PTR_FORMAT,
      GST_OBJECT_NAME (pad), self->plan.outputs[index].stream,
      gst_cam_path_describe (self->plan.outputs[index].path), caps);
  gst_cam_pusher_start_pad (self->pusher, pad);
  if (!gst_pad_peer_query_accept_caps (pad, caps) ||
      (held && !gst_caps_can_intersect (caps, held))) {
    g_autofree gchar *text = gst_caps_to_string (caps);

    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s delivers %s, which downstream refuses.\nLeave more open in the "
        "caps, or add videoconvert.",
        gst_cam_session_get_camera (self->session)->label, text);
  }

  gst_cam_pad_set_caps (pad, caps);
  /* A picture that is yet to be turned does not fit downstream's buffers. */
  if (turned)
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  else
    gst_pad_peer_query (pad, query);
  replace_pool (self, index, gst_cam_pad_pool_new (plain, query, error));
  return self->pools[index] != NULL;
}

gboolean
gst_cam_outputs_negotiate (GstCamOutputs *self, GstCamIspProps *isp_props,
    const GstCamIspHints *hints, GError **error)
{
  self->hints = *hints;
  for (guint i = 0; i < self->pads->len; i++) {
    if (!negotiate_pad (self, i, error))
      return FALSE;
  }

  self->renderer = gst_cam_renderer_new (&self->plan,
      gst_cam_session_get_config (self->session), isp_props, hints, self->pools,
      error);
  return self->renderer != NULL;
}

void
gst_cam_outputs_set_boxes (GstCamOutputs *self, GstCamBoxes *boxes)
{
  gst_cam_boxes_set_reference (boxes, &self->plan.outputs[0],
      gst_cam_session_get_config (self->session),
      gst_cam_renderer_get_isp (self->renderer));
  gst_cam_renderer_set_boxes (self->renderer, boxes);
}

gboolean
gst_cam_outputs_are_ready (GstCamOutputs *self)
{
  return self->renderer != NULL;
}

const GstCamStreamPlan *
gst_cam_outputs_get_plan (GstCamOutputs *self)
{
  const GstCamStreamPlan *switched = gst_cam_stills_get_switched (self->stills);

  return switched ? switched : &self->plan;
}

GstCamStills *
gst_cam_outputs_get_stills (GstCamOutputs *self)
{
  return self->stills;
}

gboolean
gst_cam_outputs_switch (GstCamOutputs *self, GError **error)
{
  return gst_cam_stills_switch (self->stills, &self->plan.config, error);
}

void
gst_cam_outputs_set_flushing (GstCamOutputs *self, gboolean flushing)
{
  GST_OBJECT_LOCK (self->owner);
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    if (self->pools[i])
      gst_cam_pad_pool_set_flushing (self->pools[i], flushing);
  }
  GST_OBJECT_UNLOCK (self->owner);
}

void
gst_cam_outputs_choose_buffers (
    GstCamOutputs *self, GstCamIoMode io_mode, GstCamCaptureOptions *options)
{
  const GstCamCaptureConfig *config =
      gst_cam_session_get_config (self->session);
  const GstCamStreamPlan *plan = &self->plan;
  const gchar *obstacle = NULL;
  gboolean takes = FALSE, promised = FALSE;

  self->shares_dmabuf = FALSE;
  /* A still is copied. */
  if (gst_cam_stills_get_switched (self->stills))
    return;

  for (guint i = 0; i < plan->n_outputs; i++) {
    const GstCamPlanOutput *planned = &plan->outputs[i];

    if (planned->path == GST_CAM_PATH_HARDWARE ||
        planned->path == GST_CAM_PATH_RAW) {
      promised |= gst_cam_dma_caps_is_marked (planned->caps);
      options->n_held =
          MAX (options->n_held, gst_cam_pad_pool_n_held (self->pools[i]));
      takes |= gst_cam_pad_pool_takes (
          self->pools[i], &config->streams[planned->stream].format.layout);
    }
  }

  options->dmabuf = promised || (io_mode == GST_CAM_IO_DMABUF && takes);
  if (promised)
    obstacle = io_mode == GST_CAM_IO_AUTO || io_mode == GST_CAM_IO_DMABUF
        ? NULL
        : "the caps ask for the driver's frames as DMABUF";
  else if (io_mode == GST_CAM_IO_DMABUF && !takes)
    obstacle = gst_cam_stream_plan_lends (plan)
        ? "downstream cannot take the driver's strides, so frames are copied"
        : "the frames are processed into buffers of our own";
  else if (io_mode == GST_CAM_IO_DMABUF_IMPORT && plan->n_outputs == 1 &&
      plan->outputs[0].path == GST_CAM_PATH_HARDWARE)
    options->pool = gst_cam_pad_pool_pool (self->pools[0]);
  else if (io_mode == GST_CAM_IO_DMABUF_IMPORT)
    obstacle = "only unprocessed video/x-raw on a single pad can be captured "
               "in place";
  self->shares_dmabuf = options->dmabuf || options->pool;
  if (obstacle)
    gst_cam_report_ignored (self->owner, "io-mode", obstacle);
}

/* Only those that are shared as DMABUF; mapped ones turn into copies. A drain
 * is no small thing: appsink answers it when the application has pulled all,
 * and that of GStreamer 1.22 aborts or hangs if its state changes meanwhile. */
void
gst_cam_outputs_recall_buffers (GstCamOutputs *self)
{
  for (guint i = 0; self->shares_dmabuf && i < self->pads->len; i++) {
    g_autoptr (GstQuery) drain = gst_query_new_drain ();

    gst_pad_peer_query (self->pads->pdata[i], drain);
  }
}

static void
label_buffer (const GstCamFrameSet *set, const GstCamCaptureConfig *config,
    const GstVideoInfo *info, GstBuffer *buffer)
{
  GST_BUFFER_OFFSET (buffer) = set->sequence;
  GST_BUFFER_OFFSET_END (buffer) = set->sequence + 1;
  if (config->rate.n)
    GST_BUFFER_DURATION (buffer) = gst_cam_capture_config_period_ns (config);
  if (set->corrupt)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (GST_VIDEO_INFO_FIELD_ORDER (info) ==
      GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

gboolean
gst_cam_outputs_can_hold (GstCamOutputs *self)
{
  for (guint i = 0; i < self->plan.n_outputs; i++) {
    if (!gst_cam_mode_caps_can_thin (self->plan.outputs[i].caps))
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_cam_outputs_allot (GstCamOutputs *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, gboolean held)
{
  gboolean any = FALSE;

  self->awaits_exposure = !gst_cam_renderer_collect (self->renderer, set, meta);
  for (guint i = 0; i < self->pads->len; i++) {
    const GstCamRate rate = self->plan.outputs[i].rate;
    Progress *progress = get_progress (self->pads->pdata[i]);

    progress->continuous &= !set->discont;
    /* A raw pad begins with a picture, or its sink would wait for the others'
     * to preroll while they wait for the rest of the bracket. */
    if (self->awaits_exposure &&
        (self->plan.outputs[i].path == GST_CAM_PATH_SOFTWARE ||
            !progress->continuous)) {
      self->needs[i] = GST_CAM_NEED_NOTHING;
    } else if (!held &&
        (!rate.n ||
            gst_cam_thinning_takes (&progress->thinning, rate,
                gst_cam_stream_plan_full_rate (
                    &self->plan, i, self->plan.config.rate),
                set->start_ns))) {
      self->needs[i] = GST_CAM_NEED_PICTURE;
      any = TRUE;
    } else {
      self->needs[i] = gst_cam_controller_is_behind (self->pads->pdata[i])
          ? GST_CAM_NEED_MEASURE
          : GST_CAM_NEED_NOTHING;
    }
  }
  return any;
}

/* Takes @buffer, which has not been turned. */
static gboolean
show_to_controllers (GstCamOutputs *self, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps =
      gst_cam_turn_caps (self->turn, gst_pad_get_current_caps (pad));
  const gboolean searching = caps &&
      gst_cam_held_frame_show (&(GstCamHeldFrame){ buffer, caps, FALSE }, pad);

  gst_buffer_unref (buffer);
  return searching;
}

static void
continue_stream (GstPad *pad, GstCamRate rate, GstBuffer *buffer)
{
  Progress *progress = get_progress (pad);

  if (rate.n)
    GST_BUFFER_DURATION (buffer) =
        gst_util_uint64_scale_int (GST_SECOND, rate.d, rate.n);
  if (!progress->continuous)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  progress->continuous = TRUE;
}

GstFlowReturn
gst_cam_outputs_push (GstCamOutputs *self, GstCamFrameSet *set,
    GstCamFrameMeta *meta, GstClockTime pts, gboolean *searching)
{
  GstBuffer *buffers[GST_CAM_MAX_STREAMS] = { NULL };
  const GstFlowReturn flow =
      gst_cam_renderer_render (self->renderer, set, meta, self->needs, buffers);
  gboolean any = FALSE;

  gst_cam_frame_set_clear (set);
  if (flow != GST_FLOW_OK)
    return flow;

  *searching |= self->awaits_exposure;
  for (guint i = 0; i < self->pads->len; i++) {
    GstPad *pad = self->pads->pdata[i];

    if (!buffers[i])
      continue;
    GST_BUFFER_PTS (buffers[i]) = pts;
    if (self->plan.outputs[i].path == GST_CAM_PATH_RAW)
      gst_cam_hints_meta_add (buffers[i], &self->hints);
    label_buffer (set, gst_cam_session_get_config (self->session),
        gst_cam_pad_pool_info (self->pools[i]), buffers[i]);
    if (GST_BUFFER_DURATION_IS_VALID (buffers[i]))
      GST_BUFFER_DURATION (buffers[i]) *= gst_cam_mode_caps_count_frames (
          &self->plan.config.streams[0].mode, self->plan.outputs[i].path);
    if (self->needs[i] == GST_CAM_NEED_MEASURE)
      *searching |=
          show_to_controllers (self, pad, g_steal_pointer (&buffers[i]));
    else
      continue_stream (pad, self->plan.outputs[i].rate, buffers[i]);
    any |= buffers[i] != NULL;
  }
  return any ? gst_cam_pusher_push (self->pusher, self->pads, buffers)
             : GST_FLOW_OK;
}
