/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the page shows of the stream: a picture, camctrl's figures and the
 * pipeline's warnings. It collects them only while somebody asks. All calls
 * but the offer belong to the server's thread, or come before or after it. */

#pragma once

#include <gst/gst.h>
#include <json-glib/json-glib.h>

typedef struct _GstCamTuneWatch GstCamTuneWatch;

/* @owner is not referenced. */
GstCamTuneWatch *gst_cam_tune_watch_new (GstElement *owner);

void gst_cam_tune_watch_free (GstCamTuneWatch *self);

/* For the streaming thread, which it never keeps waiting for a client. */
void gst_cam_tune_watch_offer (
    GstCamTuneWatch *self, GstPad *pad, GstBuffer *buffer);

/* The latest frame as a JPEG, and asks for another. NULL without an error if
 * there is none yet. */
GBytes *gst_cam_tune_watch_get_picture (GstCamTuneWatch *self, GError **error);

/* Adds the members "history" and "warnings". */
void gst_cam_tune_watch_describe (GstCamTuneWatch *self, JsonObject *state);
