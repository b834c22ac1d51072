/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc: timestamps and latency. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define PERIOD_NS (1e9 / 30)
#define SMALL "sensor-mode=640x480"
/* On the real clock, the frame rate is one that an emulator keeps up with. */
#define SLOWNESS MIN (test_slowness (), 15)
#define REAL_PERIOD_NS (PERIOD_NS * SLOWNESS)
#define REAL_RATE " ! video/x-raw,framerate=30/%d"

static const gchar *const clocks[] = { "good", "start", "offset", "zero",
  "backward", "wall" };

/* Whatever the driver stamps, the same frames get the same times. */
GST_START_TEST (test_capture_times_are_true)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0,timestamps=%s,fault@9=drop " SMALL
          TEST_SINK,
      clocks[__i__]);
  gdouble origin = 0;

  test_run_play (run);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const GstCamFrameMeta *meta = test_sample_meta (sample);
    gdouble start = meta->capture_time - meta->sequence * PERIOD_NS;

    origin = i ? origin : start;
    assert_near (start, origin, 1e6);
  }
}
GST_END_TEST;

/* The pipeline's clock is the kernel's here, so the two can be compared. */
GST_START_TEST (test_pts_is_the_capture_time)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,timestamps=%s " SMALL REAL_RATE TEST_SINK,
      clocks[__i__], SLOWNESS);
  GstClockTime last = 0;
  gdouble freshest = G_MAXDOUBLE;

  test_run_play (run);
  /* A busy machine gets longer to catch a frame fresh. */
  for (guint i = 0; i < 12 || (freshest >= 2 * REAL_PERIOD_NS && i < 300);
       i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstClockTime pts = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
    gdouble time = pts + gst_element_get_base_time (run->pipeline);
    gdouble age = g_get_monotonic_time () * 1e3 - time;

    fail_unless (pts > last);
    fail_unless (age > 0);
    assert_near (time, test_sample_meta (sample)->capture_time, 1e6);
    freshest = MIN (freshest, age);
    last = pts;
  }
  fail_unless (freshest < 2 * REAL_PERIOD_NS, "frames are %g ns old", freshest);
}
GST_END_TEST;

GST_START_TEST (test_latency)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim,realtime=0 " SMALL
                    " ! video/x-raw,framerate=10/1" TEST_SINK);
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime min, max;
  gboolean live;

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  fail_unless (gst_element_query (test_run_element (run, "src"), query));
  gst_query_parse_latency (query, &live, &min, &max);
  fail_unless (live);
  assert_near (min, 100 * GST_MSECOND, GST_MSECOND);
  assert_near (max, 600 * GST_MSECOND, 20 * GST_MSECOND);
}
GST_END_TEST;

GST_START_TEST (test_two_cameras_mix)
{
  g_autoptr (TestRun) run = test_run_new (
      "compositor name=mix sink_1::xpos=640 ! fakesink "
      "camsrc device=sim camera=0 num-buffers=10 " SMALL " ! queue ! mix. "
      "camsrc device=sim camera=1 num-buffers=10 " SMALL " ! queue ! mix.");

  test_run_to_eos (run);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

typedef struct
{
  guint n_buffers;
  gint64 resumed_ns;
  gint64 next_capture_ns;
} Blocker;

static GstPadProbeReturn
block_once (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Blocker *blocker = data;

  if (++blocker->n_buffers == 3) {
    g_usleep ((gulong) G_USEC_PER_SEC * SLOWNESS);
    blocker->resumed_ns = g_get_monotonic_time () * 1000;
  } else if (blocker->n_buffers == 4) {
    blocker->next_capture_ns =
        gst_buffer_get_cam_frame_meta (info->data)->capture_time;
  }
  return GST_PAD_PROBE_OK;
}

static const TestInt low_latency[] = { { "whole queue", FALSE },
  { "low latency", TRUE } };

GST_START_TEST (test_stale_frames_are_dropped_and_counted)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim low-latency=%d num-buffers=5 " SMALL REAL_RATE
      " ! fakesink",
      TEST_ROW (low_latency).value, SLOWNESS);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  Blocker blocker = { 0 };

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, block_once, &blocker, NULL);
  test_run_to_eos (run);
  fail_unless (
      blocker.next_capture_ns > blocker.resumed_ns - 2 * REAL_PERIOD_NS);
  fail_unless (test_run_stat (run, "lost") >= 28);
  fail_unless_equals_int (test_run_stat (run, "restarts"), 0);
}
GST_END_TEST;

static Suite *
srctime_suite (void)
{
  Suite *suite = suite_create ("srctime");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_capture_times_are_true, 0, G_N_ELEMENTS (clocks));
  tcase_add_loop_test (
      tcase, test_pts_is_the_capture_time, 0, G_N_ELEMENTS (clocks));
  tcase_add_test (tcase, test_latency);
  tcase_add_test (tcase, test_two_cameras_mix);
  test_add_rows (tcase, test_stale_frames_are_dropped_and_counted,
      TEST_TABLE (low_latency));
  return suite;
}

GST_CHECK_MAIN (srctime)
