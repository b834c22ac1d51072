/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The JSON reader: files as people save them, messages and limits. */

#include "ext/config/json/gstcamjson.h"
#include "ext/config/json/gstcamjsontext.h"

#include <glib/gstdio.h>
#include <unistd.h>

#include "tests/support/pipeline.h"

#define REST "\"name\":\"a//b\",\"on\":true,\"list\":[1.5,-2]"
#define CLEAN "{\"version\":1,\"size\":{\"line-length\":43}," REST "}"
#define RESULT "43 a//b 1 1.5 -2"

/* Reads a small format. Returns its values and warnings, or the error. */
static gchar *
read_sample (gconstpointer data, gsize size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamJson) root = gst_cam_json_parse ("f", data, size, &error);
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GString) out = g_string_new (NULL);
  GstCamJson *list;

  if (root) {
    gst_cam_json_version (root, 1);
    gst_cam_json_ignore (root, "vendor");
    g_string_printf (out, "%u",
        gst_cam_json_uint (
            gst_cam_json_object (root, "size"), "line-length", 1, 99, 7));
    g_string_append_printf (
        out, " %s", gst_cam_json_string (root, "name", "-"));
    g_string_append_printf (
        out, " %d", gst_cam_json_boolean (root, "on", FALSE));
    list = gst_cam_json_array (root, "list", 1, 2);
    for (guint i = 0; i < gst_cam_json_length (list); i++)
      g_string_append_printf (out, " %g",
          gst_cam_json_double (gst_cam_json_at (list, i), NULL, -2, 2.5, 0));
    gst_cam_json_finish (root, warnings, &error);
  }
  if (error) {
    fail_unless (g_error_matches (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG));
    return g_strdup (error->message);
  }
  for (guint i = 0; i < warnings->len; i++)
    g_string_append_printf (out, "|%s", (const gchar *) warnings->pdata[i]);
  return g_strdup (out->str);
}

static void
check_sample (const gchar *text, const gchar *expected)
{
  g_autofree gchar *result = read_sample (text, strlen (text));

  fail_unless_equals_string (result, expected);
}

GST_START_TEST (test_saved_variants)
{
  static const gchar *const variants[] = {
    CLEAN,
    "\xef\xbb\xbf" CLEAN,
    "// a \"b\r\n# c\r/* d\n * e */" CLEAN "\r\n// end",
    "/* \xd6\xd0\x81\\*/ // \xce\xc4\x81\\\n" CLEAN,
    "{\"version\":1,\"size\":{\"line-length\":0x2B,},\u00a0" REST ",}",
    "{\"version\":\"1\",\"size\":{\"line-length\":\" 0x2b \"}," REST "}",
    "{\"version\":1.0,\"size\":{\"line-length\":043}," REST "}",
    "{\"Version \":1,\"\tSIZE\":{\"Line_Length\":4.3e1}," REST "}",
    "{\"//\":1,\"//\":2,\"comment\":[\"\\ud83d\\ude00\"],\"$schema\":\"\","
    "\"vendor\":{\"x\":1},\"version\":1,\"size\":{\"line-length\":43},"
    "\"name\":\"a\\/\\u002fb\",\"on\":True,\"list\":[\"1.5\",-2,]}",
  };

  for (guint i = 0; i < G_N_ELEMENTS (variants); i++)
    check_sample (variants[i], RESULT);
  check_sample ("{\"version\":1,\"size\":null}", "7 - 0");
  check_sample ("{\"version\":1,\"name\":\"\u4e2d\"}", "7 \u4e2d 0");
}
GST_END_TEST;

GST_START_TEST (test_utf16)
{
  for (guint i = 0; i < 4; i++) {
    glong length;
    g_autofree gunichar2 *units =
        g_utf8_to_utf16 ("\ufeff// \u4e2d\r\n" CLEAN, -1, NULL, &length, NULL);
    const gsize skip = i / 2;
    const gsize size = 2 * ((gsize) length - skip);
    g_autofree gchar *whole = NULL;
    g_autofree gchar *cut = NULL;

    for (glong j = 0; i % 2 && j < length; j++)
      units[j] = GUINT16_SWAP_LE_BE (units[j]);
    whole = read_sample (units + skip, size);
    cut = read_sample (units + skip, size - 1);
    fail_unless_equals_string (whole, RESULT);
    fail_unless_equals_string (cut, "f: not text in UTF-8 or UTF-16");
  }
}
GST_END_TEST;

GST_START_TEST (test_syntax_errors)
{
  check_sample (
      "", "f:1: expected a JSON object, starting with {, but the file ends");
  check_sample ("{\r\n\"a\":1\r\n\"b\":2}",
      "f:3: expected a comma or }, found `\"b\":2}`");
  check_sample ("{\"a\":[1,5 2]}", "f:1: expected a comma or ], found `2]}`");
  check_sample (
      "{a:1}", "f:1: expected a key in double quotes or }, found `a:1}`");
  check_sample (
      "{}\n}", "f:2: expected nothing after the closing }, found `}`");
  check_sample ("{\n/*\n\n", "f:2: this comment is never closed with */");
  check_sample ("{\"a\":\"b\n}", "f:1: a string lacks its closing quote");
  check_sample ("{\"a\":\"\x83\\\"}",
      "f:1: a string is not in UTF-8; save the file as UTF-8");
  check_sample ("{\"a\":\"\\ud800\"}",
      "f:1: expected an escape such as \\\\ for a backslash, found "
      "`\\ud800\"}`");
}
GST_END_TEST;

GST_START_TEST (test_value_errors)
{
  static const gchar *const cases[][2] = {
    { "\"size\":{\n\"line-length\":100},\"on\":2",
        "f:2: size.line-length: expected a whole number from 1 to 99, found "
        "`100`" },
    { "\"size\":{\"line-length\":1.5}",
        "f:1: size.line-length: expected a whole number from 1 to 99, found "
        "`1.5`" },
    { "\"size\":{\"line-length\":0x10000000000000001}",
        "f:1: size.line-length: expected a whole number from 1 to 99, found "
        "`0x10000000000000001`" },
    { "\"list\":[1,\"1,5\"]",
        "f:1: list[1]: expected a number from -2 to 2.5, found `1,5`" },
    { "\"list\":[null]",
        "f:1: list[0]: expected a number from -2 to 2.5, found null" },
    { "\"list\":[1,1,1]",
        "f:1: list: expected an array of length 1 to 2, found an array of "
        "length 3" },
    { "\"size\":3", "f:1: size: expected an object, found `3`" },
    { "\"on\":\"yes\"",
        "f:1: on: expected one of `false`, `true`, `0`, `1`, found `yes`" },
    { "\"on\":1,\n\"ON \":0",
        "f:2: ON: already set on line 1; keep one of the two" },
    { "\"size\":{},\"size\":{}",
        "f:1: size: already set on line 1; keep one of the two" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *text =
        g_strdup_printf ("{\"version\":1,%s}", cases[i][0]);

    check_sample (text, cases[i][1]);
  }
  check_sample ("{}", "f:1: version: missing; add \"version\": 1");
  check_sample ("{\"size\":3,\"version\":2}",
      "f:1: version: the file has version 2, but this release reads up to "
      "version 1; update gst-plugins-cam");
}
GST_END_TEST;

GST_START_TEST (test_warnings)
{
  g_autoptr (GString) text = g_string_new ("{\"version\":1");
  g_autofree gchar *result = NULL;

  check_sample ("{\"version\":1,\"nmae\":{\"x\":1},\n\"size\":{\"lenght\":2}}",
      "7 - 0|f:1: nmae: unknown key, ignored; the nearest known one is name"
      "|f:2: size.lenght: unknown key, ignored; the nearest known one is "
      "line-length");
  check_sample (
      "{\"version\":1,\"on\":1,\n\"on\":1}", "7 - 1|f:2: on: repeats line 1");

  for (guint i = 0; i < 100; i++)
    g_string_append_printf (text, ",\"k%u\":1", i);
  g_string_append_c (text, '}');
  result = read_sample (text->str, text->len);
  fail_unless (strstr (result, "k19:") && !strstr (result, "k20:"));
  fail_unless (g_str_has_suffix (result, "|f: further warnings are left out"));
}
GST_END_TEST;

GST_START_TEST (test_limits)
{
  for (guint depth = 32; depth <= 33; depth++) {
    g_autofree gchar *open = g_strnfill (depth - 1, '[');
    g_autofree gchar *close = g_strnfill (depth - 1, ']');
    g_autofree gchar *text =
        g_strdup_printf ("{\"version\":1,\"vendor\":%s%s}", open, close);

    check_sample (text,
        depth == 32 ? "7 - 0"
                    : "f:1: nested deeper than the limit of 32 levels");
  }

  g_autoptr (GString) many = g_string_new ("{\"a\":[");

  for (guint i = 0; i < GST_CAM_JSON_MAX_VALUES; i++)
    g_string_append (many, "\"\",");
  check_sample (many->str, "f:1: more values than the limit of 200000");
}
GST_END_TEST;

static void
check_refused (const gchar *path, const gchar *reason)
{
  g_autoptr (GError) error = NULL;

  fail_if (gst_cam_json_load (path, &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, reason);
  fail_unless (g_str_has_prefix (error->message, path), "%s", error->message);
}

GST_START_TEST (test_unreadable_paths)
{
  g_autofree gchar *path = test_write_file ("a.json", "");
  g_autofree gchar *folder = g_path_get_dirname (path);

  check_refused (folder, "it is a folder");
  check_refused (path, "the file ends");
  fail_if (truncate (path, 1 << 30));
  check_refused (path, "larger than the limit of 4 MiB");
  fail_if (g_remove (path));
  check_refused (path, "No such file");
  fail_if (mkfifo (path, 0600));
  check_refused (path, "not a regular file");
  test_remove_file (path);
}
GST_END_TEST;

GST_START_TEST (test_damaged_files)
{
  static const gchar bytes[] = "{}[]\",:\\/*#u0x-. \n\t\x7f\xc3\xff";
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (guint i = 0; i < 3000; i++) {
    gchar text[] = CLEAN;
    g_autofree gchar *result = NULL;

    for (guint j = 0; j <= i % 3; j++)
      text[g_rand_int (random) % sizeof text] =
          bytes[g_rand_int (random) % sizeof bytes];
    result = read_sample (text, sizeof text - 1);
    fail_unless (g_utf8_validate (result, -1, NULL));
    /* That is how json-glib names its input: it must never get to object. */
    fail_if (strstr (result, "<data>"), "%s: %s", text, result);
  }
}
GST_END_TEST;

static Suite *
json_suite (void)
{
  Suite *suite = suite_create ("json");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_saved_variants);
  tcase_add_test (tcase, test_utf16);
  tcase_add_test (tcase, test_syntax_errors);
  tcase_add_test (tcase, test_value_errors);
  tcase_add_test (tcase, test_warnings);
  tcase_add_test (tcase, test_limits);
  tcase_add_test (tcase, test_unreadable_paths);
  tcase_add_test (tcase, test_damaged_files);
  return suite;
}

GST_CHECK_MAIN (json)
