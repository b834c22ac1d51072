/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner's sunxi-vin, from the 4.9 kernels to the split BSP. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

extern const GstCamPlatform gst_cam_vin_platform;
