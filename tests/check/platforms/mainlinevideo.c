/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* TV decoders and HDMI bridges in a media graph. */

#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamv4l2control.h"
#include "tests/support/board.h"
#include "tests/support/rows.h"

#define BOARD "sim:mainline,realtime=0,"
#define HDMI BOARD "sensor=tc358743"
#define CHIP "/dev/v4l-subdev0"

static const struct
{
  const gchar *board, *caps;
} decoders[] = {
  { "variant=rcar-vin,sensor=adv7180,standard=pal",
      "height=576,framerate=25/"
      "1,interlace-mode=interleaved,pixel-aspect-ratio=12/11" },
  { "variant=rcar-vin,sensor=adv7180,standard=ntsc",
      "height=480,framerate=30000/1001,interlace-mode=interleaved" },
  { "sensor=adv7180,standard=pal",
      "height=288,framerate=50/"
      "1,interlace-mode=progressive,pixel-aspect-ratio=6/11" },
  { "sensor=adv7180,standard=ntsc", "height=240,framerate=60000/1001" },
  { "sensor=adv7280,standard=pal",
      "height=576,framerate=50/1,interlace-mode=progressive" },
};

GST_START_TEST (test_decoder_follows_the_standard)
{
  g_autoptr (TestRun) run =
      test_run_new ("tvdsrc device=" BOARD "%s,scene=grey" TEST_SINK,
          TEST_ROW (decoders).board);
  g_autofree gchar *text =
      g_strconcat ("video/x-raw,width=720,", TEST_ROW (decoders).caps, NULL);
  g_autoptr (GstCaps) expected = gst_caps_from_string (text);
  g_autoptr (GstSample) sample = test_run_take (run, 2);
  g_autofree gchar *got = gst_caps_to_string (gst_sample_get_caps (sample));

  fail_unless (
      gst_caps_is_subset (gst_sample_get_caps (sample), expected), "%s", got);
  fail_unless (test_sample_code (sample, 360, 120, 0) > 60);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_decoder_has_controls_and_no_second_input)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD "sensor=adv7180");
  g_autoptr (GstCamFile) chip = gst_cam_file_open (board, CHIP, NULL);
  g_autoptr (TestRun) bright = test_run_new (
      "tvdsrc device=" BOARD "sensor=adv7180 brightness=1" TEST_SINK);
  g_autoptr (TestRun) other = test_run_new (
      "tvdsrc device=" BOARD "sensor=adv7180 channel-map=0,1 ! fakesink");
  g_autoptr (TestRun) camera =
      test_run_new ("camsrc device=" BOARD "sensor=adv7180 ! fakesink");
  g_autoptr (GstSample) sample = test_run_start (bright, 0);
  gint32 value = 0;

  gst_cam_v4l2_control_get (chip, V4L2_CID_BRIGHTNESS, &value);
  fail_unless_equals_int (value, 127);
  gst_element_set_state (bright->pipeline, GST_STATE_NULL);
  gst_cam_v4l2_control_get (chip, V4L2_CID_BRIGHTNESS, &value);
  fail_unless_equals_int (value, 0);

  test_run_expect_error (other, "only 1 of the 2", NULL);
  test_run_expect_error (camera, "adv7180", "for tvdsrc", NULL);
}
GST_END_TEST;

GST_START_TEST (test_decoder_without_signal)
{
  g_autoptr (TestRun) run =
      test_run_new ("tvdsrc device=" BOARD
                    "sensor=adv7180,signal=0 no-signal=error ! fakesink");

  test_run_expect_error (run, "no signal", NULL);
}
GST_END_TEST;

static Suite *
mainlinevideo_suite (void)
{
  Suite *suite = suite_create ("mainlinevideo");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_decoder_follows_the_standard,
      TEST_TABLE_BY (decoders, board));
  tcase_add_test (tcase, test_decoder_has_controls_and_no_second_input);
  tcase_add_test (tcase, test_decoder_without_signal);
  return suite;
}

GST_CHECK_MAIN (mainlinevideo)
