/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispmeter.h"

#include <math.h>
#include <string.h>

#include "gst/isp/gstcamispminmax.h"
#include "gst/isp/gstcamispplan.h"

/* Sensors often saturate a few codes short of their white level. */
#define CLIPPED_FROM 0.98

static void
init_axis (GstCamIspAxis *axis, int cells, int zones)
{
  int n;

  axis->zones = min (zones, cells);
  axis->per_zone = min (GST_CAM_ISP_ZONE_SAMPLES, cells / axis->zones);
  n = axis->zones * axis->per_zone;
  for (int i = 0; i < n; i++)
    axis->positions[i] = (uint16_t) ((2 * i + 1) * cells / (2 * n));
}

void
gst_cam_isp_meter_init (GstCamIspMeter *self, const GstCamIspFormat *format,
    const GstCamIspParams *params)
{
  self->order = format->order;
  self->flip_horizontal = params->flip_horizontal;
  self->flip_vertical = params->flip_vertical;
  self->focus_cells = params->measure_focus ? format->width / 2 : 0;
  self->linear = NULL;
  self->zone_gains = NULL;
  init_axis (&self->across, format->width / 2, GST_CAM_ISP_ZONE_COLUMNS);
  init_axis (&self->down, format->height / 2, GST_CAM_ISP_ZONE_ROWS);
  self->black = gst_cam_isp_unpacked_level (format, params->black_level);
  self->range = fmax (
      gst_cam_isp_unpacked_level (format, params->white_level) - self->black,
      1);
}

static inline const float *
zone_gains (const GstCamIspMeter *self, int zone)
{
  static const float none[3] = { 1, 1, 1 };

  return self->zone_gains ? self->zone_gains + 3 * zone : none;
}

/* The row of zones that samples @pair, or -1. */
static int
find_zone_row (const GstCamIspAxis *down, int pair)
{
  int low = 0, high = down->zones * down->per_zone - 1;

  while (low < high) {
    int middle = (low + high) / 2;

    if (down->positions[middle] < pair)
      low = middle + 1;
    else
      high = middle;
  }
  return down->positions[low] == pair ? low / down->per_zone : -1;
}

static inline uint64_t
join (const GstCamIspMeter *self, const int32_t *table, uint16_t low,
    uint16_t high)
{
  if (!table)
    return low | (uint64_t) high << 32;
  return (uint64_t) table[low >> self->linear_shift] |
      (uint64_t) table[high >> self->linear_shift] << 32;
}

/* Inlined, so that the usual case has a known length and no table. */
static inline __attribute__ ((always_inline)) void
sample_row (const GstCamIspMeter *self, GstCamIspSums *restrict sums,
    const GstCamIspLine *lines, int row, int per_zone, const int32_t *table)
{
  const int columns = self->across.zones;
  const unsigned x = self->order & 1, y = self->order >> 1 & 1;
  const uint16_t *reds = lines[y].half[x], *greens1 = lines[y].half[!x];
  const uint16_t *blues = lines[!y].half[!x], *greens2 = lines[!y].half[x];
  const uint16_t *position = self->across.positions;
  const int black = (int) (4 * self->black + 0.5);
  const double bins = 0x1p32 * GST_CAM_STATS_BINS / (4 * self->range);
  /* Two colours share a word. Adding this sets the top bit of a clipped one. */
  const uint64_t tops = UINT64_C (0x8000000080000000);
  const uint64_t to_top = tops -
      (uint64_t) (self->black + CLIPPED_FROM * self->range) *
          UINT64_C (0x100000001);
  uint32_t *histogram = sums->histogram;

  for (int column = 0; column < columns; column++, position += per_zone) {
    const int zone = row * columns + column;
    const uint64_t to_bin =
        (uint64_t) (int64_t) (bins * zone_gains (self, zone)[1]);
    uint64_t red_blue = 0, greens = 0;
    uint32_t clipped = 0;

    for (int k = 0; k < per_zone; k++) {
      const size_t at = position[k];
      const uint64_t a = join (self, table, reds[at], blues[at]);
      const uint64_t b = join (self, table, greens1[at], greens2[at]);
      const int light = (int) (uint32_t) (a + b + ((a + b) >> 32)) - black;
      const uint64_t bin = (uint32_t) max (light, 0) * to_bin >> 32;

      red_blue += a;
      greens += b;
      clipped += (((a + to_top) | (b + to_top)) & tops) != 0;
      histogram[bin < GST_CAM_STATS_BINS ? bin : GST_CAM_STATS_BINS - 1]++;
    }
    sums->zones[zone].red += (uint32_t) red_blue;
    sums->zones[zone].greens += (uint32_t) (greens + (greens >> 32));
    sums->zones[zone].blue += (uint32_t) (red_blue >> 32);
    sums->zones[zone].clipped += clipped;
  }
}

/* The two pixels that a cell has in @line. */
static inline int
light_at (const GstCamIspMeter *self, const GstCamIspLine *line, int cell)
{
  const int even = line->half[0][cell], odd = line->half[1][cell];

  if (!self->linear)
    return even + odd;
  return self->linear[even >> self->linear_shift] +
      self->linear[odd >> self->linear_shift];
}

static inline int64_t
step_at (const GstCamIspMeter *self, const GstCamIspLine *line, int cell)
{
  return light_at (self, line, cell + 1) - light_at (self, line, cell - 1);
}

/* Both rows see the same edges, but each has its own noise, which so drops out
 * of the product. Every cell counts: a grid would miss the sharpest edges. */
static void
sample_focus (const GstCamIspMeter *self, GstCamIspSums *sums,
    const GstCamIspLine *lines, int row)
{
  const int columns = self->across.zones, cells = self->focus_cells;

  for (int column = 0, cell = 1; column < columns; column++) {
    const int end = min ((column + 1) * cells / columns, cells - 1);
    int64_t sum = 0;

    for (; cell < end; cell++)
      sum += step_at (self, &lines[0], cell) * step_at (self, &lines[1], cell);
    sums->focus[row * columns + column] += sum;
  }
}

void
gst_cam_isp_meter_sample (const GstCamIspMeter *self, GstCamIspSums *sums,
    const GstCamIspLine *lines, int pair)
{
  const int row = find_zone_row (&self->down, pair);
  const int per_zone = self->across.per_zone;

  if (row >= 0 && self->focus_cells)
    sample_focus (self, sums, lines, row);
  if (row >= 0 && !self->linear && per_zone == GST_CAM_ISP_ZONE_SAMPLES)
    sample_row (self, sums, lines, row, GST_CAM_ISP_ZONE_SAMPLES, NULL);
  else if (row >= 0)
    sample_row (self, sums, lines, row, per_zone, self->linear);
}

void
gst_cam_isp_sums_add (GstCamIspSums *sums, const GstCamIspSums *more)
{
  for (int i = 0; i < GST_CAM_STATS_MAX_ZONES; i++) {
    sums->zones[i].red += more->zones[i].red;
    sums->zones[i].greens += more->zones[i].greens;
    sums->zones[i].blue += more->zones[i].blue;
    sums->zones[i].clipped += more->zones[i].clipped;
    sums->focus[i] += more->focus[i];
  }
  for (int i = 0; i < GST_CAM_STATS_BINS; i++)
    sums->histogram[i] += more->histogram[i];
}

/* Black comes off the mean, not off each sample: noise must not lift it. */
static inline float
linear (double sum, double black, double scale)
{
  return (float) fmin (fmax ((sum - black) * scale, 0), 1);
}

void
gst_cam_isp_meter_finish (
    const GstCamIspMeter *self, const GstCamIspSums *sums, GstCamStats *stats)
{
  const int columns = self->across.zones, rows = self->down.zones;
  const int step = self->flip_horizontal ? -1 : 1;
  const double n = self->across.per_zone * self->down.per_zone;
  const double black = n * self->black, scale = 1 / (n * self->range);
  const double focus_scale = self->focus_cells ? columns /
          (4 * self->range * self->range * self->focus_cells *
              self->down.per_zone)
                                               : 0;
  const bool mono = self->order == GST_CAM_BAYER_MONO;

  stats->columns = (uint32_t) columns;
  stats->rows = (uint32_t) rows;
  for (int y = 0, i = 0; y < rows; y++) {
    /* Where the picture shows the zone. */
    int shown = (self->flip_vertical ? rows - 1 - y : y) * columns +
        (self->flip_horizontal ? columns - 1 : 0);

    for (int x = 0; x < columns; x++, i++, shown += step) {
      const float *gains = zone_gains (self, i);
      double red = sums->zones[i].red, blue = sums->zones[i].blue;
      double green = 0.5 * sums->zones[i].greens;

      if (mono)
        red = green = blue = (red + 2 * green + blue) / 4;
      stats->zones[shown] = (GstCamZone){
        .red = linear (red, black, scale * gains[0]),
        .green = linear (green, black, scale * gains[1]),
        .blue = linear (blue, black, scale * gains[2]),
        .clipped = (float) (sums->zones[i].clipped * (1 / n)),
        .focus = (float) ((double) sums->focus[i] * focus_scale),
      };
    }
  }
  memcpy (stats->histogram, sums->histogram, sizeof stats->histogram);
}
