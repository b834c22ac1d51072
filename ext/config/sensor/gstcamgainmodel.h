/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define GST_CAM_GAIN_MAX_STEPS 256

typedef enum
{
  GST_CAM_GAIN_NONE,        /* always 1 */
  GST_CAM_GAIN_LINEAR,      /* (code + offset) / scale */
  GST_CAM_GAIN_RECIPROCAL,  /* scale / (scale - code) */
  GST_CAM_GAIN_DB,          /* code x step_db decibels */
  GST_CAM_GAIN_COARSE_FINE, /* 2^coarse x (1 + fine / 2^fine_bits) */
  GST_CAM_GAIN_TABLE,
} GstCamGainType;

typedef struct
{
  gdouble gain;
  guint32 code;
} GstCamGainStep;

/* How a sensor's gain follows from a code. It holds no pointer: copy it freely.
 * A description that leaves the range to the driver has max_code 0; fill in
 * both limits before use. Any limits are safe. */
typedef struct
{
  GstCamGainType type;
  guint32 min_code;
  guint32 max_code;
  guint32 code_step; /* counted from min_code; 0 is 1 */

  guint32 scale;
  guint32 offset;
  gdouble step_db;
  guint fine_bits;
  guint n_steps;
  GstCamGainStep steps[GST_CAM_GAIN_MAX_STEPS]; /* by rising gain */
} GstCamGainModel;

void gst_cam_gain_model_init_linear (GstCamGainModel *model, guint32 unity_code,
    guint32 min_code, guint32 max_code);

/* Always positive and finite: a code that the model lacks counts as the nearest
 * one that it has. */
gdouble gst_cam_gain_model_gain (const GstCamGainModel *model, guint32 code);

/* The highest step not above @gain, else the lowest. A table's codes need not
 * rise with the gain, so find the extremes with a @gain of 0 and G_MAXDOUBLE.
 */
guint32 gst_cam_gain_model_code (const GstCamGainModel *model, gdouble gain);

/* Analogue gain first, then the digital step nearest to the remainder. Returns
 * the gain applied, which never falls as @gain rises. A model of type NONE gets
 * code 0. */
gdouble gst_cam_gain_split (const GstCamGainModel *analogue,
    const GstCamGainModel *digital, gdouble gain, guint32 *analogue_code,
    guint32 *digital_code);

#define GST_CAM_GAIN_CURVE_POINTS 16

/* Pairs of a model's gain and the true one, both rising. Between them it is a
 * straight line in stops, and beyond them their ratio stays. */
typedef struct
{
  guint n_points; /* 0 if the model is right */
  gdouble points[GST_CAM_GAIN_CURVE_POINTS][2];
} GstCamGainCurve;

gdouble gst_cam_gain_curve_true (const GstCamGainCurve *curve, gdouble nominal);
gdouble gst_cam_gain_curve_nominal (const GstCamGainCurve *curve, gdouble gain);
