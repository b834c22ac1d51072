/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The live properties of the camera elements, as JSON. This is the only way
 * from a request to an element, and no name of a file or device passes it. */

#pragma once

#include "ext/camtune/gstcamtunewatch.h"

/* Adds the member "elements". */
void gst_cam_tune_props_describe (
    GPtrArray *chain, const GstCamTuneFacts *facts, JsonObject *state);

/* NULL unless @body is a JSON object. */
JsonObject *gst_cam_tune_props_parse (const gchar *body);

/* @object has "element", "property" and "value"; a null value resets it. It and
 * @watch may be NULL. The error is G_IO_ERROR_PERMISSION_DENIED or
 * G_IO_ERROR_INVALID_ARGUMENT. */
gboolean gst_cam_tune_props_set (GPtrArray *chain, JsonObject *object,
    GstCamTuneWatch *watch, GError **error);

/* To the tuning's value if it has one, else to the default. */
void gst_cam_tune_props_reset (GstElement *element, const gchar *name);
