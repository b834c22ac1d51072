/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on Allwinner's VIN: settings, vendor parameters and faults. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define BOARD "sim:vin,realtime=0,"
#define VGA "video/x-raw,width=640,height=480"

typedef struct
{
  GstCamSys *board;
  TestRun *run;
  GstSample *sample;
} Bench;

static void
bench_clear (Bench *bench)
{
  g_clear_pointer (&bench->sample, gst_sample_unref);
  test_run_free (bench->run);
  test_board_assert_idle (bench->board);
  gst_cam_sys_unref (bench->board);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Bench, bench_clear)

static Bench
bench_new (const gchar *keys, const gchar *properties)
{
  g_autofree gchar *device = g_strconcat (BOARD, keys, NULL);
  Bench bench = { .board = test_board_open (device) };

  bench.run =
      test_run_new ("camsrc name=src device=%s,noise=0 %s ! " VGA TEST_SINK,
          device, properties);
  return bench;
}

static Bench
bench_play (const gchar *keys, const gchar *properties)
{
  Bench bench = bench_new (keys, properties);

  test_run_play (bench.run);
  bench.sample = test_run_pull (bench.run);
  return bench;
}

#define assert_warnings(bench, needle, count) \
  fail_unless_equals_int ( \
      test_run_count ((bench).run, GST_MESSAGE_WARNING, needle), count)

/* The two sizes of the sensor's ioctls. */
static const gchar *const generations[] = { "variant=t507", "variant=a733" };

GST_START_TEST (test_first_frame_has_the_exposure)
{
  gdouble green[2];

  for (guint i = 0; i < 2; i++) {
    g_auto (Bench) bench = bench_play (generations[__i__],
        i ? "exposure-time=2000 gain=2.5" : "exposure-time=2000");
    const GstCamFrameMeta *meta = test_sample_meta (bench.sample);

    assert_near (meta->exposure_us, 2000, meta->limits.exposure_step_us);
    assert_near (meta->gain, i ? 2.5 : 1, 0);
    green[i] = test_sample_green (bench.sample);
  }
  assert_near (green[1] / green[0], 2.5, 0.1);
}
GST_END_TEST;

GST_START_TEST (test_focus_and_flash)
{
  g_auto (Bench) bench = bench_play (generations[__i__],
      "lens-position=0.5 flash-mode=torch "
      "vendor-params=\"p,focus-range=<100,300>\"");

  assert_board_has (bench.board, "camera0.lens", 200);
  assert_board_has (bench.board, "camera0.flash", 2);
  g_object_set (
      test_run_element (bench.run, "src"), "lens-position", 1.0, NULL);
  gst_sample_unref (test_run_pull_after (bench.run, 3));
  assert_board_has (bench.board, "camera0.lens", 300);
  assert_warnings (bench, NULL, 0);

  gst_element_set_state (bench.run->pipeline, GST_STATE_READY);
  assert_board_has (bench.board, "camera0.flash", 0);
}
GST_END_TEST;

GST_START_TEST (test_missing_focus_is_named)
{
  g_auto (Bench) bench = bench_play ("sensor0=gc2053", "lens-position=0.5");

  assert_warnings (bench, "lens-position", 1);
}
GST_END_TEST;

GST_START_TEST (test_yuv_sensor_takes_controls)
{
  g_auto (Bench) bench = bench_play ("sensor0=ov5640",
      "lens-position=1 flash-mode=torch exposure-time=5000 gain=2");

  assert_board_has (bench.board, "camera0.lens", 127);
  assert_board_has (bench.board, "camera0.flash", 2);
  assert_warnings (bench, NULL, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gboolean horizontal, vertical;
} directions[] = {
  { "horiz", TRUE, FALSE },
  { "vert", FALSE, TRUE },
  { "180", TRUE, TRUE },
};
static const gchar *const isps[] = { "auto", "hardware" };
static const gchar *const flippers[] = { "flip=dma", "flip=sensor" };

/* The chart's red patch lies at 280, 280 and its blue one at 120, 280. */
GST_START_TEST (test_flips)
{
  const gboolean mirrored = TEST_ROW (directions).horizontal;
  g_autofree gchar *properties =
      g_strdup_printf ("red-gain=1.8 blue-gain=1.6 video-direction=%s isp=%s",
          TEST_ROW (directions).name, TEST_ROW (isps));
  g_auto (Bench) bench = bench_play (TEST_ROW (flippers), properties);
  gint y = TEST_ROW (directions).vertical ? 480 - 280 : 280;
  gdouble red[3], blue[3];

  test_sample_rgb (
      bench.sample, (mirrored ? 640 - 280 : 280) - 8, y - 8, 16, 16, red);
  test_sample_rgb (
      bench.sample, (mirrored ? 640 - 120 : 120) - 8, y - 8, 16, 16, blue);
  fail_unless (red[0] > red[1] + 15 && red[0] > red[2] + 15);
  fail_unless (blue[2] > blue[0] + 15 && blue[2] > blue[1] + 15);
  assert_warnings (bench, "video-direction", 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  gint red_x, red_y;
  gint flips;
} tree_flips[] = {
  { "tree-flip=horiz", 352, 272, 1 },
  { "tree-flip=vert", 272, 192, 2 },
};

GST_START_TEST (test_bayer_order_follows_the_device_tree)
{
  g_auto (Bench) bench =
      bench_play (TEST_ROW (tree_flips).name, "red-gain=1.8 blue-gain=1.6");
  gdouble red[3];

  test_sample_rgb (bench.sample, TEST_ROW (tree_flips).red_x,
      TEST_ROW (tree_flips).red_y, 16, 16, red);
  fail_unless (red[0] > red[1] + 15 && red[0] > red[2] + 15);
  assert_board_has (bench.board, "video0.flips", TEST_ROW (tree_flips).flips);
}
GST_END_TEST;

GST_START_TEST (test_gain_control_from_1600_is_left_alone)
{
  g_auto (Bench) usual = bench_play ("lacks=none", "exposure-time=2000");
  g_auto (Bench) bench =
      bench_play ("lacks=exp-gain", "exposure-time=2000 gain=2");
  const GstCamFrameMeta *meta = test_sample_meta (bench.sample);

  assert_near (meta->gain, 1, 0);
  assert_near (
      test_sample_green (bench.sample) / test_sample_green (usual.sample), 1,
      0.02);
  assert_warnings (bench, "SENSOR_EXP_GAIN", 1);
}
GST_END_TEST;

GST_START_TEST (test_undescribed_bayer_sensor_is_named)
{
  g_auto (Bench) bench = bench_play ("lacks=cfg-req", "exposure-time=2000");

  assert_warnings (bench, "SENSOR_CFG_REQ", 1);
  assert_warnings (bench, "exposure-time", 1);
}
GST_END_TEST;

GST_START_TEST (test_wdr)
{
  g_auto (Bench) bench = bench_play ("sensor0=gc2053", "wdr-mode=two-frame");
  g_auto (Bench) without =
      bench_play ("sensor0=imx219", "wdr-mode=two-frame isp=hardware");
  g_auto (Bench) t507 =
      bench_play ("variant=t507,sensor0=gc2053", "wdr-mode=two-frame");

  assert_board_has (bench.board, "camera0.wdr", 1);
  assert_board_has (bench.board, "video0.raw", 0);
  assert_warnings (bench, "wdr-mode", 0);
  assert_board_has (without.board, "camera0.wdr", 0);
  assert_warnings (without, "wdr-mode", 1);
  assert_board_has (t507.board, "camera0.wdr", 0);
  /* Without an ISP, the software merges. */
  assert_warnings (t507, "wdr-mode", 0);
  assert_near (test_sample_meta (t507.sample)->exposure_ratio, 16, 1);
}
GST_END_TEST;

static const struct
{
  const gchar *keys;
  const gchar *params;
  /* A line of the board's state, or its beginning. */
  const gchar *state;
} issued[] = {
  { "variant=t507,sensor0=ov5640", "top-clk=336000000",
      "video0.set-top-clk=336000000" },
  { "variant=t507,sensor0=ov5640", "fps-ds=2", "video0.set-fps-ds=2" },
  { "variant=t507,sensor0=ov5640", "parser-fps=<0,1,2,15>",
      "video0.set-parser-fps.data=0000000001000000020000000f000000" },
  { "variant=t507,sensor0=ov5640", "sync-type=0,sync-en=true,sync-bench-sel=3",
      "video0.sync-ctrl.data=00000000010000000000000003000000" },
  { "variant=v853", "standby=true", "video0.set-standby=2" },
  { "variant=v853", "large-image=1", "video0.set-sensor-isp-cfg.data=0001" },
  { "mode=online", "ve-online=false,ve-dma-buf-num=2",
      "video0.set-ve-online.data=0000000002000000" },
  { "variant=v853", "vipp-shrink=true,vipp-shrink-top=2",
      "video0.set-vipp-shrink.data=0000000002000000" },
  { "variant=a733", "tdm-speed-down=1,tdm-tx-invalid-num=3",
      "video0.set-tdm-speeddn-cfg.data=0000000001000300" },
  { "variant=v821", "tdm-speed-down=1,tdm-tx-invalid-num=3",
      "video0.set-tdm-speeddn-cfg.data=0000000000010003" },
  { "variant=t527", "merge-int-ch=0x11,merge-int-level=4",
      "video0.merge-int-ch-cfg.data=1100000004000000" },
  { "variant=t527", "tvin-ch-id=1,tvin-input-fmt=<4,5>",
      "video0.tvin-init.data=010000000400000005000000" },
};

GST_START_TEST (test_private_ioctls)
{
  g_autofree gchar *properties = g_strdup_printf (
      "isp=hardware vendor-params=\"p,%s\"", issued[__i__].params);
  g_auto (Bench) bench = bench_play (issued[__i__].keys, properties);
  g_autofree gchar *state =
      gst_cam_sys_read_text (bench.board, "/sys/kernel/debug/sim/state");

  fail_unless (strstr (state, issued[__i__].state), "%s is not in\n%.2000s",
      issued[__i__].state, strstr (state, "video0."));
  assert_board_has (bench.board, "video0.misplaced", 0);
}
GST_END_TEST;

GST_START_TEST (test_dma_merge)
{
  g_auto (Bench) bench = bench_play (
      "variant=a733", "camera=1 isp=hardware vendor-params=p,dma-merge=true");

  assert_board_has (bench.board, "video1.set-dma-merge", 1);
  assert_board_has (bench.board, "video1.misplaced", 0);
}
GST_END_TEST;

GST_START_TEST (test_left_out_frames_lower_the_rate)
{
  g_auto (Bench) bench =
      bench_play (generations[__i__], "vendor-params=p,fps-ds=3");
  g_autoptr (GstSample) later = test_run_pull_after (bench.run, 4);
  GstVideoInfo info;

  test_sample_info (later, &info);
  assert_near ((gdouble) info.fps_n / info.fps_d, 60 / 4.0, 0);
  assert_near (test_sample_meta (later)->capture_time -
          test_sample_meta (bench.sample)->capture_time,
      5 * GST_SECOND / 15.0, 5 * GST_MSECOND);
  fail_unless_equals_int (test_run_stat (bench.run, "lost"), 0);
}
GST_END_TEST;

static const struct
{
  const gchar *keys;
  const gchar *param;
  const gchar *reason;
} refused[] = {
  { "variant=a733", "reset-time=5", "never uses" },
  { "variant=a733", "isp-debug=1", "no frame" },
  { "variant=a733", "ptn-cfg=1", "not known" },
  { "variant=a733", "phy2vir=1", "once after boot" },
  { "variant=a733", "isp-denoise-level=3", "ignores" },
  { "variant=a733", "fps-ds=16", "0 to 15" },
  { "variant=a733", "fps-ds=fast", "0 to 15" },
  { "variant=a733", "top-clk=-1", "whole numbers" },
  { "variant=a733", "parser-fps=<1,1,1,1,1>", "up to 4" },
  { "variant=a733", "focus-range=<9,3>", "lower code" },
  { "variant=a733", "vipp-shrink=true", "isp=hardware" },
  { "variant=a733", "dma-merge=true", "video1" },
  { "variant=a733", "ve-online=true", "online mode" },
  { "variant=t507", "standby=true", "no VIDIOC_SET_STANDBY" },
  { "variant=t113", "merge-int-ch=1", "no VIDIOC_MERGE_INT_CH_CFG" },
  { "variant=t113", "settle-time=32", "time_hs" },
  { "sensor0=ov5640", "settle-time=32", "parallel" },
  { "variant=t507,mode=online", "tdm-pix-num=0", "no TDM" },
};

GST_START_TEST (test_refusals_give_the_reason)
{
  const gchar *param = refused[__i__].param;
  g_autofree gchar *name = g_strndup (param, strcspn (param, "="));
  g_autofree gchar *properties = g_strdup_printf ("%s vendor-params=\"p,%s\"",
      g_str_equal (name, "vipp-shrink") ? "isp=software" : "", param);
  g_auto (Bench) bench = bench_new (refused[__i__].keys, properties);

  fail_unless_equals_int (
      test_run_expect_error (bench.run, name, refused[__i__].reason, NULL),
      GST_RESOURCE_ERROR_SETTINGS);
}
GST_END_TEST;

GST_START_TEST (test_unknown_parameter)
{
  g_auto (Bench) bench =
      bench_play ("variant=a733", "vendor-params=p,setle-time=3");

  assert_warnings (bench, "nearest is settle-time", 1);
}
GST_END_TEST;

GST_START_TEST (test_settle_time)
{
  g_auto (Bench) bench = bench_play (
      "fault=settle", "camera=1 isp=hardware vendor-params=p,settle-time=0x50");
  g_autoptr (GstStructure) stats = NULL;
  gint value = 0;

  g_object_get (test_run_element (bench.run, "src"), "stats", &stats, NULL);
  gst_structure_get_int (stats, "settle-time", &value);
  fail_unless_equals_int (value, 0x50);
  assert_board_has (bench.board, "camera0.settle-time", 0);
  assert_board_has (bench.board, "camera1.settle-time", 0x50);

  gst_element_set_state (bench.run->pipeline, GST_STATE_NULL);
  assert_board_has (bench.board, "camera1.settle-time", 0);
}
GST_END_TEST;

static const TestInt settle_times[] = { { "0", 0 }, { "0x30", 0x30 } };

GST_START_TEST (test_v853_settle_time_is_put_back)
{
  guint before = TEST_ROW (settle_times).value;
  g_auto (Bench) bench =
      bench_new ("variant=v853", "vendor-params=p,settle-time=0x50");

  fail_unless_equals_int (
      gst_cam_sys_write_text (bench.board,
          "/sys/devices/platform/soc/5800800.vind/5810100.mipi/settle_time",
          TEST_ROW (settle_times).name),
      0);
  test_run_play (bench.run);
  bench.sample = test_run_pull (bench.run);
  assert_board_has (bench.board, "camera0.settle-time", 0x50);
  gst_element_set_state (bench.run->pipeline, GST_STATE_NULL);
  assert_board_has (bench.board, "camera0.settle-time", before);
}
GST_END_TEST;

GST_START_TEST (test_unreachable_sensor_mode_is_named)
{
  g_auto (Bench) bench =
      bench_play ("variant=a733", "isp=hardware sensor-mode=1920x1080");

  assert_warnings (bench, "sensor-mode", 1);
}
GST_END_TEST;

GST_START_TEST (test_faults)
{
  static const gchar *const faults[][2] = {
    { "fault=stall", "no frame" },
    { "fault=busy", "is busy" },
    { "fault@5=unplug", "has gone" },
    { "sensor0=none,sensor1=none", "no sensor" },
  };
  g_autoptr (TestRun) run =
      test_run_new ("camsrc timeout=50 max-restarts=1 "
                    "device=" BOARD "%s ! " VGA " ! fakesink",
          faults[__i__][0]);

  test_run_expect_error (run, faults[__i__][1], NULL);
}
GST_END_TEST;

GST_START_TEST (test_restart_after_a_stall)
{
  g_auto (Bench) bench =
      bench_play ("variant=t113,fault@5=stall-once", "timeout=50");

  gst_sample_unref (test_run_pull_after (bench.run, 8));
  fail_unless_equals_int (test_run_stat (bench.run, "restarts"), 1);
}
GST_END_TEST;

GST_START_TEST (test_camera_in_use_is_busy)
{
  g_auto (Bench) bench = bench_play ("variant=v853", "");
  g_autoptr (TestRun) other =
      test_run_new ("camsrc device=" BOARD "variant=v853 ! fakesink");

  test_run_expect_error (other, "busy", NULL);
  gst_sample_unref (test_run_pull_after (bench.run, 3));
  assert_warnings (bench, NULL, 0);
}
GST_END_TEST;

static Suite *
vincontrol_suite (void)
{
  Suite *suite = suite_create ("vincontrol");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_first_frame_has_the_exposure, 0, 2);
  tcase_add_loop_test (tcase, test_focus_and_flash, 0, 2);
  tcase_add_test (tcase, test_missing_focus_is_named);
  tcase_add_test (tcase, test_yuv_sensor_takes_controls);
  test_add_rows (tcase, test_flips, TEST_TABLE (directions),
      TEST_STRINGS (isps), TEST_STRINGS (flippers));
  tcase_add_test (tcase, test_wdr);
  tcase_add_loop_test (tcase, test_private_ioctls, 0, G_N_ELEMENTS (issued));
  tcase_add_test (tcase, test_dma_merge);
  tcase_add_loop_test (tcase, test_left_out_frames_lower_the_rate, 0, 2);
  tcase_add_loop_test (
      tcase, test_refusals_give_the_reason, 0, G_N_ELEMENTS (refused));
  tcase_add_test (tcase, test_unknown_parameter);
  tcase_add_test (tcase, test_settle_time);
  test_add_rows (
      tcase, test_v853_settle_time_is_put_back, TEST_TABLE (settle_times));
  test_add_rows (
      tcase, test_bayer_order_follows_the_device_tree, TEST_TABLE (tree_flips));
  tcase_add_test (tcase, test_gain_control_from_1600_is_left_alone);
  tcase_add_test (tcase, test_undescribed_bayer_sensor_is_named);
  tcase_add_test (tcase, test_unreachable_sensor_mode_is_named);
  tcase_add_loop_test (tcase, test_faults, 0, 4);
  tcase_add_test (tcase, test_restart_after_a_stall);
  tcase_add_test (tcase, test_camera_in_use_is_busy);
  return suite;
}

GST_CHECK_MAIN (vincontrol)
