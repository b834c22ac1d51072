/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc and the traps of Allwinner's VIN driver and its device trees. */

#include "tests/support/board.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define BOARD "sim:vin,realtime=0,noise=0,"
#define VGA " ! video/x-raw,width=640,height=480"
#define TRIO BOARD "tree=trio,sensor2=imx214"

static const gchar *const online_variants[] = { "a733", "t527" };
static const gchar *const isps[] = { "auto", "hardware" };

GST_START_TEST (test_online_isp_serves_one_sensor)
{
  g_autofree gchar *device = g_strconcat (
      TRIO ",mode=online,variant=", TEST_ROW (online_variants), NULL);
  g_autoptr (TestRun) earlier =
      test_run_new ("camsrc name=src device=%s" VGA TEST_SINK, device);
  g_autoptr (TestRun) later = test_run_new (
      "camsrc camera=1 isp=%s device=%s ! fakesink", TEST_ROW (isps), device);

  gst_sample_unref (test_run_start (earlier, 0));
  fail_unless_equals_int (
      test_run_expect_error (later, "imx219", "work_mode", NULL),
      GST_RESOURCE_ERROR_BUSY);
  gst_sample_unref (test_run_pull_after (earlier, 3));
  test_run_assert_quiet (earlier);
}
GST_END_TEST;

/* A stream that has stopped has let go of the ISP. */
GST_START_TEST (test_online_isp_is_taken_between_streams)
{
  g_autoptr (TestRun) earlier =
      test_run_new ("camsrc device=" BOARD "mode=online" VGA TEST_SINK);
  g_autoptr (TestRun) later = test_run_new (
      "camsrc camera=1 device=" BOARD "mode=online" VGA TEST_SINK);

  gst_sample_unref (test_run_start (earlier, 0));
  gst_element_set_state (earlier->pipeline, GST_STATE_READY);
  gst_sample_unref (test_run_start (later, 0));
  fail_unless_equals_int (
      test_run_expect_error (earlier, "gc2053", "work_mode", NULL),
      GST_RESOURCE_ERROR_BUSY);
}
GST_END_TEST;

static const gchar *const without_isp[] = { "no-isp=sensor0", "variant=t507" };

GST_START_TEST (test_no_isp_leaves_raw_capture)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc red-gain=1.8 blue-gain=1.6 device=" BOARD "%s" VGA TEST_SINK,
      TEST_ROW (without_isp));
  g_autoptr (TestRun) hardware = test_run_new (
      "camsrc isp=hardware num-buffers=1 device=" BOARD "%s ! fakesink",
      TEST_ROW (without_isp));
  g_autoptr (GstSample) sample = NULL;

  test_run_expect_error (
      hardware, "no processed format for isp=hardware", NULL);
  sample = test_run_take (run, 0);
  test_sample_assert_chart (sample, 120, 120, 80);
}
GST_END_TEST;

static const gchar *const yuv_sources[] = {
  "isp=hardware device=" BOARD
  "tree=single ! video/x-raw,format=NV12 ! identity",
  "isp=hardware device=" BOARD
  "variant=t113 ! video/x-raw,format=GRAY8 ! identity",
  "device=" BOARD "sensor0=ov5640",
};

GST_START_TEST (test_range_is_limited)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc %s" VGA TEST_SINK, TEST_ROW (yuv_sources));
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_int (info.colorimetry.range, GST_VIDEO_COLOR_RANGE_16_235);
  if (GST_VIDEO_INFO_IS_YUV (&info))
    fail_unless_equals_int (
        info.colorimetry.matrix, GST_VIDEO_COLOR_MATRIX_BT601);
}
GST_END_TEST;

/* The simulator logs a critical where the kernel would oops. */
GST_START_TEST (test_status_that_oopses_is_not_read)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" BOARD "mode=online,kernel=debug" VGA TEST_SINK);
  g_autoptr (TestTool) tool = test_tool_run (
      "doctor --report /dev/null " BOARD "mode=online,kernel=debug");

  gst_sample_unref (test_run_take (run, 0));
  fail_unless (tool->status == 0, "%s", tool->err);
  fail_if (strstr (tool->err, "null pointer"));
  fail_unless (strstr (tool->out, "--vi /sys/kernel/debug/mpp/vi"));
}
GST_END_TEST;

GST_START_TEST (test_dma_merge_needs_the_isp)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" BOARD
      "tree=single vendor-params=p,dma-merge=true num-buffers=1 ! fakesink");

  test_run_expect_error (run, "dma-merge", "isp=hardware", NULL);
}
GST_END_TEST;

/* The second ISP, behind video1 and video5, ends at a width of 3264. */
GST_START_TEST (test_outputs_share_an_isp)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD "tree=single");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=c isp=hardware device=" BOARD "scene=grey,tree=single "
      "c.src ! video/x-raw,width=3280,height=128 ! queue" TEST_SINK
      " c.src_0 ! video/x-raw,width=3280,height=128 ! queue ! fakesink");

  gst_sample_unref (test_run_take (run, 0));
  assert_board_has (board, "video4.width", 3280);
}
GST_END_TEST;

GST_START_TEST (test_gain_ends_where_the_driver_does)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc gain=1000 device=" BOARD
                    "scene=grey,sensor0=imx415" VGA TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_near (test_sample_meta (sample)->gain, 352, 0.1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "gain"), 1);
}
GST_END_TEST;

/* Each S_INPUT powers a sensor up and down. */
GST_START_TEST (test_one_node_of_each_isp_is_probed)
{
  g_autoptr (GstCamSys) board = test_board_open (TRIO);
  g_autoptr (TestRun) run = test_run_new (
      "camsrc camera=1 isp=software device=" TRIO ",scene=grey" VGA TEST_SINK);

  gst_sample_unref (test_run_take (run, 0));
  assert_board_has (board, "video1.raw", 1);
  assert_board_has (board, "video4.s-input", 0);
  assert_board_has (board, "video5.s-input", 0);
}
GST_END_TEST;

GST_START_TEST (test_front_sensor)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD "tree=front");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc camera=1 device=" BOARD "tree=front,scene=grey" VGA TEST_SINK);

  gst_sample_unref (test_run_start (run, 0));
  assert_board_has (board, "camera0.streaming", 0);
  assert_board_has (board, "camera1.streaming", 1);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *properties;
} dividers[] = {
  { "every frame", "" },
  { "fps-ds", "vendor-params=p,fps-ds=1" },
};

/* The light goes out while the driver is short of buffers, so each frame with
 * a later time has to be dark. */
GST_START_TEST (test_held_back_picture_is_dropped)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:vin,noise=0,scene=grey,lux@%u=0 exposure-time=5000 %s "
      "! video/x-bayer,width=640,height=480,framerate=%u/1" TEST_SINK,
      40, TEST_ROW (dividers).properties,
      TEST_ROW (dividers).properties[0] ? 30 : 60);
  g_autoptr (GstSample) earlier = test_run_start (run, 0);
  GstClockTime dark =
      test_sample_meta (earlier)->capture_time + 41 * GST_SECOND / 60;
  guint n_late = 0;

  g_usleep (G_USEC_PER_SEC * 8 / 10);
  while (n_late < 3) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    guint16 pixel = 0;

    if (test_sample_meta (sample)->capture_time < dark)
      continue;
    gst_buffer_extract (gst_sample_get_buffer (sample), 2, &pixel, 2);
    fail_unless_equals_int (pixel, 64);
    n_late++;
  }
}
GST_END_TEST;

/* For longer than the timeout, every other frame is lost. */
GST_START_TEST (test_frames_come_though_each_follows_a_gap)
{
  g_autoptr (GString) faults = g_string_new (NULL);
  g_autoptr (TestRun) run = NULL;

  for (guint frame = 4; frame < 60; frame += 2)
    g_string_append_printf (faults, ",fault@%u=drop", frame);
  run = test_run_new (
      "camsrc name=src timeout=800 num-buffers=10 device=" BOARD
      "tree=single%s ! video/x-bayer,width=640,height=480,framerate=30/1 ! "
      "fakesink sync=false",
      faults->str);
  test_run_to_eos (run);
  assert_equals_int (test_run_stat (run, "restarts"), 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *keys;
  guint width, height;
  /* What the warning says; NULL if the rate is that of the caps. */
  const gchar *rate;
} tables[] = {
  { "wrong clocks, right rate", "sensor0=imx219-a733", 1920, 1080, NULL },
  { "true", "sensor0=imx219-a733", 1280, 960, NULL },
  { "faster", "sensor0=imx219-a733", 1280, 720, "41.4 fps, not at the 30" },
  { "slower", "sensor0=imx219-a733", 3280, 2464, "18.6 fps, not at the 30" },
  { "no rate to contradict", "variant=t527,sensor0=imx219-t527", 1280, 720,
      "41.4 fps, not at the 60" },
  { "right clocks, wrong rate", "sensor0=gc2053-a733", 1928, 1086,
      "30.0 fps, not at the 25" },
};

GST_START_TEST (test_untrue_mode_table)
{
  g_autofree gchar *device =
      g_strconcat (BOARD "scene=grey,", TEST_ROW (tables).keys, NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc exposure-time=10000 device=%s ! "
                    "video/x-bayer,width=%u,height=%u" TEST_SINK,
          device, TEST_ROW (tables).width, TEST_ROW (tables).height);
  g_autoptr (GstSample) sample = test_run_take (run, 10);
  const gchar *rate = TEST_ROW (tables).rate;

  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, rate), rate ? 1 : 0);
  assert_near (test_board_get (board, "camera0.exposure-us"), 10000, 100);
  assert_near (test_sample_meta (sample)->exposure_us, 10000, 100);
}
GST_END_TEST;

/* The table allows 2603 lines in a frame of 1766. */
GST_START_TEST (test_exposure_stays_within_the_frame)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD "sensor0=imx219-a733");
  g_autoptr (TestRun) run =
      test_run_new ("camsrc exposure-time=50000 device=" BOARD
                    "scene=grey,sensor0=imx219-a733 ! "
                    "video/x-bayer,width=1920,height=1080" TEST_SINK);

  gst_sample_unref (test_run_take (run, 1));
  assert_near (test_board_get (board, "camera0.fps"), 30, 0.1);
  assert_near (test_board_get (board, "camera0.exposure-us"), 33300, 100);
}
GST_END_TEST;

GST_START_TEST (test_list_shows_the_node_that_is_used)
{
  static const gchar *const nodes[] = { "/dev/video0", "/dev/video8",
    "/dev/video12" };
  g_autoptr (TestTool) tool =
      test_tool_run ("list --json " TRIO ",mode=online");
  JsonArray *cameras = json_object_get_array_member (tool->json, "cameras");

  fail_unless_equals_int (
      json_array_get_length (cameras), G_N_ELEMENTS (nodes));
  for (guint i = 0; i < G_N_ELEMENTS (nodes); i++)
    fail_unless_equals_string (
        json_object_get_string_member (
            json_array_get_object_element (cameras, i), "node"),
        nodes[i]);
}
GST_END_TEST;

GST_START_TEST (test_default_mode_has_a_rate)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" BOARD
                    "scene=grey,variant=t527,sensor0=ov5640-t527" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_int (info.fps_n, 30);
}
GST_END_TEST;

static Suite *
vindriver_suite (void)
{
  Suite *suite = suite_create ("vindriver");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_online_isp_serves_one_sensor,
      TEST_STRINGS (online_variants), TEST_STRINGS (isps));
  tcase_add_test (tcase, test_online_isp_is_taken_between_streams);
  test_add_rows (
      tcase, test_no_isp_leaves_raw_capture, TEST_STRINGS (without_isp));
  test_add_rows (tcase, test_range_is_limited, TEST_STRINGS (yuv_sources));
  tcase_add_test (tcase, test_status_that_oopses_is_not_read);
  tcase_add_test (tcase, test_dma_merge_needs_the_isp);
  tcase_add_test (tcase, test_outputs_share_an_isp);
  tcase_add_test (tcase, test_gain_ends_where_the_driver_does);
  tcase_add_test (tcase, test_one_node_of_each_isp_is_probed);
  tcase_add_test (tcase, test_front_sensor);
  test_add_rows (
      tcase, test_held_back_picture_is_dropped, TEST_TABLE (dividers));
  tcase_add_test (tcase, test_frames_come_though_each_follows_a_gap);
  test_add_rows (tcase, test_untrue_mode_table, TEST_TABLE (tables));
  tcase_add_test (tcase, test_exposure_stays_within_the_frame);
  tcase_add_test (tcase, test_list_shows_the_node_that_is_used);
  tcase_add_test (tcase, test_default_mode_has_a_rate);
  return suite;
}

GST_CHECK_MAIN (vindriver)
