/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sensor module that does what a description's tables say. */

#pragma once

#include "ext/config/sensor/gstcamsensordesc.h"
#include "gst/cam/gstcamsensor.h"

/* Whether @desc has modes. */
gboolean gst_cam_table_sensor_is_possible (const GstCamSensorDesc *desc);

/* Fills in @module and returns the `state` for its GstCamSensor, to be freed
 * with g_free(). @desc must outlive it. */
gpointer gst_cam_table_sensor_new (
    const GstCamSensorDesc *desc, GstCamSensorModule *module);
