/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/output.h"

#include <stdio.h>

void
tool_print (ToolOutput *self, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list args;

  if (self->as_json)
    return;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  /* Not g_print(), which would spoil generated files in the C locale. */
  fputs (text, stdout);
  fflush (stdout);
}

void
tool_warn (ToolOutput *self, const gchar *format, ...)
{
  g_autofree gchar *text = NULL, *valid = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  valid = g_utf8_make_valid (text, -1);
  if (self->as_json)
    json_array_add_string_element (
        tool_json_array (self->root, "warnings"), valid);
  else
    fprintf (stderr, "gst-cam: warning: %s\n", valid);
}

void
tool_report_error (ToolOutput *self, const gchar *message)
{
  if (self->as_json)
    tool_json_set_text (self->root, "error", message);
  else
    fprintf (stderr, "gst-cam: %s\n", message);
}

void
tool_json_set_text (JsonObject *object, const gchar *key, const gchar *text)
{
  g_autofree gchar *valid = text ? g_utf8_make_valid (text, -1) : NULL;

  json_object_set_string_member (object, key, valid);
}

JsonArray *
tool_json_array (JsonObject *object, const gchar *key)
{
  if (!json_object_has_member (object, key))
    json_object_set_array_member (object, key, json_array_new ());
  return json_object_get_array_member (object, key);
}

JsonObject *
tool_json_append (JsonObject *object, const gchar *key)
{
  JsonObject *element = json_object_new ();

  json_array_add_object_element (tool_json_array (object, key), element);
  return element;
}

void
tool_output_finish (ToolOutput *self)
{
  g_autoptr (JsonNode) node = json_node_new (JSON_NODE_OBJECT);
  g_autofree gchar *text = NULL;

  json_node_take_object (node, g_steal_pointer (&self->root));
  if (self->as_json) {
    text = json_to_string (node, TRUE);
    puts (text);
  }
}
