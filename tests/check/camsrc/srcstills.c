/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Still pads and `capture`. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define CAMERA "camsrc name=src device=sim,realtime=0"
#define PREVIEW(fps) \
  " src.src ! video/x-raw,width=640,height=480,framerate=" fps \
  "/1 ! camctrl" TEST_SINK
#define STILL(caps) \
  " src.src_0 ! " caps ",framerate=0/1 ! appsink name=still sync=false " \
  "async=false"
#define MIDDLING "video/x-raw,width=1640,height=1232"
#define SMALL_CAMERA CAMERA " sensor-mode=640x480"

static void
capture (TestRun *run)
{
  g_signal_emit_by_name (test_run_element (run, "src"), "capture");
}

static gdouble
mean_green (GstSample *sample)
{
  GstVideoInfo info;
  gdouble rgb[3];

  test_sample_info (sample, &info);
  test_sample_rgb (
      sample, info.width / 2 - 20, info.height / 2 - 20, 40, 40, rgb);
  assert_near (test_degrees_between (rgb, (const gdouble[]){ 1, 1, 1 }), 0, 2);
  return rgb[1];
}

/* Takes a still, and follows the preview until a frame after it. Gives the
 * longest time between two frames of the preview. */
static GstSample *
shoot (TestRun *run, GstSample **preview, gdouble *longest_s)
{
  g_autoptr (GstSample) before = gst_sample_ref (*preview);
  GstSample *still = NULL;

  *longest_s = 0;
  capture (run);
  for (guint i = 0; i < 6; i++) {
    const GstClockTime last = test_sample_meta (*preview)->capture_time;

    gst_sample_unref (*preview);
    *preview = test_run_pull (run);
    *longest_s = MAX (*longest_s,
        (gdouble) (test_sample_meta (*preview)->capture_time - last) / 1e9);
    fail_unless (gst_caps_is_equal (
        gst_sample_get_caps (*preview), gst_sample_get_caps (before)));
  }
  still = test_run_pull_from (run, "still");
  fail_unless (
      gst_sample_get_buffer (still)->pts > gst_sample_get_buffer (before)->pts);
  fail_unless (gst_sample_get_buffer (still)->pts <
      gst_sample_get_buffer (*preview)->pts);
  return still;
}

static const struct
{
  const gchar *name, *device;
  guint fps;
  gint width, height;
  gboolean serves_both;
} cameras[] = {
  { "one mode", "sim,lux=60", 15, 3280, 2464, TRUE },
  { "two modes", "sim,lux=60", 30, 3280, 2464, FALSE },
  { "from user space", "sim:i2c", 30, 3280, 2464, FALSE },
  { "vin, one mode", "sim:vin", 21, 3280, 2464, TRUE },
  { "vin, two modes", "sim:vin", 30, 3280, 2464, FALSE },
  { "k510", "sim:k510", 30, 1936, 1088, TRUE },
};

GST_START_TEST (test_full_size_beside_a_preview)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src "
      "device=%s,realtime=0,scene=grey,cct=3500,noise=0" PREVIEW ("%u")
          STILL ("video/x-raw"),
      TEST_ROW (cameras).device, TEST_ROW (cameras).fps);
  g_autoptr (GstSample) preview = test_run_start (run, 0);
  gdouble longest_s;
  g_autoptr (GstSample) still = shoot (run, &preview, &longest_s);

  test_sample_assert_size (
      still, TEST_ROW (cameras).width, TEST_ROW (cameras).height);
  assert_near (mean_green (still), mean_green (preview), 3);
  GST_INFO ("the preview rests for %.3f s", longest_s);
  if (TEST_ROW (cameras).serves_both)
    assert_near (longest_s * TEST_ROW (cameras).fps, 1, 0.02);
  else
    fail_unless (longest_s <= 0.5, "%g s", longest_s);
  test_run_assert_quiet (run);
}
GST_END_TEST;

/* Finished pictures have no size but their own. */
GST_START_TEST (test_webcam)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMERA ",variant=yuv src.src ! video/x-raw,width=320,height=240" TEST_SINK
          STILL ("video/x-raw"));
  g_autoptr (GstSample) preview = test_run_start (run, 0);
  gdouble longest_s;
  g_autoptr (GstSample) still = shoot (run, &preview, &longest_s);

  test_sample_assert_size (still, 1920, 1080);
}
GST_END_TEST;

GST_START_TEST (test_raw_and_developed_of_one_frame)
{
  g_autoptr (TestRun) run = test_run_new (SMALL_CAMERA PREVIEW ("30")
          STILL ("video/x-raw") " src.src_1 ! video/x-bayer,framerate=0/1 ! "
                                "appsink name=raw sync=false async=false");
  g_autoptr (GstSample) preview = test_run_start (run, 0);
  gdouble longest_s;
  g_autoptr (GstSample) still = shoot (run, &preview, &longest_s);
  g_autoptr (GstSample) raw = test_run_pull_from (run, "raw");

  fail_unless_equals_uint64 (
      test_sample_meta (raw)->sequence, test_sample_meta (still)->sequence);
  fail_unless (gst_buffer_get_size (gst_sample_get_buffer (raw)) >= 640 * 480);
  test_sample_assert_chart (still, 120, 120, 80);
}
GST_END_TEST;

GST_START_TEST (test_camautosrc_turns_the_still)
{
  g_autoptr (TestRun) run = test_run_new (
      "camautosrc name=src device=sim,realtime=0,scene=grey,noise=0 "
      "sensor-mode=640x480 video-direction=90r src.src ! "
      "video/x-raw,width=240" TEST_SINK STILL ("video/x-raw"));
  g_autoptr (GstSample) preview = test_run_start (run, 0);
  gdouble longest_s;
  g_autoptr (GstSample) still = shoot (run, &preview, &longest_s);

  test_sample_assert_size (still, 480, 640);
  assert_near (mean_green (still), mean_green (preview), 3);
}
GST_END_TEST;

#define MASK \
  " boxes=\"<\\\"b,x=0.25,y=0.5,width=0.25,height=0.25,color=0xff0000," \
  "fill=true\\\">\""

static const struct
{
  const gchar *name, *preview, *still;
  gboolean taken;
} masked[] = {
  { "one mode", "width=640,height=480,framerate=30/1", MIDDLING, TRUE },
  { "two modes of one view", "width=1640,height=1232,framerate=30/1",
      "video/x-raw", TRUE },
  { "another view", "width=640,height=480,framerate=100/1", MIDDLING, FALSE },
  { "raw", "width=640,height=480,framerate=30/1",
      "video/x-bayer,width=1640,height=1232", FALSE },
};

GST_START_TEST (test_mask_is_never_missing)
{
  g_autoptr (TestRun) run =
      test_run_new (CAMERA ",scene=grey,noise=0" MASK
                           " src.src ! video/x-raw,%s" TEST_SINK STILL ("%s"),
          TEST_ROW (masked).preview, TEST_ROW (masked).still);
  g_autoptr (GstSample) still = NULL;
  gdouble inside[3], outside[3];
  GstVideoInfo info;

  capture (run);
  gst_sample_unref (test_run_start (run, 2));
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "mask"),
      !TEST_ROW (masked).taken);
  if (!TEST_ROW (masked).taken)
    return;

  still = test_run_pull_from (run, "still");
  test_sample_info (still, &info);
  test_sample_rgb (still, info.width / 4 + 4, info.height / 2 + 4,
      info.width / 4 - 8, info.height / 4 - 8, inside);
  test_sample_rgb (still, info.width / 2 + 8, info.height / 2, 16, 16, outside);
  fail_unless (inside[0] > 250 && inside[1] < 5);
  fail_unless (outside[1] > outside[0]);
}
GST_END_TEST;

GST_START_TEST (test_best_quality)
{
  g_autoptr (TestRun) run = test_run_new (SMALL_CAMERA
      " isp-quality=low src.src ! video/x-raw" TEST_SINK STILL ("video/x-raw"));
  g_autoptr (TestRun) best =
      test_run_new (SMALL_CAMERA " isp-quality=high" TEST_SINK);
  g_autoptr (GstSample) low = NULL, high = NULL, still = NULL;

  capture (run);
  low = test_run_start (run, 0);
  still = test_run_pull_from (run, "still");
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  high = test_run_start (best, 0);
  fail_unless (test_samples_equal (still, high));
  fail_if (test_samples_equal (still, low));
}
GST_END_TEST;

static GstPadProbeReturn
announce_block (G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
    gpointer queue)
{
  g_async_queue_push (queue, queue);
  return GST_PAD_PROBE_OK;
}

/* The run ends with a picture blocked, which the stop has to free. */
GST_START_TEST (test_slow_consumer_costs_the_preview_nothing)
{
  g_autoptr (GAsyncQueue) blocked = g_async_queue_new ();
  g_autoptr (TestRun) run =
      test_run_new (SMALL_CAMERA PREVIEW ("30") STILL ("video/x-raw"));
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "still"), "sink");
  g_autoptr (GstSample) before = NULL, after = NULL;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER,
      announce_block, blocked, NULL);
  capture (run);
  capture (run);
  before = test_run_start (run, 0);
  g_async_queue_pop (blocked);
  after = test_run_pull_after (run, 9);
  fail_unless_equals_int (
      test_sample_meta (after)->sequence - test_sample_meta (before)->sequence,
      10);
}
GST_END_TEST;

static void
count_buffer (G_GNUC_UNUSED GstElement *sink, G_GNUC_UNUSED GstBuffer *buffer,
    G_GNUC_UNUSED GstPad *pad, gint *count)
{
  g_atomic_int_inc (count);
}

GST_START_TEST (test_end_waits_for_the_picture)
{
  g_autoptr (TestRun) run = test_run_new (SMALL_CAMERA
      " num-buffers=1 src.src ! camctrl ! fakesink src.src_0 ! "
      "video/x-raw,framerate=0/1 ! jpegenc ! fakesink name=still async=false "
      "signal-handoffs=true");
  gint count = 0;

  g_signal_connect (test_run_element (run, "still"), "handoff",
      G_CALLBACK (count_buffer), &count);
  capture (run);
  capture (run);
  test_run_to_eos (run);
  fail_unless_equals_int (g_atomic_int_get (&count), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "stream has ended"), 1);
}
GST_END_TEST;

GST_START_TEST (test_each_capture_gives_a_still)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMERA " src.src ! video/x-raw,width=320,height=240,framerate=60/1 ! "
             "fakesink" STILL (MIDDLING));
  guint64 last = 0;

  for (guint i = 0; i < 3; i++)
    capture (run);
  test_run_play (run);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) still = test_run_pull_from (run, "still");

    fail_unless (i == 0 || test_sample_meta (still)->capture_time > last);
    last = test_sample_meta (still)->capture_time;
  }
}
GST_END_TEST;

typedef struct
{
  GstCamSys *board;
  /* Of the frames of the preview that left while the flash burnt. */
  guint64 first_lit;
} Watch;

static GstPadProbeReturn
watch_flash (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Watch *watch = data;

  if (!watch->first_lit && test_board_get (watch->board, "camera0.flash") == 2)
    watch->first_lit = GST_BUFFER_OFFSET (GST_PAD_PROBE_INFO_BUFFER (info));
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_flash)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim:vin");
  Watch watch = { board, 0 };
  TestRun *run = test_run_new (
      "camsrc name=src device=sim:vin,realtime=0 sensor-mode=640x480 "
      "flash-mode=flash" PREVIEW ("30") STILL ("video/x-raw"));
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  g_autoptr (GstSample) preview = NULL, still = NULL;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, watch_flash, &watch, NULL);
  preview = test_run_start (run, 2);
  capture (run);
  gst_sample_unref (test_run_pull_after (run, 8));
  still = test_run_pull_from (run, "still");
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  assert_board_has (watch.board, "camera0.flash", 1);
  test_run_free (run);

  fail_unless (watch.first_lit > test_sample_meta (preview)->sequence);
  /* The frame after was being exposed already. */
  fail_unless (test_sample_meta (still)->sequence >= watch.first_lit + 2);
}
GST_END_TEST;

/* Frame 1 is the preview's, and the still's mode gives none. */
GST_START_TEST (test_failed_switch_leaves_the_preview)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMERA ",fault@3=stall-once max-restarts=0 src.src ! "
             "video/x-raw,width=640,height=480,framerate=60/1" TEST_SINK STILL (
                 "video/x-raw"));
  g_autoptr (GstSample) after = NULL;

  capture (run);
  after = test_run_start (run, 5);
  test_sample_assert_size (after, 640, 480);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "No still is taken"), 1);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *tail, *warning;
} mistakes[] = {
  { "no still pad", "", "framerate=0/1" },
  { "a sink that prerolls", " src.src_0 ! video/x-raw,framerate=0/1 ! fakesink",
      "async=false" },
};

GST_START_TEST (test_mistake_is_named)
{
  g_autoptr (TestRun) run = test_run_new (
      SMALL_CAMERA " src.src" TEST_SINK "%s", TEST_ROW (mistakes).tail);

  capture (run);
  gst_sample_unref (test_run_start (run, 3));
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (mistakes).warning),
      1);
}
GST_END_TEST;

GST_START_TEST (test_impossible_still_fails_the_start)
{
  g_autoptr (TestRun) run =
      test_run_new (CAMERA PREVIEW ("30") STILL ("video/x-raw,width=9000"));

  test_run_expect_error (run, "cannot deliver", "9000", NULL);
}
GST_END_TEST;

static Suite *
srcstills_suite (void)
{
  Suite *suite = suite_create ("srcstills");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_full_size_beside_a_preview, TEST_TABLE (cameras));
  tcase_add_test (tcase, test_webcam);
  tcase_add_test (tcase, test_raw_and_developed_of_one_frame);
  tcase_add_test (tcase, test_camautosrc_turns_the_still);
  test_add_rows (tcase, test_mask_is_never_missing, TEST_TABLE (masked));
  tcase_add_test (tcase, test_best_quality);
  tcase_add_test (tcase, test_slow_consumer_costs_the_preview_nothing);
  tcase_add_test (tcase, test_end_waits_for_the_picture);
  tcase_add_test (tcase, test_each_capture_gives_a_still);
  tcase_add_test (tcase, test_flash);
  tcase_add_test (tcase, test_failed_switch_leaves_the_preview);
  test_add_rows (tcase, test_mistake_is_named, TEST_TABLE (mistakes));
  tcase_add_test (tcase, test_impossible_still_fails_the_start);
  return suite;
}

GST_CHECK_MAIN (srcstills)
