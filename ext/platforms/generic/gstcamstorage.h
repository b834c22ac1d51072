/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* In which formats a receiver's node can store what arrives on its bus. */

#pragma once

#include "ext/io/gstcamsubdev.h"
#include "ext/platforms/gstcamplatform.h"

/* The formats (GstCamFormat) that @node truly makes of @bus_code. */
GPtrArray *gst_cam_storage_list (GstCamNode *node, guint32 bus_code);

/* Whether @node takes the size as it is. */
gboolean gst_cam_storage_takes (
    GstCamNode *node, const GstCamFormat *format, guint width, guint height);

/* Several of a sensor's codes can give one format at one size. FALSE if @modes
 * has @mode from a code that is as good; worse ones are taken out. */
gboolean gst_cam_storage_make_room (GArray *modes, const GstCamMode *mode);

/* Appends @mode, of one size and rate, in each finished format that @node makes
 * of @bus_code. */
void gst_cam_storage_add_modes (
    GstCamNode *node, guint32 bus_code, GstCamMode mode, GArray *modes);

/* Whether @node makes frames of fields that arrive one by one. */
gboolean gst_cam_storage_weaves (const GstCamNode *node);

/* Sets @node to @stream's mode and size. */
gboolean gst_cam_storage_configure (
    GstCamNode *node, GstCamStream *stream, GError **error);
