/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc and the traps of Allwinner's decoder drivers. */

#include "tests/support/board.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define BOARD "sim:tvd,realtime=0,noise=0,variant="
#define TVD "tvdsrc name=src device=" BOARD
/* The luma of input 0's background. */
#define BACKGROUND 100

static void
assert_picture (TestRun *run)
{
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  for (gint x = 300; x < 308; x++)
    fail_unless_equals_int (test_sample_code (sample, x, 240, 0), BACKGROUND);
  test_run_assert_quiet (run);
}

static const gchar *const streams[] = { "l3", "l4", "b2", "b2 layout=2x2" };

/* Some drivers begin with buffers that they have not written, and the mosaic's
 * does not stop. */
GST_START_TEST (test_every_stream_begins_with_a_picture)
{
  g_autoptr (TestRun) run =
      test_run_new (TVD "%s" TEST_SINK, TEST_ROW (streams));

  assert_picture (run);
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  assert_picture (run);
}
GST_END_TEST;

GST_START_TEST (test_mosaic_follows_a_new_standard)
{
  g_autoptr (TestRun) run =
      test_run_new (TVD "b2,standard@60=pal layout=2x1" TEST_SINK);
  GstVideoInfo info = { 0 };

  test_run_play (run);
  while (info.height != 576) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    test_sample_info (sample, &info);
  }
  gst_sample_unref (test_run_pull (run));
  fail_unless_equals_int (test_run_stat (run, "restarts"), 0);
}
GST_END_TEST;

GST_START_TEST (test_mosaic_grows)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD "b2");
  g_autoptr (TestRun) small = test_run_new (TVD "b2 layout=2x1" TEST_SINK);
  g_autoptr (TestRun) large = test_run_new (TVD "b2 layout=2x2" TEST_SINK);

  assert_picture (small);
  gst_element_set_state (small->pipeline, GST_STATE_NULL);
  assert_picture (large);
}
GST_END_TEST;

GST_START_TEST (test_refused_mosaic_locks_no_input)
{
  g_autoptr (TestRun) single =
      test_run_new (TVD "b2 channel-map=0,0,1" TEST_SINK);
  g_autoptr (TestRun) mosaic = test_run_new (TVD "b2 layout=2x2 ! fakesink");
  g_autoptr (TestRun) lower = test_run_new (TVD "b2" TEST_SINK);

  gst_sample_unref (test_run_start (single, 0));
  fail_unless_equals_int (test_run_expect_error (mosaic, "/dev/video6", NULL),
      GST_RESOURCE_ERROR_BUSY);
  assert_picture (lower);
}
GST_END_TEST;

GST_START_TEST (test_mosaic_has_picture_controls)
{
  g_autoptr (TestRun) run =
      test_run_new (TVD "b2 layout=2x1 brightness=0.2" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_near (
      test_sample_code (sample, 300, 240, 0), BACKGROUND + 0.2 * 223, 1);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_missing_export_fails_at_once)
{
  g_autoptr (TestRun) run = test_run_new (TVD "b2 io-mode=dmabuf ! fakesink");

  test_run_expect_error (run, "io-mode", NULL);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

static const gchar *const detecting[] = { "l2", "b2" };

GST_START_TEST (test_list_shows_the_standard)
{
  g_autoptr (TestTool) tool =
      test_tool_run ("list " BOARD "%s,standard=pal", TEST_ROW (detecting));

  fail_unless (strstr (tool->out, "720x576"), "%s", tool->out);
}
GST_END_TEST;

static Suite *
tvddriver_suite (void)
{
  Suite *suite = suite_create ("tvddriver");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_every_stream_begins_with_a_picture, TEST_STRINGS (streams));
  tcase_add_test (tcase, test_mosaic_follows_a_new_standard);
  tcase_add_test (tcase, test_mosaic_grows);
  tcase_add_test (tcase, test_refused_mosaic_locks_no_input);
  tcase_add_test (tcase, test_mosaic_has_picture_controls);
  tcase_add_test (tcase, test_missing_export_fails_at_once);
  test_add_rows (tcase, test_list_shows_the_standard, TEST_STRINGS (detecting));
  return suite;
}

GST_CHECK_MAIN (tvddriver)
