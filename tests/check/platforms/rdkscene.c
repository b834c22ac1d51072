/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which cameras the RDK platform finds, and which nodes it gives them. */

#include "ext/platforms/gstcamdiscover.h"
#include "tests/support/board.h"
#include "tests/support/rows.h"

static GStrv (*real_list_dir) (GstCamSys *sys, const char *path);

static GStrv
list_without_media (GstCamSys *sys, const char *path)
{
  GStrv names = real_list_dir (sys, path);

  for (guint i = 0; names && names[i]; i++) {
    if (g_str_has_prefix (names[i], "media"))
      names[i][0] = '_';
  }
  return names;
}

static GStrv
list_one_process (GstCamSys *sys, const char *path)
{
  return g_str_equal (path, "/proc") ? g_strsplit ("1", " ", -1)
                                     : real_list_dir (sys, path);
}

static GArray *
list_modes (GstCamSys *sys, const gchar *name)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamCamera) camera =
      gst_cam_discover_open (sys, name, 0, &(GstCamOptions){ 0 }, &error);
  GArray *modes = camera ? gst_cam_camera_list_modes (camera, &error) : NULL;

  fail_unless (modes != NULL, "%s", error ? error->message : "");
  return modes;
}

static guint
count_outputs (const GArray *modes, gboolean raw)
{
  guint outputs = 0;

  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    outputs |= mode->raw == raw ? mode->outputs : 0;
  }
  return (guint) __builtin_popcount (outputs);
}

static const struct
{
  const gchar *device;
  gboolean hide_media;
  guint n_processed, n_raw;
} scenes[] = {
  { "sim:rdk-x5", FALSE, 7, 1 },
  { "sim:rdk-x5,variant=old", FALSE, 7, 1 },
  { "sim:rdk-s100", FALSE, 6, 0 },
  { "sim:rdk-s100", TRUE, 6, 0 },
  { "sim:rdk-s100,variant=raw", FALSE, 0, 1 },
  { "sim:rdk-s100,variant=raw", TRUE, 0, 1 },
};

GST_START_TEST (test_one_camera_for_each_sensor)
{
  g_autoptr (GstCamSys) sys = test_board_open (scenes[__i__].device);
  g_autoptr (GPtrArray) cameras = NULL;

  real_list_dir = sys->list_dir;
  if (scenes[__i__].hide_media)
    sys->list_dir = list_without_media;

  cameras = gst_cam_discover_all (sys);
  fail_unless_equals_int (cameras->len, 2);
  for (guint i = 0; i < cameras->len; i++) {
    const GstCamLocation *location = cameras->pdata[i];
    g_autofree gchar *socket = g_strdup_printf ("rx%u", i);
    g_autoptr (GArray) modes = list_modes (sys, socket);

    fail_unless (
        strstr (location->name, "imx219") && strstr (location->name, socket),
        "%s", location->name);
    fail_unless_equals_int (
        count_outputs (modes, FALSE), scenes[__i__].n_processed);
    fail_unless_equals_int (count_outputs (modes, TRUE), scenes[__i__].n_raw);
  }
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *device, *camera, *node;
} places[] = {
  { "X5, another instance", "sim:rdk-x5,graph=shifted", "imx219 8-0010 (rx2)",
      "/dev/video6" },
  { "S600, CIM4", "sim:rdk-s600", "(rx4)", "/dev/video0" },
  { "S600, CIM5", "sim:rdk-s600", "(rx5)", "/dev/video1" },
  { "S600, first channel", "sim:rdk-s600", "(rx0 vc0)", "/dev/video2" },
  { "S600, last channel", "sim:rdk-s600", "(rx3 vc3)", "/dev/video17" },
};

GST_START_TEST (test_name_leads_to_its_node)
{
  g_autoptr (GstCamSys) sys = test_board_open (TEST_ROW (places).device);
  g_autoptr (GPtrArray) found =
      gst_cam_discover_fitting (sys, TEST_ROW (places).camera, NULL);

  fail_unless (found && found->len == 1);
  fail_unless_equals_string (
      ((GstCamLocation *) found->pdata[0])->video_path, TEST_ROW (places).node);
}
GST_END_TEST;

GST_START_TEST (test_named_node_is_used_alone)
{
  g_autoptr (GstCamSys) sys = test_board_open ("sim:rdk-x5");
  g_autoptr (GArray) raw = list_modes (sys, "/dev/video1");
  g_autoptr (GArray) scaled = list_modes (sys, "/dev/video11");

  fail_unless_equals_int (count_outputs (raw, FALSE), 0);
  fail_unless_equals_int (count_outputs (raw, TRUE), 1);
  fail_unless_equals_int (count_outputs (scaled, FALSE), 1);
  fail_unless_equals_int (
      g_array_index (scaled, GstCamMode, 0).width.max, 1280);
}
GST_END_TEST;

GST_START_TEST (test_missing_isp_service_is_named)
{
  g_autoptr (GstCamSys) sys = test_board_open ("sim:rdk-s100");
  g_autoptr (GstCamCamera) camera =
      gst_cam_discover_open (sys, "", 0, &(GstCamOptions){ 0 }, NULL);
  g_autoptr (GArray) modes = gst_cam_camera_list_modes (camera, NULL);
  GstCamCaptureConfig config = { .n_streams = 1,
    .streams = { { g_array_index (modes, GstCamMode, 0), .width = 640,
        .height = 360 } } };

  real_list_dir = sys->list_dir;
  sys->list_dir = list_one_process;
  fail_unless (gst_cam_camera_configure (camera, &config, NULL));
  fail_unless_equals_int (camera->warnings->len, 1);
  fail_unless (strstr (camera->warnings->pdata[0], "isp_service"));
}
GST_END_TEST;

static Suite *
rdkscene_suite (void)
{
  Suite *suite = suite_create ("rdkscene");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_one_camera_for_each_sensor, 0, G_N_ELEMENTS (scenes));
  test_add_rows (tcase, test_name_leads_to_its_node, TEST_TABLE (places));
  tcase_add_test (tcase, test_named_node_is_used_alone);
  tcase_add_test (tcase, test_missing_isp_service_is_named);
  return suite;
}

GST_CHECK_MAIN (rdkscene)
