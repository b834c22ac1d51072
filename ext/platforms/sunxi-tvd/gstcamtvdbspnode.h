/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the single nodes and the mosaic of the vendor's driver have in common.
 */

#pragma once

#include "ext/platforms/sunxi-tvd/gstcamtvdbase.h"

#define GST_CAM_TVD_NODE_PREFIX "/dev/video"
/* The numbers that the driver asks for since Linux 4.9. */
#define GST_CAM_TVD_FIRST_NODE 4
#define GST_CAM_TVD_MOSAIC_NODE 8
/* For GstCamDecoder, since Linux 4.9. */
#define GST_CAM_TVD_BSP_CONTROLS \
  (1U << GST_CAM_TV_BRIGHTNESS | 1U << GST_CAM_TV_CONTRAST)

void gst_cam_tvd_bsp_node_describe (
    GstCamTvdBase *self, GstCamCaptureConfig *config);

/* For GstCamDecoderOps. */
gboolean gst_cam_tvd_bsp_node_set_picture (GstCamDecoder *decoder,
    const gdouble values[GST_CAM_TV_N_CONTROLS], GError **error);
