/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib-object.h>
#include <gst/cam/cam-prelude.h>
#include <gst/cam/gstcamtypes.h>

G_BEGIN_DECLS

#define GST_TYPE_CAM_STATS (gst_cam_stats_get_type ())

GST_CAM_API GType gst_cam_stats_get_type (void);

GST_CAM_API GstCamStats *gst_cam_stats_new (void);

GST_CAM_API GstCamStats *gst_cam_stats_ref (GstCamStats *stats);

GST_CAM_API void gst_cam_stats_unref (GstCamStats *stats);

GST_CAM_API const GstCamZone *gst_cam_stats_get_zone (
    const GstCamStats *stats, guint column, guint row);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamStats, gst_cam_stats_unref)

G_END_DECLS
