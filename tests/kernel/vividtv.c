/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc on Linux's vivid driver. The single-planar and the multi-planar device
 * each have a webcam, a tuner, an S-Video and an HDMI input. */

#include "tests/kernel/guest.h"
#include "tests/support/rows.h"

#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define S_VIDEO_INPUT 2

#define VIVID_CID_BASE (0x00f00000 | 0xf000)
#define VIVID_CID_STD_SIGNAL_MODE (VIVID_CID_BASE + 60)
#define VIVID_CID_STANDARD (VIVID_CID_BASE + 61)

/* Items of the signal mode's menu. */
typedef enum
{
  SIGNAL_AS_SET,
  SIGNAL_NONE,
  SIGNAL_NO_LOCK,
  SIGNAL_SELECTED = 4,
} SignalMode;

static void
load_vivid (void)
{
  guest_modprobe ("vivid n_devs=2 multiplanar=1,2 node_types=1,1");
}

static int
try_call (gint device, unsigned long request, void *arg)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/video%d", device);
  int fd = open (path, O_RDWR), result;

  fail_unless (fd >= 0);
  result = ioctl (fd, request, arg);
  close (fd);
  return result;
}

static void
set_control (gint device, guint32 id, gint32 value)
{
  struct v4l2_control control = { id, value };

  fail_unless_equals_int (try_call (device, VIDIOC_S_CTRL, &control), 0);
}

/* Sends the system that vivid's menu calls @name. */
static void
send_system (gint device, const gchar *name)
{
  struct v4l2_querymenu item = { .id = VIVID_CID_STANDARD };

  for (;; item.index++) {
    fail_unless_equals_int (try_call (device, VIDIOC_QUERYMENU, &item), 0);
    if (g_str_equal ((const gchar *) item.name, name))
      break;
  }
  set_control (device, VIVID_CID_STD_SIGNAL_MODE, SIGNAL_SELECTED);
  set_control (device, VIVID_CID_STANDARD, (gint32) item.index);
}

static void
select_input (gint device, int input)
{
  fail_unless_equals_int (try_call (device, VIDIOC_S_INPUT, &input), 0);
}

/* The signal belongs to the input that is selected while it is set. */
static void
plug_in (gint device, SignalMode mode, const gchar *system)
{
  select_input (device, S_VIDEO_INPUT);
  if (system)
    send_system (device, system);
  set_control (device, VIVID_CID_STD_SIGNAL_MODE, mode);
}

static gboolean
has_height (GstSample *sample, gint height)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  return info.height == height;
}

static void
assert_picture (GstSample *sample, gboolean pal)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless_equals_int (GST_VIDEO_INFO_FORMAT (&info), GST_VIDEO_FORMAT_NV12);
  fail_unless_equals_int (info.width, 720);
  fail_unless_equals_int (info.height, pal ? 576 : 480);
  fail_unless_equals_int (info.fps_n, pal ? 25 : 30000);
  fail_unless_equals_int (
      info.interlace_mode, GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
  fail_unless_equals_int (GST_VIDEO_INFO_FIELD_ORDER (&info),
      pal ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
          : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST);
  guest_assert_bars (sample, GUEST_BARS_75);
}

/* Returns the standard that the driver had meanwhile. */
static v4l2_std_id
assert_captures (gint device, const gchar *standard, gboolean pal)
{
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc device=/dev/video%d standard=%s" TEST_SINK, device, standard);
  g_autoptr (GstSample) sample = NULL;
  v4l2_std_id set = 0;
  int input = -1;

  test_run_play (run);
  sample = test_run_pull_after (run, 2);
  assert_picture (sample, pal);
  fail_unless_equals_int (try_call (device, VIDIOC_G_INPUT, &input), 0);
  fail_unless_equals_int (input, S_VIDEO_INPUT);
  fail_unless_equals_int (try_call (device, VIDIOC_G_STD, &set), 0);
  return set;
}

GST_START_TEST (test_set_standard)
{
  plug_in (TEST_ROW (guest_devices).value, SIGNAL_AS_SET, NULL);
  /* Only this test starts on another input: a switch makes vivid forget the
   * system that it is to send. */
  select_input (TEST_ROW (guest_devices).value, 0);
  assert_captures (TEST_ROW (guest_devices).value, "pal", TRUE);
  assert_captures (TEST_ROW (guest_devices).value, "ntsc", FALSE);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  v4l2_std_id id;
} systems[] = {
  { "PAL-I", V4L2_STD_PAL_I },
  { "NTSC-M", V4L2_STD_NTSC_M },
  { "SECAM-L", V4L2_STD_SECAM_L },
  { "PAL-60", V4L2_STD_PAL_60 },
};

GST_START_TEST (test_detects_the_system)
{
  v4l2_std_id before = 0, after = 0;

  plug_in (0, SIGNAL_SELECTED, systems[__i__].name);
  fail_unless_equals_int (try_call (0, VIDIOC_G_STD, &before), 0);
  fail_unless_equals_uint64 (
      assert_captures (0, "auto", (systems[__i__].id & V4L2_STD_625_50) != 0),
      systems[__i__].id);
  fail_unless_equals_int (try_call (0, VIDIOC_G_STD, &after), 0);
  fail_unless_equals_uint64 (after, before);
}
GST_END_TEST;

static const TestInt bad_signals[] = { { "no signal", SIGNAL_NONE },
  { "no lock", SIGNAL_NO_LOCK } };

GST_START_TEST (test_no_signal_is_an_error)
{
  g_autoptr (TestRun) run = test_run_new ("tvdsrc no-signal=error ! fakesink");

  plug_in (0, TEST_ROW (bad_signals).value, NULL);
  test_run_expect_error (run, "signal", NULL);
}
GST_END_TEST;

GST_START_TEST (test_loss_and_return_in_another_standard)
{
  g_autoptr (TestRun) run = test_run_new (
      "tvdsrc ! appsink name=sink sync=false max-buffers=1 drop=true");
  g_autoptr (GstSample) sample = NULL;

  plug_in (0, SIGNAL_SELECTED, "NTSC-M");
  test_run_play (run);
  sample = test_run_pull (run);
  assert_picture (sample, FALSE);

  set_control (0, VIVID_CID_STD_SIGNAL_MODE, SIGNAL_NONE);
  test_run_wait_for (run, GST_MESSAGE_ELEMENT, "locked=(boolean)false", 1);

  send_system (0, "PAL-I");
  for (guint i = 0; i < 500 && !has_height (sample, 576); i++) {
    gst_sample_unref (sample);
    sample = test_run_pull (run);
  }
  gst_sample_unref (sample);
  sample = test_run_pull_after (run, 2);
  assert_picture (sample, TRUE);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_ELEMENT, "locked=(boolean)false"), 1);
}
GST_END_TEST;

GST_START_TEST (test_tuner_is_no_second_input)
{
  g_autoptr (TestRun) run = test_run_new ("tvdsrc channel-map=0,1 ! fakesink");

  test_run_expect_error (run, "only 1 of", NULL);
}
GST_END_TEST;

static Suite *
vividtv_suite (void)
{
  Suite *suite = suite_create ("vividtv");
  TCase *tcase = tcase_create ("s-video");

  suite_add_tcase (suite, tcase);
  tcase_add_unchecked_fixture (tcase, load_vivid, guest_unload_vivid);
  test_add_rows (tcase, test_set_standard, TEST_TABLE (guest_devices));
  tcase_add_loop_test (
      tcase, test_detects_the_system, 0, G_N_ELEMENTS (systems));
  test_add_rows (tcase, test_no_signal_is_an_error, TEST_TABLE (bad_signals));
  tcase_add_test (tcase, test_loss_and_return_in_another_standard);
  tcase_add_test (tcase, test_tuner_is_no_second_input);
  return suite;
}

GST_CHECK_MAIN (vividtv)
