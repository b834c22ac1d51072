/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor applies each setting a different number of frames after it is
 * written. The schedule says in which frame to write what, so that one request
 * lands on one frame, and remembers which values made which frame. It knows
 * frames by number and touches no device. */

#pragma once

#include <glib.h>

/* In the order of writing: an exposure has to fit the frame. */
typedef enum
{
  GST_CAM_SLOT_FRAME,
  GST_CAM_SLOT_RATIO,
  GST_CAM_SLOT_EXPOSURE,
  GST_CAM_SLOT_GAIN,
  /* Exposure times both gains, as asked for; the ISP applies the remainder. */
  GST_CAM_SLOT_TOTAL,
  GST_CAM_N_SLOTS,
} GstCamSlot;

/* More than the frames that can be in the sensor's and the driver's queues. */
#define GST_CAM_SCHEDULE_DEPTH 64

typedef struct
{
  guint64 frame;
  gdouble value;
} GstCamTimedValue;

/* Values in the order of their frames. */
typedef struct
{
  guint length;
  GstCamTimedValue entries[GST_CAM_SCHEDULE_DEPTH];
} GstCamTimedList;

typedef struct
{
  /*< private >*/
  guint delays[GST_CAM_N_SLOTS];
  gdouble requested[GST_CAM_N_SLOTS];
  guint64 last_target;
  GstCamTimedList writes[GST_CAM_N_SLOTS];
  GstCamTimedList history[GST_CAM_N_SLOTS];
  /* Each entry's value is for how many frames from it on. */
  GstCamTimedList doubts;
} GstCamSchedule;

/* @requested was written before the first frame, and became @applied. */
void gst_cam_schedule_init (GstCamSchedule *self, const guint *delays,
    const gdouble *requested, const gdouble *applied);

/* Plans the writes for @values while the sensor is in frame @now. */
void gst_cam_schedule_request (
    GstCamSchedule *self, guint64 now, const gdouble *values);

/* Likewise, for values that change with every frame: they land as late as the
 * slowest setting would, so that no request overtakes the one before. */
void gst_cam_schedule_request_steadily (
    GstCamSchedule *self, guint64 now, const gdouble *values);

gboolean gst_cam_schedule_is_pending (const GstCamSchedule *self);

/* Whether @slot has to be written in frame @now, and with what. */
gboolean gst_cam_schedule_take_due (
    GstCamSchedule *self, GstCamSlot slot, guint64 now, gdouble *value);

/* Notes that the write of @applied ended in frame @now. */
void gst_cam_schedule_written (
    GstCamSchedule *self, GstCamSlot slot, guint64 now, gdouble applied);

/* All values of @slot so far were really @factor times what was believed. */
void gst_cam_schedule_correct (
    GstCamSchedule *self, GstCamSlot slot, gdouble factor);

/* @slot lands, and always has, @late frames after it was believed to. */
void gst_cam_schedule_shift (GstCamSchedule *self, GstCamSlot slot, gint late);

/* Notes that a write to @slot began in frame @first and ended in frame @last.
 */
void gst_cam_schedule_straddled (
    GstCamSchedule *self, GstCamSlot slot, guint64 first, guint64 last);

/* FALSE if such a write may or may not have reached @frame. */
gboolean gst_cam_schedule_is_certain (
    const GstCamSchedule *self, guint64 frame);

/* The value that made, or will make, @frame. */
gdouble gst_cam_schedule_value_at (
    const GstCamSchedule *self, GstCamSlot slot, guint64 frame);
