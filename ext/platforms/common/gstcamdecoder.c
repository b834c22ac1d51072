/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamdecoder.h"

#define CELL_WIDTH 720

gpointer
gst_cam_decoder_new (gsize size, const GstCamCameraOps *camera_ops,
    const GstCamDecoderOps *ops, GstCamSys *sys, const gchar *label,
    const GstCamTvLayout *layout)
{
  GstCamDecoder *self = gst_cam_camera_new (size, camera_ops, sys, label);

  self->ops = ops;
  self->layout = *layout;
  self->standard = GST_CAM_TV_NTSC;
  return self;
}

GstCamMode
gst_cam_decoder_mode (const GstCamDecoder *self, const GstCamFormat *format)
{
  gboolean pal = self->standard == GST_CAM_TV_PAL;
  guint width = self->layout.across * CELL_WIDTH;
  guint height = self->layout.down * (pal ? 576 : 480);
  GstCamRate rate = pal ? (GstCamRate){ 25, 1 } : (GstCamRate){ 30000, 1001 };

  /* Of BT.601's 720 samples, 704 make the 4:3 picture. */
  return (GstCamMode){
    .format = format,
    .width = { width, width, 1 },
    .height = { height, height, 1 },
    .min_rate = rate,
    .max_rate = rate,
    .pixel_width = pal ? 12 : 10,
    .pixel_height = 11,
  };
}

void
gst_cam_decoder_describe (const GstCamDecoder *self, GstCamNodeFormat *format)
{
  gst_video_colorimetry_from_string (
      &format->colorimetry, GST_VIDEO_COLORIMETRY_BT601);
  format->field = self->standard == GST_CAM_TV_PAL ? V4L2_FIELD_INTERLACED_TB
                                                   : V4L2_FIELD_INTERLACED_BT;
}

guint
gst_cam_tv_layout_first_input (const GstCamTvLayout *layout)
{
  guint input = 0;

  while (input < GST_CAM_TV_INPUTS - 1 && !layout->cells[input])
    input++;
  return input;
}

static gboolean
parse_map (GstCamTvLayout *layout, const gchar *map, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (map, ",", -1);
  guint n_cells = layout->across * layout->down, taken = 0;

  if (g_strv_length (parts) > GST_CAM_TV_INPUTS)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "channel-map=%s names more than the %d inputs.", map,
        GST_CAM_TV_INPUTS);

  for (guint i = 0; parts[i]; i++) {
    guint64 cell;

    if (!g_ascii_string_to_unsigned (
            g_strstrip (parts[i]), 10, 0, n_cells, &cell, NULL))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "channel-map=%s: \"%s\" is no cell of a %ux%u layout; use 1 to %u, "
          "or "
          "0 for off.",
          map, parts[i], layout->across, layout->down, n_cells);
    if (cell && (taken & 1U << cell))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "channel-map=%s puts two inputs into cell %u.", map, (guint) cell);
    taken |= 1U << cell;
    layout->cells[i] = (guint) cell;
  }
  return TRUE;
}

gboolean
gst_cam_tv_layout_parse (GstCamTvLayout *layout, GstCamTvInterface interface,
    const gchar *shape, const gchar *map, GError **error)
{
  guint n_inputs = 0;

  *layout = (GstCamTvLayout){ interface, .across = 1, .down = 1 };

  if (shape && shape[0] &&
      (!gst_cam_parse_size (
           shape, GST_CAM_TV_INPUTS, &layout->across, &layout->down) ||
          layout->across * layout->down > GST_CAM_TV_INPUTS))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "layout=%s is not ACROSSxDOWN with counts from 1 and at most %d cells, "
        "such as 2x2.",
        shape, GST_CAM_TV_INPUTS);

  if (map && map[0]) {
    if (!parse_map (layout, map, error))
      return FALSE;
  } else {
    for (guint i = 0; i < layout->across * layout->down; i++)
      layout->cells[i] = i + 1;
  }

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    n_inputs += layout->cells[i] != 0;
  if (n_inputs == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "channel-map=%s turns every input off.", map);
  if (interface == GST_CAM_TV_YPBPR && n_inputs > 1)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "interface=ypbpr takes one picture over three wires, so it cannot have "
        "%u inputs; use layout=1x1.",
        n_inputs);
  return TRUE;
}
