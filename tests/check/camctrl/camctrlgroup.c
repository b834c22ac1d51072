/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Two simulated cameras under different light, in one group. */

#include "tests/support/pipeline.h"

/* Alone, the two would settle at about 16 and 5.3 ms. */
#define DIM "lux=200,cct=3500"
#define BRIGHT "lux=600,cct=6000"

typedef struct
{
  gdouble exposure_us, total, red_gain, green;
} Shot;

static TestRun *
start_camera (guint camera, const gchar *light, const gchar *properties)
{
  TestRun *run =
      test_run_new ("camsrc sensor-mode=640x480 camera=%u "
                    "device=sim,realtime=0,scene=grey,%s "
                    "! video/x-raw,width=640,height=480,framerate=30/1 "
                    "! camctrl name=ctrl group=rig %s" TEST_SINK,
          camera, light, properties);

  test_run_play (run);
  return run;
}

static Shot
take_shot (TestRun *run, guint skip)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, skip);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return (Shot){ meta->exposure_us,
    meta->exposure_us * meta->gain * meta->digital_gain, meta->red_gain,
    meta->stats->zones[0].green * meta->digital_gain };
}

/* Lets both settle, and expects them to agree and to stay so. */
static Shot
expect_agreement (TestRun *a, TestRun *b)
{
  Shot settled = { 0 };

  for (guint i = 0; i < 45; i++) {
    Shot of_a = take_shot (a, 0), of_b = take_shot (b, 0);

    if (i < 35) {
      settled = of_a;
      continue;
    }
    assert_near (of_a.total / settled.total, 1, 0.001);
    assert_near (of_b.total / settled.total, 1, 0.001);
    assert_near (of_b.red_gain, of_a.red_gain, 0.001);
    assert_near ((of_a.green + of_b.green) / 2, 0.18, 0.02);
  }
  return settled;
}

GST_START_TEST (test_one_decision_within_all_limits)
{
  g_autoptr (TestRun) a = start_camera (0, __i__ ? DIM : BRIGHT, "");
  g_autoptr (TestRun) b = NULL;

  assert_near (take_shot (a, 20).green, 0.18, 0.015);
  b = start_camera (1, __i__ ? BRIGHT : DIM, "max-exposure-time=4000");
  assert_near (expect_agreement (a, b).exposure_us, 4000, 40);
}
GST_END_TEST;

/* The first to have a frame leads. Either of the two stops or changes group. */
GST_START_TEST (test_member_leaves)
{
  g_autoptr (TestRun) a = start_camera (0, DIM, "");
  g_autoptr (TestRun) b = NULL;
  TestRun *leaving;

  take_shot (a, 0);
  b = start_camera (1, BRIGHT, "");
  expect_agreement (a, b);
  leaving = __i__ % 2 ? a : b;
  if (__i__ / 2) {
    g_object_set (test_run_element (leaving, "ctrl"), "group", "other", NULL);
    assert_near (take_shot (leaving, 25).green, 0.18, 0.015);
  } else {
    gst_element_set_state (leaving->pipeline, GST_STATE_NULL);
  }
  assert_near (take_shot (leaving == a ? b : a, 25).green, 0.18, 0.015);
}
GST_END_TEST;

/* A camera from which nobody pulls stalls. */
GST_START_TEST (test_member_stalls_and_returns)
{
  g_autoptr (TestRun) a = start_camera (0, DIM, "");
  g_autoptr (TestRun) b = NULL;

  take_shot (a, 0);
  b = start_camera (1, BRIGHT, "");
  expect_agreement (a, b);
  g_usleep (700 * G_TIME_SPAN_MILLISECOND);
  assert_near (take_shot (__i__ ? a : b, 45).green, 0.18, 0.015);
  expect_agreement (a, b);
}
GST_END_TEST;

static Suite *
camctrlgroup_suite (void)
{
  Suite *suite = suite_create ("camctrlgroup");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_one_decision_within_all_limits, 0, 2);
  tcase_add_loop_test (tcase, test_member_leaves, 0, 4);
  tcase_add_loop_test (tcase, test_member_stalls_and_returns, 0, 2);
  return suite;
}

GST_CHECK_MAIN (camctrlgroup)
