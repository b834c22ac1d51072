/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pipeline's warnings, for as long as their causes last. One that names
 * properties lasts until any of them is set; any other until frames have come
 * for a while. All calls are thread-safe. */

#pragma once

#include <gst/gst.h>
#include <json-glib/json-glib.h>

typedef struct _GstCamTuneWarnings GstCamTuneWarnings;

GstCamTuneWarnings *gst_cam_tune_warnings_new (void);

void gst_cam_tune_warnings_free (GstCamTuneWarnings *self);

void gst_cam_tune_warnings_clear (GstCamTuneWarnings *self);

/* In the thread that posts @message. */
void gst_cam_tune_warnings_add (GstCamTuneWarnings *self, GstMessage *message);

/* @property is about to be set. */
void gst_cam_tune_warnings_setting (
    GstCamTuneWarnings *self, const gchar *property);

/* In the thread that has notified of @property. */
void gst_cam_tune_warnings_notified (
    GstCamTuneWarnings *self, const gchar *property);

/* Adds the member "warnings" to @state, and "warning" to each of its
 * "elements"' properties with whose name one begins. @last_frame is a monotonic
 * time. */
void gst_cam_tune_warnings_describe (
    GstCamTuneWarnings *self, gint64 last_frame, JsonObject *state);
