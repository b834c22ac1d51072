/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Merging exposures in the software ISP, on frames without noise. */

#include <math.h>

#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define WIDTH 256
#define HEIGHT 192
#define BLACK 16.0
#define WHITE 255.0
#define RED_GAIN 2.0
#define BLUE_GAIN 1.5

/* Light, with the longest exposure's white as 1, in the frame at @time. */
typedef gdouble (*Light) (gint x, gint y, gint time);

typedef struct
{
  Light light;
  gdouble ratio;
  gint time;
} Exposure;

static gdouble
expose (gint x, gint y, gint c, gconstpointer data)
{
  const gdouble gains[3] = { RED_GAIN, 1, BLUE_GAIN };
  const Exposure *e = data;

  return BLACK +
      (WHITE - BLACK) * MIN (e->light (x, y, e->time) / e->ratio / gains[c], 1);
}

typedef struct
{
  IspFixture *frames[1 + GST_CAM_ISP_MAX_SHORTER];
} Bracket;

static void
bracket_clear (Bracket *bracket)
{
  for (guint i = 0; i < G_N_ELEMENTS (bracket->frames); i++)
    g_clear_pointer (&bracket->frames[i], isp_fixture_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Bracket, bracket_clear)

/* Returns the longest exposure, set up to be merged with the others. */
static IspFixture *
shoot (Bracket *bracket, Light light, gint n_shorter, gdouble step, gint depth,
    gint width, gint height)
{
  GstCamIspParams *params;

  for (gint e = 0; e <= MAX (n_shorter, 0); e++)
    bracket->frames[e] = isp_fixture_new (width, height, GST_CAM_BAYER_GRBG,
        depth, expose, &(Exposure){ light, pow (step, e), e });

  params = &bracket->frames[0]->params;
  params->black_level = ldexp (BLACK, depths[depth].bits - 8);
  params->white_level = ldexp (WHITE, depths[depth].bits - 8);
  params->settings.red_gain = RED_GAIN;
  params->settings.blue_gain = BLUE_GAIN;
  params->noise_shot = 2e-4;
  params->n_shorter = n_shorter;
  for (gint e = 1; e <= n_shorter; e++)
    params->shorter[e - 1] = (GstCamIspExposure){ bracket->frames[e]->raw,
      bracket->frames[e]->raw_stride, pow (step, e) };
  return bracket->frames[0];
}

static const struct
{
  const gchar *name;
  gint n_shorter;
  gdouble step;
  gint depth;
} brackets[] = {
  { "two of 12 bits", 1, 64, PACKED_12 },
  { "three of 10 bits", 2, 8, PACKED_10 },
  { "three of 16 bits", 2, 8, BITS_16 },
};

#define SHOOT_ROW(bracket, light) \
  shoot (bracket, light, TEST_ROW (brackets).n_shorter, \
      TEST_ROW (brackets).step, TEST_ROW (brackets).depth, WIDTH, HEIGHT)

/* From 6 stops below white to 2 beyond the shortest exposure's. */
static gdouble
ramp (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint time)
{
  return exp2 (14.0 * (x & ~1) / WIDTH - 6);
}

GST_START_TEST (test_ramp_has_no_seam)
{
  g_auto (Bracket) bracket = { { NULL } };
  IspFixture *f = SHOOT_ROW (&bracket, ramp);

  develop (f);
  for (gint x = 4; x < WIDTH; x += 2) {
    const gint green = pixel (f, x, HEIGHT / 2, 1);

    /* A step of the ramp is 3.5 %, or 9 codes below white. */
    assert_near (green - pixel (f, x - 2, HEIGHT / 2, 1), 4, 6);
    assert_near (pixel (f, x, HEIGHT / 2, 0), green, 8);
    assert_near (pixel (f, x, HEIGHT / 2, 2), green, 8);
  }
  /* Shadows are as without merging, and only the sensor's clipping is white. */
  assert_near (pixel (f, 18, HEIGHT / 2, 1), 49, 2);
  fail_unless (pixel (f, WIDTH * 11 / 14, HEIGHT / 2, 1) < 240);
  for (gint c = 0; c < 3; c++)
    fail_unless_equals_int (pixel (f, WIDTH - 4, HEIGHT / 2, c), 255);
}
GST_END_TEST;

static gdouble
doorway (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint time)
{
  return x < WIDTH / 2 + 2 ? 0.1 : 25.6;
}

GST_START_TEST (test_edge_has_no_halo)
{
  g_auto (Bracket) bracket = { { NULL } };
  IspFixture *f = SHOOT_ROW (&bracket, doorway);

  develop (f);
  for (gint x = 0; x < WIDTH / 2 - 2; x++) {
    assert_near (pixel (f, x, 9, 1), pixel (f, 0, 9, 1), 4);
    assert_near (pixel (f, WIDTH - 1 - MIN (x, WIDTH / 2 - 6), 9, 1),
        pixel (f, WIDTH - 1, 9, 1), 4);
  }
  fail_unless (pixel (f, WIDTH - 1, 9, 1) > pixel (f, 0, 9, 1) + 40);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gdouble thing, backgrounds[2];
} passages[] = {
  { "dark before bright", 0.05, { 8, 8 } },
  { "bright before dark", 8, { 0.05, 0.05 } },
  { "dark before stripes that clip and that do not", 0.03, { 8, 0.5 } },
  { "dark before what is about to clip", 0.03, { 8, 0.8 } },
  { "bright before brighter", 2, { 12, 12 } },
};

static guint passage;

/* It is a whole width further on in the longest exposure. */
static gdouble
passing (gint x, gint y, gint time)
{
  return x / 16 == (time ? 7 : 8) && y / 16 == 5
      ? passages[passage].thing
      : passages[passage].backgrounds[y / 4 % 2];
}

static gdouble
standing (gint x, gint y, G_GNUC_UNUSED gint time)
{
  return passing (x, y, 1);
}

GST_START_TEST (test_moving_looks_like_standing)
{
  g_auto (Bracket) moved = { { NULL } }, still = { { NULL } };
  IspFixture *a, *b;

  passage = TEST_INDEX (passages);
  a = shoot (&moved, passing, 1, 16, BITS_14, WIDTH, HEIGHT);
  b = shoot (&still, standing, 1, 16, BITS_14, WIDTH, HEIGHT);
  develop (a);
  develop (b);
  for (gsize i = 0; i < a->out_size; i++)
    assert_near (a->out[i], b->out[i], 3);
}
GST_END_TEST;

GST_START_TEST (test_equal_exposures_change_nothing)
{
  g_auto (Bracket) bracket = { { NULL } };
  IspFixture *f = shoot (&bracket, ramp, 1, 1, BITS_10, WIDTH, HEIGHT);
  g_autofree guint8 *merged = NULL;

  develop (f);
  merged = g_steal_pointer (&f->out);
  f->params.n_shorter = 0;
  develop (f);
  for (gsize i = 0; i < f->out_size; i++)
    assert_near (merged[i], f->out[i], 1);
}
GST_END_TEST;

static gdouble
speckles (gint x, gint y, gint time)
{
  return exp2 ((x / 6 * 7 + y / 4 * 3 + time) % 13 - 6);
}

static const struct
{
  const gchar *name;
  gint width, height;
  gdouble zoom;
} sizes[] = { { "one cell", 2, 2, 1 }, { "fewer cells than zones", 38, 22, 1 },
  { "zoomed", 260, 200, 1.5 } };

GST_START_TEST (test_any_size_and_threads)
{
  g_auto (Bracket) bracket = { { NULL } };
  IspFixture *f = shoot (&bracket, speckles, 2, 64, PACKED_10,
      TEST_ROW (sizes).width, TEST_ROW (sizes).height);
  g_autofree guint8 *alone = NULL;

  f->params.settings.aim.zoom = TEST_ROW (sizes).zoom;
  f->params.settings.digital_gain = 32;
  develop (f);
  alone = g_steal_pointer (&f->out);
  f->params.settings.n_threads = 3;
  develop (f);
  fail_unless (memcmp (alone, f->out, f->out_size) == 0);
}
GST_END_TEST;

static Suite *
ispmerge_suite (void)
{
  Suite *suite = suite_create ("ispmerge");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_ramp_has_no_seam, TEST_TABLE (brackets));
  test_add_rows (tcase, test_edge_has_no_halo, TEST_TABLE (brackets));
  test_add_rows (tcase, test_moving_looks_like_standing, TEST_TABLE (passages));
  tcase_add_test (tcase, test_equal_exposures_change_nothing);
  test_add_rows (tcase, test_any_size_and_threads, TEST_TABLE (sizes));
  return suite;
}

GST_CHECK_MAIN (ispmerge)
