/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register lists, read as gst-cam regs reads them. */

#pragma once

#include "ext/tool/regs/reglist.h"

/* Saves @text as "f" in the present folder and reads it. The result has a word
 * for each row, as in "0100=01 0160=06e3 3000&0f=02 10000us", with a digit pair
 * for each byte. Warnings follow after "; ", and an error stands alone. */
gchar *test_reglist_read (const gchar *text, guint register_bytes,
    guint data_bytes, const ToolListOptions *options);
