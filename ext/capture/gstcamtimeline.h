/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gives frames a number and a start time that can be trusted, whatever the
 * driver reports. */

#pragma once

#include "ext/io/gstcamqueue.h"

typedef struct
{
  /* From the latest frame to the next. */
  gint64 period_ns;
  /* From a frame's first row to its last; 0 if unknown. */
  gint64 readout_ns;
  /* Set once in a stream: the sensor's measured frame interval over the one
   * that its driver claims. Whoever acts on it sets it to 0 again. */
  gdouble pace;

  /* Of the latest frame, once there is one. */
  gboolean started;
  guint64 sequence;
  gint64 start_ns;

  /*< private >*/
  guint32 driver_sequence;
  gint64 stamp_ns;
  gint64 end_ns;
  /* The shortest time seen from a timestamp to its frame's arrival. */
  gint64 least_age_ns;
  guint n_overdue;
  /* The latest frame was taken so late that the driver may have run dry. */
  gboolean behind;
} GstCamTimeline;

/* Frames count from @first_sequence. */
void gst_cam_timeline_init (GstCamTimeline *self, gint64 period_ns,
    gint64 readout_ns, guint64 first_sequence);

/* @just_arrived: the frame ended a wait, so it cannot be older than @now_ns by
 * much. */
void gst_cam_timeline_add (GstCamTimeline *self, const GstCamFrame *frame,
    gint64 now_ns, gboolean just_arrived);
