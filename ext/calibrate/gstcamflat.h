/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A frame of an evenly lit surface, and the shading table that it gives. */

#pragma once

#include "ext/calibrate/gstcamrawimage.h"

/* Replaces the shading of @tuning, which is of no use after a failure. */
gboolean gst_cam_flat_calibrate (const GstCamRawImage *raw,
    const GstCamRawLevels *levels, GstCamTuning *tuning, GError **error);

/* The most that a colour anywhere strays from the centre's, in percent, after
 * the shading of @tuning if there is one. */
gdouble gst_cam_flat_unevenness (const GstCamRawImage *raw,
    const GstCamRawLevels *levels, const GstCamTuning *tuning);
