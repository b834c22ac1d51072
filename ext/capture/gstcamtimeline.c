/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamtimeline.h"

/* Frames that come later after their stamp than this, plus a frame, are stamped
 * on another clock. */
#define MAX_DELIVERY_NS (100 * (gint64) GST_MSECOND)
/* A first sequence number above this is a counter that was never reset. */
#define MAX_FIRST_SEQUENCE 100
/* Of the jitter in arrival times, this part gets into made-up timestamps. */
#define ARRIVAL_SMOOTHING 8
/* By this part of a period, each frame may correct another clock's offset. */
#define OFFSET_SLEW 1000
/* A machine that is late for more frames in a row gets our best guess. For
 * which row they stamp, those count that we have waited for. */
#define MAX_DOUBTS 48
#define MAX_ROW_DOUBTS 16
/* A shorter one cannot be watched with waits of whole milliseconds. */
#define MIN_WATCHED_READOUT_NS (4 * (gint64) GST_MSECOND)

void
gst_cam_timeline_init (GstCamTimeline *self, gint64 period_ns,
    gint64 readout_ns, guint64 first_sequence)
{
  *self = (GstCamTimeline){
    .period_ns = MAX (period_ns, 1),
    .readout_ns = readout_ns,
    .sequence = first_sequence,
    .in_doubt = TRUE,
    .most_delay_ns = G_MAXINT64,
    .least_delay_ns = G_MININT64,
  };
}

void
gst_cam_timeline_note_absence (GstCamTimeline *self, gint64 time_ns)
{
  self->absent_ns = MAX (self->absent_ns, time_ns);
}

gint64
gst_cam_timeline_patience_ns (const GstCamTimeline *self)
{
  if (self->in_doubt)
    return (self->readout_ns ? self->readout_ns : self->period_ns / 2) / 4;
  return self->stamp_ns ? G_MAXINT64 : self->period_ns / 2;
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
end_from_stamp (
    GstCamTimeline *self, gint64 stamp_ns, gint64 now_ns, gboolean just_arrived)
{
  const gint64 plausible = self->period_ns + MAX_DELIVERY_NS;
  const gint64 least = self->absent_ns - stamp_ns, most = now_ns - stamp_ns;

  /* If this frame contradicts those before, the driver's clock has jumped. */
  if (least - plausible > self->most_delay_ns ||
      most + plausible < self->least_delay_ns) {
    self->least_delay_ns = least;
    self->most_delay_ns = most;
  }
  self->least_delay_ns = MAX (self->least_delay_ns, least);
  self->most_delay_ns = MIN (self->most_delay_ns, most);

  if (self->most_delay_ns < 0 || self->least_delay_ns > plausible) {
    const gint64 excess = self->offset_ns - self->most_delay_ns;

    /* A better estimate is approached slowly, so that times stay even. */
    self->offset_ns -=
        self->in_doubt || excess < 0 || excess > self->period_ns / 4
        ? excess
        : MIN (excess, self->period_ns / OFFSET_SLEW);
    self->in_doubt =
        self->most_delay_ns - self->least_delay_ns > self->period_ns / 4;
    return stamp_ns + self->offset_ns;
  }

  self->in_doubt = self->most_delay_ns > plausible;
  if (!self->readout_ns || self->most_delay_ns < self->readout_ns * 9 / 10)
    return stamp_ns;

  /* Many drivers stamp the start of the frame and do not flag it. */
  if (self->least_delay_ns >= self->readout_ns / 2)
    return MIN (stamp_ns + self->readout_ns, now_ns);
  self->n_row_doubts += just_arrived && self->n_row_doubts < MAX_ROW_DOUBTS;
  self->in_doubt |= self->n_row_doubts < MAX_ROW_DOUBTS &&
      self->readout_ns >= MIN_WATCHED_READOUT_NS;
  return stamp_ns;
}

/* Frames keep their beat for as long as what we have seen allows it. */
static gint64
end_from_arrival (
    GstCamTimeline *self, guint64 step, gint64 now_ns, gboolean just_arrived)
{
  gint64 expected;

  self->most_delay_ns = G_MAXINT64;
  self->least_delay_ns = G_MININT64;
  self->in_doubt = FALSE;
  if (!self->started)
    return now_ns;

  if (!step)
    step = periods_in (self,
        MIN (self->absent_ns + self->period_ns / 4, now_ns) - self->end_ns);
  expected = self->end_ns + (gint64) MAX (step, 1) * self->period_ns;
  if (self->absent_ns - expected > self->period_ns)
    return now_ns;
  if (now_ns <= expected || !just_arrived ||
      now_ns - expected > self->period_ns)
    return MIN (now_ns, expected);
  return expected + (now_ns - expected) / ARRIVAL_SMOOTHING;
}

/* It has to move on, and by no more than the time that can have passed. */
static gboolean
is_credible (const GstCamTimeline *self, gint64 stamp_ns, gint64 now_ns)
{
  return stamp_ns > self->stamp_ns &&
      (!self->started ||
          stamp_ns - self->stamp_ns <=
              now_ns - self->due_ns + self->period_ns + MAX_DELIVERY_NS);
}

void
gst_cam_timeline_add (GstCamTimeline *self, const GstCamFrame *frame,
    gint64 now_ns, gboolean just_arrived)
{
  guint64 step =
      self->started ? driver_step (self, frame->sequence, now_ns) : 0;
  const gboolean was_in_doubt = self->in_doubt;
  const gboolean stamped = is_credible (self, frame->timestamp_ns, now_ns);
  gint64 end = stamped
      ? end_from_stamp (self, frame->timestamp_ns, now_ns, just_arrived)
      : end_from_arrival (self, step, now_ns, just_arrived);

  /* Should the driver's clock have been set forward, this is its new offset. */
  if (!stamped && frame->timestamp_ns > self->stamp_ns) {
    self->least_delay_ns = self->absent_ns - frame->timestamp_ns;
    self->most_delay_ns = self->offset_ns = end - frame->timestamp_ns;
  }
  if (self->started) {
    /* Doubtful times may be late, but their stamps are apart as they are. */
    const gint64 gap = was_in_doubt && stamped
        ? frame->timestamp_ns - self->stamp_ns
        : end - self->end_ns;

    end = MAX (end, self->trusted_end_ns + 1);
    /* Many drivers do not count a frame for which they had no buffer. */
    if (!step || self->behind)
      step = MAX (periods_in (self, gap), MAX (step, 1));
  } else if (frame->sequence <= MAX_FIRST_SEQUENCE) {
    step = frame->sequence;
  }

  self->started = TRUE;
  self->sequence += step;
  self->driver_sequence = frame->sequence;
  self->stamp_ns = frame->timestamp_ns;
  self->due_ns = self->absent_ns;
  self->n_doubts = self->in_doubt ? self->n_doubts + 1 : 0;
  self->in_doubt &= self->n_doubts <= MAX_DOUBTS;
  if (!self->in_doubt)
    self->trusted_end_ns = end;
  self->end_ns = end;
  self->behind = now_ns - end > self->period_ns;
  self->start_ns = end - self->readout_ns;
}
