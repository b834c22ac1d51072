/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator against the answers of the K510's own driver. */

#include "ext/io/gstcamgraph.h"
#include "ext/io/gstcamv4l2control.h"
#include "tests/support/replayk510.h"
#include "tests/support/rows.h"

#define BOARD "sim:k510,realtime=0,noise=0,scene=grey"

#define MODE(sensor, size) sensor " SUBDEV_S_FMT pad 0 " size " code 300f\n"
#define ONLY_DS0 \
  "media0 SETUP_LINK 21:1->27:0 flags 0\n" \
  "media0 SETUP_LINK 21:3->35:0 flags 0\n" \
  "media0 SETUP_LINK 21:4->39:0 flags 0\n" \
  "media0 SETUP_LINK 43:2->53:0 flags 1\n"
#define FIRST_IS_READY \
  ONLY_DS0 \
  "v4l-subdev2 SUBDEV_S_FMT pad 2 640x360 code 2013\n" \
  "v4l-subdev3 SUBDEV_S_FMT pad 2 640x360 code 2013\n" \
  "video3 S_FMT NV12 640x360\n" \
  "video7 S_FMT NV12 640x360\n" \
  "k510-share-memory SHARE_ALIGN_ALLOC size 33554432 align 4096\n" \
  "v4l-subdev2 F2K_WRAP_CFG\n" \
  "v4l-subdev2 F2K_CORE_CFG\n" \
  "v4l-subdev2 F2K_DS_CFG\n" \
  "v4l-subdev1 VI_CFG\n" \
  "v4l-subdev0 CSI2_CFG\n" \
  "video3 REQBUFS count 7 memory 1\n"

static const TestException gaps[] = {
  { "DQBUF", "index [0-9]+", "the trace leaves frames out" },
  { 0 },
};

static const TestException unmapped[] = {
  { "DQBUF", "flags 200[01]",
      "that program maps no buffer, and the replay does" },
  { 0 },
};

static const TestTrace traces[] = {
  { "02-plain.txt", .device = BOARD },
  { "03-config-two-cameras.txt", BOARD,
      .prelude = ONLY_DS0 MODE ("v4l-subdev10", "1936x1088")
          MODE ("v4l-subdev11", "1936x1088") },
  { "04-config-two-cameras-vendor.txt", BOARD,
      .prelude = MODE ("v4l-subdev10", "1088x1928"), .exceptions = unmapped },
  { "05-four-outputs.txt", .device = BOARD },
  { "06-stop-second-camera.txt", BOARD, FIRST_IS_READY, .exceptions = gaps },
  { "07-stop-first-camera.txt", BOARD, FIRST_IS_READY, .exceptions = gaps },
  { "08-imx385-wdr.txt", .device = BOARD ",sensor0=imx385,sensor1=none" },
  { "09-gc2093.txt", .device = BOARD ",sensor0=gc2093,sensor1=gc2053" },
};

static gchar *folder;

GST_START_TEST (test_trace)
{
  test_replay (&test_k510_dialect, &TEST_ROW (traces), folder);
  test_k510_dialect_reset ();
}
GST_END_TEST;

static guint
count (const gchar *text, const gchar *part)
{
  guint n = 0;

  for (; (text = strstr (text, part)); text++)
    n++;
  return n;
}

static void G_GNUC_PRINTF (2, 3)
    assert_matches (const gchar *text, const gchar *format, ...)
{
  g_autofree gchar *pattern = NULL;
  va_list arguments;

  va_start (arguments, format);
  pattern = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  fail_unless (g_regex_match_simple (pattern, text, 0, 0), "%s", pattern);
}

/* The first trace is the output of media-ctl and v4l2-ctl. */
GST_START_TEST (test_graph_and_controls)
{
  static const gchar *const flags[] = { "", "ENABLED", "IMMUTABLE",
    "ENABLED,IMMUTABLE" };
  g_autofree gchar *path =
      g_build_filename (folder, "01-graph-and-controls.txt", NULL);
  g_autofree gchar *text = test_read_file (path);
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (GstCamGraph) graph =
      gst_cam_graph_open (board, "/dev/media0", NULL);
  g_autoptr (GstCamFile) sensor =
      gst_cam_file_open (board, "/dev/v4l-subdev10", NULL);
  GstCamV4l2ControlWalk walk = { .file = sensor };
  GstCamV4l2Control control;
  guint n_controls = 0;

  assert_equals_int (graph->entities->len, count (text, "- entity "));
  for (guint i = 0; i < graph->entities->len; i++) {
    const GstCamEntity *entity = graph->entities->pdata[i];

    assert_matches (text, "entity %u: %s \\(.*\n.*type %s.*\n.* %s\n",
        entity->id, entity->name,
        entity->function == MEDIA_ENT_F_IO_V4L ? "Node" : "V4L2 subdev",
        entity->path);
  }

  assert_equals_int (graph->links->len, count (text, "-> "));
  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *link = graph->links->pdata[i];

    assert_matches (text,
        "entity %u:.*\n([^-].*\n)*\tpad%u: Source\n(\t\t.*\n)*\t\t-> "
        "\"%s\":%u \\[%s\\]",
        link->source->id, link->source_pad, link->sink->name, link->sink_pad,
        flags[link->flags & 3]);
  }

  for (gchar *name; (name = gst_cam_v4l2_control_next (&walk, &control));
       g_free (name), n_controls++)
    assert_matches (text,
        "0x%08x \\((int64|.*: (min=%d max=%d .*)?default=%d )", control.id,
        control.min, control.max, control.initial);
  assert_equals_int (n_controls, count (text, " 0x009"));
}
GST_END_TEST;

GST_START_TEST (test_no_trace_is_left_out)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  guint n_files = 0;

  while (g_dir_read_name (dir))
    n_files++;
  fail_unless_equals_int (n_files, 1 + G_N_ELEMENTS (traces));
}
GST_END_TEST;

static Suite *
tracek510_suite (void)
{
  Suite *suite = suite_create ("tracek510");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("drivers/traces/k510");
  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_trace, TEST_TABLE (traces));
  tcase_add_test (tcase, test_graph_and_controls);
  tcase_add_test (tcase, test_no_trace_is_left_out);
  return suite;
}

GST_CHECK_MAIN (tracek510)
