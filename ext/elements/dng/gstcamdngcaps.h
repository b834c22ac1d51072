/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What camdngenc and camdngdec share towards other elements. */

#pragma once

#include <gst/gst.h>

#define GST_CAM_DNG_MEDIA_TYPE "image/x-adobe-dng"

/* The pad that faces @raw_direction has raw frames, and the other files. */
void gst_cam_dng_add_templates (
    GstElementClass *klass, GstPadDirection raw_direction);

GstPad *gst_cam_dng_add_pad (GstElement *element, const gchar *name);

/* Values of GST_TAG_IMAGE_ORIENTATION, by TIFF's number less one. */
extern const gchar *const gst_cam_dng_orientations[8];
