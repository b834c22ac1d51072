/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Our DNGPrivateData, for what DNG has no tag or too few digits: the project's
 * name, the frame in JSON and its tuning file, each ended by a NUL. */

#pragma once

#include "ext/dng/gstcamdng.h"

/* A tuning with its text, since turning one into the other takes longer than
 * the pixels do. Starts as zeros. */
typedef struct
{
  GstCamTuning *tuning;
  gchar *text;
} GstCamDngCache;

void gst_cam_dng_cache_clear (GstCamDngCache *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstCamDngCache, gst_cam_dng_cache_clear)

GString *gst_cam_dng_private_write (
    const GstCamDng *dng, GstCamDngCache *cache);

/* Leaves @dng without a tuning if the data is someone else's. Else @bits is the
 * sensor's depth. */
gboolean gst_cam_dng_private_read (GstCamDng *dng, const gchar *data,
    gsize size, GstCamDngCache *cache, guint *bits, GError **error);
