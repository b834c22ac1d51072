/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element camwarp. Its frames show waves, so what a sample must hold
 * follows from where the lens sends it. */

#include <gst/check/gstharness.h>
#include <gst/controller/controller.h>
#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

/* The lens is calibrated at 4:3, with its axis in the middle. */
#define FOCAL 0.6
#define K1 (-0.25)
#define K2 0.06
#define LENS(width, height, distortion) \
  "image_width: " #width "\nimage_height: " #height "\n" \
  "camera_matrix: [240, 0, 199.5, 0, 240, 149.5, 0, 0, 1]\n" \
  "distortion_coefficients: " distortion "\n"
#define WARP " ! camwarp name=warp calibration=barrel.yaml"
#define SOURCE "videotestsrc ! video/x-raw,format=I420,width=64,height=48"
#define PADDING 12

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHarness, gst_harness_teardown)

static void
set_up (void)
{
  static const TestText files[] = {
    { "barrel.yaml", LENS (400, 300, "[-0.25, 0.06, 0, 0, 0]") },
    { "straight.yaml", LENS (400, 300, "[0, 0, 0, 0, 0]") },
    { "folding.yaml", LENS (400, 300, "[-0.3, 0, 0, 0, 0]") },
    { "doubtful.yaml", LENS (400, 300, "[-0.25, 0.06, 0, 0]") },
    { "square.yaml", LENS (400, 400, "[0, 0, 0, 0, 0]") },
    { "broken.yaml", LENS (400, 300, "[0, 0]") },
  };

  test_folder_enter ();
  for (gsize i = 0; i < G_N_ELEMENTS (files); i++)
    fail_unless (g_file_set_contents (files[i].name, files[i].value, -1, NULL));
}

/* Differs for each component and each field. */
static gdouble
wave (gdouble x, gdouble y, guint component, gint field)
{
  return 128 + 45 * sin (x / 9 + component + 3 * field) +
      45 * cos (y / 11 + 2 * component);
}

typedef struct
{
  guint8 *byte;
  guint component;
  gint field;
  /* In pixels of the picture. */
  gdouble x, y;
} Sample;

/* Steps through all samples of a frame, from an @index of 0. */
static gboolean
get_sample (const GstVideoFrame *frame, gint index, Sample *sample)
{
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS (frame); c++) {
    const gint width = GST_VIDEO_FRAME_COMP_WIDTH (frame, c);
    const gint column = index % width, row = index / width;
    const gint across = 1 << frame->info.finfo->w_sub[c];
    const gint down = 1 << frame->info.finfo->h_sub[c];
    const gboolean left =
        frame->info.chroma_site == GST_VIDEO_CHROMA_SITE_MPEG2;

    if (row < GST_VIDEO_FRAME_COMP_HEIGHT (frame, c)) {
      *sample = (Sample){ GST_VIDEO_FRAME_COMP_DATA (frame, c) +
            (gssize) row * GST_VIDEO_FRAME_COMP_STRIDE (frame, c) +
            (gssize) column * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c),
        c, GST_VIDEO_FRAME_IS_INTERLACED (frame) ? row % 2 : 0,
        column * across + (left ? 0 : (across - 1) / 2.0),
        row * down + (down - 1) / 2.0 };
      return TRUE;
    }
    index -= width * GST_VIDEO_FRAME_COMP_HEIGHT (frame, c);
  }
  return FALSE;
}

/* Its rows are padded. */
static GstBuffer *
make_waves (const GstVideoInfo *plain)
{
  GstVideoAlignment alignment = { .padding_right = PADDING };
  GstVideoInfo info = *plain;
  GstVideoFrame frame;
  GstBuffer *buffer;
  Sample s;

  gst_video_info_align (&info, &alignment);
  buffer = gst_buffer_new_wrapped (g_malloc0 (info.size), info.size);
  gst_buffer_add_video_meta_full (buffer, 0, GST_VIDEO_INFO_FORMAT (&info),
      info.width, info.height, GST_VIDEO_INFO_N_PLANES (&info), info.offset,
      info.stride);
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_WRITE));
  for (gint i = 0; get_sample (&frame, i, &s); i++)
    *s.byte = (guint8) lround (wave (s.x, s.y, s.component, s.field));
  gst_video_frame_unmap (&frame);
  return buffer;
}

static GstBuffer *
warp_waves (GstHarness *harness, const gchar *fields, GstVideoInfo *info)
{
  g_autofree gchar *text = g_strconcat ("video/x-raw,", fields, NULL);
  GstCaps *caps = gst_caps_from_string (text);

  fail_unless (gst_video_info_from_caps (info, caps));
  gst_harness_set_src_caps (harness, caps);
  return gst_harness_push_and_pull (harness, make_waves (info));
}

static GstHarness *
make_harness (const gchar *calibration, gdouble zoom)
{
  GstHarness *harness = gst_harness_new ("camwarp");

  g_object_set (
      harness->element, "calibration", calibration, "zoom", zoom, NULL);
  return harness;
}

static gint
black (const GstVideoInfo *info, guint component)
{
  if (component == GST_VIDEO_COMP_A)
    return 255;
  if (!GST_VIDEO_INFO_IS_YUV (info))
    return 0;
  return component ? 128 : 16;
}

/* Returns how many samples lie beyond the camera's picture. */
static gint
check_barrel (GstHarness *harness, const gchar *fields, gdouble zoom)
{
  GstVideoInfo info;
  g_autoptr (GstBuffer) buffer = warp_waves (harness, fields, &info);
  const gdouble cx = (info.width - 1) / 2.0, cy = (info.height - 1) / 2.0;
  const gdouble fx = FOCAL * info.width, fy = FOCAL * info.height * 4 / 3;
  GstVideoFrame frame;
  gint outside = 0;
  Sample s;

  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ));
  for (gint i = 0; get_sample (&frame, i, &s); i++) {
    const gdouble x = (s.x - cx) / zoom, y = (s.y - cy) / zoom;
    const gdouble r2 = x * x / (fx * fx) + y * y / (fy * fy);
    const gdouble bend = 1 + K1 * r2 + K2 * r2 * r2;
    const gdouble margin = fmin (cx - fabs (x * bend), cy - fabs (y * bend));

    if (margin > 4) {
      assert_near (*s.byte,
          wave (cx + x * bend, cy + y * bend, s.component, s.field), 2.5);
    } else if (margin < -5) {
      assert_near (*s.byte, black (&info, s.component), 0);
      outside++;
    }
  }
  gst_video_frame_unmap (&frame);
  return outside;
}

static const gchar *const formats[] = { "NV12", "NV21", "NV16", "NV61", "I420",
  "YV12", "Y42B", "Y444", "YUY2", "UYVY", "YVYU", "VYUY", "GRAY8", "RGB", "BGR",
  "RGBx", "BGRx", "xRGB", "xBGR", "RGBA", "BGRA", "ARGB", "ABGR" };

GST_START_TEST (test_format)
{
  g_autoptr (GstHarness) harness = make_harness ("barrel.yaml", 0.7);
  g_autofree gchar *fields =
      g_strdup_printf ("format=%s,width=135,height=101", TEST_ROW (formats));

  ck_assert_int_gt (check_barrel (harness, fields, 0.7), 100);
}
GST_END_TEST;

/* One element takes them in turn. */
GST_START_TEST (test_layouts)
{
  static const gchar *const layouts[] = {
    "format=NV12,width=280,height=210,chroma-site=mpeg2",
    "format=YUY2,width=523,height=392",
    "format=NV12,width=160,height=120,interlace-mode=interleaved",
    "format=UYVY,width=180,height=144,pixel-aspect-ratio=16/15",
    "format=UYVY,width=160,height=120,interlace-mode=interleaved",
    "format=I420,width=4,height=3,interlace-mode=interleaved",
  };
  g_autoptr (GstHarness) harness = make_harness ("barrel.yaml", 1);

  for (gsize i = 0; i < G_N_ELEMENTS (layouts); i++)
    ck_assert_int_eq (check_barrel (harness, layouts[i], 1), 0);
}
GST_END_TEST;

static void
assert_unchanged (GstHarness *harness, const gchar *fields)
{
  GstVideoInfo info;
  g_autoptr (GstBuffer) buffer = warp_waves (harness, fields, &info);
  GstVideoFrame frame;
  Sample s;

  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ));
  for (gint i = 0; get_sample (&frame, i, &s); i++)
    assert_near (*s.byte, round (wave (s.x, s.y, s.component, s.field)), 0);
  gst_video_frame_unmap (&frame);
}

GST_START_TEST (test_straight_lens_changes_nothing)
{
  g_autoptr (GstHarness) harness = make_harness ("straight.yaml", 1);

  assert_unchanged (harness, "format=NV12,width=67,height=50");
  /* Longer than what is read at once. */
  assert_unchanged (
      harness, "format=YUY2,width=4200,height=6,pixel-aspect-ratio=1/525");
  assert_unchanged (
      harness, "format=RGB,width=4200,height=6,pixel-aspect-ratio=1/525");
}
GST_END_TEST;

GST_START_TEST (test_same_on_any_processor)
{
  const gchar *fields = "format=NV12,width=280,height=210";
  g_autoptr (GstHarness) harness = make_harness ("barrel.yaml", 0.8);
  g_autoptr (GstBuffer) fast = NULL, plain = NULL;
  GstVideoInfo info;
  GstMapInfo map;

  g_object_set (harness->element, "n-threads", 5, NULL);
  fast = warp_waves (harness, fields, &info);
  g_setenv ("GST_CAM_CPU_MASK", "0", TRUE);
  g_object_set (harness->element, "n-threads", 1, NULL);
  plain = warp_waves (harness, fields, &info);
  g_unsetenv ("GST_CAM_CPU_MASK");

  fail_unless (gst_buffer_map (plain, &map, GST_MAP_READ));
  ck_assert_int_eq (gst_buffer_memcmp (fast, 0, map.data, map.size), 0);
  gst_buffer_unmap (plain, &map);
}
GST_END_TEST;

/* Far out, this polynomial comes back through the middle of the picture. */
GST_START_TEST (test_no_ghost_beyond_the_fold)
{
  g_autoptr (GstHarness) harness = make_harness ("folding.yaml", 0.3);
  GstVideoInfo info;
  g_autoptr (GstBuffer) buffer =
      warp_waves (harness, "format=GRAY8,width=160,height=120", &info);
  guint8 row[160];

  gst_buffer_extract (buffer, 60 * sizeof row, row, sizeof row);
  fail_unless (row[80] > 0);
  for (gint x = 0; x < 40; x++)
    ck_assert_int_eq (row[x], 0);
}
GST_END_TEST;

GST_START_TEST (test_changes_show_at_once)
{
  const gchar *fields = "format=I420,width=128,height=96";
  g_autoptr (GstHarness) harness = make_harness (NULL, 1);

  assert_unchanged (harness, fields);
  g_object_set (harness->element, "calibration", "barrel.yaml", NULL);
  check_barrel (harness, fields, 1);
  g_object_set (harness->element, "zoom", 4.0, NULL);
  check_barrel (harness, fields, 4);
  g_object_set (harness->element, "zoom", 0.5, NULL);
  check_barrel (harness, fields, 0.5);
  g_object_set (harness->element, "calibration", "", NULL);
  assert_unchanged (harness, fields);
}
GST_END_TEST;

GST_START_TEST (test_zoom_follows_a_control_source)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE WARP TEST_SINK);
  g_autoptr (TestRun) fixed = test_run_new (SOURCE WARP " zoom=2" TEST_SINK);
  GstObject *warp = GST_OBJECT (test_run_element (run, "warp"));
  g_autoptr (GstObject) source =
      GST_OBJECT (gst_interpolation_control_source_new ());
  g_autoptr (GstSample) found = NULL, expected = test_run_take (fixed, 2);

  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (source), GST_SECOND / 20, 2);
  gst_object_add_control_binding (warp,
      gst_direct_control_binding_new_absolute (
          warp, "zoom", GST_CONTROL_SOURCE (source)));
  found = test_run_take (run, 2);
  fail_unless (test_samples_equal (found, expected));
}
GST_END_TEST;

static const TestText refusals[] = {
  { "missing.yaml", "No such file" },
  { "broken.yaml", ":4: distortion_coefficients: expected 4, 5" },
  { "square.yaml", "image_width: the calibration is for 400x400" },
};

GST_START_TEST (test_error)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE " ! camwarp calibration=%s ! fakesink", TEST_ROW (refusals).name);

  test_run_expect_error (
      run, TEST_ROW (refusals).name, TEST_ROW (refusals).value, NULL);
}
GST_END_TEST;

GST_START_TEST (test_live_refusal)
{
  g_autoptr (TestRun) run = test_run_new (
      "videotestsrc pattern=circular ! video/x-raw,width=64,height=48" WARP
          TEST_SINK);
  g_autoptr (GstSample) before = test_run_start (run, 0), after = NULL;
  g_autofree gchar *path = NULL;

  g_object_set (test_run_element (run, "warp"), "calibration",
      TEST_ROW (refusals).name, NULL);
  test_run_wait_for (run, GST_MESSAGE_WARNING, TEST_ROW (refusals).value, 1);
  after = test_run_pull_after (run, 4);
  fail_unless (test_samples_equal (before, after));
  g_object_get (test_run_element (run, "warp"), "calibration", &path, NULL);
  ck_assert_str_eq (path, "barrel.yaml");
}
GST_END_TEST;

static const TestText warnings[] = {
  { "", "pass unchanged" },
  { "calibration=doubtful.yaml", "distortion_model: plumb_bob" },
};

GST_START_TEST (test_warning)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE " ! camwarp %s ! fakesink", TEST_ROW (warnings).name);

  test_run_limit (run, 3);
  test_run_to_eos (run);
  ck_assert_int_eq (
      test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (warnings).value), 1);
}
GST_END_TEST;

static const TestText sources[] = {
  { "camsrc",
      "camsrc device=sim:generic,realtime=0 ! "
      "video/x-raw,width=320,height=240" WARP " ! camctrl" },
  { "tvdsrc", "tvdsrc device=sim:tvd,realtime=0" WARP },
};

GST_START_TEST (test_source)
{
  g_autoptr (TestRun) run =
      test_run_new ("%s" TEST_SINK, TEST_ROW (sources).value);
  g_autoptr (GstSample) sample = NULL;

  g_object_set (test_run_element (run, "warp"), "zoom", 0.5, NULL);
  sample = test_run_take (run, 2);
  ck_assert_int_ge (test_sample_meta (sample)->sequence, 2);
  ck_assert_int_eq (test_sample_code (sample, 0, 0, 0), 16);
  ck_assert_int_gt (test_sample_code (sample, 200, 150, 0), 16);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static Suite *
camwarp_suite (void)
{
  Suite *suite = suite_create ("camwarp");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, set_up, test_folder_leave);
  test_add_rows (tcase, test_format, TEST_STRINGS (formats));
  tcase_add_test (tcase, test_layouts);
  tcase_add_test (tcase, test_straight_lens_changes_nothing);
  tcase_add_test (tcase, test_same_on_any_processor);
  tcase_add_test (tcase, test_no_ghost_beyond_the_fold);
  tcase_add_test (tcase, test_changes_show_at_once);
  tcase_add_test (tcase, test_zoom_follows_a_control_source);
  test_add_rows (tcase, test_error, TEST_TABLE (refusals));
  test_add_rows (tcase, test_live_refusal, TEST_TABLE (refusals));
  test_add_rows (tcase, test_warning, TEST_TABLE (warnings));
  test_add_rows (tcase, test_source, TEST_TABLE (sources));
  return suite;
}

GST_CHECK_MAIN (camwarp);
