/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simshot.h"

#include <math.h>

/* At gain 1, a perfect white fills the range with 400 lux for 8 ms. */
#define FULL_LUX_SECONDS 3.2
#define FLICKER_DEPTH 0.5

void
sim_shot_set_automatic (SimShot *self, guint width, guint height, gdouble fps)
{
  sim_view_fit (&self->view, width, height);
  self->bits = 16;
  self->frame_lines = height * 5 / 4;
  self->line_ns = 1e9 / fps / self->frame_lines;
  self->exposure_lines = 8e6 / self->line_ns;
  self->isp.auto_exposure = TRUE;
  self->isp.auto_white_balance = TRUE;
}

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
  return self->lux * sim_scene_light (self->scene) * seconds /
      FULL_LUX_SECONDS * self->analog_gain * self->digital_gain;
}

/* Invented; the last row is for monochrome sensors. */
static const gfloat crosstalk[4][3] = {
  { 0.62F, 0.28F, 0.10F },
  { 0.14F, 0.70F, 0.16F },
  { 0.05F, 0.27F, 0.68F },
  { 0.25F, 0.60F, 0.15F },
};

/* In thousandths: the inverses of the colour matrices that Raspberry Pi Ltd
 * publishes for the IMX219. */
static const struct
{
  gdouble cct;
  gint mix[3][3];
} imx219[] = {
  { 2860, { { 580, 199, 221 }, { 236, 507, 257 }, { 177, 263, 560 } } },
  { 2960, { { 546, 239, 215 }, { 216, 559, 225 }, { 169, 328, 503 } } },
  { 3603, { { 558, 209, 233 }, { 213, 509, 278 }, { 153, 228, 619 } } },
  { 4650, { { 552, 205, 243 }, { 195, 493, 312 }, { 142, 206, 652 } } },
  { 5858, { { 524, 231, 245 }, { 179, 513, 308 }, { 135, 188, 677 } } },
  { 7580, { { 533, 164, 303 }, { 165, 446, 389 }, { 134, 185, 681 } } },
};

void
sim_shot_response (const SimShot *self, guint channel, gfloat mix[3])
{
  guint i = 0;
  gdouble part;

  while (i + 2 < G_N_ELEMENTS (imx219) && imx219[i + 1].cct < self->cct)
    i++;
  part = (self->cct - imx219[i].cct) / (imx219[i + 1].cct - imx219[i].cct);
  part = CLAMP (part, 0, 1);

  for (guint c = 0; c < 3; c++)
    mix[c] = self->imx219_colors
        ? (gfloat) ((1 - part) * imx219[i].mix[channel][c] +
              part * imx219[i + 1].mix[channel][c]) /
            1000
        : crosstalk[self->mono ? 3 : channel][c];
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
