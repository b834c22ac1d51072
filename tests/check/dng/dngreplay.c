/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What camdngenc records, camdngdec and camisp make again. */

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define CAMERA \
  "camsrc name=cam sensor-mode=640x480 num-buffers=%u " \
  "device=sim,realtime=0,shading=1,cct=6500,lux@12=60,cct@12=3000 "
/* An appsink that waits at an early EOS blocks its own change to PLAYING. */
#define PICTURE \
  " ! video/x-raw,format=RGB ! appsink name=sink sync=false async=false " \
  "wait-on-eos=false "
#define RECORD " ! camdngenc ! multifilesink async=false location=%%02d.dng "
#define FILES "multifilesrc location=%02d.dng ! camdngdec"

static const struct
{
  const gchar *name;
  guint n_frames;
  const gchar *live;
  /* The picture comes after this. */
  const gchar *branch;
} recordings[] = {
  { "a pad of its own", 30, "cam.src_0 ! queue", "cam.src ! camctrl" },
  { "a tee", 30, "! video/x-bayer ! tee name=t t.", "t. ! camisp ! camctrl" },
  { "properties", 4,
      "isp-quality=medium denoise=2 temporal-denoise=1 tone-mapping=1 zoom=1.5 "
      "black-level=60.5 color-matrix=<1.5,-0.5,0.0,0.0,1.0,0.0,0.0,-0.2,1.2> "
      "saturation=1.3 demosaic=best video-direction=180 cam.src_0",
      "cam.src" },
  { "a tuning", 2,
      "isp-config=tuning.json isp-params=\"p,sharpness=2\" cam.src_0",
      "cam.src" },
};

static gint
largest_difference (GstSample *a, GstSample *b)
{
  GstMapInfo p, q;
  gint most = 0;

  gst_buffer_map (gst_sample_get_buffer (a), &p, GST_MAP_READ);
  gst_buffer_map (gst_sample_get_buffer (b), &q, GST_MAP_READ);
  assert_equals_uint64 (p.size, q.size);
  for (gsize i = 0; i < p.size; i++)
    most = MAX (most, ABS (p.data[i] - q.data[i]));
  gst_buffer_unmap (gst_sample_get_buffer (a), &p);
  gst_buffer_unmap (gst_sample_get_buffer (b), &q);
  return most;
}

GST_START_TEST (test_equals_live)
{
  const guint n_frames = TEST_ROW (recordings).n_frames;
  g_autoptr (TestRun) live = test_run_new (CAMERA "%s" RECORD "%s" PICTURE,
      n_frames, TEST_ROW (recordings).live, TEST_ROW (recordings).branch);
  g_autoptr (TestRun) replay = test_run_new ("%s ! camisp" TEST_SINK, FILES);
  GstClockTime start = 0;
  gdouble first_blue = 0;
  gint most = 0;

  g_file_set_contents ("tuning.json",
      "{\"version\": 1, \"red-gain\": 1.8, \"shading\": [{\"green\": "
      "[1, 1.2, 1.9]}], \"decompand\": [[0, 0], [0.5, 0.3], [1, 1]]}",
      -1, NULL);
  gst_util_set_object_arg (G_OBJECT (test_run_element (replay, "sink")), "caps",
      "video/x-raw,format=RGB");
  test_run_play (live);
  test_run_wait_for (live, GST_MESSAGE_EOS, NULL, 1);
  test_run_play (replay);

  for (guint i = 0; i < n_frames; i++) {
    g_autoptr (GstSample) was = test_run_pull (live),
                          is = test_run_pull (replay);
    const GstCamFrameMeta *a = test_sample_meta (was),
                          *b = test_sample_meta (is);
    const GstClockTime pts = GST_BUFFER_PTS (gst_sample_get_buffer (was));

    if (i == 0) {
      start = pts;
      first_blue = b->blue_gain;
    }
    most = MAX (most, largest_difference (was, is));
    fail_unless (a->sequence == b->sequence && a->gain == b->gain &&
        a->capture_time == b->capture_time && a->exposure_us == b->exposure_us);
    assert_equals_uint64 (
        GST_BUFFER_PTS (gst_sample_get_buffer (is)), pts - start);
    if (i == 29)
      fail_unless (b->blue_gain > 1.2 * first_blue && b->exposure_us > 20000);
  }
  GST_INFO ("the largest difference is %d", most);
  assert_near (most, 0, 1);
  test_run_assert_quiet (live);
  test_run_assert_quiet (replay);
}
GST_END_TEST

static void
record (guint n_frames, const gchar *between, const gchar *sink)
{
  g_autoptr (TestRun) run =
      test_run_new (CAMERA "%s ! camdngenc ! %s", n_frames, between, sink);

  test_run_to_eos (run);
  test_run_assert_quiet (run);
}

static GstSample *
develop (const gchar *properties)
{
  g_autoptr (TestRun) run = test_run_new (
      "filesrc location=last.dng ! camdngdec ! camisp %s" TEST_SINK,
      properties);

  return test_run_start (run, 0);
}

GST_START_TEST (test_balanced_without_a_picture)
{
  g_autoptr (GstSample) sample = NULL;

  record (10, "! camctrl ! queue", "multifilesink location=last.dng");
  sample = develop ("");
  assert_near (
      1 / test_sample_meta (sample)->red_gain, 0.245 + 1770 / 6500., 0.05);
  assert_near (
      1 / test_sample_meta (sample)->blue_gain, 0.99 - 1600 / 6500., 0.05);
}
GST_END_TEST

GST_START_TEST (test_user_beats_the_file)
{
  g_autoptr (GstSample) sample = NULL;
  gdouble rgb[3];

  record (1, "red-gain=1.5 blue-gain=2.5", "filesink location=last.dng");
  sample = develop ("red-gain=3 isp-params=\"p,saturation=0\"");
  assert_equals_float (test_sample_meta (sample)->red_gain, 3);
  assert_equals_float (test_sample_meta (sample)->blue_gain, 2.5);
  test_sample_rgb (sample, 0, 0, 64, 64, rgb);
  assert_near (rgb[0], rgb[1], 1.5);
}
GST_END_TEST

GST_START_TEST (test_files_in_one)
{
  g_autoptr (TestRun) run = test_run_new (
      "filesrc location=all.dng ! camdngdec ! "
      "video/x-bayer,framerate=30/1 ! appsink name=sink sync=false");
  guint64 start = 0;

  record (3, "! video/x-bayer,framerate=30/1", "filesink location=all.dng");
  test_run_play (run);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    start = i ? start : test_sample_meta (sample)->sequence;
    assert_equals_uint64 (test_sample_meta (sample)->sequence, start + i);
  }
  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  test_run_assert_quiet (run);
}
GST_END_TEST

static const struct
{
  const gchar *name;
  guint size;
} formats[] = {
  { "video/x-bayer,format=grbg", 20 * 6 },
  { "video/x-bayer,format=bggr10p", 25 * 6 },
  { "video/x-bayer,format=gbrg12p,stride=32", 32 * 6 },
  { "video/x-bayer,format=rggb14p", 35 * 6 },
  { "video/x-bayer,format=rggb16le", 40 * 6 },
  { "video/x-bayer,format=mono10p", 25 * 6 },
  { "video/x-bayer,format=bggr,cfa=RRGGRRGGGGBBGGBB", 20 * 6 },
  { "video/x-bayer,format=bggr10p,cfa=BGRGGIGIRGBGGIGI", 25 * 6 },
  { "video/x-raw,format=GRAY8", 20 * 6 },
  { "video/x-raw,format=GRAY16_LE", 40 * 6 },
};

GST_START_TEST (test_formats)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (22);
  GstSample *samples[2];
  gchar raw[256];

  for (guint i = 0; i < sizeof raw; i++)
    raw[i] = (gchar) g_rand_int (random);
  g_file_set_contents ("x.raw", raw, TEST_ROW (formats).size, NULL);
  g_file_set_contents ("x.json",
      "{\"version\": 1, \"black\": {\"level\": 9, \"bits\": 0}}", -1, NULL);
  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run =
        test_run_new ("filesrc location=x.raw blocksize=50 ! "
                      "%s,width=20,height=6 ! %s" PICTURE,
            TEST_ROW (formats).name,
            i ? "camdngenc isp-config=x.json ! camdngdec ! camisp"
              : "camisp black-level=9");

    samples[i] = test_run_start (run, 0);
  }
  fail_unless (test_samples_equal (samples[0], samples[1]));
  gst_sample_unref (samples[0]);
  gst_sample_unref (samples[1]);
}
GST_END_TEST

static const TestText faults[] = {
  { "camdngenc", "has no caps" },
  { "video/x-bayer,format=rggb,width=64,height=64 ! camdngenc",
      "no whole number of frames" },
  { "video/x-bayer,format=rggb,width=3,height=2 ! camdngenc", "must be even" },
  { "video/x-bayer,format=rggb,width=2,height=2 ! camdngenc isp-config=none",
      "none: cannot be read" },
};

GST_START_TEST (test_bad_input)
{
  g_autoptr (TestRun) run = test_run_new (
      "filesrc location=x.raw ! %s ! fakesink", TEST_ROW (faults).name);

  g_file_set_contents ("x.raw", "12345678", -1, NULL);
  test_run_expect_error (run, TEST_ROW (faults).value, NULL);
}
GST_END_TEST

static Suite *
dngreplay_suite (void)
{
  Suite *suite = suite_create ("dngreplay");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (tcase, test_equals_live, TEST_TABLE (recordings));
  tcase_add_test (tcase, test_balanced_without_a_picture);
  tcase_add_test (tcase, test_user_beats_the_file);
  tcase_add_test (tcase, test_files_in_one);
  test_add_rows (tcase, test_formats, TEST_TABLE (formats));
  test_add_rows (tcase, test_bad_input, TEST_TABLE (faults));
  return suite;
}

GST_CHECK_MAIN (dngreplay)
