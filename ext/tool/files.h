/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files that commands take and make. */

#pragma once

#include "ext/config/sensor/gstcamsensordesc.h"
#include "ext/tool/output.h"

/* @name is a sensor's, or a path if it has a slash or ends in ".json". */
GstCamSensorDesc *tool_load_sensor (const gchar *name, GError **error);

/* Replaces @path atomically, or prints @text if @path is NULL. */
gboolean tool_deliver (
    ToolOutput *out, const gchar *path, const gchar *text, GError **error);

/* @text as a string literal of C and of device trees. The result is ASCII and
 * may also stand inside a comment. */
gchar *tool_quote_c (const gchar *text);
