/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* isp-quality=auto and a ramp of zoom, on the simulator's virtual clock. There
 * the ISP takes just the time that a test gives it. */

#include <gst/controller/controller.h>

#include "ext/elements/isp/gstcamgovernor.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define FPS 30
#define FRAME_US (1e6 / FPS)

/* One thread, which the budget allows all the time, however many cores. */
#define CAMERA \
  "camsrc name=src device=sim,realtime=0,noise=0 sensor-mode=640x480 " \
  "exposure-time=8000 n-threads=1 cpu-budget=1 %s ! " \
  "video/x-raw,format=NV12,width=640,framerate=30/1" TEST_SINK

/* Atomic; by level. */
static gint delays[3];

/* The levels cost as on a Cortex-A55. */
static void
slow_down (gdouble frames_at_high)
{
  g_atomic_int_set (
      &delays[GST_CAM_ISP_QUALITY_HIGH], (gint) (FRAME_US * frames_at_high));
  g_atomic_int_set (&delays[GST_CAM_ISP_QUALITY_MEDIUM],
      (gint) (FRAME_US * frames_at_high / 2));
  g_atomic_int_set (
      &delays[GST_CAM_ISP_QUALITY_LOW], (gint) (FRAME_US * frames_at_high / 5));
}

static TestRun *
start (const gchar *properties, gdouble frames_at_high)
{
  TestRun *run = test_run_new (CAMERA, properties);

  g_object_set_data (G_OBJECT (test_run_element (run, "src")),
      GST_CAM_GOVERNOR_DELAYS, delays);
  slow_down (frames_at_high);
  test_run_play (run);
  return run;
}

typedef struct
{
  const gchar *quality;
  gdouble load;
  guint64 lost;
  guint64 restarts;
  gdouble grey;
} Reading;

/* After the sensor has made @seconds of frames, lost ones included. */
static Reading
read_after (TestRun *run, gdouble seconds)
{
  g_autoptr (GstSample) sample = test_run_pull (run);
  const guint64 end =
      test_sample_meta (sample)->sequence + (guint64) (seconds * FPS);
  g_autoptr (GstStructure) stats = NULL;
  Reading reading;
  gdouble rgb[3];

  while (test_sample_meta (sample)->sequence < end) {
    gst_sample_unref (sample);
    sample = test_run_pull (run);
  }
  g_object_get (test_run_element (run, "src"), "stats", &stats, NULL);
  reading.quality =
      g_intern_string (gst_structure_get_string (stats, "isp-quality"));
  fail_unless (gst_structure_get (stats, "isp-load", G_TYPE_DOUBLE,
      &reading.load, "lost", G_TYPE_UINT64, &reading.lost, "restarts",
      G_TYPE_UINT64, &reading.restarts, NULL));
  test_sample_rgb (sample, 272, 352, 16, 16, rgb);
  reading.grey = rgb[1];
  return reading;
}

static void
assert_holds (TestRun *run, gdouble within, const gchar *quality, gdouble grey)
{
  const Reading reached = read_after (run, within);
  const Reading later = read_after (run, 3);

  fail_unless_equals_string (reached.quality, quality);
  fail_unless_equals_string (later.quality, quality);
  fail_unless_equals_uint64 (later.lost, reached.lost);
  assert_near (later.grey, grey, 1);
}

GST_START_TEST (test_auto_follows_the_load)
{
  g_autoptr (TestRun) run = start ("", 0.5);
  const Reading early = read_after (run, 1);

  fail_unless_equals_string (early.quality, "high");
  assert_near (early.load * g_get_num_processors (), 0.5, 0.01);

  slow_down (1.6);
  assert_holds (run, 1, "medium", early.grey);
  slow_down (4);
  assert_holds (run, 1, "low", early.grey);
  slow_down (0.5);
  assert_holds (run, 2.5, "high", early.grey);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_auto_goes_two_levels_within_a_second)
{
  g_autoptr (TestRun) run = start ("", 4);

  assert_holds (run, 0.7, "low", read_after (run, 0.1).grey);
}
GST_END_TEST;

GST_START_TEST (test_budget_is_live)
{
  g_autoptr (TestRun) run = start ("", 0.8);
  const Reading early = read_after (run, 0.5);

  fail_unless_equals_string (early.quality, "high");
  g_object_set (test_run_element (run, "src"), "cpu-budget",
      MAX (0.6 / g_get_num_processors (), 0.01), NULL);
  assert_holds (run, 1, "medium", early.grey);
}
GST_END_TEST;

GST_START_TEST (test_a_level_that_is_set_stays)
{
  g_autoptr (TestRun) run = start ("isp-quality=high", 2);
  const Reading reading = read_after (run, 3);

  fail_unless_equals_string (reading.quality, "high");
  fail_unless (reading.lost > 0);
}
GST_END_TEST;

GST_START_TEST (test_one_warning_if_nothing_fits)
{
  g_autoptr (TestRun) run = start ("", 9);

  fail_unless_equals_string (read_after (run, 10).quality, "low");
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING,
          "12 fps would fit, or a sensor-mode of up to 404x302"),
      1);
}
GST_END_TEST;

static const gchar *const ramp_levels[] = { "isp-quality=high",
  "isp-quality=medium" };

GST_START_TEST (test_zoom_ramp_restarts_nothing)
{
  g_autoptr (TestRun) run = test_run_new (CAMERA, TEST_ROW (ramp_levels));
  GstObject *src = GST_OBJECT (test_run_element (run, "src"));
  GstControlSource *ramp = gst_interpolation_control_source_new ();
  g_autoptr (GstSample) early = NULL;
  g_autoptr (GstSample) last = NULL;
  Reading reading;
  gdouble zoom;

  g_object_set (ramp, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (ramp), 0, 1);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (ramp), GST_SECOND / 4, 4);
  gst_object_add_control_binding (
      src, gst_direct_control_binding_new_absolute (src, "zoom", ramp));
  gst_object_unref (ramp);

  early = test_run_start (run, 0);
  do {
    reading = read_after (run, 0.1);
    g_object_get (src, "zoom", &zoom, NULL);
  } while (zoom < 4);
  last = test_run_pull_after (run, 2);
  fail_unless_equals_uint64 (reading.lost + reading.restarts, 0);
  fail_unless (gst_sample_get_caps (early) == gst_sample_get_caps (last));
  fail_if (test_samples_equal (early, last));
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_zoom_of_finished_pictures_warns)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0,variant=yuv zoom=2 "
                    "num-buffers=5 ! fakesink");

  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "zoom has no effect"), 1);
}
GST_END_TEST;

static Suite *
ispauto_suite (void)
{
  Suite *suite = suite_create ("ispauto");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_auto_follows_the_load);
  tcase_add_test (tcase, test_auto_goes_two_levels_within_a_second);
  tcase_add_test (tcase, test_budget_is_live);
  tcase_add_test (tcase, test_a_level_that_is_set_stays);
  tcase_add_test (tcase, test_one_warning_if_nothing_fits);
  test_add_rows (
      tcase, test_zoom_ramp_restarts_nothing, TEST_STRINGS (ramp_levels));
  tcase_add_test (tcase, test_zoom_of_finished_pictures_warns);
  return suite;
}

GST_CHECK_MAIN (ispauto)
