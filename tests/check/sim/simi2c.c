/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator's i2c board by itself, through bare system calls. */

#include <errno.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define SUPPLY 4
#define XCLR 5
#define WAKE_UP_US 6200

/* Lists end with address 0. */
typedef struct
{
  guint16 address;
  guint8 size;
  guint16 value;
} Write;

/* The values of Canaan's K510 sensor guide for 1080x1920. */
static const Write portrait[] = { { 0x0114, 1, 1 }, { 0x012a, 2, 0x1800 },
  { 0x0160, 2, 2200 }, { 0x0162, 2, 3476 }, { 0x0164, 2, 692 },
  { 0x0166, 2, 1771 }, { 0x0168, 2, 256 }, { 0x016a, 2, 2175 },
  { 0x016c, 2, 1080 }, { 0x016e, 2, 1920 }, { 0x0304, 2, 0x0303 },
  { 0x0306, 2, 72 }, { 0x030c, 2, 64 }, { 0 } };

/* On top of that, 64x48. */
static const Write small[] = { { 0x0166, 2, 755 }, { 0x016a, 2, 303 },
  { 0x016c, 2, 64 }, { 0x016e, 2, 48 }, { 0 } };

/* The rig's sensor is the I2C adapter. */
static Rig
open_board (const gchar *options)
{
  return rig_open (0, "/dev/i2c-1", "sim:i2c,realtime=0,%s", options);
}

/* 0 or the errno. */
static int
write_gpio (const Rig *rig, const gchar *name, const gchar *text)
{
  g_autofree gchar *path = g_strconcat ("/sys/class/gpio/", name, NULL);

  return gst_cam_sys_write_text (rig->sys, path, text);
}

static int
call_chip (const Rig *rig, unsigned long request, void *arg)
{
  int chip = rig_open_node (rig->sys, "/dev/gpiochip0");
  int result = chip < 0 ? errno : rig_call (rig, chip, request, arg);

  if (chip >= 0)
    rig->sys->close (rig->sys, chip);
  return result;
}

/* Both pins, low. The descriptor, or a negative errno. */
static int
request_pins (const Rig *rig)
{
  struct gpiohandle_request request = {
    .lineoffsets = { SUPPLY, XCLR },
    .flags = GPIOHANDLE_REQUEST_OUTPUT,
    .lines = 2,
  };
  int result = call_chip (rig, GPIO_GET_LINEHANDLE_IOCTL, &request);

  return result ? -result : request.fd;
}

static int
set_pins (const Rig *rig, int pins, guint8 supply, guint8 xclr)
{
  return rig_call (rig, pins, GPIOHANDLE_SET_LINE_VALUES_IOCTL,
      &(struct gpiohandle_data){ { supply, xclr } });
}

static int
power_up (const Rig *rig)
{
  int pins = request_pins (rig);

  fail_unless_equals_int (set_pins (rig, pins, 1, 1), 0);
  rig_sleep_us (rig, WAKE_UP_US);
  return pins;
}

static void
close_board (Rig *rig, int pins)
{
  rig->sys->close (rig->sys, pins);
  rig_close (rig);
}

/* Two bytes, or a negative errno. */
static int
get (const Rig *rig, guint16 address)
{
  guint8 out[] = { (guint8) (address >> 8), (guint8) address }, in[2];
  struct i2c_msg messages[] = { { 0x10, 0, 2, out },
    { 0x10, I2C_M_RD, 2, in } };
  int result = rig_call (
      rig, rig->sensor, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ messages, 2 });

  return result ? -result : in[0] << 8 | in[1];
}

static int
put (const Rig *rig, guint16 address, guint8 size, guint16 value)
{
  guint8 out[] = { (guint8) (address >> 8), (guint8) address,
    (guint8) (value >> 8 * (size - 1)), (guint8) value };
  struct i2c_msg message = { 0x10, 0, (guint16) (2 + size), out };

  return rig_call (
      rig, rig->sensor, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ &message, 1 });
}

static void
put_all (const Rig *rig, const Write *list)
{
  for (; list->address; list++)
    fail_unless_equals_int (
        put (rig, list->address, list->size, list->value), 0);
}

static void
prepare_small (Rig *rig, guint32 fourcc)
{
  put_all (rig, portrait);
  put_all (rig, small);
  rig_prepare (rig, fourcc, 64, 48);
}

static void
start (const Rig *rig)
{
  fail_unless_equals_int (rig_stream_on (rig), 0);
  fail_unless_equals_int (put (rig, 0x0100, 1, 1), 0);
}

GST_START_TEST (test_power_sequence)
{
  Rig rig = open_board ("");
  int pins = request_pins (&rig);

  fail_unless_equals_int (request_pins (&rig), -EBUSY);
  fail_unless_equals_int (get (&rig, 0), -ENXIO);
  set_pins (&rig, pins, 1, 0);
  rig_sleep_us (&rig, 10000);
  assert_near (test_board_get (rig.sys, "camera0.powered"), 1, 0);
  fail_unless_equals_int (get (&rig, 0), -ENXIO);

  for (guint8 supply = 0; supply < 2; supply++) {
    set_pins (&rig, pins, 1, 1);
    rig_sleep_us (&rig, WAKE_UP_US - 1);
    fail_unless_equals_int (get (&rig, 0), -ENXIO);
    rig_sleep_us (&rig, 1);
    fail_unless_equals_int (get (&rig, 0), 0x0219);
    fail_unless_equals_int (get (&rig, 0x015a), 1000);
    put (&rig, 0x015a, 2, 77);
    fail_unless_equals_int (get (&rig, 0x015a), 77);
    set_pins (&rig, pins, supply, !supply);
  }
  set_pins (&rig, pins, 1, 1);
  rig_sleep_us (&rig, WAKE_UP_US);
  fail_unless_equals_int (get (&rig, 0x015a), 1000);
  close_board (&rig, pins);
}
GST_END_TEST;

#ifdef GPIO_V2_GET_LINE_IOCTL
GST_START_TEST (test_gpio_v2)
{
  struct gpio_v2_line_request request = {
    .offsets = { SUPPLY, XCLR },
    .num_lines = 2,
    .config = { .flags = GPIO_V2_LINE_FLAG_OUTPUT, .num_attrs = 2, .attrs = {
      { { .id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = 3 }, 3 },
      { { .id = GPIO_V2_LINE_ATTR_ID_FLAGS,
          .flags = GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_ACTIVE_LOW }, 2 },
    } },
  };
  Rig rig = open_board ("variant=gpio-v1");

  fail_unless_equals_int (
      call_chip (&rig, GPIO_V2_GET_LINE_IOCTL, &request), EINVAL);
  close_board (&rig, power_up (&rig));

  rig = open_board ("");
  fail_unless_equals_int (
      call_chip (&rig, GPIO_V2_GET_LINE_IOCTL, &request), 0);
  rig_sleep_us (&rig, WAKE_UP_US);
  fail_unless_equals_int (get (&rig, 0), -ENXIO);
  rig_must (&rig, request.fd, GPIO_V2_LINE_SET_VALUES_IOCTL,
      &(struct gpio_v2_line_values){ .bits = 0, .mask = 2 });
  rig_sleep_us (&rig, WAKE_UP_US);
  fail_unless_equals_int (get (&rig, 0), 0x0219);
  close_board (&rig, request.fd);
}
GST_END_TEST;
#endif

GST_START_TEST (test_gpio_sysfs)
{
  Rig rig = open_board ("variant=sysfs");
  g_autofree gchar *file =
      gst_cam_sys_read_text (rig.sys, "/etc/gst-cam/board.json");

  fail_unless (strstr (file, "\"vana\": {\"number\": 484}") != NULL);
  fail_unless_equals_int (request_pins (&rig), -ENOENT);
  fail_unless_equals_int (write_gpio (&rig, "gpio484/value", "1"), ENOENT);
  fail_unless_equals_int (write_gpio (&rig, "export", "4"), EINVAL);
  fail_unless_equals_int (write_gpio (&rig, "export", "484\n"), 0);
  fail_unless_equals_int (write_gpio (&rig, "export", "484"), EBUSY);
  fail_unless_equals_int (write_gpio (&rig, "gpio484/value", "1"), EPERM);
  write_gpio (&rig, "gpio484/direction", "out");
  write_gpio (&rig, "gpio484/value", "1");
  write_gpio (&rig, "export", "485");
  write_gpio (&rig, "gpio485/direction", "high");
  rig_sleep_us (&rig, WAKE_UP_US);
  fail_unless_equals_int (get (&rig, 0), 0x0219);
  fail_unless_equals_int (write_gpio (&rig, "unexport", "484"), 0);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_adapter_on_the_bare_board)
{
  Rig rig = open_board ("variant=bare");
  unsigned long functions = 0;
  guint8 id[2] = { 0 };

  fail_if (gst_cam_sys_read_text (rig.sys, "/etc/gst-cam/board.json"));
  rig_must (&rig, rig.sensor, I2C_FUNCS, &functions);
  fail_unless (functions & I2C_FUNC_I2C);
  fail_unless_equals_int (
      rig_call (&rig, rig.sensor, I2C_SLAVE, (void *) 0x50), EBUSY);
  rig_must (&rig, rig.sensor, I2C_SLAVE, (void *) 0x20);
  fail_unless (
      rig.sys->read (rig.sys, rig.sensor, id, 2) < 0 && errno == ENXIO);
  rig_must (&rig, rig.sensor, I2C_SLAVE, (void *) 0x10);
  fail_unless (rig.sys->write (rig.sys, rig.sensor, id, 2) == 2);
  fail_unless (rig.sys->read (rig.sys, rig.sensor, id, 2) == 2);
  fail_unless_equals_int (id[0] << 8 | id[1], 0x0219);
  gst_cam_sys_unref (rig.sys);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint16 first, second;
} unlock_keys[] = {
  { "12 then 5", 12, 5 },
  { "5 then 12", 5, 12 },
};

GST_START_TEST (test_unlock)
{
  const Write unlock[] = { { 0x30eb, 1, TEST_ROW (unlock_keys).first },
    { 0x30eb, 1, TEST_ROW (unlock_keys).second }, { 0x300a, 1, 255 },
    { 0x300b, 1, 255 }, { 0x30eb, 1, 5 }, { 0x30eb, 1, 9 }, { 0 } };
  Rig rig = open_board ("");
  int pins = power_up (&rig);

  put_all (&rig, unlock + 1);
  put (&rig, 0x471e, 1, 0x4b);
  fail_unless_equals_int (get (&rig, 0x471d), 0);
  put_all (&rig, unlock);
  put (&rig, 0x471e, 1, 0x4b);
  fail_unless_equals_int (get (&rig, 0x471d), 0x4b);
  close_board (&rig, pins);
}
GST_END_TEST;

GST_START_TEST (test_rate_follows_the_registers)
{
  Rig rig = open_board ("noise=0");
  int pins = power_up (&rig);

  put_all (&rig, portrait);
  rig_prepare (&rig, V4L2_PIX_FMT_SRGGB10P, 1080, 1920);
  fail_unless (rig.format.bytesperline > 1350);
  start (&rig);
  fail_unless_equals_int (rig_take (&rig), 0);
  assert_near (test_board_get (rig.sys, "camera0.fps"), 30.129, 0.001);

  put (&rig, 0x015a, 2, 2 * 2200 - 4);
  rig_take (&rig);
  assert_near (test_board_get (rig.sys, "camera0.fps"), 30.129, 0.001);
  rig_take (&rig);
  assert_near (test_board_get (rig.sys, "camera0.fps"), 30.129 / 2, 0.001);
  close_board (&rig, pins);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint16 value;
  /* Which pixel of the first 2x2 cell is red. */
  guint red;
} orientations[] = {
  { "upright", 0, 0 },
  { "mirrored", 1, 1 },
  { "flipped", 2, 2 },
  { "turned", 3, 3 },
};

/* Solid red, in RAW8 on four lanes: the flips move it within the cell. */
GST_START_TEST (test_picture_follows_the_registers)
{
  const Write writes[] = { { 0x0114, 1, 3 }, { 0x018c, 2, 0x0808 },
    { 0x0309, 1, 8 }, { 0x0600, 2, 1 }, { 0x0602, 2, 1023 },
    { 0x0172, 1, TEST_ROW (orientations).value }, { 0 } };
  Rig rig = open_board ("variant=4lane");
  int pins = power_up (&rig);

  prepare_small (&rig, V4L2_PIX_FMT_SRGGB8);
  put_all (&rig, writes);
  start (&rig);
  rig_take (&rig);
  for (guint i = 0; i < 4; i++)
    fail_unless_equals_int (rig.pixels[i / 2 * rig.format.bytesperline + i % 2],
        i == TEST_ROW (orientations).red ? 255 : 0);
  close_board (&rig, pins);
}
GST_END_TEST;

static const Write mistakes[][3] = {
  { { 0x0114, 1, 3 } },
  { { 0x016c, 2, 62 } },
  { { 0x016e, 2, 46 } },
  { { 0x0166, 2, 753 } },
  { { 0x018c, 2, 0x0808 }, { 0x0309, 1, 8 } },
  { { 0x0309, 1, 8 } },
  { { 0x030c, 2, 2 } },
  { { 0x030c, 2, 120 } },
  { { 0x0304, 1, 1 }, { 0x0306, 2, 24 } },
  { { 0x0301, 1, 0 } },
  { { 0x012a, 2, 0x0c00 } },
  { { 0x0162, 2, 3440 } },
  { { 0x0160, 2, 255 } },
};

GST_START_TEST (test_mistakes_give_no_frames)
{
  Rig rig = open_board ("");
  int pins = power_up (&rig);

  prepare_small (&rig, V4L2_PIX_FMT_SRGGB10);
  put_all (&rig, mistakes[__i__]);
  start (&rig);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  close_board (&rig, pins);
}
GST_END_TEST;

GST_START_TEST (test_receiver_must_run_first)
{
  Rig rig = open_board ("");
  int pins = power_up (&rig);

  prepare_small (&rig, V4L2_PIX_FMT_SRGGB10);
  put (&rig, 0x0100, 1, 1);
  start (&rig);
  fail_unless_equals_int (rig_poll (&rig, 500), 0);
  put (&rig, 0x0100, 1, 0);
  start (&rig);
  fail_unless_equals_int (rig_poll (&rig, 500), POLLIN);
  close_board (&rig, pins);
}
GST_END_TEST;

static const struct
{
  const gchar *options;
  int id, init, start;
} bus_faults[] = {
  { "fault=i2c-nak", -ENXIO, ENXIO, ENXIO },
  { "fault=i2c-flaky", -EREMOTEIO, 0, 0 },
  { "fault=i2c-zeros", 0, 0, 0 },
  { "fault=wrong-id", 0x0477, 0, 0 },
  { "fault=nak-init", 0x0219, EREMOTEIO, 0 },
  { "fault=nak-start", 0x0219, 0, EREMOTEIO },
};

GST_START_TEST (test_bus_faults)
{
  Rig rig = open_board (bus_faults[__i__].options);
  int pins = power_up (&rig);

  fail_unless_equals_int (get (&rig, 0), bus_faults[__i__].id);
  fail_unless_equals_int (put (&rig, 0x0114, 1, 1), bus_faults[__i__].init);
  fail_unless_equals_int (put (&rig, 0x0100, 1, 1), bus_faults[__i__].start);
  close_board (&rig, pins);
}
GST_END_TEST;

GST_START_TEST (test_bus_fails_in_mid_stream)
{
  Rig rig = open_board ("fault@2=i2c-nak");
  int pins = power_up (&rig);

  prepare_small (&rig, V4L2_PIX_FMT_SRGGB10);
  start (&rig);
  for (guint i = 0; i < 4; i++) {
    fail_unless_equals_int (rig_take (&rig), i);
    fail_unless_equals_int (put (&rig, 0x0157, 1, 1), i < 2 ? 0 : ENXIO);
  }
  close_board (&rig, pins);
}
GST_END_TEST;

GST_START_TEST (test_gpio_faults)
{
  Rig rig = open_board ("fault=gpio-busy");
  int pins;

  fail_unless_equals_int (request_pins (&rig), -EBUSY);
  fail_unless_equals_int (write_gpio (&rig, "export", "484"), EBUSY);
  rig_close (&rig);

  rig = open_board ("fault=gpio-fail");
  pins = request_pins (&rig);
  fail_unless_equals_int (set_pins (&rig, pins, 1, 1), EIO);
  assert_near (test_board_get (rig.sys, "camera0.powered"), 0, 0);
  close_board (&rig, pins);
}
GST_END_TEST;

static Suite *
simi2c_suite (void)
{
  Suite *suite = suite_create ("simi2c");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_power_sequence);
#ifdef GPIO_V2_GET_LINE_IOCTL
  tcase_add_test (tcase, test_gpio_v2);
#endif
  tcase_add_test (tcase, test_gpio_sysfs);
  tcase_add_test (tcase, test_adapter_on_the_bare_board);
  test_add_rows (tcase, test_unlock, TEST_TABLE (unlock_keys));
  tcase_add_test (tcase, test_rate_follows_the_registers);
  test_add_rows (
      tcase, test_picture_follows_the_registers, TEST_TABLE (orientations));
  tcase_add_loop_test (
      tcase, test_mistakes_give_no_frames, 0, G_N_ELEMENTS (mistakes));
  tcase_add_test (tcase, test_receiver_must_run_first);
  tcase_add_loop_test (tcase, test_bus_faults, 0, G_N_ELEMENTS (bus_faults));
  tcase_add_test (tcase, test_bus_fails_in_mid_stream);
  tcase_add_test (tcase, test_gpio_faults);
  return suite;
}

GST_CHECK_MAIN (simi2c)
