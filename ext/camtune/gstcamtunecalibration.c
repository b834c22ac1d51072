/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunecalibration.h"

#include <gio/gio.h>
#include <math.h>
#include <string.h>

#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtunemeasure.h"
#include "ext/camtune/gstcamtuneprops.h"
#include "ext/config/tuning/gstcamtuningkeys.h"

/* The noise of one frame would stay in the table, most of all in its corners.
 */
#define FLAT_FRAMES 4
#define MAX_CHARTS GST_CAM_TUNING_MAX_ILLUMINANTS

struct _GstCamTuneCalibration
{
  GstElement *tuner;
  GstCamTuneWatch *watch;

  /* The black level and the shading, as far as they have been measured. */
  GstCamTuning *measured;
  GstCamTuneFlat flat;
  guint n_charts;
  GstCamChart charts[MAX_CHARTS];
  /* The picture's mean CIEDE2000 at the last check; below 0 without one. */
  gdouble picture_error;

  /* While the ISP uses a calibration: its tuning from before. */
  GstCamTuning *original;
  gboolean has_unapplied;
};

/* One request. */
typedef struct
{
  JsonObject *request;
  GstElement *developer;
  const GstCamTuningSource *source;
  GstCamIspReport report;
} Step;

static void
forget (GstCamTuneCalibration *self)
{
  g_clear_pointer (&self->measured, gst_cam_tuning_unref);
  self->measured = gst_cam_tuning_new ();
  self->n_charts = 0;
  self->picture_error = -1;
  self->has_unapplied = FALSE;
}

GstCamTuneCalibration *
gst_cam_tune_calibration_new (GstElement *tuner, GstCamTuneWatch *watch)
{
  GstCamTuneCalibration *self = g_new0 (GstCamTuneCalibration, 1);

  self->tuner = tuner;
  self->watch = watch;
  forget (self);
  return self;
}

void
gst_cam_tune_calibration_free (GstCamTuneCalibration *self)
{
  g_clear_pointer (&self->original, gst_cam_tuning_unref);
  gst_cam_tuning_unref (self->measured);
  g_free (self);
}

gboolean
gst_cam_tune_calibration_is_applied (GstCamTuneCalibration *self)
{
  return self->original != NULL;
}

static gboolean
refuse (GError **error, GIOErrorEnum code, const gchar *text)
{
  g_set_error_literal (error, G_IO_ERROR, (gint) code, text);
  return FALSE;
}

static gboolean
is_empty (const GstCamTuneCalibration *self)
{
  return self->measured->black.level < 0 && !self->measured->n_shadings &&
      !self->n_charts;
}

/* Takes a raw frame, to be read with all that has been measured before it. */
static GstCamTuneShot *
shoot (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  g_autoptr (GstSample) raw =
      gst_cam_tune_chain_take_raw (step->developer, error);
  g_autoptr (GstCamTuning) tuning = gst_cam_tuning_new ();
  GstCamIspReport report = step->report;

  if (!raw)
    return NULL;
  gst_cam_tune_chain_report (step->developer, &report);
  step->source->snapshot (step->source->data, tuning);
  tuning->black = (GstCamTuningLevel){ report.black, report.bits };
  gst_cam_tuning_lay_over (tuning, self->measured);
  return gst_cam_tune_shot_new (raw, &report, tuning, error);
}

static gboolean
take_dark (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  g_autoptr (GstCamTuneShot) shot = shoot (self, step, error);

  return shot &&
      gst_cam_tune_shot_find_black (shot, &self->measured->black, error);
}

static gboolean
take_flat (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  g_autoptr (GstCamTuneShot) shot = shoot (self, step, error);

  for (guint i = 1; shot && i < FLAT_FRAMES; i++) {
    g_autoptr (GstCamTuneShot) next = shoot (self, step, error);

    if (!next || !gst_cam_tune_shot_blend (shot, next, i, error))
      return FALSE;
  }
  return shot &&
      gst_cam_tune_shot_find_shading (shot, self->measured, &self->flat, error);
}

/* NaN for anything else. */
static gdouble
number_of (JsonNode *node)
{
  const GType type = node ? json_node_get_value_type (node) : G_TYPE_INVALID;

  return type == G_TYPE_DOUBLE || type == G_TYPE_INT64
      ? json_node_get_double (node)
      : NAN;
}

static gboolean
read_corners (JsonObject *request, GstCamChart *chart, GError **error)
{
  JsonNode *node = json_object_get_member (request, "corners");
  JsonArray *array =
      node && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  gboolean valid = array && json_array_get_length (array) == 8;

  for (guint i = 0; valid && i < 8; i++) {
    const gdouble place = number_of (json_array_get_element (array, i));

    chart->corners[i / 2][i % 2] = place;
    valid = place >= 0 && place <= 1;
  }
  return valid ||
      refuse (error, G_IO_ERROR_INVALID_ARGUMENT,
          "\"corners\" takes eight numbers from 0 to 1.");
}

static void
turn_back (GstCamChart *chart, GstCamTapTurn turn)
{
  for (guint k = 0; k < G_N_ELEMENTS (chart->corners); k++) {
    const gdouble seen[] = { chart->corners[k][0], chart->corners[k][1] };

    for (guint i = 0; i < 2; i++)
      chart->corners[k][turn.transposed ? 1 - i : i] =
          turn.mirrored[i] ? 1 - seen[i] : seen[i];
  }
}

static gboolean
take_chart (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  GstCamChart chart = { .temperature = number_of (json_object_get_member (
                            step->request, "temperature")) };
  g_autoptr (GstCamTuneShot) shot = NULL;
  GstCamIspRect shown;
  guint slot = 0;

  if (!read_corners (step->request, &chart, error))
    return FALSE;
  if (!(chart.temperature >= GST_CAM_TUNING_MIN_KELVIN &&
          chart.temperature <= GST_CAM_TUNING_MAX_KELVIN))
    return refuse (error, G_IO_ERROR_INVALID_ARGUMENT,
        "\"temperature\" takes 1000 to 50000 K.");
  while (slot < self->n_charts &&
      self->charts[slot].temperature != chart.temperature)
    slot++;
  if (slot == MAX_CHARTS)
    return refuse (error, G_IO_ERROR_FAILED, "A tuning holds no more lights.");

  turn_back (&chart, gst_cam_tune_chain_turn (step->developer));
  shot = shoot (self, step, error);
  shown = gst_cam_tune_chain_shown_part (
      step->developer, self->tuner, &step->report);
  if (!shot || !gst_cam_tune_shot_find_colours (shot, &shown, &chart, error))
    return FALSE;
  self->charts[slot] = chart;
  self->n_charts = MAX (self->n_charts, slot + 1);
  return TRUE;
}

static gboolean
check (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  g_autoptr (GstSample) frame = gst_cam_tune_watch_get_frame (self->watch);
  GstCamChart chart = { 0 };

  if (!read_corners (step->request, &chart, error))
    return FALSE;
  if (!frame)
    return refuse (error, G_IO_ERROR_FAILED, "There is no picture yet.");
  return gst_cam_tune_measure_picture (
      frame, &chart, &self->picture_error, error);
}

static gboolean
add_lights (GstCamTuneCalibration *self, GstCamTuning *result, GError **error)
{
  for (guint i = 0; i < self->n_charts; i++) {
    if (!gst_cam_chart_add_light (&self->charts[i], result))
      return refuse (error, G_IO_ERROR_FAILED,
          "With the tuning's own there are too many lights.");
  }
  result->settings.red_gain = 1 / self->charts[0].grey[0];
  result->settings.blue_gain = 1 / self->charts[0].grey[2];
  return TRUE;
}

static gboolean
apply (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  JsonNode *keep = json_object_get_member (step->request, "keep-lights");
  g_autoptr (GstCamTuning) result = gst_cam_tuning_new ();
  g_autoptr (GstCamTuning) original = self->original
      ? gst_cam_tuning_ref (self->original)
      : gst_cam_tuning_new ();

  if (keep && json_node_get_value_type (keep) != G_TYPE_BOOLEAN)
    return refuse (error, G_IO_ERROR_INVALID_ARGUMENT,
        "\"keep-lights\" takes true or false.");
  if (is_empty (self))
    return refuse (error, G_IO_ERROR_FAILED, "Nothing has been measured yet.");
  if (!self->original)
    step->source->snapshot (step->source->data, original);

  *result = *self->measured;
  if (self->n_charts && keep && json_node_get_boolean (keep)) {
    result->matrices = original->matrices;
    result->illuminants = original->illuminants;
  }
  if (self->n_charts && !add_lights (self, result, error))
    return FALSE;
  step->source->calibrate (step->source->data, result);

  /* These would hide it. */
  if (result->black.level >= 0)
    gst_cam_tune_props_reset (step->developer, "black-level");
  if (result->n_shadings)
    gst_cam_tune_props_reset (step->developer, "lens-shading");
  if (self->n_charts)
    gst_cam_tune_props_reset (step->developer, "color-matrix");
  if (!self->original)
    self->original = g_steal_pointer (&original);
  self->has_unapplied = FALSE;
  self->picture_error = -1;
  return TRUE;
}

static gboolean
undo (
    GstCamTuneCalibration *self, const Step *step, G_GNUC_UNUSED GError **error)
{
  if (self->original)
    step->source->calibrate (step->source->data, NULL);
  g_clear_pointer (&self->original, gst_cam_tuning_unref);
  self->has_unapplied = !is_empty (self);
  self->picture_error = -1;
  return TRUE;
}

static gboolean
discard (GstCamTuneCalibration *self, const Step *step, GError **error)
{
  forget (self);
  return undo (self, step, error);
}

static const struct
{
  const gchar *name;
  gboolean (*run) (
      GstCamTuneCalibration *self, const Step *step, GError **error);
  gboolean measures;
} steps[] = {
  { "dark", take_dark, TRUE },
  { "flat", take_flat, TRUE },
  { "chart", take_chart, TRUE },
  { "check", check, FALSE },
  { "apply", apply, FALSE },
  { "undo", undo, FALSE },
  { "discard", discard, FALSE },
};

#define NO_RAW \
  "Calibration needs raw frames in the software ISP: camsrc isp=software, or " \
  "camisp."

#define NO_CFA \
  "Calibration takes Bayer and monochrome frames, and no 4x4 pattern."

gboolean
gst_cam_tune_calibration_run (GstCamTuneCalibration *self, GPtrArray *chain,
    JsonObject *request, GError **error)
{
  JsonNode *node = request ? json_object_get_member (request, "step") : NULL;
  const gchar *name = node && json_node_get_value_type (node) == G_TYPE_STRING
      ? json_node_get_string (node)
      : "";
  Step step = { .request = request };

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    if (!g_str_equal (name, steps[i].name))
      continue;
    step.developer = gst_cam_tune_chain_developer (chain, &step.report);
    if (!step.developer)
      return refuse (error, G_IO_ERROR_FAILED, NO_RAW);
    if (step.report.has_cfa)
      return refuse (error, G_IO_ERROR_FAILED, NO_CFA);
    step.source = gst_cam_tune_chain_tuning (step.developer);
    if (!steps[i].run (self, &step, error))
      return FALSE;
    GST_INFO_OBJECT (self->tuner, "calibration: %s is done", name);
    self->has_unapplied |= steps[i].measures;
    return TRUE;
  }
  return refuse (error, G_IO_ERROR_INVALID_ARGUMENT,
      "Expected JSON with a \"step\": dark, flat, chart, check, apply, undo or "
      "discard.");
}

static JsonObject *
describe_errors (gdouble before, gdouble after)
{
  JsonObject *object = json_object_new ();

  json_object_set_double_member (object, "before", before);
  json_object_set_double_member (object, "after", after);
  return object;
}

static JsonObject *
describe_chart (const GstCamChart *chart)
{
  JsonObject *object =
      describe_errors (chart->before.error, chart->after.error);
  JsonArray *left_out = json_array_new ();

  for (guint i = 0; i < GST_CAM_N_PATCHES; i++) {
    if (chart->states[i] != GST_CAM_PATCH_GOOD)
      json_array_add_int_element (left_out, i + 1);
  }
  json_object_set_array_member (object, "left-out", left_out);
  json_object_set_double_member (object, "temperature", chart->temperature);
  return object;
}

void
gst_cam_tune_calibration_describe (
    GstCamTuneCalibration *self, GPtrArray *chain, JsonObject *state)
{
  JsonObject *object = json_object_new ();
  JsonArray *charts = json_array_new ();
  GstCamIspReport report;

  if (!gst_cam_tune_chain_developer (chain, &report)) {
    json_object_set_string_member (object, "disabled", NO_RAW);
  } else if (report.has_cfa) {
    json_object_set_string_member (object, "disabled", NO_CFA);
  } else {
    json_object_set_boolean_member (object, "mono", report.mono);
    json_object_set_boolean_member (
        object, "curve", report.state.curve != NULL);
  }
  if (self->measured->black.level >= 0)
    json_object_set_double_member (
        object, "black", self->measured->black.level);
  if (self->measured->n_shadings) {
    JsonObject *flat = describe_errors (self->flat.before, self->flat.after);

    json_object_set_boolean_member (flat, "cropped", self->flat.cropped);
    json_object_set_object_member (object, "flat", flat);
  }
  for (guint i = 0; i < self->n_charts; i++)
    json_array_add_object_element (charts, describe_chart (&self->charts[i]));
  json_object_set_array_member (object, "charts", charts);
  if (self->picture_error >= 0)
    json_object_set_double_member (object, "picture", self->picture_error);
  json_object_set_boolean_member (object, "applied", self->original != NULL);
  json_object_set_boolean_member (object, "unapplied", self->has_unapplied);
  json_object_set_object_member (state, "calibration", object);
}
