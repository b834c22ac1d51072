/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Labels and times stay true however late the streaming thread runs. The
 * simulator holds it up for up to 300 ms at random calls. */

#include <math.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define N_FRAMES 24
#define CAPS " ! video/x-raw,format=GRAY8,width=640,height=480,framerate=30/1"
#define RAW \
  "sensor-mode=640x480 isp=software " \
  "isp-params=p,denoise=0,sharpness=0,defect-correction=0,lens-shading=0," \
  "demosaic=fast"

/* 200 seeds in all; GST_CAM_TEST_LONG makes that ten times as many. */
static const struct
{
  const gchar *name;
  const gchar *device;
  const gchar *properties;
  guint n_seeds;
} sources[] = {
  { "generic", "sim", RAW, 70 },
  { "stamps at the first row", "sim,timestamps=start", RAW, 30 },
  { "stamps on another clock", "sim,timestamps=wall", RAW, 20 },
  { "i2c", "sim:i2c", RAW, 40 },
  { "vin", "sim:vin", RAW, 40 },
};

typedef struct
{
  /* The sensor's answer to light, for one microsecond at a gain of 1. */
  gdouble response;
  /* Exposure times all gains, where AE has come to rest. */
  gdouble total;
  gdouble period_ns;
} Truth;

static TestRun *
start (guint source, const gchar *options)
{
  TestRun *run = test_run_new (
      "camsrc device=%s,realtime=0,noise=0,scene=grey,lux=100,%s %s "
      "num-buffers=%d ! camctrl" CAPS TEST_SINK,
      sources[source].device, options, sources[source].properties, N_FRAMES);

  test_run_play (run);
  return run;
}

static Truth
measure (GstSample *sample)
{
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return (Truth){ test_sample_green (sample) / (meta->exposure_us * meta->gain),
    meta->exposure_us * meta->gain * meta->digital_gain,
    (gdouble) GST_BUFFER_DURATION (gst_sample_get_buffer (sample)) };
}

static void
check_run (guint source, const gchar *options, const Truth *truth)
{
  g_autoptr (TestRun) run = start (source, options);
  GstClockTime last = 0;

  for (guint i = 0; i < N_FRAMES; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const GstClockTime pts = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
    const gdouble periods = (gdouble) (pts - last) / truth->period_ns;
    const Truth seen = measure (sample);

    if (fabs (seen.response / truth->response - 1) > 0.02 ||
        seen.total > 1.1 * truth->total ||
        (i > 0 && (periods < 0.9 || fabs (periods - round (periods)) > 0.03)))
      ck_abort_msg ("%s, frame %u: %.3f times as bright as its meta says, at "
                    "%.3f of the right exposure, %.3f periods after the last",
          options, i, seen.response / truth->response,
          seen.total / truth->total, periods);
    last = pts;
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}

static Truth
find_truth (guint source)
{
  g_autoptr (TestRun) run = start (source, "seed=0");
  g_autoptr (GstSample) sample = test_run_pull_after (run, N_FRAMES - 1);

  return measure (sample);
}

GST_START_TEST (test_random_delays)
{
  const Truth truth = find_truth (TEST_INDEX (sources));
  const guint n_seeds =
      TEST_ROW (sources).n_seeds * (g_getenv ("GST_CAM_TEST_LONG") ? 10 : 1);

  for (guint seed = 1; seed <= n_seeds; seed++) {
    g_autofree gchar *options = g_strdup_printf (
        "preempt=300,preempt-share=0.0%u,seed=%u", 1 + seed % 5, seed);

    check_run (TEST_INDEX (sources), options, &truth);
  }
}
GST_END_TEST;

GST_START_TEST (test_late_first_frame)
{
  const Truth truth = find_truth (TEST_INDEX (sources));

  check_run (
      TEST_INDEX (sources), "preempt=300,preempt-share=1,preempt@12=0", &truth);
}
GST_END_TEST;

static Suite *
srcload_suite (void)
{
  Suite *suite = suite_create ("srcload");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_random_delays, TEST_TABLE (sources));
  test_add_rows (tcase, test_late_first_frame, TEST_TABLE (sources));
  return suite;
}

GST_CHECK_MAIN (srcload)
