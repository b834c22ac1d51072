/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Judging a ColorChecker in a picture, and what gst-cam calibrate says of it.
 */

#pragma once

#include "ext/calibrate/gstcamcolour.h"
#include "tests/support/pipeline.h"
#include "tests/support/tool.h"

/* The boxes of the simulator's chart in a binned mode, from the first one's
 * corner. */
void test_chart_lay_out (gint boxes[GST_CAM_N_PATCHES][4], gint x, gint y);

/* The mean CIEDE2000 in one frame of @pipeline, which ends in an ISP.
 * @boxes are the patches' x, y, width and height. */
gdouble test_chart_error (
    const gchar *pipeline, guint frame, gint boxes[GST_CAM_N_PATCHES][4]);

/* A number that a successful run with --json gave for a chart. */
gdouble test_chart_figure (const TestTool *tool, guint chart, const gchar *key);
