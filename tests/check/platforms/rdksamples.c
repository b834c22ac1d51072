/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* D-Robotics' own JSON files, on the simulated boards. */

#include "tests/support/board.h"

static gchar *folder;

static const struct
{
  const gchar *name;
  const gchar *warning;
} samples[] = {
  { "rdkultra_imx219_cam.json", "mipi.json is neither" },
  { "rdkultra_imx219_mipi.json", "no effect of lane" },
  { "rdkultra_imx219_cim.json", "CIM" },
  { "rdkultra_imx219_vpm.json", "VPM" },
  { "s100_lpwm_fragment.json", "LPWM" },
};

GST_START_TEST (test_sample_streams)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:rdk-x5,realtime=0 config=\"%s/%s\"" TEST_SINK, folder,
      samples[__i__].name);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless (info.width == 1920 && info.height == 1080);
  fail_unless (info.fps_n == 30 && info.fps_d == 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, samples[__i__].warning), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
}
GST_END_TEST;

/* The file loads; the board just has no camera behind a deserializer. */
GST_START_TEST (test_gmsl_sample_asks_for_its_link)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim:rdk-s100 "
                    "config=\"%s/s100_ar0820_gmsl_fragment.json\" ! fakesink",
          folder);

  test_run_expect_error (run, "No camera found", "rx4 vc0", "rx0", NULL);
}
GST_END_TEST;

static Suite *
rdksamples_suite (void)
{
  Suite *suite = suite_create ("rdksamples");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("data/rdk");
  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_sample_streams, 0, G_N_ELEMENTS (samples));
  tcase_add_test (tcase, test_gmsl_sample_asks_for_its_link);
  return suite;
}

GST_CHECK_MAIN (rdksamples)
