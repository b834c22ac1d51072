/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl in a closed loop with an IMX219 that camsrc drives from user space.
 */

#include "tests/support/aeloop.h"
#include "tests/support/board.h"

#define DEVICE "sim:i2c,realtime=0"
#define SOURCE "camsrc sensor-mode=%ux%u device=" DEVICE
#define PICTURE "video/x-raw,width=%u,height=%u"

static const struct
{
  guint width, height;
  /* A rate to ask for. */
  const gchar *rate;
} modes[] = {
  { 3280, 2464, "10/1" },
  { 1920, 1080, "30000/1001" },
  { 1080, 1920, "25/1" },
  { 1640, 1232, "5/1" },
  { 640, 480, "60/1" },
};

/* Each run is also a cold start, from one end of the range of light. */
GST_START_TEST (test_cold_start_and_step)
{
  guint width = modes[__i__ / 2].width, height = modes[__i__ / 2].height;
  g_autofree gchar *source = g_strdup_printf (SOURCE, width, height);
  g_autofree gchar *caps = g_strdup_printf (PICTURE, width, height);

  test_ae_step (
      source, __i__ % 2 ? 20000 : 20, __i__ % 2 ? 1 / 8.0 : 8, caps, 8);
}
GST_END_TEST;

/* The simulator's grey is at 0.18 after 8 ms at 400 lux. */
GST_START_TEST (test_meta_explains_each_frame)
{
  guint width = modes[__i__].width, height = modes[__i__].height;
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",scene=grey,lux=20,fault@2=drop ! " PICTURE " ! camctrl" TEST_SINK,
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

/* In the dark, where AE would like a longer frame than the caps allow. */
GST_START_TEST (test_registers_give_the_rate_of_the_caps)
{
  guint width = modes[__i__ / 2].width, height = modes[__i__ / 2].height;
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",lux=5 ! " PICTURE "%s%s ! camctrl" TEST_SINK,
          width, height, width, height, __i__ % 2 ? ",framerate=" : "",
          __i__ % 2 ? modes[__i__ / 2].rate : "");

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
  tcase_add_loop_test (
      tcase, test_cold_start_and_step, 0, 2 * G_N_ELEMENTS (modes));
  tcase_add_loop_test (
      tcase, test_meta_explains_each_frame, 0, G_N_ELEMENTS (modes));
  tcase_add_loop_test (tcase, test_registers_give_the_rate_of_the_caps, 0,
      2 * G_N_ELEMENTS (modes));
  return suite;
}

GST_CHECK_MAIN (camctrli2c)
