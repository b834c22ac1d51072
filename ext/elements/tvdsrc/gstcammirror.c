/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/tvdsrc/gstcammirror.h"

#include <string.h>

/* Capture memory is uncached, so each row is read and written in one go. */
static void
mirror_plane (GstVideoFrame *frame, guint plane, const GstVideoRectangle *area)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  gsize stride = GST_VIDEO_FRAME_PLANE_STRIDE (frame, plane), size;
  g_autofree guint8 *before = NULL;
  guint8 *row, *after;
  guint first = 0;

  while (format->plane[first] != plane)
    first++;
  size =
      (gsize) (area->w >> format->w_sub[first]) * format->pixel_stride[first];
  before = g_malloc (2 * size);
  after = before + size;
  row = (guint8 *) frame->data[plane] +
      (area->y >> format->h_sub[first]) * stride +
      (gsize) (area->x >> format->w_sub[first]) * format->pixel_stride[first];

  for (gint y = 0; y < area->h >> format->h_sub[first]; y++, row += stride) {
    memcpy (before, row, size);
    for (guint c = first; c < format->n_components; c++) {
      gsize step = format->pixel_stride[c], offset = format->poffset[c];

      for (gsize x = 0; format->plane[c] == plane && x < size; x += step)
        after[x + offset] = before[size - step - x + offset];
    }
    memcpy (row, after, size);
  }
}

void
gst_cam_mirror (GstVideoFrame *frame, const GstVideoRectangle *area)
{
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (frame); i++)
    mirror_plane (frame, i, area);
}
