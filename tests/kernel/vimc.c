/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on Linux's vimc driver, whose media graph nobody has set up: as
 * loaded, its sensors send RGB at 640x480 and a pipeline with any other format
 * fails the kernel's link validation. Each test gets a freshly loaded driver.
 */

#include "tests/kernel/guest.h"

#define SIZE ",width=320,height=240"
#define BAYER "video/x-bayer,format=bggr" SIZE

static void
unload_vimc (void)
{
  guest_modprobe ("-r vimc");
}

/* A test that fails does not reach its teardown. */
static void
reload_vimc (void)
{
  unload_vimc ();
  guest_modprobe ("vimc");
}

static void
assert_run_shows_bars (TestRun *run, gdouble level)
{
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  sample = test_run_pull_after (run, 2);
  guest_assert_bars (sample, level);
}

static void
assert_streams_bars (const gchar *rest)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc %s" TEST_SINK, rest);

  assert_run_shows_bars (run, GUEST_BARS_75);
}

GST_START_TEST (test_first_camera)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc ! camctrl" TEST_SINK);
  g_autoptr (GstSample) sample = NULL;
  GstVideoInfo info;
  gdouble rgb[3];

  test_run_play (run);
  sample = test_run_pull (run);
  test_sample_info (sample, &info);

  /* The green bar, whatever the gamma. */
  test_sample_rgb (sample, info.width * 7 / 16, info.height - 8, 4, 4, rgb);
  fail_unless (rgb[1] > 180 && rgb[0] < 20 && rgb[2] < 20);
}
GST_END_TEST;

static const gchar *const selections[] = {
  "device=/dev/media0",
  "device=/dev/media0 camera=1",
  "device=/dev/video0",
  "device=/dev/video1",
  "device=\"Sensor A\"",
  "device=\"Sensor B\"",
};

GST_START_TEST (test_device_selection)
{
  g_autofree gchar *rest = g_strconcat (selections[__i__], " ! " BAYER, NULL);

  assert_streams_bars (rest);
}
GST_END_TEST;

GST_START_TEST (test_formats_are_propagated)
{
  assert_streams_bars ("! video/x-bayer,format=grbg10le,width=800,height=600");
  assert_streams_bars ("gamma=1 ! video/x-raw,format=RGB" SIZE);
  assert_streams_bars ("! " BAYER);
}
GST_END_TEST;

GST_START_TEST (test_software_isp)
{
  assert_streams_bars ("isp=software gamma=1 ! video/x-raw,format=NV12" SIZE);
}
GST_END_TEST;

GST_START_TEST (test_path_through_debayer_and_scaler)
{
  assert_streams_bars ("device=/dev/video2 ! video/x-raw,format=RGB" SIZE);
}
GST_END_TEST;

/* The link from Debayer B to the scaler is off, and its rival is on. */
GST_START_TEST (test_links_are_switched)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=/dev/video2 camera=1 extra-controls=c,test_pattern=1 ! "
      "video/x-raw,format=RGB" SIZE TEST_SINK);

  assert_run_shows_bars (run, GUEST_BARS_100);
}
GST_END_TEST;

GST_START_TEST (test_two_sensors_at_once)
{
  g_autoptr (TestRun) a =
      test_run_new ("camsrc device=\"Sensor A\" ! " BAYER TEST_SINK);
  g_autoptr (TestRun) b =
      test_run_new ("camsrc device=\"Sensor B\" "
                    "extra-controls=c,test_pattern=1 ! " BAYER TEST_SINK);
  g_autoptr (GstSample) later = NULL;

  assert_run_shows_bars (a, GUEST_BARS_75);
  assert_run_shows_bars (b, GUEST_BARS_100);
  later = test_run_pull_after (a, 10);
  guest_assert_bars (later, GUEST_BARS_75);
}
GST_END_TEST;

GST_START_TEST (test_provider_lists_each_sensor_once)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");
  g_autolist (GstDevice) devices = gst_device_provider_get_devices (provider);
  guint a = 0, b = 0;

  for (GList *item = devices; item; item = item->next) {
    g_autofree gchar *name = gst_device_get_display_name (item->data);

    a += strstr (name, "Sensor A") != NULL;
    b += strstr (name, "Sensor B") != NULL;
  }
  fail_unless_equals_int (a, 1);
  fail_unless_equals_int (b, 1);
}
GST_END_TEST;

static Suite *
vimc_suite (void)
{
  Suite *suite = suite_create ("vimc");
  TCase *tcase = tcase_create ("graph");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, reload_vimc, NULL);
  tcase_add_unchecked_fixture (tcase, NULL, unload_vimc);
  tcase_add_test (tcase, test_first_camera);
  tcase_add_loop_test (
      tcase, test_device_selection, 0, G_N_ELEMENTS (selections));
  tcase_add_test (tcase, test_formats_are_propagated);
  tcase_add_test (tcase, test_software_isp);
  tcase_add_test (tcase, test_path_through_debayer_and_scaler);
  tcase_add_test (tcase, test_links_are_switched);
  tcase_add_test (tcase, test_two_sensors_at_once);
  tcase_add_test (tcase, test_provider_lists_each_sensor_once);
  return suite;
}

GST_CHECK_MAIN (vimc)
