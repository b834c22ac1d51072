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
  /* We have been too late so far to tell what the driver's stamps mean. */
  gboolean in_doubt;

  /*< private >*/
  guint32 driver_sequence;
  gint64 stamp_ns;
  gint64 end_ns;
  gint64 trusted_end_ns;
  guint n_doubts;
  guint n_row_doubts;
  /* The next frame had not come by then. */
  gint64 absent_ns;
  /* Nor had the latest frame by then. */
  gint64 due_ns;
  /* From a stamp to its frame's arrival, it takes at most this long, and has
   * taken at least that. Unlike our own times, both hold however late we run.
   */
  gint64 most_delay_ns;
  gint64 least_delay_ns;
  /* What is added to stamps of another clock. */
  gint64 offset_ns;
  /* The latest frame was taken so late that the driver may have run dry. */
  gboolean behind;
} GstCamTimeline;

/* Frames count from @first_sequence. */
void gst_cam_timeline_init (GstCamTimeline *self, gint64 period_ns,
    gint64 readout_ns, guint64 first_sequence);

/* Tells that the next frame had not come at @time_ns. The first call is before
 * the stream starts. */
void gst_cam_timeline_note_absence (GstCamTimeline *self, gint64 time_ns);

/* How long a wait may be before the timeline needs to hear of an absence. */
gint64 gst_cam_timeline_patience_ns (const GstCamTimeline *self);

/* @just_arrived: the frame ended a wait, and did not lie in the queue. */
void gst_cam_timeline_add (GstCamTimeline *self, const GstCamFrame *frame,
    gint64 now_ns, gboolean just_arrived);
