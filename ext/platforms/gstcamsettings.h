/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera's settings as standard V4L2 controls on its `control_files`. The
 * setters fail as GstCamCameraOps.set does. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

gboolean gst_cam_settings_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error);

gboolean gst_cam_settings_set_by_name (
    GstCamCamera *camera, const gchar *name, gint32 value, GError **error);

gboolean gst_cam_settings_has_lens (GstCamCamera *camera);
