/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Crop, flips and the two interfaces, on camisp and camsrc. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define CAMERA \
  "camsrc device=sim,realtime=0 sensor-mode=640x480 " \
  "exposure-time=8000 "
#define BALANCED " red-gain=1.67 blue-gain=1.49 "

/* The element called "isp" does the work. */
static TestRun *
new_run (gboolean filter, const gchar *properties, const gchar *tail)
{
  return test_run_new (CAMERA "%s name=isp" BALANCED "%s %s" TEST_SINK,
      filter ? "! video/x-bayer ! camisp black-level=64" : "", properties,
      tail);
}

static GstSample *
pull_size (TestRun *run, gint width, gint height)
{
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    GstVideoInfo info;

    test_sample_info (sample, &info);
    if (info.width == width && info.height == height)
      return g_steal_pointer (&sample);
  }
  ck_abort_msg ("no frame of %dx%d came", width, height);
  return NULL;
}

static const TestInt is_filter[] = { { "camsrc", FALSE }, { "camisp", TRUE } };

GST_START_TEST (test_crop_also_while_playing)
{
  g_autoptr (TestRun) run = new_run (TEST_ROW (is_filter).value,
      "crop-left=80 crop-top=59 crop-right=100", "");
  g_autoptr (GstSample) before = NULL;
  g_autoptr (GstSample) after = NULL;

  test_run_play (run);
  before = pull_size (run, 460, 420);
  test_sample_assert_chart (before, 40, 60, 80);

  g_object_set (test_run_element (run, "isp"), "crop-left", 0, NULL);
  after = pull_size (run, 540, 420);
  test_sample_assert_chart (after, 120, 60, 80);
}
GST_END_TEST;

GST_START_TEST (test_crop_is_a_digital_zoom)
{
  g_autoptr (TestRun) run = new_run (FALSE,
      "crop-left=80 crop-right=240 crop-top=120 crop-bottom=120",
      "! video/x-raw,width=160,height=120");
  g_autoptr (GstSample) sample = NULL;

  test_run_play (run);
  sample = pull_size (run, 160, 120);
  test_sample_assert_chart (sample, 20, 0, 40);
}
GST_END_TEST;

GST_START_TEST (test_crop_that_leaves_nothing)
{
  g_autoptr (TestRun) run = new_run (TEST_ROW (is_filter).value,
      "crop-left=400 crop-right=240", "! video/x-raw");

  test_run_expect_error (run, "crop", NULL);
}
GST_END_TEST;

GST_START_TEST (test_camisp_flips)
{
  static const gchar *const directions[] = { "horiz", "vert", "180" };
  g_autofree gchar *property =
      g_strconcat ("video-direction=", directions[__i__], NULL);
  g_autofree gchar *undo = g_strconcat ("! videoflip ", property, NULL);
  g_autoptr (TestRun) run = new_run (TRUE, property, undo);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  test_sample_assert_chart (sample, 120, 120, 80);
}
GST_END_TEST;

/* The mono sensor has no flip controls; the white patch is at the lower left.
 */
GST_START_TEST (test_isp_flips_where_the_sensor_cannot)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=sim,variant=mono,realtime=0 "
                    "video-direction=horiz" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  gdouble left[3], right[3];

  test_sample_rgb (sample, 238, 243, 8, 8, left);
  test_sample_rgb (sample, 394, 243, 8, 8, right);
  fail_unless (right[1] > left[1] + 100, "%g, %g", left[1], right[1]);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "video-direction"), 0);
}
GST_END_TEST;

GST_START_TEST (test_color_balance)
{
  g_autoptr (TestRun) run = new_run (TEST_ROW (is_filter).value, "", "");
  GstColorBalance *balance = GST_COLOR_BALANCE (test_run_element (run, "isp"));
  const GList *channels = gst_color_balance_list_channels (balance);
  GstColorBalanceChannel *saturation = g_list_nth_data ((GList *) channels, 2);
  g_autoptr (GstSample) sample = NULL;
  gdouble red[3];

  fail_unless (GST_IS_VIDEO_DIRECTION (balance));
  fail_unless_equals_string (saturation->label, "SATURATION");
  test_run_play (run);
  gst_color_balance_set_value (balance, saturation, saturation->min_value);
  fail_unless_equals_int (
      gst_color_balance_get_value (balance, saturation), -1000);

  sample = test_run_pull_after (run, 3);
  test_sample_rgb (sample, 270, 270, 20, 20, red);
  assert_near (red[0], red[2], 3);
}
GST_END_TEST;

static Suite *
ispgeometry_suite (void)
{
  Suite *suite = suite_create ("ispgeometry");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_crop_also_while_playing, TEST_TABLE (is_filter));
  tcase_add_test (tcase, test_crop_is_a_digital_zoom);
  test_add_rows (tcase, test_crop_that_leaves_nothing, TEST_TABLE (is_filter));
  tcase_add_loop_test (tcase, test_camisp_flips, 0, 3);
  tcase_add_test (tcase, test_isp_flips_where_the_sensor_cannot);
  test_add_rows (tcase, test_color_balance, TEST_TABLE (is_filter));
  return suite;
}

GST_CHECK_MAIN (ispgeometry)
