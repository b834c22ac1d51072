/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc and camctrl on Allwinner's ISP, against the software ISP on the same
 * simulated sensor. GST_CAM_TEST_LONG=1 adds every chip under every light. */

#include <math.h>

#include "tests/support/board.h"
#include "tests/support/chart.h"
#include "tests/support/rows.h"

#define BOARD "sim:vin,realtime=0,sensor1=none,"
/* Half of the sensor's smallest mode, in which the patches are 40 apart. */
#define SMALL "video/x-raw,width=320,height=240"
#define SETTLED 12
#define MANUAL "exposure-time=6000 red-gain=1.7 blue-gain=1.5 "

typedef struct
{
  GstCamSys *board;
  TestRun *run;
  GstSample *sample;
} Bench;

static void
bench_clear (Bench *self)
{
  g_clear_pointer (&self->sample, gst_sample_unref);
  test_run_free (self->run);
  test_board_assert_idle (self->board);
  gst_cam_sys_unref (self->board);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Bench, bench_clear)

/* @rest follows the device, up to the sink. */
static Bench
bench_new (const gchar *keys, const gchar *rest)
{
  g_autofree gchar *device = g_strconcat (BOARD, keys, NULL);

  return (Bench){ test_board_open (device),
    test_run_new ("camsrc name=src device=%s %s" TEST_SINK, device, rest),
    NULL };
}

static Bench
bench_take (const gchar *keys, const gchar *rest, guint frame)
{
  Bench self = bench_new (keys, rest);

  self.sample = test_run_take (self.run, frame);
  return self;
}

/* Where the last frame's statistics came from; "software" for that ISP's. */
static const gchar *
find_origin (const Bench *self)
{
  g_autoptr (GstStructure) stats = NULL;
  const gchar *origin;

  g_object_get (test_run_element (self->run, "src"), "stats", &stats, NULL);
  origin = gst_structure_get_string (stats, "isp-statistics");
  return origin && !g_str_equal (origin, "none") ? g_intern_string (origin)
                                                 : "software";
}

#define assert_origin(bench, origin) \
  fail_unless_equals_string (find_origin (&(bench)), origin)
#define assert_warnings(bench, needle, count) \
  fail_unless_equals_int ( \
      test_run_count ((bench).run, GST_MESSAGE_WARNING, needle), count)

/* The mean CIEDE2000 between the charts in two pictures of one size. */
static gdouble
compare_charts (GstSample *a, GstSample *b)
{
  gdouble sum = 0;

  for (gint i = 0; i < GST_CAM_N_PATCHES; i++) {
    gdouble rgb[3], labs[2][3];

    for (guint k = 0; k < 2; k++) {
      test_sample_rgb (
          k ? b : a, 52 + i % 6 * 40, 52 + i / 6 * 40, 16, 16, rgb);
      gst_cam_srgb_to_lab (rgb, labs[k]);
    }
    sum += gst_cam_ciede2000 (labs[0], labs[1]);
  }
  return sum / GST_CAM_N_PATCHES;
}

/* Of the wall beside the chart, from 0 to 255. */
static gdouble
find_grey (GstSample *sample)
{
  gdouble rgb[3];

  test_sample_rgb (sample, 12, 112, 16, 16, rgb);
  return rgb[1];
}

/* Against what the software ISP makes of the same on a sound board. */
static void
assert_like_software (
    const Bench *bench, const gchar *keys, const gchar *rest, guint frame)
{
  g_autofree gchar *software = g_strconcat ("isp=software ", rest, NULL);
  g_autoptr (TestRun) run = test_run_new (
      "camsrc device=" BOARD "%s,sensor2=none %s" TEST_SINK, keys, software);
  g_autoptr (GstSample) sample = test_run_take (run, frame);
  const gdouble distance = compare_charts (bench->sample, sample);

  GST_INFO ("CIEDE2000 %.2f", distance);
  assert_near (distance, 0, 2);
}

static const gchar *const chips[] = { "variant=a733", "variant=a133",
  "variant=v853", "variant=t527", "variant=v821", "variant=v833" };
static const gchar *const lights[] = { "cct=2850", "cct=6500", "cct=4000",
  "cct=5000" };

GST_START_TEST (test_chart)
{
  static const gchar rest[] = "! camctrl ! " SMALL;
  g_autofree gchar *keys =
      g_strconcat (TEST_ROW (chips), ",", TEST_ROW (lights), NULL);
  g_auto (Bench) bench = bench_take (keys, rest, SETTLED);

  assert_origin (bench, "hardware");
  test_run_assert_quiet (bench.run);
  assert_like_software (&bench, TEST_ROW (lights), rest, SETTLED);

  /* The next program finds the kernel's defaults. */
  gst_element_set_state (bench.run->pipeline, GST_STATE_READY);
  assert_board_has (bench.board, "isp0.gamma", 0);
  assert_board_has (bench.board, "isp0.measures", 0);
}
GST_END_TEST;

static const gchar *const steps[] = { "lux=100,lux@32=800",
  "lux=800,lux@32=100" };
static const gchar *const meters[] = { "variant=a733", "variant=a133",
  "fault=stats-none", "fault=stats-late", "isp-delay=1", "variant=v853",
  "variant=t527", "variant=v821", "variant=v833" };

/* The frames from the first that shows the step until the picture's light stays
 * within 10 % of where it ends. */
GST_START_TEST (test_step)
{
  g_autofree gchar *keys =
      g_strconcat (TEST_ROW (steps), ",", TEST_ROW (meters), NULL);
  g_auto (Bench) bench = bench_new (keys, "! camctrl ! " SMALL);
  gdouble greys[40];
  guint n_off = 0, first = 0;

  test_run_limit (bench.run, G_N_ELEMENTS (greys));
  test_run_play (bench.run);
  for (guint i = 0; i < G_N_ELEMENTS (greys); i++) {
    g_autoptr (GstSample) sample = test_run_pull (bench.run);

    greys[i] = pow (find_grey (sample) / 255, 2.2);
    if (!first && i > 8 && fabs (log2 (greys[i] / greys[i - 1])) > 1)
      first = i;
  }
  fail_unless (first > 0 && first + 10 < G_N_ELEMENTS (greys));
  for (guint i = first; i < G_N_ELEMENTS (greys); i++) {
    if (fabs (greys[i] / greys[G_N_ELEMENTS (greys) - 1] - 1) > 0.1)
      n_off = i + 1 - first;
  }
  GST_INFO ("settled in %u frames", n_off);
  fail_unless (n_off <= 6, "%u frames", n_off);
  assert_near (greys[G_N_ELEMENTS (greys) - 1] / greys[first - 1], 1, 0.1);
  test_run_assert_quiet (bench.run);
}
GST_END_TEST;

/* On the second tree, two of them pass another ISP. */
static const gchar *const trees[] = { "tree=pair", "tree=single" };

GST_START_TEST (test_four_outputs)
{
  g_autofree gchar *keys =
      g_strconcat (TEST_ROW (chips), ",shading=1,", TEST_ROW (trees), NULL);
  g_auto (Bench) bench = bench_new (keys,
      "src.src_0 ! " SMALL ",format=NV21 ! appsink name=a sync=false "
      "src.src_1 ! " SMALL ",format=I420 ! appsink name=b sync=false "
      "src.src_2 ! " SMALL ",format=NV16 ! appsink name=c sync=false "
      "src.src ! camctrl ! " SMALL);

  bench.sample = test_run_take (bench.run, 0);
  for (const gchar *name = "a\0b\0c\0"; *name; name += 2) {
    g_autoptr (GstSample) other = test_run_pull_from (bench.run, name);

    assert_near (compare_charts (bench.sample, other), 0, 0.5);
  }
  assert_origin (bench, "hardware");
  assert_board_has (bench.board, "video4.streaming", 1);
  test_run_assert_quiet (bench.run);
}
GST_END_TEST;

static const gchar *const misreadings[] = { "fault=isp-ignores",
  "fault=isp-refuses", "fault=isp-no-tables", "fault=isp-swaps-gains",
  "fault=isp-transposes", "fault=isp-coarse-black",
  "fault=isp-ignores,variant=a133", "fault=isp-ignores,lux=0" };

GST_START_TEST (test_software_takes_over)
{
  static const gchar rest[] =
      MANUAL "! " SMALL ",format=NV12,framerate=30/1,colorimetry=bt709";
  g_auto (Bench) bench = bench_take (TEST_ROW (misreadings), rest, 0);

  assert_origin (bench, "software");
  assert_warnings (bench, NULL, 1);
  assert_warnings (bench, "software ISP takes over", 1);
  if (!strstr (TEST_ROW (misreadings), "lux"))
    assert_like_software (&bench, "seed=0", rest, 0);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *keys, *caps, *origin, *warning;
} boards[] = {
  { "repacked", "fault=stats-repacked", SMALL, "pixels", NULL },
  { "turned", "fault=stats-turned", SMALL, "pixels", NULL },
  { "repacked sums", "variant=a133,fault=stats-repacked", SMALL, "pixels",
      NULL },
  { "early counts", "variant=a133,fault=stats-early-counts", SMALL, "hardware",
      NULL },
  { "T507", "variant=t507", SMALL, "software", NULL },
  { "server", "isp-owner=server", SMALL, "software", NULL },
  { "no frames from the ISP", "fault=isp-stalls", SMALL, "software",
      "no frames through the ISP" },
  { "no raw frames", "fault=raw-stalls", SMALL ",format=RGB", "hardware",
      "no frames in raw capture" },
};

GST_START_TEST (test_picture_is_right)
{
  g_autofree gchar *keys =
      g_strconcat ("cct=3200,", TEST_ROW (boards).keys, NULL);
  g_autofree gchar *rest =
      g_strconcat ("! camctrl ! ", TEST_ROW (boards).caps, NULL);
  g_auto (Bench) bench = bench_take (keys, rest, SETTLED);

  assert_origin (bench, TEST_ROW (boards).origin);
  assert_warnings (bench, NULL, TEST_ROW (boards).warning != NULL);
  assert_warnings (
      bench, TEST_ROW (boards).warning, TEST_ROW (boards).warning != NULL);
  fail_unless_equals_int (test_run_stat (bench.run, "restarts"), 0);
  assert_like_software (&bench, "cct=3200", rest, SETTLED);
}
GST_END_TEST;

GST_START_TEST (test_server_takes_over_from_raw_capture)
{
  g_auto (Bench) bench =
      bench_take ("isp-owner=server,fault=raw-stalls", "! " SMALL, 0);

  test_sample_assert_chart (bench.sample, 60, 60, 40);
  assert_warnings (bench, NULL, 1);
  assert_warnings (bench, "no frames in raw capture", 1);
}
GST_END_TEST;

/* Nothing else can serve these, so the kernel's defaults have to. */
static const gchar *const insistent[] = { "isp=hardware ! " SMALL,
  "! " SMALL ",format=NV16" };

GST_START_TEST (test_failed_isp_still_gives_frames)
{
  g_auto (Bench) bench =
      bench_take ("fault=isp-transposes", TEST_ROW (insistent), 0);

  /* The white patch against the black one. */
  fail_unless (test_sample_code (bench.sample, 60, 180, 0) >
      test_sample_code (bench.sample, 260, 180, 0) + 50);
  assert_board_has (bench.board, "isp0.gamma", 0);
  assert_warnings (bench, NULL, 1);
  assert_warnings (bench, "does not follow", 1);
}
GST_END_TEST;

static const gchar *const hard_scenes[] = { "lux=0", "lux=1000000",
  "scene=grey", "lux=400,lux@6=50", "flicker=60", "sensor0=gc2053",
  "timestamps=zero", "variant=a133,lux=1000000" };

GST_START_TEST (test_proof_holds_in_any_scene)
{
  g_auto (Bench) bench = bench_take (TEST_ROW (hard_scenes), "! " SMALL, 0);

  fail_if (g_str_equal (find_origin (&bench), "software"));
  test_run_assert_quiet (bench.run);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *keys, *rest;
} settings[] = {
  { "levels", "seed=0",
      "black-level=80 white-level=900 digital-gain=1.5 ! " SMALL },
  { "levels on 52x", "variant=a133",
      "black-level=80 white-level=900 digital-gain=1.5 ! " SMALL },
  { "matrix", "seed=0",
      "color-matrix=<1.2,0.1,-0.3,-0.2,1.1,0.1,0.0,-0.4,1.4> ! " SMALL },
  { "tone", "seed=0", "gamma=1.8 brightness=0.05 ! " SMALL },
  { "curve", "seed=0",
      "isp-params=\"p,curve=<<0.0,0.0>,<0.2,0.6>,<1.0,1.0>>\" ! " SMALL },
  { "full range", "seed=0", "! " SMALL ",colorimetry=1:3:7:1" },
  { "shading", "shading=2,tree-flip=horiz",
      "isp-params=\"p,shading=\\\"[{\\\\\\\"green\\\\\\\":[[1,3],[1,2]]}]"
      "\\\"\" "
      "! " SMALL },
  { "shading on 52x", "variant=a133,tree-flip=vert",
      "isp-params=\"p,shading=\\\"[{\\\\\\\"green\\\\\\\":[[1,3],[1,1]]}]"
      "\\\"\" "
      "! " SMALL },
};

GST_START_TEST (test_settings_mean_the_same)
{
  g_autofree gchar *rest = g_strconcat (MANUAL, TEST_ROW (settings).rest, NULL);
  g_auto (Bench) bench = bench_take (TEST_ROW (settings).keys, rest, 1);

  assert_origin (bench, "hardware");
  test_run_assert_quiet (bench.run);
  assert_like_software (&bench, TEST_ROW (settings).keys, rest, 0);
}
GST_END_TEST;

/* A quarter turn takes the red patch the same way as in the software ISP. */
GST_START_TEST (test_saturation_and_hue)
{
  g_auto (Bench) grey =
      bench_take ("seed=0", "saturation=0 ! camctrl ! " SMALL, SETTLED);
  g_auto (Bench) turned =
      bench_take ("sensor2=none", MANUAL "hue=0.5 ! " SMALL, 0);
  g_auto (Bench) peer =
      bench_take ("variant=t507", MANUAL "hue=0.5 ! " SMALL, 0);

  assert_near (test_sample_code (grey.sample, 140, 140, 1), 128, 1);
  assert_near (test_sample_code (grey.sample, 140, 140, 2), 128, 1);
  assert_near (test_sample_code (grey.sample, 20, 120, 0), 117, 15);
  assert_origin (grey, "hardware");
  for (gint c = 1; c < 3; c++)
    fail_unless ((test_sample_code (turned.sample, 140, 140, c) > 128) ==
        (test_sample_code (peer.sample, 140, 140, c) > 128));
}
GST_END_TEST;

static const gchar *const delays[] = { "isp-delay=1", "isp-delay=2" };

GST_START_TEST (test_meta_explains_each_frame)
{
  g_autofree gchar *keys = g_strconcat ("noise=0,", TEST_ROW (delays), NULL);
  g_auto (Bench) bench = bench_new (keys, MANUAL "gamma=1 ! " SMALL);
  gdouble first = 0;

  test_run_play (bench.run);
  for (guint i = 0; i < 12; i++) {
    g_autoptr (GstSample) sample = test_run_pull (bench.run);
    const gdouble light = (test_sample_code (sample, 20, 120, 0) - 16) /
        test_sample_meta (sample)->digital_gain;

    first = i ? first : light;
    assert_near (light / first, 1, 0.06);
    g_object_set (test_run_element (bench.run, "src"), "digital-gain",
        1 + i % 3 * 0.75, NULL);
  }
  /* The tables: in two trials and for the stream. */
  fail_unless (test_board_get (bench.board, "isp0.whole-loads") <= 3);
  fail_unless (test_board_get (bench.board, "isp0.loads") > 12);
}
GST_END_TEST;

static const struct
{
  const gchar *rest, *origin, *warning;
} choices[] = {
  { "sharpness=1 ! " SMALL, "software", NULL },
  { "zoom=2 ! " SMALL, "hardware", NULL },
  { "zoom=2.1 ! " SMALL, "software", NULL },
  { "isp=hardware zoom=3 ! " SMALL, "hardware", "zoom stops at 2" },
  { "zoom=2 ! " SMALL ",format=NV16", "hardware", "zoom stops at 1" },
  { "crop-left=64 ! " SMALL, "software", NULL },
  { "sensor-mode=640x480 ! " SMALL, "software", NULL },
  { "sensor-mode=640x480 ! video/x-raw", "hardware", NULL },
  { "! " SMALL ",format=RGB", "software", NULL },
  { "! " SMALL ",format=GRAY8", "software", NULL },
  { "! video/x-raw,width=64,height=48", "software", NULL },
  { "denoise=1 defect-correction=2 ! " SMALL, "hardware", NULL },
  { "isp=hardware ! " SMALL ",format=GRAY8", "hardware", NULL },
  { "isp=hardware sharpness=1 ! " SMALL, "hardware", "sharpness" },
  { "sharpness=1 ! " SMALL ",format=NV16", "hardware", "sharpness" },
  { "isp-params=p,tone-mapping=1 ! " SMALL, "hardware", "tone-mapping" },
};

GST_START_TEST (test_choice)
{
  g_auto (Bench) bench = bench_take ("seed=0", TEST_ROW (choices).rest, 2);

  assert_origin (bench, TEST_ROW (choices).origin);
  assert_warnings (bench, NULL, TEST_ROW (choices).warning != NULL);
  assert_warnings (
      bench, TEST_ROW (choices).warning, TEST_ROW (choices).warning != NULL);
}
GST_END_TEST;

GST_START_TEST (test_live_property_brings_the_software_isp)
{
  g_auto (Bench) bench = bench_new ("seed=0", "! camctrl ! " SMALL);

  gst_sample_unref (test_run_start (bench.run, 1));
  assert_board_has (bench.board, "isp0.gamma", 1);
  g_object_set (test_run_element (bench.run, "src"), "tone-mapping", 1.0, NULL);
  bench.sample = test_run_pull_after (bench.run, 6);
  assert_board_has (bench.board, "isp0.gamma", 0);
  assert_origin (bench, "software");
  test_run_assert_quiet (bench.run);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *keys, *aim, *origin;
} aims[] = {
  { "middle", "seed=0", "zoom=2", "hardware" },
  { "corner", "variant=t527", "zoom=1.6 pan=1 tilt=-0.5", "hardware" },
  { "turned", "seed=0", "zoom=1.6 pan=-0.7 tilt=1 video-direction=180",
      "hardware" },
  { "older driver", "variant=v853", "zoom=2 pan=0.5", "software" },
};

GST_START_TEST (test_zoom_shows_the_same)
{
  g_autofree gchar *keys = g_strconcat ("noise=0,", TEST_ROW (aims).keys, NULL);
  g_autofree gchar *rest = g_strconcat (
      MANUAL, TEST_ROW (aims).aim, " ! " SMALL ",format=NV12", NULL);
  g_auto (Bench) bench = bench_take (keys, rest, 3);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=" BOARD "noise=0,sensor2=none "
                    "isp=software sensor-mode=640x480 %s" TEST_SINK,
          rest);
  g_autoptr (GstSample) peer = test_run_take (run, 0);
  gdouble sum = 0;

  for (gint y = 0; y < 240; y += 5) {
    for (gint x = 0; x < 320; x += 5)
      sum += abs (test_sample_code (bench.sample, x, y, 0) -
          test_sample_code (peer, x, y, 0));
  }
  GST_INFO ("the luma differs by %.2f", sum / (48 * 64));
  assert_near (sum / (48 * 64), 0, 4);
  assert_origin (bench, TEST_ROW (aims).origin);
  test_run_assert_quiet (bench.run);
}
GST_END_TEST;

GST_START_TEST (test_zoom_ramp_restarts_nothing)
{
  g_auto (Bench) bench = bench_new ("seed=0", "! camctrl ! " SMALL);
  guint64 next = 0;

  test_run_play (bench.run);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_run_pull (bench.run);
    GstBuffer *buffer = gst_sample_get_buffer (sample);

    fail_unless (i == 0 || GST_BUFFER_OFFSET (buffer) == next);
    next = GST_BUFFER_OFFSET_END (buffer);
    g_object_set (test_run_element (bench.run, "src"), "zoom",
        1 + MIN (i, 10) / 10.0, "pan", 1.0, NULL);
  }
  /* The cells have followed the view. */
  assert_origin (bench, "hardware");
  test_run_assert_quiet (bench.run);
}
GST_END_TEST;

static Suite *
vinisp_suite (void)
{
  Suite *suite = suite_create ("vinisp");
  TCase *tcase = tcase_create ("general");
  const gboolean all = g_getenv ("GST_CAM_TEST_LONG") != NULL;

#define SOME(table, count) \
  (&(TestTable){ table, sizeof (table)[0], table, 0, \
      all ? G_N_ELEMENTS (table) : (count) })

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_chart, TEST_STRINGS (chips), SOME (lights, 1));
  test_add_rows (tcase, test_step, TEST_STRINGS (steps), SOME (meters, 4));
  test_add_rows (
      tcase, test_four_outputs, SOME (chips, 2), TEST_STRINGS (trees));
  test_add_rows (tcase, test_software_takes_over, TEST_STRINGS (misreadings));
  test_add_rows (tcase, test_picture_is_right, TEST_TABLE (boards));
  tcase_add_test (tcase, test_server_takes_over_from_raw_capture);
  test_add_rows (
      tcase, test_failed_isp_still_gives_frames, TEST_STRINGS (insistent));
  test_add_rows (
      tcase, test_proof_holds_in_any_scene, TEST_STRINGS (hard_scenes));
  test_add_rows (tcase, test_settings_mean_the_same, TEST_TABLE (settings));
  tcase_add_test (tcase, test_saturation_and_hue);
  test_add_rows (tcase, test_meta_explains_each_frame, TEST_STRINGS (delays));
  test_add_rows (tcase, test_choice, TEST_TABLE_BY (choices, rest));
  tcase_add_test (tcase, test_live_property_brings_the_software_isp);
  test_add_rows (tcase, test_zoom_shows_the_same, TEST_TABLE (aims));
  tcase_add_test (tcase, test_zoom_ramp_restarts_nothing);
  return suite;
}

GST_CHECK_MAIN (vinisp)
