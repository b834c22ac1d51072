/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* V4L2 controls, on a video node or a sub-device. */

#pragma once

#include <linux/videodev2.h>

#include "ext/io/gstcamfile.h"

typedef struct
{
  guint32 id;
  gint32 min;
  gint32 max;
  gint32 step;
  gint32 initial;
  gboolean writable;
  /* An automatic mode has it at present. */
  gboolean inactive;
} GstCamV4l2Control;

/* FALSE if @file has no such control. @control may be NULL. */
gboolean gst_cam_v4l2_control_query (
    GstCamFile *file, guint32 id, GstCamV4l2Control *control);

/* Starts as zeros, apart from @file. */
typedef struct
{
  GstCamFile *file;
  guint32 id;
  guint count;
} GstCamV4l2ControlWalk;

/* The name of the next control, or NULL after the last. */
gchar *gst_cam_v4l2_control_next (
    GstCamV4l2ControlWalk *walk, GstCamV4l2Control *control);

/* Looks a control up by its name as v4l2-ctl and v4l2src spell it. */
gboolean gst_cam_v4l2_control_find (
    GstCamFile *file, const gchar *name, GstCamV4l2Control *control);

/* The first menu item whose name holds @word (lower case), or -1. */
gint32 gst_cam_v4l2_control_find_item (
    GstCamFile *file, const GstCamV4l2Control *control, const gchar *word);

/* The value that @control can take which is nearest to @value. */
gint32 gst_cam_v4l2_control_fit (
    const GstCamV4l2Control *control, gdouble value);

/* These return 0 or the errno. */
int gst_cam_v4l2_control_get (GstCamFile *file, guint32 id, gint32 *value);

int gst_cam_v4l2_control_get64 (GstCamFile *file, guint32 id, gint64 *value);

int gst_cam_v4l2_control_set (GstCamFile *file, guint32 id, gint32 value);
