/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/gstvideofilter.h>

#define GST_TYPE_CAM_WARP (gst_cam_warp_get_type ())
#define GST_CAM_WARP(object) \
  G_TYPE_CHECK_INSTANCE_CAST (object, GST_TYPE_CAM_WARP, GstCamWarp)

/* GstVideoFilter lacks what G_DECLARE_FINAL_TYPE needs before 1.16. */
typedef struct _GstCamWarp GstCamWarp;
typedef GstVideoFilterClass GstCamWarpClass;

GType gst_cam_warp_get_type (void);
