/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamexposure.h"

#include <math.h>
#include <string.h>

#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/camsrc/gstcamdelaycheck.h"
#include "ext/io/gstcamlog.h"
#include "gst/isp/gstcamispparams.h"

/* A write this close to a frame's start could land on either side of it. The
 * margin before is the wider one, since the write itself takes time. */
#define GUARD_BEFORE_NS 2000000
#define GUARD_AFTER_NS 1000000
/* A value further than this from what the user asked for is worth a word. */
#define LIMIT_TOLERANCE 0.01
/* A pace nearer to 1 is the crystal's tolerance and the timestamps' jitter. One
 * of 2 or more may as well be frames that are lost without a trace. */
#define PACE_TOLERANCE 0.02
#define MAX_PACE 1.9
#define MAX_EXPOSURE_RATIO 256.0
/* Rounded down to lines, it is still within what the ISP merges. */
#define MAX_BRACKET_SPAN (GST_CAM_ISP_MAX_RATIO / 2.0)
#define LINE_TOLERANCE 0.05
#define ALL_FIELDS \
  (GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN | \
      GST_CAM_CONTROL_DIGITAL_GAIN)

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
  [GST_CAM_SLOT_RATIO] = { .initial = GST_CAM_DEFAULT_EXPOSURE_RATIO },
  [GST_CAM_SLOT_GAIN] = { "gain", GST_CAM_CONTROL_GAIN,
      G_STRUCT_OFFSET (GstCamControl, gain), 1 },
};

struct _GstCamExposure
{
  GstElement *owner;
  /* The streaming thread's. */
  GstCamSchedule schedule;
  gdouble nominal_frame_us;
  /* Frames that start before this have not got the first values. */
  gint64 valid_from_ns;
  /* The lengths of the frames before this one are in doubt. */
  guint64 blind_until;
  /* The length is 0 if all frames are exposed alike. */
  struct
  {
    guint length;
    /* The frames of this bracket that are yet to be asked for, and the first
     * frame in which the next may be. */
    guint left;
    guint64 due;
    gdouble values[GST_CAM_N_SLOTS];
    GstCamDelayCheck check;
  } bracket;

  GMutex lock;
  /* Under lock. */
  gdouble wanted[GST_CAM_N_SLOTS];
  gboolean manual[GST_CAM_N_SLOTS];
  gdouble reported[GST_CAM_N_SLOTS];
  gdouble longest_frame_us;
  gdouble open_frame_us;
  gboolean changed;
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

void
gst_cam_exposure_set (GstCamExposure *self, GstCamSlot slot, gdouble value)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->manual[slot] = value > 0;
  if (self->manual[slot]) {
    self->wanted[slot] = self->reported[slot] = value;
    self->wanted[GST_CAM_SLOT_TOTAL] = 0;
    self->changed = TRUE;
  }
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
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (!(control->set & slots[slot].field))
      continue;
    self->wanted[slot] = G_STRUCT_MEMBER (gdouble, control, slots[slot].offset);
    self->manual[slot] = FALSE;
    self->changed = TRUE;
  }
  if ((control->set & GST_CAM_CONTROL_EXPOSURE) && control->exposure_ratio > 0)
    self->wanted[GST_CAM_SLOT_RATIO] =
        CLAMP (control->exposure_ratio, 1, MAX_EXPOSURE_RATIO);
  if (control->set & ALL_FIELDS) {
    self->wanted[GST_CAM_SLOT_TOTAL] = (control->set & ALL_FIELDS) == ALL_FIELDS
        ? control->exposure_us * control->gain * control->digital_gain
        : 0;
    self->changed = TRUE;
  }
}

void
gst_cam_exposure_allow_frame (
    GstCamExposure *self, gdouble longest_us, gdouble open_us)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->changed |=
      longest_us != self->longest_frame_us || open_us != self->open_frame_us;
  self->open_frame_us = open_us;
  self->longest_frame_us = longest_us;
}

/* Only the streaming thread sets the longest, and may read it without lock. */
static gdouble
longest_frame (
    GstCamExposure *self, const GstCamSensorHost *sensor, gboolean open)
{
  return MAX (MIN (open ? self->open_frame_us : self->longest_frame_us,
                  sensor->mode.max_frame_us),
      self->nominal_frame_us);
}

/* Whether they changed since the last call. */
static gboolean
take_wanted (
    GstCamExposure *self, const GstCamSensorHost *sensor, gdouble *values)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  gboolean changed = self->changed;

  memcpy (values, self->wanted, sizeof (self->wanted));
  values[GST_CAM_SLOT_FRAME] =
      CLAMP (values[GST_CAM_SLOT_EXPOSURE] + sensor->mode.exposure_margin_us,
          self->nominal_frame_us,
          longest_frame (self, sensor, !self->manual[GST_CAM_SLOT_EXPOSURE]));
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
check_limits (GstCamExposure *self, GstCamSensorHost *sensor, GstCamSlot slot)
{
  gdouble value = gst_cam_exposure_get_manual (self, slot);
  gboolean gain = slot == GST_CAM_SLOT_GAIN;
  GstCamLimits limits;
  gdouble min, max;

  gst_cam_sensor_host_get_limits (sensor, &limits);
  min = gain ? limits.min_gain : limits.min_exposure_us;
  max = gain ? limits.max_gain : limits.max_exposure_us;
  if (value > 0 && fabs (CLAMP (value, min, max) / value - 1) > LIMIT_TOLERANCE)
    gst_cam_report_once (self->owner, slots[slot].property,
        "%s=%g is out of reach: %s takes %.6g to %.6g%s.", slots[slot].property,
        value, sensor->label, min, max, gain ? "" : " at this frame rate");
}

static gboolean
write_slot (GstCamExposure *self, GstCamSensorHost *sensor, GstCamSlot slot,
    gdouble *value, GError **error)
{
  gdouble exposure_us;

  if (slots[slot].property)
    check_limits (self, sensor, slot);
  switch (slot) {
    case GST_CAM_SLOT_FRAME:
      return gst_cam_sensor_host_set_frame_length (sensor, value, error);
    case GST_CAM_SLOT_RATIO:
      sensor->exposure_ratio = MAX (*value, 1);
      exposure_us = gst_cam_schedule_value_at (
          &self->schedule, GST_CAM_SLOT_EXPOSURE, G_MAXUINT64);
      return sensor->mode.n_exposures == 1 ||
          gst_cam_sensor_host_set_exposure (sensor, &exposure_us, error);
    case GST_CAM_SLOT_EXPOSURE:
      return gst_cam_sensor_host_set_exposure (sensor, value, error);
    case GST_CAM_SLOT_GAIN:
      return gst_cam_sensor_host_set_gain (sensor, value, error);
    default:
      return TRUE;
  }
}

gboolean
gst_cam_exposure_start (GstCamExposure *self, GstCamSensorHost *sensor,
    guint bracket, GstCamSys *running, GError **error)
{
  const guint delays[GST_CAM_N_SLOTS] = {
    [GST_CAM_SLOT_FRAME] = sensor->desc->frame_length_delay,
    [GST_CAM_SLOT_RATIO] = sensor->desc->exposure_delay,
    [GST_CAM_SLOT_EXPOSURE] = sensor->desc->exposure_delay,
    [GST_CAM_SLOT_GAIN] = sensor->desc->gain_delay,
    [GST_CAM_SLOT_TOTAL] = sensor->desc->gain_delay,
  };
  gdouble wanted[GST_CAM_N_SLOTS], applied[GST_CAM_N_SLOTS];

  self->nominal_frame_us = sensor->frame_us;
  take_wanted (self, sensor, wanted);
  memcpy (applied, wanted, sizeof (applied));
  gst_cam_schedule_init (&self->schedule, delays, wanted, wanted);
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (!write_slot (self, sensor, slot, &applied[slot], error))
      return FALSE;
  }
  gst_cam_schedule_init (&self->schedule, delays, wanted, applied);
  self->blind_until = 0;
  memset (&self->bracket, 0, sizeof self->bracket);
  self->bracket.length = bracket;
  self->valid_from_ns = running ? running->now_ns (running) +
          (gint64) (1000 * sensor->frame_us) *
              ((gint64) MAX (
                   delays[GST_CAM_SLOT_EXPOSURE], delays[GST_CAM_SLOT_GAIN]) -
                  1)
                                : 0;
  GST_CAM_INFO (CONTROL,
      "starting at %.0f us x %.3f; exposure takes %u frames to land, gain %u",
      applied[GST_CAM_SLOT_EXPOSURE], applied[GST_CAM_SLOT_GAIN],
      delays[GST_CAM_SLOT_EXPOSURE], delays[GST_CAM_SLOT_GAIN]);
  report_applied (self);
  return TRUE;
}

gboolean
gst_cam_exposure_correct (
    GstCamExposure *self, GstCamSensorHost *sensor, gdouble pace)
{
  if (fabs (pace - 1) <= PACE_TOLERANCE || pace > MAX_PACE ||
      pace < 1 / MAX_PACE || sensor->mode.line_us == 0)
    return FALSE;

  gst_cam_sensor_host_correct_times (sensor, pace);
  gst_cam_schedule_correct (&self->schedule, GST_CAM_SLOT_FRAME, pace);
  gst_cam_schedule_correct (&self->schedule, GST_CAM_SLOT_EXPOSURE, pace);
  self->nominal_frame_us = CLAMP (self->nominal_frame_us,
      sensor->mode.min_frame_us, sensor->mode.max_frame_us);
  g_mutex_lock (&self->lock);
  self->changed = TRUE;
  g_mutex_unlock (&self->lock);
  return TRUE;
}

/* Where the sensor is. */
typedef struct
{
  guint64 frame;
  gint64 start_ns;
  gint64 period_ns;
} Position;

static gint64
period_of (GstCamExposure *self, guint64 frame)
{
  return MAX ((gint64) (gst_cam_schedule_value_at (
                            &self->schedule, GST_CAM_SLOT_FRAME, frame) *
                  1000),
      1);
}

static Position
find_position (
    GstCamExposure *self, const GstCamTimeline *timeline, gint64 now_ns)
{
  Position at = { timeline->sequence, timeline->start_ns,
    period_of (self, timeline->sequence) };

  /* Frames differ in length only as far ahead as writes have been made. */
  for (guint i = 0; now_ns >= at.start_ns + at.period_ns; i++) {
    gint64 frames =
        i < GST_CAM_SCHEDULE_DEPTH ? 1 : (now_ns - at.start_ns) / at.period_ns;

    at.frame += frames;
    at.start_ns += frames * at.period_ns;
    at.period_ns = period_of (self, at.frame);
  }
  return at;
}

/* Waits out a frame's start, and returns the frame that the sensor is in. */
static guint64
find_safe_moment (GstCamExposure *self, GstCamSys *sys,
    const GstCamTimeline *timeline, gint64 *next_ns)
{
  gint64 now = sys->now_ns (sys);
  Position at = find_position (self, timeline, now);
  gint64 before = MIN (GUARD_BEFORE_NS, at.period_ns / 4);
  gint64 after = MIN (GUARD_AFTER_NS, at.period_ns / 8);
  gint64 safe = at.start_ns + after +
      (now > at.start_ns + at.period_ns - before ? at.period_ns : 0);

  if (now < safe) {
    sys->sleep_us (sys, (safe - now) / 1000 + 1);
    at = find_position (self, timeline, sys->now_ns (sys));
  }
  *next_ns = at.start_ns + at.period_ns + after;
  return at.frame;
}

/* If we were held up, the write has reached the sensor in some frame from
 * @frame to @ended, and the meta still has to tell the truth. */
static void
note_write (GstCamExposure *self, GstCamSlot slot, gdouble value,
    guint64 *frame, guint64 ended)
{
  const gboolean moves_frames =
      gst_cam_schedule_value_at (&self->schedule, GST_CAM_SLOT_FRAME,
          G_MAXUINT64) != self->nominal_frame_us ||
      slot == GST_CAM_SLOT_FRAME;

  gst_cam_schedule_written (&self->schedule, slot, ended, value);
  if (ended == *frame || slot == GST_CAM_SLOT_TOTAL)
    return;

  GST_CAM_DEBUG (CONTROL,
      "a write took from frame %" G_GUINT64_FORMAT
      " to frame %" G_GUINT64_FORMAT,
      *frame, ended);
  gst_cam_schedule_straddled (&self->schedule, slot, *frame, ended);
  if (moves_frames)
    self->blind_until = ended + 1;
  *frame = ended;
}

/* Asks for the bracket's next frame, once in each @frame. After a frame that we
 * have missed it just goes on, so a late thread still gets whole brackets. A
 * ratio of 0 marks the shorter exposures. */
static void
step_bracket (GstCamExposure *self, GstCamSensorHost *sensor, guint64 frame,
    const gdouble *wanted)
{
  gdouble values[GST_CAM_N_SLOTS];
  GstCamLimits limits;

  if (frame < self->bracket.due)
    return;
  self->bracket.due = frame + 1;
  if (self->bracket.left == 0) {
    self->bracket.left = self->bracket.length;
    memcpy (self->bracket.values, wanted, sizeof values);
  }

  memcpy (values, self->bracket.values, sizeof values);
  if (--self->bracket.left > 0) {
    gdouble *exposure_us = &values[GST_CAM_SLOT_EXPOSURE];

    *exposure_us = MIN (*exposure_us,
        values[GST_CAM_SLOT_FRAME] - sensor->mode.exposure_margin_us);
    *exposure_us /= MIN (
        pow (values[GST_CAM_SLOT_RATIO], self->bracket.left), MAX_BRACKET_SPAN);
    /* Rounding a few lines up would clip what they are to keep. */
    gst_cam_sensor_host_get_limits (sensor, &limits);
    if (limits.exposure_step_us > 0)
      *exposure_us = limits.exposure_step_us *
          floor (*exposure_us / limits.exposure_step_us + LINE_TOLERANCE);
    *exposure_us = MAX (*exposure_us, limits.min_exposure_us);
    values[GST_CAM_SLOT_RATIO] = 0;
  }
  gst_cam_schedule_request_steadily (&self->schedule, frame, values);
}

static gboolean
is_shorter (GstCamExposure *self, guint64 frame)
{
  return gst_cam_schedule_value_at (
             &self->schedule, GST_CAM_SLOT_RATIO, frame) == 0;
}

gboolean
gst_cam_exposure_tick (GstCamExposure *self, GstCamSensorHost *sensor,
    GstCamSys *sys, GstCamTimeline *timeline, gint64 *next_ns, GError **error)
{
  gdouble values[GST_CAM_N_SLOTS];
  gint64 next_frame_ns;
  gboolean changed;
  guint64 frame;

  /* Until a frame has been dated, nobody knows where the sensor is. */
  if (timeline->in_doubt || timeline->sequence < self->blind_until)
    return TRUE;
  timeline->period_ns = period_of (self, timeline->sequence);
  changed = take_wanted (self, sensor, values);
  if (!changed && !self->bracket.length &&
      !gst_cam_schedule_is_pending (&self->schedule))
    return TRUE;

  frame = find_safe_moment (self, sys, timeline, &next_frame_ns);
  if (self->bracket.length) {
    step_bracket (self, sensor, frame, values);
  } else if (changed) {
    gst_cam_schedule_request (&self->schedule, frame, values);
    GST_CAM_DEBUG (CONTROL,
        "in frame %" G_GUINT64_FORMAT ": %.0f us x %.3f, in frames of %.0f us, "
        "is to land on frame %" G_GUINT64_FORMAT,
        frame, values[GST_CAM_SLOT_EXPOSURE], values[GST_CAM_SLOT_GAIN],
        values[GST_CAM_SLOT_FRAME], self->schedule.last_target);
  }

  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    gdouble value;

    if (!gst_cam_schedule_take_due (&self->schedule, slot, frame, &value))
      continue;
    if (!write_slot (self, sensor, slot, &value, error))
      return FALSE;
    note_write (self, slot, value, &frame,
        find_position (self, timeline, sys->now_ns (sys)).frame);
  }

  if (self->bracket.length || gst_cam_schedule_is_pending (&self->schedule))
    *next_ns = MIN (*next_ns, next_frame_ns);
  if (self->bracket.length ? !is_shorter (self, G_MAXUINT64)
                           : !gst_cam_schedule_is_pending (&self->schedule))
    report_applied (self);
  return TRUE;
}

void
gst_cam_exposure_check_delay (GstCamExposure *self, GstCamSensorHost *sensor,
    const GstCamFrame *frame, guint64 sequence)
{
  const gint late = gst_cam_delay_check_take (&self->bracket.check,
      &self->schedule, frame, sequence, sensor->desc->black_level);

  if (!late)
    return;
  gst_cam_schedule_shift (&self->schedule, GST_CAM_SLOT_RATIO, late);
  gst_cam_schedule_shift (&self->schedule, GST_CAM_SLOT_EXPOSURE, late);
  gst_cam_report_once (self->owner, "exposure delay",
      "%s applies an exposure one frame %s than its description says, and "
      "wdr-mode "
      "now allows for that. `gst-cam selftest` measures the delays for the "
      "description.",
      sensor->label, late > 0 ? "later" : "earlier");
}

gboolean
gst_cam_exposure_is_known (GstCamExposure *self, const GstCamFrameMeta *meta)
{
  return (gint64) meta->capture_time >= self->valid_from_ns &&
      gst_cam_schedule_is_certain (&self->schedule, meta->sequence);
}

void
gst_cam_exposure_annotate (
    GstCamExposure *self, GstCamSensorHost *sensor, GstCamFrameMeta *meta)
{
  const GstCamSchedule *schedule = &self->schedule;
  GstCamLimits *limits = &meta->limits;
  gdouble margin_us = sensor->mode.exposure_margin_us;

  meta->exposure_us = gst_cam_schedule_value_at (
      schedule, GST_CAM_SLOT_EXPOSURE, meta->sequence);
  meta->gain =
      gst_cam_schedule_value_at (schedule, GST_CAM_SLOT_GAIN, meta->sequence);
  if (sensor->mode.n_exposures > 1 || self->bracket.length)
    meta->exposure_ratio = gst_cam_schedule_value_at (
        schedule, GST_CAM_SLOT_RATIO, meta->sequence);
  meta->black_level = sensor->desc->black_level;

  gst_cam_sensor_host_get_limits (sensor, limits);
  if (self->bracket.length) {
    limits->n_exposures = self->bracket.length;
    limits->shorter_exposure = is_shorter (self, meta->sequence);
    /* In brackets, of which a request waits for the next to begin. */
    limits->delay = (MAX (limits->delay, sensor->desc->frame_length_delay) +
                        2 * self->bracket.length - 1) /
        self->bracket.length;
  }
  if (limits->max_exposure_us == 0)
    return;
  limits->max_exposure_us =
      MAX (self->nominal_frame_us - margin_us, limits->min_exposure_us);
  if (longest_frame (self, sensor, FALSE) > self->nominal_frame_us)
    limits->longest_exposure_us =
        longest_frame (self, sensor, FALSE) - margin_us;
  if (longest_frame (self, sensor, TRUE) > self->nominal_frame_us)
    limits->open_exposure_us = longest_frame (self, sensor, TRUE) - margin_us;
  if (!self->bracket.length &&
      (limits->longest_exposure_us > 0 ||
          meta->exposure_us > limits->max_exposure_us))
    limits->delay = MAX (limits->delay, sensor->desc->frame_length_delay);
}

gdouble
gst_cam_exposure_remainder (GstCamExposure *self, const GstCamFrameMeta *meta)
{
  gdouble total = gst_cam_schedule_value_at (
      &self->schedule, GST_CAM_SLOT_TOTAL, meta->sequence);

  return meta->exposure_us > 0 && !is_shorter (self, meta->sequence)
      ? total / (meta->exposure_us * meta->gain)
      : 0;
}
