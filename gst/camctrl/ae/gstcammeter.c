/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/ae/gstcammeter.h"

#include <string.h>

/* Below one code of a 10-bit sensor, a mean says only "dark". */
#define LUMA_FLOOR (1.0 / 1024)
/* Darker zones are mostly noise and black-level error. */
#define ZONE_FLOOR 0.005F
/* Shares of the frame that is clipped. */
#define SOME_CLIPPING 0.05
#define MOSTLY_WHITE 0.75
/* An extra step down for a frame that one correction has left white. Too dark
 * a frame can be measured, too bright a one cannot. */
#define WHITE_BOOST 4.0
/* The same at once for a white start, when the light can be anything. */
#define ALL_WHITE 0.98
#define START_BOOST 16.0
#define MIN_WITNESSES 16
#define AGREEMENT 0.1
/* The brightest 2 % may be two stops above the reading: 0.72 at mid-grey. */
#define HIGHLIGHT_SHARE 0.02
#define HIGHLIGHT_LEVEL 4.0
/* The darker half may be one stop below it. */
#define SHADOW_SHARE 0.5
#define SHADOW_LEVEL 0.5
/* No constraint moves the reading by more than two stops. */
#define MAX_CONSTRAINT 4.0
/* Beside shorter exposures, zones count less from two stops above the darkest
 * third. That is taken to be within five stops of the mean, or black borders
 * would decide. */
#define DARK_SHARE (1.0 / 3)
#define DARK_REACH 4.0
#define DARKEST_OF_MEAN (1.0 / 32)
/* For ranking zones, from black to 16 times the mean. */
#define N_RANKS 256
#define RANKS_PER_MEAN 16

/* BT.601's weights: its wide primaries suit a sensor's filters. */
static double
luma_of (const GstCamZone *zone, GstCamBalance balance)
{
  return 0.299 * balance.red * zone->red + 0.587 * zone->green +
      0.114 * balance.blue * zone->blue;
}

/* A zone's red, green, blue and clipped share, which lie side by side. */
typedef float Quad __attribute__ ((vector_size (4 * sizeof (float))));

static Quad
weigh_zone (const GstCamStats *stats, const float *weights, uint32_t index)
{
  Quad quad;

  memcpy (&quad, &stats->zones[index], sizeof quad);
  return weights ? quad * weights[index] : quad;
}

/* Without @weights all zones count alike. */
static inline GstCamZone
mean_zone (const GstCamStats *stats, const float *weights)
{
  uint32_t n_zones = stats->columns * stats->rows, i;
  /* Two sums, so that an addition need not wait for the one before. */
  Quad sum = { 0 }, odd = { 0 };

  for (i = 0; i + 1 < n_zones; i += 2) {
    sum += weigh_zone (stats, weights, i);
    odd += weigh_zone (stats, weights, i + 1);
  }
  if (i < n_zones)
    sum += weigh_zone (stats, weights, i);
  sum = (sum + odd) / (weights ? 1.0F : (float) n_zones);
  return (GstCamZone){ sum[0], sum[1], sum[2], sum[3], 0 };
}

double
gst_cam_meter_luma (const GstCamStats *stats, GstCamBalance balance)
{
  GstCamZone mean = mean_zone (stats, NULL);

  return fmax (0, luma_of (&mean, balance));
}

/* The weight of zone @index of @count along one axis. Weights are a product of
 * the two axes. */
static double
axis_weight (GstCamGuideMetering mode, double start, double size,
    uint32_t index, uint32_t count)
{
  double from, to;

  if (mode == GST_CAM_GUIDE_METERING_SPOT) {
    start += 0.4 * size;
    size *= 0.2;
  }
  from = fmax ((double) index / count, start);
  to = fmin ((index + 1.0) / count, start + size);
  if (to <= from)
    return 0;
  if (mode != GST_CAM_GUIDE_METERING_CENTER)
    return to - from;
  /* A bell that gives the middle quarter of the area half of the weight. */
  return (to - from) *
      exp (-7 * pow (((from + to) / 2 - start) / size - 0.5, 2));
}

/* Returns false if no zone has a part in @window. */
static bool
gst_cam_meter_spread (GstCamMeter *self, const double *window)
{
  GstCamGuideMetering mode = self->metering.mode;
  uint32_t n_zones = self->columns * self->rows;
  double sum = 0;

  for (uint32_t i = 0; i < n_zones; i++) {
    self->weights[i] = (float) (axis_weight (mode, window[0], window[2],
                                    i % self->columns, self->columns) *
        axis_weight (
            mode, window[1], window[3], i / self->columns, self->rows));
    sum += self->weights[i];
  }
  for (uint32_t i = 0; i < n_zones && sum > 0; i++)
    self->weights[i] = (float) (self->weights[i] / sum);
  return sum > 0;
}

void
gst_cam_meter_configure (
    GstCamMeter *self, const GstCamMetering *metering, const GstCamStats *stats)
{
  bool same = self->columns == stats->columns && self->rows == stats->rows &&
      self->metering.mode == metering->mode &&
      self->metering.constraint == metering->constraint &&
      self->metering.for_shadows == metering->for_shadows;

  for (int i = 0; i < 4; i++)
    same &= self->metering.window[i] == metering->window[i];
  if (same)
    return;

  self->metering = *metering;
  self->columns = stats->columns;
  self->rows = stats->rows;
  self->n_zones = 0;
  if (!gst_cam_meter_spread (self, metering->window))
    gst_cam_meter_spread (self, (const double[]){ 0, 0, 1, 1 });
}

/* The mean luma of the brightest or darkest @share of what is metered. */
static double
gst_cam_meter_tail (const GstCamMeter *self, const GstCamStats *stats,
    GstCamBalance balance, double mean, double share, bool brightest)
{
  double weights[N_RANKS] = { 0 }, sums[N_RANKS] = { 0 };
  double scale = RANKS_PER_MEAN / mean, left = share, sum = 0;

  for (uint32_t i = 0; i < self->columns * self->rows; i++) {
    double luma = luma_of (&stats->zones[i], balance);
    double place = luma > 0 ? luma * scale : 0;
    int rank = place < N_RANKS ? (int) place : N_RANKS - 1;

    weights[rank] += self->weights[i];
    sums[rank] += self->weights[i] * luma;
  }
  for (int i = 0; i < N_RANKS && left > 0; i++) {
    int rank = brightest ? N_RANKS - 1 - i : i;

    sum +=
        weights[rank] > left ? sums[rank] * left / weights[rank] : sums[rank];
    left -= weights[rank];
  }
  return sum / share;
}

static double
gst_cam_meter_shadows (const GstCamMeter *self, const GstCamStats *stats,
    GstCamBalance balance, double mean)
{
  const double reach = DARK_REACH *
      fmax (gst_cam_meter_tail (self, stats, balance, mean, DARK_SHARE, false),
          DARKEST_OF_MEAN * mean);
  double sum = 0, total = 0;

  for (uint32_t i = 0; i < self->columns * self->rows; i++) {
    const double luma = luma_of (&stats->zones[i], balance);
    const double square = luma * luma / (reach * reach),
                 fourth = square * square;
    const double weight = self->weights[i] / (1 + fourth * fourth);

    sum += weight * luma;
    total += weight;
  }
  return sum / total;
}

static double
gst_cam_meter_constrain (const GstCamMeter *self, const GstCamStats *stats,
    GstCamBalance balance, const GstCamZone *metered)
{
  double mean = luma_of (metered, balance);

  if (!(mean > 0))
    return 0;

  switch (self->metering.constraint) {
    case GST_CAM_GUIDE_CONSTRAINT_HIGHLIGHT:
      return gst_cam_clamp (gst_cam_meter_tail (self, stats, balance, mean,
                                HIGHLIGHT_SHARE, true) /
              HIGHLIGHT_LEVEL,
          mean, mean * MAX_CONSTRAINT);
    case GST_CAM_GUIDE_CONSTRAINT_BACKLIGHT:
      return gst_cam_clamp (
          gst_cam_meter_tail (self, stats, balance, mean, SHADOW_SHARE, false) /
              SHADOW_LEVEL,
          mean / MAX_CONSTRAINT, mean);
    default:
      return self->metering.for_shadows
          ? gst_cam_meter_shadows (self, stats, balance, mean)
          : mean;
  }
}

double
gst_cam_meter_weigh (
    const GstCamMeter *self, const GstCamStats *stats, GstCamBalance balance)
{
  GstCamZone metered = mean_zone (stats, self->weights);

  return gst_cam_meter_constrain (self, stats, balance, &metered);
}

/* If the unclipped zones have all risen by one factor since the remembered
 * frame, only the light has changed, and the clipped zones have risen alike.
 * Returns the luma that follows, or 0. */
static double
gst_cam_meter_extrapolate (const GstCamMeter *self, const GstCamStats *stats)
{
  float ratios[GST_CAM_STATS_MAX_ZONES];
  uint32_t count = 0, agreeing = 0;
  double now = 0, then = 0;

  if (self->n_zones != stats->columns * stats->rows)
    return 0;

  for (uint32_t i = 0; i < self->n_zones; i++) {
    const GstCamZone *zone = &stats->zones[i];

    if (self->weights[i] == 0 || zone->clipped > 0 ||
        self->green[i] < ZONE_FLOOR)
      continue;
    ratios[count++] = zone->green / self->green[i];
    now += zone->green;
    then += self->green[i];
  }
  if (count < MIN_WITNESSES)
    return 0;

  for (uint32_t i = 0; i < count; i++)
    agreeing += fabs (ratios[i] * then - now) < AGREEMENT * now;
  return 4 * agreeing >= 3 * count ? self->luma * now / then : 0;
}

double
gst_cam_meter_read (GstCamMeter *self, const GstCamStats *stats,
    GstCamBalance balance, double exposure)
{
  GstCamZone metered = mean_zone (stats, self->weights);
  double luma = fmax (
      gst_cam_meter_constrain (self, stats, balance, &metered), LUMA_FLOOR);
  double clipped = metered.clipped;

  self->reading = luma;
  if (clipped > ALL_WHITE && self->n_zones == 0)
    return luma * START_BOOST;
  if (clipped < MOSTLY_WHITE)
    self->white_since = 0;
  else if (self->white_since == 0)
    self->white_since = exposure;
  else if (exposure < self->white_since / 2)
    return luma * WHITE_BOOST;

  /* Near the remembered level the measurement itself has to decide, or a scene
   * with a lamp in it would never settle. */
  if (clipped > SOME_CLIPPING && luma > 1.5 * self->luma)
    return fmax (luma, gst_cam_meter_extrapolate (self, stats));
  return luma;
}

void
gst_cam_meter_remember (GstCamMeter *self, const GstCamStats *stats)
{
  self->n_zones = stats->columns * stats->rows;
  self->luma = self->reading;
  for (uint32_t i = 0; i < self->n_zones; i++)
    self->green[i] = stats->zones[i].green;
}
