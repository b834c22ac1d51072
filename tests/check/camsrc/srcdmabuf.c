/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sources before an encoder that has its own DMABUFs and alignment. */

#include <gst/allocators/allocators.h>

#include "tests/support/board.h"
#include "tests/support/encoder.h"
#include "tests/support/rows.h"

#define BALANCED " exposure-time=8000 red-gain=1.67 blue-gain=1.49"
#define SOURCE \
  "camsrc name=src device=sim,realtime=0,variant=%s %s ! " \
  "video/x-raw,format=NV12,width=360,height=270" TEST_SINK

static TestRun *
play (const gchar *variant, const gchar *properties, const TestEncoder *encoder)
{
  TestRun *run = test_run_new (SOURCE, variant, properties);

  test_encoder_attach (run, encoder, NULL);
  test_run_play (run);
  return run;
}

/* Checks picture and alignment, and counts the encoder's own buffers. */
static guint
pull_frames (TestRun *run, const TestEncoder *encoder, guint count)
{
  guint n_own = 0;

  for (guint i = 0; i < count; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

    fail_unless_equals_int (meta->stride[1] & encoder->stride_mask, 0);
    fail_unless (meta->offset[1] >=
        (gsize) meta->stride[0] * (270 + encoder->padding_bottom));
    test_sample_assert_chart (sample, 136, 109, 18);
    n_own += test_encoder_owns (sample);
  }
  return n_own;
}

static const struct
{
  const gchar *name;
  TestEncoder encoder;
} pools[] = {
  { "aligned strides", { .stride_mask = 255, .stride = 768, .rows = 270 } },
  { "aligned strides, asked in the meta",
      { .stride_mask = 255, .in_meta = TRUE, .stride = 512, .rows = 270 } },
  { "padded rows", { .padding_bottom = 18, .stride = 512, .rows = 288 } },
};

static const struct
{
  const gchar *name;
  const gchar *variant;
  const gchar *properties;
} writers[] = {
  { "developed", "default", "io-mode=auto" BALANCED },
  { "copied", "yuv", "io-mode=dmabuf" },
};

GST_START_TEST (test_frames_are_written_into_the_encoders_buffers)
{
  const TestEncoder *encoder = &TEST_ROW (pools).encoder;
  g_autoptr (TestRun) run =
      play (TEST_ROW (writers).variant, TEST_ROW (writers).properties, encoder);

  fail_unless_equals_int (pull_frames (run, encoder, 3), 3);
}
GST_END_TEST;

GST_START_TEST (test_aligned_frames_are_still_exported)
{
  static const TestEncoder encoder = {
    .stride_mask = 7, .stride = 512, .rows = 270
  };
  g_autoptr (TestRun) run = play ("yuv", "io-mode=dmabuf", &encoder);
  g_autoptr (GstSample) sample = test_run_pull (run);
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  fail_unless (buffer->pool == NULL);
  fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)));
}
GST_END_TEST;

GST_START_TEST (test_unfit_buffers_are_not_used)
{
  /* Too small, no room for the padding, misaligned, rows too short. */
  static const TestEncoder encoders[] = {
    { .stride_mask = 255, .stride = 512, .rows = 270, .missing = 8192 },
    { .padding_bottom = 18, .in_meta = TRUE, .stride = 512, .rows = 270 },
    { .stride_mask = 255, .in_meta = TRUE, .stride = 400, .rows = 270 },
    { .stride_mask = 255, .stride = 256, .rows = 270 }
  };
  g_autoptr (TestRun) run = play ("yuv", "io-mode=auto", &encoders[__i__]);

  fail_unless_equals_int (pull_frames (run, &encoders[__i__], 3), 0);
}
GST_END_TEST;

/* Fills in the layout of the driver's own buffers. */
static TestEncoder
match_driver (const gchar *variant)
{
  static const TestEncoder modest = { .stride = 512, .rows = 270 };
  g_autoptr (TestRun) run = play (variant, "io-mode=mmap", &modest);
  g_autoptr (GstSample) sample = test_run_pull (run);
  const GstVideoMeta *meta =
      gst_buffer_get_video_meta (gst_sample_get_buffer (sample));

  fail_unless (meta->buffer->pool == NULL);
  return (TestEncoder){ 7, 0, FALSE, meta->stride[0],
    meta->offset[1] / meta->stride[0], 0 };
}

/* Frames that are lent have no pool, and a fallback warns. */
GST_START_TEST (test_driver_captures_into_the_encoders_buffers)
{
  TestEncoder encoder = match_driver ("yuv");
  GstCamSys *board = test_board_open ("sim,realtime=0,variant=yuv");
  g_autoptr (TestRun) run = play ("yuv", "io-mode=dmabuf-import", &encoder);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");

  fail_unless_equals_int (pull_frames (run, &encoder, 12), 12);
  gst_pad_mark_reconfigure (pad);
  fail_unless_equals_int (pull_frames (run, &encoder, 12), 12);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_board_assert_idle (board);
  gst_cam_sys_unref (board);
}
GST_END_TEST;

static const TestInt other_stride[] = { { "another stride", TRUE },
  { "buffers too small", FALSE } };

GST_START_TEST (test_import_falls_back)
{
  TestEncoder encoder = match_driver ("yuv");
  g_autoptr (TestRun) run = NULL;

  if (TEST_ROW (other_stride).value)
    encoder = (TestEncoder){ .stride_mask = 255, .stride = 768, .rows = 270 };
  else
    encoder.missing = 8192;
  run = play ("yuv", "io-mode=dmabuf-import", &encoder);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    test_sample_assert_chart (sample, 136, 109, 18);
    fail_unless_equals_int (
        test_encoder_owns (sample), TEST_ROW (other_stride).value);
  }
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "io-mode"), 1);
}
GST_END_TEST;

static const struct
{
  const gchar *source;
  const gchar *device;
  const gchar *rest;
  TestEncoder encoder;
  gboolean imports;
} drivers[] = {
  /* Multi-planar, with both planes in one memory and with one in each. */
  { "camsrc isp=hardware sensor-mode=640x480", "sim:vin",
      "! video/x-raw,format=NV12,width=640,height=480",
      { .stride = 640, .rows = 480 }, TRUE },
  { "camsrc", "sim,variant=yuv-mplane", "! video/x-raw,width=320",
      { .stride = 384, .rows = 240 }, FALSE },
  /* Paints the empty cell into the frame. */
  { "tvdsrc layout=2x1 channel-map=1,0,0,0", "sim:tvd,variant=b2", "",
      { .stride = 1440, .rows = 480 }, TRUE },
};

/* Plays, and returns the first @count frames. */
static GPtrArray *
hold_frames (TestRun *run, guint count)
{
  GPtrArray *held =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);

  test_run_play (run);
  while (held->len < count)
    g_ptr_array_add (held, test_run_pull (run));
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  return held;
}

/* They are all held, which is more than the driver has, and past the stop. */
GST_START_TEST (test_imported_frames_equal_mapped_ones)
{
  g_autoptr (GstCamSys) board = test_board_open (drivers[__i__].device);
  GPtrArray *frames[2];

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run =
        test_run_new ("%s io-mode=%s device=%s,realtime=0,noise=0 %s" TEST_SINK,
            drivers[__i__].source, i ? "dmabuf-import" : "mmap",
            drivers[__i__].device, drivers[__i__].rest);

    if (i)
      test_encoder_attach (run, &drivers[__i__].encoder, NULL);
    frames[i] = hold_frames (run, 8);
    fail_unless_equals_int (
        test_run_count (run, GST_MESSAGE_WARNING, "io-mode"),
        i && !drivers[__i__].imports);
  }

  for (guint i = 0; i < frames[0]->len; i++) {
    fail_unless (test_samples_equal (frames[0]->pdata[i], frames[1]->pdata[i]));
    fail_unless (
        !drivers[__i__].imports || test_encoder_owns (frames[1]->pdata[i]));
  }
  g_ptr_array_unref (frames[0]);
  g_ptr_array_unref (frames[1]);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
srcdmabuf_suite (void)
{
  Suite *suite = suite_create ("srcdmabuf");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_frames_are_written_into_the_encoders_buffers,
      TEST_TABLE (pools), TEST_TABLE (writers));
  tcase_add_test (tcase, test_aligned_frames_are_still_exported);
  tcase_add_loop_test (tcase, test_unfit_buffers_are_not_used, 0, 4);
  tcase_add_test (tcase, test_driver_captures_into_the_encoders_buffers);
  test_add_rows (tcase, test_import_falls_back, TEST_TABLE (other_stride));
  tcase_add_loop_test (
      tcase, test_imported_frames_equal_mapped_ones, 0, G_N_ELEMENTS (drivers));
  return suite;
}

GST_CHECK_MAIN (srcdmabuf)
