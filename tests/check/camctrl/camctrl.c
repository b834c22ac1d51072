/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The camctrl element behind sources that the test plays itself. */

#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define WIDTH 64
#define HEIGHT 48
#define SIZE_CAPS ",width=64,height=48,framerate=30/1"
#define RGB_CAPS "video/x-raw,format=RGB" SIZE_CAPS
#define APP_DELAY 4

typedef struct
{
  GstHarness *harness;
  GstElement *ctrl;
  GstBus *bus;
  /* The newest `camctrl` message. */
  GstStructure *report;
  guint n_warnings;
  /* What the signals have asked for. */
  GstCamControl asked;
  guint n_signals;
} Rig;

static void
rig_init (Rig *rig, const gchar *upstream, const gchar *caps)
{
  g_autofree gchar *line =
      g_strconcat (upstream, "camctrl post-messages=true", NULL);

  *rig =
      (Rig){ .harness = gst_harness_new_parse (line), .bus = gst_bus_new () };
  rig->ctrl = gst_harness_find_element (rig->harness, "camctrl");
  gst_element_set_bus (rig->harness->element, rig->bus);
  gst_harness_set_src_caps_str (rig->harness, caps);
}

static void
rig_clear (Rig *rig)
{
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_object_unref (rig->ctrl);
  gst_harness_teardown (rig->harness);
  gst_object_unref (rig->bus);
  gst_clear_structure (&rig->report);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Rig, rig_clear)

static void
rig_push (Rig *rig, GstBuffer *buffer)
{
  GstMessage *message;

  gst_buffer_unref (gst_harness_push_and_pull (rig->harness, buffer));
  while ((message = gst_bus_pop (rig->bus))) {
    rig->n_warnings += GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING;
    if (gst_message_has_name (message, "camctrl")) {
      gst_clear_structure (&rig->report);
      rig->report = gst_structure_copy (gst_message_get_structure (message));
    }
    gst_message_unref (message);
  }
}

static gdouble
rig_number (const Rig *rig, const gchar *field)
{
  gdouble value;

  fail_unless (gst_structure_get_double (rig->report, field, &value));
  return value;
}

#define assert_state(rig, field, state) \
  fail_unless_equals_string ( \
      gst_structure_get_string ((rig)->report, field), state)

/* The last control event since the previous call; all zero if none. */
static GstCamControl
rig_take_control (Rig *rig)
{
  GstCamControl control = { 0 };
  GstEvent *event;

  while ((event = gst_harness_try_pull_upstream_event (rig->harness))) {
    gst_cam_event_parse_control (event, &control);
    gst_event_unref (event);
  }
  return control;
}

static void
on_exposure (Rig *rig, gdouble exposure_us)
{
  rig->asked.exposure_us = exposure_us;
  rig->n_signals++;
}

static void
on_gain (Rig *rig, gdouble gain)
{
  rig->asked.gain = gain;
}

static void
on_white_balance (Rig *rig, gdouble red, gdouble blue)
{
  rig->asked.red_gain = red;
  rig->asked.blue_gain = blue;
  rig->n_signals++;
}

static void
rig_connect (Rig *rig)
{
  g_object_connect (rig->ctrl, "swapped-signal::set-exposure", on_exposure, rig,
      "swapped-signal::set-gain", on_gain, rig,
      "swapped-signal::set-white-balance", on_white_balance, rig, NULL);
}

/* A flat sRGB frame of these linear values. */
static GstBuffer *
make_rgb (gdouble red, gdouble green, gdouble blue)
{
  const gdouble linear[] = { red, green, blue };
  const gsize size = (gsize) WIDTH * HEIGHT * 3;
  guint8 *data = g_malloc (size);

  for (guint c = 0; c < 3; c++) {
    gdouble v = MIN (linear[c], 1);

    v = v < 0.0031308 ? 12.92 * v : 1.055 * pow (v, 1 / 2.4) - 0.055;
    for (gsize i = c; i < size; i += 3)
      data[i] = (guint8) lround (255 * v);
  }
  return gst_buffer_new_wrapped (data, size);
}

/* A frame of a steerable camera, whose statistics show a green cast. */
static GstBuffer *
make_camera_frame (gfloat green)
{
  GstBuffer *buffer = make_rgb (1, 1, 1);
  GstCamFrameMeta *meta = gst_buffer_add_cam_frame_meta (buffer);

  meta->sequence = 41;
  meta->exposure_us = 10000;
  meta->gain = 1;
  meta->red_gain = 2;
  meta->blue_gain = 1.25;
  meta->limits = (GstCamLimits){ .min_exposure_us = 10,
    .max_exposure_us = 30000,
    .min_gain = 1,
    .max_gain = 8,
    .max_digital_gain = 16,
    .delay = 2 };
  meta->stats = gst_cam_stats_new ();
  meta->stats->columns = meta->stats->rows = 1;
  meta->stats->zones[0] = (GstCamZone){ green / 2, green, green / 1.25F, 0, 0 };
  return buffer;
}

GST_START_TEST (test_message_and_event)
{
  g_auto (Rig) rig;
  GstCamControl control;
  guint64 sequence;

  rig_init (&rig, "", RGB_CAPS);
  rig_push (&rig, make_camera_frame (0.03F));

  fail_unless (gst_structure_get_uint64 (rig.report, "sequence", &sequence));
  fail_unless_equals_uint64 (sequence, 41);
  assert_near (rig_number (&rig, "exposure-time"), 10000, 0);
  assert_near (rig_number (&rig, "gain"), 1, 0);
  assert_near (rig_number (&rig, "red-gain"), 2, 0);
  assert_near (rig_number (&rig, "blue-gain"), 1.25, 0);
  assert_near (rig_number (&rig, "luma"), 0.03, 1e-6);
  assert_near (rig_number (&rig, "target"), 0.18, 1e-6);
  fail_unless (rig_number (&rig, "color-temperature") > 6000);
  assert_state (&rig, "ae-state", "searching");

  control = rig_take_control (&rig);
  assert_near (control.exposure_us, 30000, 1);
  assert_near (control.gain, 2, 0.001);
  assert_near (control.digital_gain, 1, 0.001);
  assert_near (control.red_gain, 2, 0.001);
  fail_unless_equals_int (rig.n_warnings, 0);
}
GST_END_TEST;

GST_START_TEST (test_properties_bound_the_request)
{
  g_auto (Rig) rig;
  GstCamControl control;

  rig_init (&rig, "", RGB_CAPS);
  g_object_set (rig.ctrl, "max-exposure-time", 5000.0, "max-gain", 10.0, NULL);
  rig_push (&rig, make_camera_frame (0.01F));
  control = rig_take_control (&rig);
  assert_near (control.exposure_us, 5000, 1);
  assert_near (control.gain * control.digital_gain, 10, 0.001);

  g_object_set (rig.ctrl, "exposure-value", -2.0, NULL);
  for (guint i = 0; i < 5; i++)
    rig_push (&rig, make_camera_frame (0.18F));
  assert_near (rig_take_control (&rig).exposure_us, 2500, 1);

  g_object_set (rig.ctrl, "min-exposure-time", 4000.0, NULL);
  rig_push (&rig, make_camera_frame (0.18F));
  assert_near (rig_take_control (&rig).exposure_us, 4000, 1);
}
GST_END_TEST;

GST_START_TEST (test_release)
{
  g_auto (Rig) rig;

  rig_init (&rig, "", RGB_CAPS);
  rig_push (&rig, make_camera_frame (0.03F));
  g_object_set (rig.ctrl, "ae-enable", FALSE, NULL);
  fail_unless_equals_int (rig_take_control (&rig).release,
      GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN |
          GST_CAM_CONTROL_DIGITAL_GAIN);

  rig_push (&rig, make_camera_frame (0.5F));
  fail_unless_equals_int (rig_take_control (&rig).set, 0);
  assert_state (&rig, "ae-state", "off");
  assert_state (&rig, "awb-state", "converged");

  gst_element_set_state (rig.ctrl, GST_STATE_READY);
  fail_unless_equals_int (
      rig_take_control (&rig).release, GST_CAM_CONTROL_WHITE_BALANCE);
}
GST_END_TEST;

GST_START_TEST (test_damaged_frame_steers_nothing)
{
  g_auto (Rig) rig;
  GstBuffer *buffer = make_camera_frame (0.03F);

  rig_init (&rig, "", RGB_CAPS);
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  rig_push (&rig, buffer);
  fail_unless (rig.report != NULL);
  fail_unless_equals_int (rig_take_control (&rig).set, 0);
}
GST_END_TEST;

static const TestInt has_meta[] = { { "no meta", FALSE },
  { "an empty meta", TRUE } };

GST_START_TEST (test_nothing_to_steer)
{
  g_auto (Rig) rig;

  rig_init (&rig, "", RGB_CAPS);
  for (guint i = 0; i < 3; i++) {
    GstBuffer *buffer = make_rgb (0.5, 0.5, 0.5);

    if (TEST_ROW (has_meta).value)
      gst_buffer_add_cam_frame_meta (buffer);
    rig_push (&rig, buffer);
  }
  fail_unless_equals_int (rig.n_warnings, 1);
  fail_unless_equals_int (rig_take_control (&rig).set, 0);
  assert_state (&rig, "ae-state", "off");
  assert_state (&rig, "awb-state", "off");
}
GST_END_TEST;

GST_START_TEST (test_shared_buffer_is_not_copied)
{
  g_auto (Rig) rig;
  g_autoptr (GstBuffer) in = make_rgb (0.5, 0.5, 0.5);
  g_autoptr (GstBuffer) out = NULL;

  rig_init (&rig, "", RGB_CAPS);
  out = gst_harness_push_and_pull (rig.harness, gst_buffer_ref (in));
  fail_unless (out == in);
}
GST_END_TEST;

static const gchar *const video_formats[] = { "NV12", "NV21", "I420", "YUY2",
  "UYVY", "Y444", "P010_10LE", "I420_10BE", "BGR", "xRGB", "BGRA", "GBR",
  "RGB16", "GRAY8", "GRAY16_LE" };

GST_START_TEST (test_luma_of_video)
{
  const gchar *format = TEST_ROW (video_formats);
  gboolean grey = g_str_has_prefix (format, "GRAY");
  gboolean yuv = GST_VIDEO_FORMAT_INFO_IS_YUV (
      gst_video_format_get_info (gst_video_format_from_string (format)));
  g_autofree gchar *convert =
      g_strdup_printf ("videoconvert dither=none ! video/x-raw,format=%s%s ! ",
          format, yuv ? ",colorimetry=2:3:7:1" : "");
  g_auto (Rig) rig;

  rig_init (&rig, convert, RGB_CAPS);
  rig_push (
      &rig, grey ? make_rgb (0.25, 0.25, 0.25) : make_rgb (0.5, 0.2, 0.1));
  assert_near (rig_number (&rig, "luma"), grey ? 0.25 : 0.278, 0.012);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  GstVideoFormat format;
  const gchar *caps;
} padded[] = {
  { "grey", GST_VIDEO_FORMAT_GRAY8, "video/x-raw,format=GRAY8" SIZE_CAPS },
  { "Bayer", GST_VIDEO_FORMAT_ENCODED, "video/x-bayer,format=rggb" SIZE_CAPS },
};

GST_START_TEST (test_video_meta_is_honoured)
{
  gsize offset[GST_VIDEO_MAX_PLANES] = { 100 };
  gint stride[GST_VIDEO_MAX_PLANES] = { 2 * WIDTH };
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, 100 + 128 * HEIGHT, NULL);
  g_auto (Rig) rig;

  gst_buffer_memset (buffer, 0, 255, -1);
  for (gsize y = 0; y < HEIGHT; y++)
    gst_buffer_memset (buffer, 100 + y * 128, 0, WIDTH);
  gst_buffer_add_video_meta_full (
      buffer, 0, TEST_ROW (padded).format, WIDTH, HEIGHT, 1, offset, stride);

  rig_init (&rig, "", TEST_ROW (padded).caps);
  rig_push (&rig, buffer);
  assert_near (rig_number (&rig, "luma"), 0, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *suffix;
  guint bits;
  /* Pixels that share a byte of low bits. */
  guint group;
} depths[] = { { "", 8, 0 }, { "10le", 10, 0 }, { "12le", 12, 0 },
  { "14le", 14, 0 }, { "16le", 16, 0 }, { "10p", 10, 4 }, { "12p", 12, 2 } };

#define BAYER_STRIDE 140

/* Red, green and blue are 1/8, 1/4 and 3/16 above a black level of 1/16. */
static GstBuffer *
make_bayer (const gchar *order, guint bits, guint group)
{
  guint8 *data = g_malloc0 ((gsize) BAYER_STRIDE * HEIGHT);
  GstBuffer *buffer;

  for (gsize y = 0; y < HEIGHT; y++) {
    guint8 *row = data + y * BAYER_STRIDE;

    for (gsize x = 0; x < WIDTH; x++) {
      gchar colour = order[y % 2 * 2 + x % 2];
      guint high = colour == 'r' ? 48 : colour == 'g' ? 80 : 64;

      if (bits == 8 || group)
        row[group ? x + x / group : x] = high;
      else
        GST_WRITE_UINT16_LE (row + 2 * x, high << (bits - 8));
    }
  }
  buffer = gst_buffer_new_wrapped (data, (gsize) BAYER_STRIDE * HEIGHT);
  gst_buffer_add_cam_frame_meta (buffer)->black_level = 1.0 / 16;
  return buffer;
}

GST_START_TEST (test_bayer)
{
  static const gchar *const orders[] = { "rggb", "grbg", "gbrg", "bggr" };

  for (guint i = 0; i < G_N_ELEMENTS (orders); i++) {
    g_autofree gchar *caps =
        g_strdup_printf ("video/x-bayer,format=%s%s,stride=%d" SIZE_CAPS,
            orders[i], depths[__i__].suffix, BAYER_STRIDE);
    g_auto (Rig) rig;

    rig_init (&rig, "", caps);
    rig_connect (&rig);
    rig_push (
        &rig, make_bayer (orders[i], depths[__i__].bits, depths[__i__].group));
    assert_near (rig_number (&rig, "luma"), 0.2192, 0.001);
    assert_near (rig.asked.red_gain, 2, 0.001);
    assert_near (rig.asked.blue_gain, 4 / 3.0, 0.001);
  }
}
GST_END_TEST;

GST_START_TEST (test_unreadable_frames_pass_with_one_warning)
{
  static const gchar *const caps[] = { RGB_CAPS,
    "video/x-bayer,format=bggr10p" SIZE_CAPS,
    "video/x-bayer,format=bggr,stride=-1" SIZE_CAPS,
    "video/x-bayer,format=x" SIZE_CAPS, "video/x-raw,format=v210" SIZE_CAPS };
  g_auto (Rig) rig;

  rig_init (&rig, "", caps[__i__]);
  for (guint i = 0; i < 3; i++)
    rig_push (&rig, gst_buffer_new_allocate (NULL, 100, NULL));
  fail_unless_equals_int (rig.n_warnings, 1);
  fail_unless (rig.report == NULL);
}
GST_END_TEST;

/* No meta: the application applies what the signals say, some frames late. */
GST_START_TEST (test_application_is_the_sensor)
{
  /* Linear green per microsecond. */
  static const gdouble lights[] = { 1e-6, 2e-5, 5e-4 };
  GstCamControl pending[APP_DELAY];
  gdouble red = 0, green = 0, blue = 0;
  g_auto (Rig) rig;

  rig_init (&rig, "", RGB_CAPS);
  rig_connect (&rig);
  rig.asked = (GstCamControl){
    .exposure_us = 2000, .gain = 2, .red_gain = 1, .blue_gain = 1
  };
  for (guint i = 0; i < APP_DELAY; i++)
    pending[i] = rig.asked;

  for (guint i = 0; i < 150; i++) {
    GstCamControl *now = &pending[i % APP_DELAY];

    green = lights[__i__] * now->exposure_us * now->gain;
    red = 0.6 * green * now->red_gain;
    blue = 0.8 * green * now->blue_gain;
    if (i == 110)
      rig.n_signals = 0;
    rig_push (&rig, make_rgb (red, green, blue));
    *now = rig.asked;
  }
  assert_near (green / 0.18, 1, 0.05);
  assert_near (red / green, 1, 0.04);
  assert_near (blue / green, 1, 0.04);
  fail_unless_equals_int (rig.n_signals, 0);
  fail_unless_equals_int (rig.n_warnings, 0);
  assert_state (&rig, "ae-state", "converged");
  assert_state (&rig, "awb-state", "converged");
}
GST_END_TEST;

static Suite *
camctrl_suite (void)
{
  Suite *suite = suite_create ("camctrl");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_message_and_event);
  tcase_add_test (tcase, test_properties_bound_the_request);
  tcase_add_test (tcase, test_release);
  tcase_add_test (tcase, test_damaged_frame_steers_nothing);
  test_add_rows (tcase, test_nothing_to_steer, TEST_TABLE (has_meta));
  tcase_add_test (tcase, test_shared_buffer_is_not_copied);
  test_add_rows (tcase, test_luma_of_video, TEST_STRINGS (video_formats));
  test_add_rows (tcase, test_video_meta_is_honoured, TEST_TABLE (padded));
  tcase_add_loop_test (tcase, test_bayer, 0, G_N_ELEMENTS (depths));
  tcase_add_loop_test (
      tcase, test_unreadable_frames_pass_with_one_warning, 0, 5);
  tcase_add_loop_test (tcase, test_application_is_the_sensor, 0, 3);
  return suite;
}

GST_CHECK_MAIN (camctrl)
