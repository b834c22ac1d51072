/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Names are equal regardless of ASCII case, and of '-' against '_'. These two
 * suit a GHashTable. */
gboolean gst_cam_spelling_equal (gconstpointer a, gconstpointer b);
guint gst_cam_spelling_hash (gconstpointer name);

/* The string in @known that takes the fewest edits; NULL if there is none. */
const gchar *gst_cam_spelling_nearest (
    const gchar *name, const GPtrArray *known);
