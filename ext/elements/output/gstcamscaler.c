/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamscaler.h"

#include "ext/io/gstcamfail.h"

GstVideoConverter *
gst_cam_scaler_new (
    GstVideoInfo in, GstVideoInfo out, gboolean stretch, GError **error)
{
  gint64 width =
      stretch ? in.width : (gint64) in.height * out.width / out.height;
  gint64 height =
      stretch ? in.height : (gint64) in.width * out.height / out.width;
  gint crop_width = CLAMP (width, 2, in.width) & ~1;
  gint crop_height = CLAMP (height, 2, in.height) & ~1;
  GstVideoConverter *converter;

  /* clang-format off */
  converter = gst_video_converter_new (&in, &out,
      gst_structure_new ("converter",
          GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, (in.width - crop_width) / 4 * 2,
          GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, (in.height - crop_height) / 4 * 2,
          GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, crop_width,
          GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, crop_height, NULL));
  /* clang-format on */
  if (!converter)
    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "Cannot convert %s at %dx%d to %s at %dx%d.", in.finfo->name, in.width,
        in.height, out.finfo->name, out.width, out.height);
  return converter;
}
