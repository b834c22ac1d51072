/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What all our live sources share: opening, negotiation, the wait for frames,
 * timestamps, latency and restarts. */

#pragma once

#include "ext/elements/base/gstcambasesrcstate.h"

#define GST_TYPE_CAM_BASE_SRC (gst_cam_base_src_get_type ())
#define GST_CAM_BASE_SRC(object) \
  G_TYPE_CHECK_INSTANCE_CAST (object, GST_TYPE_CAM_BASE_SRC, GstCamBaseSrc)
#define GST_CAM_BASE_SRC_CLASS(klass) \
  G_TYPE_CHECK_CLASS_CAST (klass, GST_TYPE_CAM_BASE_SRC, GstCamBaseSrcClass)

GType gst_cam_base_src_get_type (void);

/* For a property that is read when the camera is opened. */
void gst_cam_base_src_request_reopen (GstCamBaseSrc *self, GParamSpec *pspec);

/* For a property that shape_modes applies. */
void gst_cam_base_src_request_relist (GstCamBaseSrc *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamBaseSrc, gst_object_unref)
