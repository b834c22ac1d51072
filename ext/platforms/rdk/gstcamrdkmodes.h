/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An open RDK camera, and what it can really deliver; its nodes list more. */

#pragma once

#include "ext/config/vendor/rdk/gstcamrdkfile.h"
#include "ext/platforms/common/gstcamsensorpad.h"
#include "ext/platforms/rdk/gstcamrdkscene.h"

/* The X5's scaler writes a width rounded down to this, whatever it reports. */
#define GST_CAM_RDK_X5_WIDTH_STEP 16

typedef struct
{
  guint width;
  guint height;
} GstCamRdkSize;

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
  /* GstCamStream for each scaler channel that has to run for nobody, and their
   * GstCamQueue while they do. */
  GArray *idle_streams;
  GPtrArray *idle_queues;
} GstCamRdkCamera;

/* Modes that pass the vendor's ISP have a `sensor_code` of 0. */
gboolean gst_cam_rdk_list_modes (
    GstCamCamera *camera, GArray *modes, GError **error);

/* The least and the largest size of the scaler channel @output, for the sensor
 * size of @mode. */
void gst_cam_rdk_get_scaler_limits (const GstCamRdkCamera *self,
    const GstCamRdkOutput *output, const GstCamMode *mode, GstCamRdkSize *min,
    GstCamRdkSize *max);

/* Sets the `sensor_` fields of @mode; for a code of 0 the driver picks one. */
gboolean gst_cam_rdk_set_sensor_mode (
    GstCamRdkCamera *self, const GstCamMode *mode, GError **error);
