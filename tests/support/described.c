/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/described.h"

#include "tests/support/files.h"

#define VARIABLE "GST_CAM_SENSOR_PATH"

static gchar *file;
static gchar *old_path;

void
test_description_install (const gchar *name, const gchar *text)
{
  g_autofree gchar *leaf = g_strconcat (name, ".json", NULL);
  g_autofree gchar *folder = NULL, *path = NULL;

  file = test_write_file (leaf, text);
  folder = g_path_get_dirname (file);
  old_path = g_strdup (g_getenv (VARIABLE));
  path = g_strjoin (":", folder, old_path, NULL);
  g_setenv (VARIABLE, path, TRUE);
}

void
test_description_remove (void)
{
  g_setenv (VARIABLE, old_path ? old_path : "", TRUE);
  test_remove_file (file);
  g_clear_pointer (&file, g_free);
  g_clear_pointer (&old_path, g_free);
}
