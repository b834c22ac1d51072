/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rectangles that the ISP draws on main, ds0 and ds1. */

#pragma once

#include "ext/platforms/k510/gstcamk510setup.h"

/* For GstCamCameraOps. */
gboolean gst_cam_k510_draw_outlines (GstCamCamera *camera,
    const GstCamStream *stream, const GstCamOutline *outlines, guint count);
