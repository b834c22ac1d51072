/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulated K510's traps, seen through bare system calls. */

#include <errno.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>

#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define WORD(words, offset) ((words)[(offset) / 4])
#define REQUEST(number, size) _IOC (_IOC_READ | _IOC_WRITE, 'V', number, size)
#define ALLOC 0xC0086D02U
#define FREE 0xC0086D03U
#define CSI2 "/dev/v4l-subdev0"
#define VI "/dev/v4l-subdev1"
#define F2K "/dev/v4l-subdev2"
#define R2K "/dev/v4l-subdev3"
#define SENSOR "/dev/v4l-subdev10"
#define SHARE "/dev/k510-share-memory"

#define assert_call_at(board, path, request, arg, error) \
  fail_unless_equals_int (call (board, path, request, arg), error)

typedef struct
{
  GstCamSys *sys;
  guint32 wrap[460 / 4], core[1192 / 4], ds[1056 / 4];
  guint32 base;
} Board;

/* The offsets of each output's enable, width, format, addresses and stride, and
 * of its scaler's enable and width. */
static const guint offsets[4][7] = {
  { 160, 164, 188, 200, 216, 8, 0 },
  { 224, 244, 264, 276, 292, 108, 120 },
  { 300, 320, 340, 352, 368, 424, 436 },
  { 376, 392, 416, 428, 452, 740, 752 },
};

static int
call (const Board *board, const gchar *path, unsigned long request, void *arg)
{
  Rig rig = { .sys = board->sys };
  int fd = rig_open_node (board->sys, path);
  int result = fd < 0 ? errno : rig_call (&rig, fd, request, arg);

  board->sys->close (board->sys, fd);
  return result;
}

/* 0 if there is none. */
static guint32
find_entity (const Board *board, const gchar *name)
{
  struct media_entity_desc desc = { .id = MEDIA_ENT_ID_FLAG_NEXT };

  while (call (board, "/dev/media0", MEDIA_IOC_ENUM_ENTITIES, &desc) == 0) {
    if (g_str_has_suffix (desc.name, name))
      return desc.id;
    desc.id |= MEDIA_ENT_ID_FLAG_NEXT;
  }
  return 0;
}

static int
set_link (const Board *board, const gchar *source, guint16 source_pad,
    const gchar *sink, guint16 sink_pad, guint32 flags)
{
  struct media_link_desc link = {
    .source = { .entity = find_entity (board, source), .index = source_pad },
    .sink = { .entity = find_entity (board, sink), .index = sink_pad },
    .flags = flags,
  };

  return call (board, "/dev/media0", MEDIA_IOC_SETUP_LINK, &link);
}

static void
set_pad (const Board *board, const gchar *path, guint pad, guint w, guint h)
{
  struct v4l2_subdev_format format = {
    .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    .pad = pad,
    .format = { .width = w, .height = h, .code = MEDIA_BUS_FMT_SRGGB10_1X10 },
  };

  assert_call_at (board, path, VIDIOC_SUBDEV_S_FMT, &format, 0);
}

static void
set_control (const Board *board, guint32 id, gint32 value)
{
  struct v4l2_control control = { id, value };

  assert_call_at (board, SENSOR, VIDIOC_S_CTRL, &control, 0);
}

static void
set_output (Board *board, guint index, guint width, guint height, guint enable)
{
  const guint *at = offsets[index];

  WORD (board->wrap, at[0]) = WORD (board->ds, at[5]) = enable;
  WORD (board->wrap, at[1]) = WORD (board->ds, at[6]) = width;
  WORD (board->wrap, at[1] + 4) = WORD (board->ds, at[6] + 4) = height;
  WORD (board->wrap, at[2]) = index < 3;
  for (guint offset = at[3]; offset < at[4]; offset += 4)
    WORD (board->wrap, offset) = board->base;
  WORD (board->wrap, at[4]) = width;
  if (index == 3)
    WORD (board->wrap, 404) = height;
  set_pad (board, F2K, 1 + index, width, height);
}

static void
store_payloads (Board *board)
{
  assert_call_at (board, F2K, 0xC1CC56C2, board->wrap, 0);
  assert_call_at (board, F2K, 0xC4A856C3, board->core, 0);
  assert_call_at (board, F2K, 0xC42056C4, board->ds, 0);
}

/* Black level, automatic white balance, BT.601 and gamma. */
static void
set_tone (Board *board)
{
  static const guint16 values[][2] = { { 80, 1 }, { 84, 256 }, { 88, 273 },
    { 276, 1 }, { 280, 1 }, { 384, 256 }, { 388, 256 }, { 392, 256 },
    { 396, 1023 }, { 400, 1023 }, { 412, 256 }, { 416, 256 }, { 496, 153 },
    { 500, 256 }, { 504, 86 }, { 508, 301 }, { 512, 214 }, { 516, 170 },
    { 520, 58 }, { 524, 42 }, { 528, 256 }, { 532, 1 } };

  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    WORD (board->core, values[i][0]) = values[i][1];
}

/* F2K with every link enabled, ds0 at 320x180, and nothing stored yet. */
static void
set_up (Board *board, const gchar *options, guint width, guint height)
{
  static const gchar *const nodes[] = { "F2K output", "F2K_DS0 output",
    "F2K_DS1 output", "F2K_DS2 output" };
  g_autofree gchar *device =
      g_strconcat ("sim:k510,realtime=0,", options, NULL);
  guint32 block[3] = { 4 << 20, 4096, 0 };
  guint32 vi[1436 / 4] = { [8 / 4] = 1, [36 / 4] = 1 };

  *board = (Board){ .sys = test_board_open (device) };
  for (guint16 i = 0; i < 2; i++)
    fail_if (set_link (board, "CSI2", 2 + i, "VI", 1 + i, 1));
  fail_if (set_link (board, "VI", 3, "F2K", 0, 1));
  for (guint16 i = 0; i < 4; i++)
    fail_if (set_link (board, "F2K", 1 + i, nodes[i], 0, 1));

  set_pad (board, SENSOR, 0, width, height);
  for (guint i = 0; i < 2; i++) {
    set_pad (board, CSI2, 2 * i, width, height);
    set_pad (board, VI, 2 * i + 1, width, height);
  }
  set_pad (board, F2K, 0, width, height);
  assert_call_at (board, VI, 0xC59C56C1, vi, 0);
  assert_call_at (board, CSI2, 0xC06856CF, vi, 0);

  assert_call_at (board, SHARE, ALLOC, block, 0);
  board->base = block[2];
  WORD (board->core, 44) = width;
  WORD (board->core, 48) = height;
  set_tone (board);
  set_output (board, 0, width, height, 0);
  for (guint i = 1; i < 4; i++)
    set_output (board, i, 320, 180, i == 1);
}

static Rig
open_output (
    const Board *board, guint node, guint32 fourcc, guint width, guint height)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/video%u", node);
  Rig rig = { .sys = board->sys, .video = rig_open_node (board->sys, path) };

  rig_prepare (&rig, fourcc, width, height);
  return rig;
}

static Rig
start_ds0 (Board *board)
{
  Rig rig = open_output (board, 3, V4L2_PIX_FMT_NV12, 320, 180);

  store_payloads (board);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  return rig;
}

static void
tear_down (Board *board, Rig *rig)
{
  if (rig)
    rig_close_video (rig);
  test_board_assert_idle (board->sys);
  gst_cam_sys_unref (board->sys);
}

static void
take_frames (Rig *rig, guint count)
{
  while (count--)
    rig_take (rig);
}

/* Of a 320x180 NV12 picture: 0 is Y, 1 is Cb, 2 is Cr. */
static guint8
component (const Rig *rig, guint x, guint y, guint index)
{
  return rig->pixels[index ? (180 + y / 2) * 320 + (x & ~1U) + index - 1
                           : y * 320 + x];
}

GST_START_TEST (test_generations)
{
  static const struct
  {
    const gchar *device;
    guint wrap_size, f2k_get, r2k_get;
    int tick_error;
  } rows[] = {
    { "sim:k510,variant=v1.5", 444, 0, 0, ENOENT },
    { "sim:k510,variant=v1.7", 460, 0xed, 0xef, ENOENT },
    { "sim:k510,variant=v1.8", 460, 0xed, 0xef, ENOTTY },
    { "sim:k510", 460, 0xeb, 0xed, ENOTTY },
  };
  Board board = { .sys = test_board_open (rows[__i__].device) };
  guint size = rows[__i__].wrap_size;
  guint32 pair[2] = { 0x24, 0 };

  assert_call_at (&board, F2K, REQUEST (0xc2, size), board.wrap, 0);
  assert_call_at (&board, R2K, REQUEST (0xc9, size), board.wrap, 0);
  assert_call_at (&board, R2K, REQUEST (0xc2, size), board.wrap, ENOTTY);
  assert_call_at (&board, F2K, REQUEST (0xc2, 904 - size), board.wrap, ENOTTY);
  assert_call_at (&board, "/dev/r2k-ae", 0, NULL, rows[__i__].tick_error);

  WORD (board.core, 84) = 0x1123;
  if (rows[__i__].f2k_get) {
    assert_call_at (&board, F2K, 0xC4A856C3, board.core, 0);
    assert_call_at (&board, F2K, REQUEST (rows[__i__].f2k_get, 8), pair, 0);
    fail_unless_equals_int (pair[1], 0x123);
    assert_call_at (&board, R2K, REQUEST (rows[__i__].r2k_get, 8), pair, 0);
    fail_unless_equals_int (pair[1], 0);
  }
  if (rows[__i__].f2k_get != 0xeb)
    assert_call_at (&board, F2K, 0xC00856EB, pair, ENOTTY);
  tear_down (&board, NULL);
}
GST_END_TEST;

GST_START_TEST (test_sensor_keys)
{
  Board board = { .sys = test_board_open ("sim:k510,sensor0=imx385,"
                                          "sensor1=none") };

  fail_unless (find_entity (&board, "m00_f_IMX385 0-001a"));
  fail_if (find_entity (&board, "m01_f_imx219_1 3-0010"));
  assert_call_at (&board, SENSOR, 0x400456C4, &(guint32){ 2 }, 0);
  assert_near (test_board_get (board.sys, "camera0.hdr-mode"), 2, 0);
  tear_down (&board, NULL);
}
GST_END_TEST;

GST_START_TEST (test_graph_is_validated)
{
  Board board;
  Rig rig;

  set_up (&board, "", 640, 480);
  store_payloads (&board);
  rig = open_output (&board, 3, V4L2_PIX_FMT_NV12, 320, 180);
  fail_if (set_link (&board, "CSI2", 3, "VI", 2, 0));
  fail_unless_equals_int (rig_stream_on (&rig), ENOLINK);
  fail_if (set_link (&board, "CSI2", 3, "VI", 2, 1));
  set_pad (&board, "/dev/v4l-subdev11", 0, 640, 480);
  fail_unless_equals_int (rig_stream_on (&rig), EPIPE);
  set_pad (&board, CSI2, 1, 640, 480);
  set_pad (&board, F2K, 2, 320, 240);
  fail_unless_equals_int (rig_stream_on (&rig), EINVAL);
  set_pad (&board, F2K, 2, 320, 180);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  fail_unless_equals_int (set_link (&board, "VI", 4, "R2K", 0, 0), EBUSY);
  tear_down (&board, &rig);
}
GST_END_TEST;

typedef enum
{
  DISABLED_OUTPUT,
  OTHER_WIDTH,
  FREED_MEMORY,
} Misuse;

static const TestInt misuses[] = { { "a disabled output", DISABLED_OUTPUT },
  { "an output of another width", OTHER_WIDTH },
  { "freed memory", FREED_MEMORY } };

GST_START_TEST (test_kernel_bugs)
{
  Board board;
  Rig rig;

  set_up (&board, "", 640, 480);
  rig = open_output (&board, 3, V4L2_PIX_FMT_NV12, 320, 180);
  assert_near (test_board_get (board.sys, "scratch"), 1, 0);
  if (TEST_ROW (misuses).value == DISABLED_OUTPUT)
    set_output (&board, 2, 0, 0, 0);
  else if (TEST_ROW (misuses).value == OTHER_WIDTH)
    set_output (&board, 1, 336, 180, 1);
  else
    assert_call_at (&board, SHARE, FREE, &board.base, 0);
  store_payloads (&board);
  ASSERT_CRITICAL (rig_stream_on (&rig));
  tear_down (&board, &rig);
}
GST_END_TEST;

GST_START_TEST (test_queue)
{
  struct v4l2_fmtdesc desc = { .type = CAPTURE };
  Board board;
  Rig rig;

  set_up (&board, "", 640, 480);
  rig = start_ds0 (&board);
  fail_unless_equals_int (rig.format.bytesperline, 480);
  assert_call_at (&board, "/dev/video3", VIDIOC_ENUM_FMT, &desc, ENOTTY);

  for (guint i = 0; i < N_BUFFERS - 1; i++) {
    rig_dequeue (&rig);
    fail_unless (rig.buffer.sequence == G_MAXUINT32);
    fail_unless_equals_int (rig.memory[i][0] != 0, i != 0);
  }
  board.sys->sleep_us (board.sys, 100000);
  fail_unless_equals_int (rig_poll (&rig, 0), 0);
  rig_must (&rig, rig.video, VIDIOC_QBUF, &rig.buffer);
  rig_dequeue (&rig);
  tear_down (&board, &rig);
}
GST_END_TEST;

GST_START_TEST (test_picture_follows_the_core)
{
  guint32 stats[10], manual[2] = { 0x104, 4 };
  Board board;
  Rig rig;

  set_up (&board, "lux=112", 1920, 1080);
  rig = start_ds0 (&board);
  take_frames (&rig, 2);
  assert_near (component (&rig, 8, 8, 0), 124.5, 1.5);
  assert_near (component (&rig, 8, 8, 1), 128, 1);
  assert_near (component (&rig, 8, 8, 2), 128, 1);
  /* The chart's blue and red patches. */
  fail_unless (component (&rig, 93, 103, 1) > 140);
  fail_unless (component (&rig, 147, 103, 2) > 140);
  assert_call_at (&board, F2K, 0xC02856D7, stats, 0);
  assert_near (stats[5], 124, 6);

  WORD (board.core, 16) = 1;
  assert_call_at (&board, F2K, 0xC4A856C3, board.core, 0);
  take_frames (&rig, 1);
  fail_unless (component (&rig, 319 - 93, 103, 1) > 140);

  assert_call_at (&board, F2K, 0xC00856EA, manual, 0);
  take_frames (&rig, 1);
  fail_unless (component (&rig, 8, 8, 2) < 120);
  tear_down (&board, &rig);
}
GST_END_TEST;

GST_START_TEST (test_planar_rgb)
{
  const gsize plane = (gsize) 64 * 48;
  Board board;
  Rig rig;

  set_up (&board, "scene=grey", 640, 480);
  set_output (&board, 3, 32, 24, 1);
  WORD (board.wrap, 404) = 48;
  WORD (board.wrap, 452) = 64;
  set_pad (&board, F2K, 4, 32, 48);
  store_payloads (&board);
  rig = open_output (&board, 5, V4L2_PIX_FMT_RGB24, 64, 48);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  take_frames (&rig, 2);
  for (gsize i = 0; i < 3 * plane; i++) {
    gboolean inside = i % 64 < 32 && i % plane / 64 < 24;

    if ((rig.pixels[i] != 0) != inside)
      ck_abort_msg ("byte %" G_GSIZE_FORMAT " is %u", i, rig.pixels[i]);
  }
  tear_down (&board, &rig);
}
GST_END_TEST;

GST_START_TEST (test_exposure_and_silent_drops)
{
  struct pollfd tick = { .events = POLLIN };
  Board board;
  Rig rig;

  set_up (&board, "", 1920, 1080);
  set_control (&board, V4L2_CID_EXPOSURE, 500);
  rig = start_ds0 (&board);
  set_control (&board, V4L2_CID_EXPOSURE, 500);
  set_control (&board, V4L2_CID_GAIN, 640);
  take_frames (&rig, 3);
  assert_near (test_board_get (board.sys, "camera0.exposure-us"), 28586, 1);
  assert_near (test_board_get (board.sys, "camera0.gain"), 2.5, 1e-6);

  set_control (&board, V4L2_CID_EXPOSURE, 1400);
  take_frames (&rig, 1);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  tick.fd = rig_open_node (board.sys, "/dev/f2k-ae");
  fail_unless_equals_int (board.sys->poll (board.sys, &tick, 1, 0), 1);
  fail_unless_equals_int (board.sys->poll (board.sys, &tick, 1, 0), 0);
  board.sys->close (board.sys, tick.fd);
  tear_down (&board, &rig);
}
GST_END_TEST;

static void
probe_devices (void)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");

  g_setenv ("GST_CAM_PROVIDER_DEVICE", "sim:k510,realtime=0", TRUE);
  g_list_free_full (
      gst_device_provider_get_devices (provider), gst_object_unref);
}

static void
assert_sensor_is_untouched (const Board *board)
{
  struct v4l2_subdev_format format = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
  struct v4l2_control flip = { .id = V4L2_CID_VFLIP };

  assert_call_at (board, SENSOR, VIDIOC_SUBDEV_G_FMT, &format, 0);
  fail_unless_equals_int (format.format.width, 1280);
  assert_call_at (board, SENSOR, VIDIOC_G_CTRL, &flip, 0);
  fail_unless_equals_int (flip.value, 1);
}

/* The rig stands for a vendor's program, which takes no lock. */
GST_START_TEST (test_vendor_program_is_left_alone)
{
  Board board;
  Rig rig;

  set_up (&board, "", 1280, 720);
  set_control (&board, V4L2_CID_VFLIP, 1);
  probe_devices ();
  assert_sensor_is_untouched (&board);

  rig = start_ds0 (&board);
  probe_devices ();
  for (guint camera = 0; camera < 2; camera++) {
    g_autoptr (TestRun) run = test_run_new (
        "camsrc device=sim:k510,realtime=0 camera=%u ! fakesink", camera);

    fail_unless_equals_int (
        test_run_expect_error (run, "another program streams", NULL),
        GST_RESOURCE_ERROR_BUSY);
  }
  assert_sensor_is_untouched (&board);
  assert_board_has (board.sys, "camera0.writes", 0);
  take_frames (&rig, 3);
  tear_down (&board, &rig);
}
GST_END_TEST;

GST_START_TEST (test_wdr_exposure)
{
  guint32 values[6] = { 225, 512, 14, 512, 1, 512 };
  Board board;
  Rig rig;

  set_up (&board, "sensor0=imx385", 1920, 1080);
  assert_call_at (&board, CSI2, VIDIOC_SUBDEV_S_FMT,
      &((struct v4l2_subdev_format){ .which = V4L2_SUBDEV_FORMAT_ACTIVE,
          .format = { .width = 1920,
              .height = 1080,
              .code = MEDIA_BUS_FMT_SRGGB12_1X12 } }),
      0);
  assert_call_at (&board, SENSOR, 0x400456C4, &(guint32){ 1 }, 0);
  set_control (&board, V4L2_CID_EXPOSURE, 900);
  /* The request for all frames' exposures succeeds, and does nothing. */
  assert_call_at (&board, SENSOR, 0x401856C2, values, 0);
  rig = start_ds0 (&board);
  assert_near (test_board_get (board.sys, "camera0.exposure-us"), 13333, 1);
  assert_near (test_board_get (board.sys, "camera0.gain"), 1, 0);
  tear_down (&board, &rig);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint node;
  guint32 word;
  gboolean camera_streams;
} neighbours[] = {
  { "of the same ISP", .node = 4, .word = 256, .camera_streams = FALSE },
  { "of the other ISP", .node = 8, .word = 7, .camera_streams = TRUE },
};

/* By a sibling, then by an output of the other ISP. */
GST_START_TEST (test_streamoff_stops_others)
{
  guint32 pair[2] = { 0x24, 7 };
  Board board;
  Rig rig, other;

  set_up (&board, "", 1920, 1080);
  set_output (&board, 2, 320, 180, 1);
  fail_if (set_link (&board, "VI", 4, "R2K", 0, 1));
  fail_if (set_link (&board, "R2K", 3, "R2K_DS1 output", 0, 1));
  set_pad (&board, R2K, 3, 320, 180);
  assert_call_at (&board, R2K, 0xC1CC56C9, board.wrap, 0);
  assert_call_at (&board, R2K, 0xC4A856CA, board.core, 0);
  assert_call_at (&board, R2K, 0xC42056CB, board.ds, 0);
  rig = start_ds0 (&board);
  assert_call_at (&board, F2K, 0xC00856EA, pair, 0);

  other = open_output (
      &board, TEST_ROW (neighbours).node, V4L2_PIX_FMT_NV12, 320, 180);
  fail_unless_equals_int (rig_stream_on (&other), 0);
  assert_call_at (&board, F2K, 0xC00856EB, pair, 0);
  fail_unless_equals_int (pair[1], TEST_ROW (neighbours).word);
  rig_take (&other);
  rig_take (&rig);

  rig_close_video (&other);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  assert_near (test_board_get (board.sys, "camera0.streaming"),
      TEST_ROW (neighbours).camera_streams, 0);
  tear_down (&board, &rig);
}
GST_END_TEST;

static Suite *
simk510_suite (void)
{
  Suite *suite = suite_create ("simk510");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_generations, 0, 4);
  tcase_add_test (tcase, test_sensor_keys);
  tcase_add_test (tcase, test_graph_is_validated);
  test_add_rows (tcase, test_kernel_bugs, TEST_TABLE (misuses));
  tcase_add_test (tcase, test_queue);
  tcase_add_test (tcase, test_picture_follows_the_core);
  tcase_add_test (tcase, test_planar_rgb);
  tcase_add_test (tcase, test_exposure_and_silent_drops);
  tcase_add_test (tcase, test_wdr_exposure);
  tcase_add_test (tcase, test_vendor_program_is_left_alone);
  test_add_rows (tcase, test_streamoff_stops_others, TEST_TABLE (neighbours));
  return suite;
}

GST_CHECK_MAIN (simk510)
