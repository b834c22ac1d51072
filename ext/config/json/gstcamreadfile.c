/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/json/gstcamreadfile.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/cam/gstcamerror.h>
#include <sys/stat.h>
#include <unistd.h>

static GBytes *
fail (const gchar *path, const gchar *reason, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
      "%s: cannot be read: %s", name, reason);
  return NULL;
}

static GBytes *
read_all (gint fd, const gchar *path, gsize limit, GError **error)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();

  while (data->len <= limit) {
    guint8 block[4096];
    const gssize size = read (fd, block, sizeof block);

    if (size == 0)
      break;
    if (size > 0)
      g_byte_array_append (data, block, (guint) size);
    else if (errno != EINTR)
      return fail (path, g_strerror (errno), error);
  }
  return g_byte_array_free_to_bytes (g_steal_pointer (&data));
}

GBytes *
gst_cam_read_file (const gchar *path, gsize limit, GError **error)
{
  struct stat status;
  GBytes *bytes;
  gint fd;

  if (stat (path, &status) < 0)
    return fail (path, g_strerror (errno), error);
  if (S_ISDIR (status.st_mode))
    return fail (path, "it is a folder, not a file", error);
  if (!S_ISREG (status.st_mode))
    return fail (path, "it is a pipe or a device, not a regular file", error);

  /* Non-blocking, as a pipe may have taken the file's place by now. */
  fd = open (path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (fd < 0)
    return fail (path, g_strerror (errno), error);
  bytes = read_all (fd, path, limit, error);
  close (fd);
  return bytes;
}
