/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A ColorChecker in a raw frame, and the white point and matrix that it gives.
 */

#pragma once

#include "ext/calibrate/gstcamcolour.h"
#include "ext/calibrate/gstcamrawimage.h"

typedef enum
{
  GST_CAM_PATCH_GOOD,
  GST_CAM_PATCH_CLIPPED,
  GST_CAM_PATCH_DARK,
} GstCamPatchState;

typedef struct
{
  /* By rows, each of which adds up to 1. */
  gdouble matrix[9];
  /* What brings the frame to the chart's own lightness. */
  gdouble gain;
  /* The mean CIEDE2000 of the good patches. */
  gdouble error;
} GstCamChartFit;

typedef struct
{
  gdouble temperature;
  /* The outer corners of dark skin, bluish green, black and white. */
  gdouble corners[4][2];

  /* The rest is measured. */
  GstCamPatchState states[GST_CAM_N_PATCHES];
  gdouble rgb[GST_CAM_N_PATCHES][3];
  /* A grey's colours over its green. */
  gdouble grey[3];
  /* With white balance alone, and with the matrix. */
  GstCamChartFit before;
  GstCamChartFit after;
} GstCamChart;

/* From columns and rows of patches to the corners' pixels, in perspective. */
void gst_cam_chart_project (
    const GstCamChart *self, gdouble column, gdouble row, gdouble at[2]);

/* Undoes the shading of @tuning first. */
gboolean gst_cam_chart_calibrate (GstCamChart *self, const GstCamRawImage *raw,
    const GstCamRawLevels *levels, const GstCamTuning *tuning, GError **error);

/* Enters the white point and the matrix. FALSE if that makes too many lights.
 */
gboolean gst_cam_chart_add_light (
    const GstCamChart *self, GstCamTuning *tuning);
