/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ColorChecker's colours, and how far a colour is from them. */

#pragma once

#include <glib.h>

#define GST_CAM_N_PATCHES 24

/* X-Rite's sRGB values for the ColorChecker Classic, row by row. */
extern const gdouble gst_cam_chart_srgb[GST_CAM_N_PATCHES][3];

/* From linear sRGB, where white is 1. */
void gst_cam_linear_to_lab (const gdouble rgb[3], gdouble lab[3]);

/* From sRGB codes, where white is 255. */
void gst_cam_srgb_to_lab (const gdouble srgb[3], gdouble lab[3]);

gdouble gst_cam_ciede2000 (const gdouble p[3], const gdouble q[3]);
