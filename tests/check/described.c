/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/described.h"

#include <glib/gstdio.h>
#include <gst/check/check.h>

#define VARIABLE "GST_CAM_SENSOR_PATH"

static gchar *folder;
static gchar *file;
static gchar *old_path;

void
test_description_install (const gchar *name, const gchar *text)
{
  g_autofree gchar *path = NULL;

  folder = g_dir_make_tmp ("sensors-XXXXXX", NULL);
  file = g_strdup_printf ("%s/%s.json", folder, name);
  fail_unless (g_file_set_contents (file, text, -1, NULL));
  old_path = g_strdup (g_getenv (VARIABLE));
  path = g_strjoin (":", folder, old_path, NULL);
  g_setenv (VARIABLE, path, TRUE);
}

void
test_description_remove (void)
{
  g_setenv (VARIABLE, old_path ? old_path : "", TRUE);
  fail_if (g_remove (file) || g_rmdir (folder));
  g_clear_pointer (&folder, g_free);
  g_clear_pointer (&file, g_free);
  g_clear_pointer (&old_path, g_free);
}
