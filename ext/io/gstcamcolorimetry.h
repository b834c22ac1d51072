/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/videodev2.h>

#include "ext/io/gstcamformat.h"

/* All UNKNOWN if the driver names no colour space. */
GstVideoColorimetry gst_cam_colorimetry_from_v4l2 (
    const GstCamFormat *format, const struct v4l2_pix_format_mplane *pix);
