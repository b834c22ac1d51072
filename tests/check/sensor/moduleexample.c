/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Builds and runs the example of docs/guide/sensor-modules.md as a reader
 * would. */

#include "tests/support/files.h"
#include "tests/support/pipeline.h"

static void
save_block (const gchar *language, const gchar *name)
{
  g_autofree gchar *text = test_read_code_block (PAGE, language);

  fail_unless (g_file_set_contents (name, text, -1, NULL));
}

static void
build_module (void)
{
  g_autofree gchar *shown = test_read_code_block (PAGE, "sh");
  g_autofree gchar *command =
      g_strconcat ("cc() { command " COMPILER " \"$@\"; }\n", shown, NULL);
  g_autofree gchar *folder = g_get_current_dir ();
  g_autofree gchar *complaints = NULL;
  const gchar *argv[] = { "sh", "-c", command, NULL };
  g_auto (GStrv) env = g_environ_setenv (
      g_get_environ (), "PKG_CONFIG_PATH", UNINSTALLED_DIR, TRUE);
  gint status;

  save_block ("c", "mysensor.c");
  save_block ("json", "mysensor.json");
  fail_unless (g_spawn_sync (NULL, (gchar **) argv, env, G_SPAWN_SEARCH_PATH,
      NULL, NULL, NULL, &complaints, &status, NULL));
  assert_equals_string (complaints, "");
  assert_equals_int (status, 0);
  g_setenv ("GST_CAM_SENSOR_PATH", folder, TRUE);
}

/* The scene is too dark for exposure alone, so the gain has to work too. */
GST_START_TEST (test_example_closes_the_loop)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:i2c,realtime=0,scene=grey,lux=50 sensor=mysensor ! "
      "camctrl post-messages=true" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;
  GstVideoInfo info;

  test_run_play (run);
  sample = test_run_pull_after (run, 20);
  test_sample_info (sample, &info);
  assert_equals_int (info.width, 640);
  assert_equals_int (info.height, 480);
  fail_unless (test_sample_meta (sample)->gain > 1.5);
  fail_unless (test_run_count (
                   run, GST_MESSAGE_ELEMENT, "ae-state=(string)converged") > 0);
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "has no tuning"), 1);
}
GST_END_TEST;

static Suite *
moduleexample_suite (void)
{
  Suite *suite = suite_create ("moduleexample");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  tcase_add_checked_fixture (tcase, build_module, NULL);
  tcase_add_test (tcase, test_example_closes_the_loop);
  return suite;
}

GST_CHECK_MAIN (moduleexample)
