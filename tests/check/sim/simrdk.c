/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator's RDK boards, through bare system calls. */

#include <errno.h>

#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define NV12 V4L2_PIX_FMT_NV12

static Rig
open_rdk (const gchar *board, guint node)
{
  return rig_open (
      node, "/dev/v4l-subdev0", "sim:rdk-%s,realtime=0,scene=grey", board);
}

static guint32
enumerate (const Rig *rig)
{
  struct v4l2_fmtdesc format = { .type = CAPTURE };
  struct v4l2_frmsizeenum size = { 0 };

  assert_call (rig, VIDIOC_ENUM_FMT, &format, 0);
  size.pixel_format = format.pixelformat;
  assert_call (rig, VIDIOC_ENUM_FRAMESIZES, &size, 0);
  return format.pixelformat;
}

GST_START_TEST (test_x5_scaler)
{
  Rig rig = open_rdk ("x5,lux=10,fault@1=drop", 8);
  struct v4l2_format format = { .type = CAPTURE,
    .fmt.pix = { .width = 100, .height = 64, .bytesperline = 512 } };

  assert_call (&rig, VIDIOC_G_FMT, &format, EINVAL);
  assert_call (&rig, VIDIOC_S_FMT, &format, EINVAL);
  fail_unless_equals_int (enumerate (&rig), NV12);
  assert_call (&rig, VIDIOC_S_FMT, &format, 0);
  fail_unless_equals_int (format.fmt.pix.bytesperline, 512);
  fail_unless_equals_int (format.fmt.pix.sizeimage, 128 * 64 * 3 / 2);

  rig_prepare (&rig, NV12, 100, 64);
  fail_unless_equals_int (rig.format.bytesperline, 128);
  fail_if (rig_stream_on (&rig));
  for (guint i = 0; i < 3; i++)
    fail_unless_equals_int (rig_take (&rig), i);
  assert_near (test_board_get (rig.sys, "camera0.frames"), 4, 0);
  assert_near (rig.pixels[128], 117, 2);
  fail_unless_equals_int (rig.pixels[8192], 128);
  rig_close (&rig);
}
GST_END_TEST;

static const TestInt is_old[] = { { "new driver", FALSE },
  { "old driver", TRUE } };

GST_START_TEST (test_x5_controls)
{
  gboolean old = TEST_ROW (is_old).value;
  Rig rig = open_rdk (old ? "x5,variant=old" : "x5", 0);
  struct v4l2_control gain = { V4L2_CID_ANALOGUE_GAIN, 128 };
  struct v4l2_streamparm parm = { .type = CAPTURE,
    .parm.capture.timeperframe = { 1, 20 } };

  fail_unless_equals_int (enumerate (&rig), V4L2_PIX_FMT_SRGGB10);
  rig_prepare (&rig, V4L2_PIX_FMT_SRGGB10, 640, 480);
  assert_call (&rig, VIDIOC_S_CTRL, &gain, 0);
  assert_call (&rig, VIDIOC_S_PARM, &parm, old ? ENOTTY : 0);
  fail_if (rig_stream_on (&rig));
  rig_take (&rig);
  assert_near (test_board_get (rig.sys, "camera0.gain"), old ? 1 : 2, 0);
  assert_near (test_board_get (rig.sys, "camera0.fps"), old ? 30 : 20, 0.1);
  rig_close (&rig);
}
GST_END_TEST;

static const TestInt is_raw[] = { { "through the ISP", FALSE },
  { "raw", TRUE } };

GST_START_TEST (test_s100)
{
  gboolean raw = TEST_ROW (is_raw).value;
  Rig rig = open_rdk (raw ? "s100,variant=raw" : "s100", 0);
  g_autofree gchar *scene =
      gst_cam_sys_read_text (rig.sys, "/sys/module/vid_v4l2/parameters/scene");

  fail_unless_equals_string (scene, raw ? "0" : "3");
  rig_prepare (&rig, raw ? V4L2_PIX_FMT_SRGGB10P : NV12, 600, 480);
  fail_unless_equals_int (rig.format.bytesperline, raw ? 800 : 608);
  fail_if (rig_stream_on (&rig));
  rig_take (&rig);
  fail_if (rig.buffer.flags & V4L2_BUF_FLAG_ERROR);
  rig_close (&rig);
}
GST_END_TEST;

static const gchar *const hbn_boards[] = { "s100,variant=hbn",
  "x5,variant=hbn" };

GST_START_TEST (test_hbn_has_no_nodes)
{
  Rig rig = open_rdk (TEST_ROW (hbn_boards), 0);
  g_auto (GStrv) modules = rig.sys->list_dir (rig.sys, "/sys/module");

  fail_unless (rig.video < 0 && rig.sensor < 0);
  fail_unless (g_strv_contains ((const gchar *const *) modules, "hobot_isp"));
  gst_cam_sys_unref (rig.sys);
}
GST_END_TEST;

static Suite *
simrdk_suite (void)
{
  Suite *suite = suite_create ("simrdk");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_x5_scaler);
  test_add_rows (tcase, test_x5_controls, TEST_TABLE (is_old));
  test_add_rows (tcase, test_s100, TEST_TABLE (is_raw));
  test_add_rows (tcase, test_hbn_has_no_nodes, TEST_STRINGS (hbn_boards));
  return suite;
}

GST_CHECK_MAIN (simrdk)
