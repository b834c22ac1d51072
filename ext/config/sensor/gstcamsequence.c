/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/sensor/gstcamsequence.h"

#define MAX_STEPS 64

static void
clear_step (gpointer data)
{
  GstCamPowerStep *step = data;

  g_free (step->pin);
}

static GArray *
new_sequence (void)
{
  GArray *steps = g_array_new (FALSE, FALSE, sizeof (GstCamPowerStep));

  g_array_set_clear_func (steps, clear_step);
  return steps;
}

guint32
gst_cam_sequence_read_sleep (GstCamJson *step, guint32 *total_us)
{
  const guint32 sleep_us =
      gst_cam_json_uint (step, "sleep-us", 0, GST_CAM_MAX_SLEEP_US, 0);

  if (sleep_us > GST_CAM_MAX_SLEEP_US - *total_us) {
    gst_cam_json_fail (step, "sleep-us",
        "the sleeps of this list add up to more than %u us",
        GST_CAM_MAX_SLEEP_US);
    return 0;
  }
  *total_us += sleep_us;
  return sleep_us;
}

GArray *
gst_cam_sequence_read (GstCamJson *object, const gchar *key)
{
  GstCamJson *list = gst_cam_json_array (object, key, 0, MAX_STEPS);
  guint32 total_us = 0;
  GArray *steps;

  if (!list)
    return NULL;
  steps = new_sequence ();
  for (guint i = 0; i < gst_cam_json_length (list); i++) {
    GstCamJson *json = gst_cam_json_object (gst_cam_json_at (list, i), NULL);
    GstCamPowerStep step = { 0 };

    step.pin = g_strdup (gst_cam_json_string (json, "pin", NULL));
    step.sleep_us = gst_cam_sequence_read_sleep (json, &total_us);
    if (step.pin)
      step.active = gst_cam_json_boolean (
          gst_cam_json_require (json, "active"), NULL, FALSE);
    else if (!gst_cam_json_member (json, "sleep-us"))
      gst_cam_json_fail (
          json, NULL, "a step needs \"pin\" and \"active\", or \"sleep-us\"");
    g_array_append_val (steps, step);
  }
  return steps;
}

GArray *
gst_cam_sequence_reverse (const GArray *steps)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  GArray *reversed = new_sequence ();

  for (guint i = steps->len; i-- > 0;) {
    const GstCamPowerStep *step = &g_array_index (steps, GstCamPowerStep, i);

    if (step->pin && g_hash_table_add (seen, step->pin)) {
      GstCamPowerStep undo = { g_strdup (step->pin), !step->active, 0 };

      g_array_append_val (reversed, undo);
    }
  }
  return reversed;
}
