/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camwarp/gstcamwarpformat.h"

#include <string.h>

gint
gst_cam_warp_format_count_fields (const GstVideoFrame *frame)
{
  /* Each field needs a row of chroma. */
  return GST_VIDEO_FRAME_IS_INTERLACED (frame) &&
          GST_VIDEO_FRAME_HEIGHT (frame) > 2
      ? 2
      : 1;
}

static GstCamWarpGrid
make_grid (const GstVideoInfo *info, guint component, gint field, gint n_fields)
{
  const gint across = 1 << GST_VIDEO_FORMAT_INFO_W_SUB (info->finfo, component);
  const gint down = 1 << GST_VIDEO_FORMAT_INFO_H_SUB (info->finfo, component);
  const gint rows = GST_VIDEO_INFO_COMP_HEIGHT (info, component);
  const gboolean left = info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED;
  const gboolean top = info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED;

  return (GstCamWarpGrid){
    .size = { GST_VIDEO_INFO_COMP_WIDTH (info, component),
        (rows - field + n_fields - 1) / n_fields },
    .origin = { left ? 0 : (across - 1) / 2.0,
        (top ? 0 : (down - 1) / 2.0) + field * down },
    .pitch = { across, down * n_fields },
  };
}

static void
describe_field (const GstVideoInfo *info, gint field, gint n_fields,
    GstCamWarpPlaneFormat *planes)
{
  const gint n_layers =
      GST_VIDEO_INFO_IS_YUV (info) && GST_VIDEO_INFO_N_PLANES (info) == 1 ? 2
                                                                          : 1;
  gint black[GST_VIDEO_MAX_COMPONENTS], scale[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, black, scale);
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS (info); c++) {
    GstCamWarpPlaneFormat *plane = &planes[GST_VIDEO_INFO_COMP_PLANE (info, c)];
    const gint byte = (gint) GST_VIDEO_INFO_COMP_POFFSET (info, c);
    GstCamWarpLayerFormat *layer = &plane->layers[byte % n_layers];

    /* Alpha and padding are opaque. */
    if (!layer->n_channels)
      memset (layer->black, 255, sizeof layer->black);
    plane->n_layers = n_layers;
    layer->grid = make_grid (info, c, field, n_fields);
    layer->n_channels = GST_VIDEO_INFO_COMP_PSTRIDE (info, c) / n_layers;
    if (c != GST_VIDEO_COMP_A)
      layer->black[byte / n_layers] = (guint8) black[c];
  }
}

gint
gst_cam_warp_format_describe (
    const GstVideoInfo *info, gint n_fields, GstCamWarpPlaneFormat *planes)
{
  const gsize n_planes = GST_VIDEO_INFO_N_PLANES (info);

  memset (planes, 0, n_fields * n_planes * sizeof *planes);
  for (gint field = 0; field < n_fields; field++)
    describe_field (info, field, n_fields, planes + field * n_planes);
  return n_fields * (gint) n_planes;
}

void
gst_cam_warp_format_locate (const GstVideoFrame *in, GstVideoFrame *out,
    gint n_fields, GstCamWarpPlane *planes)
{
  for (gint field = 0; field < n_fields; field++) {
    for (guint p = 0; p < GST_VIDEO_FRAME_N_PLANES (in); p++) {
      const ptrdiff_t in_stride = GST_VIDEO_FRAME_PLANE_STRIDE (in, p);
      const ptrdiff_t out_stride = GST_VIDEO_FRAME_PLANE_STRIDE (out, p);

      *planes++ = (GstCamWarpPlane){
        .in = (const guint8 *) in->data[p] + field * in_stride,
        .out = (guint8 *) out->data[p] + field * out_stride,
        .in_stride = n_fields * in_stride,
        .out_stride = n_fields * out_stride,
      };
    }
  }
}
