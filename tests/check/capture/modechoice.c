/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which mode, size and rate a camera is asked for, by the manual's rules. */

#include <linux/videodev2.h>

#include "ext/elements/negotiate/gstcamstreamplan.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define RAW10 V4L2_PIX_FMT_SRGGB10
#define NV12 V4L2_PIX_FMT_NV12
#define YUYV V4L2_PIX_FMT_YUYV
#define WHOLE (3280 * 2464)

#define VIDEO "video/x-raw"
#define SIZE(w, h) VIDEO ",width=" #w ",height=" #h
#define FPS(n) ",framerate=" #n "/1"

/* A camera is a list of these, which ends with an empty one. */
typedef struct
{
  guint32 fourcc;
  guint width;
  guint height;
  /* A raw mode also runs slower, down to 1 fps. */
  gint fps;
  guint view;
  /* If not 0, a bit for each scaler that gives any size from 64x64. */
  guint scalers;
} Mode;

static const Mode sensor[] = { { RAW10, 3280, 2464, 21, .view = WHOLE },
  { RAW10, 1920, 1080, 47, .view = 1920 * 1080 },
  { RAW10, 1640, 1232, 41, .view = WHOLE },
  { RAW10, 640, 480, 200, .view = 1280 * 960 }, { 0 } };
static const Mode depths[] = { { V4L2_PIX_FMT_SRGGB8, 640, 480, .fps = 30 },
  { V4L2_PIX_FMT_SRGGB12, 640, 480, .fps = 30 }, { RAW10, 640, 480, .fps = 30 },
  { 0 } };
static const Mode webcam[] = { { YUYV, 640, 480, .fps = 30 },
  { YUYV, 1280, 720, .fps = 60 }, { YUYV, 1280, 720, .fps = 30 },
  { YUYV, 1920, 1080, .fps = 5 }, { YUYV, 3840, 2160, .fps = 30 }, { 0 } };
static const Mode with_grey[] = { { V4L2_PIX_FMT_GREY, 640, 480, .fps = 30 },
  { YUYV, 640, 480, .fps = 30 }, { 0 } };
static const Mode with_isp[] = { { RAW10, 1920, 1080, .fps = 30 },
  { NV12, 1280, 720, .fps = 30 }, { 0 } };
static const Mode two_scalers[] = { { NV12, 1920, 1080, 30, .scalers = 0x3 },
  { 0 } };

typedef struct
{
  const gchar *name;
  const Mode *camera;
  const gchar *caps[GST_CAM_MAX_STREAMS];
  /* Without `fps`, 30. */
  GstCamModeConstraints constraints;
  /* The plan as describe() puts it, or a part of the error. */
  const gchar *expected;
  /* If not 0, how far the rate may fall. */
  gdouble slowest_fps;
} Case;

/* clang-format off */
static const Case choices[] = {
  { "the widest view that reaches 30 fps", sensor, { "ANY" },
    .expected = "30/1 rggb10le 1640x1232 > software 1640x1232" },
  { "rate before view", sensor, { SIZE (1920, 1080) },
    .expected = "30/1 rggb10le 1920x1080 > software 1920x1080" },
  { "a low rate in the caps allows the wider view", sensor,
    { SIZE (1920, 1080) FPS (15) },
    .expected = "15/1 rggb10le 3280x2464 > software 1920x1080" },
  { "so does a long exposure", sensor, { SIZE (1920, 1080) }, { .fps = 10 },
    .expected = "10/1 rggb10le 3280x2464 > software 1920x1080" },
  { "a high rate in the caps", sensor, { VIDEO FPS (100) },
    .expected = "100/1 rggb10le 640x480 > software 640x480" },
  { "as fast as the only mode goes", sensor, { SIZE (3280, 2464) },
    .expected = "21/1 rggb10le 3280x2464 > software 3280x2464" },
  { "view before scaling", sensor, { SIZE (640, 480) },
    .expected = "30/1 rggb10le 1640x1232 > software 640x480" },
  { "no scaling at the same view", sensor, { SIZE (1640, 1232) FPS (15) },
    .expected = "15/1 rggb10le 1640x1232 > software 1640x1232" },
  { "the smallest that has to be scaled", sensor, { SIZE (640, 480) FPS (15) },
    .expected = "15/1 rggb10le 1640x1232 > software 640x480" },
  { "an open height keeps the proportions", sensor, { VIDEO ",width=820" },
    .expected = "30/1 rggb10le 1640x1232 > software 820x616" },
  { "an open width keeps the proportions", sensor, { VIDEO ",height=616" },
    .expected = "30/1 rggb10le 1640x1232 > software 820x616" },
  { "the first caps that can be met", sensor,
    { SIZE (4000, 3000) ";" SIZE (320, 240) ";" SIZE (1640, 1232) },
    .expected = "30/1 rggb10le 1640x1232 > software 320x240" },
  { "a forced mode", sensor, { VIDEO }, { .mode_width = 640, .mode_height = 480 },
    .expected = "30/1 rggb10le 640x480 > software 640x480" },
  { "a crop comes off the picture", depths, { VIDEO },
    { .crop_width = 40, .crop_height = 80 },
    .expected = "30/1 rggb10le 640x480 > software 600x400" },
  { "Bayer is not scaled", sensor, { "video/x-bayer,width=640" },
    .expected = "30/1 rggb10le 640x480 > raw 640x480" },
  { "Bayer if it comes first", sensor, { "video/x-bayer;" VIDEO },
    .expected = "30/1 rggb10le 1640x1232 > raw 1640x1232" },
  { "ten bits before other depths", depths, { VIDEO },
    .expected = "30/1 rggb10le 640x480 > software 640x480" },
  { "frames grow to the end of a range", depths,
    { VIDEO ",framerate=[5/1,60/1]" }, .slowest_fps = 5,
    .expected = "30/1 rggb10le 640x480 > software 640x480" },
  { "a fixed rate is kept", depths, { VIDEO FPS (25) }, .slowest_fps = 25,
    .expected = "25/1 rggb10le 640x480 > software 640x480" },
  { "any rate is no range", depths,
    { VIDEO ",framerate=[0/1,2147483647/1]" }, .slowest_fps = 30,
    .expected = "30/1 rggb10le 640x480 > software 640x480" },
  { "nearest to 1080p at 30 fps", webcam, { VIDEO },
    .expected = "30/1 YUY2 1280x720 > hardware 1280x720" },
  { "colour before grey", with_grey, { VIDEO ",format=GRAY8;" VIDEO },
    .expected = "30/1 YUY2 640x480 > hardware 640x480" },
  { "grey if nothing else will do", with_grey, { VIDEO ",format=GRAY8" },
    .expected = "30/1 GRAY8 640x480 > hardware 640x480" },
  { "finished pictures are preferred", with_isp, { VIDEO },
    .expected = "30/1 NV12 1280x720 > hardware 1280x720" },
  { "unless isp=software", with_isp, { VIDEO }, { .isp = GST_CAM_ISP_SOFTWARE },
    .expected = "30/1 rggb10le 1920x1080 > software 1920x1080" },
  { "or the driver lacks the size", with_isp, { SIZE (640, 360) },
    .expected = "30/1 rggb10le 1920x1080 > software 640x360" },
  { "the mode serves the larger pad", sensor,
    { SIZE (320, 240), SIZE (1920, 1080) },
    .expected = "30/1 rggb10le 1920x1080 > software 320x240 > software 1920x1080" },
  { "one pad's rate holds for all", sensor,
    { SIZE (640, 480), SIZE (320, 240) FPS (100) },
    .expected = "100/1 rggb10le 640x480 > software 640x480 > software 320x240" },
  { "Bayer beside a developed pad", sensor, { SIZE (320, 240), "video/x-bayer" },
    .expected = "30/1 rggb10le 1640x1232 > software 320x240 > raw 1640x1232" },
  { "pads take the scalers in order, then software", two_scalers,
    { SIZE (1280, 720), SIZE (640, 360), SIZE (320, 180) },
    .expected = "30/1 NV12 1280x720 > hardware 1280x720 > converted 320x180, "
        "NV12 640x360 > hardware 640x360" },
};

static const Case refusals[] = {
  { "larger than the sensor", sensor, { SIZE (4000, 3000) },
    .expected = "3280x2464 at 1 to 21 fps" },
  { "too fast for the size", sensor, { SIZE (1920, 1080) FPS (60) },
    .expected = "cam cannot deliver" },
  { "an odd size", sensor, { SIZE (641, 480) }, .expected = "even size" },
  { "not a size of the driver", webcam, { SIZE (320, 240) },
    .expected = "640x480 at 30/1 fps" },
  { "no such mode", sensor, { VIDEO }, { .mode_width = 800, .mode_height = 600 },
    .expected = "no sensor-mode 800x600" },
  { "larger than the forced mode", sensor, { SIZE (1280, 720) },
    { .mode_width = 640, .mode_height = 480 },
    .expected = "in this sensor-mode" },
  { "too little left by the crop", depths, { SIZE (640, 480) },
    { .crop_width = 40 }, .expected = "40x0 pixels are cropped" },
  { "no hardware ISP", sensor, { VIDEO }, { .isp = GST_CAM_ISP_HARDWARE },
    .expected = "isp=hardware" },
  { "nothing for the software ISP", webcam, { VIDEO },
    { .isp = GST_CAM_ISP_SOFTWARE }, .expected = "no raw format" },
  { "one rate too high", sensor, { VIDEO FPS (15), VIDEO FPS (900) },
    .expected = "at once" },
};
/* clang-format on */

static GstCamMode
expand (const Mode *mode)
{
  const GstCamFormat *format = gst_cam_format_from_fourcc (mode->fourcc);
  const gboolean raw = format->bayer_name != NULL;

  return (GstCamMode){
    .format = format,
    .width = { mode->scalers ? 64 : mode->width, mode->width, 2 },
    .height = { mode->scalers ? 64 : mode->height, mode->height, 2 },
    .min_rate = { raw ? 1 : mode->fps, 1 },
    .max_rate = { mode->fps, 1 },
    .raw = raw,
    .outputs = mode->scalers,
    .view = mode->view,
  };
}

static gboolean
choose (GstCamStreamPlan *plan, const Case *c, gboolean reverse, GError **error)
{
  g_autoptr (GArray) modes = g_array_new (FALSE, FALSE, sizeof (GstCamMode));
  g_autoptr (GPtrArray) caps =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_caps_unref);
  GstCamModeConstraints constraints = c->constraints;

  for (const Mode *m = c->camera; m->fourcc; m++) {
    const GstCamMode mode = expand (m);

    g_array_insert_val (modes, reverse ? 0 : modes->len, mode);
  }
  for (guint pad = 0; pad < GST_CAM_MAX_STREAMS && c->caps[pad]; pad++)
    g_ptr_array_add (caps, gst_caps_from_string (c->caps[pad]));
  if (constraints.fps == 0)
    constraints.fps = 30;
  return gst_cam_stream_plan_choose (plan, "cam", modes, &constraints,
      (GstCaps **) caps->pdata, caps->len, error);
}

/* The rate; then each stream, with "> PATH SIZE" for each pad that it feeds. */
static gchar *
describe (const GstCamStreamPlan *plan)
{
  static const gchar *const paths[] = { [GST_CAM_PATH_HARDWARE] = "hardware",
    [GST_CAM_PATH_SOFTWARE] = "software",
    [GST_CAM_PATH_CONVERTED] = "converted",
    [GST_CAM_PATH_RAW] = "raw" };
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%d/%d", plan->config.rate.n, plan->config.rate.d);
  for (guint s = 0; s < plan->config.n_streams; s++) {
    const GstCamStream *stream = &plan->config.streams[s];

    fail_unless_equals_int (stream->output, s);
    g_string_append_printf (text, "%s %s %ux%u", s ? "," : "",
        gst_cam_format_name (stream->mode.format), stream->width,
        stream->height);
    for (guint pad = 0; pad < plan->n_outputs; pad++) {
      const GstCamPlanOutput *output = &plan->outputs[pad];
      gint width, height;

      fail_unless (gst_structure_get_int (output->caps, "width", &width));
      fail_unless (gst_structure_get_int (output->caps, "height", &height));
      if (output->stream == s)
        g_string_append_printf (
            text, " > %s %dx%d", paths[output->path], width, height);
    }
  }
  return g_string_free (text, FALSE);
}

/* The order in which a driver lists its modes must not matter. */
static const TestInt orders[] = { { "as listed", FALSE },
  { "reversed", TRUE } };

GST_START_TEST (test_choice)
{
  const Case *c = &TEST_ROW (choices);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;
  GstCamStreamPlan plan;

  if (!choose (&plan, c, TEST_ROW (orders).value, &error))
    ck_abort_msg ("%s", error->message);
  text = describe (&plan);
  fail_unless_equals_string (text, c->expected);
  if (c->slowest_fps > 0)
    assert_near (plan.slowest_fps, c->slowest_fps, 0);
  gst_cam_stream_plan_clear (&plan);
}
GST_END_TEST;

GST_START_TEST (test_refusal)
{
  g_autoptr (GError) error = NULL;
  GstCamStreamPlan plan;

  fail_if (choose (&plan, &TEST_ROW (refusals), FALSE, &error));
  assert_cam_error (error, GST_CAM_ERROR_FORMAT, TEST_ROW (refusals).expected);
}
GST_END_TEST;

/* From 640x480 at 30 fps, made from the sensor's 1640x1232. */
static const struct
{
  const gchar *name;
  const gchar *caps;
  gboolean same_capture;
} changes[] = {
  { "another scaled size", SIZE (320, 240), TRUE },
  { "another format", SIZE (640, 480) ",format=RGB", TRUE },
  { "another rate", SIZE (640, 480) FPS (25), FALSE },
  { "another mode", SIZE (1920, 1080), FALSE },
  { "the driver's own buffers", "video/x-bayer", FALSE },
};

GST_START_TEST (test_which_changes_reach_the_camera)
{
  const Case from = { .camera = sensor, .caps = { SIZE (640, 480) } };
  const Case to = { .camera = sensor, .caps = { TEST_ROW (changes).caps } };
  GstCamStreamPlan before, after;

  fail_unless (choose (&before, &from, FALSE, NULL));
  fail_unless (choose (&after, &to, FALSE, NULL));
  fail_unless_equals_int (gst_cam_stream_plan_same_capture (&before, &after),
      TEST_ROW (changes).same_capture);
  gst_cam_stream_plan_clear (&before);
  gst_cam_stream_plan_clear (&after);
}
GST_END_TEST;

static Suite *
modechoice_suite (void)
{
  Suite *suite = suite_create ("modechoice");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_choice, TEST_TABLE (choices), TEST_TABLE (orders));
  test_add_rows (tcase, test_refusal, TEST_TABLE (refusals));
  test_add_rows (
      tcase, test_which_changes_reach_the_camera, TEST_TABLE (changes));
  return suite;
}

GST_CHECK_MAIN (modechoice)
