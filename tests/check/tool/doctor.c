/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam list and doctor, on every board with every fault. */

#include <gst/check/gstcheck.h>

#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define DOCTOR "doctor --json --report /dev/null "

typedef struct
{
  const gchar *options;
  /* "" if the picture does not suffer. */
  const gchar *step;
} Case;

static const struct
{
  const gchar *name;
  /* Its driver's strides are never believed. */
  gboolean ignores_stride;
} boards[] = {
  { "generic", FALSE },
  { "i2c", FALSE },
  { "gmsl,size=320x240", FALSE },
  { "k510", TRUE },
  { "tvd", TRUE },
  { "vin", TRUE },
  { "rdk-x5", FALSE },
  { "rdk-s100", FALSE },
};

static const Case common[] = {
  { "none", "" },
  { "stall", "frames" },
  { "stall-once", "frames" },
  { "unplug", "node" },
  { "drop", "rate" },
  { "corrupt", "content" },
  { "short", "frames" },
  { "busy", "permissions" },
  { "permission", "permissions" },
  { "bad-index", "frames" },
  { "bad-stride", "frames" },
  { "out-of-order", "" },
};

static const Case wired[] = {
  { "i2c-nak", "i2c-answer" },
  { "i2c-flaky", "i2c-answer" },
  { "i2c-zeros", "chip-id" },
  { "wrong-id", "chip-id" },
  { "nak-init", "read-back" },
  { "nak-start", "read-back" },
  { "gpio-busy", "power" },
};

static const Case special[] = {
  { "i2c,fault=gpio-fail", "power" },
  /* Its pins get their levels as they are requested, and are never set. */
  { "gmsl,size=320x240,fault=gpio-fail", "" },
  { "gmsl,fault=cable", "link-lock" },
  { "gmsl,fault=no-lock", "link-lock" },
  { "gmsl,fault=link-rate", "link-lock" },
  { "gmsl,fault=no-serializer", "i2c-answer" },
  { "gmsl,fault=no-deserializer", "i2c-answer" },
  { "gmsl,fault=serializer-id", "chip-id" },
  { "gmsl,fault=deserializer-id", "chip-id" },
  /* One camera still gives its picture. */
  { "k510,fault=scratch-full", "" },
  { "vin,fault=settle", "frames" },
  { "tvd,signal=0", "link-lock" },
  { "generic,variant=none", "driver" },
  { "rdk-x5,variant=hbn", "driver" },
};

static void
expect_step (const gchar *device, const gchar *step)
{
  g_autoptr (TestTool) tool =
      test_tool_run (DOCTOR "sim:%s,realtime=0,noise=0", device);
  const gchar *found = json_object_has_member (tool->json, "broken")
      ? json_object_get_string_member (tool->json, "broken")
      : "";

  fail_unless (g_str_equal (found, step) && tool->status == (step[0] != '\0'),
      "%s: expected \"%s\": %.1500s", device, step, tool->out);
}

GST_START_TEST (test_common_fault)
{
  const Case *fault = &TEST_ROW (common);
  g_autofree gchar *device =
      g_strdup_printf ("%s,fault=%s", TEST_ROW (boards).name, fault->options);
  gboolean harmless = TEST_ROW (boards).ignores_stride &&
      g_str_equal (fault->options, "bad-stride");

  expect_step (device, harmless ? "" : fault->step);
}
GST_END_TEST;

static const gchar *const wired_boards[] = { "i2c", "gmsl,variant=raw" };

GST_START_TEST (test_wiring_fault)
{
  const Case *fault = &TEST_ROW (wired);
  g_autofree gchar *device =
      g_strdup_printf ("%s,fault=%s", TEST_ROW (wired_boards), fault->options);

  expect_step (device, fault->step);
}
GST_END_TEST;

GST_START_TEST (test_fault_of_one_board)
{
  expect_step (special[__i__].options, special[__i__].step);
}
GST_END_TEST;

GST_START_TEST (test_eight_bit_address)
{
  g_autoptr (TestTool) tool =
      test_tool_run (DOCTOR "--i2c-address 0x20 sim:i2c,realtime=0");

  fail_unless (strstr (json_object_get_string_member (tool->json, "remedy"),
      "--i2c-address 0x10"));
}
GST_END_TEST;

GST_START_TEST (test_sweep_finds_the_window)
{
  g_autoptr (TestTool) tool =
      test_tool_run (DOCTOR "--sweep-settle sim:vin,realtime=0,fault=settle");

  ck_assert_int_eq (
      json_object_get_int_member (tool->json, "settle-time"), 0x58);
  fail_unless (json_object_has_member (tool->json, "vi"));
}
GST_END_TEST;

GST_START_TEST (test_list)
{
  g_autoptr (TestTool) tool =
      test_tool_run ("list --json sim:%s,realtime=0", boards[__i__].name);
  JsonObject *first = json_array_get_object_element (
      json_object_get_array_member (tool->json, "cameras"), 0);

  fail_unless (tool->status == 0, "%.1500s", tool->out);
  fail_unless (json_object_has_member (first, "modes"));
  fail_unless (strstr (
      json_object_get_string_member (first, "pipeline"), "src device="));
}
GST_END_TEST;

static Suite *
doctor_suite (void)
{
  Suite *suite = suite_create ("doctor");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_common_fault, TEST_TABLE_BY (common, options),
      TEST_TABLE (boards));
  test_add_rows (tcase, test_wiring_fault, TEST_TABLE_BY (wired, options),
      TEST_STRINGS (wired_boards));
  tcase_add_loop_test (
      tcase, test_fault_of_one_board, 0, G_N_ELEMENTS (special));
  tcase_add_test (tcase, test_eight_bit_address);
  tcase_add_test (tcase, test_sweep_finds_the_window);
  tcase_add_loop_test (tcase, test_list, 0, G_N_ELEMENTS (boards));
  return suite;
}

GST_CHECK_MAIN (doctor)
