/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The mosaic stages and tone mapping on synthetic 12-bit frames, without
 * GStreamer around them. Their figures on the simulator are in ispclean.c. */

#include <math.h>

#include "gst/isp/gstcamispcore.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define FULL 4095

typedef struct
{
  GstCamIspCore *core;
  GstCamIspParams params;
  GstCamStats stats;
  gint width, height;
  guint16 *raw;
  guint8 *rgb;
} Isp;

static const TestInt orders[] = { { "Bayer", GST_CAM_BAYER_GRBG },
  { "mono", GST_CAM_BAYER_MONO } };

/* The darkest half of the codes covers 1/256 of the range. */
static const GstCamIspPoints knees = { 4, { 0, 0.5F, 0.75F, 1 },
  { 0, 1 / 256.0F, 1 / 16.0F, 1 } };

static Isp *
isp_new (gint width, gint height, GstCamBayerOrder order)
{
  const GstCamIspFormat format = { width, height, order, 12, false, 1,
    { { width, height, GST_CAM_ISP_RGB, 0.299, 0.114, false } }, { "" } };
  Isp *isp = g_new0 (Isp, 1);

  isp->core = gst_cam_isp_core_new (&format);
  gst_cam_isp_params_init (&isp->params, 12);
  isp->params.settings.gamma = 1;
  isp->width = width;
  isp->height = height;
  isp->raw = g_new0 (guint16, width * height);
  isp->rgb = g_malloc_n (width * height, 3);
  return isp;
}

static void
isp_free (Isp *isp)
{
  gst_cam_isp_core_free (isp->core);
  g_free (isp->raw);
  g_free (isp->rgb);
  g_free (isp);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Isp, isp_free)

static void
put (Isp *isp, gint x, gint y, gdouble level)
{
  isp->raw[y * isp->width + x] = GUINT16_TO_LE (lround (level * FULL));
}

/* The columns from @left on. */
static void
fill (Isp *isp, gint left, gdouble level)
{
  for (gint y = 0; y < isp->height; y++) {
    for (gint x = left; x < isp->width; x++)
      put (isp, x, y, level);
  }
}

static void
develop (Isp *isp)
{
  const GstCamIspFrame frame = { (const guint8 *) isp->raw, 2 * isp->width,
    { { { isp->rgb }, { 3 * isp->width } } } };

  gst_cam_isp_core_process (isp->core, &isp->params, &frame, &isp->stats);
}

static gint
green (const Isp *isp, gint x, gint y)
{
  return isp->rgb[3 * (y * isp->width + x) + 1];
}

static void
assert_flat (const Isp *isp, gdouble code, gdouble tolerance)
{
  for (gint i = 0; i < 3 * isp->width * isp->height; i++)
    assert_near (isp->rgb[i], code, tolerance);
}

static gboolean
same_picture (const Isp *a, const Isp *b)
{
  return memcmp (a->rgb, b->rgb, 3 * a->width * a->height) == 0;
}

GST_START_TEST (test_decompanding)
{
  g_autoptr (Isp) isp = isp_new (64, 48, TEST_ROW (orders).value);

  isp->params.decompand = &knees;
  fill (isp, 0, 0.875);
  develop (isp);
  assert_flat (isp, 255 * 17 / 32.0, 1);
  assert_near (isp->stats.zones[100].red, 17 / 32.0, 1e-3);
  fail_unless (isp->stats.histogram[(gint) (0.53 * GST_CAM_STATS_BINS)] > 0);

  /* One code is 1/32 of a step of the 14-bit mosaic here. */
  isp->params.settings.digital_gain = 64;
  isp->params.settings.gamma = 0;
  for (gint code = 4; code < 24; code += 3) {
    fill (isp, 0, (gdouble) code / FULL);
    develop (isp);
    assert_flat (isp, 255 * 12.92 * 64 * code / 128 / FULL, 1);
    assert_near (isp->stats.zones[0].green * 128 * FULL, code, 0.05);
  }

  isp->params.settings.digital_gain = 1;
  isp->params.settings.red_gain = 0.5;
  fill (isp, 0, 1);
  develop (isp);
  assert_flat (isp, 255, 0);

  isp->params.decompand = NULL;
  isp->params.settings.red_gain = isp->params.settings.gamma = 1;
  fill (isp, 0, 0.4);
  develop (isp);
  assert_flat (isp, 102, 1);
}
GST_END_TEST;

/* Gains that rise to the right for red, downwards for green, and fall for
 * blue; some are below 1. */
static GstCamIspGrid *
new_grid (void)
{
  GstCamIspGrid *grid = g_new0 (GstCamIspGrid, 1);

  grid->columns = 3;
  grid->rows = 2;
  for (gint i = 0; i < 6; i++) {
    grid->gains[0][i] = 2 + 2 * (gfloat) (i % 3);
    grid->gains[1][i] = i < 3 ? 0.8F : 2;
    grid->gains[2][i] = 1 - 0.25F * (gfloat) (i % 3);
  }
  return grid;
}

GST_START_TEST (test_shading)
{
  const GstCamBayerOrder order = TEST_ROW (orders).value;
  g_autoptr (Isp) isp = isp_new (200, 120, order);
  g_autofree GstCamIspGrid *grid = new_grid ();

  for (gint y = 0; y < 120; y++) {
    for (gint x = 0; x < 200; x++) {
      const gdouble u = (x + 0.5) / 200, v = (y + 0.5) / 120;
      const gdouble gains[3] = { 2 + 4 * u, 0.8 + 1.2 * v, 1 - 0.5 * u };

      put (isp, x, y,
          0.4 / gains[order == GST_CAM_BAYER_MONO ? 1 : (~x & 1) + (y & 1)]);
    }
  }
  isp->params.shading = grid;
  develop (isp);
  assert_flat (isp, 102, 1);
  for (guint i = 0; i < isp->stats.columns * isp->stats.rows; i++) {
    assert_near (isp->stats.zones[i].red, 0.4, 0.008);
    assert_near (isp->stats.zones[i].green, 0.4, 0.008);
    assert_near (isp->stats.zones[i].blue, 0.4, 0.008);
  }

  fill (isp, 0, 1);
  develop (isp);
  assert_flat (isp, 255, 0);
}
GST_END_TEST;

GST_START_TEST (test_a_defect_goes_wherever_it_is)
{
  g_autoptr (Isp) isp = isp_new (10, 8, TEST_ROW (orders).value);

  isp->params.settings.defect_correction = 1;
  for (gint i = 0; i < 160; i++) {
    fill (isp, 0, 0.4);
    put (isp, i % 10, i / 10 % 8, i < 80);
    develop (isp);
    assert_flat (isp, 102, 0);
  }
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gint x, y;
} glints[] = {
  { "on green in a red row", 8, 8 },
  { "on red", 9, 8 },
  { "on blue", 8, 9 },
  { "on green in a blue row", 9, 9 },
};

/* A white point, blurred by a lens, on each pixel of the pattern. */
GST_START_TEST (test_a_glint_is_no_defect)
{
  g_autoptr (Isp) on = isp_new (16, 16, GST_CAM_BAYER_GRBG);
  g_autoptr (Isp) off = isp_new (16, 16, GST_CAM_BAYER_GRBG);

  on->params.settings.defect_correction = 1;
  for (gint i = 0; i < 16 * 16; i++) {
    const gint x = i % 16, y = i / 16;
    const gdouble away =
        hypot (x - TEST_ROW (glints).x, y - TEST_ROW (glints).y);
    const gdouble level = 0.2 + 0.6 * exp (-away * away);

    put (on, x, y, level);
    put (off, x, y, level);
  }
  develop (on);
  develop (off);
  fail_unless (same_picture (on, off));
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gint x, y;
} defects[] = {
  { "in an even row", 7, 8 },
  { "in an odd row", 8, 7 },
};

/* The green around it is brighter than its own colour, but not lifted. */
GST_START_TEST (test_a_defect_on_green_is_no_glint)
{
  g_autoptr (Isp) spoilt = isp_new (16, 16, GST_CAM_BAYER_GRBG);
  g_autoptr (Isp) clean = isp_new (16, 16, GST_CAM_BAYER_GRBG);

  spoilt->params.settings.defect_correction = 1;
  for (gint i = 0; i < 16 * 16; i++) {
    const gint x = i % 16, y = i / 16;

    put (spoilt, x, y, (x + y) % 2 ? 0.1 : 0.6);
    put (clean, x, y, (x + y) % 2 ? 0.1 : 0.6);
  }
  put (spoilt, TEST_ROW (defects).x, TEST_ROW (defects).y, 0.6);
  develop (spoilt);
  develop (clean);
  fail_unless (same_picture (spoilt, clean));
}
GST_END_TEST;

/* Bright and dark, at every 15 degrees. */
GST_START_TEST (test_thin_lines_are_no_defects)
{
  g_autoptr (Isp) on = isp_new (48, 48, TEST_ROW (orders).value);
  g_autoptr (Isp) off = isp_new (48, 48, TEST_ROW (orders).value);

  on->params.settings.defect_correction = 1;
  for (gint degrees = 0; degrees < 360; degrees += 15) {
    const gdouble angle = degrees * G_PI / 180,
                  ink = degrees < 180 ? 0.8 : 0.05;
    gint kept = 0, drawn = 0;

    for (gint y = 0; y < 48; y++) {
      for (gint x = 0; x < 48; x++) {
        const gdouble away =
            fabs ((x - 24) * sin (angle) - (y - 24) * cos (angle));

        put (on, x, y, 0.4 + (ink - 0.4) * MAX (1 - away, 0));
      }
    }
    memcpy (off->raw, on->raw, sizeof (guint16) * 48 * 48);
    develop (on);
    develop (off);
    for (gint i = 0; i < 3 * 48 * 48; i++) {
      kept += ABS (on->rgb[i] - 102);
      drawn += ABS (off->rgb[i] - 102);
    }
    fail_unless (
        kept >= 0.95 * drawn, "%d of %d at %d degrees", kept, drawn, degrees);
  }
}
GST_END_TEST;

static void
switch_all_on (Isp *isp, const GstCamIspGrid *grid)
{
  isp->params.shading = grid;
  isp->params.noise_shot = 0.004;
  isp->params.settings.defect_correction = isp->params.settings.denoise = 1;
  isp->params.settings.temporal_denoise = isp->params.settings.tone_mapping = 1;
}

static void
fill_noisy (Isp *isp, guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);

  for (gint i = 0; i < isp->width * isp->height; i++)
    put (isp, i % isp->width, i / isp->width,
        g_rand_int_range (rand, 0, 50) ? g_rand_double_range (rand, 0.06, 0.1)
                                       : 1);
}

static const struct
{
  const gchar *name;
  gint width, height;
} sizes[] = {
  { "2x2", 2, 2 },
  { "4x6", 4, 6 },
  { "64x98", 64, 98 },
  { "70x250", 70, 250 },
};

GST_START_TEST (test_threads_and_cpu_change_nothing)
{
  const gint width = TEST_ROW (sizes).width, height = TEST_ROW (sizes).height;
  g_autofree GstCamIspGrid *grid = new_grid ();
  g_autofree gchar *mask = g_strdup (g_getenv ("GST_CAM_CPU_MASK"));
  g_autoptr (Isp) many = isp_new (width, height, TEST_ROW (orders).value);
  g_autoptr (Isp) plain = NULL;

  g_setenv ("GST_CAM_CPU_MASK", "0", TRUE);
  plain = isp_new (width, height, TEST_ROW (orders).value);
  g_setenv ("GST_CAM_CPU_MASK", mask ? mask : "", TRUE);

  switch_all_on (plain, grid);
  switch_all_on (many, grid);
  for (gint frame = 0; frame < 5; frame++) {
    many->params.settings.n_threads = 5 - frame;
    fill_noisy (plain, frame);
    fill_noisy (many, frame);
    develop (plain);
    develop (many);
    fail_unless (same_picture (plain, many), "frame %d", frame);
  }
}
GST_END_TEST;

GST_START_TEST (test_discont_forgets_the_past)
{
  g_autoptr (Isp) used = isp_new (64, 48, GST_CAM_BAYER_GRBG);
  g_autoptr (Isp) fresh = isp_new (64, 48, GST_CAM_BAYER_GRBG);

  switch_all_on (used, NULL);
  switch_all_on (fresh, NULL);
  fill_noisy (fresh, 1);
  develop (fresh);

  fill (used, 0, 0.07);
  develop (used);
  fill_noisy (used, 1);
  develop (used);
  fail_if (same_picture (used, fresh));
  used->params.discont = true;
  develop (used);
  fail_unless (same_picture (used, fresh));
}
GST_END_TEST;

GST_START_TEST (test_tone_mapping_lifts_shadows_without_halo)
{
  g_autoptr (Isp) isp = isp_new (256, 48, TEST_ROW (orders).value);

  isp->params.settings.tone_mapping = 1;
  fill (isp, 0, 0.2);
  develop (isp);
  assert_flat (isp, 51, 0);

  isp->params.settings.gamma = 0;
  isp->params.discont = true;
  fill (isp, 0, 0.01);
  fill (isp, 160, 0.7);
  fill (isp, 240, 1);
  develop (isp);
  /* Without it, these would be 25, 218 and 255. */
  fail_unless (green (isp, 40, 24) >= 38, "%d", green (isp, 40, 24));
  for (gint x = 164; x < 236; x++)
    assert_near (green (isp, x, 24), 218, 1);
  fail_unless_equals_int (green (isp, 250, 24), 255);
  for (gint x = 8; x < 156; x++)
    assert_near (green (isp, x, 24), green (isp, x - 8, 24), 1);
}
GST_END_TEST;

GST_START_TEST (test_tone_curve_rises)
{
  g_autoptr (Isp) isp = isp_new (256, 256, GST_CAM_BAYER_MONO);

  isp->params.settings.tone_mapping = 4;
  for (gint x = 0; x < 256; x++)
    put (isp, x, 0, x / 255.0);
  develop (isp);
  fail_unless_equals_int (green (isp, 0, 0), 0);
  assert_near (green (isp, 4, 0), 15, 1);
  for (gint x = 4; x < 256; x++)
    fail_unless (green (isp, x, 0) > green (isp, x - 4, 0));
}
GST_END_TEST;

/* Half of the frame blinks, and then stays dark. */
GST_START_TEST (test_tone_mapping_does_not_flicker)
{
  g_autoptr (Isp) isp = isp_new (64, 48, GST_CAM_BAYER_GRBG);
  gint start = 0, last = 0;

  isp->params.settings.tone_mapping = 1;
  isp->params.settings.gamma = 0;
  fill (isp, 0, 0.02);
  for (gint frame = 0; frame < 80; frame++) {
    fill (isp, 32, frame < 30 && frame % 2 ? 0.8 : 0.02);
    develop (isp);
    if (frame == 0)
      start = last = green (isp, 20, 24);
    assert_near (green (isp, 20, 24), last, 2);
    last = green (isp, 20, 24);
  }
  fail_unless_equals_int (last, start);
}
GST_END_TEST;

static Suite *
ispmosaic_suite (void)
{
  Suite *suite = suite_create ("ispmosaic");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_decompanding, TEST_TABLE (orders));
  test_add_rows (tcase, test_shading, TEST_TABLE (orders));
  test_add_rows (tcase, test_a_defect_goes_wherever_it_is, TEST_TABLE (orders));
  test_add_rows (tcase, test_a_glint_is_no_defect, TEST_TABLE (glints));
  test_add_rows (
      tcase, test_a_defect_on_green_is_no_glint, TEST_TABLE (defects));
  test_add_rows (tcase, test_thin_lines_are_no_defects, TEST_TABLE (orders));
  test_add_rows (tcase, test_threads_and_cpu_change_nothing, TEST_TABLE (sizes),
      TEST_TABLE (orders));
  tcase_add_test (tcase, test_discont_forgets_the_past);
  test_add_rows (
      tcase, test_tone_mapping_lifts_shadows_without_halo, TEST_TABLE (orders));
  tcase_add_test (tcase, test_tone_curve_rises);
  tcase_add_test (tcase, test_tone_mapping_does_not_flicker);
  return suite;
}

GST_CHECK_MAIN (ispmosaic)
