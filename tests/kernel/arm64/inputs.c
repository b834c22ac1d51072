/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Linux's drivers of analogue decoders and of an HDMI bridge, behind a media
 * graph. */

#include "tests/kernel/arm64/board.h"

#define ADV7180_STATUS 0x10
#define ADV7180_LOCKED 0x01

/* Each field is a picture. The ADV7282 makes it a whole one, the others a half.
 */
static const TestInt decoders[] = {
  { "dcmipp adv7180", 2 },
  { "imx7-csi adv7180", 2 },
  { "sun6i-csi adv7180", 2 },
  { "imx7-csi adv7282", 1 },
};

static const struct
{
  const gchar *name;
  guint status;
  gint height;
  gdouble fps;
} standards[] = {
  { "PAL", 0x40, 576, 25 },
  { "NTSC", 0x00, 480, 30 / 1.001 },
};

static void
fix (guint address, guint bytes, guint value)
{
  for (guint i = 0; i < bytes; i++)
    board_set ("fix", "%x=%x", address + i, value >> 8 * i & 0xff);
}

GST_START_TEST (test_standard)
{
  const gint part = TEST_ROW (decoders).value;
  g_autoptr (TestRun) run = NULL;
  g_autoptr (GstSample) sample = NULL;
  GstVideoInfo info;

  board_plug (TEST_ROW (decoders).name);
  fix (ADV7180_STATUS, 1, ADV7180_LOCKED | TEST_ROW (standards).status);
  run = test_run_new ("tvdsrc no-signal=error" TEST_SINK);
  sample = test_run_start (run, 3);

  test_sample_assert_size (sample, 720, TEST_ROW (standards).height / part);
  test_sample_info (sample, &info);
  assert_near (
      (gdouble) info.fps_n / info.fps_d, TEST_ROW (standards).fps * 2, 0.001);
  fail_unless_equals_int (
      test_sample_code (sample, 718, info.height - 1, 0), 0x80);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static Suite *
inputs_suite (void)
{
  Suite *suite = suite_create ("inputs");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_standard, TEST_TABLE (decoders), TEST_TABLE (standards));
  return suite;
}

GST_CHECK_MAIN (inputs)
