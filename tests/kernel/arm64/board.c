/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/arm64/board.h"

#include <errno.h>
#include <stdio.h>

#define PARAMETERS "/sys/module/camboard/parameters/"

void
board_plug (const gchar *pair)
{
  board_set ("plug", "%s", pair);
}

void
board_set (const gchar *name, const gchar *format, ...)
{
  g_autofree gchar *path = g_strconcat (PARAMETERS, name, NULL);
  FILE *file = fopen (path, "we");
  va_list args;

  fail_unless (file, "this suite runs under ./dev test-kernel arm64 only");
  va_start (args, format);
  vfprintf (file, format, args);
  va_end (args);
  fail_unless (
      fclose (file) == 0, "cannot set %s: %s", name, g_strerror (errno));
}

gdouble
board_get (const gchar *name)
{
  g_autofree gchar *path = g_strconcat (PARAMETERS, name, NULL);
  g_autofree gchar *text = test_read_file (path);

  return g_ascii_strtod (text, NULL);
}

gboolean
board_runs_all (void)
{
  const gchar *value = g_getenv ("GST_CAM_TEST_LONG");

  return value && value[0];
}

gboolean
board_is_wanted (const gchar *pair, gboolean quick)
{
  const gchar *list = g_getenv ("GST_CAM_TEST_BOARDS");
  g_auto (GStrv) patterns = NULL;

  if (!list)
    return quick || board_runs_all ();
  patterns = g_strsplit (list, ",", -1);
  for (gchar **pattern = patterns; *pattern; pattern++) {
    if (g_pattern_match_simple (*pattern, pair))
      return TRUE;
  }
  return FALSE;
}
