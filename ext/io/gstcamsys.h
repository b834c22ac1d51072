/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The table of system calls. Everything that reaches a device goes through it,
 * so the simulator can stand in for the kernel without any caller knowing. */

#pragma once

#include <glib.h>
#include <poll.h>

typedef struct _GstCamSys GstCamSys;

/* Calls behave as their POSIX namesakes and set errno. A table is used from
 * several threads at once. */
struct _GstCamSys
{
  int (*open) (GstCamSys *sys, const char *path, int flags);
  int (*close) (GstCamSys *sys, int fd);
  int (*ioctl) (GstCamSys *sys, int fd, unsigned long request, void *arg);
  gssize (*read) (GstCamSys *sys, int fd, void *data, gsize size);
  gssize (*write) (GstCamSys *sys, int fd, const void *data, gsize size);
  int (*flock) (GstCamSys *sys, int fd, int operation);
  /* Marks are numbers that descriptors of one file show to each other, in any
   * process, until they are closed. A @value of 0 takes the mark away. */
  int (*set_mark) (GstCamSys *sys, int fd, guint16 key, guint32 value);
  /* What one of the other descriptors shows under @key, or 0. */
  gint64 (*get_mark) (GstCamSys *sys, int fd, guint16 key);
  /* Always shared, readable and writable. */
  void *(*mmap) (GstCamSys *sys, int fd, gsize length, guint32 offset);
  int (*munmap) (GstCamSys *sys, void *address, gsize length);
  /* Moves anonymous memory on top of the mapping at @onto, which ends that. */
  int (*mremap) (GstCamSys *sys, void *from, gsize length, void *onto);
  /* @fds may also hold descriptors that did not come from this table. */
  int (*poll) (GstCamSys *sys, struct pollfd *fds, guint n_fds, int timeout_ms);
  /* The names in a directory, in any order; NULL on failure. */
  GStrv (*list_dir) (GstCamSys *sys, const char *path);
  /* CLOCK_MONOTONIC, the clock of V4L2 timestamps. */
  gint64 (*now_ns) (GstCamSys *sys);
  void (*sleep_us) (GstCamSys *sys, guint64 duration_us);
  /* Puts libv4l2 between the caller and @fd until it is closed. */
  int (*use_libv4l2) (GstCamSys *sys, int fd);
  /* Called when the last reference has gone. */
  void (*free) (GstCamSys *sys);

  /* A table is born with one reference. */
  gatomicrefcount refs;
};

/* What the simulator module exports. @spec is all that follows "sim" in the
 * device name. Errors are GST_CAM_ERROR_CONFIG. */
#define GST_CAM_SYS_MODULE_NAME "gstcamsim"
#define GST_CAM_SYS_MODULE_ENTRY "gst_cam_sim_open"
typedef GstCamSys *(*GstCamSysOpenFunc) (const gchar *spec, GError **error);

/* The kernel that @device lives in. @name is what remains to be looked for in
 * it: a part of @device, or "" for any camera. */
GstCamSys *gst_cam_sys_for_device (
    const gchar *device, const gchar **name, GError **error);

GstCamSys *gst_cam_sys_ref (GstCamSys *sys);

void gst_cam_sys_unref (GstCamSys *sys);

/* A file of up to 1 MiB; NULL with errno set on failure. */
GBytes *gst_cam_sys_read_bytes (GstCamSys *sys, const gchar *path);

/* Likewise for text such as a sysfs attribute, without its final newline. */
gchar *gst_cam_sys_read_text (GstCamSys *sys, const gchar *path);

/* udev needs a moment to hand a new sysfs folder to its group. */
#define GST_CAM_SYS_EXPORT_TRIES 20
#define GST_CAM_SYS_EXPORT_DELAY_US 10000

/* Writes an attribute in one go; returns 0 or the errno. */
int gst_cam_sys_write_text (
    GstCamSys *sys, const gchar *path, const gchar *text);

/* The paths of @directory's entries named @prefix plus a number, in numeric
 * order. */
GStrv gst_cam_sys_list_numbered (
    GstCamSys *sys, const gchar *directory, const gchar *prefix);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamSys, gst_cam_sys_unref)
