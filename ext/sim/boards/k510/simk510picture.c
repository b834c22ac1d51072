/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/boards/k510/simk510picture.h"

#include <linux/videodev2.h>
#include <string.h>

#include "ext/sim/simformat.h"
#include "ext/sim/simrows.h"

struct _SimK510Painter
{
  GMutex lock;

  /* All protected by lock. */
  SimK510Tone tone;
  gboolean rgb;
  /* Three finished components each. */
  SimRows rows;
};

/* The known points of the kernel's table. */
static gdouble
apply_gamma (gdouble value)
{
  static const gdouble points[][2] = { { 0, 0 }, { 4, 23 }, { 8, 43 },
    { 16, 72 }, { 32, 106 }, { 64, 148.5 }, { 96, 175 }, { 128, 193 },
    { 192, 225 }, { 255, 255.75 } };
  const gdouble (*low)[2] = points;

  while (value > low[1][0])
    low++;
  return low[0][1] +
      (low[1][1] - low[0][1]) * (value - low[0][0]) / (low[1][0] - low[0][0]);
}

static gdouble
dot (const gdouble a[3], const gdouble b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

void
sim_k510_sense (const SimK510Tone *tone, const SimShot *shot, gdouble level,
    SimColor color, gdouble raw[3])
{
  sim_shot_tint (shot, raw);
  for (guint c = 0; c < 3; c++) {
    gfloat mix[3];
    gdouble light = 0;

    sim_shot_response (shot, c, mix);
    for (guint i = 0; i < 3; i++)
      light += (gdouble) mix[i] * color.rgb[i];
    light *= raw[c] * tone->sensitivity[c] * level / SIM_SCENE_WHITE;
    raw[c] = shot->black_level + MIN (light, 1) * (1 - shot->black_level);
  }

  /* A mosaic that is off by a row has green where red and blue should be. */
  if (shot->red_position) {
    gdouble others = (raw[0] + raw[2]) / 2;

    raw[0] = raw[2] = raw[1];
    raw[1] = others;
  }
}

void
sim_k510_develop (const SimK510Tone *tone, const gdouble raw[3], gdouble yuv[3])
{
  gdouble balanced[3], rgb[3];

  for (guint c = 0; c < 3; c++) {
    gdouble value =
        (raw[c] - tone->black_offset) * tone->black_ratio * tone->gains[c];

    balanced[c] = CLAMP (value, 0, 1);
  }
  for (guint c = 0; c < 3; c++) {
    gdouble value = 255 * dot (tone->color_matrix[c], balanced);

    value = CLAMP (value, 0, 255);
    rgb[c] = tone->gamma ? apply_gamma (value) : value;
  }
  for (guint c = 0; c < 3; c++)
    yuv[c] = dot (tone->yuv_matrix[c], rgb) * (c ? tone->saturation : 1);
  yuv[0] = ((yuv[0] - 128) * tone->contrast + 128) * tone->luma;
}

guint64
sim_k510_frame_size (const SimK510Frame *frame)
{
  guint64 rows = frame->plane_rows;
  const guint64 all_rows[] = { rows + (rows + 1) / 2, 2 * rows, 3 * rows,
    rows };

  return frame->stride * all_rows[frame->packing];
}

static void
free_painter (gpointer data)
{
  SimK510Painter *self = data;

  sim_rows_clear (&self->rows);
  g_mutex_clear (&self->lock);
  g_free (self);
}

SimK510Painter *
sim_k510_painter_new (SimBoard *board)
{
  static const SimPartOps ops = { .free = free_painter };
  SimK510Painter *self = g_new0 (SimK510Painter, 1);

  g_mutex_init (&self->lock);
  sim_board_add_part (board, &ops, self);
  return self;
}

static void
begin_shot (SimK510Painter *self, const SimShot *shot, const SimK510Tone *tone,
    gboolean rgb)
{
  const SimShot *old = &self->rows.shot;
  gboolean keep = self->rgb == rgb && old->cct == shot->cct &&
      old->pattern == shot->pattern && old->mono == shot->mono &&
      old->red_position == shot->red_position &&
      old->black_level == shot->black_level &&
      memcmp ((const guint8 *) &self->tone, (const guint8 *) tone,
          sizeof (*tone)) == 0;

  self->tone = *tone;
  self->rgb = rgb;
  sim_rows_begin (&self->rows, shot, 3, keep);
}

static void
finish_pixel (const SimK510Painter *self, const gdouble raw[3], guint8 out[3])
{
  static const gdouble to_rgb[3][3] = { { 1, 0, 1.402 }, { 1, -0.344, -0.714 },
    { 1, 1.772, 0 } };
  gdouble yuv[3];

  sim_k510_develop (&self->tone, raw, yuv);
  for (guint c = 0; c < 3; c++) {
    gdouble value = self->rgb ? dot (to_rgb[c], yuv) : yuv[c] + (c ? 128 : 0);

    out[c] = (guint8) (CLAMP (value, 0, 255) + 0.5);
  }
}

static void
develop_row (
    SimK510Painter *self, guint y, gdouble level, guint8 *const rows[3])
{
  const SimShot *shot = &self->rows.shot;
  const SimColor *colors = self->rows.colors;
  guint width = shot->view.width;

  if (shot->pattern)
    sim_rows_draw_pattern (&self->rows, y);

  for (guint x = 0, end; x < width; x = end) {
    gdouble raw[3];
    guint8 out[3];

    end = x + 1;
    while (end < width && !memcmp (&colors[end], &colors[x], sizeof (SimColor)))
      end++;
    sim_k510_sense (&self->tone, shot, level, colors[x], raw);
    for (guint c = 0; shot->pattern && c < 3; c++)
      raw[c] = colors[x].rgb[c] / (gdouble) SIM_SCENE_WHITE;
    finish_pixel (self, raw, out);
    for (guint c = 0; c < 3; c++)
      memset (rows[c] + x, out[c], end - x);
  }
}

/* What lies beside and below the picture is left as it is. */
static void
write_rgb (
    const SimK510Frame *frame, guint8 *memory, guint y, guint8 *const rows[3])
{
  guint8 *out = memory + (gsize) y * frame->stride;

  if (frame->packing == SIM_K510_PLANAR_RGB) {
    for (gsize c = 0; c < 3; c++)
      memcpy (
          out + c * frame->stride * frame->plane_rows, rows[c], frame->width);
    return;
  }
  for (guint x = 0; x < frame->width; x++, out += 4) {
    out[0] = rows[2][x];
    out[1] = rows[1][x];
    out[2] = rows[0][x];
    out[3] = 0xff;
  }
}

void
sim_k510_painter_paint (SimK510Painter *self, const SimShot *shot,
    const SimK510Tone *tone, const SimK510Frame *frame, guint8 *memory)
{
  const SimFormat *yuv = sim_format_find (
      frame->packing == SIM_K510_NV16 ? V4L2_PIX_FMT_NV16 : V4L2_PIX_FMT_NV12);
  gsize width = frame->width;
  SimShot scaled = *shot;
  SimLayout layout;

  scaled.view.width = frame->width;
  scaled.view.height = frame->height;
  sim_layout_init (&layout, yuv, frame->width, frame->height, frame->stride,
      frame->plane_rows);

  g_mutex_lock (&self->lock);
  begin_shot (self, &scaled, tone, frame->packing >= SIM_K510_PLANAR_RGB);
  for (guint y = 0; y < frame->height; y++) {
    guint8 *first = sim_rows_get (&self->rows, y);
    guint8 *const rows[3] = { first, first + width, first + 2 * width };
    gdouble level = sim_shot_level (&scaled, y);

    if (sim_rows_refresh (&self->rows, y, level))
      develop_row (self, y, level, rows);
    if (self->rgb)
      write_rgb (frame, memory, y, rows);
    else
      sim_layout_write_color (&layout, &memory, y, rows);
  }
  g_mutex_unlock (&self->lock);
}
