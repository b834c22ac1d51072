/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer's video frames as the planes of a warp. Each field of an interlaced
 * frame has planes of its own, so that no sample mixes two moments. */

#pragma once

#include <gst/video/video.h>

#include "gst/warp/gstcamwarpcore.h"

#define GST_CAM_WARP_FORMATS \
  "{ NV12, NV21, NV16, NV61, I420, YV12, Y42B, Y444, YUY2, UYVY, YVYU, " \
  "VYUY, GRAY8, RGB, BGR, RGBx, BGRx, xRGB, xBGR, RGBA, BGRA, ARGB, ABGR }"

/* 1 or 2. */
gint gst_cam_warp_format_count_fields (const GstVideoFrame *frame);

/* Both fill up to GST_CAM_WARP_MAX_PLANES. The first returns how many. */
gint gst_cam_warp_format_describe (
    const GstVideoInfo *info, gint n_fields, GstCamWarpPlaneFormat *planes);

void gst_cam_warp_format_locate (const GstVideoFrame *in, GstVideoFrame *out,
    gint n_fields, GstCamWarpPlane *planes);
