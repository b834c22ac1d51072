/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between the colour model of DNG, which leads from XYZ to the camera, and
 * ours: gains, then a matrix to linear sRGB. Matrices are by rows. */

#pragma once

#include <glib.h>

typedef struct
{
  /* In kelvin; 0 if unknown. */
  gdouble temperature;
  gdouble color_matrix[9];
  gdouble camera_calibration[9];
  /* All 0 if the file has none. */
  gdouble forward_matrix[9];
} GstCamDngCalibration;

typedef struct
{
  guint n_calibrations;
  GstCamDngCalibration calibrations[2];
  gdouble analog_balance[3];
  /* The light, in the camera's colours or else as x and y; 0 if unknown. */
  gdouble neutral[3];
  gdouble white_xy[2];
} GstCamDngColour;

/* The ColorMatrix for D65 with which a converter arrives at these two. */
void gst_cam_dng_colour_to_tag (
    const gdouble gains[3], const gdouble matrix[9], gdouble color_matrix[9]);

/* FALSE if the tags make no sense. Daylight stands in for an unknown light. */
gboolean gst_cam_dng_colour_from_tags (
    const GstCamDngColour *tags, gdouble gains[3], gdouble matrix[9]);

/* Of an EXIF light source; 0 if unknown. */
gdouble gst_cam_dng_colour_temperature (guint illuminant);
