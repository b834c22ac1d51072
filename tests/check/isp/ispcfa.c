/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* 4x4 mosaics in the ISP's core. */

#include <math.h>

#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define RGB_IR "BGRGGIGIRGBGGIGI"
#define BLACK 16

static const TestText patterns[] = {
  { "RGB-IR", RGB_IR },
  { "RGB-IR, mirrored", "GRGBIGIGGBGRIGIG" },
  { "RGB-IR of 2x2", "RGRGIBIBRGRGIBIB" },
  { "quad Bayer", "RRGGRRGGGGBBGGBB" },
  { "quad Bayer, off by one", "RGGRGBBGGBBGRGGR" },
  { "one of each", "GGGGGRGIGGGGGBGG" },
};

/* @data has red, green, blue and infrared. */
static gdouble
even_light (
    G_GNUC_UNUSED gint x, G_GNUC_UNUSED gint y, gint c, gconstpointer data)
{
  const gdouble *light = data;

  return MIN (BLACK + light[3] + (c < 3 ? light[c] : 0), 255);
}

/* Codes above black come out as they are. */
static IspFixture *
make (gint width, gint height, const gchar *cfa, gint depth, Scene scene,
    gconstpointer data)
{
  IspFixture *fixture =
      isp_fixture_new_cfa (width, height, cfa, depth, scene, data);

  fixture->params.black_level = ldexp (BLACK, depths[depth].bits - 8);
  fixture->params.white_level = ldexp (255, depths[depth].bits - 8);
  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
  return fixture;
}

static void
assert_even (IspFixture *fixture, const gdouble *light, gdouble tolerance)
{
  const GstCamIspPicture *picture = fixture->format.pictures;

  develop (fixture);
  for (gint y = 0; y < picture->height; y++) {
    for (gint x = 0; x < picture->width; x++) {
      for (gint c = 0; c < 3; c++)
        assert_near (pixel (fixture, x, y, c), light[c] * 255 / (255 - BLACK),
            tolerance);
    }
  }
}

static const TestInt packings[] = { { "8", BITS_8 }, { "12", BITS_12 },
  { "10p", PACKED_10 }, { "12p", PACKED_12 } };

/* Up to the edges, and wherever in the pattern a zoomed window begins. */
GST_START_TEST (test_even_colour)
{
  const gchar *cfa = TEST_ROW (patterns).value;
  const gdouble light[] = { 120, 70, 30, strchr (cfa, 'I') ? 50 : 0 };
  g_autoptr (IspFixture) fixture =
      make (70, 38, cfa, TEST_ROW (packings).value, even_light, light);

  assert_even (fixture, light, 1);
  assert_near (fixture->stats.zones[0].red, 120.0 / (255 - BLACK), 0.002);
  assert_near (fixture->stats.unmetered, 0, 0);
  for (gint step = -3; step <= 3; step++) {
    fixture->params.settings.aim =
        (GstCamIspAim){ 1.5, step / 5.0, step / 3.0 };
    assert_even (fixture, light, 1);
  }
}
GST_END_TEST;

GST_START_TEST (test_subtraction)
{
  const gdouble light[] = { 120, 90, 60, 40 };
  g_autoptr (IspFixture) fixture =
      make (16, 16, RGB_IR, BITS_10, even_light, light);

  for (gint halves = 0; halves <= 4; halves++) {
    const gdouble left = 40 - 20 * halves;

    fixture->params.settings.ir_subtraction = halves / 2.0;
    assert_even (fixture, (gdouble[]){ 120 + left, 90 + left, 60 + left }, 1);
  }
}
GST_END_TEST;

/* A white under a light of which red and blue get half; its infrared pixels
 * clip last. */
GST_START_TEST (test_highlights_stay_white)
{
  for (gint level = 160; level < 1000; level += 40) {
    const gdouble light[] = { level / 2.0, level, level / 2.0, level / 2.0 };
    g_autoptr (IspFixture) fixture =
        make (16, 16, RGB_IR, BITS_10, even_light, light);

    fixture->params.settings.red_gain = fixture->params.settings.blue_gain = 2;
    assert_even (fixture, (gdouble[]){ 239, 239, 239 }, 1);
  }
}
GST_END_TEST;

/* Lines of one pixel, which no infrared pixel sees. */
static gdouble
night_scene (
    gint x, gint y, G_GNUC_UNUSED gint c, G_GNUC_UNUSED gconstpointer data)
{
  return BLACK + ((y < 16 ? x == 10 : y == 24) ? 180 : 60);
}

GST_START_TEST (test_infrared_picture)
{
  const gdouble light[] = { 120, 70, 30, 50 };
  g_autoptr (IspFixture) lit =
      make (32, 32, RGB_IR, BITS_10, even_light, light);
  g_autoptr (IspFixture) dark =
      make (32, 32, RGB_IR, BITS_10, night_scene, NULL);

  lit->format.order = dark->format.order = GST_CAM_BAYER_MONO;
  assert_even (lit, (gdouble[]){ 50, 50, 50 }, 1);
  assert_near (lit->stats.unmetered, 70.0 / (255 - BLACK), 0.002);

  develop (dark);
  for (gint i = 4; i < 12; i++) {
    ck_assert_int_gt (pixel (dark, 10, i, 1) - pixel (dark, 20, i, 1), 40);
    ck_assert_int_gt (pixel (dark, i, 24, 1) - pixel (dark, 20, i, 1), 40);
  }
}
GST_END_TEST;

/* Grey, with edges at each place of the pattern, across or else down. */
static gdouble
stripes (gint x, gint y, gint c, gconstpointer data)
{
  const gint along = *(const gboolean *) data ? y : x;

  return BLACK + (c == 3 ? 0 : along / 11 % 2 ? 200 : 40);
}

/* A zipper is what changes along a straight edge. */
GST_START_TEST (test_no_zipper)
{
  for (gboolean down = FALSE; down <= TRUE; down++) {
    g_autoptr (IspFixture) fixture =
        make (56, 56, TEST_ROW (patterns).value, BITS_10, stripes, &down);

    develop (fixture);
    for (gint across = 4; across < 52; across++) {
      for (gint along = 20; along < 24; along++) {
        const gint x = down ? along : across, y = down ? across : along;

        assert_near (pixel (fixture, x, y, 1),
            pixel (fixture, x + down, y + !down, 1), 0.1 * 160);
      }
    }
  }
}
GST_END_TEST;

/* One on each place of the pattern, hot and dead in turn. */
static gdouble
stuck_scene (gint x, gint y, gint c, gconstpointer data)
{
  if (x % 13 == 6 && y % 13 == 6)
    return (x / 13 + y / 26) % 2 ? 255 : BLACK;
  return even_light (x, y, c, data);
}

GST_START_TEST (test_stuck_pixels)
{
  const gchar *cfa = TEST_ROW (patterns).value;
  const gdouble light[] = { 60, 80, 40, strchr (cfa, 'I') ? 40 : 0 };
  g_autoptr (IspFixture) fixture =
      make (52, 52, cfa, BITS_10, stuck_scene, light);

  fixture->params.settings.defect_correction = 1;
  assert_even (fixture, light, 1);
}
GST_END_TEST;

static gdouble
texture (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return (x * x * 7 + y * y * 13 + x * y * (c + 1)) % 256;
}

GST_START_TEST (test_same_on_any_processor)
{
  g_autoptr (IspFixture) fixture =
      make (134, 202, TEST_ROW (patterns).value, PACKED_10, texture, NULL);
  g_autofree guint8 *fast = NULL;

  fixture->params.settings.defect_correction = 1;
  fixture->params.settings.n_threads = 3;
  develop (fixture);
  fast = g_steal_pointer (&fixture->out);
  fixture->params.settings.n_threads = 1;
  g_setenv ("GST_CAM_CPU_MASK", "0", TRUE);
  develop (fixture);
  g_unsetenv ("GST_CAM_CPU_MASK");
  ck_assert_int_eq (memcmp (fast, fixture->out, fixture->out_size), 0);
}
GST_END_TEST;

GST_START_TEST (test_smaller_than_the_pattern)
{
  const gdouble light[] = { 0, 0, 0, 100 };

  for (gint size = 2; size <= 6; size += 2) {
    g_autoptr (IspFixture) fixture =
        make (size, 8 - size, RGB_IR, BITS_8, even_light, light);

    fixture->params.settings.defect_correction = 1;
    assert_even (fixture, light, 1);
  }
}
GST_END_TEST;

static Suite *
ispcfa_suite (void)
{
  Suite *suite = suite_create ("ispcfa");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_even_colour, TEST_TABLE (patterns), TEST_TABLE (packings));
  tcase_add_test (tcase, test_subtraction);
  tcase_add_test (tcase, test_highlights_stay_white);
  tcase_add_test (tcase, test_infrared_picture);
  test_add_rows (tcase, test_no_zipper, TEST_TABLE (patterns));
  test_add_rows (tcase, test_stuck_pixels, TEST_TABLE (patterns));
  test_add_rows (tcase, test_same_on_any_processor, TEST_TABLE (patterns));
  tcase_add_test (tcase, test_smaller_than_the_pattern);
  return suite;
}

GST_CHECK_MAIN (ispcfa);
