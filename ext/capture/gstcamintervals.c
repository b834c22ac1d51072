/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamintervals.h"

/* Intervals that differ by more are disturbed, and say nothing of the sensor.
 */
#define MAX_SPREAD 0.02

static void
measure (GstCamIntervals *self, gint64 interval_ns, gint64 period_ns)
{
  gint64 least = G_MAXINT64, most = 0;
  gdouble mean = 0;

  if (period_ns != self->period_ns)
    self->count = 0;
  self->period_ns = period_ns;
  self->latest_ns[self->count++ % GST_CAM_N_INTERVALS] = interval_ns;
  if (self->count < GST_CAM_N_INTERVALS || period_ns == 0)
    return;

  for (guint i = 0; i < GST_CAM_N_INTERVALS; i++) {
    least = MIN (least, self->latest_ns[i]);
    most = MAX (most, self->latest_ns[i]);
    mean += (gdouble) self->latest_ns[i] / GST_CAM_N_INTERVALS;
  }
  if ((gdouble) (most - least) <= 2 * MAX_SPREAD * mean)
    self->pace = mean / (gdouble) period_ns;
}

gboolean
gst_cam_intervals_add (
    GstCamIntervals *self, const GstCamFrame *frame, gint64 period_ns)
{
  gboolean stamped = self->stamp_ns > 0 && frame->timestamp_ns > self->stamp_ns;
  gint64 interval_ns = stamped ? frame->timestamp_ns - self->stamp_ns : 0;
  guint32 step = frame->sequence - self->sequence;
  gint64 usual_ns;
  gboolean gap;

  self->sequence = frame->sequence;
  self->stamp_ns = frame->timestamp_ns;
  if (!stamped)
    return FALSE;

  /* A sequence number may lie, so the time has to agree. */
  usual_ns = step ? period_ns : self->interval_ns;
  gap = step != 1 && usual_ns > 0 && interval_ns - usual_ns > usual_ns / 2;
  self->interval_ns = interval_ns;
  if (!gap && step <= 1 && self->pace == 0)
    measure (self, interval_ns, period_ns);
  return gap;
}
