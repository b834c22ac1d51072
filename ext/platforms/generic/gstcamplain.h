/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera that is one video node and looks after its own sensor. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

GstCamCamera *gst_cam_plain_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);
