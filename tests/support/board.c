/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/board.h"

#include <string.h>

GstCamSys *
test_board_open (const gchar *device)
{
  const gchar *name;
  GstCamSys *board = gst_cam_sys_for_device (device, &name, NULL);

  fail_unless (board != NULL, "cannot open %s", device);
  return board;
}

gdouble
test_board_get (GstCamSys *board, const gchar *key)
{
  g_autofree gchar *text =
      gst_cam_sys_read_text (board, "/sys/kernel/debug/sim/state");
  g_autofree gchar *prefix = g_strconcat (key, "=", NULL);
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);

  for (guint i = 0; lines[i]; i++) {
    if (g_str_has_prefix (lines[i], prefix))
      return g_ascii_strtod (lines[i] + strlen (prefix), NULL);
  }
  ck_abort_msg ("the board's state has no %s", key);
  return 0;
}

void
test_board_assert_idle (GstCamSys *board)
{
  assert_board_has (board, "descriptors", 0);
  assert_board_has (board, "mappings", 0);
  assert_board_has (board, "camera0.streaming", 0);
  assert_board_has (board, "camera0.powered", 0);
}

const gchar *const test_orders_of_four[24] = { "0123", "0132", "0213", "0231",
  "0312", "0321", "1023", "1032", "1203", "1230", "1302", "1320", "2013",
  "2031", "2103", "2130", "2301", "2310", "3012", "3021", "3102", "3120",
  "3201", "3210" };

guint64
test_run_stat (TestRun *run, const gchar *field)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 value = 0;

  g_object_get (test_run_element (run, "src"), "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, field, &value));
  return value;
}

gdouble
test_sample_green (GstSample *sample)
{
  const GstCamStats *stats = test_sample_meta (sample)->stats;
  gdouble sum = 0;

  fail_unless (stats != NULL, "the frame has no statistics");
  for (guint i = 0; i < stats->columns * stats->rows; i++)
    sum += stats->zones[i].green;
  return sum / stats->columns / stats->rows;
}

void
test_sample_assert_chart (GstSample *sample, gint x, gint y, gint pitch)
{
  /* The third row begins with blue, green and red. */
  for (gint column = 0; column < 3; column++) {
    gint strong = 2 - column;
    gdouble rgb[3];

    test_sample_rgb (sample, x + column * pitch - pitch / 4,
        y + 2 * pitch - pitch / 4, pitch / 2, pitch / 2, rgb);
    fail_unless (rgb[strong] > rgb[(strong + 1) % 3] + 15 &&
            rgb[strong] > rgb[(strong + 2) % 3] + 15,
        "patch %d of the third row is %.0f, %.0f, %.0f", column, rgb[0], rgb[1],
        rgb[2]);
  }
}
