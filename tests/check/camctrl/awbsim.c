/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* White balance in closed loop on the simulator. With the argument "sweep" it
 * prints the errors over more lights instead. */

#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define COLUMNS 102
#define ROWS 77
#define DAY_LUX 20000
#define SOURCE "camsrc name=src sensor-mode=640x480 device=\"sim,realtime=0"
#define K510 \
  "camsrc device=sim:k510,realtime=0,scene=grey%s " \
  "vendor-params=p,awb=camctrl isp-params=p,%s ! " \
  "video/x-raw,width=320,height=180 ! camctrl" TEST_SINK

/* Each surface varies between two sRGB colours. */
static const struct
{
  const gchar *name;
  guint8 from[3], to[3];
} surfaces[] = {
  { "grass", { 62, 98, 40 }, { 122, 142, 66 } },
  { "sky", { 92, 138, 205 }, { 150, 182, 222 } },
  { "brick", { 128, 66, 50 }, { 172, 108, 82 } },
};

/* The surface, over a street: random colours and, half of the time, greys. The
 * sensor mode sees the middle 40 columns, so the street comes in stripes. */
static gchar *
write_scene (guint surface)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (GRand) rand = g_rand_new_with_seed (surface);
  gint thing[3] = { 0 };

  g_string_printf (text, "P6 %d %d 255\n", COLUMNS, ROWS);
  for (guint i = 0; i < COLUMNS * ROWS; i++) {
    const gdouble mix = g_rand_double (rand);
    const gboolean street = i % COLUMNS % 20 < 4;
    g_autoptr (GRand) block =
        g_rand_new_with_seed (i % COLUMNS / 20 + i / COLUMNS / 3 * COLUMNS);
    const gboolean grey = g_rand_boolean (block);

    for (guint c = 0; c < 3; c++) {
      const gint from = surfaces[surface].from[c];

      thing[c] = grey && c ? thing[0] : g_rand_int_range (block, 50, 200);
      g_string_append_c (text,
          (gchar) (street
                  ? thing[c]
                  : from + (gint) (mix * (surfaces[surface].to[c] - from))));
    }
  }
  return test_write_file ("scene.ppm", text->str);
}

/* Against the simulated sensor's grey. */
static gdouble
error_of (GstSample *sample, gint kelvin)
{
  const GstCamFrameMeta *meta = test_sample_meta (sample);
  const gdouble light[] = { 0.245 + 1770.0 / kelvin, 1,
    0.99 - 1600.0 / kelvin };
  const gdouble estimate[] = { 1 / meta->red_gain, 1, 1 / meta->blue_gain };

  return test_degrees_between (light, estimate);
}

static gdouble
measure (const gchar *scene, gint kelvin, gint lux)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",scene=%s,cct=%d,lux=%d\" ! camctrl" TEST_SINK,
          scene, kelvin, lux);
  g_autoptr (GstSample) sample = test_run_take (run, 14);

  return error_of (sample, kelvin);
}

static gdouble
measure_surface (guint surface, gint kelvin, gint lux)
{
  g_autofree gchar *path = write_scene (surface);
  const gdouble degrees = measure (path, kelvin, lux);

  test_remove_file (path);
  return degrees;
}

static const gint lights[] = { 2800, 5000, 7500 };

GST_START_TEST (test_chart)
{
  assert_near (measure ("chart", lights[__i__], 400), 0, 2);
}
GST_END_TEST;

static const gchar *const targets[] = { "grey", "chart" };

static const TestInt odd_lights[] = { { "candle", 2000 }, { "bulb", 2500 },
  { "shade", 8000 } };
static const TestInt levels[] = { { "dim", 20 }, { "sunny", DAY_LUX } };

GST_START_TEST (test_target_shows_any_light)
{
  const gint kelvin = TEST_ROW (odd_lights).value;

  assert_near (
      measure (TEST_ROW (targets), kelvin, TEST_ROW (levels).value), 0, 2);
}
GST_END_TEST;

/* As soon as both loops say so, the frame itself is right. */
GST_START_TEST (test_converged_is_true_and_soon)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",scene=grey,cct=2500,lux=%d\" num-buffers=8 ! "
                           "camctrl post-messages=true ! fakesink",
          TEST_ROW (levels).value);
  guint settled = 0;

  test_run_to_eos (run);
  for (guint i = 0; i < run->messages->len; i++) {
    const GstStructure *s = gst_message_get_structure (run->messages->pdata[i]);
    gdouble blue;

    if (!s ||
        g_strcmp0 (gst_structure_get_string (s, "awb-state"), "converged") !=
            0 ||
        g_strcmp0 (gst_structure_get_string (s, "ae-state"), "converged") != 0)
      continue;
    gst_structure_get_double (s, "blue-gain", &blue);
    assert_near (blue, 1 / 0.35, 0.1);
    settled++;
  }
  fail_unless (settled > 0);
}
GST_END_TEST;

static const TestInt daylights[] = { { "5000 K", 5000 }, { "6500 K", 6500 },
  { "7500 K", 7500 } };

GST_START_TEST (test_large_surface)
{
  assert_near (measure_surface (
                   TEST_INDEX (surfaces), TEST_ROW (daylights).value, DAY_LUX),
      0, 4);
}
GST_END_TEST;

GST_START_TEST (test_preset_and_manual_temperature)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",cct=2800\" ! camctrl name=ctrl awb-mode=daylight "
                           "post-messages=true" TEST_SINK);
  g_autoptr (GstSample) preset = NULL, manual = NULL, automatic = NULL;
  GstElement *ctrl = test_run_element (run, "ctrl");

  preset = test_run_start (run, 12);
  assert_near (error_of (preset, 5500), 0, 4);

  /* One of the tuning's points. */
  g_object_set (ctrl, "color-temperature", 3603.0, NULL);
  manual = test_run_pull_after (run, 5);
  assert_near (test_sample_meta (manual)->red_gain, 1 / 0.831, 0.001);
  assert_near (test_sample_meta (manual)->blue_gain, 1 / 0.525, 0.001);
  fail_unless (test_run_count (
      run, GST_MESSAGE_ELEMENT, "color-temperature=(double)3603"));

  g_object_set (
      ctrl, "color-temperature", 0.0, "awb-mode", GST_CAM_AWB_MODE_AUTO, NULL);
  automatic = test_run_pull_after (run, 40);
  assert_near (error_of (automatic, 2800), 0, 1);
}
GST_END_TEST;

GST_START_TEST (test_restart_keeps_the_gains)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",cct=2800\" ! camctrl" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  gst_sample_unref (test_run_pull_after (run, 14));
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  /* Too dark to show the light. */
  g_object_set (test_run_element (run, "src"), "device",
      "sim,realtime=0,lux=0.001,noise=0", NULL);
  sample = test_run_take (run, 2);
  assert_near (error_of (sample, 2800), 0, 1);
}
GST_END_TEST;

static const gchar *const media_types[] = { "video/x-raw", "video/x-bayer" };

GST_START_TEST (test_frames_carry_the_guide)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      "\" isp-params=\"p,awb.window=<160,0,320,120>\" ! %s" TEST_SINK,
      TEST_ROW (media_types));
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  const GstCamGuide *guide;

  guide = test_sample_meta (sample)->guide;
  fail_unless (guide && guide->awb.n_illuminants > 0 && guide->lux_scale > 0);
  assert_near (guide->awb.window[0], 0.25, 1e-9);
  assert_near (guide->awb.window[3], 0.25, 1e-9);
}
GST_END_TEST;

static const TestText casts[] = { { "warm", ",cct=2800" },
  { "cold", ",cct=7500" } };

GST_START_TEST (test_k510_with_boosted_saturation)
{
  g_autoptr (TestRun) run =
      test_run_new (K510, TEST_ROW (casts).value, "strt_gain=220");
  g_autoptr (GstSample) sample = test_run_take (run, 30);
  gdouble rgb[3];

  test_sample_rgb (sample, 140, 70, 40, 40, rgb);
  assert_near (rgb[0], rgb[1], 4);
  assert_near (rgb[2], rgb[1], 4);
}
GST_END_TEST;

GST_START_TEST (test_k510_keys_limit_the_gains)
{
  g_autoptr (TestRun) run =
      test_run_new (K510, ",cct=2800", "awb_d65_en=0,awb_blue_max_value=384");
  g_autoptr (GstSample) sample = test_run_take (run, 20);

  assert_near (test_sample_meta (sample)->blue_gain, 1.5, 0.01);
}
GST_END_TEST;

GST_START_TEST (test_sweep)
{
  static const gint kelvins[] = { 2800, 3500, 4300, 5000, 6500, 7500 };

  g_print ("White balance with a tuning, error in degrees\n"
           "   lux  kelvin   chart   grass     sky   brick\n");
  for (guint i = 0; i < 2 * G_N_ELEMENTS (kelvins); i++) {
    const gint kelvin = kelvins[i % G_N_ELEMENTS (kelvins)];
    const gint lux = i < G_N_ELEMENTS (kelvins) ? 400 : DAY_LUX;

    g_print ("%6d %7d %7.1f", lux, kelvin, measure ("chart", kelvin, lux));
    for (guint surface = 0; surface < G_N_ELEMENTS (surfaces); surface++)
      g_print (" %7.1f", measure_surface (surface, kelvin, lux));
    g_print ("\n");
  }
}
GST_END_TEST;

int
main (int argc, char **argv)
{
  Suite *suite = suite_create ("awbsim");
  TCase *tcase = tcase_create ("general");

  gst_check_init (&argc, &argv);
  suite_add_tcase (suite, tcase);
  if (g_strcmp0 (argv[1], "sweep") == 0) {
    tcase_set_timeout (tcase, 300);
    tcase_add_test (tcase, test_sweep);
  } else {
    tcase_add_loop_test (tcase, test_chart, 0, 3);
    test_add_rows (tcase, test_target_shows_any_light, TEST_STRINGS (targets),
        TEST_TABLE (odd_lights), TEST_TABLE (levels));
    test_add_rows (tcase, test_converged_is_true_and_soon, TEST_TABLE (levels));
    test_add_rows (tcase, test_large_surface, TEST_TABLE (surfaces),
        TEST_TABLE (daylights));
    tcase_add_test (tcase, test_preset_and_manual_temperature);
    tcase_add_test (tcase, test_restart_keeps_the_gains);
    test_add_rows (
        tcase, test_frames_carry_the_guide, TEST_STRINGS (media_types));
    test_add_rows (
        tcase, test_k510_with_boosted_saturation, TEST_TABLE (casts));
    tcase_add_test (tcase, test_k510_keys_limit_the_gains);
  }
  return gst_check_run_suite (suite, "awbsim", __FILE__);
}
