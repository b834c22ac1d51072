/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The four outputs of a K510 ISP: their modes, and how frames lie in memory. */

#pragma once

#include "ext/platforms/gstcamcamera.h"
#include "ext/platforms/k510/gstcamk510hub.h"
#include "ext/platforms/k510/gstcamk510sensor.h"

/* Appends the modes (GstCamMode) of a sensor that runs with @timing. */
void gst_cam_k510_outputs_list (const GstCamK510Port *port,
    const GstCamK510Timing *timing, const GstCamK510Settings *isp,
    GArray *modes);

/* The video config that uses the outputs of @config's streams and no other. */
GstCamK510Video *gst_cam_k510_outputs_describe (const GstCamK510Port *port,
    const GstCamK510Timing *timing, const GstCamCaptureConfig *config);

/* Sets the formats of the pad on @isp and of the stream's node. */
gboolean gst_cam_k510_outputs_set_up (GstCamStream *stream,
    const GstCamK510Sensor *sensor, GstCamFile *isp, GError **error);
