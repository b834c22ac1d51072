/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a voice-coil motor moves a lens, and how far out of focus that leaves a
 * frame. */

#pragma once

#include "ext/sim/simoptions.h"
#include "ext/sim/simshot.h"

#define SIM_LENS_MOVES 4

/* Positions go from 0 to 1. */
typedef struct
{
  gdouble time_ns, from, to;
} SimLensMove;

typedef struct
{
  /* Newest first. */
  SimLensMove moves[SIM_LENS_MOVES];
} SimLens;

/* Whether the options ask for lenses. */
gboolean sim_lens_is_wanted (const SimOptions *options);

/* As if the lens had always been at @position. */
void sim_lens_place (SimLens *self, gdouble position);

void sim_lens_move (SimLens *self, gdouble position, gint64 time_ns);

/* The blur of @shot, once that has been read out. */
gdouble sim_lens_blur (
    const SimLens *self, const SimShot *shot, const SimOptions *options);
