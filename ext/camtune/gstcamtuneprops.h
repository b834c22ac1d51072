/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The live properties of the camera elements, as JSON. This is the only way
 * from a request to an element, and no name of a file or device passes it. */

#pragma once

#include <gst/gst.h>
#include <json-glib/json-glib.h>

/* Adds the member "elements". */
void gst_cam_tune_props_describe (GPtrArray *chain, JsonObject *state);

/* @body is JSON with "element", "property" and "value"; a null value is the
 * default. The error is G_IO_ERROR_PERMISSION_DENIED or
 * G_IO_ERROR_INVALID_ARGUMENT. */
gboolean gst_cam_tune_props_set (
    GPtrArray *chain, const gchar *body, GError **error);
