/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fails the system calls of start-up and streaming, one in each run. Only a
 * seeded sample of them, unless GST_CAM_TEST_LONG is set. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define N_SAMPLED 12
#define VGA " ! video/x-raw,width=640,height=480"
#define RAW "camsrc sensor-mode=640x480"

static const struct
{
  const gchar *name;
  const gchar *element;
  const gchar *device;
  const gchar *caps;
} sources[] = {
  { "generic", RAW, "sim:generic", VGA },
  { "i2c", RAW, "sim:i2c", VGA },
  { "vin, raw", RAW, "sim:vin", VGA },
  { "vin, hardware ISP", RAW " isp=hardware", "sim:vin", VGA },
  { "k510", "camsrc", "sim:k510", VGA },
  { "rdk-x5", "camsrc", "sim:rdk-x5", VGA },
  { "rdk-s100", "camsrc", "sim:rdk-s100", VGA },
  { "gmsl", "camsrc", "sim:gmsl,size=64x48", "" },
  { "tvd", "tvdsrc", "sim:tvd", "" },
  { "tvd b2", "tvdsrc", "sim:tvd,variant=b2", "" },
};

typedef struct
{
  GstCamSys *board;
  guint n_calls;
} Counter;

static void
on_frame (G_GNUC_UNUSED GstElement *sink, G_GNUC_UNUSED GstBuffer *buffer,
    G_GNUC_UNUSED GstPad *pad, Counter *counter)
{
  counter->n_calls = (guint) test_board_get (counter->board, "calls");
}

/* Returns the number of calls up to the last frame, or 0 after an error. */
static guint
play (guint source, GstCamSys *board, guint failing)
{
  guint before = (guint) test_board_get (board, "calls");
  Counter counter = { board, before };
  g_autoptr (TestRun) run = test_run_new (
      "%s device=%s,realtime=0,noise=0,scene=grey,fail-call=%u num-buffers=2%s "
      "! fakesink name=sink signal-handoffs=true",
      sources[source].element, sources[source].device, before + failing,
      sources[source].caps);
  gboolean ended;

  g_signal_connect (test_run_element (run, "sink"), "handoff",
      G_CALLBACK (on_frame), &counter);
  ended = test_run_to_end (run);
  fail_unless (test_run_count (run, GST_MESSAGE_ERROR, NULL) == (ended ? 0 : 1),
      "call %u: more than one error", failing);
  return ended ? counter.n_calls - before : 0;
}

static void
assert_idle (guint source, GstCamSys *board, guint failing)
{
  static const gchar *const keys[] = { "descriptors", "mappings",
    "camera0.streaming", "camera0.powered" };

  for (guint i = 0; i < G_N_ELEMENTS (keys); i++)
    fail_if (test_board_get (board, keys[i]) != 0, "call %u: %s is not 0",
        failing, keys[i]);
  if (g_str_has_prefix (sources[source].device, "sim:k510"))
    fail_if (test_board_get (board, "scratch") != 0,
        "call %u: a block of scratch memory is left", failing);
}

GST_START_TEST (test_any_call_may_fail)
{
  const guint source = TEST_INDEX (sources);
  const guint never = 1000000;
  g_autofree gchar *device =
      g_strconcat (sources[source].device, ",realtime=0", NULL);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (GRand) dice = g_rand_new_with_seed (source);
  guint n_calls = play (source, board, never);
  guint stride = g_getenv ("GST_CAM_TEST_LONG") ? 1 : n_calls / N_SAMPLED + 1;
  guint n_errors = 0;

  fail_unless (n_calls > N_SAMPLED);
  for (guint first = 1; first + stride - 1 <= n_calls; first += stride) {
    guint failing = first + g_rand_int_range (dice, 0, (gint32) stride);

    n_errors += play (source, board, failing) == 0;
    assert_idle (source, board, failing);
    fail_unless (
        play (source, board, never), "call %u: no next start", failing);
  }
  GST_INFO ("%s: %u calls, %u errors", device, n_calls, n_errors);
  assert_idle (source, board, never);
}
GST_END_TEST;

static Suite *
srccalls_suite (void)
{
  Suite *suite = suite_create ("srccalls");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_any_call_may_fail, TEST_TABLE (sources));
  return suite;
}

GST_CHECK_MAIN (srccalls)
