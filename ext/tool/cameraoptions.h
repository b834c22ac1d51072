/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The options that choose a camera, as camsrc's properties do. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

extern const GOptionEntry tool_camera_options[];

/* What the user has given. Fails with a wrong call. */
gboolean tool_camera_options_get (
    GstCamOptions *options, guint *index, GError **error);

/* The same for a report. */
gchar *tool_camera_options_describe (void);
