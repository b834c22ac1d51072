/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camautosrc: who steers, turned pictures, URIs, presets, and how applications
 * come by it. */

#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define DIM "device=sim,realtime=0,lux=60,cct=3000"
#define AUTO "camautosrc name=src " DIM
#define SMALL " ! video/x-raw,width=160,height=120"
/* By then the loops have converged, or a change has arrived. */
#define SETTLED 12
/* What a sensor that nobody steers runs at. */
#define START_US 10000

static gdouble
light_of (GstSample *sample)
{
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return meta->exposure_us * meta->gain * meta->digital_gain;
}

static GstSample *
take_reference (const gchar *properties)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc " DIM " ! camctrl %s" SMALL TEST_SINK, properties);

  return test_run_take (run, SETTLED);
}

static void
assert_steered_like (GstSample *sample, GstSample *reference)
{
  fail_unless (light_of (reference) > 2 * START_US);
  assert_near (log2 (light_of (sample) / light_of (reference)), 0, 0.1);
  assert_near (test_sample_meta (sample)->blue_gain,
      test_sample_meta (reference)->blue_gain, 0.1);
}

GST_START_TEST (test_has_the_properties_of_both)
{
  g_autoptr (GstElement) src =
      gst_object_ref_sink (gst_element_factory_make ("camautosrc", NULL));
  g_autoptr (GstElement) ctrl =
      gst_object_ref_sink (gst_element_factory_make ("camctrl", NULL));
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (ctrl), &count);

  fail_unless (
      g_type_is_a (G_OBJECT_TYPE (src), g_type_from_name ("GstCamSrc")));
  for (guint i = 0; i < count; i++) {
    const GParamSpec *spec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (src), specs[i]->name);

    if (specs[i]->owner_type != G_OBJECT_TYPE (ctrl))
      continue;
    fail_unless (
        spec && spec->value_type == specs[i]->value_type, "%s", specs[i]->name);
    fail_if (
        g_object_class_find_property (
            g_type_class_peek_parent (G_OBJECT_GET_CLASS (src)), spec->name),
        "%s is camsrc's too", spec->name);
  }
}
GST_END_TEST;

static const TestText layouts[] = {
  { "the first pad", SMALL TEST_SINK },
  { "a request pad alone", " src.src_1" SMALL TEST_SINK },
  { "beside raw frames",
      " ! video/x-bayer ! fakesink src.src_0" SMALL TEST_SINK },
};

GST_START_TEST (test_steers_as_camctrl_does)
{
  g_autoptr (GstSample) reference = take_reference ("exposure-value=-0.5");
  g_autoptr (TestRun) run =
      test_run_new (AUTO " exposure-value=-0.5 post-messages=true%s",
          TEST_ROW (layouts).value);
  g_autoptr (GstSample) sample = test_run_take (run, SETTLED);

  assert_steered_like (sample, reference);
  test_run_assert_quiet (run);
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  fail_unless (test_run_count (run, GST_MESSAGE_ELEMENT, "ae-state") > SETTLED);
  for (guint i = 0; i < run->messages->len; i++) {
    GstMessage *message = run->messages->pdata[i];

    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ELEMENT)
      fail_unless_equals_string (GST_MESSAGE_SRC_NAME (message), "src");
  }
}
GST_END_TEST;

static const TestText rates[] = { { "every frame", "30/1" },
  { "a slow pad", "1/1" } };

/* The light halves at frame 20; a slow pad leaves those frames out. */
GST_START_TEST (test_every_picture_has_settled)
{
  g_autoptr (GstSample) reference = take_reference ("");
  g_autoptr (TestRun) run =
      test_run_new (AUTO ",lux@20=30" SMALL ",framerate=%s" TEST_SINK,
          TEST_ROW (rates).value);
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  assert_steered_like (sample, reference);
  while (test_sample_meta (sample)->sequence < 30) {
    gst_sample_unref (sample);
    sample = test_run_pull (run);
  }
  assert_near (log2 (light_of (sample) / light_of (reference)), 1, 0.2);
}
GST_END_TEST;

GST_START_TEST (test_starts_again)
{
  g_autoptr (GstSample) reference = take_reference ("");
  g_autoptr (TestRun) run = test_run_new (AUTO SMALL TEST_SINK);

  for (guint i = 0; i < 2; i++) {
    g_autoptr (GstSample) sample = test_run_start (run, SETTLED);

    assert_steered_like (sample, reference);
    gst_element_set_state (run->pipeline, GST_STATE_READY);
  }
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestText unsteerable[] = {
  { "a webcam", "variant=yuv ! video/x-raw,width=320" },
  { "coded frames", "variant=uvc ! image/jpeg" },
  { "raw frames, which have no white balance", "lux=60 ! video/x-bayer" },
};

GST_START_TEST (test_is_quiet_about_what_a_camera_lacks)
{
  g_autoptr (TestRun) run = test_run_new (
      "camautosrc num-buffers=3 device=sim,realtime=0,%s ! fakesink",
      TEST_ROW (unsteerable).value);

  test_run_to_eos (run);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *pipeline, *warning;
} idle[] = {
  { "a webcam", "camautosrc device=sim,realtime=0,variant=yuv exposure-value=1",
      "no control of exposure" },
  { "a second controller", AUTO " exposure-value=1 ! camctrl",
      "a camctrl downstream" },
};

GST_START_TEST (test_an_idle_setting_is_reported)
{
  g_autoptr (TestRun) run =
      test_run_new ("%s ! video/x-raw,width=320,height=240" TEST_SINK,
          TEST_ROW (idle).pipeline);

  gst_sample_unref (test_run_take (run, 2));
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (idle).warning), 1);
}
GST_END_TEST;

/* What programs did with the camsrc that the device provider gave them. */
static const TestText programs[] = {
  { "a camctrl", " ! queue ! camctrl exposure-value=-1" },
  { "a camctrl that is off", " ! camctrl ae-enable=false awb-enable=false" },
  { "camisp and camctrl",
      " sensor-mode=640x480 ! video/x-bayer ! camisp ! camctrl ! videoscale" },
  { "settings by hand", " exposure-time=5000 red-gain=1.2" },
};

GST_START_TEST (test_stands_aside)
{
  static const gchar *const sources[] = { "camsrc", "camautosrc" };
  GstCamFrameMeta metas[2];

  for (guint i = 0; i < G_N_ELEMENTS (sources); i++) {
    g_autoptr (TestRun) run = test_run_new (
        "%s " DIM "%s" SMALL TEST_SINK, sources[i], TEST_ROW (programs).value);
    g_autoptr (GstSample) sample = test_run_take (run, 2 * SETTLED);

    metas[i] = *test_sample_meta (sample);
    test_run_assert_quiet (run);
  }
  assert_near (metas[1].exposure_us * metas[1].gain /
          (metas[0].exposure_us * metas[0].gain),
      1, 0.05);
  assert_near (metas[1].red_gain, metas[0].red_gain, 0.05);
  assert_near (metas[1].blue_gain, metas[0].blue_gain, 0.05);
}
GST_END_TEST;

GST_START_TEST (test_yields_to_the_user)
{
  g_autoptr (TestRun) run = test_run_new (AUTO SMALL TEST_SINK);
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstSample) steered = test_run_start (run, SETTLED);
  g_autoptr (GstSample) manual = NULL;
  g_autoptr (GstSample) again = NULL;
  gboolean ae, awb;

  g_object_set (src, "exposure-time", 4000.0, NULL);
  g_object_get (src, "ae-enable", &ae, "awb-enable", &awb, NULL);
  fail_unless (!ae && awb);
  manual = test_run_pull_after (run, SETTLED);
  assert_near (test_sample_meta (manual)->exposure_us, 4000, 20);

  g_object_set (src, "ae-enable", TRUE, NULL);
  again = test_run_pull_after (run, SETTLED);
  assert_steered_like (again, steered);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_yields_to_an_applications_controller)
{
  g_autoptr (TestRun) run = test_run_new (AUTO SMALL TEST_SINK);
  g_autoptr (GstSample) steered = test_run_start (run, SETTLED);
  GstCamControl control = { .set = GST_CAM_CONTROL_EXPOSURE,
    .exposure_us = 4000 };
  g_autoptr (GstSample) taken = NULL;
  g_autoptr (GstSample) again = NULL;

  gst_element_send_event (
      test_run_element (run, "sink"), gst_cam_event_new_control (&control));
  taken = test_run_pull_after (run, SETTLED);
  assert_near (test_sample_meta (taken)->exposure_us, 4000, 20);

  control = (GstCamControl){ .release = GST_CAM_CONTROL_EXPOSURE };
  gst_element_send_event (
      test_run_element (run, "sink"), gst_cam_event_new_control (&control));
  again = test_run_pull_after (run, SETTLED);
  assert_steered_like (again, steered);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const gchar *const directions[] = { "90r", "90l", "ul-lr", "ur-ll" };
static const gchar *const formats[] = { "NV12", "I420", "RGB", "BGRx",
  "GRAY16_LE", "YUY2" };

#define STILL DIM ",noise=0 exposure-time=30000 gain=2 red-gain=1.2 blue-gain=2"

GST_START_TEST (test_turns_as_videoflip_does)
{
  const gchar *format = TEST_ROW (formats);
  g_autoptr (TestRun) ours =
      test_run_new ("camautosrc " STILL " video-direction=%s ! "
                    "video/x-raw,format=%s,width=70,height=100" TEST_SINK,
          TEST_ROW (directions), format);
  g_autoptr (TestRun) theirs = test_run_new (
      "camsrc " STILL " ! video/x-raw,format=%s,width=100,height=70 ! "
      "videoflip video-direction=%s" TEST_SINK,
      format, TEST_ROW (directions));
  g_autoptr (GstSample) sample = test_run_take (ours, 0);
  g_autoptr (GstSample) expected = NULL;
  gdouble error = 0;

  test_run_assert_quiet (ours);
  gst_element_set_state (ours->pipeline, GST_STATE_NULL);
  expected = test_run_take (theirs, 0);
  assert_near (test_sample_meta (sample)->exposure_us, 30000, 20);
  if (!g_str_equal (format, "YUY2")) {
    fail_unless (test_samples_equal (sample, expected));
    return;
  }

  /* videoflip averages the chroma that a turn has to halve. */
  for (gint y = 0; y < 100; y++) {
    for (gint x = 0; x < 70; x++) {
      assert_near (test_sample_code (sample, x, y, 0),
          test_sample_code (expected, x, y, 0), 0);
      for (gint c = 1; c < 3; c++)
        error += abs (test_sample_code (sample, x, y, c) -
            test_sample_code (expected, x, y, c));
    }
  }
  assert_near (error / (2 * 70 * 100), 0, 2);
}
GST_END_TEST;

static gchar *
get_orientation (TestRun *run, const gchar *sink)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, sink), "sink");
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, GST_EVENT_TAG, 0);
  gchar *turn = NULL;
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  gst_tag_list_get_string (tags, GST_TAG_IMAGE_ORIENTATION, &turn);
  return turn;
}

GST_START_TEST (test_only_what_is_not_turned_is_tagged)
{
  g_autoptr (TestRun) run =
      test_run_new (AUTO " video-direction=90r" SMALL TEST_SINK
                         " src.src_0 ! video/x-bayer ! fakesink name=raw");
  g_autoptr (GstSample) sample = test_run_take (run, 1);
  g_autofree gchar *picture = get_orientation (run, "sink");
  g_autofree gchar *raw = get_orientation (run, "raw");

  fail_unless_equals_string (picture, NULL);
  fail_unless_equals_string (raw, "rotate-90");
}
GST_END_TEST;

GST_START_TEST (test_a_sideways_camera_is_upright)
{
  g_autoptr (TestRun) run = test_run_new (
      "camautosrc name=src "
      "device=sim:mainline,realtime=0,variant=unicam,sensor=ov5640,rotation=90"
      " sensor-mode=640x480" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_size (sample, 480, 640);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *rest;
  gint width, height;
} live_turns[] = {
  { "open caps", "", 480, 640 },
  { "a muxer keeps its size",
      " ! tee name=t t. ! queue ! jpegenc ! matroskamux ! fakesink async=false "
      "t.",
      640, 480 },
};

GST_START_TEST (test_turns_while_playing)
{
  g_autoptr (TestRun) run = test_run_new (
      AUTO " sensor-mode=640x480%s" TEST_SINK, TEST_ROW (live_turns).rest);
  g_autoptr (GstSample) before = test_run_start (run, 1);
  g_autoptr (GstSample) after = NULL;

  test_sample_assert_size (before, 640, 480);
  g_object_set (test_run_element (run, "src"), "video-direction",
      GST_VIDEO_ORIENTATION_90R, NULL);
  after = test_run_pull_after (run, 4);
  test_sample_assert_size (
      after, TEST_ROW (live_turns).width, TEST_ROW (live_turns).height);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST;

/* The turn changes while the still is being developed. */
GST_START_TEST (test_a_still_keeps_its_turn)
{
  g_autoptr (TestRun) run =
      test_run_new (AUTO " video-direction=90r" SMALL TEST_SINK
                         " src.src_0 ! video/x-raw,framerate=0/1 ! appsink "
                         "name=still async=false sync=false");
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstSample) preview = test_run_start (run, 0);
  g_autoptr (GstSample) still = NULL;

  g_signal_emit_by_name (src, "capture");
  /* Until the preview is back from the still's mode. */
  do {
    gst_sample_unref (preview);
    preview = test_run_pull (run);
  } while (!GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (preview)));
  g_object_set (src, "video-direction", GST_VIDEO_ORIENTATION_IDENTITY, NULL);
  gst_sample_unref (test_run_pull_after (run, 3));

  still = test_run_pull_from (run, "still");
  test_sample_assert_size (still, 2464, 3280);
  assert_steered_like (still, preview);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const struct
{
  const gchar *uri, *device, *read_back;
  gdouble zoom;
} uris[] = {
  { "cam://", "", "cam://", 1 },
  { "cam:///dev/video2", "/dev/video2", "cam:///dev/video2", 1 },
  { "cam://imx219%2010-0010", "imx219 10-0010", "cam://imx219%2010-0010", 1 },
  { "cam://sim:vin,lux@9=5?camera=1&zoom=2.5", "sim:vin,lux@9=5",
      "cam://sim:vin,lux@9=5?camera=1", 2.5 },
};

GST_START_TEST (test_uri)
{
  g_autoptr (GstElement) src = gst_object_ref_sink (
      gst_element_make_from_uri (GST_URI_SRC, TEST_ROW (uris).uri, NULL, NULL));
  g_autofree gchar *uri = gst_uri_handler_get_uri (GST_URI_HANDLER (src));
  g_autofree gchar *device = NULL;
  gdouble zoom;

  g_object_get (src, "device", &device, "zoom", &zoom, NULL);
  fail_unless_equals_string (device, TEST_ROW (uris).device);
  fail_unless_equals_string (uri, TEST_ROW (uris).read_back);
  fail_unless_equals_float (zoom, TEST_ROW (uris).zoom);
}
GST_END_TEST;

static const struct
{
  const gchar *uri, *complaint;
} bad_uris[] = {
  { "cam:sim", "is no URI" },
  { "cam://si%zz", "is no URI" },
  { "cam://sim?zoom", "PROPERTY=VALUE" },
  { "cam://sim?zoom=2&", "PROPERTY=VALUE" },
  { "cam://sim?zoom=2&zom=2", "no property" },
  { "cam://sim?zoom=99", "no value" },
  { "cam://sim?awb-mode=dusk", "no value" },
  { "cam://sim?i2c-bus=1", "cannot be set" },
  { "cam://sim?isp-config=a.json", "cannot be set" },
  { "cam://sim?stats=a", "cannot be set" },
};

GST_START_TEST (test_a_bad_uri_changes_nothing)
{
  g_autoptr (TestRun) run =
      test_run_new ("camautosrc name=src device=old ! fakesink");
  g_autoptr (GError) error = NULL;
  g_autofree gchar *device = NULL;
  gdouble zoom;

  fail_if (
      gst_uri_handler_set_uri (GST_URI_HANDLER (test_run_element (run, "src")),
          TEST_ROW (bad_uris).uri, &error));
  fail_unless (strstr (error->message, TEST_ROW (bad_uris).complaint), "%s",
      error->message);
  g_object_get (
      test_run_element (run, "src"), "device", &device, "zoom", &zoom, NULL);
  fail_unless_equals_string (device, "old");
  fail_unless_equals_float (zoom, 1);
}
GST_END_TEST;

static void
assert_property (TestRun *run, const gchar *name, const gchar *expected)
{
  g_autofree gchar *text = test_run_get_text (run, "src", name);

  fail_unless_equals_string (text, expected);
}

GST_START_TEST (test_presets)
{
  g_autoptr (TestRun) run = test_run_new (
      AUTO " awb-mode=tungsten ae-region=<0.0,0.0,0.5,0.5>" SMALL TEST_SINK);
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstSample) steered = test_run_start (run, SETTLED);
  g_autoptr (TestRun) other =
      test_run_new ("camautosrc name=src device=other ! fakesink");
  g_autofree gchar *region = test_run_get_text (run, "src", "ae-region");
  g_autoptr (GstSample) manual = NULL;
  g_autoptr (GstSample) again = NULL;

  fail_unless (gst_preset_save_preset (GST_PRESET (src), "auto"));
  g_object_set (src, "exposure-time", 4000.0, "zoom", 2.0, NULL);
  gst_sample_unref (test_run_pull_after (run, 5));
  fail_unless (gst_preset_save_preset (GST_PRESET (src), "manual"));

  fail_unless (gst_preset_load_preset (GST_PRESET (src), "auto"));
  again = test_run_pull_after (run, SETTLED);
  assert_steered_like (again, steered);
  assert_property (run, "zoom", "1");
  fail_unless (gst_preset_load_preset (GST_PRESET (src), "manual"));
  manual = test_run_pull_after (run, 5);
  assert_near (test_sample_meta (manual)->exposure_us, 4000, 20);
  fail_if (gst_preset_load_preset (GST_PRESET (src), "none"));
  assert_property (run, "zoom", "2");
  test_run_assert_quiet (run);

  fail_unless (gst_preset_load_preset (
      GST_PRESET (test_run_element (other, "src")), "auto"));
  assert_property (other, "device", "other");
  assert_property (other, "awb-mode", "tungsten");
  assert_property (other, "ae-region", region);
  assert_property (other, "ae-enable", "true");
  assert_property (other, "exposure-time", "0");
}
GST_END_TEST;

GST_START_TEST (test_a_preset_leaves_the_masks)
{
  g_autoptr (TestRun) run = test_run_new ("camautosrc name=src ! fakesink");
  GstElement *src = test_run_element (run, "src");
  g_autofree gchar *masks = NULL;

  fail_unless (gst_preset_save_preset (GST_PRESET (src), "bare"));
  gst_util_set_object_arg (G_OBJECT (src), "boxes",
      "<\"b,x=0.0,y=0.0,width=0.5,height=0.5,fill=true\">");
  masks = test_run_get_text (run, "src", "boxes");
  fail_unless (strstr (masks, "width"));
  fail_unless (gst_preset_load_preset (GST_PRESET (src), "bare"));
  assert_property (run, "boxes", masks);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *board, *chosen;
} boards[] = {
  { "a sensor in a graph", "sim", "camautosrc" },
  { "a vendor's stack", "sim:vin", "camautosrc" },
  { "a plain node with a raw sensor", "sim:i2c", "camautosrc" },
  { "a webcam", "sim,variant=uvc", "v4l2src" },
  { "no camera", "sim,variant=none", "v4l2src" },
};

/* videotestsrc stands in for a v4l2src, which opens whatever it is given. */
GST_START_TEST (test_autovideosrc)
{
  g_autoptr (GstElement) model =
      gst_object_ref_sink (gst_element_factory_make ("videotestsrc", NULL));
  g_autoptr (TestRun) run = test_run_new ("autovideosrc name=auto ! fakesink");
  g_autoptr (GObject) child = NULL;
  g_autofree gchar *suffix = g_strndup (
      TEST_ROW (boards).chosen, strlen (TEST_ROW (boards).chosen) - 4);

  gst_element_register (
      NULL, "v4l2src", GST_RANK_PRIMARY, G_OBJECT_TYPE (model));
  g_setenv ("GST_CAM_PROVIDER_DEVICE", TEST_ROW (boards).board, TRUE);
  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_READY));
  child = gst_child_proxy_get_child_by_index (
      GST_CHILD_PROXY (test_run_element (run, "auto")), 0);
  fail_unless (g_str_has_suffix (GST_OBJECT_NAME (child), suffix), "%s",
      GST_OBJECT_NAME (child));
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_a_device_configures_either_source)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");
  g_autoptr (TestRun) run =
      test_run_new ("camsrc name=src ! fakesink name=sink");
  g_autolist (GstDevice) devices = NULL;
  g_autoptr (GstElement) made = NULL;

  g_setenv ("GST_CAM_PROVIDER_DEVICE", "sim", TRUE);
  devices = gst_device_provider_get_devices (provider);
  made = gst_object_ref_sink (gst_device_create_element (devices->data, NULL));
  fail_unless_equals_string (
      GST_OBJECT_NAME (gst_element_get_factory (made)), "camautosrc");
  fail_unless (gst_device_reconfigure_element (devices->next->data, made));
  fail_unless (gst_device_reconfigure_element (
      devices->next->data, test_run_element (run, "src")));
  assert_property (run, "camera", "1");
  fail_if (gst_device_reconfigure_element (
      devices->data, test_run_element (run, "sink")));
}
GST_END_TEST;

static Suite *
autosrc_suite (void)
{
  Suite *suite = suite_create ("autosrc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_has_the_properties_of_both);
  test_add_rows (tcase, test_steers_as_camctrl_does, TEST_TABLE (layouts));
  test_add_rows (tcase, test_every_picture_has_settled, TEST_TABLE (rates));
  tcase_add_test (tcase, test_starts_again);
  test_add_rows (
      tcase, test_is_quiet_about_what_a_camera_lacks, TEST_TABLE (unsteerable));
  test_add_rows (tcase, test_an_idle_setting_is_reported, TEST_TABLE (idle));
  test_add_rows (tcase, test_stands_aside, TEST_TABLE (programs));
  tcase_add_test (tcase, test_yields_to_the_user);
  tcase_add_test (tcase, test_yields_to_an_applications_controller);
  test_add_rows (tcase, test_turns_as_videoflip_does, TEST_STRINGS (directions),
      TEST_STRINGS (formats));
  tcase_add_test (tcase, test_only_what_is_not_turned_is_tagged);
  tcase_add_test (tcase, test_a_sideways_camera_is_upright);
  test_add_rows (tcase, test_turns_while_playing, TEST_TABLE (live_turns));
  tcase_add_test (tcase, test_a_still_keeps_its_turn);
  test_add_rows (tcase, test_uri, TEST_TABLE_BY (uris, uri));
  test_add_rows (
      tcase, test_a_bad_uri_changes_nothing, TEST_TABLE_BY (bad_uris, uri));
  tcase_add_test (tcase, test_presets);
  tcase_add_test (tcase, test_a_preset_leaves_the_masks);
  test_add_rows (tcase, test_autovideosrc, TEST_TABLE (boards));
  tcase_add_test (tcase, test_a_device_configures_either_source);
  return suite;
}

GST_CHECK_MAIN (autosrc)
