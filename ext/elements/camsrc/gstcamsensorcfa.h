/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The 4x4 colour pattern of a sensor's frames. */

#pragma once

#include "ext/platforms/gstcamcamera.h"
#include "gst/isp/gstcamcfa.h"

/* By the sensor's description, the mode, and the GstCamFlip that the camera
 * does. Warns if the frames go through an ISP that does not know of it. */
GstCamCfa gst_cam_sensor_cfa_choose (
    GstElement *src, const GstCamCaptureConfig *config, guint flips);
