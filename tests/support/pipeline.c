/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/pipeline.h"

#include <math.h>
#include <gst/app/gstappsink.h>
#include <string.h>

/* Only reached when a test fails. */
#define PATIENCE_US (G_TIME_SPAN_MINUTE * test_slowness ())

gint
test_slowness (void)
{
  const gchar *factor = g_getenv ("CK_TIMEOUT_MULTIPLIER");

  return factor ? (gint) CLAMP (g_ascii_strtod (factor, NULL), 1, 1000) : 1;
}

static GstBusSyncReply
collect (G_GNUC_UNUSED GstBus *bus, GstMessage *message, gpointer data)
{
  TestRun *run = data;

  if (GST_MESSAGE_TYPE (message) &
      (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT |
          GST_MESSAGE_EOS)) {
    g_mutex_lock (&run->lock);
    g_ptr_array_add (run->messages, gst_message_ref (message));
    g_cond_broadcast (&run->changed);
    g_mutex_unlock (&run->lock);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

TestRun *
test_run_new (const gchar *format, ...)
{
  TestRun *run = g_new0 (TestRun, 1);
  g_autofree gchar *description = NULL;
  g_autoptr (GError) error = NULL;
  va_list args;

  va_start (args, format);
  description = g_strdup_vprintf (format, args);
  va_end (args);

  run->pipeline = gst_parse_launch (description, &error);
  fail_if (error != NULL, "%s: %s", description, error ? error->message : "");
  g_mutex_init (&run->lock);
  g_cond_init (&run->changed);
  run->messages =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  gst_bus_set_sync_handler (
      GST_ELEMENT_BUS (run->pipeline), collect, run, NULL);
  return run;
}

void
test_run_free (TestRun *run)
{
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  gst_object_unref (run->pipeline);
  g_ptr_array_unref (run->messages);
  g_cond_clear (&run->changed);
  g_mutex_clear (&run->lock);
  g_free (run);
}

GstElement *
test_run_element (TestRun *run, const gchar *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (run->pipeline), name);

  fail_unless (element != NULL, "no element is named %s", name);
  gst_object_unref (element);
  return element;
}

static gchar *
message_text (GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ERROR:
      gst_message_parse_error (message, &error, NULL);
      return g_strdup (error->message);
    case GST_MESSAGE_WARNING:
      gst_message_parse_warning (message, &error, NULL);
      return g_strdup (error->message);
    case GST_MESSAGE_ELEMENT:
      return gst_structure_to_string (gst_message_get_structure (message));
    default:
      return g_strdup ("");
  }
}

/* The first message of one of @types, borrowed, or NULL. */
static GstMessage *
wait_for (TestRun *run, GstMessageType types, gint64 timeout_us)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&run->lock);
  gint64 deadline = g_get_monotonic_time () + timeout_us;
  guint seen = 0;

  do {
    for (; seen < run->messages->len; seen++) {
      if (GST_MESSAGE_TYPE (run->messages->pdata[seen]) & types)
        return run->messages->pdata[seen];
    }
  } while (g_cond_wait_until (&run->changed, &run->lock, deadline));
  return NULL;
}

static void
assert_no_error (TestRun *run)
{
  GstMessage *error = wait_for (run, GST_MESSAGE_ERROR, 0);

  if (error)
    ck_abort_msg ("the pipeline failed: %s", message_text (error));
}

void
test_run_assert_quiet (TestRun *run)
{
  GstMessage *first =
      wait_for (run, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, 0);

  if (first)
    ck_abort_msg ("the pipeline complained: %s", message_text (first));
}

void
test_run_forget_messages (TestRun *run)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&run->lock);

  for (guint i = 0; i < run->messages->len; i++) {
    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_ERROR)
      ck_abort_msg (
          "the pipeline failed: %s", message_text (run->messages->pdata[i]));
  }
  g_ptr_array_set_size (run->messages, 0);
}

void
test_run_play (TestRun *run)
{
  if (!gst_element_set_state (run->pipeline, GST_STATE_PLAYING)) {
    assert_no_error (run);
    ck_abort_msg ("the pipeline did not start and did not say why");
  }
}

GstSample *
test_run_pull_from (TestRun *run, const gchar *sink)
{
  GstAppSink *appsink = GST_APP_SINK (test_run_element (run, sink));
  GstSample *sample =
      gst_app_sink_try_pull_sample (appsink, PATIENCE_US * GST_USECOND);

  if (!sample) {
    assert_no_error (run);
    ck_abort_msg ("no frame reached %s", sink);
  }
  return sample;
}

GstSample *
test_run_pull (TestRun *run)
{
  return test_run_pull_from (run, "sink");
}

GstSample *
test_run_pull_after (TestRun *run, guint count)
{
  while (count--)
    gst_sample_unref (test_run_pull (run));
  return test_run_pull (run);
}

GstSample *
test_run_start (TestRun *run, guint count)
{
  test_run_play (run);
  return test_run_pull_after (run, count);
}

void
test_run_limit (TestRun *run, guint n_frames)
{
  for (GList *l = GST_BIN_CHILDREN (run->pipeline); l; l = l->next) {
    if (GST_OBJECT_FLAG_IS_SET (l->data, GST_ELEMENT_FLAG_SOURCE))
      g_object_set (l->data, "num-buffers", (gint) n_frames, NULL);
  }
}

GstSample *
test_run_take (TestRun *run, guint count)
{
  test_run_limit (run, count + 1);
  return test_run_start (run, count);
}

void
test_run_to_eos (TestRun *run)
{
  test_run_play (run);
  fail_unless (wait_for (run, GST_MESSAGE_ERROR | GST_MESSAGE_EOS, PATIENCE_US),
      "the pipeline did not end");
  assert_no_error (run);
}

gboolean
test_run_to_end (TestRun *run)
{
  GstMessage *message;

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  message = wait_for (run, GST_MESSAGE_ERROR | GST_MESSAGE_EOS, PATIENCE_US);
  fail_unless (message != NULL, "the pipeline did not end");
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS;
}

gint
test_run_expect_error (TestRun *run, ...)
{
  g_autoptr (GError) error = NULL;
  GstMessage *message;
  const gchar *needle;
  va_list args;

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  message = wait_for (run, GST_MESSAGE_ERROR | GST_MESSAGE_EOS, PATIENCE_US);
  fail_unless (message && GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR,
      "the pipeline did not fail");
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  gst_message_parse_error (message, &error, NULL);
  fail_unless (test_run_count (run, GST_MESSAGE_ERROR, NULL) == 1,
      "more errors followed \"%s\"", error->message);

  va_start (args, run);
  while ((needle = va_arg (args, const gchar *)))
    fail_unless (strstr (error->message, needle), "\"%s\" lacks \"%s\"",
        error->message, needle);
  va_end (args);
  return error->code;
}

guint
test_run_count (TestRun *run, GstMessageType type, const gchar *needle)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&run->lock);
  guint count = 0;

  for (guint i = 0; i < run->messages->len; i++) {
    GstMessage *message = run->messages->pdata[i];
    g_autofree gchar *text = NULL;

    if (GST_MESSAGE_TYPE (message) != type)
      continue;
    text = message_text (message);
    count += !needle || strstr (text, needle);
  }
  return count;
}

void
test_run_wait_for (
    TestRun *run, GstMessageType type, const gchar *needle, guint count)
{
  gint64 deadline = g_get_monotonic_time () + PATIENCE_US;

  while (test_run_count (run, type, needle) < count) {
    if (type != GST_MESSAGE_ERROR)
      assert_no_error (run);
    fail_unless (g_get_monotonic_time () < deadline, "no %s message with %s",
        gst_message_type_get_name (type), GST_STR_NULL (needle));
    g_usleep (2000);
  }
}

static GstPadProbeReturn
answer_allocation (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
    G_GNUC_UNUSED gpointer data)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;

  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

void
test_run_offer_video_meta (TestRun *run, const gchar *sink)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, sink), "sink");

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer_allocation, NULL, NULL);
}

GstCamFrameMeta *
test_sample_meta (GstSample *sample)
{
  GstCamFrameMeta *meta =
      gst_buffer_get_cam_frame_meta (gst_sample_get_buffer (sample));

  fail_unless (meta != NULL, "the buffer has no frame meta");
  return meta;
}

void
test_sample_info (GstSample *sample, GstVideoInfo *info)
{
  fail_unless (gst_video_info_from_caps (info, gst_sample_get_caps (sample)));
}

static void
map_sample (GstSample *sample, GstVideoFrame *frame)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless (gst_video_frame_map (
      frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
}

void
test_sample_assert_size (GstSample *sample, gint width, gint height)
{
  GstVideoInfo info;

  test_sample_info (sample, &info);
  fail_unless (info.width == width && info.height == height,
      "the frame is %dx%d, not %dx%d", info.width, info.height, width, height);
}

guint8
test_sample_code (GstSample *sample, gint x, gint y, gint component)
{
  const GstVideoFormatInfo *format;
  GstVideoFrame frame;
  const guint8 *row;
  guint8 code;

  map_sample (sample, &frame);
  format = frame.info.finfo;
  row = GST_VIDEO_FRAME_COMP_DATA (&frame, component);
  row += (y >> format->h_sub[component]) *
      GST_VIDEO_FRAME_COMP_STRIDE (&frame, component);
  code = row[(x >> format->w_sub[component]) * format->pixel_stride[component]];
  gst_video_frame_unmap (&frame);
  return code;
}

/* Leaves @frame with the rows from @top to @bottom, and enough around them for
 * chroma to be interpolated as in the whole. Returns its new first row. */
static gint
narrow_to_rows (GstVideoFrame *frame, gint top, gint bottom)
{
  const gint height = frame->info.height;
  const gint first = MAX (GST_ROUND_DOWN_8 (top) - 8, 0);
  const gint n_below = GST_ROUND_DOWN_8 (MAX (height - bottom - 8, 0));
  const GstVideoFormatInfo *format = frame->info.finfo;
  GstVideoFrame whole = *frame;

  for (guint c = 0; c < format->n_components; c++) {
    const guint plane = format->plane[c];

    frame->data[plane] = (guint8 *) whole.data[plane] +
        (first >> format->h_sub[c]) * whole.info.stride[plane];
  }
  frame->info.height = height - first - n_below;
  return first;
}

/* Maps a copy of @frame in RGBx. */
static void
map_as_rgb (const GstVideoFrame *frame, GstVideoFrame *rgb)
{
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoConverter *converter;
  GstVideoInfo from = frame->info, info;

  gst_video_info_set_format (
      &info, GST_VIDEO_FORMAT_RGBx, from.width, from.height);
  info.fps_n = from.fps_n;
  info.fps_d = from.fps_d;
  info.interlace_mode = from.interlace_mode;
  buffer = gst_buffer_new_allocate (NULL, info.size, NULL);
  fail_unless (gst_video_frame_map (rgb, &info, buffer, GST_MAP_READWRITE));

  converter = gst_video_converter_new (&from, &info, NULL);
  gst_video_converter_frame (converter, frame, rgb);
  gst_video_converter_free (converter);
}

void
test_sample_rgb (
    GstSample *sample, gint x, gint y, gint width, gint height, gdouble rgb[3])
{
  GstVideoFrame whole, part, frame;

  map_sample (sample, &whole);
  fail_unless (x >= 0 && x + width <= whole.info.width);
  fail_unless (y >= 0 && y + height <= whole.info.height);
  part = whole;
  y -= narrow_to_rows (&part, y, y + height);
  map_as_rgb (&part, &frame);
  gst_video_frame_unmap (&whole);

  for (gint c = 0; c < 3; c++) {
    guint64 sum = 0;

    for (gssize row = y; row < y + height; row++) {
      const guint8 *line =
          (guint8 *) frame.data[0] + row * frame.info.stride[0];

      for (gint column = x; column < x + width; column++)
        sum += line[4 * column + c];
    }
    rgb[c] = (gdouble) sum / width / height;
  }
  gst_video_frame_unmap (&frame);
}

static void
map_sample_as_rgb (GstSample *sample, GstVideoFrame *rgb)
{
  GstVideoFrame frame;

  map_sample (sample, &frame);
  map_as_rgb (&frame, rgb);
  gst_video_frame_unmap (&frame);
}

gboolean
test_samples_equal (GstSample *a, GstSample *b)
{
  GstVideoFrame left, right;
  gboolean equal;

  map_sample_as_rgb (a, &left);
  map_sample_as_rgb (b, &right);
  equal = left.info.size == right.info.size &&
      memcmp (left.data[0], right.data[0], left.info.size) == 0;
  gst_video_frame_unmap (&left);
  gst_video_frame_unmap (&right);
  return equal;
}

gdouble
test_degrees_between (const gdouble a[3], const gdouble b[3])
{
  gdouble ab = 0, aa = 0, bb = 0;

  for (guint c = 0; c < 3; c++) {
    ab += a[c] * b[c];
    aa += a[c] * a[c];
    bb += b[c] * b[c];
  }
  return acos (MIN (ab / sqrt (aa * bb), 1)) * 180 / G_PI;
}

gchar *
test_value_to_text (const GValue *value)
{
  if (G_VALUE_HOLDS_STRING (value))
    return g_strdup (
        g_value_get_string (value) ? g_value_get_string (value) : "");
  if (GST_VALUE_HOLDS_STRUCTURE (value))
    return g_value_get_boxed (value)
        ? gst_structure_to_string (g_value_get_boxed (value))
        : g_strdup ("");
  return gst_value_serialize (value);
}

gchar *
test_run_get_text (TestRun *run, const gchar *element, const gchar *property)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (
      G_OBJECT (test_run_element (run, element)), property, &value);
  return test_value_to_text (&value);
}
