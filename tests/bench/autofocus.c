/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How fast and how well autofocus ends, over a seeded sweep of the simulator.
 */

#include "tests/support/afloop.h"

#define N_CASES 40
#define N_FRAMES 60

GST_START_TEST (bench_sweep)
{
  guint frames = 0, most_frames = 0, moves = 0;
  gdouble total = 0, least = 1;

  for (guint32 seed = 0; seed < N_CASES; seed++) {
    gdouble sharpness;
    TestAfResult result = test_af_play_case (seed, N_FRAMES, &sharpness);

    fail_unless (result.converged);
    frames += result.frames;
    most_frames = MAX (most_frames, result.frames);
    moves += result.later_moves;
    total += sharpness;
    least = MIN (least, sharpness);
  }
  g_print ("AF, %d cases\n"
           "  frames: mean %.1f, worst %u (goal: 20)\n"
           "  of the best sharpness: mean %.1f %%, worst %.1f %% (goal: 98)\n"
           "  lens moves afterwards: %u (goal: 0)\n",
      N_CASES, (gdouble) frames / N_CASES, most_frames, 100 * total / N_CASES,
      100 * least, moves);
}
GST_END_TEST;

static Suite *
autofocus_suite (void)
{
  Suite *suite = suite_create ("autofocus");
  TCase *tcase = tcase_create ("sweep");

  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, 600);
  tcase_add_test (tcase, bench_sweep);
  return suite;
}

GST_CHECK_MAIN (autofocus)
