/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The example of docs/guide/new-sensor.md, on the simulator's i2c board. */

#include "tests/support/aeloop.h"
#include "tests/support/board.h"
#include "tests/support/described.h"

#define DEVICE "sim:i2c,realtime=0"

/* Installs the example, with @from replaced by @to if given. */
static void
install_example (const gchar *from, const gchar *to)
{
  g_autofree gchar *example = test_read_code_block (SENSORS_PAGE, "json");
  g_autoptr (GString) text = g_string_new (example);

  if (from) {
    const gchar *place = strstr (example, from);

    fail_unless (place);
    g_string_erase (text, place - example, (gssize) strlen (from));
    g_string_insert (text, place - example, to);
  }
  test_description_install ("mycam", text->str);
}

GST_START_TEST (test_example_streams_with_ae)
{
  g_autofree gchar *example = test_read_code_block (SENSORS_PAGE, "json");
  g_auto (GStrv) lines = g_strsplit (g_strchomp (example), "\n", -1);
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);

  fail_unless (g_strv_length (lines) < 40);
  fail_if (strstr (example, "extends"));
  install_example (NULL, NULL);
  test_ae_step ("camsrc sensor=mycam device=" DEVICE, "video/x-raw",
      (TestAeStep){ .lux = 160, .factor = 1 / 8.0, .max_frames = 8 });
  fail_unless (test_board_get (board, "camera0.gain") > 1);
  assert_near (test_board_get (board, "camera0.fps"), 30, 0.15);
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_lower_frame_rate)
{
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run = NULL;

  install_example (NULL, NULL);
  run = test_run_new (
      "camsrc device=" DEVICE " sensor=mycam num-buffers=4 "
      "exposure-time=80000 ! video/x-bayer,framerate=10/1 ! fakesink");
  test_run_to_eos (run);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  assert_near (test_board_get (board, "camera0.fps"), 10, 0.01);
  assert_near (test_board_get (board, "camera0.exposure-us"), 80000, 19);
}
GST_END_TEST;

static const struct
{
  const gchar *from;
  const gchar *to;
  const gchar *message;
} mistakes[] = {
  { "0x0219", "0x0477", "the chip id is 0x0219, not 0x0477" },
  { "6200", "100", "no answer to the chip-id read" },
  { "\"lanes\": 2", "\"lanes\": 4", "has no modes for this board" },
  { "[0, 232]", "[0, 256]", "analogue-gain.codes[1]" },
};

GST_START_TEST (test_mistakes)
{
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run = NULL;

  install_example (mistakes[__i__].from, mistakes[__i__].to);
  run = test_run_new ("camsrc device=" DEVICE " sensor=mycam ! fakesink");
  test_run_expect_error (run, "mycam", mistakes[__i__].message, NULL);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
tablesrc_suite (void)
{
  Suite *suite = suite_create ("tablesrc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, NULL, test_description_remove);
  tcase_add_test (tcase, test_example_streams_with_ae);
  tcase_add_test (tcase, test_lower_frame_rate);
  tcase_add_loop_test (tcase, test_mistakes, 0, G_N_ELEMENTS (mistakes));
  return suite;
}

GST_CHECK_MAIN (tablesrc)
