/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a command has to say. It says everything both ways, as text and as
 * members of one JSON object; the user gets the one that was asked for. */

#pragma once

#include <json-glib/json-glib.h>

typedef struct
{
  gboolean as_json;
  JsonObject *root;
} ToolOutput;

/* Prints at once, unless JSON is wanted. The newline is the caller's. */
void tool_print (ToolOutput *self, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* To standard error, or into "warnings". */
void tool_warn (ToolOutput *self, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* To standard error, or as "error". */
void tool_report_error (ToolOutput *self, const gchar *message);

/* Sets a member from text that may be NULL or no UTF-8, such as a driver's. */
void tool_json_set_text (
    JsonObject *object, const gchar *key, const gchar *text);

/* The array at @key, which is made if need be. @object owns it. */
JsonArray *tool_json_array (JsonObject *object, const gchar *key);

/* A new object at the end of that array, which owns it. */
JsonObject *tool_json_append (JsonObject *object, const gchar *key);

/* Prints the JSON if it is wanted, and frees it. */
void tool_output_finish (ToolOutput *self);
