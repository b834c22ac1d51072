/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamrenderer.h"

#include "ext/elements/gstcamblack.h"

struct _GstCamRenderer
{
  GstCamOutput *output;
  /* NULL unless the pictures are raw. */
  GstCamSoftIsp *isp;
  /* NULL if the picture, or the ISP's, has the output's format and size. */
  GstVideoConverter *converter;
  /* Where the ISP draws if there is a converter. */
  GstVideoFrame full_size;
};

/* The output's description, in another format and size. */
static GstVideoInfo
reshape (
    const GstVideoInfo *out, GstVideoFormat format, const GstCamLayout *layout)
{
  GstVideoInfo info;

  gst_video_info_set_interlaced_format (
      &info, format, out->interlace_mode, layout->width, layout->height);
  info.colorimetry = out->colorimetry;
  info.chroma_site = out->chroma_site;
  info.fps_n = out->fps_n;
  info.fps_d = out->fps_d;
  return info;
}

/* Crops around the centre, so that the picture keeps its proportions. */
static gboolean
add_converter (GstCamRenderer *self, GstVideoInfo in, GError **error)
{
  GstVideoInfo out = *gst_cam_output_info (self->output);
  gint64 width = (gint64) in.height * out.width / out.height;
  gint64 height = (gint64) in.width * out.height / out.width;
  gint crop_width = CLAMP (width, 2, in.width) & ~1;
  gint crop_height = CLAMP (height, 2, in.height) & ~1;

  /* clang-format off */
  self->converter = gst_video_converter_new (&in, &out,
      gst_structure_new ("converter",
          GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, (in.width - crop_width) / 4 * 2,
          GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, (in.height - crop_height) / 4 * 2,
          GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, crop_width,
          GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, crop_height, NULL));
  /* clang-format on */
  return self->converter ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "Cannot convert %s at %dx%d to %s at %dx%d.", in.finfo->name,
          in.width, in.height, out.finfo->name, out.width, out.height);
}

static gboolean
add_isp (GstCamRenderer *self, const GstCamConfig *config,
    GstCamIspProps *props, GError **error)
{
  const GstCamLayout *layout = &config->streams[0].format.layout;
  GstVideoInfo info = *gst_cam_output_info (self->output);
  GstCamSoftIspHints hints = {
    .black_level = config->sensor ? config->sensor->desc->black_level : 0,
  };

  if ((guint) info.width != layout->width ||
      (guint) info.height != layout->height) {
    g_autoptr (GstBuffer) buffer = NULL;

    info = reshape (&info, GST_VIDEO_INFO_FORMAT (&info), layout);
    buffer = gst_buffer_new_allocate (NULL, info.size, NULL);
    if (!gst_video_frame_map (
            &self->full_size, &info, buffer, GST_MAP_READWRITE))
      return gst_cam_fail (error, GST_CAM_ERROR_FAILED, "Out of memory.");
    if (!add_converter (self, info, error))
      return FALSE;
  }
  self->isp = gst_cam_soft_isp_new (props, layout, &info, &hints, error);
  return self->isp != NULL;
}

GstCamRenderer *
gst_cam_renderer_new (GstCamPath path, const GstCamConfig *config,
    GstCamIspProps *props, GstCamOutput *output, GError **error)
{
  GstCamRenderer *self = g_new0 (GstCamRenderer, 1);
  const GstCamLayout *layout = &config->streams[0].format.layout;

  self->output = output;
  if ((path == GST_CAM_PATH_SOFTWARE &&
          !add_isp (self, config, props, error)) ||
      (path == GST_CAM_PATH_CONVERTED &&
          !add_converter (self,
              reshape (gst_cam_output_info (output),
                  layout->format->video_format, layout),
              error)))
    g_clear_pointer (&self, gst_cam_renderer_free);
  return self;
}

void
gst_cam_renderer_free (GstCamRenderer *self)
{
  g_clear_pointer (&self->isp, gst_cam_soft_isp_free);
  g_clear_pointer (&self->converter, gst_video_converter_free);
  if (self->full_size.buffer)
    gst_video_frame_unmap (&self->full_size);
  g_free (self);
}

static GstFlowReturn
draw (GstCamRenderer *self, const GstCamPicture *picture, GstCamFrameMeta *meta,
    GstBuffer **buffer)
{
  GstVideoFrame frame, source = self->full_size;
  GstFlowReturn flow = gst_cam_output_begin (self->output, &frame);

  if (flow != GST_FLOW_OK)
    return flow;

  if (!picture->buffer)
    gst_cam_paint_black (&frame, NULL);
  else if (self->isp)
    gst_cam_soft_isp_process (self->isp,
        gst_cam_frame_plane (&picture->frame, 0),
        self->converter ? &source : &frame, meta);
  else
    gst_cam_frame_view (&picture->frame, &source);

  if (picture->buffer && self->converter) {
    source.flags = frame.flags;
    gst_video_converter_frame (self->converter, &source, &frame);
  }
  *buffer = gst_cam_output_finish (self->output, &frame);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_cam_renderer_render (GstCamRenderer *self, GstCamShot *shot,
    GstCamFrameMeta *meta, GstBuffer **buffer)
{
  GstCamPicture *picture = &shot->pictures[0];
  GstFlowReturn flow = self->isp || self->converter || !picture->buffer
      ? draw (self, picture, meta, buffer)
      : gst_cam_output_pass (self->output, picture, buffer);

  if (flow == GST_FLOW_OK)
    gst_cam_frame_meta_copy_into (
        gst_buffer_add_cam_frame_meta (*buffer), meta);
  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  return flow;
}
