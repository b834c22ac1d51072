/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camautosrc under autovideosrc, which tries sources by rank. v4l2src opens any
 * node, also one that it cannot show; so camautosrc ranks higher, and declines
 * the cameras that v4l2src does well. */

#pragma once

#include <gst/gst.h>

#define GST_CAM_AUTOPLUG_RANK (GST_RANK_PRIMARY + 1)

/* For the way to READY. FALSE if autovideosrc is trying @source, and should go
 * on to the next. */
gboolean gst_cam_autoplug_accepts (GstElement *source);
