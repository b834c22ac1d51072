/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam calibrate on the simulator's frames and on drawn ones. */

#include <math.h>

#include "tests/support/chart.h"
#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define SIM \
  "camsrc device=sim,realtime=0,shading=1,%s sensor-mode=1640x1232 " \
  "exposure-time=%u gain=1 "
#define SIM_CORNERS " --corners 580,456,1060,456,1060,776,580,776"

#define DRAWN "calibrate -f rggb -s 192x128 -o out.json "
#define CORNERS " --corners 0,0,192,0,192,128,0,128"
#define CHART DRAWN "--black-level 16 --temperature 5000 --chart "

static void
capture (const gchar *file, const gchar *options, guint exposure_us)
{
  g_autoptr (TestRun) run = test_run_new (SIM
      "num-buffers=1 ! video/x-bayer,format=rggb10p ! filesink location=%s",
      options, exposure_us, file);

  test_run_to_eos (run);
}

static JsonNode *
read_output (void)
{
  g_autofree gchar *text = test_read_file ("out.json");

  return json_from_string (text, NULL);
}

static void
assert_flat (void)
{
  g_autoptr (TestRun) run = test_run_new (SIM
      "isp-config=out.json ! video/x-raw,format=RGB" TEST_SINK,
      "scene=grey", 8000);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  gdouble centre[3], corner[3];

  test_sample_rgb (sample, 800, 600, 32, 32, centre);
  test_sample_rgb (sample, 0, 1200, 32, 32, corner);
  for (guint c = 0; c < 3; c++)
    assert_near (corner[c], centre[c], 2);
}

/* The light of the last picture is one that the calibration has not seen. */
GST_START_TEST (test_simulated_camera)
{
  g_autoptr (TestTool) tool = NULL;
  g_autofree gchar *pipeline = g_strdup_printf (SIM
      "isp-config=out.json isp-params=\"p,curve=<>\" red-gain=%f blue-gain=%f",
      "cct=4000", 8000, 1 / (0.245 + 1770.0 / 4000),
      1 / (0.99 - 1600.0 / 4000));
  gint boxes[GST_CAM_N_PATCHES][4];
  gdouble error;

  capture ("dark", "lux=0", 100);
  capture ("flat", "scene=grey", 24000);
  capture ("warm", "cct=2850", 8000);
  capture ("cold", "cct=6500", 8000);
  tool = test_tool_run (
      "calibrate --json -f rggb10p -s 1640x1232 -o out.json --dark dark "
      "--flat flat --chart cold --temperature 6500" SIM_CORNERS
      " --chart warm --temperature 2850" SIM_CORNERS);
  for (guint i = 0; i < 2; i++) {
    const gdouble cct = i ? 2850 : 6500;

    assert_near (
        1 / test_chart_figure (tool, i, "red-gain"), 0.245 + 1770 / cct, 0.01);
    assert_near (
        1 / test_chart_figure (tool, i, "blue-gain"), 0.99 - 1600 / cct, 0.01);
    fail_unless (test_chart_figure (tool, i, "before") > 6);
    assert_near (test_chart_figure (tool, i, "after"), 0, 1);
  }
  assert_near (
      json_object_get_double_member (tool->json, "black-level"), 64, 0.3);
  fail_if (json_object_has_member (tool->json, "warnings"));
  assert_flat ();

  test_chart_lay_out (boxes, 604, 480);
  error = test_chart_error (pipeline, 0, boxes);
  g_print ("Mean CIEDE2000 between the two lights: %.2f\n", error);
  assert_near (error, 0, 2);
}
GST_END_TEST;

/* A sensor with sRGB's own primaries, at the exposure in @data. */
static gdouble
chart_scene (gint x, gint y, gint c, gconstpointer data)
{
  const gdouble light[] = { 0.5, 1, 0.8 };
  const gdouble code = gst_cam_chart_srgb[y / 32 * 6 + x / 32][c];
  const gdouble linear = pow ((code / 255 + 0.055) / 1.055, 2.4);

  return fmin (16 + 239 * *(const gdouble *) data * light[c] * linear, 255);
}

static void
draw (const gchar *file, gint order, gint depth, gdouble exposure)
{
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (192, 128, order, depth, chart_scene, &exposure);

  fail_unless (g_file_set_contents (
      file, (gchar *) fixture->raw, fixture->raw_stride * 128, NULL));
}

static const struct
{
  const gchar *name;
  GstCamBayerOrder order;
  /* In `depths`. */
  gint depth;
  gdouble tolerance;
} formats[] = {
  { "rggb", GST_CAM_BAYER_RGGB, BITS_8, 0.8 },
  { "grbg10le", GST_CAM_BAYER_GRBG, BITS_10, 0.2 },
  { "gbrg12le", GST_CAM_BAYER_GBRG, BITS_12, 0.2 },
  { "bggr14le", GST_CAM_BAYER_BGGR, BITS_14, 0.2 },
  { "rggb16le", GST_CAM_BAYER_RGGB, BITS_16, 0.2 },
  { "grbg10p", GST_CAM_BAYER_GRBG, PACKED_10, 0.2 },
  { "gbrg12p", GST_CAM_BAYER_GBRG, PACKED_12, 0.2 },
};

GST_START_TEST (test_formats)
{
  g_autoptr (TestTool) tool = NULL;

  draw ("dark", TEST_ROW (formats).order, TEST_ROW (formats).depth, 0);
  draw ("chart", TEST_ROW (formats).order, TEST_ROW (formats).depth, 1);
  tool = test_tool_run ("calibrate --json -f %s -s 192x128 -o out.json --dark "
                        "dark --chart chart --temperature 5000" CORNERS,
      TEST_ROW (formats).name);
  assert_near (test_chart_figure (tool, 0, "red-gain"), 2, 0.02);
  assert_near (test_chart_figure (tool, 0, "blue-gain"), 1.25, 0.02);
  assert_near (
      test_chart_figure (tool, 0, "before"), 0, TEST_ROW (formats).tolerance);
  assert_near (json_object_get_double_member (tool->json, "black-level"),
      16 << (depths[TEST_ROW (formats).depth].bits - 8), 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *options, *keys;
} measurements[] = { { "dark", "--dark dark", "version black" },
  { "flat", "--dark dark --flat flat", "version black shading" },
  { "chart", "--dark dark --chart chart --temperature 5000" CORNERS,
      "version black red-gain blue-gain color-matrix awb" } };

/* A key that is not written comes from the sensor's shipped tuning. */
GST_START_TEST (test_no_base_writes_only_what_was_measured)
{
  g_autoptr (TestTool) tool = NULL;
  g_autoptr (JsonNode) node = NULL;
  g_auto (GStrv) keys = g_strsplit (TEST_ROW (measurements).keys, " ", -1);
  g_autofree gchar *flat = g_strnfill (192 * 128, 120);

  draw ("dark", 0, BITS_8, 0);
  draw ("chart", 0, BITS_8, 1);
  fail_unless (g_file_set_contents ("flat", flat, -1, NULL));
  tool = test_tool_run (DRAWN "%s", TEST_ROW (measurements).options);
  fail_unless (tool->status == 0, "%s", tool->err);
  node = read_output ();
  for (guint i = 0; keys[i]; i++)
    fail_unless (json_object_has_member (json_node_get_object (node), keys[i]));
  fail_unless_equals_int (
      json_object_get_size (json_node_get_object (node)), g_strv_length (keys));
}
GST_END_TEST;

GST_START_TEST (test_base_and_a_clipped_patch)
{
  g_autoptr (TestTool) tool = NULL;
  g_autoptr (JsonNode) node = NULL;
  JsonObject *root;
  JsonArray *lights;

  draw ("chart", 0, BITS_8, 1.3);
  fail_unless (g_file_set_contents ("out.json",
      "{\"version\": 1, \"denoise\": 2, \"black\": {\"level\": 64, \"bits\": "
      "10}, \"awb\": {\"illuminants\": ["
      "{\"temperature\": 5000, \"red\": 0.9, \"blue\": 0.2},"
      "{\"temperature\": 7000, \"red\": 0.6, \"blue\": 0.7}]}}",
      -1, NULL));
  tool = test_tool_run (
      DRAWN "--base out.json --chart chart --temperature 5000" CORNERS);
  fail_unless (tool->status == 0, "%s", tool->err);
  fail_unless (strstr (tool->out, "Black level: 16 at 8 bits"));
  fail_unless (strstr (tool->err, "patch 19 is clipped and is left out"));
  fail_unless (strstr (tool->err, "7000 K is no bluer"));

  node = read_output ();
  root = json_node_get_object (node);
  assert_near (json_object_get_double_member (root, "denoise"), 2, 0);
  lights = json_object_get_array_member (
      json_object_get_object_member (root, "awb"), "illuminants");
  fail_unless_equals_int (json_array_get_length (lights), 2);
  assert_near (json_object_get_double_member (
                   json_array_get_object_element (lights, 0), "red"),
      0.5, 0.01);
}
GST_END_TEST;

static const struct
{
  const gchar *call;
  gint status;
  const gchar *message;
} refusals[] = {
  { CHART "bright" CORNERS, 1, "patches are clipped" },
  { CHART "dark" CORNERS, 1, "patches are too dark" },
  { CHART "chart --corners 16,0,192,0,192,128,16,128", 1, "1 is misplaced" },
  { CHART "chart --corners 192,128,0,128,0,0,192,0", 1, "white to black" },
  { CHART "chart --corners 0,0,192,0,0,128,192,128", 1, "go round" },
  { CHART "chart --corners 0,0,200,0,192,128,0,128", 1, "outside" },
  { CHART "chart --corners 0,0,30,0,30,20,0,20", 1, "too small" },
  { CHART "chart --corners 0,0,nan,0,30,20,0,20", 2, "eight numbers" },
  { CHART "chart", 2, "one --corners" },
  { CHART "chart -f bggr" CORNERS, 1, "Bayer order" },
  { CHART "chart -f grbg" CORNERS, 1, "chart: " },
  { DRAWN "--dark chart", 1, "not dark" },
  { DRAWN "--dark dark -s 192x130", 1, "shorter than one" },
  { DRAWN "--dark dark -s 192x126", 1, "longer than one" },
  { DRAWN "--dark dark -s 96x128 -f rggb10le", 1, "more than 10 bits" },
  { DRAWN "--dark dark -f nv12", 2, "no Bayer format" },
  { DRAWN "--dark dark --stride 100", 2, "--stride must" },
  { DRAWN "--dark dark -o dark", 2, "overwrite" },
  { DRAWN "--dark dark --flat dark", 1, "too dark" },
  { DRAWN "--dark dark --flat bright", 1, "clipped" },
  { DRAWN "--black-level 0 --flat chart", 1, "not flat" },
  { DRAWN "--flat chart", 2, "black level is unknown" },
};

GST_START_TEST (test_refusals)
{
  draw ("dark", 0, BITS_8, 0);
  draw ("chart", 0, BITS_8, 1);
  draw ("bright", 0, BITS_8, 4);
  for (guint i = 0; i < G_N_ELEMENTS (refusals); i++) {
    g_autoptr (TestTool) tool = test_tool_run ("%s", refusals[i].call);

    fail_unless (tool->status == refusals[i].status &&
            strstr (tool->err, refusals[i].message),
        "%s: %d, %s", refusals[i].call, tool->status, tool->err);
    fail_if (g_file_test ("out.json", G_FILE_TEST_EXISTS));
  }
}
GST_END_TEST;

static Suite *
calibrate_suite (void)
{
  Suite *suite = suite_create ("calibrate");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  tcase_add_test (tcase, test_simulated_camera);
  test_add_rows (tcase, test_formats, TEST_TABLE (formats));
  test_add_rows (tcase, test_no_base_writes_only_what_was_measured,
      TEST_TABLE (measurements));
  tcase_add_test (tcase, test_base_and_a_clipped_patch);
  tcase_add_test (tcase, test_refusals);
  return suite;
}

GST_CHECK_MAIN (calibrate)
