/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Cuts an array's initialiser into rows and cells, and finds what each column
 * holds. */

#pragma once

#include "ext/tool/regs/csource.h"
#include "ext/tool/regs/regrows.h"

#define TOOL_MAX_COLUMNS 8
/* In the width's column, of rows that are written and of those that are not. */
#define TOOL_WRITE_WORDS "WRITE WR W"
#define TOOL_SKIP_WORDS "SKIP READ RESERVED"

typedef struct
{
  ToolSpan whole;
  /* It is a single name or call, such as ENDMARKER, and has no cells. */
  gboolean is_bare;
  guint n_cells;
  ToolSpan cells[TOOL_MAX_COLUMNS];
  /* The members that the cells name, as in `.addr = 1`; else NULL. */
  const gchar *members[TOOL_MAX_COLUMNS];
} ToolRow;

typedef struct
{
  /* Of ToolRow. */
  GArray *rows;
  guint n_columns;
  ToolColumn columns[TOOL_MAX_COLUMNS];
  /* Of each column's type; 0 if unknown. */
  guint bits[TOOL_MAX_COLUMNS];
} ToolGrid;

/* @self starts as zeros, or with the columns that the user has given. @out
 * takes the messages. */
gboolean tool_grid_read (ToolGrid *self, const ToolSource *source,
    const ToolDefinition *array, ToolRows *out, GError **error);

void tool_grid_clear (ToolGrid *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (ToolGrid, tool_grid_clear)

/* From the text of --columns. */
gboolean tool_grid_set_columns (ToolGrid *self, const gchar *list);

/* The bytes that a cell of the width's column says; 0 if it says none. */
guint tool_cell_to_bytes (ToolSpan cell, const ToolSource *source);
