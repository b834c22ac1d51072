/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The libraries from which the RDK's V4L2 mode takes a sensor's gains. */

#pragma once

#include "ext/sensor/gstcamgainlut.h"

/* Reads a lib<sensor>_v4l2.so of the RDK S100 or X5, which runs its code. */
gboolean gst_cam_gain_lut_load_helper (const gchar *path,
    GstCamGainLut *analogue, GstCamGainLut *digital, GError **error);
