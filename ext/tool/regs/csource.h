/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a preprocessed C file declares, as far as register tables need it. */

#pragma once

#include "ext/tool/regs/cexpression.h"
#include "ext/tool/regs/cpreprocessor.h"
#include "ext/tool/regs/regnames.h"

typedef struct
{
  const gchar *name;
  /* 0 if unknown. */
  guint bits;
} ToolMember;

/* An array with its initialiser, or a function. */
typedef struct
{
  const ToolToken *name;
  gboolean is_function;
  /* The last word of its elements' type, or NULL. */
  const gchar *type;
  /* The ToolMember of that struct, or NULL. */
  const GArray *members;
  /* Within the braces. */
  ToolSpan body;
  gboolean is_closed;
} ToolDefinition;

typedef struct
{
  ToolUnit *unit;
  GArray *definitions;
  /* For tool_evaluate(): enums, and variables that are const. */
  GHashTable *constants;
  /* From tags and typedefs to arrays of ToolMember, which the next owns. */
  GHashTable *structs;
  GPtrArray *all_structs;
} ToolSource;

/* Takes @unit. */
ToolSource *tool_source_new (ToolUnit *unit);

void tool_source_free (ToolSource *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (ToolSource, tool_source_free)

/* Calls @visit for each name that @span has, or has come out of, until that
 * returns something other than 0; and returns that. */
guint tool_span_find_name (ToolSpan span,
    guint (*visit) (const gchar *name, gconstpointer data), gconstpointer data);

/* The first of those names that could be a marker's. */
ToolMarker tool_span_to_marker (ToolSpan span);

/* Whether one of those names has one of the @words of tool_name_has(). */
gboolean tool_span_has_word (ToolSpan span, const gchar *words);
