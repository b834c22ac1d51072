/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Links on the simulator's gmsl board. Each has its own descriptor of the bus
 * and shares no memory with another, so it stands for a process. */

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/file.h>
#include <unistd.h>

#include "ext/config/board/gstcamboardfile.h"
#include "ext/io/gstcami2c.h"
#include "ext/io/gstcamlinux.h"
#include "ext/serdes/gstcamlink.h"
#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define DEVICE "sim:gmsl,realtime=0,size=64x48,"
#define SENSOR_ADDRESS 0x10
#define DESERIALIZER 0x29
#define PWM "/sys/class/pwm/pwmchip0/pwm0/"

static const GstCamLinkStream small = { 0x1E, 0, 4, 64, 48, 16, 30, 1 };
static const GstCamLinkStream large = { 0x1E, 0, 4, 3840, 2160, 16, 30, 1 };

static GstCamSys *sys;
static GstCamBoard *board;
static GstCamLink *links[4];
static int descriptors[4];

static GstCamSys *
open_device (const gchar *options)
{
  g_autofree gchar *device = g_strconcat (DEVICE, options, NULL);

  return test_board_open (device);
}

static void
open_board (const gchar *options)
{
  g_autofree gchar *text = NULL;

  sys = open_device (options);
  text = gst_cam_sys_read_text (sys, "/etc/gst-cam/board.json");
  board = gst_cam_board_read (
      "b.json", gst_cam_json_parse ("b.json", text, strlen (text), NULL), NULL);
  fail_unless (board);
}

static void
leave (guint camera)
{
  g_clear_pointer (&links[camera], gst_cam_link_close);
}

static void
close_board (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (links); i++)
    leave (i);
  assert_board_has (sys, "descriptors", 0);
  assert_board_has (sys, "i2c.collisions", 0);
  gst_cam_board_free (board);
  gst_cam_sys_unref (sys);
}

static GstCamBoardLink *
wiring (guint camera)
{
  return ((GstCamBoardCamera *) board->cameras->pdata[camera])->link;
}

static void
join (guint camera, const GstCamLinkStream *stream)
{
  g_autoptr (GError) error = NULL;

  /* The link will get the lowest descriptor that is free. */
  descriptors[camera] = dup (STDERR_FILENO);
  close (descriptors[camera]);

  links[camera] =
      gst_cam_link_open (sys, wiring (camera), SENSOR_ADDRESS, 0, &error);
  if (links[camera] && stream)
    gst_cam_link_start (links[camera], stream, &error);
  fail_if (error, "%s", error ? error->message : "");
}

/* Without its descriptor, a link can tidy nothing up. */
static void
crash (guint camera)
{
  fail_unless_equals_int (sys->close (sys, descriptors[camera]), 0);
  leave (camera);
}

static guint
read_register (guint address, guint reg)
{
  g_autoptr (GstCamFile) bus = gst_cam_i2c_open (sys, 3, NULL);
  const guint8 bytes[] = { reg >> 8, reg & 0xFF };
  guint8 value;

  fail_if (gst_cam_i2c_transfer (bus, address, bytes, 2, &value, 1));
  return value;
}

static void
assert_frames_arrive (guint camera)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/video%u", camera);
  Rig rig = { .sys = sys, .video = rig_open_node (sys, path) };

  fail_unless (gst_cam_link_check (links[camera], NULL));
  rig_prepare (&rig, V4L2_PIX_FMT_UYVY, small.width, small.height);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  rig_take (&rig);
  for (guint i = 0; i < N_BUFFERS; i++)
    sys->munmap (sys, rig.memory[i], rig.format.sizeimage);
  sys->close (sys, rig.video);
}

static gdouble
triggers_per_second (void)
{
  gdouble before = test_board_get (sys, "triggers");

  sys->sleep_us (sys, G_USEC_PER_SEC);
  return test_board_get (sys, "triggers") - before;
}

/* Frees @error. */
static void
assert_error (GError *error, GstCamError code, const gchar *pattern)
{
  fail_unless (error);
  fail_unless (
      g_pattern_match_simple (pattern, error->message), "%s", error->message);
  fail_unless_equals_int (error->code, code);
  g_error_free (error);
}

static void
assert_refused (guint camera, const GstCamLinkStream *stream, GstCamError code,
    const gchar *pattern)
{
  GError *error = NULL;

  fail_if (gst_cam_link_start (links[camera], stream, &error));
  assert_error (error, code, pattern);
}

static const gchar *const power_variants[] = { "variant=default",
  "variant=noswitch" };

GST_START_TEST (test_any_order)
{
  const gchar *order = TEST_ROW (test_orders_of_four);

  open_board (TEST_ROW (power_variants));
  for (guint i = 0; i < 4; i++)
    join (order[i] - '0', &small);
  for (guint i = 0; i < 4; i++) {
    g_autofree gchar *resets = g_strdup_printf ("link%u.resets", i);

    assert_frames_arrive (i);
    assert_board_has (sys, resets, 1);
    leave (i);
  }
  assert_board_has (sys, "deserializer.resets", 1);
  close_board ();
}
GST_END_TEST;

static gpointer
open_in_thread (gpointer camera)
{
  return gst_cam_link_open (
      sys, wiring (GPOINTER_TO_UINT (camera)), SENSOR_ADDRESS, 0, NULL);
}

GST_START_TEST (test_all_at_once)
{
  g_autoptr (GstCamFile) holder = NULL;
  GThread *threads[4];

  open_board ("variant=default");
  holder = gst_cam_i2c_open (sys, 3, NULL);
  fail_unless (gst_cam_file_claim (holder, NULL));
  for (guint i = 0; i < 4; i++)
    threads[i] = g_thread_new (NULL, open_in_thread, GUINT_TO_POINTER (i));
  g_usleep (20000);
  assert_board_has (sys, "deserializer.resets", 0);
  g_clear_pointer (&holder, gst_cam_file_unref);

  for (guint i = 0; i < 4; i++) {
    links[i] = g_thread_join (threads[i]);
    fail_unless (links[i] && gst_cam_link_start (links[i], &small, NULL));
    assert_frames_arrive (i);
  }
  assert_board_has (sys, "deserializer.resets", 1);
  close_board ();
}
GST_END_TEST;

static const TestInt has_pwm[] = { { "variant=default", FALSE },
  { "variant=pwm", TRUE } };

GST_START_TEST (test_last_user_switches_off)
{
  open_board (TEST_ROW (has_pwm).name);
  join (1, &small);
  join (2, &small);
  assert_board_has (sys, "link0.powered", 0);
  leave (1);
  assert_board_has (sys, "link1.powered", 0);
  assert_frames_arrive (2);
  assert_near (triggers_per_second (), 30, 1);

  gst_cam_link_stop (links[2]);
  assert_near (triggers_per_second (), 0, 0);
  fail_if (read_register (DESERIALIZER, 0x040B) & 0x02);
  fail_if (read_register (DESERIALIZER, 0x00F4));
  leave (2);
  assert_board_has (sys, "link2.powered", 0);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_crash_leaves_nothing_in_the_way)
{
  GstCamLinkStream slow = small;

  open_board (TEST_ROW (has_pwm).name);
  join (0, NULL);
  join (1, &large);
  join (2, &large);
  crash (1);
  crash (2);
  assert_board_has (sys, "link1.locked", 1);

  slow.fps_n = 15;
  join (1, &slow);
  assert_near (triggers_per_second (), 15, 1);
  assert_frames_arrive (1);
  assert_board_has (sys, "link2.powered", 0);
  assert_board_has (sys, "link0.resets", 1);
  assert_board_has (sys, "deserializer.resets", 1);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_kept_alias_is_found)
{
  open_board ("variant=noswitch");
  join (2, &small);
  crash (2);
  fail_unless_equals_int (read_register (0x43, 0x000D), 0xBF);
  join (0, &small);
  join (2, &small);
  assert_frames_arrive (2);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_sensor_answers_at_its_alias)
{
  g_autoptr (GstCamFile) bus = NULL;
  guint8 byte;

  open_board ("variant=raw");
  for (guint i = 0; i < 4; i++)
    join (i, NULL);
  fail_unless (gst_cam_link_set_reset (links[0], TRUE, NULL));
  bus = gst_cam_i2c_open (sys, 3, NULL);
  fail_unless (gst_cam_i2c_transfer (bus, 0x11, NULL, 0, &byte, 1) != 0);
  g_clear_pointer (&bus, gst_cam_file_unref);
  for (guint i = 1; i < 4; i++)
    fail_unless_equals_int (read_register (0x11 + i, 0x0001), 0x19);
  close_board ();
}
GST_END_TEST;

static void
pull_and_plug (const gchar *options)
{
  g_autoptr (GstCamSys) hand = open_device (options);

  test_board_get (hand, "triggers");
}

/* Link A's serializer is back at the address at which link B's starts. */
GST_START_TEST (test_replugged_link_is_kept_apart)
{
  GError *error = NULL;

  open_board ("variant=default");
  join (0, &small);
  join (3, &small);
  pull_and_plug ("fault=cable");
  fail_if (gst_cam_link_check (links[0], &error));
  assert_error (error, GST_CAM_ERROR_LOST, "GMSL link A *lost its lock*");

  join (1, &small);
  error = NULL;
  fail_if (gst_cam_link_check (links[0], &error));
  assert_error (
      error, GST_CAM_ERROR_LOST, "*serializer has lost its settings*");

  leave (0);
  join (0, &small);
  assert_frames_arrive (0);
  assert_frames_arrive (1);
  assert_frames_arrive (3);
  assert_board_has (sys, "link3.resets", 1);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_two_streams_share_a_link)
{
  const GstCamLinkStream depth = { 0x1E, 0, 2, 640, 480, 16, 30, 1 };
  const GstCamLinkStream color = { 0x1E, 1, 2, 640, 480, 16, 30, 1 };

  open_board ("variant=mixed");
  join (2, &depth);
  join (3, &color);
  assert_board_has (sys, "link2.resets", 1);
  fail_unless (gst_cam_link_set_reset (links[3], TRUE, NULL));
  fail_unless (read_register (0x43, 0x02BE) & 0x10);

  /* They recover in turn, so the link is never without a user. */
  pull_and_plug ("variant=mixed,link=c,fault=cable");
  leave (2);
  join (2, &depth);
  fail_if (gst_cam_link_check (links[3], NULL));
  leave (3);
  join (3, &color);
  fail_unless (gst_cam_link_check (links[2], NULL));
  assert_board_has (sys, "link2.resets", 2);

  leave (2);
  fail_unless (gst_cam_link_check (links[3], NULL));
  close_board ();
}
GST_END_TEST;

static const struct
{
  const gchar *options;
  GstCamError code;
  const gchar *pattern;
} faults[] = {
  { "link=b,fault=no-lock", GST_CAM_ERROR_NO_LOCK,
      "GMSL link B *, link lock: no lock at 6 Gbit/s, nor at 3*" },
  { "link=b,fault=link-rate", GST_CAM_ERROR_NO_LOCK,
      "GMSL link B *, link lock: wrong link rate*locks at 3 Gbit/s*" },
  { "link=b,fault=no-serializer", GST_CAM_ERROR_NO_ANSWER,
      "GMSL link B *, address mapping: *no serializer*0x40*0x42*" },
  { "link=b,fault=serializer-id", GST_CAM_ERROR_WRONG_ID,
      "GMSL link B *, serializer identification: *MAX9295A has 0x91*" },
  { "fault=deserializer-id", GST_CAM_ERROR_WRONG_ID,
      "GMSL link B *, deserializer set-up: *MAX96712 has 0xa0*" },
  { "fault=no-deserializer", GST_CAM_ERROR_NO_ANSWER,
      "GMSL link B *, deserializer set-up: no answer*0x29*" },
};

GST_START_TEST (test_fault_is_named_and_disturbs_nobody)
{
  g_autoptr (GstCamSys) faulty = NULL;
  GError *error = NULL;

  open_board ("variant=default");
  join (0, &small);
  faulty = open_device (faults[__i__].options);
  fail_if (gst_cam_link_open (faulty, wiring (1), SENSOR_ADDRESS, 0, &error));
  assert_error (error, faults[__i__].code, faults[__i__].pattern);

  assert_board_has (sys, "link1.powered", 0);
  assert_board_has (sys, "link0.resets", 1);
  assert_board_has (sys, "deserializer.resets", 1);
  assert_frames_arrive (0);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_bandwidth_counts_other_users)
{
  GstCamLinkStream fast = large;

  open_board ("variant=free");
  join (0, &large);
  join (1, &large);
  join (2, NULL);
  assert_refused (2, &large, GST_CAM_ERROR_FORMAT,
      "GMSL link C *, bandwidth check: *3981 Mbit/s*7963 Mbit/s*11944 Mbit/s*"
      "port A*8000 Mbit/s*");

  gst_cam_link_stop (links[0]);
  fast.fps_n = 40;
  assert_refused (2, &fast, GST_CAM_ERROR_FORMAT,
      "*5308 Mbit/s, but a link of 6 Gbit/s carries 5100 Mbit/s*");
  fail_unless (gst_cam_link_start (links[2], &large, NULL));
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_sync_has_one_rate)
{
  GstCamLinkStream slow = small;

  slow.fps_n = 25;
  open_board (TEST_ROW (has_pwm).name);
  join (0, &slow);
  join (1, NULL);
  assert_refused (1, &small, GST_CAM_ERROR_FORMAT,
      "GMSL link B *, frame sync: *30 fps*25 fps*");
  assert_near (triggers_per_second (), 25, 1);
  if (TEST_ROW (has_pwm).value) {
    g_autofree gchar *period = gst_cam_sys_read_text (sys, PWM "period");
    g_autofree gchar *pulse = gst_cam_sys_read_text (sys, PWM "duty_cycle");

    fail_unless_equals_string (period, "40000000");
    fail_unless_equals_string (pulse, "100000");
  }

  leave (0);
  fail_unless (gst_cam_link_start (links[1], &small, NULL));
  assert_near (triggers_per_second (), 30, 1);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_users_must_agree)
{
  GstCamBoardDeserializer slower;
  GstCamBoardLink other;
  GError *error = NULL;

  open_board ("variant=default");
  join (0, &small);
  wiring (1)->channel = 0;
  join (1, NULL);
  assert_refused (1, &small, GST_CAM_ERROR_BUSY, "*using virtual channel 0*");

  other = *wiring (2);
  slower = *other.deserializer;
  slower.lane_mbps = 1000;
  other.deserializer = &slower;
  fail_if (gst_cam_link_open (sys, &other, SENSOR_ADDRESS, 0, &error));
  assert_error (error, GST_CAM_ERROR_BUSY, "*in use with another*lane rate*");
  assert_frames_arrive (0);
  close_board ();
}
GST_END_TEST;

/* The simulated receiver is on port A, so only the registers can show this. */
GST_START_TEST (test_port_b_gets_the_streams)
{
  /* Register, mask, value. */
  static const guint expected[][3] = {
    /* PHYs 2 and 3 only, with their lanes straight. */
    { 0x08A2, 0xF0, 0xC0 },
    { 0x08A4, 0xFF, 0xE4 },
    /* Controller 2: two lanes at 1200 Mbit/s, and its PLL running. */
    { 0x098A, 0xE0, 0x40 },
    { 0x041B, 0x3F, 0x2C },
    { 0x1E00, 0x01, 0x01 },
    /* The three slots of pipes 0 and 1 go to it. */
    { 0x092D, 0x3F, 0x2A },
    { 0x096D, 0x3F, 0x2A },
  };
  GstCamBoardDeserializer *chip;

  open_board ("variant=default");
  chip = board->deserializers->pdata[0];
  chip->port = 1;
  chip->lanes = 2;
  chip->lane_mbps = 1200;
  join (0, &small);
  join (1, &small);

  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    fail_unless_equals_int_hex (
        read_register (DESERIALIZER, expected[i][0]) & expected[i][1],
        expected[i][2]);
  /* The second user has found the port set up. */
  assert_board_has (sys, "deserializer.resets", 1);
  fail_unless (gst_cam_link_check (links[0], NULL));
  close_board ();
}
GST_END_TEST;

static int (*real_ioctl) (
    GstCamSys *table, int fd, unsigned long request, void *arg);

/* Gives the simulated MAX96717 the id of its slower version. */
static int
show_max96717f (GstCamSys *table, int fd, unsigned long request, void *arg)
{
  const struct i2c_rdwr_ioctl_data *transfer = arg;
  int result = real_ioctl (table, fd, request, arg);

  if (result >= 0 && request == I2C_RDWR && transfer->nmsgs == 2) {
    const struct i2c_msg *reg = &transfer->msgs[0], *value = &transfer->msgs[1];

    if (reg->len == 2 && GST_READ_UINT16_BE (reg->buf) == 0x000D &&
        value->buf[0] == 0xBF)
      value->buf[0] = 0xC8;
  }
  return result;
}

GST_START_TEST (test_max96717f_is_told_by_its_id)
{
  GError *error = NULL;

  open_board ("link=c,fault=link-rate");
  g_free (wiring (2)->serializer);
  wiring (2)->serializer = g_strdup ("max96717f");
  wiring (2)->gbps = 3;
  fail_if (gst_cam_link_open (sys, wiring (2), SENSOR_ADDRESS, 0, &error));
  assert_error (
      error, GST_CAM_ERROR_WRONG_ID, "*(MAX96717), but a MAX96717F has 0xc8*");

  real_ioctl = sys->ioctl;
  sys->ioctl = show_max96717f;
  join (2, &small);
  assert_frames_arrive (2);
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_kernel_driver_is_left_alone)
{
  GError *error = NULL;

  open_board ("variant=kernel");
  fail_unless (gst_cam_link_is_kernel_owned (sys, wiring (0)));
  fail_if (gst_cam_link_open (sys, wiring (0), SENSOR_ADDRESS, 0, &error));
  assert_error (error, GST_CAM_ERROR_BUSY, "*kernel driver*");
  close_board ();
}
GST_END_TEST;

GST_START_TEST (test_marks_on_the_real_kernel)
{
  g_autoptr (GstCamSys) real = gst_cam_linux_new ();
  g_autofree gchar *path = test_write_file ("marks", "");
  int one = real->open (real, path, O_RDWR);
  int two = real->open (real, path, O_RDWR);

  fail_if (real->set_mark (real, one, 0x77FE, G_MAXUINT32));
  fail_if (real->set_mark (real, one, 0x77FF, 9));
  fail_if (real->set_mark (real, one, 0x77FF, 7));
  fail_unless_equals_int64 (real->get_mark (real, one, 0x77FF), 0);
  fail_unless_equals_int64 (real->get_mark (real, two, 0x77FF), 7);
  fail_unless_equals_int64 (real->get_mark (real, two, 0x77FE), G_MAXUINT32);
  fail_if (real->flock (real, two, LOCK_EX | LOCK_NB));

  fail_if (real->set_mark (real, one, 0x77FF, 0));
  fail_unless_equals_int64 (real->get_mark (real, two, 0x77FF), 0);
  real->close (real, one);
  fail_unless_equals_int64 (real->get_mark (real, two, 0x77FE), 0);
  real->close (real, two);
  test_remove_file (path);
}
GST_END_TEST;

static Suite *
serdes_suite (void)
{
  Suite *suite = suite_create ("serdes");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_any_order, TEST_STRINGS (test_orders_of_four),
      TEST_STRINGS (power_variants));
  tcase_add_test (tcase, test_all_at_once);
  test_add_rows (tcase, test_last_user_switches_off, TEST_TABLE (has_pwm));
  test_add_rows (
      tcase, test_crash_leaves_nothing_in_the_way, TEST_TABLE (has_pwm));
  tcase_add_test (tcase, test_kept_alias_is_found);
  tcase_add_test (tcase, test_sensor_answers_at_its_alias);
  tcase_add_test (tcase, test_replugged_link_is_kept_apart);
  tcase_add_test (tcase, test_two_streams_share_a_link);
  tcase_add_loop_test (
      tcase, test_fault_is_named_and_disturbs_nobody, 0, G_N_ELEMENTS (faults));
  tcase_add_test (tcase, test_bandwidth_counts_other_users);
  test_add_rows (tcase, test_sync_has_one_rate, TEST_TABLE (has_pwm));
  tcase_add_test (tcase, test_users_must_agree);
  tcase_add_test (tcase, test_port_b_gets_the_streams);
  tcase_add_test (tcase, test_max96717f_is_told_by_its_id);
  tcase_add_test (tcase, test_kernel_driver_is_left_alone);
  tcase_add_test (tcase, test_marks_on_the_real_kernel);
  return suite;
}

GST_CHECK_MAIN (serdes)
