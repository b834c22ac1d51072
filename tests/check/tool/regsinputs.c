/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The register lists of the outside data that release 0.1.0 misread. */

#include "tests/support/files.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define THREE \
  "[\"0x0114\",\"0x01\"],[\"0x012a\",\"0x18\"],[\"0x012b\",\"0x00\"]"
#define RESET(us) \
  "[\"0x0103\",\"0x01\"],{\"sleep-us\":" #us "},[\"0x0100\",\"0x00\"]"

static const TestText inputs[] = {
  { "marker-ffff.c", RESET (16000) },
  { "semicolons.txt", THREE },
  { "cr-line-ends.txt", THREE },
  { "if0.c", "[\"0x3000\",\"0x02\"]" },
  { "define.c", "[\"0x0100\",\"0x00\"]" },
  { "expression.c", "[\"0x380c\",\"0x09\"]" },
  { "reg-equals.cfg", RESET (10000) },
};

static const gchar *folder;

GST_START_TEST (test_input)
{
  g_autofree gchar *quoted = g_shell_quote (folder);
  g_autoptr (TestTool) tool = test_tool_run (
      "regs import %s/%s --sensor imx219 --size 640x480 --bits 10 "
      "--pixel-rate 1e8 --line-length 3448 --frame-length 1000",
      quoted, TEST_ROW (inputs).name);
  g_autofree gchar *wanted =
      g_strconcat ("\"table\":[", TEST_ROW (inputs).value, "]", NULL);
  g_auto (GStrv) words = g_strsplit_set (tool->out, " \n", -1);
  g_autofree gchar *seen = g_strjoinv ("", words);

  assert_equals_string (tool->err, "");
  fail_unless (strstr (seen, wanted), "%s", seen);
}
GST_END_TEST

static Suite *
regsinputs_suite (void)
{
  Suite *suite = suite_create ("regsinputs");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("inputs");
  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_input, TEST_TABLE (inputs));
  return suite;
}

GST_CHECK_MAIN (regsinputs)
