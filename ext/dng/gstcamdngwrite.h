/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/dng/gstcamdngprivate.h"

/* @dng has a tuning, and @pixels lie as its layout says. */
GBytes *gst_cam_dng_write (const GstCamDng *dng, const guint8 *pixels,
    GstCamDngCache *cache, GError **error);
