/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells night from day, for an IR-cut filter. */

#pragma once

#include <stdbool.h>

/* All zero is the initial state. */
typedef struct
{
  bool known;
  bool night;
  /* What the light speaks for, and for how long it has. */
  bool dark;
  double held_us;
} GstCamDayNight;

/* Takes one frame. Night falls below @night_lux and ends above @day_lux; 0 for
 * the first turns this off, and for the second picks a distance.
 * Returns whether @night is news. */
bool gst_cam_day_night_process (GstCamDayNight *self, double lux,
    double night_lux, double day_lux, double duration_us);
