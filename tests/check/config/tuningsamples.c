/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Raspberry Pi's and Canaan's own tuning files. */

#include "ext/config/vendor/k510/gstcamtuningk510.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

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

static const struct
{
  const gchar *name;
  gdouble noise_shot;
  gdouble lux;
  gdouble temporal_denoise;
  guint n_illuminants;
  guint n_curve_points;
  gdouble corner_gain;
} pi_files[] = {
  { "imx219.json", .noise_shot = 2.06e-4, .lux = 998, .temporal_denoise = 0,
      .n_illuminants = 7, .n_curve_points = 33, .corner_gain = 2.35 },
  { "imx219_pisp.json", .noise_shot = 4.42e-4, .lux = 800,
      .temporal_denoise = 1, .n_illuminants = 6, .n_curve_points = 51,
      .corner_gain = 2.65 },
};

GST_START_TEST (test_pi_files)
{
  g_autofree gchar *path =
      g_build_filename (data, "tuning", TEST_ROW (pi_files).name, NULL);
  g_autoptr (GstCamTuning) tuning = load (path, 0);
  gdouble matrix[9], gains[3];

  assert_near (tuning->black.level, 4096, 0);
  assert_near (tuning->noise_shot, TEST_ROW (pi_files).noise_shot, 1e-6);
  assert_near (tuning->lux.illuminance, TEST_ROW (pi_files).lux, 0);
  assert_near (tuning->settings.temporal_denoise,
      TEST_ROW (pi_files).temporal_denoise, 0);
  assert_near (tuning->ae_targets.cells[1], 0.16, 0);
  assert_near (tuning->ae.exposure_us[1], 66666, 0);
  assert_near (tuning->awb.modes[GST_CAM_AWB_MODE_DAYLIGHT][0], 5500, 0);
  fail_unless (tuning->ae.metering == GST_CAM_GUIDE_METERING_CENTER);
  fail_unless_equals_int (
      tuning->illuminants.rows, TEST_ROW (pi_files).n_illuminants);
  fail_unless_equals_int (tuning->priors.rows, 12);
  fail_unless_equals_int (
      tuning->curve.rows, TEST_ROW (pi_files).n_curve_points);
  gst_cam_tuning_matrix (tuning, 4650, matrix);
  assert_near (matrix[5], -1.06231, 1e-9);

  gst_cam_tuning_shading (tuning, 4000, 1, (gdouble[]){ 0.5, 0.5 }, gains);
  for (guint c = 0; c < 3; c++)
    assert_near (gains[c], 1, 0.02);
  gst_cam_tuning_shading (tuning, 4000, 1, (gdouble[]){ 0, 0 }, gains);
  assert_near (gains[1], TEST_ROW (pi_files).corner_gain, 0.15);
}
GST_END_TEST;

GST_START_TEST (test_every_pi_file_loads)
{
  g_autofree gchar *folder = g_build_filename (data, "tuning", NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;
  guint count = 0;

  while ((name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);
    g_autoptr (GstCamTuning) tuning = NULL;

    if (!g_str_has_suffix (name, ".json"))
      continue;
    tuning = load (path, 1);
    fail_if (strstr (name, "noir") && !tuning->awb.grey_world, "%s", name);
    count++;
  }
  fail_unless (count >= 20);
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
      assert_near (tuning->settings.digital_gain, 1, 0.005);
      assert_near (tuning->settings.red_gain, 466 / 256.0, 0);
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
  test_add_rows (tcase, test_pi_files, TEST_TABLE (pi_files));
  tcase_add_test (tcase, test_every_pi_file_loads);
  tcase_add_test (tcase, test_k510_files);
  return suite;
}

GST_CHECK_MAIN (tuningsamples)
