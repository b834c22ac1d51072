/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camautosrc/gstcamuri.h"

#include <string.h>

#include "ext/elements/base/gstcamreport.h"

#define PREFIX "cam://"

static GstURIType
get_uri_type (G_GNUC_UNUSED GType type)
{
  return GST_URI_SRC;
}

static const gchar *const *
get_protocols (G_GNUC_UNUSED GType type)
{
  static const gchar *const protocols[] = { "cam", NULL };

  return protocols;
}

static gchar *
get_uri (GstURIHandler *handler)
{
  g_autofree gchar *device = NULL;
  GString *uri = g_string_new (PREFIX);
  guint camera;

  g_object_get (handler, "device", &device, "camera", &camera, NULL);
  g_string_append_uri_escaped (uri, device ? device : "", "/:,=@", FALSE);
  if (camera)
    g_string_append_printf (uri, "?camera=%u", camera);
  return g_string_free (uri, FALSE);
}

/* A URI may come from a stranger's playlist, so it names no file and no bus. */
static gboolean
is_allowed (const GParamSpec *spec)
{
  return g_str_equal (spec->name, "camera") ||
      (spec->flags & GST_PARAM_MUTABLE_PLAYING &&
          !G_IS_PARAM_SPEC_BOXED (spec) &&
          !g_str_equal (spec->name, "isp-config"));
}

/* Adds one PROPERTY=VALUE to @values. */
static gboolean
parse_pair (
    GObject *object, const gchar *pair, GstStructure *values, GError **error)
{
  const gchar *sign = strchr (pair, '=');
  g_autofree gchar *name = sign ? g_strndup (pair, sign - pair) : NULL;
  g_autofree gchar *text = sign ? g_uri_unescape_string (sign + 1, NULL) : NULL;
  GParamSpec *spec = text
      ? g_object_class_find_property (G_OBJECT_GET_CLASS (object), name)
      : NULL;
  g_auto (GValue) value = G_VALUE_INIT;
  const gchar *fault = NULL;

  if (!text)
    fault = "is not PROPERTY=VALUE";
  else if (!spec)
    fault = "names no property of camautosrc";
  else if (!is_allowed (spec))
    fault = "cannot be set in a URI";
  else if (!gst_value_deserialize (
               g_value_init (&value, spec->value_type), text) ||
      g_param_value_validate (spec, &value))
    fault = "is no value of that property";

  if (fault)
    g_set_error (error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI,
        "\"%.100s\" in the URI %s.", pair, fault);
  else
    gst_structure_set_value (values, spec->name, &value);
  return !fault;
}

static gboolean
set_value (GQuark name, const GValue *value, gpointer object)
{
  g_object_set_property (object, g_quark_to_string (name), value);
  return TRUE;
}

/* A bad URI changes nothing. */
static gboolean
set_uri (GstURIHandler *handler, const gchar *uri, GError **error)
{
  g_autoptr (GstStructure) values = gst_structure_new_empty ("values");
  g_autofree gchar *device = NULL;
  g_auto (GStrv) pairs = NULL;
  const gchar *query = uri + strcspn (uri, "?");

  if (gst_cam_is_started (GST_ELEMENT (handler))) {
    g_set_error (error, GST_URI_ERROR, GST_URI_ERROR_BAD_STATE,
        "The URI cannot change while the camera runs.");
    return FALSE;
  }
  if (g_ascii_strncasecmp (uri, PREFIX, strlen (PREFIX)) == 0)
    device = g_uri_unescape_segment (uri + strlen (PREFIX), query, NULL);
  if (!device) {
    g_set_error (error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI,
        "\"%.100s\" is no URI such as cam://imx219 or cam:///dev/video0.", uri);
    return FALSE;
  }

  gst_structure_set (
      values, "device", G_TYPE_STRING, device, "camera", G_TYPE_UINT, 0, NULL);
  pairs = g_strsplit (query[0] ? query + 1 : "", "&", -1);
  for (guint i = 0; pairs[i]; i++) {
    if (!parse_pair (G_OBJECT (handler), pairs[i], values, error))
      return FALSE;
  }
  return gst_structure_foreach (values, set_value, handler);
}

void
gst_cam_uri_interface_init (gpointer interface, G_GNUC_UNUSED gpointer data)
{
  GstURIHandlerInterface *handler = interface;

  handler->get_type = get_uri_type;
  handler->get_protocols = get_protocols;
  handler->get_uri = get_uri;
  handler->set_uri = set_uri;
}
