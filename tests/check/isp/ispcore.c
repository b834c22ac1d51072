/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The software ISP without GStreamer around it, against floating point. */

#include <math.h>

#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

static gdouble
encode (gdouble linear, gdouble gamma)
{
  linear = CLAMP (linear, 0, 1);
  if (gamma > 0)
    return 255 * pow (linear, 1 / gamma);
  return 255 *
      (linear > 0.0031308 ? 1.055 * pow (linear, 1 / 2.4) - 0.055
                          : 12.92 * linear);
}

static gdouble
flat (G_GNUC_UNUSED gint x, G_GNUC_UNUSED gint y, gint c, gconstpointer rgb)
{
  return ((const gdouble *) rgb)[c];
}

static gdouble
smooth (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return round (150 + 50 * sin (x / 90.0 + c) * cos (y / 70.0 + 2 * c));
}

static gdouble
noise (G_GNUC_UNUSED gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint c,
    gconstpointer rand)
{
  return g_rand_double_range ((GRand *) rand, 0, 255);
}

static gdouble
ramp (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint c,
    G_GNUC_UNUSED gconstpointer data)
{
  return x / 4.0;
}

GST_START_TEST (test_every_input_gives_the_same_picture)
{
  g_autoptr (IspFixture) first =
      isp_fixture_new (134, 60, 0, BITS_8, smooth, NULL);

  develop (first);
  for (gint i = 0; i < 4 * N_DEPTHS; i++) {
    g_autoptr (IspFixture) fixture =
        isp_fixture_new (134, 60, i % 4, i / 4, smooth, NULL);
    gint worst = 0;

    develop (fixture);
    for (gsize k = 0; k < fixture->out_size; k++)
      worst = MAX (worst, ABS (fixture->out[k] - first->out[k]));
    fail_unless (
        worst <= 1, "order %d, depth %d: %d codes off", i % 4, i / 4, worst);
  }
}
GST_END_TEST;

/* Bilinear: the mean of the nearest samples of the colour, mirrored at edges.
 */
static gdouble
interpolate (
    const IspFixture *fixture, const gdouble *mosaic, gint x, gint y, gint c)
{
  const gint w = fixture->format.width, h = fixture->format.height;
  gdouble sum = 0, n = 0;

  if (fixture->format.order == GST_CAM_BAYER_MONO ||
      colour_at (fixture->format.order, x, y) == c)
    return mosaic[y * w + x];
  for (gint k = 0; k < 9; k++) {
    gint u = w - 1 - ABS (w - 1 - ABS (x + k % 3 - 1));
    gint v = h - 1 - ABS (h - 1 - ABS (y + k / 3 - 1));

    if (colour_at (fixture->format.order, u, v) == c) {
      sum += mosaic[v * w + u];
      n++;
    }
  }
  return sum / n;
}

static gdouble
table (gint x, gint y, G_GNUC_UNUSED gint c, gconstpointer data)
{
  const gdouble *width_and_samples = data;

  return width_and_samples[1 + y * (gint) width_and_samples[0] + x];
}

GST_START_TEST (test_demosaic_to_the_borders_at_any_size)
{
  static const gint sizes[][2] = { { 2, 2 }, { 4, 2 }, { 2, 14 }, { 6, 4 },
    { 34, 6 }, { 64, 8 }, { 70, 16 } };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  const gint w = sizes[__i__][0], h = sizes[__i__][1];
  g_autofree gdouble *data = g_new (gdouble, 1 + w * h);

  data[0] = w;
  for (gint i = 0; i < 5 * N_DEPTHS; i++) {
    const gint scale = 1 << (depths[i / 5].bits - 8);
    g_autoptr (IspFixture) fixture = NULL;
    gdouble worst = 0;

    for (gint k = 1; k <= w * h; k++)
      data[k] = g_rand_int_range (rand, 0, 255 * scale + 1) / (gdouble) scale;
    fixture = isp_fixture_new (w, h, i % 5, i / 5, table, data);
    fixture->params.settings.gamma = 1;
    fixture->params.white_level = 255 * scale;
    develop (fixture);

    /* So tight that 8-bit samples must come out as they went in. */
    for (gint k = 0; k < 3 * w * h; k++)
      worst = fmax (worst,
          fabs (fixture->out[k] -
              interpolate (fixture, data + 1, k / 3 % w, k / 3 / w, k % 3)));
    assert_near (worst, 0, 0.65);
  }
}
GST_END_TEST;

GST_START_TEST (test_curves)
{
  static const gdouble gammas[] = { 0, 1, 2.2, 0.5 };
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (1024, 2, GST_CAM_BAYER_MONO, BITS_10, ramp, NULL);

  fixture->params.settings.gamma = gammas[__i__];
  develop (fixture);
  for (gint x = 0; x < 1024; x++) {
    assert_near (
        pixel (fixture, x, 0, 1), encode (x / 1023.0, gammas[__i__]), 0.95);
    fail_if (x > 0 && pixel (fixture, x, 0, 1) < pixel (fixture, x - 1, 0, 1));
  }
  fail_unless_equals_int (pixel (fixture, 0, 0, 0), 0);
  fail_unless_equals_int (pixel (fixture, 1023, 0, 0), 255);
}
GST_END_TEST;

GST_START_TEST (test_levels_gains_and_matrix)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (gint round = 0; round < 60; round++) {
    const gdouble rgb[3] = { g_rand_int_range (rand, 10, 60),
      g_rand_int_range (rand, 10, 90), g_rand_int_range (rand, 10, 60) };
    g_autoptr (IspFixture) fixture =
        isp_fixture_new (36, 4, round % 4, BITS_8, flat, rgb);
    GstCamIspParams *p = &fixture->params;
    gdouble linear[3];

    p->black_level = 12.5;
    p->white_level = 240;
    p->settings.red_gain = g_rand_double_range (rand, 0.5, 3);
    p->settings.blue_gain = g_rand_double_range (rand, 0.5, 3);
    p->settings.digital_gain = g_rand_double_range (rand, 0.5, 3);
    for (gint i = 0; i < 9; i++)
      p->matrix[i] = g_rand_double_range (rand, -0.5, 0.5) + 1.5 * (i % 4 == 0);
    develop (fixture);

    for (gint c = 0; c < 3; c++)
      linear[c] = CLAMP ((rgb[c] - 12.5) / 227.5 * p->settings.digital_gain *
              (c == 0          ? p->settings.red_gain
                      : c == 2 ? p->settings.blue_gain
                               : 1),
          0, 1);
    for (gint c = 0; c < 3; c++)
      assert_near (pixel (fixture, 35, 3, c),
          encode (p->matrix[3 * c] * linear[0] +
                  p->matrix[3 * c + 1] * linear[1] +
                  p->matrix[3 * c + 2] * linear[2],
              0),
          1.2);
  }
}
GST_END_TEST;

/* Ten bits in 16-bit words, as GRAY16_LE brings them. */
GST_START_TEST (test_low_white_level_keeps_precision)
{
  const gdouble rgb[3] = { 1 / 256.0, 100 / 256.0, 1000 / 256.0 };
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (4, 4, 0, BITS_16, flat, rgb);

  fixture->params.white_level = 1023;
  develop (fixture);
  for (gint c = 0; c < 3; c++)
    assert_near (pixel (fixture, 1, 1, c), encode (rgb[c] * 256 / 1023, 0), 1);
}
GST_END_TEST;

GST_START_TEST (test_clipped_highlights_stay_white)
{
  static const gdouble gains[][2] = { { 2.2, 1.6 }, { 0.7, 3.5 }, { 1, 0.5 } };
  static const gdouble matrix[9] = { 1.7, -0.5, -0.2, -0.3, 1.6, -0.3, -0.1,
    -0.6, 1.7 };
  /* Blue is beyond ten bits, as from a driver that leaves the top bits set. */
  const gdouble rgb[3] = { 255.75, 255.75, 4096 };
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (36, 4, 0, BITS_10, flat, rgb);

  fixture->params.black_level = 64;
  fixture->params.settings.red_gain = gains[__i__][0];
  fixture->params.settings.blue_gain = gains[__i__][1];
  memcpy (fixture->params.matrix, matrix, sizeof matrix);
  develop (fixture);
  for (gsize i = 0; i < fixture->out_size; i++)
    fail_unless_equals_int (fixture->out[i], 255);

  fixture->params.settings.digital_gain = 0.5;
  develop (fixture);
  for (gint c = 0; c < 3; c++)
    assert_near (pixel (fixture, 0, 0, c), encode (0.5, 0), 1);
}
GST_END_TEST;

GST_START_TEST (test_threads_and_cpu_change_nothing)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (70, 346, 3, PACKED_10, noise, rand);
  g_autofree guint8 *expected = NULL;
  g_autofree GstCamStats *stats = g_new (GstCamStats, 1);

  fixture->format.pictures->output = GST_CAM_ISP_NV12;
  fixture->params.matrix[1] = -0.3;
  g_setenv ("GST_CAM_CPU_MASK", "0", TRUE);
  develop (fixture);
  g_unsetenv ("GST_CAM_CPU_MASK");
  expected = g_steal_pointer (&fixture->out);
  *stats = fixture->stats;

  for (fixture->params.settings.n_threads = 1;
       fixture->params.settings.n_threads <= 8;
       fixture->params.settings.n_threads++) {
    develop (fixture);
    fail_if (memcmp (fixture->out, expected, fixture->out_size));
    fail_if (
        memcmp ((guint8 *) &fixture->stats, (guint8 *) stats, sizeof *stats));
  }
}
GST_END_TEST;

static gdouble
clipped_corner (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return x >= 320 && y >= 240 && c == 1 ? 255 : 52.5 + 40 * c;
}

static const TestInt orders[] = { { "RGGB", GST_CAM_BAYER_RGGB },
  { "GRBG", GST_CAM_BAYER_GRBG }, { "GBRG", GST_CAM_BAYER_GBRG },
  { "BGGR", GST_CAM_BAYER_BGGR } };

GST_START_TEST (test_statistics)
{
  g_autoptr (IspFixture) fixture = isp_fixture_new (
      640, 480, TEST_ROW (orders).value, BITS_10, clipped_corner, NULL);
  const GstCamStats *stats = &fixture->stats;

  fixture->params.black_level = 50;
  fixture->params.white_level = 1020;
  fixture->params.settings.red_gain = fixture->params.settings.digital_gain = 2;
  develop (fixture);

  fail_unless (stats->columns == 32 && stats->rows == 24);
  for (gint i = 0; i < 32 * 24; i++) {
    const gboolean corner = i % 32 >= 16 && i / 32 >= 12;

    assert_near (stats->zones[i].red, 160 / 970.0, 1e-5);
    assert_near (stats->zones[i].green, corner ? 1 : 320 / 970.0, 1e-5);
    assert_near (stats->zones[i].blue, 480 / 970.0, 1e-5);
    assert_near (stats->zones[i].clipped, corner, 0);
  }
  fail_unless (stats->histogram[256 * 645 / 970] > 0);
  fail_unless_equals_int (
      stats->histogram[256 * 320 / 970], 3 * stats->histogram[256 * 645 / 970]);
}
GST_END_TEST;

GST_START_TEST (test_statistics_of_a_tiny_mono_frame)
{
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (4, 2, GST_CAM_BAYER_MONO, BITS_10, ramp, NULL);
  const GstCamZone *zone = &fixture->stats.zones[1];

  develop (fixture);
  fail_unless (fixture->stats.columns == 2 && fixture->stats.rows == 1);
  assert_near (zone->green, 2.5 / 1023, 1e-7);
  fail_unless (zone->red == zone->green && zone->blue == zone->green);
}
GST_END_TEST;

static Suite *
ispcore_suite (void)
{
  Suite *suite = suite_create ("ispcore");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_every_input_gives_the_same_picture);
  tcase_add_loop_test (tcase, test_demosaic_to_the_borders_at_any_size, 0, 7);
  tcase_add_loop_test (tcase, test_curves, 0, 4);
  tcase_add_test (tcase, test_levels_gains_and_matrix);
  tcase_add_test (tcase, test_low_white_level_keeps_precision);
  tcase_add_loop_test (tcase, test_clipped_highlights_stay_white, 0, 3);
  tcase_add_test (tcase, test_threads_and_cpu_change_nothing);
  test_add_rows (tcase, test_statistics, TEST_TABLE (orders));
  tcase_add_test (tcase, test_statistics_of_a_tiny_mono_frame);
  return suite;
}

GST_CHECK_MAIN (ispcore)
