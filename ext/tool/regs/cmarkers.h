/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells the addresses that stand for a delay or a table's end from those of
 * registers: by their names, and by what the driver's code does about them. */

#pragma once

#include "ext/tool/regs/csource.h"
#include "ext/tool/regs/regnames.h"

typedef struct _ToolMarkers ToolMarkers;

/* @source is borrowed. @max_address is the bus's. */
ToolMarkers *tool_markers_new (ToolSource *source, guint32 max_address);

void tool_markers_free (ToolMarkers *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (ToolMarkers, tool_markers_free)

/* By the names in a row's @address, which need not have a value. */
ToolMarker tool_markers_by_name (
    const ToolMarkers *self, ToolSpan address, gboolean is_last);

/* By what the file says of this number. */
ToolMarker tool_markers_by_value (
    const ToolMarkers *self, gint64 address, gboolean is_last);
