/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/dng/gstcamdngprivate.h"

/* Returns the pixels, and fills in an initialised @dng, which gets a tuning.
 * @extent is where the last part that counts ends, as far as is known: beyond
 * @size, the failure may pass once there is that much. */
GBytes *gst_cam_dng_read (GstCamDng *dng, const guint8 *data, gsize size,
    GstCamDngCache *cache, guint64 *extent, GError **error);

/* The same for a file. Errors name it. */
GBytes *gst_cam_dng_load (GstCamDng *dng, const gchar *path, GError **error);
