/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The flicker detector on what the simulator lacks: stripes, panning, mains
 * that is off its frequency, and timestamps that jitter. */

#include "gst/camctrl/ae/gstcamflicker.h"
#include "tests/support/pipeline.h"

#define READOUT_US 20000.0

/* Stripes of about the bands' width. Returns the frequency found in 4 s. */
static guint
watch_stripes (guint32 seed, gdouble hz, gdouble most_rows_per_frame)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  gdouble omega =
      4 * G_PI * hz * g_rand_double_range (rand, 0.998, 1.002) / 1e6;
  gdouble pitch = g_rand_double_range (rand, 0.3, 0.9);
  gdouble speed = g_rand_double (rand) * most_rows_per_frame;
  gdouble usual_us = g_rand_double_range (rand, 1000, 30000);
  GstCamStats stats = { .columns = 32, .rows = 24 };
  GstCamFlicker flicker = { 0 };

  for (guint frame = 0; frame < 120; frame++) {
    gdouble start_us = 1e9 + frame * 1e6 / 30;
    gdouble time_us = flicker.probe_us > 0 ? flicker.probe_us : usual_us;
    GstCamFlickerTiming timing = {
      .start_us = start_us + g_rand_double_range (rand, -100, 100),
      .readout_us = READOUT_US,
      .exposure_us = time_us,
    };

    for (guint y = 0; y < stats.rows; y++) {
      gdouble end_us = start_us + READOUT_US * y / stats.rows;
      gdouble level = 0.2 + 0.05 * sin (pitch * (y + speed * frame));

      if (hz > 0)
        level *= 1 +
            0.3 * (sin (omega * end_us) - sin (omega * (end_us - time_us))) /
                (omega * time_us);
      for (guint x = 0; x < stats.columns; x++)
        stats.zones[y * stats.columns + x].green =
            (gfloat) (level * g_rand_double_range (rand, 0.995, 1.005));
      /* Something crosses the picture. */
      if (y > 5 && y < 12)
        stats.zones[y * stats.columns + frame % stats.columns].green = 0.7F;
    }
    gst_cam_flicker_process (&flicker, &stats, &timing);
  }
  return flicker.mains_hz;
}

GST_START_TEST (test_mains_is_found_among_stripes)
{
  for (guint32 seed = 0; seed < 40; seed++) {
    guint hz = seed % 2 ? 50 : 60;

    fail_unless (watch_stripes (seed, hz, 0) == hz, "seed %u", seed);
  }
}
GST_END_TEST;

GST_START_TEST (test_moving_stripes_are_not_mains)
{
  for (guint32 seed = 0; seed < 60; seed++)
    fail_unless (watch_stripes (seed, 0, seed % 3) == 0, "seed %u", seed);
}
GST_END_TEST;

static Suite *
flicker_suite (void)
{
  Suite *suite = suite_create ("flicker");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_mains_is_found_among_stripes);
  tcase_add_test (tcase, test_moving_stripes_are_not_mains);
  return suite;
}

GST_CHECK_MAIN (flicker)
