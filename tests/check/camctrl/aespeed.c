/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A short form of the benchmark aeresponse. */

#include "tests/support/aesweep.h"
#include "tests/support/pipeline.h"

static void
assert_good (const TestFigures *figures, gboolean large)
{
  fail_unless (test_figures_are_good (figures, large),
      "median %u, worst %u, overshoot %.3f, %u late writes",
      test_figures_median (figures), figures->worst, figures->overshoot,
      figures->late_writes);
}

GST_START_TEST (test_model)
{
  TestSweep sweep = { __i__ / 2, .isp = TRUE, .large = __i__ % 2,
    .n_changes = __i__ % 2 ? 2 : 12 };
  TestFigures figures = { 0 };

  for (sweep.delay = 1; sweep.delay <= 3; sweep.delay++)
    test_sweep_model (&sweep, &figures);
  assert_good (&figures, sweep.large);
}
GST_END_TEST;

GST_START_TEST (test_simulator)
{
  TestSweep sweep = { .isp = TRUE, .large = __i__, .n_changes = __i__ ? 2 : 4 };
  TestFigures figures = { 0 };

  for (sweep.gains = 0; sweep.gains < TEST_N_SIM_GAINS; sweep.gains++) {
    sweep.delay = sweep.gains + 1;
    test_sweep_sim (&sweep, 8, &figures);
  }
  assert_good (&figures, sweep.large);
}
GST_END_TEST;

static Suite *
aespeed_suite (void)
{
  Suite *suite = suite_create ("aespeed");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_model, 0, 2 * TEST_N_MODEL_GAINS);
  tcase_add_loop_test (tcase, test_simulator, 0, 2);
  return suite;
}

GST_CHECK_MAIN (aespeed)
