/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A decoder's picture controls, from our scale to the driver's. */

#pragma once

#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamdecoder.h"

/* Maps -1, 0 and 1 to the control's `min`, `initial` and `max`; NAN as 0. */
gint32 gst_cam_picture_scale (const GstCamV4l2Control *control, gdouble value);

/* Writes each value that is not NAN to its control, if that is writable. A
 * control's code in @avoided, which may be NULL, gives way to the next one. */
gboolean gst_cam_picture_set (GstCamFile *file,
    const GstCamV4l2Control controls[GST_CAM_TV_N_CONTROLS],
    const gint32 *avoided, const gdouble values[GST_CAM_TV_N_CONTROLS],
    GError **error);
