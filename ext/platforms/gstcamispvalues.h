/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of the ISP properties, for whichever ISP makes the picture. */

#pragma once

#include "gst/cam/gstcamcontrol.h"

typedef enum
{
  GST_CAM_DEMOSAIC_FAST,
  GST_CAM_DEMOSAIC_GOOD,
  GST_CAM_DEMOSAIC_BEST,
} GstCamDemosaic;

typedef struct
{
  gboolean is_set;
  gdouble entries[9];
} GstCamColorMatrix;

/* One member for each property, with that property's meaning. */
typedef struct
{
  gdouble black_level;
  gdouble white_level;
  gdouble red_gain;
  gdouble blue_gain;
  gdouble digital_gain;
  GstCamColorMatrix color_matrix;
  gdouble gamma;
  gdouble brightness;
  gdouble contrast;
  gdouble saturation;
  gdouble hue;
  GstCamDemosaic demosaic;
  gdouble defect_correction;
  gdouble lens_shading;
  gdouble denoise;
  gdouble temporal_denoise;
  gdouble sharpness;
  gdouble tone_mapping;
  guint n_threads;
  /* No property: the light in kelvin if a controller has told it, else 0. */
  gdouble color_temperature;
} GstCamIspValues;

/* All that the user and a controller ask of an ISP. A property beats @params,
 * and they beat @config. */
typedef struct
{
  GstCamIspValues values;
  /* A value that equals its default was not asked for. */
  GstCamIspValues defaults;
  /* The values that come from a controller. */
  GstCamControlFields controlled;
  /* `isp-config` and `isp-params`, or NULL. */
  gchar *config;
  GstStructure *params;
  /* Changes whenever one of those two is set. */
  guint tuning_serial;
} GstCamIspRequest;
