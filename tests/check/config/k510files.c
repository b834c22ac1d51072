/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reading the K510's files, and the payloads that come of them. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/vendor/k510/gstcamk510payload.h"
#include "tests/support/pipeline.h"

#include <glib/gstdio.h>

/* ' stands for ". No value is its key's default. */
static const gchar isp_file[] =
    "{\n'isp_general': {\n'wdr': {'wdr_mode': 2},\n'nr3d': {'nr3d_en': 1}\n},\n"
    "'isp_core': {\n'blc': {'blc_en': 0, 'blc_offset': 199},\n"
    "'rgb-ir': {'dfc_th': 17},\n'enh': {'sharp': {'shp_gain': 161}}\n},\n"
    "'isp_post': {'ds2': {'ds2_out_uv_swap': 1}}\n}\n";

static const gchar video_config[] =
    "{\n'sensor0': {\n'sensor0_name': 'm00_f_cam 0-0010',\n"
    "'sensor0_total_size': {'sensor0_total_width': 2200,\n"
    "'sensor0_total_height': 1125},\n"
    "'sensor0_active_size': {'sensor0_active_width': 1936,\n"
    "'sensor0_active_height': 1088},\n"
    "'/dev/video2': {'video2_used': 0, 'video2_width': 1920,\n"
    "'video2_height': 1080},\n"
    "'/dev/video3': {'video3_used': 1, 'video3_width': 1000,\n"
    "'video3_height': 562, 'video3_out_format': 1},\n"
    "'/dev/video5': {'video5_used': 1, 'video5_width': 304,\n"
    "'video5_height': 300, 'video5_height_r': 200, 'video5_pitch': 352}\n},\n"
    "'mipi_csi2': {'csi0_lane_nb': 4}\n}\n";

static const gchar own_board[] =
    "{\n'version': 1,\n'cameras': [{\n'sensor': 'imx219', 'lanes': 4,\n"
    "'i2c': {'bus': 12, 'address': 26},\n"
    "'pins': {'reset': {'number': 77, 'active-low': true}}\n}]\n}\n";

/* Ways of saving: each replaces a pattern, and may change the encoding. */
static const struct
{
  const gchar *pattern;
  const gchar *replacement;
  const gchar *encoding;
} ways[] = {
  { "\\A", "\xef\xbb\xbf", NULL },
  { "\\A", "\xef\xbb\xbf", "UTF-16LE" },
  { "\\A", "\xef\xbb\xbf", "UTF-16BE" },
  { "\n", "\r\n", "UTF-16LE" },
  { "\n", "\r\n", NULL },
  { "\n", " // 'wide': 1,\n/* a\nb */", NULL },
  /* Chinese in GBK; the second byte of the last character is a backslash. */
  { "\n", " // \xbf\xed\xb6\xc8\x95\\\\\n", NULL },
  { "(\\s*[]}])", ",\\1", NULL },
  { "': (\\d+)", "': '\\1'", NULL },
  { "'([^' ]+)':", "'\\U\\1\\E':", NULL },
  { "'([^' ]+)':", "' \\1 ' :", NULL },
};

static gchar *
replace (const gchar *text, const gchar *pattern, const gchar *replacement)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_RAW, 0, NULL);
  gchar *result = g_regex_replace (regex, text, -1, 0, replacement, 0, NULL);

  fail_if (g_str_equal (result, text), "no %s", pattern);
  return result;
}

static void
append_payloads (
    GString *out, const GstCamK510Video *video, const GstCamK510Settings *isp)
{
  for (guint i = 0; i < GST_CAM_K510_PAYLOAD_ALL; i++) {
    g_autoptr (GByteArray) bytes = gst_cam_k510_payload_build (
        i, video, isp, GST_CAM_K510_F2K, GST_CAM_K510_ABI_1_9, 1 << 28);

    for (guint j = 0; j < bytes->len; j += 4)
      g_string_append_printf (out, " %u", GST_READ_UINT32_LE (bytes->data + j));
  }
}

static void
append_camera (GString *out, const GstCamBoardCamera *camera)
{
  const GstCamK510BoardCamera *vendor = camera->vendor;
  const GstCamBoardPin *pin = gst_cam_board_camera_find_pin (camera, "reset");
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);

  if (vendor) {
    g_string_append_printf (out, "%s pipeline %u %s", camera->platform,
        vendor->pipeline, vendor->video->sensors[0].name);
    append_payloads (out, vendor->video, isp);
  } else {
    g_string_append_printf (out, "%s %u %d %u %d %d", camera->sensor,
        camera->lanes, camera->i2c_bus, camera->i2c_address, pin->number,
        pin->active_low);
  }
}

/* All that comes of a file, as text: the error, or warnings and contents. */
static gchar *
digest (const gchar *text, const gchar *encoding)
{
  g_autofree gchar *quoted = g_strdelimit (g_strdup (text), "'", '"');
  gsize size = strlen (quoted);
  g_autofree gchar *bytes = encoding
      ? g_convert (quoted, -1, encoding, "UTF-8", NULL, &size, NULL)
      : g_strdup (quoted);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamJson) root =
      gst_cam_json_parse ("file", bytes, size, &error);
  g_autoptr (GstCamBoard) board = NULL;
  g_autoptr (GString) out = g_string_new (NULL);

  if (root && gst_cam_k510_is_isp_file (root)) {
    g_autoptr (GstCamK510Video) video = gst_cam_k510_video_new ();
    g_autoptr (GstCamK510Settings) isp =
        gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);

    board = gst_cam_board_new ("file");
    gst_cam_k510_settings_read (isp, root);
    gst_cam_json_finish (root, board->warnings, &error);
    append_payloads (out, video, isp);
  } else if (root) {
    board = gst_cam_board_read ("file", g_steal_pointer (&root), &error);
  }
  if (error || !board)
    return g_strconcat ("error: ", error ? error->message : "", NULL);
  for (guint i = 0; i < board->cameras->len; i++)
    append_camera (out, board->cameras->pdata[i]);
  for (guint i = 0; i < board->warnings->len; i++)
    g_string_append_printf (
        out, " warning: %s", (gchar *) board->warnings->pdata[i]);
  return g_strdup (out->str);
}

static void
assert_holds (const gchar *text, const gchar *part)
{
  fail_unless (text && strstr (text, part), "no `%s` in %.300s", part,
      GST_STR_NULL (text));
}

static gboolean
to_hex (const GMatchInfo *match, GString *out, gpointer data G_GNUC_UNUSED)
{
  g_autofree gchar *number = g_match_info_fetch (match, 0);

  g_string_append_printf (
      out, "0x%X", (guint) g_ascii_strtoull (number, NULL, 10));
  return FALSE;
}

GST_START_TEST (test_ways_of_saving)
{
  static const gchar *const files[][2] = {
    { isp_file, " 0 199 272 " },
    { video_config, " 304 200 352 300 " },
    { own_board, "imx219 4 12 26 77 1" },
  };
  const gchar *text = files[__i__][0];
  g_autofree gchar *clean = digest (text, NULL);
  g_autoptr (GRegex) numbers = g_regex_new ("(?<=: )\\d+", 0, 0, NULL);
  g_autofree gchar *hex =
      g_regex_replace_eval (numbers, text, -1, 0, 0, to_hex, NULL, NULL);
  g_autofree gchar *from_hex = digest (hex, NULL);

  assert_holds (clean, files[__i__][1]);
  fail_if (strstr (clean, "warning"));
  fail_unless (g_str_equal (from_hex, clean));
  for (guint i = 0; i < G_N_ELEMENTS (ways); i++) {
    g_autofree gchar *saved =
        replace (text, ways[i].pattern, ways[i].replacement);
    g_autofree gchar *result = digest (saved, ways[i].encoding);

    fail_unless (g_str_equal (result, clean), "way %u: %.200s", i, result);
  }
}
GST_END_TEST;

GST_START_TEST (test_faults_are_named)
{
  static const gchar *const faults[][4] = {
    { isp_file, "199", "4096",
        "error: file:7: isp_core.blc.blc_offset: expected a whole number from "
        "0 to 4095, found `4096`" },
    { isp_file, "199", "-1", "blc_offset: expected" },
    { isp_file, "_en': 0", "_en': 2", "blc_en: expected" },
    { isp_file, "_mode': 2", "_mode': 3", "wdr_mode: expected" },
    { isp_file, "blc_offset", "blc_ofset", "nearest known one is blc_offset" },
    { isp_file, "'rgb-ir'", "'ldc': {'ldc_en': true}, \\0", "breaks the ISP" },
    { video_config, "': 200", "': 302", "video5_height_r is 302" },
    { video_config, "352", "288", "video5_pitch gives a line only 288" },
    { video_config, "562", "563", "video3_height is 563" },
    { video_config, "1080", "0", "video2_height is 0" },
    { video_config, "1920", "1952", "sensor0_active_width is only 1936" },
    { video_config, "1080", "1090", "sensor0_active_height is only 1088" },
    { video_config, "1936", "8177", "sensor0_active_width is 8177" },
    { video_config, "'video3_width': 1000,", "", "video3_width: missing" },
    { video_config, "(?s)'video5_height':.*352",
        "'video5_height': 4000, 'video5_pitch': 4000, 'video5_out_format': 1",
        "32 MiB of scratch memory" },
    { video_config, "_nb': 4", "_nb': 5", "csi0_lane_nb: expected" },
    { video_config, "'sensor0_name", "'sensor0_cfg_file': 'gone.conf', \\0",
        "gone.conf is neither beside" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++) {
    g_autofree gchar *text = replace (faults[i][0], faults[i][1], faults[i][2]);
    g_autofree gchar *result = digest (text, NULL);

    assert_holds (result, faults[i][3]);
  }
}
GST_END_TEST;

GST_START_TEST (test_missing_pitch_is_the_width)
{
  g_autofree gchar *text = replace (video_config, ", 'video5_pitch': 352", "");
  g_autofree gchar *result = digest (text, NULL);

  assert_holds (result, " 304 200 304 300 ");
}
GST_END_TEST;

GST_START_TEST (test_cameras_of_a_config)
{
  g_autofree gchar *idle = replace (video_config, "_used': 1", "_used': 0");
  g_autofree gchar *with_second = replace (idle, "'mipi_csi2'",
      "'sensor1': {'sensor1_total_size': {'sensor1_total_width': 900, "
      "'sensor1_total_height': 500}, 'sensor1_active_size': {"
      "'sensor1_active_width': 640, 'sensor1_active_height': 480}, "
      "'/dev/video6': {'video6_used': 0}}, \\0");
  g_autofree gchar *second_only = replace (with_second, "6_used': 0",
      "6_used': 1, 'video6_width': 640, 'video6_height': 480");
  g_autofree gchar *template = digest (with_second, NULL);
  g_autofree gchar *second = digest (second_only, NULL);

  assert_holds (template, "k510 pipeline 0");
  assert_holds (template, "k510 pipeline 1");
  assert_holds (second, "k510 pipeline 1");
  fail_if (strstr (second, "pipeline 0"));
}
GST_END_TEST;

static guint32
black_level_named_by (const gchar *path)
{
  g_autoptr (GstCamBoard) board =
      gst_cam_board_read (path, gst_cam_json_load (path, NULL), NULL);
  const GstCamBoardCamera *camera = board->cameras->pdata[0];
  const GstCamK510BoardCamera *vendor = camera->vendor;
  g_autoptr (GstCamK510Settings) isp = gst_cam_k510_settings_load_isp (
      vendor->video->sensors[0].isp_file, NULL, NULL);

  return gst_cam_k510_settings_get (isp, "blc_offset");
}

GST_START_TEST (test_isp_file_is_found)
{
  g_autofree gchar *text = replace (
      video_config, "'sensor0_name", "'sensor0_cfg_file': 'isp.conf', \\0");
  g_autofree gchar *config = test_write_json ("video.conf", text);
  g_autofree gchar *elsewhere = test_write_file (
      "isp.conf", "{\"isp_core\": {\"blc\": {\"blc_offset\": 11}}}");
  g_autofree gchar *config_folder = g_path_get_dirname (config);
  g_autofree gchar *beside = g_build_filename (config_folder, "isp.conf", NULL);
  g_autofree gchar *working = g_path_get_dirname (elsewhere);
  g_autofree gchar *before = g_get_current_dir ();
  g_autoptr (GError) error = NULL;

  fail_if (g_chdir (working));
  fail_unless_equals_int (black_level_named_by (config), 11);
  fail_unless (g_file_set_contents (
      beside, "{\"isp_core\": {\"blc\": {\"blc_offset\": 22}}}", -1, NULL));
  fail_unless_equals_int (black_level_named_by (config), 22);

  fail_if (gst_cam_k510_settings_load_isp (config, NULL, &error));
  assert_holds (error->message, "belongs in `config`");
  g_clear_error (&error);
  fail_if (
      gst_cam_board_read (beside, gst_cam_json_load (beside, NULL), &error));
  assert_holds (error->message, "belongs in `isp-config`");

  fail_if (g_chdir (before));
  g_unlink (beside);
  test_remove_file (config);
  test_remove_file (elsewhere);
}
GST_END_TEST;

/* Returns the error, else the first warning, else NULL. */
static gchar *
apply (GstCamK510Settings *isp, const gchar *fields)
{
  g_autofree gchar *text = g_strconcat ("params,", fields, NULL);
  GstStructure *params = gst_structure_from_string (text, NULL);
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;

  fail_unless (params, "%s", text);
  gst_cam_k510_settings_apply (isp, params, warnings, &error);
  gst_structure_free (params);
  if (error)
    return g_strdup (error->message);
  return warnings->len ? g_strdup (warnings->pdata[0]) : NULL;
}

GST_START_TEST (test_every_key_by_name)
{
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
  const gchar *path;
  guint count = 0;

  for (; (path = gst_cam_k510_settings_nth_key (isp, count)); count++) {
    const gint64 max = gst_cam_k510_settings_get_max (isp, path);
    const gchar *name =
        g_str_has_suffix (path, ".nr3d_en") ? path : strrchr (path, '.') + 1;
    const gboolean stays_off = g_str_equal (name, "ldc_en") ||
        g_pattern_match_simple ("ds?_osd?_enable", name);
    g_autofree gchar *field =
        g_strdup_printf ("%s=(uint)%" G_GINT64_FORMAT, name, max);

    fail_if (gst_cam_k510_settings_get (isp, path) > max);
    fail_if (gst_cam_k510_settings_set (isp, path, max + 1, NULL));
    fail_if (gst_cam_k510_settings_is_set (isp, path));
    g_free (apply (isp, field));
    fail_unless (gst_cam_k510_settings_get (isp, path) == (stays_off ? 0 : max),
        "%s", path);
  }
  fail_unless_equals_int (count, 437);
}
GST_END_TEST;

GST_START_TEST (test_params)
{
  static const gchar *const faults[][2] = {
    { "ccm_rr=1,ccm_rg=256",
        "isp_core.awb.ccm_rg: expected a whole number from 0 to 255" },
    { "ccm_rr=1.5", "ccm_rr: expected" },
    { "ccm_rr=<1,2>", "ccm_rr: expected" },
    { "nr3d_en=1", "isp_general.nr3d.nr3d_en or isp_core.3dnr.nr3d_en" },
    { "shp_gian=1", "the nearest known one is shp_gain" },
    { "ds0_osd1_enable=1", "address 0" },
  };
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);

  fail_if (apply (isp, "LSC-en=true,3dnr.nr3d_en=1,ccm_rr=(string)0x120"));
  fail_unless_equals_int (gst_cam_k510_settings_get (isp, "lsc_en"), 1);
  fail_unless_equals_int (gst_cam_k510_settings_get (isp, "3dnr.nr3d_en"), 1);
  for (guint i = 0; i < G_N_ELEMENTS (faults); i++) {
    g_autofree gchar *message = apply (isp, faults[i][0]);

    assert_holds (message, faults[i][1]);
  }
  fail_unless_equals_int (gst_cam_k510_settings_get (isp, "ccm_rr"), 0x120);
  fail_if (gst_cam_k510_settings_get (isp, "ds0_osd1_enable"));
}
GST_END_TEST;

GST_START_TEST (test_payload_sizes)
{
  static const guint sizes[][6] = {
    { 104, 1308, 444, 1180, 1004, 2628 },
    { 104, 1436, 460, 1192, 1056, 2708 },
    { 104, 1436, 460, 1192, 1056, 2708 },
  };
  g_autoptr (GstCamK510Video) video = gst_cam_k510_video_new ();
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);

  fail_unless (gst_cam_k510_video_check (video, GST_CAM_K510_R2K, NULL));
  for (guint abi = 0; abi < G_N_ELEMENTS (sizes); abi++) {
    for (guint i = 0; i < G_N_ELEMENTS (sizes[abi]); i++) {
      g_autoptr (GByteArray) bytes =
          gst_cam_k510_payload_build (i, video, isp, GST_CAM_K510_R2K, abi, 0);

      fail_unless_equals_int (bytes->len, sizes[abi][i]);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_defaults_follow_the_sensor)
{
  g_autoptr (GstCamK510Video) video = gst_cam_k510_video_new ();
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
  g_autoptr (GString) out = g_string_new (NULL);

  video->sensors[0].active_width = 1952;
  video->sensors[0].active_height = 1100;
  fail_if (apply (isp, "ae_win_endh=777"));
  gst_cam_k510_video_suggest_input (video, GST_CAM_K510_F2K, 12, 2);
  append_payloads (out, video, isp);

  assert_holds (out->str, " 10 16 1089 777 ");
  assert_holds (out->str, " 10 16 1089 1935 ");
  /* The crop's switches, origin and size. */
  assert_holds (out->str, " 1 0 0 0 0 16 10 1920 1080 ");
  /* Sony WDR on two lanes, RAW12. */
  fail_unless (g_str_has_prefix (out->str, " 1 1 2 1 2 3 4 44 42 1 44 "));
}
GST_END_TEST;

static gboolean
drops (const GstCamK510Video *video, const GstCamK510Settings *isp, gdouble fps)
{
  g_autofree gchar *warning =
      gst_cam_k510_video_check_rate (video, isp, GST_CAM_K510_F2K, fps);

  return warning && strstr (warning, "ds1");
}

GST_START_TEST (test_dropped_rates)
{
  g_autoptr (GstCamK510Video) video = gst_cam_k510_video_new ();
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
  GstCamK510Output *outputs = video->sensors[0].outputs;

  fail_if (drops (video, isp, 25));
  outputs[GST_CAM_K510_DS1].used = TRUE;
  fail_unless (drops (video, isp, 28) && drops (video, isp, 57));
  fail_if (drops (video, isp, 28.5) || drops (video, isp, 56));
  outputs[GST_CAM_K510_MAIN].height = 1072;
  fail_if (drops (video, isp, 25));
  outputs[GST_CAM_K510_MAIN].height = 1080;
  fail_if (apply (isp, "wdr_mode=1"));
  fail_if (drops (video, isp, 25));
}
GST_END_TEST;

static Suite *
k510files_suite (void)
{
  Suite *suite = suite_create ("k510files");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_ways_of_saving, 0, 3);
  tcase_add_test (tcase, test_faults_are_named);
  tcase_add_test (tcase, test_missing_pitch_is_the_width);
  tcase_add_test (tcase, test_cameras_of_a_config);
  tcase_add_test (tcase, test_isp_file_is_found);
  tcase_add_test (tcase, test_every_key_by_name);
  tcase_add_test (tcase, test_params);
  tcase_add_test (tcase, test_payload_sizes);
  tcase_add_test (tcase, test_defaults_follow_the_sensor);
  tcase_add_test (tcase, test_dropped_rates);
  return suite;
}

GST_CHECK_MAIN (k510files)
