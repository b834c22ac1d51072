/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on the simulated K510: pictures, outputs and scratch memory. */

#include "tests/support/k510board.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

static void
assert_released (GstCamSys *board)
{
  assert_board_has (board, "scratch", 0);
  test_board_assert_idle (board);
}

static const struct
{
  const gchar *name;
  const gchar *format;
  gint width, height;
} pictures[] = {
  { "NV12 1920x1080", "NV12", 1920, 1080 },
  { "NV12 600x338", "NV12", 600, 338 },
  { "NV16 328x184", "NV16", 328, 184 },
  { "GBR 500x282", "GBR", 500, 282 },
  { "BGRA 328x184", "BGRA", 328, 184 },
};

GST_START_TEST (test_picture)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",variant=%s ! video/x-raw,format=%s,width=%d,height=%d ! camctrl ! "
      "videoconvert ! video/x-raw,format=RGB" TEST_SINK,
      TEST_ROW (variants), TEST_ROW (pictures).format,
      TEST_ROW (pictures).width, TEST_ROW (pictures).height);
  g_autoptr (GstSample) sample = test_run_take (run, 5);

  assert_picture (
      sample, TEST_ROW (pictures).width, TEST_ROW (pictures).height);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_no_frame_is_copied)
{
  static const gchar *const caps[] = { "width=1920,height=1080",
    "width=600,height=338", "format=GBR,width=320,height=180" };
  g_autoptr (TestRun) run = test_run_new (SOURCE
      " ! video/x-raw,%s ! camctrl" TEST_SINK " enable-last-sample=false",
      caps[__i__]);

  test_run_offer_video_meta (run, "sink");
  test_run_play (run);
  for (guint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    /* Copies come from a pool. */
    fail_unless (gst_sample_get_buffer (sample)->pool == NULL, "frame %u", i);
  }
}
GST_END_TEST;

GST_START_TEST (test_scratch_is_freed)
{
  static const gchar *const cases[][2] = {
    { ",fault@5=stall timeout=50 max-restarts=1", "no frame" },
    { " isp-params=p,blc_ratio=512", "blc_ratio" },
    { " vendor-params=p,awb=sun", "awb" },
    { " ! video/x-raw,width=4000", "cannot deliver" },
    { " ! identity error-after=3", "" },
  };
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "%s ! fakesink", cases[__i__][0]);

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  test_run_wait_for (run, GST_MESSAGE_ERROR, cases[__i__][1], 1);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  assert_released (board);
}
GST_END_TEST;

GST_START_TEST (test_no_room_for_scratch)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (TestRun) first =
      test_run_new (SOURCE ",fault=scratch-full" MANUAL " ! " SMALL TEST_SINK);
  g_autoptr (TestRun) second =
      test_run_new (SOURCE ",fault=scratch-full camera=1 ! fakesink");

  gst_sample_unref (test_run_start (first, 0));
  test_run_expect_error (second, "scratch memory", NULL);
  gst_sample_unref (test_run_pull_after (first, 10));
  gst_element_set_state (first->pipeline, GST_STATE_NULL);
  assert_released (board);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gint staying, visiting;
} roles[] = {
  { "camera 0 stays", 0, 1 },
  { "camera 1 stays", 1, 0 },
};

/* While one camera restarts the receiver, the other's virtual clock races on,
 * and would take that for a stall. One that never ends fails the pull. */
#define PATIENT " timeout=0"

/* Either camera comes and goes while the other one streams. */
GST_START_TEST (test_cameras_are_independent)
{
  g_autofree gchar *device =
      g_strconcat (BOARD ",variant=", TEST_ROW (variants), NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) staying = test_run_new (
      "camsrc device=%s camera=%d" PATIENT MANUAL " ! " SMALL TEST_SINK, device,
      TEST_ROW (roles).staying);
  g_autoptr (TestRun) visiting = test_run_new (
      "camsrc device=%s camera=%d sensor-mode=640x480" PATIENT TEST_SINK,
      device, TEST_ROW (roles).visiting);

  test_run_play (staying);
  for (guint i = 0; i < 2; i++) {
    gst_sample_unref (test_run_pull_after (staying, 8));
    gst_sample_unref (test_run_start (visiting, 1));
    gst_sample_unref (test_run_pull_after (staying, 8));
    gst_element_set_state (visiting->pipeline, GST_STATE_NULL);
  }
  gst_sample_unref (test_run_pull_after (staying, 8));
  test_run_assert_quiet (staying);
  test_run_assert_quiet (visiting);
  gst_element_set_state (staying->pipeline, GST_STATE_NULL);
  assert_released (board);
}
GST_END_TEST;

static const TestInt rests[] = { { "paused", GST_STATE_PAUSED },
  { "ready", GST_STATE_READY }, { "closed", GST_STATE_NULL } };

/* A stop of either camera resets the receiver that both use. */
GST_START_TEST (test_camera_outlasts_its_neighbour)
{
  g_autoptr (TestRun) staying =
      test_run_new (SOURCE " camera=%d" PATIENT MANUAL " ! " SMALL TEST_SINK,
          TEST_ROW (roles).staying);
  g_autoptr (TestRun) visiting =
      test_run_new (SOURCE " camera=%d" PATIENT MANUAL " ! " SMALL TEST_SINK,
          TEST_ROW (roles).visiting);

  gst_sample_unref (test_run_start (staying, 1));
  gst_sample_unref (test_run_start (visiting, 1));
  gst_element_set_state (visiting->pipeline, TEST_ROW (rests).value);
  gst_sample_unref (test_run_pull_after (staying, 12));
  test_run_assert_quiet (staying);
}
GST_END_TEST;

/* A flip restarts the stream, while the sink has a frame that nobody pulls. */
GST_START_TEST (test_restart_waits_for_no_sink)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE MANUAL
      " ! " SMALL " ! appsink name=sink max-buffers=1 drop=true sync=false");
  guint64 frames;

  gst_sample_unref (test_run_start (run, 1));
  g_object_set (test_run_element (run, "src"), "video-direction",
      GST_VIDEO_ORIENTATION_HORIZ, NULL);
  frames = test_run_stat (run, "frames");
  while (test_run_stat (run, "frames") < frames + 5)
    g_usleep (1000);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *pipeline;
  const gchar *message;
} refusals[] = {
  { "a sensor does not answer", ",sensor1=unplugged", "all sensors" },
  { "no room for large frames",
      ",fault=no-large-buffers ! "
      "video/x-raw,format=BGRA,width=1920,height=1080",
      "4 MiB" },
};

GST_START_TEST (test_refusal_names_the_cause)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "%s ! fakesink", TEST_ROW (refusals).pipeline);

  test_run_expect_error (run, TEST_ROW (refusals).message, NULL);
}
GST_END_TEST;

static const struct
{
  const gchar *pad, *format;
  gint width, height;
} outputs[] = { { "src", "NV12", 1280, 720 }, { "src_0", "NV12", 600, 338 },
  { "src_1", "NV16", 320, 180 }, { "src_2", "GBR", 500, 282 } };

static TestRun *
run_four_outputs (const gchar *variant, guint n_cameras)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint camera = 0; camera < n_cameras; camera++) {
    g_string_append_printf (text,
        " camsrc name=c%u device=" BOARD
        ",variant=%s camera=%u sensor-mode=1280x720" MANUAL,
        camera, variant, camera);
    for (guint i = 0; i < G_N_ELEMENTS (outputs); i++)
      g_string_append_printf (text,
          " c%u.%s ! video/x-raw,format=%s,width=%d,height=%d ! queue "
          "max-size-buffers=1 ! appsink name=s%u%u sync=false max-buffers=1",
          camera, outputs[i].pad, outputs[i].format, outputs[i].width,
          outputs[i].height, camera, i);
  }
  return test_run_new ("%s", text->str);
}

static const TestInt camera_counts[] = { { "one camera", 1 },
  { "two cameras", 2 } };

GST_START_TEST (test_four_outputs)
{
  guint n_cameras = TEST_ROW (camera_counts).value;
  g_autoptr (TestRun) run = run_four_outputs (TEST_ROW (variants), n_cameras);
  GstClockTime earliest = GST_CLOCK_TIME_NONE;

  test_run_limit (run, 3);
  test_run_play (run);
  for (guint n = 0; n < 3 * 4 * n_cameras; n++) {
    guint camera = n / 4 % n_cameras, i = n % 4;
    g_autofree gchar *name = g_strdup_printf ("s%u%u", camera, i);
    g_autoptr (GstSample) sample = test_run_pull_from (run, name);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    if (i == 0)
      earliest = time;
    assert_equals_uint64 (time, earliest);
    assert_grey (sample, 0, outputs[i].height - 2, 16, 2);
    assert_grey (sample, outputs[i].width - 2, 0, 2, 16);
  }
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_only_the_second_sensor)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",sensor0=none ! " SMALL TEST_SINK);

  gst_sample_unref (test_run_take (run, 1));
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const gchar *const listed[] = { " GBR",
  "\"K510 ISP CSI2\":3 -> \"K510 ISP VI\":2", "Pixel Rate: 121450560 to" };

GST_START_TEST (test_listing)
{
  g_autoptr (TestTool) tool = test_tool_run ("list sim:k510");

  fail_unless (strstr (tool->out, TEST_ROW (listed)), "%.3000s", tool->out);
}
GST_END_TEST;

GST_START_TEST (test_no_false_cameras)
{
  g_autoptr (TestTool) tool = test_tool_run ("list sim:k510,sensor1=unplugged");

  fail_unless_equals_string (tool->out, "");
  fail_unless (strstr (tool->err, "all sensors"), "%s", tool->err);
}
GST_END_TEST;

static gchar *
write_config (guint active_height)
{
  g_autofree gchar *text = g_strdup_printf (
      "{ \"sensor0\": {"
      "\"sensor0_total_size\": { \"sensor0_total_width\": 3476,"
      "  \"sensor0_total_height\": 1166 },"
      "\"sensor0_active_size\": { \"sensor0_active_width\": 1936,"
      "  \"sensor0_active_height\": %u },"
      "\"/dev/video2\": { \"video2_used\": 0, \"video2_width\": 1920,"
      "  \"video2_height\": 1080, \"video2_out_format\": 1 },"
      "\"/dev/video5\": { \"video5_used\": 1, \"video5_width\": 320,"
      "  \"video5_height\": 320, \"video5_height_r\": 180,"
      "  \"video5_pitch\": 400, \"video5_out_format\": 0 } } }",
      active_height);

  return test_write_file ("video.conf", text);
}

GST_START_TEST (test_config_with_padded_planes)
{
  g_autofree gchar *path = write_config (1088);
  g_autoptr (TestRun) run = test_run_new (
      SOURCE ",variant=%s config=%s" MANUAL TEST_SINK, variants[__i__], path);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_picture (sample, 320, 180);
  test_remove_file (path);
}
GST_END_TEST;

GST_START_TEST (test_config_with_a_size_that_the_sensor_lacks)
{
  g_autofree gchar *path = write_config (1100);
  g_autoptr (TestRun) run = test_run_new (SOURCE " config=%s ! fakesink", path);

  test_run_expect_error (run, "sensor0_active_size", "1936x1088", NULL);
  test_remove_file (path);
}
GST_END_TEST;

static const TestInt numbers[] = { { "as the file's first", 0 },
  { "as the board's second", 1 } };

GST_START_TEST (test_config_of_the_second_sensor)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autofree gchar *path = test_write_file ("video.conf",
      "{ \"sensor0\": {"
      "\"sensor0_total_size\": { \"sensor0_total_width\": 3476,"
      "  \"sensor0_total_height\": 1166 },"
      "\"sensor0_active_size\": { \"sensor0_active_width\": 1920,"
      "  \"sensor0_active_height\": 1080 } }, \"sensor1\": {"
      "\"sensor1_total_size\": { \"sensor1_total_width\": 3476,"
      "  \"sensor1_total_height\": 1166 },"
      "\"sensor1_active_size\": { \"sensor1_active_width\": 1920,"
      "  \"sensor1_active_height\": 1080 },"
      "\"/dev/video7\": { \"video7_used\": 1, \"video7_width\": 320,"
      "  \"video7_height\": 180, \"video7_out_format\": 1 } } }");
  g_autoptr (TestRun) run = test_run_new (
      SOURCE " config=%s camera=%d" TEST_SINK, path, TEST_ROW (numbers).value);

  gst_sample_unref (test_run_start (run, 0));
  assert_board_has (board, "camera1.streaming", 1);
  test_remove_file (path);
}
GST_END_TEST;

/* The run of reddish pixels through a point, across or down. */
static void
measure_red (GstSample *sample, gint x, gint y, gboolean down, gint ends[2])
{
  for (gint side = 0; side < 2; side++) {
    gdouble rgb[3];

    ends[side] = down ? y : x;
    do {
      ends[side] += side ? 1 : -1;
      test_sample_rgb (
          sample, down ? x : ends[side], down ? ends[side] : y, 1, 1, rgb);
    } while (rgb[0] > rgb[1] + 25);
  }
}

/* The chart's red patch is square, and its middle is 80 sensor pixels to the
 * left of the view's and as many below. */
static void
assert_true_shape (GstSample *sample, gdouble scale)
{
  gint across[2], down[2];
  GstVideoInfo info;
  gdouble x, y;

  test_sample_info (sample, &info);
  x = info.width / 2.0 - 80 * scale;
  y = info.height / 2.0 + 80 * scale;
  measure_red (sample, (gint) x, (gint) y, FALSE, across);
  measure_red (sample, (gint) x, (gint) y, TRUE, down);
  fail_unless (down[1] - down[0] > 100 * scale);
  /* NV16 shares colours between columns, but not between rows. */
  assert_near (across[1] - across[0], down[1] - down[0], 3);
  assert_near ((across[0] + across[1] + 1) / 2.0, x, 2);
  assert_near ((down[0] + down[1] + 1) / 2.0, y, 2);
}

static const struct
{
  const gchar *format;
  gint width, height;
  gdouble scale;
} shapes[] = { { "NV12", 360, 360, 1 / 3.0 }, { "NV16", 640, 200, 1 / 3.0 },
  { "GBR", 306, 180, 1 / 6.0 }, { "BGRA", 200, 360, 1 / 3.0 } };

/* With a second output, the crop is not the first one's to choose. */
static const struct
{
  const gchar *name;
  const gchar *variant;
  const gchar *branch;
} setups[] = {
  { "v1.9", "v1.9", "" },
  { "v1.5", "v1.5", "" },
  { "v1.9 with a second output", "v1.9",
      " async=false src.src_0 ! " SMALL " ! fakesink async=false" },
};

GST_START_TEST (test_proportions_are_kept)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",variant=%s sensor-mode=1920x1080" MANUAL
      " src.src ! video/x-raw,format=%s,width=%d,height=%d" TEST_SINK "%s",
      TEST_ROW (setups).variant, TEST_ROW (shapes).format,
      TEST_ROW (shapes).width, TEST_ROW (shapes).height,
      TEST_ROW (setups).branch);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_true_shape (sample, TEST_ROW (shapes).scale);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const gchar *const oldest_and_newest[] = { "v1.5", "v1.9" };

static const struct
{
  const gchar *name;
  gint width, height;
  gdouble scale;
} portraits[] = {
  { "full size", 1080, 1920, 1 },
  { "scaled", 360, 640, 368 / 1080.0 },
};

GST_START_TEST (test_portrait_upside_down)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",variant=%s" MANUAL " video-direction=vert sensor-mode=1080x1920 ! "
      "video/x-raw,width=%d,height=%d ! "
      "videoflip video-direction=vert" TEST_SINK,
      TEST_ROW (oldest_and_newest), TEST_ROW (portraits).width,
      TEST_ROW (portraits).height);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_true_shape (sample, TEST_ROW (portraits).scale);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static Suite *
k510_suite (void)
{
  Suite *suite = suite_create ("k510");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_picture, TEST_STRINGS (variants), TEST_TABLE (pictures));
  tcase_add_loop_test (tcase, test_no_frame_is_copied, 0, 3);
  tcase_add_loop_test (tcase, test_scratch_is_freed, 0, 5);
  tcase_add_test (tcase, test_no_room_for_scratch);
  test_add_rows (tcase, test_cameras_are_independent, TEST_STRINGS (variants),
      TEST_TABLE (roles));
  test_add_rows (tcase, test_camera_outlasts_its_neighbour, TEST_TABLE (roles),
      TEST_TABLE (rests));
  test_add_rows (tcase, test_refusal_names_the_cause, TEST_TABLE (refusals));
  test_add_rows (tcase, test_config_of_the_second_sensor, TEST_TABLE (numbers));
  test_add_rows (tcase, test_four_outputs, TEST_TABLE (camera_counts),
      TEST_STRINGS (variants));
  tcase_add_test (tcase, test_only_the_second_sensor);
  test_add_rows (tcase, test_listing, TEST_STRINGS (listed));
  tcase_add_test (tcase, test_no_false_cameras);
  tcase_add_loop_test (tcase, test_config_with_padded_planes, 0, 4);
  tcase_add_test (tcase, test_config_with_a_size_that_the_sensor_lacks);
  test_add_rows (tcase, test_proportions_are_kept,
      TEST_TABLE_BY (shapes, format), TEST_TABLE (setups));
  test_add_rows (tcase, test_portrait_upside_down,
      TEST_STRINGS (oldest_and_newest), TEST_TABLE (portraits));
  tcase_add_test (tcase, test_restart_waits_for_no_sink);
  return suite;
}

GST_CHECK_MAIN (k510)
