/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A receiver that stores what it is sent, by a sensor that we drive ourselves
 * over I2C, directly or through a GMSL link. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

GstCamCamera *gst_cam_bridge_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);
