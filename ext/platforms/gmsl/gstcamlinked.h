/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Cameras that a board file puts behind a GMSL link. No driver's name gives
 * them away, so this is no GstCamPlatform: it takes the generic one's nodes. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

/* Number @slot of the nodes that may belong to a CSI-2 receiver and have no
 * sensor, or NULL. */
const GstCamLocation *gst_cam_linked_find_node (
    GPtrArray *locations, guint slot);

/* Whether the camera is ours to open, and not a vendor platform's. */
gboolean gst_cam_linked_takes (
    const GstCamLocation *location, const GstCamOptions *options);

GstCamCamera *gst_cam_linked_open (GstCamSys *sys,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);
