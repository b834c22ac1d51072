/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator's TV decoders, through bare system calls. */

#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <sys/mman.h>

#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define PRIVATE 0x80
#define NV12 V4L2_PIX_FMT_NV12
#define WIDTH 720

#define assert_crash(rig, request, arg) \
  ASSERT_CRITICAL (rig_call (rig, (rig)->video, request, arg))

static const guint8 backgrounds[4][3] = { { 100, 100, 190 }, { 130, 90, 80 },
  { 90, 190, 105 }, { 180, 70, 145 } };

static Rig
open_tvd (guint node, const gchar *options)
{
  Rig rig = rig_open (node, NULL, "sim:tvd,realtime=0,noise=0,%s", options);

  fail_unless (rig.video >= 0);
  return rig;
}

static struct v4l2_format
private_format (guint8 pal, guint8 row, guint8 column, const gchar *cells)
{
  struct v4l2_format format = { .type = PRIVATE,
    .fmt.raw_data = { [1] = pal, [8] = row, [9] = column } };

  for (guint i = 0; cells[i]; i++)
    format.fmt.raw_data[10 + i] = (guint8) (cells[i] - '0');
  return format;
}

static void
set_private (
    Rig *rig, guint8 pal, guint8 row, guint8 column, const gchar *cells)
{
  struct v4l2_format format = private_format (pal, row, column, cells);

  assert_call (rig, VIDIOC_S_FMT, &format, 0);
  format.type = CAPTURE;
  assert_call (rig, VIDIOC_G_FMT, &format, 0);
  rig->format = format.fmt.pix;
}

static void
set_single (Rig *rig)
{
  struct v4l2_format format = { .type = CAPTURE,
    .fmt.pix = { .width = WIDTH, .height = 480, .pixelformat = NV12 } };

  assert_call (rig, VIDIOC_S_FMT, &format, 0);
  rig->format = format.fmt.pix;
}

static guint
get_status (const Rig *rig, guint input)
{
  struct v4l2_format format = { .type = PRIVATE };

  assert_call (rig, VIDIOC_G_FMT, &format, 0);
  return format.fmt.raw_data[16 + input];
}

static void
queue (const Rig *rig, guint index)
{
  struct v4l2_buffer buffer = {
    .index = index, .type = CAPTURE, .memory = V4L2_MEMORY_MMAP
  };

  assert_call (rig, VIDIOC_QBUF, &buffer, 0);
}

static void
start (Rig *rig)
{
  rig_allocate (rig);
  fail_unless_equals_int (rig_stream_on (rig), 0);
}

static void
assert_pixel (const Rig *rig, gsize x, gsize y, const guint8 yuv[3])
{
  gsize width = rig->format.width;
  const guint8 *chroma = rig->pixels + (rig->format.height + y / 2) * width + x;

  fail_unless_equals_int (rig->pixels[y * width + x], yuv[0]);
  fail_unless_equals_int (chroma[0], yuv[1]);
  fail_unless_equals_int (chroma[1], yuv[2]);
}

GST_START_TEST (test_legacy_mosaic)
{
  Rig rig = open_tvd (1, "standard=pal");
  g_autofree gchar *state = NULL;

  fail_unless (rig_open_node (rig.sys, "/dev/video1") < 0 && errno == EBUSY);
  set_private (&rig, 1, 2, 2, "4320");
  fail_unless_equals_int (rig.format.bytesperline, 2160);
  start (&rig);
  fail_unless_equals_int (rig_take (&rig), 0);
  fail_unless_equals_int (rig.buffer.bytesused, 2 * 1440 * 1152);
  fail_unless (rig.buffer.timestamp.tv_sec > 1000000000);
  fail_unless (
      rig.sys->mmap (rig.sys, rig.video, 1, rig.buffer.m.offset) == MAP_FAILED);
  assert_pixel (&rig, 1080, 864, backgrounds[0]);
  assert_pixel (&rig, 360, 864, backgrounds[1]);
  assert_pixel (&rig, 1080, 288, backgrounds[2]);
  fail_unless (
      rig.pixels[0] >= 64 && memcmp (rig.pixels, rig.pixels + 1, 16) != 0);

  state = gst_cam_sys_read_text (rig.sys, "/sys/kernel/debug/sim/state");
  fail_unless (
      strstr (state, "raw-data=0001000000000000020204030200000000000000") !=
      NULL);
  assert_call (&rig, VIDIOC_STREAMOFF, &(int){ CAPTURE }, 0);
  fail_unless_equals_int (rig_stream_on (&rig), EINVAL);
  rig_close (&rig);

  rig = open_tvd (1, "variant=l3");
  set_private (&rig, 0, 2, 1, "12");
  fail_unless (rig.format.width == WIDTH && rig.format.height == 960);
  rig_close (&rig);
}
GST_END_TEST;

static const gchar *const crashing[] = { "variant=l1", "variant=l2" };

GST_START_TEST (test_legacy_crashes)
{
  Rig rig = open_tvd (1, TEST_ROW (crashing));
  struct v4l2_format format = { .type = CAPTURE };
  struct v4l2_queryctrl query = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };

  ASSERT_CRITICAL (rig.sys->use_libv4l2 (rig.sys, rig.video));
  assert_crash (&rig, VIDIOC_G_FMT, &format);
  ASSERT_CRITICAL (rig_request_buffers (&rig, rig.video, 3));
  format = private_format (0, 0, 1, "1");
  assert_crash (&rig, VIDIOC_S_FMT, &format);
  format = private_format (0, 2, 1, "13");
  assert_crash (&rig, VIDIOC_S_FMT, &format);
  for (guint i = 0; i < 1000; i++)
    assert_call (&rig, VIDIOC_QUERYCTRL, &query, 0);
  assert_crash (&rig, VIDIOC_QUERYCTRL, &query);

  set_private (&rig, 0, 1, 1, "1");
  fail_unless_equals_int (rig_request_buffers (&rig, rig.video, 1), 0);
  queue (&rig, 2);
  ASSERT_CRITICAL (rig_stream_on (&rig));
  ASSERT_CRITICAL (rig_poll (&rig, 0));
  assert_call (&rig, VIDIOC_S_FMT, &format, EBUSY);
  start (&rig);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_status_follows_the_script_without_a_stream)
{
  Rig rig = open_tvd (1, "signal=1011,signal@15=1,standard@30=pal");

  set_private (&rig, 0, 2, 2, "1234");
  rig_sleep_us (&rig, 99000);
  fail_unless_equals_int (get_status (&rig, 0), 0);
  rig_sleep_us (&rig, 1000);
  fail_unless_equals_int (get_status (&rig, 0), 1);
  fail_unless_equals_int (get_status (&rig, 1), 0);
  rig_sleep_us (&rig, 500000);
  fail_unless_equals_int (get_status (&rig, 1), 1);
  rig_sleep_us (&rig, 500000);
  fail_unless_equals_int (get_status (&rig, 1), 0);
  rig_sleep_us (&rig, 100000);
  fail_unless_equals_int (get_status (&rig, 1), 0x11);

  start (&rig);
  rig_take (&rig);
  fail_unless (memcmp (rig.pixels, rig.pixels + 1, 16) != 0);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_starvation_tears_and_repeats)
{
  Rig rig = open_tvd (1, "");
  const gsize bottom = (gsize) 479 * WIDTH;
  guint8 before;

  set_single (&rig);
  start (&rig);
  before = rig.memory[2][0];
  rig_dequeue (&rig);
  fail_unless (rig.memory[0][0] == 36 && rig.memory[0][bottom] == 36);
  /* The bar of frame 1, in the bottom field and then in the top one. */
  fail_unless_equals_int (rig.memory[0][41 * WIDTH + 80], 235);
  fail_unless_equals_int (rig.memory[0][40 * WIDTH + 80], 100);
  fail_unless_equals_int (rig.memory[0][40 * WIDTH + 88], 235);
  rig_dequeue (&rig);
  fail_unless (rig.memory[1][0] == 44 && rig.memory[1][bottom] == 40);
  rig_dequeue (&rig);
  fail_unless_equals_int (rig.memory[2][0], before);
  rig_close (&rig);
}
GST_END_TEST;

static const struct
{
  const gchar *variant;
  guint node;
  /* A luma of 0 means that frames stop. */
  guint8 yuv[3];
  guint n_unwritten;
} losses[] = {
  { "l1", 1, { 0 }, 0 },
  { "l2", 1, { 41, 240, 110 }, 0 },
  { "l3", 1, { 41, 240, 110 }, 1 },
  { "l4", 0, { 0 }, 1 },
  { "b1", 4, { 0 }, 0 },
  { "b2", 4, { 16, 128, 128 }, 0 },
  { "b2-t507", 4, { 16, 128, 128 }, 0 },
  { "c2", 0, { 16, 128, 128 }, 0 },
};

GST_START_TEST (test_signal_returns)
{
  g_autofree gchar *options =
      g_strconcat ("signal=0,signal@4=1,variant=", losses[__i__].variant, NULL);
  Rig rig = open_tvd (losses[__i__].node, options);
  const guint n_unwritten = losses[__i__].n_unwritten;
  const gboolean substitutes = losses[__i__].yuv[0] != 0;

  set_single (&rig);
  if (g_str_equal (losses[__i__].variant, "l1"))
    set_private (&rig, 0, 1, 1, "1");
  start (&rig);
  for (guint i = 0; i < n_unwritten; i++)
    rig_take (&rig);
  for (guint i = 1 + n_unwritten; i < 4 && substitutes; i++) {
    rig_take (&rig);
    assert_pixel (&rig, 360, 240, losses[__i__].yuv);
  }
  rig_take (&rig);
  fail_unless_equals_int (
      rig.pixels[0], 32 + 4 * (4 + (substitutes ? 0 : n_unwritten)));
  assert_pixel (&rig, 360, 240, backgrounds[0]);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_legacy_color)
{
  Rig rig = open_tvd (1, "");
  struct v4l2_streamparm parm = { .type = PRIVATE,
    .parm.raw_data = { 1, 42, 64, 64, 128 } };

  set_single (&rig);
  assert_call (&rig, VIDIOC_S_PARM, &parm, 0);
  start (&rig);
  rig_take (&rig);
  assert_pixel (&rig, 360, 240, (const guint8[]){ 68, 142, 97 });
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_bsp_single)
{
  Rig rig = open_tvd (5, "variant=b2,signal=1011,signal@9=1");
  struct v4l2_format format = { .type = CAPTURE };
  struct v4l2_control control = { V4L2_CID_CONTRAST, 0 };
  gint64 before_ns = rig.sys->now_ns (rig.sys);

  ASSERT_CRITICAL (rig_request_buffers (&rig, rig.video, 3));
  assert_crash (&rig, VIDIOC_S_CTRL, &control);
  assert_call (&rig, VIDIOC_G_FMT, &format, EAGAIN);
  assert_call (&rig, VIDIOC_G_FMT, &format, 0);
  fail_unless_equals_int64 (
      rig.sys->now_ns (rig.sys) - before_ns, 400 * GST_MSECOND);
  fail_unless (format.fmt.pix.height == 480 && !format.fmt.pix.pixelformat);

  control = (struct v4l2_control){ V4L2_CID_BRIGHTNESS, 52 };
  assert_call (&rig, VIDIOC_S_CTRL, &control, 0);
  set_single (&rig);
  start (&rig);
  rig_take (&rig);
  assert_pixel (&rig, 360, 240, (const guint8[]){ 150, 90, 80 });
  rig_take (&rig);
  fail_unless_equals_int (rig.buffer.timestamp.tv_sec, 0);
  fail_unless (rig.buffer.flags & V4L2_BUF_FLAG_ERROR);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_bsp_mosaic)
{
  Rig rig = open_tvd (8, "variant=b2,signal=0,signal@3=0100,signal@9=0");
  struct v4l2_format format = { .type = CAPTURE,
    .fmt.raw_data = { [5] = 2, 1, 2, 2 } };

  assert_call (&rig, VIDIOC_S_FMT, &format, EPERM);
  format.fmt.raw_data[8] = 1;
  assert_call (&rig, VIDIOC_S_FMT, &format, EAGAIN);
  rig_sleep_us (&rig, 110000);
  assert_call (&rig, VIDIOC_S_FMT, &format, 0);
  fail_unless (rig_open_node (rig.sys, "/dev/video5") < 0 && errno == EBUSY);
  rig.format = (struct v4l2_pix_format){ .width = 1440, .height = 480 };
  start (&rig);
  for (guint frame = 4; frame < 9; frame++)
    rig_take (&rig);
  assert_pixel (&rig, 360, 240, backgrounds[1]);
  assert_pixel (&rig, 1080, 240, (const guint8[]){ 16, 128, 128 });
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  rig_close (&rig);

  rig = open_tvd (8, "variant=b2-t507");
  assert_call (&rig, VIDIOC_G_FMT, &format, 0);
  fail_unless (!format.fmt.raw_data[5] && format.fmt.raw_data[108]);
  assert_call (&rig, VIDIOC_S_FMT, &format, EPERM);
  assert_call (&rig, VIDIOC_S_INPUT, &(int){ 1 }, EINVAL);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_community_drivers)
{
  Rig rig = open_tvd (0, "variant=c1,standard=pal,signal=0,signal@8=1");
  v4l2_std_id id;

  assert_call (&rig, VIDIOC_QUERYSTD, &id, 0);
  fail_unless (id == V4L2_STD_UNKNOWN);
  assert_call (&rig, VIDIOC_QUERYSTD, &id, 0);
  fail_unless (id == V4L2_STD_PAL);
  assert_call (&rig, VIDIOC_S_STD, &id, 0);
  start (&rig);
  assert_call (&rig, VIDIOC_QUERYSTD, &id, EBUSY);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  queue (&rig, 3);
  queue (&rig, 4);
  rig_take (&rig);
  fail_unless_equals_int (rig.buffer.bytesused, WIDTH * 576 * 3 / 2);
  rig_close (&rig);

  rig = open_tvd (0, "variant=c2,signal=0");
  assert_call (&rig, VIDIOC_QUERYSTD, &id, ENOLINK);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_faults)
{
  Rig rig = open_tvd (1, "fault@2=stall,fault@10=none,fault@12=unplug");

  set_single (&rig);
  start (&rig);
  rig_take (&rig);
  rig_take (&rig);
  fail_unless_equals_int (rig.pixels[0], 32 + 4 * 10);
  fail_unless (rig_poll (&rig, 500) & POLLERR);
  fail_unless_equals_int (rig_stream_on (&rig), ENODEV);
  rig_close (&rig);
}
GST_END_TEST;

static gssize
heap_after_visits (guint n_visits)
{
  while (n_visits--) {
    Rig rig = open_tvd (1, "");

    rig_close (&rig);
  }
  return (gssize) mallinfo2 ().uordblks;
}

GST_START_TEST (test_visitors_leave_nothing_on_the_board)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim:tvd");
  gssize before = heap_after_visits (50);

  fail_unless (heap_after_visits (200) - before < 50000);
}
GST_END_TEST;

static Suite *
simtvd_suite (void)
{
  Suite *suite = suite_create ("simtvd");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_legacy_mosaic);
  test_add_rows (tcase, test_legacy_crashes, TEST_STRINGS (crashing));
  tcase_add_test (tcase, test_status_follows_the_script_without_a_stream);
  tcase_add_test (tcase, test_starvation_tears_and_repeats);
  tcase_add_loop_test (tcase, test_signal_returns, 0, G_N_ELEMENTS (losses));
  tcase_add_test (tcase, test_legacy_color);
  tcase_add_test (tcase, test_bsp_single);
  tcase_add_test (tcase, test_bsp_mosaic);
  tcase_add_test (tcase, test_community_drivers);
  tcase_add_test (tcase, test_faults);
  tcase_add_test (tcase, test_visitors_leave_nothing_on_the_board);
  return suite;
}

GST_CHECK_MAIN (simtvd)
