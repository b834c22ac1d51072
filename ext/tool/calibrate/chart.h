/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A ColorChecker in a raw frame, and the white point and matrix that it gives.
 */

#pragma once

#include "ext/tool/calibrate/colour.h"
#include "ext/tool/calibrate/raw.h"

typedef enum
{
  TOOL_PATCH_GOOD,
  TOOL_PATCH_CLIPPED,
  TOOL_PATCH_DARK,
} ToolPatchState;

typedef struct
{
  /* By rows, each of which adds up to 1. */
  gdouble matrix[9];
  /* What brings the frame to the chart's own lightness. */
  gdouble gain;
  /* The mean CIEDE2000 of the good patches. */
  gdouble error;
} ToolFit;

typedef struct
{
  gdouble temperature;
  /* The outer corners of dark skin, bluish green, black and white. */
  gdouble corners[4][2];

  /* The rest is measured. */
  ToolPatchState states[TOOL_N_PATCHES];
  gdouble rgb[TOOL_N_PATCHES][3];
  /* A grey's colours over its green. */
  gdouble grey[3];
  /* With white balance alone, and with the matrix. */
  ToolFit before;
  ToolFit after;
} ToolChart;

/* Undoes the shading of @tuning first. */
gboolean tool_chart_calibrate (ToolChart *self, const ToolRaw *raw,
    const ToolLevels *levels, const GstCamTuning *tuning, GError **error);
