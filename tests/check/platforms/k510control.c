/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc and camctrl on the simulated K510: exposure, balance and settings. */

#include "ext/io/gstcamgraph.h"
#include "tests/support/aeloop.h"
#include "tests/support/k510board.h"
#include "tests/support/rows.h"

static const gchar *const meterings[] = { "gamma", "linear" };
static const TestReal factors[] = { { "darker", 1 / 8.0 }, { "brighter", 8 } };

GST_START_TEST (test_ae_settles)
{
  g_autofree gchar *source = g_strdup_printf (SOURCE ",variant=%s,metering=%s",
      TEST_ROW (variants), TEST_ROW (meterings));

  test_ae_step (source, SMALL,
      (TestAeStep){
          .lux = 400, .factor = TEST_ROW (factors).value, .max_frames = 10 });
}
GST_END_TEST;

/* Wherever the hardware measures, grey comes out alike. */
GST_START_TEST (test_luma_is_understood)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",scene=grey,metering=%s ! " SMALL " ! camctrl" TEST_SINK,
      TEST_ROW (meterings));
  g_autoptr (GstSample) sample = test_run_take (run, 12);
  gdouble rgb[3];

  assert_equals_int (test_sample_meta (sample)->stats->columns, 1);
  test_sample_rgb (sample, 140, 70, 40, 40, rgb);
  assert_near (rgb[1], 124, 6);
}
GST_END_TEST;

static const TestInt kelvins[] = { { "daylight", 6500 }, { "tungsten", 2800 } };

GST_START_TEST (test_camctrl_balances)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",scene=grey,cct=%d vendor-params=p,awb=camctrl ! " SMALL
      " ! camctrl" TEST_SINK,
      TEST_ROW (kelvins).value);
  g_autoptr (GstSample) sample = test_run_take (run, 30);

  fail_unless (test_sample_meta (sample)->red_gain > 0);
  assert_grey (sample, 140, 70, 40, 40);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestInt cameras[] = { { "camera 0", 0 }, { "camera 1", 1 } };

/* camctrl finds the gains from the pixels, and the hardware by itself. */
GST_START_TEST (test_hardware_balance_is_reported)
{
  gdouble gains[2][2];

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run = test_run_new (SOURCE
        ",scene=grey,cct=%d camera=%d vendor-params=p,awb=%s ! " SMALL
        " ! camctrl post-messages=true" TEST_SINK,
        TEST_ROW (kelvins).value, TEST_ROW (cameras).value,
        i ? "camctrl" : "hardware");
    g_autoptr (GstSample) sample = test_run_take (run, i ? 30 : 3);

    gains[i][0] = test_sample_meta (sample)->red_gain;
    gains[i][1] = test_sample_meta (sample)->blue_gain;
    if (i == 0)
      assert_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT,
                             "color-temperature=(double)0,"),
          0);
    test_run_assert_quiet (run);
  }
  assert_near (gains[0][0] / gains[1][0], 1, 0.1);
  assert_near (gains[0][1] / gains[1][1], 1, 0.1);
}
GST_END_TEST;

static const TestText idle_settings[] = {
  { "ae-region", "ae-region=<0.0,0.0,0.5,0.5>" },
  { "ae-metering-mode", "ae-metering-mode=spot" },
  { "awb-mode", "awb-mode=daylight" },
  { "color-temperature", "color-temperature=3000" },
};
static const TestInt balancers[] = { { "hardware", 1 }, { "camctrl", 0 } };

GST_START_TEST (test_idle_setting_is_named)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " vendor-params=p,awb=%s num-buffers=4 ! " SMALL
                           " ! camctrl %s ! fakesink",
          TEST_ROW (balancers).name, TEST_ROW (idle_settings).value);

  test_run_to_eos (run);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, TEST_ROW (idle_settings).name),
      TEST_ROW (balancers).value);
}
GST_END_TEST;

GST_START_TEST (test_awb_comes_back)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE ",scene=grey ! " SMALL " ! camctrl name=ctrl" TEST_SINK);

  gst_sample_unref (test_run_start (run, 12));
  for (guint i = 0; i < 2; i++) {
    g_autoptr (GstSample) manual = NULL;
    g_autoptr (GstSample) automatic = NULL;

    g_object_set (test_run_element (run, "ctrl"), "awb-enable", FALSE, NULL);
    g_object_set (test_run_element (run, "src"), "red-gain", 3.0, NULL);
    manual = test_run_pull_after (run, 6);
    assert_near (test_sample_meta (manual)->red_gain, 3, 0.02);

    g_object_set (test_run_element (run, "ctrl"), "awb-enable", TRUE, NULL);
    automatic = test_run_pull_after (run, 12);
    assert_grey (automatic, 140, 70, 40, 40);
  }
  /* As on any board, the user is told that the controller has taken over. */
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL),
      test_run_count (run, GST_MESSAGE_WARNING, "a controller downstream"));
}
GST_END_TEST;

/* The second time, the controls hold the values already but the sensor not. */
GST_START_TEST (test_exposure_outlasts_a_restart)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE " exposure-time=4000 gain=2 ! " SMALL TEST_SINK);

  for (guint i = 0; i < 2; i++) {
    g_autoptr (GstSample) sample = test_run_start (run, 0);

    assert_near (test_sample_meta (sample)->exposure_us, 140 * 28.586, 1);
    assert_picture (sample, 320, 180);
    gst_element_set_state (run->pipeline, GST_STATE_NULL);
  }
}
GST_END_TEST;

static gdouble
red_patch (TestRun *run, guint colour)
{
  g_autoptr (GstSample) sample = test_run_pull_after (run, 6);
  gdouble rgb[3];

  test_sample_rgb (sample, 142, 98, 10, 10, rgb);
  return rgb[colour] - (colour ? 0 : rgb[1]);
}

GST_START_TEST (test_live_settings)
{
  static const struct
  {
    const gchar *property, *value;
    /* Red less green, or green, rises or falls. */
    guint colour;
    gint sign;
  } cases[] = {
    { "isp-params", "p,strt_gain=0", 0, -1 },
    /* This one needs a restart. */
    { "isp-params", "p,strt_gain=0,ds1_out_uv_swap=1", 0, -1 },
    { "saturation", "0", 0, -1 },
    { "red-gain", "4", 0, 1 },
    { "color-matrix", "<0.3,0.0,0.0,0.0,1.0,0.0,0.0,0.0,1.0>", 0, -1 },
    { "brightness", "0.5", 1, 1 },
    { "contrast", "0.2", 1, 1 },
    { "digital-gain", "1.8", 1, 1 },
    { "white-level", "600", 1, 1 },
    { "black-level", "100", 1, -1 },
    { "gamma", "1", 1, -1 },
  };
  g_autoptr (TestRun) run = test_run_new (SOURCE MANUAL " ! " SMALL TEST_SINK);
  gdouble before;

  test_run_play (run);
  before = red_patch (run, cases[__i__].colour);
  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "src")),
      cases[__i__].property, cases[__i__].value);
  fail_unless (
      (red_patch (run, cases[__i__].colour) - before) * cases[__i__].sign > 12,
      "%s did nothing", cases[__i__].property);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_bad_live_key_keeps_the_picture)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE MANUAL " ! " SMALL TEST_SINK);
  g_autoptr (GstSample) before = test_run_start (run, 0);
  g_autoptr (GstSample) after = NULL;

  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "src")),
      "isp-params", "p,strt_gain=0,blc_ratio=512");
  after = test_run_pull_after (run, 6);
  assert_picture (after, 320, 180);
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "blc_ratio"), 1);
}
GST_END_TEST;

GST_START_TEST (test_what_cannot_be_done_is_named)
{
  static const gchar *const cases[][2] = {
    { " hue=0.5", "hue" },
    { " gamma=2.2", "gamma" },
    { " digital-gain=4", "digital-gain" },
    { " wdr-mode=1", "wdr-mode" },
    { " camera=1 isp-params=p,wdr_mode=1", "first ISP" },
    { ",variant=v1.7 isp-params=p,wdr_mode=1", "refuses wdr_mode" },
  };
  g_autoptr (TestRun) run = test_run_new (
      SOURCE "%s num-buffers=3 ! " SMALL " ! fakesink", cases[__i__][0]);

  test_run_to_eos (run);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, cases[__i__][1]), 1);
}
GST_END_TEST;

GST_START_TEST (test_flip)
{
  static const gchar *const flips[] = { "horiz", "vert", "180" };
  g_autoptr (TestRun) run =
      test_run_new (SOURCE MANUAL " video-direction=%s ! " SMALL
                                  " ! videoflip video-direction=%s" TEST_SINK,
          flips[__i__], flips[__i__]);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_picture (sample, 320, 180);
  test_run_assert_quiet (run);
}
GST_END_TEST;

GST_START_TEST (test_pattern)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE MANUAL " test-pattern=bars ! " SMALL TEST_SINK);
  g_autoptr (GstSample) bars = test_run_start (run, 0);
  g_autoptr (GstSample) scene = NULL;
  gdouble left[3], right[3];

  test_sample_rgb (bars, 2, 80, 8, 8, left);
  test_sample_rgb (bars, 310, 80, 8, 8, right);
  fail_unless (left[1] > right[1] + 150);

  gst_util_set_object_arg (
      G_OBJECT (test_run_element (run, "src")), "test-pattern", "off");
  scene = test_run_pull_after (run, 6);
  assert_picture (scene, 320, 180);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestInt wdr_modes[] = { { "off", 0 }, { "two frames", 1 },
  { "three frames", 2 } };

GST_START_TEST (test_wdr)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD ",sensor0=imx385");
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",sensor0=imx385 wdr-mode=%d ! " SMALL " ! camctrl" TEST_SINK,
      TEST_ROW (wdr_modes).value);
  g_autoptr (GstSample) sample = test_run_take (run, 12);

  assert_board_has (board, "camera0.hdr-mode", TEST_ROW (wdr_modes).value);
  assert_near (test_sample_green (sample), 0.18, 0.02);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *options;
  gdouble asked, gain;
} sensors[] = {
  { "IMX385", "imx385", 3, 3 },
  { "IMX385, two frames", "imx385 wdr-mode=1", 3, 3 },
  { "IMX385, three frames", "imx385 wdr-mode=2", 3, 3 },
  { "GC2053", "gc2053", 3, 3 },
  { "GC2093", "gc2093", 1, 1 },
  { "GC2093 at its limit", "gc2093", 100, 16 },
  { "GC2145", "gc2145", 8, 8 },
  { "GC2145 at its least", "gc2145", 1, 1.25 },
  { "GC2145 at its limit", "gc2145", 100, 15.94 },
};

GST_START_TEST (test_sensor_does_what_the_meta_says)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (TestRun) run = test_run_new (SOURCE
      ",sensor0=%s exposure-time=5000 gain=%g ! " SMALL TEST_SINK,
      TEST_ROW (sensors).options, TEST_ROW (sensors).asked);
  g_autoptr (GstSample) sample = test_run_start (run, 3);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  assert_near (test_board_get (board, "camera0.exposure-us"), 5000, 30);
  assert_near (meta->exposure_us, 5000, 30);
  assert_near (
      test_board_get (board, "camera0.gain"), TEST_ROW (sensors).gain, 0.01);
  assert_near (meta->gain, TEST_ROW (sensors).gain, 0.01);
}
GST_END_TEST;

GST_START_TEST (test_deaf_sensor_claims_no_exposure)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE ",sensor0=sc035hgs exposure-time=5000 ! " SMALL TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 3);

  assert_near (test_sample_meta (sample)->exposure_us, 0, 0);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "applies neither"), 1);
}
GST_END_TEST;

static const TestInt by_file[] = { { "isp-params", FALSE },
  { "isp-config", TRUE } };

GST_START_TEST (test_distortion_correction_stays_off)
{
  g_autofree gchar *path = test_write_file (
      "isp.conf", "{ \"isp_core\": { \"ldc\": { \"ldc_en\": 1 } } }");
  g_autoptr (TestRun) run =
      test_run_new (SOURCE MANUAL " camera=%d %s%s ! " SMALL TEST_SINK,
          TEST_ROW (cameras).value,
          TEST_ROW (by_file).value ? "isp-config=" : "isp-params=",
          TEST_ROW (by_file).value ? path : "p,ldc_en=1");
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  assert_grey (sample, 0, 178, 16, 2);
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "stays off"), 1);
  test_remove_file (path);
}
GST_END_TEST;

static const TestInt n_warnings[] = { { "identity", 1 }, { "camctrl", 0 } };

GST_START_TEST (test_hardware_ae_needs_camctrl)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE
      " isp-params=p,ae_as_en=1,ae_ag_en=1 num-buffers=70 ! " SMALL
      " ! %s ! fakesink",
      TEST_ROW (n_warnings).name);

  test_run_to_eos (run);
  assert_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "camctrl's job"),
      TEST_ROW (n_warnings).value);
}
GST_END_TEST;

static guint32
read_register (GstCamSys *board, guint pipeline, guint32 offset)
{
  /* F2K_CORE_REG_GET and R2K_CORE_REG_GET of SDK 1.9. */
  static const guint32 requests[] = { 0xC00856EB, 0xC00856ED };
  g_autoptr (GstCamGraph) graph =
      gst_cam_graph_open (board, "/dev/media0", NULL);
  const GstCamEntity *isp =
      gst_cam_graph_find (graph, pipeline ? "K510 ISP R2K" : "K510 ISP F2K");
  g_autoptr (GstCamFile) file = gst_cam_file_open (board, isp->path, NULL);
  guint32 pair[2] = { offset, 0 };

  assert_equals_int (gst_cam_file_try (file, requests[pipeline], pair), 0);
  return pair[1];
}

/* What the SDK's files for these sensors leave in the ISP. */
static const struct
{
  const gchar *name;
  const gchar *options;
  guint32 offset, value;
} sdk_registers[] = {
  { "IMX385 total width", "imx385", 0x008, 2200 - 1 },
  { "GC2053 total width", "gc2053", 0x008, 2200 - 1 },
  { "GC2093 total width", "gc2093 sensor-mode=1920x1080", 0x008, 2640 - 1 },
  { "two frames: ITC_CTL", "imx385 wdr-mode=1", 0x000, 0x14 },
  { "two frames: WDR_CTL", "imx385 wdr-mode=1", 0x1b8, 0x1e03d },
  { "two frames by key", "imx385 isp-params=p,wdr_mode=1", 0x1b8, 0x1e03d },
};

GST_START_TEST (test_registers_without_a_config)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",sensor0=%s ! " SMALL TEST_SINK,
          TEST_ROW (sdk_registers).options);

  gst_sample_unref (test_run_start (run, 0));
  assert_equals_int (read_register (board, 0, TEST_ROW (sdk_registers).offset),
      TEST_ROW (sdk_registers).value);
}
GST_END_TEST;

/* Each key, where the vendor's driver puts it, and a value that is neither its
 * default nor, for a number, that of another key. */
/* clang-format off */
static const struct
{
  const gchar *key;
  guint32 offset, shift, bits, value;
} ae_keys[] = {
  { "as_en", 0x50, 0, 1, 1 }, { "ag_en", 0x50, 1, 1, 1 },
  { "airis_en", 0x50, 2, 1, 1 }, { "enter_ls_sel", 0x50, 4, 1, 1 },
  { "exit_ls_sel", 0x50, 5, 1, 1 }, { "win_mode_sel", 0x50, 8, 2, 1 },
  { "back_light_mode_sel", 0x50, 10, 2, 2 },
  { "day_change_en", 0x50, 12, 1, 1 }, { "day_change_sel", 0x50, 13, 1, 1 },
  { "win_stth", 0x54, 0, 13, 16 }, { "win_sttv", 0x58, 0, 13, 24 },
  { "win_endh", 0x5C, 0, 13, 601 }, { "win_endv", 0x60, 0, 13, 401 },
  { "yobj", 0x64, 0, 8, 77 }, { "av_rg", 0x68, 0, 4, 11 },
  { "l_ex_time", 0x6C, 0, 16, 777 }, { "m_ex_time", 0x70, 0, 12, 55 },
  { "s_ex_time", 0x74, 0, 12, 9 }, { "agc", 0x78, 0, 12, 300 },
  { "ad_shuttle_freq", 0x7C, 0, 4, 3 }, { "ad_gain_freq", 0x7C, 4, 4, 5 },
  { "adjust_step_max", 0x80, 0, 8, 21 }, { "ex_value_max", 0x84, 0, 16, 999 },
  { "ex_value_mid", 0x88, 0, 16, 333 }, { "ex_value_min", 0x8C, 0, 16, 7 },
  { "gain_value_max", 0x90, 0, 12, 2000 },
  { "gain_value_mid", 0x94, 0, 12, 700 },
  { "gain_value_min", 0x98, 0, 12, 260 },
  { "dn_switch_ad_step_max", 0x9C, 0, 12, 444 },
  { "dn_switch_wait_time", 0xA0, 0, 8, 99 },
};
/* clang-format on */

GST_START_TEST (test_ae_keys_reach_their_registers)
{
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (GString) text = g_string_new ("{ \"isp_core\": { \"ae\": {");
  g_autofree gchar *path = NULL;
  g_autoptr (TestRun) run = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (ae_keys); i++)
    g_string_append_printf (text, "%s \"ae_%s\": %u", i ? "," : "",
        ae_keys[i].key, ae_keys[i].value);
  path = test_write_file ("isp.conf", g_string_append (text, " } } }")->str);
  run = test_run_new (SOURCE " camera=%d isp-config=%s ! " SMALL TEST_SINK,
      TEST_ROW (cameras).value, path);
  gst_sample_unref (test_run_take (run, 0));

  for (guint i = 0; i < G_N_ELEMENTS (ae_keys); i++) {
    guint32 word =
        read_register (board, TEST_ROW (cameras).value, ae_keys[i].offset);
    guint32 value = word >> ae_keys[i].shift & ((1U << ae_keys[i].bits) - 1);

    fail_unless (
        value == ae_keys[i].value, "ae_%s is %u", ae_keys[i].key, value);
  }
  test_remove_file (path);
}
GST_END_TEST;

static Suite *
k510control_suite (void)
{
  Suite *suite = suite_create ("k510control");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_ae_settles, TEST_STRINGS (variants),
      TEST_STRINGS (meterings), TEST_TABLE (factors));
  test_add_rows (tcase, test_luma_is_understood, TEST_STRINGS (meterings));
  test_add_rows (tcase, test_camctrl_balances, TEST_TABLE (kelvins));
  test_add_rows (tcase, test_hardware_balance_is_reported, TEST_TABLE (kelvins),
      TEST_TABLE (cameras));
  test_add_rows (tcase, test_idle_setting_is_named, TEST_TABLE (idle_settings),
      TEST_TABLE (balancers));
  tcase_add_test (tcase, test_awb_comes_back);
  tcase_add_test (tcase, test_exposure_outlasts_a_restart);
  tcase_add_loop_test (tcase, test_live_settings, 0, 11);
  tcase_add_test (tcase, test_bad_live_key_keeps_the_picture);
  tcase_add_loop_test (tcase, test_what_cannot_be_done_is_named, 0, 6);
  tcase_add_loop_test (tcase, test_flip, 0, 3);
  tcase_add_test (tcase, test_pattern);
  test_add_rows (tcase, test_wdr, TEST_TABLE (wdr_modes));
  test_add_rows (
      tcase, test_sensor_does_what_the_meta_says, TEST_TABLE (sensors));
  tcase_add_test (tcase, test_deaf_sensor_claims_no_exposure);
  test_add_rows (
      tcase, test_registers_without_a_config, TEST_TABLE (sdk_registers));
  test_add_rows (tcase, test_distortion_correction_stays_off,
      TEST_TABLE (cameras), TEST_TABLE (by_file));
  test_add_rows (
      tcase, test_hardware_ae_needs_camctrl, TEST_TABLE (n_warnings));
  test_add_rows (
      tcase, test_ae_keys_reach_their_registers, TEST_TABLE (cameras));
  return suite;
}

GST_CHECK_MAIN (k510control)
