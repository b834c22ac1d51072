/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Grey world over the zones that could be grey: those whose colour some real
 * light gives to a neutral surface. A rose or a red wall has no vote. */

#include "gst/camctrl/gstcamawb.h"

#define MAX_CLIPPED 0.02F
/* Darker zones are mostly noise and black-level error. */
#define MIN_GREEN 0.01F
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

/* Bounds on a grey surface's R/B (warmth) and R x B / G^2 (tint). */
typedef struct
{
  float min_warmth, max_warmth;
  float min_tint, max_tint;
} Gamut;

/* From blue sky to candle light, and from the greenest sensor to one that
 * balances daylight by itself. */
static const Gamut raw_gamut = { 0.3F, 4.5F, 0.12F, 1.15F };
/* A colour matrix widens every cast, and the starting point is unknown. */
static const Gamut rendered_gamut = { 0.1F, 10.0F, 0.05F, 4.0F };

static bool
is_usable (const GstCamZone *zone)
{
  return zone->clipped <= MAX_CLIPPED && zone->green >= MIN_GREEN;
}

static bool
could_be_grey (const GstCamZone *zone, const Gamut *gamut)
{
  float product = zone->red * zone->blue, square = zone->green * zone->green;

  return zone->red > gamut->min_warmth * zone->blue &&
      zone->red < gamut->max_warmth * zone->blue &&
      product > gamut->min_tint * square && product < gamut->max_tint * square;
}

/* Leaves @balance alone if too little of the frame could be grey. */
static bool
estimate (const GstCamStats *stats, const Gamut *gamut, GstCamBalance *balance)
{
  uint32_t n_zones = stats->columns * stats->rows, grey = 0;
  double red = 0, green = 0, blue = 0;

  for (uint32_t i = 0; i < n_zones; i++) {
    const GstCamZone *zone = &stats->zones[i];

    if (!is_usable (zone) || !could_be_grey (zone, gamut))
      continue;
    grey++;
    red += zone->red;
    green += zone->green;
    blue += zone->blue;
  }
  if (grey <= MIN_EVIDENCE * n_zones)
    return false;

  *balance = (GstCamBalance){ green / red, green / blue };
  return true;
}

static GstCamBalance
approach (GstCamBalance from, GstCamBalance to, double share)
{
  return (GstCamBalance){
    gst_cam_clamp (
        gst_cam_approach (from.red, to.red, share), 1 / MAX_GAIN, MAX_GAIN),
    gst_cam_clamp (
        gst_cam_approach (from.blue, to.blue, share), 1 / MAX_GAIN, MAX_GAIN),
  };
}

static double
distance (GstCamBalance a, GstCamBalance b)
{
  return fmax (
      gst_cam_distance (a.red, b.red), gst_cam_distance (a.blue, b.blue));
}

static bool
gst_cam_awb_move (GstCamAwb *self, GstCamBalance goal, double share)
{
  GstCamBalance reachable = approach (goal, goal, 1);

  if (self->request.red == 0) {
    self->request = reachable;
  } else if (distance (self->request, reachable) >
      (self->moving ? SETTLE : HOLD)) {
    self->request = approach (self->request, reachable, share);
  } else {
    self->state = distance (goal, reachable) > HOLD ? GST_CAM_LOOP_LIMITED
                                                    : GST_CAM_LOOP_CONVERGED;
    self->moving = false;
    return false;
  }
  self->state = GST_CAM_LOOP_SEARCHING;
  self->moving = true;
  return true;
}

bool
gst_cam_awb_process_raw (GstCamAwb *self, const GstCamStats *stats)
{
  /* What a typical sensor needs in daylight. */
  GstCamBalance goal = { 1.8, 1.5 };
  bool found = estimate (stats, &raw_gamut, &goal);
  bool changed = false;

  if (found || self->request.red == 0)
    changed = gst_cam_awb_move (
        self, goal, self->estimates < START_FRAMES ? 1 : GLIDE_SHARE);

  if (!found)
    self->state = GST_CAM_LOOP_LIMITED;
  else if (self->estimates < START_FRAMES)
    self->estimates++;
  return changed;
}

/* The picture's colour cast, as a level to watch. */
static double
cast_of (GstCamBalance applied, GstCamBalance goal)
{
  return exp (distance (applied, goal));
}

bool
gst_cam_awb_process_rendered (
    GstCamAwb *self, const GstCamStats *stats, const GstCamBalance *applied)
{
  GstCamBalance base = applied ? *applied : self->request, goal;
  double cast;

  if (base.red == 0) {
    /* Start from known gains. */
    self->request = (GstCamBalance){ 1, 1 };
    gst_cam_wait_start (&self->wait,
        estimate (stats, &rendered_gamut, &goal) ? cast_of (self->request, goal)
                                                 : 1);
    return true;
  }
  if (!estimate (stats, &rendered_gamut, &goal)) {
    self->state = GST_CAM_LOOP_LIMITED;
    return false;
  }

  cast = cast_of (base, goal);
  if (!applied && !gst_cam_wait_is_over (&self->wait, cast))
    return false;
  if (!gst_cam_awb_move (self, approach (base, goal, RENDERED_SHARE), 1))
    return false;
  gst_cam_wait_start (&self->wait, cast);
  return true;
}

double
gst_cam_awb_temperature (GstCamBalance balance)
{
  /* Reciprocal temperature is close to linear in log (R/B). The line is that of
   * Raspberry Pi's IMX219 calibration. */
  double mired = 213 + 185 * log (balance.blue / balance.red);

  return round (1e6 / gst_cam_clamp (mired, 100, 500));
}
