/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The software ISP's sizes, formats and zoom, on each level. */

#include <math.h>

#include "tests/support/board.h"
#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define WIDTH 480
#define HEIGHT 288

static const TestInt levels[] = { { "high", GST_CAM_ISP_QUALITY_HIGH },
  { "medium", GST_CAM_ISP_QUALITY_MEDIUM },
  { "low", GST_CAM_ISP_QUALITY_LOW } };

static const struct
{
  const gchar *name;
  gint width;
  gint height;
  GstCamIspAim aim;
  bool flipped;
} views[] = {
  { "two thirds", 320, 192, { 1, 0, 0 }, false },
  { "half", 240, 144, { 1, 0, 0 }, true },
  { "a square", 100, 100, { 1, 1, 0 }, false },
  { "a cut", 226, 288, { 1, 0, 0 }, true },
  { "tiny", 10, 6, { 1, 0, 0 }, false },
  { "the middle", 240, 144, { 2, 0, 0 }, false },
  { "the upper right", 480, 288, { 3.3, 1, 1 }, false },
  { "low on the left", 200, 150, { 1.3, -0.7, -0.4 }, true },
  { "the closest", 480, 288, { 16, 0.3, -1 }, true },
};

/* Red tells the column and blue the row. */
static gdouble
ramps (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return c == 1 ? 100 : 30 + 200 * (c ? (y + 0.5) / HEIGHT : (x + 0.5) / WIDTH);
}

static IspFixture *
fixture_new (Scene scene, gint quality, gint width, gint height)
{
  IspFixture *fixture = isp_fixture_new (
      WIDTH, HEIGHT, GST_CAM_BAYER_GRBG, PACKED_14, scene, NULL);

  fixture->format.pictures->width = width;
  fixture->format.pictures->height = height;
  fixture->params.settings.quality = (GstCamIspQuality) quality;
  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
  return fixture;
}

static IspFixture *
view_fixture_new (Scene scene, gint quality, guint view)
{
  IspFixture *fixture =
      fixture_new (scene, quality, views[view].width, views[view].height);

  fixture->params.settings.aim = views[view].aim;
  fixture->params.flip_horizontal = fixture->params.flip_vertical =
      views[view].flipped;
  return fixture;
}

/* The ramp's value at @share of the picture along one axis. */
static gdouble
expected_ramp (guint view, gint axis, gdouble share)
{
  const gdouble shape =
      (gdouble) views[view].width / views[view].height * HEIGHT / WIDTH;
  const gdouble widest = MIN (axis ? 1 / shape : shape, 1);
  const GstCamIspAim *aim = &views[view].aim;
  const gdouble size = widest / aim->zoom;
  const gdouble from_middle =
      (axis ? -aim->tilt : aim->pan) * (widest - size) / 2 +
      (share - 0.5) * size;

  return 130 + 200 * (views[view].flipped ? -from_middle : from_middle);
}

GST_START_TEST (test_picture_shows_its_view)
{
  const guint view = TEST_INDEX (views);
  const gint width = views[view].width, height = views[view].height;
  g_autoptr (IspFixture) fixture =
      view_fixture_new (ramps, TEST_ROW (levels).value, view);
  const GstCamStats *stats = &fixture->stats;

  develop (fixture);
  for (gint y = 1; y < height - 1; y++) {
    for (gint x = 1; x < width - 1; x++) {
      assert_near (pixel (fixture, x, y, 0),
          expected_ramp (view, 0, (x + 0.5) / width), 2);
      assert_near (pixel (fixture, x, y, 1), 100, 2);
      assert_near (pixel (fixture, x, y, 2),
          expected_ramp (view, 1, (y + 0.5) / height), 2);
    }
  }

  /* The first zone is the upper left of what is seen. */
  assert_near (255 * stats->zones[0].red,
      expected_ramp (view, 0, 0.5 / stats->columns), 3);
  assert_near (255 * stats->zones[0].blue,
      expected_ramp (view, 1, 0.5 / stats->rows), 3);
}
GST_END_TEST;

static gdouble
speckles (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return 20 + x / 4.0 +
      (gdouble) ((guint) (x * 7919 + y * 104729 + c) * 2654435761U >> 26);
}

GST_START_TEST (test_threads_and_vectors_change_nothing)
{
  g_autoptr (IspFixture) fixture =
      view_fixture_new (speckles, TEST_ROW (levels).value, TEST_INDEX (views));
  GstCamIspSettings *settings = &fixture->params.settings;
  g_autofree GstCamStats *stats = g_new (GstCamStats, 1);
  g_autofree guint8 *expected = NULL;

  fixture->format.pictures->output = GST_CAM_ISP_NV12;
  fixture->params.noise_shot = 2e-3;
  settings->defect_correction = settings->denoise = settings->sharpness = 1;
  g_setenv ("GST_CAM_CPU_MASK", "0", TRUE);
  develop (fixture);
  expected = g_steal_pointer (&fixture->out);
  *stats = fixture->stats;

  g_unsetenv ("GST_CAM_CPU_MASK");
  settings->n_threads = 5;
  develop (fixture);
  fail_unless (memcmp (expected, fixture->out, fixture->out_size) == 0);
  fail_unless (memcmp (stats->histogram, fixture->stats.histogram,
                   sizeof stats->histogram) == 0);
}
GST_END_TEST;

/* A lens that loses half of the light towards the right. */
static gdouble
shaded (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint c,
    G_GNUC_UNUSED gconstpointer data)
{
  return 200 / (1 + (x + 0.5) / WIDTH);
}

GST_START_TEST (test_shading_follows_the_view)
{
  static const GstCamIspGrid grid = { 2, 2,
    { { 1, 2, 1, 2 }, { 1, 2, 1, 2 }, { 1, 2, 1, 2 } } };
  g_autoptr (IspFixture) fixture =
      view_fixture_new (shaded, TEST_ROW (levels).value, TEST_INDEX (views));

  fixture->params.shading = &grid;
  develop (fixture);
  for (gsize i = 0; i < fixture->out_size; i++)
    assert_near (fixture->out[i], 200, 2);
}
GST_END_TEST;

/* Cycles a pixel, up to the sensor's limit at the left and right. */
static gdouble
frequency_at (gdouble x, gdouble y)
{
  return hypot (x - WIDTH / 2.0, y - HEIGHT / 2.0) / WIDTH;
}

static gdouble
zone_plate (
    gint x, gint y, G_GNUC_UNUSED gint c, G_GNUC_UNUSED gconstpointer data)
{
  return 128 +
      100 * cos (G_PI * WIDTH * pow (frequency_at (x + 0.5, y + 0.5), 2));
}

/* The RMS of luma where the plate is too fine for @width, and for the contrast
 * where it is half as fine. */
static void
measure_plate (const guint8 *luma, gint width, gint height, gdouble *aliasing,
    gdouble *contrast)
{
  const gdouble step = (gdouble) WIDTH / width;
  gdouble sums[2] = { 0 }, counts[2] = { 0 };

  for (gint i = 0; i < width * height; i++) {
    const gint x = i % width, y = i / width;
    const gdouble f = frequency_at ((x + 0.5) * step, (y + 0.5) * step);

    if (f < 0.5 && (f * step > 0.5 || f * step < 0.25)) {
      sums[f * step > 0.5] += pow (luma[i] - 128, 2);
      counts[f * step > 0.5]++;
    }
  }
  *contrast = sqrt (sums[0] / counts[0]);
  *aliasing = sqrt (sums[1] / counts[1]);
}

static void
scale_with_gstreamer (guint8 *in, guint8 *out, gint width, gint height)
{
  GstVideoFrame from = { .data = { in } }, to = { .data = { out } };
  GstVideoConverter *converter;

  gst_video_info_set_format (&from.info, GST_VIDEO_FORMAT_GRAY8, WIDTH, HEIGHT);
  gst_video_info_set_format (&to.info, GST_VIDEO_FORMAT_GRAY8, width, height);
  converter = gst_video_converter_new (&from.info, &to.info,
      gst_structure_new ("converter", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          NULL));
  gst_video_converter_frame (converter, &from, &to);
  gst_video_converter_free (converter);
}

static const TestInt plate_widths[] = { { "two thirds", 320 }, { "half", 240 },
  { "a third", 160 }, { "a sixth", 80 } };

/* Against the full size at the same level through GStreamer's scaler. */
GST_START_TEST (test_zone_plate)
{
  const gint width = TEST_ROW (plate_widths).value,
             height = width * HEIGHT / WIDTH;
  const gint level = TEST_ROW (levels).value;
  g_autoptr (IspFixture) whole = fixture_new (zone_plate, level, WIDTH, HEIGHT);
  g_autoptr (IspFixture) small = fixture_new (zone_plate, level, width, height);
  g_autofree guint8 *peer = g_malloc_n (width, height);
  gdouble aliasing[2], contrast[2];

  whole->format.pictures->output = small->format.pictures->output =
      GST_CAM_ISP_NV12;
  whole->format.pictures->full_range = small->format.pictures->full_range =
      true;
  develop (whole);
  develop (small);
  scale_with_gstreamer (whole->out, peer, width, height);
  measure_plate (small->out, width, height, &aliasing[0], &contrast[0]);
  measure_plate (peer, width, height, &aliasing[1], &contrast[1]);
  GST_INFO ("zone plate, %s, %s: aliasing %.1f against %.1f, contrast %.1f "
            "against %.1f",
      TEST_ROW (levels).name, TEST_ROW (plate_widths).name, aliasing[0],
      aliasing[1], contrast[0], contrast[1]);
  /* Rounding to codes alone is 0.3. */
  fail_unless (aliasing[0] <= aliasing[1] + 0.3, "%.1f, not %.1f", aliasing[0],
      aliasing[1]);
  fail_unless (contrast[0] >= 0.9 * contrast[1], "%.1f, not %.1f", contrast[0],
      contrast[1]);
}
GST_END_TEST;

#define CAMERA \
  "camsrc name=src device=sim,realtime=0,noise=0 sensor-mode=640x480 " \
  "exposure-time=8000 red-gain=1.67 blue-gain=1.49 isp-quality=%s "

static const gchar *const formats[] = { "NV12", "NV21", "I420", "YV12", "YUY2",
  "UYVY", "BGRx", "GRAY8", "GRAY16_LE" };

/* Without GStreamer's converter, which is several codes off. */
static void
assert_yuv (GstSample *sample, gint x, gint y, const gdouble *rgb)
{
  const gdouble luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];

  assert_near (test_sample_code (sample, x, y, 0), 16 + luma * 219 / 255, 2);
  assert_near (test_sample_code (sample, x, y, 1),
      128 + (rgb[2] - luma) / 1.772 * 224 / 255, 2);
  assert_near (test_sample_code (sample, x, y, 2),
      128 + (rgb[0] - luma) / 1.402 * 224 / 255, 2);
}

/* Of the 24 patches, where the picture has @scale of the sensor's size. */
static void
assert_same_chart (GstSample *whole, GstSample *sample, gdouble scale)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  for (gint patch = GST_VIDEO_INFO_IS_GRAY (&info) ? 18 : 0; patch < 24;
       patch++) {
    const gint x = 120 + 80 * (patch % 6), y = 120 + 80 * (patch / 6);
    gdouble expected[3], rgb[3];

    test_sample_rgb (whole, x, y, 4, 4, expected);
    if (GST_VIDEO_INFO_IS_YUV (&info)) {
      assert_yuv (sample, (gint) (x * scale), (gint) (y * scale), expected);
      continue;
    }
    test_sample_rgb (sample, (gint) (x * scale), (gint) (y * scale), 4, 4, rgb);
    assert_near (rgb[1], expected[1], 3);
  }
}

/* The first pad decides how the canvas is coded; the others follow. */
GST_START_TEST (test_formats_on_three_pads)
{
  const gchar *format = TEST_ROW (formats);
  g_autoptr (TestRun) run = test_run_new (CAMERA
      "src.src ! video/x-raw,format=%s,width=640 ! queue ! appsink name=first "
      "sync=false max-buffers=1 "
      "src.src_0 ! video/x-raw,format=RGB,width=640 ! queue" TEST_SINK " "
      "src.src_1 ! video/x-raw,format=%s,width=208,height=156 ! queue ! "
      "appsink name=small sync=false max-buffers=1",
      TEST_ROW (levels).name, format, format);
  g_autoptr (GstSample) whole = test_run_take (run, 0);
  g_autoptr (GstSample) first = test_run_pull_from (run, "first");
  g_autoptr (GstSample) small = test_run_pull_from (run, "small");

  test_sample_assert_chart (whole, 120, 120, 80);
  assert_same_chart (whole, first, 1);
  assert_same_chart (whole, small, 208 / 640.0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *tail;
  gint width;
  gint height;
} filter_sizes[] = {
  { "both sides", "video/x-raw,width=320,height=240", 320, 240 },
  { "the width", "video/x-raw,width=160", 160, 120 },
  { "the height", "video/x-raw,height=360", 480, 360 },
  { "a range", "video/x-raw,width=[2,400],height=[2,400]", 400, 300 },
  { "a scaler downstream", "videoscale ! video/x-raw,width=320,height=240", 640,
      480 },
};

GST_START_TEST (test_camisp_scales)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0 sensor-mode=640x480 exposure-time=8000 ! "
      "video/x-bayer ! camisp name=isp red-gain=1.67 blue-gain=1.49 ! "
      "%s" TEST_SINK,
      TEST_ROW (filter_sizes).tail);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "isp"), "src");
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, caps));
  fail_unless_equals_int (info.width, TEST_ROW (filter_sizes).width);
  fail_unless_equals_int (info.height, TEST_ROW (filter_sizes).height);
  test_sample_info (sample, &info);
  test_sample_assert_chart (
      sample, info.width * 3 / 16, info.width * 3 / 16, info.width / 8);
}
GST_END_TEST;

static Suite *
ispscale_suite (void)
{
  Suite *suite = suite_create ("ispscale");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_picture_shows_its_view, TEST_TABLE (levels),
      TEST_TABLE (views));
  test_add_rows (tcase, test_threads_and_vectors_change_nothing,
      TEST_TABLE (levels), TEST_TABLE (views));
  test_add_rows (tcase, test_shading_follows_the_view, TEST_TABLE (levels),
      TEST_TABLE (views));
  test_add_rows (
      tcase, test_zone_plate, TEST_TABLE (levels), TEST_TABLE (plate_widths));
  test_add_rows (tcase, test_formats_on_three_pads,
      TEST_SLICE (levels, name, 0, 2), TEST_STRINGS (formats));
  test_add_rows (tcase, test_camisp_scales, TEST_TABLE (filter_sizes));
  return suite;
}

GST_CHECK_MAIN (ispscale)
