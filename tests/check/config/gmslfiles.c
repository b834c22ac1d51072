/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reading the GMSL links of board files. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/board/gstcamgmsl.h"
#include "tests/support/pipeline.h"

/* Single quotes in @text stand for double ones. */
static GstCamBoard *
parse (const gchar *text, GError **error)
{
  g_autofree gchar *json = g_strdelimit (g_strdup (text), "'", '"');
  GstCamJson *root = gst_cam_json_parse ("b.json", json, strlen (json), error);

  fail_unless (root);
  return gst_cam_board_read ("b.json", root, error);
}

static GstCamBoard *
parse_links (const gchar *first, const gchar *second, GError **error)
{
  g_autofree gchar *text =
      g_strdup_printf ("{'version': 1, 'deserializers': [{'i2c': {'bus': 3},"
                       " 'power-switch': {'outputs': [0, 2, 3, 1]},"
                       " 'sync': {'source': 'pwm', 'pin': 5, 'pwm-chip': 2}}],"
                       " 'cameras': [{'sensor': 'imx219', 'gmsl': {%s}},"
                       " {'sensor': 'imx219', 'gmsl': {%s}}]}",
          first, second);

  return parse (text, error);
}

static const GstCamBoardLink *
link_of (GstCamBoard *board, guint camera)
{
  return ((GstCamBoardCamera *) board->cameras->pdata[camera])->link;
}

GST_START_TEST (test_a_letter_is_enough)
{
  g_autoptr (GstCamBoard) board = parse_links ("'link': 'A'",
      "'link': 'C', 'serializer': {'chip': 'max96717f'}, 'eeprom': {}", NULL);
  const GstCamBoardLink *link = link_of (board, 1);

  fail_unless_equals_int (board->warnings->len, 0);
  fail_unless_equals_int (link->serializer_alias, 0x43);
  fail_unless_equals_int (link->sensor_alias, 0x13);
  fail_unless_equals_int (link->eeprom_alias, 0x53);
  fail_unless_equals_int (link->channel, 2);
  fail_unless_equals_int (link->gbps, 3);
  fail_unless_equals_int (link_of (board, 0)->gbps, 6);
  fail_unless_equals_int (link->deserializer->switch_address, 0x28);
  fail_unless_equals_int (link->deserializer->switch_outputs[2], 3);
  fail_unless_equals_int (link->deserializer->sync, GST_CAM_SYNC_PWM);
  fail_unless_equals_int (link->deserializer->pwm_chip, 2);
}
GST_END_TEST;

static const gchar *const mistakes[][2] = {
  { "'link': 'E'", "link" },
  { "'link': 'B', 'gbps': 4", "neither 3 nor 6" },
  { "'link': 'B', 'deserializer': 1", "deserializer" },
  { "'link': 'B', 'virtual-channel': 0", "camera 0 has virtual channel 0" },
  { "'link': 'B', 'sensor-alias': '0x11'", "link A has the alias 0x11" },
  { "'link': 'B', 'sensor-alias': '0x29'", "address of the deserializer" },
  { "'link': 'B', 'sensor-alias': '0x42'", "aliases are the same" },
  { "'link': 'B', 'serializer': {'alias': '0x40'}", "after power-on" },
  { "'link': 'B', 'serializer': {'alias': '0x84'}", "use 0x42" },
};

GST_START_TEST (test_mistakes_are_named)
{
  g_autoptr (GError) error = NULL;

  fail_if (parse_links ("'link': 'A'", mistakes[__i__][0], &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, mistakes[__i__][1]);
}
GST_END_TEST;

GST_START_TEST (test_rdk_file_has_links)
{
  g_autoptr (GstCamBoard) board = parse (
      "{'deserial_1': {'deserial_name': 'max96712', 'deserial_addr': '0x2b',"
      " 'deserial_gpio': {'trig_pin': [6]},"
      " 'poc': {'poc_addr': '0x2a', 'poc_map': '0x1320'}},"
      " 'port_0': {'sensor_name': 'ar0820std', 'serial_addr': '0x45',"
      " 'sensor_addr': '0x15', 'eeprom_addr': '0xff', 'config_index': 256,"
      " 'fps': 20, 'deserial_index': 1, 'deserial_port': 3}}",
      NULL);
  const GstCamBoardLink *link = link_of (board, 0);

  fail_unless_equals_int (link->index, 3);
  fail_unless_equals_int (link->serializer_alias, 0x45);
  fail_unless_equals_int (link->sensor_alias, 0x15);
  fail_unless_equals_int (link->eeprom_alias, 0);
  fail_unless_equals_int (link->fps, 20);
  fail_unless_equals_int (link->deserializer->i2c_address, 0x2b);
  fail_unless_equals_int (link->deserializer->switch_outputs[3], 1);
  fail_unless_equals_int (link->deserializer->sync_pin, 6);
}
GST_END_TEST;

static Suite *
gmslfiles_suite (void)
{
  Suite *suite = suite_create ("gmslfiles");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_a_letter_is_enough);
  tcase_add_loop_test (
      tcase, test_mistakes_are_named, 0, G_N_ELEMENTS (mistakes));
  tcase_add_test (tcase, test_rdk_file_has_links);
  return suite;
}

GST_CHECK_MAIN (gmslfiles)
