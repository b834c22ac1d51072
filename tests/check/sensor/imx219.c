/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The IMX219 module against a register file. */

#include <errno.h>
#include <gst/cam/gstcamsensor.h>
#include <math.h>

#include "ext/config/sensor/gstcamgainmodel.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static const GstCamSensorModule *const module = &gst_cam_sensor_module;

static GstCamSensor sensor;
static guint8 registers[0x10000];
static GString *pins;
static guint n_transfers;
static guint failing_transfer; /* counts from 1 */
static const gchar *failing_pin;

static int
transfer (G_GNUC_UNUSED GstCamSensor *self, const uint8_t *write,
    size_t n_write, uint8_t *read, size_t n_read)
{
  const guint address = GST_READ_UINT16_BE (write);

  if (++n_transfers == failing_transfer)
    return -EREMOTEIO;
  memcpy (registers + address, write + 2, n_write - 2);
  if (n_read > 0)
    memcpy (read, registers + address, n_read);
  return 0;
}

static int
set_pin (G_GNUC_UNUSED GstCamSensor *self, const char *name, int active)
{
  g_string_append_printf (pins, "%s=%d ", name, active);
  return g_strcmp0 (name, failing_pin) == 0 ? -EIO : 0;
}

static void
sleep_us (G_GNUC_UNUSED GstCamSensor *self, uint32_t duration_us)
{
  g_string_append_printf (pins, "%uus ", duration_us);
}

static void
setup (void)
{
  sensor = (GstCamSensor){ .state = g_malloc0 (module->state_size),
    .transfer = transfer,
    .set_pin = set_pin,
    .sleep_us = sleep_us };
  memset (registers, 0xaa, sizeof (registers));
  pins = g_string_new (NULL);
  n_transfers = failing_transfer = 0;
  failing_pin = NULL;
}

static void
teardown (void)
{
  g_free (sensor.state);
  g_string_free (pins, TRUE);
}

static guint
word (guint address)
{
  return GST_READ_UINT16_BE (registers + address);
}

static gdouble
pixel_pll_mhz (void)
{
  return (sensor.clock_hz ? sensor.clock_hz / 1e6 : 24) / registers[0x304] *
      word (0x306);
}

static gdouble
line_us (void)
{
  return word (0x162) * registers[0x301] * registers[0x303] /
      (2 * pixel_pll_mhz ());
}

static gdouble
frame_us (void)
{
  return line_us () * MAX (word (0x160), word (0x15a) + 4);
}

static GstCamSensorMode
init (guint width, guint height, guint bits)
{
  GstCamSensorMode mode = { .width = width, .height = height, .bits = bits };

  assert_equals_int (module->fit_mode (&sensor, &mode), 0);
  assert_equals_int (module->init (&sensor, &mode), 0);
  assert_equals_int (registers[0x100], 0);
  return mode;
}

/* Both check that the module tells what it wrote. */
static void
set_frame (gdouble time_us)
{
  assert_equals_int (module->set_frame_length (&sensor, &time_us), 0);
  assert_near (time_us, frame_us (), 1e-3);
}

static void
set_exposure (gdouble time_us)
{
  assert_equals_int (module->set_exposure (&sensor, &time_us, 1), 0);
  assert_near (time_us, word (0x15a) * line_us (), 1e-3);
}

GST_START_TEST (test_lists_modes_without_the_bus)
{
  g_autoptr (GString) list = g_string_new (NULL);
  GstCamSensorMode mode;
  guint count = 0;

  while (module->get_mode (&sensor, count, &mode) == 0) {
    g_string_append_printf (list, "%ux%u/%u@%.0f ", mode.width, mode.height,
        mode.bits, floor (1e6 / mode.min_frame_us));
    assert_near (mode.max_gain, 170.625, 1e-9);
    count++;
  }
  assert_equals_int (module->get_mode (&sensor, count, &mode), -ENOENT);
  assert_equals_string (list->str,
      "3280x2464/10@21 1920x1080/10@47 1080x1920/10@41 1640x1232/10@41 "
      "640x480/10@103 3280x2464/8@21 1920x1080/8@47 1080x1920/8@41 "
      "1640x1232/8@41 640x480/8@103 ");
  assert_equals_int (n_transfers, 0);
}
GST_END_TEST;

typedef struct
{
  const gchar *name;
  guint width, height;
  guint left, right, top, bottom;
  gboolean binned;
  guint fps;
  guint frame_length;
} LinuxMode;

static const LinuxMode linux_modes[] = {
  { "3280x2464", 3280, 2464, 0, 3279, 0, 2463, FALSE, 15, 3527 },
  { "1920x1080", 1920, 1080, 680, 2599, 692, 1771, FALSE, 30, 1763 },
  { "1640x1232", 1640, 1232, 0, 3279, 0, 2463, TRUE, 30, 1763 },
  { "640x480", 640, 480, 1000, 2279, 752, 1711, TRUE, 30, 1763 },
};
static const TestInt depths[] = { { "10 bits", 10 }, { "8 bits", 8 } };

GST_START_TEST (test_registers_equal_linux)
{
  const LinuxMode *mode = &TEST_ROW (linux_modes);
  const guint bits = TEST_ROW (depths).value;
  const guint binning = bits == 8 ? 0x303 : 0x101;
  const guint words[][2] = { { 0x12a, 0x1800 }, { 0x15a, 529 },
    { 0x160, mode->frame_length }, { 0x162, 3448 }, { 0x164, mode->left },
    { 0x166, mode->right }, { 0x168, mode->top }, { 0x16a, mode->bottom },
    { 0x16c, mode->width }, { 0x16e, mode->height }, { 0x170, 0x101 },
    { 0x174, mode->binned ? binning : 0 }, { 0x18c, bits * 0x101 },
    { 0x304, 0x303 }, { 0x306, 57 }, { 0x30c, 114 }, { 0x624, mode->width },
    { 0x626, mode->height } };
  const guint bytes[][2] = { { 0x114, 1 }, { 0x128, 0 }, { 0x172, 0 },
    { 0x301, 5 }, { 0x303, 1 }, { 0x309, bits }, { 0x30b, 1 } };

  init (mode->width, mode->height, bits);
  set_frame (1e6 / mode->fps);
  set_exposure (10000);
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    assert_equals_int (word (words[i][0]), words[i][1]);
  for (guint i = 0; i < G_N_ELEMENTS (bytes); i++)
    assert_equals_int (registers[bytes[i][0]], bytes[i][1]);

  sensor.lanes = 4;
  init (mode->width, mode->height, bits);
  assert_equals_int (word (0x306), 88);
  assert_equals_int (word (0x30c), 91);
}
GST_END_TEST;

GST_START_TEST (test_gain_equals_the_kernel_path)
{
  const GstCamGainModel analogue = {
    .type = GST_CAM_GAIN_RECIPROCAL, .scale = 256, .max_code = 232
  };
  GstCamGainModel digital;

  gst_cam_gain_model_init_linear (&digital, 256, 256, 4095);
  init (640, 480, 10);
  for (guint i = 0; i < 3000; i++) {
    gdouble gain =
        i <= 232 ? (gfloat) (256.0 / (256 - i)) : 0.9 * pow (1.002, i - 233);
    guint32 coarse, fine;
    const gdouble applied =
        gst_cam_gain_split (&analogue, &digital, gain, &coarse, &fine);

    assert_equals_int (module->set_gain (&sensor, &gain, 1), 0);
    assert_equals_int (registers[0x157], coarse);
    assert_equals_int (word (0x158), fine);
    assert_near (gain, applied, 1e-9);
  }
  assert_equals_int (word (0x158), 0xfff);
}
GST_END_TEST;

static void
check_axis (guint start, guint size, guint binning, guint array)
{
  const guint from = word (start), last = word (start + 2);

  fail_unless (from % 2 == 0 && last < array);
  assert_equals_int (last - from + 1, size * (binning ? 2 : 1));
  assert_near (from, array - 1 - last, 2);
}

static void
check_clocks (const GstCamSensorMode *mode)
{
  const gdouble input_mhz = sensor.clock_hz / 1e6 / registers[0x305];
  const gdouble lane_mbps = input_mhz * word (0x30c) / registers[0x30b];

  assert_near (word (0x12a) / 256.0, sensor.clock_hz / 1e6, 0.002);
  assert_equals_int (registers[0x114], sensor.lanes - 1);
  fail_unless (input_mhz >= 6 && input_mhz <= 12);
  fail_unless (pixel_pll_mhz () >= 432 && pixel_pll_mhz () <= 704);
  fail_unless (
      lane_mbps >= 432 && lane_mbps <= (sensor.lanes == 2 ? 912 : 755));
  assert_near (mode->lane_rate, lane_mbps * 1e6, 1);
  fail_unless (
      mode->width * mode->bits < sensor.lanes * lane_mbps * line_us ());
}

GST_START_TEST (test_any_window_wiring_and_rate)
{
  static const guint32 clocks[] = { 6000000, 11999999, 12000000, 19200000,
    23999999, 24000000, 27000000 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (219);

  for (guint run = 0; run < 1000; run++) {
    const guint width = run % 5 ? 2 * g_rand_int_range (rand, 1, 1641) : 3280;
    const guint height = 2 * g_rand_int_range (rand, 1, 1233);
    GstCamSensorMode mode;
    gdouble wanted_us;

    sensor.lanes = g_rand_boolean (rand) ? 2 : 4;
    sensor.clock_hz = run % 2
        ? clocks[run % G_N_ELEMENTS (clocks)]
        : (guint32) g_rand_int_range (rand, 6000000, 27000001);
    mode = init (width, height, g_rand_boolean (rand) ? 8 : 10);
    assert_equals_int (word (0x16c), width);
    assert_equals_int (word (0x16e), height);
    check_axis (0x164, width, registers[0x174], 3280);
    check_axis (0x168, height, registers[0x175], 2464);
    check_clocks (&mode);
    assert_near (mode.line_us, line_us (), 1e-9);

    wanted_us = mode.min_frame_us *
        pow (mode.max_frame_us / mode.min_frame_us,
            g_rand_int_range (rand, 0, 101) / 100.0);
    set_frame (wanted_us);
    set_exposure (wanted_us - mode.exposure_margin_us);
    assert_near (frame_us () / wanted_us, 1, 0.002);
    assert_equals_int (word (0x15a), word (0x160) - 4);
    fail_unless (word (0x160) >= MAX (height + 32, 256));
    fail_unless (word (0x160) <= 0xfffe);
    fail_unless (word (0x162) >= 3448 && word (0x162) <= 0x7ff0);
    assert_equals_int (word (0x162) % 8, 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_long_frames_keep_the_exposure)
{
  init (1920, 1080, 10);
  set_exposure (10000);
  set_frame (1.2e6);
  assert_equals_int (word (0x162), 3448);
  set_frame (11e6);
  assert_near (word (0x15a) * line_us (), 10000, line_us () / 2);
  set_frame (1e5);
  assert_equals_int (word (0x162), 3448);
  assert_equals_int (word (0x15a), 529);

  set_frame (11e6);
  set_exposure (10e6);
  assert_near (word (0x15a) * line_us (), 10e6, 100);
  set_frame (1e5);
  assert_near (frame_us (), 1e5, 10);
}
GST_END_TEST;

GST_START_TEST (test_refuses_the_impossible)
{
  static const gint cases[][6] = {
    { 3282, 480, 10, 0, 0, -ERANGE },
    { 640, 2466, 10, 0, 0, -ERANGE },
    { 641, 480, 10, 0, 0, -ERANGE },
    { 640, 0, 10, 0, 0, -ERANGE },
    { 640, 480, 12, 0, 0, -ERANGE },
    { 640, 480, 10, 1, 0, -EINVAL },
    { 640, 480, 10, 2, 5999999, -EINVAL },
    { 640, 480, 10, 2, 27000001, -EINVAL },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    GstCamSensorMode mode = {
      .width = cases[i][0], .height = cases[i][1], .bits = cases[i][2]
    };

    sensor.lanes = cases[i][3];
    sensor.clock_hz = cases[i][4];
    assert_equals_int (module->fit_mode (&sensor, &mode), cases[i][5]);
    assert_equals_int (module->init (&sensor, &mode), cases[i][5]);
  }
  assert_equals_int (module->set_flip (&sensor, 4), -ENOTSUP);
  assert_equals_int (module->set_test_pattern (&sensor, 5), -ENOTSUP);
  assert_equals_int (n_transfers, 0);
}
GST_END_TEST;

GST_START_TEST (test_flips_and_patterns)
{
  static const GstCamBayerOrder orders[] = { GST_CAM_BAYER_RGGB,
    GST_CAM_BAYER_GRBG, GST_CAM_BAYER_GBRG, GST_CAM_BAYER_BGGR };
  static const guint patterns[] = { 0, 2, 1, 3, 4 };

  for (guint flips = 0; flips < G_N_ELEMENTS (orders); flips++) {
    assert_equals_int (module->set_flip (&sensor, flips), 0);
    assert_equals_int (init (640, 480, 10).order, orders[flips]);
    assert_equals_int (registers[0x172], flips);
  }
  for (guint i = 0; i < G_N_ELEMENTS (patterns); i++) {
    assert_equals_int (module->set_test_pattern (&sensor, i), 0);
    assert_equals_int (word (0x600), patterns[i]);
  }
}
GST_END_TEST;

GST_START_TEST (test_life_cycle)
{
  guint32 id = 0;

  assert_equals_int (module->power_on (&sensor), 0);
  assert_equals_string (
      pins->str, "reset=1 vana=1 vdig=1 vddl=1 clock=1 reset=0 6200us ");
  GST_WRITE_UINT16_BE (registers, 0x0219);
  assert_equals_int (module->probe (&sensor, &id), 0);
  assert_equals_int (id, module->chip_id);

  init (640, 480, 10);
  assert_equals_int (module->start (&sensor), 0);
  assert_equals_int (registers[0x100], 1);
  assert_equals_int (module->stop (&sensor), 0);
  assert_equals_int (registers[0x100], 0);

  g_string_truncate (pins, 0);
  failing_pin = "vddl";
  assert_equals_int (module->power_off (&sensor), -EIO);
  assert_equals_string (pins->str, "reset=1 clock=0 vddl=0 vdig=0 vana=0 ");
  assert_equals_int (module->power_on (&sensor), -EIO);
}
GST_END_TEST;

GST_START_TEST (test_no_failed_write_is_lost)
{
  GstCamSensorMode mode = init (640, 480, 10);

  for (failing_transfer = n_transfers; failing_transfer > 0;
       failing_transfer--) {
    n_transfers = 0;
    assert_equals_int (module->init (&sensor, &mode), -EREMOTEIO);
    assert_equals_int (n_transfers, failing_transfer);
  }
}
GST_END_TEST;

static Suite *
imx219_suite (void)
{
  Suite *suite = suite_create ("imx219");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, setup, teardown);
  tcase_add_test (tcase, test_lists_modes_without_the_bus);
  test_add_rows (tcase, test_registers_equal_linux, TEST_TABLE (linux_modes),
      TEST_TABLE (depths));
  tcase_add_test (tcase, test_gain_equals_the_kernel_path);
  tcase_add_test (tcase, test_any_window_wiring_and_rate);
  tcase_add_test (tcase, test_long_frames_keep_the_exposure);
  tcase_add_test (tcase, test_refuses_the_impossible);
  tcase_add_test (tcase, test_flips_and_patterns);
  tcase_add_test (tcase, test_life_cycle);
  tcase_add_test (tcase, test_no_failed_write_is_lost);
  return suite;
}

GST_CHECK_MAIN (imx219)
