/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Who sets exposure and white balance, and what a controller may ask for. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define CAMSRC(options) \
  "camsrc name=src sensor-mode=640x480 " \
  "device=sim,realtime=0,noise=0,scene=grey" options
#define BRANCH \
  " ! identity name=head ! camctrl name=ctrl ! fakesink name=end async=false"

static const struct
{
  const gchar *name;
  const gchar *pipeline;
} branches[] = {
  { "on a request pad", CAMSRC ("") " src.src" TEST_SINK " src.src_0" BRANCH },
  { "behind a tee", CAMSRC ("") " ! tee name=t" TEST_SINK " t." BRANCH },
  { "behind camisp",
      CAMSRC ("") " ! video/x-bayer ! camisp name=isp ! tee name=t" TEST_SINK
                  " t." BRANCH },
};

static const TestInt afterwards[] = { { "stopped", GST_STATE_NULL },
  { "left running", GST_STATE_PLAYING } };

GST_START_TEST (test_ownership_ends_with_the_link)
{
  g_autoptr (TestRun) run = test_run_new ("%s", TEST_ROW (branches).pipeline);
  g_autoptr (GstElement) isp =
      gst_bin_get_by_name (GST_BIN (run->pipeline), "isp");
  g_autoptr (GstPad) head =
      gst_element_get_static_pad (test_run_element (run, "head"), "sink");
  g_autoptr (GstPad) peer = gst_pad_get_peer (head);
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstSample) sample = NULL;

  gst_sample_unref (test_run_start (run, 12));
  g_object_set (src, "gain", 3.0, NULL);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "taken over"), 1);

  gst_pad_unlink (peer, head);
  gst_sample_unref (test_run_pull_after (run, 3));
  gst_element_set_state (
      test_run_element (run, "ctrl"), TEST_ROW (afterwards).value);
  g_object_set (src, "exposure-time", 4000.0, "gain", 2.0, NULL);
  g_object_set (isp ? isp : src, "red-gain", 1.25, "digital-gain", 1.5, NULL);
  sample = test_run_pull_after (run, 8);
  assert_near (test_sample_meta (sample)->exposure_us, 4000, 20);
  assert_near (test_sample_meta (sample)->gain, 2, 0.02);
  assert_near (test_sample_meta (sample)->red_gain, 1.25, 1e-6);
  assert_near (test_sample_meta (sample)->digital_gain, 1.5, 1e-6);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
}
GST_END_TEST;

static gdouble
pull_total (TestRun *run, guint skipped)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, skipped);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return meta->exposure_us * meta->gain * meta->digital_gain;
}

static const TestText rivals[] = {
  { "in series", " ! camctrl ! camctrl exposure-value=-2" },
  { "side by side",
      " ! tee name=t ! camctrl ! fakesink async=false t. ! camctrl "
      "exposure-value=-2" },
};

GST_START_TEST (test_one_controller_steers)
{
  g_autoptr (TestRun) alone = test_run_new (CAMSRC ("") " ! camctrl" TEST_SINK);
  g_autoptr (TestRun) run =
      test_run_new (CAMSRC ("") "%s" TEST_SINK, TEST_ROW (rivals).value);
  gdouble total;

  test_run_play (alone);
  total = pull_total (alone, 20);
  gst_element_set_state (alone->pipeline, GST_STATE_NULL);
  test_run_play (run);
  assert_near (pull_total (run, 20), total, 0.03 * total);
  for (guint i = 0; i < 15; i++)
    assert_near (pull_total (run, 0), total, 0.03 * total);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "Another controller"), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
}
GST_END_TEST;

GST_START_TEST (test_two_controllers_divide_the_work)
{
  g_autoptr (TestRun) run =
      test_run_new (CAMSRC (",lux=100") " ! camctrl awb-enable=false ! camctrl "
                                        "ae-enable=false" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_start (run, 15);

  fail_unless (test_sample_meta (sample)->exposure_us > 11000);
  fail_unless (test_sample_meta (sample)->red_gain > 1.2);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *rest;
  gdouble least_us;
  gdouble most_us;
  guint n_warnings;
} wishes[] = {
  { "open rate, long exposure allowed", "max-exposure-time=1000000", 100000,
      1000000, 0 },
  { "open rate, and no more than allowed", "max-exposure-time=80000", 79000,
      80100, 0 },
  { "open rate, no wish", "", 30000, 33400, 0 },
  { "fixed rate", "max-exposure-time=1000000 ! video/x-raw,framerate=30/1",
      30000, 33400, 1 },
};

GST_START_TEST (test_long_exposure)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMSRC (",lux=1") " ! camctrl %s" TEST_SINK, TEST_ROW (wishes).rest);
  g_autoptr (GstSample) sample = test_run_start (run, 25);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  fail_unless (meta->exposure_us >= TEST_ROW (wishes).least_us &&
          meta->exposure_us <= TEST_ROW (wishes).most_us,
      "the exposure is %g", meta->exposure_us);
  fail_unless (GST_BUFFER_DURATION (gst_sample_get_buffer (sample)) >=
      meta->exposure_us * GST_USECOND);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "framerate=[1/1,30/1]"),
      TEST_ROW (wishes).n_warnings);
}
GST_END_TEST;

static const TestText looks[] = {
  { "plain", "" },
  { "mirrored", "video-direction=180" },
};

GST_START_TEST (test_camisp_makes_camsrcs_picture)
{
#define SOURCE \
  "camsrc sensor-mode=640x480 device=sim,realtime=0,noise=0,shading=1 %s "
  g_autoptr (TestRun) own = test_run_new (
      SOURCE "! video/x-raw,format=RGB" TEST_SINK, TEST_ROW (looks).value);
  g_autoptr (TestRun) apart = test_run_new (SOURCE
      "! video/x-bayer ! camisp ! video/x-raw,format=RGB" TEST_SINK,
      TEST_ROW (looks).value);
  g_autoptr (GstSample) expected = test_run_take (own, 1);
  g_autoptr (GstSample) got = NULL;

  gst_element_set_state (own->pipeline, GST_STATE_NULL);
  got = test_run_take (apart, 1);
  fail_unless (test_samples_equal (got, expected));
}
GST_END_TEST;

static Suite *
srcowners_suite (void)
{
  Suite *suite = suite_create ("srcowners");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_ownership_ends_with_the_link,
      TEST_TABLE (branches), TEST_TABLE (afterwards));
  test_add_rows (tcase, test_one_controller_steers, TEST_TABLE (rivals));
  tcase_add_test (tcase, test_two_controllers_divide_the_work);
  test_add_rows (tcase, test_long_exposure, TEST_TABLE (wishes));
  test_add_rows (tcase, test_camisp_makes_camsrcs_picture, TEST_TABLE (looks));
  return suite;
}

GST_CHECK_MAIN (srcowners)
