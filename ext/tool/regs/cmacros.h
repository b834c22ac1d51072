/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The macros of C's preprocessor. */

#pragma once

#include "ext/tool/regs/ctoken.h"

typedef struct _ToolMacros ToolMacros;

/* @strings is borrowed. */
ToolMacros *tool_macros_new (GStringChunk *strings);

void tool_macros_free (ToolMacros *self);

/* @line is what follows #define, and has to last. A bad one defines nothing. */
void tool_macros_define (ToolMacros *self, ToolSpan line);

void tool_macros_undefine (ToolMacros *self, const gchar *name);

/* The macro's name where it was defined, or NULL. */
const ToolToken *tool_macros_find (ToolMacros *self, const gchar *name);

/* Whether it is a macro that stands for more than one cell of a table. */
gboolean tool_macros_is_list (ToolMacros *self, const gchar *name);

/* Those names of all that have no parameters, in the order of the text. */
GPtrArray *tool_macros_list (ToolMacros *self);

/* Appends to @out, an array of ToolToken. What comes out of a macro has the
 * line of its use. Fails only at a limit. */
gboolean tool_macros_expand (
    ToolMacros *self, ToolSpan span, GArray *out, GError **error);
