/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc hands on the driver's frames as they are: coded, or as DMABUF. */

#include <gst/allocators/allocators.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define UVC "camsrc name=src device=sim,variant=uvc,realtime=0"
#define YUV "camsrc name=src device=sim,variant=yuv,realtime=0"
#define DMABUF "video/x-raw(memory:DMABuf)"

static const struct
{
  const gchar *name;
  guint8 start[2];
  /* Every so many frames stand alone. */
  guint group;
} codecs[] = {
  { "image/jpeg", { 0xff, 0xd8 }, 1 },
  { "video/x-h264,stream-format=byte-stream,alignment=au", { 0, 0 }, 4 },
};

/* The simulated frames have a length of their own, and end in their number. */
GST_START_TEST (test_coded_frames_pass_whole)
{
  g_autoptr (TestRun) run = test_run_new (
      UVC " ! %s,width=320,framerate=15/1" TEST_SINK, TEST_ROW (codecs).name);

  test_run_play (run);
  for (guint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    guint8 number = (guint8) i;

    fail_unless_equals_int (gst_buffer_get_size (buffer), 100 + i);
    fail_if (gst_buffer_memcmp (buffer, 0, TEST_ROW (codecs).start, 2));
    fail_if (gst_buffer_memcmp (buffer, 99 + i, &number, 1));
    fail_unless_equals_int (
        GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT),
        i % TEST_ROW (codecs).group != 0);
    fail_unless_equals_uint64 (GST_BUFFER_DURATION (buffer), GST_SECOND / 15);
  }
  test_run_assert_quiet (run);
}
GST_END_TEST;

/* The frames after a missing one could not be decoded. */
GST_START_TEST (test_late_h264_frames_are_kept)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,variant=uvc low-latency=true ! "
      "video/x-h264,framerate=30/1 ! identity sleep-time=90000" TEST_SINK);

  test_run_play (run);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless_equals_int (
        gst_buffer_get_size (gst_sample_get_buffer (sample)), 100 + i);
  }
}
GST_END_TEST;

static const gchar *const lies[] = { "lie=bytesused,lie-value=0",
  "lie=bytesused,lie-value=99999999" };

GST_START_TEST (test_impossible_lengths_are_refused)
{
  g_autoptr (TestRun) run = test_run_new (
      UVC ",%s max-restarts=0 ! image/jpeg ! fakesink", TEST_ROW (lies));

  test_run_expect_error (run, "incomplete", NULL);
}
GST_END_TEST;

GST_START_TEST (test_open_caps_give_pictures)
{
  g_autoptr (TestRun) open = test_run_new (UVC TEST_SINK);
  g_autoptr (TestRun) odd =
      test_run_new (UVC " ! video/x-raw,width=800 ! fakesink");
  g_autoptr (GstSample) sample = test_run_take (open, 0);

  fail_unless (gst_structure_has_name (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "video/x-raw"));
  gst_element_set_state (open->pipeline, GST_STATE_NULL);
  test_run_expect_error (odd, "YUY2", "image/jpeg", "video/x-h264", NULL);
}
GST_END_TEST;

static const struct
{
  const gchar *asked, *given;
} forms[] = {
  { DMABUF ",format=YUY2", DMABUF ",format=YUY2" },
#if GST_CHECK_VERSION(1, 24, 0)
  { DMABUF, DMABUF ",format=DMA_DRM,drm-format=NV12" },
  { DMABUF ",format=DMA_DRM,drm-format={NV12:0x0100000000000002,YUYV}",
      DMABUF ",format=DMA_DRM,drm-format=YUYV" },
#else
  { DMABUF, DMABUF ",format=NV12" },
#endif
};

/* All frames are held, which would make camsrc copy under plain caps. */
GST_START_TEST (test_dmabuf_caps_bring_dmabufs)
{
  g_autoptr (TestRun) run =
      test_run_new (YUV " ! capsfilter caps=\"%s,width=360\" ! camctrl "
                        "ae-enable=false awb-enable=false" TEST_SINK,
          TEST_ROW (forms).asked);
  g_autoptr (GstCaps) given = gst_caps_from_string (TEST_ROW (forms).given);
  g_autoptr (GPtrArray) held =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);

  test_run_limit (run, 6);
  test_run_play (run);
  while (held->len < 6) {
    GstSample *sample = test_run_pull (run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);

    g_ptr_array_add (held, sample);
    fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), given));
    fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)));
    fail_unless (gst_buffer_get_video_meta (buffer)->stride[0] % 64 == 0);
  }
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_one_stream_serves_both_kinds_of_memory)
{
  g_autoptr (TestRun) run = test_run_new (
      YUV " src.src ! video/x-raw,format=NV12,width=320 ! appsink name=plain "
          "sync=false max-buffers=1 drop=true async=false "
          "src.src_0 ! capsfilter caps=\"" DMABUF
          ",format=NV12,width=320\"" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;

  test_run_offer_video_meta (run, "plain");
  sample = test_run_take (run, 0);
  fail_unless (gst_is_dmabuf_memory (
      gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
}
GST_END_TEST;

static const gchar *const unexported[] = { "default", "webcam" };

GST_START_TEST (test_only_the_drivers_own_frames_are_dmabuf)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,variant=%s ! capsfilter caps=\"" DMABUF
                    "\" ! fakesink",
          TEST_ROW (unexported));

  test_run_expect_error (run, "cannot deliver", "memory:DMABuf", NULL);
}
GST_END_TEST;

static Suite *
srcpassthrough_suite (void)
{
  Suite *suite = suite_create ("srcpassthrough");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_coded_frames_pass_whole, TEST_TABLE (codecs));
  tcase_add_test (tcase, test_late_h264_frames_are_kept);
  test_add_rows (
      tcase, test_impossible_lengths_are_refused, TEST_STRINGS (lies));
  tcase_add_test (tcase, test_open_caps_give_pictures);
  test_add_rows (
      tcase, test_dmabuf_caps_bring_dmabufs, TEST_TABLE_BY (forms, asked));
  tcase_add_test (tcase, test_one_stream_serves_both_kinds_of_memory);
  test_add_rows (tcase, test_only_the_drivers_own_frames_are_dmabuf,
      TEST_STRINGS (unexported));
  return suite;
}

GST_CHECK_MAIN (srcpassthrough)
