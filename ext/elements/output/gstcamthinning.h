/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Picks the frames for a pad that is slower than the sensor. */

#pragma once

#include "ext/io/gstcammode.h"

/* All zero at first. */
typedef struct
{
  gboolean has_begun;
  gint64 due_ns;
} GstCamThinning;

/* Whether the pad gets the frame that began at @start_ns. */
gboolean gst_cam_thinning_takes (
    GstCamThinning *self, GstCamRate pad, GstCamRate sensor, gint64 start_ns);
