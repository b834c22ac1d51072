/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The IMX219 register table of Canaan's K510 sensor guide, through gst-cam. */

#include "tests/support/board.h"
#include "tests/support/described.h"
#include "tests/support/tool.h"

#define DEVICE "sim:i2c,realtime=0"

static const gchar *guide;

/* Line and frame length are left to the table. */
static void
install_table (void)
{
  g_autofree gchar *quoted = g_shell_quote (guide);
  g_autoptr (TestTool) tool = test_tool_run (
      "regs import %s --table imx219_init_tab_1080_1920_30fps --sensor imx219 "
      "--size 1080x1920 --bits 10 --pixel-rate 230400000",
      quoted);
  guint count = 0;

  fail_unless (tool->status == 0, "%s", tool->err);
  for (const gchar *c = tool->out; (c = strstr (c, "[\"0x")); c++)
    count++;
  fail_unless_equals_int (count, 57);
  test_description_install ("portrait", tool->out);
}

/* Left to choose, camsrc would lengthen the frame to 30 fps. */
GST_START_TEST (test_streams_at_its_own_rate)
{
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" DEVICE " sensor=portrait ! "
                    "video/x-bayer,framerate=30129/1000" TEST_SINK);
  g_autoptr (GstSample) earlier = NULL;
  g_autoptr (GstSample) later = NULL;
  const GstCamFrameMeta *from, *to;
  gint width, height, numerator, denominator;

  test_run_play (run);
  earlier = test_run_pull (run);
  later = test_run_pull_after (run, 2);
  fail_unless (gst_structure_get (
      gst_caps_get_structure (gst_sample_get_caps (later), 0), "width",
      G_TYPE_INT, &width, "height", G_TYPE_INT, &height, "framerate",
      GST_TYPE_FRACTION, &numerator, &denominator, NULL));
  fail_unless_equals_int (width, 1080);
  fail_unless_equals_int (height, 1920);
  assert_near ((gdouble) numerator / denominator, 30.129, 0.001);
  assert_near (test_board_get (board, "camera0.fps"), 30.129, 0.001);

  from = test_sample_meta (earlier);
  to = test_sample_meta (later);
  assert_near (1e9 * (gdouble) (to->sequence - from->sequence) /
          (gdouble) (to->capture_time - from->capture_time),
      30.129, 0.001);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

static Suite *
tableguide_suite (void)
{
  Suite *suite = suite_create ("tableguide");
  TCase *tcase = tcase_create ("general");

  guide = test_data_require ("guides/k510-sensor-guide.txt");
  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, install_table, test_description_remove);
  tcase_add_test (tcase, test_streams_at_its_own_rate);
  return suite;
}

GST_CHECK_MAIN (tableguide)
