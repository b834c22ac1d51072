/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera's settings. The setters fail as GstCamCameraOps.set does. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

/* These two go by the platform's operation, if it has one. */
gboolean gst_cam_camera_set (
    GstCamCamera *self, GstCamSetting setting, gdouble value, GError **error);
gboolean gst_cam_camera_has_lens (GstCamCamera *self);

/* FALSE also where only an attempt would tell. */
gboolean gst_cam_camera_lacks_flash (GstCamCamera *self);

/* The rest go by the standard V4L2 controls on the `control_files`. */
gboolean gst_cam_settings_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error);

gboolean gst_cam_settings_set_by_name (
    GstCamCamera *camera, const gchar *name, gint32 value, GError **error);

/* Whether the flips are as a GST_CAM_SETTING_FLIP of 0 would set them. */
gboolean gst_cam_settings_is_upright (GstCamCamera *camera);

gboolean gst_cam_settings_has_lens (GstCamCamera *camera);
