/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A TV decoder with the standard calls for inputs and standards: on its video
 * node, or on its sub-device in a media graph. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

/* Whether the node at @path has an input with TV standards. */
gboolean gst_cam_analog_is_decoder (GstCamSys *sys, const gchar *path);

GstCamCamera *gst_cam_analog_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamTvLayout *layout,
    GError **error);
