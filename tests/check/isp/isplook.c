/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the software ISP must not do to a photograph: wax, dots, rims and milky
 * shadows, each on the least scene that shows it. */

#include <math.h>

#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define SIZE 96
#define MARGIN 8

static IspFixture *
fixture_new (Scene scene, gconstpointer data)
{
  IspFixture *fixture =
      isp_fixture_new (SIZE, SIZE, GST_CAM_BAYER_RGGB, BITS_12, scene, data);

  fixture->params.settings.demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
  return fixture;
}

/* Blades a few pixels wide, that are 5 % off middle grey. */
static gdouble
foliage (gint x, gint y, G_GNUC_UNUSED gint c, G_GNUC_UNUSED gconstpointer data)
{
  return 46 * (1 + 0.05 * sin (1.1 * x + 0.4 * y + 2 * sin (0.3 * y)));
}

static gdouble
texture_of (IspFixture *fixture)
{
  gdouble sum = 0, squares = 0;

  develop (fixture);
  for (gint k = 0; k < SIZE * SIZE; k++) {
    const gdouble green = pixel (fixture, k % SIZE, k / SIZE, 1);

    sum += green / (SIZE * SIZE);
    squares += green * green / (SIZE * SIZE);
  }
  return sqrt (squares - sum * sum);
}

static const TestInt levels[] = { { "high", GST_CAM_ISP_QUALITY_HIGH },
  { "medium", GST_CAM_ISP_QUALITY_MEDIUM } };

/* The texture is as strong as a small sensor's noise at a gain of 1. */
GST_START_TEST (test_denoise_keeps_daylight_texture)
{
  g_autoptr (IspFixture) fixture = fixture_new (foliage, NULL);
  gdouble plain, kept;

  fixture->params.settings.quality = TEST_ROW (levels).value;
  fixture->params.noise_shot = 2e-4;
  plain = texture_of (fixture);
  fixture->params.settings.denoise = 1;
  kept = texture_of (fixture) / plain;
  fail_unless (kept > 0.65, "%.2f is left", kept);

  fixture->params.noise_shot *= 16;
  fail_unless (texture_of (fixture) < 0.6 * plain);
}
GST_END_TEST;

/* A soft wire with the slope in @data. The sky is bluer than white, and so
 * bright that the colours clip at different depths of the wire. */
static gdouble
wire (gint x, gint y, gint c, gconstpointer data)
{
  static const gdouble sky[] = { 300, 420, 700 };
  const gdouble off = (y - 20.3 - *(const gdouble *) data * x) / 2;

  return fmin (sky[c] * (1 - 0.8 * exp (-off * off)), 255);
}

/* The RMS of the error in green's steps along the rows. */
static gdouble
dots_with (GstCamIspDemosaic demosaic, gdouble slope)
{
  g_autoptr (IspFixture) fixture = fixture_new (wire, &slope);
  gdouble squares = 0;

  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = demosaic;
  develop (fixture);
  for (gint y = 0; y < SIZE; y++) {
    for (gint x = MARGIN; x < SIZE - MARGIN; x++)
      squares += pow (pixel (fixture, x + 1, y, 1) - pixel (fixture, x, y, 1) -
              (wire (x + 1, y, 1, &slope) - wire (x, y, 1, &slope)),
          2);
  }
  return sqrt (squares / (SIZE - 2 * MARGIN));
}

static const TestReal slopes[] = { { "1 in 16", 1 / 16.0 },
  { "1 in 6", 1 / 6.0 }, { "1 in 3", 1 / 3.0 }, { "2 in 3", 2 / 3.0 } };

GST_START_TEST (test_best_draws_no_dots_in_a_clipped_sky)
{
  const gdouble slope = TEST_ROW (slopes).value;
  const gdouble good = dots_with (GST_CAM_ISP_DEMOSAIC_GOOD, slope);
  const gdouble best = dots_with (GST_CAM_ISP_DEMOSAIC_BEST, slope);

  fail_unless (best < 1.15 * good, "%.1f against %.1f", best, good);
}
GST_END_TEST;

/* A petal before a leaf, as a sensor sees them, with a soft and slanted edge.
 */
static gdouble
petal (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  static const gdouble red[] = { 130, 30, 14 }, leaf[] = { 34, 36, 12 };
  const gdouble share = (1 + tanh ((x - 0.6 * y - 20) / 1.5)) / 2;

  return leaf[c] + share * (red[c] - leaf[c]);
}

GST_START_TEST (test_sharpening_draws_no_rim_on_red)
{
  static const gdouble matrix[] = { 1.8, -0.55, -0.25, -0.4, 1.85, -0.45, 0,
    -0.7, 1.7 };
  g_autoptr (IspFixture) fixture = fixture_new (petal, NULL);
  g_autofree guint8 *plain = NULL;
  gint worst = 0;

  memcpy (fixture->params.matrix, matrix, sizeof matrix);
  develop (fixture);
  plain = g_steal_pointer (&fixture->out);
  fixture->params.settings.sharpness = 2;
  develop (fixture);
  for (gsize k = 0; k < fixture->out_size; k += 3) {
    for (gint c = 0; c < 3 && plain[k] > 2 * plain[k + 1]; c++)
      worst = MAX (worst, ABS (fixture->out[k + c] - plain[k + c]));
  }
  fail_unless (worst <= 2, "the petal changes by %d", worst);
}
GST_END_TEST;

/* A wall two stops below middle grey, with a crack three stops below that. */
static gdouble
wall (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint c,
    G_GNUC_UNUSED gconstpointer data)
{
  return x >= 44 && x < 52 ? 1.4 : 11.5;
}

GST_START_TEST (test_tone_mapping_keeps_blacks)
{
  g_autoptr (IspFixture) fixture = fixture_new (wall, NULL);
  gint shadow, black;

  develop (fixture);
  shadow = pixel (fixture, MARGIN, MARGIN, 1);
  black = pixel (fixture, 48, MARGIN, 1);
  fixture->params.settings.tone_mapping = 1;
  develop (fixture);
  fail_unless (pixel (fixture, MARGIN, MARGIN, 1) > shadow + 15);
  assert_near (pixel (fixture, 48, MARGIN, 1), black, 3);
}
GST_END_TEST;

static Suite *
isplook_suite (void)
{
  Suite *suite = suite_create ("isplook");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_denoise_keeps_daylight_texture, TEST_TABLE (levels));
  test_add_rows (
      tcase, test_best_draws_no_dots_in_a_clipped_sky, TEST_TABLE (slopes));
  tcase_add_test (tcase, test_sharpening_draws_no_rim_on_red);
  tcase_add_test (tcase, test_tone_mapping_keeps_blacks);
  return suite;
}

GST_CHECK_MAIN (isplook)
