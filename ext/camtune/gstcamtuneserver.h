/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The HTTP server, in a thread of its own: who may ask, and for what. */

#pragma once

#include "ext/camtune/gstcamtunewatch.h"

typedef struct _GstCamTuneServer GstCamTuneServer;

/* @owner and @watch are borrowed. @token may be NULL on loopback. */
GstCamTuneServer *gst_cam_tune_server_new (GstElement *owner,
    GstCamTuneWatch *watch, const gchar *address, guint16 port,
    const gchar *token, GError **error);

gchar *gst_cam_tune_server_get_url (GstCamTuneServer *self);

void gst_cam_tune_server_free (GstCamTuneServer *self);
