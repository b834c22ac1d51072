/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamtimeline.h"

/* Timestamps that are never fresher than this, plus a frame, are on another
 * clock. */
#define MAX_DELIVERY_NS (100 * (gint64) GST_MSECOND)
/* A first sequence number above this is a counter that was never reset. */
#define MAX_FIRST_SEQUENCE 100
/* Of the jitter in arrival times, this part gets into made-up timestamps. */
#define ARRIVAL_SMOOTHING 8

void
gst_cam_timeline_init (GstCamTimeline *self, gint64 period_ns,
    gint64 readout_ns, guint64 first_sequence)
{
  *self = (GstCamTimeline){
    .period_ns = MAX (period_ns, 1),
    .readout_ns = readout_ns,
    .sequence = first_sequence,
    .least_age_ns = G_MAXINT64,
  };
}

static guint64
periods_in (const GstCamTimeline *self, gint64 time_ns)
{
  return MAX (time_ns + self->period_ns / 2, 0) / self->period_ns;
}

/* The driver's step in sequence, or 0 if it cannot be true. */
static guint64
driver_step (const GstCamTimeline *self, guint32 sequence, gint64 now_ns)
{
  guint32 step = sequence - self->driver_sequence;

  /* Twice, for drivers that run faster than they say. */
  return step <= 2 * periods_in (self, now_ns - self->start_ns) + 2 ? step : 0;
}

static gint64
end_from_stamp (GstCamTimeline *self, const GstCamFrame *frame, gint64 now_ns,
    gboolean just_arrived)
{
  gint64 age = now_ns - frame->timestamp_ns;
  gint64 plausible = self->period_ns + MAX_DELIVERY_NS;

  /* One overdue frame is a late wake-up; two mean that the clock has jumped. */
  self->least_age_ns = MIN (self->least_age_ns, age);
  if (just_arrived && age - self->least_age_ns <= plausible)
    self->n_overdue = 0;
  else if (just_arrived && ++self->n_overdue >= 2)
    self->least_age_ns = age;

  if (self->least_age_ns < 0 || self->least_age_ns > plausible)
    return frame->timestamp_ns + self->least_age_ns;

  /* Many drivers stamp the start of the frame and do not flag it. */
  if (self->least_age_ns >= self->readout_ns * 9 / 10)
    return MIN (frame->timestamp_ns + self->readout_ns, now_ns);
  return frame->timestamp_ns;
}

static gint64
end_from_arrival (
    GstCamTimeline *self, guint64 step, gint64 now_ns, gboolean just_arrived)
{
  gint64 expected;

  self->least_age_ns = G_MAXINT64;
  if (!self->started)
    return now_ns;

  if (!step)
    step = just_arrived ? periods_in (self, now_ns - self->end_ns) : 1;
  expected = self->end_ns + (gint64) MAX (step, 1) * self->period_ns;
  if (now_ns <= expected || !just_arrived)
    return MIN (now_ns, expected);
  if (now_ns - expected > self->period_ns)
    return now_ns;
  return expected + (now_ns - expected) / ARRIVAL_SMOOTHING;
}

void
gst_cam_timeline_add (GstCamTimeline *self, const GstCamFrame *frame,
    gint64 now_ns, gboolean just_arrived)
{
  guint64 step =
      self->started ? driver_step (self, frame->sequence, now_ns) : 0;
  gint64 end = frame->timestamp_ns > self->stamp_ns
      ? end_from_stamp (self, frame, now_ns, just_arrived)
      : end_from_arrival (self, step, now_ns, just_arrived);

  if (self->started) {
    end = MAX (end, self->end_ns + 1);
    /* Many drivers do not count a frame for which they had no buffer. */
    if (!step || self->behind)
      step = MAX (periods_in (self, end - self->end_ns), MAX (step, 1));
  } else if (frame->sequence <= MAX_FIRST_SEQUENCE) {
    step = frame->sequence;
  }

  self->started = TRUE;
  self->sequence += step;
  self->driver_sequence = frame->sequence;
  self->stamp_ns = frame->timestamp_ns;
  self->end_ns = end;
  self->behind = now_ns - end > self->period_ns;
  self->start_ns = end - self->readout_ns;
}
