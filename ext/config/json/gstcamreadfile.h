/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Reads a regular file, and never waits for a pipe or opens a device. Stops
 * soon after @limit bytes, so a longer result means that the file is too large.
 * Errors are GST_CAM_ERROR_CONFIG. */
GBytes *gst_cam_read_file (const gchar *path, gsize limit, GError **error);
