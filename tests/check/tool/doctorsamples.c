/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam doctor --vi on texts from real boards. */

#include <gst/check/gstcheck.h>

#include "tests/support/files.h"
#include "tests/support/tool.h"

static const gchar *folder;

static const gchar *const samples[][2] = {
  { "a133-gc2385-guide", "running " },
  { "a733-imx219-ov13850-raw", "running running " },
  { "v821-gc1084-unused-node", "running unused " },
  { "v821-gc2083-dual-stitch", "idle running " },
  { "v821-gc4663-2in1", "idle running " },
  { "v853-gc2053-stalled-node", "running stalled running " },
};

GST_START_TEST (test_sample)
{
  g_autoptr (TestTool) tool =
      test_tool_run ("doctor --json --report /dev/null --vi '%s/vi-%s.txt'",
          folder, samples[__i__][0]);
  JsonArray *nodes = json_object_get_array_member (tool->json, "vi");
  g_autoptr (GString) states = g_string_new (NULL);

  for (guint i = 0; i < json_array_get_length (nodes); i++)
    g_string_append_printf (states, "%s ",
        json_object_get_string_member (
            json_array_get_object_element (nodes, i), "state"));
  ck_assert_str_eq (states->str, samples[__i__][1]);
  ck_assert_int_eq (tool->status, strstr (states->str, "stalled") != NULL);
}
GST_END_TEST;

static Suite *
doctorsamples_suite (void)
{
  Suite *suite = suite_create ("doctorsamples");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("data/sunxi");
  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_sample, 0, G_N_ELEMENTS (samples));
  return suite;
}

GST_CHECK_MAIN (doctorsamples)
