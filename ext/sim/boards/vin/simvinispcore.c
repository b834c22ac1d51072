/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/boards/vin/simvinispcore.h"

#include <linux/videodev2.h>
#include <math.h>
#include <string.h>

/* All simulated sensors have 10 bits. */
#define SENSOR_WHITE 1023.0F
/* The pixels along each side of an AWB cell that stand in for all of them. */
#define CELL_SIDE 6
#define AWB_COLUMNS 32

static guint32
bits_at (const guint8 *memory, gsize offset, guint high, guint low)
{
  guint32 word;

  memcpy (&word, memory + offset, sizeof word);
  return GUINT32_FROM_LE (word) >> low & G_MAXUINT32 >> (31 - high + low);
}

#define BIT_AT(memory, offset, bit) (bits_at (memory, offset, bit, bit) != 0)

/* Number @index of those that come two to a word. */
static gfloat
half_at (const guint8 *memory, gsize offset, gsize index, guint width)
{
  const guint low = index % 2 * 16;

  return (gfloat) bits_at (
      memory, offset + index / 2 * 4, low + width - 1, low);
}

static gfloat
signed_at (const guint8 *memory, gsize offset, gsize index, guint width)
{
  const gfloat value = half_at (memory, offset, index, width);
  const gfloat range = (gfloat) (1 << width);

  return value >= range / 2 ? value - range : value;
}

static void
read_matrices (VinIspCore *self, const guint8 *memory, gboolean enabled,
    gsize colour, gsize yuv)
{
  for (gsize row = 0; row < 3; row++) {
    for (gsize column = 0; column < 3; column++) {
      const gsize index = self->quirks & VIN_ISP_TRANSPOSES ? 3 * column + row
                                                            : 3 * row + column;

      self->matrix[row][column] = enabled
          ? signed_at (memory, colour, index, 12) / 256
          : (gfloat) (row == column);
      self->yuv[row][column] =
          signed_at (memory, yuv, 3 * row + column, 11) / 1024;
    }
  }
}

static void
read_gamma (VinIspCore *self, const guint8 *memory, gboolean on, gsize table)
{
  for (guint c = 0; c < 3; c++) {
    for (gsize i = 0; i < 1024; i++)
      self->gamma[c][i] =
          (guint16) (on ? bits_at (memory, table + 4 * i, 10 * c + 9, 10 * c)
                        : i);
  }
}

/* @cells and @steps are one axis's, from the edge to the middle. */
static void
place_mesh (
    VinIspCore *self, guint axis, const guint *cells, const guint *steps)
{
  const guint size = axis ? self->input.height : self->input.width;
  guint edge = 0;

  for (guint i = 0; i < 8; i++) {
    const gfloat middle = (gfloat) edge + (gfloat) cells[i] / 2;
    const guint span = cells[i] + cells[i ? i - 1 : 0];

    self->mesh_places[axis][i] = middle;
    self->mesh_places[axis][15 - i] = (gfloat) size - middle;
    self->deranged |= !cells[i] || steps[i] != 8192 / MAX (span, 1);
    edge += cells[i];
  }
  self->deranged |= edge != size / 2 || steps[8] != 4096 / MAX (cells[7], 1);
}

static void
read_mesh (VinIspCore *self, const guint8 *memory, gsize table, gfloat unit)
{
  self->has_mesh = TRUE;
  for (guint axis = 0; axis < 2; axis++) {
    guint cells[9], steps[9];

    for (gsize i = 0; i < 9; i++) {
      const guint low = self->is_60x ? 16 * !axis : i % 3 * 10;
      const guint high = low + (self->is_60x ? 15 : 9);
      const gsize at = self->is_60x ? 4 * i : 16 * (gsize) axis + i / 3 * 4;

      cells[i] =
          bits_at (memory, at + (self->is_60x ? 0x820 : 0xad8), high, low);
      steps[i] =
          bits_at (memory, at + (self->is_60x ? 0x850 : 0xaf8), high, low);
    }
    place_mesh (self, axis, cells, steps);
  }
  for (gsize i = 0; i < (gsize) VIN_ISP_MESH * VIN_ISP_MESH; i++) {
    for (gsize c = 0; c < 3; c++)
      self->mesh[i / VIN_ISP_MESH][i % VIN_ISP_MESH][c] =
          half_at (memory, table + 8 * i, c, 16) / unit;
  }
}

static gsize
gain_place (const VinIspCore *self, gsize colour)
{
  return self->quirks & VIN_ISP_SWAPS_GAINS ? 3 - colour : colour;
}

static void
read_60x (VinIspCore *self, const guint8 *memory)
{
  /* Whatever the first offset takes off stays off, unless it is put back. */
  const gboolean loses_first =
      BIT_AT (memory, 0x198, 0) && !BIT_AT (memory, 0x198, 1);

  for (gsize c = 0; c < 4; c++) {
    self->early_gain[c] = 1;
    self->offset[c] =
        ((loses_first ? signed_at (memory, 0x190, c, 13) : 0) +
            (BIT_AT (memory, 0x134, 6) ? signed_at (memory, 0x398, c, 13)
                                       : 0)) /
        SENSOR_WHITE;
    self->balance[c] = BIT_AT (memory, 0x134, 7)
        ? half_at (memory, 0x3a0, gain_place (self, c), 12) / 256
        : 1;
    self->gain[c] =
        BIT_AT (memory, 0x134, 8) ? half_at (memory, 0x3b0, c, 16) / 1024 : 1;
  }
  self->corrects_defects = BIT_AT (memory, 0x134, 1);
  if (BIT_AT (memory, 0x134, 10))
    read_mesh (self, memory, 0x3000, BIT_AT (memory, 0x138, 8) ? 512 : 1024);
  read_matrices (self, memory, BIT_AT (memory, 0x134, 14), 0x4d0, 0x570);
  read_gamma (self, memory, BIT_AT (memory, 0x134, 17), 0x5000);
  for (gsize c = 0; c < 3; c++)
    self->yuv_offsets[c] = half_at (memory, 0x580, c + 1, 11);

  self->has_awb = BIT_AT (memory, 0x134, 26);
  for (gsize axis = 0; axis < 2; axis++) {
    self->awb_start[axis] = (guint) half_at (memory, 0x6e0, axis, 16);
    self->awb_cell[axis] = (guint) half_at (memory, 0x6e4, axis, 16);
  }
  self->awb_shift = bits_at (memory, 0x6e8, 3, 0);

  /* The widths of the paths, the DMA's shares, the power curve, the demosaic,
   * and the blocks whose formats nobody knows. */
  self->deranged |= bits_at (memory, 0x100, 19, 4) != 0xc00c ||
      bits_at (memory, 0x198, 20, 16) != 12 ||
      !bits_at (memory, 0x160, 31, 0) || bits_at (memory, 0x2b0, 3, 0) ||
      !bits_at (memory, 0x45c, 31, 0) ||
      bits_at (memory, 0x134, 18, 0) & 0x50a21;
}

static void
read_52x (VinIspCore *self, const guint8 *memory)
{
  const gboolean gain_is_late = BIT_AT (memory, 0x1b0, 3);

  for (gsize c = 0; c < 4; c++) {
    const gfloat gain =
        BIT_AT (memory, 0x1a0, 19) ? half_at (memory, 0x360, c, 16) / 1024 : 1;

    self->early_gain[c] = gain_is_late ? 1 : gain;
    self->gain[c] = gain_is_late ? gain : 1;
    self->offset[c] = BIT_AT (memory, 0x1a0, 20)
        ? signed_at (memory, 0x340, c, 13) / 4 / SENSOR_WHITE
        : 0;
    self->balance[c] = BIT_AT (memory, 0x1a0, 7)
        ? half_at (memory, 0x370, gain_place (self, c), 12) / 256
        : 1;
  }
  self->corrects_defects = BIT_AT (memory, 0x1a0, 3);
  if (BIT_AT (memory, 0x1a0, 22))
    read_mesh (self, memory, 0x6c00, 1024);
  read_matrices (self, memory, BIT_AT (memory, 0x1a0, 12), 0x440, 0x520);
  read_gamma (self, memory, BIT_AT (memory, 0x1a0, 9), 0x7f40);
  for (gsize c = 0; c < 3; c++)
    self->yuv_offsets[c] = half_at (memory, 0x534, c, 11);

  self->has_awb = BIT_AT (memory, 0x1a0, 6);
  for (gsize axis = 0; axis < 2; axis++) {
    self->awb_start[axis] = 2 * (guint) half_at (memory, 0x69c, axis, 11);
    self->awb_cell[axis] = 2 * (guint) half_at (memory, 0x698, axis, 9) + 2;
  }
  self->deranged |= bits_at (memory, 0x1a0, 15, 0) & 0xe126 ||
      (bits_at (memory, 0x1a0, 30, 0) && !BIT_AT (memory, 0x1a0, 31));
}

void
vin_isp_core_init (VinIspCore *self, const guint8 *memory, gboolean is_60x,
    VinIspQuirks quirks, const SimView *input)
{
  memset (self, 0, sizeof *self);
  self->is_60x = is_60x;
  self->quirks = quirks;
  self->input = *input;
  if (is_60x)
    read_60x (self, memory);
  else
    read_52x (self, memory);
  for (guint c = 0; quirks & VIN_ISP_COARSE_BLACK && c < 4; c++)
    self->offset[c] *= 4;
}

/* A raw frame on its way through the Bayer blocks. */
typedef struct
{
  const VinIspCore *core;
  SimShot shot;
  gsize width, height;
  guint16 *samples;
  /* For each column, its place between the entries of the mesh. */
  gfloat *columns;
} Mosaic;

/* Of pixel @index of the shot's window, counted in entries of the mesh. */
static gfloat
find_in_mesh (const Mosaic *self, guint axis, gsize index)
{
  const SimView *in = &self->core->input, *view = &self->shot.view;
  const gfloat *places = self->core->mesh_places[axis];
  gdouble at =
      ((gdouble) index + 0.5) / (gdouble) (axis ? self->height : self->width);
  guint i = 0;

  if (axis ? view->vflip : view->hflip)
    at = 1 - at;
  at = axis ? (view->top + at * view->span_y - in->top) / in->span_y
            : (view->left + at * view->span_x - in->left) / in->span_x;
  if (axis ? in->vflip : in->hflip)
    at = 1 - at;
  at *= axis ? in->height : in->width;

  while (i + 2 < VIN_ISP_MESH && places[i + 1] < at)
    i++;
  return (gfloat) (i + (at - places[i]) / MAX (places[i + 1] - places[i], 1));
}

static void
mosaic_init (Mosaic *self, const VinIspCore *core, SimPainter *painter,
    const SimShot *shot, guint width, guint height)
{
  SimLayout raw;

  *self = (Mosaic){ core, *shot, width, height,
    g_new (guint16, (gsize) width * height), g_new0 (gfloat, width) };
  if (core->corrects_defects)
    self->shot.defects = 0;
  if (core->deranged)
    self->shot.pattern = SIM_PATTERN_RANDOM;
  sim_layout_init (&raw, sim_format_find (V4L2_PIX_FMT_SRGGB10), width, height,
      2 * width, height);
  sim_painter_paint (
      painter, &self->shot, &raw, (guint8 *[]){ (guint8 *) self->samples });
  for (gsize x = 0; core->has_mesh && x < width; x++)
    self->columns[x] = find_in_mesh (self, 0, x);
}

static void
mosaic_clear (Mosaic *self)
{
  g_free (self->samples);
  g_free (self->columns);
}

/* 0 to 3 for R, Gr, Gb and B. */
static guint
colour_at (const Mosaic *self, gsize x, gsize y)
{
  return (guint) ((x & 1) | (y & 1) << 1) ^ self->shot.red_position;
}

/* Beyond the outer entries the gains go on as they came. */
static void
shade_row (const Mosaic *self, gsize y, gfloat *row)
{
  const gfloat v = find_in_mesh (self, 1, y);
  const gint above = CLAMP ((gint) v, 0, VIN_ISP_MESH - 2);

  for (gsize first = 0; first < 2; first++) {
    const guint c = (colour_at (self, first, y) + 1) / 2;
    gfloat line[VIN_ISP_MESH];

    for (guint i = 0; i < VIN_ISP_MESH; i++) {
      const gfloat a = self->core->mesh[above][i][c];

      line[i] =
          a + (v - (gfloat) above) * (self->core->mesh[above + 1][i][c] - a);
    }
    for (gsize x = first; x < self->width; x += 2) {
      const gfloat u = self->columns[x];
      const gint left = CLAMP ((gint) u, 0, VIN_ISP_MESH - 2);
      const gfloat value = row[x] *
          (line[left] + (u - (gfloat) left) * (line[left + 1] - line[left]));

      row[x] = MIN (value, 1);
    }
  }
}

static void
level_row (const Mosaic *self, gsize y, gfloat *restrict row)
{
  const VinIspCore *core = self->core;
  const guint16 *restrict samples = self->samples + y * self->width;
  gfloat scale[2], offset[2], ceiling[2];

  for (gsize i = 0; i < 2; i++) {
    const guint c = colour_at (self, i, y);
    const gfloat gain = core->balance[c] * core->gain[c];

    scale[i] = gain * core->early_gain[c] / SENSOR_WHITE;
    offset[i] = gain * core->offset[c];
    ceiling[i] = MIN (core->gain[c], 1);
  }
  for (gsize pair = 0; pair < self->width / 2; pair++) {
    for (gsize i = 0; i < 2; i++) {
      gfloat value = (gfloat) samples[2 * pair + i] * scale[i] + offset[i];

      value = value < ceiling[i] ? value : ceiling[i];
      row[2 * pair + i] = value > 0 ? value : 0;
    }
  }
  if (core->has_mesh)
    shade_row (self, y, row);
}

/* Each pixel takes its colours from the 2x2 samples of which it is the first.
 * @reds and @blues are the rows that have those, and @odd_red says where. */
static void
demosaic (const gfloat *restrict reds, const gfloat *restrict blues,
    gsize width, gboolean odd_red, gfloat *restrict rgb)
{
  for (gsize x = 0; x < width; x++) {
    const gfloat a = reds[x], b = reds[x + 1], c = blues[x], d = blues[x + 1];
    const gboolean on_red = (gint) (x & 1) == odd_red;

    rgb[x] = on_red ? a : b;
    rgb[width + x] = (on_red ? b + c : a + d) / 2;
    rgb[2 * width + x] = on_red ? d : c;
  }
}

/* One of three results from three planes of @width, from 0 to @max. */
static void
mix (const gfloat *restrict planes, gsize width, const gfloat weights[3],
    gfloat scale, gfloat offset, gfloat max, gint32 *restrict out)
{
  const gfloat a = weights[0] * scale, b = weights[1] * scale;
  const gfloat c = weights[2] * scale;

  for (gsize x = 0; x < width; x++) {
    gfloat value = a * planes[x] + b * planes[width + x] +
        c * planes[2 * width + x] + offset + 0.5F;

    value = value < max ? value : max;
    out[x] = (gint32) (value > 0 ? value : 0);
  }
}

void
vin_isp_core_paint (const VinIspCore *self, SimPainter *painter,
    const SimShot *shot, const SimLayout *layout, guint8 *const memory[])
{
  const gsize width = layout->width;
  g_autofree gfloat *levels = g_new0 (gfloat, 2 * (width + 1));
  g_autofree gfloat *linear = g_new0 (gfloat, 3 * width);
  g_autofree gfloat *shown = g_new0 (gfloat, 3 * width);
  g_autofree gint32 *codes = g_new0 (gint32, width);
  g_autofree guint8 *yuv = g_new0 (guint8, 3 * width);
  gfloat *const rows[] = { levels, levels + width + 1 };
  Mosaic mosaic;

  mosaic_init (&mosaic, self, painter, shot, layout->width, layout->height);
  for (gsize y = 0; y < layout->height; y++) {
    const guint red_row = shot->red_position >> 1;

    for (gsize next = y ? y + 1 : 0; next <= y + 1 && next < layout->height;
         next++) {
      level_row (&mosaic, next, rows[next & 1]);
      rows[next & 1][width] = rows[next & 1][width - 2];
    }
    demosaic (rows[red_row], rows[!red_row], width,
        (shot->red_position & 1) != 0, linear);

    for (gsize c = 0; c < 3; c++) {
      mix (linear, width, self->matrix[c], 1023, 0, 1023, codes);
      for (gsize x = 0; x < width; x++)
        shown[c * width + x] = self->gamma[c][codes[x]];
    }
    for (gsize c = 0; c < (y % layout->format->chroma_step ? 1U : 3U); c++) {
      mix (shown, width, self->yuv[c], 0.25F, self->yuv_offsets[c] / 4, 255,
          codes);
      for (gsize x = 0; x < width; x++)
        yuv[c * width + x] = (guint8) codes[x];
    }
    sim_layout_write_color (layout, memory, (guint) y,
        (guint8 *[]){ yuv, yuv + width, yuv + 2 * width });
  }
  mosaic_clear (&mosaic);
}

/* Of one AWB cell: all its 2x2 cells, and those that do not saturate. */
typedef struct
{
  gfloat all[3], kept[3];
  guint n_kept;
} Sums;

static void
put_number (guint8 *to, guint32 value, gsize size)
{
  value = GUINT32_TO_LE (value);
  memcpy (to, &value, size);
}

static void
write_cell (
    const VinIspCore *self, const Sums *sums, gsize index, guint8 *statistics)
{
  const gboolean repacks = (self->quirks & VIN_ISP_REPACKS) != 0;
  const gfloat n_samples = CELL_SIDE * CELL_SIDE / 4.0F;
  /* The samples here stand for this many each. */
  const gfloat weight =
      (gfloat) (self->awb_cell[0] * self->awb_cell[1]) / 4 / n_samples;

  for (gsize c = 0; c < 3; c++) {
    const gsize place = repacks ? 2 - c : c;
    const gfloat range = repacks ? 0.25F : 1;

    if (self->is_60x)
      put_number (statistics + 0x4080 + 8 * index + 2 * place,
          (guint32) lroundf (4095 * range * sums->all[c] / n_samples) >>
              self->awb_shift,
          2);
    else
      put_number (statistics + 0x8840 + 12 * index + 4 * place,
          (guint32) lroundf (255 * range * weight * sums->kept[c]), 4);
  }
  if (!self->is_60x)
    put_number (statistics + 2 * index +
            (self->quirks & VIN_ISP_EARLY_COUNTS ? 0xb840 : 0xd040),
        (guint32) lroundf (weight * (gfloat) sums->n_kept), 2);
}

static void
add_row_pair (const Mosaic *mosaic, gsize y, Sums *sums)
{
  gfloat rows[2][AWB_COLUMNS * CELL_SIDE] = { { 0 } };

  level_row (mosaic, y, rows[0]);
  level_row (mosaic, y + 1, rows[1]);
  for (gsize x = 0; x < mosaic->width; x += 2) {
    Sums *cell = &sums[x / CELL_SIDE];
    gfloat rgb[3] = { 0 };
    gboolean saturates = FALSE;

    for (gsize i = 0; i < 4; i++) {
      const guint c = (colour_at (mosaic, i & 1, i / 2) + 1) / 2;
      const gfloat value = rows[i / 2][x + i % 2];

      rgb[c] += c == 1 ? value / 2 : value;
      saturates |= value >= 254.5F / 255;
    }
    for (guint c = 0; c < 3; c++) {
      cell->all[c] += rgb[c];
      cell->kept[c] += saturates ? 0 : rgb[c];
    }
    cell->n_kept += !saturates;
  }
}

void
vin_isp_core_measure (const VinIspCore *self, SimPainter *painter,
    const SimShot *shot, guint8 *statistics)
{
  const gsize rows = self->is_60x ? 24 : 32;
  const guint width = AWB_COLUMNS * self->awb_cell[0];
  const guint height = (guint) rows * self->awb_cell[1];
  const SimView *in = &self->input;
  SimShot window = *shot;
  Mosaic mosaic;

  if (!self->has_awb || !width || !height ||
      self->awb_start[0] + width > in->width ||
      self->awb_start[1] + height > in->height)
    return;

  sim_view_crop (
      &window.view, self->awb_start[0], self->awb_start[1], width, height);
  window.defects = 0;
  window.blur = 0;
  /* As the mean of all the pixels that the few here stand for. */
  window.noise *= CELL_SIDE / sqrt (self->awb_cell[0] * self->awb_cell[1]);
  mosaic_init (&mosaic, self, painter, &window, AWB_COLUMNS * CELL_SIDE,
      (guint) rows * CELL_SIDE);
  for (gsize row = 0; row < rows; row++) {
    Sums sums[AWB_COLUMNS] = { 0 };

    for (gsize y = 0; y < CELL_SIDE; y += 2)
      add_row_pair (&mosaic, row * CELL_SIDE + y, sums);
    for (gsize i = 0; i < AWB_COLUMNS; i++)
      write_cell (self, &sums[i],
          self->quirks & VIN_ISP_TURNS_CELLS ? i * rows + row
                                             : row * AWB_COLUMNS + i,
          statistics);
  }
  mosaic_clear (&mosaic);
}
