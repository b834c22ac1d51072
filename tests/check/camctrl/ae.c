/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Automatic exposure in a closed loop with a small model of a sensor. */

#include "tests/support/aemodel.h"
#include "tests/support/rows.h"

typedef struct
{
  /* The number of frames up to the last one that was more than 5 % off. */
  guint frames;
  gdouble overshoot;
} Response;

static Response
camera_run (Camera *cam, guint n_frames)
{
  Response response = { 0 };
  gdouble direction = 0;

  for (guint i = 0; i < n_frames; i++) {
    gdouble error;

    camera_frame (cam);
    error = cam->luma / cam->config.target - 1;
    if (i == 0)
      direction = error < 0 ? 1 : -1;
    if (fabs (error) > 0.05)
      response.frames = i + 1;
    response.overshoot = fmax (response.overshoot, error * direction);
  }
  return response;
}

static void
assert_quiet (Camera *cam, GstCamLoopState state)
{
  cam->writes = 0;
  camera_run (cam, 60);
  fail_unless (cam->writes == 0 && cam->ae.state == state,
      "%u writes, state %d at %g lux", cam->writes, cam->ae.state, cam->lux);
}

/* Steps of 3 EV, up and down, across the whole range of exposure and gain. */
static void
check_steps (Camera *cam, guint max_frames)
{
  Response worst = { 0 };

  for (guint i = 0; i < 30; i++) {
    cam->lux = 25 * pow (1.13, i);
    camera_run (cam, 40 + 2 * max_frames);
    for (guint down = 0; down < 2; down++) {
      Response response;

      cam->lux *= down ? 1 / 8.0 : 8;
      response = camera_run (cam, 20 + max_frames);
      fail_unless (response.frames <= max_frames && response.overshoot < 0.1,
          "%u frames, overshoot %.3f on the way to %g lux", response.frames,
          response.overshoot, cam->lux);
      assert_quiet (cam, GST_CAM_LOOP_CONVERGED);
      worst.frames = MAX (worst.frames, response.frames);
      worst.overshoot = fmax (worst.overshoot, response.overshoot);
    }
  }
  GST_INFO ("lag %u, gain step %g, contrast %g: %u frames, overshoot %.3f",
      cam->lag, cam->gain_step, cam->contrast, worst.frames, worst.overshoot);
}

static const TestInt delays[] = { { "delay 1", 1 }, { "delay 2", 2 },
  { "delay 3", 3 } };
static const TestReal contrasts[] = { { "contrasty scene", 30 },
  { "flat scene", 1 } };
static const TestReal gain_steps[] = { { "fine gain", 1.01 },
  { "coarse gain", 1.2 } };

GST_START_TEST (test_steps)
{
  g_auto (Camera) cam;

  camera_init (&cam,
      (CameraSetup){ .delay = TEST_ROW (delays).value,
          .gain_step = 1.01,
          .contrast = TEST_ROW (contrasts).value });
  check_steps (&cam, 8);
}
GST_END_TEST;

GST_START_TEST (test_steps_with_coarse_gain)
{
  g_auto (Camera) cam;

  camera_init (&cam,
      (CameraSetup){ .delay = TEST_ROW (delays).value,
          .gain_step = 1.2,
          .contrast = TEST_ROW (contrasts).value });
  check_steps (&cam, 12);
}
GST_END_TEST;

GST_START_TEST (test_steps_behind_a_queue)
{
  g_auto (Camera) cam;

  camera_init (&cam,
      (CameraSetup){ .delay = 2,
          .gain_step = TEST_ROW (gain_steps).value,
          .contrast = 30 });
  cam.lag = 10;
  check_steps (&cam, 4 * cam.lag);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint lag;
  guint gain_lead;
} lags[] = {
  { "lag 1", 1, 0 },
  { "lag 3, gain 1 earlier", 3, 1 },
  { "lag 5, gain 2 earlier", 5, 2 },
  { "lag 7, gain 2 earlier", 7, 2 },
};

GST_START_TEST (test_steps_with_unknown_delay)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 1, .gain_step = 1.01, .contrast = 30 });
  cam.blind = TRUE;
  cam.lag = TEST_ROW (lags).lag;
  cam.gain_lead = TEST_ROW (lags).gain_lead;
  check_steps (&cam, 3 * (cam.lag + 3));
}
GST_END_TEST;

static const TestInt long_delays[] = { { "delay 2", 2 }, { "delay 3", 3 } };

GST_START_TEST (test_cold_start)
{
  for (guint i = 0; i <= 30; i++) {
    g_auto (Camera) cam;
    guint frames;

    camera_init (&cam,
        (CameraSetup){ .delay = TEST_ROW (long_delays).value,
            .gain_step = 1.01,
            .contrast = TEST_ROW (contrasts).value });
    cam.lux = 20 * pow (1000, i / 30.0);
    frames = camera_run (&cam, 30).frames;
    fail_unless (frames <= 15, "%u frames at %g lux", frames, cam.lux);
    assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
  }
}
GST_END_TEST;

GST_START_TEST (test_exposure_then_gain_then_digital_gain)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 1 });
  cam.config.range.max.digital_gain = 4;
  camera_run (&cam, 20);
  fail_unless (cam.applied.exposure_us < MAX_US && cam.applied.gain == 1);

  cam.lux = 20;
  camera_run (&cam, 20);
  assert_near (cam.applied.exposure_us, MAX_US, 1);
  fail_unless (cam.applied.gain > 4 && cam.applied.digital_gain == 1);

  cam.lux = 2;
  fail_unless (camera_run (&cam, 20).frames <= 4);
  assert_near (cam.applied.gain, 16, 0.1);
  fail_unless (cam.applied.digital_gain > 2);
}
GST_END_TEST;

GST_START_TEST (test_small_change_is_smooth)
{
  g_auto (Camera) cam;
  gdouble previous;

  camera_init (
      &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 30 });
  camera_run (&cam, 30);
  cam.lux *= 1.02;
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);

  cam.lux *= 1.25;
  camera_frame (&cam);
  for (guint i = 0; i < 30; i++) {
    previous = cam.luma;
    camera_frame (&cam);
    assert_near (cam.luma / previous, 0.97, 0.04);
  }
  assert_near (cam.luma / GST_CAM_AE_TARGET, 1, 0.03);
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

/* No fine gain to fill the gap, and a goal half-way between two lines. */
GST_START_TEST (test_noise_does_not_toggle_the_exposure)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 3, .gain_step = 1.01, .contrast = 1 });
  cam.config.range.max.gain = 1;
  cam.lux = GST_CAM_AE_TARGET / (6e-8 * 20.5 * LINE_US);
  camera_run (&cam, 20);
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

GST_START_TEST (test_speed)
{
  guint slower = G_MAXUINT;

  for (guint i = 0; i < 3; i++) {
    g_auto (Camera) cam;
    guint frames;

    camera_init (
        &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 30 });
    camera_run (&cam, 30);
    cam.config.speed = 0.25 * i;
    cam.lux /= 4;
    frames = camera_run (&cam, 300).frames;
    fail_unless (frames < MIN (slower, 200));
    slower = frames;
  }
}
GST_END_TEST;

GST_START_TEST (test_one_bright_frame)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 3, .gain_step = 1.01, .contrast = 30 });
  camera_run (&cam, 30);
  cam.lux *= 4;
  camera_frame (&cam);
  cam.lux /= 4;
  fail_unless (camera_run (&cam, 20).frames <= 2 * cam.lag);
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

static const TestReal extremes[] = { { "glare", 1e7 }, { "darkness", 0 } };

GST_START_TEST (test_out_of_range_and_back)
{
  g_auto (Camera) cam;

  camera_init (&cam,
      (CameraSetup){ .delay = 2,
          .gain_step = TEST_ROW (gain_steps).value,
          .contrast = 30 });
  cam.lux = TEST_ROW (extremes).value;
  camera_run (&cam, 30);
  assert_quiet (&cam, GST_CAM_LOOP_LIMITED);

  cam.lux = 400;
  /* No slower than a cold start: nothing has wound up. */
  fail_unless (camera_run (&cam, 30).frames <= 15);
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

GST_START_TEST (test_limits_change)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 30 });
  camera_run (&cam, 30);
  cam.config.range.max.exposure_us = 5000;
  fail_unless_equals_int (camera_run (&cam, 10).frames, 0);
  assert_near (cam.applied.exposure_us, 5000, LINE_US);
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

GST_START_TEST (test_sensor_forgets_its_settings)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 30 });
  camera_run (&cam, 30);
  for (guint i = 0; i < MAX_LAG; i++)
    cam.pending[i].exposure_us = 100 * LINE_US;
  fail_unless (camera_run (&cam, 20).frames <= 4);
  assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

static const TestReal flicker_periods_us[] = { { "50 Hz", 1e6 / 100 },
  { "60 Hz", 1e6 / 120 } };

GST_START_TEST (test_whole_flicker_periods)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 1 });
  cam.config.flicker_period_us = TEST_ROW (flicker_periods_us).value;
  for (guint i = 0; i < 30; i++) {
    gdouble periods;

    cam.lux = 20 * pow (1.15, i);
    camera_run (&cam, 30);
    assert_quiet (&cam, GST_CAM_LOOP_CONVERGED);
    periods = cam.applied.exposure_us / cam.config.flicker_period_us;
    if (periods > 1 || cam.applied.gain > 1.05)
      assert_near (periods, round (periods), 0.002);
  }
}
GST_END_TEST;

static const TestInt queues[] = { { "no queue", 0 }, { "4 frames queued", 4 } };

GST_START_TEST (test_lost_statistics_behind_a_queue)
{
  g_auto (Camera) cam;

  camera_init (&cam,
      (CameraSetup){ .delay = TEST_ROW (delays).value,
          .gain_step = 1.01,
          .contrast = 30 });
  cam.lag += TEST_ROW (queues).value;
  cam.losses = 0.3;
  check_steps (&cam, 60);
}
GST_END_TEST;

GST_START_TEST (test_unknown_sensor_resumes)
{
  g_auto (Camera) cam;

  camera_init (
      &cam, (CameraSetup){ .delay = 2, .gain_step = 1.01, .contrast = 30 });
  cam.blind = TRUE;
  cam.lux = 50;
  camera_run (&cam, 60);
  gst_cam_ae_reset (&cam.ae);
  fail_unless_equals_int (camera_run (&cam, 30).frames, 0);
}
GST_END_TEST;

static Suite *
ae_suite (void)
{
  Suite *suite = suite_create ("ae");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_steps, TEST_TABLE (delays), TEST_TABLE (contrasts));
  test_add_rows (tcase, test_steps_with_coarse_gain, TEST_TABLE (delays),
      TEST_TABLE (contrasts));
  test_add_rows (tcase, test_steps_behind_a_queue, TEST_TABLE (gain_steps));
  test_add_rows (tcase, test_steps_with_unknown_delay, TEST_TABLE (lags));
  test_add_rows (
      tcase, test_cold_start, TEST_TABLE (long_delays), TEST_TABLE (contrasts));
  tcase_add_test (tcase, test_exposure_then_gain_then_digital_gain);
  tcase_add_test (tcase, test_small_change_is_smooth);
  tcase_add_test (tcase, test_noise_does_not_toggle_the_exposure);
  tcase_add_test (tcase, test_speed);
  tcase_add_test (tcase, test_one_bright_frame);
  test_add_rows (tcase, test_out_of_range_and_back, TEST_TABLE (gain_steps),
      TEST_TABLE (extremes));
  tcase_add_test (tcase, test_limits_change);
  tcase_add_test (tcase, test_sensor_forgets_its_settings);
  test_add_rows (
      tcase, test_whole_flicker_periods, TEST_TABLE (flicker_periods_us));
  test_add_rows (tcase, test_lost_statistics_behind_a_queue,
      TEST_TABLE (delays), TEST_TABLE (queues));
  tcase_add_test (tcase, test_unknown_sensor_resumes);
  return suite;
}

GST_CHECK_MAIN (ae)
