/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcamstillplan.h"

#include "ext/io/gstcamlog.h"

gboolean
gst_cam_still_plan_is_asked (const GstCaps *wanted)
{
  gint n, d;

  return gst_caps_get_size (wanted) > 0 &&
      gst_structure_get_fraction (
          gst_caps_get_structure (wanted, 0), "framerate", &n, &d) &&
      n == 0;
}

static gboolean
open_rate (
    GstCapsFeatures *features, GstStructure *s, G_GNUC_UNUSED gpointer data)
{
  gst_structure_remove_field (s, "framerate");
  return gst_cam_mode_caps_can_thin (s) &&
      gst_caps_features_is_equal (
          features, GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY);
}

/* What a still pad takes at any rate; of an open size, the largest. */
static GstCaps *
narrow (const GstCaps *wanted, const GArray *modes,
    const GstCamModeConstraints *constraints)
{
  g_autoptr (GstCaps) open = gst_caps_copy (wanted);
  g_autoptr (GstCaps) offered = gst_cam_mode_caps_list (modes, constraints);
  g_autoptr (GstCaps) common = NULL;
  gint width = 0, height = 0;

  gst_caps_filter_and_map_in_place (open, open_rate, NULL);
  common = gst_caps_intersect (offered, open);
  for (guint i = 0; i < gst_caps_get_size (common); i++) {
    GstStructure *s = gst_caps_get_structure (common, i);
    gint w, h;

    /* Only sizes that a mode has: those of the scaler come in ranges. */
    if (gst_structure_get (
            s, "width", G_TYPE_INT, &w, "height", G_TYPE_INT, &h, NULL) &&
        w * h > width * height) {
      width = w;
      height = h;
    }
  }
  if (width == 0)
    return g_steal_pointer (&open);

  gst_caps_take (&common, gst_caps_copy (open));
  gst_caps_set_simple (
      common, "width", G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);
  return gst_caps_intersect_full (open, common, GST_CAPS_INTERSECT_FIRST);
}

static gboolean
gives_the_same (const GstCamPlanOutput *a, const GstCamPlanOutput *b)
{
  return gst_structure_can_intersect (a->caps, b->caps) &&
      a->rate.n == b->rate.n && a->rate.d == b->rate.d;
}

/* Tries the mode of @stills for all pads. */
static gboolean
join (GstCamStreamPlan *stills, GstCamStreamPlan *running, const GArray *modes,
    GstCamModeConstraints constraints, GstCaps *const *wanted, guint n_pads)
{
  const guint n_running = running->n_outputs;
  GstCamStreamPlan joint;
  gboolean ok;

  gst_cam_stream_plan_pin_mode (stills, &constraints);
  ok = gst_cam_stream_plan_choose (
      &joint, "", modes, &constraints, wanted, n_pads, NULL);
  for (guint i = 0; ok && i < n_running; i++)
    ok = gives_the_same (&joint.outputs[i], &running->outputs[i]);
  if (!ok) {
    gst_cam_stream_plan_clear (&joint);
    return FALSE;
  }

  gst_cam_stream_plan_clear (running);
  gst_cam_stream_plan_clear (stills);
  *running = *stills = joint;
  running->n_outputs = n_running;
  stills->n_outputs = n_pads - n_running;
  for (guint i = 0; i < stills->n_outputs; i++)
    stills->outputs[i] = joint.outputs[n_running + i];
  return TRUE;
}

gboolean
gst_cam_still_plan_choose (GstCamStreamPlan *stills, GstCamStreamPlan *running,
    gboolean *switches, const gchar *label, const GArray *modes,
    const GstCamModeConstraints *constraints, GstCaps *const *wanted,
    guint n_pads, GError **error)
{
  g_autoptr (GPtrArray) caps =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_caps_unref);
  const guint n_running = running->n_outputs;
  GstCamModeConstraints fitting = *constraints;

  /* A crop counts the pixels of one mode. */
  if (fitting.crop_width || fitting.crop_height)
    gst_cam_stream_plan_pin_mode (running, &fitting);
  for (guint i = 0; i < n_pads; i++)
    g_ptr_array_add (caps,
        i < n_running ? gst_caps_ref (wanted[i])
                      : narrow (wanted[i], modes, &fitting));

  GST_CAM_INFO (NEGOTIATE, "looking for a mode for the stills");
  if (!gst_cam_stream_plan_choose (stills, label, modes, &fitting,
          (GstCaps *const *) caps->pdata + n_running, n_pads - n_running,
          error))
    return FALSE;
  *switches = !join (
      stills, running, modes, fitting, (GstCaps *const *) caps->pdata, n_pads);
  GST_CAM_INFO (NEGOTIATE, "%s",
      *switches ? "that mode cannot give the running pads their caps, so each "
                  "still interrupts them"
                : "that mode serves the running pads too");
  return TRUE;
}
