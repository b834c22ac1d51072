/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Automatic white balance on made-up statistics. */

#include "gst/camctrl/awb/gstcamawb.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define N_ZONES 100

static const GstCamAwbConfig automatic;

static void
paint (GstCamStats *stats, guint first, guint count, GstCamZone zone)
{
  stats->columns = stats->rows = 10;
  for (guint i = first; i < first + count; i++)
    stats->zones[i] = zone;
}

static guint
run (GstCamAwb *awb, const GstCamStats *stats, guint n_frames)
{
  guint writes = 0;

  for (guint i = 0; i < n_frames; i++)
    writes += gst_cam_awb_process_raw (awb, &automatic, stats);
  return writes;
}

GST_START_TEST (test_only_plausible_zones_count)
{
  GstCamAwb awb = { 0 };
  GstCamStats stats;

  paint (&stats, 0, 20, (GstCamZone){ 0.1F, 0.2F, 0.125F, 0, 0 });
  /* Clipped, dark, and redder than any light. */
  paint (&stats, 20, 20, (GstCamZone){ 0.9F, 1, 0.9F, 0.5F, 0 });
  paint (&stats, 40, 20, (GstCamZone){ 0.004F, 0.004F, 0.004F, 0, 0 });
  paint (&stats, 60, 40, (GstCamZone){ 0.6F, 0.2F, 0.1F, 0, 0 });

  fail_unless_equals_int (run (&awb, &stats, 50), 1);
  assert_near (awb.request.red, 2, 0.001);
  assert_near (awb.request.blue, 1.6, 0.001);
  fail_unless_equals_int (awb.state, GST_CAM_LOOP_CONVERGED);
}
GST_END_TEST;

GST_START_TEST (test_holds_without_evidence)
{
  static const GstCamZone useless[] = { { 0, 0, 0, 0, 0 }, { 1, 1, 1, 1, 0 },
    { 0.6F, 0.2F, 0.1F, 0, 0 }, { NAN, NAN, NAN, 0, 0 } };
  GstCamAwb awb = { 0 };
  GstCamStats stats;

  paint (&stats, 0, N_ZONES, (GstCamZone){ 0.16F, 0.2F, 0.08F, 0, 0 });
  run (&awb, &stats, 20);
  paint (&stats, 0, N_ZONES, useless[__i__]);
  fail_unless_equals_int (run (&awb, &stats, 20), 0);
  fail_unless_equals_int (awb.state, GST_CAM_LOOP_LIMITED);
  assert_near (awb.request.red, 1.25, 0.001);
}
GST_END_TEST;

GST_START_TEST (test_follows_the_light_smoothly)
{
  GstCamAwb awb = { 0 };
  GstCamStats stats;
  gdouble noon_kelvin;

  paint (&stats, 0, N_ZONES, (GstCamZone){ 0.11F, 0.2F, 0.14F, 0, 0 });
  run (&awb, &stats, 20);
  noon_kelvin = awb.kelvin;

  paint (&stats, 0, N_ZONES, (GstCamZone){ 0.18F, 0.2F, 0.08F, 0, 0 });
  for (guint i = 0; i < 30; i++) {
    gdouble before = awb.request.blue;

    run (&awb, &stats, 1);
    assert_near (awb.request.blue / before, 1.07, 0.071);
  }
  assert_near (awb.request.blue, 2.5, 0.025);
  fail_unless_equals_int (run (&awb, &stats, 50), 0);
  assert_near (noon_kelvin, 6000, 500);
  assert_near (awb.kelvin, 2800, 300);
}
GST_END_TEST;

#define CURVE \
  .n_illuminants = 2, \
  .illuminants = { { 2800, 0.9, 0.42 }, { 6500, 0.55, 0.72 } }

static const GstCamGuideAwb curve = { CURVE };
static const GstCamGuideAwb narrow = { CURVE, .modes = { { 2800, 6500 } } };
static const GstCamGuideAwb noir = { CURVE, .grey_world = 1 };

/* A card's raw red and blue over its green, and those that the gains balance.
 */
static const struct
{
  const gchar *name;
  GstCamAwbConfig config;
  gfloat card[2];
  gdouble balanced[2];
  GstCamLoopState state;
} cards[] = {
  { "candle, unknown sensor", { 0 }, { 1.05F, 0.18F }, { 1.05, 0.18 },
      GST_CAM_LOOP_CONVERGED },
  { "lamp 5 degrees green", { &curve, .lux = 300 }, { 0.59F, 0.46F },
      { 0.59, 0.46 }, GST_CAM_LOOP_CONVERGED },
  { "lamp 5 degrees purple", { &curve, .lux = 300 }, { 0.84F, 0.655F },
      { 0.84, 0.655 }, GST_CAM_LOOP_CONVERGED },
  { "warmer than allowed", { .guide = &narrow }, { 1.23F, 0.307F },
      { 0.9, 0.42 }, GST_CAM_LOOP_LIMITED },
  { "colder than allowed", { .guide = &narrow }, { 0.44F, 0.9F },
      { 0.55, 0.72 }, GST_CAM_LOOP_LIMITED },
  { "grey-world mode", { &curve, .mode = GST_CAM_AWB_MODE_GREY_WORLD },
      { 1.3F, 1.1F }, { 1.3, 1.1 }, GST_CAM_LOOP_CONVERGED },
  { "grey-world tuning", { .guide = &noir }, { 1, 1 }, { 1, 1 },
      GST_CAM_LOOP_CONVERGED },
};

GST_START_TEST (test_card)
{
  const gfloat *card = TEST_ROW (cards).card;
  GstCamAwb awb = { 0 };
  GstCamStats stats;

  paint (
      &stats, 0, N_ZONES, (GstCamZone){ card[0] / 5, 0.2F, card[1] / 5, 0, 0 });
  /* The first estimate is asked for whole. */
  fail_unless (
      gst_cam_awb_process_raw (&awb, &TEST_ROW (cards).config, &stats));
  assert_near (1 / awb.request.red, TEST_ROW (cards).balanced[0], 0.005);
  assert_near (1 / awb.request.blue, TEST_ROW (cards).balanced[1], 0.005);
  fail_if (gst_cam_awb_process_raw (&awb, &TEST_ROW (cards).config, &stats));
  fail_unless_equals_int (awb.state, TEST_ROW (cards).state);
}
GST_END_TEST;

/* The colour matrix squares the cast, and the gains arrive two frames late. */
GST_START_TEST (test_rendered_picture)
{
  GstCamBalance applied = { 1, 1 }, next = applied;
  GstCamAwb awb = { 0 };
  GstCamStats stats;

  for (guint i = 0; i < 40; i++) {
    gdouble red = pow (0.7 * applied.red, 2) / applied.red;
    gdouble blue = pow (1.25 * applied.blue, 2) / applied.blue;

    paint (&stats, 0, N_ZONES,
        (GstCamZone){ (gfloat) red / 5, 0.2F, (gfloat) blue / 5, 0, 0 });
    gst_cam_awb_process_rendered (&awb, &automatic, &stats, &applied);
    applied = next;
    next = awb.request;
  }
  fail_unless_equals_int (awb.state, GST_CAM_LOOP_CONVERGED);
  assert_near (0.7 * applied.red, 1, 0.02);
  assert_near (1.25 * applied.blue, 1, 0.02);
}
GST_END_TEST;

static Suite *
awb_suite (void)
{
  Suite *suite = suite_create ("awb");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_only_plausible_zones_count);
  tcase_add_loop_test (tcase, test_holds_without_evidence, 0, 4);
  tcase_add_test (tcase, test_follows_the_light_smoothly);
  test_add_rows (tcase, test_card, TEST_TABLE (cards));
  tcase_add_test (tcase, test_rendered_picture);
  return suite;
}

GST_CHECK_MAIN (awb)
