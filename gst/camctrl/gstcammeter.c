/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcammeter.h"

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
#define MIN_WITNESSES 16
#define AGREEMENT 0.1

double
gst_cam_meter_luma (const GstCamStats *stats, GstCamBalance balance)
{
  uint32_t n_zones = stats->columns * stats->rows;
  double red = 0, green = 0, blue = 0;

  for (uint32_t i = 0; i < n_zones; i++) {
    red += stats->zones[i].red;
    green += stats->zones[i].green;
    blue += stats->zones[i].blue;
  }
  /* BT.601's weights: its wide primaries suit a sensor's filters. */
  return fmax (0,
      (0.299 * red * balance.red + 0.587 * green +
          0.114 * blue * balance.blue) /
          n_zones);
}

static double
gst_cam_meter_clipped_share (const GstCamStats *stats)
{
  uint32_t n_zones = stats->columns * stats->rows;
  double sum = 0;

  for (uint32_t i = 0; i < n_zones; i++)
    sum += stats->zones[i].clipped;
  return sum / n_zones;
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

    if (zone->clipped > 0 || self->green[i] < ZONE_FLOOR)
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
  double luma = fmax (gst_cam_meter_luma (stats, balance), LUMA_FLOOR);
  double clipped = gst_cam_meter_clipped_share (stats);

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
gst_cam_meter_remember (
    GstCamMeter *self, const GstCamStats *stats, GstCamBalance balance)
{
  self->n_zones = stats->columns * stats->rows;
  self->luma = gst_cam_meter_luma (stats, balance);
  for (uint32_t i = 0; i < self->n_zones; i++)
    self->green[i] = stats->zones[i].green;
}
