/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The CPU time of camsrc ! camctrl behind a hardware ISP, beside that of one
 * memcpy of the frame. Fails if the ratio passes its limit, or if a frame was
 * copied. */

#include <gmodule.h>
#include <string.h>

#include "ext/io/gstcamsys.h"
#include "tests/bench/simmeter.h"
#include "tests/bench/timing.h"
#include "tests/support/pipeline.h"

#define MODULE_FILE "lib" GST_CAM_SYS_MODULE_NAME "." G_MODULE_SUFFIX
#define FRAME_SIZE ((gsize) 1920 * 1080 * 3 / 2)
#define N_WARM_UP 20
#define N_FRAMES 100

static const struct
{
  const gchar *name;
  gdouble limit;
} devices[] = {
  { "sim,variant=yuv", 1 },
  { "sim:k510", 1 },
  { "sim:vin", 0.6 },
  { "sim:vin,variant=a133", 0.6 },
  { "sim:vin,fault=stats-none", 1 },
  { "sim:rdk-x5", 1 },
  { "sim:rdk-s100", 1 },
};

typedef struct
{
  SimMeter *meter;
  guint8 *copy;
  guint n_frames;
  guint n_copied;
  /* The process's CPU time, less the simulator's, after the last frame. */
  gdouble last_us;
  gdouble element_us[N_WARM_UP + N_FRAMES];
  gdouble memcpy_us[N_WARM_UP + N_FRAMES];
} Run;

static gdouble
own_us (const Run *run)
{
  return now_us (CLOCK_PROCESS_CPUTIME_ID) - run->meter->spent_us;
}

static gboolean
is_drivers (const SimMeter *meter, const guint8 *data)
{
  for (guint i = 0; i < SIM_METER_MAPPINGS; i++) {
    if ((guintptr) data - meter->mappings[i].start < meter->mappings[i].size)
      return TRUE;
  }
  return FALSE;
}

static void
on_frame (G_GNUC_UNUSED GstElement *sink, GstBuffer *buffer,
    G_GNUC_UNUSED GstPad *pad, Run *run)
{
  gdouble start = own_us (run);
  gsize done = 0;

  run->element_us[run->n_frames] = start - run->last_us;
  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++) {
    GstMemory *memory = gst_buffer_peek_memory (buffer, i);
    GstMapInfo map;
    gsize size;

    if (!gst_memory_map (memory, &map, GST_MAP_READ))
      g_error ("a frame cannot be read");
    size = MIN (map.size, FRAME_SIZE - done);
    memcpy (run->copy + done, map.data, size);
    done += size;
    run->n_copied += !is_drivers (run->meter, map.data);
    gst_memory_unmap (memory, &map);
  }
  run->last_us = own_us (run);
  run->memcpy_us[run->n_frames++] = run->last_us - start;
}

static gboolean
measure (SimMeter *meter, const gchar *device, gdouble limit)
{
  g_autofree guint8 *copy = g_malloc0 (FRAME_SIZE);
  Run run = { .meter = meter, .copy = copy };
  TestRun *pipeline = test_run_new (
      "camsrc device=%s,realtime=0 isp=hardware num-buffers=%d ! "
      "video/x-raw,format=NV12,width=1920,height=1080 ! camctrl ! "
      "fakesink name=sink signal-handoffs=true enable-last-sample=false",
      device, N_WARM_UP + N_FRAMES);
  gdouble ours, peer;

  g_signal_connect (test_run_element (pipeline, "sink"), "handoff",
      G_CALLBACK (on_frame), &run);
  test_run_offer_video_meta (pipeline, "sink");
  test_run_to_eos (pipeline);
  test_run_free (pipeline);

  ours = median (run.element_us + N_WARM_UP, N_FRAMES);
  peer = median (run.memcpy_us + N_WARM_UP, N_FRAMES);
  g_print ("  %-24s %8.0f %8.0f %8.2f %8.2f %8u\n", device, ours, peer,
      ours / peer, limit, run.n_copied);
  return run.n_frames == N_WARM_UP + N_FRAMES && ours < limit * peer &&
      run.n_copied == 0;
}

GST_START_TEST (test_passthrough)
{
  g_autofree gchar *simulator =
      g_build_filename (g_getenv ("GST_CAM_MODULE_DIR"), MODULE_FILE, NULL);
  GModule *module =
      g_module_open (METER_DIR "/" MODULE_FILE, G_MODULE_BIND_LOCAL);
  gboolean good = TRUE;
  gpointer meter = NULL;

  fail_unless (module && g_module_symbol (module, SIM_METER_SYMBOL, &meter));
  ((SimMeter *) meter)->path = simulator;
  g_setenv ("GST_CAM_MODULE_DIR", METER_DIR, TRUE);

  g_print ("1080p NV12, CPU time per frame in us:\n");
  g_print ("  %-24s %8s %8s %8s %8s %8s\n", "device", "elements", "memcpy",
      "ratio", "limit", "copied");
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++)
    good &= measure (meter, devices[i].name, devices[i].limit);
  fail_unless (good, "a limit was passed");
}
GST_END_TEST;

static Suite *
passthrough_suite (void)
{
  Suite *suite = suite_create ("passthrough");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_passthrough);
  return suite;
}

GST_CHECK_MAIN (passthrough)
