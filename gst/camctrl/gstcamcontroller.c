/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamcontroller.h"

/* Assumed of a sensor behind the application's callbacks. */
#define CALLBACK_MIN_EXPOSURE_US 20.0
#define CALLBACK_MAX_EXPOSURE_US (1e6 / 30)
#define CALLBACK_MAX_GAIN 16.0
/* Digital gain adds no light: past three stops, it only turns black to noise.
 */
#define MAX_DIGITAL_GAIN 8.0

static gdouble
known_or (gdouble value, gdouble fallback)
{
  return isfinite (value) && value > 0 ? value : fallback;
}

/* What the elements upstream can apply. */
static GstCamControlFields
fields_of_source (const GstCamFrameMeta *meta)
{
  return (meta->limits.max_exposure_us > 0 ? GST_CAM_CONTROL_EXPOSURE : 0) |
      (meta->limits.max_gain > 0 ? GST_CAM_CONTROL_GAIN : 0) |
      (meta->limits.max_digital_gain > 0 ? GST_CAM_CONTROL_DIGITAL_GAIN : 0) |
      (meta->red_gain > 0 ? GST_CAM_CONTROL_WHITE_BALANCE : 0);
}

static void
limit_exposure (const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamAeRange *range)
{
  const GstCamLimits *limits = &frame->meta->limits;
  gdouble low, high;

  if (limits->max_exposure_us > 0) {
    high = limits->max_exposure_us;
    low = fmin (known_or (limits->min_exposure_us, 1), high);
    range->step_us = known_or (limits->exposure_step_us, 0);
  } else if (frame->callbacks & GST_CAM_CONTROL_EXPOSURE) {
    high = known_or (settings->max_exposure_us,
        known_or (frame->duration_us, CALLBACK_MAX_EXPOSURE_US));
    low = fmin (
        known_or (settings->min_exposure_us, CALLBACK_MIN_EXPOSURE_US), high);
  } else {
    return;
  }
  high = gst_cam_clamp (known_or (settings->max_exposure_us, high), low, high);
  range->max.exposure_us = high;
  range->min.exposure_us = gst_cam_clamp (settings->min_exposure_us, low, high);
}

static void
limit_gains (const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamAeRange *range)
{
  const GstCamLimits *limits = &frame->meta->limits;
  gdouble allowed = known_or (settings->max_gain, INFINITY);

  if (limits->max_gain > 0) {
    range->min.gain = fmin (known_or (limits->min_gain, 1), limits->max_gain);
    range->max.gain =
        gst_cam_clamp (allowed, range->min.gain, limits->max_gain);
  } else if (frame->callbacks & GST_CAM_CONTROL_GAIN) {
    range->max.gain = fmax (known_or (allowed, CALLBACK_MAX_GAIN), 1);
  }
  range->max.digital_gain =
      gst_cam_clamp (fmin (allowed / range->max.gain, limits->max_digital_gain),
          1, MAX_DIGITAL_GAIN);
}

static void
gst_cam_controller_run_ae (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamBalance balance,
    GstCamControllerResult *result)
{
  const GstCamFrameMeta *meta = frame->meta;
  GstCamControlFields fields =
      (fields_of_source (meta) | frame->callbacks) & GST_CAM_CONTROL_AE_FIELDS;
  GstCamAeConfig config = {
    .target = result->target,
    .speed = settings->ae_speed,
    .range = { .min = { 1, 1, 1 }, .max = { 1, 1, 1 } },
    .delay = MAX (meta->limits.delay, 1),
  };
  /* What AE cannot steer counts as part of the scene. */
  GstCamAeValues applied = {
    fields & GST_CAM_CONTROL_EXPOSURE ? known_or (meta->exposure_us, 0) : 1,
    fields & GST_CAM_CONTROL_GAIN ? known_or (meta->gain, 0) : 1,
    fields & GST_CAM_CONTROL_DIGITAL_GAIN ? result->exposure.digital_gain : 1,
  };

  if (!fields)
    return;

  config.target *= applied.digital_gain / result->exposure.digital_gain;
  limit_exposure (settings, frame, &config.range);
  limit_gains (settings, frame, &config.range);
  if (!frame->corrupted &&
      gst_cam_ae_process (&self->ae, &config, frame->stats, balance,
          applied.exposure_us * applied.gain > 0 ? &applied : NULL)) {
    result->control.set |= fields;
    if (fields & GST_CAM_CONTROL_EXPOSURE)
      self->last.exposure_us = self->ae.request.exposure_us;
    if (fields & GST_CAM_CONTROL_GAIN)
      self->last.gain = self->ae.request.gain;
    self->last.digital_gain = self->ae.request.digital_gain;
  }
  result->ae_state = self->ae.state;
}

static void
gst_cam_controller_run_awb (GstCamController *self,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  gboolean in_source = frame->meta->red_gain > 0;
  gboolean raw = frame->origin != GST_CAM_STATS_FROM_PICTURE;
  /* What escapes clipping in a frame that AE is about to correct is a poor
   * sample of the scene. */
  gboolean flooded = self->awb.state == GST_CAM_LOOP_CONVERGED &&
      self->owned & GST_CAM_CONTROL_AE_FIELDS &&
      self->ae.state != GST_CAM_LOOP_LIMITED &&
      result->luma > 2 * result->target;

  if (!in_source && !(frame->callbacks & GST_CAM_CONTROL_WHITE_BALANCE))
    return;

  if (!frame->corrupted && !flooded &&
      (raw ? gst_cam_awb_process_raw (&self->awb, frame->stats)
           : gst_cam_awb_process_rendered (&self->awb, frame->stats,
                 in_source ? &result->balance : NULL))) {
    result->control.set |= GST_CAM_CONTROL_WHITE_BALANCE;
    self->last.red_gain = self->awb.request.red;
    self->last.blue_gain = self->awb.request.blue;
    self->last.color_temperature =
        raw ? gst_cam_awb_temperature (self->awb.request) : 0;
  }
  result->awb_state = self->awb.state;
}

/* Takes the ISP's gains out of statistics of its output. */
static const GstCamStats *
gst_cam_controller_unbalance (GstCamController *self, const GstCamStats *stats,
    const GstCamControllerResult *applied)
{
  gdouble green = 1 / applied->exposure.digital_gain;

  self->unbalanced = *stats;
  for (guint i = 0; i < stats->columns * stats->rows; i++) {
    GstCamZone *zone = &self->unbalanced.zones[i];

    zone->red *= (gfloat) (green / applied->balance.red);
    zone->green *= (gfloat) green;
    zone->blue *= (gfloat) (green / applied->balance.blue);
  }
  return &self->unbalanced;
}

void
gst_cam_controller_process (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  const GstCamFrameMeta *meta = frame->meta;
  GstCamControllerFrame linear = *frame;
  GstCamBalance balance;

  /* Where the meta is silent, the last request is the best guess. */
  *result = (GstCamControllerResult){
    .exposure = { known_or (meta->exposure_us, self->last.exposure_us),
        known_or (meta->gain, self->last.gain),
        known_or (meta->digital_gain, 1) },
    .balance = { known_or (meta->red_gain, known_or (self->last.red_gain, 1)),
        known_or (meta->blue_gain, known_or (self->last.blue_gain, 1)) },
    .target = fmin (GST_CAM_AE_TARGET * exp2 (settings->exposure_value), 0.9),
    .ae_state = GST_CAM_LOOP_OFF,
    .awb_state = GST_CAM_LOOP_OFF,
  };
  if (frame->origin == GST_CAM_STATS_FROM_PICTURE)
    linear.stats = gst_cam_controller_unbalance (self, frame->stats, result);
  balance = result->balance;
  result->luma = fmin (1,
      gst_cam_meter_luma (linear.stats, balance) *
          result->exposure.digital_gain);

  if (settings->awb_enable)
    gst_cam_controller_run_awb (self, &linear, result);
  if (result->awb_state != GST_CAM_LOOP_OFF &&
      frame->origin != GST_CAM_STATS_FROM_PICTURE) {
    /* Expose for the colours that the coming frames will have. */
    if (self->awb.request.red > 0)
      balance = self->awb.request;
    result->color_temperature = self->last.color_temperature;
  }
  if (settings->ae_enable)
    gst_cam_controller_run_ae (self, settings, &linear, balance, result);

  self->owned |= result->control.set;
  self->last.set = result->control.set;
  result->control = self->last;
}

GstCamControlFields
gst_cam_controller_release (GstCamController *self, GstCamControlFields fields)
{
  GstCamControlFields released = self->owned & fields;

  if (fields & GST_CAM_CONTROL_AE_FIELDS)
    self->ae = (GstCamAe){ 0 };
  if (fields & GST_CAM_CONTROL_WHITE_BALANCE)
    self->awb = (GstCamAwb){ 0 };
  self->owned &= ~fields;
  return released;
}
