/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/af/gstcamaf.h"

#include <stddef.h>

#define COARSE_STOPS 7
#define FINE_STOPS 5
#define FINE_STEP 0.025
#define MAX_FINE_SWEEPS 4
/* Frames after which a lens that has not arrived, or AE, is not waited for. */
#define PATIENCE_FRAMES 16
#define SAME_POSITION 1e-6
/* Differences count from this ratio, and from this many standard deviations. */
#define NOTICEABLE 1.3
#define SIGNIFICANT 6.0
/* Of sharpness: steps of 0.3 % of the mean, as rounding and shading make. */
#define LEAST_CHANGE 1e-5
#define STEADY_RATIO 1.1
#define STEADY_FRAMES 4
#define MAX_CLIPPED 0.02
#define DARKEST 1e-3

GstCamAfReading
gst_cam_af_read (const GstCamStats *stats, const double region[4])
{
  double focus = 0, negative = 0, green = 0, clipped = 0, n, scale;
  const GstCamZoneRange in = gst_cam_zone_range (stats, region);

  for (uint32_t y = in.top; y < in.bottom; y++) {
    for (uint32_t x = in.left; x < in.right; x++) {
      const GstCamZone *zone = &stats->zones[y * stats->columns + x];

      focus += zone->focus;
      green += zone->green;
      clipped += zone->clipped;
      /* Only noise makes a zone negative, and it does so half of the time. */
      negative += zone->focus < 0 ? zone->focus * zone->focus : 0;
    }
  }
  n = in.count;
  green = fmax (green / n, DARKEST);
  scale = 1 / (n * green * green);
  return (GstCamAfReading){ fmax (focus * scale, 0),
    sqrt (2 * negative) * scale, clipped / n };
}

static bool
exceeds (GstCamAfReading a, GstCamAfReading b, double ratio)
{
  return a.sharpness > ratio * b.sharpness &&
      a.sharpness - b.sharpness >
      LEAST_CHANGE + SIGNIFICANT * fmax (a.noise, b.noise);
}

static bool
differ (GstCamAfReading a, GstCamAfReading b, double ratio)
{
  return exceeds (a, b, ratio) || exceeds (b, a, ratio);
}

static double
stop_at (const GstCamAfSweep *sweep, uint32_t index)
{
  return gst_cam_clamp (sweep->first + index * sweep->step, 0, 1);
}

static bool
is_sampled (const GstCamAfSweep *sweep, uint32_t index)
{
  for (uint32_t i = 0; i < sweep->n_samples; i++) {
    if (fabs (sweep->samples[i].position - stop_at (sweep, index)) <
        0.7 * fabs (sweep->step))
      return true;
  }
  return false;
}

/* The nearest sample on the @side, 1 or -1, of @from; NULL if there is none. */
static const GstCamAfSample *
find_neighbour (
    const GstCamAfSweep *sweep, const GstCamAfSample *from, double side)
{
  const GstCamAfSample *nearest = NULL;
  double least = INFINITY;

  for (uint32_t i = 0; i < sweep->n_samples; i++) {
    double distance = side * (sweep->samples[i].position - from->position);

    if (distance > 0.4 * fabs (sweep->step) && distance < least) {
      least = distance;
      nearest = &sweep->samples[i];
    }
  }
  return nearest;
}

/* The sharpest sample for a @sign of 1, the dullest for -1. */
static const GstCamAfSample *
find_extreme (const GstCamAfSweep *sweep, double sign)
{
  const GstCamAfSample *best = sweep->samples;

  for (uint32_t i = 1; i < sweep->n_samples; i++) {
    if (sign * (sweep->samples[i].reading.sharpness - best->reading.sharpness) >
        0)
      best = &sweep->samples[i];
  }
  return best;
}

/* An edge's sharpness falls with the width of its blur, and widths add as
 * squares: this is about a parabola over the lens position. */
static double
blur_of (const GstCamAfSample *sample)
{
  return pow (fmax (sample->reading.sharpness, LEAST_CHANGE), -2);
}

static double
find_peak (const GstCamAfSweep *sweep, const GstCamAfSample *best)
{
  const GstCamAfSample *a = find_neighbour (sweep, best, -1), *b = best;
  const GstCamAfSample *c = find_neighbour (sweep, best, 1);
  double slope, bend;

  if (!a && c) {
    a = b;
    b = c;
    c = find_neighbour (sweep, b, 1);
  } else if (a && !c) {
    c = b;
    b = a;
    a = find_neighbour (sweep, b, -1);
  }
  if (!a || !c)
    return best->position;

  slope = (blur_of (b) - blur_of (a)) / (b->position - a->position);
  bend = ((blur_of (c) - blur_of (b)) / (c->position - b->position) - slope) /
      (c->position - a->position);
  if (!(bend > 0))
    return best->position;
  return gst_cam_clamp ((a->position + b->position - slope / bend) / 2,
      fmax (best->position - fabs (sweep->step), 0),
      fmin (best->position + fabs (sweep->step), 1));
}

/* Asks for the next stop that no frame has shown; false at the sweep's end. */
static bool
advance (GstCamAf *self)
{
  GstCamAfSweep *sweep = &self->sweep;

  while (sweep->n_rounds > 0 && sweep->next_stop < sweep->n_stops &&
      is_sampled (sweep, sweep->next_stop))
    sweep->next_stop++;
  if (sweep->next_stop == sweep->n_stops)
    return false;

  self->request = stop_at (sweep, sweep->next_stop++);
  self->waited = 0;
  return true;
}

/* Starts at the end that is nearer to @from. */
static bool
start_sweep (GstCamAf *self, GstCamAfPhase phase, double centre, double from)
{
  uint32_t n_stops = phase == GST_CAM_AF_COARSE ? COARSE_STOPS : FINE_STOPS;
  double half =
      phase == GST_CAM_AF_COARSE ? 0.5 : FINE_STEP * (n_stops - 1) / 2;

  centre = gst_cam_clamp (centre, half, 1 - half);
  if (from > centre)
    half = -half;
  self->phase = phase;
  self->sweep = (GstCamAfSweep){
    .first = centre - half, .step = 2 * half / (n_stops - 1), .n_stops = n_stops
  };
  return advance (self);
}

static bool
start_search (GstCamAf *self, const GstCamAfFrame *frame)
{
  self->state = GST_CAM_LOOP_SEARCHING;
  self->home = fmax (frame->position, 0);
  self->n_fine_sweeps = 0;
  return start_sweep (self, GST_CAM_AF_COARSE, 0.5, self->home);
}

static bool
land (GstCamAf *self, double position, bool found)
{
  self->phase = GST_CAM_AF_LAND;
  self->request = position;
  self->found = found;
  self->waited = 0;
  return true;
}

static bool
finish_sweep (GstCamAf *self)
{
  const GstCamAfSweep *sweep = &self->sweep;
  const GstCamAfSample *best = find_extreme (sweep, 1);
  double peak = find_peak (sweep, best);
  bool enclosed = (find_neighbour (sweep, best, -1) || peak < FINE_STEP) &&
      (find_neighbour (sweep, best, 1) || peak > 1 - FINE_STEP);

  if (sweep->n_samples == 0 ||
      (self->phase == GST_CAM_AF_COARSE &&
          !exceeds (
              best->reading, find_extreme (sweep, -1)->reading, NOTICEABLE)))
    return land (self, self->home, false);

  self->reference = best->reading;
  if (self->phase == GST_CAM_AF_FINE &&
      (enclosed || self->n_fine_sweeps == MAX_FINE_SWEEPS))
    return land (self, peak, true);

  self->n_fine_sweeps++;
  return start_sweep (self, GST_CAM_AF_FINE, peak, self->request);
}

static bool
has_arrived (GstCamAf *self, const GstCamAfFrame *frame)
{
  return (frame->travel == 0 &&
             fabs (frame->position - self->request) < SAME_POSITION) ||
      ++self->waited > PATIENCE_FRAMES;
}

static void
add_sample (GstCamAfSweep *sweep, const GstCamAfFrame *frame)
{
  double middle =
      (stop_at (sweep, 0) + stop_at (sweep, sweep->n_stops - 1)) / 2;
  double step = fabs (sweep->step);
  uint32_t i = 0;

  if (frame->position < 0 || frame->travel > 1.5 * step ||
      fabs (frame->position - middle) > step * sweep->n_stops / 2)
    return;

  while (i < sweep->n_samples &&
      fabs (sweep->samples[i].position - frame->position) > SAME_POSITION)
    i++;
  if (i == GST_CAM_AF_MAX_SAMPLES)
    return;
  sweep->samples[i] = (GstCamAfSample){ frame->position, frame->reading };
  sweep->n_samples += i == sweep->n_samples;
}

static bool
run_sweep (GstCamAf *self, const GstCamAfFrame *frame)
{
  GstCamAfSweep *sweep = &self->sweep;

  add_sample (sweep, frame);
  if (advance (self))
    return true;
  if (!has_arrived (self, frame))
    return false;

  /* Lost frames, and requests that overtook each other, leave gaps. */
  sweep->next_stop = 0;
  if (++sweep->n_rounds < sweep->n_stops && advance (self))
    return true;
  return finish_sweep (self);
}

static bool
run_landing (GstCamAf *self, const GstCamAfFrame *frame)
{
  if (!has_arrived (self, frame))
    return false;

  /* The peak is not what it was: the scene changed during the search. */
  if (self->found && !self->retried &&
      differ (self->reference, frame->reading, 1.5)) {
    self->retried = true;
    return start_search (self, frame);
  }
  self->phase = GST_CAM_AF_HOLD;
  self->state = self->found ? GST_CAM_LOOP_CONVERGED : GST_CAM_LOOP_LIMITED;
  self->reference = self->previous = frame->reading;
  self->retried = false;
  self->waited = 0;
  return false;
}

/* Searches again once the scene has changed and come to rest. */
static bool
watch (GstCamAf *self, const GstCamAfFrame *frame)
{
  bool changed = differ (frame->reading, self->reference, NOTICEABLE) &&
      !differ (frame->reading, self->previous, STEADY_RATIO) &&
      !frame->exposing;

  self->previous = frame->reading;
  self->waited = changed ? self->waited + 1 : 0;
  return self->waited >= STEADY_FRAMES && start_search (self, frame);
}

bool
gst_cam_af_process (GstCamAf *self, const GstCamAfFrame *frame, bool continuous)
{
  switch (self->phase) {
    case GST_CAM_AF_START:
      /* Contrast that is clipped cannot be compared with what follows. */
      if (frame->exposing && frame->reading.clipped > MAX_CLIPPED &&
          ++self->waited <= PATIENCE_FRAMES)
        return false;
      return start_search (self, frame);
    case GST_CAM_AF_LAND:
      return run_landing (self, frame);
    case GST_CAM_AF_HOLD:
      return continuous && watch (self, frame);
    default:
      return run_sweep (self, frame);
  }
}
