/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc's own properties. */

#pragma once

#include "ext/elements/base/gstcamstartup.h"
#include "ext/elements/negotiate/gstcammodecaps.h"
#include "ext/platforms/gstcamcamera.h"
#include "gst/props/gstcamprop.h"

typedef struct
{
  gchar *config;
  guint camera;
  gchar *sensor;
  gchar *sensor_mode;
  gint i2c_bus;
  guint i2c_address;
  GstCamIspMode isp;
  gdouble cpu_budget;
  GstCamStartup startup;
  gboolean use_libv4l2;
  gdouble exposure_us;
  gdouble gain;
  GstCamTestPattern test_pattern;
  GstCamWdrMode wdr_mode;
  gdouble lens_position;
  GstCamFlashMode flash_mode;
  GstStructure *extra_controls;
  GstStructure *vendor_params;
} GstCamSrcProps;

#define GST_CAM_SRC_N_PROPS 18

extern const GstCamProp gst_cam_src_props[GST_CAM_SRC_N_PROPS];
