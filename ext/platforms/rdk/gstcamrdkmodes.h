/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an RDK camera can really deliver; its nodes list more. */

#pragma once

#include "ext/platforms/rdk/gstcamrdkcamera.h"

/* Modes that pass the vendor's ISP have a `sensor_code` of 0. */
gboolean gst_cam_rdk_list_modes (
    GstCamCamera *camera, GArray *modes, GError **error);

/* Puts the sensor into @mode, which has a `sensor_code`. */
gboolean gst_cam_rdk_set_sensor_mode (
    GstCamRdkCamera *self, const GstCamMode *mode, GError **error);
