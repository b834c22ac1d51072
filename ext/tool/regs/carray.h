/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The register writes of a C array. */

#pragma once

#include "ext/tool/regs/ccolumns.h"
#include "ext/tool/regs/cmarkers.h"

typedef struct
{
  ToolSource *source;
  ToolMarkers *markers;
  ToolRows *out;
  /* The columns that the user has given, if any. */
  ToolGrid given;
  /* A number is always an address. */
  gboolean literal;
} ToolCReader;

gboolean tool_carray_read (
    const ToolCReader *reader, const ToolDefinition *array, GError **error);

/* @what is "address" or the like, for the error. */
gboolean tool_creader_number (const ToolCReader *reader, ToolSpan cell,
    const gchar *what, gint64 *value, GError **error);

/* Takes the width and byte order out of an address as CCI_REG16() makes it. */
void tool_write_unpack_address (ToolWrite *write, ToolSpan cell);
