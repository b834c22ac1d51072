/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner's tuning headers. These are made up, in the vendor's layout. */

#include <math.h>

#include "ext/config/vendor/sunxi/gstcamtuningsunxi.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

typedef struct
{
  GstCamTuning *tuning;
  gchar *warnings;
  GError *error;
} Result;

static void
result_clear (Result *self)
{
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_free (self->warnings);
  g_clear_error (&self->error);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Result, result_clear)

/* Whatever is imported has to make a file that reads back. */
static Result
import (const gchar *fields)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autofree gchar *text = g_strdup_printf (
      "#ifndef H\n#define H\n#include \"a/b.h\"\n"
      "struct isp_tunning_param t = {\n%s\n};\n"
      "struct isp_cfg_pt c = { .isp_tunning_settings = &t };\n#endif /* H */",
      fields);
  Result result = { 0 };

  fail_unless (gst_cam_tuning_is_sunxi_header (text, strlen (text)));
  result.tuning = gst_cam_tuning_read_sunxi (
      "x.h", text, strlen (text), warnings, &result.error);
  g_ptr_array_add (warnings, NULL);
  result.warnings = g_strjoinv ("\n", (GStrv) warnings->pdata);
  if (result.tuning)
    fail_unless (gst_cam_tuning_save (result.tuning, "x.json", NULL));
  return result;
}

#define BLACK(level) \
  ".black_level = { " level "," level "," level "," level "},"

static const struct
{
  const gchar *name, *fields;
  gdouble level, bits;
  gboolean guessed;
} blacks[] = {
  { "ten bits",
      ".blc_en = 1, .isp_dynamic_cfg[0] = {" BLACK (
          "-64") "},"
                 ".isp_dynamic_cfg[1] = {" BLACK ("-60") "}",
      64, 10, TRUE },
  { "twelve bits", ".blc_en = 1," BLACK ("-0xc8"), 200, 12, TRUE },
  { "ifdef",
      ".blc_en = 1,\n#ifdef EIGHT\n" BLACK ("-16") "\n#else\n" BLACK (
          "-64") "\n#endif",
      64, 10, TRUE },
  { "defined",
      ".blc_en = 1,\n#define EIGHT\n#if 0\n" BLACK (
          "-1") "\n#elif defined (EIGHT)"
                " // yes\n" BLACK ("-16") "\n#else\n" BLACK ("-64") "\n#endif",
      16, 8, TRUE },
  { "comments", "/* " BLACK ("-9") " */ .blc_en = 1, // }\n" BLACK ("-64"), 64,
      10, TRUE },
  { "offset",
      ".blc_en = 0, .so_en = 1, .sensor_offset = { -60, -64, -64, -68 "
      "}," BLACK ("-9"),
      64, 12, FALSE },
};

GST_START_TEST (test_black_level)
{
  g_auto (Result) result = import (TEST_ROW (blacks).fields);

  assert_near (result.tuning->black.level, TEST_ROW (blacks).level, 0);
  assert_near (result.tuning->black.bits, TEST_ROW (blacks).bits, 0);
  fail_unless_equals_int (
      strstr (result.warnings, "bits") != NULL, TEST_ROW (blacks).guessed);
}
GST_END_TEST;

GST_START_TEST (test_colour)
{
  g_auto (Result) result = import (
      ".awb_light_num = 3, .awb_light_info = {"
      "128, 256, 160, 256, 256, 256, 33, 6500, 33, 100,"
      "0, 256, 0, 256, 256, 256, 33, 4000, 33, 100,"
      "224, 256, 96, 256, 256, 256, 33, 2800, 33, 100,"
      "100, 256, 200, 256, 256, 256, 33, 9000, 33, 100 },"
      ".color_matrix_ini[1] = { .matrix = { { 384, -64, -64 }, { 0, 256, 0 },"
      "{ 0, -128, 384 } }, .offset = { 0, 0, 0 } },"
      ".color_matrix_ini[0] = { .matrix = { { 512, -256, 0 }, { 0, 256, 0 },"
      "{ 0, 0, 256 } } }, .cm_trig_cfg = { 2700, 4000, 6500 }");
  gdouble matrix[9];

  fail_unless_equals_int (result.tuning->illuminants.rows, 2);
  assert_near (
      gst_cam_tuning_temperature (result.tuning, 256.0 / 224, 256.0 / 96), 2800,
      1);
  assert_near (gst_cam_tuning_temperature (result.tuning, 2, 1.6), 6500, 1);
  fail_unless (strstr (result.warnings, "row 1 of awb_light_info"));
  gst_cam_tuning_matrix (result.tuning, 2700, matrix);
  assert_near (matrix[1], -1, 0);
  gst_cam_tuning_matrix (result.tuning, 4000, matrix);
  assert_near (matrix[7], -0.5, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint count, first;
} curves[] = { { "new", 1024, 0 }, { "old", 256, 1 } };

GST_START_TEST (test_curve)
{
  const guint count = TEST_ROW (curves).count, first = TEST_ROW (curves).first;
  g_autoptr (GString) text = g_string_new (".gamma_tbl_ini = { {0}, {0}, {");
  g_auto (Result) result = { 0 };
  const GstCamTuningTable *curve;

  for (guint i = 0; i < 3 * count; i++)
    g_string_append_printf (text, "%ld,",
        lround (4095 * sqrt ((i % count + first) / (count - 1.0 + first))));
  result = import (g_string_append (text, "} }")->str);
  curve = &result.tuning->curve;

  fail_unless (curve->rows > 150);
  for (guint i = 0; i < curve->rows; i++) {
    const gdouble *point = gst_cam_tuning_table_row (curve, i);

    assert_near (point[1], sqrt (point[0]), 0.001);
  }
  assert_near (curve->cells[0], 0, 0);
  assert_near (*gst_cam_tuning_table_row (curve, curve->rows - 1), 1, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint mode, side, pitch;
  gdouble unit;
} meshes[] = {
  { "16 of 22", 0, 16, 22, 1024 },
  { "halved", 1, 16, 22, 512 },
  { "16 of 16", 0, 16, 16, 1024 },
  { "22", 4, 22, 22, 1024 },
};

/* Red rises by 1 to the right, and blue by 2 downwards; twice that at 6500 K.
 */
GST_START_TEST (test_mesh)
{
  const guint side = TEST_ROW (meshes).side, pitch = TEST_ROW (meshes).pitch;
  g_autoptr (GString) text = g_string_new (NULL);
  g_auto (Result) result = { 0 };
  gdouble gains[3];

  g_string_printf (text,
      ".msc_en = 1, .msc_mode = %u, .msc_trig_cfg = { 2800, 6500, 6500 },"
      ".msc_blw_lut = { 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8 },"
      ".msc_blh_lut = { 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4 }, .msc_tbl = {",
      TEST_ROW (meshes).mode);
  for (guint set = 1; set <= 3; set++) {
    g_string_append_c (text, '{');
    for (guint i = 0; i < 3 * pitch * pitch; i++) {
      const guint x = i % pitch, y = i / pitch % pitch;
      const gdouble rises[] = { (x + 0.5) / side, 0, 2 * (y + 0.5) / side };

      g_string_append_printf (text, "%ld,",
          lround (
              TEST_ROW (meshes).unit * (1 + set * rises[i / pitch / pitch])));
    }
    g_string_append (text, "},");
  }
  result = import (g_string_append_c (text, '}')->str);

  fail_unless_equals_int (result.tuning->n_shadings, 2);
  assert_near (result.tuning->array_size[0], 8 * side, 0);
  gst_cam_tuning_shading (
      result.tuning, 2800, 2, (const gdouble[]){ 1, 0.25 }, gains);
  assert_near (gains[0], 2, 0.01);
  assert_near (gains[1], 1, 0.01);
  assert_near (gains[2], 1.5, 0.01);
  gst_cam_tuning_shading (
      result.tuning, 6500, 2, (const gdouble[]){ 0.5, 0 }, gains);
  assert_near (gains[0], 2, 0.01);
}
GST_END_TEST;

/* The corner of 1920x1080 has the squared radius 1213200, or 148 << 13. */
GST_START_TEST (test_radial)
{
  g_autoptr (GString) text = g_string_new (".lsc_en = 1, .lsc_tbl = { {");
  g_auto (Result) unsized = { 0 };
  g_auto (Result) result = { 0 };
  gdouble gains[3];

  for (guint i = 0; i < 3 * 256; i++)
    g_string_append_printf (text, "%u,", 1024 + 8 * (i % 256));
  unsized = import (g_string_append (text, "} }")->str);
  result = import (g_string_prepend (text, "/* 1920x1080@30fps */")->str);

  fail_unless (strstr (unsized.warnings, "size of the sensor's mode"));
  gst_cam_tuning_shading (
      result.tuning, 5000, 16.0 / 9, (const gdouble[]){ 1, 1 }, gains);
  assert_near (gains[1], 1 + 148 * 8 / 1024.0, 0.01);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *fields, *error;
} refusals[] = {
  { "all off", ".blc_en = 0," BLACK ("-64"), "has no black level" },
  { "cut short", ".a = { { 1,", "the file ends within braces" },
  { "deep", "{{{{{{{{{{{{{{{{{", "x.h:5: the braces are nested too deeply" },
  { "large", "\n.a = 99999999999", "x.h:6: the number is too large" },
  { "stray", "#endif", "x.h:8: this has no #if" },
};

GST_START_TEST (test_bad_header)
{
  g_auto (Result) result = import (TEST_ROW (refusals).fields);

  assert_cam_error (
      result.error, GST_CAM_ERROR_CONFIG, TEST_ROW (refusals).error);
}
GST_END_TEST;

static Suite *
sunxituning_suite (void)
{
  Suite *suite = suite_create ("sunxituning");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (tcase, test_black_level, TEST_TABLE (blacks));
  tcase_add_test (tcase, test_colour);
  test_add_rows (tcase, test_curve, TEST_TABLE (curves));
  test_add_rows (tcase, test_mesh, TEST_TABLE (meshes));
  tcase_add_test (tcase, test_radial);
  test_add_rows (tcase, test_bad_header, TEST_TABLE (refusals));
  return suite;
}

GST_CHECK_MAIN (sunxituning)
