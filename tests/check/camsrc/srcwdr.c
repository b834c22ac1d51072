/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide dynamic range in software, on the simulator's window scene. With
 * GST_DEBUG=check:4 it prints the figures of the manual. */

#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define WINDOW \
  "camsrc name=src sensor-mode=640x480 " \
  "device=sim:generic,realtime=0,scene=window"
#define GREY " ! video/x-raw,format=GRAY16_LE"
#define UNFILTERED " denoise=0 sharpness=0 defect-correction=0 gamma=1"

/* The scene in that mode's pixels. */
#define WIDTH 640
#define WINDOW_LEFT 320
/* This close to it, a moving thing passes from one exposure to another. */
#define NEAR_WINDOW 60
#define ROOM_GREYS 40
#define OUTER_GREYS 400
#define GREYS_Y 344
#define PITCH 40
#define WALKER_Y 70
#define WALKER_ROWS 48
#define WALKER_SIZE 60
#define WALKER_STEP 12
#define WALKER_STEPS 45
/* The longest exposure that leaves the outer white patch unclipped. */
#define KEEPS_WINDOW_US 550

static const struct
{
  const gchar *name;
  guint length;
} modes[] = { { "two-frame", 2 }, { "three-frame", 3 } };

typedef struct
{
  /* On an 8-bit scale. */
  gdouble mean, deviation;
} Patch;

static Patch
measure (GstSample *sample, gint left, gint top, gint width, gint height)
{
  gdouble sum = 0, squares = 0;
  const gdouble n = width * height;
  GstMapInfo map;

  gst_buffer_map (gst_sample_get_buffer (sample), &map, GST_MAP_READ);
  for (gint y = top; y < top + height; y++) {
    for (gint x = left; x < left + width; x++) {
      const gdouble v =
          GST_READ_UINT16_LE (map.data + (gsize) 2 * (y * WIDTH + x)) / 257.0;

      sum += v;
      squares += v * v;
    }
  }
  gst_buffer_unmap (gst_sample_get_buffer (sample), &map);
  return (Patch){ sum / n, sqrt (MAX (squares - sum * sum / n, 0) / n) };
}

/* From 0, white, to 5. */
static Patch
measure_grey (GstSample *sample, gint chart, gint index)
{
  return measure (sample, chart + PITCH * index - 12, GREYS_Y - 12, 24, 24);
}

static void
assert_both_charts (GstSample *sample)
{
  for (gint chart = ROOM_GREYS; chart <= OUTER_GREYS;
       chart += OUTER_GREYS - ROOM_GREYS) {
    gdouble before = 255;

    for (gint i = 0; i < 6; i++) {
      const gdouble mean = measure_grey (sample, chart, i).mean;

      GST_INFO ("grey %d at %d: %.1f", i, chart, mean);
      fail_unless (mean < before - 5 && mean > 16,
          "grey %d of the chart at %d is %.1f, after %.1f", i, chart, mean,
          before);
      before = mean;
    }
  }
}

static void
assert_rate (GstSample *sample, gint fps)
{
  gint n = 0, d = 1;

  gst_structure_get_fraction (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "framerate", &n,
      &d);
  assert_near ((gdouble) n / d, fps, 0);
  assert_near (
      GST_BUFFER_DURATION (gst_sample_get_buffer (sample)), 1e9 / fps, 1e5);
}

/* The first picture that leaves has to be right already. */
GST_START_TEST (test_both_charts)
{
  g_autoptr (TestRun) run = test_run_new (
      WINDOW " wdr-mode=%s" GREY " ! camctrl" TEST_SINK, TEST_ROW (modes).name);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  assert_both_charts (sample);
  assert_rate (sample, 30 / (gint) TEST_ROW (modes).length);
  fail_unless_equals_int (meta->limits.n_exposures, TEST_ROW (modes).length);
  /* The shorter ones are rounded down to lines. */
  assert_near (meta->exposure_ratio, 16.5, 2.5);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_shadows_are_less_noisy)
{
  g_autoptr (TestRun) run = test_run_new (WINDOW UNFILTERED
      " wdr-mode=%s" GREY " ! camctrl" TEST_SINK,
      TEST_ROW (modes).name);
  g_autoptr (GstSample) merged = test_run_take (run, 0);
  g_autoptr (GstSample) single = NULL;

  test_run_free (g_steal_pointer (&run));
  run = test_run_new (WINDOW UNFILTERED
      " exposure-time=%d gain=1 digital-gain=16 "
      "red-gain=1.67 blue-gain=1.49" GREY TEST_SINK,
      KEEPS_WINDOW_US);
  single = test_run_take (run, 0);

  for (gint i = 0; i < 6; i++) {
    const Patch a = measure_grey (merged, ROOM_GREYS, i);
    const Patch b = measure_grey (single, ROOM_GREYS, i);
    const gdouble gain_db =
        20 * log10 (a.mean / a.deviation / (b.mean / b.deviation));

    GST_INFO ("grey %d: %.1f dB better", i, gain_db);
    fail_unless (gain_db >= 6, "grey %d gains %.1f dB", i, gain_db);
  }
}
GST_END_TEST;

static gint
walker_at (guint64 frame)
{
  const gint phase = (gint) (frame % ((guint64) 2 * WALKER_STEPS));

  return 20 + WALKER_STEP * MIN (phase, 2 * WALKER_STEPS - phase);
}

static gdouble
measure_strip (GstSample *sample, gint left)
{
  return measure (sample, left + 3, WALKER_Y, WALKER_STEP - 6, WALKER_ROWS)
      .mean;
}

/* The walker is to show at @left, and another exposure has it @steps further
 * on. Adds the shares of its contrast that show there, and that are missing
 * from its other end. Each is against the strip opposite, where all exposures
 * agree, so that tone mapping drops out. */
static void
add_ghosts (gdouble *ghosts, GstSample *sample, gint left, gint steps)
{
  const gint right = left + WALKER_SIZE - WALKER_STEP;
  const gint near = steps > 0 ? right : left, far = steps > 0 ? left : right;
  const gint on = steps * WALKER_STEP, in = on - on / ABS (steps);
  const gdouble contrast = measure_strip (sample, (left + right) / 2) -
      measure_strip (sample, far - on);

  ghosts[0] +=
      (measure_strip (sample, near + on) - measure_strip (sample, far - on)) /
      contrast;
  ghosts[1] +=
      (measure_strip (sample, near - in) - measure_strip (sample, far + in)) /
      contrast;
}

/* The room has the last exposure, and the window the first. Noise is averaged
 * out over a passage there and back. */
GST_START_TEST (test_no_ghost)
{
  g_autoptr (TestRun) run = test_run_new (
      WINDOW " wdr-mode=%s" GREY " ! camctrl" TEST_SINK, TEST_ROW (modes).name);
  const gint others = (gint) TEST_ROW (modes).length - 1;
  const gint n_pictures = 2 * WALKER_STEPS / (others + 1);
  /* By room and window, then by the other exposure. */
  gdouble ghosts[2][2][2] = { { { 0 } } };
  guint counts[2] = { 0 };

  test_run_limit (run, (guint) n_pictures);
  test_run_play (run);
  for (gint n = 0; n < n_pictures; n++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const guint64 last = test_sample_meta (sample)->sequence;
    const gint from = walker_at (last - (guint) others), to = walker_at (last);
    const gboolean outside = to > WINDOW_LEFT;
    const gint left = outside ? from : to, reach = others * WALKER_STEP;

    if (ABS (to - from) != reach || left < reach ||
        left + WALKER_SIZE + reach > WIDTH ||
        (left - reach < WINDOW_LEFT &&
            left + WALKER_SIZE + reach > WINDOW_LEFT - NEAR_WINDOW))
      continue;
    counts[outside]++;
    for (gint k = 1; k <= others; k++)
      add_ghosts (ghosts[outside][k - 1], sample, left,
          (to > from) == outside ? k : -k);
  }

  for (gint outside = 0; outside < 2; outside++) {
    fail_unless (counts[outside] >= 8);
    for (gint i = 0; i < 2 * others; i++) {
      const gdouble ghost = ghosts[outside][i / 2][i % 2] / counts[outside];

      GST_INFO ("%s: ghost %d is %.3f", outside ? "window" : "room", i, ghost);
      assert_near (ghost, 0, 0.03);
    }
  }
}
GST_END_TEST;

static const TestText troubles[] = {
  { "none", "" },
  { "one lost frame", ",fault@44=drop" },
  { "the next one lost", ",fault@45=drop" },
  { "every fifth lost",
      ",fault@30=drop"
      ",fault@35=drop,fault@40=drop,fault@45=drop" },
  { "a busy machine", ",preempt=50" },
};

GST_START_TEST (test_brightness_holds)
{
  g_autoptr (TestRun) run =
      test_run_new (WINDOW "%s wdr-mode=%s" GREY " ! camctrl" TEST_SINK,
          TEST_ROW (troubles).value, TEST_ROW (modes).name);
  gdouble room = 0, window = 0;
  guint64 sequence = 0;
  guint gaps = 0;

  test_run_play (run);
  while (sequence < 54) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const gdouble inside = measure (sample, 20, 160, 200, 30).mean;
    const gdouble outside = measure (sample, 400, 400, 200, 20).mean;
    const guint64 step = test_sample_meta (sample)->sequence - sequence;

    if (sequence > 0) {
      GST_INFO ("room %.2f, window %.2f", inside, outside);
      assert_near (inside, room, 1.5);
      assert_near (outside, window, 1.5);
      gaps += step != TEST_ROW (modes).length;
    }
    room = inside;
    window = outside;
    sequence += step;
  }
  fail_unless_equals_int (gaps > 0, TEST_ROW (troubles).value[0] != 0);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *options;
  gdouble ratio, tolerance, digital_gain;
} scenes[] = {
  { "a grey wall needs no shorter exposure", ",scene=grey ! camctrl", 1, 0.05,
      1 },
  { "exposure-ratio spares the shadows", " ! camctrl exposure-ratio=256", 256,
      90, 1.2 },
  { "without a controller", " exposure-time=8000", 16, 0.5, 1 },
};

GST_START_TEST (test_ratio)
{
  g_autoptr (TestRun) run =
      test_run_new (WINDOW "%s" TEST_SINK, TEST_ROW (scenes).options);
  g_autoptr (GstSample) sample = NULL;

  gst_util_set_object_arg (
      G_OBJECT (test_run_element (run, "src")), "wdr-mode", "two-frame");
  sample = test_run_take (run, 1);
  assert_near (test_sample_meta (sample)->exposure_ratio,
      TEST_ROW (scenes).ratio, TEST_ROW (scenes).tolerance);
  assert_near (test_sample_meta (sample)->digital_gain,
      TEST_ROW (scenes).digital_gain, 0.3);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *source;
  gint fps;
} cameras[] = {
  { "a rate in the caps",
      "sim:generic,realtime=0 ! video/x-raw,framerate=30/1 ! identity", 30 },
  { "a sensor module", "sim:i2c,realtime=0 sensor-mode=640x480", 15 },
  { "monochrome", "sim:generic,variant=mono,realtime=0 sensor=ov9281", 15 },
  { "past Allwinner's ISP", "sim:vin,sensor0=imx219,realtime=0", 15 },
};

GST_START_TEST (test_rate_is_true)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc wdr-mode=two-frame device=%s ! video/x-raw,width=320" TEST_SINK,
      TEST_ROW (cameras).source);
  g_autoptr (GstSample) first = NULL, second = NULL;

  test_run_limit (run, 2);
  first = test_run_start (run, 0);
  second = test_run_pull (run);
  assert_rate (second, TEST_ROW (cameras).fps);
  assert_near (test_sample_meta (second)->capture_time -
          test_sample_meta (first)->capture_time,
      1e9 / TEST_ROW (cameras).fps, 2e5);
  assert_near (test_sample_meta (second)->exposure_ratio, 16, 1);
  fail_if (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (second)));
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_raw_pad_beside_pictures)
{
  g_autoptr (TestRun) run = test_run_new (
      WINDOW " wdr-mode=two-frame num-buffers=5 "
             "src.src ! video/x-raw ! appsink name=sink sync=false "
             "src.src_0 ! video/x-bayer ! appsink name=raw sync=false");
  g_autoptr (GstSample) picture = test_run_start (run, 1);
  g_autoptr (GstSample) raw = test_run_pull_from (run, "raw");

  assert_rate (picture, 15);
  assert_rate (raw, 30);
}
GST_END_TEST;

GST_START_TEST (test_switching_while_playing)
{
  g_autoptr (TestRun) run = test_run_new (WINDOW TEST_SINK);
  GObject *src = G_OBJECT (test_run_element (run, "src"));

  test_run_play (run);
  for (guint length = 3; length > 0; length--) {
    g_autoptr (GstSample) sample = NULL;

    g_object_set (src, "wdr-mode", length - 1, NULL);
    sample = test_run_pull_after (run, 4);
    assert_rate (sample, 30 / (gint) length);
    assert_near (test_sample_meta (sample)->exposure_us, 10000, 20);
  }
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestInt wrong_delays[] = { { "early", 1 }, { "late", 3 } };

GST_START_TEST (test_wrong_delay_is_corrected)
{
  g_autoptr (TestRun) run = test_run_new (WINDOW
      ",exposure-delay=%d wdr-mode=%s" GREY " ! camctrl" TEST_SINK,
      TEST_ROW (wrong_delays).value, TEST_ROW (modes).name);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_both_charts (sample);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "selftest"), 1);
}
GST_END_TEST;

GST_START_TEST (test_camisp_merges_by_the_meta)
{
  g_autoptr (TestRun) run = test_run_new (WINDOW
      " wdr-mode=%s ! video/x-bayer ! camisp wdr-mode=%s" GREY
      " ! camctrl" TEST_SINK,
      TEST_ROW (modes).name, TEST_ROW (modes).name);
  g_autoptr (GstSample) sample = test_run_start (run, 2);

  assert_both_charts (sample);
  assert_rate (sample, 30 / (gint) TEST_ROW (modes).length);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_camisp_says_what_it_lacks)
{
  g_autoptr (TestRun) run = test_run_new (WINDOW
      " num-buffers=8 wdr-mode=two-frame ! video/x-bayer ! camisp ! fakesink");

  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "brackets of 2"), 1);

  test_run_free (g_steal_pointer (&run));
  run = test_run_new (WINDOW
      " num-buffers=1 ! video/x-bayer ! camisp wdr-mode=two-frame ! fakesink");
  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "without the 2 frames"), 1);
}
GST_END_TEST;

/* A file has no meta, and no trace of the frame that was lost. */
GST_START_TEST (test_camisp_merges_a_file)
{
  g_autofree gchar *path = test_write_file ("window.raw", "");
  g_autoptr (TestRun) run = test_run_new (WINDOW
      ",fault@12=drop wdr-mode=%s exposure-time=7500 gain=1 num-buffers=24 ! "
      "video/x-bayer,format=rggb10le ! filesink location=%s",
      TEST_ROW (modes).name, path);
  const guint length = TEST_ROW (modes).length;

  test_run_to_eos (run);
  test_run_free (g_steal_pointer (&run));
  run = test_run_new (
      "filesrc location=%s blocksize=500000 ! "
      "video/x-bayer,format=rggb10le,width=640,height=480,framerate=30/1 ! "
      "camisp wdr-mode=%s black-level=64 red-gain=1.67 blue-gain=1.49 "
      "digital-gain=16" GREY TEST_SINK,
      path, TEST_ROW (modes).name);
  test_run_play (run);
  for (guint i = 0; i < 18 / length; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    assert_both_charts (sample);
    assert_rate (sample, 30 / (gint) length);
    assert_near (GST_BUFFER_PTS (gst_sample_get_buffer (sample)),
        1e9 / 30 * length * i, 10);
    /* The sensor exposes for 76 us at least. */
    assert_near (
        test_sample_meta (sample)->exposure_ratio, length == 2 ? 16.5 : 9.9, 1);
  }
  test_run_assert_quiet (run);
  test_remove_file (path);
}
GST_END_TEST;

/* DNG files keep the exposures, but not the length of the bracket. */
GST_START_TEST (test_camisp_merges_dng)
{
  g_autoptr (TestRun) run = test_run_new (
      WINDOW " wdr-mode=two-frame exposure-time=7500 gain=1 num-buffers=8 ! "
             "video/x-bayer ! camdngenc ! camdngdec ! "
             "camisp wdr-mode=two-frame red-gain=1.67 blue-gain=1.49 "
             "digital-gain=16" GREY TEST_SINK);
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  assert_both_charts (sample);
  assert_near (test_sample_meta (sample)->exposure_us, 7500, 20);
  assert_near (test_sample_meta (sample)->exposure_ratio, 16.5, 0.1);
}
GST_END_TEST;

GST_START_TEST (test_controller_on_raw_frames)
{
  g_autoptr (TestRun) run = test_run_new (WINDOW
      ",scene=grey wdr-mode=two-frame ! video/x-bayer ! camctrl" TEST_SINK);
  g_autoptr (GstSample) first = NULL, second = NULL;
  gdouble a, b;

  test_run_limit (run, 12);
  first = test_run_start (run, 10);
  second = test_run_pull (run);
  a = test_sample_meta (first)->exposure_us;
  b = test_sample_meta (second)->exposure_us;
  assert_rate (second, 30);
  assert_near (MAX (a, b) / MIN (a, b), 16, 1);
  /* Unbalanced, a grey has 0.84 of green's luma. */
  assert_near (MAX (a, b), 8000 / 0.84, 1600);
}
GST_END_TEST;

static Suite *
srcwdr_suite (void)
{
  Suite *suite = suite_create ("srcwdr");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_both_charts, TEST_TABLE (modes));
  test_add_rows (tcase, test_shadows_are_less_noisy, TEST_TABLE (modes));
  test_add_rows (tcase, test_no_ghost, TEST_TABLE (modes));
  test_add_rows (
      tcase, test_brightness_holds, TEST_TABLE (modes), TEST_TABLE (troubles));
  test_add_rows (tcase, test_ratio, TEST_TABLE (scenes));
  test_add_rows (tcase, test_rate_is_true, TEST_TABLE (cameras));
  tcase_add_test (tcase, test_raw_pad_beside_pictures);
  tcase_add_test (tcase, test_switching_while_playing);
  test_add_rows (tcase, test_wrong_delay_is_corrected, TEST_TABLE (modes),
      TEST_TABLE (wrong_delays));
  test_add_rows (tcase, test_camisp_merges_by_the_meta, TEST_TABLE (modes));
  tcase_add_test (tcase, test_camisp_says_what_it_lacks);
  test_add_rows (tcase, test_camisp_merges_a_file, TEST_TABLE (modes));
  tcase_add_test (tcase, test_camisp_merges_dng);
  tcase_add_test (tcase, test_controller_on_raw_frames);
  return suite;
}

GST_CHECK_MAIN (srcwdr)
