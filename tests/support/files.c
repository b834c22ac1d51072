/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/files.h"

#include <glib/gstdio.h>
#include <gst/check/check.h>

#define EXIT_SKIPPED 77

static gchar *
make_folder (void)
{
  gchar *folder = g_dir_make_tmp ("gst-cam-XXXXXX", NULL);

  fail_unless (folder != NULL, "cannot write in %s", g_get_tmp_dir ());
  return folder;
}

gchar *
test_write_file (const gchar *name, const gchar *text)
{
  g_autofree gchar *folder = make_folder ();
  gchar *path = g_build_filename (folder, name, NULL);

  fail_unless (g_file_set_contents (path, text, -1, NULL));
  return path;
}

gchar *
test_write_json (const gchar *name, const gchar *text)
{
  g_autofree gchar *json = g_strdelimit (g_strdup (text), "'", '"');

  return test_write_file (name, json);
}

void
test_remove_file (const gchar *path)
{
  g_autofree gchar *folder = g_path_get_dirname (path);

  fail_if (g_unlink (path) || g_rmdir (folder), "cannot remove %s", folder);
}

static gchar *working_folder;

void
test_folder_enter (void)
{
  working_folder = make_folder ();
  fail_if (g_chdir (working_folder));
}

void
test_folder_leave (void)
{
  g_autofree gchar *folder = g_steal_pointer (&working_folder);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;

  while ((name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);

    g_remove (path);
  }
  fail_if (g_chdir ("/") || g_rmdir (folder), "cannot remove %s", folder);
}

gchar *
test_read_file (const gchar *path)
{
  gchar *text = NULL;

  fail_unless (
      g_file_get_contents (path, &text, NULL, NULL), "cannot read %s", path);
  return text;
}

gchar *
test_read_code_block (const gchar *path, const gchar *language)
{
  g_autofree gchar *fence = g_strdup_printf ("```%s\n", language);
  g_autofree gchar *page = test_read_file (path);
  const gchar *start = strstr (page, fence);
  const gchar *end = start ? strstr (start, "\n```") : NULL;

  fail_unless (end != NULL, "%s has no block of %s", path, language);
  start += strlen (fence);
  return g_strndup (start, end + 1 - start);
}

gchar *
test_data_require (const gchar *name)
{
  const gchar *data = g_getenv ("GST_CAM_TEST_DATA");
  g_autofree gchar *path = data ? g_build_filename (data, name, NULL) : NULL;

  if (!path || !g_file_test (path, G_FILE_TEST_EXISTS))
    exit (EXIT_SKIPPED);
  return g_steal_pointer (&path);
}
