/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/boards/tvd/simtvdpicture.h"

#include <math.h>
#include <string.h>

#include "ext/sim/simshot.h"

#define MAX_SIDE 8192
#define BLOCK_WIDTH 32
#define BLOCK_HEIGHT 16
#define BAR_TOP 40
#define BAR_HEIGHT 64
#define BAR_LEFT 64
#define BAR_TRAVEL 512
#define BAR_STEP_PER_FIELD 8
#define NOISE_PERIOD 256
#define GARBAGE_PERIOD 1021

typedef struct
{
  guint8 y, chroma[2];
} Pixel;

/* One input's part of the two planes. */
typedef struct
{
  guint8 *luma, *chroma;
  gsize stride;
  guint width, height, chroma_step;
  gboolean v_first;
} Cell;

gboolean
sim_tvd_setup_layout (const SimTvdSetup *self, SimLayout *layout)
{
  guint width = self->across * self->cell_width;
  guint height = self->down * self->cell_height;

  if (!width || !height || width > MAX_SIDE || height > MAX_SIDE)
    return FALSE;

  sim_layout_init (
      layout, sim_format_find (self->fourcc), width, height, width, height);
  return TRUE;
}

void
sim_tvd_fill_garbage (guint8 *memory, gsize size, guint32 seed)
{
  gsize filled = MIN (size, GARBAGE_PERIOD);

  for (guint i = 0; i < filled; i++)
    memory[i] = (guint8) (64 + sim_hash (seed, i) % 160);
  for (; filled < size; filled *= 2)
    memcpy (memory + filled, memory, MIN (filled, size - filled));
}

static guint8
to_byte (gdouble value)
{
  return (guint8) lround (CLAMP (value, 1, 254));
}

static Pixel
adjust (const SimTvdColor *color, const Cell *cell, Pixel in)
{
  gdouble angle = color->hue * G_PI / 128, gain = color->saturation / 128.0;
  gdouble u = (in.chroma[0] - 128) * gain, v = (in.chroma[1] - 128) * gain;
  gboolean swap = cell->v_first != color->swap_uv;
  Pixel out;

  out.y =
      to_byte (16 + (in.y - 16) * color->contrast / 128.0 + color->brightness);
  out.chroma[swap] = to_byte (128 + u * cos (angle) - v * sin (angle));
  out.chroma[!swap] = to_byte (128 + u * sin (angle) + v * cos (angle));
  return out;
}

static guint8 *
chroma_row (const Cell *cell, guint y)
{
  return cell->chroma + y / cell->chroma_step * cell->stride;
}

static void
fill (const Cell *cell, guint left, guint top, guint width, guint height,
    Pixel pixel)
{
  guint8 *first = chroma_row (cell, top) + left;

  for (guint x = 0; x < width; x++)
    first[x] = pixel.chroma[x % 2];
  for (guint y = top; y < top + height; y++) {
    guint8 *chroma = chroma_row (cell, y) + left;

    memset (cell->luma + y * cell->stride + left, pixel.y, width);
    if (chroma != first && y % cell->chroma_step == 0)
      memcpy (chroma, first, width);
  }
}

static void
paint_garbage (const Cell *cell, guint32 seed)
{
  g_autofree guint8 *row = g_malloc (cell->width + NOISE_PERIOD);

  sim_tvd_fill_garbage (row, cell->width + NOISE_PERIOD, seed);
  for (guint y = 0; y < cell->height; y++) {
    const guint8 *from = row + sim_hash (seed, y) % NOISE_PERIOD;

    memcpy (cell->luma + y * cell->stride, from, cell->width);
    memcpy (chroma_row (cell, y), from, cell->width);
  }
}

static void
add_noise (const Cell *cell, guint8 level, gdouble noise, guint32 seed)
{
  guint8 row[SIM_TVD_WIDTH + NOISE_PERIOD];

  for (guint x = 0; x < sizeof (row); x++)
    row[x] = to_byte (level + noise * (sim_hash (seed, x) % 5 - 2.0));
  for (guint y = 0; y < cell->height; y++)
    memcpy (cell->luma + y * cell->stride,
        row + sim_hash (y, seed) % NOISE_PERIOD, cell->width);
}

static void
paint_bar (const SimTvdPicture *self, const Cell *cell, guint64 frame)
{
  Pixel white = adjust (&self->color, cell, (Pixel){ 235, { 128, 128 } });
  gboolean woven = self->setup.interface != SIM_TVD_YPBPR_PROGRESSIVE;
  /* PAL sends the top field first, NTSC the bottom one. */
  guint later_parity = self->setup.pal ? 1 : 0;

  for (guint y = BAR_TOP; y < BAR_TOP + BAR_HEIGHT; y++) {
    guint64 field = 2 * frame + (woven && y % 2 == later_parity);

    fill (cell, BAR_LEFT + (guint) (field * BAR_STEP_PER_FIELD % BAR_TRAVEL), y,
        BLOCK_WIDTH, 1, white);
  }
}

static void
paint_number (
    const SimTvdPicture *self, const Cell *cell, guint top, guint64 frame)
{
  Pixel grey = { (guint8) (32 + 4 * (frame % 48)), { 128, 128 } };

  fill (cell, 0, top, BLOCK_WIDTH, BLOCK_HEIGHT,
      adjust (&self->color, cell, grey));
}

static void
paint_cell (const SimTvdPicture *self, const Cell *cell, guint input)
{
  static const Pixel backgrounds[SIM_TVD_INPUTS] = { { 100, { 100, 190 } },
    { 130, { 90, 80 } }, { 90, { 190, 105 } }, { 180, { 70, 145 } } };
  static const Pixel substitutes[] = {
    [SIM_TVD_BLACK] = { 16, { 128, 128 } },
    [SIM_TVD_BLUE] = { 41, { 240, 110 } },
  };
  static const SimTvdColor neutral = { .contrast = 128, .saturation = 128 };
  SimTvdContent content = self->content[input];
  guint32 seed = sim_hash (self->seed + input, (guint32) self->frame);
  guint64 upper_frame = self->frame + (self->torn ? 1 : 0);
  Pixel background;

  if (content == SIM_TVD_GARBAGE) {
    paint_garbage (cell, seed);
    return;
  }

  background = content == SIM_TVD_LIVE
      ? adjust (&self->color, cell, backgrounds[input])
      : adjust (&neutral, cell, substitutes[content]);
  fill (cell, 0, 0, cell->width, cell->height, background);
  if (content != SIM_TVD_LIVE)
    return;

  if (self->noise > 0)
    add_noise (cell, background.y, self->noise, seed);
  paint_bar (self, cell, upper_frame);
  paint_number (self, cell, 0, upper_frame);
  paint_number (self, cell, cell->height - BLOCK_HEIGHT, self->frame);
}

void
sim_tvd_picture_paint (const SimTvdPicture *self, guint8 *memory)
{
  const SimTvdSetup *setup = &self->setup;
  SimLayout layout;

  if (!sim_tvd_setup_layout (setup, &layout))
    return;

  for (guint i = 0; i < SIM_TVD_INPUTS; i++) {
    guint step = layout.format->chroma_step;
    gsize left, top;

    if (self->content[i] == SIM_TVD_UNWRITTEN)
      continue;

    left = (gsize) ((setup->cells[i] - 1U) % setup->across) * setup->cell_width;
    top = (gsize) ((setup->cells[i] - 1U) / setup->across) * setup->cell_height;
    paint_cell (self,
        &(Cell){
            .luma = memory + top * layout.width + left,
            .chroma =
                memory + layout.offset[1] + top / step * layout.width + left,
            .stride = layout.width,
            .width = setup->cell_width,
            .height = setup->cell_height,
            .chroma_step = step,
            .v_first = layout.format->order[1] == 2,
        },
        i);
  }
}
