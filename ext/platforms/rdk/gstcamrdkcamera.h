/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One sensor of an RDK board, with its raw, ISP and scaler nodes. */

#pragma once

#include "ext/config/gstcamrdkfile.h"
#include "ext/platforms/gstcamsensorpad.h"
#include "ext/platforms/rdk/gstcamrdkscene.h"

typedef struct
{
  GstCamCamera camera;
  GstCamRdkChain *chain;
  /* A GstCamNode for each of the chain's outputs. */
  GPtrArray *nodes;
  /* A bit for each output that may be used. */
  guint offered;
  /* Its file is a reference of ours: the sensor's sub-device or, failing that,
   * a node. */
  GstCamSensorPad sensor;
  /* From an RDK board file, or NULL. */
  const GstCamRdkPort *port;
  /* As last configured. */
  gboolean uses_isp;
} GstCamRdkCamera;

GstCamCamera *gst_cam_rdk_camera_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);
