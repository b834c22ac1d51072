/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simscene.h"

#include <math.h>

#include "ext/sim/simimage.h"

#define CHART_LEFT 1160
#define CHART_TOP 912
#define CHART_PITCH 160
#define CHART_GAP 10
#define DETAIL_TOP 1580
#define DETAIL_HEIGHT 120
#define MOVER_TOP 790
#define MOVER_SIZE 48
#define MOVER_STEP 8
#define MOVER_STEPS 114
#define MARK_TOP 856
#define MARK_SIZE 40

/* The window scene. Its colours are those of the daylight outside. */
#define WINDOW_LEFT 1640
#define WINDOW_TOP 560
#define WINDOW_WIDTH 1200
#define WINDOW_HEIGHT 1080
#define DAYLIGHT 16.0
#define ROOM_SHARE (1.0 / 256)
#define SMALL_PITCH 80
#define SMALL_TOP 1160
#define ROOM_CHART_LEFT 1040
#define OUTER_CHART_LEFT 1760
#define WALKER_TOP 880
#define WALKER_SIZE 120
#define WALKER_STEP 24
#define WALKER_STEPS 45

struct _SimScene
{
  gboolean chart;
  gboolean window;
  SimImage image;
  guint16 linear[256];
};

/* One row of pixels that is being drawn. */
typedef struct
{
  const SimView *view;
  gdouble y;
  SimColor *pixels;
} Row;

/* The sRGB values that X-Rite publishes for the ColorChecker Classic. */
static const guint8 patches[24][3] = { { 115, 82, 68 }, { 194, 150, 130 },
  { 98, 122, 157 }, { 87, 108, 67 }, { 133, 128, 177 }, { 103, 189, 170 },
  { 214, 126, 44 }, { 80, 91, 166 }, { 193, 90, 99 }, { 94, 60, 108 },
  { 157, 188, 64 }, { 224, 163, 46 }, { 56, 61, 150 }, { 70, 148, 73 },
  { 175, 54, 60 }, { 231, 199, 31 }, { 187, 86, 149 }, { 8, 133, 161 },
  { 243, 243, 242 }, { 200, 200, 200 }, { 160, 160, 160 }, { 122, 122, 121 },
  { 85, 85, 85 }, { 52, 52, 52 } };

SimScene *
sim_scene_new (const gchar *name, GError **error)
{
  gboolean chart = g_str_equal (name, "chart");
  gboolean window = g_str_equal (name, "window");
  SimImage image = { 0 };
  SimScene *self;

  if (!chart && !window && !g_str_equal (name, "grey") &&
      !sim_image_load (&image, name, error))
    return NULL;

  self = g_atomic_rc_box_new0 (SimScene);
  self->chart = chart;
  self->window = window;
  self->image = image;
  for (guint i = 0; i < 256; i++) {
    gdouble v = i / 255.0;

    v = v <= 0.04045 ? v / 12.92 : pow ((v + 0.055) / 1.055, 2.4);
    self->linear[i] = (guint16) lround (v * SIM_SCENE_WHITE);
  }
  return self;
}

SimScene *
sim_scene_ref (SimScene *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear_scene (gpointer data)
{
  g_free (((SimScene *) data)->image.pixels);
}

void
sim_scene_unref (SimScene *self)
{
  g_atomic_rc_box_release_full (self, clear_scene);
}

static SimColor
grey (gdouble reflectance)
{
  guint16 v = (guint16) lround (reflectance * SIM_SCENE_WHITE);

  return (SimColor){ { v, v, v } };
}

static gdouble
row_position (const SimView *view, guint y)
{
  guint line = view->vflip ? view->height - 1 - y : y;

  return view->top + (line + 0.5) * view->span_y / view->height;
}

static gboolean
crosses (gdouble y, gdouble top, gdouble height)
{
  return y >= top && y < top + height;
}

/* Pixels that the span covers in part get their share of @color. */
static void
draw_span (const Row *row, gdouble left, gdouble width, SimColor color)
{
  const SimView *view = row->view;
  gdouble scale = view->width / view->span_x;
  gdouble from = CLAMP ((left - view->left) * scale, 0, view->width);
  gdouble to = CLAMP ((left + width - view->left) * scale, 0, view->width);

  for (guint x = (guint) from; x < to; x++) {
    gdouble share = MIN (to, x + 1) - MAX (from, x);
    guint16 *rgb = row->pixels[x].rgb;

    if (share >= 1) {
      row->pixels[x] = color;
      continue;
    }
    for (guint c = 0; c < 3; c++)
      rgb[c] = (guint16) (rgb[c] + (color.rgb[c] - rgb[c]) * share);
  }
}

/* The row has to cross the chart, which gets the share @light. */
static void
draw_patches (const SimScene *self, const Row *row, guint left, guint top,
    guint pitch, gdouble light)
{
  guint line = (guint) (row->y - top) / pitch;
  guint gap = pitch * CHART_GAP / CHART_PITCH, size = pitch - 2 * gap;

  draw_span (row, left, 6 * pitch, grey (0.04 * light));
  if (!crosses (row->y, top + line * pitch + gap, size))
    return;

  for (guint i = 0; i < 6; i++) {
    SimColor color;

    for (guint c = 0; c < 3; c++)
      color.rgb[c] =
          (guint16) lround (self->linear[patches[line * 6 + i][c]] * light);
    draw_span (row, left + i * pitch + gap, size, color);
  }
}

/* An edge slanted by 5 degrees, then lines that are 1, 2, 4 and 8 wide. */
static void
draw_detail (const Row *row)
{
  gdouble slant = (row->y - DETAIL_TOP - DETAIL_HEIGHT / 2.0) * 0.0875;

  draw_span (row, CHART_LEFT, 6 * CHART_PITCH, grey (0.4));
  draw_span (row, CHART_LEFT, CHART_PITCH + slant, grey (0.05));
  for (guint group = 0; group < 4; group++) {
    guint left = CHART_LEFT + (2 + group) * CHART_PITCH;

    /* An odd pitch puts lines on every colour of a mosaic. */
    for (guint x = 0; x < 128; x += (4 << group) + 1)
      draw_span (row, left + x, 1 << group, grey (0.05));
  }
}

/* Up to @steps, and back. */
static guint
to_and_fro (guint64 frame, guint steps)
{
  guint phase = (guint) (frame % (2 * (guint64) steps));

  return MIN (phase, 2 * steps - phase);
}

static void
draw_window (const SimScene *self, const Row *row, guint64 frame)
{
  if (crosses (row->y, WINDOW_TOP, WINDOW_HEIGHT))
    draw_span (row, WINDOW_LEFT, WINDOW_WIDTH, grey (0.18));
  if (crosses (row->y, SMALL_TOP, 4 * SMALL_PITCH)) {
    draw_patches (
        self, row, ROOM_CHART_LEFT, SMALL_TOP, SMALL_PITCH, ROOM_SHARE);
    draw_patches (self, row, OUTER_CHART_LEFT, SMALL_TOP, SMALL_PITCH, 1);
  } else if (crosses (row->y, WALKER_TOP, WALKER_SIZE)) {
    draw_span (row,
        ROOM_CHART_LEFT + WALKER_STEP * to_and_fro (frame, WALKER_STEPS),
        WALKER_SIZE, grey (0.5 * ROOM_SHARE));
  }
}

static void
draw_chart (const SimScene *self, const Row *row, guint64 frame)
{
  guint step = to_and_fro (frame, MOVER_STEPS);

  if (crosses (row->y, CHART_TOP, 4 * CHART_PITCH))
    draw_patches (self, row, CHART_LEFT, CHART_TOP, CHART_PITCH, 1);
  else if (crosses (row->y, DETAIL_TOP, DETAIL_HEIGHT))
    draw_detail (row);
  else if (crosses (row->y, MOVER_TOP, MOVER_SIZE))
    draw_span (row, CHART_LEFT + step * MOVER_STEP, MOVER_SIZE, grey (0.5));
}

/* The picture covers the scene; what sticks out on two sides is lost. */
static void
draw_image (const SimScene *self, const Row *row)
{
  const SimImage *image = &self->image;
  const SimView *view = row->view;
  gdouble scale = MIN ((gdouble) image->width / SIM_SCENE_WIDTH,
      (gdouble) image->height / SIM_SCENE_HEIGHT);
  gdouble step = view->span_x / view->width * scale;
  gdouble left = (view->left - SIM_SCENE_WIDTH / 2.0) * scale +
      (image->width - 1 + step) / 2;
  gdouble v = CLAMP (
      (row->y - SIM_SCENE_HEIGHT / 2.0) * scale + (image->height - 1) / 2.0, 0,
      image->height - 1);
  gsize stride = (gsize) image->width * 3;
  const guint8 *above = image->pixels + (gsize) v * stride;
  const guint8 *below = above + (v < image->height - 1 ? stride : 0);
  gdouble down = v - floor (v);

  for (guint x = 0; x < view->width; x++) {
    gdouble u = CLAMP (left + x * step, 0, image->width - 1);
    guint a = (guint) u * 3;
    guint b = a + (u < image->width - 1 ? 3 : 0);
    gdouble across = u - (guint) u;

    for (guint c = 0; c < 3; c++) {
      gdouble near = self->linear[above[a + c]] * (1 - down) +
          self->linear[below[a + c]] * down;
      gdouble far = self->linear[above[b + c]] * (1 - down) +
          self->linear[below[b + c]] * down;

      row->pixels[x].rgb[c] = (guint16) (near + (far - near) * across);
    }
  }
}

void
sim_scene_draw_row (const SimScene *self, const SimView *view, guint64 frame,
    guint y, SimColor *pixels)
{
  Row row = { view, row_position (view, y), pixels };
  SimColor surround = grey (self->window ? 0.18 * ROOM_SHARE : 0.18);

  for (guint x = 0; x < view->width; x++)
    pixels[x] = surround;
  if (self->image.pixels)
    draw_image (self, &row);
  else if (self->chart)
    draw_chart (self, &row, frame);
  else if (self->window)
    draw_window (self, &row, frame);

  for (guint i = 0; i < view->camera && crosses (row.y, MARK_TOP, MARK_SIZE);
       i++)
    draw_span (&row, CHART_LEFT + 2 * i * MARK_SIZE, MARK_SIZE, grey (0.8));

  for (guint x = 0; view->hflip && x < view->width / 2; x++) {
    SimColor other = pixels[view->width - 1 - x];

    pixels[view->width - 1 - x] = pixels[x];
    pixels[x] = other;
  }
}

gboolean
sim_scene_row_moves (const SimScene *self, const SimView *view, guint y)
{
  return self->window
      ? crosses (row_position (view, y), WALKER_TOP, WALKER_SIZE)
      : self->chart && crosses (row_position (view, y), MOVER_TOP, MOVER_SIZE);
}

gdouble
sim_scene_light (const SimScene *self)
{
  return self->window ? DAYLIGHT : 1;
}

void
sim_view_fit (SimView *view, guint width, guint height)
{
  gdouble scale = MIN (
      (gdouble) SIM_SCENE_WIDTH / width, (gdouble) SIM_SCENE_HEIGHT / height);

  view->width = width;
  view->height = height;
  sim_view_center (view, width * scale, height * scale);
}

void
sim_view_center (SimView *view, gdouble span_x, gdouble span_y)
{
  view->span_x = span_x;
  view->span_y = span_y;
  view->left = (SIM_SCENE_WIDTH - span_x) / 2;
  view->top = (SIM_SCENE_HEIGHT - span_y) / 2;
}

void
sim_view_crop (
    SimView *view, gdouble left, gdouble top, gdouble width, gdouble height)
{
  gdouble scale_x = view->span_x / view->width;
  gdouble scale_y = view->span_y / view->height;

  view->left += left * scale_x;
  view->top += top * scale_y;
  view->span_x = width * scale_x;
  view->span_y = height * scale_y;
}

gboolean
sim_view_equal (const SimView *a, const SimView *b)
{
  return a->left == b->left && a->top == b->top && a->span_x == b->span_x &&
      a->span_y == b->span_y && a->width == b->width &&
      a->height == b->height && a->hflip == b->hflip && a->vflip == b->vflip &&
      a->camera == b->camera;
}
