/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamsys.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#define MAX_TEXT_SIZE ((gsize) 1024 * 1024)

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
