/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the times between a node's frames show: where frames are missing, and
 * whether the sensor keeps the pace that its driver claims. */

#pragma once

#include "ext/io/gstcamqueue.h"

#define GST_CAM_N_INTERVALS 5

/* Zeroed at a stream's start. */
typedef struct
{
  /* The measured frame interval over the expected one; 0 until it is known. */
  gdouble pace;

  /*< private >*/
  guint32 sequence;
  gint64 stamp_ns;
  gint64 interval_ns;
  /* The latest intervals between neighbours, all expected to be `period_ns`. */
  gint64 period_ns;
  guint count;
  gint64 latest_ns[GST_CAM_N_INTERVALS];
} GstCamIntervals;

/* Returns whether frames are missing before @frame. One whose sequence number
 * does not move is judged by its timestamp, at a constant rate. @period_ns is
 * the interval that is expected, or 0 if that is not known just now. */
gboolean gst_cam_intervals_add (
    GstCamIntervals *self, const GstCamFrame *frame, gint64 period_ns);
