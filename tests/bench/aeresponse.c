/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How AE answers changes of light, for each gain model and delays of 1 to 3. */

#include "tests/support/aesweep.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static gboolean
measure (gboolean sim, guint gains, gboolean isp)
{
  TestFigures small = { 0 }, large = { 0 };

  for (guint delay = 1; delay <= 3; delay++) {
    TestSweep steps = { gains, delay, isp, FALSE, sim ? 12 : 100 };
    TestSweep leaps = { gains, delay, isp, TRUE, 2 };

    if (sim) {
      test_sweep_sim (&steps, 300, &small);
      test_sweep_sim (&leaps, 8, &large);
    } else {
      test_sweep_model (&steps, &small);
      test_sweep_model (&leaps, &large);
    }
  }
  g_print ("  %-12s %-4s %6u %6u %8.1f %% %6u %6u\n",
      (sim ? test_sim_gains : test_model_gains)[gains], isp ? "yes" : "no",
      test_figures_median (&small), small.worst, 100 * small.overshoot,
      large.worst, small.late_writes + large.late_writes);
  return test_figures_are_good (&small, FALSE) &&
      test_figures_are_good (&large, TRUE);
}

static const TestInt simulated[] = { { "sensor model", FALSE },
  { "simulator", TRUE } };

GST_START_TEST (test_response)
{
  const gboolean sim = TEST_ROW (simulated).value;
  gboolean good = TRUE;

  g_print (
      "%s, frames to within 5 %% (limits with an ISP: 6, 10, 5 %%, 14, 0):\n",
      sim ? "Simulator" : "Sensor model");
  g_print ("  %-12s %-4s %6s %6s %10s %6s %6s\n", "gain", "ISP", "median",
      "worst", "overshoot", "8 EV", "writes");
  for (guint i = 0; i < (sim ? TEST_N_SIM_GAINS : TEST_N_MODEL_GAINS); i++) {
    good &= measure (sim, i, TRUE);
    /* Without digital gain a sensor's steps show, so this is only reported. */
    if (!sim || i > 0)
      measure (sim, i, FALSE);
  }
  fail_unless (good, "a limit was passed");
}
GST_END_TEST;

static Suite *
aeresponse_suite (void)
{
  Suite *suite = suite_create ("aeresponse");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, 600);
  test_add_rows (tcase, test_response, TEST_TABLE (simulated));
  return suite;
}

GST_CHECK_MAIN (aeresponse)
