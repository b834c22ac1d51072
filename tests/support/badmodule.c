/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor module from a future that this host does not know. */

#include <gst/cam/gstcamsensor.h>

const GstCamSensorModule gst_cam_sensor_module = {
  .abi_version = GST_CAM_SENSOR_ABI_VERSION + 1,
};
