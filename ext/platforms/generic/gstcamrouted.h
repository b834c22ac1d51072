/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor with a kernel driver, in a media graph that we have to set up. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

GstCamCamera *gst_cam_routed_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);
