/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tunings at work in camsrc, on the simulator. */

#include "tests/support/chart.h"
#include "tests/support/rows.h"

#define SMALL " ! video/x-raw,format=RGB,width=640,height=480"
#define GREY \
  "camsrc name=src device=sim,realtime=0,scene=grey,noise=0 " \
  "sensor-mode=640x480 exposure-time=8000 gain=1 "

/* Pairs from Sharma, Wu and Dalal's test data. */
GST_START_TEST (test_the_measure)
{
  assert_near (gst_cam_ciede2000 ((gdouble[]){ 50, 2.6772, -79.7751 },
                   (gdouble[]){ 50, 0, -82.7485 }),
      2.0425, 1e-4);
  assert_near (
      gst_cam_ciede2000 ((gdouble[]){ 50, 2.5, 0 }, (gdouble[]){ 73, 25, -18 }),
      27.1492, 1e-4);
}
GST_END_TEST;

/* At the exposure that gives the chart's own lightness, and with the sRGB curve
 * in place of the shipped look. */
static gdouble
chart_error (guint cct, const gchar *settings)
{
  g_autofree gchar *pipeline = g_strdup_printf (
      "camsrc device=sim,realtime=0,cct=%u sensor-mode=640x480 "
      "exposure-time=8000 gain=1 isp-params=\"p,curve=<>\" %s",
      cct, settings);
  gint boxes[GST_CAM_N_PATCHES][4];

  test_chart_lay_out (boxes, 104, 104);
  return test_chart_error (
      pipeline, strstr (settings, "camctrl") ? 30 : 1, boxes);
}

GST_START_TEST (test_chart_colours)
{
  static const guint lights[] = { 2850, 3300, 4000, 5000, 6500 };
  const guint cct = lights[__i__];
  g_autofree gchar *manual = g_strdup_printf ("red-gain=%f blue-gain=%f",
      1 / (0.245 + 1770.0 / cct), 1 / (0.99 - 1600.0 / cct));
  g_autofree gchar *untuned =
      g_strconcat (manual, " isp-params=p,inherit=false", NULL);
  const gdouble errors[] = { chart_error (cct, "! camctrl ae-enable=false"),
    chart_error (cct, manual), chart_error (cct, untuned) };

  g_print ("%u K: mean CIEDE2000 %.2f with AWB, %.2f by hand, %.2f untuned\n",
      cct, errors[0], errors[1], errors[2]);
  fail_unless (errors[0] <= 3 && errors[1] <= 3 && errors[2] > 6);
}
GST_END_TEST;

/* sRGB shows these greys as 25, 118 and 218. */
static const struct
{
  const gchar *name;
  guint exposure_us;
  gdouble shown;
} tones[] = { { "shadow", 444, 15 }, { "mid-grey", 8000, 118 },
  { "highlight", 31111, 228 } };

GST_START_TEST (test_shipped_look)
{
  g_autoptr (TestRun) run =
      test_run_new (GREY "exposure-time=%u red-gain=1.669 blue-gain=1.493 ! "
                         "video/x-raw,format=RGB" TEST_SINK,
          TEST_ROW (tones).exposure_us);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  gdouble rgb[3];

  test_sample_rgb (sample, 320, 240, 8, 8, rgb);
  assert_near (rgb[1], TEST_ROW (tones).shown, 3);
}
GST_END_TEST;

static const TestInt sensors[] = { { "imx219", 0 }, { "imx477", 0 },
  { "gc2053", 1 } };

GST_START_TEST (test_sensor_is_tuned_or_says_so)
{
  g_autoptr (TestRun) run =
      test_run_new (GREY "sensor=%s num-buffers=3 ! video/x-raw ! camctrl "
                         "ae-enable=false post-messages=true ! fakesink",
          TEST_ROW (sensors).name);
  gdouble lux = 0;

  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "gst-cam calibrate"),
      TEST_ROW (sensors).value);
  for (guint i = 0; i < run->messages->len; i++) {
    if (gst_message_has_name (run->messages->pdata[i], "camctrl"))
      gst_structure_get_double (
          gst_message_get_structure (run->messages->pdata[i]), "lux", &lux);
  }
  if (TEST_INDEX (sensors) == 0)
    assert_near (lux, 400, 10);
}
GST_END_TEST;

/* With white balance alone, the chart's red of 175, 54, 60 is a brown. */
GST_START_TEST (test_red_is_red_on_any_sensor)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0 sensor-mode=640x480 sensor=%s ! "
      "camctrl ! video/x-raw,format=RGB" TEST_SINK,
      TEST_ROW (sensors).name);
  g_autoptr (GstSample) sample = test_run_take (run, 10);
  gdouble rgb[3];

  test_sample_rgb (sample, 270, 270, 20, 20, rgb);
  fail_unless (rgb[0] > 2 * MAX (rgb[1], rgb[2]), "%.0f, %.0f, %.0f", rgb[0],
      rgb[1], rgb[2]);
}
GST_END_TEST;

static gdouble
green_at (GstSample *sample, gint x, gint y)
{
  gdouble rgb[3];

  test_sample_rgb (sample, x, y, 8, 8, rgb);
  return rgb[1];
}

/* After the frames that may be on their way. */
static gdouble
next_digital_gain (TestRun *run)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, 3);

  return test_sample_meta (sample)->digital_gain;
}

GST_START_TEST (test_precedence_and_changes)
{
  g_autofree gchar *path =
      test_write_file ("t.json", "{\"version\": 1, \"digital-gain\": 2}");
  g_autoptr (TestRun) run =
      test_run_new (GREY "isp-config=%s" SMALL TEST_SINK, path);
  GObject *src = G_OBJECT (test_run_element (run, "src"));

  test_run_play (run);
  assert_near (next_digital_gain (run), 2, 0);
  gst_util_set_object_arg (src, "isp-params", "p,digital-gain=3");
  assert_near (next_digital_gain (run), 3, 0);

  /* Not missed until it has to be read again. */
  test_remove_file (path);
  assert_near (next_digital_gain (run), 3, 0);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  gst_util_set_object_arg (src, "isp-params", "p,digital-gain=4");
  assert_near (next_digital_gain (run), 3, 0);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "t.json"), 1);

  /* Even the property's default, once it is asked for. */
  g_object_set (src, "digital-gain", 1.0, NULL);
  assert_near (next_digital_gain (run), 1, 0);
}
GST_END_TEST;

GST_START_TEST (test_bad_file_at_start)
{
  g_autofree gchar *path =
      test_write_file ("t.json", "{\"version\": 1, \"hue\": 7}");
  g_autoptr (TestRun) source =
      test_run_new (GREY "isp-config=%s ! fakesink", path);
  g_autoptr (TestRun) filter = test_run_new (
      GREY "! video/x-bayer ! camisp isp-config=%s ! fakesink", path);

  test_run_expect_error (source, "t.json:1: hue", NULL);
  test_run_expect_error (filter, "t.json:1: hue", NULL);
  test_remove_file (path);
}
GST_END_TEST;

static const TestInt slopes[] = { { "identity", 4 }, { "horiz", -4 } };

/* The mode sees 1280x960 of the array's 3280x2464 pixels. */
GST_START_TEST (test_shading_follows_the_view)
{
  g_autofree gchar *path = test_write_file ("t.json",
      "{\"version\": 1, \"inherit\": false, \"gamma\": 1,"
      "\"shading\": [{\"green\": [[1, 5], [1, 5]]}]}");
  g_autoptr (TestRun) run =
      test_run_new (GREY "isp-config=%s video-direction=%s" SMALL TEST_SINK,
          path, TEST_ROW (slopes).name);
  g_autoptr (GstSample) sample = NULL;
  const gdouble grey = 0.18 * 255,
                reach = TEST_ROW (slopes).value * 632.0 / 3280;

  sample = test_run_take (run, 0);
  assert_near (green_at (sample, 0, 200), grey * (3 - reach), 2);
  assert_near (green_at (sample, 632, 200), grey * (3 + reach), 2);
  test_remove_file (path);
}
GST_END_TEST;

static Suite *
tuningsrc_suite (void)
{
  Suite *suite = suite_create ("tuningsrc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_shipped_look, TEST_TABLE (tones));
  test_add_rows (tcase, test_sensor_is_tuned_or_says_so, TEST_TABLE (sensors));
  tcase_add_test (tcase, test_the_measure);
  tcase_add_loop_test (tcase, test_chart_colours, 0, 5);
  test_add_rows (tcase, test_red_is_red_on_any_sensor, TEST_TABLE (sensors));
  tcase_add_test (tcase, test_precedence_and_changes);
  tcase_add_test (tcase, test_bad_file_at_start);
  test_add_rows (tcase, test_shading_follows_the_view, TEST_TABLE (slopes));
  return suite;
}

GST_CHECK_MAIN (tuningsrc)
