/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator's Allwinner VIN boards, through bare system calls. */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>

#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define MPLANE V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
#define NV12 V4L2_PIX_FMT_NV12
#define COUNT 4
#define SETTLE_TIME \
  "/sys/devices/platform/soc/5800800.vind/5810200.mipi/settle_time"

typedef struct
{
  Rig rig;
  guint8 *memory[COUNT];
  struct v4l2_plane plane;
  struct v4l2_buffer buffer;
} Node;

static const struct
{
  const gchar *options, *die;
  gboolean linux_4, new_bsp, pads_rows;
} chips[] = {
  { "variant=t507", "sun50iw9", TRUE, FALSE, FALSE },
  { "variant=v853", "sun8iw21", TRUE, FALSE, TRUE },
  { "variant=t113", "sun8iw20", FALSE, FALSE, FALSE },
  { "variant=t527", "sun55iw3", FALSE, TRUE, FALSE },
  { "variant=a733", "sun60iw2", FALSE, TRUE, FALSE },
  { "variant=v821", "sun300iw1", FALSE, TRUE, TRUE },
};

static int
call (const Node *node, unsigned long request, void *arg)
{
  return rig_call (&node->rig, node->rig.video, request, arg);
}

static Node
open_vin (const gchar *options)
{
  Node node = { .rig = rig_open (0, "/dev/v4l-subdev0",
                    "sim:vin,realtime=0,noise=0,scene=grey,%s", options) };

  fail_unless (node.rig.video >= 0 && node.rig.sensor >= 0);
  return node;
}

static void
close_vin (Node *node)
{
  for (guint i = 0; i < COUNT && node->memory[i]; i++)
    node->rig.sys->munmap (node->rig.sys, node->memory[i], node->plane.length);
  rig_close (&node->rig);
}

static int
format_call (Node *node, unsigned long request, guint32 fourcc, guint width,
    guint height)
{
  struct v4l2_format format = { .type = MPLANE,
    .fmt.pix_mp = { .width = width, .height = height, .pixelformat = fourcc } };

  return call (node, request, &format);
}

static struct v4l2_pix_format_mplane
get_format (Node *node)
{
  struct v4l2_format format = { .type = MPLANE };

  assert_call (&node->rig, VIDIOC_G_FMT, &format, 0);
  return format.fmt.pix_mp;
}

static void
set_interval (Node *node, guint numerator, guint denominator)
{
  struct v4l2_streamparm parm = { .type = MPLANE,
    .parm.capture = {
        .capturemode = 2, .timeperframe = { numerator, denominator } } };

  assert_call (&node->rig, VIDIOC_S_PARM, &parm, 0);
}

static void
configure (Node *node, guint32 fourcc, guint width, guint height)
{
  assert_call (&node->rig, VIDIOC_S_INPUT, &(int){ 0 }, 0);
  set_interval (node, 1, 30);
  fail_if (format_call (node, VIDIOC_S_FMT, fourcc, width, height));
}

static int
buffer_call (Node *node, unsigned long request, guint index)
{
  node->buffer = (struct v4l2_buffer){ .index = index,
    .type = MPLANE,
    .memory = V4L2_MEMORY_MMAP,
    .m.planes = &node->plane,
    .length = 1 };
  return call (node, request, &node->buffer);
}

static void
allocate (Node *node)
{
  struct v4l2_requestbuffers request = {
    .count = COUNT, .type = MPLANE, .memory = V4L2_MEMORY_MMAP
  };
  GstCamSys *sys = node->rig.sys;

  assert_call (&node->rig, VIDIOC_REQBUFS, &request, 0);
  for (guint i = 0; i < COUNT; i++) {
    fail_if (buffer_call (node, VIDIOC_QUERYBUF, i));
    node->memory[i] = sys->mmap (
        sys, node->rig.video, node->plane.length, node->plane.m.mem_offset);
    fail_if (node->memory[i] == MAP_FAILED);
    fail_if (buffer_call (node, VIDIOC_QBUF, i));
  }
}

static void
start (Node *node)
{
  allocate (node);
  assert_call (&node->rig, VIDIOC_STREAMON, &(int){ MPLANE }, 0);
}

static const guint8 *
hold (Node *node)
{
  fail_unless_equals_int (rig_poll (&node->rig, 1000), POLLIN);
  fail_if (buffer_call (node, VIDIOC_DQBUF, 0));
  return node->memory[node->buffer.index];
}

static const guint8 *
take (Node *node, guint n_frames)
{
  const guint8 *pixels = NULL;

  while (n_frames--) {
    pixels = hold (node);
    fail_if (buffer_call (node, VIDIOC_QBUF, node->buffer.index));
  }
  return pixels;
}

GST_START_TEST (test_identity_and_order)
{
  Node node = open_vin (chips[__i__].options);
  GstCamSys *sys = node.rig.sys;
  int fd = sys->open (sys, "/proc/device-tree/compatible", O_RDONLY);
  struct v4l2_frmsizeenum size = { .index = 5 };
  struct v4l2_capability caps;
  gchar text[64] = { 0 };

  fail_unless (sys->read (sys, fd, text, sizeof (text) - 1) > 0);
  fail_unless (strstr (text + strlen (text) + 1, chips[__i__].die) != NULL);
  sys->close (sys, fd);
  fail_unless (rig_open_node (sys, "/dev/video0") < 0 && errno == EBUSY);
  assert_call (&node.rig, VIDIOC_QUERYCAP, &caps, 0);
  fail_unless_equals_int (
      caps.device_caps == V4L2_CAP_EXT_PIX_FORMAT, chips[__i__].linux_4);

  fail_unless_equals_int (
      format_call (&node, VIDIOC_S_FMT, NV12, 64, 64), EINVAL);
  configure (&node, NV12, 3280, 2464);
  assert_call (&node.rig, VIDIOC_ENUM_FRAMESIZES, &size, EPERM);
  /* The rate outranks the size. */
  fail_unless_equals_int (get_format (&node).width, 1920);

  set_interval (&node, 0, 30);
  set_interval (&node, 1, 21);
  fail_if (format_call (&node, VIDIOC_S_FMT, NV12, 3280, 2464));
  fail_unless_equals_int (get_format (&node).width, 1920);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_layout_and_stop)
{
  /* White, which is neutral on the ISP's defaults too. */
  g_autofree gchar *options =
      g_strconcat (chips[__i__].options, ",lux=100000", NULL);
  Node node = open_vin (options);
  guint chroma = 112 * (chips[__i__].pads_rows ? 80 : 72);
  const guint8 *pixels;

  configure (&node, NV12, 100, 72);
  fail_unless_equals_int (get_format (&node).plane_fmt[0].bytesperline, 0);
  start (&node);
  fail_unless_equals_int (get_format (&node).plane_fmt[0].bytesperline, 150);
  pixels = take (&node, 1);
  fail_unless_equals_int (node.plane.bytesused, 112 * 80 * 3 / 2);
  fail_unless (pixels[100 * 72 - 1] > 64 && pixels[100 * 72] == 0);
  fail_unless_equals_int (pixels[chroma - 1], 0);
  fail_unless_equals_int (pixels[chroma], 128);
  fail_unless (node.rig.sys->mmap (node.rig.sys, node.rig.video,
                   node.plane.length, node.plane.m.mem_offset) == MAP_FAILED);

  assert_call (&node.rig, VIDIOC_STREAMOFF, &(int){ MPLANE }, 0);
  fail_unless_equals_int (buffer_call (&node, VIDIOC_QUERYBUF, 0),
      chips[__i__].linux_4 ? 0 : EINVAL);
  assert_call (&node.rig, VIDIOC_STREAMON, &(int){ MPLANE }, EINVAL);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_exposure)
{
  Node node = open_vin (chips[__i__].options);
  gboolean wide = chips[__i__].new_bsp;
  guint32 config[19] = { 7 }, values[8] = { 200 * 16 };
  unsigned long set = wide ? 0xC02056FD : 0xC01056FD;
  unsigned long get = wide ? 0xC04C56FC : 0xC03C56FC;
  Rig *rig = &node.rig;
  const guint16 *pixels;

  rig_must (rig, rig->sensor, get, config);
  fail_unless_equals_int (config[0], 7);
  fail_unless_equals_int (
      rig_call (rig, rig->sensor, wide ? 0xC03C56FC : 0xC04C56FC, config),
      EINVAL);
  configure (&node, V4L2_PIX_FMT_SBGGR10, 640, 480);
  rig_must (rig, rig->sensor, get, config);
  fail_unless_equals_int (config[wide ? 17 : 13], 0x300f);

  values[wide ? 3 : 1] = 32;
  rig_must (rig, rig->sensor, set, values);
  start (&node);
  assert_board (&node.rig, "camera0.gain", 1);
  rig_must (rig, rig->sensor, set, values);
  pixels = (const void *) take (&node, 3);
  assert_board (&node.rig, "camera0.gain", 2);
  assert_near (test_board_get (rig->sys, "camera0.exposure-us"),
      200e6 * config[4] / config[6], 0.01);
  /* Red, the weakest colour, comes first whatever the fourcc says. */
  fail_unless (pixels[0] < pixels[641] && pixels[641] < pixels[1]);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_starvation)
{
  Node node = open_vin ("");

  configure (&node, V4L2_PIX_FMT_GREY, 64, 48);
  start (&node);
  hold (&node);
  hold (&node);
  rig_sleep_us (&node.rig, 100000);
  fail_unless_equals_int (rig_poll (&node.rig, 0), 0);
  assert_board (&node.rig, "video0.lost", 3);
  fail_if (buffer_call (&node, VIDIOC_QBUF, 0));
  hold (&node);
  fail_unless_equals_int (node.buffer.sequence, 7);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_try_format_overruns)
{
  Node node = open_vin ("");

  configure (&node, NV12, 64, 48);
  allocate (&node);
  fail_if (format_call (&node, VIDIOC_TRY_FMT, NV12, 640, 480));
  fail_unless_equals_int (get_format (&node).width, 640);
  ASSERT_CRITICAL (call (&node, VIDIOC_STREAMON, &(int){ MPLANE }));
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_private_calls)
{
  Node node = open_vin (TEST_ROW (chips).options);
  gboolean is_t507 = g_str_equal (TEST_ROW (chips).options, "variant=t507");
  guint32 payload[2] = { 2 };
  gint64 first_us;

  ASSERT_CRITICAL (call (&node, 0xC00456C7, payload));
  assert_call (
      &node.rig, 0xC00856D3, payload, TEST_ROW (chips).new_bsp ? 0 : ENOTTY);
  configure (&node, NV12, 64, 48);
  assert_call (&node.rig, 0xC00856D1, payload, is_t507 ? ENOTTY : 0);
  assert_call (&node.rig, 0xC00456C7, payload, 0);
  start (&node);
  assert_call (&node.rig, 0xC00456C7, &(guint32){ 5 }, 0);
  assert_board (&node.rig, "video0.set-fps-ds", 2);
  assert_board (&node.rig, "video0.misplaced", 1);

  take (&node, 1);
  first_us = node.buffer.timestamp.tv_usec;
  take (&node, 1);
  assert_near ((gdouble) (node.buffer.timestamp.tv_usec - first_us), 1e5, 100);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_settle_time)
{
  Node node = open_vin ("fault=settle,mode=online");
  GstCamSys *sys = node.rig.sys;
  int fd = sys->open (sys, SETTLE_TIME, O_WRONLY);
  g_autofree gchar *times = NULL;
  g_autofree gchar *stalled = NULL;
  g_autofree gchar *running = NULL;

  fail_unless (rig_open_node (sys, "/dev/video1") < 0 && errno == ENOENT);
  configure (&node, NV12, 64, 48);
  start (&node);
  fail_unless_equals_int (sys->write (sys, fd, "0x150\n", 6), 6);
  fail_unless_equals_int (rig_poll (&node.rig, 500), 0);
  stalled = gst_cam_sys_read_text (sys, "/sys/kernel/debug/mpp/vi");
  fail_if (strstr (stalled, "prs_in => x: 640") != NULL);

  fail_unless_equals_int (sys->write (sys, fd, "48", 2), 2);
  take (&node, 2);
  times = gst_cam_sys_read_text (sys, SETTLE_TIME);
  fail_unless (g_str_has_prefix (
      times, "mipi0 settle time = 0x48\nmipi1 settle time = 0x50"));
  running = gst_cam_sys_read_text (sys, "/sys/kernel/debug/mpp/vi");
  fail_unless (strstr (running, "vi0:\nimx219 => mipi0 => csi0 => isp0"));
  fail_unless (strstr (running, "prs_in => x: 640, y: 480"));
  fail_unless (strstr (running, "vi4:\n(efault)"));
  sys->close (sys, fd);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_sensor_flip)
{
  Node node = open_vin ("flip=sensor");
  struct v4l2_control flip = { V4L2_CID_HFLIP, 1 };

  configure (&node, NV12, 64, 48);
  assert_call (&node.rig, VIDIOC_S_CTRL, &flip, EPERM);
  start (&node);
  assert_call (&node.rig, VIDIOC_S_CTRL, &flip, 0);
  take (&node, 2);
  fail_unless_equals_int (node.buffer.sequence, 6);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_lens_limits_need_no_word_alignment)
{
  Node node = open_vin ("");
  _Alignas(4) guint16 limits[] = { 0, 100, 200 };

  rig_must (&node.rig, node.rig.sensor, 0xC0045701, limits + 1);
  rig_must (&node.rig, node.rig.sensor, 0xC0045700, &(guint32){ 900 });
  assert_board (&node.rig, "camera0.lens", 200);
  close_vin (&node);
}
GST_END_TEST;

GST_START_TEST (test_yuv_sensor)
{
  Node bayer = open_vin ("");
  Node node = open_vin ("sensor0=ov5640,sensor1=none,lux=10");
  Node empty = { .rig = { .sys = node.rig.sys } };
  struct v4l2_control type = { 0x0098195E, 1 };

  configure (&node, NV12, 64, 48);
  assert_call (&node.rig, VIDIOC_G_CTRL, &type, 0);
  fail_unless_equals_int (type.value, 0);
  start (&node);
  assert_near (take (&node, 1)[0], 117, 2);
  assert_call (&node.rig, VIDIOC_STREAMOFF, &(int){ MPLANE }, 0);
  /* A parallel sensor has no TDM stage to slow down. */
  ASSERT_CRITICAL (call (&node, 0xC00856D2, &(guint64){ 0 }));

  empty.rig.video = rig_open_node (node.rig.sys, "/dev/video1");
  assert_call (&empty.rig, VIDIOC_S_INPUT, &(int){ 0 }, EINVAL);
  node.rig.sys->close (node.rig.sys, empty.rig.video);
  close_vin (&node);
  close_vin (&bayer);
}
GST_END_TEST;

static Suite *
simvin_suite (void)
{
  Suite *suite = suite_create ("simvin");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_identity_and_order, 0, G_N_ELEMENTS (chips));
  tcase_add_loop_test (tcase, test_layout_and_stop, 0, G_N_ELEMENTS (chips));
  tcase_add_loop_test (tcase, test_exposure, 0, G_N_ELEMENTS (chips));
  test_add_rows (tcase, test_private_calls, TEST_TABLE_BY (chips, options));
  tcase_add_test (tcase, test_starvation);
  tcase_add_test (tcase, test_try_format_overruns);
  tcase_add_test (tcase, test_settle_time);
  tcase_add_test (tcase, test_sensor_flip);
  tcase_add_test (tcase, test_lens_limits_need_no_word_alignment);
  tcase_add_test (tcase, test_yuv_sensor);
  return suite;
}

GST_CHECK_MAIN (simvin)
