/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frame meta and the control event. */

#include <gst/cam/cam.h>
#include <gst/check/check.h>
#include <math.h>

GST_START_TEST (test_meta_survives_conversion)
{
  GstHarness *h = gst_harness_new_parse (
      "queue ! tee ! videoconvert ! videoscale ! capsfilter "
      "caps=video/x-raw,format=RGB,width=32,height=16");
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, 64 * 32 * 3 / 2, NULL);
  GstCamFrameMeta *meta = gst_buffer_add_cam_frame_meta (buffer);

  gst_buffer_memset (buffer, 0, 128, -1);
  meta->sequence = 7;
  meta->exposure_us = 1234;
  meta->limits.max_gain = 16;
  meta->stats = gst_cam_stats_new ();
  meta->stats->zones[0].green = 0.25F;
  gst_harness_set_src_caps_str (
      h, "video/x-raw,format=NV12,width=64,height=32,framerate=30/1");

  buffer = gst_harness_push_and_pull (h, buffer);
  fail_unless_equals_int (gst_buffer_get_size (buffer), 32 * 16 * 3);
  meta = gst_buffer_get_cam_frame_meta (buffer);
  fail_unless (meta != NULL);
  fail_unless_equals_int (meta->sequence, 7);
  fail_unless_equals_float (meta->exposure_us, 1234);
  fail_unless_equals_float (meta->limits.max_gain, 16);
  fail_unless_equals_float (meta->stats->zones[0].green, 0.25);

  gst_buffer_unref (buffer);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_control_drops_impossible_values)
{
  GstCamControl control = {
    .set = GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN |
        GST_CAM_CONTROL_WHITE_BALANCE,
    .release = GST_CAM_CONTROL_DIGITAL_GAIN,
    .exposure_us = 500,
    .gain = NAN,
    .digital_gain = 2,
    .red_gain = 1.5,
    .blue_gain = -1,
  };
  g_autoptr (GstEvent) event = gst_cam_event_new_control (&control);
  g_autoptr (GstEvent) other = gst_event_new_reconfigure ();

  fail_unless (gst_cam_event_parse_control (event, &control));
  fail_unless_equals_int (control.set, GST_CAM_CONTROL_EXPOSURE);
  fail_unless_equals_int (control.release, GST_CAM_CONTROL_DIGITAL_GAIN);
  fail_unless_equals_float (control.exposure_us, 500);
  fail_if (gst_cam_event_parse_control (other, &control));
}
GST_END_TEST;

static Suite *
libcam_suite (void)
{
  Suite *suite = suite_create ("libcam");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_meta_survives_conversion);
  tcase_add_test (tcase, test_control_drops_impossible_values);
  return suite;
}

GST_CHECK_MAIN (libcam)
