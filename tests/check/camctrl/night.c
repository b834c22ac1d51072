/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Telling night from day, and what camsrc does about it. */

#include "gst/camctrl/ae/gstcamdaynight.h"
#include "tests/support/board.h"
#include "tests/support/rows.h"

#define FRAME_US 1e5
#define DEVICE "sim:i2c,realtime=0"

/* The frames that a lamp of 200 lux takes to answer, and the changes that two
 * minutes of night then see. */
static const struct
{
  const gchar *name;
  guint delay, changes;
} lamps[] = { { "prompt lamp", 2, 1 }, { "slow lamp", 15, 3 } };

GST_START_TEST (test_own_lamp_is_no_dawn)
{
  GstCamDayNight state = { 0 };
  guint changes = 0, lit = 0;

  for (guint i = 0; i < 1200; i++) {
    lit = state.night ? lit + 1 : 0;
    changes += gst_cam_day_night_process (
        &state, lit > TEST_ROW (lamps).delay ? 202 : 2, TRUE, 10, 0, FRAME_US);
  }
  fail_unless (state.night);
  fail_unless_equals_int (changes, TEST_ROW (lamps).changes);

  for (guint i = 0; i < 40; i++)
    gst_cam_day_night_process (&state, 200 + 100, TRUE, 10, 0, FRAME_US);
  fail_if (state.night);
}
GST_END_TEST;

static gboolean
is_monochrome (GstSample *sample)
{
  gdouble rgb[3];

  /* The chart's red patch. */
  test_sample_rgb (sample, 270, 270, 20, 20, rgb);
  return ABS (rgb[0] - rgb[1]) < 2 && ABS (rgb[2] - rgb[1]) < 2;
}

static void
assert_night (TestRun *run, GstCamSys *board, guint frames, gboolean night)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, frames);

  fail_unless_equals_int (is_monochrome (sample), night);
  assert_board_has (board, "gpio-high", 1 << 4 | 1 << 5 | 1 << (night ? 7 : 6));
}

GST_START_TEST (test_picture_and_pins)
{
  g_autofree gchar *path = test_write_json ("board.json",
      "{'version': 1, 'cameras': [{'sensor': 'imx219', 'i2c': {'bus': 1}, "
      "'pins': {"
      "'vana': {'chip': 'gpiochip0', 'line': 4},"
      "'reset': {'chip': 'gpiochip0', 'line': 5, 'active-low': true},"
      "'ir-cut': {'chip': 'gpiochip0', 'line': 6}, 'ir-lamp': {'chip': "
      "'gpiochip0', 'line': 7}}}]}");
  g_autoptr (GstCamSys) board = test_board_open (DEVICE ",lux=3");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" DEVICE ",lux=3 config=\"%s\" sensor-mode=640x480 ! "
      "video/x-raw,format=RGB,framerate=5/1 ! camctrl name=ctrl "
      "night-mode=auto" TEST_SINK,
      path);
  GObject *ctrl = G_OBJECT (test_run_element (run, "ctrl"));

  test_run_play (run);
  assert_night (run, board, 0, FALSE);
  assert_night (run, board, 20, TRUE);
  gst_util_set_object_arg (ctrl, "night-mode", "off");
  assert_night (run, board, 5, FALSE);
  gst_util_set_object_arg (ctrl, "night-mode", "on");
  assert_night (run, board, 5, TRUE);
  test_run_assert_quiet (run);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_board_assert_idle (board);
  test_remove_file (path);
}
GST_END_TEST;

static Suite *
night_suite (void)
{
  Suite *suite = suite_create ("night");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_own_lamp_is_no_dawn, TEST_TABLE (lamps));
  tcase_add_test (tcase, test_picture_and_pins);
  return suite;
}

GST_CHECK_MAIN (night)
