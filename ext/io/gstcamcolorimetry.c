/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamcolorimetry.h"

static GstVideoColorPrimaries
to_primaries (guint32 colorspace)
{
  switch (colorspace) {
    case V4L2_COLORSPACE_SMPTE170M:
      return GST_VIDEO_COLOR_PRIMARIES_SMPTE170M;
    case V4L2_COLORSPACE_SMPTE240M:
      return GST_VIDEO_COLOR_PRIMARIES_SMPTE240M;
    case V4L2_COLORSPACE_470_SYSTEM_M:
      return GST_VIDEO_COLOR_PRIMARIES_BT470M;
    case V4L2_COLORSPACE_470_SYSTEM_BG:
      return GST_VIDEO_COLOR_PRIMARIES_BT470BG;
    case V4L2_COLORSPACE_BT2020:
      return GST_VIDEO_COLOR_PRIMARIES_BT2020;
    default:
      return GST_VIDEO_COLOR_PRIMARIES_BT709;
  }
}

static GstVideoTransferFunction
to_transfer (guint32 function)
{
  switch (function) {
    case V4L2_XFER_FUNC_SRGB:
      return GST_VIDEO_TRANSFER_SRGB;
    case V4L2_XFER_FUNC_SMPTE240M:
      return GST_VIDEO_TRANSFER_SMPTE240M;
    case V4L2_XFER_FUNC_NONE:
      return GST_VIDEO_TRANSFER_GAMMA10;
    default:
      return GST_VIDEO_TRANSFER_BT709;
  }
}

static GstVideoColorMatrix
to_matrix (guint32 encoding)
{
  switch (encoding) {
    case V4L2_YCBCR_ENC_709:
    case V4L2_YCBCR_ENC_XV709:
      return GST_VIDEO_COLOR_MATRIX_BT709;
    case V4L2_YCBCR_ENC_BT2020:
    case V4L2_YCBCR_ENC_BT2020_CONST_LUM:
      return GST_VIDEO_COLOR_MATRIX_BT2020;
    case V4L2_YCBCR_ENC_SMPTE240M:
      return GST_VIDEO_COLOR_MATRIX_SMPTE240M;
    default:
      return GST_VIDEO_COLOR_MATRIX_BT601;
  }
}

GstVideoColorimetry
gst_cam_colorimetry_from_v4l2 (
    const GstCamFormat *format, const struct v4l2_pix_format_mplane *pix)
{
  guint32 space = pix->colorspace;
  guint32 range = pix->quantization;
  guint32 encoding = pix->ycbcr_enc;
  guint32 function = pix->xfer_func;
  GstVideoColorimetry named = { 0 };
  gboolean rgb;

  if (format->bits || space == V4L2_COLORSPACE_DEFAULT)
    return (GstVideoColorimetry){ 0 };

  rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (
      gst_video_format_get_info (format->video_format));
  if (encoding == V4L2_YCBCR_ENC_DEFAULT)
    encoding = V4L2_MAP_YCBCR_ENC_DEFAULT (space);
  if (function == V4L2_XFER_FUNC_DEFAULT)
    function = V4L2_MAP_XFER_FUNC_DEFAULT (space);
  if (range == V4L2_QUANTIZATION_DEFAULT)
    range = V4L2_MAP_QUANTIZATION_DEFAULT (rgb, space, encoding);

  /* The same curve, under the name that this GStreamer has for it in BT.601. */
  if (space == V4L2_COLORSPACE_SMPTE170M && function == V4L2_XFER_FUNC_709)
    gst_video_colorimetry_from_string (&named, GST_VIDEO_COLORIMETRY_BT601);

  return (GstVideoColorimetry){
    .range = range == V4L2_QUANTIZATION_FULL_RANGE
        ? GST_VIDEO_COLOR_RANGE_0_255
        : GST_VIDEO_COLOR_RANGE_16_235,
    .matrix = rgb ? GST_VIDEO_COLOR_MATRIX_RGB : to_matrix (encoding),
    .transfer = named.transfer ? named.transfer : to_transfer (function),
    .primaries = to_primaries (space),
  };
}
