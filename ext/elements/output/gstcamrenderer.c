/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamrenderer.h"

#include "ext/elements/isp/gstcamasshotmeta.h"
#include "ext/elements/output/gstcamfill.h"
#include "ext/elements/output/gstcamscaler.h"

typedef struct
{
  GstCamPadPool *output;
  GstCamPath path;
  guint stream;
  gboolean stretches;
  /* For finished pictures of another format or size; else NULL. */
  GstVideoConverter *converter;
} Target;

struct _GstCamRenderer
{
  guint n_targets;
  Target targets[GST_CAM_MAX_STREAMS];

  /* NULL unless raw pictures are developed. They are those of stream 0. */
  GstCamSoftIsp *isp;
  GstCamIspProps *props;
  GstCamBoxes *boxes;
  /* It waits for the rest of a bracket. */
  gboolean awaits_exposure;
};

/* A picture of @layout's size, with all else that a converter compares as in
 * @like. */
static GstVideoInfo
reshape (const GstVideoInfo *like, GstVideoFormat format,
    const GstCamLayout *layout, GstVideoColorimetry colorimetry)
{
  GstVideoInfo info;

  gst_video_info_set_interlaced_format (
      &info, format, like->interlace_mode, layout->width, layout->height);
  if (colorimetry.range != GST_VIDEO_COLOR_RANGE_UNKNOWN)
    info.colorimetry = colorimetry;
  info.chroma_site = like->chroma_site;
  info.fps_n = like->fps_n;
  info.fps_d = like->fps_d;
  return info;
}

static gboolean
add_isp (GstCamRenderer *self, const GstCamStreamPlan *plan,
    const GstCamCaptureConfig *config, GstCamIspProps *props,
    const GstCamIspHints *hints, GError **error)
{
  const GstCamLayout *raw = &config->streams[0].format.layout;
  const guint size[2] = { raw->width - plan->crop_width,
    raw->height - plan->crop_height };
  GstVideoInfo infos[GST_CAM_MAX_STREAMS];
  guint n = 0;

  for (guint i = 0; i < self->n_targets; i++) {
    if (self->targets[i].path == GST_CAM_PATH_SOFTWARE)
      infos[n++] = *gst_cam_pad_pool_info (self->targets[i].output);
  }
  if (n > 0)
    self->isp = gst_cam_soft_isp_new (props, raw, size, infos, n, hints, error);
  if (self->isp)
    gst_cam_soft_isp_set_bracket (self->isp, config->streams[0].mode.bracket);
  return n == 0 || self->isp != NULL;
}

static gboolean
is_drawn (const Target *target)
{
  return target->path == GST_CAM_PATH_SOFTWARE ||
      target->path == GST_CAM_PATH_CONVERTED;
}

static gboolean
add_converter (
    Target *target, const GstCamCaptureConfig *config, GError **error)
{
  GstVideoInfo out = *gst_cam_pad_pool_info (target->output);
  const GstCamNodeFormat *source = &config->streams[target->stream].format;
  GstVideoInfo in;

  if (target->path != GST_CAM_PATH_CONVERTED)
    return TRUE;

  /* Fields of another standard come in the other order, and would judder;
   * scaled as a whole, they blend. */
  if (target->stretches)
    out.interlace_mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  in = reshape (&out, source->layout.format->video_format, &source->layout,
      source->colorimetry);
  target->converter = gst_cam_scaler_new (in, out, target->stretches, error);
  return target->converter != NULL;
}

GstCamRenderer *
gst_cam_renderer_new (const GstCamStreamPlan *plan,
    const GstCamCaptureConfig *config, GstCamIspProps *props,
    const GstCamIspHints *hints, GstCamPadPool *const *outputs, GError **error)
{
  GstCamRenderer *self = g_new0 (GstCamRenderer, 1);
  gboolean ok;

  self->props = props;
  self->n_targets = plan->n_outputs;
  for (guint i = 0; i < self->n_targets; i++)
    self->targets[i] = (Target){ outputs[i], plan->outputs[i].path,
      plan->outputs[i].stream, plan->outputs[i].keeps_caps, NULL };

  ok = add_isp (self, plan, config, props, hints, error);
  for (guint i = 0; ok && i < self->n_targets; i++)
    ok = add_converter (&self->targets[i], config, error);

  if (!ok)
    g_clear_pointer (&self, gst_cam_renderer_free);
  return self;
}

void
gst_cam_renderer_set_boxes (GstCamRenderer *self, GstCamBoxes *boxes)
{
  self->boxes = boxes;
}

void
gst_cam_renderer_free (GstCamRenderer *self)
{
  for (guint i = 0; i < self->n_targets; i++)
    g_clear_pointer (&self->targets[i].converter, gst_video_converter_free);
  g_clear_pointer (&self->isp, gst_cam_soft_isp_free);
  g_free (self);
}

GstCamSoftIsp *
gst_cam_renderer_get_isp (GstCamRenderer *self)
{
  return self->isp;
}

/* Comes after all that reads @set, whose frame may be the one in @buffer. */
static GstFlowReturn
paint_boxes (GstCamRenderer *self, guint index, const GstCamFrameSet *set,
    GstBuffer *buffer)
{
  const Target *target = &self->targets[index];
  const GstVideoInfo *info = gst_cam_pad_pool_info (target->output);
  GstVideoFrame frame;

  if (!self->boxes || !gst_cam_boxes_need_paint (self->boxes, index))
    return GST_FLOW_OK;

  if (!buffer->pool) {
    gst_cam_frame_view (&set->pictures[target->stream].frame, &frame);
    frame.info.colorimetry = info->colorimetry;
  } else if (!gst_video_frame_map (&frame, (GstVideoInfo *) info, buffer,
                 (GstMapFlags) (GST_MAP_READWRITE |
                     GST_VIDEO_FRAME_MAP_FLAG_NO_REF))) {
    return GST_FLOW_NOT_SUPPORTED;
  }
  gst_cam_boxes_paint (self->boxes, index, self->isp, &frame);
  /* The padding repeats the picture's edge. */
  if (buffer->pool)
    gst_cam_pad_pool_finish (target->output, &frame);
  return GST_FLOW_OK;
}

gboolean
gst_cam_renderer_collect (GstCamRenderer *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta)
{
  const GstCamFrame *raw = &set->pictures[0].frame;

  self->awaits_exposure = self->isp && set->pictures[0].buffer &&
      !gst_cam_soft_isp_collect (self->isp, gst_cam_frame_plane (raw, 0),
          raw->layout.planes[0].stride, meta);
  return !self->awaits_exposure;
}

/* @frames has one for each target that is drawn. */
static void
draw (GstCamRenderer *self, const GstCamFrameSet *set, GstCamFrameMeta *meta,
    GstVideoFrame *frames)
{
  const GstCamFrame *raw = &set->pictures[0].frame;
  GstVideoFrame *developed[GST_CAM_MAX_STREAMS];

  for (guint i = 0, n = 0; i < self->n_targets; i++) {
    if (self->targets[i].path == GST_CAM_PATH_SOFTWARE)
      developed[n++] = frames[i].buffer ? &frames[i] : NULL;
  }
  if (self->isp && !self->awaits_exposure)
    gst_cam_soft_isp_process (self->isp, gst_cam_frame_plane (raw, 0),
        raw->layout.planes[0].stride, developed, meta);

  for (guint i = 0; i < self->n_targets; i++) {
    const Target *target = &self->targets[i];
    GstVideoFrame source = { 0 };

    if (!target->converter || !frames[i].buffer)
      continue;
    gst_cam_frame_view (&set->pictures[target->stream].frame, &source);
    source.flags = target->stretches ? 0 : frames[i].flags;
    gst_video_converter_frame (target->converter, &source, &frames[i]);
  }
}

/* Raw frames may be on their way to a camisp, which takes its own. */
static gboolean
has_stats (const Target *target, const GstCamFrameMeta *meta)
{
  return target->path == GST_CAM_PATH_SOFTWARE ||
      (target->path != GST_CAM_PATH_RAW && meta->stats);
}

static void
describe_raw (GstCamRenderer *self, GstCamFrameMeta *meta, GstBuffer *buffer)
{
  g_auto (GstCamAsShot) shot = { 0 };

  if (self->isp)
    gst_cam_soft_isp_describe (self->isp, &shot);
  else if (self->props)
    gst_cam_isp_props_describe_raw (self->props, meta, &shot);
  gst_cam_as_shot_meta_add (buffer, &shot, FALSE);
}

GstFlowReturn
gst_cam_renderer_render (GstCamRenderer *self, GstCamFrameSet *set,
    GstCamFrameMeta *meta, const GstCamNeed *needs, GstBuffer **buffers)
{
  GstVideoFrame frames[GST_CAM_MAX_STREAMS] = { 0 };
  gboolean begun[GST_CAM_MAX_STREAMS] = { FALSE };
  gboolean black = set->pictures[0].buffer == NULL;
  gboolean needed = FALSE;
  GstFlowReturn flow = GST_FLOW_OK;

  if (self->boxes)
    gst_cam_boxes_begin_frame (self->boxes, set);
  for (guint i = 0; i < self->n_targets && flow == GST_FLOW_OK; i++) {
    const Target *target = &self->targets[i];

    if (needs[i] == GST_CAM_NEED_NOTHING)
      continue;
    needed = TRUE;
    if (needs[i] == GST_CAM_NEED_MEASURE && has_stats (target, meta)) {
      buffers[i] = gst_buffer_new ();
    } else if (black || is_drawn (target)) {
      flow = gst_cam_pad_pool_begin (target->output, &frames[i]);
      begun[i] = flow == GST_FLOW_OK;
    } else {
      flow = gst_cam_pad_pool_pass (
          target->output, &set->pictures[target->stream], &buffers[i]);
    }
    if (black && begun[i])
      gst_cam_fill_black (&frames[i], NULL);
  }
  if (flow == GST_FLOW_OK && needed && !black)
    draw (self, set, meta, frames);

  for (guint i = 0; i < self->n_targets; i++) {
    if (begun[i])
      buffers[i] =
          gst_cam_pad_pool_finish (self->targets[i].output, &frames[i]);
    if (flow == GST_FLOW_OK && needs[i] == GST_CAM_NEED_PICTURE)
      flow = paint_boxes (self, i, set, buffers[i]);
  }

  for (guint i = 0; i < self->n_targets; i++) {
    if (flow != GST_FLOW_OK)
      gst_clear_buffer (&buffers[i]);
    if (buffers[i] && self->targets[i].path == GST_CAM_PATH_RAW)
      describe_raw (self, meta, buffers[i]);
    if (buffers[i])
      gst_cam_frame_meta_copy_into (
          gst_buffer_add_cam_frame_meta (buffers[i]), meta);
  }
  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  g_clear_pointer (&meta->guide, gst_cam_guide_unref);
  return flow;
}
