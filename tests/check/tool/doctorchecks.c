/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The doctor's checks that no fault of the simulator reaches. */

#include "ext/tool/doctor/content.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define DOCTOR "doctor --json --report /dev/null "
#define MANUAL "'extends': 'mycam'"
#define RAW "video/x-bayer,width=640,height=480,format="
#define YUV "video/x-raw,width=320,height=240,format="

/* Descriptions of the IMX219; the one in the manual is right. */
static const struct
{
  const gchar *keys;
  const gchar *options;
  const gchar *step;
  const gchar *cause;
} descriptions[] = {
  { MANUAL, "", NULL, NULL },
  { MANUAL ", 'bayer': {'order': 'grbg'}", "", "content", "Bayer order" },
  { MANUAL, ",lux=0", "content", "blank" },
  { MANUAL ", 'exposure': {'register': {'address': 0, 'bytes': 2}}", "",
      "read-back", "does not read back" },
  { MANUAL ", 'bus': {'register-endian': 'little'},"
           "'chip-id': {'register': 1, 'value': 25}",
      "", "chip-id", "all zeros" },
  /* The chip takes the two bytes of the write for an address. */
  { "'bus': {'address': 16, 'register-bits': 8},"
    "'chip-id': {'register': 1, 'value': 25, 'wake': [[1, 0]]},"
    "'start': [[1, 1]], 'stop': [[1, 0]], 'bayer': {'order': 'rggb'},"
    "'modes': [{'width': 640, 'height': 480, 'bits': 10, 'table': [],"
    "'pixel-rate': 182400000, 'line-length': 3448, 'frame-length': 1763}]",
      ",variant=bare --i2c-bus 1", "chip-id", "all zeros" },
};

/* Frames of @caps are passed off as the format @label. */
static const struct
{
  const gchar *device;
  const gchar *caps;
  const gchar *label;
  const gchar *verdict;
} frames[] = {
  { "i2c", RAW "rggb10le", "rggb10le", NULL },
  { "i2c,lux=20", RAW "rggb10le", "rggb10le", NULL },
  { "i2c,lux=20,noise=10", RAW "rggb10le", "rggb10le", NULL },
  { "i2c,lux=3000", RAW "rggb10le", "rggb10le", NULL },
  { "i2c,cct=2500", RAW "rggb10le", "rggb10le", NULL },
  { "i2c,scene=grey,cct=4520", RAW "rggb10le", "rggb10le", NULL },
  { "i2c", RAW "rggb10le", "gbrg10le", "Bayer order" },
  { "i2c", RAW "rggb10p", "rggb10p", NULL },
  { "i2c,lux=20", RAW "rggb10p", "grbg10p", "Bayer order" },
  { "i2c", RAW "rggb", "gbrg", "Bayer order" },
  { "i2c,lux=40", RAW "rggb10le", "grbg10le", "Bayer order" },
  /* In this light, red and blue are as equal as the greens. */
  { "i2c,scene=grey,cct=4520", RAW "rggb10le", "grbg10le", "Bayer order" },
  { "i2c", RAW "rggb10le", "rggb12le", "lower bit depth" },
  { "i2c,lux=0", RAW "rggb10le", "rggb10le", "blank" },
  { "i2c,lux=0,noise=0", RAW "rggb10le", "rggb10le", "blank" },
  { "i2c,scene=grey,lux=100000", RAW "rggb10le", "rggb10le", "blank" },
  { "generic,variant=yuv", YUV "YUY2", "YUY2", NULL },
  { "generic,variant=yuv", YUV "YUY2", "UYVY", "YUV order" },
  { "gmsl,size=320x240", YUV "UYVY", "UYVY", NULL },
  { "gmsl,size=320x240", YUV "UYVY", "YUY2", "YUV order" },
};

static const struct
{
  guint width, height, frames, errors;
  const gchar *state;
} nodes[] = {
  { 640, 480, 100, 10, "running" },
  { 640, 480, 100, 11, "disturbed" },
  { 640, 479, 100, 0, "truncated" },
  { 320, 480, 0, 0, "truncated" },
  { 640, 480, 0, 0, "stalled" },
};

GST_START_TEST (test_wrong_description)
{
  g_autofree gchar *text =
      g_strdup_printf ("{'version': 1, %s}", descriptions[__i__].keys);
  g_autofree gchar *manual = test_read_code_block (SENSORS_PAGE, "json");
  g_autofree gchar *right = test_write_file ("mycam.json", manual);
  g_autofree gchar *wrong = test_write_json ("wrong.json", text);
  g_autofree gchar *right_folder = g_path_get_dirname (right);
  g_autofree gchar *wrong_folder = g_path_get_dirname (wrong);
  g_autofree gchar *path = g_strjoin (":", right_folder, wrong_folder, NULL);
  const gchar *step = descriptions[__i__].step;
  g_autoptr (TestTool) tool = NULL;

  g_setenv ("GST_CAM_SENSOR_PATH", path, TRUE);
  tool = test_tool_run (DOCTOR "--sensor wrong sim:i2c,realtime=0%s",
      descriptions[__i__].options);
  test_remove_file (right);
  test_remove_file (wrong);

  fail_unless (tool->status == (step != NULL), "%.1500s", tool->out);
  if (step) {
    const gchar *cause = json_object_get_string_member (tool->json, "cause");

    fail_unless (strstr (cause, descriptions[__i__].cause), "%s", cause);
    ck_assert_str_eq (
        json_object_get_string_member (tool->json, "broken"), step);
  }
}
GST_END_TEST;

static GstSample *
capture (const gchar *device, const gchar *caps)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:%s,realtime=0 ! %s" TEST_SINK, device, caps);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  g_autoptr (GstBuffer) copy =
      gst_buffer_copy_deep (gst_sample_get_buffer (sample));

  return gst_sample_new (copy, gst_sample_get_caps (sample), NULL, NULL);
}

static void
expect_verdict (GstBuffer *buffer, const GstCaps *caps, const gchar *expected)
{
  const gchar *verdict = doctor_content_judge (buffer, caps);

  fail_unless (expected ? verdict && strstr (verdict, expected) : !verdict,
      "expected %s, got %s", GST_STR_NULL (expected), GST_STR_NULL (verdict));
}

GST_START_TEST (test_mislabelled_frame)
{
  g_autoptr (GstSample) sample =
      capture (frames[__i__].device, frames[__i__].caps);
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (sample));

  gst_caps_set_simple (
      caps, "format", G_TYPE_STRING, frames[__i__].label, NULL);
  expect_verdict (gst_sample_get_buffer (sample), caps, frames[__i__].verdict);
}
GST_END_TEST;

static const TestInt shifts[] = { { "12 bits", 2 }, { "16 bits", 6 } };

/* Twelve bits, or ten at the top of the word, where ten are announced. */
GST_START_TEST (test_too_many_bits)
{
  g_autoptr (GstSample) sample = capture ("i2c", RAW "rggb10le");
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  GstMapInfo map;

  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READWRITE));
  for (gsize i = 0; i + 1 < map.size; i += 2) {
    guint value = GST_READ_UINT16_LE (map.data + i);

    GST_WRITE_UINT16_LE (map.data + i, value << TEST_ROW (shifts).value);
  }
  gst_buffer_unmap (buffer, &map);
  expect_verdict (buffer, gst_sample_get_caps (sample), "too large");
}
GST_END_TEST;

GST_START_TEST (test_unwritten_picture)
{
  g_autoptr (GstSample) sample = capture ("generic,variant=yuv", YUV "NV12");
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  gst_buffer_memset (buffer, 0, 128, gst_buffer_get_size (buffer));
  expect_verdict (buffer, gst_sample_get_caps (sample), "blank");
  gst_buffer_memset (buffer, 0, 0, gst_buffer_get_size (buffer));
  expect_verdict (buffer, gst_sample_get_caps (sample), "all zeros");
}
GST_END_TEST;

GST_START_TEST (test_vi_state)
{
  g_autofree gchar *text =
      g_strdup_printf ("vi0:\nimx219 => mipi0 => csi0 => isp0 => vipp0\n"
                       "input => hoff: 0, voff: 0, w: 640, h: 480\n"
                       "prs_in => x: %u, y: %u, hb: 600, hs: 3448\n"
                       "buf => cnt: 4 size: 462848 rest: 4\n"
                       "frame => cnt: %u, lost_cnt: 0, error_cnt: %u\n",
          nodes[__i__].width, nodes[__i__].height, nodes[__i__].frames,
          nodes[__i__].errors);
  g_autofree gchar *path = test_write_file ("vi", text);
  g_autoptr (TestTool) tool = test_tool_run (DOCTOR "--vi '%s'", path);
  JsonObject *node = json_array_get_object_element (
      json_object_get_array_member (tool->json, "vi"), 0);

  test_remove_file (path);
  ck_assert_str_eq (
      json_object_get_string_member (node, "state"), nodes[__i__].state);
  ck_assert_int_eq (tool->status, !g_str_equal (nodes[__i__].state, "running"));
}
GST_END_TEST;

static Suite *
doctorchecks_suite (void)
{
  Suite *suite = suite_create ("doctorchecks");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_wrong_description, 0, G_N_ELEMENTS (descriptions));
  tcase_add_loop_test (tcase, test_mislabelled_frame, 0, G_N_ELEMENTS (frames));
  test_add_rows (tcase, test_too_many_bits, TEST_TABLE (shifts));
  tcase_add_test (tcase, test_unwritten_picture);
  tcase_add_loop_test (tcase, test_vi_state, 0, G_N_ELEMENTS (nodes));
  return suite;
}

GST_CHECK_MAIN (doctorchecks)
