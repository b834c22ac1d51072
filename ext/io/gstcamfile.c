/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamfile.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamioctllog.h"

#define MAX_INTERRUPTIONS 100

static gboolean
fail_busy (const gchar *path, GError **error)
{
  return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
      "%s is busy: another program or element is using the camera.\n"
      "`fuser -v %s` shows which.",
      path, path);
}

static void
fail_open (const gchar *path, int code, GError **error)
{
  switch (code) {
    case EBUSY:
      fail_busy (path, error);
      break;
    case EACCES:
    case EPERM:
      gst_cam_fail (error, GST_CAM_ERROR_PERMISSION,
          "No permission to open %s.\nJoin the group that owns it (`ls -l "
          "%s`) and log in again.",
          path, path);
      break;
    case ENOENT:
    case ENODEV:
    case ENXIO:
      gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
          "%s does not exist.\nCheck that the device is connected and its "
          "driver is loaded.",
          path);
      break;
    default:
      gst_cam_fail (error, GST_CAM_ERROR_FAILED, "Cannot open %s: %s.", path,
          g_strerror (code));
  }
}

GstCamFile *
gst_cam_file_open (GstCamSys *sys, const gchar *path, GError **error)
{
  int fd = sys->open (sys, path, O_RDWR | O_NONBLOCK | O_NOCTTY);
  GstCamFile *self;

  if (fd < 0) {
    fail_open (path, errno, error);
    return NULL;
  }

  GST_CAM_LOG (IO, "%s: opened", path);
  self = g_atomic_rc_box_new0 (GstCamFile);
  self->sys = gst_cam_sys_ref (sys);
  self->fd = fd;
  self->path = g_strdup (path);
  return self;
}

GstCamFile *
gst_cam_file_ref (GstCamFile *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
gst_cam_file_clear (gpointer data)
{
  GstCamFile *self = data;

  if (self->closing)
    self->closing (self);
  /* A buffer that is still mapped would keep the lock past the close. */
  if (self->claimed)
    self->sys->flock (self->sys, self->fd, LOCK_UN);
  self->sys->close (self->sys, self->fd);
  gst_cam_sys_unref (self->sys);
  g_free (self->path);
}

void
gst_cam_file_unref (GstCamFile *self)
{
  g_atomic_rc_box_release_full (self, gst_cam_file_clear);
}

gboolean
gst_cam_file_claim (GstCamFile *self, GError **error)
{
  if (self->sys->flock (self->sys, self->fd, LOCK_EX | LOCK_NB) != 0)
    return gst_cam_file_check (
        self, "flock", errno == EWOULDBLOCK ? EBUSY : errno, error);

  self->claimed = TRUE;
  return TRUE;
}

int
gst_cam_file_call (
    GstCamFile *self, const gchar *name, unsigned long request, void *arg)
{
  int code = EINTR;

  for (guint i = 0; code == EINTR && i < MAX_INTERRUPTIONS; i++)
    code = self->sys->ioctl (self->sys, self->fd, request, arg) < 0 ? errno : 0;

  gst_cam_ioctl_log (self->path, name, request, arg, code);
  return code;
}

gboolean
gst_cam_file_check (
    GstCamFile *self, const gchar *call, int code, GError **error)
{
  switch (code) {
    case 0:
      return TRUE;
    case EBUSY:
      return fail_busy (self->path, error);
    case ENODEV:
      return gst_cam_fail (error, GST_CAM_ERROR_LOST,
          "%s has gone (%s: %s).\nThe camera was unplugged or its driver was "
          "unloaded.",
          self->path, call, g_strerror (code));
    default:
      return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
          "%s: %s failed: %s (errno %d).\nThe kernel log (`dmesg`) may say "
          "why.",
          self->path, call, g_strerror (code), code);
  }
}
