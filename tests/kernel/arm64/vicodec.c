/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc into GStreamer's V4L2 encoder, on Linux's vicodec. */

#include "tests/kernel/arm64/board.h"

#define N_FRAMES 6
#define SIZE ",width=1280,height=720"
#define YUY2 "video/x-raw,format=YUY2" SIZE

static const struct
{
  const gchar *name;
  const gchar *pair;
  const gchar *pipeline;
  gint copies;
} ways[] = {
  { "the ISP fills the encoder's pool", "unicam imx219",
      "! video/x-raw,format=NV12" SIZE " ! camctrl ! v4l2fwhtenc", 0 },
  /* vicodec's buffers are scattered, which only this receiver can take. */
  { "the receiver imports", "qcom-camss ov5640",
      "io-mode=dmabuf-import ! " YUY2 " ! v4l2fwhtenc output-io-mode=dmabuf",
      0 },
  { "the encoder imports", "unicam ov5640",
      "io-mode=dmabuf ! " YUY2 " ! v4l2fwhtenc output-io-mode=dmabuf-import",
      0 },
  /* Shows that copies are seen. */
  { "neither imports", "unicam ov5640",
      "io-mode=mmap ! " YUY2 " ! v4l2fwhtenc output-io-mode=mmap", N_FRAMES },
};

/* The encoder's input pool logs each frame that it copies. */
static void
count_copy (GstDebugCategory *category, G_GNUC_UNUSED GstDebugLevel level,
    G_GNUC_UNUSED const gchar *file, G_GNUC_UNUSED const gchar *function,
    G_GNUC_UNUSED gint line, GObject *object, GstDebugMessage *message,
    gpointer count)
{
  if (g_str_equal (gst_debug_category_get_name (category), "v4l2bufferpool") &&
      g_str_equal (gst_debug_message_get (message), "copying buffer") &&
      g_str_has_suffix (GST_OBJECT_NAME (object), ":sink"))
    g_atomic_int_inc ((gint *) count);
}

GST_START_TEST (test_copies)
{
  static gint copies;
  g_autoptr (TestRun) run = NULL;

  board_plug (TEST_ROW (ways).pair);
  gst_debug_remove_log_function (gst_debug_log_default);
  gst_debug_add_log_function (count_copy, &copies, NULL);
  gst_debug_set_threshold_for_name ("v4l2bufferpool", GST_LEVEL_LOG);
  run = test_run_new ("camsrc num-buffers=%d %s ! appsink name=sink sync=false",
      N_FRAMES, TEST_ROW (ways).pipeline);
  test_run_play (run);
  for (guint i = 0; i < N_FRAMES; i++)
    gst_sample_unref (test_run_pull (run));
  test_run_assert_quiet (run);
  fail_unless_equals_int (g_atomic_int_get (&copies), TEST_ROW (ways).copies);
}
GST_END_TEST;

static Suite *
vicodec_suite (void)
{
  Suite *suite = suite_create ("vicodec");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_copies, TEST_TABLE (ways));
  return suite;
}

GST_CHECK_MAIN (vicodec)
