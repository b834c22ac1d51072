/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Collects the rows of a list of any form, and checks them against the bus. */

#pragma once

#include "ext/config/sensor/gstcamregisters.h"
#include "ext/tool/regs/regnames.h"

typedef struct
{
  const GstCamRegisterBus *bus;
  /* Of GstCamRegisterWrite. */
  GArray *rows;
  /* Takes newly allocated strings. */
  GPtrArray *warnings;
  /* What is being read; messages begin with it, unless @file is NULL. */
  const gchar *file;
  guint line;
  /* The I2C address that rows have named, or 0. */
  guint chip;
} ToolRows;

typedef struct
{
  gint64 address;
  gint64 value;
  /* 0 for the bus's. */
  guint bytes;
  /* G_BIG_ENDIAN, G_LITTLE_ENDIAN, or 0 for the bus's. */
  guint byte_order;
  /* The bits that change; 0 for all. */
  gint64 mask;
} ToolWrite;

gboolean tool_rows_write (ToolRows *self, ToolWrite write, GError **error);

/* @unit is one of the two delays. */
gboolean tool_rows_wait (
    ToolRows *self, gint64 time, ToolMarker unit, GError **error);

/* For a row that names its chip, in 7 or 8 bits. */
gboolean tool_rows_check_chip (ToolRows *self, gint64 chip, GError **error);

/* Returns FALSE. */
gboolean tool_rows_fail (ToolRows *self, GError **error, const gchar *format,
    ...) G_GNUC_PRINTF (3, 4);

void tool_rows_warn (ToolRows *self, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* The largest number in @bytes, from 1 to 4. */
guint32 tool_capacity (guint bytes);

/* All of the register at @address. */
GstCamRegister tool_whole_register (
    const GstCamRegisterBus *bus, guint32 address);
