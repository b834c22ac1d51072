/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the suites for camsrc behind GMSL links share. */

#pragma once

#include "tests/support/board.h"

#define N_CAMERAS 4
#define SMALL "sim:gmsl,size=64x48"

/* A value such as link2.powered from the board's state. */
gdouble get_numbered (
    GstCamSys *board, const gchar *part, guint n, const gchar *field);

/* Every link is off, and no two chips ever answered at one address. */
void assert_left_tidy (GstCamSys *board);

GstBuffer *pull_buffer (TestRun *run);

/* Up to and with the first buffer after the gap. */
void pull_past_outage (TestRun *run);
