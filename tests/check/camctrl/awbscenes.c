/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* White balance on real scenes, from the zones that camisp measures.
 *
 * `awbscenes-check FOLDER tuned|untuned MODEL` prints each scene's error with
 * another model: that is how fit-model.py cross-validates. */

#include <gst/app/app.h>

#include "gst/camctrl/awb/gstcamawb.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define SIDE ((gsize) 32)
#define SCENE_BYTES (SIDE * SIDE * 6)

enum
{
  SENSOR = 2,
  LUX = 4,
  RED,
  BLUE,
};

static gchar *folder;

static GBytes *
read_data (const gchar *name)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  gchar *data;
  gsize size;

  if (!g_file_get_contents (path, &data, &size, NULL))
    g_error ("cannot read %s", path);
  return g_bytes_new_take (data, size);
}

/* Each pixel becomes an RGGB cell. */
static GstBuffer *
mosaic_of (const guint16 *rgb)
{
  guint16 *cells = g_new (guint16, 4 * SIDE * SIDE);

  for (gsize y = 0; y < 2 * SIDE; y++) {
    for (gsize x = 0; x < 2 * SIDE; x++)
      cells[y * 2 * SIDE + x] = rgb[(y / 2 * SIDE + x / 2) * 3 + x % 2 + y % 2];
  }
  return gst_buffer_new_wrapped (cells, 4 * SIDE * SIDE * sizeof *cells);
}

/* The scenes have no black level and no shading. */
static TestRun *
start_camera (const gchar *sensor)
{
  g_autofree gchar *tuning = sensor
      ? g_strdup_printf ("isp-config=\"%s/%s.json\"", folder, sensor)
      : g_strdup ("");
  TestRun *run = test_run_new (
      "appsrc name=src caps=video/x-bayer,"
      "format=rggb16le,width=64,height=64,framerate=30/1 ! "
      "camisp black-level=0 lens-shading=0 %s" TEST_SINK " async=false",
      tuning);

  test_run_play (run);
  return run;
}

static gdouble
error_of (TestRun *run, const guint16 *rgb, GStrv row, GstCamAwbConfig config)
{
  const gdouble light[] = { g_ascii_strtod (row[RED], NULL), 1,
    g_ascii_strtod (row[BLUE], NULL) };
  g_autoptr (GstSample) sample = NULL;
  const GstCamFrameMeta *meta;
  GstCamAwb awb = { 0 };

  gst_app_src_push_buffer (
      GST_APP_SRC (test_run_element (run, "src")), mosaic_of (rgb));
  sample = test_run_pull (run);
  meta = test_sample_meta (sample);
  config.guide = meta->guide ? &meta->guide->awb : NULL;
  gst_cam_awb_process_raw (&awb, &config, meta->stats);
  return test_degrees_between (
      light, (gdouble[]){ 1 / awb.request.red, 1, 1 / awb.request.blue });
}

/* Returns the mean error. */
static gdouble
measure (gboolean tuned, const GstCamAwbModel *model)
{
  g_autoptr (GBytes) table = read_data ("scenes.tsv");
  g_autoptr (GBytes) pictures = read_data ("scenes_32x32_rgb16le.raw");
  g_auto (GStrv) lines = g_strsplit (g_bytes_get_data (table, NULL), "\n", -1);
  const gsize count = g_bytes_get_size (pictures) / SCENE_BYTES;
  const guint16 *rgb = g_bytes_get_data (pictures, NULL);
  g_autoptr (TestRun) run = NULL;
  g_autofree gchar *sensor = NULL;
  gdouble sum = 0;

  fail_unless (g_strv_length (lines) > count);
  for (gsize i = 0; i < count; i++, rgb += SCENE_BYTES / 2) {
    g_auto (GStrv) row = g_strsplit (lines[i + 1], "\t", -1);
    gdouble degrees;

    if (g_strcmp0 (sensor, row[SENSOR]) != 0) {
      g_clear_pointer (&run, test_run_free);
      g_free (sensor);
      sensor = g_strdup (row[SENSOR]);
      run = start_camera (tuned ? sensor : NULL);
    }
    degrees = error_of (run, rgb, row,
        (GstCamAwbConfig){ .model = model,
            .lux = tuned ? g_ascii_strtod (row[LUX], NULL) : 0 });
    if (model)
      g_print ("%.3f\n", degrees);
    sum += degrees;
  }
  return sum / (gdouble) count;
}

static const struct
{
  const gchar *name;
  gboolean tuned;
  gdouble limit;
} cases[] = { { "tuned", TRUE, 2.1 }, { "untuned", FALSE, 2.5 } };

/* No measure of accuracy, since the model has seen these scenes. It shows that
 * the table and the code still agree. */
GST_START_TEST (test_model_fits_its_own_scenes)
{
  assert_near (
      measure (TEST_ROW (cases).tuned, NULL), 0, TEST_ROW (cases).limit);
}
GST_END_TEST;

static gchar **arguments;

GST_START_TEST (test_print_errors)
{
  g_autoptr (GMappedFile) file = g_mapped_file_new (arguments[3], FALSE, NULL);

  fail_unless (
      file && g_mapped_file_get_length (file) == sizeof (GstCamAwbModel));
  measure (g_str_equal (arguments[2], "tuned"),
      (gconstpointer) g_mapped_file_get_contents (file));
}
GST_END_TEST;

int
main (int argc, char **argv)
{
  Suite *suite;
  TCase *tcase;

  folder = argc == 4 ? argv[1] : test_data_require ("data/awb");
  arguments = argv;
  gst_check_init (NULL, NULL);
  suite = suite_create ("awbscenes");
  tcase = tcase_create ("general");
  suite_add_tcase (suite, tcase);
  if (argc == 4)
    tcase_add_test (tcase, test_print_errors);
  else
    test_add_rows (tcase, test_model_fits_its_own_scenes, TEST_TABLE (cases));
  return gst_check_run_suite (suite, "awbscenes", __FILE__);
}
