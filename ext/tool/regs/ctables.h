/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the register tables of a C file, and reads those that are asked for. */

#pragma once

#include "ext/tool/regs/regrows.h"

typedef struct
{
  /* With commas between them; NULL if the file has only one. */
  gchar *tables;
  gchar *columns;
  GStrv defines;
  GStrv folders;
  /* A number is always an address. */
  gboolean literal;
} ToolListOptions;

/* @text is that of the file that @out names. */
gboolean tool_ctables_read (ToolRows *out, const gchar *text,
    const ToolListOptions *options, GError **error);
