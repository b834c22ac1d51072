/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamexposure.h"

#include <math.h>
#include <string.h>

#include "ext/elements/gstcamreport.h"

/* A write this close to a frame's start could land on either side of it. The
 * margin before is the wider one, since the write itself takes time. */
#define GUARD_BEFORE_NS 2000000
#define GUARD_AFTER_NS 1000000
/* A value further than this from what the user asked for is worth a word. */
#define LIMIT_TOLERANCE 0.01

static const struct
{
  const gchar *property;
  GstCamControlFields field;
  glong offset;
  gdouble initial;
} slots[GST_CAM_N_SLOTS] = {
  /* Fits a lit room, and mains flicker at 50 Hz. */
  [GST_CAM_SLOT_EXPOSURE] = { "exposure-time", GST_CAM_CONTROL_EXPOSURE,
      G_STRUCT_OFFSET (GstCamControl, exposure_us), 10000 },
  [GST_CAM_SLOT_GAIN] = { "gain", GST_CAM_CONTROL_GAIN,
      G_STRUCT_OFFSET (GstCamControl, gain), 1 },
};

struct _GstCamExposure
{
  GstElement *owner;
  /* The streaming thread's. */
  GstCamSchedule schedule;

  GMutex lock;
  /* Under lock. */
  gdouble wanted[GST_CAM_N_SLOTS];
  gboolean manual[GST_CAM_N_SLOTS];
  gdouble reported[GST_CAM_N_SLOTS];
  gboolean changed;
  GstCamControlFields controlled;
};

GstCamExposure *
gst_cam_exposure_new (GstElement *owner)
{
  GstCamExposure *self = g_new0 (GstCamExposure, 1);

  self->owner = owner;
  g_mutex_init (&self->lock);
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++)
    self->wanted[slot] = slots[slot].initial;
  return self;
}

void
gst_cam_exposure_free (GstCamExposure *self)
{
  g_mutex_clear (&self->lock);
  g_free (self);
}

static void
report_controlled (GstCamExposure *self, GstCamSlot slot)
{
  gst_cam_report_ignored (self->owner, slots[slot].property,
      "automatic exposure has taken over; set ae-enable=false on camctrl");
}

void
gst_cam_exposure_set (GstCamExposure *self, GstCamSlot slot, gdouble value)
{
  gboolean controlled;

  g_mutex_lock (&self->lock);
  controlled = (self->controlled & slots[slot].field) != 0;
  self->manual[slot] = !controlled && value > 0;
  if (self->manual[slot]) {
    self->wanted[slot] = self->reported[slot] = value;
    self->changed = TRUE;
  }
  g_mutex_unlock (&self->lock);

  if (controlled && value > 0)
    report_controlled (self, slot);
}

gdouble
gst_cam_exposure_get (GstCamExposure *self, GstCamSlot slot)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->reported[slot];
}

gdouble
gst_cam_exposure_get_manual (GstCamExposure *self, GstCamSlot slot)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->manual[slot] ? self->wanted[slot] : 0;
}

void
gst_cam_exposure_take_control (
    GstCamExposure *self, const GstCamControl *control)
{
  gboolean overridden[GST_CAM_N_SLOTS] = { FALSE };

  g_mutex_lock (&self->lock);
  self->controlled = (self->controlled | control->set) & ~control->release;
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (!(control->set & slots[slot].field))
      continue;
    self->wanted[slot] = G_STRUCT_MEMBER (gdouble, control, slots[slot].offset);
    overridden[slot] = self->manual[slot];
    self->manual[slot] = FALSE;
    self->changed = TRUE;
  }
  g_mutex_unlock (&self->lock);

  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (overridden[slot])
      report_controlled (self, slot);
  }
}

/* Whether they changed since the last call. */
static gboolean
take_wanted (GstCamExposure *self, gdouble *values)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  gboolean changed = self->changed;

  memcpy (values, self->wanted, sizeof (self->wanted));
  self->changed = FALSE;
  return changed;
}

static void
report_applied (GstCamExposure *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (guint slot = 0; slot < GST_CAM_N_SLOTS && !self->changed; slot++)
    self->reported[slot] =
        gst_cam_schedule_value_at (&self->schedule, slot, G_MAXUINT64);
}

static void
check_limits (GstCamExposure *self, GstCamDriver *sensor, GstCamSlot slot)
{
  gdouble value = gst_cam_exposure_get_manual (self, slot);
  gboolean gain = slot == GST_CAM_SLOT_GAIN;
  GstCamLimits limits;
  gdouble min, max;

  gst_cam_driver_get_limits (sensor, &limits);
  min = gain ? limits.min_gain : limits.min_exposure_us;
  max = gain ? limits.max_gain : limits.max_exposure_us;
  if (value > 0 && fabs (CLAMP (value, min, max) / value - 1) > LIMIT_TOLERANCE)
    gst_cam_report_once (self->owner, slots[slot].property,
        "%s=%g is out of reach: %s takes %.6g to %.6g%s.", slots[slot].property,
        value, sensor->label, min, max, gain ? "" : " at this frame rate");
}

static gboolean
write_slot (GstCamExposure *self, GstCamDriver *sensor, GstCamSlot slot,
    gdouble *value, GError **error)
{
  check_limits (self, sensor, slot);
  if (slot == GST_CAM_SLOT_GAIN)
    return gst_cam_driver_set_gain (sensor, value, error);
  return gst_cam_driver_set_exposure (sensor, value, error);
}

gboolean
gst_cam_exposure_start (
    GstCamExposure *self, GstCamDriver *sensor, GError **error)
{
  const guint delays[GST_CAM_N_SLOTS] = {
    [GST_CAM_SLOT_EXPOSURE] = sensor->desc->exposure_delay,
    [GST_CAM_SLOT_GAIN] = sensor->desc->gain_delay,
  };
  gdouble wanted[GST_CAM_N_SLOTS], applied[GST_CAM_N_SLOTS];

  take_wanted (self, wanted);
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    applied[slot] = wanted[slot];
    if (!write_slot (self, sensor, slot, &applied[slot], error))
      return FALSE;
  }
  gst_cam_schedule_init (&self->schedule, delays, wanted, applied);
  report_applied (self);
  return TRUE;
}

/* Waits out a frame's start, and returns the frame that the sensor is in. */
static guint64
find_safe_moment (
    GstCamSys *sys, const GstCamTimeline *timeline, gint64 *next_ns)
{
  gint64 before = MIN (GUARD_BEFORE_NS, timeline->period_ns / 4);
  gint64 after = MIN (GUARD_AFTER_NS, timeline->period_ns / 8);
  gint64 elapsed, now = sys->now_ns (sys);
  guint64 frame = gst_cam_timeline_frame_at (timeline, now, &elapsed);

  if (elapsed < after || elapsed > timeline->period_ns - before) {
    gint64 wait = (timeline->period_ns + after - elapsed) % timeline->period_ns;

    sys->sleep_us (sys, wait / 1000 + 1);
    now = sys->now_ns (sys);
    frame = gst_cam_timeline_frame_at (timeline, now, &elapsed);
  }
  *next_ns = now - elapsed + timeline->period_ns + after;
  return frame;
}

gboolean
gst_cam_exposure_tick (GstCamExposure *self, GstCamDriver *sensor,
    GstCamSys *sys, const GstCamTimeline *timeline, gint64 *next_ns,
    GError **error)
{
  gdouble values[GST_CAM_N_SLOTS];
  gint64 next_frame_ns, elapsed;
  gboolean changed;
  guint64 frame;

  /* Until a frame has come, nobody knows where the sensor is. */
  if (!timeline->started)
    return TRUE;
  changed = take_wanted (self, values);
  if (!changed && !gst_cam_schedule_is_pending (&self->schedule))
    return TRUE;

  frame = find_safe_moment (sys, timeline, &next_frame_ns);
  if (changed)
    gst_cam_schedule_request (&self->schedule, frame, values);

  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    gdouble value;

    if (!gst_cam_schedule_take_due (&self->schedule, slot, frame, &value))
      continue;
    if (!write_slot (self, sensor, slot, &value, error))
      return FALSE;
    /* If we were held up, the meta still has to tell the truth. */
    gst_cam_schedule_written (&self->schedule, slot,
        gst_cam_timeline_frame_at (timeline, sys->now_ns (sys), &elapsed),
        value);
  }

  if (gst_cam_schedule_is_pending (&self->schedule))
    *next_ns = MIN (*next_ns, next_frame_ns);
  else
    report_applied (self);
  return TRUE;
}

void
gst_cam_exposure_annotate (
    GstCamExposure *self, GstCamDriver *sensor, GstCamFrameMeta *meta)
{
  meta->exposure_us = gst_cam_schedule_value_at (
      &self->schedule, GST_CAM_SLOT_EXPOSURE, meta->sequence);
  meta->gain = gst_cam_schedule_value_at (
      &self->schedule, GST_CAM_SLOT_GAIN, meta->sequence);
  meta->black_level = sensor->desc->black_level;
  gst_cam_driver_get_limits (sensor, &meta->limits);
}
