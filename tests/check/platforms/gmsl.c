/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc behind GMSL links. Each camera has a pipeline of its own, and so
 * shares nothing with the others but the simulated kernel. */

#include "tests/support/gmslboard.h"
#include "tests/support/rows.h"

#define N_WORDS 256
#define INSTANT SMALL ",realtime=0"

/* Of 16-bit words, above the IMX219's black. */
static gdouble
raw_level (GstBuffer *buffer)
{
  guint16 words[N_WORDS];
  gdouble sum = 0;

  fail_unless_equals_int (
      gst_buffer_extract (buffer, 0, words, sizeof (words)), sizeof (words));
  for (guint i = 0; i < N_WORDS; i++)
    sum += GUINT16_FROM_LE (words[i]);
  return sum / N_WORDS - 64;
}

/* An exposure goes to one alias, and has to come back on that camera's virtual
 * channel and no other. */
GST_START_TEST (test_four_sensors_come_up_in_any_order)
{
  const gchar *device = "sim:gmsl,variant=raw,realtime=0,scene=grey,noise=0";
  g_autoptr (GstCamSys) board = test_board_open (device);
  TestRun *runs[N_CAMERAS];
  gdouble levels[N_CAMERAS];
  const gchar *order = TEST_ROW (test_orders_of_four);

  for (guint i = 0; i < N_CAMERAS; i++) {
    guint n = order[i] - '0';

    runs[n] = test_run_new ("camsrc device=%s camera=%u sensor-mode=320x240 "
                            "exposure-time=%u gain=1 ! "
                            "video/x-bayer,format=rggb10le" TEST_SINK,
        device, n, 4000 * (n + 1));
    test_run_play (runs[n]);
    gst_buffer_unref (pull_buffer (runs[n]));
  }

  for (guint n = 0; n < N_CAMERAS; n++) {
    g_autoptr (GstSample) sample = test_run_pull_after (runs[n], 3);

    levels[n] = raw_level (gst_sample_get_buffer (sample));
    assert_near (levels[n] / levels[0], n + 1, 0.1);
    assert_near (get_numbered (board, "camera", n, "streaming"), 1, 0);
    test_run_assert_quiet (runs[n]);
  }

  for (guint i = 0; i < N_CAMERAS; i++)
    test_run_free (runs[order[i] - '0']);
  assert_left_tidy (board);
}
GST_END_TEST;

static const gchar *const outages[] = {
  /* For a minute, which is far beyond `timeout` and `max-restarts`. */
  INSTANT ",fault@20=cable,fault@2000=none",
  INSTANT ",fault@20=no-lock,fault@21=none",
  "sim:gmsl,variant=raw,realtime=0,fault@20=cable,fault@200=none "
  "sensor-mode=320x240 ! camctrl",
  "sim:gmsl,variant=mixed,realtime=0,link=c,fault@10=cable,fault@200=none "
  "camera=2",
};

GST_START_TEST (test_every_kind_of_module_resumes)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=%s" TEST_SINK, outages[__i__]);

  test_run_play (run);
  pull_past_outage (run);
  gst_buffer_unref (pull_buffer (run));
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL),
      test_run_count (run, GST_MESSAGE_WARNING, "link to come back"));
  fail_if (test_run_count (run, GST_MESSAGE_ERROR, NULL));
}
GST_END_TEST;

static const gchar *const demands[] = { "module=clocked", "module=crossed",
  "module=gated", "fault=slow" };
static const TestInt serializers[] = { { "MAX9295A", 0 }, { "MAX96717", 2 } };

GST_START_TEST (test_demanding_hardware_streams)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" INSTANT ",%s camera=%d" TEST_SINK,
          TEST_ROW (demands), TEST_ROW (serializers).value);

  gst_sample_unref (test_run_take (run, 1));
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestInt sends_eos[] = { { "by a state change", FALSE },
  { "by EOS", TRUE } };

GST_START_TEST (test_waiting_for_a_link_can_be_ended)
{
  g_autoptr (GstCamSys) board = test_board_open (INSTANT);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" INSTANT ",fault@20=cable ! fakesink");

  test_run_play (run);
  test_run_wait_for (run, GST_MESSAGE_WARNING, "GMSL link A", 1);
  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_PAUSED));
  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_PLAYING));
  if (TEST_ROW (sends_eos).value) {
    gst_element_send_event (run->pipeline, gst_event_new_eos ());
    test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  }
  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_NULL));
  fail_if (test_run_count (run, GST_MESSAGE_ERROR, NULL));
  assert_left_tidy (board);
}
GST_END_TEST;

static const gchar *const failures[][3] = {
  { "no-lock", "link lock", "no lock at 6 Gbit/s, nor" },
  { "cable", "link lock", "Check the cable" },
  { "link-rate", "link lock", "locks at 3 Gbit/s" },
  { "no-serializer", "address mapping", "no serializer answers" },
  { "serializer-id", "serializer identification", "id" },
  { "deserializer-id", "deserializer set-up", "id" },
  { "no-deserializer", "deserializer set-up", "0x29" },
  { "none,fault@20=cable max-restarts=0", "link check", "lost its lock" },
};

GST_START_TEST (test_errors_name_link_and_step)
{
  const gchar *const *failure = failures[__i__];
  g_autoptr (GstCamSys) board = test_board_open (INSTANT);
  g_autoptr (TestRun) run = test_run_new ("camsrc camera=2 device=" INSTANT
                                          ",link=c,fault=%s ! fakesink",
      failure[0]);

  test_run_expect_error (run, "GMSL link C", failure[1], failure[2], NULL);
  assert_left_tidy (board);
}
GST_END_TEST;

GST_START_TEST (test_camctrl_works_through_a_link)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:gmsl,variant=raw,realtime=0,scene=grey,lux=40 "
      "camera=3 sensor-mode=320x240 startup=immediate ! camctrl" TEST_SINK);
  g_autoptr (GstSample) first = NULL, last = NULL;

  first = test_run_start (run, 0);
  last = test_run_pull_after (run, 40);
  fail_unless (test_sample_green (last) > 3 * test_sample_green (first));
  test_run_assert_quiet (run);
}
GST_END_TEST;

static void
assert_format (GstSample *sample, GstVideoFormat format, gint width)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_int (GST_VIDEO_INFO_FORMAT (&info), format);
  fail_unless_equals_int (GST_VIDEO_INFO_WIDTH (&info), width);
}

GST_START_TEST (test_d457_gives_depth_and_colour)
{
  const gchar *device = "sim:gmsl,variant=mixed,realtime=0";
  g_autoptr (GstCamSys) board = test_board_open (device);
  TestRun *depth = test_run_new ("camsrc device=%s camera=2" TEST_SINK, device);
  TestRun *colour = test_run_new (
      "camsrc device=%s camera=3 exposure-time=2000" TEST_SINK, device);
  g_autoptr (GstSample) distances = NULL, picture = NULL;
  guint16 middle = 0;

  distances = test_run_start (depth, 0);
  picture = test_run_start (colour, 0);

  assert_format (distances, GST_VIDEO_FORMAT_GRAY16_LE, 1280);
  gst_buffer_extract (gst_sample_get_buffer (distances),
      (gsize) (360 * 1280 + 640) * 2, &middle, 2);
  fail_unless_equals_int (GUINT16_FROM_LE (middle), 500);
  assert_format (picture, GST_VIDEO_FORMAT_UYVY, 1280);
  assert_near (test_board_get (board, "camera3.exposure-us"), 2000, 1);

  test_run_assert_quiet (depth);
  test_run_free (depth);
  gst_sample_unref (test_run_pull_after (colour, 3));
  test_run_assert_quiet (colour);
  test_run_free (colour);
  assert_left_tidy (board);
}
GST_END_TEST;

GST_START_TEST (test_third_4k_camera_is_refused)
{
  TestRun *runs[3];

  for (guint n = 0; n < G_N_ELEMENTS (runs); n++)
    runs[n] = test_run_new (
        "camsrc device=sim:gmsl,variant=4k,realtime=0,scene=grey camera=%u "
        "num-buffers=1" TEST_SINK,
        n);
  for (guint n = 0; n < 2; n++) {
    g_autoptr (GstSample) sample = NULL;

    test_run_play (runs[n]);
    sample = test_run_pull (runs[n]);
    assert_format (sample, GST_VIDEO_FORMAT_UYVY, 3840);
  }
  test_run_expect_error (runs[2], "GMSL link C", "bandwidth", NULL);
  for (guint n = 0; n < G_N_ELEMENTS (runs); n++)
    test_run_free (runs[n]);
}
GST_END_TEST;

GST_START_TEST (test_kernel_drivers_are_left_alone)
{
  const gchar *device = INSTANT ",variant=kernel";
  g_autoptr (GstCamSys) board = test_board_open (device);
  gdouble resets = test_board_get (board, "deserializer.resets");
  /* With this fault, any transfer would end in an error. */
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=%s,fault=i2c-nak camera=2" TEST_SINK, device);
  g_autoptr (GstSample) sample = test_run_take (run, 3);

  assert_format (sample, GST_VIDEO_FORMAT_UYVY, 64);
  test_run_assert_quiet (run);
  assert_board_has (board, "deserializer.resets", resets);
}
GST_END_TEST;

/* Without a power switch, the second start finds the serializer at its alias.
 */
static const gchar *const rdk_boards[][2] = {
  { INSTANT, "'poc_addr': '0x28', 'poc_map': '0x1320'" },
  { INSTANT ",variant=noswitch", "" },
};

GST_START_TEST (test_rdk_file_brings_a_link_up)
{
  const gchar *device = rdk_boards[__i__][0];
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autofree gchar *text = g_strdup_printf (
      "{'deserial_0': {'deserial_name': 'max96712', 'deserial_addr': '0x29',"
      " 'deserial_gpio': {'trig_pin': [5]}, 'poc': {%s}},"
      " 'port_0': {'sensor_name': 'ar0820std', 'serial_addr': '0x45',"
      " 'sensor_addr': '0x15', 'config_index': 512, 'fps': 30, 'width': 64,"
      " 'height': 48, 'deserial_index': 0, 'deserial_port': 1}}",
      rdk_boards[__i__][1]);
  g_autofree gchar *config = test_write_json ("board.json", text);
  TestRun *other = test_run_new ("camsrc device=%s ! fakesink", device);

  /* The file knows none of the host's pins; this leaves them switched on. */
  fail_unless (gst_element_set_state (other->pipeline, GST_STATE_READY));
  test_run_free (other);

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run = test_run_new (
        "camsrc device=%s config=\"%s\"" TEST_SINK, device, config);

    test_run_play (run);
    gst_sample_unref (test_run_pull_after (run, 3));
    assert_board_has (board, "camera1.streaming", 1);
    fail_unless (test_board_get (board, "triggers") > 0);
    test_run_assert_quiet (run);
  }
  assert_board_has (board, "i2c.collisions", 0);
  test_remove_file (config);
}
GST_END_TEST;

static const gchar *const mistakes[][3] = {
  { "yuv", "", "Add \"width\"" },
  { "ar0820c", ", 'stream': 'depth'", "only one stream" },
  { "d457", ", 'stream': 'infrared'", "no stream \"infrared\"" },
  { "d457", ", 'fps': 31", "refuses the rate" },
  { "d457", ", 'width': 1920", "refuses the size" },
};

GST_START_TEST (test_mistakes_in_the_file_are_named)
{
  g_autofree gchar *text = g_strdup_printf (
      "{'version': 1, 'deserializers': [{'i2c': {'bus': 3}, 'pins': {"
      " 'power-down': {'chip': 'gpiochip0', 'line': 4, 'active-low': true},"
      " 'power-switch': {'chip': 'gpiochip0', 'line': 5}},"
      " 'power-switch': {'outputs': [0, 2, 3, 1]}}],"
      " 'cameras': [{'sensor': '%s', 'gmsl': {'link': 'C',"
      " 'serializer': {'reset-pin': 0}%s}}]}",
      mistakes[__i__][0], mistakes[__i__][1]);
  g_autofree gchar *config = test_write_json ("board.json", text);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim:gmsl,variant=mixed,realtime=0 "
                    "config=\"%s\" ! fakesink",
          config);

  test_run_expect_error (run, "GMSL link C", mistakes[__i__][2], NULL);
  test_remove_file (config);
}
GST_END_TEST;

static Suite *
gmsl_suite (void)
{
  Suite *suite = suite_create ("gmsl");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, 180);
  test_add_rows (tcase, test_four_sensors_come_up_in_any_order,
      TEST_STRINGS (test_orders_of_four));
  tcase_add_loop_test (
      tcase, test_every_kind_of_module_resumes, 0, G_N_ELEMENTS (outages));
  test_add_rows (
      tcase, test_waiting_for_a_link_can_be_ended, TEST_TABLE (sends_eos));
  tcase_add_loop_test (
      tcase, test_errors_name_link_and_step, 0, G_N_ELEMENTS (failures));
  tcase_add_test (tcase, test_camctrl_works_through_a_link);
  tcase_add_test (tcase, test_d457_gives_depth_and_colour);
  tcase_add_test (tcase, test_third_4k_camera_is_refused);
  tcase_add_test (tcase, test_kernel_drivers_are_left_alone);
  tcase_add_loop_test (
      tcase, test_rdk_file_brings_a_link_up, 0, G_N_ELEMENTS (rdk_boards));
  tcase_add_loop_test (
      tcase, test_mistakes_in_the_file_are_named, 0, G_N_ELEMENTS (mistakes));
  test_add_rows (tcase, test_demanding_hardware_streams, TEST_STRINGS (demands),
      TEST_TABLE (serializers));
  return suite;
}

GST_CHECK_MAIN (gmsl)
