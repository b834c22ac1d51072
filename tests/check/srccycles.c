/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Starts and stops a pipeline while another thread changes its properties: 30
 * times, or 1,000 if GST_CAM_TEST_LONG is set. */

#include "tests/check/board.h"

#define N_WARM_UP 10
#define DEVICE "sim,realtime=0,noise=0,scene=grey"

typedef struct
{
  GstElement *src;
  GstElement *ctrl;
  /* Atomic. */
  gint done;
} Meddler;

static gpointer
meddle (gpointer data)
{
  Meddler *self = data;
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);

  while (!g_atomic_int_get (&self->done)) {
    g_autoptr (GstStructure) stats = NULL;

    g_object_set (self->src, "exposure-time",
        g_rand_double_range (dice, 100, 30000), "gain",
        g_rand_double_range (dice, 1, 8), "red-gain",
        g_rand_double_range (dice, 1, 3), "gamma",
        g_rand_double_range (dice, 1, 3), NULL);
    g_object_set (self->ctrl, "ae-enable", g_rand_boolean (dice), "awb-enable",
        g_rand_boolean (dice), "exposure-value",
        g_rand_double_range (dice, -2, 2), NULL);
    g_object_get (self->src, "stats", &stats, NULL);
    g_usleep (2000);
  }
  return NULL;
}

static guint
count_descriptors (void)
{
  g_autoptr (GDir) folder = g_dir_open ("/proc/self/fd", 0, NULL);
  guint count = 0;

  while (g_dir_read_name (folder))
    count++;
  return count;
}

GST_START_TEST (test_cycles_leave_nothing)
{
  guint n_cycles = g_getenv ("GST_CAM_TEST_LONG") ? 1000 : 30;
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src sensor-mode=640x480 device=" DEVICE
                    " ! camctrl name=ctrl" TEST_SINK);
  Meddler meddler = { test_run_element (run, "src"),
    test_run_element (run, "ctrl"), FALSE };
  GThread *thread = g_thread_new ("meddler", meddle, &meddler);
  guint n_descriptors = 0;

  for (guint i = 0; i < n_cycles; i++) {
    test_run_play (run);
    /* A third of the stops come before the first frame. */
    for (guint frame = 0; frame < i % 3; frame++)
      gst_sample_unref (test_run_pull (run));
    gst_element_set_state (run->pipeline, GST_STATE_NULL);
    if (i == N_WARM_UP)
      n_descriptors = count_descriptors ();
  }
  g_atomic_int_set (&meddler.done, TRUE);
  g_thread_join (thread);

  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
  fail_unless_equals_int (count_descriptors (), n_descriptors);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
srccycles_suite (void)
{
  Suite *suite = suite_create ("srccycles");
  TCase *general = tcase_create ("general");

  suite_add_tcase (suite, general);
  tcase_add_test (general, test_cycles_leave_nothing);
  return suite;
}

GST_CHECK_MAIN (srccycles)
