/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl in a closed loop with camsrc and the simulator. */

#include "tests/support/aeloop.h"
#include "tests/support/rows.h"

#define SOURCE "camsrc name=src sensor-mode=640x480 device=sim,realtime=0"
#define PICTURE "video/x-raw,width=640,height=480,framerate=30/1"
#define BAYER "video/x-bayer,width=640,height=480,framerate=30/1"

static const struct
{
  const gchar *name;
  gdouble lux;
  gdouble factor;
} steps[] = { { "400 lux, brighter", 400, 8 },
  { "400 lux, darker", 400, 1 / 8.0 }, { "40 lux, brighter", 40, 8 },
  { "8000 lux, darker", 8000, 1 / 8.0 } };

static const TestText scenes[] = { { "chart", SOURCE },
  { "grey", SOURCE ",scene=grey" } };

GST_START_TEST (test_step)
{
  test_ae_step (TEST_ROW (scenes).value, PICTURE,
      (TestAeStep){ .lux = TEST_ROW (steps).lux,
          .factor = TEST_ROW (steps).factor,
          .max_frames = 8 });
}
GST_END_TEST;

GST_START_TEST (test_step_on_bayer)
{
  test_ae_step (SOURCE, BAYER,
      (TestAeStep){ .lux = steps[__i__].lux,
          .factor = steps[__i__].factor,
          .max_frames = 8 });
}
GST_END_TEST;

/* The source runs up to two frames ahead, in each of up to three rounds. */
GST_START_TEST (test_step_behind_a_queue)
{
  test_ae_step (SOURCE, PICTURE " ! queue max-size-buffers=1",
      (TestAeStep){ .lux = steps[__i__].lux,
          .factor = steps[__i__].factor,
          .max_frames = 8 + 3 * 2 });
}
GST_END_TEST;

static const TestText sensors[] = { { "late exposure",
                                        SOURCE ",exposure-delay=3" },
  { "early exposure", SOURCE ",exposure-delay=1" },
  { "late gain", SOURCE ",gain-delay=2" } };

static const struct
{
  const gchar *name;
  gdouble lux;
  gdouble factor;
} dim_steps[] = {
  { "50 lux, brighter", 50, 8 },
  { "400 lux, darker", 400, 1 / 8.0 },
};

/* The IMX219's description says 2 and 1, so the meta is wrong at each change.
 */
GST_START_TEST (test_step_with_misdescribed_delays)
{
  test_ae_step (TEST_ROW (sensors).value, PICTURE,
      (TestAeStep){ .lux = TEST_ROW (dim_steps).lux,
          .factor = TEST_ROW (dim_steps).factor,
          .max_frames = 12 });
}
GST_END_TEST;

static const TestReal levels[] = { { "20 lux", 20 }, { "200 lux", 200 },
  { "2000 lux", 2000 }, { "7000 lux", 7000 }, { "20000 lux", 20000 } };

GST_START_TEST (test_cold_start)
{
  const gchar *source = TEST_ROW (scenes).value;

  test_ae_cold_start (source, TEST_ROW (levels).value, PICTURE);
}
GST_END_TEST;

GST_START_TEST (test_grey_is_neutral)
{
  static const guint temperatures[] = { 2800, 4000, 5000, 6500 };
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",scene=grey,cct=%u gamma=1 ! " PICTURE ",format=RGB ! camctrl" TEST_SINK,
      temperatures[__i__]);
  g_autoptr (GstSample) sample = test_run_take (run, 29);
  gdouble rgb[3], degrees;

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

  sample = test_run_take (run, 15);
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

  automatic = test_run_start (run, 20);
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
  test_add_rows (tcase, test_step, TEST_TABLE (scenes), TEST_TABLE (steps));
  tcase_add_loop_test (tcase, test_step_on_bayer, 0, 2);
  tcase_add_loop_test (tcase, test_step_behind_a_queue, 0, 2);
  test_add_rows (tcase, test_step_with_misdescribed_delays,
      TEST_TABLE (sensors), TEST_TABLE (dim_steps));
  test_add_rows (
      tcase, test_cold_start, TEST_TABLE (scenes), TEST_TABLE (levels));
  tcase_add_loop_test (tcase, test_grey_is_neutral, 0, 4);
  tcase_add_test (tcase, test_bayer_is_metered_above_black);
  tcase_add_test (tcase, test_disabling_gives_the_source_back);
  return suite;
}

GST_CHECK_MAIN (camctrlsim)
