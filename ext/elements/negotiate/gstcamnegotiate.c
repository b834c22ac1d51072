/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcamnegotiate.h"

#include <math.h>

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamsession.h"
#include "ext/elements/negotiate/gstcampadcaps.h"

/* NULL while no camera is open. */
static GArray *
get_modes (GstCamBaseSrc *self, GstCamModeConstraints *constraints)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GArray *modes;

  *constraints = (GstCamModeConstraints){ .fps = GST_CAM_DEFAULT_FPS };
  klass->get_constraints (self, constraints);

  GST_OBJECT_LOCK (self);
  modes = self->modes ? g_array_ref (self->modes) : NULL;
  GST_OBJECT_UNLOCK (self);
  return modes;
}

gboolean
gst_cam_negotiate_answer_caps (GstCamBaseSrc *self, GstQuery *query)
{
  GstCamModeConstraints constraints;
  g_autoptr (GArray) modes = get_modes (self, &constraints);
  g_autoptr (GstCaps) caps =
      modes ? gst_cam_mode_caps_list (modes, &constraints) : NULL;
  g_autoptr (GstCaps) common = NULL;
  GstCaps *filter;

  if (!caps)
    return FALSE;

  gst_query_parse_caps (query, &filter);
  if (filter)
    common = gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST);
  gst_query_set_caps_result (query, common ? common : caps);
  return TRUE;
}

static void
clear_outputs (GstCamBaseSrc *self)
{
  g_clear_pointer (&self->renderer, gst_cam_renderer_free);
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    GstCamPadPool *output;

    GST_OBJECT_LOCK (self);
    output = g_steal_pointer (&self->outputs[i]);
    GST_OBJECT_UNLOCK (self);
    g_clear_pointer (&output, gst_cam_pad_pool_free);
  }
}

void
gst_cam_negotiate_clear (GstCamBaseSrc *self)
{
  clear_outputs (self);
  gst_cam_stream_plan_clear (&self->plan);
  g_clear_pointer (&self->pads, g_ptr_array_unref);
}

static gboolean
relist_if_wanted (GstCamBaseSrc *self, GError **error)
{
  gboolean relist;

  GST_OBJECT_LOCK (self);
  relist = self->wants_relist;
  GST_OBJECT_UNLOCK (self);
  if (!relist || !self->camera)
    return TRUE;

  gst_cam_session_interrupt (self);
  return gst_cam_session_list_modes (self, error);
}

static gboolean
choose_plan (GstCamBaseSrc *self, GError **error)
{
  g_autoptr (GPtrArray) pads = gst_cam_pads_list_linked (GST_ELEMENT (self));
  g_autoptr (GPtrArray) wanted =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_caps_unref);
  GstCamModeConstraints constraints;
  g_autoptr (GArray) modes = get_modes (self, &constraints);
  GstCamStreamPlan plan;

  if (pads->len > GST_CAM_MAX_STREAMS)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%u pads are linked, and a camera serves %d at most; use a tee.",
        pads->len, GST_CAM_MAX_STREAMS);

  for (guint i = 0; i < pads->len; i++)
    g_ptr_array_add (wanted, gst_pad_peer_query_caps (pads->pdata[i], NULL));
  if (!gst_cam_stream_plan_choose (&plan,
          self->camera ? self->camera->label : "The camera", modes,
          &constraints, (GstCaps *const *) wanted->pdata, wanted->len, error))
    return FALSE;

  /* A driver that imports holds buffers of the pool that is about to go. */
  if (!gst_cam_stream_plan_same_capture (&plan, &self->plan) ||
      (self->capture && gst_cam_capture_imports (self->capture)))
    gst_cam_session_interrupt (self);
  /* The outputs go before downstream is asked: it may offer the same pools. */
  gst_cam_negotiate_clear (self);
  self->plan = plan;
  self->pads = g_steal_pointer (&pads);
  return TRUE;
}

static void
update_latency (GstCamBaseSrc *self)
{
  const GstCamSensorHost *sensor = self->config.sensor;
  GstClockTime period = gst_cam_capture_config_period_ns (&self->config);
  GstClockTime readout = sensor ? sensor->mode.readout_us * GST_USECOND : 0;
  GstClockTime min = period;
  gboolean changed;

  /* A buffer bears the time of its first row. The software ISP gets half a
   * frame after the last. */
  if (gst_cam_stream_plan_develops (&self->plan))
    min = MAX (min, readout + period / 2);

  GST_OBJECT_LOCK (self);
  changed = min != self->min_latency;
  self->min_latency = min;
  self->max_latency =
      readout + gst_cam_capture_config_depth (&self->config) * period;
  GST_OBJECT_UNLOCK (self);

  if (changed)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static gboolean
negotiate_pad (GstCamBaseSrc *self, guint index, GError **error)
{
  g_autoptr (GstCaps) caps =
      gst_cam_pad_caps_new (&self->plan, index, &self->config);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  GstPad *pad = self->pads->pdata[index];
  GstCamPadPool *output;

  gst_cam_pad_start_stream (pad, self->group_id);
  if (!gst_pad_peer_query_accept_caps (pad, caps)) {
    g_autofree gchar *text = gst_caps_to_string (caps);

    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s delivers %s, which downstream refuses.\nLeave more open in the "
        "caps, or add videoconvert.",
        self->camera->label, text);
  }

  gst_cam_pad_set_caps (pad, caps);
  gst_pad_peer_query (pad, query);
  output = gst_cam_pad_pool_new (query, error);

  GST_OBJECT_LOCK (self);
  self->outputs[index] = output;
  GST_OBJECT_UNLOCK (self);
  return output != NULL;
}

/* Width and height in the array's pixels, which are taken to be square. */
static void
measure_view (const GstCamMode *mode, gdouble size[2])
{
  const gdouble aspect =
      (gdouble) MAX (mode->width.max, 1) / MAX (mode->height.max, 1);

  size[0] = sqrt ((gdouble) mode->view * aspect);
  size[1] = size[0] / aspect;
}

static GstCamSoftIspHints
describe_sensor (GstCamBaseSrc *self)
{
  const GstCamSensorHost *sensor = self->config.sensor;
  GstCamSoftIspHints hints = {
    .sensor = sensor ? sensor->desc->name : NULL,
    .black_level = sensor ? sensor->desc->black_level : 0,
    .mirrored = { (self->camera_flips & GST_CAM_FLIP_HORIZONTAL) != 0,
        (self->camera_flips & GST_CAM_FLIP_VERTICAL) != 0 },
  };

  measure_view (&self->config.streams[0].mode, hints.view);
  for (guint i = 0; i < self->modes->len; i++) {
    gdouble view[2];

    measure_view (&g_array_index (self->modes, GstCamMode, i), view);
    hints.array[0] = MAX (hints.array[0], view[0]);
    hints.array[1] = MAX (hints.array[1], view[1]);
  }
  return hints;
}

gboolean
gst_cam_negotiate (GstCamBaseSrc *self, GError **error)
{
  GstCamSoftIspHints hints;

  if (!relist_if_wanted (self, error) || !choose_plan (self, error) ||
      !gst_cam_session_configure (self, error))
    return FALSE;

  update_latency (self);
  for (guint i = 0; i < self->pads->len; i++) {
    if (!negotiate_pad (self, i, error))
      return FALSE;
  }

  hints = describe_sensor (self);
  self->renderer = gst_cam_renderer_new (&self->plan, &self->config,
      self->isp_props, &hints, self->outputs, error);
  return self->renderer != NULL;
}
