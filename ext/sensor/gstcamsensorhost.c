/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamsensorhost.h"

#include <errno.h>

#include "ext/io/gstcamformat.h"
#include "ext/io/gstcami2c.h"
#include "ext/io/gstcamlog.h"

#define MAX_MODES 256
#define MAX_TIME_US 1e9

/* The callback's result, or 0 if the module does not have it. */
#define CALL(self, BIT, callback, ...) \
  (gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_##BIT) \
          ? (self)->module.callback ((self)->sensor, ##__VA_ARGS__) \
          : 0)

GstCamSensorDesc *
gst_cam_sensor_host_describe (
    const gchar *name, GPtrArray *warnings, GError **error)
{
  g_autoptr (GError) failure = NULL;
  GstCamSensorDesc *desc = gst_cam_sensor_desc_find (name, &failure);

  if (g_error_matches (failure, GST_CAM_ERROR, GST_CAM_ERROR_NOT_FOUND)) {
    GST_CAM_INFO (SENSOR, "%s has no description; using defaults", name);
    g_ptr_array_add (warnings, g_strdup (failure->message));
    return gst_cam_sensor_desc_new_unknown (name);
  }
  if (!desc) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return NULL;
  }

  GST_CAM_INFO (SENSOR,
      "%s is described by %s: exposure delay %u, gain delay %u frames", name,
      desc->path, desc->exposure_delay, desc->gain_delay);
  for (guint i = 0; i < desc->warnings->len; i++)
    g_ptr_array_add (warnings, g_strdup (desc->warnings->pdata[i]));
  return desc;
}

GstCamSensorHost *
gst_cam_sensor_host_new (const gchar *label, GstCamSensorDesc *desc,
    const GstCamSensorModule *module, gpointer state, GDestroyNotify free_state,
    GstCamWiring *wiring)
{
  GstCamSensorHost *self = g_new0 (GstCamSensorHost, 1);

  self->label = g_strdup (label);
  self->desc = desc;
  self->module = *module;
  self->wiring = wiring;
  self->sensor = wiring ? gst_cam_wiring_sensor (wiring) : &self->unwired;
  self->sensor->state = state;
  self->free_state = free_state;
  self->time_factor = 1;
  self->exposure_ratio = GST_CAM_DEFAULT_EXPOSURE_RATIO;
  return self;
}

void
gst_cam_sensor_host_free (GstCamSensorHost *self)
{
  gst_cam_sensor_host_power_off (self, NULL);
  self->free_state (self->sensor->state);
  g_clear_pointer (&self->wiring, gst_cam_wiring_free);
  gst_cam_sensor_desc_free (self->desc);
  g_free (self->label);
  g_free (self);
}

gboolean
gst_cam_sensor_host_has (GstCamSensorHost *self, GstCamSensorCallbacks callback)
{
  return (self->module.callbacks & callback) != 0;
}

static gboolean
check (GstCamSensorHost *self, GstCamError code, const gchar *action,
    int result, GError **error)
{
  g_autofree gchar *pin =
      self->wiring ? gst_cam_wiring_take_pin_failure (self->wiring) : NULL;
  const gchar *advice = "";

  if (result >= 0)
    return TRUE;

  if (pin)
    advice = "\nCheck the pins in the board file.";
  else if (result == -ENXIO || result == -EREMOTEIO || result == -ETIMEDOUT)
    advice =
        "\nThe sensor has stopped answering; check the supply and the cable.";
  return gst_cam_fail (error, result == -ENODEV ? GST_CAM_ERROR_LOST : code,
      "%s: cannot %s: %s.%s", self->label, action,
      pin ? pin : g_strerror (-MAX (result, -G_MAXINT)), advice);
}

static gboolean
is_within (gdouble value, gdouble min, gdouble max)
{
  return value >= min && value <= max;
}

/* Frame times are divided by, and sizes allocated. */
static gboolean
check_mode (GstCamSensorHost *self, GstCamSensorMode *mode, GError **error)
{
  mode->n_exposures = MAX (mode->n_exposures, 1);
  if (!gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_SET_GAIN))
    mode->min_gain = mode->max_gain = 1;
  if (!gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH))
    mode->max_frame_us = mode->min_frame_us;

  if (is_within (mode->width, 1, GST_CAM_MAX_SIZE) &&
      is_within (mode->height, 1, GST_CAM_MAX_SIZE) &&
      mode->order <= GST_CAM_BAYER_MONO &&
      mode->n_exposures <= GST_CAM_SENSOR_MAX_EXPOSURES &&
      is_within (mode->min_frame_us, 10, MAX_TIME_US) &&
      is_within (mode->max_frame_us, mode->min_frame_us, G_MAXFLOAT) &&
      is_within (mode->line_us, 0, mode->min_frame_us) &&
      is_within (mode->readout_us, 0, MAX_TIME_US) &&
      is_within (mode->min_exposure_us, 0, MAX_TIME_US) &&
      is_within (mode->exposure_margin_us, 0, MAX_TIME_US) &&
      is_within (mode->min_gain, 1e-3, G_MAXFLOAT) &&
      is_within (mode->max_gain, mode->min_gain, G_MAXFLOAT)) {
    mode->max_frame_us = MIN (mode->max_frame_us, MAX_TIME_US);
    mode->readout_us = MIN (mode->readout_us, mode->min_frame_us);
    return TRUE;
  }

  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "%s: a mode cannot be right: %ux%u, lines of %g us, frames of %g to %g "
      "us, gain %g to %g.",
      self->label, mode->width, mode->height, mode->line_us, mode->min_frame_us,
      mode->max_frame_us, mode->min_gain, mode->max_gain);
}

static gboolean
has_mode (const GArray *modes, const GstCamSensorMode *like)
{
  for (guint i = 0; i < modes->len; i++) {
    const GstCamSensorMode *mode = &g_array_index (modes, GstCamSensorMode, i);

    if (mode->width == like->width && mode->height == like->height &&
        mode->bits == like->bits)
      return TRUE;
  }
  return FALSE;
}

GArray *
gst_cam_sensor_host_list_modes (
    GstCamSensorHost *self, guint width, guint height, GError **error)
{
  g_autoptr (GArray) modes =
      g_array_new (FALSE, TRUE, sizeof (GstCamSensorMode));
  gboolean fits =
      width && gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_FIT_MODE);

  for (guint i = 0; i < MAX_MODES; i++) {
    GstCamSensorMode mode = { 0 };
    int result = self->module.get_mode (self->sensor, i, &mode);

    if (result == -ENOENT)
      break;
    if (result < 0) {
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s has no modes for this board: %s.\nCheck \"clock-hz\" (%u) and "
          "\"lanes\" (%u) in the board file.",
          self->label, g_strerror (-MAX (result, -G_MAXINT)),
          self->sensor->clock_hz, self->sensor->lanes);
      return NULL;
    }
    if (!check_mode (self, &mode, error))
      return NULL;
    g_array_append_val (modes, mode);
  }

  for (guint i = 0, n_listed = modes->len; fits && i < n_listed; i++) {
    GstCamSensorMode mode = { width, height,
      .bits = g_array_index (modes, GstCamSensorMode, i).bits };

    if (has_mode (modes, &mode) ||
        self->module.fit_mode (self->sensor, &mode) < 0)
      continue;
    if (!check_mode (self, &mode, error))
      return NULL;
    g_array_append_val (modes, mode);
  }
  return g_steal_pointer (&modes);
}

static int
switch_power (GstCamSensorHost *self, gboolean on)
{
  int (*own) (GstCamSensor *) = NULL;

  GST_CAM_DEBUG (SENSOR, "%s: power %s", self->label, on ? "on" : "off");
  if (gst_cam_sensor_host_has (self,
          on ? GST_CAM_SENSOR_HAS_POWER_ON : GST_CAM_SENSOR_HAS_POWER_OFF))
    own = on ? self->module.power_on : self->module.power_off;
  return self->wiring ? gst_cam_wiring_switch_power (self->wiring, on, own) : 0;
}

static gboolean
probe (GstCamSensorHost *self, GError **error)
{
  guint32 expected = self->module.chip_id, id = expected;
  int result = CALL (self, PROBE, probe, &id);

  if (result < 0)
    return gst_cam_fail (error, GST_CAM_ERROR_NO_ANSWER,
        "%s: no answer to the chip-id read (%d tries: %s).\nCheck the bus "
        "number, the 7-bit address, the supply, the reset line and the cable.",
        self->label, GST_CAM_I2C_TRIES, g_strerror (-MAX (result, -G_MAXINT)));
  GST_CAM_DEBUG (
      SENSOR, "%s: chip id 0x%04x, expected 0x%04x", self->label, id, expected);
  if (id == expected)
    return TRUE;

  if (id == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_ZERO_READS,
        "%s: the chip answers, but its id reads as all zeros, not 0x%04x.\n"
        "Check the input clock, and the width and byte order of register "
        "addresses.",
        self->label, expected);
  return gst_cam_fail (error, GST_CAM_ERROR_WRONG_ID,
      "%s: the chip id is 0x%04x, not 0x%04x.\nAnother sensor is fitted, or "
      "another device has this address.",
      self->label, id, expected);
}

gboolean
gst_cam_sensor_host_power_on (
    GstCamSensorHost *self, GPtrArray *warnings, GError **error)
{
  gboolean ok;

  if (self->stage != GST_CAM_SENSOR_HOST_OFF)
    return TRUE;

  self->stage = GST_CAM_SENSOR_HOST_POWERED;
  ok = check (self, GST_CAM_ERROR_POWER_ON, "power on",
      switch_power (self, TRUE), error);
  if (ok && warnings && self->wiring)
    gst_cam_wiring_check_pins (self->wiring, warnings);
  if (ok && probe (self, error))
    return TRUE;

  gst_cam_sensor_host_power_off (self, NULL);
  return FALSE;
}

static void
deinit (GstCamSensorHost *self)
{
  gst_cam_sensor_host_stop (self);
  if (self->stage == GST_CAM_SENSOR_HOST_STANDBY) {
    (void) CALL (self, DEINIT, deinit);
    self->stage = GST_CAM_SENSOR_HOST_POWERED;
  }
}

gboolean
gst_cam_sensor_host_power_off (GstCamSensorHost *self, GError **error)
{
  if (self->stage == GST_CAM_SENSOR_HOST_OFF)
    return TRUE;

  deinit (self);
  self->stage = GST_CAM_SENSOR_HOST_OFF;
  return check (self, GST_CAM_ERROR_POWER_OFF, "power off",
      switch_power (self, FALSE), error);
}

void
gst_cam_sensor_host_correct_times (GstCamSensorHost *self, gdouble factor)
{
  GstCamSensorMode *mode = &self->mode;
  gdouble *const times[] = { &mode->line_us, &mode->readout_us,
    &mode->min_frame_us, &mode->max_frame_us, &mode->min_exposure_us,
    &mode->exposure_margin_us, &self->frame_us, &self->time_factor };

  if (factor != 1)
    GST_CAM_INFO (SENSOR, "%s: a line takes %.3f us, not %.3f", self->label,
        mode->line_us * factor, mode->line_us);
  for (guint i = 0; i < G_N_ELEMENTS (times); i++)
    *times[i] *= factor;
}

/* From what the module believes to what the description knows. The calls that
 * set times and gains convert both ways. */
static void
correct_mode (GstCamSensorHost *self)
{
  const GstCamGainCurve *response = &self->desc->gain_response;

  self->time_factor = 1;
  gst_cam_sensor_host_correct_times (self, self->desc->line_time_factor);
  self->mode.min_gain = gst_cam_gain_curve_true (response, self->mode.min_gain);
  self->mode.max_gain = gst_cam_gain_curve_true (response, self->mode.max_gain);
}

gboolean
gst_cam_sensor_host_init (
    GstCamSensorHost *self, const GstCamSensorMode *mode, GError **error)
{
  deinit (self);
  GST_CAM_DEBUG (
      SENSOR, "%s: setting up %ux%u", self->label, mode->width, mode->height);
  self->mode = *mode;
  self->asked_red = self->asked_blue = 0;
  if (!gst_cam_sensor_host_power_on (self, NULL, error) ||
      !check (self, GST_CAM_ERROR_INIT, "set up the mode",
          CALL (self, INIT, init, &self->mode), error))
    return FALSE;

  self->stage = GST_CAM_SENSOR_HOST_STANDBY;
  correct_mode (self);
  return check_mode (self, &self->mode, error);
}

gboolean
gst_cam_sensor_host_start (GstCamSensorHost *self, GError **error)
{
  GST_CAM_INFO (SENSOR,
      "%s starts at %ux%u: line %.3f us, frame %.0f to %.0f us, gain %.3g to "
      "%.3g, %u exposure(s)",
      self->label, self->mode.width, self->mode.height, self->mode.line_us,
      self->mode.min_frame_us, self->mode.max_frame_us, self->mode.min_gain,
      self->mode.max_gain, self->mode.n_exposures);
  /* Set first, so that half a start is stopped too. */
  self->stage = GST_CAM_SENSOR_HOST_STREAMING;
  return check (self, GST_CAM_ERROR_START, "start the stream",
      CALL (self, START, start), error);
}

void
gst_cam_sensor_host_stop (GstCamSensorHost *self)
{
  if (self->stage == GST_CAM_SENSOR_HOST_STREAMING) {
    GST_CAM_DEBUG (SENSOR, "%s: stop", self->label);
    (void) CALL (self, STOP, stop);
    self->stage = GST_CAM_SENSOR_HOST_STANDBY;
  }
}

void
gst_cam_sensor_host_get_limits (GstCamSensorHost *self, GstCamLimits *limits)
{
  const GstCamSensorMode *mode = &self->mode;

  *limits = (GstCamLimits){
    .min_gain = mode->min_gain,
    .max_gain = mode->max_gain,
    .delay = MAX (self->desc->exposure_delay, self->desc->gain_delay),
    .n_exposures = mode->n_exposures,
    .readout_us = mode->readout_us,
  };
  if (gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_SET_EXPOSURE)) {
    limits->min_exposure_us = MAX (mode->min_exposure_us, 1);
    limits->max_exposure_us = MAX (
        self->frame_us - mode->exposure_margin_us, limits->min_exposure_us);
    limits->exposure_step_us = mode->line_us;
  }
}

/* Takes the module's word for what it applied, unless that is nonsense. */
static gboolean
check_write (GstCamSensorHost *self, const gchar *action, int result,
    gdouble applied, gdouble *value, GError **error)
{
  GST_CAM_DEBUG (SENSOR, "%s: %s to %g: the sensor uses %g", self->label,
      action, *value, applied);
  if (is_within (applied, 1e-3, MAX_TIME_US))
    *value = applied;
  return check (self, GST_CAM_ERROR_WRITE, action, result, error);
}

gboolean
gst_cam_sensor_host_set_frame_length (
    GstCamSensorHost *self, gdouble *frame_us, GError **error)
{
  const gdouble factor = self->time_factor;
  gdouble applied;
  int result;

  *frame_us =
      CLAMP (*frame_us, self->mode.min_frame_us, self->mode.max_frame_us);
  applied = *frame_us / factor;
  result = CALL (self, SET_FRAME_LENGTH, set_frame_length, &applied);
  if (!check_write (self, "set the frame length", result, applied * factor,
          frame_us, error))
    return FALSE;
  self->frame_us = *frame_us;
  return TRUE;
}

gboolean
gst_cam_sensor_host_set_exposure (
    GstCamSensorHost *self, gdouble *exposure_us, GError **error)
{
  gdouble values[GST_CAM_SENSOR_MAX_EXPOSURES];
  GstCamLimits limits;
  int result;

  gst_cam_sensor_host_get_limits (self, &limits);
  values[0] = *exposure_us =
      CLAMP (*exposure_us, limits.min_exposure_us, limits.max_exposure_us);
  for (guint i = 1; i < GST_CAM_SENSOR_MAX_EXPOSURES; i++)
    values[i] =
        MAX (values[i - 1] / self->exposure_ratio, limits.min_exposure_us);
  for (guint i = 0; i < GST_CAM_SENSOR_MAX_EXPOSURES; i++)
    values[i] /= self->time_factor;

  result =
      CALL (self, SET_EXPOSURE, set_exposure, values, self->mode.n_exposures);
  return check_write (self, "set the exposure", result,
      values[0] * self->time_factor, exposure_us, error);
}

gboolean
gst_cam_sensor_host_set_gain (
    GstCamSensorHost *self, gdouble *gain, GError **error)
{
  gdouble values[GST_CAM_SENSOR_MAX_EXPOSURES];
  int result;

  *gain = CLAMP (*gain, self->mode.min_gain, self->mode.max_gain);
  for (guint i = 0; i < GST_CAM_SENSOR_MAX_EXPOSURES; i++)
    values[i] = gst_cam_gain_curve_nominal (&self->desc->gain_response, *gain);

  result = CALL (self, SET_GAIN, set_gain, values, self->mode.n_exposures);
  return check_write (self, "set the gain", result,
      gst_cam_gain_curve_true (&self->desc->gain_response, values[0]), gain,
      error);
}

gboolean
gst_cam_sensor_host_set_white_balance (
    GstCamSensorHost *self, gdouble *red, gdouble *blue, GError **error)
{
  const gchar *action = "set the white balance";
  int result = 0;

  if (self->asked_red != *red || self->asked_blue != *blue) {
    self->asked_red = self->applied_red = *red;
    self->asked_blue = self->applied_blue = *blue;
    result = CALL (self, SET_WHITE_BALANCE, set_white_balance,
        &self->applied_red, &self->applied_blue);
  }
  return check_write (self, action, result, self->applied_red, red, error) &&
      check_write (self, action, 0, self->applied_blue, blue, error);
}

static gboolean
check_option (
    GstCamSensorHost *self, const gchar *option, int result, GError **error)
{
  g_autofree gchar *action = g_strconcat ("set the ", option, NULL);

  if (result == -ENOTSUP)
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s has no such %s", self->label, option);
  return check (self, GST_CAM_ERROR_WRITE, action, result, error);
}

gboolean
gst_cam_sensor_host_set_flip (
    GstCamSensorHost *self, guint flips, GError **error)
{
  gboolean possible =
      !flips || gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_SET_FLIP);

  return check_option (self, "flip",
      possible ? CALL (self, SET_FLIP, set_flip, flips) : -ENOTSUP, error);
}

gboolean
gst_cam_sensor_host_set_test_pattern (
    GstCamSensorHost *self, GstCamTestPattern pattern, GError **error)
{
  gboolean possible = pattern == GST_CAM_TEST_PATTERN_OFF ||
      gst_cam_sensor_host_has (self, GST_CAM_SENSOR_HAS_SET_TEST_PATTERN);

  return check_option (self, "test pattern",
      possible ? CALL (self, SET_TEST_PATTERN, set_test_pattern, pattern)
               : -ENOTSUP,
      error);
}
