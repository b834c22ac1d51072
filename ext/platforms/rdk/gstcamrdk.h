/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* D-Robotics' RDK X5 and S100 in V4L2 mode. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

extern const GstCamPlatform gst_cam_rdk_platform;
