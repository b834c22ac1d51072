/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rectangles that a scaler draws into its YUV output. */

#pragma once

#include "ext/sim/simformat.h"

#define SIM_MAX_OUTLINES 32

/* The line lies inside; one with a thickness of 0 is off. */
typedef struct
{
  guint left, top, right, bottom, thickness;
  guint8 yuv[3];
} SimOutline;

typedef struct
{
  SimOutline at[SIM_MAX_OUTLINES];
} SimOutlines;

/* For planar and semi-planar formats. */
void sim_outlines_paint (
    const SimOutlines *self, const SimLayout *layout, guint8 *const memory[]);
