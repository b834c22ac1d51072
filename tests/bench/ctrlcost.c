/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The CPU time of camctrl alone, beside that of one memcpy of the frame. */

#include "tests/bench/timing.h"
#include "tests/support/pipeline.h"

#define FRAME_SIZE ((gsize) 1920 * 1080 * 3 / 2)
#define N_WARM_UP 20
#define N_FRAMES 60

static const struct
{
  const gchar *name;
  const gchar *element;
  gboolean stats;
  gdouble limit;
} cases[] = {
  { "identity, for comparison", "identity", TRUE, 1 },
  { "statistics in the meta", "camctrl", TRUE, 0.3 },
  { "the same, with constraint",
      "camctrl ae-metering-mode=center ae-constraint-mode=highlight", TRUE,
      0.3 },
  { "sampled from the pixels", "camctrl", FALSE, 1 },
};

typedef struct
{
  gboolean stats;
  guint8 *copy;
  guint n_frames;
  gdouble start_us;
  /* Sums, so that work done on only some frames counts too. */
  gdouble element_us;
  gdouble memcpy_us;
} Run;

static GstPadProbeReturn
on_input (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;
  GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (info->data);

  fail_unless (meta->stats != NULL);
  if (!run->stats)
    g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  run->start_us = now_us (CLOCK_THREAD_CPUTIME_ID);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_output (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;
  gdouble end_us = now_us (CLOCK_THREAD_CPUTIME_ID);
  gsize size = gst_buffer_extract (info->data, 0, run->copy, FRAME_SIZE);

  if (run->n_frames++ >= N_WARM_UP) {
    run->memcpy_us += now_us (CLOCK_THREAD_CPUTIME_ID) - end_us;
    run->element_us += end_us - run->start_us;
  }
  fail_unless (size == FRAME_SIZE);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_cost)
{
  g_autofree guint8 *copy = g_malloc0 (FRAME_SIZE);
  Run run = { .stats = cases[__i__].stats, .copy = copy };
  g_autoptr (TestRun) pipeline = test_run_new (
      "camsrc device=sim,realtime=0,lux@40=100,cct@40=3000 num-buffers=%d ! "
      "video/x-raw,format=NV12,width=1920,height=1080 ! %s name=ctrl ! "
      "fakesink",
      N_WARM_UP + N_FRAMES, cases[__i__].element);
  GstElement *ctrl = test_run_element (pipeline, "ctrl");
  g_autoptr (GstPad) sink = gst_element_get_static_pad (ctrl, "sink");
  g_autoptr (GstPad) src = gst_element_get_static_pad (ctrl, "src");

  gst_pad_add_probe (sink, GST_PAD_PROBE_TYPE_BUFFER, on_input, &run, NULL);
  gst_pad_add_probe (src, GST_PAD_PROBE_TYPE_BUFFER, on_output, &run, NULL);
  test_run_to_eos (pipeline);

  g_print ("1080p NV12, %-26s %5.0f us, memcpy %5.0f us: %.3f (limit %.1f)\n",
      cases[__i__].name, run.element_us / N_FRAMES, run.memcpy_us / N_FRAMES,
      run.element_us / run.memcpy_us, cases[__i__].limit);
  fail_unless (run.element_us <= cases[__i__].limit * run.memcpy_us);
}
GST_END_TEST;

static Suite *
ctrlcost_suite (void)
{
  Suite *suite = suite_create ("ctrlcost");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_cost, 0, G_N_ELEMENTS (cases));
  return suite;
}

GST_CHECK_MAIN (ctrlcost)
