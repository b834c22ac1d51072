/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The drivers for the A10 and A20, with their private format. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

#define GST_CAM_TVD_LEGACY_DRIVER "tvd"

GstCamCamera *gst_cam_tvd_legacy_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamTvLayout *layout,
    GError **error);
