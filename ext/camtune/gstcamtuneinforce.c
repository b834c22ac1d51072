/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtuneinforce.h"

#include <math.h>

#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtunetext.h"

#define IS(...) \
  g_strv_contains ((const gchar *const[]){ __VA_ARGS__, NULL }, q->name)

typedef struct
{
  GPtrArray *chain;
  GstElement *element;
  const gchar *name;
  GstElement *controller;
  const GstCamTuneFacts *facts;
  GstCamTuneInForce result;
} Query;

static const gchar *const origins[] = {
  [GST_CAM_ISP_FROM_DEFAULT] = "default",
  [GST_CAM_ISP_FROM_SENSOR] = "camera",
  [GST_CAM_ISP_FROM_TUNING] = "tuning",
  [GST_CAM_ISP_FROM_USER] = "user",
  [GST_CAM_ISP_FROM_CONTROLLER] = "controller",
};

void
gst_cam_tune_spec_get_range (GParamSpec *spec, gdouble range[2])
{
  range[0] = range[1] = 0;
  if (spec && spec->value_type == GST_TYPE_ARRAY)
    spec = GST_PARAM_SPEC_ARRAY_LIST (spec)->element_spec;
  if (G_IS_PARAM_SPEC_DOUBLE (spec)) {
    range[0] = G_PARAM_SPEC_DOUBLE (spec)->minimum;
    range[1] = G_PARAM_SPEC_DOUBLE (spec)->maximum;
  } else if (G_IS_PARAM_SPEC_INT (spec)) {
    range[0] = G_PARAM_SPEC_INT (spec)->minimum;
    range[1] = G_PARAM_SPEC_INT (spec)->maximum;
  } else if (G_IS_PARAM_SPEC_UINT (spec)) {
    range[0] = G_PARAM_SPEC_UINT (spec)->minimum;
    range[1] = G_PARAM_SPEC_UINT (spec)->maximum;
  }
}

/* Of a boolean or an enum; 0 without an element. */
static gint
get_int (GstElement *element, const gchar *name)
{
  gint value = 0;

  if (element)
    g_object_get (element, name, &value, NULL);
  return value;
}

/* The controller's switch for the source's property @name, or NULL. */
static const gchar *
find_switch (const gchar *name)
{
  static const gchar *const rows[][2] = {
    { "exposure-time", "ae-enable" },
    { "gain", "ae-enable" },
    { "digital-gain", "ae-enable" },
    { "red-gain", "awb-enable" },
    { "blue-gain", "awb-enable" },
    { "lens-position", "af-mode" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    if (g_str_equal (name, rows[i][0]))
      return rows[i][1];
  }
  return NULL;
}

gboolean
gst_cam_tune_is_steered (GstElement *controller, const gchar *name)
{
  return find_switch (name) && get_int (controller, find_switch (name));
}

gboolean
gst_cam_tune_is_given (GstElement *element, GParamSpec *spec)
{
  const GstCamTuningSource *source = gst_cam_tune_chain_tuning (element);
  g_auto (GValue) value = G_VALUE_INIT;
  g_autofree gchar *text = NULL;
  g_autofree gchar *initial = NULL;

  /* GObject itself sets a construct property. */
  if (source && !(spec->flags & G_PARAM_CONSTRUCT) &&
      source->is_given (source->data, spec->name))
    return TRUE;
  /* These read back what was applied, whoever chose it. */
  if (source && find_switch (spec->name))
    return FALSE;
  g_object_get_property (
      G_OBJECT (element), spec->name, g_value_init (&value, spec->value_type));
  text = gst_cam_tune_text_of (&value);
  initial = gst_cam_tune_text_of (g_param_spec_get_default_value (spec));
  return g_strcmp0 (text, initial) != 0;
}

static void
set_numbers (GValue *array, const gdouble *numbers, guint count)
{
  g_value_unset (array);
  g_value_init (array, GST_TYPE_ARRAY);
  for (guint i = 0; i < count; i++) {
    GValue entry = G_VALUE_INIT;

    g_value_set_double (g_value_init (&entry, G_TYPE_DOUBLE), numbers[i]);
    gst_value_array_append_and_take_value (array, &entry);
  }
}

static void
set_range (Query *q, gdouble least, gdouble most)
{
  if (most <= 0)
    return;
  q->result.range[0] = least;
  q->result.range[1] = most;
}

/* The first that applies is the one to tell. */
static void
obstruct (Query *q, gboolean applies, const gchar *reason)
{
  if (applies && !q->result.obstacle)
    q->result.obstacle = reason;
}

static gboolean
is_from (const Query *q, const gchar *origin)
{
  return g_str_equal (q->result.origin, origin);
}

/* For a number that the user has left to others. */
static void
fall_back (Query *q, gdouble number, const gchar *origin)
{
  if (number > 0 && is_from (q, "default")) {
    g_value_set_double (&q->result.value, number);
    q->result.origin = origin;
  }
}

static void
read_isp_value (Query *q, const GstCamIspProp *row, const GstCamIspReport *isp)
{
  const GstCamIspState *state = &isp->state;
  const guint origin = state->origins[GST_CAM_ISP_SLOT (row->prop.offset)];
  GValue *value = &q->result.value;

  /* The property is a frame ahead of the state. */
  if (is_from (q, "user") && origin != GST_CAM_ISP_FROM_CONTROLLER)
    return;
  if (gst_cam_isp_prop_is_setting (row)) {
    gst_cam_prop_get (&row->prop, &state->settings, value);
  } else if (IS ("color-matrix")) {
    set_numbers (value, state->matrix, G_N_ELEMENTS (state->matrix));
  } else if (IS ("black-level", "white-level") && isp->bits) {
    g_value_set_double (value,
        gst_cam_tuning_level_codes (
            IS ("black-level") ? state->black : state->white, isp->bits));
  } else {
    return;
  }
  q->result.origin = origins[origin];
  if (IS ("black-level"))
    fall_back (q, isp->black, "camera");
}

static void
ask_isp (Query *q, const GstCamIspProp *row, const GstCamIspReport *isp)
{
  const GstCamFrameMeta *meta = &q->facts->meta;

  read_isp_value (q, row, isp);
  if (row->has_auto)
    q->result.range[0] = 0;
  if (IS ("black-level", "white-level") && isp->bits)
    set_range (q, 0, exp2 (isp->bits) - 1);
  if (IS ("crop-left", "crop-right", "crop-top", "crop-bottom"))
    set_range (q, 0, isp->size[IS ("crop-top", "crop-bottom")] - 2);
  if (IS ("red-gain", "blue-gain") && meta->self_balanced &&
      !is_from (q, "user")) {
    g_value_set_double (
        &q->result.value, IS ("red-gain") ? meta->red_gain : meta->blue_gain);
    q->result.origin = "camera";
  }

  obstruct (q,
      !isp->software && !IS ("video-direction") &&
          !isp->honoured[GST_CAM_ISP_SLOT (row->prop.offset)],
      isp->unused_reason);
  obstruct (q, isp->mono && row->needs_color, "the input is monochrome");
  obstruct (q, IS ("lens-shading") && !isp->has_shading,
      "the tuning has no shading table; calibrate with a flat frame");
  obstruct (
      q, IS ("saturation") && is_from (q, "controller"), "night mode sets it");
}

static void
ask_source (Query *q)
{
  const GstCamFrameMeta *meta = &q->facts->meta;
  const GstCamLimits *limits = &meta->limits;
  GstCamIspReport isp;
  const gboolean has_report = gst_cam_tune_chain_report (q->element, &isp);

  for (const GstCamIspProp *row = gst_cam_isp_table;
       has_report && row->prop.text.name; row++) {
    if (IS (row->prop.text.name))
      ask_isp (q, row, &isp);
  }
  if (IS ("exposure-time"))
    set_range (q, limits->min_exposure_us,
        MAX (limits->max_exposure_us, limits->longest_exposure_us));
  if (IS ("gain"))
    set_range (q, limits->min_gain, limits->max_gain);
  if (IS ("lens-position"))
    set_range (q, 0, 1);
  obstruct (q, IS ("lens-position") && q->facts->known && !meta->has_lens,
      "the camera has no lens that it can move");
  obstruct (q, IS ("cpu-budget") && has_report && !isp.software,
      "the software ISP is not at work");

  if (!q->controller || !find_switch (q->name) || q->result.obstacle ||
      (IS ("exposure-time") && q->facts->known && !limits->max_exposure_us) ||
      (IS ("gain") && q->facts->known && !limits->max_gain))
    return;
  if (!gst_cam_tune_is_steered (q->controller, q->name)) {
    /* What the controller has left stays. */
    if (IS ("exposure-time", "gain") && is_from (q, "default"))
      q->result.origin = "controller";
    return;
  }
  if (!is_from (q, "camera"))
    q->result.origin = "controller";
  obstruct (q, IS ("red-gain", "blue-gain"), "automatic white balance is on");
  obstruct (q, IS ("lens-position"), "autofocus is on");
  obstruct (q, TRUE, "automatic exposure is on");
}

static gboolean
is_connected (GstElement *controller, const gchar *signal)
{
  const guint id = g_signal_lookup (signal, G_OBJECT_TYPE (controller));

  return id && g_signal_has_handler_pending (controller, id, 0, FALSE);
}

static void
ask_ae_limits (Query *q)
{
  const GstCamLimits *limits = &q->facts->meta.limits;
  const GstCamGuideAe *tuned = &q->facts->ae;
  const gboolean most = g_str_has_prefix (q->name, "max-");
  const gdouble longest =
      MAX (limits->max_exposure_us, limits->longest_exposure_us);
  const gdouble highest =
      limits->max_gain * (most ? MAX (limits->max_digital_gain, 1) : 1);

  if (g_str_has_suffix (q->name, "-gain")) {
    set_range (q, limits->min_gain, highest);
    fall_back (q, tuned->gain[most], "tuning");
    fall_back (q, most ? highest : limits->min_gain, "camera");
  } else {
    set_range (
        q, limits->min_exposure_us, MAX (longest, limits->open_exposure_us));
    fall_back (q, tuned->exposure_us[most], "tuning");
    fall_back (q, most ? longest : limits->min_exposure_us, "camera");
  }
}

static void
ask_metering (Query *q)
{
  const GstCamGuideAe *tuned = &q->facts->ae;
  const gint mode = get_int (q->element, "ae-metering-mode");
  const gint choice = IS ("ae-constraint-mode") ? (gint) tuned->constraint
                                                : (gint) tuned->metering;
  GParamSpec *region = g_object_class_find_property (
      G_OBJECT_GET_CLASS (q->element), "ae-region");

  obstruct (q, q->facts->n_zones == 1,
      "the camera's ISP measures only the frame's mean");
  if (!is_from (q, "default"))
    return;
  if (IS ("ae-region")) {
    if (tuned->window[2] > 0 &&
        (!mode || mode == GST_CAM_GUIDE_METERING_REGION)) {
      set_numbers (&q->result.value, tuned->window, 4);
      q->result.origin = "tuning";
    }
  } else if (IS ("ae-metering-mode") &&
      gst_cam_tune_is_given (q->element, region)) {
    g_value_set_enum (&q->result.value, GST_CAM_GUIDE_METERING_REGION);
  } else if (choice) {
    g_value_set_enum (&q->result.value, choice);
    q->result.origin = "tuning";
  }
}

static void
ask_ae (Query *q)
{
  const GstCamLimits *limits = &q->facts->meta.limits;

  obstruct (q,
      q->facts->known && !limits->max_exposure_us && !limits->max_gain &&
          !limits->max_digital_gain &&
          !is_connected (q->element, "set-exposure") &&
          !is_connected (q->element, "set-gain"),
      "the source offers no control of exposure or gain");
  obstruct (q,
      IS ("exposure-ratio") && q->facts->known && limits->n_exposures < 2,
      "the sensor is in no HDR mode");
  if (IS ("min-exposure-time", "max-exposure-time", "min-gain", "max-gain"))
    ask_ae_limits (q);
  if (IS ("ae-region", "ae-metering-mode", "ae-constraint-mode"))
    ask_metering (q);
  obstruct (q, !IS ("ae-enable") && !get_int (q->element, "ae-enable"),
      "automatic exposure is off");
}

static void
ask_awb (Query *q)
{
  const GstCamFrameMeta *meta = &q->facts->meta;
  GstCamIspReport isp;
  gdouble kelvin;

  obstruct (q, gst_cam_tune_chain_developer (q->chain, &isp) && isp.mono,
      "the input is monochrome");
  g_object_get (q->element, "color-temperature", &kelvin, NULL);
  if (IS ("color-temperature")) {
    q->result.range[0] = GST_CAM_TUNE_MIN_KELVIN;
    fall_back (q, round (q->facts->temperature),
        meta->self_balanced ? "camera" : "controller");
  }
  obstruct (q,
      q->facts->known && meta->red_gain <= 0 && !meta->self_balanced &&
          !is_connected (q->element, "set-white-balance"),
      "nothing upstream offers control of the white balance");
  if (IS ("awb-enable"))
    return;
  obstruct (
      q, meta->self_balanced, "the camera's ISP balances the colours itself");
  obstruct (
      q, !get_int (q->element, "awb-enable"), "automatic white balance is off");
  obstruct (q, IS ("awb-mode") && kelvin > 0, "a colour temperature is set");
}

static void
ask_controller (Query *q)
{
  if (g_str_has_prefix (q->name, "ae-") ||
      IS ("exposure-value", "exposure-ratio", "min-exposure-time",
          "max-exposure-time", "min-gain", "max-gain"))
    ask_ae (q);
  if (g_str_has_prefix (q->name, "awb-") || IS ("color-temperature"))
    ask_awb (q);
  obstruct (q,
      g_str_has_prefix (q->name, "af-") && q->facts->known &&
          !q->facts->meta.has_lens,
      "the camera has no lens that it can move");
}

GstCamTuneInForce
gst_cam_tune_in_force_find (GPtrArray *chain, const GstCamTuneFacts *facts,
    GstElement *element, GParamSpec *spec)
{
  Query query = { chain, element, spec->name,
    gst_cam_tune_chain_controller (chain), facts,
    { .origin = gst_cam_tune_is_given (element, spec) ? "user" : "default",
        .obstacle = gst_cam_prop_get_obstacle (element, spec->name) } };

  g_object_get_property (G_OBJECT (element), spec->name,
      g_value_init (&query.result.value, spec->value_type));
  gst_cam_tune_spec_get_range (spec, query.result.range);
  obstruct (&query, g_str_equal (spec->name, "num-buffers"),
      "it would end the pipeline");
  if (gst_cam_tune_chain_tuning (element))
    ask_source (&query);
  if (element == query.controller)
    ask_controller (&query);
  else if (query.controller &&
      g_str_equal (gst_cam_tune_chain_factory (element), "camautosrc"))
    obstruct (&query,
        g_object_class_find_property (
            G_OBJECT_GET_CLASS (query.controller), spec->name) != NULL,
        "a camctrl downstream steers the camera");
  return query.result;
}
