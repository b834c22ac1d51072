/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/chart.h"

void
test_chart_lay_out (gint boxes[GST_CAM_N_PATCHES][4], gint x, gint y)
{
  for (gint i = 0; i < GST_CAM_N_PATCHES; i++)
    memcpy (boxes[i], (gint[]){ x + i % 6 * 80, y + i / 6 * 80, 32, 32 },
        sizeof boxes[i]);
}

gdouble
test_chart_error (
    const gchar *pipeline, guint frame, gint boxes[GST_CAM_N_PATCHES][4])
{
  g_autoptr (TestRun) run =
      test_run_new ("%s ! video/x-raw,format=RGB" TEST_SINK, pipeline);
  g_autoptr (GstSample) sample = test_run_take (run, frame);
  gdouble sum = 0;

  for (guint i = 0; i < GST_CAM_N_PATCHES; i++) {
    const gint *box = boxes[i];
    gdouble rgb[3], seen[3], wanted[3];

    test_sample_rgb (sample, box[0], box[1], box[2], box[3], rgb);
    gst_cam_srgb_to_lab (rgb, seen);
    gst_cam_srgb_to_lab (gst_cam_chart_srgb[i], wanted);
    sum += gst_cam_ciede2000 (wanted, seen);
  }
  return sum / GST_CAM_N_PATCHES;
}

gdouble
test_chart_figure (const TestTool *tool, guint chart, const gchar *key)
{
  fail_unless (tool->status == 0, "%s", tool->out);
  return json_object_get_double_member (
      json_array_get_object_element (
          json_object_get_array_member (tool->json, "charts"), chart),
      key);
}
