/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstPreset for camautosrc. GStreamer's own would store every property, and so
 * turn what a controller or a tuning has chosen into the user's choice. */

#pragma once

#include <gst/gst.h>

void gst_cam_preset_interface_init (gpointer interface, gpointer data);

/* The user has set the property @name, which is a static string. Thread-safe.
 */
void gst_cam_preset_note (GstElement *element, const gchar *name);
