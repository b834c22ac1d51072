/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/awb/gstcamilluminant.h"

/* Mired is close to linear in warmth. The line is that of Raspberry Pi's IMX219
 * calibration. */
#define TYPICAL_MIRED 213.0
#define MIRED_PER_WARMTH 185.0
#define TYPICAL_TINT (-0.9)
/* The greenest lamps are 6 degrees off a sensor's curve. Past its ends less is
 * known: the curve may bend by this much tint for each unit of warmth. */
#define MAX_OFF_CURVE 0.45
#define MAX_BEND 1.0

static const double mode_kelvin[][2] = {
  [GST_CAM_AWB_MODE_AUTO] = { 1500, 20000 },
  [GST_CAM_AWB_MODE_INCANDESCENT] = { 2500, 3000 },
  [GST_CAM_AWB_MODE_TUNGSTEN] = { 3000, 3500 },
  [GST_CAM_AWB_MODE_FLUORESCENT] = { 4000, 4700 },
  [GST_CAM_AWB_MODE_INDOOR] = { 3000, 5000 },
  [GST_CAM_AWB_MODE_DAYLIGHT] = { 5500, 6500 },
  [GST_CAM_AWB_MODE_CLOUDY] = { 7000, 8600 },
};

GstCamChroma
gst_cam_chroma_from_balance (GstCamBalance balance)
{
  return (GstCamChroma){ log (balance.blue / balance.red),
    -log (balance.red * balance.blue) };
}

GstCamBalance
gst_cam_chroma_to_balance (GstCamChroma grey)
{
  return (GstCamBalance){ exp (-(grey.tint + grey.warmth) / 2),
    exp (-(grey.tint - grey.warmth) / 2) };
}

static GstCamChroma
chroma_of (const double illuminant[3])
{
  return (GstCamChroma){ log (illuminant[1] / illuminant[2]),
    log (illuminant[1] * illuminant[2]) };
}

/* Past its ends a curve goes on like a typical sensor's: its last two points
 * may be too close to give a direction. */
GstCamChroma
gst_cam_illuminant_grey (const GstCamGuideAwb *guide, double mired)
{
  const uint32_t count = guide->n_illuminants;
  const double *warm = guide->illuminants[0], *cold = warm;
  GstCamChroma from, to;
  double share;

  if (!count)
    return (GstCamChroma){ (mired - TYPICAL_MIRED) / MIRED_PER_WARMTH,
      TYPICAL_TINT };

  for (uint32_t i = 1; i < count && cold[0] * mired < 1e6; i++) {
    warm = cold;
    cold = guide->illuminants[i];
  }
  to = chroma_of (cold);
  if (warm[0] >= cold[0] || cold[0] * mired < 1e6) {
    to.warmth += (mired - 1e6 / cold[0]) / MIRED_PER_WARMTH;
    return to;
  }
  from = chroma_of (warm);
  share = (mired - 1e6 / warm[0]) / (1e6 / cold[0] - 1e6 / warm[0]);
  return (GstCamChroma){ from.warmth + share * (to.warmth - from.warmth),
    from.tint + share * (to.tint - from.tint) };
}

double
gst_cam_illuminant_mired (const GstCamGuideAwb *guide, double warmth)
{
  double low = 25, high = 1000;

  while (high - low > 0.05) {
    const double middle = (low + high) / 2;

    if (gst_cam_illuminant_grey (guide, middle).warmth < warmth)
      low = middle;
    else
      high = middle;
  }
  return (low + high) / 2;
}

void
gst_cam_illuminant_range (
    const GstCamGuideAwb *guide, GstCamAwbMode mode, double mired[2])
{
  for (int i = 0; i < 2; i++) {
    const double tuned = guide->modes[mode][i];

    mired[!i] = gst_cam_clamp (
        1e6 / (tuned > 0 ? tuned : mode_kelvin[mode][i]), 25, 1000);
  }
  mired[1] = fmax (mired[0], mired[1]);
}

GstCamChroma
gst_cam_illuminant_limit (
    const GstCamGuideAwb *guide, GstCamAwbMode mode, GstCamChroma grey)
{
  const uint32_t count = guide->n_illuminants;
  double range[2], known, tint, room;

  if (mode == GST_CAM_AWB_MODE_GREY_WORLD ||
      (mode == GST_CAM_AWB_MODE_AUTO && !count))
    return grey;

  gst_cam_illuminant_range (guide, mode, range);
  grey.warmth = gst_cam_clamp (grey.warmth,
      gst_cam_illuminant_grey (guide, range[0]).warmth,
      gst_cam_illuminant_grey (guide, range[1]).warmth);
  if (!count)
    return grey;

  known = gst_cam_clamp (grey.warmth,
      chroma_of (guide->illuminants[count - 1]).warmth,
      chroma_of (guide->illuminants[0]).warmth);
  tint =
      gst_cam_illuminant_grey (guide, gst_cam_illuminant_mired (guide, known))
          .tint;
  room = MAX_OFF_CURVE + MAX_BEND * fabs (grey.warmth - known);
  grey.tint = gst_cam_clamp (grey.tint, tint - room, tint + room);
  return grey;
}

/* Interpolates among the rows of one light level, from *@row to the next. */
static double
read_prior (const GstCamGuideAwb *guide, uint32_t *row, double kelvin)
{
  const double *low = guide->priors[*row], *high = low;

  for (; *row < guide->n_priors && guide->priors[*row][0] == low[0]; ++*row) {
    if (high[1] < kelvin) {
      low = high;
      high = guide->priors[*row];
    }
  }
  return low[2] +
      (high[2] - low[2]) *
      gst_cam_clamp ((kelvin - low[1]) / (high[1] - low[1]), 0, 1);
}

double
gst_cam_illuminant_prior (const GstCamGuideAwb *guide, double lux, double mired)
{
  const double kelvin = 1e6 / mired;
  uint32_t row = 0;
  double level = guide->priors[0][0], prior = read_prior (guide, &row, kelvin);

  while (level < lux && row < guide->n_priors) {
    const double next = guide->priors[row][0];

    prior += (read_prior (guide, &row, kelvin) - prior) *
        gst_cam_clamp ((lux - level) / (next - level), 0, 1);
    level = next;
  }
  return prior;
}
