/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensor descriptions: lookup, format and gain models. */

#include "ext/config/sensor/gstcamsensordesc.h"

#include <glib/gstdio.h>
#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static gchar *folder;
static gchar *shipped;

static void
setup (void)
{
  g_autofree gchar *path = NULL;

  folder = g_dir_make_tmp ("sensors-XXXXXX", NULL);
  shipped = g_strdup (g_getenv ("GST_CAM_SENSOR_PATH"));
  path = g_strjoin (":", folder, "", shipped, NULL);
  g_setenv ("GST_CAM_SENSOR_PATH", path, TRUE);
}

static void
teardown (void)
{
  g_setenv ("GST_CAM_SENSOR_PATH", shipped, TRUE);
  fail_if (g_rmdir (folder));
  g_free (folder);
  g_free (shipped);
}

/* Looks for @name while @file, with these @members, is in the first folder. */
static GstCamSensorDesc *
find_with (
    const gchar *file, const gchar *members, const gchar *name, GError **error)
{
  g_autofree gchar *path = g_build_filename (folder, file, NULL);
  g_autofree gchar *text = g_strdup_printf ("{\"version\":1,%s}", members);
  GstCamSensorDesc *desc;

  g_strdelimit (text, "'", '"');
  fail_unless (g_file_set_contents (path, text, -1, NULL));
  desc = gst_cam_sensor_desc_find (name, error);
  fail_if (g_remove (path));
  return desc;
}

static GstCamSensorDesc *
find_with_gain (const gchar *gain, GError **error)
{
  g_autofree gchar *members = g_strdup_printf ("'analogue-gain':{%s}", gain);

  return find_with ("x1.json", members, "x1", error);
}

GST_START_TEST (test_imx219)
{
  static const gchar *const names[] = { "imx219", "IMX219", "imx219 10-0010",
    "m00_f_imx219_0 0-0010", "imx219_mipi", " imx219 1-0010 pixel_array" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (GstCamSensorDesc) desc =
        gst_cam_sensor_desc_find (names[i], NULL);
    guint32 analogue;
    guint32 digital;

    fail_unless (desc, "%s", names[i]);
    fail_unless_equals_string (desc->name, "imx219");
    fail_unless_equals_int (desc->warnings->len, 0);
    fail_unless_equals_float (desc->black_level, 64 / 1024.0);
    fail_unless_equals_int (desc->skip_frames, 1);
    fail_unless_equals_float (gst_cam_gain_split (&desc->analogue_gain,
                                  &desc->digital_gain, 20, &analogue, &digital),
        20);
    fail_unless_equals_int (analogue, 232);
    fail_unless_equals_int (digital, 480);
  }
}
GST_END_TEST;

GST_START_TEST (test_first_folder_wins)
{
  g_autoptr (GstCamSensorDesc) desc = find_with ("imx219.json",
      "'exposure':{'delay':3,'margin':22},'frame-length':{'delay':4},"
      "'analogue-gain':{'model':'none','delay':0},'skip-frame':2",
      "imx219 10-0010", NULL);
  g_autoptr (GstCamSensorDesc) wide =
      find_with ("imx219_wide.json", "", "imx219_wide_noir 1-0010", NULL);

  fail_unless_equals_int (desc->exposure_delay, 3);
  fail_unless_equals_int (desc->exposure_margin, 22);
  fail_unless_equals_int (desc->frame_length_delay, 4);
  fail_unless_equals_int (desc->gain_delay, 0);
  fail_unless_equals_int (desc->warnings->len, 1);
  fail_unless (g_str_has_suffix (desc->warnings->pdata[0], "is skip-frames"));
  fail_unless (g_str_has_suffix (wide->path, "/imx219_wide.json"));
  fail_unless_equals_int (wide->exposure_delay, 2);
  fail_unless_equals_int (wide->gain_delay, 1);
  fail_unless_equals_int (wide->digital_gain.type, GST_CAM_GAIN_NONE);
  fail_unless_equals_float (wide->black_level, 0);
}
GST_END_TEST;

GST_START_TEST (test_unknown_names_its_file)
{
  static const gchar *const cases[][2] = { { "zz2053_mipi", "zz2053" },
    { "m01_b_zz9 2-001a", "zz9" }, { "My Cam 1-0010", "my_cam" },
    { "imx2190", "imx2190" }, { "", "unknown" }, { "\xff/..", "unknown" },
    { "../sensors/imx219", "sensors_imx219" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *file = g_strconcat (cases[i][1], ".json", NULL);
    g_autofree gchar *path = g_build_filename (
        g_get_user_data_dir (), "gst-cam-1.0", "sensors", file, NULL);
    g_autoptr (GstCamSensorDesc) desc = NULL;
    g_autoptr (GError) error = NULL;

    fail_if (gst_cam_sensor_desc_find (cases[i][0], &error));
    assert_cam_error (error, GST_CAM_ERROR_NOT_FOUND, path);
    desc = find_with (file, "", cases[i][0], NULL);
    fail_unless (desc, "writing %s did not help", file);
  }
}
GST_END_TEST;

GST_START_TEST (test_broken_descriptions)
{
  static const gchar *const cases[][2] = {
    { "", "x1.json:1: analogue-gain.model: missing, but required" },
    { "'model':'log'", "model: expected one of `none`, `linear`" },
    { "'model':'linear','unity':0", "unity: expected a whole number from 1" },
    { "'model':'reciprocal','base':256,'codes':[0,256]",
        "codes[1]: expected a whole number from 1 to 255, found `256`" },
    { "'model':'db','step-db':1,'codes':[9,8]", "from 9 to" },
    { "'model':'table','steps':[[0,2],[1,1]]", "steps[1]: the gain is not" },
    { "'model':'table','steps':[[0,1],[0,2]]", "code 0 is already used" },
    { "'model':'table','steps':[1,2]", "steps[0]: expected an array" },
    { "'model':'none','delay':9", "from 0 to 8, found `9`" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (find_with_gain (cases[i][0], &error));
    assert_cam_error (error, GST_CAM_ERROR_CONFIG, cases[i][1]);
  }
}
GST_END_TEST;

static const struct
{
  const gchar *text;
  guint32 code;
  gdouble gain;
} models[] = {
  { "'model':'linear','unity':16,'codes':[16,1023]", 40, 2.5 },
  { "'model':'linear','unity':16,'offset':16,'codes':[0,240]", 8, 1.5 },
  { "'model':'reciprocal','base':1024,'codes':[112,960]", 960, 16 },
  { "'model':'dB','step-db':0.1,'codes':[0,480]", 200, 10 },
  { "'model':'coarse-fine','fine-bits':4,'codes':[0,63]", 0x3f, 15.5 },
  { "'model':'table','unity':64,'steps':[[5,64],[0xc0,96],[0x5a,160],[9,640]]",
      0x5a, 2.5 },
};

/* Compares with a search through every code. */
static void
check_request (const GstCamGainModel *model, gdouble request)
{
  const guint32 code = gst_cam_gain_model_code (model, request);
  gdouble lowest = G_MAXDOUBLE;
  gdouble best = 0;

  for (guint32 c = model->min_code; c <= model->max_code; c++) {
    const gdouble gain = gst_cam_gain_model_gain (model, c);

    lowest = MIN (lowest, gain);
    if (gain <= request)
      best = MAX (best, gain);
  }
  best = MAX (best, lowest);
  fail_unless (code >= model->min_code && code <= model->max_code);
  fail_unless_equals_float (gst_cam_gain_model_gain (model, code), best);
  fail_unless_equals_int (gst_cam_gain_model_code (model, (gfloat) best), code);
}

GST_START_TEST (test_gain_models)
{
  g_autoptr (GstCamSensorDesc) desc = find_with_gain (models[__i__].text, NULL);
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  const GstCamGainModel *model = &desc->analogue_gain;
  const gdouble lowest =
      gst_cam_gain_model_gain (model, gst_cam_gain_model_code (model, 0));
  GstCamGainModel digital;

  fail_unless_equals_int (desc->warnings->len, 0);
  fail_unless_equals_float (
      gst_cam_gain_model_gain (model, models[__i__].code), models[__i__].gain);
  check_request (model, NAN);
  check_request (model, -1);
  check_request (model, INFINITY);

  gst_cam_gain_model_init_linear (&digital, 256, 256, 65535);
  for (guint i = 0; i < 200; i++) {
    const gdouble request = exp2 (g_rand_double_range (random, -1, 9));
    guint32 a;
    guint32 d;
    const gdouble applied =
        gst_cam_gain_split (model, &digital, request, &a, &d);
    const gdouble analogue = gst_cam_gain_model_gain (model, a);

    check_request (model, request);
    fail_unless_equals_int (a, gst_cam_gain_model_code (model, applied));
    fail_unless_equals_float (applied, analogue * d / 256);
    fail_unless (fabs (applied - MAX (request, lowest)) <= analogue / 512);
  }
}
GST_END_TEST;

GST_START_TEST (test_any_range_from_a_driver)
{
  static const guint32 ranges[][2] = { { 0, G_MAXUINT32 }, { 0, 0 }, { 9, 3 },
    { 6, 100 }, { G_MAXUINT32, G_MAXUINT32 } };
  static const gdouble requests[] = { 0, 1, 4, 1e30, INFINITY, NAN };
  g_autoptr (GstCamSensorDesc) desc = find_with_gain (models[__i__].text, NULL);
  GstCamGainModel model = desc->analogue_gain;

  for (guint i = 0; i < G_N_ELEMENTS (ranges); i++) {
    model.min_code = ranges[i][0];
    model.max_code = ranges[i][1];
    for (guint j = 0; j < G_N_ELEMENTS (requests); j++) {
      guint32 a;
      guint32 d;
      const gdouble gain =
          gst_cam_gain_split (&model, &desc->digital_gain, requests[j], &a, &d);

      fail_unless (isfinite (gain) && gain > 0);
      fail_unless (a <= MAX (model.min_code, model.max_code));
      fail_unless_equals_int (d, 0);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_vendors_names)
{
  static const gchar *const cases[][2] = { { "gc2053_mipi", "/gc2053.json" },
    { "gc2385_mipi", "/gc2385.json" }, { "imx317_mipi", "/imx317.json" },
    { "ar0820std", "/ar0820std.json" }, { "imx708_wide", "/imx708.json" },
    { "ov9282 1-0060", "/ov9282.json" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstCamSensorDesc) desc =
        gst_cam_sensor_desc_find (cases[i][0], NULL);

    fail_unless (desc && g_str_has_suffix (desc->path, cases[i][1]));
    fail_unless (desc->black_level > 0 && desc->map.bus.address > 0);
  }
}
GST_END_TEST;

/* From the drivers: the highest code of the control, and the chip's limit. */
static const struct
{
  const gchar *name;
  guint margin, code;
  gdouble gain, black;
} drivers[] = {
  { "gc05a2", 16, 16384, 16, 1 / 16.0 },
  { "hi556", 2, 240, 16, 0 },
  { "imx258", 10, 480, 16, 1 / 16.0 },
  { "imx355", 10, 960, 16, 0 },
  { "imx412", 22, 978, 22.26, 0 },
  { "imx415", 8, 100, 31.62, 50 / 1024.0 },
  { "ov02c10", 8, 248, 15.5, 0 },
  { "ov08x40", 8, 1984, 15.5, 0 },
  { "ov7251", 20, 1023, 63.94, 1 / 16.0 },
  { "ov8856", 6, 2047, 15.99, 1 / 16.0 },
};

GST_START_TEST (test_descriptions_fit_their_drivers)
{
  g_autoptr (GstCamSensorDesc) desc =
      gst_cam_sensor_desc_find (TEST_ROW (drivers).name, NULL);

  fail_unless_equals_int (desc->exposure_margin, TEST_ROW (drivers).margin);
  fail_unless_equals_float (desc->black_level, TEST_ROW (drivers).black);
  desc->analogue_gain.max_code = TEST_ROW (drivers).code;
  fail_unless (
      fabs (gst_cam_gain_model_gain (&desc->analogue_gain, G_MAXUINT32) -
          TEST_ROW (drivers).gain) < 0.01);
}
GST_END_TEST;

GST_START_TEST (test_extending_a_namesake)
{
  g_autoptr (GstCamSensorDesc) desc = find_with ("imx290.json",
      "'extends':'imx290','analogue-gain':{'codes':[0,100]}", "imx290", NULL);
  g_autoptr (GError) error = NULL;

  fail_unless_equals_int (desc->analogue_gain.max_code, 100);
  fail_unless_equals_float (desc->analogue_gain.step_db, 0.3);
  fail_unless_equals_int (desc->gain_delay, 2);
  fail_unless_equals_float (desc->black_level, 240 / 4096.0);

  fail_if (find_with ("x1.json", "'extends':'x1'", "x1", &error));
  fail_unless (g_error_matches (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG));
}
GST_END_TEST;

/* All gains of a model, rising. */
static GArray *
list_gains (const GstCamGainModel *model)
{
  const gboolean table = model->type == GST_CAM_GAIN_TABLE;
  const guint count =
      table ? model->n_steps : model->max_code - model->min_code + 1;
  GArray *gains = g_array_new (FALSE, FALSE, sizeof (gdouble));
  gdouble before = 0;

  for (guint i = 0; i < count; i++) {
    const guint32 code = table ? model->steps[i].code : model->min_code + i;
    const gdouble gain = gst_cam_gain_model_gain (model, code);

    if (gain <= before || gst_cam_gain_model_code (model, gain) != code)
      fail ("code %u is out of order or does not come back", code);
    g_array_append_val (gains, gain);
    before = gain;
  }
  return gains;
}

/* Stands in for the driver where the description leaves the range to it. */
static void
complete_range (GstCamGainModel *model)
{
  if (model->type == GST_CAM_GAIN_NONE || model->max_code > 0)
    return;
  if (model->type == GST_CAM_GAIN_LINEAR)
    model->min_code = model->scale - model->offset;
  model->max_code = model->type == GST_CAM_GAIN_RECIPROCAL ? model->scale - 1
      : model->type == GST_CAM_GAIN_DB                     ? 240
                                                           : 64 * model->scale;
}

/* The width of the step in @gains on which @gain lies. */
static gdouble
step_at (const GArray *gains, gdouble gain)
{
  const gdouble *list = &g_array_index (gains, gdouble, 0);
  guint low = 0, high = gains->len - 1;

  while (high - low > 1) {
    const guint middle = (low + high) / 2;

    if (list[middle] <= gain)
      low = middle;
    else
      high = middle;
  }
  return list[high] - list[low];
}

/* Rising random requests, from below the range to above it. */
static void
check_round_trip (const GstCamSensorDesc *desc, GRand *random)
{
  const GstCamGainModel *analogue = &desc->analogue_gain;
  const GstCamGainModel *digital = &desc->digital_gain;
  g_autoptr (GArray) steps = list_gains (analogue);
  g_autoptr (GArray) factors = list_gains (digital);
  const gdouble lowest = g_array_index (steps, gdouble, 0);
  const gdouble top = g_array_index (steps, gdouble, steps->len - 1);
  const gdouble highest =
      top * g_array_index (factors, gdouble, factors->len - 1);
  gdouble request = 0.5, before = 0;

  fail_unless (lowest >= 1 && lowest < 2 && top > 8, "%s", desc->name);
  while (request < 2 * highest) {
    const gdouble wanted = CLAMP (request, lowest, highest);
    guint32 a, d;
    const gdouble gain =
        gst_cam_gain_split (analogue, digital, request, &a, &d);
    const gdouble base = gst_cam_gain_model_gain (analogue, a);
    const gboolean fine = factors->len > 1;
    const gdouble step = fine ? base * step_at (factors, wanted / base)
                              : step_at (steps, wanted);

    if (gain < before || fabs (gain - wanted) > step ||
        gain != base * gst_cam_gain_model_gain (digital, d))
      fail ("%s: %g gives %g, after %g", desc->name, request, gain, before);
    before = gain;
    request *= g_rand_double_range (random, 1, 1.002);
  }
}

GST_START_TEST (test_every_shipped_gain)
{
  g_auto (GStrv) folders = g_strsplit (shipped, ":", -1);
  g_autoptr (GRand) random = g_rand_new ();
  guint count = 0;

  for (guint i = 0; folders[i]; i++) {
    g_autoptr (GDir) dir = g_dir_open (folders[i], 0, NULL);
    const gchar *file;

    while (dir && (file = g_dir_read_name (dir))) {
      g_autofree gchar *path = g_build_filename (folders[i], file, NULL);
      g_autoptr (GstCamSensorDesc) desc = NULL;
      g_autoptr (GError) error = NULL;

      if (!g_str_has_suffix (file, ".json"))
        continue;
      desc = gst_cam_sensor_desc_load (path, &error);
      fail_unless (desc, "%s", error ? error->message : "");
      fail_unless_equals_int (desc->warnings->len, 0);
      fail_unless_equals_int (desc->map.modes->len, 0);
      complete_range (&desc->analogue_gain);
      g_rand_set_seed (random, g_str_hash (file));
      check_round_trip (desc, random);
      count++;
    }
  }
  fail_unless (count >= 41, "only %u files", count);
}
GST_END_TEST;

static Suite *
sensordesc_suite (void)
{
  Suite *suite = suite_create ("sensordesc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, setup, teardown);
  tcase_add_test (tcase, test_imx219);
  tcase_add_test (tcase, test_first_folder_wins);
  tcase_add_test (tcase, test_unknown_names_its_file);
  tcase_add_test (tcase, test_broken_descriptions);
  tcase_add_loop_test (tcase, test_gain_models, 0, G_N_ELEMENTS (models));
  tcase_add_loop_test (
      tcase, test_any_range_from_a_driver, 0, G_N_ELEMENTS (models));
  tcase_add_test (tcase, test_vendors_names);
  test_add_rows (
      tcase, test_descriptions_fit_their_drivers, TEST_TABLE (drivers));
  tcase_add_test (tcase, test_extending_a_namesake);
  tcase_add_test (tcase, test_every_shipped_gain);
  return suite;
}

GST_CHECK_MAIN (sensordesc)
