/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A frame of an evenly lit surface, and the shading table that it gives. */

#pragma once

#include "ext/tool/calibrate/raw.h"

/* Fills all but the temperature. */
gboolean tool_flat_find_shading (const ToolRaw *raw, const ToolLevels *levels,
    GstCamTuningShading *shading, GError **error);
