/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/aeloop.h"

#include <math.h>

#define STEP_FRAME 16
#define N_FRAMES 40

typedef struct
{
  /* Against the target, by sequence number; 0 for a lost frame. */
  gdouble error[N_FRAMES];
  /* The frame on which the last request was based. */
  guint64 last_request;
  guint64 sequence;
} Trace;

static GstPadProbeReturn
on_data (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Trace *trace = data;
  GstCamControl control;

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    trace->sequence = gst_buffer_get_cam_frame_meta (info->data)->sequence;
  else if (gst_cam_event_parse_control (info->data, &control) && control.set)
    trace->last_request = trace->sequence;
  return GST_PAD_PROBE_OK;
}

gboolean
test_ae_errors (TestRun *run, gdouble *errors, guint n_frames)
{
  gboolean converged = FALSE;

  for (guint i = 0; i < run->messages->len; i++) {
    const GstStructure *s = gst_message_get_structure (run->messages->pdata[i]);
    gdouble luma, target;
    guint64 sequence;

    if (!s || !gst_structure_has_name (s, "camctrl"))
      continue;
    fail_unless (gst_structure_get (s, "sequence", G_TYPE_UINT64, &sequence,
        "luma", G_TYPE_DOUBLE, &luma, "target", G_TYPE_DOUBLE, &target, NULL));
    if (sequence < n_frames)
      errors[sequence] = luma / target - 1;
    converged =
        g_str_equal (gst_structure_get_string (s, "ae-state"), "converged");
  }
  return converged;
}

static Trace
record (const gchar *source, const gchar *between)
{
  g_autoptr (TestRun) run =
      test_run_new ("%s startup=immediate num-buffers=%d ! %s ! "
                    "camctrl name=ctrl post-messages=true ! fakesink",
          source, N_FRAMES, between);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "ctrl"), "sink");
  Trace trace = { 0 };
  gulong probe = gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_data,
      &trace, NULL);

  test_run_to_eos (run);
  gst_pad_remove_probe (pad, probe);

  fail_unless (test_ae_errors (run, trace.error, N_FRAMES),
      "%s: AE has not converged", source);
  return trace;
}

/* Counts from @first to the last frame that is more than 5 % off. */
static guint
frames_to_settle (const Trace *trace, guint first)
{
  guint end = N_FRAMES;

  while (end > first && fabs (trace->error[end - 1]) <= 0.05)
    end--;
  return end - first;
}

void
test_ae_step (const gchar *source, const gchar *between, TestAeStep step)
{
  g_autofree gchar *script = g_strdup_printf ("%s,lux=%.0f,lux@%d=%.0f", source,
      step.lux, STEP_FRAME, step.lux * step.factor);
  Trace trace = record (script, between);
  guint frames = frames_to_settle (&trace, STEP_FRAME);
  gdouble overshoot = 0;

  for (guint i = STEP_FRAME; i < N_FRAMES; i++)
    overshoot =
        fmax (overshoot, step.factor > 1 ? -trace.error[i] : trace.error[i]);
  GST_INFO ("%s: %u frames, overshoot %.3f, last request at %u", script, frames,
      overshoot, (guint) trace.last_request);

  assert_near (trace.error[STEP_FRAME - 1], 0, 0.05);
  fail_unless (frames > 0 && frames <= step.max_frames, "%u frames", frames);
  fail_unless (overshoot < 0.1, "overshoot %g", overshoot);
  fail_unless (trace.last_request <= STEP_FRAME + step.max_frames,
      "still writing at frame %u", (guint) trace.last_request);
}

void
test_ae_cold_start (const gchar *source, gdouble lux, const gchar *between)
{
  g_autofree gchar *script = g_strdup_printf ("%s,lux=%.0f", source, lux);
  Trace trace = record (script, between);
  guint frames = frames_to_settle (&trace, 0);

  GST_INFO ("%s: %u frames, last request at %u", script, frames,
      (guint) trace.last_request);
  fail_unless (frames <= 15, "%u frames", frames);
  fail_unless (trace.last_request < 20);
}
