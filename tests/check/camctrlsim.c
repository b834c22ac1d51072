/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl in a closed loop with camsrc and the simulator. */

#include <math.h>

#include "tests/check/common.h"

#define SOURCE "camsrc name=src sensor-mode=640x480 device=sim,realtime=0"
#define PICTURE "video/x-raw,width=640,height=480,framerate=30/1"
#define BAYER "video/x-bayer,width=640,height=480,framerate=30/1"
#define STEP_FRAME 16
#define N_FRAMES 40

typedef struct
{
  /* Against the target, by sequence number; 0 for a lost frame. */
  gdouble error[N_FRAMES];
  /* The frame on which the last request was based. */
  guint64 last_request;
  guint64 sequence;
  gboolean converged;
} Trace;

static GstPadProbeReturn
on_data (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Trace *trace = data;
  GstCamControl control;

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    trace->sequence = gst_buffer_get_cam_frame_meta (info->data)->sequence;
  else if (gst_cam_event_parse_control (info->data, &control) && control.set)
    trace->last_request = trace->sequence;
  return GST_PAD_PROBE_OK;
}

static Trace
record (const gchar *scene, const gchar *between)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",%s num-buffers=%d ! %s ! "
                           "camctrl name=ctrl post-messages=true ! fakesink",
          scene, N_FRAMES, between);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "ctrl"), "sink");
  Trace trace = { 0 };
  gulong probe = gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_data,
      &trace, NULL);

  test_run_to_eos (run);
  gst_pad_remove_probe (pad, probe);

  for (guint i = 0; i < run->messages->len; i++) {
    const GstStructure *s = gst_message_get_structure (run->messages->pdata[i]);
    gdouble luma, target;
    guint64 sequence;

    if (!s || !gst_structure_has_name (s, "camctrl"))
      continue;
    fail_unless (gst_structure_get (s, "sequence", G_TYPE_UINT64, &sequence,
        "luma", G_TYPE_DOUBLE, &luma, "target", G_TYPE_DOUBLE, &target, NULL));
    if (sequence < N_FRAMES)
      trace.error[sequence] = luma / target - 1;
    trace.converged =
        g_str_equal (gst_structure_get_string (s, "ae-state"), "converged");
  }
  fail_unless (trace.converged, "%s: AE has not converged", scene);
  return trace;
}

/* Counts from @first to the last frame that is more than 5 % off. */
static guint
frames_to_settle (const Trace *trace, guint first)
{
  guint end = N_FRAMES;

  while (end > first && fabs (trace->error[end - 1]) <= 0.05)
    end--;
  return end - first;
}

static void
check_step (const gchar *scene, gdouble lux, gdouble factor,
    const gchar *between, guint max_frames)
{
  g_autofree gchar *script = g_strdup_printf (
      "%s,lux=%.0f,lux@%d=%.0f", scene, lux, STEP_FRAME, lux * factor);
  Trace trace = record (script, between);
  guint frames = frames_to_settle (&trace, STEP_FRAME);
  gdouble overshoot = 0;

  for (guint i = STEP_FRAME; i < N_FRAMES; i++)
    overshoot = fmax (overshoot, factor > 1 ? -trace.error[i] : trace.error[i]);
  GST_INFO ("%s: %u frames, overshoot %.3f, last request at %u", script, frames,
      overshoot, (guint) trace.last_request);

  assert_near (trace.error[STEP_FRAME - 1], 0, 0.05);
  fail_unless (frames > 0 && frames <= max_frames, "%u frames", frames);
  fail_unless (overshoot < 0.1, "overshoot %g", overshoot);
  fail_unless (trace.last_request <= STEP_FRAME + max_frames,
      "still writing at frame %u", (guint) trace.last_request);
}

static const struct
{
  gdouble lux;
  gdouble factor;
} steps[] = { { 400, 8 }, { 400, 1 / 8.0 }, { 40, 8 }, { 8000, 1 / 8.0 } };

GST_START_TEST (test_step)
{
  check_step (__i__ % 2 ? "scene=grey" : "scene=chart", steps[__i__ / 2].lux,
      steps[__i__ / 2].factor, PICTURE, 8);
}
GST_END_TEST;

GST_START_TEST (test_step_on_bayer)
{
  check_step ("scene=chart", steps[__i__].lux, steps[__i__].factor, BAYER, 8);
}
GST_END_TEST;

/* The source runs up to two frames ahead, in each of up to three rounds. */
GST_START_TEST (test_step_behind_a_queue)
{
  check_step ("scene=chart", steps[__i__].lux, steps[__i__].factor,
      PICTURE " ! queue max-size-buffers=1", 8 + 3 * 2);
}
GST_END_TEST;

/* The IMX219's description says 2 and 1, so the meta is wrong at each change.
 */
GST_START_TEST (test_step_with_misdescribed_delays)
{
  static const gchar *const sensors[] = { "exposure-delay=3",
    "exposure-delay=1", "gain-delay=2" };

  check_step (sensors[__i__ / 2], __i__ % 2 ? 400 : 50, __i__ % 2 ? 1 / 8.0 : 8,
      PICTURE, 12);
}
GST_END_TEST;

GST_START_TEST (test_cold_start)
{
  static const guint levels[] = { 20, 200, 2000, 7000, 20000 };
  g_autofree gchar *scene = g_strdup_printf (
      "scene=%s,lux=%u", __i__ % 2 ? "grey" : "chart", levels[__i__ / 2]);
  Trace trace = record (scene, PICTURE);
  guint frames = frames_to_settle (&trace, 0);

  GST_INFO ("%s: %u frames, last request at %u", scene, frames,
      (guint) trace.last_request);
  fail_unless (frames <= 15, "%u frames", frames);
  fail_unless (trace.last_request < 20);
}
GST_END_TEST;

GST_START_TEST (test_grey_is_neutral)
{
  static const guint temperatures[] = { 2800, 4000, 5000, 6500 };
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",scene=grey,cct=%u gamma=1 ! " PICTURE ",format=RGB ! camctrl" TEST_SINK,
      temperatures[__i__]);
  g_autoptr (GstSample) sample = NULL;
  gdouble rgb[3], degrees;

  test_run_play (run);
  sample = test_run_pull_after (run, 29);
  test_sample_rgb (sample, 280, 200, 80, 80, rgb);
  degrees = test_degrees_between (rgb, (const gdouble[]){ 1, 1, 1 });

  GST_INFO ("%u K: %.2f degrees", temperatures[__i__], degrees);
  assert_near (degrees, 0, 3);
  assert_near (rgb[1] / 255, 0.18, 0.015);
}
GST_END_TEST;

/* The simulator's grey is at 0.18 after 8 ms at 400 lux. */
GST_START_TEST (test_bayer_is_metered_above_black)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",scene=grey ! " BAYER " ! camctrl" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;
  /* Nothing balances these frames: red is 0.599 and blue 0.670 of green. */
  const gdouble luma = 0.299 * 0.599 + 0.587 + 0.114 * 0.670;

  test_run_play (run);
  sample = test_run_pull_after (run, 15);
  assert_near (test_sample_meta (sample)->exposure_us * luma, 8000, 400);
}
GST_END_TEST;

GST_START_TEST (test_disabling_gives_the_source_back)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " ! " PICTURE " ! camctrl name=ctrl" TEST_SINK);
  g_autoptr (GstSample) automatic = NULL;
  g_autoptr (GstSample) held = NULL;
  g_autoptr (GstSample) manual = NULL;

  test_run_play (run);
  automatic = test_run_pull_after (run, 20);
  g_object_set (test_run_element (run, "ctrl"), "ae-enable", FALSE,
      "awb-enable", FALSE, NULL);
  held = test_run_pull_after (run, 10);
  assert_near (test_sample_meta (held)->exposure_us,
      test_sample_meta (automatic)->exposure_us, 0);
  assert_near (test_sample_meta (held)->red_gain,
      test_sample_meta (automatic)->red_gain, 0);

  g_object_set (test_run_element (run, "src"), "exposure-time", 1000.0,
      "red-gain", 3.0, NULL);
  manual = test_run_pull_after (run, 10);
  assert_near (test_sample_meta (manual)->exposure_us, 1000, 20);
  assert_near (test_sample_meta (manual)->red_gain, 3, 0.01);
}
GST_END_TEST;

static Suite *
camctrlsim_suite (void)
{
  Suite *suite = suite_create ("camctrlsim");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_step, 0, 2 * G_N_ELEMENTS (steps));
  tcase_add_loop_test (tcase, test_step_on_bayer, 0, 2);
  tcase_add_loop_test (tcase, test_step_behind_a_queue, 0, 2);
  tcase_add_loop_test (tcase, test_step_with_misdescribed_delays, 0, 6);
  tcase_add_loop_test (tcase, test_cold_start, 0, 10);
  tcase_add_loop_test (tcase, test_grey_is_neutral, 0, 4);
  tcase_add_test (tcase, test_bayer_is_metered_above_black);
  tcase_add_test (tcase, test_disabling_gives_the_source_back);
  return suite;
}

GST_CHECK_MAIN (camctrlsim)
