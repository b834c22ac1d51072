/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The raw image of a DNG: its shape, its levels and its samples. */

#pragma once

#include "ext/dng/gstcamtiff.h"
#include "ext/io/gstcamformat.h"
#include "gst/isp/gstcamcfa.h"

typedef struct
{
  GstCamLayout layout;
  GstCamCfa cfa;
  /* In the layout's codes. */
  gdouble black;
  gdouble white;
} GstCamDngMosaic;

/* The active area of the present directory's image, with one black level for
 * all of it. Given @own_bits, the samples have that depth and stay as they are.
 */
GBytes *gst_cam_dng_mosaic_read (
    GstCamDngMosaic *self, GstCamTiff *file, guint own_bits, GError **error);
