/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the log tells someone who has nothing else. */

#include "ext/io/gstcamlog.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define MAX_LINES 80
#define MAX_FACTS 16

typedef struct
{
  const gchar *name;
  const gchar *facts[MAX_FACTS];
} Story;

static const Story boards[] = {
  { "generic",
      { "found \"imx219 11-0010\" on /dev/video1, platform generic",
          "opening \"imx219 10-0010\" on /dev/video0 with no board file",
          "sensors/imx219.json",
          "\"imx219 10-0010\":0 -> \"sim-csi2 0\":0 carries 1640x1232 rggb10",
          "\"sim-csi2 0\":1 -> \"sim-capture 0\":0 carries 1640x1232 rggb10",
          "chose for stream 0: pRAA 1640x1232 at 30/1 fps", "tuning file: none",
          "tuning/imx219.json", "passed over as too slow: 3280x2464",
          "/dev/video0 stores 1640x1232 pRAA",
          "starts at 1640x1232: line 18.904 us" } },
  { "vin",
      { "found \"imx219\" on /dev/video0, platform sunxi-vin",
          "sensors/imx219.json",
          "route imx219 -> sunxi_mipi.0 -> sunxi_csi.0 -> sunxi_tdm_rx.0",
          "sunxi_isp.0 -> sunxi_scaler.0 -> vin_cap.0 -> vin_video0",
          "tuning file: none", "tuning/imx219.json",
          "chose for stream 0: RG10 640x480", "/dev/video0 stores 640x480 RG10",
          "starts at 640x480: line 18.904 us" } },
  { "k510",
      { "found \"m00_f_imx219_0 0-0010\" on /dev/video2, platform k510",
          "sensors/imx219.json", "from the sensor mode 1920x1080",
          "isp-params: none", "the tuning is the K510's default keys",
          "tuning file: none", "the camera's own ISP makes the pictures",
          "0-0010\":0 -> \"K510 ISP CSI2\":0 carries 1920x1080 rggb10",
          "\"K510 ISP CSI2\":2 -> \"K510 ISP VI\":1",
          "\"K510 ISP VI\":3 -> \"K510 ISP F2K\":0", "carries 640x480 NV12",
          "/dev/video3 stores 640x480 NV12",
          "starts at 1920x1080: line 28.586 us" } },
  { "i2c",
      { "with the board file /etc/gst-cam/board.json",
          "imx219 at i2c-1 0x10 is driven from user space",
          "starts at 1640x1232: line 18.904 us" } },
};

/* 10 ms are 529 lines, which the VIN counts in sixteenths. */
static const Story writes[] = {
  { "generic",
      { "exposure 10000.0 us: 529 lines", "gain 2.000: analogue code 128" } },
  { "vin", { "exposure 10000.0 us: code 8464; gain 2.000: code 32" } },
  { "i2c",
      { "set the gain to 2: the sensor uses 2", "0x10: wrote 01 57 80",
          "pin \"reset\" inactive: high" } },
};

static const Story calls[] = {
  { "generic",
      { "/dev/video0: VIDIOC_DQBUF index=1 sequence=1",
          "VIDIOC_SUBDEV_S_FMT pad=0 code=0x300f width=640 height=480: ok" } },
  { "vin",
      { "VIDIOC_S_FMT type=9 format=RG10 width=640 height=480: ok",
          "VIDIOC_SET_FPS_DS (0x", "SENSOR_EXP_GAIN_LONG (0xc02056fd): ok" } },
  { "k510", { "SYSCTL_RST_VI (0xc00856e7): ok" } },
};

static GMutex lock;

static void
keep_line (GstDebugCategory *category, G_GNUC_UNUSED GstDebugLevel level,
    G_GNUC_UNUSED const gchar *file, G_GNUC_UNUSED const gchar *function,
    G_GNUC_UNUSED gint line, G_GNUC_UNUSED GObject *object,
    GstDebugMessage *message, gpointer log)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  if (g_str_has_prefix (gst_debug_category_get_name (category), "cam"))
    g_string_append_printf (log, "%s\n", gst_debug_message_get (message));
}

/* @rest follows the source's name and number of frames. */
static gchar *
run_logged (
    const gchar *levels, const gchar *board, guint n_frames, const gchar *rest)
{
  GString *log = g_string_new (NULL);
  TestRun *run;

  GST_CAM_LOG_REROUTE (gst_debug_remove_log_function (gst_debug_log_default));
  GST_CAM_LOG_REROUTE (gst_debug_add_log_function (keep_line, log, NULL));
  gst_debug_set_threshold_from_string (levels, TRUE);
  run = test_run_new ("camsrc device=sim:%s num-buffers=%u %s %s ! "
                      "video/x-raw,width=640,height=480 ! fakesink sync=false",
      board, n_frames, g_str_equal (board, "vin") ? "isp=software" : "", rest);
  test_run_to_eos (run);
  test_run_free (run);
  GST_CAM_LOG_REROUTE (gst_debug_remove_log_function_by_data (log));
  return g_string_free (log, FALSE);
}

static guint
count_lines (const gchar *log)
{
  guint count = 0;

  for (; *log; log++)
    count += *log == '\n';
  return count;
}

static void
assert_tells (const gchar *log, const Story *story)
{
  for (guint i = 0; i < MAX_FACTS && story->facts[i]; i++) {
    if (!strstr (log, story->facts[i])) {
      g_printerr ("%s", log);
      ck_abort_msg ("the log lacks: %s", story->facts[i]);
    }
  }
}

GST_START_TEST (test_info_tells_the_start)
{
  const Story *story = &TEST_ROW (boards);
  g_autofree gchar *brief = run_logged ("cam*:4", story->name, 3, "! camctrl");
  g_autofree gchar *longer =
      run_logged ("cam*:4", story->name, 12, "! camctrl");

  assert_tells (brief, story);
  ck_assert_uint_lt (count_lines (brief), MAX_LINES);
  ck_assert_uint_le (count_lines (longer), count_lines (brief));
}
GST_END_TEST;

GST_START_TEST (test_debug_tells_each_write)
{
  const Story *story = &TEST_ROW (writes);
  g_autofree gchar *log =
      run_logged ("camsensor:5", story->name, 3, "exposure-time=10000 gain=2");

  assert_tells (log, story);
}
GST_END_TEST;

GST_START_TEST (test_log_names_ioctls)
{
  const Story *story = &TEST_ROW (calls);
  g_autofree gchar *log = run_logged ("cam:6", story->name, 3, "");

  assert_tells (log, story);
}
GST_END_TEST;

GST_START_TEST (test_doctor_reports_the_log)
{
  g_autofree gchar *path = test_write_file ("report.txt", "");
  g_autoptr (TestTool) tool = NULL;
  g_autofree gchar *report = NULL;
  JsonArray *lines;

  g_unsetenv ("GST_DEBUG");
  tool = test_tool_run ("doctor --json --report '%s' sim:generic", path);
  report = test_read_file (path);
  test_remove_file (path);
  ck_assert_str_eq (tool->err, "");

  /* The one is the tool's own, the other the plugin's. */
  fail_unless (strstr (report, "opening \"imx219 10-0010\""));
  fail_unless (strstr (report, "/dev/video0 stores "));
  lines = json_object_get_array_member (tool->json, "log");
  ck_assert_uint_gt (json_array_get_length (lines), 0);
  for (guint i = 0; i < json_array_get_length (lines); i++)
    fail_unless (strstr (report, json_array_get_string_element (lines, i)));
}
GST_END_TEST;

static Suite *
srclog_suite (void)
{
  Suite *suite = suite_create ("srclog");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_info_tells_the_start, TEST_TABLE (boards));
  test_add_rows (tcase, test_debug_tells_each_write, TEST_TABLE (writes));
  test_add_rows (tcase, test_log_names_ioctls, TEST_TABLE (calls));
  tcase_add_test (tcase, test_doctor_reports_the_log);
  return suite;
}

int
main (int argc, char **argv)
{
  GST_CAM_LOG_REROUTE (gst_check_init (&argc, &argv));
  return gst_check_run_suite (srclog_suite (), "srclog", __FILE__);
}
