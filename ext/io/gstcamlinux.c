/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/io/gstcamlinux.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#if HAVE_LIBV4L2
#include <libv4l2.h>
#else
#define v4l2_close close
#define v4l2_ioctl ioctl
#define v4l2_mmap mmap
#define v4l2_munmap munmap
#define v4l2_fd_open(fd, flags) ((void) (fd), errno = ENOPKG, -1)
#endif

typedef struct
{
  GstCamSys sys;
  /* Atomic. */
  gboolean has_libv4l2;
} LinuxSys;

/* libv4l2's close, ioctl, mmap and munmap pass descriptors and addresses that
 * it was not given straight to the kernel, so they serve for all. */

static int
linux_open (G_GNUC_UNUSED GstCamSys *sys, const char *path, int flags)
{
  return open (path, flags | O_CLOEXEC, 0666);
}

static int
linux_close (G_GNUC_UNUSED GstCamSys *sys, int fd)
{
  return v4l2_close (fd);
}

static int
linux_ioctl (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  /* libv4l2 prints an error each time it finds the queue empty. */
  if (request == VIDIOC_DQBUF &&
      g_atomic_int_get (&((LinuxSys *) sys)->has_libv4l2) &&
      poll (&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0) == 0) {
    errno = EAGAIN;
    return -1;
  }
  return v4l2_ioctl (fd, request, arg);
}

static gssize
linux_read (G_GNUC_UNUSED GstCamSys *sys, int fd, void *data, gsize size)
{
  return read (fd, data, size);
}

static gssize
linux_write (G_GNUC_UNUSED GstCamSys *sys, int fd, const void *data, gsize size)
{
  return write (fd, data, size);
}

static int
linux_flock (G_GNUC_UNUSED GstCamSys *sys, int fd, int operation)
{
  return flock (fd, operation);
}

/* A mark is a read lock on a range of bytes: the key is where it starts, the
 * value its length. */
static struct flock
mark_range (short type, guint16 key, guint32 length)
{
  G_STATIC_ASSERT (sizeof (off_t) == 8);

  return (struct flock){ .l_type = type,
    .l_whence = SEEK_SET,
    .l_start = (off_t) key << 32,
    .l_len = length };
}

static int
linux_set_mark (
    G_GNUC_UNUSED GstCamSys *sys, int fd, guint16 key, guint32 value)
{
  struct flock before = mark_range (F_UNLCK, key, G_MAXUINT32);
  struct flock after = mark_range (F_RDLCK, key, value);

  if (fcntl (fd, F_OFD_SETLK, &before) < 0)
    return -1;
  return value ? fcntl (fd, F_OFD_SETLK, &after) : 0;
}

static gint64
linux_get_mark (G_GNUC_UNUSED GstCamSys *sys, int fd, guint16 key)
{
  struct flock range = mark_range (F_WRLCK, key, 1);

  if (fcntl (fd, F_OFD_GETLK, &range) < 0)
    return -1;
  return range.l_type == F_UNLCK ? 0 : range.l_len;
}

static void *
linux_mmap (G_GNUC_UNUSED GstCamSys *sys, int fd, gsize length, guint32 offset)
{
  return v4l2_mmap (
      NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
}

static int
linux_munmap (G_GNUC_UNUSED GstCamSys *sys, void *address, gsize length)
{
  return v4l2_munmap (address, length);
}

static int
linux_mremap (GstCamSys *sys, void *from, gsize length, void *onto)
{
  /* libv4l2 hands out parts of a mapping of its own. */
  if (g_atomic_int_get (&((LinuxSys *) sys)->has_libv4l2)) {
    errno = EINVAL;
    return -1;
  }
  return mremap (from, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, onto) ==
          MAP_FAILED
      ? -1
      : 0;
}

static int
linux_poll (G_GNUC_UNUSED GstCamSys *sys, struct pollfd *fds, guint n_fds,
    int timeout_ms)
{
  return poll (fds, n_fds, timeout_ms);
}

static GStrv
linux_list_dir (G_GNUC_UNUSED GstCamSys *sys, const char *path)
{
  DIR *dir = opendir (path);
  const struct dirent *entry;
  GPtrArray *names;

  if (!dir)
    return NULL;

  names = g_ptr_array_new ();
  while ((entry = readdir (dir))) {
    if (entry->d_name[0] != '.')
      g_ptr_array_add (names, g_strdup (entry->d_name));
  }
  closedir (dir);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (names, FALSE);
}

static gint64
linux_now_ns (G_GNUC_UNUSED GstCamSys *sys)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return (gint64) now.tv_sec * 1000000000 + now.tv_nsec;
}

static void
linux_sleep_us (G_GNUC_UNUSED GstCamSys *sys, guint64 duration_us)
{
  g_usleep (MIN (duration_us, G_MAXULONG));
}

static int
linux_use_libv4l2 (GstCamSys *sys, int fd)
{
  g_atomic_int_set (&((LinuxSys *) sys)->has_libv4l2, TRUE);
  return v4l2_fd_open (fd, 0) < 0 ? -1 : 0;
}

static void
linux_free (GstCamSys *sys)
{
  g_free (sys);
}

GstCamSys *
gst_cam_linux_new (void)
{
  GstCamSys *sys = (GstCamSys *) g_new0 (LinuxSys, 1);

  *sys = (GstCamSys){
    .open = linux_open,
    .close = linux_close,
    .ioctl = linux_ioctl,
    .read = linux_read,
    .write = linux_write,
    .flock = linux_flock,
    .set_mark = linux_set_mark,
    .get_mark = linux_get_mark,
    .mmap = linux_mmap,
    .munmap = linux_munmap,
    .mremap = linux_mremap,
    .poll = linux_poll,
    .list_dir = linux_list_dir,
    .now_ns = linux_now_ns,
    .sleep_us = linux_sleep_us,
    .use_libv4l2 = linux_use_libv4l2,
    .free = linux_free,
  };
  g_atomic_ref_count_init (&sys->refs);
  return sys;
}
