/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An open K510 camera: finding its modes, and setting it up for a stream. */

#pragma once

#include "ext/platforms/k510/gstcamk510isp.h"
#include "ext/platforms/k510/gstcamk510sensor.h"

typedef struct
{
  GstCamCamera camera;
  GstCamK510Port port;
  GstCamNode *nodes[GST_CAM_K510_N_OUTPUTS];
  GstCamFile *sensor_file;
  GstCamK510SensorControl *sensor;
  GstCamK510Isp isp;

  /* The sensor's controls are ours; a listing leaves them alone. */
  gboolean taken_over;
  gboolean upside_down;
  guint bits;
  guint n_outlines[GST_CAM_K510_N_OUTPUTS];
  /* Between `starting` and `started`, with the hub's lock. */
  gboolean starting;
  gboolean streaming;
} GstCamK510Camera;

/* This camera's part of the user's video config, or NULL. */
const GstCamK510Sensor *gst_cam_k510_file_section (GstCamK510Camera *self);

/* The ISP's keys as the properties have them now. */
GstCamK510Settings *gst_cam_k510_resolve_keys (GstCamK510Camera *self);

/* For GstCamCameraOps. */
gboolean gst_cam_k510_list_modes (
    GstCamCamera *camera, GArray *modes, GError **error);

gboolean gst_cam_k510_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error);
