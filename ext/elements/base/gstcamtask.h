/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The streaming thread of GstCamBaseSrc. */

#pragma once

#include "ext/elements/base/gstcambasesrcstate.h"

/* Readies the thread for a new stream. */
void gst_cam_task_reset (GstCamBaseSrc *self);

void gst_cam_task_play (GstCamBaseSrc *self);

/* Does not wait: the thread may be blocked in a sink that has paused. */
void gst_cam_task_pause (GstCamBaseSrc *self);

/* Makes every wait of the thread return, until it is called with FALSE. */
void gst_cam_task_interrupt (GstCamBaseSrc *self, gboolean interrupt);

/* Takes a downstream event from the application. */
void gst_cam_task_send_event (GstCamBaseSrc *self, GstEvent *event);
