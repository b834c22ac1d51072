/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Starts and stops a pipeline while another thread changes its properties.
 * GST_CAM_TEST_LONG makes that 1,000 times. */

#include "tests/support/board.h"
#include "tests/support/usage.h"

#define DEVICE "sim,realtime=0,noise=0,scene=grey"
#define N_WARM_UP 10
#define SHORT_RUN 20
#define LONG_RUN 1000
/* 12 bytes for each cycle of the long run. Without a leak, the heap differs by
 * up to 7 kB from one cycle to the next. */
#define MAX_GROWTH 12000

typedef struct
{
  const gchar *element;
  const gchar *property;
  /* Converted to the property's type; a boolean or an enum takes the floor. */
  gdouble min, max;
} Knob;

/* One or more for each way that a value takes to the streaming thread. */
static const Knob knobs[] = {
  { "src", "exposure-time", 100, 30000 },
  { "src", "gain", 1, 8 },
  { "src", "red-gain", 1, 3 },
  { "src", "gamma", 1, 3 },
  { "src", "saturation", 0, 2 },
  { "src", "denoise", 0, 2 },
  { "src", "temporal-denoise", 0, 2 },
  { "src", "demosaic", 0, 2 },
  { "src", "n-threads", 1, 4 },
  { "src", "crop-left", 0, 8 },
  { "src", "test-pattern", 0, 2 },
  { "src", "low-latency", 0, 2 },
  { "src", "timeout", 60000, 70000 },
  { "ctrl", "ae-enable", 0, 2 },
  { "ctrl", "awb-enable", 0, 2 },
  { "ctrl", "ae-metering-mode", 0, 4 },
  { "ctrl", "ae-flicker-mode", 0, 4 },
  { "ctrl", "exposure-value", -2, 2 },
  { "ctrl", "post-messages", 0, 2 },
};

typedef struct
{
  TestRun *run;
  /* Atomic. */
  gint done;
} Meddler;

static void
turn (TestRun *run, const Knob *knob, GRand *dice)
{
  GObject *element = G_OBJECT (test_run_element (run, knob->element));
  GParamSpec *spec = g_object_class_find_property (
      G_OBJECT_GET_CLASS (element), knob->property);
  gdouble value = g_rand_double_range (dice, knob->min, knob->max);

  if (G_IS_PARAM_SPEC_DOUBLE (spec))
    g_object_set (element, knob->property, value, NULL);
  else
    g_object_set (element, knob->property, (gint) value, NULL);
}

static void
read_all (GstElement *element)
{
  guint n_specs;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n_specs);

  for (guint i = 0; i < n_specs; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    g_object_get_property (G_OBJECT (element), specs[i]->name, &value);
  }
}

static gpointer
meddle (gpointer data)
{
  Meddler *self = data;
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);

  while (!g_atomic_int_get (&self->done)) {
    for (guint i = 0; i < G_N_ELEMENTS (knobs); i++)
      turn (self->run, &knobs[i], dice);
    read_all (test_run_element (self->run, "src"));
    read_all (test_run_element (self->run, "ctrl"));
    g_usleep (10000);
  }
  return NULL;
}

static void
cycle (TestRun *run, guint n_cycles)
{
  Meddler meddler = { run, FALSE };
  GThread *thread = g_thread_new ("meddler", meddle, &meddler);

  for (guint i = n_cycles; i--;) {
    test_run_play (run);
    /* A third of the stops come before the first frame. The last is one of
     * them, since appsink keeps the frame that was pulled last. */
    for (guint frame = 0; frame < i % 3; frame++)
      gst_sample_unref (test_run_pull (run));
    gst_element_set_state (run->pipeline, GST_STATE_NULL);
    test_run_forget_messages (run);
  }
  g_atomic_int_set (&meddler.done, TRUE);
  g_thread_join (thread);
}

GST_START_TEST (test_cycles_leave_nothing)
{
  g_autoptr (GstCamSys) board = test_board_open (DEVICE);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src sensor-mode=640x480 device=" DEVICE
                    " ! camctrl name=ctrl" TEST_SINK);
  guint n_descriptors;
  gssize growth;
  gsize heap;

  cycle (run, N_WARM_UP);
  n_descriptors = test_count_descriptors ();
  heap = test_heap_in_use ();

  cycle (run, g_getenv ("GST_CAM_TEST_LONG") ? LONG_RUN : SHORT_RUN);
  growth = (gssize) (test_heap_in_use () - heap);
  GST_INFO ("heap %" G_GSIZE_FORMAT " %+" G_GSSIZE_FORMAT, heap, growth);
  fail_unless (growth < MAX_GROWTH, "%" G_GSSIZE_FORMAT " bytes more", growth);
  fail_unless_equals_int (test_count_descriptors (), n_descriptors);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
srccycles_suite (void)
{
  Suite *suite = suite_create ("srccycles");
  TCase *general = tcase_create ("general");

  suite_add_tcase (suite, general);
  if (g_getenv ("GST_CAM_TEST_LONG"))
    tcase_set_timeout (general, 0);
  tcase_add_test (general, test_cycles_leave_nothing);
  return suite;
}

GST_CHECK_MAIN (srccycles)
