/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mirroring a part of a frame where it lies. */

#pragma once

#include <gst/video/video.h>

/* Exchanges left and right. @area is even in all its numbers. */
void gst_cam_mirror (GstVideoFrame *frame, const GstVideoRectangle *area);
