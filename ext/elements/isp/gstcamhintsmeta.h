/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Carries what camsrc knows of its sensor on raw frames, so that a camisp
 * downstream makes the picture that camsrc would. */

#pragma once

#include "ext/elements/isp/gstcamispresolver.h"

void gst_cam_hints_meta_add (GstBuffer *buffer, const GstCamIspHints *hints);

/* Without this meta, what the frame meta says; else all 0. */
GstCamIspHints gst_cam_hints_meta_read (GstBuffer *buffer);

gboolean gst_cam_isp_hints_equal (
    const GstCamIspHints *a, const GstCamIspHints *b);
