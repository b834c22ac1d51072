/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/platforms/gstcamplatform.h"

/* Reads the ISP file that a video config names for @camera. */
gboolean gst_cam_k510_check (const GstCamBoardCamera *camera,
    GstCamLinkStream *stream, GPtrArray *warnings, GError **error);
