/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Looking for cameras, and starting another, must not harm one that streams. */

#include <errno.h>

#include "ext/platforms/gstcamdiscover.h"
#include "ext/tool/commands.h"
#include "tests/support/board.h"
#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define SMALL "! video/x-raw,width=640,height=480"
#define N_FRAMES 8

static const struct
{
  const gchar *name;
  /* The source that streams and a second one, each with its caps. */
  const gchar *first, *second;
  /* The board has no room for the second. */
  gboolean refuses;
} boards[] = {
  { "vin", "camsrc " SMALL, "camsrc camera=1 " SMALL, FALSE },
  { "vin,tree=single", "camsrc " SMALL, "camsrc", TRUE },
  { "vin,tree=trio", "camsrc camera=1 " SMALL, "camsrc " SMALL, FALSE },
  { "vin,tree=trio,mode=online,variant=t527", "camsrc " SMALL,
      "camsrc camera=2 " SMALL, FALSE },
  { "vin,tree=front", "camsrc " SMALL, "camsrc camera=1", TRUE },
  { "vin,mode=online", "camsrc " SMALL, "camsrc camera=1", TRUE },
  { "vin,variant=t507", "camsrc " SMALL, "camsrc camera=1 " SMALL, FALSE },
  { "tvd,variant=l2", "tvdsrc", "tvdsrc", TRUE },
  { "tvd,variant=l4", "tvdsrc", "tvdsrc", TRUE },
  { "tvd,variant=b1", "tvdsrc channel-map=0,1", "tvdsrc", FALSE },
  { "tvd,variant=b2", "tvdsrc channel-map=0,1", "tvdsrc", FALSE },
  { "tvd,variant=b2,signal=1", "tvdsrc layout=2x1", "tvdsrc", TRUE },
  { "tvd,variant=c1", "tvdsrc", "tvdsrc", FALSE },
  { "tvd,variant=c2", "tvdsrc", "tvdsrc", TRUE },
  { "generic", "camsrc " SMALL, "camsrc", TRUE },
  { "generic,variant=webcam", "camsrc " SMALL, "camsrc", TRUE },
  { "mainline,variant=unicam", "camsrc " SMALL, "camsrc", TRUE },
  { "mainline,variant=imx8-isi-routed", "camsrc " SMALL, "camsrc", TRUE },
  { "mainline,variant=pi4-legacy", "camsrc " SMALL, "camsrc", TRUE },
  { "mainline,variant=pi5", "camsrc " SMALL, "camsrc", TRUE },
  { "mainline,variant=rkisp1", "camsrc " SMALL, "camsrc", TRUE },
  { "mainline,variant=rockchip", "camsrc " SMALL, "camsrc", TRUE },
  { "i2c", "camsrc " SMALL, "camsrc", TRUE },
  { "gmsl", "camsrc", "camsrc camera=1", FALSE },
  { "rdk-x5", "camsrc " SMALL, "camsrc camera=1 " SMALL, FALSE },
  { "rdk-s100", "camsrc " SMALL, "camsrc camera=1 " SMALL, FALSE },
  { "rdk-s600", "camsrc camera=16 " SMALL, "camsrc camera=17 " SMALL, FALSE },
  { "k510", "camsrc " SMALL, "camsrc camera=1 " SMALL, FALSE },
};

/* The simulated board lives in this process, so the command runs here too. */
static void
list (const gchar *device, G_GNUC_UNUSED guint board)
{
  g_autoptr (JsonObject) root = json_object_new ();
  g_autoptr (GError) error = NULL;
  ToolOutput out = { .as_json = TRUE, .root = root };

  tool_list_command.run (&out, (gchar *[]){ (gchar *) device, NULL }, &error);
}

static void
probe_devices (const gchar *device, G_GNUC_UNUSED guint board)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");

  g_setenv ("GST_CAM_PROVIDER_DEVICE", device, TRUE);
  g_list_free_full (
      gst_device_provider_get_devices (provider), gst_object_unref);
}

static TestRun *
new_run (const gchar *source, const gchar *device)
{
  int length = (int) strcspn (source, " ");

  return test_run_new ("%.*s name=src device=%s%s" TEST_SINK, length, source,
      device, source + length);
}

static void
start_second (const gchar *device, guint board)
{
  g_autoptr (TestRun) run = new_run (boards[board].second, device);

  if (boards[board].refuses)
    ck_assert_int_eq (
        test_run_expect_error (run, NULL), GST_RESOURCE_ERROR_BUSY);
  else
    gst_sample_unref (test_run_take (run, 0));
}

static void
assert_no_node_is_busy (GstCamSys *board)
{
  g_auto (GStrv) paths = gst_cam_sys_list_numbered (board, "/dev", "video");

  for (guint i = 0; paths[i]; i++) {
    int fd = rig_open_node (board, paths[i]);

    fail_unless (fd >= 0, "%s: %s", paths[i], g_strerror (errno));
    board->close (board, fd);
  }
  assert_board_has (board, "descriptors", 0);
}

/* The first source's clock stands still while it waits for the test. */
GST_START_TEST (test_stream_goes_on)
{
  static void (*const visits[]) (
      const gchar *, guint) = { list, probe_devices, start_second };
  g_autofree gchar *device = g_strdup_printf (
      "sim:%s,realtime=0,noise=0,scene=grey", TEST_ROW (boards).name);
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run = new_run (TEST_ROW (boards).first, device);
  guint64 lost;

  /* On Allwinner's VIN the harm takes a spare node that was used before. */
  for (guint node = 4; g_str_has_prefix (device, "sim:vin") && node < 6;
       node++) {
    Rig rig = rig_open (node, NULL, "%s", device);

    rig_call (&rig, rig.video, VIDIOC_S_INPUT, &(int){ 0 });
    rig_close (&rig);
  }

  gst_sample_unref (test_run_start (run, 0));
  lost = test_run_stat (run, "lost");
  for (guint i = 0; i < G_N_ELEMENTS (visits); i++) {
    visits[i](device, TEST_INDEX (boards));
    gst_sample_unref (test_run_pull_after (run, N_FRAMES));
    fail_unless (test_run_stat (run, "restarts") == 0 &&
            test_run_stat (run, "lost") == lost,
        "visit %u has cost frames", i);
  }

  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  assert_no_node_is_busy (board);
}
GST_END_TEST;

static int (*real_ioctl) (
    GstCamSys *sys, int fd, unsigned long request, void *arg);

static int
refuse_controls (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  fail_if ((guint32) request == VIDIOC_S_CTRL, "control 0x%x is written",
      *(guint32 *) arg);
  fail_if ((guint32) request == VIDIOC_S_EXT_CTRLS);
  return real_ioctl (sys, fd, request, arg);
}

static const gchar *const vendors[] = { "k510", "rdk-x5", "rdk-x5,variant=old",
  "rdk-s100", "rdk-s100,variant=raw", "gmsl" };

/* As the list and the device provider do it, for both cameras. */
GST_START_TEST (test_listing_writes_no_control)
{
  g_autofree gchar *device =
      g_strdup_printf ("sim:%s,realtime=0", TEST_ROW (vendors));
  g_autoptr (GstCamSys) board = test_board_open (device);
  g_autoptr (TestRun) run = new_run ("camsrc", device);
  gdouble writes;

  gst_sample_unref (test_run_start (run, 2));
  writes = test_board_get (board, "camera0.writes");
  real_ioctl = board->ioctl;
  board->ioctl = refuse_controls;
  for (guint i = 0; i < 2; i++) {
    g_autoptr (GstCamCamera) camera =
        gst_cam_discover_open (board, "", i, &(GstCamOptions){ 0 }, NULL);
    g_autoptr (GArray) modes =
        camera ? gst_cam_camera_list_modes (camera, NULL) : NULL;

    /* This copy of the code counts as another program, to which all of a K510
     * is busy. */
    fail_unless (modes || i == 0 || strstr (device, "k510"));
  }
  board->ioctl = real_ioctl;
  list (device, 0);
  probe_devices (device, 0);
  assert_board_has (board, "camera0.writes", writes);
}
GST_END_TEST;

static Suite *
bystanders_suite (void)
{
  Suite *suite = suite_create ("bystanders");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_stream_goes_on, TEST_TABLE (boards));
  test_add_rows (tcase, test_listing_writes_no_control, TEST_STRINGS (vendors));
  return suite;
}

GST_CHECK_MAIN (bystanders)
