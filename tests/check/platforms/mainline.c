/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on the receivers and sensor drivers of the `mainline` board. */

#include <linux/media-bus-format.h>

#include "ext/io/gstcamroute.h"
#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/gstcamdiscover.h"
#include "tests/support/rows.h"
#include "tests/support/v4l2rig.h"

#define BOARD "sim:mainline,realtime=0,noise=0,scene=grey,variant="
#define SENSOR "/dev/v4l-subdev0"
#define MAX_PADS 4

static const struct
{
  const gchar *board;
  /* The largest size in the caps, and their formats as the driver gives them.
   */
  gint width;
  const gchar *formats;
} rigs[] = {
  { "unicam,sensor=ov5640", 1280, "UYVY YUY2 RGB bggr" },
  { "unicam,sensor=ov2640", 800, "YUY2 UYVY" },
  { "unicam,sensor=imx290", 1920, "rggb10le" },
  { "unicam,sensor=ov64a40", 2312, "bggr10le" },
  { "imx8-isi,sensor=ov8865", 800, "bggr10le" },
  { "imx8-isi-routed,sensor=ov8865", 800, "bggr10le" },
  { "pi4,sensor=imx708", 1536, "rggb10le" },
  { "pi4-legacy,sensor=imx290", 1920, "rggb10le" },
  { "pi5,sensor=imx708", 1536, "rggb10le" },
  { "rcar-vin,sensor=ov5640", 1280, "UYVY NV12 YUY2 RGB bggr" },
  { "rkcif,sensor=ov5640", 1280, "UYVY YUY2 RGB bggr" },
  { "rkisp1,sensor=imx290", 1920, "rggb10le" },
  { "rockchip,sensor=imx219-rockchip", 640, "rggb10le" },
  { "starfive,sensor=imx219", 1920, "rggb10le rggb" },
  { "starfive,sensor=ar0521", 1920, "grbg" },
  { "sun4i-csi,sensor=ov5640", 1280, "I420" },
  { "sun6i-csi,sensor=ov5640", 1280, "UYVY NV12 YUY2 RGB bggr" },
};

static GstCamSys *
open_board (const gchar *board)
{
  g_autofree gchar *device = g_strconcat (BOARD, board, NULL);

  return test_board_open (device);
}

static void
describe_file (GString *text, GstCamFile *file)
{
  GstCamV4l2ControlWalk walk = { .file = file };
  GstCamV4l2Control control;

  for (gchar *name; (name = gst_cam_v4l2_control_next (&walk, &control));
       g_free (name)) {
    gint32 value = 0;

    gst_cam_v4l2_control_get (file, control.id, &value);
    g_string_append_printf (text, "%s=%d ", name, value);
  }
  for (guint i = 0; i < MAX_PADS; i++) {
    struct v4l2_subdev_format pad = { V4L2_SUBDEV_FORMAT_ACTIVE, .pad = i };

    if (gst_cam_file_try (file, VIDIOC_SUBDEV_G_FMT, &pad) == 0)
      g_string_append_printf (text, "pad %x %ux%u crop %u ", pad.format.code,
          pad.format.width, pad.format.height,
          (guint) gst_cam_subdev_get_view (file, i));
  }
  for (guint type = 0; type <= V4L2_BUF_TYPE_META_CAPTURE; type++) {
    struct v4l2_format node = { .type = type };

    if (gst_cam_file_try (file, VIDIOC_G_FMT, &node) == 0)
      g_string_append_printf (text, "node %x %ux%u %u ",
          node.fmt.pix.pixelformat, node.fmt.pix.width, node.fmt.pix.height,
          node.fmt.pix.bytesperline);
  }
}

/* Every link, format, crop and control. */
static gchar *
describe_board (GstCamSys *board)
{
  g_autoptr (GstCamGraph) graph =
      gst_cam_graph_open (board, "/dev/media0", NULL);
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < graph->links->len; i++)
    g_string_append_printf (
        text, "%u ", ((GstCamGraphLink *) graph->links->pdata[i])->flags);
  for (guint i = 0; i < graph->entities->len; i++) {
    const GstCamEntity *entity = graph->entities->pdata[i];
    g_autoptr (GstCamFile) file = gst_cam_file_open (board, entity->path, NULL);

    g_string_append_printf (text, "\n%s: ", entity->name);
    describe_file (text, file);
  }
  return g_string_free (text, FALSE);
}

static void
assert_board_is (GstCamSys *board, const gchar *before)
{
  g_autofree gchar *now = describe_board (board);

  fail_unless (g_str_equal (now, before), "was\n%s\nis\n%s", before, now);
}

static GArray *
list_modes (GstCamSys *board, GError **error)
{
  const GstCamOptions options = { 0 };
  g_autoptr (GstCamCamera) camera =
      gst_cam_discover_open (board, "", 0, &options, error);

  return camera ? gst_cam_camera_list_modes (camera, error) : NULL;
}

static gint32
get_control (GstCamSys *board, guint32 id)
{
  g_autoptr (GstCamFile) file = gst_cam_file_open (board, SENSOR, NULL);
  gint32 value = 0;

  fail_unless_equals_int (gst_cam_v4l2_control_get (file, id, &value), 0);
  return value;
}

GST_START_TEST (test_listing_finds_the_modes_and_changes_nothing)
{
  g_autoptr (GstCamSys) board = open_board (TEST_ROW (rigs).board);
  g_autofree gchar *before = describe_board (board);
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) modes = list_modes (board, &error);
  g_auto (GStrv) names = g_strsplit (TEST_ROW (rigs).formats, " ", -1);
  g_autoptr (GHashTable) found = g_hash_table_new (g_str_hash, g_str_equal);
  guint widest = 0;

  fail_unless (modes != NULL, "%s", error ? error->message : "");
  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);
    const gchar *name = gst_cam_format_name (mode->format);

    fail_unless (g_strv_contains ((const gchar *const *) names, name),
        "%s is offered", name);
    g_hash_table_add (found, (gpointer) name);
    widest = MAX (widest, mode->width.max);
  }
  fail_unless_equals_int (g_hash_table_size (found), g_strv_length (names));
  fail_unless_equals_int (widest, TEST_ROW (rigs).width);
  assert_board_is (board, before);
}
GST_END_TEST;

/* The scene is an even grey, which a wrong format turns into noise. */
static void
assert_is_even (GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  guint8 bytes[96];

  fail_unless_equals_int (
      gst_buffer_extract (buffer, 0, bytes, sizeof (bytes)), sizeof (bytes));
  for (guint i = 12; i < sizeof (bytes); i++)
    assert_near (bytes[i], bytes[i - 12], 2);
}

GST_START_TEST (test_every_mode_streams_at_its_rate)
{
  g_autoptr (GstCamSys) board = open_board (TEST_ROW (rigs).board);
  g_autofree gchar *before = describe_board (board);
  g_autoptr (GArray) modes = list_modes (board, NULL);

  fail_unless (modes != NULL);
  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);
    g_autoptr (TestRun) run = test_run_new (
        "camsrc device=" BOARD "%s ! "
        "video/x-%s,format=%s,width=%u,height=%u,framerate=%d/%d" TEST_SINK,
        TEST_ROW (rigs).board, mode->raw ? "bayer" : "raw",
        gst_cam_format_name (mode->format),
        mode->width.max -
            (mode->width.min < mode->width.max ? mode->width.step : 0),
        mode->height.max, mode->max_rate.n, mode->max_rate.d);
    g_autoptr (GstSample) sample = test_run_take (run, 0);
    gdouble fps = gst_cam_rate_to_fps (mode->max_rate);

    assert_is_even (sample);
    if (fps > 0)
      assert_near (test_board_get (board, "camera0.fps"), fps, fps / 100);
  }
  assert_board_is (board, before);
}
GST_END_TEST;

static const struct
{
  const gchar *board;
  gint width;
  gdouble fps;
} speeds[] = {
  { "unicam,sensor=imx290", 1920, 60 },
  { "unicam,sensor=ov64a40", 1920, 60.88 },
};

GST_START_TEST (test_another_modes_blanking_costs_no_speed)
{
  g_autoptr (GstCamSys) board = open_board (TEST_ROW (speeds).board);
  g_autoptr (GstCamFile) sensor = gst_cam_file_open (board, SENSOR, NULL);
  g_autoptr (GArray) modes = NULL;
  gdouble fps = 0;

  gst_cam_v4l2_control_set (sensor, V4L2_CID_HBLANK, 2020);
  modes = list_modes (board, NULL);
  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    if (mode->width.max == (guint) TEST_ROW (speeds).width)
      fps = gst_cam_rate_to_fps (mode->max_rate);
  }
  assert_near (fps, TEST_ROW (speeds).fps, 0.01);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *caps;
  gboolean automatic;
} loops[] = {
  { "YUV", "video/x-raw,format=YUY2,width=320", TRUE },
  { "raw", "video/x-bayer,width=320", FALSE },
};

GST_START_TEST (test_own_loop_runs_unless_we_steer)
{
  const gboolean automatic = TEST_ROW (loops).automatic;
  g_autoptr (GstCamSys) board = open_board ("unicam,sensor=ov5640");
  g_autoptr (GstCamFile) sensor = gst_cam_file_open (board, SENSOR, NULL);
  g_autoptr (TestRun) run = test_run_new ("camsrc device=" BOARD
                                          "unicam,sensor=ov5640 ! %s" TEST_SINK,
      TEST_ROW (loops).caps);

  gst_cam_v4l2_control_set (sensor, V4L2_CID_AUTOGAIN, !automatic);
  gst_cam_v4l2_control_set (sensor, V4L2_CID_EXPOSURE_AUTO, automatic);
  gst_sample_unref (test_run_start (run, 0));
  fail_unless_equals_int (get_control (board, V4L2_CID_AUTOGAIN), automatic);
  fail_unless_equals_int (
      get_control (board, V4L2_CID_EXPOSURE_AUTO), !automatic);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (get_control (board, V4L2_CID_AUTOGAIN), !automatic);
}
GST_END_TEST;

/* The other program uses the second node, and takes none of our locks. */
GST_START_TEST (test_another_programs_stream_is_left_alone)
{
  Rig rig = rig_open (1, NULL, BOARD "rkisp1,sensor=ov5640");
  g_autoptr (GstCamRoute) route = gst_cam_route_open (
      rig.sys, "/dev/media0", "ov5640 10-003c", "/dev/video1", NULL);
  struct v4l2_mbus_framefmt bus = { 320, 240, .code = MEDIA_BUS_FMT_UYVY8_2X8 };
  g_autoptr (GError) error = NULL;
  g_autofree gchar *before = NULL;

  fail_unless (gst_cam_route_propagate (route, &bus, GST_LEVEL_DEBUG, NULL));
  gst_cam_graph_set_link (
      route->graph, route->graph->links->pdata[1], TRUE, NULL);
  rig_prepare (&rig, V4L2_PIX_FMT_UYVY, 320, 240);
  fail_unless_equals_int (rig_stream_on (&rig), 0);
  before = describe_board (rig.sys);

  fail_if (list_modes (rig.sys, &error));
  assert_cam_error (error, GST_CAM_ERROR_BUSY, "/dev/video1");
  assert_board_is (rig.sys, before);
  assert_board (&rig, "camera0.writes", 0);
  fail_unless_equals_int (rig_take (&rig), 0);
  g_clear_pointer (&route, gst_cam_route_free);
  rig_close (&rig);
}
GST_END_TEST;

GST_START_TEST (test_webcam_is_left_as_it_was)
{
  g_autoptr (GstCamSys) board = test_board_open ("sim,variant=yuv");
  g_autoptr (GstCamFile) node = gst_cam_file_open (board, "/dev/video0", NULL);
  g_autoptr (GString) before = g_string_new (NULL);
  g_autoptr (GString) after = g_string_new (NULL);
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=sim,variant=yuv,realtime=0 video-direction=180 "
      "extra-controls=c,brightness=9 ! video/x-raw,width=320" TEST_SINK);

  describe_file (before, node);
  gst_sample_unref (test_run_take (run, 0));
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  describe_file (after, node);
  fail_unless_equals_string (after->str, before->str);
}
GST_END_TEST;

static const struct
{
  const gchar *board;
  gdouble asked, applied;
  gint code;
} gains[] = {
  { "unicam,sensor=ov2685", 0.25, 1, 128 },
  { "unicam,sensor=ov8865", 1.45, 1, 128 },
  { "unicam,sensor=ov8865", 3.2, 3, 384 },
  { "rockchip,sensor=imx219-rockchip", 2, 2, 512 },
};

GST_START_TEST (test_frames_tell_the_true_gain)
{
  g_autoptr (GstCamSys) board = open_board (TEST_ROW (gains).board);
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" BOARD "%s gain=%g ! video/x-bayer" TEST_SINK,
      TEST_ROW (gains).board, TEST_ROW (gains).asked);
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  fail_unless_equals_int (
      get_control (board, V4L2_CID_ANALOGUE_GAIN), TEST_ROW (gains).code);
  assert_near (test_sample_meta (sample)->gain, TEST_ROW (gains).applied, 1e-3);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *board, *direction;
  gint hflip, vflip;
  const gchar *tag;
} mountings[] = {
  { "upside down", "unicam,sensor=ov7670,rotation=180", "identity", 1, 1,
      NULL },
  { "upside down, mirrored", "unicam,sensor=ov7670,rotation=180", "horiz", 0, 1,
      NULL },
  { "turned by the driver", "unicam,sensor=ov5640,rotation=180", "identity", 0,
      0, NULL },
  { "on its side", "unicam,sensor=ov5640,rotation=90", "identity", 0, 0,
      "rotate-270" },
  { "on its other side", "unicam,sensor=ov5640,rotation=270", "identity", 0, 0,
      "rotate-90" },
};

GST_START_TEST (test_exposure_in_sixteenths_of_a_line)
{
  g_autoptr (GstCamSys) board = open_board ("unicam,sensor=ov5648");
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" BOARD
      "unicam,sensor=ov5648 exposure-time=5000 ! video/x-bayer" TEST_SINK);
  g_autoptr (GstSample) sample = test_run_start (run, 0);

  assert_near (test_board_get (board, "camera0.exposure-us"), 5000, 34);
}
GST_END_TEST;

GST_START_TEST (test_mounting_is_undone)
{
  g_autoptr (GstCamSys) board = open_board (TEST_ROW (mountings).board);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" BOARD
                    "%s video-direction=%s ! video/x-raw,width=640" TEST_SINK,
          TEST_ROW (mountings).board, TEST_ROW (mountings).direction);
  g_autoptr (GstSample) sample = test_run_start (run, 0);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "sink"), "sink");
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, GST_EVENT_TAG, 0);
  g_autofree gchar *turn = NULL;
  GstTagList *tags;

  if (event) {
    gst_event_parse_tag (event, &tags);
    gst_tag_list_get_string (tags, GST_TAG_IMAGE_ORIENTATION, &turn);
  }
  fail_unless (g_strcmp0 (turn, TEST_ROW (mountings).tag) == 0);
  fail_unless_equals_int (
      get_control (board, V4L2_CID_HFLIP), TEST_ROW (mountings).hflip);
  fail_unless_equals_int (
      get_control (board, V4L2_CID_VFLIP), TEST_ROW (mountings).vflip);
}
GST_END_TEST;

static const TestInt descriptions[] = {
  { "video/x-raw,format=YUY2", 0 },
  { "video/x-bayer", 1 },
};

GST_START_TEST (test_only_raw_modes_need_a_description)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc device=" BOARD
                                          "unicam,sensor=ov7670 ! %s" TEST_SINK,
      TEST_ROW (descriptions).name);
  g_autoptr (GstSample) sample = test_run_take (run, 0);

  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "ov7670.json"),
      TEST_ROW (descriptions).value);
}
GST_END_TEST;

static Suite *
mainline_suite (void)
{
  Suite *suite = suite_create ("mainline");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_listing_finds_the_modes_and_changes_nothing,
      TEST_TABLE_BY (rigs, board));
  test_add_rows (
      tcase, test_every_mode_streams_at_its_rate, TEST_TABLE_BY (rigs, board));
  test_add_rows (tcase, test_another_modes_blanking_costs_no_speed,
      TEST_TABLE_BY (speeds, board));
  test_add_rows (tcase, test_own_loop_runs_unless_we_steer, TEST_TABLE (loops));
  tcase_add_test (tcase, test_another_programs_stream_is_left_alone);
  tcase_add_test (tcase, test_webcam_is_left_as_it_was);
  test_add_rows (
      tcase, test_frames_tell_the_true_gain, TEST_TABLE_BY (gains, board));
  tcase_add_test (tcase, test_exposure_in_sixteenths_of_a_line);
  test_add_rows (tcase, test_mounting_is_undone, TEST_TABLE (mountings));
  test_add_rows (
      tcase, test_only_raw_modes_need_a_description, TEST_TABLE (descriptions));
  return suite;
}

GST_CHECK_MAIN (mainline)
