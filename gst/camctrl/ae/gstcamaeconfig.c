/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/ae/gstcamaeconfig.h"

#include <string.h>

/* Assumed of a sensor behind the application's callbacks. */
#define CALLBACK_MIN_EXPOSURE_US 20.0
#define CALLBACK_MAX_EXPOSURE_US (1e6 / 30)
#define CALLBACK_MAX_GAIN 16.0
/* Digital gain adds no light: past three stops, it only turns black to noise.
 */
#define MAX_DIGITAL_GAIN 8.0
/* Lifting shadows leaves the ISP this much to make up for rounding. */
#define LIFT_HEADROOM 1.05
/* From this gain on, noise is taken to be worse than a lower frame rate. */
#define SLOW_DOWN_GAIN 4.0
#define MAX_TARGET 0.9

static const GstCamGuideAe *
guide_of (const GstCamFrameMeta *meta)
{
  static const GstCamGuideAe open;

  return meta->guide ? &meta->guide->ae : &open;
}

/* The user's bounds, else the tuning's; 0 where neither has one. */
static void
choose_bounds (
    gdouble least, gdouble most, const gdouble *tuned, gdouble *bounds)
{
  bounds[0] = known_or (least, known_or (tuned[0], 0));
  bounds[1] = known_or (most, tuned[1] > 0 ? fmax (tuned[1], least) : 0);
}

/* Where the caps leave the rate open, only the user's own wish lowers it. */
static gdouble
longest_exposure (
    const GstCamControllerSettings *settings, const GstCamLimits *limits)
{
  const gdouble wish =
      fmax (settings->min_exposure_us, settings->max_exposure_us);

  return fmax (limits->longest_exposure_us,
      wish > limits->max_exposure_us ? fmin (wish, limits->open_exposure_us)
                                     : 0);
}

static void
limit_exposure (const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamAeRange *range)
{
  const GstCamLimits *limits = &frame->meta->limits;
  gdouble wish[2], low, high;

  choose_bounds (settings->min_exposure_us, settings->max_exposure_us,
      guide_of (frame->meta)->exposure_us, wish);
  if (limits->max_exposure_us > 0) {
    high = fmax (limits->max_exposure_us, longest_exposure (settings, limits));
    low = fmin (known_or (limits->min_exposure_us, 1), high);
    range->step_us = known_or (limits->exposure_step_us, 0);
  } else if (frame->callbacks & GST_CAM_CONTROL_EXPOSURE) {
    high = known_or (
        wish[1], known_or (frame->duration_us, CALLBACK_MAX_EXPOSURE_US));
    low = fmin (known_or (wish[0], CALLBACK_MIN_EXPOSURE_US), high);
  } else {
    return;
  }
  high = gst_cam_clamp (known_or (wish[1], high), low, high);
  range->max.exposure_us = high;
  range->min.exposure_us = gst_cam_clamp (wish[0], low, high);
}

static void
limit_gains (const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamAeRange *range)
{
  const GstCamLimits *limits = &frame->meta->limits;
  gdouble wish[2], allowed;

  choose_bounds (settings->min_gain, settings->max_gain,
      guide_of (frame->meta)->gain, wish);
  allowed = known_or (wish[1], INFINITY);
  if (limits->max_gain > 0) {
    range->min.gain = fmin (known_or (limits->min_gain, 1), limits->max_gain);
    range->max.gain =
        gst_cam_clamp (allowed, range->min.gain, limits->max_gain);
  } else if (frame->callbacks & GST_CAM_CONTROL_GAIN) {
    range->max.gain = fmax (known_or (allowed, CALLBACK_MAX_GAIN), 1);
  }
  range->min.gain = gst_cam_clamp (wish[0], range->min.gain, range->max.gain);
  range->max.digital_gain =
      gst_cam_clamp (fmin (allowed / range->max.gain, limits->max_digital_gain),
          1, MAX_DIGITAL_GAIN);
}

static void
choose_ladder (const GstCamControllerSettings *settings,
    const GstCamFrameMeta *meta, GstCamAeLadder *ladder)
{
  const GstCamGuideAe *guide = guide_of (meta);

  ladder->count = MIN (guide->n_steps, GST_CAM_GUIDE_MAX_POINTS);
  for (guint i = 0; i < ladder->count; i++) {
    ladder->steps[i].exposure_us = guide->steps[i][0];
    ladder->steps[i].gain = guide->steps[i][1];
  }
  if (ladder->count == 0 && longest_exposure (settings, &meta->limits) > 0)
    *ladder = (GstCamAeLadder){ 1,
      { { meta->limits.max_exposure_us, SLOW_DOWN_GAIN } } };
}

void
gst_cam_ae_config_fill (GstCamAeConfig *config,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame)
{
  const GstCamFrameMeta *meta = frame->meta;

  config->speed = settings->ae_speed;
  config->delay = MAX (meta->limits.delay, 1);
  config->tolerance = log1p (known_or (guide_of (meta)->tolerance, 0));
  config->exact_total = meta->limits.exact_total != 0;
  config->max_lift = meta->limits.max_digital_gain / LIFT_HEADROOM;
  config->range = (GstCamAeRange){ .min = { 1, 1, 1 }, .max = { 1, 1, 1 } };
  limit_exposure (settings, frame, &config->range);
  limit_gains (settings, frame, &config->range);
  choose_ladder (settings, meta, &config->ladder);
  gst_cam_ae_config_metering (settings, meta, &config->metering);
}

void
gst_cam_ae_config_metering (const GstCamControllerSettings *settings,
    const GstCamFrameMeta *meta, GstCamMetering *metering)
{
  const GstCamGuideAe *guide = guide_of (meta);
  const gdouble *region = settings->ae_region;
  gboolean has_region = region[2] > 0 && region[3] > 0;
  GstCamGuideMetering mode = settings->ae_metering;

  if (mode == GST_CAM_GUIDE_METERING_DEFAULT && has_region)
    mode = GST_CAM_GUIDE_METERING_REGION;
  *metering = (GstCamMetering){
    .mode = mode ? mode : guide->metering,
    .constraint =
        settings->ae_constraint ? settings->ae_constraint : guide->constraint,
    .for_shadows = meta->limits.highlight > 0,
  };
  if (mode == GST_CAM_GUIDE_METERING_REGION && has_region)
    memcpy (metering->window, region, sizeof metering->window);
  else if (mode == GST_CAM_GUIDE_METERING_REGION ||
      mode == GST_CAM_GUIDE_METERING_DEFAULT)
    memcpy (metering->window, guide->window, sizeof metering->window);
}

gdouble
gst_cam_ae_config_target (const GstCamControllerSettings *settings,
    const GstCamFrameMeta *meta, gdouble lux)
{
  const GstCamGuideAe *guide = guide_of (meta);
  gdouble target = guide->n_targets > 0 ? guide->targets[0][1] : 0;

  for (guint i = 1; i < MIN (guide->n_targets, GST_CAM_GUIDE_MAX_POINTS); i++) {
    const gdouble *from = guide->targets[i - 1], *to = guide->targets[i];

    if (lux > from[0])
      target = from[1] +
          (to[1] - from[1]) *
              gst_cam_clamp ((lux - from[0]) / (to[0] - from[0]), 0, 1);
  }
  return fmin (
      known_or (target, GST_CAM_AE_TARGET) * exp2 (settings->exposure_value),
      MAX_TARGET);
}

gdouble
gst_cam_ae_config_ratio (const GstCamControllerSettings *settings,
    const GstCamLimits *limits, gdouble exposure_us)
{
  gdouble span = exposure_us / known_or (limits->min_exposure_us, 1);

  if (limits->n_exposures < 2)
    return 0;
  /* The shortest exposure has to be one that the sensor can make. */
  return gst_cam_clamp (
      pow (span, 1.0 / (limits->n_exposures - 1)), 1, settings->exposure_ratio);
}
