/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamcolorimetry.h"

/* By V4L2's numbers; what is not listed is 0, which means unknown. */
static const GstVideoColorPrimaries primaries[] = {
  [V4L2_COLORSPACE_SMPTE170M] = GST_VIDEO_COLOR_PRIMARIES_SMPTE170M,
  [V4L2_COLORSPACE_SMPTE240M] = GST_VIDEO_COLOR_PRIMARIES_SMPTE240M,
  [V4L2_COLORSPACE_470_SYSTEM_M] = GST_VIDEO_COLOR_PRIMARIES_BT470M,
  [V4L2_COLORSPACE_470_SYSTEM_BG] = GST_VIDEO_COLOR_PRIMARIES_BT470BG,
  [V4L2_COLORSPACE_BT2020] = GST_VIDEO_COLOR_PRIMARIES_BT2020,
};
static const GstVideoTransferFunction transfers[] = {
  [V4L2_XFER_FUNC_SRGB] = GST_VIDEO_TRANSFER_SRGB,
  [V4L2_XFER_FUNC_SMPTE240M] = GST_VIDEO_TRANSFER_SMPTE240M,
  [V4L2_XFER_FUNC_NONE] = GST_VIDEO_TRANSFER_GAMMA10,
};
static const GstVideoColorMatrix matrices[] = {
  [V4L2_YCBCR_ENC_709] = GST_VIDEO_COLOR_MATRIX_BT709,
  [V4L2_YCBCR_ENC_XV709] = GST_VIDEO_COLOR_MATRIX_BT709,
  [V4L2_YCBCR_ENC_BT2020] = GST_VIDEO_COLOR_MATRIX_BT2020,
  [V4L2_YCBCR_ENC_BT2020_CONST_LUM] = GST_VIDEO_COLOR_MATRIX_BT2020,
  [V4L2_YCBCR_ENC_SMPTE240M] = GST_VIDEO_COLOR_MATRIX_SMPTE240M,
};

#define LOOK_UP(table, key, usual) \
  ((key) < G_N_ELEMENTS (table) && (table)[key] ? (table)[key] : (usual))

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
    .matrix = rgb ? GST_VIDEO_COLOR_MATRIX_RGB
                  : LOOK_UP (matrices, encoding, GST_VIDEO_COLOR_MATRIX_BT601),
    .transfer = named.transfer
        ? named.transfer
        : LOOK_UP (transfers, function, GST_VIDEO_TRANSFER_BT709),
    .primaries = LOOK_UP (primaries, space, GST_VIDEO_COLOR_PRIMARIES_BT709),
  };
}
