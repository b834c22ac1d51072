/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The table-driven module against a register file, and the format behind it. */

#include "ext/sensor/gstcamtablesensor.h"
#include "tests/support/pipeline.h"

#include <errno.h>
#include <math.h>

/* One line takes 10 us. */
#define TIMING \
  "'width':64,'height':48,'bits':10,'pixel-rate':1e8,'line-length':1000," \
  "'frame-length':2000"
#define MODE "'modes':[{" TIMING ",'table':[]}]"
#define EXTENDING(name) "'extends':'" name "'," MODE

typedef struct
{
  GstCamSensor sensor;
  GstCamSensorModule module;
  GstCamSensorDesc *desc;
  GstCamSensorMode mode;
  guint8 registers[0x10000 + 4];
  /* Writes as their bytes, reads as "ADDRESS?", pins, and sleeps as "+US". */
  GString *log;
  guint failing; /* the transfer that fails, counted from now; 0: none */
} Chip;

static Chip chip;

#define CALL(callback, ...) chip.module.callback (&chip.sensor, ##__VA_ARGS__)
#define OK(...) fail_unless_equals_int (CALL (__VA_ARGS__), 0)
#define assert_log(expected) \
  G_STMT_START \
  { \
    fail_unless_equals_string (g_strchomp (chip.log->str), expected); \
    g_string_truncate (chip.log, 0); \
  } \
  G_STMT_END

static int
chip_transfer (G_GNUC_UNUSED GstCamSensor *sensor, const uint8_t *write,
    size_t n_write, uint8_t *read, size_t n_read)
{
  const guint head = chip.desc->map.bus.register_bytes;
  const guint address = head == 1 ? write[0] : GST_READ_UINT16_BE (write);

  if (chip.failing > 0 && --chip.failing == 0)
    return -EIO;
  for (guint i = 0; i < n_write; i++)
    g_string_append_printf (chip.log, "%s%02x", i == head ? "=" : "", write[i]);
  g_string_append (chip.log, n_read ? "? " : " ");
  memcpy (&chip.registers[address], write + head, n_write - head);
  if (n_read)
    memcpy (read, &chip.registers[address], n_read);
  return 0;
}

static int
chip_set_pin (G_GNUC_UNUSED GstCamSensor *sensor, const char *name, int active)
{
  g_string_append_printf (chip.log, "%s:%d ", name, active);
  return g_str_equal (name, "broken") ? -EIO : 0;
}

static void
chip_sleep (G_GNUC_UNUSED GstCamSensor *sensor, uint32_t duration_us)
{
  g_string_append_printf (chip.log, "+%u ", duration_us);
}

static GstCamSensorDesc *
load (const gchar *members, GError **error)
{
  g_autofree gchar *text = g_strdup_printf ("{'version':1,%s}", members);
  g_autofree gchar *path = test_write_json ("sensor.json", text);
  GstCamSensorDesc *desc = gst_cam_sensor_desc_load (path, error);

  test_remove_file (path);
  return desc;
}

static void
detach (void)
{
  g_free (chip.sensor.state);
  gst_cam_sensor_desc_free (chip.desc);
  if (chip.log)
    g_string_free (chip.log, TRUE);
  memset (&chip, 0, sizeof chip);
}

static void
attach (const gchar *members)
{
  g_autoptr (GError) error = NULL;

  detach ();
  chip.desc = load (members, &error);
  fail_unless (chip.desc, "%s", error ? error->message : "");
  fail_unless_equals_int (chip.desc->warnings->len, 0);
  chip.log = g_string_new (NULL);
  chip.sensor = (GstCamSensor){
    .state = gst_cam_table_sensor_new (chip.desc, &chip.module),
    .transfer = chip_transfer,
    .set_pin = chip_set_pin,
    .sleep_us = chip_sleep,
  };
  OK (get_mode, 0, &chip.mode);
}

static void
stream (const gchar *members)
{
  attach (members);
  OK (init, &chip.mode);
  OK (start);
  g_string_truncate (chip.log, 0);
}

GST_START_TEST (test_whole_life)
{
  guint32 id;

  attach ("'bus':{'address':0x20},'bayer':{'order':'bggr'},"
          "'power-on':[{'pin':'reset','active':true},"
          "{'pin':'avdd','active':true,'sleep-us':5},"
          "{'pin':'reset','active':false},{'sleep-us':7}],"
          "'chip-id':{'register':{'address':2,'bytes':2},'value':0x1234},"
          "'init':[[0x103,1],{'sleep-us':9}],"
          "'start':[[0x100,1]],'stop':[[0x100,0]],"
          "'modes':[{" TIMING ",'table':[[0x3000,0xab],[0x100,1],"
          "{'address':0x3000,'mask':0x0f,'value':2,'sleep-us':3}]}]");
  fail_unless_equals_int (chip.module.address, 0x20);
  fail_unless_equals_int (chip.module.callbacks,
      GST_CAM_SENSOR_HAS_POWER_ON | GST_CAM_SENSOR_HAS_POWER_OFF |
          GST_CAM_SENSOR_HAS_PROBE | GST_CAM_SENSOR_HAS_GET_MODE |
          GST_CAM_SENSOR_HAS_INIT | GST_CAM_SENSOR_HAS_START |
          GST_CAM_SENSOR_HAS_STOP);
  assert_near (chip.mode.min_frame_us, 20000, 1e-6);
  assert_near (chip.mode.max_frame_us, 20000, 1e-6);
  fail_unless_equals_float (chip.mode.max_gain, 1);

  OK (power_on);
  assert_log ("reset:1 avdd:1 +5 reset:0 +7");
  GST_WRITE_UINT16_BE (&chip.registers[2], 0x1234);
  OK (probe, &id);
  fail_unless_equals_int (id, chip.module.chip_id);
  OK (init, &chip.mode);
  assert_log ("0002? 0103=01 +9 3000=ab 0100=01 3000? 3000=a2 +3 0100=00");
  OK (start);
  OK (stop);
  OK (power_off);
  assert_log ("0100=01 0100=00 reset:1 avdd:0");
}
GST_END_TEST;

GST_START_TEST (test_widths_and_byte_orders)
{
  static const gchar *const cases[][2] = {
    { "'register-bits':8", "12=34 20=abcd" },
    { "'register-bits':8.0,'data-bits':'0x10'", "12=0034 20=abcd" },
    { "'register-bits':8,'auto-increment':false", "12=34 20=ab 21=cd" },
    { "'register-bits':8,'data-bits':16", "12=0034 20=abcd" },
    { "'data-bits':16", "0012=0034 0020=abcd" },
    { "'value-endian':'little'", "0012=34 0020=cdab" },
    { "'data-bits':16,'register-endian':'little','value-endian':'little'",
        "1200=3400 2000=cdab" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *members = g_strdup_printf (
        "'bus':{'address':16,%s},'bayer':{'order':'mono'},'stop':[]," MODE
        ",'start':[[0x12,0x34],{'address':0x20,'bytes':2,'value':0xabcd}],"
        "'chip-id':{'register':{'address':0x20,'bytes':2},'value':1}",
        cases[i][0]);
    guint32 id;

    attach (members);
    OK (start);
    assert_log (cases[i][1]);
    OK (probe, &id);
    fail_unless_equals_int (id, 0xabcd);
  }
}
GST_END_TEST;

GST_START_TEST (test_masked_chip_id)
{
  guint32 id;

  attach (EXTENDING ("imx296"));
  GST_WRITE_UINT16_LE (&chip.registers[0x3148], 0x8000 | 296 << 6 | 5);
  OK (probe, &id);
  fail_unless_equals_int (id, 296);
  assert_log ("3000=00 +2000 3148? 300a=01 3000=01");

  attach (EXTENDING ("imx296") ",'chip-id':{'register':[]}");
  fail_if (chip.module.callbacks & GST_CAM_SENSOR_HAS_PROBE);
}
GST_END_TEST;

GST_START_TEST (test_shutter_follows_the_frame)
{
  gdouble us = 5002;

  stream (EXTENDING ("imx290"));
  OK (set_exposure, &us, 1);
  assert_near (us, 5000, 1e-6);
  assert_log ("3001=01 3020=db0500 3001=00");

  us = 40000;
  OK (set_frame_length, &us);
  assert_log ("3001=01 3018=a00f00 3020=ab0d00 3001=00");
  us = 39000;
  OK (set_exposure, &us, 1);
  assert_log ("3001=01 3020=630000 3001=00");
  us = 0;
  OK (set_frame_length, &us);
  assert_near (us, 20000, 1e-6);
  assert_log ("3001=01 3020=010000 3018=d00700 3001=00");

  OK (stop);
  assert_log ("3000=01 +30000 3002=01");
  OK (set_exposure, &us, 1);
  assert_near (us, 19980, 1e-6);
  assert_log ("3020=010000");
}
GST_END_TEST;

GST_START_TEST (test_shifted_and_offset_exposure)
{
  gdouble us = 2910;

  stream (EXTENDING ("ov5647"));
  OK (set_exposure, &us, 1);
  assert_log ("3500=001230");

  stream (EXTENDING ("imx296"));
  us = 1015;
  OK (set_exposure, &us, 1);
  assert_near (us, 1014.26, 1e-6);
  assert_log ("3008=01 308d=6c0700 3008=00");
}
GST_END_TEST;

GST_START_TEST (test_gain_over_several_registers)
{
  gdouble gain = 1408 / 64.0 * 1.125;

  stream (EXTENDING ("gc2053"));
  OK (set_gain, &gain, 1);
  fail_unless_equals_float (gain, 24.75);
  assert_log ("fe=00 b4=01 b3=2c b8=1a b9=02 b1=01 b2=20");

  stream (EXTENDING ("gc2385"));
  gain = 531 / 64.0;
  OK (set_gain, &gain, 1);
  assert_log ("fe=00 20=74 22=a3 b6=06 b1=01 b2=00");
  fail_if (chip.module.callbacks & GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH);
}
GST_END_TEST;

GST_START_TEST (test_doubling_digital_gain_leaves_no_gap)
{
  gdouble before = 0;

  stream (EXTENDING ("imx317"));
  assert_near (chip.mode.max_gain, 64 * 2048 / 91.0, 1e-6);
  for (guint i = 0; i <= 335; i++) {
    const gdouble wanted = exp2 (i / 32.0);
    gdouble gain = wanted;

    OK (set_gain, &gain, 1);
    assert_near (gain / wanted, 1, 0.012);
    fail_unless (gain >= before);
    before = gain;
  }
}
GST_END_TEST;

GST_START_TEST (test_hdr_and_white_balance)
{
  gdouble us[] = { 20000, 1000, 50 };
  gdouble gain[] = { 15.5, 2.5, 1 };
  gdouble red = 1.5, blue = 2.001;

  stream ("'extends':'ar0820std',"
          "'modes':[{" TIMING ",'exposures':3,'table':[]}]");
  OK (set_exposure, us, 3);
  assert_near (us[0], 19960 - 1050, 1e-6);
  assert_log ("3022=01 3216=0005 3212=0064 3012=0763 3022=00");
  fail_unless_equals_int (CALL (set_exposure, us, 4), -EINVAL);

  OK (set_white_balance, &red, &blue);
  fail_unless_equals_float (blue, 2);
  assert_log ("3022=01 305a=00c0 3058=0100 3022=00");

  OK (set_gain, gain, 3);
  fail_unless_equals_int (GST_READ_UINT16_BE (&chip.registers[0x3366]), 0x013);
  fail_unless_equals_int (GST_READ_UINT16_BE (&chip.registers[0x336a]), 0x04f);

  /* The digital gain is shared. */
  gain[0] = 31;
  OK (set_gain, gain, 3);
  fail_unless_equals_float (gain[1], 2.5);
  fail_unless_equals_float (gain[2], 2);
}
GST_END_TEST;

GST_START_TEST (test_flips)
{
  static const struct
  {
    const gchar *members;
    guint flips;
    GstCamBayerOrder order;
    guint address;
    guint8 value;
  } cases[] = {
    { EXTENDING ("imx219"), 0, GST_CAM_BAYER_RGGB, 0x0172, 0xf0 },
    { EXTENDING ("imx219"), 1, GST_CAM_BAYER_GRBG, 0x0172, 0xf1 },
    { EXTENDING ("imx219"), 2, GST_CAM_BAYER_GBRG, 0x0172, 0xf2 },
    { EXTENDING ("imx290"), 1, GST_CAM_BAYER_RGGB, 0x3007, 0xf2 },
    { EXTENDING ("ov5647"), 0, GST_CAM_BAYER_BGGR, 0x3821, 0xf3 },
    { EXTENDING ("ov9281"), 3, GST_CAM_BAYER_MONO, 0x3820, 0xf5 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    attach (cases[i].members);
    chip.registers[cases[i].address] = 0xf1;
    OK (set_flip, cases[i].flips);
    OK (get_mode, 0, &chip.mode);
    assert_log ("");
    fail_unless_equals_int (chip.mode.order, cases[i].order);
    OK (init, &chip.mode);
    fail_unless_equals_int (chip.registers[cases[i].address], cases[i].value);
  }
  attach (EXTENDING ("imx317"));
  fail_unless_equals_int (CALL (set_flip, GST_CAM_FLIP_HORIZONTAL), -ENOTSUP);
}
GST_END_TEST;

GST_START_TEST (test_test_patterns)
{
  stream (EXTENDING ("imx290"));
  OK (set_test_pattern, GST_CAM_TEST_PATTERN_BARS);
  OK (set_test_pattern, GST_CAM_TEST_PATTERN_OFF);
  assert_log ("300a=0000 308c=23 308c=00 300a=3c00");
  fail_unless_equals_int (
      CALL (set_test_pattern, GST_CAM_TEST_PATTERN_NOISE), -ENOTSUP);
}
GST_END_TEST;

GST_START_TEST (test_timing_comes_from_the_table)
{
  attach ("'extends':'imx290','modes':["
          "{'bits':12,'lanes':4,'table':[]},"
          "{'bits':10,'lanes':2,'table':[[0x301c,0x30],[0x301d,0x11]]}]");
  fail_unless_equals_int (chip.mode.width, 1920);
  assert_near (1e6 / chip.mode.min_frame_us, 60, 1e-6);
  chip.sensor.lanes = 2;
  OK (get_mode, 0, &chip.mode);
  assert_near (1e6 / chip.mode.min_frame_us, 30, 1e-6);
  fail_unless_equals_int (CALL (get_mode, 1, &chip.mode), -ENOENT);
  chip.sensor.lanes = 1;
  fail_unless_equals_int (CALL (get_mode, 0, &chip.mode), -ERANGE);

  attach ("'extends':'gc2053','modes':[{'pixel-rate':1e8,'line-length':1000,"
          "'table':[[0x41,5],[0x42,0],[0xfe,1],[0x41,9]]}]");
  assert_near (chip.mode.min_frame_us, 12800, 1e-6);
}
GST_END_TEST;

GST_START_TEST (test_failures)
{
  gdouble us = 40000;

  stream (EXTENDING (
      "imx290") ",'power-on':[{'pin':'a','active':1},"
                "{'pin':'broken','active':1},{'pin':'b','active':1}]");
  chip.failing = 2;
  fail_unless_equals_int (CALL (set_frame_length, &us), -EIO);
  assert_log ("3001=01 3001=00");
  chip.failing = 1;
  fail_unless_equals_int (CALL (init, &chip.mode), -EIO);
  assert_log ("");

  fail_unless_equals_int (CALL (power_on), -EIO);
  assert_log ("a:1 broken:1");
  fail_unless_equals_int (CALL (power_off), -EIO);
  assert_log ("b:0 broken:0 a:0");
}
GST_END_TEST;

#define IMX219(members) EXTENDING ("imx219") "," members

GST_START_TEST (test_broken_descriptions)
{
  static const gchar *const cases[][2] = {
    { "'extends':'zz9'", "extends: the sensor folders have no other" },
    { "'bayer':{'order':'rggb'}," MODE, "modes need bus.address" },
    { "'bayer':{'order':'rggb'},'bus':{'address':16}," MODE, "start: missing" },
    { "'bus':{'address':0xc0}", "read/write bit, write 0x60" },
    { "'extends':'imx219','modes':[{'table':[]}]", "modes[0].width: missing" },
    { "'init':[[0x100,0x100]]", "init[0][1]: expected a whole number from 0" },
    { "'init':[[1,2,3]]", "init[0]: expected an array of length 2" },
    { "'init':[{'address':1}]", "init[0].value: missing" },
    { "'init':[{'address':1,'mask':1,'value':2}]", "outside the mask" },
    { "'init':[{'address':1,'page':1,'value':2}]", "needs bus.page-register" },
    { "'init':[{'address':0xffff,'bytes':2,'value':2}]", "the last register" },
    { "'init':[{'sleep-us':4e6},{'sleep-us':4e6}]", "add up to more than" },
    { "'power-on':[{'pin':'reset'}]", "power-on[0].active: missing" },
    { "'power-on':[{}]", "a step needs" },
    { "'flip':{'vertical':{'address':1,'mask':5}}", "0x5 has a gap" },
    { "'chip-id':{'register':0,'value':0x219}", "from 0 to 255" },
    { "'test-patterns':{'bars':[]}", "off: missing" },
    { IMX219 ("'bus':{'data-bits':16}"), "extended description need 8" },
    { IMX219 ("'digital-gain':{'register':1}"), "0xfff does not fit" },
    { IMX219 ("'digital-gain':{'model':'db','step-db':1}"), "needs a model" },
    { IMX219 ("'frame-length':{'register':1}"), "2000 does not fit" },
    { IMX219 ("'exposure':{'margin':2000}"), "need 2001" },
    { IMX219 ("'exposure':{'style':'shutter','shutter-offset':5}"),
        "above the margin" },
    { IMX219 ("'mode-defaults':{'exposures':2}"), "1 exposure.hdr-registers" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (load (cases[i][0], &error), "%s", cases[i][0]);
    assert_cam_error (error, GST_CAM_ERROR_CONFIG, cases[i][1]);
  }
}
GST_END_TEST;

/* A shipped file with registers lacks nothing but a mode. */
GST_START_TEST (test_shipped_registers)
{
  static const gchar *const names[] = { "ar0820", "gc2053", "gc2385", "imx219",
    "imx290", "imx296", "imx317", "imx327", "imx462", "imx477", "imx708",
    "ov5640", "ov5647", "ov9281" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autofree gchar *members = g_strdup_printf (EXTENDING ("%s"), names[i]);
    gdouble value;

    stream (members);
    value = chip.mode.max_gain;
    OK (set_gain, &value, 1);
    fail_unless_equals_float (value, chip.mode.max_gain);
    fail_unless (value > 15, "%s", names[i]);
    value = 0;
    OK (set_exposure, &value, 1);
    assert_near (value, chip.mode.min_exposure_us, 1e-6);
    value = 1e9;
    OK (set_exposure, &value, 1);
    assert_near (
        value, chip.mode.min_frame_us - chip.mode.exposure_margin_us, 1e-6);
  }
}
GST_END_TEST;

static Suite *
tablesensor_suite (void)
{
  Suite *suite = suite_create ("tablesensor");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, NULL, detach);
  tcase_add_test (tcase, test_whole_life);
  tcase_add_test (tcase, test_widths_and_byte_orders);
  tcase_add_test (tcase, test_masked_chip_id);
  tcase_add_test (tcase, test_shutter_follows_the_frame);
  tcase_add_test (tcase, test_shifted_and_offset_exposure);
  tcase_add_test (tcase, test_gain_over_several_registers);
  tcase_add_test (tcase, test_doubling_digital_gain_leaves_no_gap);
  tcase_add_test (tcase, test_hdr_and_white_balance);
  tcase_add_test (tcase, test_flips);
  tcase_add_test (tcase, test_test_patterns);
  tcase_add_test (tcase, test_timing_comes_from_the_table);
  tcase_add_test (tcase, test_failures);
  tcase_add_test (tcase, test_broken_descriptions);
  tcase_add_test (tcase, test_shipped_registers);
  return suite;
}

GST_CHECK_MAIN (tablesensor)
