/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Raw frames of which too little is known, or whose light is odd. */

#include <gst/app/app.h>
#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define WIDTH 64
#define HEIGHT 48

/* An rggb10le frame, whose noise is uniform with this @deviation. It is flat
 * but for waves of this @height. */
static TestRun *
develop_waves (const gdouble codes[3], gdouble deviation, gdouble height,
    const gchar *rest)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  TestRun *run = test_run_new (
      "appsrc name=src "
      "caps=video/x-bayer,format=rggb10le,width=64,height=48,framerate=30/1 ! "
      "camisp %s ! video/x-raw,format=RGB" TEST_SINK,
      rest);
  guint16 frame[HEIGHT][WIDTH];

  for (guint y = 0; y < HEIGHT; y++) {
    for (guint x = 0; x < WIDTH; x++)
      frame[y][x] = GUINT16_TO_LE (
          (guint16) lround (codes[x % 2 + y % 2] + height * sin (x / 4.0) +
              deviation * sqrt (3) * g_rand_double_range (rand, -1, 1)));
  }
  for (guint i = 0; i < 4; i++) {
    GstBuffer *buffer = gst_buffer_new_allocate (NULL, sizeof frame, NULL);

    gst_buffer_fill (buffer, 0, frame, sizeof frame);
    gst_app_src_push_buffer (
        GST_APP_SRC (test_run_element (run, "src")), buffer);
  }
  return run;
}

static TestRun *
develop (const gdouble codes[3], gdouble deviation, const gchar *rest)
{
  return develop_waves (codes, deviation, 0, rest);
}

static const struct
{
  const gchar *name;
  gdouble code;
  const gchar *fits;
} depths[] = { { "in range", 1023, NULL }, { "12 bits", 3000, "rggb12le" },
  { "left-aligned", 400 * 64, "rggb16le" } };

GST_START_TEST (test_samples_beyond_the_format)
{
  const gdouble code = TEST_ROW (depths).code;
  g_autoptr (TestRun) run = develop ((gdouble[]){ code, code, code }, 0, "");

  gst_sample_unref (test_run_start (run, 3));
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (depths).fits),
      TEST_ROW (depths).fits != NULL);
}
GST_END_TEST;

static gdouble
deviation_with (gdouble noise, gdouble waves, const gchar *settings)
{
  g_autoptr (TestRun) run =
      develop_waves ((gdouble[]){ 200, 200, 200 }, noise, waves, settings);
  g_autoptr (GstSample) sample = test_run_start (run, 0);
  gdouble sum = 0, squares = 0;

  for (gint i = 0; i < WIDTH * HEIGHT; i++) {
    const gdouble green = test_sample_code (sample, i % WIDTH, i / WIDTH, 1);

    sum += green / (WIDTH * HEIGHT);
    squares += green * green / (WIDTH * HEIGHT);
  }
  return sqrt (squares - sum * sum);
}

GST_START_TEST (test_noise_of_an_unknown_gain)
{
  const gdouble denoised = deviation_with (18, 0, "denoise=0.75");

  fail_unless (denoised < 2 && denoised < 0.45 * deviation_with (18, 0, ""),
      "%.2f", denoised);
}
GST_END_TEST;

GST_START_TEST (test_waves_are_no_noise)
{
  fail_unless (
      deviation_with (0, 60, "denoise=1") > 0.98 * deviation_with (0, 60, ""));
}
GST_END_TEST;

GST_START_TEST (test_candle_light)
{
  g_autoptr (TestRun) run =
      develop ((gdouble[]){ 210, 200, 36 }, 0, "! camctrl");
  g_autoptr (GstSample) sample = test_run_start (run, 3);

  assert_near (test_sample_meta (sample)->red_gain, 0.95, 0.01);
  assert_near (test_sample_meta (sample)->blue_gain, 5.56, 0.03);
}
GST_END_TEST;

static TestRun *
develop_grey_with_pi_block (const gchar *block, const gchar *rest)
{
  g_autofree gchar *text =
      g_strdup_printf ("{'version': 2.0, 'algorithms': [{%s}]}", block);
  g_autofree gchar *path = test_write_json ("pi.json", text);
  g_autofree gchar *settings =
      g_strdup_printf ("isp-config=\"%s\" %s", path, rest);
  TestRun *run = develop ((gdouble[]){ 300, 300, 300 }, 0, settings);

  gst_sample_unref (test_run_start (run, 0));
  test_remove_file (path);
  return run;
}

/* Without an IR filter a grey lies far off the curve that the file still has.
 */
GST_START_TEST (test_noir_file_ignores_its_curve)
{
  g_autoptr (TestRun) run = develop_grey_with_pi_block (
      "'rpi.awb': {'bayes': 0, 'ct_curve': [2800, 0.9, 0.4, 7000, 0.45, 0.7]}",
      "! camctrl");
  g_autoptr (GstSample) sample = test_run_pull_after (run, 2);

  assert_near (test_sample_meta (sample)->red_gain, 1, 0.005);
  assert_near (test_sample_meta (sample)->blue_gain, 1, 0.005);
}
GST_END_TEST;

GST_START_TEST (test_corner_strength_lifts_the_corner)
{
  g_autoptr (TestRun) run = develop_grey_with_pi_block (
      "'rpi.alsc': {'corner_strength': 1.5}", "gamma=1");
  g_autoptr (GstSample) sample = test_run_pull_after (run, 0);

  assert_near (test_sample_code (sample, WIDTH / 2, HEIGHT / 2, 1), 75, 1);
  assert_near (test_sample_code (sample, 0, 0, 1), 111, 2);
}
GST_END_TEST;

/* The simulated pedestal is 64. Any other would tint the card. */
GST_START_TEST (test_unknown_black_level)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0,scene=grey,lux=100 sensor=ov2740 "
      "sensor-mode=640x480 num-buffers=8 ! video/x-raw ! camctrl ! fakesink");
  g_autoptr (GstBus) bus = gst_element_get_bus (run->pipeline);
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) info = NULL;

  gst_bus_set_sync_handler (bus, NULL, NULL, NULL);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
      GST_MESSAGE_INFO | GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  fail_unless_equals_int (GST_MESSAGE_TYPE (message), GST_MESSAGE_INFO);
  gst_message_parse_info (message, &info, NULL);
  fail_unless (g_regex_match_simple (
                   "measured as 6[345] at 10 bits", info->message, 0, 0),
      "%s", info->message);
}
GST_END_TEST;

/* At gain 170 much of the noise is cut off at code 0. */
GST_START_TEST (test_balance_in_the_dark)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0,scene=grey,lux=0.3,cct=3000 "
                    "sensor-mode=640x480 ! "
                    "video/x-raw,framerate=30/1 ! camctrl" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 20);

  assert_near (test_sample_meta (sample)->red_gain, 1.20, 0.04);
  assert_near (test_sample_meta (sample)->blue_gain, 2.19, 0.1);
}
GST_END_TEST;

static Suite *
rawsurvey_suite (void)
{
  Suite *suite = suite_create ("rawsurvey");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_samples_beyond_the_format, TEST_TABLE (depths));
  tcase_add_test (tcase, test_noise_of_an_unknown_gain);
  tcase_add_test (tcase, test_waves_are_no_noise);
  tcase_add_test (tcase, test_candle_light);
  tcase_add_test (tcase, test_noir_file_ignores_its_curve);
  tcase_add_test (tcase, test_corner_strength_lifts_the_corner);
  tcase_add_test (tcase, test_unknown_black_level);
  tcase_add_test (tcase, test_balance_in_the_dark);
  return suite;
}

GST_CHECK_MAIN (rawsurvey)
