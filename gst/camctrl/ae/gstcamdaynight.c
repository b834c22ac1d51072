/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/ae/gstcamdaynight.h"

#include <math.h>

/* Longer than a shadow or a car's headlights take to pass. */
#define HOLD_US 3e6
/* Without the filter a sensor sees more light, which must not count as day. */
#define DAY_OVER_NIGHT 4

bool
gst_cam_day_night_process (GstCamDayNight *self, double lux, double night_lux,
    double day_lux, double duration_us)
{
  double dawn =
      day_lux > 0 ? fmax (day_lux, night_lux) : night_lux * DAY_OVER_NIGHT;
  bool dark = lux < (self->night ? dawn : night_lux);

  if (night_lux <= 0) {
    *self = (GstCamDayNight){ 0 };
    return false;
  }

  self->held_us = dark == self->dark ? self->held_us + duration_us : 0;
  self->dark = dark;
  if (self->held_us < HOLD_US || (self->known && dark == self->night))
    return false;
  self->known = true;
  self->night = dark;
  return true;
}
