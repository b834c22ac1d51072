/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinispmeter.h"

#include <math.h>
#include <string.h>

#include "gst/cam/gstcamsensor.h"

#define COLUMNS 32
/* The pixels that are read in each zone. */
#define ACROSS 4
#define DOWN 2
/* Codes below white that count as clipped; the way through YUV blurs it. */
#define CLIP_MARGIN 3
#define CLIPPED_MEAN 0.97F
/* Zones are compared in blocks, since a few pixels say little of one. */
#define BLOCK_COLUMNS 8
#define BLOCK_ROWS 4
/* Differences as a share of the light: to confirm the cells, and to go on
 * believing them. */
#define CLOSE 0.06
#define PLAUSIBLE 0.2
/* The step between the rows of zones that the second of those takes. */
#define SPARSE 8
/* The share of those rows above which clipping decides the exposure. */
#define MUCH_CLIPPED 0.2F
/* Of each colour in each zone, for what 8 bits lose in the dark. */
#define LIGHT_FLOOR 0.005
/* In pixels. */
#define FOCUS_STEP 4

/* 52x has more cells than there can be zones, so two make one. */
static guint
cells_per_zone (const GstCamVinIspLayout *layout)
{
  return COLUMNS * layout->awb_grid[1] > GST_CAM_STATS_MAX_ZONES ? 2 : 1;
}

static guint
count_rows (const GstCamVinIspSample *sample)
{
  const GstCamVinIspLayout *layout = sample->image->chip->layout;

  return layout->awb_grid[1] / cells_per_zone (layout);
}

/* What takes the gains out of each colour. */
static void
find_scales (const GstCamVinIspLook *look, gfloat scales[3])
{
  const gdouble gains[] = { look->red_gain, 1, look->blue_gain };

  for (guint c = 0; c < 3; c++)
    scales[c] = (gfloat) (1 / fmax (gains[c] * look->digital_gain, 1e-3));
}

static gboolean
shows_colour (const GstCamVinIspSample *sample)
{
  return sample->look->has_colour && !sample->image->format.is_grey;
}

/* Moves a row or column that lies on the edge of an outline to its inside. */
static guint
dodge (const GstCamVinIspSample *sample, guint axis, guint place)
{
  for (guint i = 0; i < sample->n_outlines; i++) {
    const GstVideoRectangle *area = &sample->outlines[i].area;
    const guint start = (guint) (axis ? area->y : area->x);
    const guint size = (guint) (axis ? area->h : area->w);
    const guint line = sample->outlines[i].thickness;

    if (place >= start && place < start + size && size > 2 * line)
      place = CLAMP (place, start + line, start + size - line - 1);
  }
  return place;
}

/* Where point @index of @count lies in the picture, within the AWB window. */
static guint
place_point (
    const GstCamVinIspSample *sample, guint axis, guint index, guint count)
{
  const GstCamVinIspImage *image = sample->image;
  const GstCamLayout *layout = &sample->frame->layout;
  const gdouble share =
      fmin ((gdouble) image->window[axis] / image->format.view[axis], 1);

  return dodge (sample, axis,
      (guint) ((axis ? layout->height : layout->width) *
          (0.5 + share * ((index + 0.5) / count - 0.5))));
}

/* What is the same for all rows of a frame. */
typedef struct
{
  const GstCamVinIspSample *sample;
  GstVideoFrame view;
  guint n_components;
  /* In bytes, for each component. */
  guint columns[3][COLUMNS * ACROSS];
  /* From codes to R'G'B', in 16-bit fractions. */
  gint black, luma, red_v, green_u, green_v, blue_u;
  gfloat unmix[9];
} Reader;

static void
reader_init (Reader *self, const GstCamVinIspSample *sample)
{
  const GstCamVinIspFormat *format = &sample->image->format;
  const gdouble kr = format->kr, kb = format->kb;
  const gdouble chroma = 2 * 65536.0 * 255 / (format->full_range ? 255 : 224);
  const GstVideoFormatInfo *info;
  gfloat scales[3];

  self->sample = sample;
  gst_cam_frame_view (sample->frame, &self->view);
  info = self->view.info.finfo;
  self->n_components = shows_colour (sample) ? 3 : 1;
  for (guint p = 0; p < COLUMNS * ACROSS; p++) {
    const guint x = place_point (sample, 0, p, COLUMNS * ACROSS);

    for (guint c = 0; c < self->n_components; c++)
      self->columns[c][p] = (x >> info->w_sub[c]) * info->pixel_stride[c];
  }

  self->black = format->full_range ? 0 : 16;
  self->luma = 65536 * 255 / (format->full_range ? 255 : 219);
  self->red_v = (gint) (chroma * (1 - kr));
  self->blue_u = (gint) (chroma * (1 - kb));
  self->green_v = (gint) (-self->red_v * kr / (1 - kr - kb));
  self->green_u = (gint) (-self->blue_u * kb / (1 - kr - kb));

  find_scales (sample->look, scales);
  for (guint i = 0; i < 9; i++)
    self->unmix[i] = scales[i / 3] / (ACROSS * DOWN) *
        (self->n_components > 1 ? sample->look->unmix[i] : i % 4 == 0);
}

/* Adds the picture's linear light on one line to a row of @zones. */
static void
add_line (const Reader *self, guint y, GstCamZone *zones)
{
  const GstCamVinIspLook *look = self->sample->look;
  const GstVideoFrame *view = &self->view;
  guint8 codes[3][COLUMNS * ACROSS];

  memset (codes, 128, sizeof codes);
  for (guint c = 0; c < self->n_components; c++) {
    const guint8 *line = GST_VIDEO_FRAME_COMP_DATA (view, c) +
        (gsize) (y >> view->info.finfo->h_sub[c]) *
            GST_VIDEO_FRAME_COMP_STRIDE (view, c);

    for (guint p = 0; p < COLUMNS * ACROSS; p++)
      codes[c][p] = line[self->columns[c][p]];
  }

  for (guint p = 0; p < COLUMNS * ACROSS; p++) {
    const gint luma = (codes[0][p] - self->black) * self->luma + 0x8000;
    const gint u = codes[1][p] - 128, v = codes[2][p] - 128;
    const gint r = (luma + self->red_v * v) >> 16;
    const gint g = (luma + self->green_u * u + self->green_v * v) >> 16;
    const gint b = (luma + self->blue_u * u) >> 16;
    GstCamZone *zone = &zones[p / ACROSS];

    zone->red += look->linear[CLAMP (r, 0, 255)];
    zone->green += look->linear[CLAMP (g, 0, 255)];
    zone->blue += look->linear[CLAMP (b, 0, 255)];
    if (MAX (r, MAX (g, b)) >= look->white_code - CLIP_MARGIN)
      zone->clipped += 1.0F / (ACROSS * DOWN);
  }
}

/* Fills in one row of zones in each @step. */
static void
read_pixels (const GstCamVinIspSample *sample, guint step, GstCamZone *zones)
{
  const guint rows = count_rows (sample);
  Reader reader;
  const gfloat *m = reader.unmix;

  reader_init (&reader, sample);
  for (guint row = step / 2; row < rows; row += step) {
    GstCamZone sums[COLUMNS] = { { 0 } };

    for (guint i = 0; i < DOWN; i++)
      add_line (
          &reader, place_point (sample, 1, row * DOWN + i, rows * DOWN), sums);
    for (guint i = 0; i < COLUMNS; i++) {
      const gfloat r = sums[i].red, g = sums[i].green, b = sums[i].blue;

      zones[row * COLUMNS + i] = (GstCamZone){ m[0] * r + m[1] * g + m[2] * b,
        m[3] * r + m[4] * g + m[5] * b, m[6] * r + m[7] * g + m[8] * b,
        sums[i].clipped, 0 };
    }
  }
}

void
gst_cam_vin_isp_meter_read_pixels (
    const GstCamVinIspSample *sample, GstCamStats *stats)
{
  stats->columns = COLUMNS;
  stats->rows = count_rows (sample);
  read_pixels (sample, 1, stats->zones);
}

/* The means of the cells of one zone after the gains, from 0 to 1. */
static void
read_means (const guint8 *cells, guint cell, gfloat means[3])
{
  for (gsize c = 0; c < 3; c++)
    means[c] =
        GST_READ_UINT16_LE (cells + 8 * (gsize) cell + 2 * c) * (1.0F / 4095);
}

static guint
count_at (const guint8 *counts, gsize cell)
{
  return GST_READ_UINT16_LE (counts + 2 * cell);
}

/* Likewise where they are sums of 8-bit samples. Those that a cell has fewer
 * than the @fullest were clipped; returns their share. */
static gfloat
read_sums (const guint8 *cells, const guint8 *counts, guint cell, guint fullest,
    gfloat means[3])
{
  const gfloat weight = 0.5F / (gfloat) MAX (fullest, 1);
  const gfloat clipped = 1 -
      weight *
          (gfloat) (count_at (counts, cell) +
              count_at (counts, cell + COLUMNS));

  for (gsize c = 0; c < 3; c++) {
    const guint8 *sum = cells + 12 * (gsize) cell + 4 * c;

    means[c] = clipped +
        weight * (1.0F / 255) *
            ((gfloat) GST_READ_UINT32_LE (sum) +
                (gfloat) GST_READ_UINT32_LE (sum + (gsize) 12 * COLUMNS));
  }
  return clipped > 1e-4F ? clipped : 0;
}

static void
read_cells (const GstCamVinIspMeter *self, const GstCamVinIspSample *sample,
    GstCamZone *zones)
{
  const GstCamVinIspChip *chip = sample->image->chip;
  const guint8 *cells = sample->cells + chip->layout->awb_cells;
  const guint8 *counts = sample->cells + chip->awb_counts[self->guess];
  const gboolean are_sums = chip->awb_counts[0] != 0;
  const guint flips = sample->image->format.flips, rows = count_rows (sample);
  const guint pitch = COLUMNS * cells_per_zone (chip->layout);
  guint fullest = 0;
  gfloat scales[3];

  find_scales (sample->look, scales);
  for (guint i = 0; are_sums && i < rows * pitch; i++)
    fullest = MAX (fullest, count_at (counts, i));

  for (guint i = 0; i < rows * COLUMNS; i++) {
    const guint x = i % COLUMNS, y = i / COLUMNS;
    const guint cell =
        (flips & GST_CAM_FLIP_VERTICAL ? rows - 1 - y : y) * pitch +
        (flips & GST_CAM_FLIP_HORIZONTAL ? COLUMNS - 1 - x : x);
    gfloat m[3], clipped = 0;

    if (are_sums)
      clipped = read_sums (cells, counts, cell, fullest, m);
    else
      read_means (cells, cell, m);
    if (MAX (m[0], MAX (m[1], m[2])) >= CLIPPED_MEAN)
      clipped = 1;
    zones[i] = (GstCamZone){ m[0] * scales[0], m[1] * scales[1],
      m[2] * scales[2], clipped, 0 };
  }
}

/* How far @cells are from @pixels, as a share of the light, on one row in each
 * @step. Clipped pixels cannot be undone; negative if there are no others. */
static gdouble
compare (const GstCamVinIspSample *sample, const GstCamZone *cells,
    const GstCamZone *pixels, guint step)
{
  const GstCamVinIspFormat *format = &sample->image->format;
  const GstCamVinIspLook *look = sample->look;
  gfloat errors[GST_CAM_STATS_MAX_ZONES / BLOCK_COLUMNS / BLOCK_ROWS][3] = {
    { 0 }
  };
  gdouble light = 0, error = 0;

  for (guint row = step / 2; row < count_rows (sample); row += step) {
    for (guint i = row * COLUMNS; i < (row + 1) * COLUMNS; i++) {
      gfloat *block =
          errors[(row / BLOCK_ROWS * COLUMNS + i % COLUMNS) / BLOCK_COLUMNS];

      if (pixels[i].clipped > 0)
        continue;
      block[0] += cells[i].red - pixels[i].red;
      block[1] += cells[i].green - pixels[i].green;
      block[2] += cells[i].blue - pixels[i].blue;
      light +=
          pixels[i].red + pixels[i].green + pixels[i].blue + 3 * LIGHT_FLOOR;
    }
  }

  for (guint i = 0; i < G_N_ELEMENTS (errors); i++) {
    const gfloat *e = errors[i];

    error += shows_colour (sample) ? fabsf (e[0]) + fabsf (e[1]) + fabsf (e[2])
                                   : 2 *
            fabs (format->kr * look->red_gain * e[0] +
                (1 - format->kr - format->kb) * e[1] +
                format->kb * look->blue_gain * e[2]);
  }
  return light > 0 ? error / light : -1;
}

static gboolean
is_much_clipped (const GstCamVinIspSample *sample, const GstCamZone *pixels)
{
  gfloat excess = 0;

  for (guint row = SPARSE / 2; row < count_rows (sample); row += SPARSE) {
    for (guint i = 0; i < COLUMNS; i++)
      excess += pixels[row * COLUMNS + i].clipped - MUCH_CLIPPED;
  }
  return excess > 0;
}

/* Leaves all of @pixels filled in unless the cells hold. */
static gboolean
check_cells (GstCamVinIspMeter *self, const GstCamVinIspSample *sample,
    GstCamZone *cells, GstCamZone *pixels)
{
  const gboolean expected =
      self->is_confirmed && sample->offset == self->offset;
  gdouble distance;

  if (expected) {
    read_pixels (sample, SPARSE, pixels);
    distance = compare (sample, cells, pixels, SPARSE);
    if (distance >= 0 && distance < PLAUSIBLE &&
        !is_much_clipped (sample, pixels))
      return TRUE;
  }

  read_pixels (sample, 1, pixels);
  /* A mean does not show that a part of its cell is clipped. */
  for (guint i = 0; i < count_rows (sample) * COLUMNS; i++)
    cells[i].clipped = MAX (cells[i].clipped, pixels[i].clipped);
  distance = compare (sample, cells, pixels, 1);
  if (distance >= 0 && distance < CLOSE) {
    self->is_confirmed = TRUE;
    self->offset = sample->offset;
    return TRUE;
  }
  if (!self->is_confirmed)
    self->guess = !self->guess;
  /* Where the whole picture is white, the cells have to be bright too. */
  return expected && distance < PLAUSIBLE &&
      (distance >= 0 ||
          cells[COLUMNS / 2].green > pixels[COLUMNS / 2].green / 2);
}

/* Unlike CLAMP, this compiles without a branch. */
static gfloat
limit (gfloat light)
{
  light = MAX (light, 0.0F);
  return MIN (light, 1.0F);
}

void
gst_cam_vin_isp_meter_read (GstCamVinIspMeter *self,
    const GstCamVinIspSample *sample, GstCamStats *stats)
{
  GstCamZone pixels[GST_CAM_STATS_MAX_ZONES];

  stats->columns = COLUMNS;
  stats->rows = count_rows (sample);
  if (sample->cells)
    read_cells (self, sample, stats->zones);
  else
    read_pixels (sample, 1, pixels);
  self->used_cells =
      sample->cells && check_cells (self, sample, stats->zones, pixels);

  for (guint i = 0; i < stats->columns * stats->rows; i++) {
    GstCamZone zone = self->used_cells ? stats->zones[i] : pixels[i];

    zone.red = limit (zone.red);
    zone.green = limit (zone.green);
    zone.blue = limit (zone.blue);
    stats->zones[i] = zone;
    stats->histogram[(guint) ((zone.red + 2 * zone.green + zone.blue) *
        (GST_CAM_STATS_BINS - 0.01F) / 4)]++;
  }
}

/* The mean product of two lines' steps in light, in which their noise cancels.
 * The steps join up, from the first pixel to pixel number @count. */
static gfloat
correlate (const gfloat *light, const guint8 *a, const guint8 *b, gsize count)
{
  gfloat last_a = light[a[0]], last_b = light[b[0]], sum = 0;

  for (gsize x = FOCUS_STEP; x <= count; x += FOCUS_STEP) {
    const gfloat next_a = light[a[x]], next_b = light[b[x]];

    sum += (next_a - last_a) * (next_b - last_b);
    last_a = next_a;
    last_b = next_b;
  }
  return sum * FOCUS_STEP / (gfloat) MAX (count, 1);
}

/* Whole lines are read, since a grid would miss the sharpest edges, and copied
 * first, since the frame is uncached. */
void
gst_cam_vin_isp_meter_add_focus (
    const GstCamVinIspSample *sample, GstCamStats *stats)
{
  const GstCamLayout *layout = &sample->frame->layout;
  const guint8 *luma = gst_cam_frame_plane (sample->frame, 0);
  const gsize stride = layout->planes[0].stride, width = layout->width;
  const gsize n_steps = (width - 1) / FOCUS_STEP;
  g_autofree guint8 *lines = g_malloc (2 * width);
  gfloat scales[3];

  find_scales (sample->look, scales);
  for (guint row = 0; row < stats->rows; row++) {
    const guint y = place_point (sample, 1, row, stats->rows);

    /* Demosaicing shares the noise between adjacent rows. */
    memcpy (lines, luma + y * stride, width);
    memcpy (lines + width, luma + (y < 2 ? y + 2 : y - 2) * stride, width);
    for (guint i = 0; i < COLUMNS; i++) {
      const gsize start = i * n_steps / COLUMNS * FOCUS_STEP;
      const gsize end = (i + 1) * n_steps / COLUMNS * FOCUS_STEP;

      stats->zones[row * COLUMNS + i].focus = scales[1] * scales[1] *
          correlate (sample->look->linear, lines + start, lines + width + start,
              end - start);
    }
  }
}
