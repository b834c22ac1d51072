/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* TV decoders and HDMI bridges in a media graph. */

#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/generic/gstcamedid.h"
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

static guint
count_edid_blocks (GstCamFile *chip)
{
  struct v4l2_subdev_edid edid = { 0 };

  fail_unless_equals_int (
      gst_cam_file_try (chip, VIDIOC_SUBDEV_G_EDID, &edid), 0);
  return edid.blocks;
}

static void
assert_mode (GstSample *sample, gint width, gint height, gint fps)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  test_sample_assert_size (sample, width, height);
  assert_near ((gdouble) info.fps_n / info.fps_d, fps, 0);
}

static const gchar *const hdmi_caps[] = { "video/x-raw",
  "video/x-raw,format=RGB,width=1280,framerate=50/1" };

GST_START_TEST (test_bridge_gets_an_edid_for_the_stream)
{
  g_autoptr (GstCamSys) board = test_board_open (HDMI);
  g_autoptr (GstCamFile) chip = gst_cam_file_open (board, CHIP, NULL);
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" HDMI " ! %s" TEST_SINK, TEST_ROW (hdmi_caps));
  g_autoptr (GstSample) sample = NULL;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  fail_unless_equals_int (count_edid_blocks (chip), 0);
  sample = test_run_start (run, 0);
  assert_mode (sample, 1280, 720, 50);
  test_run_assert_quiet (run);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (count_edid_blocks (chip), 0);
}
GST_END_TEST;

GST_START_TEST (test_users_edid_stays)
{
  g_autoptr (GstCamSys) board = test_board_open (HDMI);
  g_autoptr (GstCamFile) chip = gst_cam_file_open (board, CHIP, NULL);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" HDMI " num-buffers=1 ! fakesink");
  guint8 blocks[GST_CAM_EDID_BLOCKS][GST_CAM_EDID_BLOCK_SIZE];
  struct v4l2_subdev_edid edid = { .blocks = 1, .edid = blocks[0] };

  /* Without the extension; the checksum takes up the difference. */
  gst_cam_edid_write (blocks);
  blocks[0][126]--;
  blocks[0][127]++;
  fail_unless_equals_int (
      gst_cam_file_try (chip, VIDIOC_SUBDEV_S_EDID, &edid), 0);
  test_run_to_eos (run);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (count_edid_blocks (chip), 1);
}
GST_END_TEST;

GST_START_TEST (test_new_source_brings_new_caps)
{
  g_autoptr (TestRun) run = test_run_new (
      "camsrc name=src device=" HDMI ",timings@3=480p60" TEST_SINK);
  g_autoptr (GstSample) early = test_run_start (run, 0);
  g_autoptr (GstSample) later = test_run_pull_after (run, 3);

  assert_mode (early, 1280, 720, 50);
  assert_mode (later, 640, 480, 60);
  fail_unless_equals_int (test_run_stat (run, "restarts"), 0);
}
GST_END_TEST;

GST_START_TEST (test_bridge_waits_for_a_signal)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" HDMI ",signal=0 ! fakesink async=false");

  test_run_play (run);
  test_run_wait_for (run, GST_MESSAGE_WARNING, "has no signal", 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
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
  test_add_rows (
      tcase, test_bridge_gets_an_edid_for_the_stream, TEST_STRINGS (hdmi_caps));
  tcase_add_test (tcase, test_users_edid_stays);
  tcase_add_test (tcase, test_new_source_brings_new_caps);
  tcase_add_test (tcase, test_bridge_waits_for_a_signal);
  return suite;
}

GST_CHECK_MAIN (mainlinevideo)
