/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensors whose colour pattern has 4x4 pixels. */

#pragma once

#include "ext/sim/simshot.h"

#define SIM_CFA_RGB_IR "BGRGGIGIRGBGGIGI"
#define SIM_CFA_QUAD "RRGGRRGGGGBBGGBB"
/* A tint may be above 1, so rows are kept smaller by this. */
#define SIM_CFA_HEADROOM 1.25

/* Gives @shot the pattern @cfa, which may be NULL, unless binning makes
 * ordinary Bayer of it. */
void sim_cfa_apply (SimShot *shot, const gchar *cfa);

/* Adds infrared, in lux that give green as much, if the sensor sees any. */
void sim_cfa_add_infrared (SimShot *shot, gdouble lux);

/* Red, green, blue, or 3 for infrared. */
guint sim_cfa_channel (const SimShot *shot, guint x, guint y);

/* The mosaic of row @y under the shot's light, with its tint. */
void sim_cfa_draw_row (
    const SimShot *shot, guint y, const SimColor *colors, guint16 *row);
