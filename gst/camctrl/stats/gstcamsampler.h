/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Statistics from the pixels, for frames whose meta has none. */

#pragma once

#include "gst/cam/gstcammeta.h"

typedef struct _GstCamSampler GstCamSampler;

/* NULL if frames with these caps cannot be read. Free it with g_free(). */
GstCamSampler *gst_cam_sampler_new (const GstCaps *caps);

gboolean gst_cam_sampler_is_bayer (const GstCamSampler *self);

/* Gives linear zone means of the pixels as they are, and no histogram. The
 * zones' focus takes ten times as long, and is 0 without @focus.
 * Fails if the buffer cannot be mapped or holds no whole frame. */
gboolean gst_cam_sampler_sample (GstCamSampler *self, GstBuffer *buffer,
    const GstCamFrameMeta *meta, gboolean focus, GstCamStats *stats);
