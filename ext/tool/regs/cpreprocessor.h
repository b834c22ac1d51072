/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* C's preprocessor, for a driver without its kernel: headers may be missing,
 * and what is wrong matters only within a table. The system's will not do,
 * since a board has none and markers go by the names that it removes. */

#pragma once

#include "ext/tool/regs/cmacros.h"

/* The file of the macros that the command line gives. */
#define TOOL_COMMAND_LINE "-D"

/* A directive that could not be followed for certain. */
typedef struct
{
  /* The number of tokens before it. */
  guint position;
  const ToolToken *token;
  const gchar *text;
  gboolean is_fatal;
} ToolDoubt;

typedef struct
{
  /* ToolToken, with macros expanded. */
  GArray *tokens;
  GArray *doubts;
  ToolMacros *macros;
  /* The headers in quotes that were not found, each after a space. */
  GString *missing;

  GStringChunk *strings;
  GPtrArray *files;
} ToolUnit;

/* @defines are NAME or NAME=VALUE. Both lists may be NULL. */
ToolUnit *tool_preprocess (const gchar *path, const gchar *text, GStrv defines,
    GStrv folders, GError **error);

void tool_unit_free (ToolUnit *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (ToolUnit, tool_unit_free)
