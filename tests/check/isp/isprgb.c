/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The software ISP from the demosaic on. */

#include <math.h>

#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define GOOD GST_CAM_ISP_DEMOSAIC_GOOD
#define BEST GST_CAM_ISP_DEMOSAIC_BEST
#define SIZE 64
/* Of the grainy scene, in 8-bit codes. */
#define SIGMA 3.0

/* Random, repeatable and even, from -0.5 to 0.5. */
static gdouble
hash (gint x, gint y)
{
  guint32 h = (guint32) x * 0x9e3779b1U + (guint32) y * 0x85ebca6bU;

  h = (h ^ h >> 15) * 0x2c1b3c6dU;
  h = (h ^ h >> 12) * 0x297a2d39U;
  return (h >> 8) * 0x1p-24 - 0.5;
}

static gint
reflect (gint position, gint size)
{
  position = ABS (position) % (2 * size - 2);
  return MIN (position, 2 * size - 2 - position);
}

/* A frame amid its mirror images. @data is its width, height, left and top. */
static gdouble
texture (gint x, gint y, G_GNUC_UNUSED gint c, gconstpointer data)
{
  const gint *place = data;

  return 120 +
      100 *
      hash (reflect (x - place[2], place[0]), reflect (y - place[3], place[1]));
}

static IspFixture *
busy_fixture_new (
    gint width, gint height, gint left, gint top, gint order, gint demosaic)
{
  const gint data[4] = { width, height, left, top };
  IspFixture *fixture = isp_fixture_new (
      width + 2 * left, height + 2 * top, order, BITS_10, texture, data);

  fixture->params.settings.demosaic = demosaic;
  fixture->params.matrix[1] = -0.2;
  fixture->params.noise_shot = 0.004;
  fixture->params.settings.denoise = fixture->params.settings.sharpness = 1;
  return fixture;
}

/* Raw denoise does not take a row's own mirror image for a neighbour, so with
 * it only the sides are compared. */
GST_START_TEST (test_borders_are_mirrored_at_any_size)
{
  static const gint sizes[][2] = { { 2, 2 }, { 4, 2 }, { 2, 14 }, { 6, 4 },
    { 62, 6 }, { 64, 8 }, { 66, 26 } };
  const gint w = sizes[__i__][0], h = sizes[__i__][1], left = 20;

  for (gint i = 0; i < 5 * 3 * 2; i++) {
    const gint order = i % 5, demosaic = i / 5 % 3, top = i < 15 ? 20 : 0;
    g_autoptr (IspFixture) fixture =
        busy_fixture_new (w, h, 0, 0, order, demosaic);
    g_autoptr (IspFixture) framed =
        busy_fixture_new (w, h, left, top, order, demosaic);
    gint wrong = 0;

    fixture->params.settings.denoise = framed->params.settings.denoise =
        top == 0;
    develop (fixture);
    develop (framed);
    for (gint k = 0; k < 3 * w * h; k++)
      wrong += fixture->out[k] !=
          pixel (framed, left + k / 3 % w, top + k / 3 / w, k % 3);
    fail_if (wrong, "order %d, demosaic %d: %d differ", order, demosaic, wrong);
  }
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  GstCamBayerOrder order;
  GstCamIspDemosaic demosaic;
} methods[] = {
  { "RGGB, fast", GST_CAM_BAYER_RGGB, GST_CAM_ISP_DEMOSAIC_FAST },
  { "GRBG, good", GST_CAM_BAYER_GRBG, GOOD },
  { "GBRG, best", GST_CAM_BAYER_GBRG, BEST },
};

GST_START_TEST (test_threads_and_cpu_change_nothing)
{
  g_autoptr (IspFixture) fixture = busy_fixture_new (
      70, 346, 0, 0, TEST_ROW (methods).order, TEST_ROW (methods).demosaic);
  g_autofree guint8 *expected = NULL;

  fixture->format.pictures->output = GST_CAM_ISP_NV12;
  fixture->params.flip_horizontal = fixture->params.flip_vertical = true;
  g_setenv ("GST_CAM_CPU_MASK", "0", TRUE);
  develop (fixture);
  g_unsetenv ("GST_CAM_CPU_MASK");
  expected = g_steal_pointer (&fixture->out);

  for (gint n = 1; n <= 7; n++) {
    fixture->params.settings.n_threads = n;
    develop (fixture);
    fail_if (
        memcmp (expected, fixture->out, fixture->out_size), "%d threads", n);
  }
}
GST_END_TEST;

/* One core, whose rings and tables have served other stages, against new ones.
 */
GST_START_TEST (test_stages_change_from_frame_to_frame)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (IspFixture) fixture = busy_fixture_new (38, 100, 0, 0, 1, GOOD);
  g_autofree guint8 *out = g_malloc_n (38 * 100, 3);
  const GstCamIspFrame frame = { fixture->raw, fixture->raw_stride,
    { { { out }, { 3 * 38 } } } };
  GstCamIspCore *core = gst_cam_isp_core_new (&fixture->format);
  GstCamIspPoints curve = { 3, { 0, 0.5F, 1 }, { 0, 0.5F, 1 } };
  GstCamIspParams *p = &fixture->params;

  for (gint round = 0; round < 40; round++) {
    p->settings.demosaic = g_rand_int_range (rand, 0, 3);
    p->settings.denoise = g_rand_int_range (rand, 0, 2);
    p->settings.sharpness = g_rand_int_range (rand, 0, 2);
    p->flip_horizontal = g_rand_boolean (rand);
    p->settings.n_threads = g_rand_int_range (rand, 1, 3);
    p->curve = g_rand_boolean (rand) ? &curve : NULL;
    curve.y[1] = (gfloat) g_rand_double (rand);
    develop (fixture);
    gst_cam_isp_core_process (core, p, &frame, NULL);
    fail_if (memcmp (out, fixture->out, fixture->out_size), "round %d", round);
  }
  gst_cam_isp_core_free (core);
}
GST_END_TEST;

/* Whether a plane of elements of @size bytes is the flipped @original. */
static gboolean
is_flipped (const GstCamIspParams *params, gconstpointer plane,
    gconstpointer original, gint w, gint h, gsize size)
{
  for (gint k = 0; k < w * h; k++) {
    const gint x = params->flip_horizontal ? w - 1 - k % w : k % w;
    const gint y = params->flip_vertical ? h - 1 - k / w : k / w;

    if (memcmp ((const guint8 *) plane + k * size,
            (const guint8 *) original + (y * w + x) * size, size) != 0)
      return FALSE;
  }
  return TRUE;
}

static const struct
{
  const gchar *name;
  bool horizontal, vertical;
} flips[] = {
  { "horizontal", true, false },
  { "vertical", false, true },
  { "both", true, true },
};

GST_START_TEST (test_flips_mirror_picture_and_statistics)
{
  const gint w = 134, h = 52, luma = w * h;
  g_autoptr (IspFixture) plain =
      busy_fixture_new (w, h, 0, 0, GST_CAM_BAYER_GBRG, GOOD);
  g_autoptr (IspFixture) fixture =
      busy_fixture_new (w, h, 0, 0, GST_CAM_BAYER_GBRG, GOOD);
  GstCamIspParams *p = &fixture->params;

  p->flip_horizontal = TEST_ROW (flips).horizontal;
  p->flip_vertical = TEST_ROW (flips).vertical;
  develop (plain);
  develop (fixture);
  fail_unless (is_flipped (p, fixture->out, plain->out, w, h, 3));
  fail_unless (is_flipped (p, fixture->stats.zones, plain->stats.zones, 32, 24,
      sizeof (GstCamZone)));

  plain->format.pictures->output = fixture->format.pictures->output =
      GST_CAM_ISP_NV12;
  develop (plain);
  develop (fixture);
  fail_unless (is_flipped (p, fixture->out, plain->out, w, h, 1));
  fail_unless (
      is_flipped (p, fixture->out + luma, plain->out + luma, w / 2, h / 2, 2));
}
GST_END_TEST;

/* Grey stripes, @data[0] pixels wide; upright if @data[1]. */
static gdouble
stripes (gint x, gint y, G_GNUC_UNUSED gint c, gconstpointer data)
{
  const gint *shape = data;

  return (shape[1] ? x : y) / shape[0] % 2 ? 200 : 40;
}

static const TestInt demosaics[] = { { "good", GOOD }, { "best", BEST } };

GST_START_TEST (test_stripes_have_no_zipper_maze_or_colour)
{
  for (gint i = 0; i < 4 * 2 * 5; i++) {
    const gint shape[2] = { 1 + i / 8, i / 4 % 2 };
    g_autoptr (IspFixture) fixture =
        isp_fixture_new (24, 24, i % 4, BITS_8, stripes, shape);
    gint wrong = 0;

    fixture->params.settings.gamma = 1;
    fixture->params.white_level = 255;
    fixture->params.settings.demosaic = TEST_ROW (demosaics).value;
    develop (fixture);
    for (gint k = 0; k < 3 * 24 * 24; k++)
      wrong += fixture->out[k] != stripes (k / 3 % 24, k / 3 / 24, 0, shape);
    fail_if (wrong, "width %d, upright %d: %d", shape[0], shape[1], wrong);
  }
}
GST_END_TEST;

/* Red meets grey of the same green along a slanted line. */
static gdouble
red_edge (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return c == 0 && 3 * x > 2 * y + 20 ? 240 : 24;
}

GST_START_TEST (test_a_red_edge_leaves_green_alone)
{
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (SIZE, SIZE, 0, BITS_8, red_edge, NULL);
  gint worst = 0;

  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = TEST_ROW (demosaics).value;
  develop (fixture);
  for (gint k = 0; k < SIZE * SIZE; k++)
    worst = MAX (worst, ABS (fixture->out[3 * k + 1] - 24));
  fail_unless (worst <= 3, "green is off by %d", worst);
}
GST_END_TEST;

/* Grey on the left, red on the right. */
static gdouble
grainy (gint x, gint y, gint c, G_GNUC_UNUSED gconstpointer data)
{
  return (c == 0 && x >= SIZE ? 180 : 100) + SIGMA * sqrt (12) * hash (x, y);
}

static IspFixture *
grainy_fixture_new (void)
{
  IspFixture *fixture =
      isp_fixture_new (2 * SIZE, SIZE, 0, BITS_16, grainy, NULL);

  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = GOOD;
  fixture->params.noise_shot = SIGMA * SIGMA / (255 * 100);
  return fixture;
}

/* Over the grey half: of green, or of blue minus green. */
static gdouble
measure_noise (IspFixture *fixture, gboolean chroma)
{
  const gint w = SIZE - 8;
  gdouble sum = 0;

  develop (fixture);
  for (gint k = 0; k < w * SIZE; k++)
    sum += pow (pixel (fixture, k % w, k / w, 1) -
            (chroma ? pixel (fixture, k % w, k / w, 2) : 100),
        2);
  return sqrt (sum / (w * SIZE));
}

GST_START_TEST (test_denoise_removes_colour_noise_but_no_colour_edge)
{
  g_autoptr (IspFixture) fixture = grainy_fixture_new ();
  gdouble before, after;

  fixture->params.settings.demosaic = TEST_ROW (demosaics).value;
  before = measure_noise (fixture, TRUE);
  fixture->params.settings.denoise = 1;
  after = measure_noise (fixture, TRUE);
  fail_unless (after < before / 2, "from %.2f to %.2f", before, after);
  for (gint y = 0; y < SIZE; y++) {
    assert_near (pixel (fixture, SIZE - 3, y, 0), 100, 4 * SIGMA);
    assert_near (pixel (fixture, SIZE + 2, y, 0), 180, 4 * SIGMA);
  }

  /* To a quieter sensor, the same grain is detail. */
  fixture->params.noise_shot /= 100;
  fail_unless (measure_noise (fixture, TRUE) > 0.9 * before);
}
GST_END_TEST;

GST_START_TEST (test_sharpening_leaves_noise_alone)
{
  g_autoptr (IspFixture) fixture = grainy_fixture_new ();
  const gdouble before = measure_noise (fixture, FALSE);

  fixture->params.settings.sharpness = 2;
  fail_unless (measure_noise (fixture, FALSE) < 1.03 * before);
  fixture->params.noise_shot = 0;
  fail_unless (measure_noise (fixture, FALSE) > 1.1 * before);
}
GST_END_TEST;

static gdouble
soft_edge (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint c,
    G_GNUC_UNUSED gconstpointer data)
{
  return 110 + 70 * tanh ((x - 15.5) / 1.5);
}

static const TestInt sensors[] = { { "Bayer", GST_CAM_BAYER_RGGB },
  { "mono", GST_CAM_BAYER_MONO } };

GST_START_TEST (test_sharpening_steepens_an_edge_without_halo)
{
  g_autoptr (IspFixture) fixture = isp_fixture_new (
      32, 8, TEST_ROW (sensors).value, BITS_10, soft_edge, NULL);
  gint step = 0, dark = 0, light = 0;

  fixture->params.settings.demosaic = GOOD;
  for (gint strength = 0; strength <= 4; strength += 1 + 2 * strength) {
    const gint last_step = step;

    fixture->params.settings.sharpness = strength;
    develop (fixture);
    step = pixel (fixture, 16, 4, 1) - pixel (fixture, 15, 4, 1);
    fail_unless (step > 1.2 * last_step, "from %d to %d", last_step, step);
    if (strength == 0) {
      dark = pixel (fixture, 0, 4, 1);
      light = pixel (fixture, 31, 4, 1);
    }
    for (gsize k = 0; k < fixture->out_size; k++)
      fail_unless (fixture->out[k] >= dark && fixture->out[k] <= light);
  }
}
GST_END_TEST;

static gdouble
codes (gint x, G_GNUC_UNUSED gint y, G_GNUC_UNUSED gint c,
    G_GNUC_UNUSED gconstpointer data)
{
  return x;
}

GST_START_TEST (test_curve_applies_unless_gamma_is_set)
{
  static const GstCamIspPoints curve = { 3, { 0, 0.2F, 0.8F },
    { 0, 0.6F, 0.9F } };
  g_autoptr (IspFixture) fixture =
      isp_fixture_new (256, 2, GST_CAM_BAYER_MONO, BITS_8, codes, NULL);

  fixture->params.curve = &curve;
  develop (fixture);
  for (gint x = 0; x < 256; x++)
    assert_near (pixel (fixture, x, 0, 1),
        fmin (fmin (3 * x, 127.5 + x / 2.0), 229.5), 0.95);

  fixture->params.settings.gamma = 1;
  develop (fixture);
  fail_unless_equals_int (pixel (fixture, 51, 0, 1), 51);
}
GST_END_TEST;

static Suite *
isprgb_suite (void)
{
  Suite *suite = suite_create ("isprgb");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_borders_are_mirrored_at_any_size, 0, 7);
  test_add_rows (
      tcase, test_threads_and_cpu_change_nothing, TEST_TABLE (methods));
  tcase_add_test (tcase, test_stages_change_from_frame_to_frame);
  test_add_rows (
      tcase, test_flips_mirror_picture_and_statistics, TEST_TABLE (flips));
  test_add_rows (tcase, test_stripes_have_no_zipper_maze_or_colour,
      TEST_TABLE (demosaics));
  test_add_rows (
      tcase, test_a_red_edge_leaves_green_alone, TEST_TABLE (demosaics));
  test_add_rows (tcase, test_denoise_removes_colour_noise_but_no_colour_edge,
      TEST_TABLE (demosaics));
  tcase_add_test (tcase, test_sharpening_leaves_noise_alone);
  test_add_rows (tcase, test_sharpening_steepens_an_edge_without_halo,
      TEST_TABLE (sensors));
  tcase_add_test (tcase, test_curve_applies_unless_gamma_is_set);
  return suite;
}

GST_CHECK_MAIN (isprgb)
