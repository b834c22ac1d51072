/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mainline V4L2: plain video nodes, and sensors in a media graph. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

extern const GstCamPlatform gst_cam_generic_platform;
