/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What platforms make of drivers that lie, and of nodes that have gone. */

#include "ext/io/gstcamsubdev.h"
#include "ext/platforms/gstcamdiscover.h"
#include "tests/support/board.h"

static int (*real_ioctl) (
    GstCamSys *sys, int fd, unsigned long request, void *arg);
static const guint32 *false_size;

static int
lie_about_size (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  int result = real_ioctl (sys, fd, request, arg);

  if (result == 0 && request == VIDIOC_SUBDEV_S_FMT) {
    struct v4l2_subdev_format *answer = arg;

    answer->format.width = false_size[0];
    answer->format.height = false_size[1];
  }
  return result;
}

/* Also watches what comes of it. */
static int
lie_about_step (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  const struct v4l2_control *control = arg;
  int result;

  if (request == VIDIOC_S_CTRL && control->id == V4L2_CID_GAIN)
    fail_if (control->value < 0, "the gain is set to %d", control->value);

  result = real_ioctl (sys, fd, request, arg);
  if (result == 0 && request == VIDIOC_QUERYCTRL)
    ((struct v4l2_queryctrl *) arg)->step = G_MAXINT32;
  return result;
}

static GstCamCamera *
open_camera (GstCamSys *sys)
{
  g_autoptr (GError) error = NULL;
  GstCamCamera *camera =
      gst_cam_discover_open (sys, "", 0, &(GstCamOptions){ 0 }, &error);

  fail_unless (camera != NULL, "%s", error ? error->message : "");
  return camera;
}

/* One stream in the camera's first mode. */
static GstCamCaptureConfig
plan_stream (GstCamCamera *camera, guint output)
{
  g_autoptr (GArray) modes = gst_cam_camera_list_modes (camera, NULL);
  GstCamMode mode = g_array_index (modes, GstCamMode, 0);

  return (GstCamCaptureConfig){ .n_streams = 1,
    .streams = { { .mode = mode,
        .output = output,
        .width = mode.width.max,
        .height = mode.height.max } } };
}

static const guint32 false_sizes[][2] = { { 0, 1080 }, { 1920, 0 },
  { 0xfffffff1, 1080 }, { 1920, 0x80000000 } };

GST_START_TEST (test_k510_names_an_impossible_size)
{
  g_autoptr (GstCamSys) sys = test_board_open ("sim:k510,realtime=0");
  g_autoptr (GstCamCamera) camera = open_camera (sys);
  g_autofree gchar *size = NULL;
  g_autoptr (GError) error = NULL;

  false_size = false_sizes[__i__];
  size = g_strdup_printf ("%ux%u", false_size[0], false_size[1]);
  real_ioctl = sys->ioctl;
  sys->ioctl = lie_about_size;

  fail_if (gst_cam_camera_list_modes (camera, &error));
  fail_unless (strstr (error->message, size), "%s", error->message);
}
GST_END_TEST;

GST_START_TEST (test_k510_gain_stays_in_its_range)
{
  g_autoptr (GstCamSys) sys = test_board_open ("sim:k510,realtime=0");
  g_autoptr (GstCamCamera) camera = open_camera (sys);
  GstCamCaptureConfig config = plan_stream (camera, 0);
  gdouble gain = 2;

  real_ioctl = sys->ioctl;
  sys->ioctl = lie_about_step;

  fail_unless (gst_cam_camera_configure (camera, &config, NULL));
  fail_unless (gst_cam_sensor_host_set_gain (config.sensor, &gain, NULL));
  assert_near (gain, 1, 0);
}
GST_END_TEST;

/* A restart keeps the streams that were planned for the camera's last open. */
GST_START_TEST (test_vin_names_a_lost_node)
{
  g_autoptr (GstCamSys) sys =
      test_board_open ("sim:vin,realtime=0,mode=online");
  g_autoptr (GstCamCamera) camera = open_camera (sys);
  GstCamCaptureConfig config = plan_stream (camera, GST_CAM_MAX_STREAMS - 1);
  g_autoptr (GError) error = NULL;

  fail_if (gst_cam_camera_configure (camera, &config, &error));
  fail_unless (strstr (error->message, "lost a node"), "%s", error->message);
}
GST_END_TEST;

static Suite *
platformchecks_suite (void)
{
  Suite *suite = suite_create ("platformchecks");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_k510_names_an_impossible_size, 0, G_N_ELEMENTS (false_sizes));
  tcase_add_test (tcase, test_k510_gain_stays_in_its_range);
  tcase_add_test (tcase, test_vin_names_a_lost_node);
  return suite;
}

GST_CHECK_MAIN (platformchecks)
