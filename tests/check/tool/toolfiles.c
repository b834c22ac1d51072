/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam's check, regs, timing, lut and overlay. Each test runs in a folder of
 * its own. */

#include "ext/config/sensor/gstcamsensordesc.h"
#include "ext/sensor/gstcamgainhelper.h"
#include "tests/support/pipeline.h"
#include "tests/support/tool.h"

#define CHIP "--device sim:i2c,variant=bare --bus 1 --sensor imx219"
#define MODE "--sensor imx219 --size 640x480 --bits 10 --pixel-rate 182400000"
#define LENGTHS "--line-length 3448 --frame-length 1763"
#define LINK(name, size) \
  "{'sensor':'yuv','gmsl':{'link':'" name \
  "','serializer':{'chip':'max9295a'}," size "}}"
#define GMSL(cameras) \
  "{'version':1,'deserializers':[{'chip':'max96712','i2c':{'bus':3}}],'" \
  "cameras':[" cameras "]}"
#define UHD "'width':3840,'height':2160"

/* An apostrophe stands for a quotation mark. */
static void
put (const gchar *name, const gchar *text)
{
  g_autofree gchar *copy = g_strdelimit (g_strdup (text), "'", '"');

  fail_unless (g_file_set_contents (name, copy, -1, NULL));
}

static void
expect (gint status, const gchar *part, const gchar *arguments)
{
  g_autoptr (TestTool) tool = test_tool_run ("%s", arguments);

  fail_unless (tool->status == status &&
          (strstr (tool->out, part) || strstr (tool->err, part)),
      "%s: status %d: %.1500s%.1000s", arguments, tool->status, tool->out,
      tool->err);
}

static gchar *
shell (const gchar *line)
{
  g_autofree gchar *err = NULL;
  gchar *out = NULL;
  gint status = -1;

  g_spawn_command_line_sync (line, &out, &err, &status, NULL);
  fail_unless (status == 0, "%s: %.2000s", line, err ? err : "not installed");
  return out;
}

GST_START_TEST (test_check_passes_shipped_files)
{
  g_autofree gchar *paths =
      shell ("find '" DATA_DIR "' -name *.json -printf '\"%p\" '");
  g_autoptr (TestTool) tool = test_tool_run ("check --json %s", paths);
  JsonArray *files = json_object_get_array_member (tool->json, "files");

  fail_unless (tool->status == 0, "%.2000s", tool->out);
  fail_unless (json_array_get_length (files) > 40);
  for (guint i = 0; i < json_array_get_length (files); i++) {
    JsonObject *file = json_array_get_object_element (files, i);
    const gchar *path =
        json_object_get_string_member (file, "path") + strlen (DATA_DIR);
    const gchar *kind = json_object_get_string_member (file, "kind");

    fail_unless (strstr (path, "schema") || strncmp (path + 1, kind, 5) == 0,
        "%s: %s", path, kind);
    fail_unless_equals_int (
        json_array_get_length (json_object_get_array_member (file, "warnings")),
        0);
  }
}
GST_END_TEST;

GST_START_TEST (test_check_judges_files)
{
  static const struct
  {
    const gchar *text;
    gint status;
    const gchar *part;
  } cases[] = {
    { "{", 1, "unreadable" },
    { "{'version':1,'gama':2}", 0, "gamma" },
    { "{'version':1,'gamma':-1}", 1, "tuning, faulty" },
    { "{'rpi.black_level':{'black_level':4096}}", 0, "Raspberry Pi" },
    { "{'isp_core':{'blc':{'blc_offset':1}}}", 0, "K510 ISP file" },
    { "{'port_0':{'sensor_name':'imx219'}}", 0, "RDK board file" },
    { "{'version':1,'extends':'imx219','modes':[{'width':1920,'height':1080,'"
      "bits':10,'pixel-rate':182400000,'line-length':3448,'frame-length':1763,'"
      "lanes':1,'lane-rate':400000000,'table':[]}]}",
        1, "carry 400 Mbit/s" },
    { GMSL (LINK ("A", UHD)), 0, "board file, ok" },
    { GMSL (LINK ("A", UHD ",'fps':60")), 1, "a link of" },
    { GMSL (LINK ("A", UHD) "," LINK ("B", UHD) "," LINK ("C", UHD)), 1,
        "port A" },
  };

  put ("f", cases[__i__].text);
  expect (cases[__i__].status, cases[__i__].part, "check f");
}
GST_END_TEST;

GST_START_TEST (test_regs_reaches_the_chip)
{
  expect (0, "0x0000 0x02\n0x0001 0x19\n", "regs read 0-1 " CHIP);
  expect (0, "0x0000 0x0219\n", "regs read 0 --data-bits 16 " CHIP);
  expect (
      0, "0 of 1 registers differ", "regs write --verify 157=1 157=40 " CHIP);
  expect (1, "0x0001 is 0x19, not 0x20", "regs verify 0=2 1=20 " CHIP);
  expect (1, "no answer", "regs read 0 --address 11 " CHIP);
  expect (1, "kernel driver", "regs read 0 --address 50 " CHIP);
  expect (2, "8-bit", "regs read 0 --address a0 " CHIP);
  expect (2, "no value of 8 bits", "regs write 157=100 " CHIP);
}
GST_END_TEST;

GST_START_TEST (test_regs_imports_each_form)
{
  static const gchar *const forms[] = {
    ("struct r t[] = { /* {1, 2}, */\n{0x0114, 1}, // \xb2\xe2\n{REG_DLY, 10}, "
     "{0x12a, 24U},\n{TABLE_END, 0}, {3, 4} };"),
    "uint32_t t[] = { 0x0114, 0x01, DELAY, 10,\n0x012a, 0x18 };",
    "{0x0114, 1},\n{WAIT_MS, 10},\n{0x012a, 0x18},\n",
    "\xef\xbb\xbf# lanes\r\n0114 01\r\ndelay 10\r\n0x012a=18 ; clock",
  };
  g_autoptr (GstCamSensorDesc) desc = NULL;
  const GstCamRegisterWrite *rows;
  const GArray *table;

  put ("a\"\\\n.c", forms[__i__]);
  expect (0, "Wrote", "regs import 'a\"\\\n.c' -o m.json " MODE " " LENGTHS);
  desc = gst_cam_sensor_desc_load ("m.json", NULL);
  fail_unless (desc && desc->warnings->len == 0);
  table = g_array_index (desc->map.modes, GstCamTableMode, 0).table;
  fail_unless_equals_int (table->len, 3);
  rows = &g_array_index (table, GstCamRegisterWrite, 0);
  fail_unless (rows[0].target.address == 0x114 && rows[0].value == 1);
  fail_unless_equals_int (rows[1].sleep_us, 10000);
  fail_unless (rows[2].target.address == 0x12a && rows[2].value == 24);
}
GST_END_TEST;

GST_START_TEST (test_regs_refuses_bad_lists)
{
  static const gchar *const cases[][2] = {
    { "0114 01\n0115 1ff\n", "f:2: \"1ff\"" },
    { "int t[] = {\n{1, 2, 3} };", "f:2: expected an address" },
    { "int t[] = { {LANES, 2} };", "\"LANES\" is no address" },
    { "int t[] = { {1, 2},", "no end" },
    { "int a[] = { 1, 2 }, b[] = { 3, 4 };", "arrays: a b" },
    { "", "no registers" },
    { "0114 01", "line-length" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    put ("f", cases[i][0]);
    expect (1, cases[i][1], "regs import f -o m.json " MODE);
    fail_if (g_file_test ("m.json", G_FILE_TEST_EXISTS));
  }
  expect (0, "\"start\"",
      "regs import f --address 36 --stream-register 100 --order bggr --size "
      "64x48 --bits 8 --pixel-rate 1e8 " LENGTHS);
}
GST_END_TEST;

GST_START_TEST (test_import_knows_allwinner_headers)
{
  put ("t.h",
      "struct isp_tunning_param t = { .color_matrix_ini[0] = {\n"
      ".matrix = { { 384, -128, 0 }, { 0, 256, 0 }, { 0, 0, 256 } } },\n"
      ".ccm_trig_cfg = { 5000 } };");
  expect (0, "-0.5", "import t.h");
  put ("t.h", "struct isp_tunning_param t = { .color_matrix_ini[0] = {");
  expect (1, "t.h", "import t.h");
}
GST_END_TEST;

GST_START_TEST (test_timing)
{
  static const struct
  {
    const gchar *key;
    gdouble value;
  } figures[] = { { "fps", 30 }, { "line-time-us", 29.6296 },
    { "lines-per-second", 33750 }, { "lane-mbps", 445.5 },
    { "payload-mbps", 1492.992 }, { "csi-top-mhz", 223 },
    { "csi-isp-mhz", 75 } };
  g_autoptr (TestTool) tool = test_tool_run (
      "timing --json --pixel-rate 74250000 --line-length 2200 --frame-length "
      "1125 --bits 12 --lanes 4 --wdr --size 1920x1080");
  JsonObject *mode = json_array_get_object_element (
      json_object_get_array_member (tool->json, "modes"), 0);

  for (guint i = 0; i < G_N_ELEMENTS (figures); i++)
    assert_near (json_object_get_double_member (mode, figures[i].key),
        figures[i].value, 0.001);
  expect (2, "--line-length", "timing imx219");
  expect (2, "positive", "timing --fps nan " LENGTHS);
}
GST_END_TEST;

GST_START_TEST (test_helper_compiles_and_loads)
{
  static const gchar *const sensors[] = { "imx219", "imx290" };
  g_autoptr (GstCamSensorDesc) desc =
      gst_cam_sensor_desc_find (sensors[__i__], NULL);
  g_autofree gchar *text =
      g_strdup_printf ("{'version':1,'extends':'%s'}", sensors[__i__]);
  GstCamGainLut loaded[2], wanted[2];

  put ("a*\n#error \".json", text);
  expect (0, "Wrote", "lut 'a*\n#error \".json' --helper -o h.c");
  g_free (shell (
      COMPILER " -Wall -Wextra -Werror -shared -fPIC -o libh_v4l2.so h.c"));
  fail_unless (gst_cam_gain_lut_load_helper (
      "./libh_v4l2.so", &loaded[0], &loaded[1], NULL));
  gst_cam_gain_lut_from_model (&wanted[0], &desc->analogue_gain);
  gst_cam_gain_lut_from_model (&wanted[1], &desc->digital_gain);
  fail_unless (loaded[0].n_codes > 100);
  for (guint k = 0; k < 2; k++) {
    fail_unless_equals_int (loaded[k].n_codes, MIN (wanted[k].n_codes, 255));
    fail_unless (memcmp (loaded[k].codes, wanted[k].codes,
                     loaded[k].n_codes * sizeof (guint32)) == 0);
  }
  expect (0, "   32    2.000   6.02", "lut libh_v4l2.so");
  expect (1, "not a regular file", "lut imx219 -o .");
}
GST_END_TEST;

static void
expect_property (const gchar *arguments, const gchar *value)
{
  g_autofree gchar *line = g_strconcat ("fdtget o.dtbo ", arguments, NULL);
  g_autofree gchar *found = shell (line);

  fail_unless_equals_string (g_strchomp (found), value);
}

static void
compile_overlay (const gchar *arguments)
{
  g_autofree gchar *line = g_strconcat ("overlay -o o.dtso ", arguments, NULL);

  expect (0, "Wrote", line);
  g_free (shell ("dtc -@ -I dts -O dtb -o o.dtbo o.dtso"));
}

GST_START_TEST (test_overlays_compile)
{
  compile_overlay (
      "'" DATA_DIR "/boards/imx219-module.json' --link-frequency 456000000");
  expect_property (
      "/fragment@1/__overlay__/imx219@10 compatible", "sony,imx219");
  expect_property ("/fragment@1/__overlay__/imx219@10 reset-gpios", "-1 5 1");
  expect_property (
      "/fragment@1/__overlay__/imx219@10/port/endpoint data-lanes", "1 2");

  compile_overlay ("'" DATA_DIR "/boards/gmsl-four.json'");
  expect_property ("/fragment@3/__overlay__/yuv@14 mfp-trigger", "7");
  expect_property (
      "/fragment@3/__overlay__/yuv@14/port/endpoint virtual-channel", "3");
}
GST_END_TEST;

GST_START_TEST (test_overlay_keeps_text_as_text)
{
  put ("b.json",
      "{'version':1,'cameras':[{'sensor':'a\\'; "
      "};*/','i2c':{'bus':1,'address':16}}]}");
  compile_overlay ("b.json");
  expect_property (
      "/fragment@0/__overlay__/a-------@10 compatible", "a\"; };*/");
  expect (2, "no label", "overlay b.json --receiver 'a {'");
}
GST_END_TEST;

static Suite *
toolfiles_suite (void)
{
  Suite *suite = suite_create ("toolfiles");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  tcase_add_test (tcase, test_check_passes_shipped_files);
  tcase_add_loop_test (tcase, test_check_judges_files, 0, 10);
  tcase_add_test (tcase, test_regs_reaches_the_chip);
  tcase_add_loop_test (tcase, test_regs_imports_each_form, 0, 4);
  tcase_add_test (tcase, test_regs_refuses_bad_lists);
  tcase_add_test (tcase, test_import_knows_allwinner_headers);
  tcase_add_test (tcase, test_timing);
  tcase_add_loop_test (tcase, test_helper_compiles_and_loads, 0, 2);
  tcase_add_test (tcase, test_overlays_compile);
  tcase_add_test (tcase, test_overlay_keeps_text_as_text);
  return suite;
}

GST_CHECK_MAIN (toolfiles)
