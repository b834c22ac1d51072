/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc's pad for each input, and mirroring. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define BOARD "sim:tvd,realtime=0,noise=0,variant="
#define TVD "tvdsrc name=src device=" BOARD
#define SINK(name) \
  " ! queue max-size-buffers=2 ! appsink sync=false max-buffers=1 name=" name
#define WIDTH 720
#define HEIGHT 480
#define N_FRAMES 4

static const guint8 backgrounds[][3] = { { 100, 100, 190 }, { 130, 90, 80 },
  { 90, 190, 105 }, { 180, 70, 145 } };

static const gchar *const with_four[] = { "l1", "l2", "l3", "b1", "b2",
  "b2-t507", "c1" };
static const gchar *const kinds[] = { "l2", "b2" };
static const gchar *const with_one[] = { "l4", "c2" };

/* The simulator's frame counter is a grey patch at the top left. */
static gboolean
is_mirrored (GstSample *sample, gint x, gint y)
{
  gboolean left = test_sample_code (sample, x + 2, y, 1) == 128;
  gboolean right = test_sample_code (sample, x + WIDTH - 3, y, 1) == 128;

  fail_unless (left != right);
  return right;
}

static void
assert_input (GstSample *sample, guint input)
{
  test_sample_assert_size (sample, WIDTH, HEIGHT);
  for (gint c = 0; c < 3; c++)
    assert_near (
        test_sample_code (sample, 300, 240, c), backgrounds[input][c], 0);
}

GST_START_TEST (test_four_inputs_to_four_files)
{
  const gsize luma = (gsize) WIDTH * HEIGHT, frame = luma * 3 / 2;
  g_autofree gchar *device = g_strconcat (BOARD, TEST_ROW (with_four), NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc name=tv device=%s num-buffers=%d tv.src_0 ! filesink location=0 "
      "tv.src_1 ! filesink location=1 tv.src_2 ! filesink location=2 "
      "tv.src_3 ! filesink location=3",
      device, N_FRAMES);

  test_run_to_eos (run);
  test_run_assert_quiet (run);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_board_assert_idle (board);

  for (guint i = 0; i < G_N_ELEMENTS (backgrounds); i++) {
    g_autofree gchar *name = g_strdup_printf ("%u", i);
    g_autofree guint8 *data = NULL;
    gsize size = 0;

    fail_unless (g_file_get_contents (name, (gchar **) &data, &size, NULL));
    fail_unless_equals_int (size, N_FRAMES * frame);
    for (const guint8 *at = data; at < data + size; at += frame) {
      fail_unless_equals_int (at[luma - 1], backgrounds[i][0]);
      fail_unless_equals_int (at[frame - 2], backgrounds[i][1]);
      fail_unless_equals_int (at[frame - 1], backgrounds[i][2]);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_one_pad_is_mirrored)
{
  g_autoptr (TestRun) run = test_run_new (TVD
      "%s mirror=3 src.src_1" SINK (
          "plain") " src.src_3 ! video/x-raw,format=I420" SINK ("rear"),
      TEST_ROW (with_four));

  for (guint start = 0; start < 2; start++) {
    g_autoptr (GstSample) plain = NULL;
    g_autoptr (GstSample) rear = NULL;

    test_run_play (run);
    plain = test_run_pull_from (run, "plain");
    rear = test_run_pull_from (run, "rear");
    assert_input (plain, 1);
    assert_input (rear, 3);
    fail_if (is_mirrored (plain, 0, 0));
    fail_unless (is_mirrored (rear, 0, 0));
    fail_unless (GST_BUFFER_PTS_IS_VALID (gst_sample_get_buffer (rear)));
    test_sample_meta (rear);
    gst_element_set_state (run->pipeline, GST_STATE_READY);
  }
}
GST_END_TEST;

GST_START_TEST (test_mosaic_beside_a_pad)
{
  g_autoptr (TestRun) run = test_run_new (TVD
      "%s layout=2x2 mirror=3 src.src" SINK ("sink") " src.src_3" SINK ("rear"),
      TEST_ROW (kinds));
  g_autoptr (GstSample) all = test_run_start (run, 0);
  g_autoptr (GstSample) rear = test_run_pull_from (run, "rear");

  assert_input (rear, 3);
  fail_unless (is_mirrored (rear, 0, 0));
  fail_unless (is_mirrored (all, WIDTH, HEIGHT));
  fail_if (is_mirrored (all, 0, 0) || is_mirrored (all, WIDTH, 0) ||
      is_mirrored (all, 0, HEIGHT));
}
GST_END_TEST;

GST_START_TEST (test_mirror_changes_while_playing)
{
  g_autoptr (TestRun) run =
      test_run_new (TVD "%s" TEST_SINK, TEST_ROW (with_one));
  g_autoptr (GstSample) before = test_run_start (run, 0);
  g_autoptr (GstSample) after = NULL;
  g_autofree gchar *kept = NULL;

  g_object_set (test_run_element (run, "src"), "mirror", "2, 0", NULL);
  g_object_set (test_run_element (run, "src"), "mirror", "4", NULL);
  g_object_get (test_run_element (run, "src"), "mirror", &kept, NULL);
  after = test_run_pull_after (run, 3);
  fail_if (is_mirrored (before, 0, 0));
  fail_unless (is_mirrored (after, 0, 0));
  assert_input (after, 0);
  fail_unless_equals_string (kept, "2, 0");
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "mirror=4"), 1);
}
GST_END_TEST;

/* The frames of this driver stop without a signal. */
GST_START_TEST (test_lost_input_leaves_the_other_running)
{
  g_autoptr (TestRun) run = test_run_new (
      TVD "b1,signal=1011 no-signal=wait "
          "src.src_0" TEST_SINK " src.src_1 ! fakesink async=false");
  g_autoptr (GstSample) sample = test_run_start (run, N_FRAMES);

  assert_input (sample, 0);
  test_run_wait_for (run, GST_MESSAGE_ELEMENT, "channel=(int)1", 1);
}
GST_END_TEST;

GST_START_TEST (test_eos_reaches_every_pad)
{
  g_autoptr (TestRun) run = test_run_new (TVD "%s src.src_0 ! queue ! fakesink "
                                              "src.src_2 ! queue ! fakesink",
      TEST_ROW (kinds));

  test_run_play (run);
  gst_element_send_event (run->pipeline, gst_event_new_eos ());
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestText refusals[] = {
  { "l4 src.src_0 ! fakesink src.src_1", "first input only" },
  { "c2 src.src_1", "only 1 of the 2" },
  { "l2 src.src ! fakesink src.src_1", "no cell" },
  { "b2 src.src_1 ! video/x-raw,width=320", "downstream refuses" },
};

GST_START_TEST (test_refusal)
{
  g_autoptr (TestRun) run =
      test_run_new (TVD "%s ! fakesink", TEST_ROW (refusals).name);

  test_run_expect_error (run, TEST_ROW (refusals).value, NULL);
}
GST_END_TEST;

static Suite *
tvdpads_suite (void)
{
  Suite *suite = suite_create ("tvdpads");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (
      tcase, test_four_inputs_to_four_files, TEST_STRINGS (with_four));
  test_add_rows (tcase, test_one_pad_is_mirrored, TEST_STRINGS (with_four));
  test_add_rows (tcase, test_mosaic_beside_a_pad, TEST_STRINGS (kinds));
  test_add_rows (
      tcase, test_mirror_changes_while_playing, TEST_STRINGS (with_one));
  tcase_add_test (tcase, test_lost_input_leaves_the_other_running);
  test_add_rows (tcase, test_eos_reaches_every_pad, TEST_STRINGS (kinds));
  test_add_rows (tcase, test_refusal, TEST_TABLE (refusals));
  return suite;
}

GST_CHECK_MAIN (tvdpads)
