/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A frame of an evenly lit surface, and the shading table that it gives. */

#pragma once

#include "ext/calibrate/gstcamrawimage.h"

/* Fills all but the temperature. */
gboolean gst_cam_flat_find_shading (const GstCamRawImage *raw,
    const GstCamRawLevels *levels, GstCamTuningShading *shading,
    GError **error);
