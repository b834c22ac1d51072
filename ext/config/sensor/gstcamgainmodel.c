/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/sensor/gstcamgainmodel.h"

#include <math.h>

/* A gain that was stored as a float must still reach its own step. */
#define TOLERANCE 1e-7

/* Keeps the exponential models finite, whatever range a driver reports. */
#define MAX_DOUBLINGS 32U
#define MAX_DB 200.0

void
gst_cam_gain_model_init_linear (GstCamGainModel *model, guint32 unity_code,
    guint32 min_code, guint32 max_code)
{
  *model = (GstCamGainModel){
    .type = GST_CAM_GAIN_LINEAR,
    .scale = MAX (unity_code, 1),
    .min_code = min_code,
    .max_code = max_code,
  };
}

/* Brings @code into the range, and off the codes where a formula gives zero or
 * infinity. */
static guint32
clamp_code (const GstCamGainModel *model, guint32 code)
{
  code = MIN (code, model->max_code);
  code = MAX (code, model->min_code);
  code -= (code - model->min_code) % MAX (model->code_step, 1);
  if (model->type == GST_CAM_GAIN_RECIPROCAL)
    return MIN (code, model->scale - 1);
  if (model->type == GST_CAM_GAIN_LINEAR && model->offset == 0 &&
      model->max_code > 0)
    return MAX (code, 1);
  return code;
}

static gdouble
table_gain (const GstCamGainModel *model, guint32 code)
{
  gint64 least = G_MAXINT64;
  gdouble gain = 1;

  for (guint i = 0; i < model->n_steps; i++) {
    const gint64 distance = ABS ((gint64) model->steps[i].code - code);

    if (distance < least) {
      least = distance;
      gain = model->steps[i].gain;
    }
  }
  return gain;
}

static gdouble
coarse_fine_gain (guint fine_bits, guint32 code)
{
  const guint32 steps = 1U << fine_bits;

  if (code / steps >= MAX_DOUBLINGS)
    return ldexp (1, MAX_DOUBLINGS);
  return ldexp (1 + (gdouble) (code % steps) / steps, (gint) (code / steps));
}

gdouble
gst_cam_gain_model_gain (const GstCamGainModel *model, guint32 code)
{
  code = clamp_code (model, code);
  switch (model->type) {
    case GST_CAM_GAIN_LINEAR:
      return MAX ((gdouble) code + model->offset, 1) / model->scale;
    case GST_CAM_GAIN_RECIPROCAL:
      return (gdouble) model->scale / (model->scale - code);
    case GST_CAM_GAIN_DB:
      return pow (10, MIN (code * model->step_db, MAX_DB) / 20);
    case GST_CAM_GAIN_COARSE_FINE:
      return coarse_fine_gain (model->fine_bits, code);
    case GST_CAM_GAIN_TABLE:
      return table_gain (model, code);
    case GST_CAM_GAIN_NONE:
      break;
  }
  return 1;
}

/* The codes of two neighbouring steps; at either end, the same step twice. */
typedef struct
{
  guint32 below;
  guint32 above;
} Bracket;

static Bracket
bracket_in_table (const GstCamGainModel *model, gdouble gain)
{
  Bracket found = { model->min_code, model->min_code };
  gboolean first = TRUE;

  for (guint i = 0; i < model->n_steps; i++) {
    const GstCamGainStep *step = &model->steps[i];

    if (clamp_code (model, step->code) != step->code)
      continue;
    found.above = step->code;
    if (first || step->gain <= gain)
      found.below = step->code;
    if (step->gain > gain)
      break;
    first = FALSE;
  }
  return found;
}

/* Searching the forward formula spares each model an inverse that could round
 * differently. */
static Bracket
bracket (const GstCamGainModel *model, gdouble gain)
{
  guint32 low = clamp_code (model, 0);
  guint32 high = clamp_code (model, G_MAXUINT32);

  gain = gain > 0 ? gain * (1 + TOLERANCE) : 0;
  if (model->type == GST_CAM_GAIN_NONE)
    return (Bracket){ 0, 0 };
  if (model->type == GST_CAM_GAIN_TABLE)
    return bracket_in_table (model, gain);

  while (low < high) {
    const guint32 middle = high - (high - low) / 2;

    if (gst_cam_gain_model_gain (model, middle) <= gain)
      low = middle;
    else
      high = middle - 1;
  }
  return (Bracket){ clamp_code (model, low),
    low < G_MAXUINT32 ? clamp_code (model, low + 1) : low };
}

guint32
gst_cam_gain_model_code (const GstCamGainModel *model, gdouble gain)
{
  return bracket (model, gain).below;
}

gdouble
gst_cam_gain_split (const GstCamGainModel *analogue,
    const GstCamGainModel *digital, gdouble gain, guint32 *analogue_code,
    guint32 *digital_code)
{
  const Bracket steps = bracket (analogue, gain);
  const gdouble applied = gst_cam_gain_model_gain (analogue, steps.below);
  const gdouble next = gst_cam_gain_model_gain (analogue, steps.above);
  const gdouble rest = gain / applied;
  const Bracket codes = bracket (digital, rest);
  const gdouble below = gst_cam_gain_model_gain (digital, codes.below);
  const gdouble above = gst_cam_gain_model_gain (digital, codes.above);
  const gboolean up = above - rest < rest - below;

  /* Rounding up past the next analogue step would make the gain fall when the
   * request reaches that step. */
  if (up && next > applied && applied * above > next) {
    *analogue_code = steps.above;
    *digital_code = gst_cam_gain_model_code (digital, 1);
    return next * gst_cam_gain_model_gain (digital, *digital_code);
  }

  *analogue_code = steps.below;
  *digital_code = up ? codes.above : codes.below;
  return applied * (up ? above : below);
}

/* From the column @from to the other. */
static gdouble
follow_curve (const GstCamGainCurve *curve, guint from, gdouble gain)
{
  const gdouble *below = curve->points[0];

  if (curve->n_points == 0)
    return gain;
  for (guint i = 1; i < curve->n_points && gain > below[from]; i++) {
    const gdouble *above = curve->points[i];

    if (gain < above[from])
      return below[!from] *
          pow (above[!from] / below[!from],
              log (gain / below[from]) / log (above[from] / below[from]));
    below = above;
  }
  return gain * below[!from] / below[from];
}

gdouble
gst_cam_gain_curve_true (const GstCamGainCurve *curve, gdouble nominal)
{
  return follow_curve (curve, 0, nominal);
}

gdouble
gst_cam_gain_curve_nominal (const GstCamGainCurve *curve, gdouble gain)
{
  return follow_curve (curve, 1, gain);
}
