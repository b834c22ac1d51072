/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on Linux's vivid driver, as a webcam. A loop test runs on the
 * single-planar device and then on the multi-planar one. */

#include "tests/kernel/guest.h"

#include <gst/allocators/allocators.h>

#include "ext/io/gstcamqueue.h"
#include "tests/support/encoder.h"
#include "tests/support/rows.h"

#define SIZE ",width=320,height=180"
#define NV12 "video/x-raw,format=NV12" SIZE
#define YUY2 "video/x-raw,format=YUY2" SIZE

/* vivid's Bayer values are not linear light, so they must pass unchanged. */
#define NEUTRAL "gamma=1"

/* Controls outlive the open file, so each test says which pattern it wants. */
static TestRun *
new_run (gint device, gint pattern, const gchar *rest)
{
  return test_run_new ("camsrc name=src device=/dev/video%d "
                       "extra-controls=c,test_pattern=%d %s" TEST_SINK,
      device, pattern, rest);
}

static GstSample *
pull_bars (TestRun *run, gdouble level)
{
  GstSample *sample;

  test_run_play (run);
  sample = test_run_pull_after (run, 2);
  guest_assert_bars (sample, level);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  return sample;
}

static void
assert_streams_bars (gint device, const gchar *rest)
{
  g_autoptr (TestRun) run = new_run (device, 0, rest);

  gst_sample_unref (pull_bars (run, GUEST_BARS_75));
}

GST_START_TEST (test_nv12)
{
  assert_streams_bars (TEST_ROW (guest_devices).value, "! " NV12);
}
GST_END_TEST;

GST_START_TEST (test_yuy2)
{
  assert_streams_bars (TEST_ROW (guest_devices).value, "! " YUY2);
}
GST_END_TEST;

GST_START_TEST (test_bayer_8)
{
  assert_streams_bars (
      TEST_ROW (guest_devices).value, "! video/x-bayer,format=bggr" SIZE);
  assert_streams_bars (TEST_ROW (guest_devices).value,
      "! video/x-bayer,format=grbg" SIZE " ! camisp " NEUTRAL);
}
GST_END_TEST;

GST_START_TEST (test_bayer_10)
{
  assert_streams_bars (
      TEST_ROW (guest_devices).value, "! video/x-bayer,format=rggb10le" SIZE);
  assert_streams_bars (TEST_ROW (guest_devices).value,
      "! video/x-bayer,format=gbrg10le" SIZE " ! camisp " NEUTRAL);
}
GST_END_TEST;

GST_START_TEST (test_software_isp)
{
  g_autoptr (TestRun) run = new_run (
      TEST_ROW (guest_devices).value, 0, "isp=software " NEUTRAL " ! " NV12);
  g_autoptr (GstSample) sample = pull_bars (run, GUEST_BARS_75);

  /* vivid's own NV12 would come without statistics. */
  fail_unless (test_sample_meta (sample)->stats != NULL);
}
GST_END_TEST;

GST_START_TEST (test_dmabuf_export)
{
  g_autoptr (TestRun) run =
      new_run (TEST_ROW (guest_devices).value, 0, "io-mode=dmabuf ! " NV12);
  g_autoptr (GstSample) sample = NULL;
  GstBuffer *buffer;

  test_run_offer_video_meta (run, "sink");
  sample = pull_bars (run, GUEST_BARS_75);
  buffer = gst_sample_get_buffer (sample);
  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++)
    fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, i)));
}
GST_END_TEST;

static GstCamQueue *exporter;
static guint n_exported;

static int
export_next (G_GNUC_UNUSED gsize size)
{
  int fd = gst_cam_queue_export (exporter, n_exported++, 0, NULL);

  fail_unless (fd >= 0, "no buffer %u to export", n_exported);
  return fd;
}

static GstCamQueue *
allocate_on (gint device)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/video%d", device);
  const gchar *name;
  g_autoptr (GstCamSys) sys = gst_cam_sys_for_device (path, &name, NULL);
  g_autoptr (GstCamNode) node = gst_cam_node_open (sys, path, NULL);
  GstCamNodeFormat format;

  fail_unless (node &&
      gst_cam_node_set_format (node,
          gst_cam_format_from_fourcc (V4L2_PIX_FMT_NV12), 320, 180, &format,
          NULL));
  return gst_cam_queue_new (node, &format.layout, 16, 16, NULL);
}

static const struct
{
  const gchar *name;
  gint importer, exporter;
} pairs[] = {
  { "single-planar imports", 0, 1 },
  { "multi-planar imports", 1, 0 },
};

/* The encoder's buffers are those of the other device. */
GST_START_TEST (test_dmabuf_import)
{
  static const TestEncoder encoder = { .stride = 320, .rows = 180 };
  g_autoptr (GstCamQueue) queue = allocate_on (TEST_ROW (pairs).exporter);
  g_autoptr (TestRun) run =
      new_run (TEST_ROW (pairs).importer, 0, "io-mode=dmabuf-import ! " NV12);
  g_autoptr (GstSample) held = NULL;

  exporter = queue;
  n_exported = 0;
  test_encoder_attach (run, &encoder, export_next);
  held = pull_bars (run, GUEST_BARS_75);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless (test_encoder_owns (sample));
    guest_assert_bars (sample, GUEST_BARS_75);
  }
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  guest_assert_bars (held, GUEST_BARS_75);
}
GST_END_TEST;

GST_START_TEST (test_libv4l2)
{
  g_autofree gchar *maps = NULL;

  assert_streams_bars (TEST_ROW (guest_devices).value,
      "use-libv4l2=true ! video/x-raw,format=RGB" SIZE);
  fail_unless (g_file_get_contents ("/proc/self/maps", &maps, NULL, NULL));
  fail_unless (strstr (maps, "libv4l2") != NULL);
}
GST_END_TEST;

GST_START_TEST (test_extra_controls)
{
  g_autoptr (TestRun) run =
      new_run (TEST_ROW (guest_devices).value, 1, "! " YUY2);

  gst_sample_unref (pull_bars (run, GUEST_BARS_100));
}
GST_END_TEST;

GST_START_TEST (test_unknown_control_warns)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc num-buffers=2 extra-controls=c,no_such_knob=1 ! " YUY2
      " ! fakesink");

  test_run_to_eos (run);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "no_such_knob"), 1);
}
GST_END_TEST;

GST_START_TEST (test_timestamps_follow_the_driver)
{
  g_autoptr (TestRun) run =
      new_run (TEST_ROW (guest_devices).value, 0, "! " YUY2 ",framerate=10/1");
  g_autoptr (GstSample) first = pull_bars (run, GUEST_BARS_75);
  g_autoptr (GstSample) last = test_run_pull_after (run, 20);
  guint64 frames =
      test_sample_meta (last)->sequence - test_sample_meta (first)->sequence;
  GstClockTimeDiff elapsed =
      GST_CLOCK_DIFF (GST_BUFFER_PTS (gst_sample_get_buffer (first)),
          GST_BUFFER_PTS (gst_sample_get_buffer (last)));

  /* vivid counts the frames that a busy host makes it skip. Its neighbouring
   * rates are 5 and 15 frames a second. */
  assert_near ((gdouble) elapsed / GST_MSECOND / frames, 100, 15);
}
GST_END_TEST;

GST_START_TEST (test_busy_device)
{
  g_autoptr (TestRun) owner =
      new_run (TEST_ROW (guest_devices).value, 0, "! " YUY2);
  g_autoptr (TestRun) rival =
      new_run (TEST_ROW (guest_devices).value, 0, "! " NV12);
  g_autoptr (GstSample) after = NULL;

  gst_sample_unref (pull_bars (owner, GUEST_BARS_75));
  fail_unless_equals_int (test_run_expect_error (rival, "/dev/video", NULL),
      GST_RESOURCE_ERROR_BUSY);
  after = test_run_pull_after (owner, 8);
  guest_assert_bars (after, GUEST_BARS_75);
}
GST_END_TEST;

GST_START_TEST (test_impossible_caps)
{
  g_autoptr (TestRun) run =
      new_run (0, 0, "! video/x-raw,width=8000,height=6000");

  test_run_expect_error (run, "1920", NULL);
}
GST_END_TEST;

GST_START_TEST (test_device_provider)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");
  g_autoptr (GstCaps) nv12 = gst_caps_from_string (NV12);
  g_autolist (GstDevice) devices = gst_device_provider_get_devices (provider);
  g_autoptr (GstElement) source = NULL;
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (TestRun) run = NULL;
  g_autofree gchar *path = NULL;
  GstDevice *device;

  fail_unless_equals_int (
      g_list_length (devices), G_N_ELEMENTS (guest_devices));
  device = g_list_nth_data (devices, TEST_ROW (guest_devices).value);
  fail_unless (gst_device_has_classes (device, "Video/Source"));
  caps = gst_device_get_caps (device);
  fail_unless (gst_caps_can_intersect (caps, nv12));

  source = gst_object_ref_sink (gst_device_create_element (device, NULL));
  g_object_get (source, "device", &path, NULL);
  run = test_run_new (
      "camsrc device=%s extra-controls=c,test_pattern=0 ! " NV12 TEST_SINK,
      path);
  gst_sample_unref (pull_bars (run, GUEST_BARS_75));
}
GST_END_TEST;

GST_START_TEST (test_no_camera)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc ! fakesink");

  fail_unless_equals_int (test_run_expect_error (run, "camera", NULL),
      GST_RESOURCE_ERROR_NOT_FOUND);
}
GST_END_TEST;

static Suite *
vivid_suite (void)
{
  Suite *suite = suite_create ("vivid");
  TCase *unloaded = tcase_create ("unloaded");
  TCase *webcam = tcase_create ("webcam");

  suite_add_tcase (suite, unloaded);
  tcase_add_test (unloaded, test_no_camera);

  suite_add_tcase (suite, webcam);
  tcase_add_unchecked_fixture (webcam, guest_load_webcams, guest_unload_vivid);
  test_add_rows (webcam, test_nv12, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_yuy2, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_bayer_8, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_bayer_10, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_software_isp, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_dmabuf_export, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_dmabuf_import, TEST_TABLE (pairs));
  test_add_rows (webcam, test_libv4l2, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_extra_controls, TEST_TABLE (guest_devices));
  tcase_add_test (webcam, test_unknown_control_warns);
  test_add_rows (
      webcam, test_timestamps_follow_the_driver, TEST_TABLE (guest_devices));
  test_add_rows (webcam, test_busy_device, TEST_TABLE (guest_devices));
  tcase_add_test (webcam, test_impossible_caps);
  test_add_rows (webcam, test_device_provider, TEST_TABLE (guest_devices));
  return suite;
}

GST_CHECK_MAIN (vivid)
