/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc and tvdsrc: what is a stall and what is not, and the restart. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define N_HELD 40
#define YUV " ! video/x-raw,format=NV12,width=320"
#define RAW " sensor-mode=640x480"
#define VGA " ! video/x-raw,width=640,height=480"

static const struct
{
  const gchar *name;
  const gchar *element;
  const gchar *device;
  const gchar *rest;
} sources[] = {
  /* These lend the driver's buffers. */
  { "yuv", "camsrc", "sim,variant=yuv", YUV },
  { "yuv-mplane", "camsrc", "sim,variant=yuv-mplane", YUV },
  { "yuv as DMABUF", "camsrc io-mode=dmabuf", "sim,variant=yuv", YUV },
  { "k510", "camsrc", "sim:k510", VGA },
  { "tvd l2", "tvdsrc", "sim:tvd,variant=l2", "" },
  { "tvd b2", "tvdsrc", "sim:tvd,variant=b2", "" },
  /* These convert or develop them. */
  { "tvd c2", "tvdsrc", "sim:tvd,variant=c2", "" },
  { "i2c", "camsrc", "sim:i2c", RAW },
  { "vin", "camsrc", "sim:vin", RAW },
};

#define N_LENDING 6

static TestRun *
new_run (guint source, const gchar *options, const gchar *sink)
{
  TestRun *run = test_run_new ("%s name=src device=%s,realtime=0,noise=0%s%s%s",
      sources[source].element, sources[source].device, options,
      sources[source].rest, sink);

  test_run_offer_video_meta (run, "sink");
  return run;
}

static const struct
{
  const gchar *name;
  const gchar *options;
  const gchar *warning;
} outages[] = {
  { "stall", ",fault@16=stall-once", "no frame" },
  { "unplugged", ",fault@16=unplug,fault@50=none", "has gone" },
};

/* One decoder takes a dozen frames to start. */
GST_START_TEST (test_stream_resumes)
{
  g_autoptr (TestRun) run =
      new_run (TEST_INDEX (sources), TEST_ROW (outages).options, TEST_SINK);
  guint disconts = 0;

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  for (guint i = 0; i < 18; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    disconts += GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample));
  }
  fail_unless_equals_int (disconts, 1);
  fail_unless_equals_int (test_run_stat (run, "restarts"), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (outages).warning), 1);
}
GST_END_TEST;

GST_START_TEST (test_restarts_are_bounded)
{
  g_autoptr (GstCamSys) board = test_board_open (TEST_ROW (sources).device);
  g_autoptr (TestRun) run = new_run (TEST_INDEX (sources), ",fault@5=stall",
      " ! fakesink name=sink enable-last-sample=false");

  g_object_set (
      test_run_element (run, "src"), "max-restarts", 3, "timeout", 500, NULL);
  test_run_expect_error (run, "no frame", "Restarting did not help", NULL);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 3);
  fail_unless_equals_int (test_run_stat (run, "restarts"), 3);
  test_board_assert_idle (board);
}
GST_END_TEST;

static const TestText early_outages[] = { { "stall", "fault@5=stall-once" },
  { "unplugged", "fault@5=unplug,fault@40=none" } };

GST_START_TEST (test_exposure_outlasts_the_restart)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim,realtime=0,%s "
                    "exposure-time=4000" RAW TEST_SINK,
          TEST_ROW (early_outages).value);

  test_run_play (run);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    assert_near (test_sample_meta (sample)->exposure_us, 4000, 10);
  }
  fail_unless_equals_int (test_run_stat (run, "restarts"), 1);
}
GST_END_TEST;

static GstBusSyncReply
set_layout_at_warning (
    G_GNUC_UNUSED GstBus *bus, GstMessage *message, G_GNUC_UNUSED gpointer data)
{
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    g_object_set (GST_MESSAGE_SRC (message), "layout", "2x2", NULL);
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* The larger frames must wait for their caps. */
GST_START_TEST (test_layout_changes_during_a_restart)
{
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc device=sim:tvd,realtime=0,noise=0,fault@5=stall-once" TEST_SINK);
  GstBus *bus = GST_ELEMENT_BUS (run->pipeline);
  g_autoptr (GstSample) sample = NULL;

  gst_bus_set_sync_handler (bus, NULL, NULL, NULL);
  gst_bus_set_sync_handler (bus, set_layout_at_warning, NULL, NULL);
  test_run_play (run);
  sample = test_run_pull_after (run, 8);
  test_sample_assert_size (sample, 1440, 960);
}
GST_END_TEST;

/* Here the camera is opened anew for a stream that has had its caps. */
GST_START_TEST (test_layout_changes_after_the_error)
{
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc name=src device=sim:tvd,realtime=0,noise=0,fault@5=stall-once "
      "max-restarts=0" TEST_SINK " drop=true async=false");
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  test_run_wait_for (run, GST_MESSAGE_ERROR, "no frame", 1);
  gst_element_get_state (run->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  g_object_set (src, "layout", "2x2", "standard", 2, NULL);
  gst_element_send_event (src, gst_event_new_flush_start ());
  gst_element_send_event (src, gst_event_new_flush_stop (FALSE));
  sample = test_run_pull (run);
  test_sample_assert_size (sample, 1440, 1152);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 1);
}
GST_END_TEST;

GST_START_TEST (test_long_exposure_is_no_stall)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0 timeout=100 "
                    "exposure-time=1000000" RAW TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  sample = test_run_pull_after (run, 3);
  assert_near (test_sample_meta (sample)->exposure_us, 1e6, 20);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

/* The sensor is still in its long frames when the short ones are ordered. */
GST_START_TEST (test_end_of_a_long_exposure_is_no_stall)
{
  static const gdouble times_us[] = { 900000, 5000, 900000 };
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src device=sim,realtime=0 timeout=100" RAW
                    " ! video/x-raw,framerate=[1/1,30/1]" TEST_SINK);

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  for (guint i = 0; i < G_N_ELEMENTS (times_us); i++) {
    g_autoptr (GstSample) sample = NULL;

    g_object_set (
        test_run_element (run, "src"), "exposure-time", times_us[i], NULL);
    sample = test_run_pull_after (run, 6);
    assert_near (test_sample_meta (sample)->exposure_us, times_us[i], 20);
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_held_buffers_are_no_stall_and_outlive_the_element)
{
  g_autoptr (GstCamSys) board = test_board_open (TEST_ROW (sources).device);
  g_autoptr (TestRun) run = new_run (TEST_INDEX (sources), "", TEST_SINK);
  g_autoptr (GstBuffer) original = NULL;
  GstSample *held[N_HELD];
  GstMapInfo map;

  g_object_set (test_run_element (run, "src"), "timeout", 200, NULL);
  test_run_play (run);
  held[0] = test_run_pull (run);
  fail_unless (gst_sample_get_buffer (held[0])->pool == NULL);
  original = gst_buffer_copy_deep (gst_sample_get_buffer (held[0]));
  for (guint i = 1; i < N_HELD; i++)
    held[i] = test_run_pull (run);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  g_clear_pointer (&run, test_run_free);

  /* Neither later frames, the element's end nor the next one touch the first.
   */
  run = new_run (TEST_INDEX (sources), ",scene=grey", TEST_SINK);
  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  g_clear_pointer (&run, test_run_free);
  gst_buffer_map (original, &map, GST_MAP_READ);
  fail_if (gst_buffer_memcmp (
      gst_sample_get_buffer (held[0]), 0, map.data, map.size));
  gst_buffer_unmap (original, &map);

  for (guint i = 0; i < N_HELD; i++)
    gst_sample_unref (held[i]);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
srcstalls_suite (void)
{
  Suite *suite = suite_create ("srcstalls");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_stream_resumes, TEST_TABLE (sources), TEST_TABLE (outages));
  test_add_rows (tcase, test_restarts_are_bounded, TEST_TABLE (sources));
  test_add_rows (
      tcase, test_exposure_outlasts_the_restart, TEST_TABLE (early_outages));
  tcase_add_test (tcase, test_layout_changes_during_a_restart);
  tcase_add_test (tcase, test_layout_changes_after_the_error);
  tcase_add_test (tcase, test_long_exposure_is_no_stall);
  tcase_add_test (tcase, test_end_of_a_long_exposure_is_no_stall);
  test_add_rows (tcase, test_held_buffers_are_no_stall_and_outlive_the_element,
      TEST_SLICE (sources, name, 0, N_LENDING));
  return suite;
}

GST_CHECK_MAIN (srcstalls)
