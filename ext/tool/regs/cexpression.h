/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* C's integer constant expressions, in 64 bits with a sign. */

#pragma once

#include "ext/tool/regs/ctoken.h"

typedef struct
{
  gint64 value;
  /* NULL if there is a value; else what is wrong with the token @culprit, which
   * is NULL at the end. */
  const gchar *problem;
  const ToolToken *culprit;
  /* That is a name without a value. */
  gboolean is_undefined;
} ToolValue;

/* @constants leads from names to gint64. If it is NULL, as for #if, every name
 * is 0. */
ToolValue tool_evaluate (ToolSpan span, GHashTable *constants);

/* The bits of an integer type, by a word of its name; else 0. */
guint tool_type_bits (const gchar *name);
