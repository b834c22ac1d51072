/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A table that is a run of calls, as in write_register (pipe, 0x3000, 0x01). */

#pragma once

#include "ext/tool/regs/carray.h"

/* @body is a function's. Whatever else it does, but to log, is an error. */
gboolean tool_ccalls_read (
    const ToolCReader *reader, ToolSpan body, GError **error);
