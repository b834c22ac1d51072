/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/elements/base/gstcambasesrc.h"
#include "ext/elements/base/gstcamownership.h"

#define GST_TYPE_CAM_SRC (gst_cam_src_get_type ())
G_DECLARE_FINAL_TYPE (GstCamSrc, gst_cam_src, GST, CAM_SRC, GstCamBaseSrc)

GstCamOwnership *gst_cam_src_get_ownership (GstCamSrc *self);

/* What a frame that is being pushed needs to be upright. Thread-safe. */
GstCamTurn gst_cam_src_get_turn (GstCamSrc *self, GstBuffer *buffer);
