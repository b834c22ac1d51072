/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/io/gstcamsys.h"

#include <errno.h>
#include <fcntl.h>
#include <gmodule.h>
#include <stdlib.h>
#include <string.h>

#include "ext/io/gstcamlinux.h"
#include "gst/cam/gstcamerror.h"

#define MAX_TEXT_SIZE ((gsize) 1024 * 1024)

static GstCamSys *
open_simulator (const gchar *spec, GError **error)
{
  const gchar *directory = g_getenv ("GST_CAM_MODULE_DIR");
  g_autofree gchar *path =
      g_build_filename (directory ? directory : GST_CAM_MODULE_DIR,
          "lib" GST_CAM_SYS_MODULE_NAME "." G_MODULE_SUFFIX, NULL);
  GModule *module = g_module_open (path, G_MODULE_BIND_LOCAL);
  gpointer entry;

  if (!module || !g_module_symbol (module, GST_CAM_SYS_MODULE_ENTRY, &entry)) {
    g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_NOT_FOUND,
        "The simulator is not installed: %s", g_module_error ());
    g_clear_pointer (&module, g_module_close);
    return NULL;
  }

  /* Buffers can outlive every element, and their tables with them. */
  g_module_make_resident (module);
  return ((GstCamSysOpenFunc) entry) (spec, error);
}

GstCamSys *
gst_cam_sys_for_device (const gchar *device, const gchar **name, GError **error)
{
  if (device && g_str_has_prefix (device, "sim") && strchr (":,", device[3])) {
    *name = "";
    return open_simulator (device + 3, error);
  }

  *name = device ? device : "";
  return gst_cam_linux_new ();
}

GstCamSys *
gst_cam_sys_ref (GstCamSys *sys)
{
  g_atomic_ref_count_inc (&sys->refs);
  return sys;
}

void
gst_cam_sys_unref (GstCamSys *sys)
{
  if (g_atomic_ref_count_dec (&sys->refs))
    sys->free (sys);
}

GBytes *
gst_cam_sys_read_bytes (GstCamSys *sys, const gchar *path)
{
  int fd = sys->open (sys, path, O_RDONLY | O_NONBLOCK);
  GString *text;
  gssize length;
  int code;

  if (fd < 0)
    return NULL;

  text = g_string_new (NULL);
  do {
    gchar chunk[4096];

    length = sys->read (sys, fd, chunk, sizeof (chunk));
    code = length < 0 ? errno : EFBIG;
    g_string_append_len (text, chunk, MAX (length, 0));
  } while (length < 0 ? code == EINTR : length && text->len <= MAX_TEXT_SIZE);
  sys->close (sys, fd);

  if (length != 0) {
    g_string_free (text, TRUE);
    errno = code;
    return NULL;
  }
  return g_string_free_to_bytes (text);
}

gchar *
gst_cam_sys_read_text (GstCamSys *sys, const gchar *path)
{
  g_autoptr (GBytes) bytes = gst_cam_sys_read_bytes (sys, path);

  if (!bytes)
    return NULL;
  return g_strchomp (
      g_strndup (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes)));
}

int
gst_cam_sys_write_text (GstCamSys *sys, const gchar *path, const gchar *text)
{
  int fd = sys->open (sys, path, O_WRONLY);
  int code =
      fd < 0 || sys->write (sys, fd, text, strlen (text)) < 0 ? errno : 0;

  if (fd >= 0)
    sys->close (sys, fd);
  return code;
}

/* The paths differ in their final number only. */
static gint
compare_numbered (gconstpointer a, gconstpointer b)
{
  const gchar *left = *(const gchar *const *) a;
  const gchar *right = *(const gchar *const *) b;
  gint by_length = (gint) strlen (left) - (gint) strlen (right);

  return by_length ? by_length : strcmp (left, right);
}

GStrv
gst_cam_sys_list_numbered (
    GstCamSys *sys, const gchar *directory, const gchar *prefix)
{
  g_auto (GStrv) names = sys->list_dir (sys, directory);
  GPtrArray *paths = g_ptr_array_new ();

  for (guint i = 0; names && names[i]; i++) {
    if (g_str_has_prefix (names[i], prefix) &&
        g_ascii_string_to_unsigned (
            names[i] + strlen (prefix), 10, 0, G_MAXINT, NULL, NULL))
      g_ptr_array_add (paths, g_build_filename (directory, names[i], NULL));
  }
  g_ptr_array_sort (paths, compare_numbered);
  g_ptr_array_add (paths, NULL);
  return (GStrv) g_ptr_array_free (paths, FALSE);
}
