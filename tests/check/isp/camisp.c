/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The camisp element: formats, framing, errors, properties and control. */

#include <gst/controller/controller.h>
#include <unistd.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define BAYER "video/x-bayer,format=rggb,width=6,height=4"
#define FRAME_SIZE 24
#define TO_RGB " ! video/x-raw,format=RGB"
/* GStreamer's own mosaic of one colour; its rows are padded to 40 bytes. */
#define SOURCE \
  "videotestsrc pattern=solid-color foreground-color=0xffb4643c ! " \
  "video/x-bayer,format=grbg,width=38,height=8,framerate=10/1 ! "

static const gdouble colour[3] = { 0xb4, 0x64, 0x3c };

static void
assert_colour (
    GstSample *sample, gdouble r, gdouble g, gdouble b, gdouble tolerance)
{
  gdouble rgb[3];

  test_sample_rgb (sample, 0, 0, 38, 8, rgb);
  assert_near (rgb[0], r, tolerance);
  assert_near (rgb[1], g, tolerance);
  assert_near (rgb[2], b, tolerance);
}

static GstSample *
first_sample (TestRun *owned)
{
  g_autoptr (TestRun) run = owned;

  return test_run_take (run, 0);
}

static guint8
byte_at (GstBuffer *buffer, gsize offset)
{
  guint8 byte = 0;

  fail_unless (gst_buffer_extract (buffer, offset, &byte, 1) == 1);
  return byte;
}

static const struct
{
  const gchar *name;
  gint tolerance;
  gboolean has_fourth_byte;
} outputs[] = {
  { "NV12", 3, FALSE },
  { "NV21", 3, FALSE },
  { "I420", 3, FALSE },
  { "RGB", 0, FALSE },
  { "BGR", 0, FALSE },
  { "RGBx", 0, TRUE },
  { "BGRx", 0, TRUE },
  { "RGBA", 0, TRUE },
  { "BGRA", 0, TRUE },
};

GST_START_TEST (test_output_formats)
{
  g_autoptr (GstSample) sample = first_sample (
      test_run_new (SOURCE "camisp gamma=1 ! video/x-raw,format=%s" TEST_SINK,
          TEST_ROW (outputs).name));

  assert_colour (
      sample, colour[0], colour[1], colour[2], TEST_ROW (outputs).tolerance);
  if (TEST_ROW (outputs).has_fourth_byte)
    fail_unless_equals_int (byte_at (gst_sample_get_buffer (sample), 3), 255);
}
GST_END_TEST;

static gdouble
component (GstSample *sample, guint c)
{
  return test_sample_code (sample, 0, 0, (gint) c);
}

GST_START_TEST (test_values_follow_colorimetry)
{
  static const struct
  {
    const gchar *filter;
    const gchar *colorimetry;
    guint8 yuv[3];
  } cases[] = {
    { "", "2:4:7:1", { 118, 99, 166 } },
    { ",colorimetry=bt601", "bt601", { 118, 99, 166 } },
    { ",colorimetry=bt709", "bt709", { 114, 102, 165 } },
    { ",colorimetry=(string)1:4:7:1", "1:4:7:1", { 119, 95, 171 } },
    { ",format=GRAY8", "1:4:7:1", { 119 } },
  };
  g_autoptr (GstSample) sample = first_sample (test_run_new (
      SOURCE "camisp gamma=1 ! video/x-raw%s" TEST_SINK, cases[__i__].filter));
  const GstStructure *s =
      gst_caps_get_structure (gst_sample_get_caps (sample), 0);
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_string (
      gst_structure_get_string (s, "colorimetry"), cases[__i__].colorimetry);
  if (GST_VIDEO_INFO_IS_YUV (&info)) {
    fail_unless_equals_string (GST_VIDEO_INFO_NAME (&info), "NV12");
    fail_unless_equals_int (info.chroma_site, GST_VIDEO_CHROMA_SITE_JPEG);
  }
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS (&info); c++)
    assert_near (component (sample, c), cases[__i__].yuv[c], 1);
}
GST_END_TEST;

static const gchar *const balances[] = { "brightness=0.1", "contrast=1.3",
  "saturation=0.4", "hue=0.25" };

static const TestInt is_rgb[] = { { "I420", FALSE }, { "RGB", TRUE } };

GST_START_TEST (test_balance_is_that_of_videobalance)
{
  g_autoptr (GstSample) peer = first_sample (test_run_new (SOURCE
      "camisp gamma=1 ! video/x-raw,format=I420 ! videobalance %s" TEST_SINK,
      TEST_ROW (balances)));
  g_autoptr (GstSample) ours = first_sample (test_run_new (SOURCE
      "camisp gamma=1 %s ! video/x-raw,format=%s" TEST_SINK,
      TEST_ROW (balances), TEST_ROW (is_rgb).name));
  const gdouble y = (component (peer, 0) - 16) * 255 / 219;
  const gdouble u = (component (peer, 1) - 128) * 255 / 224;
  const gdouble v = (component (peer, 2) - 128) * 255 / 224;

  /* One code of luma and one of chroma make three of RGB. */
  if (TEST_ROW (is_rgb).value)
    assert_colour (
        ours, y + 1.402 * v, y - 0.344 * u - 0.714 * v, y + 1.772 * u, 3);
  for (guint c = 0; !TEST_ROW (is_rgb).value && c < 3; c++)
    assert_near (component (ours, c), component (peer, c), 1);
}
GST_END_TEST;

static const gchar *const greys[] = { "GRAY8", "GRAY16_LE" };

GST_START_TEST (test_mono)
{
  g_autoptr (TestRun) run = test_run_new (
      "videotestsrc pattern=white ! video/x-raw,format=%s,width=38,height=8 ! "
      "camisp gamma=1 digital-gain=0.4 red-gain=2" TO_RGB TEST_SINK,
      TEST_ROW (greys));
  g_autoptr (GstSample) sample = test_run_take (run, 2);

  /* videotestsrc's white is 235 or 255, depending on its version. */
  assert_colour (sample, 98, 98, 98, 4);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "red-gain"), 1);
}
GST_END_TEST;

static GstHarness *
new_harness (const gchar *caps)
{
  GstHarness *h = gst_harness_new ("camisp");

  g_object_set (h->element, "gamma", 1.0, NULL);
  gst_harness_set_caps_str (h, caps, "video/x-raw,format=RGBx");
  return h;
}

/* Byte i holds @first + i. */
static GstBuffer *
counting_buffer (gsize first, gsize size)
{
  guint8 *data = g_malloc (size);

  for (gsize i = 0; i < size; i++)
    data[i] = (guint8) (first + i);
  return gst_buffer_new_wrapped (data, size);
}

/* The first pixel is red and the last one blue, so both are plain samples. */
static GstBuffer *
pull_frame (GstHarness *h, gint red, gint blue)
{
  GstBuffer *out = gst_harness_try_pull (h);

  fail_unless (out != NULL);
  fail_unless_equals_int (byte_at (out, 0), red);
  fail_unless_equals_int (byte_at (out, gst_buffer_get_size (out) - 2), blue);
  return out;
}

GST_START_TEST (test_gathers_buffers_of_any_size)
{
  static const gsize sizes[] = { 1, 7, 24, 25, 60, 120 };
  GstHarness *h = new_harness (BAYER ",framerate=25/1");

  for (gsize at = 0; at < 5 * FRAME_SIZE; at += sizes[__i__])
    fail_unless_equals_int (
        gst_harness_push (
            h, counting_buffer (at, MIN (sizes[__i__], 5 * FRAME_SIZE - at))),
        GST_FLOW_OK);

  fail_unless_equals_int (gst_harness_buffers_received (h), 5);
  for (gint i = 0; i < 5; i++) {
    g_autoptr (GstBuffer) out =
        pull_frame (h, i * FRAME_SIZE, (i + 1) * FRAME_SIZE - 1);

    fail_unless_equals_uint64 (GST_BUFFER_PTS (out), i * 40 * GST_MSECOND);
    fail_unless_equals_uint64 (GST_BUFFER_DURATION (out), 40 * GST_MSECOND);
    fail_unless_equals_uint64 (
        gst_buffer_get_cam_frame_meta (out)->sequence, i);
  }
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_strides_and_new_caps)
{
  GstHarness *h = new_harness (BAYER ",stride=10");
  GstBuffer *in = counting_buffer (0, 5 + 3 * 16 + 6);
  gsize offset[GST_VIDEO_MAX_PLANES] = { 5 };
  gint stride[GST_VIDEO_MAX_PLANES] = { 16 };

  gst_harness_push (h, counting_buffer (0, 40));
  gst_buffer_unref (pull_frame (h, 0, 35));

  gst_buffer_add_video_meta_full (
      in, 0, GST_VIDEO_FORMAT_ENCODED, 6, 4, 1, offset, stride);
  gst_harness_push (h, in);
  gst_buffer_unref (pull_frame (h, 5, 58));

  gst_harness_push (h, counting_buffer (0, 3));
  gst_harness_set_src_caps_str (
      h, "video/x-bayer,format=rggb,width=4,height=2");
  gst_harness_push (h, counting_buffer (100, 8));
  gst_buffer_unref (pull_frame (h, 100, 107));

  in = counting_buffer (0, 8);
  gst_buffer_add_video_meta_full (
      in, 0, GST_VIDEO_FORMAT_ENCODED, 4, 2, 1, offset, stride);
  fail_if (gst_harness_push (h, in) == GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_buffers_received (h), 3);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_completes_upstream_meta_in_a_pooled_frame)
{
  GstHarness *h = new_harness (BAYER);
  GstBuffer *in = counting_buffer (0, FRAME_SIZE + 9);
  GstCamFrameMeta *meta = gst_buffer_add_cam_frame_meta (in);
  GstBuffer *out;

  meta->sequence = 77;
  meta->exposure_us = 1000;
  meta->limits.max_gain = 8;
  GST_BUFFER_PTS (in) = GST_SECOND;
  g_object_set (h->element, "red-gain", 1.5, NULL);
  out = gst_harness_push_and_pull (h, in);

  meta = gst_buffer_get_cam_frame_meta (out);
  fail_unless (meta->sequence == 77 && meta->exposure_us == 1000);
  fail_unless (meta->limits.max_gain == 8 && meta->limits.max_digital_gain > 1);
  fail_unless (meta->red_gain == 1.5 && meta->stats->columns == 3);
  fail_unless (GST_BUFFER_PTS (out) == GST_SECOND && out->pool != NULL);
  gst_buffer_unref (out);
  gst_harness_teardown (h);
}
GST_END_TEST;

static gchar *
make_file (gsize size)
{
  gchar *path = test_write_file ("zeros.raw", "");

  fail_if (truncate (path, (off_t) size));
  return path;
}

GST_START_TEST (test_file_without_a_frame_rate)
{
  g_autofree gchar *path = make_file (3 * FRAME_SIZE);
  g_autoptr (TestRun) run =
      test_run_new ("filesrc location=%s blocksize=10 ! " BAYER
                    " ! camisp ! videoconvert" TEST_SINK,
          path);
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  sample = test_run_pull_after (run, 2);
  fail_unless_equals_int (
      gst_sample_get_segment (sample)->format, GST_FORMAT_TIME);
  test_run_to_eos (run);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  test_remove_file (path);
}
GST_END_TEST;

static const struct
{
  const gchar *source;
  gsize size;
  const gchar *caps;
  const gchar *needles[3];
} bad_files[] = {
  { "filesrc", 20, BAYER, { "20 bytes", "has 24" } },
  { "filesrc", 0, BAYER, { "0 bytes" } },
  { "filesrc", 40, "video/x-bayer,format=rggb10le,width=8,height=4",
      { "40 bytes", "has 64", "format=rggb10p" } },
  { "filesrc", 36, BAYER, { "stride=9", "height=6" } },
  { "filesrc blocksize=10 num-buffers=3", 48, BAYER, { "30 bytes" } },
  { "multifilesrc loop=true", 20, BAYER, { "20 bytes", "has 24" } },
  { "multifilesrc loop=true", 12, BAYER, { "12 bytes", "height=2" } },
  { "filesrc", 20, "video/x-bayer,format=rggb,width=5,height=4",
      { "5x4", "even" } },
  { "filesrc", 20, "video/x-bayer,format=rggb16le,width=2000000000,height=4",
      { "2000000000x4", "16384" } },
  { "filesrc", 24, BAYER ",stride=5", { "stride=5", "from 6" } },
  { "filesrc", 24, BAYER ",stride=2000000000", { "stride=2000000000" } },
  { "filesrc", 24, "identity", { "no caps" } },
};

GST_START_TEST (test_bad_file_gives_one_error)
{
  g_autofree gchar *path = make_file (bad_files[__i__].size);
  g_autoptr (TestRun) run =
      test_run_new ("%s location=%s ! %s ! camisp ! fakesink",
          bad_files[__i__].source, path, bad_files[__i__].caps);
  const gchar *const *needles = bad_files[__i__].needles;

  test_run_expect_error (run, needles[0], needles[1], needles[2], NULL);
  test_remove_file (path);
}
GST_END_TEST;

/* The frames that were under way when a property changed. */
#define IN_FLIGHT 3

GST_START_TEST (test_properties_change_while_playing)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "camisp name=isp" TO_RGB TEST_SINK);
  GObject *isp = G_OBJECT (test_run_element (run, "isp"));
  g_autoptr (GstSample) before = NULL, after = NULL;
  g_auto (GValue) matrix = G_VALUE_INIT;

  before = test_run_start (run, 0);
  assert_colour (before, 219, 168, 133, 1);

  g_object_set (isp, "gamma", 1.0, "black-level", 20.0, "white-level", 190.0,
      "red-gain", 0.5, "blue-gain", 2.5, "n-threads", 3, NULL);
  gst_util_set_object_arg (
      isp, "color-matrix", "<0.0,0.0,1.0,0.0,0.5,0.0,1.0,0.0,0.0>");
  after = test_run_pull_after (run, IN_FLIGHT);
  assert_colour (after, 150, 60, 120, 0);

  g_object_get_property (
      isp, "color-matrix", g_value_init (&matrix, GST_TYPE_ARRAY));
  assert_near (
      g_value_get_double (gst_value_array_get_value (&matrix, 4)), 0.5, 0);
}
GST_END_TEST;

GST_START_TEST (test_impossible_property_warns_once)
{
  static const gchar *const settings[][2] = {
    { "color-matrix=\"<2.0,0.0>\"", "9 numbers" },
    { "black-level=300", "black (300)" },
    { "white-level=1023", "ends at 255" },
  };
  g_autoptr (TestRun) run = test_run_new (
      SOURCE "camisp gamma=1 %s" TO_RGB TEST_SINK, settings[__i__][0]);
  g_autoptr (GstSample) sample = test_run_take (run, 2);

  assert_colour (sample, colour[0], colour[1], colour[2], 0);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, settings[__i__][1]), 1);
}
GST_END_TEST;

GST_START_TEST (test_control_source_follows_stream_time)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE "camisp name=isp" TEST_SINK);
  GstObject *isp = GST_OBJECT (test_run_element (run, "isp"));
  GstControlSource *source = gst_interpolation_control_source_new ();
  g_autoptr (GstSample) sample = NULL;

  g_object_set (source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (source), 0, 1);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (source), GST_SECOND, 2);
  gst_object_add_control_binding (isp,
      gst_direct_control_binding_new_absolute (isp, "digital-gain", source));
  gst_object_unref (source);

  sample = test_run_take (run, 5);
  assert_near (test_sample_meta (sample)->digital_gain, 1.5, 1e-9);
}
GST_END_TEST;

static gdouble
next_red_gain (GstHarness *h)
{
  g_autoptr (GstBuffer) out =
      gst_harness_push_and_pull (h, counting_buffer (0, FRAME_SIZE));

  return gst_buffer_get_cam_frame_meta (out)->red_gain;
}

GST_START_TEST (test_control_event)
{
  GstHarness *h = new_harness (BAYER);
  GstBus *bus = gst_bus_new ();
  GstCamControl control = { .set = GST_CAM_CONTROL_WHITE_BALANCE |
        GST_CAM_CONTROL_DIGITAL_GAIN | GST_CAM_CONTROL_EXPOSURE,
    .exposure_us = 500,
    .digital_gain = 2,
    .red_gain = 3,
    .blue_gain = 4 };
  const GstCamControl release = { .release = GST_CAM_CONTROL_WHITE_BALANCE };
  GstEvent *event;

  gst_element_set_bus (h->element, bus);
  fail_unless (gst_harness_push_upstream_event (
      h, gst_cam_event_new_control (&control)));
  control.set = 0;
  for (; (event = gst_harness_try_pull_upstream_event (h));
       gst_event_unref (event))
    gst_cam_event_parse_control (event, &control);
  fail_unless (
      control.set == GST_CAM_CONTROL_EXPOSURE && control.exposure_us == 500);

  g_object_set (h->element, "red-gain", 1.5, NULL);
  g_object_set (h->element, "red-gain", 1.6, NULL);
  assert_near (next_red_gain (h), 3, 0);
  /* One for each attempt. */
  for (guint i = 0; i < 2; i++)
    gst_message_unref (gst_bus_pop_filtered (bus, GST_MESSAGE_WARNING));

  fail_unless (gst_harness_push_upstream_event (
      h, gst_cam_event_new_control (&release)));
  assert_near (next_red_gain (h), 3, 0);
  g_object_set (h->element, "red-gain", 1.7, NULL);
  assert_near (next_red_gain (h), 1.7, 0);
  fail_if (gst_bus_pop_filtered (bus, GST_MESSAGE_WARNING));

  gst_element_set_bus (h->element, NULL);
  gst_object_unref (bus);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
camisp_suite (void)
{
  Suite *suite = suite_create ("camisp");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_output_formats, TEST_TABLE (outputs));
  tcase_add_loop_test (tcase, test_values_follow_colorimetry, 0, 5);
  test_add_rows (tcase, test_balance_is_that_of_videobalance,
      TEST_STRINGS (balances), TEST_TABLE (is_rgb));
  test_add_rows (tcase, test_mono, TEST_STRINGS (greys));
  tcase_add_loop_test (tcase, test_gathers_buffers_of_any_size, 0, 6);
  tcase_add_test (tcase, test_strides_and_new_caps);
  tcase_add_test (tcase, test_completes_upstream_meta_in_a_pooled_frame);
  tcase_add_test (tcase, test_file_without_a_frame_rate);
  tcase_add_loop_test (
      tcase, test_bad_file_gives_one_error, 0, G_N_ELEMENTS (bad_files));
  tcase_add_test (tcase, test_properties_change_while_playing);
  tcase_add_loop_test (tcase, test_impossible_property_warns_once, 0, 3);
  tcase_add_test (tcase, test_control_source_follows_stream_time);
  tcase_add_test (tcase, test_control_event);
  return suite;
}

GST_CHECK_MAIN (camisp)
