/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Caps with memory:DMABuf, and from GStreamer 1.24 with the format DMA_DRM. All
 * else in the negotiation sees plain structures, of which these have a mark. */

#pragma once

#include <gst/gst.h>

/* Appends to @caps the DMABuf forms of the video/x-raw in @plain. */
void gst_cam_dma_caps_append (GstCaps *caps, const GstCaps *plain);

/* @wanted, and at the end its DMABuf structures as marked plain ones. */
GstCaps *gst_cam_dma_caps_unfold (const GstCaps *wanted);

/* @s may be NULL. The mark survives an intersection. */
gboolean gst_cam_dma_caps_is_marked (const GstStructure *s);

/* What downstream is told for the fixed caps @plain, marked or not. */
GstCaps *gst_cam_dma_caps_fold (GstCaps *plain);
