/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The RDK's gain tables, and the helpers that give them. */

#include <math.h>

#include "ext/sensor/gstcamgainhelper.h"
#include "tests/support/pipeline.h"

#define HOLE GST_CAM_GAIN_LUT_HOLE
#define END GST_CAM_GAIN_LUT_END
#define SIZE GST_CAM_GAIN_LUT_SIZE

static void
assert_codes (const GstCamGainLut *lut, const guint32 *codes, guint count)
{
  assert_equals_int (lut->n_codes, count);
  for (guint i = 0; i < count; i++)
    assert_equals_int (lut->codes[i], codes[i]);
}

static void
assert_error (GError **error, const gchar *needle)
{
  assert_cam_error (*error, GST_CAM_ERROR_CONFIG, needle);
  g_clear_error (error);
}

GST_START_TEST (test_imx219_tables)
{
  GstCamGainModel model = {
    .type = GST_CAM_GAIN_RECIPROCAL, .scale = 256, .max_code = 232
  };
  GstCamGainLut lut;
  guint32 table[SIZE];

  gst_cam_gain_lut_from_model (&lut, &model);
  assert_equals_int (
      gst_cam_gain_lut_to_table (&lut, GST_CAM_GAIN_LUT_V4L2, table, NULL),
      111);
  for (guint i = 0; i < 110; i++)
    assert_near (table[i], round (256 - 256 / pow (2, i / 32.0)), 1);
  assert_equals_int (table[0], 0);
  assert_equals_int (table[109], 0xe8);
  assert_equals_int (table[110], 0xffff);

  gst_cam_gain_model_init_linear (&model, 256, 256, 4095);
  gst_cam_gain_lut_from_model (&lut, &model);
  assert_equals_int (
      gst_cam_gain_lut_to_table (&lut, GST_CAM_GAIN_LUT_HBN, table, NULL), 256);
  assert_equals_int (table[1], 0x106);
  assert_equals_int (table[128], 0xfff);
  for (guint i = 129; i < SIZE; i++)
    fail_unless (table[i] == 0xffffffff);

  gst_cam_gain_lut_to_table (&lut, GST_CAM_GAIN_LUT_HBN_SWAPPED, table, NULL);
  assert_equals_int (table[1], 0x601);
}
GST_END_TEST;

static void
random_model (GRand *rand, GstCamGainModel *model)
{
  gdouble gain = g_rand_double_range (rand, 1, 2);

  *model = (GstCamGainModel){
    .type =
        g_rand_int_range (rand, GST_CAM_GAIN_LINEAR, GST_CAM_GAIN_TABLE + 1),
    .scale = 16U << g_rand_int_range (rand, 0, 7),
    .step_db = g_rand_double_range (rand, 0.05, 3),
    .fine_bits = g_rand_int_range (rand, 2, 7),
    .max_code = g_rand_int_range (rand, 1, 2000),
  };
  if (model->type == GST_CAM_GAIN_LINEAR)
    model->offset = model->scale;
  if (model->type != GST_CAM_GAIN_TABLE)
    return;

  model->n_steps = g_rand_int_range (rand, 1, 40);
  model->max_code = 100;
  for (guint i = 0; i < model->n_steps; i++) {
    model->steps[i] = (GstCamGainStep){ gain, i * 37 % 101 };
    gain *= g_rand_double_range (rand, 1.001, 1.4);
  }
}

/* In entries of a table. */
static gdouble
position (const GstCamGainModel *model, guint32 code)
{
  return 32 * log2 (gst_cam_gain_model_gain (model, code));
}

GST_START_TEST (test_any_model_there_and_back)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (32);

  for (guint run = 0; run < 300; run++) {
    const GstCamGainLutForm form = run % 3;
    GstCamGainModel model;
    GstCamGainLut lut, read;
    guint32 table[SIZE];
    guint length;

    random_model (rand, &model);
    gst_cam_gain_lut_from_model (&lut, &model);
    fail_unless (lut.first < lut.n_codes);
    for (guint i = lut.first; i < lut.n_codes; i++) {
      const gdouble at = position (&model, lut.codes[i]);
      const guint32 below = gst_cam_gain_model_code (&model, pow (2, i / 32.0));

      fail_unless (at <= i + 0.501 && at >= position (&model, below));
      fail_unless (i == 0 || at >= position (&model, lut.codes[i - 1]));
      /* A code comes first in the entry for its own gain. */
      if (i == lut.first || lut.codes[i] != lut.codes[i - 1])
        assert_near (at, i, 1);
    }

    length = gst_cam_gain_lut_to_table (&lut, form, table, NULL);
    fail_unless (
        gst_cam_gain_lut_from_table (&read, form, table, length, NULL));
    assert_codes (&read, lut.codes,
        MIN (lut.n_codes, form == GST_CAM_GAIN_LUT_V4L2 ? 255 : 256));
  }
}
GST_END_TEST;

GST_START_TEST (test_holes_and_terminator)
{
  const guint32 table[] = { HOLE, 7, HOLE, HOLE, 3, HOLE, END, 9, HOLE };
  const guint32 codes[] = { 7, 7, 7, 7, 3, 3, 0xffff, 9 };
  const GstCamGainModel none = { .type = GST_CAM_GAIN_NONE };
  GstCamGainLut lut;

  fail_unless (gst_cam_gain_lut_from_table (
      &lut, GST_CAM_GAIN_LUT_HBN, table, G_N_ELEMENTS (table), NULL));
  assert_codes (&lut, codes, 8);
  fail_unless (gst_cam_gain_lut_from_table (
      &lut, GST_CAM_GAIN_LUT_V4L2, table, G_N_ELEMENTS (table), NULL));
  assert_codes (&lut, codes, 5);
  assert_equals_int (lut.first, 1);

  fail_unless (
      gst_cam_gain_lut_from_table (&lut, GST_CAM_GAIN_LUT_HBN, table, 1, NULL));
  assert_equals_int (lut.n_codes, 0);
  gst_cam_gain_lut_from_model (&lut, &none);
  assert_equals_int (lut.n_codes, 0);
}
GST_END_TEST;

GST_START_TEST (test_impossible_tables)
{
  GstCamGainLut lut = { .n_codes = 3, .codes = { 1, 0xffff, 0x10000 } };
  guint32 table[SIZE + 1] = { 0 };
  GError *error = NULL;

  fail_if (
      gst_cam_gain_lut_to_table (&lut, GST_CAM_GAIN_LUT_V4L2, table, &error));
  assert_error (&error, "Entry 1 of the gain table needs the code 0xffff");
  fail_if (gst_cam_gain_lut_to_table (
      &lut, GST_CAM_GAIN_LUT_HBN_SWAPPED, table, &error));
  assert_error (&error, "Entry 2 of the gain table is 0x10000");
  fail_if (gst_cam_gain_lut_from_table (
      &lut, GST_CAM_GAIN_LUT_HBN, table, SIZE + 1, &error));
  assert_error (&error, "257 entries");
}
GST_END_TEST;

GST_START_TEST (test_s100_helper)
{
  const guint32 codes[] = { 0, 5, 5, 15, 15, 26 };
  GstCamGainLut analogue, digital;

  fail_unless (gst_cam_gain_lut_load_helper (
      HELPER_DIR "/libs100_v4l2.so", &analogue, &digital, NULL));
  assert_codes (&analogue, codes, G_N_ELEMENTS (codes));
  assert_equals_int (digital.n_codes, 256);
  assert_equals_int (digital.codes[255], 511);
}
GST_END_TEST;

GST_START_TEST (test_x5_helper)
{
  GstCamGainLut analogue, digital;

  fail_unless (gst_cam_gain_lut_load_helper (
      HELPER_DIR "/libx5_v4l2.so", &analogue, &digital, NULL));
  assert_equals_int (analogue.first, 32);
  assert_equals_int (analogue.n_codes, 97);
  for (guint i = 0; i < 97; i++)
    assert_near (analogue.codes[i], 16 * pow (2, MAX (i, 32) / 32.0), 1);
  assert_equals_int (digital.n_codes, 65);
  for (guint i = 0; i < 65; i++)
    assert_equals_int (digital.codes[i], i);
}
GST_END_TEST;

GST_START_TEST (test_files_that_are_no_helper)
{
  static const gchar *const cases[][2] = {
    { HELPER_DIR "/libmissing_v4l2.so", "no such file" },
    { HELPER_DIR "/libempty_v4l2.so", "neither analogue nor digital" },
    { HELPER_DIR "/../../config.h", "cannot be loaded" },
    { HELPER_DIR "/../../sensors/imx219.so", "not an RDK gain helper" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    GstCamGainLut analogue, digital;
    GError *error = NULL;

    fail_if (gst_cam_gain_lut_load_helper (
        cases[i][0], &analogue, &digital, &error));
    fail_unless (g_str_has_prefix (error->message, cases[i][0]));
    assert_error (&error, cases[i][1]);
  }
}
GST_END_TEST;

static Suite *
gainlut_suite (void)
{
  Suite *suite = suite_create ("gainlut");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_imx219_tables);
  tcase_add_test (tcase, test_any_model_there_and_back);
  tcase_add_test (tcase, test_holes_and_terminator);
  tcase_add_test (tcase, test_impossible_tables);
  tcase_add_test (tcase, test_s100_helper);
  tcase_add_test (tcase, test_x5_helper);
  tcase_add_test (tcase, test_files_that_are_no_helper);
  return suite;
}

GST_CHECK_MAIN (gainlut)
