/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/io/gstcamformat.h"

/* Converts, and scales with a filter. It crops around the centre, so that the
 * picture keeps its proportions, unless it is to @stretch. */
GstVideoConverter *gst_cam_scaler_new (
    GstVideoInfo in, GstVideoInfo out, gboolean stretch, GError **error);
