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
  /* Since the last change, and how long a lamp is given to come on. */
  double age_us, lamp_us;
  /* The light as night fell, and what a lamp and the missing filter add. */
  double dusk_lux, own_lux;
} GstCamDayNight;

/* Takes one frame. Night falls below @night_lux and ends above @day_lux; 0 for
 * the first turns this off, and for the second picks a distance. @exposed
 * is false while AE searches, when @lux may be far off.
 * Returns whether @night is news. */
bool gst_cam_day_night_process (GstCamDayNight *self, double lux, bool exposed,
    double night_lux, double day_lux, double duration_us);
