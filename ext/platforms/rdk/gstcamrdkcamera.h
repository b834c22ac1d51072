/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One sensor of an RDK board, with its raw, ISP and scaler nodes. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

GstCamCamera *gst_cam_rdk_camera_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);
