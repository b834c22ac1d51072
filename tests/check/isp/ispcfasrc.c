/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator's RGB-IR and quad Bayer sensors, through camsrc and camisp. */

#include "ext/config/sensor/gstcamsensordesc.h"
#include "tests/support/chart.h"
#include "tests/support/rows.h"

#define RGB_IR "BGRGGIGIRGBGGIGI"
#define SOURCE "camsrc name=src device=sim,realtime=0,"
/* This mode is binned, and the chart fills it. */
#define SMALL " sensor-mode=640x480 "
#define RGB " ! video/x-raw,format=RGB" TEST_SINK
#define FIXED " exposure-time=4000 gain=1 red-gain=1.67 blue-gain=1.49 "

static gdouble
compare_charts (GstSample *a, GstSample *b, gboolean flipped)
{
  GstVideoInfo info;
  gdouble sum = 0;

  test_sample_info (a, &info);
  for (gint i = 0; i < GST_CAM_N_PATCHES; i++) {
    /* Of the unbinned mode, that is the same picture at twice the size. */
    const gint pitch = info.width > 640 ? 160 : 80;
    const gint x = (info.width + pitch * (2 * (i % 6) - 5)) / 2 - 16;
    const gint y = (info.height + pitch * (2 * (i / 6) - 3)) / 2 - 16;
    gdouble rgb[3], labs[2][3];

    test_sample_rgb (a, x, y, 32, 32, rgb);
    gst_cam_srgb_to_lab (rgb, labs[0]);
    test_sample_rgb (b, flipped ? info.width - 32 - x : x,
        flipped ? info.height - 32 - y : y, 32, 32, rgb);
    gst_cam_srgb_to_lab (rgb, labs[1]);
    sum += gst_cam_ciede2000 (labs[0], labs[1]);
  }
  return sum / GST_CAM_N_PATCHES;
}

static GstSample *
take (const gchar *options, const gchar *rest, guint frame)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE "%s %s" RGB, options, rest);
  GstSample *sample = test_run_take (run, frame);

  test_run_assert_quiet (run);
  return sample;
}

static const TestText lights[] = {
  { "daylight", "lux=400,ir=200,cct=5000" },
  { "bulb", "lux=200,ir=100,cct=2850" },
};

/* With the infrared at half of the visible light, and camctrl in charge. */
GST_START_TEST (test_chart)
{
  const gchar *light = TEST_ROW (lights).value;
  g_autofree gchar *options = g_strconcat ("variant=rgbir,", light, NULL);
  g_autoptr (GstSample) bayer = take (light, SMALL "! camctrl", 14);
  g_autoptr (GstSample) with = take (options, SMALL "! camctrl", 14);
  g_autoptr (GstSample) without =
      take (options, SMALL "ir-subtraction=0 ! camctrl", 14);
  const gdouble error = compare_charts (bayer, with, FALSE);
  const gdouble uncorrected = compare_charts (bayer, without, FALSE);

  g_print ("%s: CIEDE2000 %.2f; %.2f without subtraction\n",
      TEST_ROW (lights).name, error, uncorrected);
  fail_unless (error <= 4 && uncorrected > 4);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *options, *mode, *rest;
  gboolean flipped;
} ways[] = {
  { "flipped", "variant=rgbir,ir=200", SMALL, "video-direction=180", TRUE },
  { "cropped", "variant=rgbir,ir=200",
      SMALL "crop-top=2 crop-bottom=2 crop-left=6 crop-right=6", "", FALSE },
  { "low", "variant=rgbir,ir=200", SMALL "isp-quality=low", "", FALSE },
  { "quad Bayer", "variant=quad", "sensor-mode=1920x1080", "", FALSE },
  { "quad Bayer, binned", "variant=quad", SMALL, "", FALSE },
};

GST_START_TEST (test_way)
{
  g_autofree gchar *plain = g_strconcat (FIXED, TEST_ROW (ways).mode, NULL);
  g_autofree gchar *rest = g_strconcat (plain, TEST_ROW (ways).rest, NULL);
  g_autoptr (GstSample) bayer = take ("lux=400", plain, 0);
  g_autoptr (GstSample) found = take (TEST_ROW (ways).options, rest, 0);

  assert_near (compare_charts (bayer, found, TEST_ROW (ways).flipped), 0, 4);
}
GST_END_TEST;

static const gchar *
get_cfa (GstSample *sample)
{
  return gst_structure_get_string (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "cfa");
}

GST_START_TEST (test_caps_follow_flips)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "variant=rgbir" SMALL "! video/x-bayer" TEST_SINK);
  g_autoptr (GstSample) before = test_run_start (run, 0), after = NULL;

  ck_assert_str_eq (get_cfa (before), RGB_IR);
  gst_util_set_object_arg (
      G_OBJECT (test_run_element (run, "src")), "video-direction", "horiz");
  after = test_run_pull_after (run, 4);
  ck_assert_str_eq (get_cfa (after), "GRGBIGIGGBGRIGIG");
}
GST_END_TEST;

GST_START_TEST (test_camisp_makes_the_same)
{
  g_autoptr (GstSample) own = take ("variant=rgbir,ir=200",
      SMALL "exposure-time=4000 gain=1 isp-quality=high", 0);
  g_autoptr (GstSample) apart = take ("variant=rgbir,ir=200",
      SMALL
      "exposure-time=4000 gain=1 ! video/x-bayer ! camisp isp-quality=high",
      0);

  fail_unless (test_samples_equal (own, apart));
}
GST_END_TEST;

/* The chart's red patch, which is bright in the infrared, and a middle grey. */
static void
read_patches (GstSample *sample, gdouble red[3], gdouble grey[3])
{
  test_sample_rgb (sample, 264, 264, 32, 32, red);
  test_sample_rgb (sample, 344, 344, 32, 32, grey);
}

GST_START_TEST (test_night)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "variant=rgbir,lux=100,ir=100" SMALL
                           "hue=0.01 ! camctrl name=ctrl night-mode=on" RGB);
  g_autoptr (GstSample) night = test_run_start (run, 12), day = NULL;
  gdouble red[3], grey[3];

  read_patches (night, red, grey);
  assert_near (red[0], red[2], 1);
  assert_near (grey[1], 120, 30);
  fail_unless (red[1] > grey[1] + 30);

  gst_util_set_object_arg (
      G_OBJECT (test_run_element (run, "ctrl")), "night-mode", "off");
  day = test_run_pull_after (run, 12);
  read_patches (day, red, grey);
  fail_unless (red[0] > red[1] + 50 && red[1] < grey[1]);
  test_run_assert_quiet (run);
}
GST_END_TEST;

/* A lamp without infrared adds nothing to the night's picture. */
GST_START_TEST (test_night_meters_visible_light)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE "variant=rgbir,lux=1,ir=1,lux@32=200" SMALL
             "isp-quality=low ! video/x-raw,width=64,height=48,framerate=5/1 ! "
             "camctrl night-mode=auto ! fakesink");

  test_run_limit (run, 60);
  test_run_to_eos (run);
  ck_assert_int_eq (
      test_run_count (run, GST_MESSAGE_ELEMENT, "night=(boolean)true"), 1);
  ck_assert_int_eq (
      test_run_count (run, GST_MESSAGE_ELEMENT, "night=(boolean)false"), 1);
}
GST_END_TEST;

GST_START_TEST (test_subtraction_without_infrared_warns)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "lux=400" SMALL "ir-subtraction=0.9 ! fakesink");

  test_run_limit (run, 2);
  test_run_to_eos (run);
  ck_assert_int_eq (
      test_run_count (run, GST_MESSAGE_WARNING, "ir-subtraction has no effect"),
      1);
}
GST_END_TEST;

static const gchar *const bad_patterns[] = { "RGGB", "BGRGGIGIRGBGGIGIG",
  "BGRGGWGWRGBGGWGW", "GGGGGIGIGGGGGIGI", "16" };

GST_START_TEST (test_bad_pattern)
{
  const gchar *cfa = TEST_ROW (bad_patterns);
  g_autoptr (TestRun) run = test_run_new (
      "fakesrc sizetype=fixed sizemax=64 ! video/x-bayer,format=rggb,width=8,"
      "height=8,cfa=%s ! camisp ! fakesink",
      cfa);
  g_autofree gchar *text = g_strdup_printf ("{'version': 1, 'cfa': '%s'}", cfa);
  g_autofree gchar *path = test_write_json ("sensor.json", text);
  g_autoptr (GError) error = NULL;

  test_run_expect_error (run, cfa, "16 letters", NULL);
  fail_if (gst_cam_sensor_desc_load (path, &error));
  assert_cam_error (
      error, GST_CAM_ERROR_CONFIG, "cfa: expected the 16 letters");
  test_remove_file (path);
}
GST_END_TEST;

GST_START_TEST (test_description_by_flip)
{
  g_autofree gchar *path = test_write_json ("sensor.json",
      "{'version': 1, 'cfa': {'none': 'bgrg gigi rgbg gigi', "
      "'vertical': 'RGBGGIGIBGRGGIGI'}}");
  g_autoptr (GstCamSensorDesc) desc = gst_cam_sensor_desc_load (path, NULL);

  ck_assert_str_eq (desc->cfa[0].letters, RGB_IR);
  ck_assert_str_eq (desc->cfa[GST_CAM_FLIP_HORIZONTAL].letters, "");
  ck_assert_str_eq (
      desc->cfa[GST_CAM_FLIP_VERTICAL].letters, "RGBGGIGIBGRGGIGI");
  ck_assert_int_eq (desc->warnings->len, 0);
  test_remove_file (path);
}
GST_END_TEST;

static Suite *
ispcfasrc_suite (void)
{
  Suite *suite = suite_create ("ispcfasrc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_chart, TEST_TABLE (lights));
  test_add_rows (tcase, test_way, TEST_TABLE (ways));
  tcase_add_test (tcase, test_caps_follow_flips);
  tcase_add_test (tcase, test_camisp_makes_the_same);
  tcase_add_test (tcase, test_night);
  tcase_add_test (tcase, test_night_meters_visible_light);
  tcase_add_test (tcase, test_subtraction_without_infrared_warns);
  test_add_rows (tcase, test_bad_pattern, TEST_STRINGS (bad_patterns));
  tcase_add_test (tcase, test_description_by_flip);
  return suite;
}

GST_CHECK_MAIN (ispcfasrc);
