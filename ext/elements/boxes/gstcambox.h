/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One of camsrc's `boxes`: reading it, and painting it. */

#pragma once

#include "ext/platforms/gstcamoutline.h"

typedef struct
{
  /* Across and down, in fractions of the picture. */
  gdouble start[2];
  gdouble end[2];
  guint32 color;
  gboolean fill;
} GstCamBox;

/* Appends a GstCamBox for each structure, or text of one, in the array @value.
 */
gboolean gst_cam_box_read_all (
    const GValue *value, GArray *boxes, GError **error);

gboolean gst_cam_box_can_paint (const GstVideoFormatInfo *format);

void gst_cam_box_paint (
    GstVideoFrame *frame, const GstCamOutline *outline, gboolean fill);
