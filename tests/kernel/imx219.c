/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on the IMX219 of camrig.ko, through Linux's driver and through
 * /dev/i2c-N with our module. */

#include "tests/kernel/guest.h"
#include "tests/support/rows.h"

#include <glib/gstdio.h>

#define RIG "/sys/devices/platform/camrig/"
#define ON_BUS "device=/dev/video0 i2c-bus=10 sensor=imx219"
#define BOARD_FILE "/dev/shm/camrig.json"
#define RAW10 "video/x-bayer,format=rggb10le"
#define VGA ",width=640,height=480,framerate=10/1"

#define MODE_SELECT 0x0100
#define BLACK 64
#define RANGE (1023.0 - BLACK)
#define FIRST_LIGHT 100

/* Far more than AE needs, since a busy host makes the guest lose frames. */
#define MAX_FRAMES 150

typedef struct
{
  const gchar *modules[2];
  const gchar *source;
} Setup;

static const Setup kernel_driver = { { "imx219", "camrig bind=1 graph=1" },
  "device=imx219" };
static const Setup own_module = { { "i2c-dev", "camrig" }, ON_BUS };
static const Setup own_module_with_reset = { { "i2c-dev", "camrig xclr=0" },
  "config=" BOARD_FILE };
static const Setup owned_address = { { "-a i2c-dev imx219", "camrig bind=1" },
  ON_BUS };

static const Setup *const both[] = { &kernel_driver, &own_module };

static void
unload (void)
{
  guest_modprobe ("-r camrig imx219");
}

/* A test that fails does not reach its teardown. */
static void
load (const Setup *setup)
{
  unload ();
  for (guint i = 0; i < G_N_ELEMENTS (setup->modules); i++)
    guest_modprobe (setup->modules[i]);
}

static void
write_file (const gchar *path, const gchar *text)
{
  FILE *file = g_fopen (path, "w");

  fail_unless (file && fputs (text, file) >= 0 && fclose (file) == 0,
      "cannot write %s", path);
}

static guint8 *
read_rig (const gchar *path)
{
  return (guint8 *) test_read_file (path);
}

static gboolean
is_in_reset (void)
{
  g_autofree guint8 *level = read_rig (RIG "xclr");

  return level[0] == '0';
}

static gboolean
is_streaming (void)
{
  g_autofree guint8 *registers = read_rig (RIG "registers");

  return registers[MODE_SELECT] != 0;
}

/* The last pixel above black, in 10-bit codes. */
static gdouble
signal_of (GstSample *sample, guint bits)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  guint8 code[2];

  gst_buffer_extract (buffer, gst_buffer_get_size (buffer) - 2, code, 2);
  return (bits == 8 ? code[1] * 4 : GST_READ_UINT16_LE (code)) - BLACK;
}

static gdouble
signal_from_meta (GstSample *sample, gdouble light)
{
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  return light * meta->exposure_us / 10000 * meta->gain;
}

/* Waits for five frames in a row that are within 5 % of AE's target, and whose
 * meta accounts for their brightness. Returns the last one's gain. */
static gdouble
settle (TestRun *run, guint light)
{
  g_autofree gchar *text = g_strdup_printf ("%u", light);
  gdouble signal = 0, told = 0;
  guint steady = 0;

  write_file (RIG "light", text);
  for (guint i = 0; i < MAX_FRAMES; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);

    signal = signal_of (sample, 10);
    told = signal_from_meta (sample, light);
    if (ABS (signal / (0.18 * RANGE) - 1) > 0.05 || ABS (signal - told) > 2)
      steady = 0;
    else if (++steady == 5)
      return test_sample_meta (sample)->gain;
  }
  fail ("in light %u the signal is %g; the meta says %g", light, signal, told);
  return 0;
}

GST_START_TEST (test_ae_closes_the_loop)
{
  g_autoptr (TestRun) run = NULL;

  load (both[__i__]);
  run = test_run_new (
      "camsrc %s ! " RAW10 VGA " ! camctrl" TEST_SINK, both[__i__]->source);
  test_run_play (run);

  settle (run, FIRST_LIGHT);
  assert_near (settle (run, 3000), 1, 0.1);
  /* Analogue gain ends at 10.67. */
  fail_unless (settle (run, 1) > 11);
}
GST_END_TEST;

static const struct
{
  const gchar *caps;
  guint bits;
  gdouble fps, exposure_us, gain;
} shots[] = {
  { RAW10 ",width=3280,height=2464", 10, 5, 20000, 1 },
  { RAW10 ",width=1920,height=1080", 10, 15, 5000, 3.3 },
  { RAW10 ",width=1640,height=1232", 10, 10, 1234, 25 },
  { RAW10 ",width=640,height=480", 10, 30, 8000, 10 },
  { "video/x-bayer,format=rggb,width=640,height=480", 8, 10, 500, 100 },
};

/* On a busy host camsrc may distrust the driver's timestamps for a while, so
 * this looks for one frame that comes on time, and returns it. */
static GstSample *
pull_at_rate (TestRun *run, gdouble fps)
{
  GstCamFrameMeta before = { 0 };
  gdouble found = 0;

  for (guint i = 0; i < MAX_FRAMES; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const GstCamFrameMeta *meta = test_sample_meta (sample);

    found = 1e9 * (meta->sequence - before.sequence) /
        (meta->capture_time - before.capture_time);
    if (i > 1 && ABS (found / fps - 1) <= 0.005)
      return g_steal_pointer (&sample);
    before = *meta;
  }
  fail ("%g frames a second, not %g", found, fps);
  return NULL;
}

/* Streams a shot, checks its picture and rate, and returns the registers. */
static guint8 *
take_shot (const Setup *setup, guint index)
{
  g_autoptr (TestRun) run = NULL;
  g_autoptr (GstSample) sample = NULL;
  const GstCamFrameMeta *meta;

  load (setup);
  run = test_run_new (
      "camsrc %s exposure-time=%g gain=%g ! %s,framerate=%g/1" TEST_SINK,
      setup->source, shots[index].exposure_us, shots[index].gain,
      shots[index].caps, shots[index].fps);
  test_run_play (run);
  sample = pull_at_rate (run, shots[index].fps);
  meta = test_sample_meta (sample);

  assert_near (meta->exposure_us, shots[index].exposure_us, 19);
  assert_near (meta->gain / shots[index].gain, 1, 0.05);
  assert_near (signal_of (sample, shots[index].bits),
      signal_from_meta (sample, FIRST_LIGHT), 6);
  return read_rig (RIG "registers");
}

GST_START_TEST (test_both_write_the_same_registers)
{
  /* First and last address of: lanes; input clock; gains and exposure; frame,
   * window, flips and binning; depth; both PLLs. */
  static const guint ranges[][2] = { { 0x0114, 0x0114 }, { 0x0128, 0x012b },
    { 0x0157, 0x015b }, { 0x0160, 0x0175 }, { 0x018c, 0x018d },
    { 0x0301, 0x030d } };
  g_autofree guint8 *theirs = take_shot (&kernel_driver, TEST_INDEX (shots));
  g_autofree guint8 *ours = take_shot (&own_module, TEST_INDEX (shots));
  g_autoptr (GString) differences = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (ranges); i++) {
    for (guint at = ranges[i][0]; at <= ranges[i][1]; at++) {
      if (ours[at] != theirs[at])
        g_string_append_printf (differences, " 0x%04x is 0x%02x, not 0x%02x;",
            at, ours[at], theirs[at]);
    }
  }
  fail_unless (
      differences->len == 0, "%s:%s", TEST_ROW (shots).caps, differences->str);
}
GST_END_TEST;

static void
stream_and_stop (const Setup *setup)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc %s ! " RAW10 VGA TEST_SINK, setup->source);

  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  fail_unless (is_streaming () && !is_in_reset ());
}

GST_START_TEST (test_stop_leaves_standby)
{
  load (&own_module);
  stream_and_stop (&own_module);
  fail_if (is_streaming ());
}
GST_END_TEST;

GST_START_TEST (test_reset_line_is_driven)
{
  write_file (BOARD_FILE,
      "{\"version\": 1, \"cameras\": [{\"sensor\": \"imx219\","
      " \"device\": \"/dev/video0\","
      " \"i2c\": {\"bus\": 10, \"address\": \"0x10\"},"
      " \"clock-hz\": 24000000, \"lanes\": 2, \"pins\": {\"reset\":"
      " {\"chip\": \"camrig\", \"line\": 0, \"active-low\": true}}}]}");
  load (&own_module_with_reset);

  /* The second round needs the line to have been released. */
  for (guint i = 0; i < 2; i++) {
    stream_and_stop (&own_module_with_reset);
    fail_unless (is_in_reset ());
  }
}
GST_END_TEST;

GST_START_TEST (test_owned_address_is_refused)
{
  g_autoptr (TestRun) run = NULL;

  load (&owned_address);
  run = test_run_new ("camsrc %s ! fakesink", owned_address.source);
  test_run_expect_error (run, "0x10", "kernel driver", NULL);
}
GST_END_TEST;

GST_START_TEST (test_wrong_address_gets_no_answer)
{
  g_autoptr (TestRun) run = NULL;

  load (&own_module);
  run = test_run_new ("camsrc " ON_BUS " i2c-address=0x11 ! fakesink");
  test_run_expect_error (run, "0x11", "answer", NULL);
}
GST_END_TEST;

static Suite *
imx219_suite (void)
{
  Suite *suite = suite_create ("imx219");
  TCase *tcase = tcase_create ("rig");

  suite_add_tcase (suite, tcase);
  tcase_add_unchecked_fixture (tcase, NULL, unload);
  tcase_add_loop_test (tcase, test_ae_closes_the_loop, 0, G_N_ELEMENTS (both));
  test_add_rows (
      tcase, test_both_write_the_same_registers, TEST_TABLE_BY (shots, caps));
  tcase_add_test (tcase, test_stop_leaves_standby);
  tcase_add_test (tcase, test_reset_line_is_driven);
  tcase_add_test (tcase, test_owned_address_is_refused);
  tcase_add_test (tcase, test_wrong_address_gets_no_answer);
  return suite;
}

GST_CHECK_MAIN (imx219)
