/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc: exposure, gain and the other settings. */

#include <math.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define GREY "scene=grey,noise=0,realtime=0"
#define SMALL "sensor-mode=640x480"
#define N_FRAMES 120

/* Sends a new request from each frame, as a controller would. */
typedef struct
{
  GRand *random;
  guint every;
  guint n_frames;
  guint n_requests;
  GstCamControl requests[2 * N_FRAMES];
} Jumper;

static GstPadProbeReturn
jump (GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info, gpointer data)
{
  Jumper *jumper = data;
  GstCamControl *control = &jumper->requests[jumper->n_requests];

  if (jumper->n_frames++ % jumper->every)
    return GST_PAD_PROBE_OK;

  *control = (GstCamControl){
    .set = GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN,
    .gain = g_rand_double_range (jumper->random, 1, 14),
  };
  control->exposure_us =
      g_rand_double_range (jumper->random, 8000, 30000) / control->gain;
  jumper->n_requests++;
  gst_pad_send_event (pad, gst_cam_event_new_control (control));
  return GST_PAD_PROBE_OK;
}

static gboolean
was_requested (const Jumper *jumper, const GstCamFrameMeta *meta)
{
  for (guint i = 0; i < jumper->n_requests; i++) {
    if (fabs (jumper->requests[i].exposure_us - meta->exposure_us) < 10 &&
        fabs (jumper->requests[i].gain / meta->gain - 1) < 0.005)
      return TRUE;
  }
  return FALSE;
}

static const struct
{
  const gchar *name;
  const gchar *options;
  guint fps;
  guint every;
} loops[] = {
  { "every frame", "", 30, 1 },
  { "every third frame", "", 30, 3 },
  { "drops, every frame", ",fault=drop", 30, 1 },
  { "drops, every other frame", ",fault=drop", 30, 2 },
  { "stamps at the start", ",timestamps=start", 30, 1 },
  { "no stamps, drops", ",timestamps=zero,fault=drop", 30, 1 },
  /* Hardly any blanking: a frame is dequeued as the next begins. */
  { "103 fps", ",lux=1200", 103, 1 },
};

GST_START_TEST (test_meta_explains_each_frame)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim," GREY "%s " SMALL
                    " ! video/x-raw,framerate=%u/1" TEST_SINK,
          TEST_ROW (loops).options, TEST_ROW (loops).fps);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  g_autoptr (GRand) random = g_rand_new_with_seed (TEST_INDEX (loops));
  Jumper jumper = { .random = random, .every = TEST_ROW (loops).every };
  gboolean fast = TEST_ROW (loops).fps > 30;
  GstCamFrameMeta seen[N_FRAMES];

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, jump, &jumper, NULL);
  test_run_play (run);
  for (guint i = 0; i < N_FRAMES; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    gdouble expected;

    seen[i] = *test_sample_meta (sample);
    expected =
        0.18 * (fast ? 3 : 1) * seen[i].exposure_us / 8000 * seen[i].gain;
    assert_near (test_sample_green (sample) / MIN (expected, 1), 1, 0.02);
  }
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  /* No frame has the exposure of one request and the gain of another. */
  for (guint i = 2; i < N_FRAMES; i++)
    fail_unless (was_requested (&jumper, &seen[i]) ||
            (fast &&
                seen[i].exposure_us >= seen[i].limits.max_exposure_us - 1) ||
            (fast && i < 3),
        "frame %u has %g us at gain %g", i, seen[i].exposure_us, seen[i].gain);
}
GST_END_TEST;

static const struct
{
  const gchar *caps;
  gdouble longest_us;
} stretches[] = {
  { "video/x-raw", 1e6 / 30 },
  { "video/x-raw,framerate=[5/1,30/1]", 1e6 / 5 },
  { "video/x-raw,framerate=30/1", 1e6 / 30 },
};

static GstPadProbeReturn
swing (GstPad *pad, GstPadProbeInfo *info, G_GNUC_UNUSED gpointer data)
{
  static const gdouble times[] = { 20000, 190000, 60000, 5000, 100000 };
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (info->data);
  GstCamControl control = {
    .set = GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN |
        GST_CAM_CONTROL_DIGITAL_GAIN,
    .exposure_us = MIN (times[meta->sequence / 2 % G_N_ELEMENTS (times)],
        MAX (meta->limits.longest_exposure_us, meta->limits.max_exposure_us)),
    .gain = 1.5,
  };

  control.digital_gain = MAX (25000 / control.exposure_us, 1);
  gst_pad_send_event (pad, gst_cam_event_new_control (&control));
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_frames_grow_where_the_caps_allow)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,lux=40," GREY " " SMALL " ! %s" TEST_SINK,
      stretches[__i__].caps);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  GstCamFrameMeta last = { 0 };
  gdouble longest_us = 0;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, swing, NULL, NULL);
  test_run_play (run);
  for (guint i = 0; i < 40; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const GstCamFrameMeta *meta = test_sample_meta (sample);

    assert_near (test_sample_green (sample) /
            (0.018 * meta->exposure_us / 8000 * meta->gain),
        1, 0.02);
    if (i > 0) {
      fail_unless_equals_int (meta->sequence, last.sequence + 1);
      longest_us =
          MAX (longest_us, (meta->capture_time - last.capture_time) / 1e3);
    }
    /* Digital gain has waited for its exposure. */
    if (i > 2 && meta->exposure_us < 25000)
      assert_near (
          meta->exposure_us * meta->gain * meta->digital_gain, 37500, 1);
    last = *meta;
  }
  assert_near (longest_us, MIN (stretches[__i__].longest_us, 190076), 30);
}
GST_END_TEST;

static GstPadProbeReturn
set_at_frame_five (
    GstPad *pad, GstPadProbeInfo *info, G_GNUC_UNUSED gpointer data)
{
  if (gst_buffer_get_cam_frame_meta (info->data)->sequence == 5)
    g_object_set (
        GST_PAD_PARENT (pad), "exposure-time", 2000.0, "gain", 12.0, NULL);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_properties_work_in_null_and_playing)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim");
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim," GREY " " SMALL
                    " exposure-time=5000 gain=2" TEST_SINK);
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (src, "src");
  gdouble exposure_us, gain;

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, set_at_frame_five, NULL, NULL);
  test_run_play (run);
  for (guint i = 0; i < 12; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    gboolean changed = test_sample_meta (sample)->sequence >= 5 + 2;

    assert_near (test_sample_green (sample), changed ? 0.54 : 0.225, 0.005);
  }

  g_object_get (src, "exposure-time", &exposure_us, "gain", &gain, NULL);
  assert_near (
      exposure_us, test_board_get (board, "camera0.exposure-us"), 0.01);
  assert_near (gain, test_board_get (board, "camera0.gain"), 0.001);
  fail_unless (exposure_us != 2000);
}
GST_END_TEST;

static const struct
{
  const gchar *source;
  const gchar *text;
} ignored[] = {
  { "device=sim,realtime=0 gain=500", "gain=500 is out of reach" },
  { "device=sim,realtime=0 exposure-time=90000 ! video/x-raw,framerate=30/1",
      "at this frame rate" },
  { "device=sim,realtime=0 exposure-time=100 ! camctrl", "ae-enable=false" },
  { "device=sim,realtime=0 video-direction=auto", "videoflip" },
  { "device=sim,realtime=0 use-libv4l2=true", "use-libv4l2" },
  { "device=sim,realtime=0 gamma=2 ! video/x-bayer", "gamma" },
  { "device=sim,realtime=0,variant=mono", "xm400.json" },
  { "device=sim,realtime=0,variant=yuv gain=2", "gain" },
  { "device=sim,realtime=0,variant=yuv test-pattern=bars", "test-pattern" },
  { "device=sim,realtime=0,variant=yuv extra-controls=c,zoom=1", "zoom" },
  { "device=sim,realtime=0,variant=yuv extra-controls=c,brightness=9999",
      "outside its range" },
};

GST_START_TEST (test_nothing_is_ignored_in_silence)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc num-buffers=5 %s ! fakesink", ignored[__i__].source);

  test_run_to_eos (run);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, ignored[__i__].text), 1);
}
GST_END_TEST;

static gdouble
green_at (TestRun *run, gint x, gint y)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, 6);
  gdouble rgb[3];

  test_sample_rgb (sample, x - 4, y - 4, 8, 8, rgb);
  return rgb[1];
}

GST_START_TEST (test_flip_while_playing)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,realtime=0 " SMALL
      " exposure-time=8000 red-gain=1.67 blue-gain=1.49" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;
  gdouble red[3];

  /* The white patch is at the lower left, and the red one above and beside. */
  test_run_play (run);
  fail_unless (green_at (run, 120, 360) > 220);
  g_object_set (test_run_element (run, "src"), "video-direction",
      GST_VIDEO_ORIENTATION_180, NULL);
  fail_unless (green_at (run, 520, 120) > 220);
  sample = test_run_pull (run);
  test_sample_rgb (sample, 350, 190, 20, 20, red);
  fail_unless (red[0] > red[1] + 30 && red[0] > red[2] + 30);
}
GST_END_TEST;

GST_START_TEST (test_test_pattern)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim," GREY " " SMALL
                    " test-pattern=bars" TEST_SINK);

  test_run_play (run);
  fail_unless (green_at (run, 20, 240) > green_at (run, 620, 240) + 200);
  g_object_set (test_run_element (run, "src"), "test-pattern", 0, NULL);
  assert_near (green_at (run, 20, 240), green_at (run, 620, 240), 2);
}
GST_END_TEST;

GST_START_TEST (test_extra_controls)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim,variant=yuv," GREY
                    " ! video/x-raw,width=320" TEST_SINK);
  gdouble before;

  test_run_play (run);
  before = green_at (run, 20, 20);
  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "src")),
      "extra-controls", "c,brightness=200");
  fail_unless (green_at (run, 20, 20) > before + 20);
}
GST_END_TEST;

static Suite *
srccontrol_suite (void)
{
  Suite *suite = suite_create ("srccontrol");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_meta_explains_each_frame, TEST_TABLE (loops));
  tcase_add_loop_test (tcase, test_frames_grow_where_the_caps_allow, 0,
      G_N_ELEMENTS (stretches));
  tcase_add_test (tcase, test_properties_work_in_null_and_playing);
  tcase_add_loop_test (
      tcase, test_nothing_is_ignored_in_silence, 0, G_N_ELEMENTS (ignored));
  tcase_add_test (tcase, test_flip_while_playing);
  tcase_add_test (tcase, test_test_pattern);
  tcase_add_test (tcase, test_extra_controls);
  return suite;
}

GST_CHECK_MAIN (srccontrol)
