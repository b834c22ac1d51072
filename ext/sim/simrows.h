/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rows that a painter has finished, kept for as long as the scene and the
 * light in them stay the same. */

#pragma once

#include "ext/sim/simshot.h"

/* Starts zeroed. */
typedef struct
{
  /* The one that is being painted. Holds a reference to its scene. */
  SimShot shot;
  guint pixel_size;
  guint8 *pixels;
  /* The level at which each row was finished; negative if it was not. */
  gdouble *levels;
  /* The row of the scene that was drawn last. */
  SimColor *colors;
} SimRows;

void sim_rows_clear (SimRows *self);

/* Goes on to @shot. Rows are kept if @keep allows it and the view has not
 * changed. */
void sim_rows_begin (
    SimRows *self, const SimShot *shot, guint pixel_size, gboolean keep);

gpointer sim_rows_get (const SimRows *self, guint y);

/* FALSE if row @y is finished for @level. Else it draws the colours from which
 * the caller has to finish it. */
gboolean sim_rows_refresh (SimRows *self, guint y, gdouble level);

/* Puts row @y of the shot's test pattern in the colours' place. */
void sim_rows_draw_pattern (SimRows *self, guint y);
