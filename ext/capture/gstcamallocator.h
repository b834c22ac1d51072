/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lends a queue's buffers out as GstMemory. Each memory is made once, and its
 * buffer returns to the driver when the last user of it, or of a part of it,
 * lets go. That may be long after the allocator was closed. */

#pragma once

#include "ext/io/gstcamqueue.h"

typedef struct _GstCamAllocator GstCamAllocator;

GstCamAllocator *gst_cam_allocator_new (GstCamQueue *queue, gboolean dmabuf);

/* Stops the queue and frees the allocator. */
void gst_cam_allocator_close (GstCamAllocator *self);

/* Takes over giving @frame back, also on failure. */
GstBuffer *gst_cam_allocator_wrap (
    GstCamAllocator *self, const GstCamFrame *frame, GError **error);
