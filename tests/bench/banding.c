/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How soon ae-flicker-mode=auto finds the mains, and what bands remain. */

#include "tests/support/flickerloop.h"

static void
print_case (guint hz, guint fps, guint lux)
{
  g_autofree gchar *grey =
      g_strdup_printf ("scene=grey,flicker=%u,lux=%u", hz, lux);
  g_autofree gchar *chart = g_strdup_printf ("flicker=%u,lux=%u", hz, lux);
  TestFlicker off = test_flicker_run (grey, fps, "off", 25);
  TestFlicker on = test_flicker_run (grey, fps, "auto", 2 * fps);
  TestFlicker busy = test_flicker_run (chart, fps, "auto", 2 * fps);

  g_print ("%2u Hz %2u fps %4u lux | grey %2u Hz %.2f s | chart %2u Hz %.2f s "
           "| %5.0f us | bands %5.2f %%, off %5.2f %%\n",
      hz, fps, lux, on.mains_hz, on.found_s, busy.mains_hz, busy.found_s,
      on.exposure_us, 100 * on.banding, 100 * off.banding);
  fail_unless (on.mains_hz == hz && busy.mains_hz == hz);
}

GST_START_TEST (test_banding)
{
  static const guint mains[] = { 50, 60, 0 };
  static const guint levels[] = { 30, 130, 250, 1500 };

  print_case (mains[__i__ / 8], __i__ / 4 % 2 ? 25 : 30, levels[__i__ % 4]);
}
GST_END_TEST;

static Suite *
banding_suite (void)
{
  Suite *suite = suite_create ("banding");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_banding, 0, 24);
  return suite;
}

GST_CHECK_MAIN (banding)
