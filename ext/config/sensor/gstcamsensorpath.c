/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the name that a driver gives its sensor to a file. */

#include "config.h"

#include "ext/config/sensor/gstcamsensorpath.h"

#include <gst/cam/gstcamerror.h>
#include <string.h>

#define MAX_NAME_LENGTH 64
#define SEPARATORS "_-"

/* Leaves only a-z, 0-9, '_' and '-', which is what keeps it inside a folder. */
static gchar *
clean_name (const gchar *entity)
{
  /* Rockchip's and Canaan's "m00_f_" in front; the bus address behind. */
  g_autoptr (GRegex) decoration =
      g_regex_new ("^[_-]*(m[0-9]+_[bf]_)?|_[0-9]+-[0-9a-f]{4}(_.*)?$|[_-]+$",
          G_REGEX_RAW, 0, NULL);
  g_autofree gchar *name = g_strndup (entity ? entity : "", MAX_NAME_LENGTH);
  g_autofree gchar *bare = NULL;

  for (gchar *c = name; *c; c++) {
    if (g_ascii_isalnum (*c) || *c == '-')
      *c = g_ascii_tolower (*c);
    else
      *c = '_';
  }
  bare = g_regex_replace_literal (decoration, name, -1, 0, "", 0, NULL);
  return g_strdup (bare && *bare ? bare : "unknown");
}

gchar *
gst_cam_sensor_path_name (const gchar *entity)
{
  gchar *name = clean_name (entity);
  gchar *digits = name + strcspn (name, "0123456789");

  /* What follows the part number names a bus, a lens or an instance. */
  digits[strcspn (digits, SEPARATORS)] = '\0';
  return name;
}

static gchar *
user_folder (const gchar *kind)
{
  g_autofree gchar *package = g_path_get_basename (GST_CAM_DATA_DIR);

  return g_build_filename (g_get_user_data_dir (), package, kind, NULL);
}

static GStrv
list_folders (const gchar *variable_name, const gchar *kind)
{
  const gchar *variable = g_getenv (variable_name);
  g_auto (GStrv) listed =
      g_strsplit (variable ? variable : "", G_SEARCHPATH_SEPARATOR_S, -1);
  GPtrArray *folders = g_ptr_array_new ();

  for (guint i = 0; listed[i]; i++) {
    if (*listed[i])
      g_ptr_array_add (folders, g_strdup (listed[i]));
  }
  g_ptr_array_add (folders, user_folder (kind));
  g_ptr_array_add (folders, g_build_filename (GST_CAM_DATA_DIR, kind, NULL));
  g_ptr_array_add (folders, g_build_filename (GST_CAM_MODULE_DIR, kind, NULL));
  g_ptr_array_add (folders, NULL);
  return (GStrv) g_ptr_array_free (folders, FALSE);
}

/* In each folder, tries the whole name, then drops one word after the other
 * from its end. */
static gchar *
find_file (
    GStrv folders, const gchar *entity, const gchar *suffix, GPtrArray *taken)
{
  g_autofree gchar *name = clean_name (entity);

  for (; *folders; folders++) {
    for (gsize length = strlen (name); length > 0; length--) {
      g_autofree gchar *file =
          g_strdup_printf ("%.*s%s", (gint) length, name, suffix);
      g_autofree gchar *path = g_build_filename (*folders, file, NULL);

      if ((name[length] && !strchr (SEPARATORS, name[length])) ||
          (taken &&
              g_ptr_array_find_with_equal_func (
                  taken, path, g_str_equal, NULL)))
        continue;
      /* A broken link is to be reported, not passed over. */
      if (g_file_test (path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK))
        return g_steal_pointer (&path);
    }
  }
  return NULL;
}

static void
set_not_found (
    const gchar *entity, const gchar *suffix, GStrv folders, GError **error)
{
  g_autofree gchar *name = gst_cam_sensor_path_name (entity);
  g_autofree gchar *folder = user_folder ("sensors");
  g_autofree gchar *searched = g_strjoinv (", ", folders);
  g_autofree gchar *message =
      g_strdup_printf ("No description of the sensor %s. Write %s/%s%s as "
                       "docs/guide/new-sensor.md shows (searched: %s).",
          name, folder, name, suffix, searched);
  g_autofree gchar *valid = g_utf8_make_valid (message, -1);

  g_set_error_literal (error, GST_CAM_ERROR, GST_CAM_ERROR_NOT_FOUND, valid);
}

gchar *
gst_cam_sensor_path_find (
    const gchar *entity, const gchar *suffix, GError **error)
{
  return gst_cam_sensor_path_find_other (entity, suffix, NULL, error);
}

gchar *
gst_cam_sensor_path_find_tuning (const gchar *entity)
{
  g_auto (GStrv) folders = list_folders ("GST_CAM_TUNING_PATH", "tuning");

  return find_file (folders, entity, ".json", NULL);
}

gchar *
gst_cam_sensor_path_find_other (
    const gchar *entity, const gchar *suffix, GPtrArray *taken, GError **error)
{
  g_auto (GStrv) folders = list_folders ("GST_CAM_SENSOR_PATH", "sensors");
  gchar *path = find_file (folders, entity, suffix, taken);

  if (!path)
    set_not_found (entity, suffix, folders, error);
  return path;
}
