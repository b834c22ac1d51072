/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An HDMI bridge in a media graph. Its one mode is whatever the source sends.
 */

#pragma once

#include "ext/platforms/gstcamplatform.h"

/* Whether @file is a sub-device with digital video timings. */
gboolean gst_cam_hdmi_is_bridge (GstCamFile *file);

GstCamCamera *gst_cam_hdmi_open (
    GstCamSys *sys, const GstCamLocation *location, GError **error);
