/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What stands in front of the cameras, as linear sRGB reflectance. */

#pragma once

#include <glib.h>

/* A scene is measured in the pixels of an IMX219. */
#define SIM_SCENE_WIDTH 3280
#define SIM_SCENE_HEIGHT 2464
#define SIM_SCENE_WHITE 65535

typedef struct
{
  guint16 rgb[3];
} SimColor;

/* Reference-counted, and never changes. */
typedef struct _SimScene SimScene;

/* A window on a scene, and the grid of pixels that samples it. */
typedef struct
{
  gdouble left, top, span_x, span_y;
  guint width, height;
  gboolean hflip, vflip;
  guint camera;
} SimView;

/* @name is "chart", "grey", "window" or the path of a PPM or PNG file. */
SimScene *sim_scene_new (const gchar *name, GError **error);

SimScene *sim_scene_ref (SimScene *self);

void sim_scene_unref (SimScene *self);

void sim_scene_draw_row (const SimScene *self, const SimView *view,
    guint64 frame, guint y, SimColor *pixels);

/* Whether row @y differs from one frame to another. */
gboolean sim_scene_row_moves (
    const SimScene *self, const SimView *view, guint y);

/* The light that its colours are under, as a multiple of the option `lux`. */
gdouble sim_scene_light (const SimScene *self);

/* Sets the size, and the widest centred window that has square pixels. */
void sim_view_fit (SimView *view, guint width, guint height);

/* Makes the window this large, in the middle of the scene. */
void sim_view_center (SimView *view, gdouble span_x, gdouble span_y);

/* Narrows the window to a rectangle of the view's pixels. The size stays. */
void sim_view_crop (
    SimView *view, gdouble left, gdouble top, gdouble width, gdouble height);

gboolean sim_view_equal (const SimView *a, const SimView *b);
