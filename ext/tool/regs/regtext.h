/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register lists that are lines of text, as the sensor makers' tools have them.
 */

#pragma once

#include "ext/tool/regs/regrows.h"

/* Whether @text is C instead. */
gboolean tool_regtext_is_c (const gchar *text);

/* @section may be NULL unless the text has several. */
gboolean tool_regtext_read (
    ToolRows *rows, const gchar *text, const gchar *section, GError **error);

/* Hexadecimal, with or without 0x, and no wider than @bytes. */
gboolean tool_regtext_parse_hex (
    const gchar *text, guint bytes, guint32 *value);
