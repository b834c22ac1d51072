/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc ! camctrl through many frames with random faults. GST_CAM_TEST_LONG
 * makes them a million. */

#include <math.h>

#include "tests/support/board.h"
#include "tests/support/usage.h"

#define SEED 1
#define SHORT_RUN 2000
/* The faults take some, and a million must arrive. */
#define LONG_RUN 1010000
/* The simulator reads its whole script for each frame. */
#define MAX_FAULTS 400
/* A step of light lies in the middle of this many frames without faults. */
#define CALM 200
#define RESPONSE 20
/* Less than the smallest allocation for each frame of the short run. */
#define MAX_GROWTH (8 * 1024)

static gchar *
write_script (guint n_frames)
{
  static const gchar *const faults[] = { "drop", "corrupt", "short",
    "out-of-order", "stall-once", "unplug", "bad-index" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);
  GString *script = g_string_new ("sim,realtime=0,noise=0,scene=grey,lux=100");
  gint gap = MAX (50, (gint) n_frames / MAX_FAULTS);

  g_string_append_printf (script, ",lux@%u=800", CALM / 2);
  for (guint at = CALM; at < n_frames - CALM - 10;
       at += g_rand_int_range (rand, gap / 2, gap * 3 / 2)) {
    const gchar *fault =
        faults[g_rand_int_range (rand, 0, G_N_ELEMENTS (faults))];
    guint end = at + g_rand_int_range (rand, 1, 5);

    g_string_append_printf (script, ",fault@%u=%s,fault@%u=none,lux@%u=%d", at,
        fault, end, at, g_rand_int_range (rand, 300, 5000));
  }
  g_string_append_printf (
      script, ",lux@%u=100,lux@%u=800", n_frames - CALM, n_frames - CALM / 2);
  return g_string_free (script, FALSE);
}

static gdouble
exposure_of (GstSample *sample)
{
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return meta->exposure_us * meta->gain;
}

/* Records from the first frame on in which AE answers a step of light, since
 * restarts shift the sequence numbers against the simulator's count. */
static void
record_response (TestRun *run, gdouble response[RESPONSE])
{
  g_autoptr (GstSample) settled = test_run_pull (run);
  guint n = 1;

  response[0] = exposure_of (settled);
  for (guint i = 0; n < RESPONSE; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless (i < CALM, "AE does not answer");
    if (n > 1 || fabs (exposure_of (sample) / response[0] - 1) > 0.1)
      response[n++] = exposure_of (sample);
  }
}

static void
run_until (TestRun *run, guint64 sequence)
{
  for (guint64 now = 0; now < sequence;) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless (now == 0 || test_sample_meta (sample)->sequence > now);
    now = test_sample_meta (sample)->sequence;
    test_run_forget_messages (run);
  }
}

/* Only the calm at the end is as dark as the start. */
static void
run_until_settled_at (TestRun *run, gdouble exposure, guint max_frames)
{
  for (guint i = 0, n_near = 0; n_near < 30; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless (i < max_frames, "AE has not come back");
    n_near = fabs (exposure_of (sample) / exposure - 1) < 0.1 ? n_near + 1 : 0;
    test_run_forget_messages (run);
  }
}

GST_START_TEST (test_soak)
{
  guint n_frames = g_getenv ("GST_CAM_TEST_LONG") ? LONG_RUN : SHORT_RUN;
  g_autofree gchar *script = write_script (n_frames);
  g_autoptr (GstCamSys) board = test_board_open ("sim");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=%s sensor-mode=640x480 timeout=300 "
      "max-restarts=10 ! video/x-bayer,framerate=30/1 ! camctrl" TEST_SINK,
      script);
  gdouble first[RESPONSE], last[RESPONSE];
  gssize growth;
  gsize heap;

  test_run_play (run);
  run_until (run, 50);
  record_response (run, first);
  run_until (run, n_frames / 4);
  heap = test_heap_in_use ();
  run_until_settled_at (run, first[0], n_frames);
  growth = (gssize) (test_heap_in_use () - heap);
  record_response (run, last);

  GST_INFO ("%" G_GUINT64_FORMAT " frames, %" G_GUINT64_FORMAT " restarts, "
            "heap %+" G_GSSIZE_FORMAT,
      test_run_stat (run, "frames"), test_run_stat (run, "restarts"), growth);
  fail_unless (growth < MAX_GROWTH, "%" G_GSSIZE_FORMAT " bytes more", growth);
  fail_unless (test_run_stat (run, "frames") > n_frames * 3 / 4);
  fail_unless (test_run_stat (run, "restarts") > 0);
  fail_unless (test_run_stat (run, "errors") > 0);
  fail_unless (test_run_stat (run, "lost") > 0);
  assert_near (first[0] / first[RESPONSE - 1], 8, 0.8);
  for (guint i = 0; i < RESPONSE; i++)
    assert_near (last[i] / first[i], 1, 0.05);

  g_clear_pointer (&run, test_run_free);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
srcsoak_suite (void)
{
  Suite *suite = suite_create ("srcsoak");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  if (g_getenv ("GST_CAM_TEST_LONG"))
    tcase_set_timeout (tc, 0);
  tcase_add_test (tc, test_soak);
  return suite;
}

GST_CHECK_MAIN (srcsoak)
