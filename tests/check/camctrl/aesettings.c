/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What camctrl's properties and a tuning's figures do to the exposure. */

#include <math.h>

#include "tests/support/aeloop.h"
#include "tests/support/rows.h"

#define SOURCE "camsrc sensor-mode=640x480 device=sim,realtime=0"
#define GREY SOURCE ",scene=grey"
#define FIXED " ! video/x-raw,framerate=30/1 ! camctrl "
#define FREE " ! video/x-raw,framerate=[10/1,30/1] ! camctrl "

/* The simulator's grey is at 0.18 after 3.2 million lux x microseconds. */
static const struct
{
  const gchar *pipeline;
  gdouble exposure_us;
  gdouble gain;
} divisions[] = {
  { GREY FIXED "exposure-value=-1", 4000, 1 },
  { GREY FIXED "min-exposure-time=2000 max-exposure-time=2000", 2000, 4 },
  { GREY FIXED "min-gain=4 max-gain=4", 2000, 4 },
  { GREY ",lux=12" FIXED, 33250, 8 },
  { GREY ",lux=32" FREE, 33250, 3 },
  { GREY ",lux=12" FREE, 66667, 4 },
  { GREY ",lux=4" FREE, 99900, 8 },
  { GREY ",lux=12" FREE "max-exposure-time=40000", 40000, 6.67 },
};

static const struct
{
  const gchar *keys;
  const gchar *settings;
  gdouble exposure_us;
  gdouble gain;
} tunings[] = {
  { "\"target\": 0.09", "", 4000, 1 },
  { "\"target\": [{\"lux\": 0, \"luma\": 0.09}, {\"lux\": 800, \"luma\": "
    "0.45}]",
      "", 12000, 1 },
  { "\"exposure-range\": [0, 2000]", "", 2000, 4 },
  { "\"exposure-range\": [0, 2000]", "max-exposure-time=4000", 4000, 2 },
  { "\"gain-range\": [2, 8]", "", 4000, 2 },
  { "\"steps\": [{\"exposure-time\": 1000, \"gain\": 2}, {\"exposure-time\": "
    "3000, \"gain\": 8}]",
      "", 3000, 2.67 },
};

static void
assert_settles_at (TestRun *run, gdouble exposure_us, gdouble gain)
{
  g_autoptr (GstSample) sample = NULL;
  const GstCamFrameMeta *meta;

  test_run_play (run);
  sample = test_run_pull_after (run, 16);
  meta = test_sample_meta (sample);
  assert_near (meta->exposure_us, exposure_us, 0.05 * exposure_us);
  assert_near (meta->gain * meta->digital_gain, gain, 0.05 * gain);
}

GST_START_TEST (test_limits_and_frame_rate)
{
  g_autoptr (TestRun) run =
      test_run_new ("%s" TEST_SINK, divisions[__i__].pipeline);

  assert_settles_at (run, divisions[__i__].exposure_us, divisions[__i__].gain);
}
GST_END_TEST;

GST_START_TEST (test_tuning)
{
  g_autofree gchar *text = g_strdup_printf (
      "{ \"version\": 1, \"ae\": { %s }, \"lux\": { \"illuminance\": 400, "
      "\"exposure-time\": 8000, \"gain\": 1, \"luma\": 0.18 } }",
      tunings[__i__].keys);
  g_autofree gchar *path = test_write_file ("t.json", text);
  g_autoptr (TestRun) run =
      test_run_new (GREY " isp-config=%s" FIXED "%s" TEST_SINK, path,
          tunings[__i__].settings);

  assert_settles_at (run, tunings[__i__].exposure_us, tunings[__i__].gain);
  test_remove_file (path);
}
GST_END_TEST;

/* A frame at 0.05 with a lamp of 0.8 in its left eighth, exposed for 1 ms. */
static GstBuffer *
new_frame (guint n_exposures)
{
  GstBuffer *buffer = gst_buffer_new ();
  GstCamFrameMeta *meta = gst_buffer_add_cam_frame_meta (buffer);

  meta->exposure_us = 1000;
  meta->gain = 1;
  meta->limits =
      (GstCamLimits){ 20, 30000, .delay = 1, .n_exposures = n_exposures };
  meta->stats = gst_cam_stats_new ();
  meta->stats->columns = meta->stats->rows = 16;
  for (guint i = 0; i < 16 * 16; i++) {
    gfloat level = i % 16 < 2 ? 0.8F : 0.05F;

    meta->stats->zones[i] = (GstCamZone){ level, level, level, 0, 0 };
  }
  return buffer;
}

static GstCamControl
first_request (const gchar *settings, guint n_exposures)
{
  g_autofree gchar *line = g_strconcat ("camctrl ae-speed=1 ", settings, NULL);
  GstHarness *harness = gst_harness_new_parse (line);
  GstCamControl control = { 0 };
  GstEvent *event;

  gst_harness_set_src_caps_str (
      harness, "video/x-raw,format=GRAY8,width=16,height=16");
  gst_harness_push (harness, new_frame (n_exposures));
  while ((event = gst_harness_try_pull_upstream_event (harness))) {
    if (!control.set)
      gst_cam_event_parse_control (event, &control);
    gst_event_unref (event);
  }
  gst_harness_teardown (harness);
  return control;
}

GST_START_TEST (test_metering)
{
  static const struct
  {
    const gchar *settings;
    gdouble luma;
  } readings[] = {
    { "", 0.144 },
    { "ae-metering-mode=center", 0.092 },
    { "ae-metering-mode=spot", 0.05 },
    { "ae-region=\"<0.0,0.0,0.25,1.0>\"", 0.425 },
    { "ae-region=\"<0.01,0.5,0.01,0.01>\" ae-metering-mode=region", 0.8 },
    { "ae-region=\"<0.0,0.0,0.25,1.0>\" ae-metering-mode=average", 0.144 },
    { "ae-region=\"<1.0,1.0,0.5,0.5>\"", 0.144 },
    { "ae-constraint-mode=highlight", 0.2 },
    { "ae-constraint-mode=backlight", 0.1 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (readings); i++)
    assert_near (180 / first_request (readings[i].settings, 1).exposure_us,
        readings[i].luma, 0.003);
}
GST_END_TEST;

GST_START_TEST (test_hdr_ratio)
{
  GstCamControl three = first_request ("", 3);

  assert_near (first_request ("", 1).exposure_ratio, 0, 0);
  assert_near (first_request ("", 2).exposure_ratio, 16, 0);
  assert_near (first_request ("exposure-ratio=4", 3).exposure_ratio, 4, 0);
  assert_near (three.exposure_us / pow (three.exposure_ratio, 2), 20, 0.01);
}
GST_END_TEST;

GST_START_TEST (test_restart_is_exposed_at_once)
{
  g_autoptr (TestRun) run = test_run_new (GREY ",lux=20" FIXED TEST_SINK);
  g_autoptr (GstSample) first = NULL;
  const GstCamFrameMeta *meta;

  assert_settles_at (run, 33250, 4.8);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_run_play (run);
  first = test_run_pull (run);
  meta = test_sample_meta (first);
  assert_near (
      meta->exposure_us * meta->gain * meta->digital_gain, 160000, 8000);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gint lux;
  guint n_days;
} mornings[] = {
  { "too dim for day", 30, 0 },
  { "bright enough for day", 60, 1 },
};

/* At 5 frames a second: night, a passing light, dawn short of day-lux, day. */
GST_START_TEST (test_day_and_night)
{
  g_autofree gchar *path = test_write_file ("t.json",
      "{ \"version\": 1, \"lux\": { \"illuminance\": 400, "
      "\"exposure-time\": 8000, \"gain\": 1, \"luma\": 0.18 } }");
  g_autoptr (TestRun) run = test_run_new (GREY
      ",lux=5,lux@20=400,lux@28=25,lux@55=%d num-buffers=80 isp-config=%s "
      "startup=immediate ! video/x-raw,framerate=5/1 ! camctrl night-lux=10 ! "
      "fakesink",
      TEST_ROW (mornings).lux, path);

  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ELEMENT, "night=(boolean)true"), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ELEMENT, "night=(boolean)false"),
      TEST_ROW (mornings).n_days);
  test_remove_file (path);
}
GST_END_TEST;

static const TestReal factors[] = { { "darker", 1 / 8.0 }, { "brighter", 8 } };

GST_START_TEST (test_lost_frames)
{
  test_ae_step (SOURCE ",fault=drop", "video/x-raw,framerate=30/1",
      (TestAeStep){
          .lux = 400, .factor = TEST_ROW (factors).value, .max_frames = 10 });
}
GST_END_TEST;

static Suite *
aesettings_suite (void)
{
  Suite *suite = suite_create ("aesettings");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_limits_and_frame_rate, 0, G_N_ELEMENTS (divisions));
  tcase_add_loop_test (tcase, test_tuning, 0, G_N_ELEMENTS (tunings));
  tcase_add_test (tcase, test_metering);
  tcase_add_test (tcase, test_hdr_ratio);
  tcase_add_test (tcase, test_restart_is_exposed_at_once);
  test_add_rows (tcase, test_day_and_night, TEST_TABLE (mornings));
  test_add_rows (tcase, test_lost_frames, TEST_TABLE (factors));
  return suite;
}

GST_CHECK_MAIN (aesettings)
