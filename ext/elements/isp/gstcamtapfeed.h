/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element's side of its GstCamIspTap. */

#pragma once

#include "ext/io/gstcamformat.h"
#include "ext/platforms/gstcamisptap.h"

/* Gives @owner a tap, for its lifetime. */
void gst_cam_tap_feed_attach (GstElement *owner);

void gst_cam_tap_feed_set_turn (GstElement *owner, GstCamTapTurn turn);

/* For each frame; NULL when the stream ends. TRUE if somebody is waiting for a
 * raw frame. */
gboolean gst_cam_tap_feed_report (
    GstElement *owner, const GstCamIspReport *report);

/* Copies the frame of the last report for them, into an empty @buffer that has
 * its metas. */
void gst_cam_tap_feed_raw (GstElement *owner, const GstCamLayout *layout,
    const guint8 *raw, guint stride, GstBuffer *buffer);
