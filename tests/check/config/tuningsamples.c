/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Raspberry Pi's and Canaan's own tuning files. */

#include "ext/config/tuning/gstcamtuningkeys.h"
#include "tests/support/pipeline.h"

static const gchar *data;

/* What a foreign file gives must also be a valid file of ours. */
static GstCamTuning *
load (const gchar *path, guint most_warnings)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *copy = test_write_file ("copy.json", "");
  g_autoptr (GstCamTuning) tuning =
      gst_cam_tuning_load (NULL, path, NULL, warnings, &error);
  GstCamTuning *back;

  fail_unless (tuning && gst_cam_tuning_save (tuning, copy, &error), "%s: %s",
      path, error ? error->message : "");
  fail_if (
      warnings->len > most_warnings, "%s: %u warnings", path, warnings->len);
  back = gst_cam_tuning_load (NULL, copy, NULL, NULL, NULL);
  fail_if (
      memcmp ((guint8 *) tuning, (guint8 *) back, sizeof *back), "%s", path);
  test_remove_file (copy);
  return back;
}

GST_START_TEST (test_pi_files)
{
  const gboolean pi5 = __i__ == 1;
  g_autofree gchar *path = g_build_filename (
      data, "tuning", pi5 ? "imx219_pisp.json" : "imx219.json", NULL);
  g_autoptr (GstCamTuning) tuning = load (path, 0);
  gdouble matrix[9], gains[3];

  assert_near (tuning->black.level, 4096, 0);
  assert_near (tuning->noise_shot, pi5 ? 4.42e-4 : 2.06e-4, 1e-6);
  assert_near (tuning->lux.illuminance, pi5 ? 800 : 998, 0);
  assert_near (tuning->temporal_denoise, pi5, 0);
  assert_near (tuning->ae.target.cells[1], 0.16, 0);
  assert_near (tuning->ae.exposure_us[1], 66666, 0);
  assert_near (tuning->awb.modes[GST_CAM_AWB_MODE_DAYLIGHT][0], 5500, 0);
  fail_unless (tuning->ae.metering == GST_CAM_GUIDE_METERING_CENTER);
  fail_unless_equals_int (tuning->awb.curve.rows, pi5 ? 6 : 7);
  fail_unless_equals_int (tuning->awb.priors.rows, 12);
  fail_unless_equals_int (tuning->curve.rows, pi5 ? 51 : 33);
  gst_cam_tuning_matrix (tuning, 4650, matrix);
  assert_near (matrix[5], -1.06231, 1e-9);

  gst_cam_tuning_shading (tuning, 4000, 1, (gdouble[]){ 0.5, 0.5 }, gains);
  for (guint c = 0; c < 3; c++)
    assert_near (gains[c], 1, 0.02);
  gst_cam_tuning_shading (tuning, 4000, 1, (gdouble[]){ 0, 0 }, gains);
  assert_near (gains[1], pi5 ? 2.65 : 2.35, 0.15);
}
GST_END_TEST;

GST_START_TEST (test_k510_files)
{
  g_autofree gchar *folder = g_build_filename (data, "k510", NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;
  guint count = 0;

  while ((name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);
    g_autoptr (GstCamJson) root = gst_cam_json_load (path, NULL);
    g_autoptr (GstCamTuning) tuning = NULL;

    if (!gst_cam_k510_is_isp_file (root))
      continue;
    tuning = load (path, 1);
    count++;
    if (g_str_equal (name, "imx219_0.conf")) {
      assert_near (tuning->black.level, 240, 0);
      assert_near (tuning->digital_gain, 1, 0.005);
      assert_near (tuning->red_gain, 466 / 256.0, 0);
    }
  }
  fail_unless (count >= 10);
}
GST_END_TEST;

static Suite *
tuningsamples_suite (void)
{
  Suite *suite = suite_create ("tuningsamples");
  TCase *tcase = tcase_create ("general");

  data = test_data_require ("data");
  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_pi_files, 0, 2);
  tcase_add_test (tcase, test_k510_files);
  return suite;
}

GST_CHECK_MAIN (tuningsamples)
