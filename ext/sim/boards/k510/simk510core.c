/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the ISP core does with its registers: tone, crop, statistics, and its
 * own exposure and white balance. */

#include <math.h>

#include "ext/sim/boards/k510/simk510.h"

#define GRID 32
#define REG(offset) SIM_K510_WORD (self->registers, offset)
#define BIT(offset, bit) ((REG (offset) >> (bit) &1) != 0)

enum
{
  ITC_CTL = 0x000,
  ACTIVE_WIDTH = 0x014,
  ACTIVE_HEIGHT = 0x018,
  TEST_CTL = 0x01c,
  BLC_CTL = 0x020,
  BLC_OFFSET = 0x024,
  BLC_RATIO = 0x028,
  AE_CTL = 0x050,
  AE_WINDOW = 0x054,
  AE_TARGET = 0x064,
  AE_RANGE = 0x068,
  AE_MANUAL_EXPOSURES = 0x06c,
  AE_EXPOSURE_MAX = 0x084,
  AE_EXPOSURE_MIN = 0x08c,
  AE_GAIN_MAX = 0x090,
  AE_GAIN_MIN = 0x098,
  AE_READY = 0x0d4,
  AE_EXPOSURE = 0x0d8,
  AE_GAIN = 0x0e4,
  AE_MEAN = 0x0e8,
  AE_SUM = 0x0f4,
  AE_PIXELS = 0x0f8,
  AWB_CTL = 0x104,
  AWB_D65_GAINS = 0x108,
  CCM = 0x110,
  AWB_MANUAL_GAINS = 0x154,
  AWB_MAX_GAINS = 0x160,
  AWB_MIN_GAINS = 0x168,
  AWB_TARGETS = 0x170,
  AWB_SUMS = 0x17c,
  AWB_GAINS = 0x19c,
  AWB_MEANS = 0x1a8,
  WDR_CTL = 0x1b8,
  CSC = 0x1d8,
  ADA_CTL = 0x204,
  POST_CTL = 0x2e4,
  POST_GAINS = 0x2e8,
  OTC_TOP = 0x2f4,
  OTC_LEFT = 0x2f8,
  OTC_HEIGHT = 0x2fc,
  OTC_WIDTH = 0x300,
  LDC_CTL = 0x304,
};

static guint32
limit (gdouble value, guint32 low, guint32 high)
{
  return (guint32) lround (CLAMP (value, low, high));
}

static gdouble
d65_gain (const SimK510Isp *self, guint channel)
{
  return channel != 1 && BIT (AWB_CTL, 0)
      ? REG (AWB_D65_GAINS + 2 * channel) / 256.0
      : 1;
}

/* The automatic gains know the light, and need no time. */
static void
balance_white (SimK510Isp *self, const SimShot *shot)
{
  gdouble tint[3];

  sim_shot_tint (shot, tint);
  for (guint c = 0; c < 3; c++) {
    gdouble grey = tint[c] * self->tone.sensitivity[c] * d65_gain (self, c);
    guint32 gain = 256;

    if (BIT (AWB_CTL, 2) && !BIT (AWB_CTL, 3))
      gain = REG (AWB_MANUAL_GAINS + 4 * c);
    else if (BIT (AWB_CTL, 2) && c != 1)
      gain = limit (REG (AWB_TARGETS + 2 * c) / MAX (grey, 1e-6),
          REG (AWB_MIN_GAINS + 2 * c), REG (AWB_MAX_GAINS + 2 * c));
    REG (AWB_GAINS + 4 * c) = gain;
    self->tone.gains[c] = d65_gain (self, c) * gain / 256;
  }
}

static gdouble
post_gain (const SimK510Isp *self, guint index)
{
  return BIT (POST_CTL, 4 + index) ? REG (POST_GAINS + 4 * index) / 128.0 : 1;
}

/* Both matrices hold magnitudes, and the second has Cr before Cb. */
static void
read_tone (SimK510Isp *self)
{
  SimK510Tone *tone = &self->tone;

  sim_k510_sensor_get_sensitivity (self->sensor, tone->sensitivity);
  tone->black_offset = BIT (BLC_CTL, 0) ? REG (BLC_OFFSET) / 4096.0 : 0;
  tone->black_ratio = BIT (BLC_CTL, 0) ? REG (BLC_RATIO) / 256.0 : 1;
  for (guint in = 0; in < 3; in++) {
    const guint32 *weights = &REG (CSC + 12 * in);

    for (guint out = 0; out < 3; out++)
      tone->color_matrix[out][in] = BIT (AWB_CTL, 1)
          ? REG (CCM + 12 * out + 4 * in) / (in == out ? 256.0 : -256.0)
          : in == out;
    tone->yuv_matrix[0][in] = weights[0] / 512.0;
    tone->yuv_matrix[1][in] = weights[2] / (in == 2 ? 512.0 : -512.0);
    tone->yuv_matrix[2][in] = weights[1] / (in == 0 ? 512.0 : -512.0);
  }
  tone->gamma = BIT (ADA_CTL, 0);
  tone->contrast = post_gain (self, 0);
  tone->luma = post_gain (self, 1);
  tone->saturation = post_gain (self, 2);
}

/* The mean luma, and the means of the sensor's channels above black. */
static gdouble
meter (const SimK510Isp *self, const SimShot *shot, gdouble means[3])
{
  const gchar *where =
      sim_options_text (self->camera->handle->options, "metering", 0);
  const guint32 *window = &REG (AE_WINDOW);
  guint mode = REG (AE_CTL) >> 8 & 3;
  SimK510Tone tone = self->tone;
  SimView view = shot->view;
  gdouble luma = 0, total = 0;

  tone.contrast = tone.luma = 1;
  tone.gamma = tone.gamma && g_str_equal (where, "gamma");
  if (mode == 1 && window[2] >= window[0] && window[3] >= window[1])
    sim_view_crop (&view, window[0], window[1], window[2] - window[0] + 1,
        window[3] - window[1] + 1);
  view.width = view.height = GRID;
  view.hflip = BIT (ITC_CTL, 5);

  for (guint y = 0; y < GRID; y++) {
    gdouble level = sim_shot_level (shot, y * shot->view.height / GRID);
    SimColor colors[GRID];

    sim_scene_draw_row (shot->scene, &view, shot->frame, y, colors);
    for (guint x = 0; x < GRID; x++) {
      gboolean central = x - GRID / 4 < GRID / 2 && y - GRID / 4 < GRID / 2;
      gdouble weight = mode == 2 && central ? 4 : 1;
      gdouble raw[3], yuv[3];

      sim_k510_sense (&tone, shot, level, colors[x], raw);
      sim_k510_develop (&tone, raw, yuv);
      luma += weight * yuv[0];
      total += weight;
      for (guint c = 0; c < 3; c++)
        means[c] += (raw[c] - tone.black_offset) / (GRID * GRID);
    }
  }
  return luma / total;
}

/* The ISP only proposes values. It cannot know whether the sensor got them. */
static void
propose_exposure (SimK510Isp *self)
{
  gboolean automatic = BIT (AE_CTL, 0) && BIT (AE_CTL, 1);
  gdouble mean = MAX (REG (AE_MEAN), 1), target = REG (AE_TARGET);
  gdouble total;

  if (!automatic || !REG (AE_EXPOSURE)) {
    for (guint i = 0; i < 4; i++)
      REG (AE_EXPOSURE + 4 * i) = REG (AE_MANUAL_EXPOSURES + 4 * i);
  }
  REG (AE_READY) = automatic && fabs (mean - target) > REG (AE_RANGE);
  if (!REG (AE_READY))
    return;

  total = (gdouble) MAX (REG (AE_EXPOSURE), 1) * MAX (REG (AE_GAIN), 256) *
      pow (target / mean, 0.25);
  REG (AE_EXPOSURE) =
      limit (total / 256, REG (AE_EXPOSURE_MIN), REG (AE_EXPOSURE_MAX));
  REG (AE_GAIN) = limit (
      total / MAX (REG (AE_EXPOSURE), 1), REG (AE_GAIN_MIN), REG (AE_GAIN_MAX));
}

void
sim_k510_core_measure (SimK510Isp *self, const SimShot *shot)
{
  gdouble means[3] = { 0 };
  gdouble luma;

  read_tone (self);
  balance_white (self, shot);
  luma = meter (self, shot, means);

  REG (AE_MEAN) = limit (luma, 0, 255);
  REG (AE_PIXELS) = GRID * GRID;
  REG (AE_SUM) = limit (luma * GRID * GRID, 0, 255 * GRID * GRID);
  propose_exposure (self);

  for (guint c = 0; c < 3; c++)
    REG (AWB_MEANS + 4 * c) =
        limit (1023 * means[c] * d65_gain (self, c), 0, 1023);
  /* Blue and red after the second gains, then before them. */
  for (guint i = 0; i < 4; i++) {
    guint c = i % 2 ? 0 : 2;
    gdouble gain = i < 2 ? REG (AWB_GAINS + 4 * c) / 256.0 : 1;

    REG (AWB_SUMS + 8 * i) =
        limit (REG (AWB_MEANS + 4 * c) * gain, 0, 1023) * GRID * GRID;
    REG (AWB_SUMS + 8 * i + 4) = GRID * GRID;
  }
}

void
sim_k510_core_crop (const SimK510Isp *self, SimShot *shot)
{
  const SimK510Frame *whole = &self->outputs[0].frame;
  SimView *view = &shot->view;
  gboolean crops = BIT (POST_CTL, 7);

  if (BIT (TEST_CTL, 8))
    shot->pattern = SIM_PATTERN_BARS;
  if (self->inconsistent || BIT (LDC_CTL, 0) ||
      REG (ACTIVE_WIDTH) != view->width ||
      REG (ACTIVE_HEIGHT) != view->height || whole->width > view->width ||
      whole->height > view->height ||
      (crops &&
          (REG (OTC_WIDTH) != whole->width ||
              REG (OTC_HEIGHT) != whole->height)))
    shot->pattern = SIM_PATTERN_RANDOM;

  sim_view_crop (view, crops ? REG (OTC_LEFT) : 0, crops ? REG (OTC_TOP) : 0,
      MAX (whole->width, 1), MAX (whole->height, 1));
  view->hflip = BIT (ITC_CTL, 5);
}

gboolean
sim_k510_core_has_wdr (const SimK510Isp *self)
{
  return BIT (WDR_CTL, 4);
}
