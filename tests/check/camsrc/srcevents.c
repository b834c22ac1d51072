/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sources' pads and events behave as GstBaseSrc's and tee's do. */

#include <gst/app/app.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define DEVICE "sim,realtime=0,noise=0,scene=grey"
#define CAMSRC "camsrc name=src sensor-mode=640x480 device=" DEVICE
#define THREE_PADS \
  CAMSRC " src.src ! fakesink async=false src.src_0 ! fakesink async=false " \
         "src.src_1 ! queue ! fakesink async=false"
#define TVDSRC "tvdsrc name=src device=sim:tvd,realtime=0,noise=0 ! fakesink"

static const struct
{
  const gchar *name;
  const gchar *pipeline;
  const gchar *pad;
} pads[] = {
  { "camsrc's src", THREE_PADS, "src" },
  { "camsrc's first request pad", THREE_PADS, "src_0" },
  { "camsrc's last request pad", THREE_PADS, "src_1" },
  { "a request pad alone", CAMSRC " src.src_2 ! fakesink", "src_2" },
  { "tvdsrc's src", TVDSRC, "src" },
  { "tvdsrc's request pad",
      "tvdsrc name=src device=sim:tvd,realtime=0,noise=0 src.src_0 ! fakesink",
      "src_0" },
};

static const TestInt data_kinds[] = {
  { "buffer", GST_PAD_PROBE_TYPE_BUFFER },
  { "event", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM },
};

static GstPadProbeReturn
announce (G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
    gpointer queue)
{
  g_async_queue_push (queue, queue);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_stop_with_a_blocked_pad)
{
  g_autoptr (TestRun) run = test_run_new ("%s", TEST_ROW (pads).pipeline);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (
      test_run_element (run, "src"), TEST_ROW (pads).pad);
  g_autoptr (GAsyncQueue) blocked = g_async_queue_new ();

  gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_BLOCK | TEST_ROW (data_kinds).value, announce, blocked,
      NULL);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  g_async_queue_pop (blocked);
  fail_unless_equals_int (gst_element_set_state (run->pipeline, GST_STATE_NULL),
      GST_STATE_CHANGE_SUCCESS);
  test_run_assert_quiet (run);
}
GST_END_TEST;

typedef struct
{
  GstElement *src;
  GAsyncQueue *done;
} Stopper;

static GstPadProbeReturn
stop_from_inside (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Stopper *stopper = data;

  gst_element_get_state (stopper->src, NULL, NULL, GST_CLOCK_TIME_NONE);
  gst_element_set_state (stopper->src, GST_STATE_NULL);
  gst_pad_remove_probe (pad, GST_PAD_PROBE_INFO_ID (info));
  g_async_queue_push (stopper->done, stopper);
  /* The test goes on at once, and this buffer would land in its next stream. */
  return GST_IS_BUFFER (info->data) ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static void
expect_gstreamers_warning (G_GNUC_UNUSED const gchar *domain,
    G_GNUC_UNUSED GLogLevelFlags level, const gchar *text,
    G_GNUC_UNUSED gpointer data)
{
  fail_unless (strstr (text, "from its thread would deadlock"), "%s", text);
}

GST_START_TEST (test_stop_from_a_probe)
{
  g_autoptr (TestRun) run = test_run_new ("%s", TEST_ROW (pads).pipeline);
  g_autoptr (GAsyncQueue) done = g_async_queue_new ();
  g_autoptr (GAsyncQueue) flowing = g_async_queue_new ();
  Stopper stopper = { test_run_element (run, "src"), done };
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (stopper.src, TEST_ROW (pads).pad);

  g_log_set_handler (
      "GStreamer", G_LOG_LEVEL_WARNING, expect_gstreamers_warning, NULL);
  gst_pad_add_probe (
      pad, TEST_ROW (data_kinds).value, stop_from_inside, &stopper, NULL);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  g_async_queue_pop (done);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, announce, flowing, NULL);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  g_async_queue_pop (flowing);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static void
flush (TestRun *run, gboolean reset_time, guint32 seqnum)
{
  GstEvent *events[] = { gst_event_new_flush_start (),
    gst_event_new_flush_stop (reset_time) };

  for (guint i = 0; i < G_N_ELEMENTS (events); i++) {
    gst_event_set_seqnum (events[i], seqnum);
    fail_unless (
        gst_element_send_event (test_run_element (run, "src"), events[i]));
  }
}

static GstClockTime
pull_pts (TestRun *run, guint skipped)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, skipped);

  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

static const TestInt resets[] = { { "by a flush", TRUE },
  { "by the start time", FALSE } };

/* The pipeline's base time makes it look as if it had run for an hour. */
GST_START_TEST (test_timestamps_follow_a_new_running_time)
{
  g_autoptr (TestRun) run = test_run_new (CAMSRC TEST_SINK);
  g_autoptr (GstClock) clock = g_object_new (GST_TYPE_SYSTEM_CLOCK, NULL);
  const GstClockTime hour = 3600 * GST_SECOND;
  GstClockTime pts;

  gst_object_ref_sink (clock);
  gst_clock_set_calibration (clock, 0, 2 * hour, 1, 1);
  gst_pipeline_use_clock (GST_PIPELINE (run->pipeline), clock);
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  gst_element_set_start_time (run->pipeline, hour);
  test_run_play (run);
  fail_unless (pull_pts (run, 2) >= hour);

  if (TEST_ROW (resets).value) {
    flush (run, TRUE, gst_util_seqnum_next ());
  } else {
    gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
    gst_element_set_start_time (run->pipeline, 0);
    gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  }
  pts = pull_pts (run, 3);
  fail_unless (pts < hour / 10, "the frame is at %" GST_TIME_FORMAT,
      GST_TIME_ARGS (pts));
  assert_near (pull_pts (run, 2) - pts, 100 * GST_MSECOND, GST_MSECOND);
}
GST_END_TEST;

static GstEvent *
get_sticky (TestRun *run, const gchar *sink, GstEventType type)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, sink), "sink");
  GstEvent *event = gst_pad_get_sticky_event (pad, type, 0);

  fail_unless (
      event != NULL, "%s has no %s", sink, gst_event_type_get_name (type));
  return event;
}

static guint32
get_seqnum (TestRun *run, const gchar *sink, GstEventType type)
{
  g_autoptr (GstEvent) event = get_sticky (run, sink, type);

  return gst_event_get_seqnum (event);
}

static const TestInt early_states[] = { { "ready", GST_STATE_READY },
  { "paused", GST_STATE_PAUSED } };

GST_START_TEST (test_early_tags_reach_every_pad)
{
  g_autoptr (TestRun) run = test_run_new (CAMSRC TEST_SINK
      " appsink name=late async=false sync=false drop=true max-buffers=1");
  GstElement *src = test_run_element (run, "src");
  static const gchar *const sinks[] = { "sink", "late" };

  gst_element_set_state (run->pipeline, TEST_ROW (early_states).value);
  fail_unless (gst_element_send_event (
      src, gst_event_new_tag (gst_tag_list_new (GST_TAG_TITLE, "door", NULL))));
  gst_sample_unref (test_run_start (run, 1));
  fail_unless (gst_element_link_pads (
      src, "src_0", test_run_element (run, "late"), "sink"));
  gst_sample_unref (test_run_pull_after (run, 4));

  for (guint i = 0; i < G_N_ELEMENTS (sinks); i++) {
    g_autoptr (GstEvent) event = get_sticky (run, sinks[i], GST_EVENT_TAG);
    g_autofree gchar *title = NULL;
    GstTagList *tags;

    gst_event_parse_tag (event, &tags);
    gst_tag_list_get_string (tags, GST_TAG_TITLE, &title);
    fail_unless_equals_string (title, "door");
  }
}
GST_END_TEST;

GST_START_TEST (test_early_eos_ends_the_stream)
{
  g_autoptr (TestRun) run = test_run_new (CAMSRC " ! fakesink name=sink");
  GstEvent *eos = gst_event_new_eos ();
  const guint32 seqnum = gst_event_get_seqnum (eos);

  gst_element_set_state (run->pipeline, TEST_ROW (early_states).value);
  fail_unless (gst_element_send_event (test_run_element (run, "src"), eos));
  test_run_play (run);
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  fail_unless_equals_int (get_seqnum (run, "sink", GST_EVENT_EOS), seqnum);
  fail_unless_equals_int (test_run_stat (run, "frames"), 0);
}
GST_END_TEST;

GST_START_TEST (test_seqnums)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMSRC " src.src" TEST_SINK " src.src_0 ! fakesink name=other");
  const guint32 seqnum = gst_util_seqnum_next ();
  GstSample *sample;

  gst_sample_unref (test_run_start (run, 2));
  fail_unless_equals_int (get_seqnum (run, "sink", GST_EVENT_SEGMENT),
      get_seqnum (run, "other", GST_EVENT_SEGMENT));
  flush (run, FALSE, seqnum);
  gst_sample_unref (test_run_pull_after (run, 2));
  fail_unless_equals_int (get_seqnum (run, "sink", GST_EVENT_SEGMENT), seqnum);

  g_object_set (test_run_element (run, "src"), "num-buffers", 0, NULL);
  while ((sample = gst_app_sink_pull_sample (
              GST_APP_SINK (test_run_element (run, "sink")))))
    gst_sample_unref (sample);
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  fail_unless_equals_int (get_seqnum (run, "other", GST_EVENT_EOS), seqnum);
}
GST_END_TEST;

static Suite *
srcevents_suite (void)
{
  Suite *suite = suite_create ("srcevents");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_stop_with_a_blocked_pad, TEST_TABLE (pads),
      TEST_TABLE (data_kinds));
  test_add_rows (tcase, test_stop_from_a_probe, TEST_TABLE (pads),
      TEST_TABLE (data_kinds));
  test_add_rows (
      tcase, test_timestamps_follow_a_new_running_time, TEST_TABLE (resets));
  test_add_rows (
      tcase, test_early_tags_reach_every_pad, TEST_TABLE (early_states));
  test_add_rows (
      tcase, test_early_eos_ends_the_stream, TEST_TABLE (early_states));
  tcase_add_test (tcase, test_seqnums);
  return suite;
}

GST_CHECK_MAIN (srcevents)
