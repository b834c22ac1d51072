/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gain look-up tables as the D-Robotics RDK has them: entry i holds the code
 * for a gain of 2^(i/32). */

#pragma once

#include "ext/config/sensor/gstcamgainmodel.h"

#define GST_CAM_GAIN_LUT_SIZE 256
#define GST_CAM_GAIN_LUT_HOLE 0xffffffffU
#define GST_CAM_GAIN_LUT_END 0xffffU

typedef enum
{
  GST_CAM_GAIN_LUT_HBN,         /* filled up with holes */
  GST_CAM_GAIN_LUT_HBN_SWAPPED, /* the same, with a code's two bytes swapped */
  GST_CAM_GAIN_LUT_V4L2,        /* closed by GST_CAM_GAIN_LUT_END */
} GstCamGainLutForm;

/* Holds neither holes nor a terminator: a gain that the sensor lacks repeats
 * the code before it, and those below @first have the code at @first. */
typedef struct
{
  guint first;
  guint n_codes; /* 0 if there is no such gain */
  guint32 codes[GST_CAM_GAIN_LUT_SIZE];
} GstCamGainLut;

gdouble gst_cam_gain_lut_nominal_gain (guint index);

/* The model's range must be filled in. */
void gst_cam_gain_lut_from_model (
    GstCamGainLut *lut, const GstCamGainModel *model);

/* Holes are taken in every form. */
gboolean gst_cam_gain_lut_from_table (GstCamGainLut *lut,
    GstCamGainLutForm form, const guint32 *table, gsize length, GError **error);

/* Returns the table's length, or 0 if the form cannot express a code. The
 * terminator takes the place of a 256th code. */
guint gst_cam_gain_lut_to_table (const GstCamGainLut *lut,
    GstCamGainLutForm form, guint32 table[GST_CAM_GAIN_LUT_SIZE],
    GError **error);
