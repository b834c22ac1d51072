/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the DNG files in a stream of buffers of any size, and reads them. */

#pragma once

#include "ext/dng/gstcamdng.h"

typedef struct _GstCamDngSplitter GstCamDngSplitter;

GstCamDngSplitter *gst_cam_dng_splitter_new (void);

void gst_cam_dng_splitter_free (GstCamDngSplitter *self);

/* Takes @input. Fails if it begins a file before the last one is complete. */
gboolean gst_cam_dng_splitter_push (GstCamDngSplitter *self, GstBuffer *input,
    gboolean begins_file, GError **error);

/* The pixels of the next file, which @dng, an initialised one, then describes.
 * NULL without an error asks for more, unless this is the @end. */
GBytes *gst_cam_dng_splitter_next (
    GstCamDngSplitter *self, gboolean end, GstCamDng *dng, GError **error);

void gst_cam_dng_splitter_flush (GstCamDngSplitter *self);
