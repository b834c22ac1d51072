/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vendors' register lists, in C or as lines of text. */

#pragma once

#include "ext/tool/regs/ctables.h"

/* An array of GstCamRegisterWrite that is not empty and fits @bus. @warnings
 * takes newly allocated strings. */
GArray *tool_reglist_load (const gchar *path, const ToolListOptions *options,
    const GstCamRegisterBus *bus, GPtrArray *warnings, GError **error);

/* The same from words of the form ADDRESS=VALUE. */
GArray *tool_reglist_from_words (gchar **words, const GstCamRegisterBus *bus,
    GPtrArray *warnings, GError **error);
