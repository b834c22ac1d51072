/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GMSL modules with an ISP of their own, which send 16 bits a pixel as YUV
 * 4:2:2 in the one mode that the board file names. */

#pragma once

#include "ext/platforms/gstcamplatform.h"
#include "ext/serdes/gstcambandwidth.h"

gboolean gst_cam_yuv_module_knows (const gchar *name);

/* Whether it is one that streams without being told to. */
gboolean gst_cam_yuv_module_is_fixed (const gchar *name);

/* What the known module @name sends. The size is 0 if @wiring has to give it
 * and does not. */
GstCamLinkStream gst_cam_yuv_module_stream (
    const gchar *name, const GstCamBoardCamera *wiring);

/* Unless it @drives the link it only captures, which takes a fixed module. */
GstCamCamera *gst_cam_yuv_module_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    gboolean drives, GError **error);
