/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simlens.h"

#include <math.h>

#define TRAVEL_NS 12e6
/* In the scene's pixels, with the lens a whole range from the focus. */
#define FULL_BLUR 40.0
#define N_INSTANTS 8

gboolean
sim_lens_is_wanted (const SimOptions *options)
{
  g_autoptr (GPtrArray) values = sim_options_values (options, "focus");

  return values->len > 0;
}

static gdouble
position_at (const SimLens *self, gdouble time_ns)
{
  const SimLensMove *move = self->moves;

  while (move->time_ns > time_ns && move < self->moves + SIM_LENS_MOVES - 1)
    move++;
  return move->from +
      (move->to - move->from) *
      CLAMP ((time_ns - move->time_ns) / TRAVEL_NS, 0, 1);
}

void
sim_lens_place (SimLens *self, gdouble position)
{
  for (guint i = 0; i < SIM_LENS_MOVES; i++)
    self->moves[i] = (SimLensMove){ 0, position, position };
}

void
sim_lens_move (SimLens *self, gdouble position, gint64 time_ns)
{
  SimLensMove move = { (gdouble) time_ns, position_at (self, (gdouble) time_ns),
    position };

  for (guint i = SIM_LENS_MOVES - 1; i > 0; i--)
    self->moves[i] = self->moves[i - 1];
  self->moves[0] = move;
}

gdouble
sim_lens_blur (
    const SimLens *self, const SimShot *shot, const SimOptions *options)
{
  gdouble sharp = sim_options_number (options, "focus", shot->frame);
  gdouble end_ns = ((gdouble) shot->start_ns + (gdouble) shot->end_ns) / 2;
  gdouble step_ns = shot->exposure_lines * shot->line_ns / N_INSTANTS, sum = 0;

  if (!sim_lens_is_wanted (options))
    return 0;

  for (guint i = 0; i < N_INSTANTS; i++)
    sum += fabs (position_at (self, end_ns - (i + 0.5) * step_ns) - sharp);
  return FULL_BLUR * sum / N_INSTANTS;
}
