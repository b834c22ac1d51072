/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camtune's guards and exports, as a client on loopback meets them. */

#include <gio/gio.h>
#include <string.h>

#include "tests/support/pipeline.h"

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

/* Returns the status. */
static guint
ask (const gchar *request, const gchar *headers, const gchar *body)
{
  g_autofree gchar *text =
      g_strdup_printf ("%s HTTP/1.1\r\n%sContent-Length: %zu\r\n\r\n%s",
          request, headers, strlen (body), body);
  g_autoptr (GSocket) socket = send_text (text);
  g_autoptr (GString) all = g_string_new (NULL);
  gchar part[4096];
  gssize size;

  while ((size = g_socket_receive (socket, part, sizeof part, NULL, NULL)) > 0)
    g_string_append_len (all, part, size);
  fail_unless (
      strstr (all->str, "\r\n\r\n") != NULL, "no answer to %s", request);
  g_free (answer);
  answer = g_strdup (strstr (all->str, "\r\n\r\n") + 4);
  return (guint) g_ascii_strtoull (all->str + strlen ("HTTP/1.1 "), NULL, 10);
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
  return suite;
}

GST_CHECK_MAIN (camtune)
