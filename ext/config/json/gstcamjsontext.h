/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define GST_CAM_JSON_MAX_BYTES (4 * 1024 * 1024)
#define GST_CAM_JSON_MAX_DEPTH 32
#define GST_CAM_JSON_MAX_VALUES 200000

/* Rewrites a file as people save it into strict JSON, of a form from which
 * json-glib loses nothing: every scalar but null becomes a string, and every
 * key gets a unique prefix that ends in ':'. @lines (of guint) receives the
 * line of each value, in the order of the text. */
gchar *gst_cam_json_text_normalize (const gchar *name, const guint8 *data,
    gsize size, GArray *lines, GError **error);

/* A finite decimal or 0x number that fills all of @text. */
gboolean gst_cam_json_text_to_number (const gchar *text, gdouble *number);

/* The start of @text, made fit for a message. @length may be -1. */
gchar *gst_cam_json_text_excerpt (const gchar *text, gssize length);
