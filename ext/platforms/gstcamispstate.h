/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a frame is to be made with, in physical units, for whichever ISP makes
 * it. A controller's value beats a property that was set, whatever its value;
 * that beats the tuning, and the tuning what is known of the sensor. */

#pragma once

#include "ext/config/tuning/gstcamisptable.h"
#include "ext/config/tuning/gstcamtuning.h"

/* Each beats those above it. */
typedef enum
{
  GST_CAM_ISP_FROM_DEFAULT,
  GST_CAM_ISP_FROM_SENSOR,
  GST_CAM_ISP_FROM_TUNING,
  GST_CAM_ISP_FROM_USER,
  GST_CAM_ISP_FROM_CONTROLLER,
} GstCamIspOrigin;

typedef struct
{
  GstCamIspSettings settings;
  /* Never unknown; gst_cam_tuning_level_codes() gives them in codes. */
  GstCamTuningLevel black;
  GstCamTuningLevel white;
  /* The light in kelvin, for which the matrix and the shading were chosen. */
  gdouble temperature;
  gdouble matrix[9];
  /* As in GstCamIspParams. These and the tuning last until the next state. */
  const GstCamIspPoints *curve;
  const GstCamIspPoints *decompand;
  const GstCamIspGrid *shading;
  GstCamTuning *tuning;
  /* All that a controller has asked for in this stream. */
  GstCamControlFields controlled;
  gboolean night;
  /* The GstCamIspOrigin of each property, by its slot. */
  guint8 origins[GST_CAM_ISP_N_SLOTS];
  /* Changes whenever the rest does. */
  guint serial;
} GstCamIspState;

/* @member is one of GstCamIspValues. */
#define GST_CAM_ISP_ORIGIN(state, member) \
  ((state)->origins[GST_CAM_ISP_SLOT ( \
      G_STRUCT_OFFSET (GstCamIspValues, member))])
#define GST_CAM_ISP_IS_GIVEN(state, member) \
  (GST_CAM_ISP_ORIGIN (state, member) >= GST_CAM_ISP_FROM_USER)
