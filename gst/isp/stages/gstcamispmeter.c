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

static inline double
zone_gain (const GstCamIspMeter *self, int zone, int colour)
{
  return self->zone_gains ? self->zone_gains[3 * zone + colour] : 1;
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

/* Inlined, so that the usual case has no table to ask about. */
static inline __attribute__ ((always_inline)) void
sample_row (const GstCamIspMeter *self, GstCamIspSums *sums,
    const GstCamIspLine *lines, int row, const int32_t *table)
{
  const int columns = self->across.zones, per_zone = self->across.per_zone;
  const unsigned x = self->order & 1, y = self->order >> 1 & 1;
  const uint16_t *reds = lines[y].half[x], *greens1 = lines[y].half[!x];
  const uint16_t *blues = lines[!y].half[!x], *greens2 = lines[!y].half[x];
  const uint16_t *position = self->across.positions;
  const int clip = (int) (self->black + CLIPPED_FROM * self->range);
  const int black = (int) (4 * self->black + 0.5);
  const double bins = 0x1p32 * GST_CAM_STATS_BINS / (4 * self->range);

  for (int column = 0; column < columns; column++) {
    uint32_t red = 0, greens = 0, blue = 0, clipped = 0;
    const int zone = row * columns + column;
    const uint64_t to_bin =
        (uint64_t) (int64_t) (bins * zone_gain (self, zone, 1));

    for (int k = 0; k < per_zone; k++, position++) {
      int r = reds[*position], g1 = greens1[*position];
      int b = blues[*position], g2 = greens2[*position];
      uint64_t light;

      if (table) {
        r = table[r >> self->linear_shift];
        g1 = table[g1 >> self->linear_shift];
        g2 = table[g2 >> self->linear_shift];
        b = table[b >> self->linear_shift];
      }
      light = (uint64_t) max (r + g1 + g2 + b - black, 0);
      red += (uint32_t) r;
      greens += (uint32_t) (g1 + g2);
      blue += (uint32_t) b;
      clipped += max (max (r, b), max (g1, g2)) >= clip;
      sums->histogram[min (
          (int) (light * to_bin >> 32), GST_CAM_STATS_BINS - 1)]++;
    }
    sums->zones[zone].red += red;
    sums->zones[zone].greens += greens;
    sums->zones[zone].blue += blue;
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

  if (row >= 0 && self->focus_cells)
    sample_focus (self, sums, lines, row);
  if (row >= 0 && self->linear)
    sample_row (self, sums, lines, row, self->linear);
  else if (row >= 0)
    sample_row (self, sums, lines, row, NULL);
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
static float
linear (const GstCamIspMeter *self, double mean, double gain)
{
  const double value = gain * (mean - self->black) / self->range;

  return value < 0 ? 0 : value > 1 ? 1 : (float) value;
}

/* Where the picture shows a zone of the input. */
static int
flipped (const GstCamIspMeter *self, int zone)
{
  const int columns = self->across.zones, x = zone % columns,
            y = zone / columns;

  return (self->flip_vertical ? self->down.zones - 1 - y : y) * columns +
      (self->flip_horizontal ? columns - 1 - x : x);
}

void
gst_cam_isp_meter_finish (
    const GstCamIspMeter *self, const GstCamIspSums *sums, GstCamStats *stats)
{
  const double n = self->across.per_zone * self->down.per_zone;
  const double focus_scale = self->focus_cells ? self->across.zones /
          (4 * self->range * self->range * self->focus_cells *
              self->down.per_zone)
                                               : 0;

  stats->columns = (uint32_t) self->across.zones;
  stats->rows = (uint32_t) self->down.zones;
  for (uint32_t i = 0; i < stats->columns * stats->rows; i++) {
    double red = sums->zones[i].red / n, blue = sums->zones[i].blue / n;
    double green = sums->zones[i].greens / (2 * n);

    if (self->order == GST_CAM_BAYER_MONO)
      red = green = blue = (red + 2 * green + blue) / 4;
    stats->zones[flipped (self, (int) i)] = (GstCamZone){
      .red = linear (self, red, zone_gain (self, (int) i, 0)),
      .green = linear (self, green, zone_gain (self, (int) i, 1)),
      .blue = linear (self, blue, zone_gain (self, (int) i, 2)),
      .clipped = (float) (sums->zones[i].clipped / n),
      .focus = (float) ((double) sums->focus[i] * focus_scale),
    };
  }
  memcpy (stats->histogram, sums->histogram, sizeof stats->histogram);
}
