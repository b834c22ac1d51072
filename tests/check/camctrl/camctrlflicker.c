/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ae-flicker-mode in a closed loop with the simulator. */

#include "tests/support/flickerloop.h"
#include "tests/support/rows.h"

static const struct
{
  const gchar *name;
  guint hz;
} mains[] = {
  { "50hz", 50 },
  { "60hz", 60 },
};

GST_START_TEST (test_fixed_frequency)
{
  g_autofree gchar *light =
      g_strdup_printf ("scene=grey,lux=250,flicker=%u", TEST_ROW (mains).hz);
  TestFlicker off = test_flicker_run (light, 30, "off", 20);
  TestFlicker on = test_flicker_run (light, 30, TEST_ROW (mains).name, 25);

  fail_unless (off.banding > 0.03 && off.mains_hz == 0 && !off.avoided);
  assert_near (on.banding, 0, 0.01);
  fail_unless_equals_int (on.mains_hz, TEST_ROW (mains).hz);
  fail_unless (on.avoided);
}
GST_END_TEST;

static const TestInt rates[] = { { "30 fps", 30 }, { "25 fps", 25 } };

/* Each frequency with bands that roll, and with bands that stand still. */
GST_START_TEST (test_auto)
{
  guint hz = TEST_ROW (mains).hz, fps = TEST_ROW (rates).value;
  g_autofree gchar *light =
      g_strdup_printf ("scene=grey,lux=250,flicker=%u", hz);
  TestFlicker result = test_flicker_run (light, fps, "auto", 2 * fps);

  fail_unless_equals_int (result.mains_hz, hz);
  fail_unless_equals_int (result.changes, 1);
  assert_near (result.banding, 0, 0.01);
}
GST_END_TEST;

GST_START_TEST (test_under_one_period_is_reported)
{
  TestFlicker result = test_flicker_run ("lux=1500,flicker=60", 30, "auto", 60);

  fail_unless_equals_int (result.mains_hz, 60);
  fail_unless (result.exposure_us < 4000 && !result.avoided);
}
GST_END_TEST;

GST_START_TEST (test_lamp_comes_on)
{
  TestFlicker result =
      test_flicker_run ("lux=250,flicker@30=60", 30, "auto", 90);

  fail_unless_equals_int (result.mains_hz, 60);
  fail_unless (result.found_s > 1 && result.avoided);
}
GST_END_TEST;

GST_START_TEST (test_steady_light)
{
  TestFlicker result = test_flicker_run (
      "lux=250,lux@25=2000,lux@45=20,lux@65=300", 30, "auto", 90);

  fail_unless_equals_int (result.changes, 0);
}
GST_END_TEST;

static Suite *
camctrlflicker_suite (void)
{
  Suite *suite = suite_create ("camctrlflicker");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_fixed_frequency, TEST_TABLE (mains));
  test_add_rows (tcase, test_auto, TEST_TABLE (mains), TEST_TABLE (rates));
  tcase_add_test (tcase, test_under_one_period_is_reported);
  tcase_add_test (tcase, test_lamp_comes_on);
  tcase_add_test (tcase, test_steady_light);
  return suite;
}

GST_CHECK_MAIN (camctrlflicker)
