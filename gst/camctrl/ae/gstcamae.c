/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A frame's luma divided by the exposure that made it measures the scene,
 * whatever requests are still on their way. The goal therefore does not depend
 * on the loop's delay, and AE can jump to it without ringing. */

#include "gst/camctrl/ae/gstcamae.h"

/* Relative errors. AE settles within SETTLE and wakes beyond HOLD. */
#define NEGLIGIBLE 0.005
#define WORTH_A_WRITE 0.01
#define SETTLE 0.02
#define HOLD 0.04
#define ON_TARGET 0.05
/* Changes under half a stop are made gradually. */
#define SMALL_CHANGE 0.35
/* The widest gain step that is catered for, and half of a usual coarse one. */
#define WIDEST_STEP 1.35
#define FIRST_MARGIN 1.12
/* Once digital gain is used up, shadows give up one stop for highlights. */
#define LEAST_FOR_HIGHLIGHTS 0.5
/* Where to start when the sensor's settings are unknown. */
#define FIRST_EXPOSURE_US 10000.0

typedef struct
{
  GstCamAeValues request;
  double total;
  double known_gain;
} Plan;

static double
total_of (const GstCamAeValues *exposure)
{
  return exposure->exposure_us * exposure->gain * exposure->digital_gain;
}

static bool
is_near (const GstCamAeValues *a, const GstCamAeValues *b, double tolerance)
{
  return gst_cam_distance (a->exposure_us, b->exposure_us) < tolerance &&
      gst_cam_distance (a->gain, b->gain) < tolerance &&
      gst_cam_distance (a->digital_gain, b->digital_gain) < tolerance;
}

/* The nearest exposure time that the sensor can do. */
static double
round_exposure (const GstCamAeRange *range, double exposure_us)
{
  double step = range->step_us;
  double low = range->min.exposure_us, high = range->max.exposure_us;

  if (step > 0 && high - low >= step) {
    low = ceil (low / step - 1e-3) * step;
    high = floor (high / step + 1e-3) * step;
    exposure_us = gst_cam_clamp (round (exposure_us / step) * step, low, high);
  }
  return gst_cam_clamp (
      exposure_us, range->min.exposure_us, range->max.exposure_us);
}

static bool
step_fits (double step, double needed)
{
  return step > needed * (1 - WORTH_A_WRITE) && step < needed * WIDEST_STEP;
}

/* With coarse gain steps, takes a step above the needed gain and leaves the
 * fine adjustment to the exposure time. The step already chosen comes first:
 * following the frames alone could alternate between two for ever. */
static void
gst_cam_ae_plan_coarse (
    const GstCamAe *self, double total, const GstCamAeValues *seen, Plan *plan)
{
  const GstCamAeRange *range = &self->range;
  double needed = plan->request.gain;
  double gain = fmin (needed * self->gain_margin, range->max.gain);

  if (step_fits (self->known_gain, needed))
    gain = plan->known_gain = self->known_gain;
  else if (step_fits (seen->gain, needed))
    gain = plan->known_gain = seen->gain;
  else
    /* Aim short, so that the step which the sensor takes does not pass the
     * goal. */
    total = gst_cam_clamp (
        total_of (seen), total / self->gain_margin, total * self->gain_margin);

  plan->request.exposure_us = round_exposure (range, total / gain);
  plan->request.gain = fmin (gain, range->max.gain);
  plan->total = plan->request.exposure_us * gain;
}

/* The most whole flicker periods that fit; 0 if none does. */
static double
gst_cam_ae_whole_periods (const GstCamAe *self, double wanted_us)
{
  double period = self->flicker_period_us;
  double longest = fmin (wanted_us * (1 + SETTLE), self->range.max.exposure_us);
  double whole_us = period > 0 ? floor (longest / period + 1e-3) * period : 0;

  return whole_us >= self->range.min.exposure_us ? whole_us : 0;
}

/* The exposure time that the ladder gives to @total, whatever the longest. */
static double
gst_cam_ae_climb (const GstCamAe *self, double total)
{
  const GstCamAeRange *range = &self->range;
  double gain = range->min.gain;

  for (uint32_t i = 0; i < self->ladder.count; i++) {
    double exposure_us = gst_cam_clamp (self->ladder.steps[i].exposure_us,
        range->min.exposure_us, range->max.exposure_us);

    if (total <= exposure_us * gain)
      break;
    gain = gst_cam_clamp (self->ladder.steps[i].gain, gain, range->max.gain);
    if (total <= exposure_us * gain)
      return exposure_us;
  }
  return total / gain;
}

/* Divides a total: exposure time first, then sensor gain, then digital gain. */
static Plan
gst_cam_ae_divide (
    const GstCamAe *self, double total, const GstCamAeValues *seen)
{
  const GstCamAeRange *range = &self->range;
  double wanted_us = total / range->min.gain;
  double allowed_us =
      fmin (gst_cam_ae_climb (self, total), range->max.exposure_us);
  double whole_us = gst_cam_ae_whole_periods (self, allowed_us);
  bool coarse = self->gain_margin > 1;
  Plan plan = { .request = range->min };
  GstCamAeValues *request = &plan.request;

  request->exposure_us =
      round_exposure (range, whole_us > 0 ? whole_us : allowed_us);
  if (whole_us > 0 || wanted_us > allowed_us * (1 + WORTH_A_WRITE)) {
    request->gain = gst_cam_clamp (
        total / request->exposure_us, range->min.gain, range->max.gain);
    request->digital_gain =
        gst_cam_clamp (total / (request->exposure_us * request->gain), 1,
            range->max.digital_gain);
    if (coarse && whole_us == 0 && request->gain < range->max.gain) {
      request->digital_gain = 1;
      gst_cam_ae_plan_coarse (self, total, seen, &plan);
      return plan;
    }
  } else if (!coarse && range->max.gain > range->min.gain &&
      gst_cam_distance (request->exposure_us, wanted_us) > WORTH_A_WRITE) {
    /* An exposure of a few lines: gain fills the gap to the next one. */
    request->exposure_us =
        round_exposure (range, wanted_us - range->step_us / 2);
    request->gain = gst_cam_clamp (
        total / request->exposure_us, range->min.gain, range->max.gain);
  }
  plan.total = total_of (request);
  return plan;
}

static Plan
gst_cam_ae_plan (const GstCamAe *self, double total, const GstCamAeValues *seen)
{
  GstCamAeValues sensor = { seen->exposure_us, seen->gain, 1 };
  double kept = total, lift;
  Plan plan;

  if (self->highlight_limit > 0 && self->max_lift > 1)
    kept = fmax (fmax (self->highlight_limit, total / self->max_lift),
        total_of (&self->range.min));
  if (kept >= total)
    return gst_cam_ae_divide (self, total, seen);

  plan = gst_cam_ae_divide (self, kept, &sensor);
  lift = fmin (total / plan.total, self->max_lift / plan.request.digital_gain);
  plan.request.digital_gain *= fmax (lift, 1);
  plan.total *= fmax (lift, 1);
  return plan;
}

/* Learns from a frame that shows the request how the sensor rounds the gain. */
static void
gst_cam_ae_watch_gain (
    GstCamAe *self, const GstCamAeValues *applied, bool exact_total)
{
  double made_up =
      exact_total ? applied->digital_gain / self->request.digital_gain : 1;
  double miss = gst_cam_distance (applied->gain * made_up, self->request.gain);

  if (self->known_gain > 0 || miss > log (WIDEST_STEP) ||
      gst_cam_distance (applied->exposure_us, self->request.exposure_us) >
          NEGLIGIBLE)
    return;

  if (miss > SETTLE) {
    self->gain_margin =
        fmax (fmax (self->gain_margin, FIRST_MARGIN), exp (miss + ON_TARGET));
  } else if (miss < NEGLIGIBLE && self->gain_margin > 1 && !self->pardoned &&
      self->request.gain > self->range.min.gain &&
      self->request.gain < self->range.max.gain) {
    self->gain_margin = 0;
    self->pardoned = true;
  }
}

/* The total to ask for on this frame. */
static double
gst_cam_ae_pace (GstCamAe *self, double goal, double speed)
{
  double distance = gst_cam_distance (goal, self->glide_total);
  double share = self->gliding ? speed * speed : 2 * speed;

  if (distance > SMALL_CHANGE) {
    self->gliding = false;
    share = 2 * speed;
  }
  /* A least step, so that the approach ends. */
  share = fmax (fmax (share, 0.02), WORTH_A_WRITE / fmax (distance, 1e-9));
  self->glide_total =
      gst_cam_approach (self->glide_total, goal, fmin (share, 1));
  return self->glide_total;
}

static void
gst_cam_ae_commit (GstCamAe *self, const Plan *plan)
{
  self->request = plan->request;
  self->request_total = plan->total;
  self->known_gain = plan->known_gain;
  self->age = 0;
  self->settled_total = 0;
  self->state = GST_CAM_LOOP_SEARCHING;
}

/* Takes new limits. Returns whether the request must be made anew. */
static bool
gst_cam_ae_set_range (GstCamAe *self, const GstCamAeConfig *config)
{
  const GstCamAeRange *range = &config->range;
  bool changed = self->request_total == 0 ||
      !is_near (&self->range.min, &range->min, 1e-6) ||
      !is_near (&self->range.max, &range->max, 1e-6) ||
      self->range.step_us != range->step_us ||
      self->flicker_period_us != config->flicker_period_us ||
      self->highlight_limit != config->highlight_limit;

  self->range = *range;
  self->highlight_limit = config->highlight_limit;
  self->max_lift = config->max_lift;
  self->ladder = config->ladder;
  self->flicker_period_us = config->flicker_period_us;
  if (changed)
    self->known_gain = 0;
  return changed;
}

/* A neighbouring exposure time has to be clearly nearer to @total, or noise
 * would toggle between the two. */
static bool
gst_cam_ae_is_worth_a_write (
    const GstCamAe *self, const Plan *plan, double total)
{
  GstCamAeValues same_time = plan->request;

  same_time.exposure_us = self->request.exposure_us;
  return !is_near (&same_time, &self->request, WORTH_A_WRITE) ||
      (!is_near (&plan->request, &self->request, WORTH_A_WRITE) &&
          (plan->known_gain != self->known_gain ||
              gst_cam_distance (plan->total, total) + WORTH_A_WRITE <
                  gst_cam_distance (self->request_total, total)));
}

/* Moves towards @goal. Returns whether that takes a new request. */
static bool
gst_cam_ae_search (GstCamAe *self, const GstCamAeConfig *config, double goal,
    const GstCamAeValues *applied, bool must_write)
{
  double total = total_of (applied);
  bool arrived = gst_cam_distance (goal, total) < SETTLE &&
      gst_cam_distance (goal, self->request_total) < SETTLE;

  if (must_write || !arrived) {
    double next = gst_cam_ae_pace (self, goal, config->speed);
    Plan plan = gst_cam_ae_plan (self, next, applied);

    if (must_write || gst_cam_ae_is_worth_a_write (self, &plan, next)) {
      gst_cam_ae_commit (self, &plan);
      self->jumped = gst_cam_distance (next, goal) < NEGLIGIBLE;
      return true;
    }
    /* Go on unless this is as near as the sensor's steps allow. */
    if (self->age <= config->delay ||
        gst_cam_distance (next, goal) > NEGLIGIBLE ||
        gst_cam_distance (total, self->request_total) > log (WIDEST_STEP))
      return false;
  }

  if (!self->frame_trusted)
    return false;
  self->jumped = false;
  self->settled_total = total;
  self->anchor_total = gst_cam_distance (goal, total) < HOLD ? total : goal;
  return false;
}

/* Returns the total that would put the frame on target.
 *
 * A sensor's true delay may be a frame off its description. The frames around
 * a jump then come with the wrong settings, and jumping on them would ring for
 * ever, so the measurement from before the jump stands in for them. */
static double
gst_cam_ae_measure (GstCamAe *self, const GstCamAeConfig *config,
    const GstCamStats *stats, GstCamBalance balance,
    const GstCamAeValues *applied)
{
  double exposure = applied->exposure_us * applied->gain;

  self->frame_trusted = !self->jumped || config->delay == 0 ||
      (self->age > config->delay &&
          gst_cam_distance (exposure, self->previous_exposure) < NEGLIGIBLE);
  self->previous_exposure = exposure;
  if (self->frame_trusted)
    self->scene =
        gst_cam_meter_read (&self->meter, stats, balance, exposure) / exposure;
  return config->target / self->scene;
}

static bool
gst_cam_ae_steer (GstCamAe *self, const GstCamAeConfig *config,
    const GstCamStats *stats, GstCamBalance balance,
    const GstCamAeValues *applied)
{
  bool must_write = gst_cam_ae_set_range (self, config);
  double total = total_of (applied);
  double hold = fmax (config->tolerance, HOLD);
  double wanted, goal;

  if (self->request_total == 0)
    self->glide_total = total;
  else if (++self->age >= config->delay)
    gst_cam_ae_watch_gain (self, applied, config->exact_total);

  wanted = gst_cam_ae_measure (self, config, stats, balance, applied);
  if (config->highlight_limit > 0)
    wanted = gst_cam_clamp (config->highlight_limit * config->max_lift,
        wanted * LEAST_FOR_HIGHLIGHTS, wanted);
  goal = gst_cam_clamp (
      wanted, total_of (&self->range.min), total_of (&self->range.max));

  if (self->settled_total > 0) {
    bool moved = gst_cam_distance (total, self->settled_total) > NEGLIGIBLE;

    if (must_write || moved ||
        gst_cam_distance (goal, self->anchor_total) > hold) {
      /* Settings that move by themselves have been reset by the source. */
      must_write |= moved && gst_cam_distance (goal, total) > HOLD;
      /* A glide would stumble over each coarse step on its way. */
      self->gliding = config->delay > 0 &&
          (self->gain_margin <= 1 || applied->gain <= self->range.min.gain);
      self->glide_total = total;
      self->settled_total = 0;
    }
  }
  if (self->settled_total == 0 &&
      gst_cam_ae_search (self, config, goal, applied, must_write))
    return true;

  if (self->settled_total == 0) {
    self->state = GST_CAM_LOOP_SEARCHING;
  } else if (gst_cam_distance (wanted, total) < hold + ON_TARGET - HOLD) {
    self->state = GST_CAM_LOOP_CONVERGED;
    self->converged = self->request;
    gst_cam_meter_remember (&self->meter, stats);
  } else {
    self->state = GST_CAM_LOOP_LIMITED;
  }
  return false;
}

/* Once a request has shown in the picture, it is what made the frame. */
static bool
gst_cam_ae_steer_blind (GstCamAe *self, const GstCamAeConfig *config,
    const GstCamStats *stats, GstCamBalance balance)
{
  double level = gst_cam_meter_luma (stats, balance) + 1e-4;
  GstCamAeValues assumed = self->request;
  GstCamAeConfig waited = *config;

  waited.delay = 0;
  if (self->request_total == 0) {
    Plan plan;

    gst_cam_ae_set_range (self, config);
    plan = gst_cam_ae_plan (self,
        self->converged.gain > 0
            ? total_of (&self->converged)
            : round_exposure (&self->range, FIRST_EXPOSURE_US) *
                self->range.min.gain,
        &self->range.min);
    gst_cam_ae_commit (self, &plan);
    self->glide_total = plan.total;
  } else if (!gst_cam_settling_is_over (&self->wait, level) ||
      !gst_cam_ae_steer (self, &waited, stats, balance, &assumed)) {
    return false;
  }
  gst_cam_settling_start (&self->wait, level);
  return true;
}

void
gst_cam_ae_reset (GstCamAe *self)
{
  *self = (GstCamAe){ .converged = self->converged };
}

bool
gst_cam_ae_process (GstCamAe *self, const GstCamAeConfig *config,
    const GstCamStats *stats, GstCamBalance balance,
    const GstCamAeValues *applied)
{
  gst_cam_meter_configure (&self->meter, &config->metering, stats);
  if (!applied)
    return gst_cam_ae_steer_blind (self, config, stats, balance);
  return gst_cam_ae_steer (self, config, stats, balance, applied);
}
