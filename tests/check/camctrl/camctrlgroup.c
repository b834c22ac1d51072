/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Two simulated cameras under different light, in one group. */

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

/* Alone, the two would settle at about 16 and 5.3 ms. */
#define DIM "lux=200,cct=3500"
#define BRIGHT "lux=600,cct=6000"

typedef struct
{
  gdouble exposure_us, total, red_gain, green;
} Reading;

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

static Reading
take_reading (TestRun *run, guint skip)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, skip);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return (Reading){ meta->exposure_us,
    meta->exposure_us * meta->gain * meta->digital_gain, meta->red_gain,
    meta->stats->zones[0].green * meta->digital_gain };
}

/* Lets both settle, and expects them to agree and to stay so. */
static Reading
expect_agreement (TestRun *a, TestRun *b)
{
  Reading settled = { 0 };

  for (guint i = 0; i < 45; i++) {
    Reading of_a = take_reading (a, 0), of_b = take_reading (b, 0);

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

static const TestInt dim_first[] = { { "bright first", FALSE },
  { "dim first", TRUE } };

GST_START_TEST (test_one_decision_within_all_limits)
{
  g_autoptr (TestRun) a =
      start_camera (0, TEST_ROW (dim_first).value ? DIM : BRIGHT, "");
  g_autoptr (TestRun) b = NULL;

  assert_near (take_reading (a, 20).green, 0.18, 0.015);
  b = start_camera (
      1, TEST_ROW (dim_first).value ? BRIGHT : DIM, "max-exposure-time=4000");
  assert_near (expect_agreement (a, b).exposure_us, 4000, 40);
}
GST_END_TEST;

static const TestInt is_first[] = { { "the second member", FALSE },
  { "the first member", TRUE } };
static const TestInt regroups[] = { { "stops", FALSE },
  { "joins another group", TRUE } };

/* The first to have a frame leads. Either of the two stops or changes group. */
GST_START_TEST (test_member_leaves)
{
  g_autoptr (TestRun) a = start_camera (0, DIM, "");
  g_autoptr (TestRun) b = NULL;
  TestRun *leaving;

  take_reading (a, 0);
  b = start_camera (1, BRIGHT, "");
  expect_agreement (a, b);
  leaving = TEST_ROW (is_first).value ? a : b;
  if (TEST_ROW (regroups).value) {
    g_object_set (test_run_element (leaving, "ctrl"), "group", "other", NULL);
    assert_near (take_reading (leaving, 25).green, 0.18, 0.015);
  } else {
    gst_element_set_state (leaving->pipeline, GST_STATE_NULL);
  }
  assert_near (take_reading (leaving == a ? b : a, 25).green, 0.18, 0.015);
}
GST_END_TEST;

static const TestInt first_goes_on[] = { { "the first stalls", FALSE },
  { "the second stalls", TRUE } };

/* A camera from which nobody pulls stalls. */
GST_START_TEST (test_member_stalls_and_returns)
{
  g_autoptr (TestRun) a = start_camera (0, DIM, "");
  g_autoptr (TestRun) b = NULL;

  take_reading (a, 0);
  b = start_camera (1, BRIGHT, "");
  expect_agreement (a, b);
  g_usleep (700 * G_TIME_SPAN_MILLISECOND);
  assert_near (take_reading (TEST_ROW (first_goes_on).value ? a : b, 45).green,
      0.18, 0.015);
  expect_agreement (a, b);
}
GST_END_TEST;

static Suite *
camctrlgroup_suite (void)
{
  Suite *suite = suite_create ("camctrlgroup");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_one_decision_within_all_limits, TEST_TABLE (dim_first));
  test_add_rows (
      tcase, test_member_leaves, TEST_TABLE (is_first), TEST_TABLE (regroups));
  test_add_rows (
      tcase, test_member_stalls_and_returns, TEST_TABLE (first_goes_on));
  return suite;
}

GST_CHECK_MAIN (camctrlgroup)
