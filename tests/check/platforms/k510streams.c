/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vendor's video configs stream with the sizes that they name. */

#include <json-glib/json-glib.h>

#include "ext/config/sensor/gstcamsensorpath.h"
#include "tests/support/pipeline.h"

static GPtrArray *configs;

/* The member called @kind@number@leaf. */
static JsonNode *
member (JsonObject *object, const gchar *kind, guint number, const gchar *leaf)
{
  g_autofree gchar *key = g_strdup_printf ("%s%u%s", kind, number, leaf);

  return json_object_get_member (object, key);
}

static JsonObject *
section (JsonParser *parser, guint sensor)
{
  JsonNode *node = member (json_node_get_object (json_parser_get_root (parser)),
      "sensor", sensor, "");

  return node ? json_node_get_object (node) : NULL;
}

static gint
output_key (JsonObject *sensor, guint node, const gchar *leaf)
{
  JsonObject *output =
      json_node_get_object (member (sensor, "/dev/video", node, ""));

  return (gint) json_node_get_int (member (output, "video", node, leaf));
}

static gchar *
sensor_name (JsonParser *parser, guint sensor)
{
  return gst_cam_sensor_path_name (json_node_get_string (
      member (section (parser, sensor), "sensor", sensor, "_name")));
}

static void
check_output (JsonParser *parser, const gchar *path, guint camera, guint node)
{
  JsonObject *sensor = section (parser, (node - 2) / 4);
  g_autofree gchar *first = sensor_name (parser, 0);
  g_autofree gchar *second = sensor_name (parser, 1);
  gboolean ds2 = node % 4 == 1;
  gint width = output_key (sensor, node, "_width");
  gint height = output_key (sensor, node, ds2 ? "_height_r" : "_height");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim:k510,realtime=0,scene=grey,sensor0=%s,sensor1=%s "
      "config=\"%s\" camera=%u ! "
      "video/x-raw,format=%s,width=%d,height=%d" TEST_SINK,
      first, second, path, camera, ds2 ? "{GBR,BGRA}" : "NV12", width, height);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  gdouble middle[3], corner[3];

  test_sample_rgb (sample, width / 2, height / 2, 8, 8, middle);
  test_sample_rgb (sample, width - 8, height - 8, 8, 8, corner);
  for (guint i = 0; i < 3; i++)
    fail_unless (middle[i] > 20 && ABS (corner[i] - middle[i]) < 4,
        "%s, video%u: %g in the middle, %g in the corner", path, node,
        middle[i], corner[i]);
}

GST_START_TEST (test_config_streams)
{
  const gchar *path = configs->pdata[__i__];
  g_autoptr (JsonParser) parser = json_parser_new ();
  guint camera = 0;

  fail_unless (json_parser_load_from_file (parser, path, NULL));
  for (guint sensor = 0; sensor < 2; sensor++) {
    gboolean active = FALSE;

    for (guint node = 2 + 4 * sensor; node < 6 + 4 * sensor; node++) {
      if (output_key (section (parser, sensor), node, "_used")) {
        check_output (parser, path, camera, node);
        active = TRUE;
      }
    }
    camera += active;
  }

  if (camera == 0) {
    g_autoptr (TestRun) run =
        test_run_new ("camsrc device=sim:k510 config=\"%s\" ! fakesink", path);

    test_run_expect_error (run, "enables no output", NULL);
  }
}
GST_END_TEST;

static void
find_configs (const gchar *data, const gchar *below)
{
  g_autofree gchar *folder = g_build_filename (data, below, NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;

  while (dir && (name = g_dir_read_name (dir))) {
    if (strstr (name, "video") && g_str_has_suffix (name, ".conf"))
      g_ptr_array_add (configs, g_build_filename (folder, name, NULL));
  }
}

static Suite *
k510streams_suite (void)
{
  static const gchar *const folders[] = { "", "ai", "encode_app", "history",
    "v4l2_test" };
  g_autofree gchar *data = test_data_require ("data/k510");
  Suite *suite = suite_create ("k510streams");
  TCase *tcase = tcase_create ("general");

  configs = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i < G_N_ELEMENTS (folders); i++)
    find_configs (data, folders[i]);
  g_assert_cmpuint (configs->len, >, 0);

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_config_streams, 0, (int) configs->len);
  return suite;
}

GST_CHECK_MAIN (k510streams)
