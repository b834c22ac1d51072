/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib-object.h>
#include <gst/cam/cam-prelude.h>
#include <gst/cam/gstcamtypes.h>

G_BEGIN_DECLS

#define GST_TYPE_CAM_GUIDE (gst_cam_guide_get_type ())

GST_CAM_API GType gst_cam_guide_get_type (void);

GST_CAM_API GstCamGuide *gst_cam_guide_new (void);

GST_CAM_API GstCamGuide *gst_cam_guide_ref (GstCamGuide *guide);

GST_CAM_API void gst_cam_guide_unref (GstCamGuide *guide);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamGuide, gst_cam_guide_unref)

G_END_DECLS
