/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends a source's buffers and events through its pads, in the order that each
 * pad needs. It belongs to the streaming thread, except where a call says
 * otherwise. */

#pragma once

#include <gst/gst.h>

typedef struct _GstCamPusher GstCamPusher;

/* @element is not referenced. */
GstCamPusher *gst_cam_pusher_new (GstElement *element);

void gst_cam_pusher_free (GstCamPusher *self);

/* Forgets the stream, and the events that wait. */
void gst_cam_pusher_reset (GstCamPusher *self);

/* Starts the pad's stream unless that has been done. */
void gst_cam_pusher_start_pad (GstCamPusher *self, GstPad *pad);

/* For a pad that is not among those pushed to: sends it the segment and the
 * sticky events. */
void gst_cam_pusher_update_pad (GstCamPusher *self, GstPad *pad);

/* Takes a downstream event other than EOS. One that is serialized waits for the
 * next buffers, and if it is sticky also reaches pads that are linked later.
 * Thread-safe; FLUSH_STOP needs the stream lock. */
void gst_cam_pusher_send_event (GstCamPusher *self, GstEvent *event);

/* Takes a buffer, or NULL, for each of @pads, and returns when all are through.
 * They go side by side, because the first sink to preroll waits for the others.
 */
GstFlowReturn gst_cam_pusher_push (
    GstCamPusher *self, const GPtrArray *pads, GstBuffer **buffers);

/* Takes @eos, which is NULL unless the application has sent it. */
void gst_cam_pusher_end (GstCamPusher *self, GstEvent *eos);

/* If the calling thread is inside a push that the streaming thread waits for,
 * lets that go on without it. For a caller that is about to wait in turn. */
void gst_cam_pusher_excuse_caller (GstCamPusher *self);
