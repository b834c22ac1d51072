/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl in a closed loop with an IMX219 that camsrc drives from user space.
 */

#include "tests/support/aeloop.h"
#include "tests/support/board.h"
#include "tests/support/rows.h"

#define DEVICE "sim:i2c,realtime=0"
#define SOURCE "camsrc sensor-mode=%ux%u device=" DEVICE
#define PICTURE "video/x-raw,width=%u,height=%u"

static const struct
{
  const gchar *name;
  guint width, height;
  /* A rate to ask for. */
  const gchar *rate;
} modes[] = {
  { "3280x2464", 3280, 2464, "10/1" },
  { "1920x1080", 1920, 1080, "30000/1001" },
  { "1080x1920", 1080, 1920, "25/1" },
  { "1640x1232", 1640, 1232, "5/1" },
  { "640x480", 640, 480, "60/1" },
};

static const struct
{
  const gchar *name;
  gdouble lux;
  gdouble factor;
} steps[] = {
  { "dim, then brighter", 20, 8 },
  { "bright, then darker", 20000, 1 / 8.0 },
};

/* Each run is also a cold start, from one end of the range of light. */
GST_START_TEST (test_cold_start_and_step)
{
  guint width = TEST_ROW (modes).width, height = TEST_ROW (modes).height;
  g_autofree gchar *source = g_strdup_printf (SOURCE, width, height);
  g_autofree gchar *caps = g_strdup_printf (PICTURE, width, height);

  test_ae_step (source, caps,
      (TestAeStep){ .lux = TEST_ROW (steps).lux,
          .factor = TEST_ROW (steps).factor,
          .max_frames = 8 });
}
GST_END_TEST;

/* The simulator's grey is at 0.18 after 8 ms at 400 lux. */
GST_START_TEST (test_meta_explains_each_frame)
{
  guint width = modes[__i__].width, height = modes[__i__].height;
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",scene=grey,lux=20,fault@2=drop startup=immediate ! " PICTURE
      " ! camctrl" TEST_SINK,
      width, height, width, height);
  gdouble first = 0, expected = 0;

  test_run_limit (run, 8);
  test_run_play (run);
  for (guint i = 0; i < 8; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const GstCamFrameMeta *meta = test_sample_meta (sample);

    expected = 0.18 * 20 / 400 * meta->exposure_us / 8000 * meta->gain;
    first = i ? first : expected;
    assert_near (test_sample_green (sample) / expected, 1, 0.02);
  }
  fail_unless (expected > 2 * first, "AE has not moved");
}
GST_END_TEST;

static const TestInt asks_for_rate[] = { { "any rate", FALSE },
  { "a given rate", TRUE } };

/* In the dark, where AE would like a longer frame than the caps allow. */
GST_START_TEST (test_registers_give_the_rate_of_the_caps)
{
  guint width = TEST_ROW (modes).width, height = TEST_ROW (modes).height;
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run = test_run_new (
      SOURCE ",lux=5 ! " PICTURE "%s%s ! camctrl" TEST_SINK, width, height,
      width, height, TEST_ROW (asks_for_rate).value ? ",framerate=" : "",
      TEST_ROW (asks_for_rate).value ? TEST_ROW (modes).rate : "");

  test_run_limit (run, 6);
  test_run_play (run);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    gdouble fps = test_board_get (board, "camera0.fps");
    GstVideoInfo info;

    test_sample_info (sample, &info);
    GST_INFO ("%ux%u: %.4f fps for %d/%d", width, height, fps, info.fps_n,
        info.fps_d);
    assert_near (fps * info.fps_d / info.fps_n, 1, 0.005);
  }
  g_clear_pointer (&run, test_run_free);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
camctrli2c_suite (void)
{
  Suite *suite = suite_create ("camctrli2c");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_cold_start_and_step, TEST_TABLE (modes), TEST_TABLE (steps));
  tcase_add_loop_test (
      tcase, test_meta_explains_each_frame, 0, G_N_ELEMENTS (modes));
  test_add_rows (tcase, test_registers_give_the_rate_of_the_caps,
      TEST_TABLE (modes), TEST_TABLE (asks_for_rate));
  return suite;
}

GST_CHECK_MAIN (camctrli2c)
