/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc with Allwinner's ISP library, for which a stand-in is loaded first:
 * the loader then knows it by its name. */

#include <gmodule.h>

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define BOARD "sim:vin,realtime=0,noise=0"
#define SMALL "video/x-raw,width=320,height=240"
#define SOURCE "camsrc name=src device=" BOARD
#define ASKED " vendor-params=p,isp-library=true"

static gpointer
stand_in (const gchar *name)
{
  GModule *module = g_module_open (STAND_IN, G_MODULE_BIND_LOCAL);
  gpointer symbol = NULL;

  fail_unless (module && g_module_symbol (module, name, &symbol));
  return symbol;
}

static const struct
{
  const gchar *name, *rest, *calls;
} pipelines[] = {
  { "one output", ASKED " ! " SMALL " ! fakesink",
      "open id0 init0 run0 stop0 join0 exit0 close " },
  { "RGB", ASKED " ! " SMALL ",format=RGB ! fakesink",
      "open id0 init0 run0 stop0 join0 exit0 close " },
  { "two outputs",
      ASKED " ! " SMALL " ! fakesink src.src_0 ! " SMALL " ! fakesink",
      "open id0 init0 run0 id4 stop0 join0 exit0 close " },
  { "merged", ",tree=single" ASKED ",dma-merge=true ! " SMALL " ! fakesink",
      "open id1 stitch1 sync3 init0 run0 init1 run1 stop0 join0 exit0 stop1 "
      "join1 exit1 close " },
  { "not asked", " ! " SMALL " ! fakesink", "" },
  { "declined", " vendor-params=p,isp-library=false ! " SMALL " ! fakesink",
      "" },
};

GST_START_TEST (test_order_of_calls)
{
  gchar *calls = stand_in ("stand_in_calls");
  g_autoptr (TestRun) run =
      test_run_new (SOURCE "%s", TEST_ROW (pipelines).rest);

  calls[0] = '\0';
  test_run_limit (run, 2);
  fail_unless (test_run_to_end (run));
  test_run_assert_quiet (run);
  fail_unless_equals_string (calls, TEST_ROW (pipelines).calls);
}
GST_END_TEST;

GST_START_TEST (test_we_stand_aside)
{
  G_GNUC_UNUSED const gchar *calls = stand_in ("stand_in_calls");
  g_autoptr (GstCamSys) board = test_board_open (BOARD);
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ASKED " ! camctrl ! " SMALL TEST_SINK);
  g_autoptr (GstSample) sample = test_run_take (run, 5);
  const GstCamFrameMeta *meta = test_sample_meta (sample);

  assert_near (meta->limits.max_exposure_us, 0, 0);
  assert_near (meta->red_gain, 0, 0);
  assert_board_has (board, "isp0.loads", 0);
  assert_board_has (board, "isp0.measures", 0);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  fail_unless_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "camctrl stands aside"), 1);
}
GST_END_TEST;

GST_START_TEST (test_missing_library_names_the_package)
{
  g_autoptr (TestRun) run = test_run_new (SOURCE ASKED " ! fakesink");

  test_run_expect_error (
      run, "libAWIspApi.so", "libawispapi-isp-602-arm64", NULL);
}
GST_END_TEST;

GST_START_TEST (test_server_keeps_the_isp)
{
  g_autoptr (TestRun) run =
      test_run_new (SOURCE ",isp-owner=server" ASKED " ! fakesink");

  test_run_expect_error (run, "isp-library", "ISP server", NULL);
}
GST_END_TEST;

GST_START_TEST (test_failure_is_not_tried_again)
{
  gchar *calls = stand_in ("stand_in_calls");
  g_autoptr (TestRun) failed = test_run_new (SOURCE ASKED " ! fakesink");
  g_autoptr (TestRun) again = test_run_new (SOURCE ASKED " ! fakesink");

  calls[0] = '\0';
  *(gboolean *) stand_in ("stand_in_fails") = TRUE;
  test_run_expect_error (failed, "isp_init failed", NULL);
  test_run_expect_error (again, "cannot try again", NULL);
  fail_unless_equals_string (calls, "open id0 failure0 close open id0 close ");
}
GST_END_TEST;

static Suite *
vinlibrary_suite (void)
{
  Suite *suite = suite_create ("vinlibrary");
  TCase *tcase = tcase_create ("general");

  /* In an order that also holds without fork. */
  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_missing_library_names_the_package);
  tcase_add_test (tcase, test_server_keeps_the_isp);
  test_add_rows (tcase, test_order_of_calls, TEST_TABLE (pipelines));
  tcase_add_test (tcase, test_we_stand_aside);
  tcase_add_test (tcase, test_failure_is_not_tried_again);
  return suite;
}

GST_CHECK_MAIN (vinlibrary)
