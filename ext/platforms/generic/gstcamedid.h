/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an HDMI input tells its source that it can take. */

#pragma once

#include <glib.h>
#include <linux/videodev2.h>

#define GST_CAM_EDID_BLOCKS 2
#define GST_CAM_EDID_BLOCK_SIZE 128

/* The timings that our EDID asks for, the preferred one first; FALSE past the
 * end. */
gboolean gst_cam_edid_nth_timings (
    guint index, struct v4l2_dv_timings *timings);

void gst_cam_edid_write (
    guint8 edid[GST_CAM_EDID_BLOCKS][GST_CAM_EDID_BLOCK_SIZE]);
