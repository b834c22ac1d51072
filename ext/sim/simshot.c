/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simshot.h"

#include <math.h>

/* At gain 1, a perfect white fills the range with 400 lux for 8 ms. */
#define FULL_LUX_SECONDS 3.2
#define FLICKER_DEPTH 0.5

gdouble
sim_shot_level (const SimShot *self, guint y)
{
  gdouble seconds = self->exposure_lines * self->line_ns / 1e9;

  if (self->flicker_hz > 0) {
    /* A lamp peaks twice in a mains period; a row's exposure ends as it is
     * read. */
    gdouble omega = 4 * G_PI * self->flicker_hz;
    gdouble readout_ns = (gdouble) (self->end_ns - self->start_ns);
    gdouble end =
        ((gdouble) self->start_ns + readout_ns * y / self->view.height) / 1e9;

    seconds += FLICKER_DEPTH / omega *
        (sin (omega * end) - sin (omega * (end - seconds)));
  }
  return self->lux * seconds / FULL_LUX_SECONDS * self->analog_gain *
      self->digital_gain;
}

void
sim_shot_tint (const SimShot *self, gdouble tint[3])
{
  gdouble mired = 1e6 / self->cct;

  tint[0] = self->mono ? 1 : 0.245 + 0.00177 * mired;
  tint[1] = 1;
  tint[2] = self->mono ? 1 : 0.99 - 0.0016 * mired;
}

gdouble
sim_shot_pattern (const SimShot *self, guint x, guint y, guint channel)
{
  /* White, yellow, cyan, green, magenta, red, blue, black; bit 0 is red. */
  static const guint8 bars[8] = { 7, 3, 6, 2, 5, 1, 4, 0 };
  gdouble bar = bars[x * 8 / self->view.width] >> channel & 1;

  switch (self->pattern) {
    case SIM_PATTERN_SOLID:
      if (channel == 1)
        return self->solid[(y ^ self->red_position >> 1) & 1 ? 2 : 1];
      return self->solid[channel ? 3 : 0];
    case SIM_PATTERN_FADING_BARS:
      return bar + (0.5 - bar) * y / self->view.height;
    case SIM_PATTERN_RANDOM:
      return sim_hash (x, y) / (gdouble) G_MAXUINT32;
    default:
      return bar;
  }
}

guint32
sim_hash (guint32 a, guint32 b)
{
  guint32 h = a * 0x9e3779b1U + b;

  for (guint i = 0; i < 3; i++)
    h = (h ^ h >> 15) * 0x2c1b3c6dU;
  return h ^ h >> 16;
}
