/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells from their pixels how the exposures of two raw frames compare. */

#pragma once

#include <glib.h>

#include "gst/isp/gstcamispparams.h"

#define GST_CAM_BRIGHTNESS_RUNS (40 * 30)

/* All zero stands for no frame. */
typedef struct
{
  gboolean is_known;
  /* The means of short runs of pixels, in codes above black; NaN if clipped. */
  gfloat runs[GST_CAM_BRIGHTNESS_RUNS];
  /* Of all runs, clipped or not. */
  gdouble mean;
} GstCamBrightness;

/* Measures @frame, whose @black is in its codes, and returns its exposure over
 * that of the frame before; 0 if there was none. */
gdouble gst_cam_brightness_follow (GstCamBrightness *self,
    const GstCamIspFormat *format, const GstCamIspFrame *frame, gdouble black);
