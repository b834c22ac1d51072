/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Linux's OV5640 driver has both frame intervals and blanking controls. On a
 * parallel bus only the intervals are true, and on CSI-2 only the blanking. */

#pragma once

#include "ext/io/gstcamfile.h"
#include "ext/io/gstcammode.h"

/* On a parallel bus, sets the usual rate and returns the line time of a mode of
 * @height; otherwise 0. */
gdouble gst_cam_ov5640_find_line_us (GstCamFile *file, guint height);

/* On CSI-2, sets the blanking for @rate. FALSE if the mode cannot reach it. */
gboolean gst_cam_ov5640_set_rate (
    GstCamFile *file, guint width, guint height, GstCamRate rate);

/* After STREAMON, which writes the mode's own frame length over the control's.
 */
void gst_cam_ov5640_renew_blanking (GstCamFile *file);
