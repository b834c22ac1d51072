/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Painting black into YUV frames. */

#pragma once

#include <gst/video/video.h>

/* @area is even in all its numbers; NULL is the whole frame. */
void gst_cam_fill_black (GstVideoFrame *frame, const GstVideoRectangle *area);
