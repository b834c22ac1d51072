/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam selftest finds each way in which the simulator is told to be other
 * than assumed, and the description that it writes puts it right. */

#include "tests/support/aeloop.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define SIM "sim,realtime=0,"
#define EVERYTHING \
  "sample-shift=6,row-alignment=2,order=bggr,order-flips=vertical," \
  "black-level=100,line-time=1.2,exposure-delay=3,gain-delay=2," \
  "gain-exponent=0.8"
#define MIRRORED "sensor-mode=1920x1080 video-direction=horiz"
/* Mean differences of 8-bit pictures. */
#define SAME 1.5
#define SPOILT 5

static const struct
{
  const gchar *name;
  const gchar *options;
  const gchar *fact;
  const gchar *measured;
  /* What brings it out in a picture; NULL if a still one cannot show it. */
  const gchar *shown_by;
} deviations[] = {
  { "shifted", "sample-shift=4", "alignment", "the low 14 bits of 16",
      "! video/x-bayer,format={rggb10le,rggb14le},width=640,height=480 ! "
      "camisp" },
  { "unpadded", "row-alignment=2", "row-padding", "strides 640 800 1640 1920",
      "sensor-mode=1640x1232" },
  { "order stays", "order-flips=horizontal", "bayer-order",
      "none rggb, horizontal grbg, vertical rggb, both grbg",
      "video-direction=180" },
  { "black", "black-level=100", "black-level", "400 of 4096", "" },
  { "slow clock", "line-time=1.25", "frame-rate", "24.00 fps", "" },
  { "weak gain", "gain-exponent=0.7", "gain-law", NULL, "" },
  { "late exposure", "exposure-delay=3", "exposure-delay", "3 frames", NULL },
  { "late gain", "gain-delay=3", "gain-delay", "3 frames", NULL },
};

static const struct
{
  const gchar *name;
  const gchar *device;
  /* The facts that differ, and those that stay open. */
  const gchar *differing;
  const gchar *open;
} cameras[] = {
  { "as assumed", SIM "flicker=50", "", "" },
  { "from user space", "sim:i2c,realtime=0,gain-delay=2,sample-shift=2",
      "alignment gain-delay", "" },
  { "no colour bars", "sim:vin,realtime=0,cct=3000,order=grbg", "bayer-order",
      "" },
  { "unknown", SIM "variant=mono", "black-level gain-delay", "bayer-order" },
  { "dark", SIM "variant=mono,lux=0", "black-level",
      "alignment bayer-order exposure-delay gain-delay gain-law" },
  { "webcam", SIM "variant=yuv", "",
      "row-padding alignment black-level bayer-order exposure-delay gain-delay "
      "gain-law" },
  /* The last is slow to simulate. */
  { "hardware ISP", "sim:k510,realtime=0,exposure-delay=3", "exposure-delay",
      "row-padding alignment black-level bayer-order gain-law" },
};

static gchar *shipped_path;

static void
setup (void)
{
  shipped_path = g_strdup (g_getenv ("GST_CAM_SENSOR_PATH"));
  test_folder_enter ();
}

static void
teardown (void)
{
  test_folder_leave ();
  g_setenv ("GST_CAM_SENSOR_PATH", shipped_path, TRUE);
  g_free (shipped_path);
}

static void
use_description (void)
{
  g_autofree gchar *path = g_strconcat (".:", shipped_path, NULL);

  g_setenv ("GST_CAM_SENSOR_PATH", path, TRUE);
}

/* Checks which facts have @result, and returns the last of them. */
static JsonObject *
assert_facts (const TestTool *tool, const gchar *result, const gchar *expected)
{
  JsonArray *facts = json_object_get_array_member (tool->json, "facts");
  g_autoptr (GString) names = g_string_new (NULL);
  JsonObject *last = NULL;

  for (guint i = 0; i < json_array_get_length (facts); i++) {
    JsonObject *fact = json_array_get_object_element (facts, i);

    if (g_str_equal (json_object_get_string_member (fact, "result"), result)) {
      g_string_append_printf (names, "%s%s", last ? " " : "",
          json_object_get_string_member (fact, "fact"));
      last = fact;
    }
  }
  fail_unless (g_str_equal (names->str, expected), "%s: \"%s\", not \"%s\"",
      result, names->str, expected);
  return last;
}

static TestTool *
selftest (const gchar *device, const gchar *differing, const gchar *open)
{
  TestTool *tool = test_tool_run ("selftest --json --output . %s", device);

  fail_if (json_object_has_member (tool->json, "error"), "%s",
      json_object_get_string_member (tool->json, "error"));
  assert_facts (tool, "differs", differing);
  assert_facts (tool, "open", open);
  assert_equals_int (tool->status, *differing ? 1 : 0);
  /* A sensor's description cannot correct an ISP. */
  assert_equals_int (json_object_has_member (tool->json, "description"),
      *differing && !g_str_has_prefix (differing, "isp-"));
  return tool;
}

static GstSample *
take_picture (const gchar *options, const gchar *rest)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" SIM "noise=0,%s exposure-time=1500 gain=4 %s ! "
      "video/x-raw,format=RGB,width=640,height=480" TEST_SINK,
      options, rest);

  return test_run_take (run, 0);
}

static gdouble
distance_from (GstSample *right, const gchar *options, const gchar *rest)
{
  g_autoptr (GstSample) sample = take_picture (options, rest);
  GstMapInfo a, b;
  gdouble sum = 0;

  gst_buffer_map (gst_sample_get_buffer (right), &a, GST_MAP_READ);
  gst_buffer_map (gst_sample_get_buffer (sample), &b, GST_MAP_READ);
  assert_equals_uint64 (a.size, b.size);
  for (gsize i = 0; i < a.size; i++)
    sum += ABS (a.data[i] - b.data[i]);
  sum /= (gdouble) a.size;
  gst_buffer_unmap (gst_sample_get_buffer (sample), &b);
  gst_buffer_unmap (gst_sample_get_buffer (right), &a);
  return sum;
}

/* By what factor the light in a frame strays at most from what its meta says,
 * while AE follows a step down in light that takes both exposure and gain. */
static gdouble
worst_meta_error (const gchar *options)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" SIM
                    "scene=grey,lux=200,lux@8=10,%s num-buffers=20 gamma=1 "
                    "sensor-mode=640x480 ! camctrl awb-enable=false ! "
                    "video/x-raw,format=RGB" TEST_SINK,
          options);
  gdouble least = G_MAXDOUBLE, most = 0;

  test_run_play (run);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const GstCamFrameMeta *meta = test_sample_meta (sample);
    gdouble rgb[3], response;

    test_sample_rgb (sample, 300, 220, 40, 40, rgb);
    response = rgb[1] /
        ((meta->sequence < 8 ? 200 : 10) * meta->exposure_us * meta->gain *
            meta->digital_gain);
    /* Darker frames are too coarse to tell. */
    if (rgb[1] > 15) {
      least = MIN (least, response);
      most = MAX (most, response);
    }
  }
  fail_unless (most > 0);
  return most / least;
}

GST_START_TEST (test_one_deviation)
{
  const gchar *options = TEST_ROW (deviations).options;
  const gchar *shown_by = TEST_ROW (deviations).shown_by;
  g_autofree gchar *device = g_strconcat (SIM, options, NULL);
  g_autoptr (TestTool) tool = selftest (device, TEST_ROW (deviations).fact, "");
  JsonObject *fact = assert_facts (tool, "differs", TEST_ROW (deviations).fact);
  g_autoptr (GstSample) right =
      shown_by ? take_picture ("seed=0", shown_by) : NULL;

  if (TEST_ROW (deviations).measured)
    assert_equals_string (json_object_get_string_member (fact, "measured"),
        TEST_ROW (deviations).measured);

  if (shown_by) {
    fail_unless (distance_from (right, options, shown_by) > SPOILT);
    use_description ();
    assert_near (distance_from (right, options, shown_by), 0, SAME);
  } else {
    fail_unless (worst_meta_error (options) > 1.5);
    use_description ();
    assert_near (worst_meta_error (options), 1, 0.08);
  }
}
GST_END_TEST;

GST_START_TEST (test_all_deviations_at_once)
{
  g_autoptr (GstSample) right = take_picture ("seed=0", MIRRORED);

  test_tool_free (selftest (SIM EVERYTHING,
      "frame-rate row-padding alignment black-level bayer-order exposure-delay "
      "gain-delay gain-law",
      ""));
  use_description ();
  assert_near (distance_from (right, EVERYTHING, MIRRORED), 0, SAME);
  assert_near (worst_meta_error (EVERYTHING), 1, 0.08);
  test_ae_step ("camsrc sensor-mode=640x480 device=" SIM EVERYTHING, "identity",
      (TestAeStep){ 200, 1 / 8.0, 8 });

  /* A second test builds on the first one's file. */
  test_tool_free (selftest (SIM EVERYTHING ",line-time=1.5,gain-exponent=0.9",
      "frame-rate gain-law", ""));
  assert_near (distance_from (right,
                   EVERYTHING ",line-time=1.5,gain-exponent=0.9", MIRRORED),
      0, SAME);
}
GST_END_TEST;

GST_START_TEST (test_camera)
{
  const gchar *device = TEST_ROW (cameras).device,
              *open = TEST_ROW (cameras).open;

  test_tool_free (selftest (device, TEST_ROW (cameras).differing, open));
  use_description ();
  if (*TEST_ROW (cameras).differing)
    test_tool_free (selftest (device, "", open));
}
GST_END_TEST;

static const struct
{
  const gchar *options, *differing, *open;
} isps[] = {
  { "fault=isp-swaps-gains", "isp-stages isp-proof", "isp-statistics" },
  /* So bright that some stages clip. */
  { "variant=a133,lux=3000,fault=stats-repacked", "isp-statistics", "" },
};

GST_START_TEST (test_allwinner_isp)
{
  g_autofree gchar *device =
      g_strconcat ("sim:vin,realtime=0,", TEST_ROW (isps).options, NULL);

  test_tool_free (
      selftest (device, TEST_ROW (isps).differing, TEST_ROW (isps).open));
}
GST_END_TEST;

GST_START_TEST (test_report_outlasts_a_fault)
{
  g_autoptr (TestTool) tool =
      test_tool_run ("selftest --output . " SIM "fault@30=stall");
  g_autofree gchar *report = test_read_file ("selftest.txt");

  assert_equals_int (tool->status, 1);
  fail_unless (strstr (tool->err, "no sound frame") != NULL, "%s", tool->err);
  fail_unless (strstr (report, "ok       frame-rate") != NULL);
  fail_unless (strstr (report, "no sound frame") != NULL);
#ifndef GST_DISABLE_GST_DEBUG
  fail_unless (strstr (report, "VIDIOC_STREAMON") != NULL);
#endif
}
GST_END_TEST;

static const TestText bad_keys[] = {
  { "shift", "\"raw\": { \"shift\": 3 }" },
  { "row-alignment", "\"raw\": { \"row-alignment\": 48 }" },
  { "order.both", "\"raw\": { \"order\": { \"both\": \"rgbg\" } }" },
  { "line-time-factor", "\"line-time-factor\": 0" },
  { "gain-response[1]", "\"gain-response\": [[1, 1], [2, 1]]" },
};

GST_START_TEST (test_bad_correction_is_named)
{
  g_autofree gchar *text =
      g_strdup_printf ("{ \"version\": 1, %s }", TEST_ROW (bad_keys).value);
  g_autoptr (TestTool) tool = NULL;

  fail_unless (g_file_set_contents ("imx219.json", text, -1, NULL));
  use_description ();
  tool = test_tool_run ("selftest --output . sim");
  assert_equals_int (tool->status, 1);
  fail_unless (
      strstr (tool->err, TEST_ROW (bad_keys).name) != NULL, "%s", tool->err);
}
GST_END_TEST;

static Suite *
selftest_suite (void)
{
  Suite *suite = suite_create ("selftest");
  TCase *tcase = tcase_create ("selftest");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, setup, teardown);
  test_add_rows (tcase, test_one_deviation, TEST_TABLE (deviations));
  tcase_add_test (tcase, test_all_deviations_at_once);
  test_add_rows (tcase, test_camera,
      TEST_SLICE (cameras, name, 0,
          G_N_ELEMENTS (cameras) - !g_getenv ("GST_CAM_TEST_LONG")));
  test_add_rows (tcase, test_allwinner_isp, TEST_TABLE_BY (isps, options));
  tcase_add_test (tcase, test_report_outlasts_a_fault);
  test_add_rows (tcase, test_bad_correction_is_named, TEST_TABLE (bad_keys));
  return suite;
}

GST_CHECK_MAIN (selftest);
