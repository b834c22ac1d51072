/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A frame in the forms that the page shows and saves. */

#pragma once

#include <gst/video/video.h>

/* Both fail for Bayer frames. This one is at most 1280 pixels wide. */
GBytes *gst_cam_tune_picture_to_jpeg (GstSample *frame, GError **error);

/* Exact RGB of @part, which has to lie in the frame; NULL is all of it. Rows
 * are not padded. */
GBytes *gst_cam_tune_picture_to_rgb (
    GstSample *frame, const GstVideoRectangle *part, GError **error);

/* FALSE if @caps, which may be NULL, have none. */
gboolean gst_cam_tune_picture_get_size (GstCaps *caps, gint size[2]);

gboolean gst_cam_tune_picture_is_bayer (GstCaps *caps);

/* Whether camdngenc is installed. */
gboolean gst_cam_tune_picture_has_dng (void);

GBytes *gst_cam_tune_picture_to_dng (GstSample *raw, GError **error);
