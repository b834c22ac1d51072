/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A short form of the benchmark aeresponse. */

#include "tests/support/aesweep.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static void
assert_good (const TestFigures *figures, gboolean large)
{
  fail_unless (test_figures_are_good (figures, large),
      "median %u, worst %u, overshoot %.3f, %u late writes",
      test_figures_median (figures), figures->worst, figures->overshoot,
      figures->late_writes);
}

static const struct
{
  const gchar *name;
  gboolean large;
  guint n_on_model;
  guint n_on_simulator;
} changes[] = {
  { "up to 3 EV", FALSE, 12, 4 },
  { "8 EV", TRUE, 2, 2 },
};

GST_START_TEST (test_model)
{
  TestSweep sweep = { .gains = TEST_INDEX (test_model_gains),
    .isp = TRUE,
    .large = TEST_ROW (changes).large,
    .n_changes = TEST_ROW (changes).n_on_model };
  TestFigures figures = { 0 };

  for (sweep.delay = 1; sweep.delay <= 3; sweep.delay++)
    test_sweep_model (&sweep, &figures);
  assert_good (&figures, sweep.large);
}
GST_END_TEST;

GST_START_TEST (test_simulator)
{
  TestSweep sweep = { .isp = TRUE,
    .large = TEST_ROW (changes).large,
    .n_changes = TEST_ROW (changes).n_on_simulator };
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
  test_add_rows (
      tcase, test_model, TEST_STRINGS (test_model_gains), TEST_TABLE (changes));
  test_add_rows (tcase, test_simulator, TEST_TABLE (changes));
  return suite;
}

GST_CHECK_MAIN (aespeed)
