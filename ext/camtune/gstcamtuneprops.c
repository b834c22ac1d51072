/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtuneprops.h"

#include <gio/gio.h>
#include <math.h>
#include <string.h>

#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtuneinforce.h"
#include "ext/camtune/gstcamtunetext.h"
#include "ext/config/json/gstcamjsontext.h"

/* Words, numbers and lists of them. Without a dot before a letter, a slash, a
 * quote or a backslash, no path can be spelled. */
#define PLAIN_TEXT \
  "^(?:[\\w ,=<>;+-]|\\.(?=\\d)|\\((?:u?int|double|float|boolean|string)\\)" \
  "|\\.(?=[\\w.-]+=))*+\\z"
#define FILE_KEY \
  "(?:file|path|dev|config|location|dir|node|lib|module)[\\w.:+-]*\\s*="

static const gchar *
kind_of (GParamSpec *spec)
{
  /* Any other string, and any that is added later, may name a file. */
  static const gchar *const texts[] = { "sensor-mode", "group", "layout",
    "channel-map", "mirror", NULL };
  const GType type = spec->value_type;
  /* The interface that declares video-direction does not flag it. */
  const gboolean live = spec->flags & GST_PARAM_MUTABLE_PLAYING ||
      g_str_equal (spec->name, "video-direction");

  if ((spec->flags & G_PARAM_READWRITE) != G_PARAM_READWRITE || !live ||
      g_str_equal (spec->name, "post-messages"))
    return NULL;
  if (type == G_TYPE_BOOLEAN)
    return "boolean";
  if (type == G_TYPE_INT || type == G_TYPE_UINT)
    return "integer";
  if (type == G_TYPE_DOUBLE)
    return "number";
  if (G_TYPE_IS_ENUM (type))
    return "choice";
  if (type == GST_TYPE_ARRAY)
    return G_IS_PARAM_SPEC_DOUBLE (
               GST_PARAM_SPEC_ARRAY_LIST (spec)->element_spec)
        ? "array"
        : "list";
  if (type == GST_TYPE_STRUCTURE ||
      (type == G_TYPE_STRING && g_strv_contains (texts, spec->name)))
    return "text";
  return NULL;
}

static GParamSpec *
resolve (GParamSpec *spec)
{
  GParamSpec *target = g_param_spec_get_redirect_target (spec);

  return target ? target : spec;
}

static JsonNode *
to_json (const GValue *value)
{
  JsonNode *node = json_node_alloc ();
  g_auto (GValue) number = G_VALUE_INIT;
  g_autofree gchar *text = NULL;

  if (G_VALUE_HOLDS_BOOLEAN (value))
    return json_node_init_boolean (node, g_value_get_boolean (value));
  if (GST_VALUE_HOLDS_ARRAY (value)) {
    g_autoptr (JsonArray) array = json_array_new ();

    for (guint i = 0; i < gst_value_array_get_size (value); i++)
      json_array_add_element (
          array, to_json (gst_value_array_get_value (value, i)));
    return json_node_init_array (node, array);
  }
  if (!G_VALUE_HOLDS_ENUM (value) &&
      g_value_transform (value, g_value_init (&number, G_TYPE_DOUBLE)))
    return json_node_init_double (node, g_value_get_double (&number));
  text = gst_cam_tune_text_of (value);
  return json_node_init_string (node, text ? text : "");
}

static void
describe_in_force (JsonObject *object, GPtrArray *chain,
    const GstCamTuneFacts *facts, GstElement *element, GParamSpec *spec)
{
  GstCamTuneInForce now =
      gst_cam_tune_in_force_find (chain, facts, element, spec);
  JsonArray *range = json_array_new ();

  if (!now.obstacle && g_str_equal (kind_of (spec), "list"))
    now.obstacle = "only the application can set it";
  json_array_add_double_element (range, now.range[0]);
  json_array_add_double_element (range, now.range[1]);
  json_object_set_array_member (object, "range", range);
  json_object_set_member (object, "now", to_json (&now.value));
  json_object_set_string_member (object, "origin", now.origin);
  if (now.obstacle)
    json_object_set_string_member (object, "disabled", now.obstacle);
  /* Any other may restart the stream. */
  json_object_set_boolean_member (
      object, "smooth", (spec->flags & GST_PARAM_CONTROLLABLE) != 0);
  g_value_unset (&now.value);
}

static JsonObject *
describe_property (GstElement *element, GParamSpec *spec)
{
  JsonObject *object = json_object_new ();
  g_auto (GValue) value = G_VALUE_INIT;
  gdouble range[2];

  gst_cam_tune_spec_get_range (spec, range);
  g_object_get_property (
      G_OBJECT (element), spec->name, g_value_init (&value, spec->value_type));
  json_object_set_string_member (object, "name", spec->name);
  json_object_set_string_member (object, "nick", g_param_spec_get_nick (spec));
  json_object_set_string_member (
      object, "blurb", g_param_spec_get_blurb (spec));
  json_object_set_string_member (object, "kind", kind_of (spec));
  json_object_set_double_member (object, "min", range[0]);
  json_object_set_double_member (object, "max", range[1]);
  json_object_set_member (object, "value", to_json (&value));
  json_object_set_member (
      object, "default", to_json (g_param_spec_get_default_value (spec)));
  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    const GEnumClass *klass = G_PARAM_SPEC_ENUM (spec)->enum_class;
    JsonArray *choices = json_array_new ();

    for (guint i = 0; i < klass->n_values; i++)
      json_array_add_string_element (choices, klass->values[i].value_nick);
    json_object_set_array_member (object, "choices", choices);
  }
  return object;
}

static JsonObject *
describe_element (
    GPtrArray *chain, const GstCamTuneFacts *facts, GstElement *element)
{
  JsonObject *object = json_object_new ();
  JsonArray *properties = json_array_new ();
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  for (guint i = 0; i < count; i++) {
    GParamSpec *spec = resolve (specs[i]);
    JsonObject *property;

    if (!kind_of (spec))
      continue;
    property = describe_property (element, spec);
    describe_in_force (property, chain, facts, element, spec);
    json_array_add_object_element (properties, property);
  }
  json_object_set_string_member (object, "name", GST_OBJECT_NAME (element));
  json_object_set_array_member (object, "properties", properties);
  return object;
}

void
gst_cam_tune_props_describe (
    GPtrArray *chain, const GstCamTuneFacts *facts, JsonObject *state)
{
  JsonArray *elements = json_array_new ();

  for (guint i = 0; i < chain->len; i++) {
    if (gst_cam_tune_chain_is_camera (chain->pdata[i]))
      json_array_add_object_element (
          elements, describe_element (chain, facts, chain->pdata[i]));
  }
  json_object_set_array_member (state, "elements", elements);
}

static const gchar *
text_of (JsonNode *node)
{
  return node && json_node_get_value_type (node) == G_TYPE_STRING
      ? json_node_get_string (node)
      : NULL;
}

static gboolean
read_number (GParamSpec *spec, JsonNode *node, GValue *value)
{
  const GType type = json_node_get_value_type (node);
  g_auto (GValue) given = G_VALUE_INIT;
  gdouble range[2], number;

  if (type != G_TYPE_DOUBLE && type != G_TYPE_INT64)
    return FALSE;
  number = json_node_get_double (node);
  gst_cam_tune_spec_get_range (spec, range);
  g_value_set_double (g_value_init (&given, G_TYPE_DOUBLE), number);
  return number >= range[0] && number <= range[1] &&
      (G_VALUE_HOLDS_DOUBLE (value) || number == floor (number)) &&
      g_value_transform (&given, value);
}

static gboolean
read_array (GParamSpec *spec, JsonNode *node, GValue *value)
{
  GParamSpec *entry = GST_PARAM_SPEC_ARRAY_LIST (spec)->element_spec;
  JsonArray *array =
      JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  const guint length = array ? json_array_get_length (array) : 0;

  if (!array || !entry ||
      (g_str_has_suffix (spec->name, "-region") && length != 0 && length != 4))
    return FALSE;
  for (guint i = 0; i < length; i++) {
    g_auto (GValue) number = G_VALUE_INIT;

    if (!read_number (entry, json_array_get_element (array, i),
            g_value_init (&number, entry->value_type)))
      return FALSE;
    gst_value_array_append_value (value, &number);
  }
  return TRUE;
}

static gboolean
read_structure (const gchar *text, GValue *value)
{
  gchar *end = NULL;

  /* GStreamer takes another start for a programming error. */
  if (!g_ascii_isalpha (text[strspn (text, " ")]))
    return FALSE;
  g_value_take_boxed (value, gst_structure_from_string (text, &end));
  return g_value_get_boxed (value) && !end[strspn (end, " ")];
}

static gboolean
read_text (GParamSpec *spec, const gchar *text, GValue *value)
{
  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    const GEnumValue *choice =
        g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (spec)->enum_class, text);

    if (choice)
      g_value_set_enum (value, choice->value);
    return choice != NULL;
  }
  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, text[0] ? text : NULL);
    return TRUE;
  }
  return GST_VALUE_HOLDS_STRUCTURE (value) &&
      (!text[0] || read_structure (text, value));
}

static gboolean
read_value (GParamSpec *spec, JsonNode *node, GValue *value)
{
  if (text_of (node))
    return read_text (spec, text_of (node), value);
  if (GST_VALUE_HOLDS_ARRAY (value))
    return read_array (spec, node, value);
  if (G_VALUE_HOLDS_BOOLEAN (value)) {
    g_value_set_boolean (
        value, JSON_NODE_HOLDS_VALUE (node) && json_node_get_boolean (node));
    return json_node_get_value_type (node) == G_TYPE_BOOLEAN;
  }
  return !G_VALUE_HOLDS_STRING (value) && read_number (spec, node, value);
}

static gboolean
is_plain (const gchar *text)
{
  return g_utf8_validate (text, -1, NULL) &&
      g_regex_match_simple (PLAIN_TEXT, text, 0, 0) &&
      !g_regex_match_simple (FILE_KEY, text, G_REGEX_CASELESS, 0);
}

void
gst_cam_tune_props_reset (GstElement *element, const gchar *name)
{
  const GstCamTuningSource *source = gst_cam_tune_chain_tuning (element);

  if (!source || !source->take_back (source->data, name))
    g_object_set_property (G_OBJECT (element), name,
        g_param_spec_get_default_value (
            g_object_class_find_property (G_OBJECT_GET_CLASS (element), name)));
}

/* camctrl would take it for its least, in silence. */
static gboolean
is_too_warm (GParamSpec *spec, const GValue *value)
{
  return g_str_equal (spec->name, "color-temperature") &&
      g_value_get_double (value) > 0 &&
      g_value_get_double (value) < GST_CAM_TUNE_MIN_KELVIN;
}

static gboolean
refuse_value (GParamSpec *spec, GError **error)
{
  g_autofree gchar *allowed = NULL;
  gdouble range[2];

  gst_cam_tune_spec_get_range (spec, range);
  if (range[0] < range[1])
    allowed = g_strdup_printf (" Its range is %g to %g.", range[0], range[1]);
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
      "%s does not take this value. %s.%s", spec->name,
      g_param_spec_get_blurb (spec), allowed ? allowed : "");
  return FALSE;
}

static gboolean
set_property (GstElement *element, const gchar *name, JsonNode *node,
    GstCamTuneWatch *watch, GError **error)
{
  const gboolean resets = JSON_NODE_HOLDS_NULL (node);
  GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  g_auto (GValue) value = G_VALUE_INIT;

  /* A list may hold privacy masks. */
  if (!spec || !kind_of (spec) || g_str_equal (kind_of (spec), "list")) {
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED,
        "%s cannot be set from the page.", name);
    return FALSE;
  }
  if (text_of (node) && !is_plain (text_of (node))) {
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED,
        "%s takes only words and numbers from the page, and nothing that "
        "could name a file or a device.",
        name);
    return FALSE;
  }
  g_value_init (&value, spec->value_type);
  if (!resets &&
      (!read_value (spec, node, &value) || is_too_warm (spec, &value)))
    return refuse_value (spec, error);

  if (watch)
    gst_cam_tune_watch_setting (watch, spec->name);
  if (resets)
    gst_cam_tune_props_reset (element, spec->name);
  else
    g_object_set_property (G_OBJECT (element), name, &value);
  return TRUE;
}

/* Our scanner goes first: json-glib leaks on some broken escapes, and
 * nests without a limit. */
JsonObject *
gst_cam_tune_props_parse (const gchar *body)
{
  g_autoptr (GArray) checked =
      gst_cam_json_text_parse ("", (const guint8 *) body, strlen (body), NULL);
  g_autoptr (JsonNode) root = checked ? json_from_string (body, NULL) : NULL;

  return root && JSON_NODE_HOLDS_OBJECT (root) ? json_node_dup_object (root)
                                               : NULL;
}

gboolean
gst_cam_tune_props_set (GPtrArray *chain, JsonObject *object,
    GstCamTuneWatch *watch, GError **error)
{
  const gchar *name = NULL, *property = NULL;
  JsonNode *value = NULL;

  if (object) {
    name = text_of (json_object_get_member (object, "element"));
    property = text_of (json_object_get_member (object, "property"));
    value = json_object_get_member (object, "value");
  }
  for (guint i = 0; name && property && value && i < chain->len; i++) {
    GstElement *element = chain->pdata[i];

    if (gst_cam_tune_chain_is_camera (element) &&
        g_str_equal (name, GST_OBJECT_NAME (element)))
      return set_property (element, property, value, watch, error);
  }
  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
      "Expected JSON with a camera \"element\", a \"property\" and a "
      "\"value\".");
  return FALSE;
}
