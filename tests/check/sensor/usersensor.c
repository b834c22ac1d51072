/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensors driven from user space: wiring, board files and what can go wrong. */

#include "tests/support/board.h"

#define SMALL "sensor-mode=640x480"
#define BALANCED SMALL " exposure-time=8000 red-gain=1.67 blue-gain=1.49"
#define CAMERA(members) \
  "{\"version\":1,\"cameras\":[{\"sensor\":\"imx219\"," members "}]}"

static gint
error_detail (TestRun *run, const gchar *field)
{
  gint value = 0;

  for (guint i = 0; i < run->messages->len; i++) {
    const GstStructure *details = NULL;

    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_ERROR) {
      gst_message_parse_error_details (run->messages->pdata[i], &details);
      gst_structure_get_int (details, field, &value);
    }
  }
  return value;
}

static const struct
{
  const gchar *variant;
  const gchar *properties;
} setups[] = {
  { "default", "" },
  { "4lane", "" },
  { "gpio-v1", "" },
  { "sysfs", "" },
  { "default,fault=i2c-flaky", "" },
  { "bare", "i2c-bus=1 sensor=imx219" },
  { "default", "config=" BOARDS_DIR "/imx219-sequence.json" },
  { "sysfs", "config=" BOARDS_DIR "/imx219-sequence.json" },
};

GST_START_TEST (test_sensor_comes_up_and_goes_down)
{
  g_autofree gchar *device =
      g_strdup_printf ("sim:i2c,realtime=0,variant=%s", setups[__i__].variant);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=%s %s " BALANCED TEST_SINK, device,
          setups[__i__].properties);
  g_autoptr (GstSample) sample = NULL;
  gboolean switched = !g_str_equal (setups[__i__].variant, "bare");

  sample = test_run_start (run, 2);
  test_sample_assert_chart (sample, 120, 120, 80);

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  assert_board_has (board, "camera0.streaming", 0);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  if (switched)
    test_board_assert_idle (board);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

static const struct
{
  const gchar *options;
  GstCamError code;
  gint rdk_code;
  const gchar *text;
} faults[] = {
  { "fault=gpio-busy", GST_CAM_ERROR_POWER_ON, 217, "another program has it" },
  { "fault=i2c-nak", GST_CAM_ERROR_NO_ANSWER, 207, "i2c-1 0x10: no answer" },
  { "fault=none i2c-address=0x11", GST_CAM_ERROR_NO_ANSWER, 207, "0x11" },
  { "fault=wrong-id", GST_CAM_ERROR_WRONG_ID, 0, "0x0477, not 0x0219" },
  { "fault=i2c-zeros", GST_CAM_ERROR_ZERO_READS, 0, "all zeros" },
  { "fault=nak-init", GST_CAM_ERROR_INIT, 203, "set up the mode" },
  { "fault=nak-start", GST_CAM_ERROR_START, 205, "start the stream" },
  { "fault@5=i2c-nak,lux@5=50", GST_CAM_ERROR_WRITE, 207, "stopped answering" },
  { "fault=none i2c-address=0x50", GST_CAM_ERROR_BUSY, 0, "kernel driver" },
  { "fault=none i2c-address=0xa0", GST_CAM_ERROR_CONFIG, 0, "use 0x50" },
  { "fault=none i2c-bus=7", GST_CAM_ERROR_NOT_FOUND, 0, "i2c-dev" },
  { "fault=none sensor=imx477", GST_CAM_ERROR_CONFIG, 0,
      "no module imx477.so" },
  { "fault=none sensor=badmodule", GST_CAM_ERROR_CONFIG, 0, "ABI version 2" },
  { "fault=none ! video/x-raw,width=9000", GST_CAM_ERROR_FORMAT, 0,
      "1080x1920" },
};

GST_START_TEST (test_each_fault_has_its_own_error)
{
  g_autofree gchar *path =
      g_strconcat (g_getenv ("GST_CAM_SENSOR_PATH"), ":" MODULES_DIR, NULL);
  g_autoptr (GstCamSys) board = test_board_open ("sim:i2c");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc " SMALL " device=sim:i2c,realtime=0,%s ! camctrl ! fakesink",
      faults[__i__].options);

  g_setenv ("GST_CAM_SENSOR_PATH", path, TRUE);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  test_run_wait_for (run, GST_MESSAGE_ERROR, NULL, 1);
  /* Without waiting for the application to stop the pipeline. */
  assert_board_has (board, "camera0.powered", 0);

  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 1);
  fail_unless (test_run_count (run, GST_MESSAGE_ERROR, faults[__i__].text));
  fail_unless_equals_int (error_detail (run, "cam-error"), faults[__i__].code);
  fail_unless_equals_int (
      error_detail (run, "rdk-error"), faults[__i__].rdk_code);
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_failed_power_off_is_reported)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim:i2c");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:i2c,realtime=0,fault@2=gpio-fail num-buffers=5 " SMALL
      " ! fakesink");

  test_run_to_eos (run);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ERROR, "power off"), 1);
  fail_unless_equals_int (error_detail (run, "rdk-error"), 218);
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_broken_description)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim:i2c");
  g_autoptr (TestRun) run = test_run_new ("camsrc device=sim:i2c ! fakesink");
  g_autofree gchar *file = test_write_file (
      "imx219.json", "{\"version\": 1,\n\"exposure\": {\"delay\": 99}}");
  g_autofree gchar *folder = g_path_get_dirname (file);

  g_setenv ("GST_CAM_SENSOR_PATH", folder, TRUE);
  test_run_expect_error (run, "imx219.json:2", "exposure.delay", "99", NULL);
  test_board_assert_idle (board);
  test_remove_file (file);
}
GST_END_TEST;

static const gchar *const bad_boards[][2] = {
  { "{\"version\":1,\"cameras\":[]}", "cameras" },
  { CAMERA ("\"i2c\":{\"bus\":1,\"address\":\"0xa0\"}"), "use 0x50" },
  { CAMERA ("\"i2c\":{\"bus\":1},\"pins\":{\"reset\":{\"line\":1}}"),
      "pins.reset" },
  { CAMERA ("\"power-on\":[{\"pin\":\"x\",\"active\":1}],\"power-off\":[]"),
      "\"x\"" },
  { CAMERA ("\"power-on\":[{\"sleep-us\":1}]"), "power-off" },
  { CAMERA (
        "\"i2c\":{\"bus\":1},\"lanes\":3,\"pins\":{\"vana\":{\"number\":484},"
        "\"reset\":{\"number\":485,\"active-low\":true}}"),
      "\"lanes\" (3)" },
  { CAMERA ("\"i2c\":{\"bus\":1},\"pins\":{\"vana\":{\"chip\":\"pio\",\"line\":"
            "1}}"),
      "no GPIO chip \"pio\"" },
};

GST_START_TEST (test_broken_board_file)
{
  g_autofree gchar *file = test_write_file ("board.json", bad_boards[__i__][0]);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim:i2c config=%s ! fakesink", file);

  test_run_expect_error (run, bad_boards[__i__][1], NULL);
  test_remove_file (file);
}
GST_END_TEST;

GST_START_TEST (test_board_file_warnings)
{
  g_autofree gchar *file = test_write_file ("board.json",
      CAMERA ("\"i2c\":{\"bus\":1},\"lane\":2,\"pins\":{"
              "\"vana\":{\"number\":484},\"lamp\":{\"number\":486},"
              "\"reset\":{\"number\":485,\"active-low\":true}}"));
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:i2c,realtime=0 config=%s num-buffers=1 " SMALL
      " ! fakesink",
      file);
  g_autoptr (TestRun) beyond = test_run_new (
      "camsrc device=sim:i2c config=%s camera=1 ! fakesink", file);

  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "lanes"), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "\"lamp\""), 1);
  test_run_expect_error (beyond, "no camera=1", NULL);
  test_remove_file (file);
}
GST_END_TEST;

GST_START_TEST (test_kernel_driver_is_left_alone)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0 config=" BOARDS_DIR
                    "/imx219-module.json " BALANCED TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_chart (sample, 120, 120, 80);
}
GST_END_TEST;

GST_START_TEST (test_any_window_and_flips)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:i2c,realtime=0 " BALANCED " sensor-mode=1000x700 "
      "video-direction=horiz ! videoflip video-direction=horiz" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  /* Binned, and centred like every window. */
  sample = test_run_take (run, 0);
  test_sample_assert_chart (sample, 300, 230, 80);
}
GST_END_TEST;

static Suite *
usersensor_suite (void)
{
  Suite *suite = suite_create ("usersensor");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_sensor_comes_up_and_goes_down, 0, G_N_ELEMENTS (setups));
  tcase_add_loop_test (
      tcase, test_each_fault_has_its_own_error, 0, G_N_ELEMENTS (faults));
  tcase_add_test (tcase, test_failed_power_off_is_reported);
  tcase_add_test (tcase, test_broken_description);
  tcase_add_loop_test (
      tcase, test_broken_board_file, 0, G_N_ELEMENTS (bad_boards));
  tcase_add_test (tcase, test_board_file_warnings);
  tcase_add_test (tcase, test_kernel_driver_is_left_alone);
  tcase_add_test (tcase, test_any_window_and_flips);
  return suite;
}

GST_CHECK_MAIN (usersensor)
