/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the page shows of the stream: its frames and whether they come,
 * camctrl's figures and the pipeline's warnings. It collects them only while
 * somebody asks. All calls but the offer belong to the server's thread, or come
 * before or after it. */

#pragma once

#include <gst/gst.h>
#include <json-glib/json-glib.h>

#include "gst/cam/gstcammeta.h"

typedef struct _GstCamTuneWatch GstCamTuneWatch;

/* What the latest frame tells of the camera. */
typedef struct
{
  /* Until there is a frame, all is 0. */
  gboolean known;
  /* Without its pointers. */
  GstCamFrameMeta meta;
  guint n_zones;
  GstCamGuideAe ae;
  /* In kelvin, as camctrl has it; 0 if unknown. */
  gdouble temperature;
} GstCamTuneFacts;

/* @owner is not referenced. */
GstCamTuneWatch *gst_cam_tune_watch_new (GstElement *owner);

void gst_cam_tune_watch_free (GstCamTuneWatch *self);

/* For the streaming thread, which it never keeps waiting for a client. */
void gst_cam_tune_watch_offer (
    GstCamTuneWatch *self, GstPad *pad, GstBuffer *buffer);

/* The latest frame that was asked for, or NULL; and asks for another. */
GstSample *gst_cam_tune_watch_get_frame (GstCamTuneWatch *self);

/* That frame as a JPEG. NULL without an error if there is none yet. */
GBytes *gst_cam_tune_watch_get_picture (GstCamTuneWatch *self, GError **error);

GstCamTuneFacts gst_cam_tune_watch_get_facts (GstCamTuneWatch *self);

/* The page is about to set @property. */
void gst_cam_tune_watch_setting (GstCamTuneWatch *self, const gchar *property);

/* Adds "stream", "history" and the warnings to @state, which has "elements". */
void gst_cam_tune_watch_describe (GstCamTuneWatch *self, JsonObject *state);
