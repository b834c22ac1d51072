/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Four cameras behind GMSL links on one trigger, in real time. */

#include "tests/support/gmslboard.h"

#define EXAMPLE BOARDS_DIR "/gmsl-four.json"
#define QUEUEING_SINK " ! appsink name=sink sync=false"

/* The example with small frames at 10 fps, so that a thread may be half a
 * second late without losing one. */
static gchar *
write_slow_board (const gchar *sync)
{
  const gchar *const changes[][2] = { { "1280", "64" }, { "720", "48" },
    { "\"fps\": 30", "\"fps\": 10" }, { "\"internal\"", sync } };
  g_autofree gchar *text = test_read_file (EXAMPLE);

  for (guint i = 0; i < G_N_ELEMENTS (changes); i++) {
    g_auto (GStrv) parts = g_strsplit (text, changes[i][0], -1);

    g_free (text);
    text = g_strjoinv (changes[i][1], parts);
  }
  return test_write_json ("board.json", text);
}

static gpointer
play (gpointer run)
{
  gst_element_set_state (((TestRun *) run)->pipeline, GST_STATE_PLAYING);
  return NULL;
}

static TestRun *
new_camera (const gchar *device, const gchar *config, guint n)
{
  return test_run_new (
      "camsrc name=src device=%s config=\"%s\" camera=%u" QUEUEING_SINK, device,
      config, n);
}

/* All at the same moment. */
static void
start_four (TestRun *runs[N_CAMERAS], const gchar *config)
{
  GThread *threads[N_CAMERAS];

  for (guint n = 0; n < N_CAMERAS; n++)
    runs[n] = new_camera (SMALL, config, n);
  for (guint n = 0; n < N_CAMERAS; n++)
    threads[n] = g_thread_new ("play", play, runs[n]);
  for (guint n = 0; n < N_CAMERAS; n++)
    g_thread_join (threads[n]);
}

/* On the pipelines' common clock. */
static gint64
pull_time (TestRun *run)
{
  g_autoptr (GstBuffer) buffer = pull_buffer (run);

  return (gint64) (GST_BUFFER_PTS (buffer) +
      gst_element_get_base_time (run->pipeline));
}

static gint64
pull_time_from (TestRun *run, gint64 earliest)
{
  gint64 time;

  do
    time = pull_time (run);
  while (time < earliest);
  return time;
}

static const gchar *const sync_sources[] = { "'internal'", "'pwm', 'pin': 5" };

GST_START_TEST (test_one_trigger_has_one_timestamp)
{
  const gint64 period = 100 * GST_MSECOND;
  g_autoptr (GstCamSys) board = test_board_open (SMALL);
  g_autofree gchar *config = write_slow_board (sync_sources[__i__]);
  TestRun *runs[N_CAMERAS];
  gint64 last = 0;

  start_four (runs, config);
  for (guint n = 0; n < N_CAMERAS; n++) {
    gint64 first = pull_time (runs[n]);

    last = MAX (last, first);
  }

  for (guint i = 0; i < 8; i++) {
    gint64 earliest = G_MAXINT64, latest = 0;

    for (guint n = 0; n < N_CAMERAS; n++) {
      gint64 time = pull_time_from (runs[n], last + period / 2);

      earliest = MIN (earliest, time);
      latest = MAX (latest, time);
    }
    GST_INFO ("spread %" G_GINT64_FORMAT " ns", latest - earliest);
    assert_near (latest - earliest, 0, GST_MSECOND);
    assert_near (latest - last, period, GST_MSECOND);
    last = latest;
  }

  for (guint n = 0; n < N_CAMERAS; n++) {
    test_run_assert_quiet (runs[n]);
    test_run_free (runs[n]);
  }
  assert_left_tidy (board);
  test_remove_file (config);
}
GST_END_TEST;

/* How far the camera is ahead of 30 fps after a second. */
static gdouble
measure_drift_us (TestRun *run)
{
  g_autoptr (GstSample) first = test_run_pull_after (run, 5);
  g_autoptr (GstSample) last = test_run_pull_after (run, 20);
  const GstCamFrameMeta *a = test_sample_meta (first);
  const GstCamFrameMeta *b = test_sample_meta (last);

  return 1e6 -
      30 * (gdouble) (b->capture_time - a->capture_time) / 1000 /
      (gdouble) (b->sequence - a->sequence);
}

GST_START_TEST (test_cameras_drift_without_sync)
{
  g_autofree gchar *config = write_slow_board ("'off'");
  TestRun *runs[N_CAMERAS];
  gdouble drifts[N_CAMERAS];

  start_four (runs, config);
  for (guint n = 0; n < N_CAMERAS; n++) {
    drifts[n] = measure_drift_us (runs[n]);
    for (guint other = 0; other < n; other++)
      fail_unless (ABS (drifts[n] - drifts[other]) > 100,
          "cameras %u and %u gain %g and %g us a second", other, n,
          drifts[other], drifts[n]);
  }
  for (guint n = 0; n < N_CAMERAS; n++)
    test_run_free (runs[n]);
  test_remove_file (config);
}
GST_END_TEST;

GST_START_TEST (test_four_mix_in_compositor)
{
  g_autofree gchar *config = write_slow_board ("'internal'");
  g_autoptr (GString) sources = g_string_new (NULL);
  g_autoptr (GstSample) sample = NULL;
  g_autoptr (TestRun) run = NULL;
  guint n_shown = 0;

  for (guint n = 0; n < N_CAMERAS; n++)
    g_string_append_printf (sources,
        " camsrc device=" SMALL ",scene=grey config=\"%s\" camera=%u ! "
        "mix.sink_%u",
        config, n, n);
  run = test_run_new ("compositor name=mix background=black sink_1::xpos=64 "
                      "sink_2::xpos=128 sink_3::xpos=192 ! "
                      "video/x-raw,width=256,height=48" QUEUEING_SINK "%s",
      sources->str);
  test_run_play (run);

  for (guint i = 0; i < 100 && n_shown < 5 * N_CAMERAS; i++) {
    g_clear_pointer (&sample, gst_sample_unref);
    sample = test_run_pull (run);
    for (gint n = 0; n < N_CAMERAS; n++) {
      gdouble rgb[3];

      test_sample_rgb (sample, 64 * n + 8, 8, 48, 32, rgb);
      n_shown = rgb[1] > 60 ? n_shown + 1 : 0;
    }
  }
  fail_unless (n_shown >= 5 * N_CAMERAS);
  test_run_assert_quiet (run);
  test_remove_file (config);
}
GST_END_TEST;

GST_START_TEST (test_pulled_cable_costs_the_others_nothing)
{
  g_autoptr (GstCamSys) board = test_board_open (SMALL);
  g_autofree gchar *config = write_slow_board ("'internal'");
  TestRun *runs[N_CAMERAS];
  gint64 back;

  /* Camera 1 comes last, so that the others run when its cable is pulled. */
  for (guint i = 0; i < N_CAMERAS; i++) {
    guint n = (i + 2) % N_CAMERAS;

    runs[n] = new_camera (
        n == 1 ? SMALL ",link=b,fault@22=cable,fault@52=none" : SMALL, config,
        n);
    test_run_play (runs[n]);
    gst_buffer_unref (pull_buffer (runs[n]));
  }
  pull_past_outage (runs[1]);
  fail_unless_equals_int (
      test_run_count (runs[1], GST_MESSAGE_WARNING, NULL), 1);
  fail_unless (test_run_count (runs[1], GST_MESSAGE_WARNING, "GMSL link B"));
  fail_unless_equals_int (test_run_stat (runs[1], "restarts"), 1);
  back = pull_time (runs[1]);

  for (guint n = 0; n < N_CAMERAS; n++) {
    gint64 last = n == 1 ? back : pull_time (runs[n]);

    while (last < back - (gint64) GST_MSECOND) {
      gint64 time = pull_time (runs[n]);

      assert_near (time - last, 100 * GST_MSECOND, GST_MSECOND);
      last = time;
    }
    /* It has also rejoined the trigger. */
    assert_near (last, back, GST_MSECOND);
    if (n != 1)
      test_run_assert_quiet (runs[n]);
  }

  for (guint n = 0; n < N_CAMERAS; n++)
    test_run_free (runs[n]);
  assert_left_tidy (board);
  test_remove_file (config);
}
GST_END_TEST;

static Suite *
gmslsync_suite (void)
{
  Suite *suite = suite_create ("gmslsync");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_one_trigger_has_one_timestamp, 0,
      G_N_ELEMENTS (sync_sources));
  tcase_add_test (tcase, test_cameras_drift_without_sync);
  tcase_add_test (tcase, test_four_mix_in_compositor);
  tcase_add_test (tcase, test_pulled_cable_costs_the_others_nothing);
  return suite;
}

GST_CHECK_MAIN (gmslsync)
