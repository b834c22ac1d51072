/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The life of a source's camera, from opening to restarts. These are the parts
 * of GstCamBaseSrc that deal with the device rather than with GStreamer. */

#pragma once

#include "ext/elements/gstcambasesrc.h"

/* Opens the camera and lists its modes. */
gboolean gst_cam_session_open (GstCamBaseSrc *self, GError **error);

void gst_cam_session_close (GstCamBaseSrc *self);

gboolean gst_cam_session_list_modes (GstCamBaseSrc *self, GError **error);

/* Applies the plan, unless the camera has it already. */
gboolean gst_cam_session_configure (GstCamBaseSrc *self, GError **error);

/* Ends the stream and powers the sensor down; the camera has to be configured
 * anew. */
gboolean gst_cam_session_stop (GstCamBaseSrc *self, GError **error);

/* Likewise from the streaming thread, which first calls our buffers back. */
void gst_cam_session_interrupt (GstCamBaseSrc *self);

/* Starts and restarts the stream as needed. Never returns TIMEOUT. */
GstCamWait gst_cam_session_next (
    GstCamBaseSrc *self, GstCamShot *shot, GError **error);
