/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The life of a source's camera, from opening to restarts. These are the parts
 * of GstCamBaseSrc that deal with the device rather than with GStreamer. */

#pragma once

#include "ext/elements/base/gstcambasesrcstate.h"

/* Opens the camera and lists its modes. */
gboolean gst_cam_session_open (GstCamBaseSrc *self, GError **error);

void gst_cam_session_close (GstCamBaseSrc *self);

/* From the streaming thread, for properties that the open has to see. */
gboolean gst_cam_session_reopen (GstCamBaseSrc *self, GError **error);

gboolean gst_cam_session_list_modes (GstCamBaseSrc *self, GError **error);

/* Applies the plan, unless the camera has it already. A decoder that waits for
 * a signal succeeds, and stays unconfigured. */
gboolean gst_cam_session_configure (GstCamBaseSrc *self, GError **error);

/* Ends the stream and powers the sensor down; the camera has to be configured
 * anew. */
gboolean gst_cam_session_stop (GstCamBaseSrc *self, GError **error);

/* Likewise from the streaming thread, which first calls our buffers back. */
void gst_cam_session_interrupt (GstCamBaseSrc *self);

/* The time to a stall counts from here. */
void gst_cam_session_begin_wait (GstCamBaseSrc *self);

/* Waits for a frame set until @until_ns; starts and restarts the stream as
 * needed.
 */
GstCamWaitResult gst_cam_session_next (
    GstCamBaseSrc *self, gint64 until_ns, GstCamFrameSet *set, GError **error);

/* Returns TIMEOUT or WOKEN. */
GstCamWaitResult gst_cam_session_pause (GstCamBaseSrc *self, gint64 until_ns);

/* Drops @set and restarts the stream because of *@error, which stays set if
 * that fails. TIMEOUT means that the stream runs again. */
GstCamWaitResult gst_cam_session_recover (
    GstCamBaseSrc *self, GstCamFrameSet *set, GError **error);
