/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drivers that come and go, and the faults that vivid can inject. */

#include "tests/kernel/guest.h"

#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/support/board.h"

static void
set_control (gint device, const gchar *name, gint value)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/video%d", device);
  struct v4l2_queryctrl query = { 0 };
  struct v4l2_control control = { .value = value };
  int fd = open (path, O_RDWR);

  fail_unless (fd >= 0);
  do {
    query.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
    fail_if (ioctl (fd, VIDIOC_QUERYCTRL, &query), "no control \"%s\"", name);
  } while (!g_str_equal ((const gchar *) query.name, name));
  control.id = query.id;
  fail_if (ioctl (fd, VIDIOC_S_CTRL, &control), "cannot set \"%s\"", name);
  close (fd);
}

static TestRun *
new_run (gint device, const gchar *properties)
{
  return test_run_new ("camsrc name=src device=/dev/video%d %s ! "
                       "video/x-raw,format=YUY2,width=320,height=180,"
                       "framerate=15/1" TEST_SINK " drop=true",
      device, properties);
}

static void
assert_bars (TestRun *run)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, 3);

  guest_assert_bars (sample, GUEST_BARS_75);
}

static TestRun *
start_run (gint device, const gchar *properties)
{
  TestRun *run = new_run (device, properties);

  test_run_play (run);
  assert_bars (run);
  return run;
}

static void
assert_undisturbed (TestRun *run)
{
  assert_bars (run);
  test_run_assert_quiet (run);
}

/* The next messages are @count of @type, about devices named @name. */
static void
expect_devices (
    GstBus *bus, GstMessageType type, const gchar *name, guint count)
{
  for (guint i = 0; i < count; i++) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, 30 * GST_SECOND);
    g_autoptr (GstDevice) device = NULL;
    g_autofree gchar *actual = NULL;

    fail_unless (message != NULL, "no news of %s", name);
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_DEVICE_ADDED)
      gst_message_parse_device_added (message, &device);
    else
      gst_message_parse_device_removed (message, &device);
    actual = gst_device_get_display_name (device);
    fail_unless (GST_MESSAGE_TYPE (message) == type && strstr (actual, name),
        "%s of %s, not %s of %s", GST_MESSAGE_TYPE_NAME (message), actual,
        gst_message_type_get_name (type), name);
  }
}

GST_START_TEST (test_provider_follows_hot_plug)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");
  g_autoptr (GstBus) bus = gst_device_provider_get_bus (provider);
  g_autoptr (TestRun) run = NULL;

  fail_unless (gst_device_provider_start (provider));
  guest_load_webcams ();
  expect_devices (bus, GST_MESSAGE_DEVICE_ADDED, "vivid", 2);

  run = start_run (0, "");
  guest_modprobe ("vimc");
  expect_devices (bus, GST_MESSAGE_DEVICE_ADDED, "Sensor", 2);
  expect_devices (bus, GST_MESSAGE_DEVICE_ADDED, "RGB/YUV Input", 1);
  guest_modprobe ("-r vimc");
  expect_devices (bus, GST_MESSAGE_DEVICE_REMOVED, "Sensor", 2);
  expect_devices (bus, GST_MESSAGE_DEVICE_REMOVED, "RGB/YUV Input", 1);
  assert_undisturbed (run);

  gst_device_provider_stop (provider);
  fail_unless (gst_device_provider_start (provider));
  expect_devices (bus, GST_MESSAGE_DEVICE_ADDED, "vivid", 2);
  assert_undisturbed (run);
  g_clear_pointer (&run, test_run_free);

  guest_unload_vivid ();
  expect_devices (bus, GST_MESSAGE_DEVICE_REMOVED, "vivid", 2);
  fail_if (gst_device_provider_get_devices (provider));
  gst_device_provider_stop (provider);
}
GST_END_TEST;

static const gchar *const stream_faults[] = { "Inject VIDIOC_QBUF Error",
  "Inject Fatal Streaming Error", "Disconnect" };

GST_START_TEST (test_stream_fault_is_cured)
{
  g_autoptr (TestRun) run = start_run (0, "");

  set_control (0, stream_faults[__i__], 1);
  test_run_wait_for (run, GST_MESSAGE_WARNING, "Restarting", 1);
  assert_bars (run);
  fail_unless_equals_int (test_run_stat (run, "restarts"), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_stream_fault_without_restarts)
{
  g_autoptr (TestRun) run = start_run (1, "max-restarts=0");

  set_control (1, stream_faults[__i__], 1);
  test_run_wait_for (run, GST_MESSAGE_ERROR, NULL, 1);
  test_run_expect_error (run, "/dev/video1", NULL);
  test_run_play (run);
  assert_bars (run);
}
GST_END_TEST;

GST_START_TEST (test_start_fault)
{
  static const gchar *const calls[] = { "REQBUFS", "QBUF", "STREAMON" };
  g_autofree gchar *control =
      g_strdup_printf ("Inject VIDIOC_%s Error", calls[__i__]);
  g_autoptr (TestRun) run = new_run (0, "");

  set_control (0, control, 1);
  test_run_expect_error (run, "/dev/video0", NULL);
  test_run_play (run);
  assert_bars (run);
}
GST_END_TEST;

static void
pull_until_counted (TestRun *run, const gchar *field, guint64 count)
{
  for (guint i = 0; test_run_stat (run, field) < count; i++) {
    fail_unless (i < 100, "\"%s\" does not count", field);
    gst_sample_unref (test_run_pull (run));
  }
}

GST_START_TEST (test_flagged_buffer)
{
  g_autoptr (TestRun) run = start_run (0, "");

  set_control (0, "Inject V4L2_BUF_FLAG_ERROR", 1);
  pull_until_counted (run, "errors", 1);
  assert_undisturbed (run);
  fail_unless_equals_int (test_run_stat (run, "errors"), 1);
}
GST_END_TEST;

GST_START_TEST (test_dropped_buffers)
{
  g_autoptr (TestRun) run = start_run (0, "");

  set_control (0, "Percentage of Dropped Buffers", 50);
  pull_until_counted (run, "lost", test_run_stat (run, "lost") + 8);
  set_control (0, "Percentage of Dropped Buffers", 0);
  assert_undisturbed (run);
}
GST_END_TEST;

/* The sequence wraps after 128 frames and the time after 16 s: at 64 bits on
 * one device, and at 32 on the other. */
GST_START_TEST (test_sequence_and_time_wrap)
{
  TestRun *runs[2];
  GstClockTime times[2] = { 0 };
  guint64 sequences[2] = { 0 };

  for (gint i = 0; i < 2; i++) {
    set_control (i, "Wrap Sequence Number", 1);
    set_control (i, "Wrap Timestamp", 1 + i);
    runs[i] = start_run (i, "");
  }

  for (guint i = 0; MIN (times[0], times[1]) < 18 * GST_SECOND; i = !i) {
    g_autoptr (GstSample) sample = test_run_pull (runs[i]);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
    guint64 sequence = test_sample_meta (sample)->sequence;

    fail_unless (time > times[i] && time < 100 * GST_SECOND);
    fail_unless (sequence > sequences[i] && sequence < 1500);
    times[i] = time;
    sequences[i] = sequence;
  }

  for (gint i = 0; i < 2; i++) {
    assert_undisturbed (runs[i]);
    test_run_free (runs[i]);
  }
}
GST_END_TEST;

static Suite *
vividfaults_suite (void)
{
  Suite *suite = suite_create ("vividfaults");
  TCase *plug = tcase_create ("plug");
  TCase *faults = tcase_create ("faults");
  const gint n_faults = G_N_ELEMENTS (stream_faults);

  suite_add_tcase (suite, plug);
  tcase_add_test (plug, test_provider_follows_hot_plug);

  suite_add_tcase (suite, faults);
  tcase_add_unchecked_fixture (faults, guest_load_webcams, guest_unload_vivid);
  tcase_add_loop_test (faults, test_start_fault, 0, 3);
  tcase_add_test (faults, test_flagged_buffer);
  tcase_add_test (faults, test_dropped_buffers);
  tcase_add_loop_test (faults, test_stream_fault_is_cured, 0, n_faults);
  tcase_add_loop_test (faults, test_stream_fault_without_restarts, 0, n_faults);
  tcase_add_test (faults, test_sequence_and_time_wrap);
  return suite;
}

GST_CHECK_MAIN (vividfaults)
