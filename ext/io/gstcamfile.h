/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An open device, and errors that name it. */

#pragma once

#include <string.h>

#include "ext/io/gstcamfail.h"
#include "ext/io/gstcamsys.h"

typedef struct _GstCamFile GstCamFile;

struct _GstCamFile
{
  GstCamSys *sys;
  int fd;
  gchar *path;

  /*< private >*/
  gboolean claimed;
  /* See gstcamundo.h. */
  GArray *undo;
  void (*closing) (GstCamFile *self);
};

/* Opens for reading and writing, non-blocking. */
GstCamFile *gst_cam_file_open (
    GstCamSys *sys, const gchar *path, GError **error);

GstCamFile *gst_cam_file_ref (GstCamFile *self);

void gst_cam_file_unref (GstCamFile *self);

/* Keeps our other elements, in any process, away from the device. */
gboolean gst_cam_file_claim (GstCamFile *self, GError **error);

/* Returns 0 or the errno. The log calls @request by @name. */
int gst_cam_file_call (
    GstCamFile *self, const gchar *name, unsigned long request, void *arg);

/* For calls that may fail; @request is named as it is spelled. */
#define gst_cam_file_try(self, request, arg) \
  gst_cam_file_call (self, #request, request, arg)

/* Likewise for calls that must succeed. */
#define gst_cam_file_ioctl(self, request, arg, error) \
  gst_cam_file_check ( \
      self, #request, gst_cam_file_call (self, #request, request, arg), error)

/* TRUE if @code is 0, else sets the error for @call failing with that errno. */
gboolean gst_cam_file_check (
    GstCamFile *self, const gchar *call, int code, GError **error);

/* Copies a name from a driver's fixed-size field, which may lack its end. */
#define gst_cam_dup_name(field) \
  g_utf8_make_valid ((const gchar *) (field), \
      (gssize) strnlen ((const gchar *) (field), sizeof (field)))

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamFile, gst_cam_file_unref)
