/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A frame rate for each pad. */

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define CAMERA "camsrc name=src sensor-mode=640x480 device=sim,realtime=0"
#define SMALL "video/x-raw,width=320,height=240"

/* The frames of "sink" come at @fps, each with the time of its capture. */
static void
assert_even (TestRun *run, guint n_frames, gdouble fps)
{
  g_autoptr (GstSample) earlier = test_run_start (run, 0);
  const GstBuffer *origin = gst_sample_get_buffer (earlier);
  GstVideoInfo info;

  test_sample_info (earlier, &info);
  assert_near ((gdouble) info.fps_n / info.fps_d, fps, 1e-9);
  for (guint i = 1; i < n_frames; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);

    assert_near ((test_sample_meta (sample)->capture_time -
                     test_sample_meta (earlier)->capture_time) *
            fps / i,
        1e9, 3e6);
    assert_near ((buffer->pts - origin->pts) * fps / i, 1e9, 3e6);
    assert_near (buffer->duration * fps, 1e9, 3e6);
    fail_if (GST_BUFFER_IS_DISCONT (buffer));
  }
  test_run_assert_quiet (run);
}

static const TestText cameras[] = {
  { "software ISP", CAMERA },
  { "hardware outputs",
      "camsrc name=src sensor-mode=640x480 isp=hardware "
      "device=sim:vin,realtime=0" },
  { "a converted picture",
      "camsrc name=src device=sim,variant=yuv,realtime=0" },
};

static const struct
{
  const gchar *name;
  guint tested, other;
} pairs[] = { { "5 beside 30", 5, 30 }, { "30 beside 5", 30, 5 },
  { "5 beside 15", 5, 15 } };

GST_START_TEST (test_two_rates)
{
  g_autoptr (TestRun) run = test_run_new (
      "%s src.src ! " SMALL ",framerate=%u/1 ! fakesink sync=false "
      "src.src_0 ! " SMALL ",framerate=%u/1" TEST_SINK,
      TEST_ROW (cameras).value, TEST_ROW (pairs).other,
      TEST_ROW (pairs).tested);

  assert_even (run, 6, TEST_ROW (pairs).tested);
}
GST_END_TEST;

GST_START_TEST (test_time_lapse)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc num-buffers=3 device=sim,variant=yuv,realtime=0 ! " SMALL
      ",framerate=1/5" TEST_SINK);

  assert_even (run, 3, 0.2);
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
}
GST_END_TEST;

GST_START_TEST (test_driver_that_ignores_the_rate)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:rdk-x5,lacks=rates,realtime=0 ! "
      "video/x-raw,width=1640,height=1232,framerate=15/1" TEST_SINK);

  assert_even (run, 3, 15);
}
GST_END_TEST;

GST_START_TEST (test_rate_that_does_not_divide)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,variant=yuv,realtime=0 ! " SMALL
                    ",framerate=12/1" TEST_SINK);
  g_autoptr (GstSample) earlier = test_run_start (run, 0);
  g_autoptr (GstSample) last = test_run_pull_after (run, 23);

  fail_unless_equals_int (
      test_sample_meta (last)->sequence - test_sample_meta (earlier)->sequence,
      60);
}
GST_END_TEST;

static const TestText chains[] = {
  { "pictures", SMALL ",framerate=1/1" },
  { "raw frames", "video/x-bayer,framerate=1/1 ! camisp" },
};

/* The light changes between two frames of the pad that has the controller. */
GST_START_TEST (test_control_goes_on)
{
  g_autoptr (TestRun) run = test_run_new (CAMERA
      ",scene=grey,lux=400,lux@20=3200 src.src ! video/x-bayer,framerate=30/1 "
      "! "
      "fakesink sync=false src.src_0 ! %s ! camctrl" TEST_SINK,
      TEST_ROW (chains).value);
  g_autoptr (GstSample) before = test_run_start (run, 0);
  g_autoptr (GstSample) after = test_run_pull (run);

  fail_unless (test_sample_meta (before)->sequence < 20);
  assert_near (test_sample_meta (before)->exposure_us /
          test_sample_meta (after)->exposure_us,
      8, 0.5);
}
GST_END_TEST;

/* The frame that is lost would have been left out anyway. */
GST_START_TEST (test_gap_is_marked)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,variant=yuv,realtime=0,fault@8=drop ! " SMALL
      ",framerate=5/1" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_start (run, 2);

  fail_unless_equals_int (test_sample_meta (sample)->sequence, 12);
  fail_unless (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
}
GST_END_TEST;

GST_START_TEST (test_predicted_frames_are_not_left_out)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,variant=uvc,realtime=0 ! "
                    "video/x-h264,framerate=5/1" TEST_SINK);

  test_run_expect_error (
      run, "cannot deliver", "framerate=(fraction)5/1", NULL);
}
GST_END_TEST;

GST_START_TEST (test_lower_rates_are_offered_on_request)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim,variant=yuv ! fakesink");
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  g_autoptr (GstCaps) slow = gst_caps_from_string (SMALL ",framerate=1/60");
  g_autoptr (GstCaps) fast = gst_caps_from_string (SMALL ",framerate=61/1");
  g_autoptr (GstCaps) all = NULL, of_slow = NULL, of_fast = NULL;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  all = gst_pad_query_caps (pad, NULL);
  of_slow = gst_pad_query_caps (pad, slow);
  of_fast = gst_pad_query_caps (pad, fast);
  fail_if (gst_caps_can_intersect (all, slow));
  fail_unless (gst_caps_can_intersect (of_slow, slow));
  fail_unless (gst_caps_is_empty (of_fast));
}
GST_END_TEST;

static Suite *
srcrates_suite (void)
{
  Suite *suite = suite_create ("srcrates");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_two_rates, TEST_TABLE (cameras), TEST_TABLE (pairs));
  tcase_add_test (tcase, test_time_lapse);
  tcase_add_test (tcase, test_driver_that_ignores_the_rate);
  tcase_add_test (tcase, test_rate_that_does_not_divide);
  test_add_rows (tcase, test_control_goes_on, TEST_TABLE (chains));
  tcase_add_test (tcase, test_gap_is_marked);
  tcase_add_test (tcase, test_predicted_frames_are_not_left_out);
  tcase_add_test (tcase, test_lower_rates_are_offered_on_request);
  return suite;
}

GST_CHECK_MAIN (srcrates)
