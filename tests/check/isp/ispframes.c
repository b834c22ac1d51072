/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camisp on real sensors' frames, against what their manifest says. */

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static gchar *folder;
/* The manifest's lines, with the column names first. */
static gchar **lines;
/* The file of each line, which names its tests. */
static gchar **files;

static gchar *
field (gint frame, const gchar *column)
{
  g_auto (GStrv) names = g_strsplit (lines[0], "\t", -1);
  g_auto (GStrv) values = g_strsplit (lines[frame], "\t", -1);

  for (guint i = 0; names[i] && values[i]; i++) {
    if (g_str_equal (names[i], column))
      return g_strdup (values[i]);
  }
  g_error ("the manifest has no %s for frame %d", column, frame);
}

static gdouble
number (gint frame, const gchar *column)
{
  g_autofree gchar *text = field (frame, column);

  return g_ascii_strtod (text, NULL);
}

/* @rest follows camisp's levels. */
static GstSample *
develop (gint frame, const gchar *rest, guint skip)
{
  g_autofree gchar *file = field (frame, "file");
  g_autofree gchar *order = field (frame, "order");
  g_autofree gchar *lower = g_ascii_strdown (order, -1);
  g_autofree gchar *packing = field (frame, "packing");
  g_autofree gchar *black = field (frame, "black_level");
  const gint bits = (gint) number (frame, "bits");
  g_autofree gchar *depth = bits == 8
      ? g_strdup ("")
      : g_strdup_printf (
            "%d%s", bits, g_str_has_prefix (packing, "mipi") ? "p" : "le");
  g_autoptr (TestRun) run =
      test_run_new ("multifilesrc loop=true location=\"%s/%s\" ! "
                    "video/x-bayer,format=%s%s,width=%.0f,height=%.0f ! "
                    "camisp black-level=%s white-level=%.0f %s" TEST_SINK,
          folder, file, lower, depth, number (frame, "width"),
          number (frame, "height"), black, number (frame, "white_level"), rest);

  return test_run_take (run, skip);
}

/* The mean lies in the middle half of the range. */
GST_START_TEST (test_camctrl_exposes_the_frame)
{
  g_autofree gchar *scene = field (TEST_INDEX (files), "scene");
  g_autoptr (GstSample) sample =
      develop (TEST_INDEX (files), "! camctrl ! video/x-raw,format=RGB", 12);
  GstVideoInfo info;
  gdouble rgb[3];

  test_sample_info (sample, &info);
  test_sample_rgb (sample, 0, 0, info.width, info.height, rgb);
  if (g_str_has_prefix (scene, "dark frame"))
    assert_near (rgb[1], 0, 50);
  else
    assert_near ((rgb[0] + 2 * rgb[1] + rgb[2]) / 4, 128, 64);
}
GST_END_TEST;

/* The gains come from the light that was measured on the chart. */
GST_START_TEST (test_measured_gains_make_the_chart_grey)
{
  g_autofree gchar *text = field (TEST_INDEX (files), "grey_rects_xywh");
  g_auto (GStrv) rects = g_strsplit_set (text, ",;", -1);
  g_autofree gchar *rest =
      g_strdup_printf ("red-gain=%f blue-gain=%f ! video/x-raw,format=RGB",
          1 / number (TEST_INDEX (files), "R/G"),
          1 / number (TEST_INDEX (files), "B/G"));
  g_autoptr (GstSample) sample = develop (TEST_INDEX (files), rest, 0);
  gint rect[4];
  gdouble rgb[3];

  /* The third patch is the middle one of those that were measured. */
  for (gint i = 0; i < 4; i++)
    rect[i] = (gint) g_ascii_strtoll (rects[8 + i], NULL, 10);
  test_sample_rgb (sample, rect[0], rect[1], rect[2], rect[3], rgb);
  fail_unless (rgb[1] > 40);
  assert_near (rgb[0], rgb[1], 3);
  assert_near (rgb[2], rgb[1], 3);
}
GST_END_TEST;

static gdouble
light_error (gint frame, const gchar *rest)
{
  g_autoptr (GstSample) sample = develop (frame, rest, 2);
  g_autofree gchar *file = field (frame, "file");
  const GstCamFrameMeta *meta = test_sample_meta (sample);
  const gdouble light[] = { number (frame, "R/G"), 1, number (frame, "B/G") };
  const gdouble estimate[] = { 1 / meta->red_gain, 1, 1 / meta->blue_gain };
  const gdouble degrees = test_degrees_between (light, estimate);

  g_print ("  %-36s %.2f\n", file, degrees);
  return degrees;
}

GST_START_TEST (test_camctrl_finds_the_light)
{
  gdouble sum = 0;
  guint count = 0;

  g_print ("White balance without a tuning, error in degrees\n");
  for (gint i = 1; lines[i] && *lines[i]; i++) {
    if (number (i, "R/G") > 0) {
      const gdouble degrees = light_error (i, "! camctrl");

      if (!g_str_has_prefix (lines[i], "outdoor"))
        assert_near (degrees, 0, 4);
      sum += degrees;
      count++;
    }
  }
  g_print ("  mean %.2f\n", sum / count);
  fail_unless (sum / count < 2);
}
GST_END_TEST;

/* The curve joins the indoor light to the mean of the two outdoor ones. No
 * temperature was measured, so they are a bulb's and daylight's. */
GST_START_TEST (test_camctrl_finds_the_light_on_a_curve)
{
  g_autofree gchar *text = NULL, *path = NULL, *rest = NULL;
  gdouble greys[2][2] = { { 0 } }, sum = 0;

  for (gint i = 1; lines[i] && *lines[i]; i++) {
    const gboolean outdoor = g_str_has_prefix (lines[i], "outdoor");

    if (strstr (lines[i], "4 MP module")) {
      greys[outdoor][0] += number (i, "R/G") / (1 + outdoor);
      greys[outdoor][1] += number (i, "B/G") / (1 + outdoor);
    }
  }
  text = g_strdup_printf (
      "{ \"version\": 1, \"awb\": { \"illuminants\": ["
      "{ \"temperature\": 2850, \"red\": %f, \"blue\": %f },"
      "{ \"temperature\": 6500, \"red\": %f, \"blue\": %f } ] } }",
      greys[0][0], greys[0][1], greys[1][0], greys[1][1]);
  path = test_write_file ("curve.json", text);
  rest = g_strdup_printf ("isp-config=\"%s\" ! camctrl", path);

  g_print ("White balance on a fitted curve, error in degrees\n");
  for (gint i = 1; lines[i] && *lines[i]; i++) {
    if (strstr (lines[i], "4 MP module"))
      sum += light_error (i, rest);
  }
  test_remove_file (path);
  g_print ("  mean %.2f\n", sum / 3);
  assert_near (sum / 3, 0, 3);
}
GST_END_TEST;

/* Grey world would make the mean neutral. */
GST_START_TEST (test_camctrl_keeps_the_rose_red)
{
  g_autoptr (GstSample) sample = develop (
      TEST_INDEX (files), "gamma=1 ! camctrl ! video/x-raw,format=RGB", 2);
  GstVideoInfo info;
  gdouble rgb[3];

  test_sample_info (sample, &info);
  test_sample_rgb (sample, 0, 0, info.width, info.height, rgb);
  fail_unless (rgb[0] > 1.5 * MAX (rgb[1], rgb[2]));
}
GST_END_TEST;

static Suite *
ispframes_suite (gboolean sweep)
{
  Suite *suite = suite_create ("ispframes");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_camctrl_finds_the_light);
  tcase_add_test (tcase, test_camctrl_finds_the_light_on_a_curve);
  for (gint i = 1; !sweep && lines[i] && *lines[i]; i++) {
    const TestTable row = { files, sizeof *files, (const gchar *const *) files,
      i, i + 1 };

    files[i] = field (i, "file");
    test_add_rows (tcase, test_camctrl_exposes_the_frame, &row);
    if (g_str_has_prefix (lines[i], "rose"))
      test_add_rows (tcase, test_camctrl_keeps_the_rose_red, &row);
    if (number (i, "R/G") > 0)
      test_add_rows (tcase, test_measured_gains_make_the_chart_grey, &row);
  }
  return suite;
}

int
main (int argc, char **argv)
{
  g_autofree gchar *path = test_data_require ("data/raw/MANIFEST.tsv");
  g_autofree gchar *manifest = NULL;

  if (!g_file_get_contents (path, &manifest, NULL, NULL))
    g_error ("cannot read %s", path);
  folder = g_path_get_dirname (path);
  lines = g_strsplit (manifest, "\n", -1);
  files = g_new0 (gchar *, g_strv_length (lines));
  gst_check_init (&argc, &argv);
  return gst_check_run_suite (
      ispframes_suite (g_strcmp0 (argv[1], "sweep") == 0), "ispframes",
      __FILE__);
}
