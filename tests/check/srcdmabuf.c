/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc before an encoder that has its own DMABUFs and alignment. */

#include <gst/allocators/allocators.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/check/board.h"

#define BALANCED " exposure-time=8000 red-gain=1.67 blue-gain=1.49"
#define SOURCE \
  "camsrc name=src device=sim,realtime=0,variant=%s %s ! " \
  "video/x-raw,format=NV12,width=360,height=270" TEST_SINK

typedef struct
{
  /* What it asks for, and where. */
  guint stride_mask, padding_bottom;
  gboolean in_meta;
  /* What its buffers are like. */
  gint stride;
  gsize rows, missing;
} Encoder;

typedef struct
{
  GstVideoBufferPool parent;
  const Encoder *encoder;
} TestPool;

typedef GstVideoBufferPoolClass TestPoolClass;

GType test_pool_get_type (void);
G_DEFINE_TYPE (TestPool, test_pool, GST_TYPE_VIDEO_BUFFER_POOL)

static guint
buffer_size (const Encoder *encoder)
{
  return (guint) (encoder->stride * encoder->rows * 3 / 2 - encoder->missing);
}

/* A pool cuts the buffers that return to its configured size. */
static gboolean
set_config (GstBufferPool *pool, GstStructure *config)
{
  GstBufferPoolClass *base = g_type_class_peek (GST_TYPE_BUFFER_POOL);

  gst_structure_set (config, "size", G_TYPE_UINT,
      buffer_size (((TestPool *) pool)->encoder), NULL);
  return base->set_config (pool, config);
}

static GstFlowReturn
alloc_buffer (GstBufferPool *pool, GstBuffer **buffer,
    G_GNUC_UNUSED GstBufferPoolAcquireParams *params)
{
  const Encoder *encoder = ((TestPool *) pool)->encoder;
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0, encoder->stride * encoder->rows };
  gint strides[GST_VIDEO_MAX_PLANES] = { encoder->stride, encoder->stride };
  gsize size = buffer_size (encoder);
  int fd = memfd_create ("encoder", MFD_CLOEXEC);

  fail_unless (ftruncate (fd, (off_t) size) == 0);
  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (
      *buffer, gst_dmabuf_allocator_alloc (allocator, fd, size));
  gst_buffer_add_video_meta_full (*buffer, GST_VIDEO_FRAME_FLAG_NONE,
      GST_VIDEO_FORMAT_NV12, 360, 270, 2, offsets, strides);
  return GST_FLOW_OK;
}

static void
test_pool_class_init (TestPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = alloc_buffer;
  GST_BUFFER_POOL_CLASS (klass)->set_config = set_config;
}

static void
test_pool_init (G_GNUC_UNUSED TestPool *self)
{
}

static GstPadProbeReturn
propose (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Encoder *encoder = data;
  GstVideoAlignment alignment = { .padding_bottom = encoder->padding_bottom,
    .stride_align = { encoder->stride_mask, encoder->stride_mask } };
  g_autoptr (GstStructure) params = NULL;
  g_autoptr (GstBufferPool) pool = NULL;
  GstStructure *config;
  GstCaps *caps;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;

  gst_query_parse_allocation (info->data, &caps, NULL);
  pool = gst_object_ref_sink (g_object_new (test_pool_get_type (), NULL));
  ((TestPool *) pool)->encoder = encoder;
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (config, caps, 360 * 270 * 3 / 2, 0, 0);
  if (encoder->in_meta) {
    params = gst_structure_new ("video-meta", "padding-bottom", G_TYPE_UINT,
        encoder->padding_bottom, "stride-align1", G_TYPE_UINT,
        encoder->stride_mask, NULL);
  } else {
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment (config, &alignment);
  }
  fail_unless (gst_buffer_pool_set_config (pool, config));
  gst_query_add_allocation_pool (info->data, pool, 0, 2, 0);
  gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, params);
  return GST_PAD_PROBE_HANDLED;
}

static TestRun *
play (const gchar *variant, const gchar *properties, const Encoder *encoder)
{
  TestRun *run = test_run_new (SOURCE, variant, properties);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "sink"), "sink");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, propose,
      (gpointer) encoder, NULL);
  test_run_play (run);
  return run;
}

/* Checks picture and alignment, and counts the encoder's own buffers. */
static guint
pull_frames (TestRun *run, const Encoder *encoder, guint count)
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
    n_own += G_TYPE_CHECK_INSTANCE_TYPE (buffer->pool, test_pool_get_type ());
  }
  return n_own;
}

GST_START_TEST (test_frames_are_written_into_the_encoders_buffers)
{
  static const Encoder encoders[] = { { 255, 0, FALSE, 768, 270, 0 },
    { 255, 0, TRUE, 512, 270, 0 }, { 0, 18, FALSE, 512, 288, 0 } };
  const Encoder *encoder = &encoders[__i__ / 2];
  g_autoptr (TestRun) run = __i__ % 2
      ? play ("yuv", "io-mode=dmabuf", encoder)
      : play ("default", "io-mode=auto" BALANCED, encoder);

  fail_unless_equals_int (pull_frames (run, encoder, 3), 3);
}
GST_END_TEST;

GST_START_TEST (test_aligned_frames_are_still_exported)
{
  static const Encoder encoder = { 7, 0, FALSE, 512, 270, 0 };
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
  static const Encoder encoders[] = { { 255, 0, FALSE, 512, 270, 8192 },
    { 0, 18, TRUE, 512, 270, 0 }, { 255, 0, TRUE, 400, 270, 0 },
    { 255, 0, FALSE, 256, 270, 0 } };
  g_autoptr (TestRun) run = play ("yuv", "io-mode=auto", &encoders[__i__]);

  fail_unless_equals_int (pull_frames (run, &encoders[__i__], 3), 0);
}
GST_END_TEST;

/* Fills in the layout of the driver's own buffers. */
static Encoder
match_driver (const gchar *variant)
{
  static const Encoder modest = { 0, 0, FALSE, 512, 270, 0 };
  g_autoptr (TestRun) run = play (variant, "io-mode=mmap", &modest);
  g_autoptr (GstSample) sample = test_run_pull (run);
  const GstVideoMeta *meta =
      gst_buffer_get_video_meta (gst_sample_get_buffer (sample));

  fail_unless (meta->buffer->pool == NULL);
  return (Encoder){ 7, 0, FALSE, meta->stride[0],
    meta->offset[1] / meta->stride[0], 0 };
}

/* Frames that are lent have no pool, and a fallback warns. */
GST_START_TEST (test_driver_captures_into_the_encoders_buffers)
{
  Encoder encoder = match_driver ("yuv");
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

GST_START_TEST (test_import_falls_back)
{
  Encoder encoder = match_driver ("yuv");
  g_autoptr (TestRun) run = NULL;

  if (__i__ == 0)
    encoder = (Encoder){ 255, 0, FALSE, 768, 270, 0 };
  else
    encoder.missing = 8192;
  run = play ("yuv", "io-mode=dmabuf-import", &encoder);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstBufferPool *pool = gst_sample_get_buffer (sample)->pool;

    test_sample_assert_chart (sample, 136, 109, 18);
    fail_unless_equals_int (
        G_TYPE_CHECK_INSTANCE_TYPE (pool, test_pool_get_type ()), __i__ == 0);
  }
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "io-mode"), 1);
}
GST_END_TEST;

static Suite *
srcdmabuf_suite (void)
{
  Suite *suite = suite_create ("srcdmabuf");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (
      tc, test_frames_are_written_into_the_encoders_buffers, 0, 6);
  tcase_add_test (tc, test_aligned_frames_are_still_exported);
  tcase_add_loop_test (tc, test_unfit_buffers_are_not_used, 0, 4);
  tcase_add_test (tc, test_driver_captures_into_the_encoders_buffers);
  tcase_add_loop_test (tc, test_import_falls_back, 0, 2);
  return suite;
}

GST_CHECK_MAIN (srcdmabuf)
