/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/ae/gstcamdaynight.h"

#include <math.h>

/* Longer than a shadow or a car's headlights take to pass. */
#define HOLD_US 3e6
/* Without the filter a sensor sees more light, which must not count as day. */
#define DAY_OVER_NIGHT 4
/* Until a lamp that night has switched on shows in the picture. If a day was
 * over at once, the lamp had passed for it: it must be slower. */
#define LAMP_US 4e5
#define LAMP_FRAMES 3
#define SLOW_LAMP_US 5e6

bool
gst_cam_day_night_process (GstCamDayNight *self, double lux, bool exposed,
    double night_lux, double day_lux, double duration_us)
{
  const double dawn =
      day_lux > 0 ? fmax (day_lux, night_lux) : night_lux * DAY_OVER_NIGHT;
  bool dark;

  if (night_lux <= 0) {
    *self = (GstCamDayNight){ 0 };
    return false;
  }

  self->age_us += duration_us;
  /* The least that the night has had over the dusk is the camera's own. */
  if (self->night && exposed &&
      self->age_us > fmax (self->lamp_us, LAMP_FRAMES * duration_us) - 1)
    self->own_lux = fmin (self->own_lux, fmax (lux - self->dusk_lux, 0));
  dark = lux < (self->night ? dawn + self->own_lux : night_lux);

  self->held_us = dark == self->dark ? self->held_us + duration_us : 0;
  self->dark = dark;
  if (self->held_us < HOLD_US || (self->known && dark == self->night))
    return false;

  self->lamp_us =
      self->known && self->age_us < 2 * HOLD_US ? SLOW_LAMP_US : LAMP_US;
  self->known = true;
  self->night = dark;
  self->age_us = 0;
  self->dusk_lux = lux;
  self->own_lux = INFINITY;
  return true;
}
