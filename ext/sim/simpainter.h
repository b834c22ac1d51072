/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a shot into pixels. Needs no board lock, and takes none. */

#pragma once

#include "ext/sim/simformat.h"
#include "ext/sim/simshot.h"

/* Keeps what does not change from one frame to the next. */
typedef struct _SimPainter SimPainter;

SimPainter *sim_painter_new (void);

void sim_painter_free (SimPainter *self);

/* The shot's window is scaled to the size of @layout. */
void sim_painter_paint (SimPainter *self, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[]);
