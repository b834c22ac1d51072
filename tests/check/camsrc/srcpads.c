/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc: request pads, where no hardware scaler serves them. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define CAMERA \
  "camsrc name=src device=sim,realtime=0 exposure-time=8000 red-gain=1.67 " \
  "blue-gain=1.49 "
#define BRANCH(pad, caps, name) \
  " src." pad " ! video/x-raw," caps \
  " ! appsink sync=false max-buffers=2 name=" name

/* The whole 4:3 scene, cropped to the sample's shape. */
static void
assert_scene (GstSample *sample, const gchar *format, gint width, gint height)
{
  gdouble scale = MAX (width / 3280.0, height / 2464.0);
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_string (info.finfo->name, format);
  test_sample_assert_size (sample, width, height);
  test_sample_assert_chart (sample, (gint) (width / 2.0 - 400 * scale),
      (gint) (height / 2.0 - 240 * scale), (gint) (160 * scale));
}

static const TestInt is_yuv[] = { { "raw camera", FALSE },
  { "YUV camera", TRUE } };

GST_START_TEST (test_four_outputs_keep_in_step)
{
  static const struct
  {
    const gchar *sink, *format;
    gint width, height;
  } outputs[] = { { "a", "I420", 320, 240 }, { "b", "NV12", 1280, 720 },
    { "c", "RGB", 400, 300 }, { "d", "BGRx", 640, 360 } };
  /* clang-format off */
  g_autoptr (TestRun) run = test_run_new (CAMERA "%s"
      BRANCH ("src", "format=I420,width=320,height=240", "a")
      BRANCH ("src_0", "format=NV12,width=1280,height=720", "b")
      BRANCH ("src_1", "format=RGB,width=400,height=300,framerate=15/1", "c")
      BRANCH ("src_2", "format=BGRx,width=640,height=360", "d"),
      TEST_ROW (is_yuv).value ? "device=sim,realtime=0,variant=yuv" : "");
  /* clang-format on */

  test_run_limit (run, 4);
  test_run_play (run);
  for (guint frame = 0; frame < 4; frame++) {
    GstClockTime pts = 0;

    for (guint i = 0; i < G_N_ELEMENTS (outputs); i++) {
      g_autoptr (GstSample) sample = test_run_pull_from (run, outputs[i].sink);
      GstBuffer *buffer = gst_sample_get_buffer (sample);
      GstVideoInfo info;

      pts = i ? pts : GST_BUFFER_PTS (buffer);
      fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer), pts);
      test_sample_info (sample, &info);
      fail_unless_equals_int (info.fps_n, 15);
      /* The YUV camera's own pictures are 16:9, and cropped once more. */
      if (!TEST_ROW (is_yuv).value || outputs[i].width > 400)
        assert_scene (
            sample, outputs[i].format, outputs[i].width, outputs[i].height);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_raw_beside_developed_and_control_from_any_pad)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,realtime=0,lux=100,scene=grey "
      "sensor-mode=640x480 "
      "src.src ! video/x-bayer ! appsink name=raw sync=false max-buffers=2 "
      "src.src_0 ! video/x-raw,width=160 ! camctrl" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  for (guint i = 0; i < 15; i++) {
    g_autoptr (GstSample) raw = NULL;

    g_clear_pointer (&sample, gst_sample_unref);
    sample = test_run_pull (run);
    raw = test_run_pull_from (run, "raw");
    fail_unless_equals_int (
        gst_buffer_get_size (gst_sample_get_buffer (raw)), 800 * 480);
    fail_unless_equals_uint64 (
        test_sample_meta (raw)->sequence, test_sample_meta (sample)->sequence);
  }
  fail_unless (test_sample_meta (sample)->exposure_us > 25000);
}
GST_END_TEST;

GST_START_TEST (test_all_end_together)
{
  /* EOS reaches the bus only when every sink has had it. */
  static const gchar *const first_pads[] = { "src", "src_1" };
  g_autoptr (TestRun) run = test_run_new (CAMERA
      "sensor-mode=640x480 num-buffers=3 "
      "src.%s ! fakesink name=a src.src_0 ! fakesink name=b sync=true",
      first_pads[__i__]);

  for (guint round = 1; round <= 2; round++) {
    test_run_play (run);
    test_run_wait_for (run, GST_MESSAGE_EOS, NULL, round);
    fail_unless_equals_int (test_run_stat (run, "frames"), 3);
    gst_element_set_state (run->pipeline, GST_STATE_NULL);
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_pad_comes_and_goes_while_playing)
{
  g_autoptr (TestRun) run =
      test_run_new (CAMERA "sensor-mode=640x480" TEST_SINK);
  GstElement *src = test_run_element (run, "src");
  GstElement *sink = gst_parse_launch (
      "appsink name=late sync=false async=false drop=true max-buffers=1", NULL);
  g_autoptr (GstPad) pad = NULL;
  g_autoptr (GstSample) late = NULL;
  g_autoptr (GstSample) last = NULL;

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  gst_bin_add (GST_BIN (run->pipeline), sink);
  gst_element_sync_state_with_parent (sink);
  fail_unless (gst_element_link_pads (src, "src_%u", sink, "sink"));
  gst_sample_unref (test_run_pull_after (run, 4));
  late = test_run_pull_from (run, "late");
  test_sample_assert_chart (late, 120, 120, 80);

  pad = gst_element_get_static_pad (src, "src_0");
  gst_element_release_request_pad (src, pad);
  last = test_run_pull_after (run, 4);
  /* The first frame is skipped, and none since: the stream never stopped. */
  fail_unless_equals_int (test_sample_meta (last)->sequence, 11);
}
GST_END_TEST;

GST_START_TEST (test_conflicting_caps)
{
  g_autoptr (TestRun) run = test_run_new (CAMERA BRANCH ("src",
      "width=3280,height=2464", "a") BRANCH ("src_0", "framerate=30/1", "b"));

  test_run_expect_error (run, "at once", "3280", "30/1", NULL);
}
GST_END_TEST;

GST_START_TEST (test_two_cameras_with_two_outputs_each)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,realtime=0 sensor-mode=640x480 num-buffers=5 "
      "src. ! fakesink src. ! video/x-raw,width=64 ! fakesink "
      "camsrc name=two device=sim,realtime=0 sensor-mode=640x480 num-buffers=5 "
      "camera=1 "
      "two. ! fakesink two. ! video/x-raw,width=64 ! fakesink");

  test_run_to_eos (run);
  fail_unless_equals_int (test_run_stat (run, "frames"), 5);
}
GST_END_TEST;

static Suite *
srcpads_suite (void)
{
  Suite *suite = suite_create ("srcpads");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_four_outputs_keep_in_step, TEST_TABLE (is_yuv));
  tcase_add_test (tcase, test_raw_beside_developed_and_control_from_any_pad);
  tcase_add_loop_test (tcase, test_all_end_together, 0, 2);
  tcase_add_test (tcase, test_pad_comes_and_goes_while_playing);
  tcase_add_test (tcase, test_conflicting_caps);
  tcase_add_test (tcase, test_two_cameras_with_two_outputs_each);
  return suite;
}

GST_CHECK_MAIN (srcpads)
