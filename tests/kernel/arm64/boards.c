/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc on Linux's receiver and sensor drivers. */

#include "tests/kernel/arm64/board.h"
#include "tests/kernel/arm64/state.h"

#define ONE 65536.0
/* Far more than AE needs. */
#define MAX_FRAMES 40
#define STEADY_FRAMES 2
/* AE's target, and its luma. A tuning's colour matrix takes the raw grey for
 * purple, which is darker. */
#define TARGET 0.18
#define GREY 90
#define GREY_TOLERANCE 50

typedef enum
{
  /* The tests that take the board in the short run too. */
  FIRST_TRY = 1 << 0,
  MODES = 1 << 1,
  LISTING = 1 << 2,
  /* The sensor exposes itself. */
  YUV = 1 << 3,
  /* Its driver has no control for that. */
  NO_GAIN = 1 << 4,
  /* sensors.dtsi does not say where its registers have the rate. */
  NO_RATE = 1 << 5,
  /* Its driver misses a rate by up to 1.2 %, and does not tell. */
  COARSE_PLL = 1 << 6,
} Traits;

typedef struct
{
  const gchar *name;
  Traits traits;
} Board;

static const Board boards[] = {
  { "unicam ov5647", 0 },
  { "rkisp1 imx219", FIRST_TRY | MODES | LISTING },
  { "sun4i-csi ov5640-parallel", YUV | COARSE_PLL | FIRST_TRY },
  { "sun6i-csi ov5640-parallel", YUV | COARSE_PLL | MODES },
  { "sun6i-csi ov7670", YUV | NO_RATE },
  { "sun6i-mipi-csi2 ov5647", FIRST_TRY },
  { "imx7-csi ov2640", YUV | NO_RATE | FIRST_TRY },
  { "imx7-csi-mipi imx219", 0 },
  { "imx8-isi-0 imx219", 0 },
  { "imx8-isi-1 imx219", FIRST_TRY | LISTING },
  { "j721e-csi2rx imx219", FIRST_TRY | MODES },
  { "qcom-camss imx219", FIRST_TRY | LISTING },
  { "dcmipp ov5640-parallel", YUV | COARSE_PLL | FIRST_TRY },
  { "rcar-vin ov5640", YUV | FIRST_TRY | MODES },
  { "starfive-camss imx219", FIRST_TRY },

  { "unicam ar0521", 0 },
  { "unicam gc05a2", 0 },
  { "unicam gc08a3", 0 },
  { "unicam hi556", 0 },
  { "unicam imx214", NO_GAIN },
  { "unicam imx219", 0 },
  { "unicam imx258", 0 },
  { "unicam imx283", 0 },
  { "unicam imx290", MODES | LISTING },
  { "unicam imx296", 0 },
  { "unicam imx327", 0 },
  { "unicam imx334", 0 },
  { "unicam imx335", 0 },
  { "unicam imx355", 0 },
  { "unicam imx412", 0 },
  { "unicam imx415", 0 },
  { "unicam ov01a10", 0 },
  { "unicam ov13858", 0 },
  { "unicam ov2685", FIRST_TRY },
  { "unicam ov2740", 0 },
  { "unicam ov4689", 0 },
  { "unicam ov5640", YUV | FIRST_TRY | LISTING },
  { "unicam ov5648", 0 },
  { "unicam ov5670", 0 },
  { "unicam ov5675", 0 },
  { "unicam ov5693", 0 },
  { "unicam ov5695", 0 },
  { "unicam ov64a40", 0 },
  { "unicam ov7251", 0 },
  { "unicam ov8856", 0 },
  { "unicam ov8858", 0 },
  { "unicam ov8865", 0 },
  { "unicam ov9281", MODES },
  { "unicam ov9282", 0 },
};

/* Exposure times gain, in frame times. */
static gdouble
read_exposure (void)
{
  return board_get ("exposure_ns") * board_get ("gain") / ONE /
      board_get ("frame_ns");
}

/* Sets a light in which AE's target takes an exposure of @wanted, and waits
 * until registers, picture and meta rest near it. Less is enough where a
 * tuning's white balance raises red and blue, or an unknown black level passes
 * for light.
 */
static void
settle (TestRun *run, gdouble wanted)
{
  gdouble exposure = 0, told = 0;
  gint luma = 0;
  guint steady = 0;

  board_set (
      "light", "%.0f", TARGET * 1e6 * 1e7 / (wanted * board_get ("frame_ns")));
  for (guint i = 0; i < MAX_FRAMES && steady < STEADY_FRAMES; i++) {
    g_autoptr (GstSample) sample = test_run_pull (run);
    const gdouble last_exposure = exposure;
    const gint last_luma = luma;

    exposure = read_exposure ();
    luma = test_sample_code (sample, 320, 240, 0);
    told = test_sample_meta (sample)->gain;
    GST_INFO ("luma %d at %.3f for %.3f", luma, exposure, wanted);
    if (exposure > 0.6 * wanted && exposure < 1.1 * wanted &&
        ABS (exposure - last_exposure) < 0.01 * wanted &&
        ABS (luma - GREY) <= GREY_TOLERANCE && ABS (luma - last_luma) <= 1 &&
        ABS (told - board_get ("gain") / ONE) <= 0.02 * told)
      steady++;
    else
      steady = 0;
  }
  fail_unless (steady == STEADY_FRAMES,
      "for %g the exposure is %.3f, the luma %d, and the gain %.3f, told as "
      "%.3f",
      wanted, exposure, luma, board_get ("gain") / ONE, told);
}

GST_START_TEST (test_first_try)
{
  const Board *board = &TEST_ROW (boards);
  g_autoptr (TestRun) run = NULL;
  g_autofree gchar *controls = NULL;

  board_plug (board->name);
  controls = state_read (STATE_CONTROLS);
  run = test_run_new ("camsrc ! camctrl" TEST_SINK);
  gst_sample_unref (test_run_start (run, 1));

  if (board->traits & YUV) {
    /* The sensor's own loops are on, if its driver can switch them. */
    fail_if (
        state_has ("Gain, Automatic = 0") || state_has ("Auto Exposure = 1"));
    fail_unless_equals_int (
        test_run_count (run, GST_MESSAGE_WARNING, "description"), 0);
  } else {
    settle (run, board->traits & NO_GAIN ? 0.7 : 1.5);
    settle (run, 0.1);
    assert_near (board_get ("gain") / ONE, 1, 0.1);
  }
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
  state_assert_same (controls, STATE_CONTROLS);
}
GST_END_TEST;

static GstCaps *
query_caps (void)
{
  g_autoptr (TestRun) run = test_run_new ("camsrc name=src ! fakesink");
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "src"), "src");

  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_PAUSED));
  return gst_pad_query_caps (pad, NULL);
}

/* Returns what is wrong with the fixed @mode, or NULL. */
static gchar *
try_mode (const Board *board, const GstStructure *mode)
{
  g_autofree gchar *caps = gst_structure_to_string (mode);
  g_autoptr (TestRun) run = test_run_new (
      "camsrc num-buffers=2 ! capsfilter caps=\"%s\" ! fakesink", caps);
  const gdouble tolerance = board->traits & COARSE_PLL ? 0.015 : 0.01;
  gint n = 0, d = 1;
  gdouble fps;

  if (!test_run_to_end (run))
    return g_strdup_printf ("%s does not stream", caps);
  gst_structure_get_fraction (mode, "framerate", &n, &d);
  fps = 1e9 / board_get ("frame_ns");
  if (!(board->traits & NO_RATE) && !(ABS (fps * d / n - 1) <= tolerance))
    return g_strdup_printf ("%s is programmed for %.2f fps", caps, fps);
  return NULL;
}

/* Each structure at its largest size and highest rate. The software ISP's list
 * of formats is no matter of the drivers', so the first stands for all; above
 * a width of 1920 the raw modes do. */
GST_START_TEST (test_modes)
{
  const Board *board = &TEST_ROW (boards);
  g_autoptr (GHashTable) tried =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GstCaps) caps = NULL;
  guint n_faults = 0;

  board_plug (board->name);
  caps = query_caps ();
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    g_autoptr (GstStructure) mode =
        gst_structure_copy (gst_caps_get_structure (caps, i));
    const gboolean developed =
        gst_structure_has_field_typed (mode, "format", GST_TYPE_LIST);
    g_autofree gchar *fault = NULL;
    gint width = 0;

    gst_structure_fixate_field_nearest_int (mode, "width", G_MAXINT);
    gst_structure_fixate_field_nearest_int (mode, "height", G_MAXINT);
    gst_structure_fixate_field_nearest_fraction (mode, "framerate", 1000, 1);
    gst_structure_fixate (mode);
    gst_structure_get_int (mode, "width", &width);
    if (board_runs_all () ? developed && width > 1920
                          : developed || width < 640 || width > 1920)
      continue;
    if (g_hash_table_add (tried, gst_structure_to_string (mode)))
      fault = try_mode (board, mode);
    if (fault && n_faults < 10)
      g_printerr ("%s: %s\n", board->name, fault);
    n_faults += fault != NULL;
  }
  fail_unless (n_faults == 0 && g_hash_table_size (tried) > 0,
      "%u of %u modes fail", n_faults, g_hash_table_size (tried));
}
GST_END_TEST;

static GstPadProbeReturn
note_time (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer times)
{
  const GstCamFrameMeta *meta =
      gst_buffer_get_cam_frame_meta (gst_pad_probe_info_get_buffer (info));

  g_array_append_val (times, meta->capture_time);
  return GST_PAD_PROBE_OK;
}

/* Returns whether both have found the camera's modes. */
static gboolean
list_cameras (void)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("camdeviceprovider");
  GList *devices = gst_device_provider_get_devices (provider);
  const gboolean found = devices != NULL;
  g_autofree gchar *text = NULL;

  g_list_free_full (devices, gst_object_unref);
  fail_unless (
      g_spawn_command_line_sync ("gst-cam list", &text, NULL, NULL, NULL));
  return found && strstr (text, "  modes ");
}

GST_START_TEST (test_listing)
{
  const Board *board = &TEST_ROW (boards);
  g_autofree gchar *idle = NULL, *streaming = NULL;
  g_autoptr (TestRun) run = NULL;
  g_autoptr (GArray) times = NULL;
  g_autoptr (GstPad) pad = NULL;
  gdouble frame_ns;

  board_plug (board->name);
  idle = state_read (STATE_ALL);
  fail_unless (list_cameras ());
  state_assert_same (idle, STATE_ALL);

  run = test_run_new ("camsrc name=src ! %s ! fakesink",
      board->traits & YUV ? "video/x-raw" : "video/x-bayer; video/x-raw");
  times = g_array_new (FALSE, FALSE, sizeof (GstClockTime));
  pad = gst_element_get_static_pad (test_run_element (run, "src"), "src");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, note_time, times, NULL);
  test_run_play (run);
  g_usleep (G_USEC_PER_SEC);
  streaming = state_read (STATE_ALL);
  list_cameras ();
  state_assert_same (streaming, STATE_ALL);
  g_usleep (G_USEC_PER_SEC / 2);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  frame_ns = board->traits & NO_RATE ? 1e9 / 30 : board_get ("frame_ns");
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
  fail_unless (times->len * frame_ns > 0.6e9, "only %u frames", times->len);
  for (guint i = 1; i < times->len; i++)
    assert_near (g_array_index (times, GstClockTime, i) -
            g_array_index (times, GstClockTime, i - 1),
        frame_ns, frame_ns / 2);
}
GST_END_TEST;

static const struct
{
  const gchar *name;
  const gchar *pair;
  const gchar *rest;
  const gchar *state;
} settings[] = {
  { "whole frame", "rkisp1 imx219", "! video/x-bayer,width=3280",
      "rkisp1_isp: crop 2 = 0,0 3280x2464" },
  { "YUYV bus", "sun4i-csi ov5640-parallel", "! video/x-raw,width=640",
      "ov5640 0-003c: pad 0 = 0x2008" },
  { "rotation", "unicam imx219-upside-down", "! video/x-bayer,width=640",
      "Vertical Flip = 1" },
  { "unlisted size", "imx7-csi ov2640", "! video/x-raw,format=YUY2,width=1600",
      "ov2640 0-0030: pad 0 = 0x2008 1600x1200" },
};

GST_START_TEST (test_setting)
{
  g_autoptr (TestRun) run = NULL;

  board_plug (TEST_ROW (settings).pair);
  run = test_run_new ("camsrc %s" TEST_SINK, TEST_ROW (settings).rest);
  gst_sample_unref (test_run_start (run, 1));
  fail_unless (state_has (TEST_ROW (settings).state));
}
GST_END_TEST;

static void
add_boards (TCase *tcase, TFun test, const gchar *name, Traits quick)
{
  for (guint i = 0; i < G_N_ELEMENTS (boards); i++) {
    if (board_is_wanted (boards[i].name, boards[i].traits & quick))
      test_rows_add (tcase, test, name,
          (const TestTable *[]){ TEST_SLICE (boards, name, i, i + 1), NULL });
  }
}

static Suite *
boards_suite (void)
{
  Suite *suite = suite_create ("boards");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_boards (tcase, test_first_try, "test_first_try", FIRST_TRY);
  add_boards (tcase, test_modes, "test_modes", MODES);
  add_boards (tcase, test_listing, "test_listing", LISTING);
  test_add_rows (tcase, test_setting, TEST_TABLE (settings));
  return suite;
}

GST_CHECK_MAIN (boards)
