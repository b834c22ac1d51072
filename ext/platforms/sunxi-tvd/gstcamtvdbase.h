/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What all of Allwinner's decoder drivers have in common. */

#pragma once

#include "ext/platforms/common/gstcamdecoder.h"

/* The first member of each driver's own struct. */
typedef struct
{
  GstCamDecoder decoder;
  GstCamNode *node;
} GstCamTvdBase;

/* Takes @node and claims it. NULL if somebody else has. */
gpointer gst_cam_tvd_base_new (gsize size, const GstCamCameraOps *camera_ops,
    const GstCamDecoderOps *ops, GstCamNode *node, const GstCamTvLayout *layout,
    GError **error);

gboolean gst_cam_tvd_base_list_modes (
    GstCamCamera *camera, GArray *modes, GError **error);

void gst_cam_tvd_base_close (GstCamCamera *camera);

/* Describes the frames as the hardware writes them; what the drivers report of
 * stride, format and fields is wrong or missing. A stream may begin with
 * @n_unwritten buffers that hold no picture. */
void gst_cam_tvd_base_describe (GstCamTvdBase *self,
    GstCamCaptureConfig *config, GstCamQuirks quirks, guint n_unwritten);

/* A standard S_FMT for NV12. Its answer is ignored: few drivers give one. */
gboolean gst_cam_tvd_base_set_size (
    GstCamTvdBase *self, guint width, guint height, GError **error);
