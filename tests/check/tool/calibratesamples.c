/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam calibrate on real sensors' charts, judged on camisp's output. */

#include "tests/support/chart.h"

/* No temperature was measured; with one light the ISP needs none. */
static const struct
{
  const gchar *file, *format;
  guint width, height;
  const gchar *black, *corners;
} frames[] = {
  { "chart_booth_1920x1080_bggr12.raw", "bggr12le", 1920, 1080, "0",
      "498,366,1372,374,1348,936,518,920" },
  { "indoor1_2592x1536_grbg8.raw", "grbg", 2592, 1536, "12.5",
      "582,1134,1102,1144,1106,1490,592,1470" },
};

static gchar *folder;
static gchar *patches_path;

static void
find_boxes (const gchar *file, gint boxes[GST_CAM_N_PATCHES][4])
{
  g_autofree gchar *patches = test_read_file (patches_path);
  g_auto (GStrv) lines = g_strsplit (patches, "\n", -1);
  guint count = 0;

  for (guint i = 0; lines[i] && count < GST_CAM_N_PATCHES; i++) {
    g_auto (GStrv) fields = g_strsplit (lines[i], "\t", -1);

    if (g_strv_length (fields) < 8 || !g_str_equal (fields[0], file))
      continue;
    for (guint k = 0; k < 4; k++)
      boxes[count][k] = (gint) g_ascii_strtoll (fields[4 + k], NULL, 10);
    count++;
  }
  fail_unless_equals_int (count, GST_CAM_N_PATCHES);
}

GST_START_TEST (test_the_error_halves_or_reaches_4)
{
  g_autofree gchar *path = test_write_file ("tuning.json", "");
  g_autoptr (TestTool) tool = test_tool_run (
      "calibrate --json -f %s -s %ux%u --black-level %s --chart '%s/%s' "
      "--corners %s --temperature 5000 -o '%s'",
      frames[__i__].format, frames[__i__].width, frames[__i__].height,
      frames[__i__].black, folder, frames[__i__].file, frames[__i__].corners,
      path);
  g_autofree gchar *isp =
      g_strdup_printf ("multifilesrc location=\"%s/%s\" num-buffers=1 ! "
                       "video/x-bayer,format=%s,width=%u,height=%u ! camisp",
          folder, frames[__i__].file, frames[__i__].format, frames[__i__].width,
          frames[__i__].height);
  g_autofree gchar *balanced = g_strdup_printf (
      "%s black-level=%s red-gain=%f blue-gain=%f digital-gain=%f", isp,
      frames[__i__].black, test_chart_figure (tool, 0, "red-gain"),
      test_chart_figure (tool, 0, "blue-gain"),
      test_chart_figure (tool, 0, "gain-before"));
  g_autofree gchar *tuned =
      g_strdup_printf ("%s isp-config=\"%s\" digital-gain=%f", isp, path,
          test_chart_figure (tool, 0, "gain-after"));
  gint boxes[GST_CAM_N_PATCHES][4];
  gdouble before, after;

  find_boxes (frames[__i__].file, boxes);
  before = test_chart_error (balanced, 0, boxes);
  after = test_chart_error (tuned, 0, boxes);
  test_remove_file (path);
  g_print ("%s: mean CIEDE2000 %.2f before, %.2f after; predicted %.2f, %.2f\n",
      frames[__i__].file, before, after, test_chart_figure (tool, 0, "before"),
      test_chart_figure (tool, 0, "after"));
  fail_unless (after <= before / 2 || after <= 4);
  assert_near (test_chart_figure (tool, 0, "before"), before, 0.5);
  assert_near (test_chart_figure (tool, 0, "after"), after, 0.5);
}
GST_END_TEST;

static Suite *
calibratesamples_suite (void)
{
  Suite *suite = suite_create ("calibratesamples");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("data/raw");
  patches_path = test_data_require ("data/raw/PATCHES.tsv");
  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_the_error_halves_or_reaches_4, 0, G_N_ELEMENTS (frames));
  return suite;
}

GST_CHECK_MAIN (calibratesamples)
