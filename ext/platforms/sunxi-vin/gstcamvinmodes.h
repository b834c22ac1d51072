/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver lists sizes only, so each sensor mode is selected in turn and then
 * read from the sensor. */

#pragma once

#include "ext/platforms/sunxi-vin/gstcamvincamera.h"

/* For GstCamCameraOps. */
gboolean gst_cam_vin_list_modes (
    GstCamCamera *camera, GArray *modes, GError **error);
