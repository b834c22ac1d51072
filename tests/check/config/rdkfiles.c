/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reading the RDK's JSON files. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/vendor/rdk/gstcamrdkfile.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define PORT(more) "{ \"port_0\": { \"sensor_name\": \"imx219\", " more " } }"
#define MIPI \
  "{ \"mipi\": { \"base\": { \"lane\": 2, \"datatype\": \"0x12B\", " \
  "\"width\": 1640, " \
  "\"height\": 1232, \"fps\": 15, }, \"host\": { \"enable\": 1 } } }"

static GstCamBoard *
read_text (const gchar *path, const gchar *text, GError **error)
{
  GstCamJson *root = gst_cam_json_parse (path, text, strlen (text), NULL);

  fail_unless (root != NULL);
  return gst_cam_board_read (path, root, error);
}

static const GstCamBoardCamera *
camera_of (GstCamBoard *board, guint index)
{
  fail_unless (board && index < board->cameras->len);
  return board->cameras->pdata[index];
}

static const GstCamRdkPort *
port_of (GstCamBoard *board, guint index)
{
  return camera_of (board, index)->vendor;
}

static gboolean
mentions (const GPtrArray *texts, const gchar *needle)
{
  for (guint i = 0; i < texts->len; i++) {
    if (strstr (texts->pdata[i], needle))
      return TRUE;
  }
  return FALSE;
}

GST_START_TEST (test_ports_name_their_sockets)
{
  g_autoptr (GstCamBoard) board = read_text ("cam.json",
      "{ \"config_number\": 1, \"config_0\": { \"port_mask\": \"0x6\","
      "\"port_0\": { \"sensor_name\": \"a\", \"entry_num\": 0 },"
      "\"port_1\": { \"sensor_name\": \"b\", \"entry_num\": 1, "
      "\"sensor_mode\": 2 },"
      "\"port_2\": { \"sensor_name\": \"c\", \"deserial_port\": 3, "
      "\"sensor_addr\": \"0xFF\" },"
      "\"deserial_0\": { \"deserial_name\": \"max96712\" } } }",
      NULL);

  fail_unless_equals_string (camera_of (board, 0)->device, "rx1");
  fail_unless_equals_string (camera_of (board, 1)->device, "rx4 vc3");
  fail_unless_equals_string (camera_of (board, 2)->sensor, "a");
  fail_unless (mentions (port_of (board, 0)->notes, "sensor_mode 2"));
  fail_unless (mentions (port_of (board, 2)->notes, "port_mask leaves port_0"));
  fail_unless_equals_int (board->warnings->len, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *sensor, *serializer;
  gint reset_pin, sync_pin;
} extra_modes[] = {
  { "0", "ar0820", "max96717", 8, 2 },
  { "2", "ar0820", "max9295a", 8, 7 },
  { "260", "ar0820", "max96717", 5, 3 },
  { "5", "ar0820std", "max9295a", 0, 7 },
};

GST_START_TEST (test_extra_mode_names_the_module)
{
  g_autofree gchar *text = g_strdup_printf (
      "{ \"config_0\": { \"port_0\": { \"sensor_name\": \"ar0820std\", "
      "\"deserial_port\": 0, \"config_index\": 512, \"extra_mode\": %s },"
      "\"deserial_0\": { \"deserial_name\": \"max96712\", "
      "\"deserial_gpio\": { \"trig_pin\": [5] } } } }",
      TEST_ROW (extra_modes).name);
  g_autoptr (GstCamBoard) board = read_text ("cam.json", text, NULL);
  const GstCamBoardCamera *camera = camera_of (board, 0);

  fail_unless_equals_string (camera->sensor, TEST_ROW (extra_modes).sensor);
  fail_unless_equals_string (
      camera->link->serializer, TEST_ROW (extra_modes).serializer);
  fail_unless_equals_int (
      camera->link->reset_pin, TEST_ROW (extra_modes).reset_pin);
  fail_unless_equals_int (
      camera->link->sync_pin, TEST_ROW (extra_modes).sync_pin);
}
GST_END_TEST;

static const gchar *const config_paths[] = {
  PORT (
      "\"fps\": 15, \"resolution\": 1232, \"config_path\": \"m%s_%d_%d.json\""),
  PORT ("\"fps\": 15, \"resolution\": 1232, \"config_path\": "
        "\"/nowhere/m%s_%d_%d.json\""),
  PORT ("\"config_path\": \"m%s_15_1232.json\""),
};

GST_START_TEST (test_config_path_is_followed)
{
  g_autofree gchar *mipi = test_write_file ("m%s_15_1232.json", MIPI);
  g_autofree gchar *folder = g_path_get_dirname (mipi);
  g_autofree gchar *path = g_build_filename (folder, "cam.json", NULL);
  g_autoptr (GstCamBoard) board = read_text (path, config_paths[__i__], NULL);
  const GstCamRdkPort *port = port_of (board, 0);

  test_remove_file (mipi);
  fail_unless_equals_int (port->width, 1640);
  fail_unless_equals_int (port->height, 1232);
  fail_unless_equals_int (port->fps, 15);
  fail_unless_equals_int (port->raw_bits, 10);
  fail_unless_equals_int (port->notes->len, 1);
  fail_unless (mentions (port->notes, "no effect of lane"));
}
GST_END_TEST;

GST_START_TEST (test_missing_mipi_file_is_a_warning)
{
  g_autoptr (GstCamBoard) board = read_text ("/nowhere/cam.json",
      PORT ("\"fps\": 30, \"config_path\": \"%n%d.json\""), NULL);

  fail_unless (mentions (port_of (board, 0)->notes, "%n30.json is neither"));
}
GST_END_TEST;

GST_START_TEST (test_file_that_names_itself_is_refused)
{
  const gchar *text = PORT ("\"config_path\": \"cam.json\"");
  g_autofree gchar *path = test_write_file ("cam.json", text);
  g_autoptr (GError) error = NULL;

  fail_if (read_text (path, text, &error));
  test_remove_file (path);
  fail_unless (strstr (error->message, "config_path") &&
      strstr (error->message, "mipi"));
}
GST_END_TEST;

static const gchar *const bad_files[][2] = {
  { PORT ("\"width\": 9000"), "width" },
  { PORT ("\"fps\": \"fast\""), "fps" },
  { PORT ("\"deserial_port\": 4"), "deserial_port" },
  { "{ \"port_0\": { } }", "sensor_name" },
  { "{ \"port_0\": 1 }", "port_0" },
  { "{ \"config_0\": { } }", "no camera" },
  { "{ \"mipi\": { } }", "base" },
};

GST_START_TEST (test_bad_file_is_refused)
{
  g_autoptr (GError) error = NULL;

  fail_if (read_text ("cam.json", bad_files[__i__][0], &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, bad_files[__i__][1]);
}
GST_END_TEST;

static const gchar *const odd_files[][2] = {
  { "{ \"pipeline0\": { \"cim\": { \"input\": { } } } }", "CIM" },
  { "{ \"pipeline0\": { \"isp\": { }, \"pym\": { } } }", "VPM" },
  { "{ \"lpwm_chn1\": { \"period\": 33333 } }", "LPWM" },
  { PORT ("\"resolutoin\": 1080"), "nearest known one is resolution" },
  { PORT ("\"height\": 720, \"resolution\": 1080"), "1080 is ignored" },
};

GST_START_TEST (test_odd_file_gets_one_warning)
{
  g_autoptr (GstCamBoard) board =
      read_text ("x.json", odd_files[__i__][0], NULL);

  fail_unless (board && mentions (board->warnings, odd_files[__i__][1]));
  fail_unless_equals_int (board->warnings->len, 1);
}
GST_END_TEST;

static Suite *
rdkfiles_suite (void)
{
  Suite *suite = suite_create ("rdkfiles");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_ports_name_their_sockets);
  tcase_add_loop_test (
      tcase, test_config_path_is_followed, 0, G_N_ELEMENTS (config_paths));
  tcase_add_test (tcase, test_missing_mipi_file_is_a_warning);
  tcase_add_test (tcase, test_file_that_names_itself_is_refused);
  tcase_add_loop_test (
      tcase, test_bad_file_is_refused, 0, G_N_ELEMENTS (bad_files));
  tcase_add_loop_test (
      tcase, test_odd_file_gets_one_warning, 0, G_N_ELEMENTS (odd_files));
  test_add_rows (
      tcase, test_extra_mode_names_the_module, TEST_TABLE (extra_modes));
  return suite;
}

GST_CHECK_MAIN (rdkfiles)
