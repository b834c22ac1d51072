/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What denoise, defect and shading correction achieve on the simulated IMX219,
 * in linear light. GST_DEBUG=check:4 prints the figures. */

#include <math.h>

#include "tests/support/chart.h"
#include "tests/support/rows.h"

/* The unbinned mode, in which the thinnest lines are one pixel wide. */
#define WIDTH 1920
#define HEIGHT 1080
#define FULL_HD "width=1920,height=1080"

/* Light, and the gain that exposes it correctly. */
#define BRIGHT "lux=400 gain=1"
#define DIM "lux=25 gain=16"

#define LINEAR "gamma=1 color-matrix=\"<1.0,0.0,0.0,0.0,1.0,0.0,0.0,0.0,1.0>\" "

#define MOVER_LEFT(frame) (480 + 8 * (frame))
#define MOVER_TOP 98
#define MOVER_SIZE 48

typedef struct
{
  gint width;
  gint height;
  guint8 *rgb;
} Picture;

static void
picture_free (Picture *picture)
{
  g_free (picture->rgb);
  g_free (picture);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_free)

/* With the sensor's tuning. @keys are the simulator's. */
static Picture *
shoot_tuned (const gchar *keys, const gchar *light, const gchar *properties,
    const gchar *size, guint frame)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0,%s,%s exposure-time=8000 red-gain=1.669 "
      "blue-gain=1.493 %s ! video/x-raw,format=RGB,%s" TEST_SINK,
      keys, light, properties, size);
  g_autoptr (GstSample) sample = NULL;
  Picture *picture = g_new (Picture, 1);
  GstVideoInfo info;

  sample = test_run_take (run, frame);
  test_sample_info (sample, &info);
  *picture = (Picture){ info.width, info.height, g_malloc (info.size) };
  gst_buffer_extract (
      gst_sample_get_buffer (sample), 0, picture->rgb, info.size);
  return picture;
}

/* In linear light. Only the stages that @properties name are on. */
static Picture *
shoot (const gchar *keys, const gchar *light, const gchar *properties,
    const gchar *size, guint frame)
{
  g_autofree gchar *all = g_strconcat (LINEAR
      "defect-correction=0 lens-shading=0 denoise=0 temporal-denoise=0 "
      "sharpness=0 tone-mapping=0 ",
      properties, NULL);

  return shoot_tuned (keys, light, all, size, frame);
}

/* Channel 3 is luminance. */
static gdouble
value (const Picture *picture, gint x, gint y, gint channel)
{
  const guint8 *p = picture->rgb + 3 * (y * picture->width + x);

  return channel < 3 ? p[channel]
                     : 0.2126 * p[0] + 0.7152 * p[1] + 0.0722 * p[2];
}

static gdouble
mean (const Picture *picture, gint left, gint top, gint width, gint height,
    gint channel)
{
  gdouble sum = 0;

  for (gint i = 0; i < width * height; i++)
    sum += value (picture, left + i % width, top + i / width, channel);
  return sum / (width * height);
}

/* Of the luminance of one of the chart's grey patches, in dB. */
static gdouble
snr (const Picture *picture, gint patch)
{
  const gint left = 510 + 160 * patch, top = 730;
  const gdouble signal = mean (picture, left, top, 100, 100, 3);
  gdouble squares = 0;

  for (gint i = 0; i < 100 * 100; i++)
    squares +=
        pow (value (picture, left + i % 100, top + i / 100, 3) - signal, 2);
  return 20 * log10 (signal / sqrt (squares / (100 * 100)));
}

/* Quarter pixels across the slanted edge. */
#define EDGE_BINS 64

static void
add_edge (const Picture *picture, gdouble *sums, gdouble *counts)
{
  for (gint y = 894; y < 1002; y++) {
    for (gint x = 620; x < 660; x++) {
      const gdouble across = x + 0.5 - 640 - (y + 0.5 - 948) * 0.0875;
      const gint bin = (gint) floor (4 * across) + EDGE_BINS / 2;

      if (bin >= 0 && bin < EDGE_BINS) {
        sums[bin] += value (picture, x, y, 3);
        counts[bin]++;
      }
    }
  }
}

/* In cycles per pixel, from the mean edge of several noisy frames. */
static gdouble
mtf50 (const gchar *properties)
{
  gdouble sums[EDGE_BINS] = { 0 }, counts[EDGE_BINS] = { 0 }, whole = 0;

  for (gint seed = 0; seed < 4; seed++) {
    g_autofree gchar *keys = g_strdup_printf ("seed=%d", seed);
    g_autoptr (Picture) picture = shoot (keys, DIM, properties, FULL_HD, 0);

    add_edge (picture, sums, counts);
  }
  for (gint step = 0; step < 500; step++) {
    gdouble re = 0, im = 0;

    for (gint i = 1; i < EDGE_BINS; i++) {
      const gdouble spread =
          (sums[i] / counts[i] - sums[i - 1] / counts[i - 1]) *
          pow (sin (G_PI * i / EDGE_BINS), 2);

      re += spread * cos (2 * G_PI * step * 0.002 * i / 4);
      im += spread * sin (2 * G_PI * step * 0.002 * i / 4);
    }
    if (step == 0)
      whole = re;
    if (hypot (re, im) < whole / 2)
      return step * 0.002;
  }
  return 1;
}

GST_START_TEST (test_denoise_gains_6_db)
{
  g_autoptr (Picture) off = shoot ("seed=0", DIM, "", FULL_HD, 0);
  g_autoptr (Picture) on = shoot ("seed=0", DIM, "denoise=1", FULL_HD, 0);

  for (gint patch = 1; patch < 6; patch++) {
    const gdouble gained = snr (on, patch) - snr (off, patch);

    GST_INFO ("denoise, patch %d: %.1f dB", patch, gained);
    fail_unless (gained >= 6, "%.1f dB on patch %d", gained, patch);
  }
}
GST_END_TEST;

GST_START_TEST (test_denoise_keeps_the_edge)
{
  const gdouble off = mtf50 (""), on = mtf50 ("denoise=1");

  GST_INFO ("MTF50: %.3f, denoised %.3f", off, on);
  fail_unless (
      off > 0.2 && off < 1 && on >= 0.85 * off, "%.3f of %.3f", on, off);
}
GST_END_TEST;

static const gchar *const spatial[] = { "denoise=0", "denoise=1" };

/* Alone, and on top of spatial denoise. */
GST_START_TEST (test_temporal_denoise_gains_4_db_without_a_trail)
{
  const gint frame = 10;
  const gchar *base = TEST_ROW (spatial);
  g_autofree gchar *both = g_strconcat (base, " temporal-denoise=1", NULL);
  g_autoptr (Picture) off = shoot ("seed=0", DIM, base, FULL_HD, frame);
  g_autoptr (Picture) on = shoot ("seed=0", DIM, both, FULL_HD, frame);
  const gdouble contrast =
      mean (off, MOVER_LEFT (frame) + 4, MOVER_TOP + 4, 40, 40, 3) -
      mean (off, 200, MOVER_TOP, 40, 40, 3);

  for (gint patch = 1; patch < 6; patch++) {
    const gdouble gained = snr (on, patch) - snr (off, patch);

    GST_INFO ("temporal, patch %d: %.1f dB", patch, gained);
    fail_unless (gained >= 4, "%.1f dB on patch %d", gained, patch);
  }

  /* The strips that the square has left, and those that it covers. */
  fail_unless (contrast > 60);
  for (gint x = MOVER_LEFT (0); x < MOVER_LEFT (frame) + MOVER_SIZE; x += 8) {
    const gdouble trail = mean (on, x, MOVER_TOP, 8, MOVER_SIZE, 3) -
        mean (off, x, MOVER_TOP, 8, MOVER_SIZE, 3);

    GST_INFO ("trail at %d: %.1f %%", x, 100 * trail / contrast);
    assert_near (trail / contrast, 0, 0.02);
  }
}
GST_END_TEST;

/* Whether sample @i is the middle of a difference between the pictures. */
static gboolean
is_peak (const Picture *a, const Picture *b, gint i)
{
  const gint error = ABS (a->rgb[i] - b->rgb[i]);

  for (gint k = 0; error > 0 && k < 9; k++) {
    const gint j = i + 3 * ((k / 3 - 1) * WIDTH + k % 3 - 1);

    if (j != i && j >= 0 && j < 3 * WIDTH * HEIGHT &&
        ABS (a->rgb[j] - b->rgb[j]) >= error + (j > i))
      return FALSE;
  }
  return error > 0;
}

static const struct
{
  const gchar *name;
  const gchar *options;
  gdouble gain;
} lights[] = {
  { "bright", BRIGHT, 1 },
  { "dim", DIM, 16 },
};

/* Bilinear demosaic leaves one peak for each defect. It counts if it is 10 % of
 * white and three standard deviations of green's noise from the truth, and has
 * gone if less than half of that error is left. */
static void
assert_defects_go (
    const gchar *light, gdouble gain, const Picture *mended, gint percent_left)
{
  const gchar *off = "demosaic=fast";
  g_autoptr (Picture) truth = shoot ("noise=0", light, off, FULL_HD, 0);
  g_autoptr (Picture) clean = shoot ("defects=0", light, off, FULL_HD, 0);
  g_autoptr (Picture) spoilt = shoot ("defects=2000", light, off, FULL_HD, 0);
  const gdouble variance = 255.0 * gain / 4500;
  gint before = 0, after = 0;

  for (gint i = 0; i < 3 * WIDTH * HEIGHT; i++) {
    const gint error = ABS (spoilt->rgb[i] - truth->rgb[i]);

    if (error > MAX (25, 3 * sqrt (variance * truth->rgb[i])) &&
        is_peak (spoilt, clean, i)) {
      before++;
      after += 2 * ABS (mended->rgb[i] - truth->rgb[i]) >= error;
    }
  }
  GST_INFO ("defects, %s: %d of %d remain", light, after, before);
  fail_unless (before > 1800 && before <= 2000, "%d show", before);
  fail_unless (
      after <= before * percent_left / 100, "%d of %d remain", after, before);
}

GST_START_TEST (test_defects_go)
{
  const gchar *light = TEST_ROW (lights).options;
  g_autoptr (Picture) mended = shoot (
      "defects=2000", light, "demosaic=fast defect-correction=1", FULL_HD, 0);

  assert_defects_go (light, TEST_ROW (lights).gain, mended, 1);
}
GST_END_TEST;

GST_START_TEST (test_defects_go_at_medium)
{
  g_autoptr (Picture) mended = shoot_tuned (
      "defects=2000", DIM, LINEAR "isp-quality=medium", FULL_HD, 0);

  assert_defects_go (DIM, 16, mended, 5);
}
GST_END_TEST;

GST_START_TEST (test_medium_is_nearly_as_clean)
{
  g_autoptr (Picture) high =
      shoot_tuned ("seed=0", DIM, "isp-quality=high", FULL_HD, 0);
  g_autoptr (Picture) medium =
      shoot_tuned ("seed=0", DIM, "isp-quality=medium", FULL_HD, 0);

  for (gint patch = 1; patch < 6; patch++) {
    const gdouble lost = snr (high, patch) - snr (medium, patch);

    GST_INFO ("medium, patch %d: %.1f dB less", patch, lost);
    fail_unless (lost <= 2, "%.1f dB on patch %d", lost, patch);
  }
}
GST_END_TEST;

static const gchar *const lower_levels[] = { "isp-quality=medium",
  "isp-quality=low" };

static void
patch_lab (const Picture *picture, gint patch, gdouble *lab)
{
  gdouble rgb[3];

  for (gint c = 0; c < 3; c++)
    rgb[c] = mean (
        picture, 510 + 160 * (patch % 6), 250 + 160 * (patch / 6), 100, 100, c);
  gst_cam_srgb_to_lab (rgb, lab);
}

GST_START_TEST (test_levels_keep_the_colours)
{
  const gchar *light = TEST_ROW (lights).options;
  g_autoptr (Picture) high =
      shoot_tuned ("seed=0", light, "isp-quality=high", FULL_HD, 0);
  g_autoptr (Picture) lower =
      shoot_tuned ("seed=0", light, TEST_ROW (lower_levels), FULL_HD, 0);
  gdouble error = 0;

  for (gint patch = 0; patch < GST_CAM_N_PATCHES; patch++) {
    gdouble a[3], b[3];

    patch_lab (high, patch, a);
    patch_lab (lower, patch, b);
    error += gst_cam_ciede2000 (a, b) / GST_CAM_N_PATCHES;
  }
  GST_INFO ("%s, %s: CIEDE2000 %.2f", TEST_ROW (lower_levels), light, error);
  fail_unless (error > 0 && error <= 1, "%.2f", error);
}
GST_END_TEST;

GST_START_TEST (test_low_keeps_a_stage_that_is_set)
{
  g_autoptr (Picture) off =
      shoot_tuned ("seed=0", DIM, "isp-quality=low", FULL_HD, 0);
  g_autoptr (Picture) on =
      shoot_tuned ("seed=0", DIM, "isp-quality=low denoise=1", FULL_HD, 0);

  fail_unless (snr (on, 3) - snr (off, 3) >= 6);
}
GST_END_TEST;

GST_START_TEST (test_one_pixel_lines_stay)
{
  const gchar *light = TEST_ROW (lights).options;
  g_autoptr (Picture) off = shoot ("seed=0", light, "", FULL_HD, 0);
  g_autoptr (Picture) on =
      shoot ("seed=0", light, "defect-correction=1", FULL_HD, 0);
  const gdouble paper = mean (off, 740, 894, 40, 108, 3);

  for (gint x = 800; x < 928; x += 5) {
    const gdouble depth = paper - mean (off, x, 894, 1, 108, 3);

    fail_unless (depth > paper / 4);
    assert_near ((paper - mean (on, x, 894, 1, 108, 3)) / depth, 1, 0.03);
  }
}
GST_END_TEST;

/* The largest deviation of a corner from the centre, in level or in colour. */
static gdouble
corner_error (const Picture *p)
{
  gdouble worst = 0;

  for (gint corner = 0; corner < 4; corner++) {
    const gint x = corner % 2 * (p->width - 24),
               y = corner / 2 * (p->height - 24);
    gdouble ratio[3];

    for (gint c = 0; c < 3; c++)
      ratio[c] = mean (p, x, y, 24, 24, c) /
          mean (p, p->width / 2 - 12, p->height / 2 - 12, 24, 24, c);
    for (gint c = 0; c < 3; c++)
      worst = MAX (worst, fabs (ratio[c] / (c == 1 ? 1 : ratio[1]) - 1));
  }
  return worst;
}

static const TestText views[] = { { "whole sensor", "width=1640,height=1232" },
  { "its middle", FULL_HD } };

/* The tuning follows the lens in docs/dev/simulator.md. The second mode is a
 * crop. */
GST_START_TEST (test_shading_is_corrected)
{
  static const gchar *const colours[] = { "red", "green", "blue" };
  static const gdouble falloff[] = { 0.52, 0.40, 0.36 };
  const gchar *size = TEST_ROW (views).value;
  g_autoptr (GString) json = g_string_new ("{\"version\": 1, \"shading\": [{");
  g_autoptr (Picture) off =
      shoot ("scene=grey,shading=1", "lux=1200", "", size, 0);
  g_autoptr (Picture) on = NULL;
  g_autofree gchar *path = NULL, *properties = NULL;

  for (gint c = 0; c < 3; c++) {
    g_string_append_printf (json, "%s\"%s\": [1", c ? "], " : "", colours[c]);
    for (gint i = 1; i <= 8; i++)
      g_string_append_printf (
          json, ", %.0fe-3", 1000 * pow (1 + falloff[c] * i * i / 64, 2));
  }
  g_string_append (json, "]}]}");
  path = test_write_file ("lens.json", json->str);
  properties = g_strdup_printf ("lens-shading=1 isp-config=\"%s\"", path);
  on = shoot ("scene=grey,shading=1", "lux=1200", properties, size, 0);
  test_remove_file (path);

  GST_INFO (
      "corners: %.3f, corrected %.3f", corner_error (off), corner_error (on));
  fail_unless (corner_error (off) > 0.15);
  assert_near (corner_error (on), 0, 0.03);
}
GST_END_TEST;

static Suite *
ispclean_suite (void)
{
  Suite *suite = suite_create ("ispclean");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_denoise_gains_6_db);
  tcase_add_test (tcase, test_denoise_keeps_the_edge);
  test_add_rows (tcase, test_temporal_denoise_gains_4_db_without_a_trail,
      TEST_STRINGS (spatial));
  test_add_rows (tcase, test_defects_go, TEST_TABLE (lights));
  tcase_add_test (tcase, test_defects_go_at_medium);
  tcase_add_test (tcase, test_medium_is_nearly_as_clean);
  test_add_rows (tcase, test_levels_keep_the_colours, TEST_TABLE (lights),
      TEST_STRINGS (lower_levels));
  tcase_add_test (tcase, test_low_keeps_a_stage_that_is_set);
  test_add_rows (tcase, test_one_pixel_lines_stay, TEST_TABLE (lights));
  test_add_rows (tcase, test_shading_is_corrected, TEST_TABLE (views));
  return suite;
}

GST_CHECK_MAIN (ispclean)
