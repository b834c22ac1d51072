/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Canaan K510: two sensors, each with an ISP that has four outputs. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

extern const GstCamPlatform gst_cam_k510_platform;
