/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Autofocus, from camctrl through camsrc to the simulator's lens. */

#include "tests/support/afloop.h"
#include "tests/support/rows.h"

#define PICTURE " ! video/x-raw,width=640,height=480,framerate=30/1"
#define CONTINUOUS TEST_AF_CTRL "af-mode=continuous" TEST_SINK

static const TestInt seeds[] = { { "seed 0", 0 }, { "seed 1", 1 },
  { "seed 2", 2 }, { "seed 3", 3 }, { "seed 4", 4 }, { "seed 5", 5 } };

GST_START_TEST (test_ends_sharp_and_stays)
{
  gdouble sharpness;
  TestAfResult result =
      test_af_play_case (TEST_ROW (seeds).value, 40, &sharpness);

  fail_unless (result.converged);
  fail_unless (result.frames <= 20, "%u frames", result.frames);
  assert_near (sharpness, 1, 0.02);
  assert_equals_int (result.later_moves, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *scene;
  const gchar *properties;
} featureless[] = {
  { "grey", "scene=grey", "" },
  { "grey and noisy", "scene=grey,lux=2", "" },
  { "a plain part of the chart", "scene=chart",
      "af-region=<0.0,0.0,0.08,0.3>" },
};

/* A grey wall in good light and in bad, and a grey corner of the chart. */
GST_START_TEST (test_featureless_scene_is_left_alone)
{
  g_autoptr (TestRun) run = test_run_new (TEST_AF_SOURCE
      ",focus=0.4,%s" PICTURE TEST_AF_CTRL "af-mode=continuous %s" TEST_SINK,
      TEST_ROW (featureless).scene, TEST_ROW (featureless).properties);
  TestAfResult result;

  result = test_af_watch (run, 60);
  fail_unless (!result.converged && result.frames <= 20);
  assert_equals_int (result.later_moves, 0);
  assert_near (result.position, 0, 0);
}
GST_END_TEST;

GST_START_TEST (test_light_does_not_start_a_search)
{
  g_autoptr (TestRun) run = test_run_new (
      TEST_AF_SOURCE ",focus=0.4,lux@25=30,lux@45=400" PICTURE CONTINUOUS);
  TestAfResult result;

  result = test_af_watch (run, 70);
  fail_unless (result.converged);
  assert_equals_int (result.later_moves, 0);
}
GST_END_TEST;

static const gchar *const pipelines[] = {
  TEST_AF_SOURCE ",focus=0.2,focus@25=0.7" PICTURE,
  TEST_AF_SOURCE ",focus=0.2,focus@6=0.7" PICTURE,
  TEST_AF_SOURCE ",focus=0.7,fault=drop" PICTURE,
  TEST_AF_SOURCE ",focus=0.7" PICTURE " ! queue max-size-buffers=1",
  TEST_AF_SOURCE ",focus=0.7 camera=1" PICTURE,
  "camsrc sensor-mode=640x480 isp=software "
  "device=sim:vin,realtime=0,focus=0.7" PICTURE,
  "camsrc sensor-mode=640x480 isp=hardware "
  "device=sim:vin,realtime=0,focus=0.7" PICTURE,
};

GST_START_TEST (test_finds_the_subject)
{
  g_autoptr (TestRun) run = test_run_new ("%s" CONTINUOUS, pipelines[__i__]);
  TestAfResult result;

  result = test_af_watch (run, 70);
  fail_unless (result.converged);
  assert_near (result.position, 0.7, 0.01);
}
GST_END_TEST;

static GstPadProbeReturn
drop_stats (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
    G_GNUC_UNUSED gpointer data)
{
  g_clear_pointer (
      &gst_buffer_get_cam_frame_meta (info->data)->stats, gst_cam_stats_unref);
  return GST_PAD_PROBE_OK;
}

static const gchar *const formats[] = { "NV12", "RGB" };

GST_START_TEST (test_finished_picture_is_sampled)
{
  g_autoptr (TestRun) run =
      test_run_new (TEST_AF_SOURCE ",focus=0.7" PICTURE ",format=%s" CONTINUOUS,
          TEST_ROW (formats));
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, drop_stats, NULL, NULL);
  assert_near (test_af_watch (run, 30).position, 0.7, 0.01);
}
GST_END_TEST;

static gdouble
position_after (TestRun *run, guint count)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, count);

  return test_sample_meta (sample)->lens_position;
}

GST_START_TEST (test_trigger_and_ownership)
{
  g_autoptr (TestRun) run = test_run_new (TEST_AF_SOURCE
      ",focus=0.2,focus@25=0.7" PICTURE TEST_AF_CTRL "af-mode=auto" TEST_SINK);
  GstElement *src = test_run_element (run, "src"),
             *ctrl = test_run_element (run, "ctrl");
  gdouble position;

  test_run_play (run);
  assert_near (position_after (run, 45), 0.2, 0.01);
  g_signal_emit_by_name (ctrl, "af-trigger");
  assert_near (position_after (run, 25), 0.7, 0.01);

  g_object_set (src, "lens-position", 0.1, NULL);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "af-mode=manual"), 1);
  g_object_get (src, "lens-position", &position, NULL);
  assert_near (position, 0.7, 0.01);

  gst_util_set_object_arg (G_OBJECT (ctrl), "af-mode", "manual");
  g_object_set (src, "lens-position", 0.1, NULL);
  assert_near (position_after (run, 6), 0.1, 0);
}
GST_END_TEST;

GST_START_TEST (test_missing_lens_is_named)
{
  g_autoptr (TestRun) run = test_run_new (TEST_AF_SOURCE PICTURE CONTINUOUS);

  assert_near (test_af_watch (run, 5).position, -1, 0);
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "no lens"), 1);
}
GST_END_TEST;

static Suite *
af_suite (void)
{
  Suite *suite = suite_create ("af");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_ends_sharp_and_stays, TEST_TABLE (seeds));
  test_add_rows (
      tcase, test_featureless_scene_is_left_alone, TEST_TABLE (featureless));
  tcase_add_test (tcase, test_light_does_not_start_a_search);
  tcase_add_loop_test (
      tcase, test_finds_the_subject, 0, G_N_ELEMENTS (pipelines));
  test_add_rows (
      tcase, test_finished_picture_is_sampled, TEST_STRINGS (formats));
  tcase_add_test (tcase, test_trigger_and_ownership);
  tcase_add_test (tcase, test_missing_lens_is_named);
  return suite;
}

GST_CHECK_MAIN (af)
