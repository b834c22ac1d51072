/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator's gmsl board by itself, through bare system calls. */

#include <errno.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/file.h>

#include "tests/support/v4l2rig.h"

#define DES 0x29
#define SER 0x40
#define PWM "/sys/class/pwm/pwmchip0/"
#define LOCK_US 100000

/* Lists end with chip 0. */
typedef struct
{
  guint8 chip;
  guint16 address;
  guint8 value;
} Write;

/* The YUV module of link A, alone, to channel 0. */
static const Write link_a[] = { { DES, 0x0003, 0xfe }, { SER, 0x0302, 0x10 },
  { SER, 0x0002, 0x43 }, { SER, 0x0308, 0x64 }, { SER, 0x0311, 0x40 },
  { SER, 0x0318, 0x5e }, { SER, 0x02be, 0x90 }, { DES, 0x00f4, 0x01 },
  { DES, 0x090b, 0x07 }, { DES, 0x090d, 0x1e }, { DES, 0x090e, 0x1e },
  { DES, 0x0911, 0x01 }, { DES, 0x0912, 0x01 }, { DES, 0x092d, 0x15 },
  { DES, 0x08a0, 0x04 }, { DES, 0x08a2, 0x30 }, { DES, 0x08a3, 0xe4 },
  { DES, 0x094a, 0xc0 }, { DES, 0x0418, 0x34 }, { DES, 0x040b, 0x02 }, { 0 } };

/* The rig's sensor is the I2C adapter. */
static Rig
open_board (const gchar *options)
{
  return rig_open (
      0, "/dev/i2c-3", "sim:gmsl,realtime=0,size=64x48,%s", options);
}

/* Drives both pins and lets go of them. */
static void
set_pins (const Rig *rig, guint8 level)
{
  struct gpiohandle_request request = {
    .lineoffsets = { 4, 5 },
    .flags = GPIOHANDLE_REQUEST_OUTPUT,
    .default_values = { level, level },
    .lines = 2,
  };
  int chip = rig_open_node (rig->sys, "/dev/gpiochip0");

  rig_must (rig, chip, GPIO_GET_LINEHANDLE_IOCTL, &request);
  rig->sys->close (rig->sys, request.fd);
  rig->sys->close (rig->sys, chip);
}

static Rig
power_up (const gchar *options)
{
  Rig rig = open_board (options);

  set_pins (&rig, 1);
  rig_sleep_us (&rig, LOCK_US);
  return rig;
}

static void
power_down (Rig *rig)
{
  set_pins (rig, 0);
  rig_close (rig);
}

static gboolean
send_bytes (
    const Rig *rig, guint8 chip, guint16 flags, guint8 *bytes, guint16 size)
{
  struct i2c_msg message = { chip, flags, size, NULL };
  struct i2c_rdwr_ioctl_data list = { &message, 1 };

  message.buf = bytes;
  return rig->sys->ioctl (rig->sys, rig->sensor, I2C_RDWR, &list) == 1;
}

static void
put (const Rig *rig, guint8 chip, guint16 address, guint8 value)
{
  guint8 bytes[] = { (guint8) (address >> 8), (guint8) address, value };

  fail_unless (send_bytes (rig, chip, 0, bytes, 3));
}

static void
put_all (const Rig *rig, const Write *list)
{
  for (; list->chip; list++)
    put (rig, list->chip, list->address, list->value);
}

/* -1 if nothing answers. */
static gint
get (const Rig *rig, guint8 chip, guint16 address)
{
  guint8 bytes[] = { (guint8) (address >> 8), (guint8) address };

  return send_bytes (rig, chip, 0, bytes, 2) &&
          send_bytes (rig, chip, I2C_M_RD, bytes, 1)
      ? bytes[0]
      : -1;
}

static void
capture (Rig *rig, guint width, guint height)
{
  rig_prepare (rig, V4L2_PIX_FMT_UYVY, width, height);
  fail_unless_equals_int (rig_stream_on (rig), 0);
}

static gint64
take_us (Rig *rig)
{
  rig_take (rig);
  return rig_stamp_us (rig);
}

/* Ten frames, once the module has settled. */
static gint64
measure_us (Rig *rig)
{
  gint64 first;

  rig_take (rig);
  rig_take (rig);
  first = take_us (rig);
  for (guint i = 0; i < 9; i++)
    rig_take (rig);
  return take_us (rig) - first;
}

/* 0 or the errno. */
static int
write_pwm (const Rig *rig, const gchar *name, const gchar *text)
{
  g_autofree gchar *path = g_strconcat (PWM, name, NULL);

  return gst_cam_sys_write_text (rig->sys, path, text);
}

GST_START_TEST (test_power_and_lock)
{
  guint8 only_output_2[] = { 0x01, 0x14 };
  Rig rig = open_board ("");

  fail_unless_equals_int (get (&rig, DES, 0x000d), -1);
  set_pins (&rig, 1);
  rig_sleep_us (&rig, 19000);
  fail_unless_equals_int (get (&rig, DES, 0x000d), 0xa0);
  fail_unless_equals_int (get (&rig, DES, 0x001a), 0);
  rig_sleep_us (&rig, LOCK_US);
  fail_unless_equals_int (get (&rig, DES, 0x001a), 0x08);

  fail_unless (send_bytes (&rig, 0x28, 0, only_output_2, 2));
  assert_board (&rig, "link0.powered", 0);
  assert_board (&rig, "link0.locked", 0);
  assert_board (&rig, "link1.locked", 1);
  power_down (&rig);
}
GST_END_TEST;

GST_START_TEST (test_remote_i2c)
{
  Rig rig = power_up ("variant=raw");

  fail_unless_equals_int (get (&rig, SER, 0x0000), 0x80);
  assert_board (&rig, "i2c.collisions", 0);
  fail_unless_equals_int (get (&rig, SER, 0x000d), 0x91 & 0xbf);
  assert_board (&rig, "i2c.collisions", 1);
  put (&rig, SER, 0x0302, 0x10);
  assert_board (&rig, "i2c.collisions", 2);

  put (&rig, DES, 0x0003, 0xef);
  put (&rig, SER, 0x0000, 0x43 << 1);
  put (&rig, 0x43, 0x0044, 0x13 << 1);
  put (&rig, 0x43, 0x0045, 0x10 << 1);
  put (&rig, DES, 0x0003, 0xaa);
  fail_unless_equals_int (get (&rig, 0x43, 0x000d), 0xbf);
  fail_unless_equals_int (get (&rig, 0x13, 0x0001), -1);
  put (&rig, 0x43, 0x02be, 0x90);
  rig_sleep_us (&rig, 10000);
  fail_unless_equals_int (get (&rig, 0x13, 0x0001), 0x19);

  put (&rig, DES, 0x0013, 0x40);
  fail_unless_equals_int (get (&rig, DES, 0x000d), -1);
  rig_sleep_us (&rig, LOCK_US);
  fail_unless_equals_int (get (&rig, 0x43, 0x000d), 0xbf);
  assert_board (&rig, "deserializer.resets", 1);
  assert_board (&rig, "i2c.collisions", 2);
  power_down (&rig);
}
GST_END_TEST;

static const Write mistakes[] = { { SER, 0x0302, 0x00 }, { SER, 0x0002, 0x03 },
  { SER, 0x0331, 0x10 }, { SER, 0x0318, 0x6c }, { SER, 0x030d, 0x02 },
  { SER, 0x02be, 0x80 }, { DES, 0x0006, 0xfe }, { DES, 0x0010, 0x21 },
  { DES, 0x00f0, 0x61 }, { DES, 0x00f4, 0x00 }, { DES, 0x090b, 0x03 },
  { DES, 0x0910, 0x40 }, { DES, 0x092d, 0x2a }, { DES, 0x08a2, 0xc0 },
  { DES, 0x094a, 0x40 }, { DES, 0x1d00, 0xf4 }, { DES, 0x040b, 0x00 },
  { DES, 0x0013, 0x40 } };

GST_START_TEST (test_mistakes_stop_the_frames)
{
  Rig rig = power_up ("");

  put_all (&rig, link_a);
  capture (&rig, 64, 48);
  rig_take (&rig);
  fail_unless_equals_int (get (&rig, DES, 0x01dc), 1);
  put (&rig, mistakes[__i__].chip, mistakes[__i__].address,
      mistakes[__i__].value);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  power_down (&rig);
}
GST_END_TEST;

GST_START_TEST (test_link_reset_interrupts)
{
  Rig rig = power_up ("");
  guint sequence;

  put_all (&rig, link_a);
  capture (&rig, 64, 48);
  sequence = rig_take (&rig);
  put (&rig, DES, 0x0018, 0x0e);
  fail_unless_equals_int (rig_take (&rig), sequence + 1);
  put (&rig, DES, 0x0018, 0x0f);
  fail_unless (rig_take (&rig) > sequence + 2);
  assert_board (&rig, "link0.resets", 1);
  power_down (&rig);
}
GST_END_TEST;

GST_START_TEST (test_bandwidth)
{
  Rig rig = power_up ("variant=4k");

  put_all (&rig, link_a);
  capture (&rig, 3840, 2160);
  put (&rig, DES, 0x0418, 0x20 | 9);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  put (&rig, DES, 0x0418, 0x20 | 10);
  fail_unless_equals_int (rig_poll (&rig, 500), POLLIN);
  power_down (&rig);
}
GST_END_TEST;

GST_START_TEST (test_frame_sync)
{
  static const Write generator[] = { { DES, 0x04a5, 0x3f },
    { DES, 0x04a6, 0x42 }, { DES, 0x04a7, 0x0f }, { DES, 0x04af, 0xcf },
    { DES, 0x04b1, 3 << 3 }, { DES, 0x04a0, 0x04 }, { SER, 0x02d5, 5 },
    { SER, 0x02d3, 0x84 }, { 0 } };
  Rig rig = power_up ("");

  put_all (&rig, link_a);
  put_all (&rig, generator);
  capture (&rig, 64, 48);
  fail_unless (ABS (measure_us (&rig) - 333367) <= 1);
  put (&rig, SER, 0x02d5, 3);
  fail_unless_equals_int64 (measure_us (&rig), 400000);

  put (&rig, DES, 0x0310, 0xeb);
  put (&rig, DES, 0x0311, 0xa5);
  put (&rig, SER, 0x02d5, 5);
  fail_unless_equals_int (write_pwm (&rig, "export", "0"), 0);
  fail_unless_equals_int (write_pwm (&rig, "export", "0"), EBUSY);
  fail_unless_equals_int (write_pwm (&rig, "pwm0/enable", "1"), EINVAL);
  fail_unless_equals_int (write_pwm (&rig, "pwm0/period", "50000000"), 0);
  fail_unless_equals_int (
      write_pwm (&rig, "pwm0/duty_cycle", "5000000"), ERANGE);
  fail_unless_equals_int (write_pwm (&rig, "pwm0/duty_cycle", "100000"), 0);
  fail_unless_equals_int (write_pwm (&rig, "pwm0/enable", "1"), 0);
  fail_unless_equals_int64 (measure_us (&rig), 500000);
  fail_unless (test_board_get (rig.sys, "triggers") > 40);
  power_down (&rig);
}
GST_END_TEST;

/* The camera ends a frame before the next call has looked at the wiring. */
GST_START_TEST (test_pulses_end_between_calls)
{
  static const Write pwm[] = { { DES, 0x0310, 0xeb }, { DES, 0x0311, 0xa5 },
    { SER, 0x02d5, 5 }, { SER, 0x02d3, 0x84 }, { 0 } };
  Rig rig = power_up ("realtime=1");
  int enable;

  put_all (&rig, link_a);
  put_all (&rig, pwm);
  fail_if (write_pwm (&rig, "export", "0"));
  fail_if (write_pwm (&rig, "pwm0/period", "50000000"));
  fail_if (write_pwm (&rig, "pwm0/duty_cycle", "100000"));
  fail_if (write_pwm (&rig, "pwm0/enable", "1"));

  enable = rig_open_node (rig.sys, PWM "pwm0/enable");
  fail_unless (rig.sys->write (rig.sys, enable, "0", 1) == 1);
  rig_sleep_us (&rig, 150000);
  rig.sys->close (rig.sys, enable);
  fail_unless (test_board_get (rig.sys, "camera0.frames") >= 2);
  power_down (&rig);
}
GST_END_TEST;

GST_START_TEST (test_cable)
{
  Rig rig = power_up ("fault@5=cable,fault@35=none");

  put_all (&rig, link_a);
  capture (&rig, 64, 48);
  for (guint i = 1; i < 5; i++)
    rig_take (&rig);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  assert_board (&rig, "link0.powered", 0);
  assert_board (&rig, "link1.locked", 1);
  fail_unless_equals_int (rig_poll (&rig, 600), 0);
  rig_sleep_us (&rig, LOCK_US);
  assert_board (&rig, "link0.locked", 1);
  assert_board (&rig, "camera0.streaming", 0);
  put_all (&rig, link_a);
  rig_take (&rig);
  power_down (&rig);
}
GST_END_TEST;

static const struct
{
  const gchar *options;
  gint lock, id;
} faults[] = {
  { "link=a,fault=no-lock", 0x08, 0x91 },
  { "link=b,fault=no-lock", 0, -1 },
  { "link=b,fault=link-rate", 0, -1 },
  { "link=b,fault=no-serializer", 0x08, -1 },
  { "link=b,fault=serializer-id", 0x08, 0x55 },
};

GST_START_TEST (test_link_faults)
{
  Rig rig = power_up (faults[__i__].options);

  put (&rig, DES, 0x0003, 0xfb);
  fail_unless_equals_int (get (&rig, DES, 0x000a), faults[__i__].lock);
  fail_unless_equals_int (get (&rig, SER, 0x000d), faults[__i__].id);
  power_down (&rig);
}
GST_END_TEST;

static void
put_d457 (const Rig *rig, guint16 address, guint16 value)
{
  guint8 bytes[] = { (guint8) address, (guint8) (address >> 8), (guint8) value,
    (guint8) (value >> 8) };

  fail_unless (send_bytes (rig, 0x10, 0, bytes, 4));
}

GST_START_TEST (test_d457_depth)
{
  Rig rig = power_up ("variant=mixed");

  put (&rig, DES, 0x0003, 0xef);
  put_all (&rig, link_a + 1);
  put (&rig, DES, 0x00f0, 0x0a);
  put (&rig, SER, 0x0331, 0x10);
  put_d457 (&rig, 0x4000, 0x31);
  put_d457 (&rig, 0x401c, 0x1e);
  put_d457 (&rig, 0x4004, 64);
  put_d457 (&rig, 0x4008, 48);
  put_d457 (&rig, 0x1000, 0x200);
  fail_unless_equals_int (get (&rig, 0x10, GUINT16_SWAP_LE_BE (0x4800)), 0x08);

  put_d457 (&rig, 0x400c, 30);
  put_d457 (&rig, 0x1000, 0x200);
  capture (&rig, 64, 48);
  rig_take (&rig);
  fail_unless_equals_int (get (&rig, 0x10, GUINT16_SWAP_LE_BE (0x1004)), 2);
  fail_unless_equals_int (GST_READ_UINT16_LE (rig.pixels), 2000);
  power_down (&rig);
}
GST_END_TEST;

GST_START_TEST (test_kernel_streams_by_itself)
{
  GstCamSys *other =
      test_board_open ("sim:gmsl,realtime=0,size=64x48,variant=kernel");
  Rig rig = open_board ("variant=kernel");

  fail_unless_equals_int (
      rig_call (&rig, rig.sensor, I2C_SLAVE, GUINT_TO_POINTER (DES)), EBUSY);
  capture (&rig, 64, 48);
  fail_unless (ABS (measure_us (&rig) - 333333) <= 1);

  /* The kernel's cameras never stop, so one has to lose its cable. */
  gst_cam_sys_unref (other);
  other = test_board_open ("sim:gmsl,size=64x48,variant=kernel,fault=cable");
  rig_close (&rig);
  gst_cam_sys_unref (other);
}
GST_END_TEST;

static gpointer
lock_exclusively (gpointer data)
{
  const Rig *rig = data;

  return GINT_TO_POINTER (rig->sys->flock (rig->sys, rig->sensor, LOCK_EX));
}

GST_START_TEST (test_flock)
{
  Rig one = open_board (""), two = open_board ("");
  GThread *waiter;

  fail_unless_equals_int (one.sys->flock (one.sys, one.sensor, LOCK_SH), 0);
  fail_unless_equals_int (two.sys->flock (two.sys, two.sensor, LOCK_SH), 0);
  fail_unless (two.sys->flock (two.sys, two.sensor, LOCK_EX | LOCK_NB) < 0);
  fail_unless_equals_int (errno, EWOULDBLOCK);

  waiter = g_thread_new (NULL, lock_exclusively, &two);
  assert_board (&one, "descriptors", 4);
  one.sys->close (one.sys, one.sensor);
  fail_unless (g_thread_join (waiter) == NULL);

  one.sys->close (one.sys, one.video);
  gst_cam_sys_unref (one.sys);
  rig_close (&two);
}
GST_END_TEST;

static Suite *
simgmsl_suite (void)
{
  Suite *suite = suite_create ("simgmsl");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_power_and_lock);
  tcase_add_test (tcase, test_remote_i2c);
  tcase_add_loop_test (
      tcase, test_mistakes_stop_the_frames, 0, G_N_ELEMENTS (mistakes));
  tcase_add_test (tcase, test_link_reset_interrupts);
  tcase_add_test (tcase, test_bandwidth);
  tcase_add_test (tcase, test_frame_sync);
  tcase_add_test (tcase, test_pulses_end_between_calls);
  tcase_add_test (tcase, test_cable);
  tcase_add_loop_test (tcase, test_link_faults, 0, G_N_ELEMENTS (faults));
  tcase_add_test (tcase, test_d457_depth);
  tcase_add_test (tcase, test_kernel_streams_by_itself);
  tcase_add_test (tcase, test_flock);
  return suite;
}

GST_CHECK_MAIN (simgmsl)
