/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* `startup`: the first picture is a good one. */

#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define CAMERA "camsrc name=src sensor-mode=640x480 device=sim,realtime=0"
/* That sensor's description has its first frame skipped. */
#define FIRST_FRAME 1
#define CONTROLLER " ! camctrl name=ctrl post-messages=true"

static guint
count_measured (TestRun *run)
{
  return test_run_count (run, GST_MESSAGE_ELEMENT, "ae-state");
}

/* What camctrl said of the last frame. */
static gdouble
last_figure (TestRun *run, const gchar *name)
{
  gdouble value = NAN;

  g_mutex_lock (&run->lock);
  for (guint i = 0; i < run->messages->len; i++) {
    if (gst_message_has_name (run->messages->pdata[i], "camctrl"))
      gst_structure_get_double (
          gst_message_get_structure (run->messages->pdata[i]), name, &value);
  }
  g_mutex_unlock (&run->lock);
  return value;
}

/* @sample shows the grey scene, and is the last of its stream. */
static void
assert_good (TestRun *run, GstSample *sample)
{
  GstVideoInfo info;
  gdouble rgb[3];

  test_run_wait_for (run, GST_MESSAGE_EOS, NULL, 1);
  test_sample_info (sample, &info);
  test_sample_rgb (
      sample, info.width / 2 - 20, info.height / 2 - 20, 40, 40, rgb);
  for (guint i = 0; i < 3; i++)
    rgb[i] = pow ((rgb[i] / 255 + 0.055) / 1.055, 2.4);
  assert_near (
      last_figure (run, "luma") / last_figure (run, "target"), 1, 0.05);
  assert_near (test_degrees_between (rgb, (const gdouble[]){ 1, 1, 1 }), 0, 2);
  assert_near (rgb[1], 0.2, 0.1);
}

static const TestText boards[] = {
  { "generic", "sensor-mode=640x480 device=sim" },
  { "i2c", "sensor-mode=640x480 device=sim:i2c" },
  { "mainline", "device=sim:mainline,variant=unicam" },
  { "gmsl", "sensor-mode=640x480 device=sim:gmsl,variant=raw" },
  { "vin", "sensor-mode=640x480 device=sim:vin" },
  { "vin without an ISP", "sensor-mode=640x480 device=sim:vin,variant=t507" },
  { "k510", "device=sim:k510" },
  { "rdk", "isp=software sensor-mode=640x480 device=sim:rdk-x5" },
};

static const TestText lights[] = {
  { "20 lux, 2500 K", "lux=20,cct=2500" },
  { "20 lux, 8000 K", "lux=20,cct=8000" },
  { "600 lux, 4000 K", "lux=600,cct=4000" },
  { "20000 lux, 2500 K", "lux=20000,cct=2500" },
  { "20000 lux, 8000 K", "lux=20000,cct=8000" },
};

GST_START_TEST (test_first_picture)
{
  g_autoptr (TestRun) run =
      test_run_new ("camsrc num-buffers=1 %s,realtime=0,scene=grey,%s ! "
                    "video/x-raw,width=640,height=480" CONTROLLER TEST_SINK,
          TEST_ROW (boards).value, TEST_ROW (lights).value);
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  assert_good (run, sample);
}
GST_END_TEST;

static const TestText chains[] = {
  { "a queue", " ! queue" CONTROLLER },
  { "a converter", " ! videoconvert ! video/x-raw,format=Y444" CONTROLLER },
  { "camisp", " ! video/x-bayer ! camisp" CONTROLLER },
  { "camisp between queues",
      " ! video/x-bayer ! queue ! camisp ! queue" CONTROLLER },
  { "a branch of a tee",
      " ! tee name=t ! queue ! fakesink async=false t." CONTROLLER
      " ! fakesink async=false t. ! queue" },
  { "another pad",
      " src.src_0" CONTROLLER " ! fakesink async=false src.src ! queue" },
};

GST_START_TEST (test_held_frames_reach_no_sink)
{
  g_autoptr (TestRun) run = test_run_new (CAMERA
      ",scene=grey,lux=9000,cct=3000 num-buffers=1 %s" TEST_SINK,
      TEST_ROW (chains).value);
  g_autoptr (GstSample) sample = test_run_start (run, 0);
  const guint64 sequence = test_sample_meta (sample)->sequence;
  g_autofree gchar *stats = NULL;

  assert_good (run, sample);
  fail_unless (sequence > 2);
  fail_unless_equals_int (count_measured (run), sequence + 1 - FIRST_FRAME);
  fail_unless (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
  stats = test_run_get_text (run, "src", "stats");
  fail_unless (
      strstr (stats, "frames=(guint64)1, lost=(guint64)0,"), "%s", stats);
  test_run_assert_quiet (run);
}
GST_END_TEST;

static const TestText unheld[] = {
  { "immediate", " startup=immediate" CONTROLLER },
  { "immediate, through camisp",
      " startup=immediate ! video/x-bayer ! camisp" CONTROLLER },
  { "no controller", "" },
};

GST_START_TEST (test_first_frame_leaves)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMERA ",lux=9000 num-buffers=1%s" TEST_SINK, TEST_ROW (unheld).value);
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  fail_unless_equals_int (test_sample_meta (sample)->sequence, FIRST_FRAME);
  fail_unless (count_measured (run) <= 1);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  guint fps;
  guint n_held;
} patiences[] = { { "a second", 30, 30 }, { "eight frames", 4, 8 } };

static void
move_target (GstElement *controller)
{
  gdouble ev;

  g_object_get (controller, "exposure-value", &ev, NULL);
  g_object_set (controller, "exposure-value", ev > 0 ? -2.0 : 2.0, NULL);
}

GST_START_TEST (test_wait_has_an_end)
{
  g_autoptr (TestRun) run = test_run_new (CAMERA
      " num-buffers=1 ! video/x-raw,framerate=%u/1" CONTROLLER TEST_SINK,
      TEST_ROW (patiences).fps);
  g_autoptr (GstSample) sample = NULL;

  g_signal_connect (test_run_element (run, "ctrl"), "set-exposure",
      G_CALLBACK (move_target), NULL);
  sample = test_run_start (run, 0);
  assert_near (test_sample_meta (sample)->sequence,
      FIRST_FRAME + TEST_ROW (patiences).n_held + 0.5, 0.5);
}
GST_END_TEST;

GST_START_TEST (test_each_start_settles)
{
  g_autoptr (TestRun) run = test_run_new (
      CAMERA ",scene=grey,lux=9000 num-buffers=1" CONTROLLER TEST_SINK);
  g_autoptr (GstSample) earlier = test_run_start (run, 0);
  g_autoptr (GstSample) later = NULL;

  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_run_forget_messages (run);
  g_object_set (test_run_element (run, "src"), "device",
      "sim,realtime=0,scene=grey,lux=50,cct=2800", NULL);
  later = test_run_start (run, 0);
  assert_good (run, later);
}
GST_END_TEST;

static const TestText files[] = {
  { "dark and warm", "lux=60,cct=2500" },
  { "nearly right and cold", "lux=300,cct=8000" },
};

GST_START_TEST (test_one_raw_frame)
{
  g_autofree gchar *path = test_write_file ("frame.raw", "");
  g_autoptr (TestRun) record = test_run_new (CAMERA
      ",scene=grey,%s exposure-time=8000 gain=1 num-buffers=1 ! "
      "video/x-bayer,format=rggb10le ! filesink location=%s",
      TEST_ROW (files).value, path);
  g_autoptr (TestRun) run =
      test_run_new ("filesrc location=%s ! "
                    "video/x-bayer,format=rggb10le,width=640,height=480 "
                    "! camisp black-level=64" CONTROLLER TEST_SINK,
          path);
  g_autoptr (GstSample) sample = NULL;

  fail_unless (test_run_to_end (record));
  sample = test_run_start (run, 0);
  assert_good (run, sample);
  test_remove_file (path);
}
GST_END_TEST;

static Suite *
srcstartup_suite (void)
{
  Suite *suite = suite_create ("srcstartup");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (
      tcase, test_first_picture, TEST_TABLE (boards), TEST_TABLE (lights));
  test_add_rows (tcase, test_held_frames_reach_no_sink, TEST_TABLE (chains));
  test_add_rows (tcase, test_first_frame_leaves, TEST_TABLE (unheld));
  test_add_rows (tcase, test_wait_has_an_end, TEST_TABLE (patiences));
  tcase_add_test (tcase, test_each_start_settles);
  test_add_rows (tcase, test_one_raw_frame, TEST_TABLE (files));
  return suite;
}

GST_CHECK_MAIN (srcstartup)
