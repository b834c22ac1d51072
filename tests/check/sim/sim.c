/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator by itself, through bare V4L2 calls. */

#include <errno.h>
#include <fcntl.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/support/v4l2rig.h"

#define LINE_US (3448 / 182.4)

static int
set_control (const Rig *rig, int fd, guint32 id, gint32 value)
{
  return rig_call (rig, fd, VIDIOC_S_CTRL, &(struct v4l2_control){ id, value });
}

/* Enables the first link that leaves the entity called @name. */
static int
enable_link (const Rig *rig, const gchar *name)
{
  int media = rig_open_node (rig->sys, "/dev/media0");
  struct media_entity_desc entity = { 0 };
  struct media_link_desc links[4];
  int result;

  while (!g_str_equal (entity.name, name)) {
    entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
    rig_must (rig, media, MEDIA_IOC_ENUM_ENTITIES, &entity);
  }
  rig_must (rig, media, MEDIA_IOC_ENUM_LINKS,
      &(struct media_links_enum){ .entity = entity.id, .links = links });
  links[0].flags = MEDIA_LNK_FL_ENABLED;
  result = rig_call (rig, media, MEDIA_IOC_SETUP_LINK, links);
  rig->sys->close (rig->sys, media);
  return result;
}

static void
set_up_graph (const Rig *rig, guint width, guint height)
{
  int receiver = rig_open_node (rig->sys, "/dev/v4l-subdev1");
  struct v4l2_subdev_format pad = {
    .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    .format = { .width = width,
        .height = height,
        .code = MEDIA_BUS_FMT_SRGGB10_1X10 },
  };

  rig_must (rig, rig->sensor, VIDIOC_SUBDEV_S_FMT, &pad);
  rig_must (rig, receiver, VIDIOC_SUBDEV_S_FMT, &pad);
  rig->sys->close (rig->sys, receiver);
}

static Rig
open_board (const gchar *options)
{
  return rig_open (0, "/dev/v4l-subdev0", "sim,realtime=0,%s", options);
}

/* 640x480, exposed for 8 ms. */
static Rig
start (const gchar *options, guint32 fourcc)
{
  Rig rig = open_board (options);

  if (rig.sensor >= 0) {
    enable_link (&rig, "imx219 10-0010");
    enable_link (&rig, "sim-csi2 0");
    set_up_graph (&rig, 640, 480);
    set_control (&rig, rig.sensor, V4L2_CID_EXPOSURE, 423);
  }
  rig_prepare (&rig, fourcc, 640, 480);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  return rig;
}

static Rig
start_raw (const gchar *options)
{
  return start (options, V4L2_PIX_FMT_SRGGB10);
}

static guint
sample (const Rig *rig, gsize x, gsize y)
{
  return GST_READ_UINT16_LE (
      rig->pixels + y * rig->format.bytesperline + 2 * x);
}

/* The mean of one colour in a square of 32, from black = 0 to white = 1. */
static gdouble
level (const Rig *rig, guint x, guint y)
{
  guint sum = 0;

  for (guint i = 0; i < 256; i++)
    sum += sample (rig, x + i % 16 * 2, y + i / 16 * 2);
  return (sum / 256.0 - 64) / 959;
}

GST_START_TEST (test_errors_list_what_is_allowed)
{
  static const gchar *const cases[][2] = {
    { "sim:pi", "generic" },
    { "sim,lx=3", "lux" },
    { "sim,lux=nan", "from 0 to" },
    { "sim,lux", "KEY=VALUE" },
    { "sim,=", "lux" },
    { "sim,lux@x=1", "whole number" },
    { "sim,realtime@3=0", "KEY=VALUE" },
    { "sim,gain-delay=1.5", "from 1 to 3" },
    { "sim:generic,variant=x", "yuv-mplane" },
    { "sim,fault@3=fire", "unplug" },
    { "sim,scene=/no/such.png", "PPM" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;
    const gchar *name;

    fail_if (gst_cam_sys_for_device (cases[i][0], &name, &error));
    fail_unless (g_error_matches (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG));
    fail_unless (strstr (error->message, cases[i][1]), "%s", error->message);
  }
}
GST_END_TEST;

GST_START_TEST (test_handles_share_a_board)
{
  Rig rig = start_raw ("");
  g_autoptr (GstCamSys) other = test_board_open ("sim,realtime=0,lux=1");
  g_autoptr (GstCamSys) empty = test_board_open ("sim,realtime=0,variant=none");
  g_auto (GStrv) nodes = gst_cam_sys_list_numbered (other, "/dev", "video");
  g_autofree gchar *uevent =
      gst_cam_sys_read_text (other, "/sys/dev/char/81:0/uevent");
  int fd = rig_open_node (other, "/dev/video0");

  fail_unless_equals_int (g_strv_length (nodes), 2);
  fail_unless (strstr (uevent, "DEVNAME=v4l-subdev0"));
  fail_unless (rig_open_node (empty, "/dev/video0") < 0 && errno == ENOENT);
  fail_unless (test_board_get (other, "camera0.streaming") == 1);
  fail_unless_equals_int (rig_request_buffers (&rig, fd, 0), EBUSY);
  fail_unless_equals_int (rig.sys->flock (rig.sys, rig.video, LOCK_EX), 0);
  fail_unless (other->flock (other, fd, LOCK_SH | LOCK_NB) < 0);
  other->close (other, fd);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_links_are_validated)
{
  Rig rig = open_board ("");

  fail_unless_equals_int (rig_poll (&rig, 0), POLLERR);
  rig_prepare (&rig, V4L2_PIX_FMT_SRGGB10, 640, 480);
  fail_unless_equals_int (rig_stream_on (&rig), EPIPE);
  fail_unless_equals_int (enable_link (&rig, "imx219 10-0010"), 0);
  fail_unless_equals_int (enable_link (&rig, "sim-csi2 0"), 0);
  fail_unless_equals_int (rig_stream_on (&rig), EPIPE);

  set_control (&rig, rig.sensor, V4L2_CID_HFLIP, 1);
  set_up_graph (&rig, 640, 480);
  fail_unless_equals_int (rig_stream_on (&rig), EPIPE);
  set_control (&rig, rig.sensor, V4L2_CID_HFLIP, 0);
  set_up_graph (&rig, 640, 480);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  fail_unless_equals_int (
      set_control (&rig, rig.sensor, V4L2_CID_HFLIP, 1), EBUSY);
  rig_close (&rig);

  rig = open_board ("stale=1");
  fail_unless_equals_int (enable_link (&rig, "sim-csi2 0"), EBUSY);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_settings_land_after_their_delay)
{
  static const struct
  {
    const gchar *options;
    guint exposure, gain;
  } cases[] = { { "", 2, 1 }, { "exposure-delay=1,gain-delay=3", 1, 3 } };
  Rig rig = start_raw (cases[__i__].options);

  rig_take (&rig);
  assert_near (level (&rig, 1, 0), 0.18, 0.003);
  set_control (&rig, rig.sensor, V4L2_CID_EXPOSURE, 141);
  set_control (&rig, rig.sensor, V4L2_CID_ANALOGUE_GAIN, 128);
  for (guint i = 1; i <= 3; i++) {
    gdouble expected = 0.18 / (i >= cases[__i__].exposure ? 3 : 1) *
        (i >= cases[__i__].gain ? 2 : 1);

    fail_unless_equals_int (rig_take (&rig), i);
    assert_near (level (&rig, 1, 0), expected, 0.004);
  }
  fail_unless (test_board_get (rig.sys, "camera0.writes") == 2);
  fail_unless (test_board_get (rig.sys, "camera0.gain") == 2);
  assert_near (
      test_board_get (rig.sys, "camera0.exposure-us"), 141 * LINE_US, 0.01);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_light_follows_the_script)
{
  Rig rig = start_raw ("scene=grey,lux@1=800,cct@2=2800,lux@3=1e5,"
                       "lux@4=1600,flicker@4=50");
  gdouble low = 1, high = 0;

  rig_take (&rig);
  assert_near (level (&rig, 0, 0) / level (&rig, 1, 0), 0.6, 0.02);
  rig_take (&rig);
  assert_near (level (&rig, 1, 0), 0.36, 0.005);
  rig_take (&rig);
  assert_near (level (&rig, 0, 0) / level (&rig, 1, 0), 0.88, 0.02);
  rig_take (&rig);
  fail_unless_equals_int (sample (&rig, 1, 1), 1023);
  rig_take (&rig);
  for (guint y = 0; y < 448; y += 32) {
    low = MIN (low, level (&rig, 1, y));
    high = MAX (high, level (&rig, 1, y));
  }
  assert_near (high / low, 1.26, 0.05);
  rig_close (&rig);
}
GST_END_TEST;

static guint
hash_frame (const gchar *options)
{
  Rig rig = start_raw (options);
  g_autoptr (GBytes) bytes = NULL;
  guint hash;

  rig_take (&rig);
  bytes = g_bytes_new (rig.pixels, rig.format.sizeimage);
  hash = g_bytes_hash (bytes) + (guint) rig_stamp_us (&rig);
  rig_close (&rig);
  return hash;
}

GST_START_TEST (test_runs_repeat)
{
  fail_unless (hash_frame ("seed=1") == hash_frame ("seed=1"));
  fail_unless (hash_frame ("seed=1") != hash_frame ("seed=2"));
  fail_unless (hash_frame ("noise=0") == hash_frame ("noise=0,seed=2"));
}
GST_END_TEST;

GST_START_TEST (test_packed_equals_unpacked)
{
  Rig rig = start_raw ("");
  const guint8 *row;
  guint expected[640];

  rig_take (&rig);
  for (guint x = 0; x < 640; x++)
    expected[x] = sample (&rig, x, 200);
  rig_close (&rig);

  rig = start ("", V4L2_PIX_FMT_SRGGB10P);
  rig_take (&rig);
  row = rig.pixels + (gsize) 200 * rig.format.bytesperline;
  for (guint x = 0; x < 640; x++) {
    const guint8 *group = row + (gsize) x / 4 * 5;

    fail_unless_equals_int (
        group[x % 4] << 2 | (group[4] >> x % 4 * 2 & 3), expected[x]);
  }
  fail_unless (rig.format.bytesperline > 800 && row[800] != 0);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_virtual_time)
{
  Rig rig = start_raw ("");
  gint64 start_ns = rig.sys->now_ns (rig.sys);
  struct pollfd fds[] = { { rig.video, POLLIN, 0 },
    { eventfd (1, 0), POLLIN, 0 } };

  fail_unless_equals_int (rig.sys->poll (rig.sys, fds, 2, -1), 1);
  fail_unless (fds[1].revents && rig.sys->now_ns (rig.sys) == start_ns);
  close (fds[1].fd);

  rig_take (&rig);
  rig_take (&rig);
  assert_near ((gdouble) (rig_stamp_us (&rig) * 1000 - start_ns) / 1000,
      (1763 + 480) * LINE_US, 1);

  /* Three frames fill the buffers, and the next three find none. */
  rig_sleep_us (&rig, 200000);
  for (guint i = 2; i < 5; i++)
    fail_unless_equals_int (rig_take (&rig), i);
  fail_unless_equals_int (rig_take (&rig), 8);

  for (guint i = 0; i < N_BUFFERS; i++)
    rig_dequeue (&rig);
  start_ns = rig.sys->now_ns (rig.sys);
  fail_unless_equals_int (rig_poll (&rig, 5), 0);
  fail_unless (rig.sys->now_ns (rig.sys) == start_ns);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_real_time)
{
  gint64 before_us = g_get_monotonic_time ();
  Rig rig = start_raw ("realtime=1");

  rig_take (&rig);
  rig_take (&rig);
  fail_unless (rig_stamp_us (&rig) > before_us + 33000);
  fail_unless (rig_stamp_us (&rig) <= g_get_monotonic_time ());
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_frame_faults)
{
  Rig rig = start_raw (
      "fault@1=drop,fault@3=corrupt,fault@3=short,fault@4=none,fault@4=stall,"
      "fault@40=none,timestamps@40=zero,fault@41=bad-index,fault@42=unplug,"
      "fault@60=none");
  int fd;

  fail_unless_equals_int (rig_take (&rig), 0);
  fail_unless_equals_int (rig_take (&rig), 2);
  fail_if (rig.buffer.flags & V4L2_BUF_FLAG_ERROR);
  rig_take (&rig);
  fail_unless (rig.buffer.flags & V4L2_BUF_FLAG_ERROR);
  fail_unless (rig.buffer.bytesused < rig.format.sizeimage);
  fail_unless_equals_int (rig_poll (&rig, 1000), 0);
  fail_unless_equals_int (rig_take (&rig), 40);
  fail_unless (rig_stamp_us (&rig) == 0);
  rig_dequeue (&rig);
  fail_unless (rig.buffer.index >= N_BUFFERS);

  fail_unless (rig_poll (&rig, 1000) & POLLERR);
  fail_unless (rig_open_node (rig.sys, "/dev/video0") < 0 && errno == ENOENT);
  rig_sleep_us (&rig, G_USEC_PER_SEC);
  fd = rig_open_node (rig.sys, "/dev/video0");
  fail_unless_equals_int (rig.sys->close (rig.sys, fd), 0);
  fail_unless_equals_int (rig_stream_on (&rig), ENODEV);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_device_faults)
{
  Rig rig = open_board ("fault=permission");

  fail_unless (rig.video < 0 && errno == EACCES);
  rig_close (&rig);

  rig = open_board ("fault=busy");
  fail_unless_equals_int (rig_request_buffers (&rig, rig.video, 2), EBUSY);
  rig_close (&rig);

  rig = start_raw ("fault=bad-stride,fault=out-of-order,fault@1=stall-once");
  fail_unless (rig.format.bytesperline < 640);
  rig_take (&rig);
  fail_unless_equals_int (rig.buffer.index, 1);
  fail_unless_equals_int (rig_poll (&rig, 1000), 0);
  rig_must (&rig, rig.video, VIDIOC_STREAMOFF, &(int){ CAPTURE });
  rig_must (&rig, rig.video, VIDIOC_QBUF, &rig.buffer);
  rig_stream_on (&rig);
  fail_unless_equals_int (rig_take (&rig), 0);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_exported_buffers_outlive_the_queue)
{
  Rig rig = start ("variant=yuv,scene=grey", V4L2_PIX_FMT_NV12);
  struct v4l2_exportbuffer request = { .type = CAPTURE, .flags = O_CLOEXEC };
  guint8 *pixels;

  rig_take (&rig);
  rig_must (&rig, rig.video, VIDIOC_EXPBUF, &request);
  set_control (&rig, rig.video, V4L2_CID_BRIGHTNESS, 192);
  rig_take (&rig);
  fail_unless_equals_int (rig.pixels[0], 172);
  ASSERT_CRITICAL (rig.sys->munmap (rig.sys, rig.memory[0], 1));
  rig_close (&rig);

  pixels = mmap (NULL, 1, PROT_READ, MAP_SHARED, request.fd, 0);
  fail_unless_equals_int (pixels[0], 117);
  munmap (pixels, 1);
  close (request.fd);
}
GST_END_TEST;

GST_START_TEST (test_webcam_shows_a_file_through_libv4l2)
{
  static const gchar ppm[] = "P6 # orange\n1 1 255\n\xf0\x80\x20";
  g_autofree gchar *path = test_write_file ("orange.ppm", ppm);
  g_autofree gchar *options = g_strconcat ("variant=webcam,scene=", path, NULL);
  struct v4l2_fmtdesc desc = { .index = 1, .type = CAPTURE };
  Rig rig = open_board (options);

  test_remove_file (path);

  fail_unless_equals_int (
      rig_call (&rig, rig.video, VIDIOC_ENUM_FMT, &desc), EINVAL);
  rig.sys->use_libv4l2 (rig.sys, rig.video);
  rig_must (&rig, rig.video, VIDIOC_ENUM_FMT, &desc);
  fail_unless (desc.flags & V4L2_FMT_FLAG_EMULATED);

  rig_prepare (&rig, V4L2_PIX_FMT_RGB24, 320, 240);
  rig_stream_on (&rig);
  rig_take (&rig);
  fail_unless_equals_int_hex (GST_READ_UINT24_BE (rig.pixels), 0xf08020);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_mono_sensor)
{
  Rig rig = open_board ("variant=mono");
  int receiver = rig_open_node (rig.sys, "/dev/v4l-subdev1");
  struct v4l2_subdev_format pad = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };

  rig_must (&rig, rig.sensor, VIDIOC_SUBDEV_G_FMT, &pad);
  rig_must (&rig, receiver, VIDIOC_SUBDEV_S_FMT, &pad);
  rig.sys->close (rig.sys, receiver);
  enable_link (&rig, "xm400 10-0060");
  enable_link (&rig, "sim-csi2 0");
  rig_prepare (&rig, V4L2_PIX_FMT_Y10, pad.format.width, pad.format.height);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  rig_take (&rig);
  for (guint x = 0; x < 2; x++)
    assert_near (level (&rig, x, x) * 959 + 64, 16 + 0.18 * 1007, 2);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_planes_have_their_own_memory)
{
  Rig rig = open_board ("variant=yuv-mplane,scene=grey");
  guint32 type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
  struct v4l2_requestbuffers request = {
    .count = 2, .type = type, .memory = V4L2_MEMORY_MMAP
  };
  struct v4l2_plane planes[2] = { 0 };
  struct v4l2_buffer buffer = {
    .type = type, .memory = V4L2_MEMORY_MMAP, .m.planes = planes, .length = 1
  };

  fail_unless_equals_int (rig_request_buffers (&rig, rig.video, 2), EINVAL);
  rig_must (&rig, rig.video, VIDIOC_REQBUFS, &request);
  fail_unless_equals_int (
      rig_call (&rig, rig.video, VIDIOC_QBUF, &buffer), EINVAL);
  buffer.length = 2;
  rig_must (&rig, rig.video, VIDIOC_QBUF, &buffer);
  rig_must (&rig, rig.video, VIDIOC_STREAMON, &type);
  rig_poll (&rig, -1);
  rig_must (&rig, rig.video, VIDIOC_DQBUF, &buffer);

  for (guint i = 0; i < 2; i++) {
    guint8 *pixels = rig.sys->mmap (
        rig.sys, rig.video, planes[i].length, planes[i].m.mem_offset);

    fail_unless_equals_int (pixels[0], i ? 128 : 117);
    rig.sys->munmap (rig.sys, pixels, planes[i].length);
  }
  rig_close (&rig);
}
GST_END_TEST;

static Suite *
sim_suite (void)
{
  Suite *suite = suite_create ("sim");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_errors_list_what_is_allowed);
  tcase_add_test (tcase, test_handles_share_a_board);
  tcase_add_test (tcase, test_links_are_validated);
  tcase_add_loop_test (tcase, test_settings_land_after_their_delay, 0, 2);
  tcase_add_test (tcase, test_light_follows_the_script);
  tcase_add_test (tcase, test_runs_repeat);
  tcase_add_test (tcase, test_packed_equals_unpacked);
  tcase_add_test (tcase, test_virtual_time);
  tcase_add_test (tcase, test_real_time);
  tcase_add_test (tcase, test_frame_faults);
  tcase_add_test (tcase, test_device_faults);
  tcase_add_test (tcase, test_exported_buffers_outlive_the_queue);
  tcase_add_test (tcase, test_webcam_shows_a_file_through_libv4l2);
  tcase_add_test (tcase, test_mono_sensor);
  tcase_add_test (tcase, test_planes_have_their_own_memory);
  return suite;
}

GST_CHECK_MAIN (sim)
