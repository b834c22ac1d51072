/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses the zones, decides when to look for the light, and moves the gains.
 * A finished picture no longer has the sensor's colours, so it gets grey world
 * over the zones that could be grey, in a closed loop. */

#include "gst/camctrl/awb/gstcamawb.h"

#include <stddef.h>

#define MAX_CLIPPED 0.02F
/* Darker zones are mostly noise and black-level error. In a dim frame, zones of
 * a tenth of its mean have to do, down to the second level. */
#define MIN_GREEN 0.01
#define MIN_DIM_GREEN 0.002
/* Against green. A colour that is all but gone still has a logarithm. */
#define MIN_COLOUR (1.0F / 64)
/* The share of the frame that an estimate needs. */
#define MIN_EVIDENCE 0.02
#define MAX_GAIN 8.0
#define SETTLE 0.005
#define HOLD 0.02
/* The first estimates are taken at once, later ones gradually. */
#define START_FRAMES 10
#define GLIDE_SHARE 0.2
/* A colour matrix can double the effect of a gain on a finished picture. */
#define RENDERED_SHARE 0.6
/* Frames between searches: while the frame's colour changes, and while not. */
#define BUSY_PERIOD 6
#define IDLE_PERIOD 30
#define COLOUR_CHANGE 0.04
/* Has no factor in common with a row of zones. */
#define GLANCE_STRIDE 7
#define MAX_SWINGS 3

/* Bounds on a grey surface's R/B (warmth) and R x B / G^2 (tint). */
typedef struct
{
  float min_warmth, max_warmth;
  float min_tint, max_tint;
  /* From this R/G on there is no least tint. */
  float warm_red;
} Gamut;

/* From blue sky to a sodium lamp, and from the greenest sensor to one that
 * balances daylight by itself. */
static const Gamut raw_gamut = { 0.2F, 200.0F, 0.08F, 1.15F, 0.5F };
/* What a gain on a finished picture may have to make up for. */
static const Gamut cast_gamut = { 0.3F, 4.5F, 0.12F, 1.15F, INFINITY };
/* A colour matrix widens every cast, and the starting point is unknown. */
static const Gamut rendered_gamut = { 0.1F, 10.0F, 0.05F, 4.0F, INFINITY };

static bool
could_be_grey (const GstCamZone *zone, const Gamut *gamut)
{
  float product = zone->red * zone->blue, square = zone->green * zone->green;

  return zone->red > gamut->min_warmth * zone->blue &&
      zone->red < gamut->max_warmth * zone->blue &&
      (product > gamut->min_tint * square ||
          zone->red > gamut->warm_red * zone->green) &&
      product < gamut->max_tint * square;
}

static const GstCamGuideAwb *
guide_of (const GstCamAwbConfig *config)
{
  static const GstCamGuideAwb none;
  const GstCamGuideAwb *guide = config->guide;

  return guide && guide->n_illuminants <= GST_CAM_GUIDE_MAX_POINTS &&
          guide->n_priors <= GST_CAM_GUIDE_MAX_PRIORS
      ? guide
      : &none;
}

static GstCamAwbMode
mode_of (const GstCamAwbConfig *config)
{
  return config->mode == GST_CAM_AWB_MODE_AUTO && guide_of (config)->grey_world
      ? GST_CAM_AWB_MODE_GREY_WORLD
      : config->mode;
}

static void
take_sample (
    GstCamAwbSample *self, const GstCamStats *stats, const double window[4])
{
  static const double whole[4] = { 0, 0, 1, 1 };
  const GstCamZoneRange in = gst_cam_zone_range (
      stats, window[2] > 0 && window[3] > 0 ? window : whole);
  double least = 0;

  self->count = 0;
  self->columns = in.right - in.left;
  for (uint32_t y = in.top; y < in.bottom; y++) {
    for (uint32_t x = in.left; x < in.right; x++) {
      const GstCamZone *zone = &stats->zones[y * stats->columns + x];

      self->zones[self->count++] = *zone;
      /* A clipped window does not make the room less dim. */
      least += zone->clipped <= MAX_CLIPPED ? zone->green : 0;
    }
  }
  least = gst_cam_clamp (least / in.count / 10, MIN_DIM_GREEN, MIN_GREEN);
  for (GstCamZone *zone = self->zones; zone < self->zones + self->count;
       zone++) {
    if (!(zone->clipped <= MAX_CLIPPED && zone->green >= least &&
            isfinite (zone->red + zone->green + zone->blue)))
      *zone = (GstCamZone){ 0 };
    zone->red = fmaxf (zone->red, MIN_COLOUR * zone->green);
    zone->blue = fmaxf (zone->blue, MIN_COLOUR * zone->green);
  }
}

/* Takes out the zones that no light could make of a grey, unless too little of
 * the frame would be left. Returns whether it did. */
static bool
keep_greys (GstCamAwbSample *sample, const Gamut *gamut)
{
  uint32_t count = 0;

  for (uint32_t i = 0; i < sample->count; i++)
    count += could_be_grey (&sample->zones[i], gamut);
  if (count <= MIN_EVIDENCE * sample->count)
    return false;
  for (uint32_t i = 0; i < sample->count; i++) {
    if (!could_be_grey (&sample->zones[i], gamut))
      sample->zones[i] = (GstCamZone){ 0 };
  }
  return true;
}

/* Leaves @balance alone if too little of the frame is usable. */
static bool
grey_world (const GstCamAwbSample *sample, GstCamBalance *balance)
{
  uint32_t count = 0;
  double red = 0, green = 0, blue = 0;

  for (uint32_t i = 0; i < sample->count; i++) {
    count += sample->zones[i].green > 0;
    red += sample->zones[i].red;
    green += sample->zones[i].green;
    blue += sample->zones[i].blue;
  }
  if (count <= MIN_EVIDENCE * sample->count)
    return false;

  *balance = (GstCamBalance){ green / red, green / blue };
  return true;
}

/* Boosted saturation can drive a cast so far that red or blue is all but gone.
 * If most of the frame has lost one of them, raises its gain, no further than a
 * light can need. Pure red, green and blue are no light's colours. */
static bool
escape_cast (
    const GstCamAwbSample *sample, GstCamBalance base, GstCamBalance *goal)
{
  uint32_t yellow = 0, cyan = 0;
  GstCamChroma grey = gst_cam_chroma_from_balance (base);

  for (uint32_t i = 0; i < sample->count; i++) {
    const double red = sample->zones[i].red * base.red / sample->zones[i].green;
    const double blue =
        sample->zones[i].blue * base.blue / sample->zones[i].green;

    /* An unused zone gives NaN, which is neither. */
    yellow += red > 0.5 && red < 4 && blue < 0.25;
    cyan += blue > 0.25 && blue < 4 && red < 0.25;
  }
  if (2 * yellow <= sample->count && 2 * cyan <= sample->count)
    return false;

  grey.warmth = gst_cam_clamp (grey.warmth + (yellow > cyan ? 0.5 : -0.5),
      logf (cast_gamut.min_warmth), logf (cast_gamut.max_warmth));
  grey.tint = fmax (grey.tint - 0.5, logf (cast_gamut.min_tint));
  *goal = gst_cam_chroma_to_balance (grey);
  return true;
}

static double
limit_gain (double gain, const double range[2])
{
  return gst_cam_clamp (gain, fmax (range[0], 1 / MAX_GAIN),
      range[1] > 0 ? fmin (range[1], MAX_GAIN) : MAX_GAIN);
}

/* The nearest gains that the preset and the tuning allow. */
static GstCamBalance
limit (const GstCamAwbConfig *config, GstCamBalance goal)
{
  const GstCamGuideAwb *guide = guide_of (config);

  if (config->kelvin <= 0)
    goal = gst_cam_chroma_to_balance (gst_cam_illuminant_limit (
        guide, mode_of (config), gst_cam_chroma_from_balance (goal)));
  return (GstCamBalance){ limit_gain (goal.red, guide->red_range),
    limit_gain (goal.blue, guide->blue_range) };
}

static GstCamBalance
approach (GstCamBalance from, GstCamBalance to, double share)
{
  return (GstCamBalance){ gst_cam_approach (from.red, to.red, share),
    gst_cam_approach (from.blue, to.blue, share) };
}

static double
distance (GstCamBalance a, GstCamBalance b)
{
  return fmax (
      gst_cam_distance (a.red, b.red), gst_cam_distance (a.blue, b.blue));
}

static GstCamLoopState
state_at (GstCamBalance reachable, GstCamBalance goal)
{
  return distance (goal, reachable) > HOLD ? GST_CAM_LOOP_LIMITED
                                           : GST_CAM_LOOP_CONVERGED;
}

static bool
gst_cam_awb_move (GstCamAwb *self, const GstCamAwbConfig *config,
    GstCamBalance goal, double share)
{
  const GstCamBalance reachable = limit (config, goal);
  const bool first = self->request.red == 0;
  const double way = first ? INFINITY : distance (self->request, reachable);

  self->moving = way > (self->moving ? SETTLE : HOLD);
  if (self->moving)
    self->request =
        first ? reachable : approach (self->request, reachable, share);
  /* Noise can keep the first estimates moving by too little to see. */
  if (self->moving && (way > HOLD || self->estimates == 0 || share < 1)) {
    self->state = GST_CAM_LOOP_SEARCHING;
  } else {
    self->state = state_at (reachable, goal);
    self->settled = self->request;
  }
  return self->moving;
}

static bool
gst_cam_awb_set_manually (GstCamAwb *self, const GstCamAwbConfig *config)
{
  const double kelvin = gst_cam_clamp (config->kelvin, 1500, 20000);
  const GstCamBalance goal = gst_cam_chroma_to_balance (
      gst_cam_illuminant_grey (guide_of (config), 1e6 / kelvin));
  const GstCamBalance reachable = limit (config, goal);
  const bool changed = kelvin != self->kelvin ||
      reachable.red != self->request.red ||
      reachable.blue != self->request.blue;

  self->request = reachable;
  self->kelvin = kelvin;
  self->age = IDLE_PERIOD;
  self->state = state_at (reachable, goal);
  return changed;
}

/* The mean colour of a few zones; NaN for a black frame. */
static GstCamChroma
glance_at (const GstCamStats *stats)
{
  float red = 0, green = 0, blue = 0;

  for (uint32_t i = 0; i < stats->columns * stats->rows; i += GLANCE_STRIDE) {
    red += stats->zones[i].red;
    green += stats->zones[i].green;
    blue += stats->zones[i].blue;
  }
  return gst_cam_chroma_from_balance (
      (GstCamBalance){ green / red, green / blue });
}

static void
gst_cam_awb_look (
    GstCamAwb *self, const GstCamAwbConfig *config, const GstCamStats *stats)
{
  const GstCamChroma glance = glance_at (stats);
  const bool steady =
      fabs (glance.warmth - self->glance.warmth) < COLOUR_CHANGE &&
      fabs (glance.tint - self->glance.tint) < COLOUR_CHANGE;
  const bool starting = self->estimates < START_FRAMES;
  const GstCamIlluminantQuery query = { config->model ? config->model
                                                      : &gst_cam_awb_model,
    guide_of (config), mode_of (config), config->lux };
  GstCamBalance mean;
  GstCamAwbSample sample;

  if (!starting && query.mode == self->mode &&
      ++self->age < (steady && self->found ? IDLE_PERIOD : BUSY_PERIOD))
    return;

  self->age = 0;
  self->mode = query.mode;
  self->glance = glance;
  take_sample (&sample, stats, query.guide->window);
  /* A coloured thing that fills the frame does not move a known light. */
  self->found = (query.mode == GST_CAM_AWB_MODE_GREY_WORLD ||
                    keep_greys (&sample, &raw_gamut) || self->estimates == 0) &&
      grey_world (&sample, &mean);
  if (!self->found)
    return;
  self->light = gst_cam_chroma_from_balance (mean);
  if (query.mode != GST_CAM_AWB_MODE_GREY_WORLD)
    self->light = gst_cam_illuminant_search (&query, &sample, self->light);
}

/* For a frame that says nothing of the light. */
static GstCamBalance
gst_cam_awb_guess (const GstCamAwb *self, const GstCamAwbConfig *config)
{
  if (self->request.red > 0)
    return self->request;
  if (self->settled.red > 0)
    return self->settled;
  return gst_cam_chroma_to_balance (
      gst_cam_illuminant_grey (guide_of (config), 1e6 / 5500));
}

bool
gst_cam_awb_process_raw (
    GstCamAwb *self, const GstCamAwbConfig *config, const GstCamStats *stats)
{
  const bool resuming = self->request.red == 0 && self->settled.red > 0;
  bool changed;

  if (config->kelvin > 0)
    return gst_cam_awb_set_manually (self, config);

  if (!resuming)
    gst_cam_awb_look (self, config, stats);
  changed = gst_cam_awb_move (self, config,
      self->found ? gst_cam_chroma_to_balance (self->light)
                  : gst_cam_awb_guess (self, config),
      self->estimates < START_FRAMES ? 1 : GLIDE_SHARE);
  if (mode_of (config) == GST_CAM_AWB_MODE_GREY_WORLD)
    self->kelvin = 0;
  else if (changed)
    self->kelvin = round (1e6 /
        gst_cam_illuminant_mired (guide_of (config),
            gst_cam_chroma_from_balance (self->request).warmth));

  if (!self->found && !resuming)
    self->state = GST_CAM_LOOP_LIMITED;
  else if (self->estimates < START_FRAMES)
    self->estimates++;
  return changed;
}

/* Smaller steps for a picture that answers each with a swing to the other side.
 */
static double
gst_cam_awb_damp (GstCamAwb *self, GstCamBalance base, GstCamBalance goal)
{
  const double error = log (goal.blue * base.red / (goal.red * base.blue));

  if (error * self->error < 0 && fabs (error) > fabs (self->error) / 2 &&
      fabs (error) > 2 * HOLD && self->swings < MAX_SWINGS)
    self->swings++;
  self->error = error;
  return RENDERED_SHARE / (1 + self->swings / 2.0);
}

bool
gst_cam_awb_process_rendered (GstCamAwb *self, const GstCamAwbConfig *config,
    const GstCamStats *stats, const GstCamBalance *applied)
{
  GstCamBalance base = applied ? *applied : self->request, goal;
  GstCamAwbSample sample;
  bool found;
  double cast;

  if (config->kelvin > 0)
    return gst_cam_awb_set_manually (self, config);

  self->kelvin = 0;
  take_sample (&sample, stats, guide_of (config)->window);
  found = keep_greys (&sample, &rendered_gamut) && grey_world (&sample, &goal);
  if (base.red == 0 || (self->request.red == 0 && self->settled.red > 0)) {
    /* Start from known gains. */
    const GstCamBalance unity = { 1, 1 };

    self->request = self->settled.red > 0 ? self->settled : unity;
    gst_cam_settling_start (
        &self->wait, found ? exp (distance (unity, goal)) : 1);
    return true;
  }
  if (!found && !escape_cast (&sample, base, &goal)) {
    self->state = GST_CAM_LOOP_LIMITED;
    return false;
  }

  /* The picture's colour cast is the level to watch. */
  cast = exp (distance (base, goal));
  if (!applied && !gst_cam_settling_is_over (&self->wait, cast))
    return false;
  goal = approach (base, goal, gst_cam_awb_damp (self, base, goal));
  if (!gst_cam_awb_move (self, config, goal, 1)) {
    if (!found)
      self->state = GST_CAM_LOOP_LIMITED;
    return false;
  }
  gst_cam_settling_start (&self->wait, cast);
  return true;
}

void
gst_cam_awb_stop (GstCamAwb *self)
{
  *self = (GstCamAwb){ .settled = self->settled };
}

double
gst_cam_awb_kelvin_of (const GstCamAwbConfig *config, GstCamBalance gains)
{
  return 1e6 /
      gst_cam_illuminant_mired (
          guide_of (config), gst_cam_chroma_from_balance (gains).warmth);
}
