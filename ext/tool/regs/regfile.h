/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define TOOL_REGFILE_MAX_BYTES (4U << 20)

/* A vendor's text file, whose lines then end in LF and whose blanks are ASCII.
 */
gchar *tool_regfile_read (const gchar *path, GError **error);
