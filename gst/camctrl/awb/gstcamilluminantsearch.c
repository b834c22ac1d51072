/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The zones are gathered into colours on a grid of warmth and tint. Each colour
 * votes for every light by how common a surface it would be under that light.
 * The best light is then moved onto the greys that lie near it. */

#include "gst/camctrl/awb/gstcamilluminantsearch.h"

#include <string.h>

/* One cell: about as much as the greys of one scene differ. */
#define STEP 0.08
/* The cells that a light may have, and how far around them a surface may be. */
#define MIN_WARMTH (-1.28)
#define MIN_TINT (-2.16)
#define COLUMNS 40
#define ROWS 32
#define MARGIN 16
#define ALL_COLUMNS (COLUMNS + 2 * MARGIN)
#define ALL_ROWS (ROWS + 2 * MARGIN)
#define MAX_DX (COLUMNS + MARGIN)
#define MAX_DY (ROWS + MARGIN)

/* Neighbouring zones repeat each other: a frame is worth this many surfaces. */
#define SURFACES 6.0
#define GREY_SHARE 0.15
#define GREY_RADIUS (2 * STEP)
#define LOYALTY 0.3
#define MIRED_STEP 10.0
/* Sensors differ this much in a grey's colour when nothing is known of them. */
#define UNKNOWN_WARMTH 0.6
#define UNKNOWN_TINT 0.5

/* Surfaces under white light, as a mixture of normal distributions. */
static const struct
{
  /* Anywhere, and where the light level says outdoors. */
  double share[2];
  GstCamChroma mean, spread;
} surfaces[] = {
  { { GREY_SHARE, GREY_SHARE }, { 0, 0 }, { STEP, STEP } },
  /* Soil, wood, brick, skin and leaves all reflect more red than blue. */
  { { 0.55, 0.2 }, { 0.45, -0.15 }, { 0.3, 0.25 } },
  /* Paint and cloth. */
  { { 0.3, 0.2 }, { 0, 0 }, { 0.8, 0.5 } },
  /* Brick and tile, from the ColorChecker's dark skin to twice its chroma. */
  { { 0, 0.1 }, { 0.69, 0.21 }, { 0.23, 0.12 } },
  /* Its sky and foliage. All three are as an IMX219 sees them. */
  { { 0, 0.2 }, { -0.38, 0.05 }, { 0.15, 0.1 } },
  { { 0, 0.15 }, { 0.21, -0.46 }, { 0.15, 0.15 } },
};
#define OUTLIER_DENSITY 0.002

/* The log-likelihood of a surface, by the light's cell minus its own. */
typedef float Votes[2 * MAX_DY][2 * MAX_DX];

static Votes all_votes[2];

typedef struct
{
  int x, y;
  /* Sums over its zones. */
  float red, green, blue;
  float weight;
  GstCamChroma chroma;
} Colour;

typedef struct
{
  const GstCamIlluminantQuery *query;
  uint32_t n_colours;
  Colour colours[GST_CAM_STATS_MAX_ZONES];
  bool scored[ROWS];
  float scores[ROWS][COLUMNS];
  GstCamChroma best;
  double best_score;
} Search;

static double
square (double x)
{
  return x * x;
}

static double
density (double x, double mean, double spread)
{
  return exp (-square ((x - mean) / spread) / 2) / (2.5066 * spread);
}

static void
fill_votes (Votes votes, bool outdoors)
{
  for (size_t i = 0; i < sizeof surfaces / sizeof *surfaces; i++) {
    double across[2 * MAX_DX];

    for (int x = 0; x < 2 * MAX_DX; x++)
      across[x] = density ((MAX_DX - x) * STEP, surfaces[i].mean.warmth,
          surfaces[i].spread.warmth);
    for (int y = 0; y < 2 * MAX_DY; y++) {
      const double down = surfaces[i].share[outdoors] *
          density ((MAX_DY - y) * STEP, surfaces[i].mean.tint,
              surfaces[i].spread.tint);

      for (int x = 0; x < 2 * MAX_DX; x++)
        votes[y][x] += (float) (down * across[x]);
    }
  }
  for (int y = 0; y < 2 * MAX_DY; y++) {
    for (int x = 0; x < 2 * MAX_DX; x++)
      votes[y][x] = logf (votes[y][x] + (float) OUTLIER_DENSITY);
  }
}

static __attribute__ ((constructor)) void
fill_all_votes (void)
{
  fill_votes (all_votes[false], false);
  fill_votes (all_votes[true], true);
}

/* Counted from the margin's edge; -1 if it is not among the first @cells. */
static int
cell_of (float value, float min, int cells)
{
  const float cell = (value - min) * (float) (1 / STEP) + (MARGIN + 0.5F);

  return cell >= 0 && cell < (float) cells ? (int) cell : -1;
}

/* A colour counts by the root of the light that it sends: bright surfaces are
 * better witnesses, but a lawn is still only one. */
static void
gather (Search *self, const GstCamZone *zones, uint32_t n_zones)
{
  uint16_t places[ALL_ROWS][ALL_COLUMNS] = { { 0 } };
  float total = 0;

  for (const GstCamZone *zone = zones; zone < zones + n_zones; zone++) {
    const float red = logf (zone->red / zone->green);
    const float blue = logf (zone->blue / zone->green);
    const int x = cell_of (red - blue, (float) MIN_WARMTH, ALL_COLUMNS);
    const int y = cell_of (red + blue, (float) MIN_TINT, ALL_ROWS);
    Colour *colour;

    if (x < 0 || y < 0)
      continue;
    if (!places[y][x]) {
      self->colours[self->n_colours++] =
          (Colour){ .x = x - MARGIN, .y = y - MARGIN };
      places[y][x] = (uint16_t) self->n_colours;
    }
    colour = &self->colours[places[y][x] - 1];
    colour->red += zone->red;
    colour->green += zone->green;
    colour->blue += zone->blue;
  }
  for (Colour *c = self->colours; c < self->colours + self->n_colours; c++) {
    c->chroma = (GstCamChroma){ logf (c->red / c->blue),
      logf (c->red * c->blue / (c->green * c->green)) };
    c->weight = sqrtf (c->green);
    total += c->weight;
  }
  for (uint32_t i = 0; i < self->n_colours; i++)
    self->colours[i].weight /= total;
}

static void
score_row (Search *self, int y)
{
  const bool outdoors = self->query->lux > GST_CAM_LIGHT_INDOOR_LUX;
  float sums[COLUMNS] = { 0 };

  for (uint32_t i = 0; i < self->n_colours; i++) {
    const Colour *colour = &self->colours[i];
    const float *row =
        &all_votes[outdoors][MAX_DY + y - colour->y][MAX_DX - colour->x];

#pragma GCC unroll 10
    for (int x = 0; x < COLUMNS; x++)
      sums[x] += colour->weight * row[x];
  }
  memcpy (self->scores[y], sums, sizeof sums);
  self->scored[y] = true;
}

static double
squared_distance (GstCamChroma a, GstCamChroma b)
{
  return square (a.warmth - b.warmth) + square (a.tint - b.tint);
}

static void
try_light (Search *self, GstCamChroma light, double prior)
{
  const GstCamChroma *previous = self->query->previous;
  const int x =
      cell_of ((float) light.warmth, (float) MIN_WARMTH, MARGIN + COLUMNS) -
      MARGIN;
  const int y =
      cell_of ((float) light.tint, (float) MIN_TINT, MARGIN + ROWS) - MARGIN;
  double score;

  if (x < 0 || y < 0)
    return;
  if (!self->scored[y])
    score_row (self, y);
  score = SURFACES * self->scores[y][x] + prior;
  if (previous && squared_distance (light, *previous) < square (STEP / 2))
    score += LOYALTY;
  if (score > self->best_score) {
    self->best_score = score;
    self->best = light;
  }
}

/* The tuning's distances are in R/G and B/G, where a grey is near 0.65 and a
 * step across the curve changes both. They count as one deviation. */
static double
tint_spread (const GstCamGuideAwb *guide, bool purple)
{
  const double distance = guide->off_curve[purple];

  return distance > 0 ? distance * sqrt (2) / 0.65 : STEP;
}

static void
walk_curve (Search *self)
{
  const GstCamIlluminantQuery *query = self->query;
  double range[2];
  int steps;

  gst_cam_illuminant_range (query->guide, query->mode, range);
  steps = (int) ((range[1] - range[0]) / MIRED_STEP) + 1;
  self->best =
      gst_cam_illuminant_grey (query->guide, (range[0] + range[1]) / 2);
  for (int i = 0; i <= steps; i++) {
    const double mired = range[0] + (range[1] - range[0]) * i / steps;
    const double prior =
        gst_cam_illuminant_prior (query->guide, query->lux, mired);
    const GstCamChroma grey = gst_cam_illuminant_grey (query->guide, mired);

    for (int off = -2; off <= 2; off++)
      try_light (self,
          (GstCamChroma){ grey.warmth,
              grey.tint + off * tint_spread (query->guide, off > 0) },
          prior - square (off) / 2);
  }
}

static void
walk_plane (Search *self)
{
  const GstCamIlluminantQuery *query = self->query;
  double range[2] = { 25, 1000 };
  GstCamChroma typical, low, high;

  if (query->mode != GST_CAM_AWB_MODE_AUTO)
    gst_cam_illuminant_range (query->guide, query->mode, range);
  low = gst_cam_illuminant_grey (query->guide, range[0]);
  high = gst_cam_illuminant_grey (query->guide, range[1]);
  self->best = typical = gst_cam_illuminant_grey (query->guide, 1e6 / 4300);

  for (int x = 0; x < COLUMNS; x++) {
    const double warmth = MIN_WARMTH + x * STEP;
    const double mired = range[0] +
        (range[1] - range[0]) * (warmth - low.warmth) /
            fmax (high.warmth - low.warmth, STEP);
    const double prior =
        gst_cam_illuminant_prior (query->guide, query->lux, fmax (mired, 25)) -
        square ((warmth - typical.warmth) / UNKNOWN_WARMTH) / 2;

    if (warmth < low.warmth - STEP / 2 || warmth > high.warmth + STEP / 2)
      continue;
    for (int y = 0; y < ROWS; y++) {
      const double tint = MIN_TINT + y * STEP;

      try_light (self, (GstCamChroma){ warmth, tint },
          prior - square ((tint - typical.tint) / UNKNOWN_TINT) / 2);
    }
  }
}

/* Mean shift. Fewer greys than a usual scene has are trusted in proportion. */
static GstCamChroma
settle_on_greys (const Search *self)
{
  GstCamChroma centre = self->best;
  double trust = 0;

  for (int pass = 0; pass < 3; pass++) {
    GstCamChroma sum = { 0, 0 };
    double total = 0, share = 0;

    for (uint32_t i = 0; i < self->n_colours; i++) {
      const Colour *colour = &self->colours[i];
      const double near = 1 -
          squared_distance (colour->chroma, centre) *
              (1 / square (GREY_RADIUS));

      if (near <= 0)
        continue;
      share += near * colour->weight;
      total += near * colour->green;
      sum.warmth += near * colour->green * colour->chroma.warmth;
      sum.tint += near * colour->green * colour->chroma.tint;
    }
    if (total <= 0)
      break;
    if (pass == 0)
      trust = fmin (share / GREY_SHARE, 1);
    centre = (GstCamChroma){ sum.warmth / total, sum.tint / total };
  }
  return (GstCamChroma){
    self->best.warmth + trust * (centre.warmth - self->best.warmth),
    self->best.tint + trust * (centre.tint - self->best.tint),
  };
}

GstCamChroma
gst_cam_illuminant_search (const GstCamIlluminantQuery *query,
    const GstCamZone *zones, uint32_t n_zones)
{
  Search search;

  search.query = query;
  search.n_colours = 0;
  search.best_score = -INFINITY;
  memset (search.scored, 0, sizeof search.scored);
  gather (&search, zones, n_zones);
  if (query->guide->n_illuminants)
    walk_curve (&search);
  else
    walk_plane (&search);
  return settle_on_greys (&search);
}
