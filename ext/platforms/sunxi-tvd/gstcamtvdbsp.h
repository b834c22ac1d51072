/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vendor's driver since Linux 3.10: a node for each decoder. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

#define GST_CAM_TVD_BSP_DRIVER "sunxi-tvd"

/* Opens the node that @layout needs, which may be another than @location's. */
GstCamCamera *gst_cam_tvd_bsp_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamTvLayout *layout,
    GError **error);
