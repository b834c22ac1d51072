/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A change that cannot be met is refused, and the stream goes on as it was. */

#include <sys/resource.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define FAST ",realtime=0,noise=0,scene=grey"
#define CAMSRC "camsrc name=it device=sim" FAST
#define SMALL CAMSRC " sensor-mode=640x480"
#define TVDSRC "tvdsrc name=it device=sim:tvd,realtime=0,noise=0"
#define CAMISP \
  "camsrc device=sim" FAST \
  " sensor-mode=640x480 ! video/x-bayer ! camisp name=it"
#define VGA " ! video/x-raw,width=640,height=480"
/* More than can be on their way when a property is set. */
#define IN_FLIGHT 6

static const struct
{
  const gchar *name;
  const gchar *pipeline;
  const gchar *property;
  const gchar *value;
  const gchar *cause;
} refusals[] = {
  { "no size", SMALL, "sensor-mode", "junk", "not a size" },
  { "no such mode", SMALL, "sensor-mode", "100x100", "has no sensor-mode" },
  { "mode against the caps", CAMSRC " ! video/x-raw,width=1280,height=720",
      "sensor-mode", "640x480", "cannot deliver" },
  { "no hardware ISP", SMALL, "isp", "hardware", "no processed format" },
  { "no software ISP", "camsrc name=it device=sim:rdk-x5" FAST VGA, "wdr-mode",
      "four-frame", "wdr-mode" },
  { "crop against the caps", CAMSRC " ! video/x-raw,width=1920,height=1080",
      "crop-left", "100", "cropped" },
  { "crop of everything", SMALL, "crop-left", "16384", "leaves too little" },
  { "crop of a webcam", "camsrc name=it device=sim,variant=webcam" FAST,
      "crop-top", "8", "only the software ISP" },
  { "no turn", SMALL, "video-direction", "auto", "video-direction" },
  { "no flash", SMALL, "flash-mode", "torch", "flash-mode" },
  { "no lens", SMALL, "lens-position", "0.5", "lens-position" },
  { "no such control", SMALL, "extra-controls", "c,junk=1", "junk" },
  { "no vendor", SMALL, "vendor-params", "p,junk=1", "has none" },
  { "vendor's junk", "camsrc name=it device=sim:vin" FAST VGA, "vendor-params",
      "p,settle-time=junk", "settle-time" },
  { "no tuning file", SMALL, "isp-config", "/nonexistent.json", "nonexistent" },
  { "no tuning file on the K510", "camsrc name=it device=sim:k510" FAST VGA,
      "isp-config", "/nonexistent.json", "nonexistent" },
  { "bad tuning value", SMALL, "isp-params", "p,gamma=junk", "gamma" },
  { "black above white", SMALL " black-level=60", "black-level", "2000",
      "below white" },
  { "too many cells", TVDSRC, "layout", "3x3", "at most 4 cells" },
  { "two in one cell", TVDSRC " layout=2x2", "channel-map", "1,1,2,3",
      "two inputs" },
  { "four component inputs", TVDSRC " layout=2x2", "interface", "ypbpr",
      "three wires" },
  { "filter: crop of everything", CAMISP, "crop-left", "16384",
      "leave nothing" },
  { "filter: crop against the caps", CAMISP VGA, "crop-left", "100",
      "Downstream" },
  { "filter: quarter turn", CAMISP " video-direction=horiz", "video-direction",
      "90l", "videoflip" },
  { "filter: no tuning file", CAMISP, "isp-config", "/nonexistent.json",
      "nonexistent" },
  { "controller: short region",
      "camsrc device=sim" FAST " sensor-mode=640x480 ! camctrl name=it",
      "ae-region", "<0.1,0.2>", "not 2 numbers" },
};

GST_START_TEST (test_refusal)
{
  const gchar *property = TEST_ROW (refusals).property;
  g_autoptr (TestRun) run =
      test_run_new ("%s" TEST_SINK, TEST_ROW (refusals).pipeline);
  g_autoptr (GstSample) early = test_run_start (run, 1);
  g_autofree gchar *before = test_run_get_text (run, "it", property);
  const guint others = test_run_count (run, GST_MESSAGE_WARNING, NULL);

  for (guint round = 1; round <= 2; round++) {
    g_autoptr (GstSample) sample = NULL;
    g_autofree gchar *after = NULL;

    gst_util_set_object_arg (G_OBJECT (test_run_element (run, "it")), property,
        TEST_ROW (refusals).value);
    sample = test_run_pull_after (run, IN_FLIGHT);
    after = test_run_get_text (run, "it", property);
    fail_unless_equals_int (
        test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (refusals).cause),
        round);
    fail_unless_equals_int (
        test_run_count (run, GST_MESSAGE_WARNING, NULL), others + round);
    fail_unless_equals_string (after, before);
    fail_unless (gst_caps_is_equal (
        gst_sample_get_caps (sample), gst_sample_get_caps (early)));
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_a_typo_costs_no_frame)
{
  g_autoptr (TestRun) run = test_run_new (SMALL TEST_SINK);
  g_autoptr (GstSample) early = test_run_start (run, 1);

  g_object_set (test_run_element (run, "it"), "sensor-mode", "junk",
      "crop-left", 16384, NULL);
  for (guint i = 1; i <= IN_FLIGHT; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless_equals_uint64 (test_sample_meta (sample)->sequence,
        test_sample_meta (early)->sequence + i);
    fail_if (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
  }
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "refused"), 2);
}
GST_END_TEST;

GST_START_TEST (test_good_value_beside_a_bad_one_stays)
{
  g_autoptr (TestRun) run = test_run_new (SMALL TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  gst_sample_unref (test_run_start (run, 1));
  g_object_set (test_run_element (run, "it"), "sensor-mode", "junk",
      "crop-left", 40, NULL);
  sample = test_run_pull_after (run, IN_FLIGHT);
  test_sample_assert_size (sample, 600, 480);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
}
GST_END_TEST;

GST_START_TEST (test_values_of_one_call_are_tried_together)
{
  g_autoptr (TestRun) run =
      test_run_new (TVDSRC " layout=2x2 channel-map=4,3,2,1" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  gst_sample_unref (test_run_start (run, 1));
  g_object_set (test_run_element (run, "it"), "layout", "2x1", "channel-map",
      "2,1", NULL);
  sample = test_run_pull_after (run, IN_FLIGHT);
  test_sample_assert_size (sample, 1440, 480);
  test_run_assert_quiet (run);
}
GST_END_TEST;

/* The mean luma of one of 8 by 8 blocks. */
static gdouble
mean_of_block (GstSample *sample, gint index)
{
  GstVideoInfo info;
  gdouble sum = 0;

  test_sample_info (sample, &info);
  for (gint i = 0; i < 400; i++)
    sum +=
        test_sample_code (sample, (index % 8 * 20 + i % 20) * info.width / 160,
            (index / 8 * 20 + i / 20) * info.height / 160, 0);
  return sum / 400;
}

GST_START_TEST (test_more_crop_is_never_a_wider_view)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=it device=sim,realtime=0,noise=0 crop-left=500 "
      "crop-right=500 crop-top=376 crop-bottom=376" VGA TEST_SINK);
  g_autoptr (GstSample) before = test_run_start (run, 1);
  g_autoptr (GstSample) after = NULL;

  g_object_set (test_run_element (run, "it"), "crop-left", 600, "crop-right",
      600, "crop-top", 450, "crop-bottom", 450, NULL);
  after = test_run_pull_after (run, 2 * IN_FLIGHT);
  fail_unless (test_run_count (run, GST_MESSAGE_WARNING, "refused") > 0);
  for (gint i = 0; i < 64; i++)
    assert_near (mean_of_block (after, i), mean_of_block (before, i), 2);
}
GST_END_TEST;

GST_START_TEST (test_crop_of_everything_fails_a_start)
{
  g_autoptr (TestRun) run = test_run_new (CAMSRC " crop-left=16384 ! fakesink");

  test_run_expect_error (run, "crop", "leaves too little", NULL);
}
GST_END_TEST;

GST_START_TEST (test_refused_exposure_leaves_the_rate)
{
  g_autoptr (TestRun) run = test_run_new (SMALL TEST_SINK);
  GstElement *src = test_run_element (run, "it");
  GstElement *other = gst_element_factory_make ("fakesink", NULL);
  g_autoptr (GstSample) sample = NULL;
  GstVideoInfo info;

  gst_sample_unref (test_run_start (run, 1));
  g_object_set (src, "exposure-time", 500000.0, NULL);
  gst_sample_unref (test_run_pull_after (run, IN_FLIGHT));
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "out of reach"), 1);

  g_object_set (other, "async", FALSE, NULL);
  gst_bin_add (GST_BIN (run->pipeline), other);
  gst_element_sync_state_with_parent (other);
  fail_unless (gst_element_link_pads (src, "src_0", other, "sink"));
  sample = test_run_pull_after (run, IN_FLIGHT);
  test_sample_info (sample, &info);
  fail_unless_equals_int (info.fps_n, 30 * info.fps_d);
  assert_near (GST_BUFFER_DURATION (gst_sample_get_buffer (sample)),
      GST_SECOND / 30.0, GST_MSECOND);
}
GST_END_TEST;

#define LATE_PAL \
  "tvdsrc name=it num-buffers=45 " \
  "device=sim:tvd,realtime=0,noise=0,standard=pal,signal=0,signal@25=1"
#define RECORDER \
  " ! tee name=t ! queue ! jpegenc ! matroskamux ! fakesink t. ! queue"

static const TestText holders[] = {
  { "a muxer", RECORDER },
  { "fixed caps", " ! video/x-raw,width=720,height=480" },
};

static GstSample *
take_unfitted (void)
{
  g_autoptr (TestRun) run = test_run_new (LATE_PAL TEST_SINK);

  return test_run_start (run, 44);
}

GST_START_TEST (test_new_standard_is_fitted)
{
  g_autoptr (TestRun) run =
      test_run_new (LATE_PAL "%s" TEST_SINK, TEST_ROW (holders).value);
  g_autoptr (GstSample) pal = take_unfitted ();
  g_autoptr (GstSample) fitted = test_run_start (run, 44);

  test_sample_assert_size (fitted, 720, 480);
  test_sample_assert_size (pal, 720, 576);
  for (gint i = 0; i < 64; i++)
    assert_near (mean_of_block (fitted, i), mean_of_block (pal, i), 4);
  fail_unless (test_sample_code (fitted, 45, 60, 0) > 32);
  test_run_wait_for (run, GST_MESSAGE_ELEMENT, "locked=(boolean)true", 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_recording_outlives_a_new_mode)
{
  g_autoptr (TestRun) run = test_run_new (SMALL RECORDER TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  gst_sample_unref (test_run_start (run, 1));
  g_object_set (test_run_element (run, "it"), "sensor-mode", "1640x1232", NULL);
  while (!sample || !GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample))) {
    g_clear_pointer (&sample, gst_sample_unref);
    sample = test_run_pull (run);
  }
  test_sample_assert_size (sample, 640, 480);
  gst_sample_unref (test_run_pull_after (run, 3));
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_too_small_a_size_is_told_the_least)
{
  g_autoptr (TestRun) run =
      test_run_new (CAMSRC " ! video/x-raw,width=8,height=8 ! fakesink");

  test_run_expect_error (run, "smaller even size from 16x16", NULL);
}
GST_END_TEST;

GST_START_TEST (test_no_descriptor_is_no_cable)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc name=it ! fakesink");
  struct rlimit limit, none;
  GstStateChangeReturn result;

  getrlimit (RLIMIT_NOFILE, &limit);
  none = (struct rlimit){ 0, limit.rlim_max };
  setrlimit (RLIMIT_NOFILE, &none);
  result =
      gst_element_set_state (test_run_element (run, "it"), GST_STATE_READY);
  setrlimit (RLIMIT_NOFILE, &limit);
  fail_unless_equals_int (result, GST_STATE_CHANGE_FAILURE);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ERROR, "Too many open files"), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, "cable"), 0);
}
GST_END_TEST;

static Suite *
srcchanges_suite (void)
{
  Suite *suite = suite_create ("srcchanges");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_refusal, TEST_TABLE (refusals));
  tcase_add_test (tcase, test_a_typo_costs_no_frame);
  tcase_add_test (tcase, test_good_value_beside_a_bad_one_stays);
  tcase_add_test (tcase, test_values_of_one_call_are_tried_together);
  tcase_add_test (tcase, test_more_crop_is_never_a_wider_view);
  tcase_add_test (tcase, test_crop_of_everything_fails_a_start);
  tcase_add_test (tcase, test_refused_exposure_leaves_the_rate);
  test_add_rows (tcase, test_new_standard_is_fitted, TEST_TABLE (holders));
  tcase_add_test (tcase, test_recording_outlives_a_new_mode);
  tcase_add_test (tcase, test_too_small_a_size_is_told_the_least);
  tcase_add_test (tcase, test_no_descriptor_is_no_cable);
  return suite;
}

GST_CHECK_MAIN (srcchanges)
