/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc and tvdsrc on drivers that misreport a field. A sanitizer does not
 * watch mapped memory, so these cases also look at what comes out. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define N_FRAMES 3
#define N_SEEDS 4
#define YUV " ! video/x-raw,format=NV12,width=320"
#define RAW " sensor-mode=640x480"
#define VGA " ! video/x-raw,width=640,height=480"

static const struct
{
  const gchar *element;
  const gchar *device;
  const gchar *rest;
  /* The fields that its buffers lack, or that its platform never believes. */
  const gchar *unread;
} sources[] = {
  { "camsrc", "sim,variant=yuv", YUV, "data_offset" },
  { "camsrc", "sim,variant=yuv-mplane", YUV, "" },
  { "camsrc", "sim,variant=default", RAW, "data_offset" },
  { "camsrc", "sim,variant=mplane", RAW, "" },
  { "camsrc", "sim:vin", RAW " isp=hardware" VGA, "bytesperline" },
  { "tvdsrc", "sim:tvd,variant=c2", "", "data_offset" },
  { "tvdsrc", "sim:tvd,variant=l2", "", "data_offset bytesperline" },
};

static const struct
{
  const gchar *field;
  gint64 value;
  /* NULL if the pictures must be the true ones. */
  const gchar *error;
} lies[] = {
  { "index", 31, "not given" },
  { "index", G_MAXUINT32, "not given" },
  { "bytesused", 1, "incomplete" },
  { "bytesused", G_MAXUINT32, NULL },
  { "length", 4096, "buffers of 4096 bytes" },
  { "length", G_MAXINT32, "mmap" },
  { "length", G_MAXUINT32, "buffers of 4294967295 bytes" },
  { "data_offset", 65536, "incomplete" },
  { "data_offset", G_MAXUINT32, "incomplete" },
  { "sizeimage", 1, NULL },
  { "sizeimage", G_MAXUINT32, NULL },
  { "bytesperline", 1, "stride of 1 " },
  { "bytesperline", 4096, "reports buffers of" },
  { "bytesperline", 0x80000000, "stride of 2147483648 " },
  { "bytesperline", G_MAXUINT32, "stride of 4294967295 " },
  { "sequence", -1, NULL },
  { "timestamp", -1, NULL },
};

static TestRun *
new_run (guint source, const gchar *options)
{
  return test_run_new (
      "%s name=src timeout=100 max-restarts=0 device=%s,realtime=0,noise=0%s%s "
      "! appsink name=sink sync=false max-buffers=%d wait-on-eos=false",
      sources[source].element, sources[source].device, options,
      sources[source].rest, N_FRAMES);
}

/* Plays, checks the order of the frames, and returns the last. */
static GstSample *
pull_in_order (TestRun *run)
{
  GstSample *last;

  test_run_play (run);
  last = test_run_pull (run);
  for (guint i = 1; i < N_FRAMES; i++) {
    g_autoptr (GstSample) before = last;
    guint64 step;

    last = test_run_pull (run);
    step =
        test_sample_meta (last)->sequence - test_sample_meta (before)->sequence;
    fail_unless (step >= 1 && step <= 10);
    fail_unless (GST_BUFFER_PTS (gst_sample_get_buffer (last)) >
        GST_BUFFER_PTS (gst_sample_get_buffer (before)));
  }
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  return last;
}

GST_START_TEST (test_lie_is_harmless_or_named)
{
  g_autoptr (GstCamSys) board = test_board_open (TEST_ROW (sources).device);
  g_autoptr (TestRun) honest = new_run (TEST_INDEX (sources), "");
  g_autoptr (GstSample) truth = pull_in_order (honest);

  for (guint i = 0; i < G_N_ELEMENTS (lies); i++) {
    g_autofree gchar *options = g_strdup_printf (
        ",lie=%s,lie-value=%" G_GINT64_FORMAT, lies[i].field, lies[i].value);
    g_autoptr (TestRun) run = new_run (TEST_INDEX (sources), options);
    g_autoptr (GstSample) sample = NULL;

    GST_INFO ("%s%s", TEST_ROW (sources).device, options);
    if (lies[i].error && !strstr (TEST_ROW (sources).unread, lies[i].field)) {
      test_run_expect_error (run, lies[i].error, NULL);
    } else {
      sample = pull_in_order (run);
      fail_unless (test_samples_equal (sample, truth), "%s shows", options);
    }
  }
  g_clear_pointer (&truth, gst_sample_unref);
  test_board_assert_idle (board);
}
GST_END_TEST;

static GstPadProbeReturn
check_planes (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  fail_unless_equals_int (meta->format, GST_VIDEO_FORMAT_NV12);
  for (guint i = 0; i < 2; i++) {
    guint64 size =
        (guint64) meta->stride[i] * ((meta->height >> i) - 1) + meta->width;
    guint index, n_memories;
    gsize skip;

    fail_unless (meta->stride[i] >= (gint) meta->width);
    fail_unless (gst_buffer_find_memory (
        buffer, meta->offset[i], size, &index, &n_memories, &skip));
    fail_unless_equals_int (n_memories, 1);
  }
  ++*(guint *) count;
  return GST_PAD_PROBE_DROP;
}

/* Returns how many frames came. */
static guint
play_and_check_planes (guint source, const gchar *options)
{
  g_autoptr (TestRun) run = new_run (source, options);
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (src, "src");
  guint count = 0;
  gboolean ended;

  g_object_set (src, "num-buffers", N_FRAMES, NULL);
  test_run_offer_video_meta (run, "sink");
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, check_planes, &count, NULL);
  ended = test_run_to_end (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ERROR, NULL), !ended);
  return count;
}

/* Some of these cannot be told from the truth, and spoil the picture. */
GST_START_TEST (test_planes_stay_within_their_memory)
{
  static const gchar *const fields[] = { "index", "bytesused", "length",
    "data_offset", "bytesperline" };
  const guint first_seed = 100 * TEST_INDEX (sources);
  guint n_frames = 0;

  for (guint i = 0; i < G_N_ELEMENTS (fields) * N_SEEDS; i++) {
    g_autofree gchar *options = g_strdup_printf (
        ",lie=%s,seed=%u", fields[i / N_SEEDS], first_seed + i);

    n_frames += play_and_check_planes (TEST_INDEX (sources), options);
  }
  fail_unless (n_frames > 0);
}
GST_END_TEST;

/* The chroma has 120 rows of 320 bytes, 384 apart: 64 bytes are left over. */
GST_START_TEST (test_offset_may_use_the_last_byte)
{
  fail_unless_equals_int (
      play_and_check_planes (1, ",lie=data_offset,lie-value=64"), N_FRAMES);
  fail_unless_equals_int (
      play_and_check_planes (1, ",lie=data_offset,lie-value=65"), 0);
}
GST_END_TEST;

/* The first stride holds a row, but is not the true one. */
GST_START_TEST (test_stride_changes_at_a_restart)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0,lie=bytesperline,lie-value=801,lie@2=none,"
      "fault@2=stall-once exposure-time=8000 red-gain=1.67 blue-gain=1.49" RAW
          TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  sample = test_run_pull_after (run, 4);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  test_sample_assert_chart (sample, 120, 120, 80);
}
GST_END_TEST;

static Suite *
srclies_suite (void)
{
  Suite *suite = suite_create ("srclies");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_lie_is_harmless_or_named, TEST_TABLE_BY (sources, device));
  test_add_rows (tcase, test_planes_stay_within_their_memory,
      TEST_TABLE_BY (sources, device));
  tcase_add_test (tcase, test_offset_may_use_the_last_byte);
  tcase_add_test (tcase, test_stride_changes_at_a_restart);
  return suite;
}

GST_CHECK_MAIN (srclies)
