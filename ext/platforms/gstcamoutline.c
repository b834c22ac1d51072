/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gstcamoutline.h"

#include <math.h>

void
gst_cam_outline_get_yuv (
    guint32 color, const GstVideoColorimetry *colorimetry, guint8 yuv[3])
{
  const gboolean limited = colorimetry->range == GST_VIDEO_COLOR_RANGE_16_235;
  const gdouble red = (color >> 16 & 0xFF) / 255.0;
  const gdouble green = (color >> 8 & 0xFF) / 255.0;
  const gdouble blue = (color & 0xFF) / 255.0;
  const gdouble swing = limited ? 112 : 127;
  gdouble kr, kb, luma;

  if (!gst_video_color_matrix_get_Kr_Kb (colorimetry->matrix, &kr, &kb))
    gst_video_color_matrix_get_Kr_Kb (GST_VIDEO_COLOR_MATRIX_BT601, &kr, &kb);
  luma = kr * red + (1 - kr - kb) * green + kb * blue;
  yuv[0] = (guint8) lround (limited ? 16 + 219 * luma : 255 * luma);
  yuv[1] = (guint8) lround (128 + swing * (blue - luma) / (1 - kb));
  yuv[2] = (guint8) lround (128 + swing * (red - luma) / (1 - kr));
}
