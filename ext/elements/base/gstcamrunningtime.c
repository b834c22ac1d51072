/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamrunningtime.h"

/* Two clocks read further apart than this were not read together. */
#define MAX_SKEW_NS 100000
#define MAX_TRIES 8

/* Such a clock cannot drift from the kernel's. */
static gboolean
is_monotonic (GstClock *clock)
{
  GstClockType type = GST_CLOCK_TYPE_OTHER;
  GstClockTime numerator, denominator;

  gst_clock_get_calibration (clock, NULL, NULL, &numerator, &denominator);
  if (G_OBJECT_TYPE (clock) == GST_TYPE_SYSTEM_CLOCK &&
      numerator == denominator)
    g_object_get (clock, "clock-type", &type, NULL);
  return type == GST_CLOCK_TYPE_MONOTONIC;
}

static GstClockTimeDiff
measure_offset (GstClock *clock, GstCamSession *session)
{
  GstClockTimeDiff offset = 0;
  gint64 least_skew = G_MAXINT64;

  for (guint i = 0; i < MAX_TRIES && least_skew > MAX_SKEW_NS; i++) {
    const gint64 before = gst_cam_session_now_ns (session);
    const GstClockTime time = gst_clock_get_time (clock);
    const gint64 after = gst_cam_session_now_ns (session);

    if (after - before < least_skew) {
      least_skew = after - before;
      offset = GST_CLOCK_DIFF (after, time);
    }
  }
  return offset;
}

void
gst_cam_running_time_update (
    GstCamRunningTime *self, GstElement *element, GstCamSession *session)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (element);
  const GstClockTime base_time = gst_element_get_base_time (element);
  const GstClockTimeDiff running =
      clock ? GST_CLOCK_DIFF (base_time, gst_clock_get_time (clock)) : 0;
  const gboolean anew = clock != self->clock ||
      (base_time != self->base_time && running < self->running);

  if (anew)
    self->earliest = 0;
  if (clock && (anew || !is_monotonic (clock)))
    self->offset = measure_offset (clock, session);
  self->clock = clock;
  self->base_time = base_time;
  self->running = running;
}

gboolean
gst_cam_running_time_stamp (
    GstCamRunningTime *self, gint64 time_ns, GstClockTime *pts)
{
  const GstClockTimeDiff running =
      GST_CLOCK_DIFF (self->base_time, time_ns + self->offset);

  *pts = self->clock ? (GstClockTime) running : GST_CLOCK_TIME_NONE;
  if (self->clock && running < self->earliest)
    return FALSE;
  self->earliest = running + 1;
  return TRUE;
}
