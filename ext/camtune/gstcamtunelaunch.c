/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunelaunch.h"

#include <string.h>

#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtuneinforce.h"
#include "ext/camtune/gstcamtunepicture.h"
#include "ext/camtune/gstcamtunetext.h"
#include "ext/io/gstcamformat.h"

#define TUNING_FILE "tuning.json"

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

/* NULL for a property that a new pipeline would have of itself. */
static gchar *
find_setting (GstElement *element, GParamSpec *spec, GstElement *controller)
{
  const gboolean has_isp = gst_cam_tune_chain_tuning (element) != NULL;
  g_auto (GValue) value = G_VALUE_INIT;
  g_autofree gchar *text = NULL;
  g_autofree gchar *initial = NULL;

  if ((spec->flags & G_PARAM_READWRITE) != G_PARAM_READWRITE ||
      spec->owner_type == GST_TYPE_OBJECT ||
      g_str_equal (spec->name, "post-messages") ||
      g_str_equal (spec->name, "token") ||
      (has_isp && gst_cam_tune_is_steered (controller, spec->name)))
    return NULL;
  g_object_get_property (
      G_OBJECT (element), spec->name, g_value_init (&value, spec->value_type));
  text = gst_cam_tune_text_of (&value);
  initial = gst_cam_tune_text_of (g_param_spec_get_default_value (spec));
  return g_strcmp0 (text, initial) != 0 || gst_cam_tune_is_given (element, spec)
      ? g_steal_pointer (&text)
      : NULL;
}

/* Adds the names of those that can be changed live to @names, if not NULL. */
static void
append_properties (GString *line, GstElement *element, GstElement *controller,
    const GstCamTuneExport *export, GString *names)
{
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  if (export && element == export->element)
    append_setting (line, "isp-config", TUNING_FILE);
  for (guint i = 0; i < count; i++) {
    const gchar *name = specs[i]->name;
    g_autofree gchar *text = find_setting (element, specs[i], controller);

    if (!text || (export && gst_cam_tune_export_holds (export, element, name)))
      continue;
    append_setting (line, name, text);
    if (names && gst_cam_tune_chain_is_camera (element) &&
        !(specs[i]->flags & GST_PARAM_MUTABLE_READY))
      g_string_append_printf (names, "%s%s", names->len ? ", " : "", name);
  }
}

/* Without types where they go without saying. */
static void
append_caps (GString *line, const GstCaps *caps)
{
  g_autofree gchar *full = gst_caps_to_string (caps);
  g_autoptr (GRegex) noise =
      g_regex_new ("\\((?:int|fraction|string)\\)| ", 0, 0, NULL);
  g_autofree gchar *text =
      g_regex_replace_literal (noise, full, -1, 0, "", 0, NULL);
  g_autoptr (GstCaps) again = text ? gst_caps_from_string (text) : NULL;
  g_autofree gchar *quoted = NULL;

  if (!again || !gst_caps_is_strictly_equal (again, caps) ||
      !g_regex_match_simple ("^video/[][\\w/,=:{}-]+\\z", text, 0, 0)) {
    g_string_append (line, " capsfilter");
    append_setting (line, "caps", full);
    return;
  }
  quoted = strpbrk (text, "[{") ? g_shell_quote (text) : g_strdup (text);
  g_string_append_printf (line, " %s", quoted);
}

static gboolean
is_open (const GValue *wish)
{
  if (GST_VALUE_HOLDS_INT_RANGE (wish))
    return gst_value_get_int_range_max (wish) >= GST_CAM_MAX_SIZE;
  return GST_VALUE_HOLDS_FRACTION_RANGE (wish) &&
      gst_value_get_fraction_numerator (
          gst_value_get_fraction_range_max (wish)) == G_MAXINT &&
      gst_value_get_fraction_numerator (
          gst_value_get_fraction_range_min (wish)) == 0;
}

/* What the elements after @pad have made the source choose; NULL if nothing. */
static GstCaps *
find_downstream_caps (GstPad *pad, GstCaps *current)
{
  static const gchar *const fields[] = { "format", "width", "height",
    "framerate", "colorimetry" };
  const GstStructure *now = gst_caps_get_structure (current, 0), *wish = NULL;
  g_autoptr (GstCaps) wishes = gst_pad_peer_query_caps (pad, NULL);
  g_autoptr (GstCaps) result =
      gst_caps_new_empty_simple (gst_structure_get_name (now));
  gboolean matters;

  for (guint i = gst_caps_get_size (wishes); i-- > 0;) {
    if (gst_structure_can_intersect (gst_caps_get_structure (wishes, i), now))
      wish = gst_caps_get_structure (wishes, i);
  }
  matters = wish && gst_cam_tune_picture_is_bayer (current);
  for (guint i = 0; wish && i < G_N_ELEMENTS (fields); i++) {
    const GValue *value = gst_structure_get_value (wish, fields[i]);

    if (!value || is_open (value) || !gst_structure_has_field (now, fields[i]))
      continue;
    /* A range of rates lets the exposure lengthen the frames. */
    gst_caps_set_value (result, fields[i],
        GST_VALUE_HOLDS_FRACTION_RANGE (value)
            ? value
            : gst_structure_get_value (now, fields[i]));
    matters = TRUE;
  }
  return matters ? g_steal_pointer (&result) : NULL;
}

static void
append_end (GString *line, GstElement *tuner)
{
  g_autoptr (GstPad) pad =
      tuner ? gst_element_get_static_pad (tuner, "src") : NULL;
  g_autoptr (GstCaps) current = pad ? gst_pad_get_current_caps (pad) : NULL;
  g_autoptr (GstCaps) caps =
      current ? find_downstream_caps (pad, current) : NULL;

  if (caps) {
    append_caps (line, caps);
    g_string_append (line, " !");
  }
  if (gst_cam_tune_picture_is_bayer (current))
    g_string_append (line, " camisp !");
  g_string_append (line, " videoconvert ! autovideosink\n");
}

static gchar *
make_line (GPtrArray *chain, GstElement *tuner, const GstCamTuneExport *export,
    GString *names)
{
  GString *line = g_string_new ("gst-launch-1.0");

  for (guint i = 0; i < chain->len; i++) {
    const gchar *factory = gst_cam_tune_chain_factory (chain->pdata[i]);
    g_autoptr (GstCaps) caps = NULL;

    if (g_str_equal (factory, "capsfilter"))
      g_object_get (chain->pdata[i], "caps", &caps, NULL);
    if (caps) {
      append_caps (line, caps);
    } else {
      g_string_append_printf (line, " %s", factory);
      append_properties (line, chain->pdata[i],
          gst_cam_tune_chain_controller (chain), export, names);
    }
    g_string_append (line, " !");
  }
  append_end (line, tuner);
  return g_string_free (line, FALSE);
}

gchar *
gst_cam_tune_launch_line (
    GPtrArray *chain, GstElement *tuner, const GstCamTuneExport *export)
{
  return make_line (chain, tuner, export, NULL);
}

void
gst_cam_tune_launch_describe (GPtrArray *chain, GstElement *tuner,
    const GstCamTuneExport *export, gboolean calibrated, JsonObject *object)
{
  g_autoptr (GString) names = g_string_new (NULL);
  g_autofree gchar *plain = make_line (chain, tuner, NULL, NULL);
  g_autofree gchar *tuned = make_line (chain, tuner, export, names);
  JsonArray *of_line = json_array_new (), *of_tuning = json_array_new ();

  json_object_set_string_member (object, "launch", plain);
  json_object_set_array_member (object, "launch-notes", of_line);
  json_object_set_array_member (object, "tuning-notes", of_tuning);
  if (calibrated)
    json_array_add_string_element (
        of_line, "It leaves out the calibration, which only the tuning has.");
  if (gst_cam_tune_chain_controller (chain))
    json_array_add_string_element (
        of_line, "It leaves out the values that camctrl is steering.");
  json_array_add_string_element (of_line,
      "It leaves out other branches, and of what follows camtune all but the "
      "caps.");
  if (!export)
    return;

  json_object_set_string_member (object, "launch-tuned", tuned);
  if (names->len) {
    g_string_prepend (names, "It leaves these to the pipeline: ");
    json_array_add_string_element (
        of_tuning, g_string_append_c (names, '.')->str);
  }
  gst_cam_tune_export_add_notes (export, of_tuning);
}
