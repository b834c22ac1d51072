/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc's layouts on every generation of driver. The simulator logs a critical
 * for each call that would crash a real one, which fails the test. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#include <string.h>

/* What a driver can do. */
enum
{
  ANY_INPUT = 1 << 0,
  MOSAIC = 1 << 1,
  YPBPR = 1 << 2,
};

static const struct
{
  const gchar *name;
  guint abilities;
  /* The reason for having no mosaic. */
  const gchar *refusal;
} variants[] = {
  { "l1", ANY_INPUT | MOSAIC | YPBPR, NULL },
  { "l2", ANY_INPUT | MOSAIC | YPBPR, NULL },
  { "l3", ANY_INPUT | MOSAIC | YPBPR, NULL },
  { "l4", 0, "first input only" },
  { "b1", ANY_INPUT | YPBPR, "no mosaic node" },
  { "b2", ANY_INPUT | MOSAIC | YPBPR, NULL },
  { "b2-t507", ANY_INPUT | YPBPR, "erases the mosaic's settings" },
  { "c1", ANY_INPUT, "one input at a time" },
  { "c2", 0, "one input at a time" },
};

static const struct
{
  const gchar *properties;
  gboolean pal;
  gint width;
  gint height;
  /* The input in each cell, or '-' for black. */
  const gchar *cells;
  guint needs;
} layouts[] = {
  { "", FALSE, 720, 480, "0", 0 },
  { "standard=pal", TRUE, 720, 576, "0", 0 },
  { "channel-map=0,0,1", TRUE, 720, 576, "2", ANY_INPUT },
  { "interface=ypbpr", FALSE, 720, 480, "0", YPBPR },
  { "layout=2x2", TRUE, 1440, 1152, "0123", MOSAIC },
  { "layout=2x1", FALSE, 1440, 480, "01", MOSAIC },
  { "layout=1x2 channel-map=0,2,0,1", TRUE, 720, 1152, "31", MOSAIC },
  { "layout=2x2 channel-map=4,3,2,1", FALSE, 1440, 960, "3210", MOSAIC },
  { "layout=2x2 channel-map=0,4,1", FALSE, 1440, 960, "2--1", MOSAIC },
  { "layout=3x1 channel-map=2,3,1", FALSE, 2160, 480, "201", MOSAIC },
};

#define N_VARIANTS G_N_ELEMENTS (variants)

/* Looks at each cell's right corners and the middle of its left edge, where the
 * simulator draws nothing over the background. */
static void
assert_cells (GstSample *sample, gint width, gint height, const gchar *cells)
{
  static const guint8 backgrounds[][3] = { { 100, 100, 190 }, { 130, 90, 80 },
    { 90, 190, 105 }, { 180, 70, 145 }, { 16, 128, 128 } };
  gint across = width / 720;
  gint cell_height = height * across / (gint) strlen (cells);
  const gint points[][2] = { { 719, 0 }, { 719, cell_height - 1 }, { 0, 240 } };
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_int (GST_VIDEO_INFO_FORMAT (&info), GST_VIDEO_FORMAT_NV12);
  test_sample_assert_size (sample, width, height);

  for (gint i = 0; cells[i]; i++) {
    for (guint p = 0; p < G_N_ELEMENTS (points); p++) {
      gint x = i % across * 720 + points[p][0];
      gint y = i / across * cell_height + points[p][1];
      guint8 yuv[3];

      for (gint c = 0; c < 3; c++)
        yuv[c] = test_sample_code (sample, x, y, c);
      fail_unless (
          memcmp (yuv, backgrounds[cells[i] == '-' ? 4 : cells[i] - '0'], 3) ==
              0,
          "cell %d of %s has YUV %u,%u,%u at %d,%d", i + 1, cells, yuv[0],
          yuv[1], yuv[2], x, y);
    }
  }
}

static gchar *
name_device (const gchar *variant, gboolean pal)
{
  return g_strdup_printf ("sim:tvd,variant=%s,standard=%s,noise=0,realtime=0",
      variant, pal ? "pal" : "ntsc");
}

static TestRun *
new_run (const gchar *device, const gchar *properties)
{
  return test_run_new (
      "tvdsrc name=src device=%s %s" TEST_SINK, device, properties);
}

static GstSample *
capture (const gchar *device, const gchar *properties)
{
  g_autoptr (TestRun) run = new_run (device, properties);

  return test_run_take (run, 0);
}

static void
assert_refused (
    const gchar *device, const gchar *properties, const gchar *reason)
{
  g_autoptr (TestRun) run = new_run (device, properties);

  fail_unless_equals_int (
      test_run_expect_error (run, reason, NULL), GST_RESOURCE_ERROR_SETTINGS);
}

GST_START_TEST (test_layout)
{
  guint v = TEST_INDEX (variants), l = TEST_INDEX (layouts);
  g_autofree gchar *device = name_device (variants[v].name, layouts[l].pal);
  g_autoptr (GstCamSys) board = test_board_open (device);

  if (layouts[l].needs & ~variants[v].abilities) {
    assert_refused (device, layouts[l].properties,
        layouts[l].needs == MOSAIC ? variants[v].refusal : "cannot");
  } else {
    g_autoptr (GstSample) sample = capture (device, layouts[l].properties);

    assert_cells (
        sample, layouts[l].width, layouts[l].height, layouts[l].cells);
  }
  test_board_assert_idle (board);
}
GST_END_TEST;

GST_START_TEST (test_guide_example)
{
  g_autofree gchar *device = name_device (variants[__i__].name, FALSE);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autofree gchar *state = NULL;

  gst_sample_unref (capture (device, "standard=ntsc layout=2x2"));
  state = gst_cam_sys_read_text (board, "/sys/kernel/debug/sim/state");
  fail_unless (
      strstr (state, "raw-data=0000000000000000020201020304000000000000"), "%s",
      state);
}
GST_END_TEST;

GST_START_TEST (test_nonsense_reaches_no_driver)
{
  static const gchar *const cases[][2] = {
    { "layout=0x2", "counts from 1" },
    { "layout=2x0", "counts from 1" },
    { "layout=3x2", "at most 4 cells" },
    { "layout=2x2 channel-map=1,2,2,4", "two inputs into cell 2" },
    { "layout=2x1 channel-map=1,3", "no cell of a 2x1" },
    { "channel-map=0,0,0,0", "every input off" },
    { "layout=2x1 interface=ypbpr", "cannot have 2 inputs" },
  };
  g_autofree gchar *name = name_device (variants[__i__].name, FALSE);
  /* A call that never comes, so that all are counted. */
  g_autofree gchar *device = g_strconcat (name, ",fail-call=1000000", NULL);
  g_autoptr (GstCamSys) board = test_board_open (name);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_refused (device, cases[i][0], cases[i][1]);
  assert_board_has (board, "calls", 0);

  gst_sample_unref (capture (device, ""));
  fail_unless (test_board_get (board, "calls") > 0);
}
GST_END_TEST;

GST_START_TEST (test_ypbpr_is_on_the_first_input)
{
  assert_refused ("sim:tvd,variant=l2,realtime=0",
      "interface=ypbpr channel-map=0,1", "first input only");
  assert_refused ("sim:tvd,variant=b2,realtime=0",
      "interface=ypbpr layout=2x1 channel-map=1", "composite inputs only");
}
GST_END_TEST;

/* The second finds decoder 0 in use, which must not shift the numbers. */
GST_START_TEST (test_single_nodes_run_side_by_side)
{
  g_autofree gchar *device = name_device ("b2", FALSE);
  g_autoptr (TestRun) holder = new_run (device, "");
  g_autoptr (TestRun) again = new_run (device, "");
  g_autoptr (GstSample) sample = NULL;

  test_run_play (holder);
  sample = capture (device, "channel-map=0,1");
  assert_cells (sample, 720, 480, "1");
  fail_unless_equals_int (test_run_expect_error (again, "/dev/video4", NULL),
      GST_RESOURCE_ERROR_BUSY);
}
GST_END_TEST;

/* That driver would write PAL frames into buffers for NTSC. */
GST_START_TEST (test_mosaic_never_starts_in_the_wrong_standard)
{
  g_autofree gchar *device = name_device ("b2", TRUE);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (GstSample) sample = capture (device, "standard=ntsc layout=2x1");

  assert_cells (sample, 1440, 480, "--");
  assert_board_has (board, "camera0.frames", 0);
}
GST_END_TEST;

/* These two come to the driver's advertised defaults, 128 and 0. */
GST_START_TEST (test_advertised_defaults_are_not_written)
{
  g_autofree gchar *device = name_device ("b2", FALSE);
  g_autoptr (GstSample) sample = capture (device, "brightness=0.43 contrast=0");

  assert_near (test_sample_code (sample, 0, 240, 0), 16 + 128 - 32, 2);
}
GST_END_TEST;

static Suite *
tvdlayouts_suite (void)
{
  Suite *suite = suite_create ("tvdlayouts");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_layout, TEST_TABLE (variants),
      TEST_TABLE_BY (layouts, properties));
  tcase_add_loop_test (tcase, test_guide_example, 0, 3);
  tcase_add_loop_test (tcase, test_nonsense_reaches_no_driver, 0, N_VARIANTS);
  tcase_add_test (tcase, test_ypbpr_is_on_the_first_input);
  tcase_add_test (tcase, test_single_nodes_run_side_by_side);
  tcase_add_test (tcase, test_mosaic_never_starts_in_the_wrong_standard);
  tcase_add_test (tcase, test_advertised_defaults_are_not_written);
  return suite;
}

GST_CHECK_MAIN (tvdlayouts)
