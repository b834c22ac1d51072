/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc: caps, time, the signal's comings and goings, and slow consumers. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define TVD "tvdsrc name=src device=sim:tvd,realtime=0,noise=0,variant=%s"
#define LOST "locked=(boolean)false"
#define FOUND "locked=(boolean)true"

static const gchar *const variants[] = { "l1", "l2", "l3", "b1", "b2",
  "b2-t507", "c1", "c2", "l4" };
/* The last cannot report a standard. */
#define N_VARIANTS G_N_ELEMENTS (variants)
#define N_DETECTING (N_VARIANTS - 1)

static guint8
luma_at (GstSample *sample, gint x, gint y)
{
  return test_sample_code (sample, x, y, GST_VIDEO_COMP_Y);
}

static gboolean
is_black (GstSample *sample, gint x, gint y)
{
  gdouble rgb[3];

  test_sample_rgb (sample, x - 20, y - 20, 40, 40, rgb);
  return rgb[0] + rgb[1] + rgb[2] < 3;
}

/* Input 0 is the reddish one. */
static gboolean
shows_input_0 (GstSample *sample)
{
  gdouble rgb[3];

  test_sample_rgb (sample, 340, 220, 40, 40, rgb);
  return rgb[0] > rgb[1] + 40 && rgb[0] > rgb[2] + 40;
}

static void
assert_caps (GstSample *sample, const gchar *text)
{
  g_autoptr (GstCaps) expected = gst_caps_from_string (text);

  fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), expected),
      "the caps are %s", gst_caps_to_string (gst_sample_get_caps (sample)));
}

#define NTSC_CAPS \
  "video/x-raw,format=NV12,width=720,height=480,framerate=30000/1001," \
  "interlace-mode=interleaved,field-order=bottom-field-first," \
  "pixel-aspect-ratio=10/11,colorimetry=bt601"
#define PAL_CAPS \
  "video/x-raw,format=NV12,width=720,height=576,framerate=25/1," \
  "interlace-mode=interleaved,field-order=top-field-first," \
  "pixel-aspect-ratio=12/11,colorimetry=bt601"

static const TestInt is_pal[] = { { "ntsc", FALSE }, { "pal", TRUE } };

GST_START_TEST (test_true_caps_and_even_times)
{
  gboolean pal = TEST_ROW (is_pal).value;
  g_autoptr (TestRun) run = test_run_new (TVD ",standard=%s %s" TEST_SINK,
      TEST_ROW (variants), TEST_ROW (is_pal).name,
      pal && TEST_INDEX (variants) >= N_DETECTING ? "standard=pal" : "");
  GstClockTime last = 0;

  test_run_play (run);
  for (guint i = 0; i < 30; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    GstClockTime time = test_sample_meta (sample)->capture_time;

    assert_caps (sample, pal ? PAL_CAPS : NTSC_CAPS);
    fail_unless (
        GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED));
    fail_unless_equals_int (
        GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF), pal);
    fail_if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED));
    if (i > 0)
      assert_near (time - last, pal ? 40e6 : 1001e6 / 30, 1e6);
    last = time;
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT, NULL), 0);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

static const gchar *const i420_variants[] = { "l2", "c2" };

GST_START_TEST (test_i420_and_field_order_on_request)
{
  g_autoptr (TestRun) run = test_run_new (TVD
      " field-order=top-field-first ! video/x-raw,format=I420" TEST_SINK,
      TEST_ROW (i420_variants));
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_caps (sample, "video/x-raw,format=I420,field-order=top-field-first");
  fail_unless (shows_input_0 (sample));
}
GST_END_TEST;

/* Pulls until the picture is, or is not, there; returns how long that took. */
static gdouble
pull_until (TestRun *run, gboolean picture, gint height, GstClockTime *last)
{
  GstClockTime begin = *last;

  for (guint i = 0; i < 200; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstClockTime time = test_sample_meta (sample)->capture_time;
    GstVideoInfo info;

    fail_unless (time > *last);
    *last = time;
    begin = begin ? begin : time;
    test_sample_info (sample, &info);
    if (info.height == height &&
        (picture ? shows_input_0 (sample) : is_black (sample, 360, 240)))
      return (gdouble) (time - begin) / GST_SECOND;
  }
  ck_abort_msg ("the picture did not %s", picture ? "come" : "go");
  return 0;
}

static gboolean
has_signal (TestRun *run)
{
  gboolean signal;

  g_object_get (test_run_element (run, "src"), "signal", &signal, NULL);
  return signal;
}

GST_START_TEST (test_signal_comes_and_goes)
{
  g_autoptr (TestRun) run = test_run_new (TVD
      ",signal=0,signal@60=1,signal@120=0,signal@180=1" TEST_SINK,
      variants[__i__]);
  GstClockTime last = 0;

  /* The changes are 2 s apart, and each has to show within 1 s. */
  test_run_play (run);
  pull_until (run, FALSE, 480, &last);
  fail_if (has_signal (run));
  fail_unless (pull_until (run, TRUE, 480, &last) < 3);
  fail_unless (has_signal (run));
  fail_unless (pull_until (run, FALSE, 480, &last) < 3);
  fail_unless (pull_until (run, TRUE, 480, &last) < 3);
  gst_sample_unref (test_run_pull_after (run, 40));

  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT, LOST), 2);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT, FOUND), 2);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_standard_changes_while_playing)
{
  g_autoptr (TestRun) run = test_run_new (
      TVD ",standard@40=pal,standard@100=ntsc" TEST_SINK, variants[__i__]);
  GstClockTime last = 0;
  gint detected;

  test_run_play (run);
  pull_until (run, TRUE, 480, &last);
  pull_until (run, TRUE, 576, &last);
  g_object_get (
      test_run_element (run, "src"), "detected-standard", &detected, NULL);
  fail_unless_equals_int (detected, 2);
  pull_until (run, TRUE, 480, &last);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT, "pal"), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST;

GST_START_TEST (test_one_input_of_four_is_lost)
{
  static const gchar *const mosaics[] = { "l1", "l2", "l3", "b2" };
  g_autoptr (TestRun) run = test_run_new (TVD
      ",signal=0,signal@30=1,signal@90=1101 layout=2x2" TEST_SINK,
      mosaics[__i__]);
  g_autoptr (GstSample) sample = NULL;
  GstClockTime last = 0;

  test_run_play (run);
  pull_until (run, TRUE, 960, &last);
  sample = test_run_pull_after (run, 100);
  fail_unless (shows_input_0 (sample));
  fail_unless (is_black (sample, 360, 720));
  fail_if (is_black (sample, 1080, 720));
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT, LOST), 5);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ELEMENT, "channel=(int)2, " LOST), 2);
}
GST_END_TEST;

GST_START_TEST (test_other_policies)
{
  g_autoptr (TestRun) wait = test_run_new (
      TVD ",signal=0,signal@200=1 no-signal=wait" TEST_SINK, variants[__i__]);
  g_autoptr (TestRun) error = test_run_new (
      TVD ",signal@30=0 no-signal=error ! fakesink", variants[__i__]);
  g_autoptr (GstSample) sample = test_run_start (wait, 0);

  fail_unless (shows_input_0 (sample));
  fail_unless_equals_int (test_run_count (wait, GST_MESSAGE_WARNING, NULL), 0);
  gst_element_set_state (wait->pipeline, GST_STATE_NULL);

  test_run_expect_error (error, "no signal on input 0", NULL);
}
GST_END_TEST;

static const gchar *const mosaic_variants[] = { "l2", "b2" };

GST_START_TEST (test_forced_standard_and_layout_while_playing)
{
  g_autoptr (TestRun) run =
      test_run_new (TVD " standard=pal" TEST_SINK, TEST_ROW (mosaic_variants));
  GstClockTime last = 0;

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "sends ntsc"), 1);
  g_object_set (test_run_element (run, "src"), "standard", 1, NULL);
  pull_until (run, TRUE, 480, &last);
  g_object_set (test_run_element (run, "src"), "layout", "1x2", NULL);
  pull_until (run, TRUE, 960, &last);
}
GST_END_TEST;

/* Rows that differ from both their neighbours in the same way. */
static guint
count_combing (GstSample *sample)
{
  GstMapInfo map;
  guint count = 0;

  gst_buffer_map (gst_sample_get_buffer (sample), &map, GST_MAP_READ);
  for (const guint8 *p = map.data + 720; p < map.data + 720 * 479; p++)
    count += (p[0] - p[-720]) * (p[0] - p[720]) > 400;
  gst_buffer_unmap (gst_sample_get_buffer (sample), &map);
  return count;
}

GST_START_TEST (test_deinterlace_deinterlaces)
{
  g_autoptr (TestRun) woven = test_run_new (TVD TEST_SINK, "l2");
  g_autoptr (TestRun) run = test_run_new (TVD " ! deinterlace" TEST_SINK, "l3");
  g_autoptr (GstSample) before = NULL;
  g_autoptr (GstSample) after = NULL;

  before = test_run_take (woven, 5);
  after = test_run_take (run, 5);
  assert_caps (
      after, "video/x-raw,interlace-mode=progressive,framerate=60000/1001");
  fail_unless (count_combing (before) > 100);
  fail_unless (count_combing (after) < count_combing (before) / 10);
}
GST_END_TEST;

static void
count_copy (G_GNUC_UNUSED GstElement *sink, GstBuffer *buffer,
    G_GNUC_UNUSED GstPad *pad, guint *n_copies)
{
  /* The driver's buffers belong to no pool. */
  *n_copies += buffer->pool != NULL;
}

GST_START_TEST (test_frames_are_lent_while_there_are_spares)
{
  g_autoptr (TestRun) run = test_run_new (TVD
      " num-buffers=20 ! fakesink name=sink signal-handoffs=true",
      variants[__i__]);
  guint n_copies = 0;

  g_signal_connect (test_run_element (run, "sink"), "handoff",
      G_CALLBACK (count_copy), &n_copies);
  test_run_to_eos (run);
  /* c2 has no NV12. */
  fail_unless_equals_int (
      n_copies, g_str_equal (variants[__i__], "c2") ? 20 : 0);
}
GST_END_TEST;

static const gchar *const tearing[] = { "l2", "l3", "b2" };

/* In real time: on the virtual clock no consumer is slow. */
GST_START_TEST (test_slow_consumer_gets_no_torn_picture)
{
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc device=sim:tvd,noise=0,variant=%s" TEST_SINK, tearing[__i__]);
  GstSample *held[10];
  guint8 numbers[G_N_ELEMENTS (held)];

  test_run_play (run);
  for (guint i = 0; i < G_N_ELEMENTS (held); i++) {
    held[i] = test_run_pull (run);
    numbers[i] = luma_at (held[i], 8, 8);
    fail_unless (i == 0 || numbers[i] != numbers[i - 1]);
    g_usleep (i % 3 ? 50000 : 250000);
  }
  for (guint i = 0; i < G_N_ELEMENTS (held); i++) {
    fail_unless_equals_int (luma_at (held[i], 8, 8), numbers[i]);
    fail_unless_equals_int (luma_at (held[i], 8, 472), numbers[i]);
    gst_sample_unref (held[i]);
  }
}
GST_END_TEST;

/* The driver has enough buffers again by the time that the source looks. */
GST_START_TEST (test_late_buffers_hide_no_shortage)
{
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc device=sim:tvd,noise=0,variant=%s" TEST_SINK, tearing[__i__]);
  GstSample *held[4];
  guint8 number = 0;

  test_run_play (run);
  for (guint n_held = 3; n_held <= G_N_ELEMENTS (held); n_held++) {
    for (guint i = 0; i < n_held; i++)
      held[i] = test_run_pull (run);
    g_usleep (300000);
    for (guint i = 0; i < n_held; i++)
      gst_sample_unref (held[i]);

    for (guint i = 0; i < 4; i++) {
      g_autoptr (GstSample) sample = test_run_pull (run);

      fail_unless (shows_input_0 (sample));
      fail_if (luma_at (sample, 8, 8) == number, "a picture came twice");
      number = luma_at (sample, 8, 8);
      fail_unless_equals_int (luma_at (sample, 8, 472), number);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_slow_consumer_is_no_lost_signal)
{
  g_autoptr (TestRun) run =
      test_run_new ("tvdsrc device=sim:tvd,noise=0,signal=1011,variant=%s "
                    "layout=2x1" TEST_SINK,
          TEST_ROW (mosaic_variants));

  test_run_play (run);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    fail_unless (shows_input_0 (sample));
    g_usleep (200000);
  }
}
GST_END_TEST;

GST_START_TEST (test_color_balance)
{
  static const struct
  {
    const gchar *variant;
    guint n_channels;
  } cases[] = { { "l2", 4 }, { "b2", 2 }, { "l1", 0 } };
  g_autoptr (TestRun) run = test_run_new (TVD TEST_SINK, cases[__i__].variant);
  GstColorBalance *balance = GST_COLOR_BALANCE (test_run_element (run, "src"));
  g_autoptr (GstSample) before = NULL;
  g_autoptr (GstSample) after = NULL;
  const GList *channels;

  before = test_run_start (run, 0);
  channels = gst_color_balance_list_channels (balance);
  fail_unless_equals_int (
      g_list_length ((GList *) channels), cases[__i__].n_channels);

  if (channels)
    gst_color_balance_set_value (balance, channels->data, 200);
  else
    g_object_set (balance, "brightness", 0.2, NULL);
  after = test_run_pull_after (run, 8);
  fail_unless_equals_int (
      luma_at (after, 360, 240) > luma_at (before, 360, 240) + 10,
      channels != NULL);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "brightness"), !channels);
}
GST_END_TEST;

GST_START_TEST (test_stall_and_wrong_element)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim:tvd");
  g_autoptr (TestRun) stalled =
      test_run_new (TVD ",fault@20=stall ! fakesink", "l2");
  g_autoptr (TestRun) camera =
      test_run_new ("camsrc device=sim:tvd ! fakesink");
  g_autoptr (TestRun) none = test_run_new ("tvdsrc device=sim ! fakesink");

  test_run_expect_error (stalled, "no frame", NULL);
  test_run_expect_error (camera, "for tvdsrc", NULL);
  test_run_expect_error (none, "No TV decoder", NULL);
  test_board_assert_idle (board);
}
GST_END_TEST;

static Suite *
tvdsignal_suite (void)
{
  Suite *suite = suite_create ("tvdsignal");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_true_caps_and_even_times, TEST_TABLE (is_pal),
      TEST_STRINGS (variants));
  test_add_rows (tcase, test_i420_and_field_order_on_request,
      TEST_STRINGS (i420_variants));
  tcase_add_loop_test (tcase, test_signal_comes_and_goes, 0, N_VARIANTS);
  tcase_add_loop_test (
      tcase, test_standard_changes_while_playing, 0, N_DETECTING);
  tcase_add_loop_test (tcase, test_one_input_of_four_is_lost, 0, 4);
  tcase_add_loop_test (tcase, test_other_policies, 0, N_VARIANTS);
  test_add_rows (tcase, test_forced_standard_and_layout_while_playing,
      TEST_STRINGS (mosaic_variants));
  tcase_add_test (tcase, test_deinterlace_deinterlaces);
  tcase_add_loop_test (
      tcase, test_frames_are_lent_while_there_are_spares, 0, N_VARIANTS);
  tcase_add_loop_test (tcase, test_slow_consumer_gets_no_torn_picture, 0, 3);
  tcase_add_loop_test (tcase, test_late_buffers_hide_no_shortage, 0, 3);
  test_add_rows (tcase, test_slow_consumer_is_no_lost_signal,
      TEST_STRINGS (mosaic_variants));
  tcase_add_loop_test (tcase, test_color_balance, 0, 3);
  tcase_add_test (tcase, test_stall_and_wrong_element);
  return suite;
}

GST_CHECK_MAIN (tvdsignal)
