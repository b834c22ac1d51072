/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simpainter.h"

#include <math.h>
#include <string.h>

#include "ext/sim/simcfa.h"
#include "ext/sim/simrows.h"

#define FULL_WELL_ELECTRONS 4500.0
#define READ_NOISE_ELECTRONS 2.5
#define NOISE_OFFSETS 8192
#define MAX_WIDTH 16384
#define GAMMA_STEPS 4096

struct _SimPainter
{
  GMutex lock;

  /* All protected by lock. */
  const SimFormat *format;
  /* Raw: the mosaic under white light. Else: three finished components. */
  SimRows rows;
};

/* How a row's mosaic becomes codes. Pairs are for even and odd columns. */
typedef struct
{
  gfloat scale[2];
  gfloat shot_variance, read_variance;
  gfloat black, white;
} Response;

static gfloat gaussian[NOISE_OFFSETS + MAX_WIDTH];
static gfloat srgb_curve[GAMMA_STEPS + 1];

static gpointer
fill_tables (G_GNUC_UNUSED gpointer data)
{
  /* Box-Muller. Pairs of opposite sign in each column parity keep the mean of
   * any row at zero. */
  for (guint i = 0; i < G_N_ELEMENTS (gaussian); i++) {
    gdouble u = (sim_hash (i, 1) + 1.0) / 4294967296.0;
    gdouble v = sim_hash (i, 2) / 4294967296.0;

    gaussian[i] = i & 64 ? -gaussian[(i - 64) ^ 42]
                         : (gfloat) (sqrt (-2 * log (u)) * cos (2 * G_PI * v));
  }
  for (guint i = 0; i <= GAMMA_STEPS; i++) {
    gdouble v = (gdouble) i / GAMMA_STEPS;

    srgb_curve[i] =
        (gfloat) (v <= 0.0031308 ? v * 12.92
                                 : 1.055 * pow (v, 1 / 2.4) - 0.055);
  }
  return NULL;
}

SimPainter *
sim_painter_new (void)
{
  SimPainter *self = g_new0 (SimPainter, 1);

  g_mutex_init (&self->lock);
  return self;
}

void
sim_painter_free (SimPainter *self)
{
  sim_rows_clear (&self->rows);
  g_mutex_clear (&self->lock);
  g_free (self);
}

static gboolean
same_processing (const SimShot *a, const SimShot *b)
{
  return a->cct == b->cct && a->pattern == b->pattern &&
      a->pattern != SIM_PATTERN_SOLID &&
      a->isp.auto_white_balance == b->isp.auto_white_balance &&
      a->isp.red_gain == b->isp.red_gain &&
      a->isp.blue_gain == b->isp.blue_gain &&
      a->isp.brightness == b->isp.brightness &&
      a->isp.contrast == b->isp.contrast &&
      a->isp.saturation == b->isp.saturation;
}

static void
begin_shot (SimPainter *self, const SimShot *shot, const SimFormat *format)
{
  const SimShot *old = &self->rows.shot;
  gboolean raw = sim_format_is_raw (format);
  gboolean keep = self->format == format &&
      old->red_position == shot->red_position &&
      old->shading == shot->shading && old->mono == shot->mono &&
      old->cfa == shot->cfa && old->infrared == shot->infrared &&
      (!shot->cfa || old->cct == shot->cct) &&
      (raw ? !shot->imx219_colors || old->cct == shot->cct
           : same_processing (old, shot));

  self->format = format;
  sim_rows_begin (&self->rows, shot, raw ? 2 : 3, keep);
}

static guint
channel_at (const SimShot *shot, guint x, guint y)
{
  if (shot->cfa)
    return sim_cfa_channel (shot, x, y);
  return ((x ^ shot->red_position) & 1) + ((y ^ shot->red_position >> 1) & 1);
}

/* The lens passes 1 / (1 + k r^2)^2, which is the cos^4 law. Its infrared
 * filter takes more red from slanted rays. */
static void
shade_row (const SimShot *shot, guint y, guint16 *row)
{
  static const gdouble falloff[4] = { 0.52, 0.40, 0.36, 0.40 };
  const SimView *view = &shot->view;
  gdouble corner = hypot (SIM_SCENE_WIDTH, SIM_SCENE_HEIGHT) / 2;
  gdouble line = view->vflip ? view->height - 0.5 - y : y + 0.5;
  gdouble v =
      view->top + line * view->span_y / view->height - SIM_SCENE_HEIGHT / 2.0;

  for (guint x = 0; x < view->width; x++) {
    gdouble column = view->hflip ? view->width - 0.5 - x : x + 0.5;
    gdouble u = view->left + column * view->span_x / view->width -
        SIM_SCENE_WIDTH / 2.0;
    gdouble k =
        shot->shading * falloff[shot->mono ? 1 : channel_at (shot, x, y)];
    gdouble root = 1 + k * (u * u + v * v) / (corner * corner);

    row[x] = (guint16) (row[x] / (root * root) + 0.5);
  }
}

/* The frame is cut into as many runs of pixels as there are defects, and each
 * run has one, hot and dead in turn. */
static void
plant_defects (
    const SimShot *shot, guint y, guint16 *row, guint16 dead, guint16 hot)
{
  guint64 width = shot->view.width, pixels = width * shot->view.height;
  guint64 count = MIN (shot->defects, pixels);

  if (!pixels || !count)
    return;

  for (guint64 i = y * width * count / pixels; i < count; i++) {
    guint64 first = i * pixels / count, end = (i + 1) * pixels / count;
    guint64 at = first +
        sim_hash (sim_hash (shot->seed, shot->view.camera), (guint32) i) %
            (end - first);

    if (at / width > y)
      break;
    if (at / width == y)
      row[at % width] = i & 1 ? dead : hot;
  }
}

static const guint16 *
mosaic_row (SimPainter *self, guint y)
{
  const SimShot *shot = &self->rows.shot;
  guint16 *row = sim_rows_get (&self->rows, y);

  if (!sim_rows_refresh (&self->rows, y, 1))
    return row;

  if (shot->cfa)
    sim_cfa_draw_row (shot, y, self->rows.colors, row);
  for (guint first = 0; !shot->cfa && first < 2; first++) {
    gfloat mix[3];

    sim_shot_response (shot, channel_at (shot, first, y), mix);
    for (guint x = first; x < shot->view.width; x += 2) {
      const guint16 *rgb = self->rows.colors[x].rgb;

      row[x] = (guint16) (mix[0] * (gfloat) rgb[0] + mix[1] * (gfloat) rgb[1] +
          mix[2] * (gfloat) rgb[2] + 0.25F);
    }
  }
  if (shot->shading > 0)
    shade_row (shot, y, row);
  return row;
}

static void
blend (gfloat *restrict row, const gfloat *restrict from, gsize width,
    gfloat share)
{
  for (gsize x = 0; x < width; x++)
    row[x] += share * (from[x] - row[x]);
}

/* A recursive filter, run in all four directions, costs the same at any radius.
 * Its variance is 2 share / (1 - share)^2 samples of one colour. */
static void
blur_mosaic (const SimShot *shot, gfloat *mosaic)
{
  gsize width = shot->view.width, height = shot->view.height;
  gsize step = shot->cfa ? 4 : 2;
  gdouble variance = pow (
      shot->blur * shot->view.width / shot->view.span_x / (gdouble) step, 2);
  gfloat share = (gfloat) (variance / (variance + 1 + sqrt (2 * variance + 1)));

  for (gfloat *row = mosaic; row < mosaic + width * height; row += width) {
    for (gsize x = step; x < width; x++)
      row[x] += share * (row[x - step] - row[x]);
    for (gsize x = width; x-- > step;)
      row[x - step] += share * (row[x] - row[x - step]);
  }
  for (gsize y = step; y < height; y++)
    blend (mosaic + y * width, mosaic + (y - step) * width, width, share);
  for (gsize y = height; y-- > step;)
    blend (mosaic + (y - step) * width, mosaic + y * width, width, share);
}

/* The whole mosaic, out of focus; NULL if it is sharp. */
static guint16 *
defocus (SimPainter *self)
{
  gsize width = self->rows.shot.view.width,
        size = width * self->rows.shot.view.height;
  g_autofree gfloat *light = NULL;
  guint16 *mosaic;

  if (self->rows.shot.blur <= 0)
    return NULL;

  light = g_new0 (gfloat, size);
  for (guint y = 0; y < self->rows.shot.view.height; y++) {
    const guint16 *row = mosaic_row (self, y);

    for (gsize x = 0; x < width; x++)
      light[y * width + x] = row[x];
  }
  blur_mosaic (&self->rows.shot, light);

  mosaic = g_new (guint16, size);
  for (gsize i = 0; i < size; i++)
    mosaic[i] = (guint16) light[i];
  return mosaic;
}

static void
expose_row (guint16 *restrict out, const guint16 *restrict mosaic,
    const gfloat *restrict noise, gint width, Response r)
{
  for (gint x = 0; x < width; x++) {
    gfloat signal = (gfloat) mosaic[x] * (x & 1 ? r.scale[1] : r.scale[0]);
    gfloat code = signal + r.black +
        noise[x] * sqrtf (signal * r.shot_variance + r.read_variance);

    code = code < r.white ? code : r.white;
    code = code > 0 ? code : 0;
    out[x] = (guint16) (gint) code;
  }
}

static void
paint_raw (SimPainter *self, const SimLayout *layout, guint8 *const memory[])
{
  const SimShot *shot = &self->rows.shot;
  gdouble white = (1 << layout->format->bits) - 1;
  gdouble black = shot->black_level * (white + 1);
  gdouble electron = (white - black) * shot->analog_gain * shot->digital_gain /
      FULL_WELL_ELECTRONS;
  guint32 seed = sim_hash (
      sim_hash (shot->seed, shot->view.camera), (guint32) shot->frame);
  Response response = {
    .shot_variance = (gfloat) (electron * shot->noise * shot->noise),
    .read_variance =
        (gfloat) pow (electron * READ_NOISE_ELECTRONS * shot->noise, 2),
    /* The half makes the conversion round. */
    .black = (gfloat) (black + 0.5),
    .white = (gfloat) white,
  };
  g_autofree guint16 *samples = g_new0 (guint16, layout->width + 3);
  g_autofree guint16 *blurred = defocus (self);
  const guint shift =
      layout->format->packing == SIM_PACKING_RAW && layout->format->bits > 8
      ? shot->sample_shift
      : 0;
  const guint step = shot->row_alignment;
  SimLayout written = *layout;
  gdouble tint[3];

  /* Longer rows than reported would overrun the buffer. */
  if (step)
    written.stride[0] = MIN (layout->stride[0],
        (sim_format_row_size (layout->format, layout->width) + step - 1) /
            step * step);
  sim_shot_tint (shot, tint);
  for (guint y = 0; y < layout->height; y++) {
    gdouble scale =
        sim_shot_level (shot, y) * (white - black) / SIM_SCENE_WHITE;

    for (guint i = 0; i < 2; i++)
      response.scale[i] = (gfloat) (scale *
          (shot->cfa ? SIM_CFA_HEADROOM : tint[channel_at (shot, i, y)]));

    if (shot->pattern == SIM_PATTERN_NONE) {
      expose_row (samples,
          blurred ? blurred + (gsize) y * layout->width : mosaic_row (self, y),
          gaussian + sim_hash (seed, y) % NOISE_OFFSETS, (gint) layout->width,
          response);
      plant_defects (shot, y, samples, (guint16) black, (guint16) white);
    } else {
      for (guint x = 0; x < layout->width; x++)
        samples[x] = (guint16) lround (
            white * sim_shot_pattern (shot, x, y, channel_at (shot, x, y)));
    }
    for (guint x = 0; shift && x < layout->width; x++)
      samples[x] = (guint16) (samples[x] << shift);
    sim_layout_write_raw (&written, memory, y, samples);
  }
}

static guint8
to_byte (gdouble value)
{
  return (guint8) (CLAMP (value, 0, 255) + 0.5);
}

/* To sRGB, or to BT.601 in limited range. The ISP's matrix is taken to undo the
 * crosstalk exactly. */
static void
develop (const SimPainter *self, SimColor color, const gdouble scale[3],
    guint8 out[3])
{
  const SimIsp *isp = &self->rows.shot.isp;
  gdouble rgb[3], luma, adjusted;

  for (guint c = 0; c < 3; c++)
    rgb[c] = srgb_curve[lrint (MIN (color.rgb[c] * scale[c], 1) * GAMMA_STEPS)];

  luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
  adjusted = CLAMP ((luma - 0.5) * isp->contrast + 0.5 + isp->brightness, 0, 1);
  for (guint c = 0; c < 3; c++)
    rgb[c] = (rgb[c] - luma) * isp->saturation;

  if (self->format->packing == SIM_PACKING_RGB) {
    for (guint c = 0; c < 3; c++)
      out[c] = to_byte (255 * (adjusted + rgb[c]));
  } else {
    out[0] = to_byte (16 + 219 * adjusted);
    out[1] = to_byte (128 + 224 * rgb[2] / 1.772);
    out[2] = to_byte (128 + 224 * rgb[0] / 1.402);
  }
}

static void
develop_row (SimPainter *self, guint y, gdouble level, guint8 *const rows[3])
{
  const SimShot *shot = &self->rows.shot;
  const gdouble gains[3] = { shot->isp.red_gain, 1, shot->isp.blue_gain };
  const SimColor *colors = self->rows.colors;
  gdouble scale[3];
  guint8 out[3];

  sim_shot_tint (shot, scale);
  for (guint c = 0; c < 3; c++) {
    scale[c] = level * (shot->isp.auto_white_balance ? 1 : scale[c] * gains[c]);
    scale[c] = (shot->pattern ? 1 : scale[c]) / SIM_SCENE_WHITE;
  }
  if (shot->pattern)
    sim_rows_draw_pattern (&self->rows, y);

  for (guint x = 0; x < shot->view.width; x++) {
    if (x == 0 || memcmp (&colors[x], &colors[x - 1], sizeof (SimColor)) != 0)
      develop (self, colors[x], scale, out);
    for (guint c = 0; c < 3; c++)
      rows[c][x] = out[c];
  }
}

static void
paint_color (SimPainter *self, const SimLayout *layout, guint8 *const memory[])
{
  gsize width = layout->width;

  for (guint y = 0; y < layout->height; y++) {
    guint8 *first = sim_rows_get (&self->rows, y);
    guint8 *const rows[3] = { first, first + width, first + 2 * width };
    gdouble level = self->rows.shot.isp.auto_exposure
        ? 1
        : sim_shot_level (&self->rows.shot, y);

    if (sim_rows_refresh (&self->rows, y, level))
      develop_row (self, y, level, rows);
    sim_layout_write_color (layout, memory, y, rows);
  }
}

void
sim_painter_paint (SimPainter *self, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[])
{
  static GOnce tables = G_ONCE_INIT;
  SimShot scaled = *shot;

  g_return_if_fail (layout->width <= MAX_WIDTH);

  g_once (&tables, fill_tables, NULL);
  scaled.view.width = layout->width;
  scaled.view.height = layout->height;

  g_mutex_lock (&self->lock);
  begin_shot (self, &scaled, layout->format);
  if (sim_format_is_raw (layout->format))
    paint_raw (self, layout, memory);
  else
    paint_color (self, layout, memory);
  g_mutex_unlock (&self->lock);
}
