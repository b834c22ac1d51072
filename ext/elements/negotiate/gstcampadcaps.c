/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcampadcaps.h"

#include "ext/elements/isp/gstcamsoftisp.h"

/* Conversion between YUV, RGB and grey ends in the default colorimetry. */
static gboolean
keeps_colorimetry (const GstStructure *s, const GstCamFormat *source)
{
  const GstVideoFormatFlags family =
      GST_VIDEO_FORMAT_FLAG_YUV | GST_VIDEO_FORMAT_FLAG_RGB;
  GstVideoFormat format =
      gst_video_format_from_string (gst_structure_get_string (s, "format"));

  return (gst_video_format_get_info (format)->flags & family) ==
      (gst_video_format_get_info (source->video_format)->flags & family);
}

static void
describe_picture (
    GstStructure *s, const GstCamNodeFormat *format, GstVideoFieldOrder forced)
{
  const gchar *order = NULL;

  if (format->colorimetry.range != GST_VIDEO_COLOR_RANGE_UNKNOWN &&
      keeps_colorimetry (s, format->layout.format)) {
    g_autofree gchar *colorimetry =
        gst_video_colorimetry_to_string (&format->colorimetry);

    gst_structure_set (s, "colorimetry", G_TYPE_STRING, colorimetry, NULL);
  }

  /* Plain INTERLACED goes by the standard: NTSC begins with the bottom field.
   */
  if (format->field == V4L2_FIELD_INTERLACED_BT ||
      (format->field == V4L2_FIELD_INTERLACED && format->layout.height == 480))
    order = "bottom-field-first";
  else if (format->field == V4L2_FIELD_INTERLACED_TB ||
      format->field == V4L2_FIELD_INTERLACED)
    order = "top-field-first";

  gst_structure_set (s, "interlace-mode", G_TYPE_STRING,
      order ? "interleaved" : "progressive", NULL);
  if (order)
    gst_structure_set (s, "field-order", G_TYPE_STRING,
        forced ? gst_video_field_order_to_string (forced) : order, NULL);
  else
    gst_structure_remove_field (s, "field-order");
}

void
gst_cam_pad_caps_ask_colorimetry (GstCamStreamPlan *plan)
{
  GstCamStream *first = &plan->config.streams[0];
  g_autoptr (GstStructure) common = NULL;
  const gchar *name;

  if (!first->mode.isp_properties)
    return;

  common = gst_structure_new ("video/x-raw", "format", G_TYPE_STRING,
      gst_cam_format_name (first->mode.format), "height", G_TYPE_INT,
      (gint) first->height, NULL);
  for (guint i = 0; i < plan->n_outputs; i++) {
    const GstStructure *s = plan->outputs[i].caps;
    const GValue *wanted = gst_structure_get_value (s, "colorimetry");
    const GValue *so_far = gst_structure_get_value (common, "colorimetry");
    GValue both = G_VALUE_INIT;

    if (wanted && keeps_colorimetry (s, first->mode.format) &&
        gst_value_intersect (&both, so_far ? so_far : wanted, wanted))
      gst_structure_take_value (common, "colorimetry", &both);
  }
  gst_cam_soft_isp_fixate_color (common);
  name = gst_structure_get_string (common, "colorimetry");
  if (name)
    gst_video_colorimetry_from_string (&first->colorimetry, name);
}

GstCaps *
gst_cam_pad_caps_new (const GstCamStreamPlan *plan, guint index,
    const GstCamCaptureConfig *config, const GstCamCfa *cfa)
{
  const GstCamPlanOutput *output = &plan->outputs[index];
  const GstCamNodeFormat *format = &config->streams[output->stream].format;
  const GstCamLayout *layout = &format->layout;
  const GstCamRate rate = output->rate.n
      ? output->rate
      : gst_cam_stream_plan_full_rate (plan, index, config->rate);
  GstStructure *s = gst_structure_copy (output->caps);

  if (output->keeps_caps)
    return gst_caps_new_full (s, NULL);
  gst_structure_set (s, "framerate", GST_TYPE_FRACTION, rate.n, rate.d, NULL);

  if (output->path == GST_CAM_PATH_CODED) {
    /* A coded stream describes itself. */
  } else if (output->path == GST_CAM_PATH_SOFTWARE) {
    gst_cam_soft_isp_fixate_color (s);
  } else if (!gst_structure_has_name (s, "video/x-bayer")) {
    /* As from the software ISP, so that either can take over. */
    if (config->streams[0].mode.isp_properties)
      gst_cam_soft_isp_fixate_color (s);
    describe_picture (s, format, plan->field_order);
  } else {
    guint row = gst_cam_format_row_size (layout->format, 0, layout->width);

    /* Readers of Bayer caps differ on whether rows are padded to 4 bytes. */
    gst_structure_remove_field (s, "stride");
    if (row % 4)
      gst_structure_set (s, "stride", G_TYPE_INT, GST_ROUND_UP_4 (row), NULL);
  }
  if (output->path == GST_CAM_PATH_RAW && gst_cam_cfa_is_set (cfa))
    gst_structure_set (s, "cfa", G_TYPE_STRING, cfa->letters, NULL);
  return gst_caps_fixate (gst_caps_new_full (s, NULL));
}
