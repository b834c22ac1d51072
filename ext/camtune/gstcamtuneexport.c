/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtuneexport.h"

#include <math.h>
#include <string.h>

#include "ext/camtune/gstcamtunechain.h"
#include "ext/config/tuning/gstcamtuningsource.h"
#include "gst/camctrl/ae/gstcamae.h"

static const GstCamTuningSource *
source_of (GstElement *element)
{
  return g_object_get_data (G_OBJECT (element), GST_CAM_TUNING_SOURCE_KEY);
}

static void
take_range (GstElement *controller, const gchar *least, const gchar *most,
    gdouble limit, gdouble range[2])
{
  gdouble low, high;

  g_object_get (controller, least, &low, most, &high, NULL);
  if (low > 0)
    range[0] = MIN (low, limit);
  if (high > 0)
    range[1] = MIN (high, limit);
  else if (range[1] > 0)
    range[1] = MAX (range[1], range[0]);
  if (range[1] > 0)
    range[0] = MIN (range[0], range[1]);
}

static void
take_target (GstElement *controller, GstCamTuningTable *target)
{
  gdouble stops;

  g_object_get (controller, "exposure-value", &stops, NULL);
  if (stops != 0 && !target->rows)
    gst_cam_tuning_table_add (
        target, (const gdouble[]){ 0, GST_CAM_AE_TARGET });
  for (guint i = 0; i < target->rows; i++) {
    gdouble *luma = &target->cells[i * target->width + 1];

    *luma = CLAMP (*luma * exp2 (stops), 0.001, 1);
  }
}

static void
take_metering (GstElement *controller, GstCamTuning *tuning)
{
  GstCamGuideAe *ae = &tuning->ae;
  g_auto (GValue) region = G_VALUE_INIT;
  gint metering, constraint;

  g_object_get (controller, "ae-metering-mode", &metering, "ae-constraint-mode",
      &constraint, NULL);
  g_object_get_property (G_OBJECT (controller), "ae-region",
      g_value_init (&region, GST_TYPE_ARRAY));
  if (gst_value_array_get_size (&region) == G_N_ELEMENTS (ae->window)) {
    for (guint i = 0; i < G_N_ELEMENTS (ae->window); i++)
      ae->window[i] =
          g_value_get_double (gst_value_array_get_value (&region, i));
    ae->metering = GST_CAM_GUIDE_METERING_REGION;
  }
  if (metering)
    ae->metering = (GstCamGuideMetering) metering;
  /* A tuning's window would narrow a mode that the property applies to all. */
  if (metering && ae->metering != GST_CAM_GUIDE_METERING_REGION) {
    memset (ae->window, 0, sizeof ae->window);
    tuning->ae_window = (GstCamIspRect){ 0 };
  }
  if (constraint)
    ae->constraint = (GstCamGuideConstraint) constraint;
}

gchar *
gst_cam_tune_export_tuning (GPtrArray *chain)
{
  g_autoptr (GstCamTuning) tuning = gst_cam_tuning_new ();
  GstElement *controller = gst_cam_tune_chain_controller (chain);
  gboolean found = FALSE;

  for (guint i = chain->len; !found && i-- > 0;) {
    const GstCamTuningSource *source = source_of (chain->pdata[i]);

    found = source && source->snapshot (source->data, tuning);
  }
  if (found && controller) {
    take_target (controller, &tuning->ae_targets);
    take_metering (controller, tuning);
    take_range (controller, "min-exposure-time", "max-exposure-time", 1e9,
        tuning->ae.exposure_us);
    take_range (controller, "min-gain", "max-gain", 1e4, tuning->ae.gain);
  }
  return found ? gst_cam_tuning_to_text (tuning) : NULL;
}

/* Whether the property only reads back what camctrl has asked for. */
static gboolean
is_steered (GstElement *controller, const gchar *name)
{
  gboolean ae = FALSE, awb = FALSE;
  gint af = 0;

  if (controller)
    g_object_get (
        controller, "ae-enable", &ae, "awb-enable", &awb, "af-mode", &af, NULL);
  if (g_str_equal (name, "exposure-time") || g_str_equal (name, "gain") ||
      g_str_equal (name, "digital-gain"))
    return ae;
  if (g_str_equal (name, "red-gain") || g_str_equal (name, "blue-gain"))
    return awb;
  return af && g_str_equal (name, "lens-position");
}

gchar *
gst_cam_tune_export_value (const GValue *value)
{
  if (G_VALUE_HOLDS_STRING (value))
    return g_value_dup_string (value);
  if (G_VALUE_HOLDS_OBJECT (value) ||
      (G_VALUE_HOLDS_BOXED (value) && !g_value_get_boxed (value)))
    return NULL;
  if (GST_VALUE_HOLDS_STRUCTURE (value))
    return gst_structure_to_string (g_value_get_boxed (value));
  if (G_VALUE_HOLDS_ENUM (value)) {
    const GEnumValue *choice = g_enum_get_value (
        g_type_class_peek (G_VALUE_TYPE (value)), g_value_get_enum (value));

    return choice ? g_strdup (choice->value_nick) : NULL;
  }
  return gst_value_serialize (value);
}

/* Quotes twice: for GStreamer's parser, and then for the shell. */
static void
append_setting (GString *line, const gchar *name, const gchar *text)
{
  g_autoptr (GString) inner = g_string_new ("\"");
  g_autofree gchar *quoted = NULL;

  if (g_regex_match_simple ("^[A-Za-z0-9_.+-]+\\z", text, G_REGEX_RAW, 0)) {
    g_string_append_printf (line, " %s=%s", name, text);
    return;
  }
  for (const gchar *c = text; *c; c++)
    g_string_append_printf (inner, "%s%c", strchr ("\"\\", *c) ? "\\" : "", *c);
  quoted = g_shell_quote (g_string_append_c (inner, '"')->str);
  g_string_append_printf (line, " %s=%s", name, quoted);
}

static void
append_properties (GString *line, GstElement *element, GstElement *controller)
{
  const GstCamTuningSource *source = source_of (element);
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  for (guint i = 0; i < count; i++) {
    GParamSpec *spec = specs[i];
    g_auto (GValue) value = G_VALUE_INIT;
    g_autofree gchar *text = NULL;
    g_autofree gchar *initial = NULL;

    if ((spec->flags & G_PARAM_READWRITE) != G_PARAM_READWRITE ||
        spec->owner_type == GST_TYPE_OBJECT ||
        g_str_equal (spec->name, "post-messages") ||
        g_str_equal (spec->name, "token") ||
        (source && is_steered (controller, spec->name)))
      continue;
    g_object_get_property (G_OBJECT (element), spec->name,
        g_value_init (&value, spec->value_type));
    text = gst_cam_tune_export_value (&value);
    initial = gst_cam_tune_export_value (g_param_spec_get_default_value (spec));
    if (text &&
        (g_strcmp0 (text, initial) != 0 ||
            (source && source->is_given (source->data, spec->name))))
      append_setting (line, spec->name, text);
  }
}

gchar *
gst_cam_tune_export_launch (GPtrArray *chain)
{
  GString *line = g_string_new ("gst-launch-1.0");

  for (guint i = 0; i < chain->len; i++) {
    g_string_append_printf (
        line, " %s", gst_cam_tune_chain_factory (chain->pdata[i]));
    append_properties (
        line, chain->pdata[i], gst_cam_tune_chain_controller (chain));
    g_string_append (line, " !");
  }
  g_string_append (line, " videoconvert ! autovideosink\n");
  return g_string_free (line, FALSE);
}
