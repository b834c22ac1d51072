/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Hands each cell of the frames that leave a tvdsrc's `src` to the request pad
 * of its input. It runs in that pad's thread. */

#pragma once

#include "ext/platforms/common/gstcamdecoder.h"

typedef struct _GstTvdSplitter GstTvdSplitter;

/* The request pads are @owner's, and @source is @owner or one that captures for
 * it. @layout is that of its frames, and is borrowed. */
GstTvdSplitter *gst_tvd_splitter_new (
    GstElement *owner, GstElement *source, const GstCamTvLayout *layout);

/* Once the source has stopped. */
void gst_tvd_splitter_free (GstTvdSplitter *self);

/* A bit for each input that has a request pad on @element. */
guint gst_tvd_requested_inputs (GstElement *element);
