/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/gmslboard.h"

gdouble
get_numbered (GstCamSys *board, const gchar *part, guint n, const gchar *field)
{
  g_autofree gchar *key = g_strdup_printf ("%s%u.%s", part, n, field);

  return test_board_get (board, key);
}

void
assert_left_tidy (GstCamSys *board)
{
  assert_board_has (board, "i2c.collisions", 0);
  assert_board_has (board, "descriptors", 0);
  for (guint i = 0; i < N_CAMERAS; i++)
    assert_near (get_numbered (board, "link", i, "powered"), 0, 0);
}

GstBuffer *
pull_buffer (TestRun *run)
{
  g_autoptr (GstSample) sample = test_run_pull (run);

  return gst_buffer_ref (gst_sample_get_buffer (sample));
}

void
pull_past_outage (TestRun *run)
{
  gst_buffer_unref (pull_buffer (run));
  for (guint i = 0; i < 100; i++) {
    g_autoptr (GstBuffer) buffer = pull_buffer (run);

    if (GST_BUFFER_IS_DISCONT (buffer))
      return;
  }
  ck_abort_msg ("no buffer is DISCONT");
}
