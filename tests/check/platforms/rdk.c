/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on the simulated RDK X5 and S100. */

#include "tests/support/aeloop.h"
#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define SOURCE "camsrc name=src device=sim:rdk-%s,realtime=0"
#define SIZE " ! video/x-raw,width=%d,height=%d"
#define ASIDE "camctrl stands aside"

static guint
n_warnings (TestRun *run, const gchar *needle)
{
  return test_run_count (run, GST_MESSAGE_WARNING, needle);
}

static void
assert_mode (GstSample *sample, gint width, gint height, gint fps)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  test_sample_assert_size (sample, width, height);
  assert_near ((gdouble) info.fps_n / info.fps_d, fps, 0);
}

static void
assert_grey (GstSample *sample, gint x, gint y)
{
  gdouble rgb[3];

  test_sample_rgb (sample, x, y, 8, 8, rgb);
  assert_near (rgb[1], 118, 30);
  assert_near (rgb[0], rgb[1], 12);
  assert_near (rgb[2], rgb[1], 12);
}

/* The chart as the sensor's 1920x1080 shows it, scaled to @width. */
static void
assert_wide_chart (GstSample *sample, gint width)
{
  test_sample_assert_chart (
      sample, 560 * width / 1920, 300 * width / 1920, 160 * width / 1920);
}

static const struct
{
  const gchar *board;
  const gchar *isp;
  gboolean steered;
  gint width, height;
} pictures[] = {
  { "x5,variant=new", "auto", FALSE, 1920, 1080 },
  { "x5,variant=new", "auto", FALSE, 1640, 1232 },
  { "x5,variant=new", "auto", FALSE, 1000, 562 },
  { "x5,variant=new", "software", TRUE, 1920, 1080 },
  { "x5,variant=new", "software", TRUE, 1640, 1232 },
  { "x5,graph=shifted", "software", TRUE, 1920, 1080 },
  { "x5,variant=old", "auto", FALSE, 1920, 1080 },
  { "x5,variant=old", "auto", FALSE, 1640, 1232 },
  { "x5,variant=old", "auto", FALSE, 1000, 562 },
  { "x5,variant=old", "software", TRUE, 1920, 1080 },
  { "x5,variant=old", "software", TRUE, 1640, 1232 },
  { "s100", "auto", FALSE, 1920, 1080 },
  { "s100", "auto", FALSE, 1000, 562 },
  { "s100,variant=raw", "auto", TRUE, 1920, 1080 },
  { "s100,variant=raw", "auto", TRUE, 1640, 1232 },
};

GST_START_TEST (test_picture)
{
  const gint width = pictures[__i__].width, height = pictures[__i__].height;
  const gboolean steered = pictures[__i__].steered;
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",noise=0 isp=%s sensor-mode=%s" SIZE " ! camctrl" TEST_SINK,
      pictures[__i__].board, pictures[__i__].isp,
      width == 1640 ? "1640x1232" : "1920x1080", width, height);
  g_autoptr (GstSample) sample = test_run_take (run, steered ? 8 : 2);

  assert_mode (sample, width, height, 30);
  if (width == 1640)
    test_sample_assert_chart (sample, 620, 496, 80);
  else
    assert_wide_chart (sample, width);
  assert_grey (sample, 0, 0);
  assert_grey (sample, width - 8, height - 8);
  fail_unless_equals_int (n_warnings (run, ASIDE), !steered);
  fail_unless_equals_int (n_warnings (run, NULL), !steered);
}
GST_END_TEST;

static const gchar *const raw_boards[] = { "x5,variant=new", "x5,variant=old",
  "s100,variant=raw" };

static const struct
{
  const gchar *name;
  gdouble lux;
  gdouble factor;
} steps[] = {
  { "brighter", 100, 8 },
  { "darker", 800, 1.0 / 8 },
};

GST_START_TEST (test_ae_settles)
{
  g_autofree gchar *source = g_strdup_printf (
      "camsrc isp=software sensor-mode=640x480 device=sim:rdk-%s,realtime=0",
      TEST_ROW (raw_boards));

  test_ae_step (source, "identity",
      (TestAeStep){ .lux = TEST_ROW (steps).lux,
          .factor = TEST_ROW (steps).factor,
          .max_frames = 10 });
}
GST_END_TEST;

static const gchar *const hbn_boards[][2] = {
  { "x5,variant=hbn", "srpi-config" },
  { "s100,variant=hbn", "vid_v4l2 scene=" },
  { "s600,variant=hbn", "On the S600" },
};

GST_START_TEST (test_hbn_mode_says_how_to_switch)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " ! fakesink", hbn_boards[__i__][0]);

  test_run_expect_error (run, "HBN mode", hbn_boards[__i__][1], NULL);
}
GST_END_TEST;

GST_START_TEST (test_unfinished_switch_is_not_hbn_mode)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " ! fakesink", "s100,variant=no-scene");

  test_run_expect_error (run, "but not vid_v4l2", NULL);
}
GST_END_TEST;

static const gchar *const isp_boards[] = { "x5,variant=new", "x5,variant=old",
  "s100" };

static void
assert_streams (const gchar *board, GstStructure *s, gint aim)
{
  g_autoptr (GstCaps) caps = NULL;
  g_autofree gchar *text = NULL;
  g_autoptr (TestRun) run = NULL;
  g_autoptr (GstSample) sample = NULL;

  gst_structure_fixate_field_nearest_int (s, "width", aim);
  gst_structure_fixate_field_nearest_int (s, "height", aim);
  caps = gst_caps_fixate (gst_caps_new_full (s, NULL));
  text = gst_caps_to_string (caps);
  run = test_run_new (SOURCE " isp=hardware ! %s" TEST_SINK, board, text);
  sample = test_run_take (run, 0);
  fail_unless (
      gst_caps_is_subset (gst_sample_get_caps (sample), caps), "%s", text);
}

static const gchar *const listing_boards[] = { "x5,variant=new",
  "x5,variant=old", "s100", "x5,lacks=sizes", "x5,lacks=1080p" };

GST_START_TEST (test_advertised_sizes_stream)
{
  const gchar *board = TEST_ROW (listing_boards);
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " isp=hardware ! fakesink", board);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  g_autoptr (GstCaps) caps = NULL;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  caps = gst_pad_query_caps (pad, NULL);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  fail_if (gst_caps_is_empty (caps));
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);

    assert_streams (board, gst_structure_copy (s), G_MAXINT16);
    if (!gst_structure_has_field_typed (s, "width", G_TYPE_INT))
      assert_streams (board, gst_structure_copy (s), 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_other_sizes_get_the_list)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE " isp=hardware" SIZE " ! fakesink", isp_boards[__i__], 1280, 1200);

  test_run_expect_error (run, "cannot deliver",
      isp_boards[__i__][0] == 'x' ? "64x64 to 1920x1080" : "32x32 to 1920x1080",
      NULL);
}
GST_END_TEST;

GST_START_TEST (test_graph_without_a_sensor)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE SIZE TEST_SINK, "x5,variant=old,graph=sensorless", 640, 360);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_wide_chart (sample, 640);
}
GST_END_TEST;

/* The sensor's last size is 640x480, so only one channel reaches this. */
GST_START_TEST (test_scaler_without_1080p)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE " isp=hardware" SIZE TEST_SINK, "x5,lacks=1080p", 800, 600);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_size (sample, 800, 600);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *board, *caps, *message;
} refusals[] = {
  { "a rate that would be ignored", "x5,lacks=rates",
      ",width=1640,height=1232,framerate=40/1", "cannot deliver" },
  { "busy after a kill", "x5,variant=old,fault=busy", "", "was killed" },
};

GST_START_TEST (test_refusal_names_the_cause)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      " isp=hardware num-buffers=1 ! video/x-raw%s ! fakesink",
      TEST_ROW (refusals).board, TEST_ROW (refusals).caps);

  test_run_expect_error (run, TEST_ROW (refusals).message, NULL);
}
GST_END_TEST;

static const gchar *const failures[][3] = {
  { "x5,fault@3=unplug", "VIDIOC_", "No such device" },
  { "x5,fault@3=bad-index", "/dev/video", "which it was not given" },
  { "s100,fault@3=stall", "(rx0)", "no frame" },
};

GST_START_TEST (test_lasting_failure_is_one_error)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " timeout=200 max-restarts=1" SIZE " ! fakesink",
          failures[__i__][0], 320, 180);

  test_run_expect_error (run, failures[__i__][1], failures[__i__][2], NULL);
}
GST_END_TEST;

GST_START_TEST (test_loss_shows_without_a_gap)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",fault@4=drop num-buffers=10" SIZE " ! fakesink",
          isp_boards[__i__], 320, 180);

  test_run_to_eos (run);
  fail_unless_equals_int (test_run_stat (run, "lost"), 1);
}
GST_END_TEST;

GST_START_TEST (test_exposure_is_the_vendors)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      " exposure-time=1000 num-buffers=2" SIZE " ! fakesink",
      isp_boards[__i__], 320, 180);

  test_run_to_eos (run);
  fail_unless_equals_int (n_warnings (run, "exposes the sensor by itself"), 1);
}
GST_END_TEST;

#define CAMERA_FILE \
  "{ \"config_0\": { \"port_0\": { \"sensor_name\": \"%s\", \"entry_num\": " \
  "1, \"resolution\": %d, \"fps\": %d } } }"

static const struct
{
  const gchar *board;
  const gchar *sensor;
  gint resolution, fps;
  gint width, height, rate;
  const gchar *warning;
} files[] = {
  { "x5", "imx219", 480, 15, 640, 480, 15, NULL },
  { "s100,variant=raw", "imx219", 480, 50, 640, 480, 50, NULL },
  { "x5,variant=old", "imx219", 480, 15, 640, 480, 30, "rate of 15 fps" },
  { "s100", "imx219", 480, 30, 1920, 1080, 30, "resolution of 480" },
  { "x5", "ov5647", 480, 30, 640, 480, 30, "is for ov5647" },
};

GST_START_TEST (test_camera_file)
{
  g_autofree gchar *text = g_strdup_printf (CAMERA_FILE, files[__i__].sensor,
      files[__i__].resolution, files[__i__].fps);
  g_autofree gchar *path = test_write_file ("cam.json", text);
  g_autofree gchar *device =
      g_strconcat ("sim:rdk-", files[__i__].board, ",realtime=0", NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=%s config=%s" TEST_SINK, device, path);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_remove_file (path);
  assert_mode (
      sample, files[__i__].width, files[__i__].height, files[__i__].rate);
  assert_board_has (board, "camera1.streaming", 1);
  fail_unless_equals_int (n_warnings (run, NULL), files[__i__].warning != NULL);
  fail_unless_equals_int (
      n_warnings (run, files[__i__].warning), n_warnings (run, NULL));
}
GST_END_TEST;

GST_START_TEST (test_two_cameras)
{
  g_autofree gchar *device =
      g_strconcat ("sim:rdk-", isp_boards[__i__], ",realtime=0", NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  TestRun *run = test_run_new (
      "camsrc device=%s num-buffers=3" SIZE " ! fakesink "
      "camsrc device=%s num-buffers=3 camera=1" SIZE " ! fakesink",
      device, 320, 180, device, 640, 360);

  test_run_to_eos (run);
  test_run_free (run);
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_four_outputs)
{
  static const gint widths[] = { 1920, 1280, 1000, 640 };
  g_autoptr (TestRun) run = test_run_new (SOURCE
      " num-buffers=1 "
      "src.src" SIZE " ! queue ! appsink name=out0 sync=false "
      "src.src_0" SIZE " ! queue ! appsink name=out1 sync=false "
      "src.src_1" SIZE " ! queue ! appsink name=out2 sync=false "
      "src.src_2" SIZE " ! queue ! appsink name=out3 sync=false",
      isp_boards[__i__], 1920, 1080, 1280, 720, 1000, 562, 640, 360);
  GstClockTime time = GST_CLOCK_TIME_NONE;

  test_run_play (run);
  for (guint i = 0; i < G_N_ELEMENTS (widths); i++) {
    g_autofree gchar *name = g_strdup_printf ("out%u", i);
    g_autoptr (GstSample) sample = test_run_pull_from (run, name);

    if (i == 0)
      time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
    fail_unless_equals_uint64 (
        GST_BUFFER_PTS (gst_sample_get_buffer (sample)), time);
    assert_wide_chart (sample, widths[i]);
  }
  fail_unless_equals_int (n_warnings (run, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_isp_does_not_get_a_stale_test_pattern)
{
  Rig rig = rig_open (0, "/dev/v4l-subdev0", "sim:rdk-x5,realtime=0");
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " isp=hardware" SIZE TEST_SINK, "x5", 640, 360);
  struct v4l2_control pattern = { V4L2_CID_TEST_PATTERN, 1 };

  rig_close_video (&rig);
  rig_must (&rig, rig.sensor, VIDIOC_S_CTRL, &pattern);
  gst_sample_unref (test_run_start (run, 0));
  rig_must (&rig, rig.sensor, VIDIOC_G_CTRL, &pattern);
  fail_unless_equals_int (pattern.value, 0);
  rig.sys->close (rig.sys, rig.sensor);
  gst_cam_sys_unref (rig.sys);
}
GST_END_TEST;

static Suite *
rdk_suite (void)
{
  Suite *suite = suite_create ("rdk");
  TCase *tcase = tcase_create ("general");
  const gint n_boards = G_N_ELEMENTS (isp_boards);

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_picture, 0, G_N_ELEMENTS (pictures));
  test_add_rows (
      tcase, test_ae_settles, TEST_STRINGS (raw_boards), TEST_TABLE (steps));
  tcase_add_loop_test (
      tcase, test_hbn_mode_says_how_to_switch, 0, G_N_ELEMENTS (hbn_boards));
  tcase_add_test (tcase, test_unfinished_switch_is_not_hbn_mode);
  test_add_rows (
      tcase, test_advertised_sizes_stream, TEST_STRINGS (listing_boards));
  tcase_add_test (tcase, test_graph_without_a_sensor);
  tcase_add_test (tcase, test_scaler_without_1080p);
  test_add_rows (tcase, test_refusal_names_the_cause, TEST_TABLE (refusals));
  tcase_add_loop_test (tcase, test_other_sizes_get_the_list, 0, n_boards);
  tcase_add_loop_test (
      tcase, test_lasting_failure_is_one_error, 0, G_N_ELEMENTS (failures));
  tcase_add_loop_test (tcase, test_loss_shows_without_a_gap, 0, n_boards);
  tcase_add_loop_test (tcase, test_exposure_is_the_vendors, 0, n_boards);
  tcase_add_loop_test (tcase, test_camera_file, 0, G_N_ELEMENTS (files));
  tcase_add_loop_test (tcase, test_two_cameras, 0, n_boards);
  tcase_add_loop_test (tcase, test_four_outputs, 0, n_boards);
  tcase_add_test (tcase, test_isp_does_not_get_a_stale_test_pattern);
  return suite;
}

GST_CHECK_MAIN (rdk)
