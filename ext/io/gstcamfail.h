/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/cam/gstcamerror.h"

/* Sets a GST_CAM_ERROR and returns FALSE. */
gboolean gst_cam_fail (GError **error, GstCamError code, const gchar *format,
    ...) G_GNUC_PRINTF (3, 4);
