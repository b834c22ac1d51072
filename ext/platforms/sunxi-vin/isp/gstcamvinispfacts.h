/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What `gst-cam selftest` can settle about Allwinner's ISP. */

#pragma once

#include "ext/platforms/gstcamfact.h"

extern const GstCamFact gst_cam_vin_isp_facts[];
