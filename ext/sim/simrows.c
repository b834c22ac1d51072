/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simrows.h"

void
sim_rows_clear (SimRows *self)
{
  g_clear_pointer (&self->shot.scene, sim_scene_unref);
  g_clear_pointer (&self->pixels, g_free);
  g_clear_pointer (&self->levels, g_free);
  g_clear_pointer (&self->colors, g_free);
}

void
sim_rows_begin (
    SimRows *self, const SimShot *shot, guint pixel_size, gboolean keep)
{
  const SimView *view = &shot->view;

  if (self->shot.scene != shot->scene || self->pixel_size != pixel_size ||
      !sim_view_equal (&self->shot.view, view)) {
    sim_rows_clear (self);
    sim_scene_ref (shot->scene);
    self->pixel_size = pixel_size;
    self->pixels = g_malloc_n ((gsize) view->width * view->height, pixel_size);
    self->levels = g_new (gdouble, view->height);
    self->colors = g_new (SimColor, view->width);
    keep = FALSE;
  }
  for (guint y = 0; !keep && y < view->height; y++)
    self->levels[y] = -1;
  self->shot = *shot;
}

gpointer
sim_rows_get (const SimRows *self, guint y)
{
  return self->pixels + (gsize) y * self->shot.view.width * self->pixel_size;
}

gboolean
sim_rows_refresh (SimRows *self, guint y, gdouble level)
{
  const SimShot *shot = &self->shot;

  if (self->levels[y] == level &&
      !sim_scene_row_moves (shot->scene, &shot->view, y))
    return FALSE;

  sim_scene_draw_row (shot->scene, &shot->view, shot->frame, y, self->colors);
  self->levels[y] = level;
  return TRUE;
}

void
sim_rows_draw_pattern (SimRows *self, guint y)
{
  for (guint x = 0; x < self->shot.view.width; x++) {
    for (guint c = 0; c < 3; c++)
      self->colors[x].rgb[c] =
          (guint16) (SIM_SCENE_WHITE * sim_shot_pattern (&self->shot, x, y, c));
  }
}
