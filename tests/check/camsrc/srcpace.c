/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on sensors whose lines take longer or less than their drivers say. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

static const gchar *const boards[] = { "generic", "i2c" };
static const gchar *const line_times[] = { "0.8", "1", "1.25" };

/* These sensors' frames can be made longer and shorter. */
GST_START_TEST (test_exposure_and_rate_are_corrected)
{
  g_autofree gchar *device =
      g_strdup_printf ("sim:%s,realtime=0,noise=0,scene=grey,line-time=%s",
          TEST_ROW (boards), TEST_ROW (line_times));
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc exposure-time=10000 device=%s ! "
                    "video/x-raw,width=640,height=480,framerate=30/1" TEST_SINK,
          device);
  g_autoptr (GstSample) sample = test_run_take (run, 14);

  assert_near (test_board_get (board, "camera0.exposure-us"), 10000, 50);
  assert_near (test_sample_meta (sample)->exposure_us, 10000, 50);
  assert_near (test_board_get (board, "camera0.fps"), 30, 0.1);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static Suite *
srcpace_suite (void)
{
  Suite *suite = suite_create ("srcpace");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_exposure_and_rate_are_corrected,
      TEST_STRINGS (boards), TEST_STRINGS (line_times));
  return suite;
}

GST_CHECK_MAIN (srcpace)
