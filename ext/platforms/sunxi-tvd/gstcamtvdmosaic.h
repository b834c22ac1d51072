/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The node of the vendor's driver that joins several decoders in one frame. */

#pragma once

#include "ext/platforms/common/gstcamdecoder.h"

/* Fails as busy if one of the decoders that have @cells is in use; any, if that
 * is NULL. */
GstCamNode *gst_cam_tvd_mosaic_open_node (
    GstCamSys *sys, const guint8 *cells, GError **error);

/* Takes @node. */
GstCamCamera *gst_cam_tvd_mosaic_open (
    GstCamNode *node, const GstCamTvLayout *layout, GError **error);
