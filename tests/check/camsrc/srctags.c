/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tags that say how camsrc's frames were made. */

#include <gst/tag/tag.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define SIM "camsrc name=src device=sim,realtime=0"
#define SMALL " ! video/x-raw,width=160,height=120"
#define SIDEWAYS \
  "sim:mainline,realtime=0,variant=unicam,sensor=ov5640,rotation=90"

/* The last that the sink has got. */
static GstTagList *
get_tags (TestRun *run, const gchar *sink, GstTagScope scope)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, sink), "sink");

  for (guint i = 0;; i++) {
    g_autoptr (GstEvent) event =
        gst_pad_get_sticky_event (pad, GST_EVENT_TAG, i);
    GstTagList *tags;

    fail_unless (event != NULL);
    gst_event_parse_tag (event, &tags);
    if (gst_tag_list_get_scope (tags) == scope)
      return gst_tag_list_ref (tags);
  }
}

static const gchar *
text_of (const GstTagList *tags, const gchar *tag)
{
  const gchar *text = "";

  gst_tag_list_peek_string_index (tags, tag, 0, &text);
  return text;
}

static gdouble
exposure_us_of (const GstTagList *tags)
{
  const GValue *value =
      gst_tag_list_get_value_index (tags, GST_TAG_CAPTURING_SHUTTER_SPEED, 0);

  fail_unless (value != NULL);
  return 1e6 * gst_value_get_fraction_numerator (value) /
      gst_value_get_fraction_denominator (value);
}

static const TestInt scopes[] = { { "stream", GST_TAG_SCOPE_STREAM },
  { "global", GST_TAG_SCOPE_GLOBAL } };

GST_START_TEST (test_every_pad_is_tagged)
{
  static const gchar *const sinks[] = { "sink", "raw" };
  const gint64 start_s = g_get_real_time () / G_USEC_PER_SEC;
  g_autoptr (TestRun) run = test_run_new (
      SIM " exposure-time=5000 gain=2 digital-gain=1.5 num-buffers=1" SMALL
          TEST_SINK " src.src_0 ! video/x-bayer ! fakesink name=raw");
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  for (guint i = 0; i < G_N_ELEMENTS (sinks); i++) {
    g_autoptr (GstTagList) tags =
        get_tags (run, sinks[i], TEST_ROW (scopes).value);
    g_autoptr (GstDateTime) date = NULL;
    g_autoptr (GDateTime) time = NULL;
    gint iso = 0;

    fail_unless_equals_string (text_of (tags, GST_TAG_DEVICE_MODEL), "imx219");
    fail_unless_equals_string (
        text_of (tags, GST_TAG_CAPTURING_WHITE_BALANCE), "manual");
    fail_unless_equals_string (text_of (tags, GST_TAG_IMAGE_ORIENTATION), "");
    assert_near (
        exposure_us_of (tags), test_sample_meta (sample)->exposure_us, 0.5);
    fail_unless (
        gst_tag_list_get_int (tags, GST_TAG_CAPTURING_ISO_SPEED, &iso));
    fail_unless_equals_int (iso, 300);
    fail_unless (gst_tag_list_get_date_time (tags, GST_TAG_DATE_TIME, &date));
    time = gst_date_time_to_g_date_time (date);
    fail_unless (g_date_time_to_unix (time) >= start_s &&
        g_date_time_to_unix (time) <= g_get_real_time () / G_USEC_PER_SEC);
  }
}
GST_END_TEST;

GST_START_TEST (test_what_is_unknown_is_left_out)
{
  g_autoptr (TestRun) run =
      test_run_new (SIM ",variant=uvc num-buffers=1 ! image/jpeg" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_start (run, 0);
  g_autoptr (GstTagList) tags = get_tags (run, "sink", GST_TAG_SCOPE_STREAM);

  fail_unless (text_of (tags, GST_TAG_DEVICE_MODEL)[0]);
  fail_unless_equals_int (gst_tag_list_n_tags (tags), 2);
}
GST_END_TEST;

static GstPadProbeReturn
count_tags (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  if (GST_EVENT_TYPE (info->data) == GST_EVENT_TAG)
    g_atomic_int_inc ((gint *) count);
  return GST_PAD_PROBE_OK;
}

/* Each event would be a message on a bus that nobody may read. */
GST_START_TEST (test_a_video_gets_few_events)
{
  gint count = 0;
  g_autoptr (TestRun) run =
      test_run_new (SIM " exposure-time=10000" SMALL TEST_SINK);
  GstElement *src = test_run_element (run, "src");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (src, "src");
  g_autoptr (GstTagList) tags = NULL;

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, count_tags, &count, NULL);
  gst_sample_unref (test_run_start (run, 0));
  g_object_set (src, "exposure-time", 11000.0, NULL);
  gst_sample_unref (test_run_pull_after (run, 8));
  fail_unless_equals_int (g_atomic_int_get (&count), G_N_ELEMENTS (scopes));

  g_object_set (src, "exposure-time", 20000.0, NULL);
  gst_sample_unref (test_run_pull_after (run, 8));
  fail_unless_equals_int (g_atomic_int_get (&count), G_N_ELEMENTS (scopes) + 1);
  tags = get_tags (run, "sink", GST_TAG_SCOPE_STREAM);
  assert_near (exposure_us_of (tags), 20000, 20);
}
GST_END_TEST;

GST_START_TEST (test_the_applications_tags_stay)
{
  g_autoptr (TestRun) run = test_run_new (SIM " num-buffers=1" SMALL TEST_SINK);
  GstTagList *given = gst_tag_list_new (
      GST_TAG_TITLE, "gate", GST_TAG_DEVICE_MODEL, "mine", NULL);
  g_autoptr (GstTagList) tags = NULL;
  g_autoptr (GstTagList) stream = NULL;

  gst_tag_list_set_scope (given, TEST_ROW (scopes).value);
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  gst_element_send_event (
      test_run_element (run, "src"), gst_event_new_tag (given));
  gst_sample_unref (test_run_start (run, 0));

  tags = get_tags (run, "sink", TEST_ROW (scopes).value);
  fail_unless_equals_string (text_of (tags, GST_TAG_TITLE), "gate");
  fail_unless_equals_string (text_of (tags, GST_TAG_DEVICE_MODEL), "mine");
  assert_near (exposure_us_of (tags), 10000, 20);
  stream = get_tags (run, "sink", GST_TAG_SCOPE_STREAM);
  fail_if (g_str_equal (text_of (stream, GST_TAG_DEVICE_MODEL), "imx219"));
}
GST_END_TEST;

static const struct
{
  const gchar *name, *device, *direction, *tag;
} turns[] = {
  { "right", "sim,realtime=0", "90r", "rotate-90" },
  { "left", "sim,realtime=0", "90l", "rotate-270" },
  { "transposed", "sim,realtime=0", "ul-lr", "flip-rotate-270" },
  { "transverse", "sim,realtime=0", "ur-ll", "flip-rotate-90" },
  { "a flip is done", "sim,realtime=0", "horiz", "" },
  { "sideways, turned back", SIDEWAYS, "90r", "" },
  { "sideways, turned on", SIDEWAYS, "90l", "rotate-180" },
  /* Mirroring first reverses the turn that follows. */
  { "sideways, mirrored", SIDEWAYS, "horiz", "rotate-90" },
};

GST_START_TEST (test_orientation)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=%s video-direction=%s num-buffers=1 ! "
                    "video/x-raw,width=640,height=480" TEST_SINK,
          TEST_ROW (turns).device, TEST_ROW (turns).direction);
  g_autoptr (GstSample) sample = test_run_start (run, 0);
  g_autoptr (GstTagList) tags = get_tags (run, "sink", GST_TAG_SCOPE_STREAM);

  fail_unless_equals_string (
      text_of (tags, GST_TAG_IMAGE_ORIENTATION), TEST_ROW (turns).tag);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_a_turn_is_taken_back)
{
  g_autoptr (TestRun) run =
      test_run_new (SIM " video-direction=90r" SMALL TEST_SINK);
  g_autoptr (GstTagList) tags = NULL;

  gst_sample_unref (test_run_start (run, 0));
  g_object_set (test_run_element (run, "src"), "video-direction",
      GST_VIDEO_ORIENTATION_IDENTITY, NULL);
  gst_sample_unref (test_run_pull_after (run, 4));
  tags = get_tags (run, "sink", GST_TAG_SCOPE_STREAM);
  fail_unless_equals_string (
      text_of (tags, GST_TAG_IMAGE_ORIENTATION), "rotate-0");
}
GST_END_TEST;

static Suite *
srctags_suite (void)
{
  Suite *suite = suite_create ("srctags");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_every_pad_is_tagged, TEST_TABLE (scopes));
  tcase_add_test (tcase, test_what_is_unknown_is_left_out);
  tcase_add_test (tcase, test_a_video_gets_few_events);
  test_add_rows (tcase, test_the_applications_tags_stay, TEST_TABLE (scopes));
  test_add_rows (tcase, test_orientation, TEST_TABLE (turns));
  tcase_add_test (tcase, test_a_turn_is_taken_back);
  return suite;
}

GST_CHECK_MAIN (srctags)
