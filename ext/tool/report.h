/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The file that a command leaves for a bug report. */

#pragma once

#include <gst/gst.h>

#include "ext/tool/output.h"

/* Keeps the first @most lines of the cam* categories, up to @level. Once in a
 * process. Without GST_DEBUG, nothing goes to standard error. */
void tool_log_open (GstDebugLevel level, guint most);

/* Stops that, appends the lines to @text under a heading, and returns them. */
GPtrArray *tool_log_close (GString *text);

/* Our folder in the user's cache; it is made if need be. */
gchar *tool_cache_folder (void);

/* Puts the versions in front of @text, and tells the user where it is, or
 * warns.
 */
gboolean tool_write_report (
    ToolOutput *out, const gchar *path, const gchar *text);
