/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How soon ae-flicker-mode=auto finds the mains, and what bands remain. */

#include "tests/support/flickerloop.h"
#include "tests/support/rows.h"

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

static const TestInt mains[] = { { "50 Hz", 50 }, { "60 Hz", 60 },
  { "steady light", 0 } };
static const TestInt rates[] = { { "30 fps", 30 }, { "25 fps", 25 } };
static const TestInt levels[] = { { "30 lux", 30 }, { "130 lux", 130 },
  { "250 lux", 250 }, { "1500 lux", 1500 } };

GST_START_TEST (test_banding)
{
  print_case (
      TEST_ROW (mains).value, TEST_ROW (rates).value, TEST_ROW (levels).value);
}
GST_END_TEST;

static Suite *
banding_suite (void)
{
  Suite *suite = suite_create ("banding");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_banding, TEST_TABLE (levels), TEST_TABLE (rates),
      TEST_TABLE (mains));
  return suite;
}

GST_CHECK_MAIN (banding)
