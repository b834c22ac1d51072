/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The answers to requests that have passed the guards. They belong to the
 * server's thread. */

#pragma once

#include <libsoup/soup.h>

#include "ext/camtune/gstcamtunewatch.h"

#define GST_CAM_TUNE_TEXT "text/plain; charset=utf-8"
#define GST_CAM_TUNE_JSON "application/json"

typedef struct _GstCamTuneApi GstCamTuneApi;

/* @owner and @watch are borrowed. */
GstCamTuneApi *gst_cam_tune_api_new (GstElement *owner, GstCamTuneWatch *watch);

void gst_cam_tune_api_free (GstCamTuneApi *self);

void gst_cam_tune_api_state (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_picture (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_pixels (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_dng (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_tuning (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_launch (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_exports (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_set (GstCamTuneApi *self, SoupServerMessage *message);
void gst_cam_tune_api_calibrate (
    GstCamTuneApi *self, SoupServerMessage *message);

void gst_cam_tune_reply (SoupServerMessage *message, guint status,
    const gchar *type, const gchar *text);

void gst_cam_tune_reply_bytes (
    SoupServerMessage *message, const gchar *type, GBytes *bytes);
