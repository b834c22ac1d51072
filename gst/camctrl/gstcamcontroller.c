/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamcontroller.h"

#include "gst/camctrl/ae/gstcamaeconfig.h"

/* Lux x microseconds x gain for a luma of 1, where no tuning says: the
 * IMX219's. */
#define TYPICAL_LUX_SCALE 1.4e8
#define BALANCE_ARRIVED 0.03
/* The colour matrix makes about a degree of this. */
#define BALANCE_SETTLED 0.01
#define AUTO_NIGHT_LUX 5.0
#define TYPICAL_FRAME_US (1e6 / 30)

/* What the elements upstream can apply. */
static GstCamControlFields
fields_of_source (const GstCamFrameMeta *meta)
{
  return (meta->limits.max_exposure_us > 0 ? GST_CAM_CONTROL_EXPOSURE : 0) |
      (meta->limits.max_gain > 0 ? GST_CAM_CONTROL_GAIN : 0) |
      (meta->limits.max_digital_gain > 0 ? GST_CAM_CONTROL_DIGITAL_GAIN : 0) |
      (meta->red_gain > 0 && !meta->self_balanced
              ? GST_CAM_CONTROL_WHITE_BALANCE
              : 0);
}

/* Returns the mains frequency to allow for, and narrows @range for a probe. */
static guint
gst_cam_controller_find_mains (GstCamController *self, GstCamFlickerMode mode,
    const GstCamControllerFrame *frame, const GstCamAeValues *applied,
    GstCamAeRange *range)
{
  const GstCamFrameMeta *meta = frame->meta;
  GstCamFlickerTiming timing = {
    .start_us = (gdouble) meta->capture_time / GST_USECOND,
    .readout_us = known_or (meta->limits.readout_us, 0),
    .exposure_us = known_or (meta->exposure_us, 0),
    .shortest_us = applied->exposure_us * applied->gain *
        applied->digital_gain / (range->max.gain * range->max.digital_gain),
  };

  if (mode != GST_CAM_FLICKER_AUTO)
    return mode == GST_CAM_FLICKER_OFF ? 0
        : mode == GST_CAM_FLICKER_50HZ ? 50
                                       : 60;

  if (!frame->corrupted && GST_CLOCK_TIME_IS_VALID (meta->capture_time))
    gst_cam_flicker_process (&self->flicker, frame->stats, &timing);
  if (self->flicker.probe_us > 0)
    range->max.exposure_us = gst_cam_clamp (
        self->flicker.probe_us, range->min.exposure_us, range->max.exposure_us);
  return self->flicker.mains_hz;
}

/* Takes over what the leader of a group has decided about @fields. */
static GstCamLoopState
gst_cam_controller_follow (GstCamController *self, GstCamGroupSeat *seat,
    GstCamControlFields fields, GstCamControllerResult *result)
{
  GstCamGroupDecision decision;
  const GstCamControl *control = &decision.control;

  if (gst_cam_group_seat_follow (seat, &decision))
    result->control.set |= fields & control->set;

  if (fields & control->set & GST_CAM_CONTROL_WHITE_BALANCE) {
    self->last.red_gain = control->red_gain;
    self->last.blue_gain = control->blue_gain;
    self->last.color_temperature = control->color_temperature;
  } else if (fields & control->set) {
    self->last.exposure_us = control->exposure_us;
    self->last.exposure_ratio = control->exposure_ratio;
    self->last.gain = control->gain;
    self->last.digital_gain = control->digital_gain;
    result->mains_hz = decision.mains_hz;
  }
  return decision.state;
}

static void
gst_cam_controller_lead (GstCamController *self, GstCamGroupSeat *seat,
    GstCamControlFields fields, GstCamLoopState state,
    const GstCamControllerResult *result)
{
  GstCamGroupDecision decision = { self->last, state, result->mains_hz };

  decision.control.set = (self->owned | result->control.set) & fields;
  if (seat)
    gst_cam_group_seat_publish (
        seat, &decision, (result->control.set & fields) != 0);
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
  GstCamAeConfig config = { .target = result->target };
  /* What AE cannot steer counts as part of the scene. */
  GstCamAeValues applied = {
    fields & GST_CAM_CONTROL_EXPOSURE ? known_or (meta->exposure_us, 0) : 1,
    fields & GST_CAM_CONTROL_GAIN ? known_or (meta->gain, 0) : 1,
    fields & GST_CAM_CONTROL_DIGITAL_GAIN ? result->exposure.digital_gain : 1,
  };
  GstCamGroupView view = { .stats = frame->stats };
  gdouble ratio;

  /* Only cameras with the same sensor controls can share their values. */
  gst_cam_group_seat_move (&self->ae_seat, fields ? settings->group : NULL,
      fields & ~GST_CAM_CONTROL_DIGITAL_GAIN);
  if (!fields)
    return;

  config.target *= applied.digital_gain / result->exposure.digital_gain;
  gst_cam_ae_config_fill (&config, settings, frame);

  view.exposure = applied.exposure_us * applied.gain;
  view.range = config.range;
  view.mains_hz = gst_cam_controller_find_mains (
      self, settings->flicker_mode, frame, &applied, &view.range);
  if (self->ae_seat &&
      (frame->corrupted || !gst_cam_group_seat_offer (self->ae_seat, &view))) {
    result->ae_state =
        gst_cam_controller_follow (self, self->ae_seat, fields, result);
    if (!frame->corrupted)
      self->ae = (GstCamAe){ .state = result->ae_state };
    return;
  }
  config.range = view.range;
  config.flicker_period_us = gst_cam_flicker_period_us (view.mains_hz);
  result->mains_hz = view.mains_hz;
  if (!frame->corrupted)
    gst_cam_highlights_watch (&self->highlights,
        fields & GST_CAM_CONTROL_EXPOSURE ? meta->limits.highlight : 0,
        applied.exposure_us * applied.gain);
  config.highlight_limit = gst_cam_highlights_find_limit (&self->highlights,
      meta->limits.n_exposures, settings->exposure_ratio,
      config.range.max.exposure_us /
          known_or (meta->limits.min_exposure_us, 1));

  if (!frame->corrupted &&
      gst_cam_ae_process (&self->ae, &config, view.stats, balance,
          applied.exposure_us * applied.gain > 0 ? &applied : NULL)) {
    result->control.set |= fields;
    if (fields & GST_CAM_CONTROL_EXPOSURE)
      self->last.exposure_us = self->ae.request.exposure_us;
    if (fields & GST_CAM_CONTROL_GAIN)
      self->last.gain = self->ae.request.gain;
    self->last.digital_gain = self->ae.request.digital_gain;
  }
  /* An HDR mode's ratio stays in step with the exposure and the settings. */
  ratio = fmin (
      gst_cam_ae_config_ratio (settings, &meta->limits, self->last.exposure_us),
      gst_cam_highlights_find_ratio (&self->highlights,
          meta->limits.n_exposures, settings->exposure_ratio,
          self->last.exposure_us * known_or (self->last.gain, 1)));
  if (self->last.exposure_us > 0 && ratio != self->last.exposure_ratio) {
    self->last.exposure_ratio = ratio;
    result->control.set |= fields;
  }
  result->ae_state = self->ae.state;
  gst_cam_controller_lead (self, self->ae_seat, fields, self->ae.state, result);
}

static void
gst_cam_controller_run_awb (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  const GstCamAwbConfig config = {
    .guide = frame->meta->guide ? &frame->meta->guide->awb : NULL,
    /* Without the filter, colours follow no light's. */
    .mode =
        self->last.night > 0 ? GST_CAM_AWB_MODE_GREY_WORLD : settings->awb_mode,
    .kelvin = settings->color_temperature,
    .lux = gst_cam_frame_meta_get_lux (
        frame->meta, result->luma / result->exposure.digital_gain),
  };
  gboolean in_source =
      (fields_of_source (frame->meta) & GST_CAM_CONTROL_WHITE_BALANCE) != 0;
  gboolean raw = frame->origin != GST_CAM_STATS_FROM_PICTURE;
  /* A frame that AE is about to correct is a poor sample of the scene: much of
   * it is clipped, or a few codes above black. */
  gboolean misexposed = self->awb.state == GST_CAM_LOOP_CONVERGED &&
      self->owned & GST_CAM_CONTROL_AE_FIELDS &&
      self->ae.state != GST_CAM_LOOP_LIMITED &&
      /* In a group, one camera may stay that bright. */
      (!self->ae_seat || self->ae.state == GST_CAM_LOOP_SEARCHING) &&
      (result->luma > 2 * result->target || result->luma < result->target / 4);

  if (!frame->corrupted && !misexposed &&
      (raw ? gst_cam_awb_process_raw (&self->awb, &config, frame->stats)
           : gst_cam_awb_process_rendered (&self->awb, &config, frame->stats,
                 in_source ? &result->balance : NULL))) {
    result->control.set |= GST_CAM_CONTROL_WHITE_BALANCE;
    self->last.red_gain = self->awb.request.red;
    self->last.blue_gain = self->awb.request.blue;
    self->last.color_temperature = self->awb.kelvin;
  }
  result->awb_state = self->awb.state;
  /* The gains have yet to reach the picture. */
  if (raw && in_source && self->awb.state == GST_CAM_LOOP_CONVERGED &&
      fmax (gst_cam_distance (result->balance.red, self->awb.request.red),
          gst_cam_distance (result->balance.blue, self->awb.request.blue)) >
          BALANCE_ARRIVED)
    result->awb_state = GST_CAM_LOOP_SEARCHING;
}

/* Runs AWB alone, or for the group, or leaves it to the group's leader. */
static void
gst_cam_controller_share_awb (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  const GstCamControlFields field = GST_CAM_CONTROL_WHITE_BALANCE;
  gboolean steerable =
      ((fields_of_source (frame->meta) | frame->callbacks) & field) != 0;
  GstCamGroupView view = { .stats = frame->stats,
    .exposure = result->exposure.exposure_us * result->exposure.gain };
  GstCamControllerFrame joint = *frame;

  gst_cam_group_seat_move (
      &self->awb_seat, steerable ? settings->group : NULL, field);
  if (!steerable)
    return;
  if (self->awb_seat &&
      (frame->corrupted || !gst_cam_group_seat_offer (self->awb_seat, &view))) {
    result->awb_state =
        gst_cam_controller_follow (self, self->awb_seat, field, result);
    if (!frame->corrupted)
      gst_cam_awb_stop (&self->awb);
    return;
  }
  joint.stats = view.stats;
  gst_cam_controller_run_awb (self, settings, &joint, result);
  gst_cam_controller_lead (
      self, self->awb_seat, field, result->awb_state, result);
}

/* Such a source goes by the user's gains, if there are any, until a controller
 * owns them. So AWB that is switched back on takes them, as they are. */
static void
gst_cam_controller_watch_balance (GstCamController *self, gboolean enabled,
    const GstCamFrameMeta *meta, GstCamControllerResult *result)
{
  const GstCamControlFields field = GST_CAM_CONTROL_WHITE_BALANCE;
  const GstCamAwbConfig config = { .guide =
                                       meta->guide ? &meta->guide->awb : NULL };
  const GstCamBalance now = result->balance;

  self->awb_was_off |= !enabled;
  if (meta->red_gain > 0)
    result->color_temperature = gst_cam_awb_kelvin_of (&config, now);
  if (!enabled || !self->awb_was_off ||
      (self->owned & field &&
          fmax (gst_cam_distance (now.red, self->last.red_gain),
              gst_cam_distance (now.blue, self->last.blue_gain)) <
              BALANCE_ARRIVED))
    return;

  result->control.set |= field;
  self->last.red_gain = now.red;
  self->last.blue_gain = now.blue;
}

static void
gst_cam_controller_run_af (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  static const gdouble middle[4] = { 0.25, 0.25, 0.5, 0.5 };
  const GstCamAfFrame seen = {
    .reading = gst_cam_af_read (frame->stats,
        settings->af_region[2] > 0 ? settings->af_region : middle),
    .position = frame->meta->lens_position,
    .travel = frame->meta->lens_travel,
    .exposing = result->ae_state == GST_CAM_LOOP_SEARCHING,
  };

  if (!frame->corrupted &&
      gst_cam_af_process (
          &self->af, &seen, settings->af_mode == GST_CAM_AF_CONTINUOUS)) {
    result->control.set |= GST_CAM_CONTROL_LENS;
    self->last.lens_position = self->af.request;
  }
  result->af_state = self->af.state;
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

/* Reads the frame as AE does, whether or not AE runs. */
static void
gst_cam_controller_meter (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  const GstCamFrameMeta *meta = frame->meta;
  gdouble exposure = result->exposure.exposure_us * result->exposure.gain;
  gdouble mean = gst_cam_meter_luma (frame->stats, result->balance) +
      frame->stats->unmetered;
  GstCamMetering metering;

  gst_cam_ae_config_metering (settings, meta, &metering);
  gst_cam_meter_configure (&self->meter, &metering, frame->stats);
  result->luma = fmin (1,
      gst_cam_meter_weigh (&self->meter, frame->stats, result->balance) *
          result->exposure.digital_gain);
  if (exposure > 0)
    result->lux = known_or (gst_cam_frame_meta_get_lux (meta, mean),
        TYPICAL_LUX_SCALE * mean / exposure);
  result->target = gst_cam_ae_config_target (settings, meta, result->lux);

  if (exposure > 0 && !frame->corrupted)
    result->day_night_changed = gst_cam_day_night_process (&self->day_night,
        result->lux,
        self->ae.state != GST_CAM_LOOP_SEARCHING ||
            !(self->owned & GST_CAM_CONTROL_AE_FIELDS),
        known_or (settings->night_lux,
            settings->night_mode == GST_CAM_NIGHT_AUTO ? AUTO_NIGHT_LUX : 0),
        settings->day_lux,
        fmax (known_or (frame->duration_us, TYPICAL_FRAME_US),
            result->exposure.exposure_us));
  result->night = self->day_night.night;
}

static gboolean
gst_cam_controller_has_settled (const GstCamController *self,
    const GstCamFrameMeta *meta, const GstCamControllerResult *result)
{
  const gboolean balances = result->awb_state != GST_CAM_LOOP_OFF &&
      fields_of_source (meta) & self->owned & GST_CAM_CONTROL_WHITE_BALANCE;

  return result->ae_state != GST_CAM_LOOP_SEARCHING &&
      result->awb_state != GST_CAM_LOOP_SEARCHING &&
      (!balances ||
          fmax (gst_cam_distance (result->balance.red, self->last.red_gain),
              gst_cam_distance (result->balance.blue, self->last.blue_gain)) <=
              BALANCE_SETTLED);
}

void
gst_cam_controller_process (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result)
{
  const GstCamFrameMeta *meta = frame->meta;
  GstCamControllerFrame linear = *frame;
  GstCamBalance balance;
  gboolean night;

  /* Where the meta is silent, the last request is the best guess. */
  *result = (GstCamControllerResult){
    .exposure = { known_or (meta->exposure_us, self->last.exposure_us),
        known_or (meta->gain, self->last.gain),
        known_or (meta->digital_gain, 1) },
    .balance = { known_or (meta->red_gain, known_or (self->last.red_gain, 1)),
        known_or (meta->blue_gain, known_or (self->last.blue_gain, 1)) },
    .ae_state = GST_CAM_LOOP_OFF,
    .awb_state = GST_CAM_LOOP_OFF,
    .af_state = GST_CAM_LOOP_OFF,
  };
  if (frame->origin == GST_CAM_STATS_FROM_PICTURE)
    linear.stats = gst_cam_controller_unbalance (self, frame->stats, result);
  balance = result->balance;
  gst_cam_controller_meter (self, settings, &linear, result);

  if (settings->awb_enable)
    gst_cam_controller_share_awb (self, settings, &linear, result);
  if (meta->self_balanced && result->awb_state == GST_CAM_LOOP_OFF)
    gst_cam_controller_watch_balance (self, settings->awb_enable, meta, result);
  if (result->awb_state != GST_CAM_LOOP_OFF &&
      frame->origin != GST_CAM_STATS_FROM_PICTURE) {
    /* Expose for the colours that the coming frames will have. */
    if (self->awb.request.red > 0)
      balance = self->awb.request;
    result->color_temperature = self->last.color_temperature;
  }
  if (settings->ae_enable)
    gst_cam_controller_run_ae (self, settings, &linear, balance, result);
  if (settings->af_mode != GST_CAM_AF_MANUAL && meta->has_lens)
    gst_cam_controller_run_af (self, settings, frame, result);

  night = settings->night_mode == GST_CAM_NIGHT_ON ||
      (settings->night_mode == GST_CAM_NIGHT_AUTO && result->night);
  if (night != (self->last.night > 0))
    result->control.set |= GST_CAM_CONTROL_NIGHT;
  self->last.night = night;

  self->owned |= result->control.set;
  self->last.set = result->control.set;
  result->control = self->last;
  result->settled = gst_cam_controller_has_settled (self, meta, result);
}

GstCamControlFields
gst_cam_controller_release (GstCamController *self, GstCamControlFields fields)
{
  GstCamControlFields released = self->owned & fields;

  if (fields & GST_CAM_CONTROL_AE_FIELDS) {
    gst_cam_ae_reset (&self->ae);
    gst_cam_group_seat_move (&self->ae_seat, NULL, 0);
  }
  if (fields & GST_CAM_CONTROL_WHITE_BALANCE) {
    self->awb_was_off = TRUE;
    gst_cam_awb_stop (&self->awb);
    gst_cam_group_seat_move (&self->awb_seat, NULL, 0);
  }
  if (fields & GST_CAM_CONTROL_LENS)
    self->af = (GstCamAf){ 0 };
  if (fields & GST_CAM_CONTROL_NIGHT)
    self->last.night = 0;
  self->owned &= ~fields;
  return released;
}

void
gst_cam_controller_restart (GstCamController *self)
{
  *self = (GstCamController){ .ae = self->ae, .awb = self->awb };
}
