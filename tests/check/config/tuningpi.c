/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Raspberry Pi file means what it means on a Pi. */

#include "ext/config/tuning/gstcamtuningwrite.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define PI_FILE(block) "{'version': 2.0, 'algorithms': [{" block "}]}"
#define UNITY "'ccm': [1, 0, 0, 0, 1, 0, 0, 0, 1]"

static GstCamTuning *
load (const gchar *text, GPtrArray *warnings, GError **error)
{
  g_autofree gchar *path = test_write_json ("pi.json", text);
  GstCamTuning *tuning =
      gst_cam_tuning_load ("imx219", path, NULL, warnings, error);

  test_remove_file (path);
  return tuning;
}

/* The whole of what each file gives, and its warning. */
static const struct
{
  const gchar *name, *file, *tuning, *warning;
} files[] = {
  { "renamed block",
      PI_FILE ("'x.rpi.ccm': {'ccms': [{'ct': 3000, " UNITY "}]}"), "", NULL },
  { "empty block twice", "{'rpi.dpc': {}, 'rpi.dpc': {}}",
      ",'defect-correction':1", "repeats line 1" },
  { "no curve", PI_FILE ("'rpi.awb': {}"), ",'awb':{'method':'grey-world'}",
      NULL },
  { "no bayes", PI_FILE ("'rpi.awb': {'bayes': 0, 'ct_curve': [3000, 1, 0.5]}"),
      ",'awb':{'method':'grey-world','illuminants':[{'temperature':3000,'red':"
      "1,'blue':0.5}],'off-curve':[0.01,0.01]}",
      NULL },
  { "curve out of order",
      PI_FILE ("'rpi.awb': {'ct_curve': [8700, 0.4, 1, 8400, 0.5, 1]}"),
      ",'awb':{'illuminants':[{'temperature':8400,'red':0.5,'blue':1},{'"
      "temperature':8700,'red':0.4,'blue':1}],'off-curve':[0.01,0.01]}",
      "8400 K is out of order" },
  { "absurd temperature",
      PI_FILE ("'rpi.ccm': {'ccms': [{'ct': 3000, " UNITY
               "}, {'ct': 56000, " UNITY "}]}"),
      ",'color-matrix':[{'temperature':3000,'matrix':[1,0,0,0,1,0,0,0,1]}]",
      "56000 K is dropped" },
};

GST_START_TEST (test_meaning)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GstCamTuning) tuning =
      load (TEST_ROW (files).file, warnings, NULL);
  g_autofree gchar *text = gst_cam_tuning_write (tuning, GST_CAM_TUNING_SHORT);
  g_auto (GStrv) words =
      g_strsplit_set (g_strdelimit (text, "\"", '\''), " \n", -1);
  g_autofree gchar *found = g_strjoinv ("", words);
  g_autofree gchar *expected = g_strdup_printf (
      "{'version':1,'inherit':false%s}", TEST_ROW (files).tuning);

  fail_unless_equals_string (found, expected);
  fail_unless_equals_int (warnings->len, TEST_ROW (files).warning != NULL);
  fail_if (
      warnings->len && !strstr (warnings->pdata[0], TEST_ROW (files).warning));
}
GST_END_TEST;

GST_START_TEST (test_yaml_is_refused_by_name)
{
  g_autoptr (GError) error = NULL;

  fail_if (
      load ("# A tuning\n%YAML 1.1\n---\nversion: 1\nalgorithms:\n  - Awb:\n",
          NULL, &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, "libcamera's YAML");
}
GST_END_TEST;

GST_START_TEST (test_corner_strength)
{
  g_autoptr (GstCamTuning) tuning =
      load (PI_FILE ("'rpi.alsc': {'corner_strength': 1.5}"), NULL, NULL);
  gdouble gains[3];

  gst_cam_tuning_shading (tuning, 5000, 1, (gdouble[]){ 0, 0 }, gains);
  assert_near (gains[1], 1.5, 0.03);
  gst_cam_tuning_shading (tuning, 5000, 1, (gdouble[]){ 0.5, 0.5 }, gains);
  assert_near (gains[1], 1, 0.01);
}
GST_END_TEST;

/* The shipped curve of lights would leave this card pink. */
GST_START_TEST (test_noir_file_balances_the_mean)
{
  g_autofree gchar *path =
      test_write_json ("noir.json", PI_FILE ("'rpi.awb': {'bayes': 0}"));
  g_autofree gchar *scene =
      test_write_file ("pink.ppm", "P6 1 1 255\n\xbe\x5f\xb9");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=\"sim,realtime=0,scene=%s\" sensor-mode=640x480 "
      "isp-config=\"%s\" ! camctrl ! video/x-raw,format=RGB" TEST_SINK,
      scene, path);
  g_autoptr (GstSample) sample = test_run_take (run, 10);
  gdouble rgb[3];

  test_sample_rgb (sample, 0, 0, 640, 480, rgb);
  assert_near (rgb[0], rgb[1], 2);
  assert_near (rgb[2], rgb[1], 2);
  assert_near (test_sample_meta (sample)->red_gain, 1.21, 0.01);
  assert_near (test_sample_meta (sample)->blue_gain, 1.10, 0.01);
  test_remove_file (path);
  test_remove_file (scene);
}
GST_END_TEST;

GST_START_TEST (test_overlay_leaves_the_rest_alone)
{
  g_autoptr (GstCamTuning) measured = gst_cam_tuning_new ();
  g_autoptr (GstCamTuning) back = NULL;
  g_autofree gchar *text = NULL;

  measured->black.level = 60;
  text = gst_cam_tuning_write (measured, GST_CAM_TUNING_OVERLAY);
  back = load (text, NULL, NULL);
  assert_near (back->black.level, 60, 0);
  fail_unless (back->matrices.rows > 0 && back->settings.denoise > 0);
}
GST_END_TEST;

static Suite *
tuningpi_suite (void)
{
  Suite *suite = suite_create ("tuningpi");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_meaning, TEST_TABLE (files));
  tcase_add_test (tcase, test_yaml_is_refused_by_name);
  tcase_add_test (tcase, test_corner_strength);
  tcase_add_test (tcase, test_noir_file_balances_the_mean);
  tcase_add_test (tcase, test_overlay_leaves_the_rest_alone);
  return suite;
}

GST_CHECK_MAIN (tuningpi)
