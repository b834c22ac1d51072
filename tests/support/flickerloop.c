/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/flickerloop.h"

static gdouble
banding_of (const GstCamStats *stats)
{
  gdouble low = G_MAXDOUBLE, high = 0;

  for (guint y = 0; y < stats->rows; y++) {
    gdouble sum = 0;

    for (guint x = 0; x < stats->columns; x++)
      sum += stats->zones[y * stats->columns + x].green;
    low = MIN (low, sum);
    high = MAX (high, sum);
  }
  return (high - low) / (high + low);
}

TestFlicker
test_flicker_run (
    const gchar *options, guint fps, const gchar *mode, guint n_frames)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc sensor-mode=640x480 device=sim,realtime=0,%s ! "
                    "video/x-raw,width=640,height=480,framerate=%u/1 ! "
                    "camctrl post-messages=true ae-flicker-mode=%s" TEST_SINK,
          options, fps, mode);
  TestFlicker result = { 0 };
  guint frame = 0;

  test_run_limit (run, n_frames);
  test_run_play (run);
  for (guint i = 0; i < n_frames; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    gdouble banding = banding_of (test_sample_meta (sample)->stats);

    if (i + 10 >= n_frames)
      result.banding = MAX (result.banding, banding);
  }

  g_mutex_lock (&run->lock);
  for (guint i = 0; i < run->messages->len && frame < n_frames; i++) {
    GstMessage *message = run->messages->pdata[i];
    guint before = result.mains_hz;

    if (!gst_message_has_name (message, "camctrl"))
      continue;
    fail_unless (gst_structure_get (gst_message_get_structure (message),
        "flicker-frequency", G_TYPE_UINT, &result.mains_hz, "flicker-avoided",
        G_TYPE_BOOLEAN, &result.avoided, "exposure-time", G_TYPE_DOUBLE,
        &result.exposure_us, NULL));
    frame++;
    if (result.mains_hz != before) {
      result.changes++;
      result.found_s = (gdouble) frame / fps;
    }
  }
  g_mutex_unlock (&run->lock);
  fail_unless_equals_int (frame, n_frames);
  return result;
}
