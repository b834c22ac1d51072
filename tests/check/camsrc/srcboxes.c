/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc's outlines and masks, by their pixels. */

#include <gst/allocators/allocators.h>
#include <math.h>

#include "tests/support/board.h"
#include "tests/support/encoder.h"
#include "tests/support/rows.h"

#define SOURCE "camsrc name=src device=sim:%s,realtime=0,noise=0,scene=%s %s "
#define CAPS "video/x-raw,format=%s,width=%d,height=%d"
#define MAGENTA "color=0xff00ff"
/* The frames that the pipeline holds when a property changes. */
#define IN_FLIGHT 2

static void
set_boxes (TestRun *run, const gchar *box, guint count)
{
  g_auto (GValue) array = G_VALUE_INIT;

  g_value_init (&array, GST_TYPE_ARRAY);
  for (guint i = 0; i < count; i++) {
    GValue entry = G_VALUE_INIT;

    g_value_init (&entry, GST_TYPE_STRUCTURE);
    g_value_take_boxed (&entry, gst_structure_from_string (box, NULL));
    gst_value_array_append_and_take_value (&array, &entry);
  }
  g_object_set_property (
      G_OBJECT (test_run_element (run, "src")), "boxes", &array);
}

typedef GstVideoFrame Picture;

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Picture, gst_video_frame_unmap)

static Picture
map_picture (GstSample *sample)
{
  GstVideoInfo info;
  Picture picture;

  test_sample_info (sample, &info);
  fail_unless (gst_video_frame_map (
      &picture, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
  return picture;
}

/* Unlike a converter, it does not blend the chroma across an edge. */
static void
read_pixel (const Picture *picture, gint x, gint y, gdouble rgb[3])
{
  const GstVideoFormatInfo *format = picture->info.finfo;
  const GstVideoColorimetry *colorimetry = &picture->info.colorimetry;
  const gboolean limited = colorimetry->range == GST_VIDEO_COLOR_RANGE_16_235;
  gdouble kr, kb, luma, u, v;

  for (guint c = 0; c < 3; c++)
    rgb[c] = GST_VIDEO_FRAME_COMP_DATA (picture,
        c)[(y >> format->h_sub[c]) * GST_VIDEO_FRAME_COMP_STRIDE (picture, c) +
        (x >> format->w_sub[c]) * format->pixel_stride[c]];
  if (GST_VIDEO_FORMAT_INFO_IS_RGB (format) ||
      !gst_video_color_matrix_get_Kr_Kb (colorimetry->matrix, &kr, &kb))
    return;

  luma = limited ? (rgb[0] - 16) * 255 / 219 : rgb[0];
  u = (rgb[1] - 128) * 255 / (limited ? 224 : 255);
  v = (rgb[2] - 128) * 255 / (limited ? 224 : 255);
  rgb[0] = luma + 2 * (1 - kr) * v;
  rgb[2] = luma + 2 * (1 - kb) * u;
  rgb[1] = (luma - kr * rgb[0] - kb * rgb[2]) / (1 - kr - kb);
}

static gboolean
is_magenta (const Picture *picture, gint x, gint y)
{
  gdouble rgb[3];

  read_pixel (picture, x, y, rgb);
  return fabs (rgb[0] - 255) < 8 && fabs (rgb[1]) < 8 &&
      fabs (rgb[2] - 255) < 8;
}

/* Of one that has half the picture's width and height, in its middle. */
static void
assert_box (GstSample *sample, gboolean there, gboolean filled)
{
  g_auto (Picture) picture = map_picture (sample);
  const gint width = picture.info.width, height = picture.info.height;

  for (gint i = 0; i < 4; i++) {
    gint x = i % 2 ? width * 3 / 4 - 1 : width / 4;
    gint y = i / 2 ? height * 3 / 4 - 1 : height / 4;

    assert_equals_int (is_magenta (&picture, x, y), there);
    assert_equals_int (is_magenta (&picture, width / 2, y), there);
    assert_equals_int (is_magenta (&picture, x, height / 2), there);
    fail_if (is_magenta (&picture, x + (i % 2 ? 2 : -2), y));
    fail_if (is_magenta (&picture, x, y + (i / 2 ? 2 : -2)));
  }
  assert_equals_int (is_magenta (&picture, width / 2, height / 2), filled);
}

static const struct
{
  const gchar *name;
  const gchar *board, *options, *format;
  gint width, height;
  /* It draws the outlines. */
  gboolean hardware;
} boards[] = {
  { "generic", "generic", "sensor-mode=640x480", "NV12", 320, 240, FALSE },
  { "generic RGB", "generic", "sensor-mode=640x480", "BGRx", 320, 184, FALSE },
  { "GMSL", "gmsl,size=320x240", "", "UYVY", 320, 240, FALSE },
  { "X5", "rdk-x5", "", "NV12", 328, 184, FALSE },
  { "S100", "rdk-s100", "", "NV12", 320, 184, FALSE },
  { "K510", "k510", "", "NV12", 328, 184, TRUE },
  { "K510 R2K", "k510", "camera=1", "NV16", 320, 184, TRUE },
  { "K510 main", "k510", "sensor-mode=640x480", "NV12", 640, 480, TRUE },
  { "K510 ds2", "k510", "", "GBR", 320, 184, FALSE },
  { "A733", "vin", "", "NV12", 328, 240, TRUE },
  { "V853", "vin,variant=v853", "", "NV21", 320, 240, TRUE },
  { "V833", "vin,variant=v833", "", "I420", 320, 240, TRUE },
  { "A133", "vin,variant=a133", "", "NV12", 320, 240, FALSE },
  { "T113", "vin,variant=t113,sensor0=ov5640", "", "NV12", 640, 480, FALSE },
};

static TestRun *
new_run (guint board)
{
  TestRun *run =
      test_run_new (SOURCE "! " CAPS TEST_SINK " enable-last-sample=false",
          boards[board].board, "grey", boards[board].options,
          boards[board].format, boards[board].width, boards[board].height);

  test_run_offer_video_meta (run, "sink");
  return run;
}

#define MIDDLE "b,x=0.25,y=0.25,width=0.5,height=0.5," MAGENTA

GST_START_TEST (test_boxes_come_and_go)
{
  static const struct
  {
    const gchar *box;
    guint count;
    gboolean filled;
  } steps[] = {
    { MIDDLE, 1, FALSE },
    { MIDDLE ",fill=true", 1, TRUE },
    { MIDDLE, 2, FALSE },
    /* More than any hardware has. */
    { MIDDLE, 33, FALSE },
    { MIDDLE, 1, FALSE },
    { NULL, 0, FALSE },
  };
  g_autoptr (TestRun) run = new_run (TEST_INDEX (boards));
  guint64 next = 0;

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    g_autoptr (GstSample) sample = NULL;
    GstBuffer *buffer;

    set_boxes (run, steps[i].box, steps[i].count);
    sample = i ? test_run_pull_after (run, IN_FLIGHT) : test_run_start (run, 0);
    buffer = gst_sample_get_buffer (sample);
    assert_box (sample, steps[i].count > 0, steps[i].filled);

    /* Copies come from a pool, and a restart would leave a gap. */
    if (TEST_ROW (boards).hardware && !steps[i].filled && steps[i].count < 3)
      fail_unless (buffer->pool == NULL, "step %u copies", i);
    if (i > 0)
      assert_equals_uint64 (GST_BUFFER_OFFSET (buffer), next + IN_FLIGHT);
    next = GST_BUFFER_OFFSET_END (buffer);
  }
}
GST_END_TEST;

static GstPadProbeReturn
toggle_mask (GstPad *pad, GstPadProbeInfo *info, gpointer run)
{
  static guint n_frames;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstSample) sample =
      gst_sample_new (GST_PAD_PROBE_INFO_BUFFER (info), caps, NULL, NULL);

  assert_box (sample, n_frames % 2, n_frames % 2);
  set_boxes (run, MIDDLE ",fill=true", ++n_frames % 2);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_mask_is_on_the_very_next_frame)
{
  g_autoptr (TestRun) run = new_run (TEST_INDEX (boards));
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, toggle_mask, run, NULL);
  gst_sample_unref (test_run_take (run, 3));
}
GST_END_TEST;

/* Two of the chart's patches are, one above the other. */
static gboolean
is_red (const Picture *picture, gint x, gint y)
{
  gdouble rgb[3];

  read_pixel (picture, x, y, rgb);
  return rgb[0] > 2.2 * rgb[1] && rgb[0] > 2.2 * rgb[2] && rgb[0] > 110 &&
      ABS (rgb[1] - rgb[2]) < 0.12 * rgb[0];
}

/* The bounds of all pixels that @fit, as left, top, right and bottom. */
static void
find (GstSample *sample, gboolean (*fit) (const Picture *, gint, gint),
    gint at[4])
{
  g_auto (Picture) picture = map_picture (sample);

  at[0] = at[1] = G_MAXINT;
  at[2] = at[3] = 0;
  for (gint y = 0; y < picture.info.height - 4; y += 2) {
    for (gint x = 0; x < picture.info.width - 4; x += 2) {
      if (!fit (&picture, x, y) || !fit (&picture, x + 4, y + 4))
        continue;
      at[0] = MIN (at[0], x);
      at[1] = MIN (at[1], y);
      at[2] = MAX (at[2], x + 6);
      at[3] = MAX (at[3], y + 6);
    }
  }
  fail_unless (at[2] > 0);
}

#define EXPOSED "exposure-time=8000 sensor-mode=640x480 "
#define BALANCED EXPOSED "red-gain=1.8 blue-gain=1.5 "

static const struct
{
  const gchar *name;
  const gchar *board, *options, *change;
} views[] = {
  { "software", "generic", BALANCED, "" },
  { "turned", "generic", BALANCED, "video-direction=180" },
  { "zoomed", "generic", BALANCED, "zoom=3 pan=-0.2 tilt=-0.1" },
  { "zoomed and mirrored", "generic", BALANCED,
      "zoom=1.5 pan=0.4 tilt=-0.5 video-direction=horiz" },
  { "cropped", "generic", BALANCED "crop-left=80 crop-bottom=40",
      "zoom=2 pan=-0.3" },
  { "K510, mirrored", "k510", "exposure-time=8000", "video-direction=horiz" },
  { "A733, turned", "vin", "exposure-time=8000 red-gain=1.8 blue-gain=1.5",
      "video-direction=180" },
  { "A733, in place of the device tree's flip", "vin,tree-flip=horiz",
      "exposure-time=8000 red-gain=1.8 blue-gain=1.5", "video-direction=vert" },
  { "A733, zoomed", "vin",
      "isp=hardware exposure-time=8000 red-gain=1.8 blue-gain=1.5",
      "zoom=1.8 pan=0.3 tilt=-0.5 video-direction=horiz" },
  { "X5, upside down", "rdk-x5", "", "video-direction=vert" },
  { "S100", "rdk-s100", "", "" },
};

static TestRun *
new_pair (guint view, const gchar *change)
{
  g_autofree gchar *options =
      g_strjoin (" ", views[view].options, change, NULL);

  return test_run_new (SOURCE
      "num-buffers=1 "
      "src.src ! " CAPS " ! queue ! appsink name=a sync=false "
      "src.src_0 ! " CAPS " ! queue ! appsink name=b sync=false",
      views[view].board, "chart", options, "NV12", 320, 180, "NV12", 200, 200);
}

/* A mask is drawn where the red patches are in the plain picture of one pad. It
 * must lie where those are on every pad, however the view has changed. */
GST_START_TEST (test_mask_stays_on_its_subject)
{
  static const gchar *const sinks[] = { "a", "b" };
  g_autofree gchar *box = NULL;
  gint at[2][2][4];

  for (guint step = 0; step < 3; step++) {
    g_autoptr (TestRun) run =
        new_pair (TEST_INDEX (views), step ? TEST_ROW (views).change : "");

    set_boxes (run, box, step == 2);
    test_run_play (run);
    for (guint i = 0; i < 2; i++) {
      g_autoptr (GstSample) sample = test_run_pull_from (run, sinks[i]);

      find (sample, step == 2 ? is_magenta : is_red, at[step == 2][i]);
    }
    if (step == 0)
      box =
          g_strdup_printf ("b,x=%f,y=%f,width=%f,height=%f,fill=true," MAGENTA,
              at[0][0][0] / 320.0, at[0][0][1] / 180.0,
              (at[0][0][2] - at[0][0][0]) / 320.0,
              (at[0][0][3] - at[0][0][1]) / 180.0);
  }
  for (guint pad = 0; pad < 2; pad++) {
    for (guint edge = 0; edge < 4; edge++)
      assert_near (at[1][pad][edge], at[0][pad][edge], 4);
  }
}
GST_END_TEST;

static gboolean
find_any (GstSample *sample, gboolean (*fit) (const Picture *, gint, gint))
{
  g_auto (Picture) picture = map_picture (sample);

  for (gint y = 0; y < picture.info.height - 4; y += 2) {
    for (gint x = 0; x < picture.info.width - 4; x += 2) {
      if (fit (&picture, x, y) && fit (&picture, x + 4, y + 4))
        return TRUE;
    }
  }
  return FALSE;
}

static const gchar *const isps[] = { "isp=software", "isp=hardware" };

/* The hardware takes a new view some frames later, and does not say when. */
GST_START_TEST (test_mask_holds_while_the_view_jumps)
{
  g_autofree gchar *options = g_strconcat (BALANCED, TEST_ROW (isps), NULL);
  g_autoptr (TestRun) run = test_run_new (
      SOURCE "! " CAPS TEST_SINK, "vin", "chart", options, "NV12", 320, 240);
  g_autoptr (GstSample) plain = test_run_start (run, 0);

  fail_unless (find_any (plain, is_red));
  set_boxes (
      run, "b,x=0.375,y=0.333,width=0.125,height=0.334,fill=true," MAGENTA, 1);
  gst_sample_unref (test_run_pull_after (run, IN_FLIGHT));
  for (guint i = 0; i < 24; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_if (find_any (sample, is_red), "frame %u", i);
    fail_unless (find_any (sample, is_magenta));
    if (i % 8 < 2)
      g_object_set (test_run_element (run, "src"), "zoom", i % 16 ? 2.0 : 1.2,
          "pan", i % 3 * 0.5 - 0.5, NULL);
  }
}
GST_END_TEST;

#define MASK MIDDLE ",fill=true"

static const struct
{
  const gchar *name;
  const gchar *board, *box, *caps;
} refusals[] = {
  { "raw frames would show what the mask hides", "generic", MASK,
      "video/x-bayer" },
  { "compressed frames would show", "generic,variant=uvc", MASK, "image/jpeg" },
  { "no \"filled\"", "generic", MIDDLE ",filled=true", "video/x-raw" },
  { "fill must be", "generic", MIDDLE ",fill=1", "video/x-raw" },
  { "color must be", "generic", MIDDLE "0", "video/x-raw" },
  { "height must be", "generic", "b,x=0,y=0,width=1", "video/x-raw" },
  { "not pixels", "generic", "b,x=0,y=0,width=64,height=64", "video/x-raw" },
};

GST_START_TEST (test_no_frame_escapes_a_refusal)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      "! %s,width=640,height=480 ! identity error-after=1 ! fakesink",
      TEST_ROW (refusals).board, "grey", "", TEST_ROW (refusals).caps);

  set_boxes (run, TEST_ROW (refusals).box, 1);
  test_run_expect_error (run, "boxes:", TEST_ROW (refusals).name, NULL);
}
GST_END_TEST;

GST_START_TEST (test_bad_value_leaves_the_mask)
{
  g_autoptr (TestRun) run = new_run (0);
  g_autoptr (GstSample) sample = NULL;
  g_autofree gchar *text = NULL;

  set_boxes (run, MASK, 1);
  gst_sample_unref (test_run_start (run, 0));
  set_boxes (run, MIDDLE ",filled=true", 1);
  sample = test_run_pull_after (run, IN_FLIGHT + 1);
  assert_box (sample, TRUE, TRUE);
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "is refused"), 1);
  text = test_run_get_text (run, "src", "boxes");
  fail_if (strstr (text, "filled"), "%s", text);
}
GST_END_TEST;

/* Outlines leave a raw pad out, and say so; a mask is refused. */
GST_START_TEST (test_raw_pad_beside)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      "src.src_0 ! video/x-bayer ! fakesink sync=false async=false "
      "src.src ! " CAPS TEST_SINK,
      "generic", "grey", "sensor-mode=640x480", "NV12", 320, 240);
  g_autoptr (GstSample) sample = NULL;

  set_boxes (run, MIDDLE, 1);
  gst_sample_unref (test_run_start (run, 0));
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "no outlines"), 1);
  set_boxes (run, MASK, 1);
  sample = test_run_pull_after (run, IN_FLIGHT + 1);
  assert_box (sample, TRUE, FALSE);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "would show"), 1);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *options, *feature;
} memories[] = {
  { "exported", "io-mode=dmabuf", "" },
  { "promised", "", "(memory:DMABuf)" },
  { "imported", "io-mode=dmabuf-import", "" },
};

/* It is painted where the frame lies. */
GST_START_TEST (test_mask_on_dmabuf)
{
  static const TestEncoder encoder = { .stride = 640, .rows = 480 };
  const gboolean imports = g_str_equal (TEST_ROW (memories).name, "imported");
  g_autoptr (TestRun) run = test_run_new (SOURCE
      "! video/x-raw%s,format=NV12,width=640,height=480" TEST_SINK,
      "vin", "grey", TEST_ROW (memories).options, TEST_ROW (memories).feature);
  g_autoptr (GstSample) sample = NULL;

  if (imports)
    test_encoder_attach (run, &encoder, NULL);
  set_boxes (run, MASK, 1);
  sample = test_run_take (run, 1);
  assert_box (sample, TRUE, TRUE);
  fail_unless (imports ? test_encoder_owns (sample)
                       : gst_is_dmabuf_memory (gst_buffer_peek_memory (
                             gst_sample_get_buffer (sample), 0)));
  test_run_assert_quiet (run);
}
GST_END_TEST;

/* In a dim scene, a bright outline has more light than all the rest. */
GST_START_TEST (test_outlines_do_not_mislead_allwinners_isp)
{
  gdouble light[2] = { 0 };

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run = test_run_new (SOURCE "! " CAPS TEST_SINK,
        "vin,lux=30,fault=stats-none", "grey", "", "NV12", 320, 240);
    g_autoptr (GstSample) sample = NULL;
    const GstCamStats *stats;

    set_boxes (run, "b,x=0.05,y=0.05,width=0.9,height=0.9,color=0xe0e0e0", i);
    sample = test_run_take (run, 1);
    stats = test_sample_meta (sample)->stats;
    for (guint k = 0; k < stats->columns * stats->rows; k++)
      light[i] += stats->zones[k].green;
    test_run_assert_quiet (run);
  }
  assert_near (light[1] / light[0], 1, 0.02);
}
GST_END_TEST;

static const gchar *const drawing_boards[] = { "k510", "vin" };

GST_START_TEST (test_outlines_end_with_the_stream)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE "! " CAPS TEST_SINK,
      TEST_ROW (drawing_boards), "grey", "", "NV12", 320, 240);
  g_autoptr (GstSample) sample = NULL;

  set_boxes (run, MIDDLE, 1);
  gst_sample_unref (test_run_take (run, 0));
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  /* It would keep its queue. */
  gst_element_set_state (test_run_element (run, "sink"), GST_STATE_NULL);
  set_boxes (run, NULL, 0);
  sample = test_run_take (run, 0);
  assert_box (sample, FALSE, FALSE);
}
GST_END_TEST;

GST_START_TEST (test_boxes_as_text)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE "! " CAPS TEST_SINK, "k510", "grey", "", "NV12", 320, 184);
  g_autoptr (GstSample) sample = NULL;

  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "src")), "boxes",
      "<\"" MIDDLE ",fill=true\">");
  sample = test_run_take (run, 0);
  assert_box (sample, TRUE, TRUE);
}
GST_END_TEST;

static Suite *
srcboxes_suite (void)
{
  Suite *suite = suite_create ("srcboxes");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_boxes_come_and_go, TEST_TABLE (boards));
  test_add_rows (
      tcase, test_mask_is_on_the_very_next_frame, TEST_TABLE (boards));
  test_add_rows (tcase, test_mask_stays_on_its_subject, TEST_TABLE (views));
  test_add_rows (tcase, test_no_frame_escapes_a_refusal, TEST_TABLE (refusals));
  test_add_rows (
      tcase, test_mask_holds_while_the_view_jumps, TEST_STRINGS (isps));
  tcase_add_test (tcase, test_bad_value_leaves_the_mask);
  tcase_add_test (tcase, test_raw_pad_beside);
  test_add_rows (tcase, test_mask_on_dmabuf, TEST_TABLE (memories));
  tcase_add_test (tcase, test_outlines_do_not_mislead_allwinners_isp);
  test_add_rows (
      tcase, test_outlines_end_with_the_stream, TEST_STRINGS (drawing_boards));
  tcase_add_test (tcase, test_boxes_as_text);
  return suite;
}

GST_CHECK_MAIN (srcboxes)
