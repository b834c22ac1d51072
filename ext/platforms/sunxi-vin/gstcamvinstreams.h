/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sets up the nodes of one sensor for streaming together. */

#pragma once

#include "ext/platforms/sunxi-vin/gstcamvincamera.h"

/* For GstCamCameraOps. */
gboolean gst_cam_vin_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error);
gboolean gst_cam_vin_started (GstCamCamera *camera, GError **error);
