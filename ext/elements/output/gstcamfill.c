/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamfill.h"

#include <string.h>

void
gst_cam_fill_black (GstVideoFrame *frame, const GstVideoRectangle *area)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  const GstVideoRectangle all = { 0, 0, frame->info.width, frame->info.height };

  area = area ? area : &all;
  for (guint c = 0; c < format->n_components; c++) {
    gsize step = format->pixel_stride[c];
    gsize stride = GST_VIDEO_FRAME_COMP_STRIDE (frame, c);
    gsize width = area->w >> format->w_sub[c];
    guint8 value = c == GST_VIDEO_COMP_Y ? 16 : 128;
    guint8 *row = GST_VIDEO_FRAME_COMP_DATA (frame, c) +
        (area->y >> format->h_sub[c]) * stride +
        (area->x >> format->w_sub[c]) * step;

    for (gint y = 0; y < area->h >> format->h_sub[c]; y++, row += stride) {
      /* U and V in one plane take the same value. */
      if (format->n_planes > 1) {
        if (format->poffset[c] == 0)
          memset (row, value, width * step);
        continue;
      }
      for (gsize x = 0; x < width; x++)
        row[x * step] = value;
    }
  }
}
