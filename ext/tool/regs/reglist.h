/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vendors' register lists: C arrays, and lines of address and value. */

#pragma once

#include "ext/config/sensor/gstcamregisters.h"

/* An array of GstCamRegisterWrite that is not empty and fits @bus. @table names
 * a C array, and may be NULL unless the file has several. */
GArray *tool_reglist_load (const gchar *path, const gchar *table,
    const GstCamRegisterBus *bus, GError **error);

/* The same from words of the form ADDRESS=VALUE. */
GArray *tool_reglist_from_words (
    gchar **words, const GstCamRegisterBus *bus, GError **error);

/* Hexadecimal, with or without 0x, and no wider than @bytes. */
gboolean tool_reglist_parse_hex (
    const gchar *text, guint bytes, guint32 *value);

/* All of the register at @address. */
GstCamRegister tool_reglist_register (
    const GstCamRegisterBus *bus, guint32 address);
