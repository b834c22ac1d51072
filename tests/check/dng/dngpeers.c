/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Our DNG files as LibRaw, exiftool and gst-cam calibrate see them. */

#include "tests/support/chart.h"
#include "tests/support/rows.h"

#define WIDTH 640
#define HEIGHT 480
/* The chart fills this mode. */
#define CAMERA "camsrc sensor-mode=640x480 device=sim,realtime=0,%s "
#define PLAIN "camdngdec ! camisp isp-params=\"p,curve=<>\""

static const TestText lights[] = { { "daylight", "cct=6500" },
  { "bulb", "cct=2850" } };

static void
record (const gchar *file, const gchar *scene, const gchar *rest)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMERA "%s ! camdngenc ! multifilesink location=%s", scene, rest, file);

  test_run_to_eos (run);
}

static gchar *
output_of (const gchar *command)
{
  g_autoptr (GError) error = NULL;
  gchar *out = NULL;
  gint status = 0;

  fail_unless (g_spawn_command_line_sync (command, &out, NULL, &status, &error),
      "%s", error ? error->message : "");
  fail_unless (status == 0, "%s failed", command);
  return out;
}

/* The mean CIEDE2000 between camisp's patches and those of an 8-bit PPM. */
static gdouble
compare (const gchar *dng, const gchar *ppm)
{
  g_autoptr (TestRun) run = test_run_new ("filesrc location=%s ! " PLAIN
                                          " ! video/x-raw,format=RGB" TEST_SINK,
      dng);
  g_autoptr (GstSample) ours = test_run_start (run, 0);
  const gsize size = (gsize) WIDTH * HEIGHT * 3;
  g_autoptr (GstSample) theirs = NULL;
  g_autoptr (GstBuffer) buffer = NULL;
  gint boxes[GST_CAM_N_PATCHES][4];
  gdouble sum = 0;
  gsize length;
  gchar *data;

  fail_unless (
      g_file_get_contents (ppm, &data, &length, NULL) && length > size);
  buffer = gst_buffer_new_wrapped (data, length);
  gst_buffer_resize (buffer, (gssize) (length - size), (gssize) size);
  theirs = gst_sample_new (buffer, gst_sample_get_caps (ours), NULL, NULL);

  test_chart_lay_out (boxes, 104, 104);
  for (guint i = 0; i < GST_CAM_N_PATCHES; i++) {
    gdouble rgb[2][3], lab[2][3];

    for (guint k = 0; k < 2; k++) {
      test_sample_rgb (k ? ours : theirs, boxes[i][0], boxes[i][1], boxes[i][2],
          boxes[i][3], rgb[k]);
      gst_cam_srgb_to_lab (rgb[k], lab[k]);
    }
    /* The red patch, to be sure that these are the patches. */
    fail_unless (i != 14 || rgb[0][0] > 2 * rgb[0][1]);
    sum += gst_cam_ciede2000 (lab[0], lab[1]);
  }
  GST_INFO ("%s: the mean CIEDE2000 is %.2f", dng, sum / GST_CAM_N_PATCHES);
  return sum / GST_CAM_N_PATCHES;
}

GST_START_TEST (test_libraw)
{
  record ("a.dng", TEST_ROW (lights).value, "num-buffers=12 ! camctrl");
  /* The file's balance, no brightening, the file's white, and sRGB's curve. */
  g_free (output_of ("dcraw_emu -w -W -c 0 -q 0 -g 2.4 12.92 a.dng"));
  assert_near (compare ("a.dng", "a.dng.ppm"), 0, 3);

  /* Our own reading of the public tags, as in another camera's file. */
  g_free (output_of ("exiftool -IFD0:DNGPrivateData= -m -o b.dng a.dng"));
  assert_near (compare ("b.dng", "a.dng.ppm"), 0, 3);
}
GST_END_TEST

GST_START_TEST (test_exiftool)
{
  g_autofree gchar *out = NULL;

  record ("a.dng", "lux=100", "num-buffers=1 exposure-time=20000 gain=4");
  out =
      output_of ("exiftool -s3 -validate -error -warning -Model -ExposureTime "
                 "-ISO -BlackLevel -WhiteLevel -CFAPattern a.dng");
  assert_equals_string (
      out, "OK\nimx219\n1/50\n400\n64\n1023\n[Red,Green][Green,Blue]\n");
}
GST_END_TEST

#define CALIBRATE \
  "calibrate -o out.json --chart chart.dng --temperature 4000 " \
  "--corners 80,80,560,80,560,400,80,400 "

GST_START_TEST (test_calibrate)
{
  g_autoptr (TestTool) tool = NULL, mixed = NULL;

  record ("chart.dng", "cct=4000", "num-buffers=1 exposure-time=8000 gain=1");
  tool = test_tool_run (CALIBRATE "--json");
  assert_near (
      1 / test_chart_figure (tool, 0, "red-gain"), 0.245 + 1770 / 4000., 0.01);
  assert_near (test_chart_figure (tool, 0, "after"), 0, 1);
  assert_equals_float (
      json_object_get_double_member (tool->json, "black-level"), 64);

  record ("dark.dng", "lux=0", "num-buffers=1 ! video/x-bayer,format=rggb");
  mixed = test_tool_run (CALIBRATE "--dark dark.dng");
  fail_unless (mixed->status != 0 &&
          strstr (mixed->err, "all frames must be 640x480 rggb."),
      "%s", mixed->err);
}
GST_END_TEST

static Suite *
dngpeers_suite (void)
{
  Suite *suite = suite_create ("dngpeers");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (tcase, test_libraw, TEST_TABLE (lights));
  tcase_add_test (tcase, test_exiftool);
  tcase_add_test (tcase, test_calibrate);
  return suite;
}

GST_CHECK_MAIN (dngpeers)
