/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camtune's guards and exports, as a client on loopback meets them. */

#include <gio/gio.h>
#include <math.h>
#include <string.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define SOURCE \
  "camsrc name=src device=sim,realtime=0,noise=0 sensor-mode=640x480 "
#define SMALL " ! video/x-raw,width=640,height=480"
#define TUNE " ! camtune name=tune port=0 "
#define HOST "Host: 127.0.0.1\r\n"
#define MAX_CLIENTS 32

static TestRun *run;
static guint16 port;
/* The body of the last answer. */
static gchar *answer;
static gsize answer_size;

static void
start (const gchar *pipeline)
{
  g_autofree gchar *url = NULL;

  run = test_run_new ("%s" TEST_SINK, pipeline);
  test_run_play (run);
  gst_sample_unref (test_run_pull (run));
  g_object_get (test_run_element (run, "tune"), "url", &url, NULL);
  fail_unless (g_str_has_prefix (url, "http://127.0.0.1:"));
  port = (guint16) g_ascii_strtoull (strrchr (url, ':') + 1, NULL, 10);
}

/* Not a fixture: gst-check waits for the streaming threads before those. */
static void
stop (void)
{
  g_clear_pointer (&run, test_run_free);
  g_clear_pointer (&answer, g_free);
}

static GSocket *
send_text (const gchar *text)
{
  g_autoptr (GSocketAddress) place =
      g_inet_socket_address_new_from_string ("127.0.0.1", port);
  GSocket *socket = g_socket_new (
      G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL);

  g_socket_set_timeout (socket, 60);
  fail_unless (g_socket_connect (socket, place, NULL, NULL));
  g_socket_send (socket, text, strlen (text), NULL, NULL);
  return socket;
}

static GSocket *
begin_request (const gchar *request, const gchar *headers, const gchar *body)
{
  g_autofree gchar *text =
      g_strdup_printf ("%s HTTP/1.1\r\n%sContent-Length: %zu\r\n\r\n%s",
          request, headers, strlen (body), body);

  return send_text (text);
}

/* Takes @socket, and returns the status. */
static guint
finish_request (GSocket *socket)
{
  g_autoptr (GString) all = g_string_new (NULL);
  const gchar *body;
  gchar part[4096];
  gssize size;

  while ((size = g_socket_receive (socket, part, sizeof part, NULL, NULL)) > 0)
    g_string_append_len (all, part, size);
  g_object_unref (socket);
  body = strstr (all->str, "\r\n\r\n");
  fail_unless (body != NULL, "no answer");
  answer_size = all->len - (gsize) (body + 4 - all->str);
  g_free (answer);
  answer = memcpy (g_malloc (answer_size + 1), body + 4, answer_size + 1);
  return (guint) g_ascii_strtoull (all->str + strlen ("HTTP/1.1 "), NULL, 10);
}

static guint
ask (const gchar *request, const gchar *headers, const gchar *body)
{
  return finish_request (begin_request (request, headers, body));
}

/* For an answer that waits for a frame. */
static guint
ask_running (const gchar *request, const gchar *headers, const gchar *body)
{
  GSocket *socket = begin_request (request, headers, body);

  while (!g_socket_condition_timed_wait (socket, G_IO_IN, 50000, NULL, NULL))
    gst_sample_unref (test_run_pull (run));
  return finish_request (socket);
}

#define JSON_HEADERS HOST "Content-Type: application/json\r\n"

static guint
set (const gchar *element, const gchar *property, const gchar *value)
{
  g_autofree gchar *body =
      g_strdup_printf ("{\"element\":\"%s\",\"property\":\"%s\",\"value\":%s}",
          element, property, value);

  return ask ("POST /set", JSON_HEADERS, body);
}

#define assert_status(call, status) assert_equals_int (call, status)

GST_START_TEST (test_foreign_headers)
{
  static const gchar *const foreign[] = {
    "Host: camera.invalid\r\n",
    "Host: 127.0.0.1.invalid\r\n",
    HOST "Origin: http://camera.invalid\r\n",
    HOST "Origin: http://127.0.0.1:1\r\n",
    HOST "Origin: null\r\n",
    HOST "Sec-Fetch-Site: cross-site\r\n",
  };

  start (SOURCE SMALL TUNE);
  assert_status (ask ("GET /", HOST, ""), 200);
  assert_status (ask ("GET /state",
                     "Host: localhost:9\r\nOrigin: http://localhost:9\r\n", ""),
      200);
  for (guint i = 0; i < G_N_ELEMENTS (foreign); i++)
    assert_status (ask ("GET /state", foreign[i], ""), 403);
  assert_status (
      ask ("POST /set", HOST "Content-Type: text/plain\r\n", "{}"), 415);
  assert_status (ask ("GET /set", HOST, ""), 404);
  assert_status (ask ("GET /meson.build", HOST, ""), 404);
  assert_status (ask ("OPTIONS *", HOST, "") / 100, 4);
  stop ();
}
GST_END_TEST;

/* What is interned stays for good, so a stranger could fill the memory. */
GST_START_TEST (test_keeps_no_words_of_a_request)
{
  start (SOURCE SMALL TUNE);
  assert_status (ask ("GET /", HOST "X-Made-Up: 1\r\n", ""), 200);
  fail_if (g_quark_try_string ("X-Made-Up"));
  assert_status (ask ("GETMADEUP /", HOST, "") / 100, 4);
  fail_if (g_quark_try_string ("GETMADEUP"));
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_token)
{
  g_autoptr (TestRun) open =
      test_run_new ("videotestsrc ! camtune address=0.0.0.0 port=0 ! fakesink");

  /* It is refused before any socket is made. */
  test_run_expect_error (open, "needs a token", NULL);

  start (SOURCE SMALL TUNE "token=a&b");
  assert_status (ask ("GET /picture", HOST, ""), 401);
  assert_status (set ("src", "hue", "1"), 401);
  assert_status (ask ("GET /pixels", HOST, ""), 401);
  assert_status (ask ("GET /frame.dng", HOST, ""), 401);
  assert_status (ask ("GET /exports", HOST, ""), 401);
  assert_status (ask ("POST /calibrate", JSON_HEADERS, "{}"), 401);
  assert_status (
      ask ("GET /state", HOST "Authorization: Bearer a\r\n", ""), 401);
  assert_status (
      ask ("GET /state", HOST "Authorization: Bearer a%26b\r\n", ""), 200);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_port_in_use)
{
  g_autoptr (TestRun) second = NULL;

  start (SOURCE SMALL TUNE);
  second = test_run_new ("videotestsrc ! camtune port=%u ! fakesink", port);
  test_run_expect_error (second, "Cannot listen", "port=0", NULL);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_no_files)
{
  static const gchar *const names[] = { "isp-config", "config", "device",
    "sensor", "name" };
  static const gchar *const structures[] = { "isp-params", "vendor-params",
    "extra-controls" };
  static const gchar *const texts[] = { "\"p,a=b/c\"", "\"p,a=b.json\"",
    "\"p,file=b\"", "\"p,Device = video0\"", "\"p,a=\\\"b\\\\057c\\\"\"" };

  start (SOURCE SMALL TUNE);
  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    assert_status (set ("src", names[i], "\"x\""), 403);
  assert_status (set ("src", "i2c-bus", "1"), 403);
  for (guint i = 0; i < G_N_ELEMENTS (structures); i++) {
    for (guint j = 0; j < G_N_ELEMENTS (texts); j++)
      assert_status (set ("src", structures[i], texts[j]), 403);
  }
  assert_status (set ("tune", "token", "\"x\""), 400);
  assert_status (set ("src", "isp-params",
                     "\"p,noise.shot=(double)0.001,curve=<<0,0>,<1,1>>;\""),
      204);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_bad_values)
{
  static const gchar *const values[] = { "3", "1e999", "true", "\"1\"", "[1]",
    "{}", "", "\"\\ud83d\\u0041\"", "\"\\ude00\"" };

  start (SOURCE SMALL " ! camctrl name=ctrl" TUNE);
  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    assert_status (set ("src", "saturation", values[i]), 400);
  assert_status (set ("src", "contrast", "3"), 400);
  fail_unless (strstr (answer, "0 to 2") != NULL, "%s", answer);
  assert_status (set ("ctrl", "color-temperature", "500"), 400);
  assert_status (set ("src", "demosaic", "\"none\""), 400);
  assert_status (set ("src", "isp-params", "\"p,,\""), 400);
  assert_status (set ("src", "isp-params", "\"p,gamma=2;hue=1\""), 400);
  assert_status (set ("src", "isp-params", "\"p,gamma=2;\""), 204);
  assert_status (set ("src", "isp-params", "\"2,gamma=2\""), 400);
  assert_status (set ("ctrl", "ae-enable", "\"no\""), 400);
  assert_status (set ("ctrl", "ae-region", "[0.5]"), 400);
  assert_status (ask ("POST /set", JSON_HEADERS, ""), 400);
  assert_status (set ("ctrl", "ae-region", "null"), 204);
  assert_status (set ("src", "video-direction", "\"180\""), 204);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_limits)
{
  g_autoptr (GPtrArray) idle = g_ptr_array_new_with_free_func (g_object_unref);
  g_autofree gchar *large = g_strnfill (9000, ' ');
  g_autofree gchar *headers = g_strdup_printf (HOST "A: %s.\r\n", large);

  start (SOURCE SMALL TUNE);
  assert_status (ask ("POST /set", JSON_HEADERS, large), 413);
  assert_status (ask ("GET /", headers, ""), 431);

  /* None of these reads, and half never finish their request. */
  for (guint i = 0; i < 8; i++)
    g_ptr_array_add (idle,
        send_text (i % 2 ? "GET /picture HTTP/1.1\r\n" HOST "\r\n" : "GET /"));
  gst_sample_unref (test_run_pull_after (run, 5));
  assert_status (ask ("GET /", HOST, ""), 200);

  for (guint i = 0; i < MAX_CLIENTS; i++)
    g_ptr_array_add (idle, send_text ("GET /"));
  assert_status (ask ("GET /", HOST, ""), 503);
  gst_sample_unref (test_run_pull_after (run, 2));

  g_ptr_array_set_size (idle, 0);
  while (ask ("GET /", HOST, "") != 200)
    g_usleep (20000);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_works_only_when_watched)
{
  gboolean posting = TRUE;

  start (SOURCE SMALL " ! camctrl name=ctrl" TUNE);
  gst_sample_unref (test_run_pull_after (run, 2));
  assert_equals_int (test_run_count (run, GST_MESSAGE_ELEMENT, "ae-state"), 0);
  assert_status (ask ("GET /picture", HOST, ""), 204);
  while (ask ("GET /picture", HOST, "") == 204)
    gst_sample_unref (test_run_pull (run));
  fail_unless (g_str_has_prefix (answer, "\xff\xd8"), "%s", answer);
  while (ask ("GET /state", HOST, "") &&
      !test_run_count (run, GST_MESSAGE_ELEMENT, "ae-state"))
    gst_sample_unref (test_run_pull (run));

  while (posting) {
    g_usleep (50000);
    g_object_get (
        test_run_element (run, "ctrl"), "post-messages", &posting, NULL);
  }
  stop ();
}
GST_END_TEST;

static GstSample *
pull_frame (TestRun *from, guint64 sequence)
{
  GstSample *sample = test_run_pull (from);

  while (test_sample_meta (sample)->sequence < sequence) {
    gst_sample_unref (sample);
    sample = test_run_pull (from);
  }
  return sample;
}

#define MANUAL SOURCE "exposure-time=10000 gain=2 "

GST_START_TEST (test_tuning_gives_the_same_picture)
{
  g_autoptr (GstSample) tuned = NULL;
  g_autofree gchar *path = NULL;

  start (MANUAL "isp-params=p,contrast=1.5,hue=0.1" SMALL TUNE);
  assert_status (set ("src", "contrast", "1"), 204);
  assert_status (set ("src", "red-gain", "1.7"), 204);
  assert_status (set ("src", "black-level", "70"), 204);
  assert_status (set ("src", "demosaic", "\"fast\""), 204);
  assert_status (
      set ("src", "color-matrix", "[1.2,-0.2,0,0,1,0,0,-0.1,1.1]"), 204);
  tuned = pull_frame (run, 6);
  assert_status (ask ("GET /tuning.json", HOST, ""), 200);
  path = test_write_file ("tuning.json", answer);
  stop ();

  for (guint with = 0; with < 2; with++) {
    g_autoptr (TestRun) again = test_run_new (
        MANUAL "isp-config=\"%s\"" SMALL TEST_SINK, with ? path : "");
    g_autoptr (GstSample) sample = NULL;

    test_run_play (again);
    sample = pull_frame (again, 6);
    assert_equals_int (test_samples_equal (tuned, sample), with);
  }
  test_remove_file (path);
}
GST_END_TEST;

GST_START_TEST (test_camautosrc_is_source_and_controller)
{
  start ("camautosrc name=src device=sim,realtime=0 sensor-mode=640x480" TUNE);
  assert_status (set ("src", "exposure-value", "0.5"), 204);
  assert_status (set ("src", "saturation", "0.5"), 204);
  assert_status (ask ("GET /launch.sh", HOST, ""), 200);
  fail_unless (strstr (answer, " camautosrc ") &&
          strstr (answer, " exposure-value=0.5 ") &&
          strstr (answer, " saturation=0.5 ") && !strstr (answer, "red-gain") &&
          !strstr (answer, " exposure-time"),
      "%s", answer);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_launch_line_is_quoted)
{
  const gchar *const odd = "it's \"$(a)\" ! `b`; \\c";
  g_autoptr (GstElement) parsed = NULL;
  g_autoptr (GstElement) controller = NULL;
  g_autofree gchar *group = NULL;
  g_auto (GStrv) words = NULL;
  GstIterator *children;
  g_auto (GValue) child = G_VALUE_INIT;

  start (SOURCE "saturation=1 isp-params=p,denoise=2" SMALL
                " ! camctrl name=ctrl ae-region=<0.0,0.0,0.5,0.5>" TUNE);
  g_object_set (test_run_element (run, "ctrl"), "group", odd, NULL);
  assert_status (ask ("GET /launch.sh", HOST, ""), 200);
  fail_unless (
      strstr (answer, " saturation=1 ") && !strstr (answer, "red-gain"), "%s",
      answer);
  *strstr (answer, " ! videoconvert") = '\0';
  fail_unless (g_shell_parse_argv (answer, NULL, &words, NULL));
  parsed = gst_parse_launchv_full (
      (const gchar **) words + 1, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  fail_unless (parsed != NULL, "%s", answer);
  gst_object_ref_sink (parsed);

  children = gst_bin_iterate_sorted (GST_BIN (parsed));
  gst_iterator_next (children, &child);
  gst_iterator_free (children);
  controller = g_value_dup_object (&child);
  g_object_get (controller, "group", &group, NULL);
  assert_equals_string (group, odd);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_bad_parts_and_steps)
{
  static const gchar *const parts[] = { "GET /pixels?", "GET /pixels?1,2,3",
    "GET /pixels?-1,0,1,1", "GET /pixels?0,0,1,1,1",
    "GET /pixels?0,0,4294967297,1" };
  static const gchar *const steps[] = { "", "[]", "{\"step\":1}",
    "{\"step\":\"x\"}", "{\"step\":\"chart\",\"corners\":[0,0]}",
    "{\"step\":\"check\",\"corners\":[0,0,2,0,1,1,0,\"a\"]}",
    "{\"step\":\"chart\",\"corners\":[0,0,1,0,1,1,0,1],\"temperature\":5}",
    "{\"step\":\"apply\",\"keep-lights\":3}" };

  start (SOURCE SMALL TUNE);
  while (ask ("GET /pixels?639,479,1,1", HOST, "") == 204)
    gst_sample_unref (test_run_pull (run));
  assert_equals_int (answer_size, strlen ("P6\n1 1\n255\n") + 3);
  assert_status (ask ("GET /pixels?639,479,2,1", HOST, ""), 409);
  assert_status (ask ("GET /pixels?0,0,0,0", HOST, ""), 409);
  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    assert_status (ask (parts[i], HOST, ""), 400);
  for (guint i = 0; i < G_N_ELEMENTS (steps); i++)
    assert_status (ask ("POST /calibrate", JSON_HEADERS, steps[i]), 400);
  assert_status (
      ask ("POST /calibrate", JSON_HEADERS, "{\"step\":\"apply\"}"), 409);
  assert_status (
      ask_running ("POST /calibrate", JSON_HEADERS, "{\"step\":\"dark\"}"),
      409);
  fail_unless (strstr (answer, "not dark") != NULL, "%s", answer);
  stop ();
}
GST_END_TEST;

static const struct
{
  const gchar *name, *caps;
} forms[] = {
  { "nv12-601", "format=NV12,colorimetry=bt601" },
  { "i420-709", "format=I420,colorimetry=bt709" },
  { "yuy2", "format=YUY2,colorimetry=bt601" },
  { "bgrx", "format=BGRx" },
};

/* White must read as clipped, and a colour as itself. */
GST_START_TEST (test_pixels_are_true)
{
  static const guint8 colours[][3] = { { 255, 255, 255 }, { 200, 90, 40 } };

  for (guint i = 0; i < G_N_ELEMENTS (colours); i++) {
    g_autofree gchar *pipeline = g_strdup_printf (
        "videotestsrc pattern=solid-color foreground-color=0xff%02x%02x%02x ! "
        "video/x-raw,width=64,height=48,%s" TUNE,
        colours[i][0], colours[i][1], colours[i][2], TEST_ROW (forms).caps);

    start (pipeline);
    while (ask ("GET /pixels?21,13,1,1", HOST, "") == 204)
      gst_sample_unref (test_run_pull (run));
    for (guint c = 0; c < 3; c++) {
      const guint8 seen = (guint8) answer[answer_size - 3 + c];

      fail_unless (ABS (seen - colours[i][c]) <= (gint) i, "%u for %u", seen,
          colours[i][c]);
    }
    stop ();
  }
}
GST_END_TEST;

static guint
calibrate (const gchar *body)
{
  return ask_running ("POST /calibrate", JSON_HEADERS, body);
}

static gdouble
figure_after (const gchar *label)
{
  const gchar *place;

  assert_status (ask ("GET /state", HOST, ""), 200);
  place = strstr (answer, label);
  fail_unless (place != NULL, "no %s", label);
  return g_ascii_strtod (place + strlen (label), NULL);
}

/* The chart's corners in this mode are at 80, 80 and 560, 400. */
static const struct
{
  const gchar *name, *pipeline, *corners;
} views[] = {
  { "camera-mirrors", SOURCE "exposure-time=7000 video-direction=horiz" SMALL,
      "0.875,0.167,0.125,0.167,0.125,0.833,0.875,0.833" },
  { "turned",
      "camautosrc device=sim,realtime=0,noise=0 sensor-mode=640x480 "
      "exposure-time=7000 video-direction=90r ! "
      "video/x-raw,width=480,height=640",
      "0.833,0.125,0.833,0.875,0.167,0.875,0.167,0.125" },
  { "isp-mirrors-and-crops",
      SOURCE "exposure-time=7000 ! video/x-bayer ! camisp video-direction=vert "
             "crop-left=64 crop-top=60",
      "0.028,0.952,0.861,0.952,0.861,0.19,0.028,0.19" },
  { "wide-pad-beside-a-tall-one",
      SOURCE
      "exposure-time=7000 src.src_0 ! video/x-raw,width=320,height=240 ! "
      "fakesink src.src ! video/x-raw,width=640,height=360",
      "0.125,0.056,0.875,0.056,0.875,0.944,0.125,0.944" },
};

GST_START_TEST (test_chart_in_any_view)
{
  g_autofree gchar *pipeline =
      g_strconcat (TEST_ROW (views).pipeline, TUNE, NULL);
  g_autofree gchar *chart = g_strdup_printf (
      "{\"step\":\"chart\",\"temperature\":4321,\"corners\":[%s]}",
      TEST_ROW (views).corners);

  start (pipeline);
  fail_unless (calibrate (chart) == 204, "%s", answer);
  fail_unless (figure_after ("\"after\":") < 1.5);
  for (guint applied = 2; applied-- > 0;) {
    assert_status (
        calibrate (applied ? "{\"step\":\"apply\"}" : "{\"step\":\"undo\"}"),
        204);
    gst_sample_unref (test_run_pull_after (run, 4));
    assert_status (ask ("GET /tuning.json", HOST, ""), 200);
    assert_equals_int (strstr (answer, "4321") != NULL, applied);
  }
  stop ();
}
GST_END_TEST;

static const struct
{
  const gchar *name, *pipeline;
  gboolean cropped;
} flats[] = {
  { "monochrome",
      "camsrc device=sim,variant=mono,realtime=0,scene=grey,shading=1 "
      "exposure-time=8000 gain=1 ! video/x-raw,format=GRAY8",
      FALSE },
  { "cropped-and-turned",
      "camsrc device=sim,realtime=0,scene=grey,shading=2 exposure-time=8000 "
      "sensor-mode=640x480 video-direction=180" SMALL,
      TRUE },
};

static gdouble
green_at (guint x, guint y)
{
  g_autofree gchar *request = g_strdup_printf ("GET /pixels?%u,%u,16,16", x, y);
  gdouble sum = 0;

  for (guint i = 0; i < 2; i++) {
    gst_sample_unref (test_run_pull_after (run, 3));
    ask (request, HOST, "");
  }
  for (gsize i = 0; i < 256; i++)
    sum += (guint8) answer[answer_size - 2 - 3 * i];
  return sum / 256;
}

GST_START_TEST (test_flat_in_any_mode)
{
  g_autofree gchar *pipeline =
      g_strconcat (TEST_ROW (flats).pipeline, TUNE, NULL);

  start (pipeline);
  fail_unless (green_at (4, 4) < 0.95 * green_at (312, 200));
  fail_unless (calibrate ("{\"step\":\"flat\"}") == 204, "%s", answer);
  assert_status (calibrate ("{\"step\":\"apply\"}"), 204);
  fail_unless (fabs (green_at (4, 4) / green_at (312, 200) - 1) < 0.015);
  assert_status (ask ("GET /state", HOST, ""), 200);
  assert_equals_int (
      strstr (answer, "\"cropped\":true") != NULL, TEST_ROW (flats).cropped);
  stop ();
}
GST_END_TEST;

static gboolean
state_has (const gchar *text)
{
  assert_status (ask ("GET /state", HOST, ""), 200);
  return strstr (answer, text) != NULL;
}

GST_START_TEST (test_warning_goes_with_its_cause)
{
  start (SOURCE SMALL " ! camctrl name=ctrl" TUNE);
  gst_sample_unref (test_run_pull_after (run, 2));
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (run->pipeline), NULL, NULL, NULL);
  assert_status (set ("src", "gain", "2"), 204);
  fail_unless (state_has ("gain has no effect"));
  g_object_set (test_run_element (run, "ctrl"), "ae-enable", FALSE, NULL);
  fail_if (state_has ("gain has no effect"));
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_says_that_the_stream_has_ended)
{
  start (SOURCE "num-buffers=1" SMALL TUNE);
  while (!state_has ("\"state\":\"ended\""))
    g_usleep (20000);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_masks_stay)
{
  g_autoptr (GstElement) source = NULL;
  g_auto (GValue) boxes = G_VALUE_INIT;
  g_auto (GStrv) words = NULL;

  start (SOURCE
      "boxes=\"<[b,x=0.1,y=0.1,width=0.3,height=0.3,fill=true]>\"" SMALL TUNE);
  assert_status (set ("src", "boxes", "null"), 403);
  assert_status (set ("src", "boxes", "[]"), 403);
  assert_status (ask_running ("GET /frame.dng", HOST, ""), 403);
  fail_unless (state_has ("privacy mask hides"));

  assert_status (ask ("GET /launch.sh", HOST, ""), 200);
  *strstr (answer, " ! ") = '\0';
  fail_unless (g_shell_parse_argv (answer, NULL, &words, NULL));
  source = gst_parse_launchv_full (
      (const gchar **) words + 1, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  fail_unless (source != NULL, "%s", answer);
  gst_object_ref_sink (source);
  g_object_get_property (
      G_OBJECT (source), "boxes", g_value_init (&boxes, GST_TYPE_ARRAY));
  assert_equals_int (gst_value_array_get_size (&boxes), 1);
  stop ();
}
GST_END_TEST;

/* Each answer is nearly a megabyte, and nobody reads them. */
GST_START_TEST (test_slow_clients_hold_no_frame_up)
{
  g_autoptr (GPtrArray) slow = g_ptr_array_new_with_free_func (g_object_unref);
  g_autoptr (GstSample) before = NULL;
  g_autoptr (GstSample) last = NULL;

  start (SOURCE SMALL TUNE);
  while (ask ("GET /pixels?0,0,1,1", HOST, "") == 204)
    gst_sample_unref (test_run_pull (run));
  before = test_run_pull (run);
  for (guint i = 0; i < 10; i++) {
    g_ptr_array_add (slow, begin_request ("GET /pixels", HOST, ""));
    g_clear_pointer (&last, gst_sample_unref);
    last = test_run_pull (run);
  }
  assert_equals_int (
      test_sample_meta (last)->sequence - test_sample_meta (before)->sequence,
      10);
  assert_status (ask ("GET /state", HOST, ""), 200);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_refuses_other_mosaics)
{
  start ("filesrc location=/dev/zero ! "
         "video/x-bayer,format=rggb,width=64,height=64"
         ",cfa=RRGGRRGGGGBBGGBB ! camisp" TUNE);
  assert_status (calibrate ("{\"step\":\"flat\"}"), 409);
  fail_unless (strstr (answer, "4x4") != NULL, "%s", answer);
  assert_status (ask_running ("GET /frame.dng", HOST, ""), 409);
  fail_unless (strstr (answer, "4x4") != NULL, "%s", answer);
  stop ();
}
GST_END_TEST;

static Suite *
camtune_suite (void)
{
  Suite *suite = suite_create ("camtune");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_foreign_headers);
  tcase_add_test (tcase, test_keeps_no_words_of_a_request);
  tcase_add_test (tcase, test_token);
  tcase_add_test (tcase, test_port_in_use);
  tcase_add_test (tcase, test_no_files);
  tcase_add_test (tcase, test_bad_values);
  tcase_add_test (tcase, test_limits);
  tcase_add_test (tcase, test_works_only_when_watched);
  tcase_add_test (tcase, test_tuning_gives_the_same_picture);
  tcase_add_test (tcase, test_camautosrc_is_source_and_controller);
  tcase_add_test (tcase, test_launch_line_is_quoted);
  tcase_add_test (tcase, test_bad_parts_and_steps);
  test_add_rows (tcase, test_pixels_are_true, TEST_TABLE (forms));
  test_add_rows (tcase, test_chart_in_any_view, TEST_TABLE (views));
  tcase_add_test (tcase, test_warning_goes_with_its_cause);
  tcase_add_test (tcase, test_says_that_the_stream_has_ended);
  test_add_rows (tcase, test_flat_in_any_mode, TEST_TABLE (flats));
  tcase_add_test (tcase, test_masks_stay);
  tcase_add_test (tcase, test_slow_clients_hold_no_frame_up);
  tcase_add_test (tcase, test_refuses_other_mosaics);
  return suite;
}

GST_CHECK_MAIN (camtune)
