/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc: cameras that are missing, taken or faulty, and waits that must end.
 */

#include <sys/resource.h>

#include "tests/support/board.h"

#define SMALL_YUV " ! video/x-raw,width=320"

static const struct
{
  const gchar *source;
  GstResourceError code;
  const gchar *text;
} failures[] = {
  { "device=sim,variant=none", GST_RESOURCE_ERROR_NOT_FOUND,
      "No camera found" },
  { "device=sim camera=2", GST_RESOURCE_ERROR_NOT_FOUND, "imx219 11-0010" },
  { "device=/dev/video4711", GST_RESOURCE_ERROR_NOT_FOUND, "does not exist" },
  { "device=sim,fault=permission", GST_RESOURCE_ERROR_NOT_AUTHORIZED,
      "No permission" },
  { "device=sim,fault=busy", GST_RESOURCE_ERROR_BUSY, "is busy" },
  { "device=sim:nonesuch", GST_RESOURCE_ERROR_SETTINGS, "generic" },
  { "device=sim,realtime=0,fault=stall", GST_RESOURCE_ERROR_READ, "no frame" },
  { "device=sim,realtime=0,fault@3=unplug", GST_RESOURCE_ERROR_READ,
      "has gone" },
  { "device=sim,realtime=0,fault=short sensor-mode=640x480 timeout=200",
      GST_RESOURCE_ERROR_READ, "incomplete" },
  { "device=sim,realtime=0,fault=bad-index", GST_RESOURCE_ERROR_FAILED,
      "not given" },
  { "device=sim,realtime=0,fault=bad-stride", GST_RESOURCE_ERROR_FAILED,
      "stride" },
};

GST_START_TEST (test_one_error_names_the_cause)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim");
  g_autoptr (TestRun) run =
      test_run_new ("camsrc %s ! fakesink", failures[__i__].source);

  fail_unless_equals_int (
      test_run_expect_error (run, failures[__i__].text, NULL),
      failures[__i__].code);
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_second_user_leaves_the_first_alone)
{
  g_autoptr (TestRun) owner = test_run_new (
      "camsrc device=sim,realtime=0 sensor-mode=640x480" TEST_SINK);
  g_autoptr (TestRun) intruder = test_run_new ("camsrc device=sim ! fakesink");

  test_run_play (owner);
  gst_sample_unref (test_run_pull (owner));
  fail_unless_equals_int (
      test_run_expect_error (intruder, "busy", NULL), GST_RESOURCE_ERROR_BUSY);
  gst_sample_unref (test_run_pull_after (owner, 10));
  fail_unless_equals_int (test_run_count (owner, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_bad_frames_are_flagged_or_dropped)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,realtime=0,variant=yuv,fault@3=corrupt,"
      "fault@4=none,fault@6=short,fault@7=none,fault@9=drop,"
      "fault@11=out-of-order" SMALL_YUV TEST_SINK);

  test_run_play (run);
  for (guint expected = 0; expected < 30; expected++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    gboolean gap = expected == 6 || expected == 9;

    expected += gap;
    fail_unless_equals_int (test_sample_meta (sample)->sequence, expected);
    fail_unless_equals_int (GST_BUFFER_IS_DISCONT (buffer), gap || !expected);
    fail_unless_equals_int (
        GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED),
        expected == 3);
    if (expected != 3)
      test_sample_assert_chart (sample, 121, 97, 16);
  }
  fail_unless_equals_int (test_run_stat (run, "lost"), 2);
  fail_unless_equals_int (test_run_stat (run, "errors"), 2);
}
GST_END_TEST;

/* With these timeouts a wait that could not be interrupted would never end. */
GST_START_TEST (test_null_interrupts_every_wait)
{
  static const gchar *const sources[] = { "device=sim",
    "device=sim,fault@3=stall timeout=0",
    "device=sim,fault@3=unplug timeout=2000000000" };
  g_autoptr (GstCamSys) board = test_board_open ("sim");
  g_autoptr (TestRun) run =
      test_run_new ("camsrc sensor-mode=640x480 %s ! fakesink", sources[__i__]);

  test_run_play (run);
  g_usleep (G_USEC_PER_SEC / 2);
  fail_unless_equals_int (gst_element_set_state (run->pipeline, GST_STATE_NULL),
      GST_STATE_CHANGE_SUCCESS);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
  test_board_assert_idle (board);
}
GST_END_TEST;

/* Without its own descriptor, no wait could be interrupted. */
GST_START_TEST (test_source_made_without_descriptors)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc device=sim ! fakesink");
  struct rlimit limit;
  GstElement *src;

  fail_unless (getrlimit (RLIMIT_NOFILE, &limit) == 0);
  setrlimit (RLIMIT_NOFILE, &(struct rlimit){ 0, limit.rlim_max });
  src = gst_element_factory_make ("camsrc", NULL);
  setrlimit (RLIMIT_NOFILE, &limit);
  g_object_set (src, "device", "sim", "camera", 1, NULL);
  gst_bin_add (GST_BIN (run->pipeline), src);
  test_run_expect_error (run, "descriptor", NULL);
}
GST_END_TEST;

GST_START_TEST (test_eos_pause_and_flush_from_the_application)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim sensor-mode=640x480" TEST_SINK);
  GstElement *src = test_run_element (run, "src");

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  test_run_play (run);
  gst_sample_unref (test_run_pull_after (run, 2));

  fail_unless (gst_element_send_event (src, gst_event_new_flush_start ()));
  fail_unless (gst_element_send_event (src, gst_event_new_flush_stop (FALSE)));
  gst_sample_unref (test_run_pull_after (run, 2));

  g_object_set (
      test_run_element (run, "sink"), "drop", TRUE, "wait-on-eos", FALSE, NULL);
  fail_unless (gst_element_send_event (run->pipeline, gst_event_new_eos ()));
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
}
GST_END_TEST;

GST_START_TEST (test_every_start_delivers_and_leaks_nothing)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0,noise=0,scene=grey sensor-mode=640x480 ! "
      "video/x-bayer" TEST_SINK);

  for (guint i = 0; i < 100; i++) {
    test_run_play (run);
    gst_sample_unref (test_run_pull (run));
    gst_element_set_state (
        run->pipeline, i % 4 ? GST_STATE_NULL : GST_STATE_READY);
  }
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
srcfaults_suite (void)
{
  Suite *suite = suite_create ("srcfaults");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_one_error_names_the_cause, 0, G_N_ELEMENTS (failures));
  tcase_add_test (tcase, test_second_user_leaves_the_first_alone);
  tcase_add_test (tcase, test_bad_frames_are_flagged_or_dropped);
  tcase_add_loop_test (tcase, test_null_interrupts_every_wait, 0, 3);
  tcase_add_test (tcase, test_source_made_without_descriptors);
  tcase_add_test (tcase, test_eos_pause_and_flush_from_the_application);
  tcase_add_test (tcase, test_every_start_delivers_and_leaks_nothing);
  return suite;
}

GST_CHECK_MAIN (srcfaults)
