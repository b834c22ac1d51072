/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lets a driver capture into the DMABUFs of downstream's pool. A filled buffer
 * leaves only in exchange for an empty one, so the driver never runs short. */

#pragma once

#include "ext/capture/gstcamframeset.h"

typedef struct _GstCamImporter GstCamImporter;

/* NULL unless the driver imports and @pool has enough buffers in its layout:
 * @needed for the driver, besides the @n_held that downstream keeps. */
GstCamImporter *gst_cam_importer_new (const GstCamStream *stream,
    GstBufferPool *pool, guint needed, guint n_held);

/* Stops the queue. */
void gst_cam_importer_free (GstCamImporter *self);

/* Borrowed. */
GstCamQueue *gst_cam_importer_queue (GstCamImporter *self);

/* Completes @picture from its frame, and takes over giving that back, also on
 * failure. */
gboolean gst_cam_importer_wrap (
    GstCamImporter *self, GstCamPicture *picture, GError **error);
