/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc: finding a camera, choosing a mode, and laying frames out. */

#include <gst/allocators/allocators.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define BALANCED "exposure-time=8000 red-gain=1.67 blue-gain=1.49"
#define ODD_YUV \
  "camsrc device=sim,realtime=0,variant=%s ! " \
  "video/x-raw,format=%s,width=360,height=270"

GST_START_TEST (test_open_caps_give_the_widest_native_mode)
{
  static const gchar *const variants[] = { "default", "mplane",
    "default,stale=1" };
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,realtime=0,variant=%s " BALANCED TEST_SINK,
      variants[__i__]);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_size (sample, 1640, 1232);
  test_sample_assert_chart (sample, 620, 496, 80);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

static const struct
{
  const gchar *source;
  gint x, y, pitch;
} views[] = {
  { "! video/x-raw,width=1920,height=1080", 560, 300, 160 },
  { "! video/x-raw,width=3280", 1240, 992, 160 },
  /* The whole array, scaled, beats the narrow 640x480 mode... */
  { "! video/x-raw,width=640,height=480", 242, 193, 31 },
  { "! video/x-raw,width=1280,height=720,format=RGB", 484, 266, 62 },
  /* ...unless that mode is forced, or is the only one fast enough. */
  { "sensor-mode=640x480", 120, 120, 80 },
  { "! video/x-raw,width=640,height=480,framerate=90/1", 120, 120, 80 },
};

GST_START_TEST (test_mode_follows_caps)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0 " BALANCED " %s" TEST_SINK,
          views[__i__].source);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_chart (
      sample, views[__i__].x, views[__i__].y, views[__i__].pitch);
}
GST_END_TEST;

GST_START_TEST (test_every_advertised_structure_streams)
{
  static const gchar *const variants[] = { "default", "yuv", "mono", "webcam" };
  g_autoptr (TestRun) probe = test_run_new (
      "camsrc name=src device=sim,variant=%s ! fakesink", variants[__i__]);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (probe, "src"), "src");
  g_autoptr (GstCaps) caps = NULL;

  gst_element_set_state (probe->pipeline, GST_STATE_READY);
  caps = gst_pad_query_caps (pad, NULL);
  gst_element_set_state (probe->pipeline, GST_STATE_NULL);
  fail_unless (gst_caps_get_size (caps) >= 2);

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    g_autoptr (GstCaps) one = gst_caps_copy_nth (caps, i);
    g_autoptr (TestRun) run = test_run_new (
        "camsrc device=sim,realtime=0,noise=0,scene=grey,variant=%s" TEST_SINK,
        variants[__i__]);
    g_autoptr (GstSample) sample = NULL;

    g_object_set (test_run_element (run, "sink"), "caps", one, NULL);
    sample = test_run_take (run, 0);
    fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), one));
  }
}
GST_END_TEST;

GST_START_TEST (test_frame_length_follows_caps)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,realtime=0 sensor-mode=640x480 num-buffers=5 "
      "! video/x-raw,framerate=25/2 ! fakesink");

  test_run_to_eos (run);
  assert_near (test_run_stat (run, "interval-avg"), 80e6, 80e6 * 0.001);
}
GST_END_TEST;

GST_START_TEST (test_impossible_caps_list_what_there_is)
{
  g_autoptr (TestRun) raw = test_run_new (
      "camsrc device=sim ! video/x-raw,width=3280,framerate=30/1 ! fakesink");
  g_autoptr (TestRun) yuv = test_run_new (
      "camsrc device=sim,variant=yuv ! video/x-raw,width=800 ! fakesink");
  g_autoptr (TestRun) mode =
      test_run_new ("camsrc device=sim sensor-mode=100x100 ! fakesink");
  g_autoptr (TestRun) garbled =
      test_run_new ("camsrc device=sim sensor-mode=big ! fakesink");
  g_autoptr (TestRun) isp =
      test_run_new ("camsrc device=sim isp=hardware ! fakesink");

  test_run_expect_error (
      raw, "3280x2464 at 0.807 to 21.19", "1640x1232", "rggb10p", NULL);
  test_run_expect_error (yuv, "width=(int)800", "360x270", "YUY2", NULL);
  test_run_expect_error (mode, "sensor-mode 100x100", "640x480", NULL);
  test_run_expect_error (garbled, "sensor-mode=big", NULL);
  test_run_expect_error (isp, "isp=hardware", NULL);
}
GST_END_TEST;

GST_START_TEST (test_bayer_gives_the_same_picture_through_camisp)
{
  static const gchar *const formats[] = { "rggb10p", "rggb10le" };
  g_autoptr (TestRun) inside = test_run_new (
      "camsrc device=sim,realtime=0,noise=0 sensor-mode=640x480" TEST_SINK);
  g_autoptr (TestRun) outside = test_run_new (
      "camsrc device=sim,realtime=0,noise=0 sensor-mode=640x480 ! "
      "video/x-bayer,format=%s ! camisp" TEST_SINK,
      formats[__i__]);
  g_autoptr (GstSample) expected = test_run_take (inside, 0);
  g_autoptr (GstSample) sample = NULL;

  gst_element_set_state (inside->pipeline, GST_STATE_NULL);
  sample = test_run_take (outside, 0);
  fail_unless (test_samples_equal (sample, expected));
  assert_near (test_sample_meta (sample)->exposure_us, 10000, 10);
}
GST_END_TEST;

#define MONO "camsrc device=sim,realtime=0,noise=0,variant=mono"

GST_START_TEST (test_a_monochrome_sensor_has_raw_frames)
{
  g_autoptr (TestRun) dark =
      test_run_new (MONO ",lux=0 ! video/x-bayer,format=mono10le" TEST_SINK);
  g_autoptr (TestRun) inside = test_run_new (MONO TEST_SINK);
  g_autoptr (TestRun) outside =
      test_run_new (MONO " ! video/x-bayer ! camisp" TEST_SINK);
  g_autoptr (GstSample) raw = test_run_take (dark, 0);
  g_autoptr (GstSample) expected = NULL;
  g_autoptr (GstSample) sample = NULL;
  GstBuffer *buffer = gst_sample_get_buffer (raw);
  guint8 last[2];

  fail_unless_equals_int (
      gst_buffer_get_size (buffer), sizeof last * 640 * 400);
  gst_buffer_extract (
      buffer, gst_buffer_get_size (buffer) - sizeof last, last, sizeof last);
  fail_unless_equals_int (GST_READ_UINT16_LE (last), 16);
  gst_element_set_state (dark->pipeline, GST_STATE_NULL);

  expected = test_run_take (inside, 0);
  gst_element_set_state (inside->pipeline, GST_STATE_NULL);
  sample = test_run_take (outside, 0);
  fail_unless (test_samples_equal (sample, expected));
}
GST_END_TEST;

/* AE aims at mid-grey above the black level. This sensor has no description, so
 * it is given the usual one. */
GST_START_TEST (test_raw_monochrome_frames_are_metered)
{
  g_autoptr (TestRun) run = test_run_new (
      MONO ",scene=grey,lux=200,black-level=64 ! video/x-bayer,format=mono10le "
           "! camctrl" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 2);
  guint8 first[2];

  gst_buffer_extract (gst_sample_get_buffer (sample), 0, first, sizeof first);
  assert_near ((GST_READ_UINT16_LE (first) - 64) / 960.0, 0.18, 0.015);
  fail_unless (test_sample_meta (sample)->exposure_us > 15000);
}
GST_END_TEST;

GST_START_TEST (test_padded_rows_are_lent_or_repacked)
{
  static const gchar *const cases[][2] = { { "yuv", "NV12" }, { "yuv", "YUY2" },
    { "yuv-mplane", "NV12" } };
  g_autoptr (TestRun) lending =
      test_run_new (ODD_YUV TEST_SINK, cases[__i__][0], cases[__i__][1]);
  g_autoptr (TestRun) copying =
      test_run_new (ODD_YUV TEST_SINK, cases[__i__][0], cases[__i__][1]);
  g_autoptr (GstSample) lent = NULL;
  g_autoptr (GstSample) copied = NULL;
  GstVideoMeta *meta;
  GstVideoInfo info;

  /* The first buffer also has to outlive its stream. */
  test_run_offer_video_meta (lending, "sink");
  lent = test_run_start (lending, 0);
  gst_element_set_state (lending->pipeline, GST_STATE_NULL);
  copied = test_run_take (copying, 0);

  test_sample_info (copied, &info);
  meta = gst_buffer_get_video_meta (gst_sample_get_buffer (lent));
  fail_unless (meta && meta->stride[0] > info.stride[0]);
  fail_unless (gst_sample_get_buffer (lent)->pool == NULL);
  fail_unless_equals_int (
      gst_buffer_get_size (gst_sample_get_buffer (copied)), info.size);
  fail_unless (test_samples_equal (lent, copied));
  test_sample_assert_chart (copied, 136, 109, 18);
}
GST_END_TEST;

static GstPadProbeReturn
ask_for_whole_macroblocks (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
    G_GNUC_UNUSED gpointer data)
{
  g_autoptr (GstStructure) params = NULL;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  params = gst_structure_from_string (
      "video-meta,padding-bottom=(uint)2,padding-right=(uint)8", NULL);
  gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, params);
  return GST_PAD_PROBE_HANDLED;
}

static const TestText cameras[] = { { "raw camera", "default" },
  { "YUV camera", "yuv" } };

GST_START_TEST (test_requested_alignment_is_honoured)
{
  g_autoptr (TestRun) run =
      test_run_new (ODD_YUV TEST_SINK, TEST_ROW (cameras).value, "NV12");
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "sink"), "sink");
  g_autoptr (GstSample) sample = NULL;
  GstVideoMeta *meta;
  GstMapInfo map;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
      ask_for_whole_macroblocks, NULL, NULL);
  sample = test_run_take (run, 0);
  meta = gst_buffer_get_video_meta (gst_sample_get_buffer (sample));
  fail_unless_equals_int (meta->stride[0], 368);
  fail_unless_equals_int (meta->offset[1], 368 * 272);

  gst_buffer_map (meta->buffer, &map, GST_MAP_READ);
  fail_if (memchr (map.data, 0, 368 * 272 * 3 / 2), "a byte is zero");
  gst_buffer_unmap (meta->buffer, &map);
}
GST_END_TEST;

GST_START_TEST (test_dmabuf_export)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0,variant=yuv io-mode=dmabuf ! "
                    "video/x-raw,width=360" TEST_SINK);
  g_autoptr (TestRun) isp = test_run_new (
      "camsrc device=sim,realtime=0 io-mode=dmabuf num-buffers=2 ! fakesink");

  test_run_offer_video_meta (run, "sink");
  test_run_play (run);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless (gst_is_dmabuf_memory (
        gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
    test_sample_assert_chart (sample, 136, 109, 18);
  }

  test_run_to_eos (isp);
  fail_unless_equals_int (
      test_run_count (isp, GST_MESSAGE_WARNING, "io-mode"), 1);
}
GST_END_TEST;

GST_START_TEST (test_libv4l2_rescues_a_foreign_format)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0,variant=webcam" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_chart (sample, 242, 193, 31);
}
GST_END_TEST;

GST_START_TEST (test_renegotiation)
{
  static const gint widths[] = { 1920, 640, 1280, 640 };
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,realtime=0,variant=%s ! capsfilter "
                    "name=filter" TEST_SINK,
          TEST_ROW (cameras).value);
  guint64 sequence = 0;

  test_run_offer_video_meta (run, "sink");
  test_run_play (run);
  for (guint i = 0; i < G_N_ELEMENTS (widths); i++) {
    g_autoptr (GstCaps) caps = gst_caps_new_simple (
        "video/x-raw", "width", G_TYPE_INT, widths[i], NULL);
    GstVideoInfo info = { 0 };

    g_object_set (test_run_element (run, "filter"), "caps", caps, NULL);
    for (guint n = 0; n < 8 && info.width != widths[i]; n++) {
      g_autoptr (GstSample) sample = test_run_pull (run);

      test_sample_info (sample, &info);
      fail_unless (test_sample_meta (sample)->sequence >= sequence);
      sequence = test_sample_meta (sample)->sequence + 1;
    }
    fail_unless_equals_int (info.width, widths[i]);
  }
}
GST_END_TEST;

static GstPadProbeReturn
narrow_on_offer (
    G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer filter)
{
  if (GST_IS_QUERY (info->data)
          ? GST_QUERY_TYPE (info->data) != GST_QUERY_ACCEPT_CAPS
          : GST_EVENT_TYPE (info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_PASS;

  gst_util_set_object_arg (filter, "caps", "video/x-raw,width=320");
  return GST_PAD_PROBE_REMOVE;
}

static const TestInt moments[] = { { "at a query",
                                       GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM },
  { "at an event", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM } };

/* Before the source asks whether its caps will do, and after. */
GST_START_TEST (test_downstream_changes_its_mind_during_negotiation)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=sim,realtime=0,variant=yuv ! "
      "capsfilter name=filter caps=video/x-raw,width=640" TEST_SINK);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");
  g_autoptr (GstSample) sample = NULL;
  GstVideoInfo info;

  gst_pad_add_probe (pad, TEST_ROW (moments).value, narrow_on_offer,
      test_run_element (run, "filter"), NULL);
  test_run_play (run);
  sample = test_run_pull (run);
  test_sample_info (sample, &info);
  fail_unless_equals_int (info.width, 320);
}
GST_END_TEST;

GST_START_TEST (test_device_provider)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");
  g_autoptr (GstCaps) full = gst_caps_from_string ("video/x-raw,width=3280");
  g_autoptr (GstCaps) beyond = gst_caps_from_string ("video/x-raw,width=3282");
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstElement) element = NULL;
  g_autofree gchar *name = NULL;
  GList *devices;
  guint camera;

  g_setenv ("GST_CAM_PROVIDER_DEVICE", "sim", TRUE);
  devices = gst_device_provider_get_devices (provider);
  fail_unless_equals_int (g_list_length (devices), 2);

  name = gst_device_get_display_name (devices->next->data);
  fail_unless_equals_string (name, "imx219 11-0010");
  caps = gst_device_get_caps (devices->next->data);
  fail_unless (gst_caps_can_intersect (caps, full));
  fail_if (gst_caps_can_intersect (caps, beyond));

  element = gst_device_create_element (devices->next->data, NULL);
  g_object_get (element, "camera", &camera, NULL);
  fail_unless_equals_int (camera, 1);
  fail_unless (gst_element_set_state (element, GST_STATE_READY));
  gst_element_set_state (element, GST_STATE_NULL);
  g_list_free_full (devices, gst_object_unref);
}
GST_END_TEST;

GST_START_TEST (test_device_provider_starts_again)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");

  g_setenv ("GST_CAM_PROVIDER_DEVICE", "sim", TRUE);
  fail_unless (gst_device_provider_can_monitor (provider));
  for (guint i = 0; i < 3; i++) {
    g_autolist (GstDevice) devices = NULL;

    fail_unless (gst_device_provider_start (provider));
    devices = gst_device_provider_get_devices (provider);
    fail_unless_equals_int (g_list_length (devices), 2);
    gst_device_provider_stop (provider);
  }
}
GST_END_TEST;

static Suite *
srcformats_suite (void)
{
  Suite *suite = suite_create ("srcformats");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_open_caps_give_the_widest_native_mode, 0, 3);
  tcase_add_loop_test (tcase, test_mode_follows_caps, 0, G_N_ELEMENTS (views));
  tcase_add_loop_test (tcase, test_every_advertised_structure_streams, 0, 4);
  tcase_add_test (tcase, test_frame_length_follows_caps);
  tcase_add_test (tcase, test_impossible_caps_list_what_there_is);
  tcase_add_loop_test (
      tcase, test_bayer_gives_the_same_picture_through_camisp, 0, 2);
  tcase_add_test (tcase, test_a_monochrome_sensor_has_raw_frames);
  tcase_add_test (tcase, test_raw_monochrome_frames_are_metered);
  tcase_add_loop_test (tcase, test_padded_rows_are_lent_or_repacked, 0, 3);
  test_add_rows (
      tcase, test_requested_alignment_is_honoured, TEST_TABLE (cameras));
  tcase_add_test (tcase, test_dmabuf_export);
  tcase_add_test (tcase, test_libv4l2_rescues_a_foreign_format);
  test_add_rows (tcase, test_renegotiation, TEST_TABLE (cameras));
  test_add_rows (tcase, test_downstream_changes_its_mind_during_negotiation,
      TEST_TABLE (moments));
  tcase_add_test (tcase, test_device_provider);
  tcase_add_test (tcase, test_device_provider_starts_again);
  return suite;
}

GST_CHECK_MAIN (srcformats)
