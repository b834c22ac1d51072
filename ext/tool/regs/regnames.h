/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What vendors' names mean. A name is made of words, as in REG_DLY, u16RegAddr
 * or SensorWaitMs, and case does not matter. */

#pragma once

#include <glib.h>

typedef enum
{
  TOOL_MARKER_NONE,
  TOOL_MARKER_END,
  TOOL_MARKER_DELAY_MS,
  TOOL_MARKER_DELAY_US,
} ToolMarker;

typedef enum
{
  TOOL_COLUMN_UNKNOWN,
  TOOL_COLUMN_ADDRESS,
  TOOL_COLUMN_VALUE,
  TOOL_COLUMN_DELAY_MS,
  TOOL_COLUMN_DELAY_US,
  /* In bytes or bits, or by a name, which may also be a marker's. */
  TOOL_COLUMN_WIDTH,
  TOOL_COLUMN_MASK,
  /* The I2C address. */
  TOOL_COLUMN_CHIP,
  TOOL_COLUMN_SKIP,
} ToolColumn;

/* @words are in capitals, with a space between them. */
gboolean tool_name_has (const gchar *name, const gchar *words);

/* What it would be if it is a marker and no register, as X_ADDR_END is. */
ToolMarker tool_name_to_marker (const gchar *name);

/* Whether nothing in it speaks of a register, as in OV5640_TABLE_END. */
gboolean tool_name_is_only_marker (const gchar *name);

/* Of a struct's member. */
ToolColumn tool_name_to_column (const gchar *name);

/* As in OV2722_16BIT or MSM_CAMERA_I2C_BYTE_DATA; else 0. */
guint tool_name_to_bytes (const gchar *name);
