/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on every generation of Allwinner's VIN: pictures, AE and outputs. */

#include "tests/support/aeloop.h"
#include "tests/support/board.h"
#include "tests/support/rows.h"

#define BOARD "sim:vin,realtime=0"
#define VGA "video/x-raw,width=640,height=480"

static const gchar *const variants[] = { "t507", "v853", "t113", "t527", "a733",
  "v821" };
/* The T507 has no ISP. */
#define WITHOUT_ISP \
  (&(TestTable){ variants, sizeof (*variants), variants, 0, 1 })
#define WITH_ISP \
  (&(TestTable){ \
      variants, sizeof (*variants), variants, 1, G_N_ELEMENTS (variants) })
#define IN_SOFTWARE TEST_SLICE (isps, name, 0, 1)

static const struct
{
  const gchar *name;
  gboolean in_hardware;
} isps[] = {
  { "software", FALSE },
  { "hardware", TRUE },
};

/* The distance between the chart's patches, in widths of the picture. */
#define IMX219_PITCH (160.0 / 1920)
#define OTHER_PITCH 0.0488

/* A wrong chroma offset or stride tints the surround at the top or bottom. */
static void
assert_picture (GstSample *sample, gint width, gint height, gdouble pitch)
{
  static const gdouble grey[] = { 1, 1, 1 };

  test_sample_assert_size (sample, width, height);
  test_sample_assert_chart (sample, (gint) (width * (0.5 - 2.5 * pitch)),
      height / 2 - (gint) (1.5 * pitch * width), (gint) (pitch * width));

  for (gint corner = 0; corner < 4; corner++) {
    gdouble rgb[3];

    test_sample_rgb (sample, corner % 2 * (width - 16),
        corner / 2 * (height - 4), 16, 4, rgb);
    fail_unless (rgb[1] > 30 && test_degrees_between (rgb, grey) < 4,
        "corner %d is %.0f, %.0f, %.0f", corner, rgb[0], rgb[1], rgb[2]);
  }
}

GST_START_TEST (test_picture)
{
  static const gint sizes[][2] = { { 1920, 1080 }, { 1900, 1068 } };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_autoptr (TestRun) run = test_run_new (
        "camsrc device=" BOARD ",noise=0,variant=%s isp=%s ! camctrl ! "
        "video/x-raw,width=%d,height=%d" TEST_SINK,
        TEST_ROW (variants), TEST_ROW (isps).name, sizes[i][0], sizes[i][1]);
    g_autoptr (GstSample) sample = NULL;
    /* Only the T113's ISP stays on the kernel's defaults. */
    guint n_warnings = TEST_ROW (isps).in_hardware &&
        g_str_equal (TEST_ROW (variants), "t113");

    sample = test_run_take (run, TEST_ROW (isps).in_hardware ? 4 : 2);
    assert_picture (sample, sizes[i][0], sizes[i][1], IMX219_PITCH);
    fail_unless_equals_int (
        test_run_count (run, GST_MESSAGE_WARNING, "libAWIspApi.so"),
        n_warnings);
    /* The second is camctrl's, that it has no white balance to steer. */
    fail_unless_equals_int (
        test_run_count (run, GST_MESSAGE_WARNING, NULL), 2 * n_warnings);
  }
}
GST_END_TEST;

GST_START_TEST (test_png_is_in_colour)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc isp=hardware device=" BOARD " ! " VGA
                    " ! videoconvert ! pngenc ! pngdec" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_chart (sample, 120, 120, 80);
}
GST_END_TEST;

static GstSample *
settle_on_grey (const gchar *format)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc isp=hardware device=" BOARD
      ",variant=v821,scene=grey,noise=0 ! " VGA
      ",format=%s ! camctrl ! videoconvert ! video/x-raw,format=RGB" TEST_SINK,
      format);

  return test_run_take (run, 20);
}

GST_START_TEST (test_grey_is_as_bright_as_colour)
{
  g_autoptr (GstSample) colour = settle_on_grey ("NV12");
  g_autoptr (GstSample) grey = settle_on_grey ("GRAY8");
  gdouble expected[3], rgb[3];

  test_sample_rgb (colour, 312, 232, 16, 16, expected);
  test_sample_rgb (grey, 312, 232, 16, 16, rgb);
  assert_near (rgb[1], expected[1], 4);
}
GST_END_TEST;

static GstSample *
pull_width (gint width)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc isp=hardware device=" BOARD
                    ",noise=0 ! video/x-raw,width=%d,height=480" TEST_SINK,
          width);

  return test_run_take (run, 0);
}

/* Both are captured 656 wide. */
GST_START_TEST (test_padded_width_is_cropped_on_both_sides)
{
  g_autoptr (GstSample) whole = pull_width (656);
  g_autoptr (GstSample) part = pull_width (644);

  for (gint x = 0; x < 644; x += 2) {
    gdouble expected[3], rgb[3];

    test_sample_rgb (whole, x + 6, 280, 2, 2, expected);
    test_sample_rgb (part, x, 280, 2, 2, rgb);
    for (guint c = 0; c < 3; c++)
      assert_near (rgb[c], expected[c], 2);
  }
}
GST_END_TEST;

static const gchar *const format_variants[] = { "a733", "v853" };

/* The V853 pads the luma of one memory to 16 rows, and the A733 does not. */
GST_START_TEST (test_formats)
{
  static const struct
  {
    const gchar *name;
    gint height;
  } formats[] = { { "NV12", 360 }, { "NV12", 352 }, { "NV21", 360 },
    { "I420", 360 }, { "I420", 352 }, { "NV16", 360 }, { "NV61", 360 },
    { "YV12", 352 }, { "Y42B", 352 } };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (TestRun) run = test_run_new (
        "camsrc device=" BOARD ",variant=%s,sensor0=gc2053,sensor1=none "
        "isp=hardware ! camctrl ! "
        "video/x-raw,format=%s,width=640,height=%d" TEST_SINK,
        TEST_ROW (format_variants), formats[i].name, formats[i].height);
    g_autoptr (GstSample) sample = NULL;

    test_run_offer_video_meta (run, "sink");
    sample = test_run_take (run, 4);
    assert_picture (sample, 640, formats[i].height, OTHER_PITCH);
    fail_unless (gst_sample_get_buffer (sample)->pool == NULL, "a copy");
  }
}
GST_END_TEST;

GST_START_TEST (test_exposure_step)
{
  g_autofree gchar *source =
      g_strdup_printf ("camsrc isp=%s sensor-mode=640x480 device=" BOARD
                       ",scene=grey,noise=0,variant=%s",
          TEST_ROW (isps).name, TEST_ROW (variants));

  test_ae_step (
      source, VGA, (TestAeStep){ .lux = 400, .factor = 8, .max_frames = 10 });
  test_ae_step (source, VGA,
      (TestAeStep){ .lux = 400, .factor = 1 / 8.0, .max_frames = 10 });
}
GST_END_TEST;

GST_START_TEST (test_yuv_sensor_on_the_parallel_port)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" BOARD ",variant=%s,sensor0=ov5640 ! "
                    "camctrl ! video/x-raw,width=1920,height=1080" TEST_SINK,
          variants[__i__]);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_picture (sample, 1920, 1080, OTHER_PITCH);
  assert_near (test_sample_meta (sample)->limits.max_exposure_us, 0, 0);
}
GST_END_TEST;

/* Old drivers list a size twice and no rate; they also need a close to restart.
 */
GST_START_TEST (test_new_caps_choose_a_mode_by_rate)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=" BOARD ",variant=%s ! capsfilter name=filter "
      "caps=" VGA ",framerate=30/1" TEST_SINK,
      variants[__i__]);
  gdouble longest_us = G_MAXDOUBLE;

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "filter")), "caps",
      VGA ",framerate=60/1");
  for (guint i = 0; i < 10 && longest_us > 1e6 / 60; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    longest_us = test_sample_meta (sample)->limits.max_exposure_us;
  }
  assert_near (longest_us, 16300, 400);
  fail_unless_equals_int (test_run_stat (run, "restarts"), 0);
}
GST_END_TEST;

static const gint widths[] = { 1280, 640, 1920, 480 };

static gchar *
four_outputs (guint camera, const gchar *variant, const gchar *isp)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text,
      "camsrc name=c%u camera=%u isp=%s red-gain=1.67 blue-gain=1.49 "
      "sensor-mode=1920x1080 device=" BOARD ",noise=0,variant=%s",
      camera, camera, isp, variant);
  for (guint i = 0; i < G_N_ELEMENTS (widths); i++) {
    g_autofree gchar *pad =
        i ? g_strdup_printf ("src_%u", i - 1) : g_strdup ("src");

    g_string_append_printf (text,
        " c%u.%s ! video/x-raw,width=%d,height=%d ! queue max-size-buffers=1 ! "
        "appsink name=s%u%u sync=false max-buffers=1",
        camera, pad, widths[i], widths[i] * 9 / 16, camera, i);
  }
  return g_string_free (text, FALSE);
}

static void
assert_four_outputs (TestRun *run, guint camera)
{
  GstClockTime expected = GST_CLOCK_TIME_NONE;

  for (guint i = 0; i < G_N_ELEMENTS (widths); i++) {
    g_autofree gchar *sink = g_strdup_printf ("s%u%u", camera, i);
    g_autoptr (GstSample) sample = test_run_pull_from (run, sink);
    GstClockTime pts = GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    assert_picture (sample, widths[i], widths[i] * 9 / 16,
        camera ? OTHER_PITCH : IMX219_PITCH);
    expected = i ? expected : pts;
    fail_unless_equals_uint64 (pts, expected);
  }
}

/* On their own, the first camera's smaller outputs would choose other modes. */
GST_START_TEST (test_two_sensors_with_four_outputs_each)
{
  g_autofree gchar *device =
      g_strconcat (BOARD ",variant=", TEST_ROW (variants), NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autofree gchar *first =
      four_outputs (0, TEST_ROW (variants), TEST_ROW (isps).name);
  g_autofree gchar *second =
      four_outputs (1, TEST_ROW (variants), TEST_ROW (isps).name);
  g_autoptr (TestRun) run = test_run_new ("%s %s", first, second);

  test_run_limit (run, 1);
  test_run_play (run);
  assert_four_outputs (run, 0);
  assert_four_outputs (run, 1);
  assert_board_has (board, "video12.streaming", TEST_ROW (isps).in_hardware);
  assert_board_has (board, "video13.streaming", TEST_ROW (isps).in_hardware);
  assert_board_has (board, "video0.try-fmt", 0);

  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_online_nodes)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD ",mode=online");
  g_autoptr (TestRun) run =
      test_run_new ("camsrc camera=1 device=" BOARD
                    ",mode=online isp=hardware ! " VGA TEST_SINK);
  g_autoptr (TestRun) other = test_run_new (
      "camsrc device=" BOARD ",mode=online isp=hardware ! fakesink");

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  assert_board_has (board, "video8.streaming", 1);
  assert_board_has (board, "camera1.streaming", 1);

  test_run_expect_error (other, "online mode", NULL);
  gst_sample_unref (test_run_pull_after (run, 3));
}
GST_END_TEST;

static Suite *
vinpictures_suite (void)
{
  Suite *suite = suite_create ("vinpictures");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_picture, WITH_ISP, TEST_TABLE (isps));
  test_add_rows (tcase, test_picture, WITHOUT_ISP, IN_SOFTWARE);
  tcase_add_test (tcase, test_png_is_in_colour);
  tcase_add_test (tcase, test_grey_is_as_bright_as_colour);
  tcase_add_test (tcase, test_padded_width_is_cropped_on_both_sides);
  test_add_rows (tcase, test_formats, TEST_STRINGS (format_variants));
  test_add_rows (tcase, test_exposure_step, WITH_ISP, TEST_TABLE (isps));
  test_add_rows (tcase, test_exposure_step, WITHOUT_ISP, IN_SOFTWARE);
  tcase_add_loop_test (
      tcase, test_yuv_sensor_on_the_parallel_port, 0, G_N_ELEMENTS (variants));
  tcase_add_loop_test (
      tcase, test_new_caps_choose_a_mode_by_rate, 0, G_N_ELEMENTS (variants));
  test_add_rows (tcase, test_two_sensors_with_four_outputs_each, WITH_ISP,
      TEST_TABLE (isps));
  test_add_rows (
      tcase, test_two_sensors_with_four_outputs_each, WITHOUT_ISP, IN_SOFTWARE);
  tcase_add_test (tcase, test_online_nodes);
  return suite;
}

GST_CHECK_MAIN (vinpictures)
