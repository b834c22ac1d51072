/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an RDK camera can really deliver; its nodes list more. */

#pragma once

#include "ext/platforms/rdk/gstcamrdkcamera.h"

/* Modes that pass the vendor's ISP have a `sensor_code` of 0. */
gboolean gst_cam_rdk_list_modes (
    GstCamCamera *camera, GArray *modes, GError **error);

/* Sets the `sensor_` fields of @mode; for a code of 0 the driver picks one. */
gboolean gst_cam_rdk_set_sensor_mode (
    GstCamRdkCamera *self, const GstCamMode *mode, GError **error);
