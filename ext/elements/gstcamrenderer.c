/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamrenderer.h"

struct _GstCamRenderer
{
  GstCamOutput *output;
  /* NULL if pictures pass as they are. */
  GstCamSoftIsp *isp;
  /* NULL if the ISP draws at the output's size. */
  GstVideoConverter *scaler;
  GstVideoFrame full_size;
};

/* Crops around the centre, so that the picture keeps its proportions. */
static GstVideoConverter *
new_scaler (const GstVideoInfo *in, const GstVideoInfo *out)
{
  gint64 width = (gint64) in->height * out->width / out->height;
  gint64 height = (gint64) in->width * out->height / out->width;
  gint crop_width = CLAMP (width, 2, in->width) & ~1;
  gint crop_height = CLAMP (height, 2, in->height) & ~1;

  /* clang-format off */
  return gst_video_converter_new ((GstVideoInfo *) in, (GstVideoInfo *) out,
      gst_structure_new ("scaler",
          GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, (in->width - crop_width) / 4 * 2,
          GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, (in->height - crop_height) / 4 * 2,
          GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, crop_width,
          GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, crop_height, NULL));
  /* clang-format on */
}

static gboolean
add_scaler (GstCamRenderer *self, const GstCamLayout *layout, GError **error)
{
  const GstVideoInfo *out = gst_cam_output_info (self->output);
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoInfo full;

  gst_video_info_set_format (
      &full, GST_VIDEO_INFO_FORMAT (out), layout->width, layout->height);
  full.colorimetry = out->colorimetry;
  full.chroma_site = out->chroma_site;
  full.fps_n = out->fps_n;
  full.fps_d = out->fps_d;

  buffer = gst_buffer_new_allocate (NULL, full.size, NULL);
  if (gst_video_frame_map (&self->full_size, &full, buffer, GST_MAP_READWRITE))
    self->scaler = new_scaler (&full, out);
  return self->scaler ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "Cannot scale %ux%u to %dx%d.",
          layout->width, layout->height, out->width, out->height);
}

static gboolean
add_isp (GstCamRenderer *self, const GstCamConfig *config,
    GstCamIspProps *props, GError **error)
{
  const GstCamLayout *layout = &config->streams[0].format.layout;
  const GstVideoInfo *info = gst_cam_output_info (self->output);
  GstCamSoftIspHints hints = {
    .black_level = config->sensor ? config->sensor->desc->black_level : 0,
  };

  if ((guint) info->width != layout->width ||
      (guint) info->height != layout->height) {
    if (!add_scaler (self, layout, error))
      return FALSE;
    info = &self->full_size.info;
  }
  self->isp = gst_cam_soft_isp_new (props, layout, info, &hints, error);
  return self->isp != NULL;
}

GstCamRenderer *
gst_cam_renderer_new (GstCamPath path, const GstCamConfig *config,
    GstCamIspProps *props, GstCamOutput *output, GError **error)
{
  GstCamRenderer *self = g_new0 (GstCamRenderer, 1);

  self->output = output;
  if (path == GST_CAM_PATH_SOFTWARE && !add_isp (self, config, props, error))
    g_clear_pointer (&self, gst_cam_renderer_free);
  return self;
}

void
gst_cam_renderer_free (GstCamRenderer *self)
{
  g_clear_pointer (&self->isp, gst_cam_soft_isp_free);
  g_clear_pointer (&self->scaler, gst_video_converter_free);
  if (self->full_size.buffer)
    gst_video_frame_unmap (&self->full_size);
  g_free (self);
}

static GstFlowReturn
develop (GstCamRenderer *self, const GstCamFrame *raw, GstCamFrameMeta *meta,
    GstBuffer **buffer)
{
  GstVideoFrame frame;
  GstFlowReturn flow = gst_cam_output_begin (self->output, &frame);

  if (flow != GST_FLOW_OK)
    return flow;

  gst_cam_soft_isp_process (self->isp, gst_cam_frame_plane (raw, 0),
      self->scaler ? &self->full_size : &frame, meta);
  if (self->scaler)
    gst_video_converter_frame (self->scaler, &self->full_size, &frame);
  *buffer = gst_cam_output_finish (self->output, &frame);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_cam_renderer_render (GstCamRenderer *self, GstCamShot *shot,
    GstCamFrameMeta *meta, GstBuffer **buffer)
{
  GstCamPicture *picture = &shot->pictures[0];
  GstFlowReturn flow = self->isp
      ? develop (self, &picture->frame, meta, buffer)
      : gst_cam_output_pass (self->output, picture, buffer);

  if (flow == GST_FLOW_OK)
    gst_cam_frame_meta_copy_into (
        gst_buffer_add_cam_frame_meta (*buffer), meta);
  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  return flow;
}
