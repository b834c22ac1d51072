/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamsoftisp.h"

#include <string.h>

#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcamasshotmeta.h"
#include "ext/elements/isp/gstcambracket.h"
#include "ext/elements/isp/gstcamgovernor.h"
#include "ext/elements/isp/gstcamhintsmeta.h"
#include "ext/elements/isp/gstcamrawsurvey.h"
#include "ext/elements/isp/gstcamtapfeed.h"
#include "ext/elements/isp/gstcamtuningguide.h"
#include "ext/io/gstcamlog.h"
#include "gst/cam/gstcamsensor.h"
#include "gst/isp/gstcamispcore.h"

/* Players that ignore the caps assume BT.601 up to this height. */
#define MAX_SD_HEIGHT 576

struct _GstCamSoftIsp
{
  GstCamIspProps *props;
  GstCamIspCore *core;
  GstCamIspFormat format;
  GstCamLayout in;
  /* Where the crop begins, in rows and in bytes. */
  gsize first_row;
  gsize first_byte;
  GstCamIspHints hints;
  gint n_cores;
  GstCamIspResolver *resolver;
  GstCamTuningGuide tuning_guide;
  GstCamRawSurvey survey;
  /* NULL, with a length of 0, unless exposures are merged. */
  GstCamBracket *bracket;
  guint bracket_length;
  /* In the input's pixels. */
  GstCamIspRect crop;
  /* Of the last frame. */
  GstCamIspView view;
  /* Of the fastest output, in seconds; 0 if unknown. */
  gdouble interval;
  /* NULL unless it is frozen. */
  const GstCamIspState *frozen;
  /* Of the frame that would follow the last one. */
  guint64 next_sequence;
  /* Of the last frame. */
  const GstCamIspState *state;
  GstCamIspParams params;
};

static const struct
{
  GstVideoFormat video_format;
  GstCamIspOutput output;
} outputs[] = {
  { GST_VIDEO_FORMAT_NV12, GST_CAM_ISP_NV12 },
  { GST_VIDEO_FORMAT_NV21, GST_CAM_ISP_NV21 },
  { GST_VIDEO_FORMAT_I420, GST_CAM_ISP_I420 },
  { GST_VIDEO_FORMAT_YV12, GST_CAM_ISP_I420 },
  { GST_VIDEO_FORMAT_YUY2, GST_CAM_ISP_YUY2 },
  { GST_VIDEO_FORMAT_UYVY, GST_CAM_ISP_UYVY },
  { GST_VIDEO_FORMAT_RGB, GST_CAM_ISP_RGB },
  { GST_VIDEO_FORMAT_BGR, GST_CAM_ISP_BGR },
  { GST_VIDEO_FORMAT_RGBx, GST_CAM_ISP_RGBA },
  { GST_VIDEO_FORMAT_BGRx, GST_CAM_ISP_BGRA },
  { GST_VIDEO_FORMAT_RGBA, GST_CAM_ISP_RGBA },
  { GST_VIDEO_FORMAT_BGRA, GST_CAM_ISP_BGRA },
  { GST_VIDEO_FORMAT_GRAY8, GST_CAM_ISP_GRAY },
  { GST_VIDEO_FORMAT_GRAY16_LE, GST_CAM_ISP_GRAY16 },
};

static void
prefer (GstStructure *s, const gchar *field, const gchar *value)
{
  if (gst_structure_has_field (s, field))
    gst_structure_fixate_field_string (s, field, value);
  else
    gst_structure_set (s, field, G_TYPE_STRING, value, NULL);
}

void
gst_cam_soft_isp_fixate_color (GstStructure *s)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (
      gst_video_format_from_string (gst_structure_get_string (s, "format")));
  gint height = 0;

  gst_structure_get_int (s, "height", &height);
  if (GST_VIDEO_FORMAT_INFO_IS_YUV (info)) {
    prefer (s, "colorimetry",
        height > MAX_SD_HEIGHT ? GST_CAM_LIMITED_709 : GST_CAM_LIMITED_601);
    prefer (s, "chroma-site", "jpeg");
  } else {
    prefer (s, "colorimetry",
        GST_VIDEO_FORMAT_INFO_IS_RGB (info) ? "sRGB" : GST_CAM_FULL_601);
  }
}

static gboolean
describe_output (GstCamIspPicture *picture, const GstVideoInfo *out)
{
  picture->width = out->width;
  picture->height = out->height;
  picture->full_range = out->colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235;
  if (!gst_video_color_matrix_get_Kr_Kb (
          out->colorimetry.matrix, &picture->kr, &picture->kb))
    gst_video_color_matrix_get_Kr_Kb (out->height > MAX_SD_HEIGHT
            ? GST_VIDEO_COLOR_MATRIX_BT709
            : GST_VIDEO_COLOR_MATRIX_BT601,
        &picture->kr, &picture->kb);

  for (guint i = 0; i < G_N_ELEMENTS (outputs); i++) {
    if (outputs[i].video_format == GST_VIDEO_INFO_FORMAT (out)) {
      picture->output = outputs[i].output;
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
gst_cam_soft_isp_check_size (gint width, gint height, GError **error)
{
  if (width >= 2 && width <= GST_CAM_MAX_SIZE && width % 2 == 0 &&
      height >= 2 && height <= GST_CAM_MAX_SIZE && height % 2 == 0)
    return TRUE;

  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "The ISP cannot process %dx%d: width and height must be even, from 2 to "
      "%d.",
      width, height, GST_CAM_MAX_SIZE);
}

/* The size has been negotiated, and the properties may have changed since. */
static void
place_crop (GstCamSoftIsp *self, const GstCamLayout *in)
{
  GstCamCrop crop = gst_cam_isp_props_get_crop (self->props);
  guint group = (guint) gst_cam_isp_group_pixels (&self->format);
  guint x = MIN (crop.left, in->width - self->format.width) / group * group;
  guint y = MIN (crop.top, in->height - self->format.height) / 2 * 2;

  self->crop =
      (GstCamIspRect){ { x, y }, { self->format.width, self->format.height } };
  self->first_row = y;
  self->first_byte = gst_cam_format_row_size (in->format, 0, x);
}

static gboolean
add_output (GstCamSoftIsp *self, const GstCamLayout *in,
    const GstVideoInfo *out, GError **error)
{
  GstCamIspFormat *format = &self->format;

  if (!gst_cam_soft_isp_check_size (out->width, out->height, error))
    return FALSE;
  if (!in->format->bits || (guint) format->width > in->width ||
      (guint) format->height > in->height ||
      !describe_output (&format->pictures[format->n_pictures++], out))
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "The ISP cannot make %dx%d %s from %ux%u %" GST_FOURCC_FORMAT ".",
        out->width, out->height, GST_VIDEO_INFO_NAME (out), in->width,
        in->height, GST_FOURCC_ARGS (in->format->fourcc));

  if (out->fps_n > 0)
    self->interval = MIN ((gdouble) out->fps_d / out->fps_n,
        self->interval > 0 ? self->interval : G_MAXDOUBLE);
  GST_CAM_INFO (ISP,
      "the software ISP makes %dx%d %s of %ux%u %" GST_FOURCC_FORMAT,
      out->width, out->height, GST_VIDEO_INFO_NAME (out), in->width, in->height,
      GST_FOURCC_ARGS (in->format->fourcc));
  return TRUE;
}

GstCamSoftIsp *
gst_cam_soft_isp_new (GstCamIspProps *props, const GstCamLayout *in,
    const guint size[2], const GstVideoInfo *out, guint n_outputs,
    const GstCamIspHints *hints, GError **error)
{
  g_autofree GstCamSoftIsp *self = g_new0 (GstCamSoftIsp, 1);
  g_autoptr (GstCamTuning) tuning = NULL;

  G_STATIC_ASSERT (GST_CAM_MAX_STREAMS <= GST_CAM_ISP_MAX_PICTURES);
  self->format = (GstCamIspFormat){
    .width = (gint) size[0],
    .height = (gint) size[1],
    .order = in->format->order,
    .bits = (gint) in->format->bits,
    .packed = in->format->packed,
  };
  if (!gst_cam_soft_isp_check_size (
          self->format.width, self->format.height, error))
    return NULL;
  for (guint i = 0; i < n_outputs; i++) {
    if (!add_output (self, in, &out[i], error))
      return NULL;
  }

  if (hints)
    self->hints = *hints;
  tuning =
      gst_cam_isp_props_get_tuning (props, self->hints.sensor, NULL, error);
  if (!tuning)
    return NULL;
  self->props = props;
  place_crop (self, in);
  if (gst_cam_cfa_is_set (&self->hints.cfa)) {
    self->format.cfa = gst_cam_cfa_view (&self->hints.cfa,
        (gint) self->crop.origin[0], (gint) self->crop.origin[1], 1, 1);
    self->format.order = gst_cam_cfa_nearest_order (&self->format.cfa);
    GST_CAM_INFO (ISP, "the pattern %s is made into %s",
        self->format.cfa.letters, gst_cam_bayer_orders[self->format.order]);
  }
  self->core = gst_cam_isp_core_new (&self->format);
  if (!self->core) {
    gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "There is no memory for the ISP's line buffers.");
    return NULL;
  }

  self->in = *in;
  self->survey.owner = gst_cam_isp_props_get_owner (props);
  self->survey.has_sensor = self->hints.sensor != NULL;
  self->next_sequence = G_MAXUINT64;
  self->n_cores = (gint) g_get_num_processors ();
  self->resolver = gst_cam_isp_resolver_new (props,
      &(GstCamIspInput){ self->hints, in->format->bits,
          { in->width, in->height }, self->crop });
  return g_steal_pointer (&self);
}

void
gst_cam_soft_isp_free (GstCamSoftIsp *self)
{
  g_clear_pointer (&self->bracket, gst_cam_bracket_free);
  gst_cam_isp_core_free (self->core);
  gst_cam_isp_resolver_free (self->resolver);
  gst_cam_tuning_guide_clear (&self->tuning_guide);
  g_free (self);
}

void
gst_cam_soft_isp_set_bracket (GstCamSoftIsp *self, guint length)
{
  if (length == self->bracket_length)
    return;
  g_clear_pointer (&self->bracket, gst_cam_bracket_free);
  self->bracket_length = length;
  if (length > 0)
    self->bracket = gst_cam_bracket_new (
        gst_cam_isp_props_get_owner (self->props), &self->format, length);
}

static GstCamIspFrame
crop_frame (GstCamSoftIsp *self, const guint8 *raw, guint stride)
{
  return (
      GstCamIspFrame){ .raw = raw + self->first_row * stride + self->first_byte,
    .raw_stride = stride };
}

gboolean
gst_cam_soft_isp_collect (GstCamSoftIsp *self, const guint8 *raw, guint stride,
    const GstCamFrameMeta *meta)
{
  const GstCamIspFrame frame = crop_frame (self, raw, stride);
  g_autoptr (GstCamTuning) tuning = NULL;

  if (!self->bracket)
    return TRUE;
  tuning = gst_cam_isp_props_get_tuning (
      self->props, self->hints.sensor, NULL, NULL);
  return gst_cam_bracket_take (self->bracket, &frame, meta,
      gst_cam_tuning_level_codes (
          gst_cam_isp_resolver_resolve (self->resolver, tuning)->black,
          self->format.bits));
}

static void
add_bracket (
    GstCamSoftIsp *self, GstCamIspParams *params, GstCamFrameMeta *meta)
{
  if (params->decompand && params->decompand->count > 1)
    gst_cam_report_ignored (gst_cam_isp_props_get_owner (self->props),
        "wdr-mode", "companded frames cannot be merged");
  else
    gst_cam_bracket_describe (self->bracket, params, meta);
}

static const GstCamIspState *
resolve (GstCamSoftIsp *self)
{
  g_autoptr (GstCamTuning) tuning = gst_cam_isp_props_get_tuning (
      self->props, self->hints.sensor, NULL, NULL);

  return gst_cam_isp_resolver_resolve (self->resolver, tuning);
}

void
gst_cam_soft_isp_freeze (GstCamSoftIsp *self)
{
  self->frozen = resolve (self);
}

/* GStreamer rounds rows up to four bytes, and files and checksums take those
 * in: they must not hold whatever the memory held before. */
static void
clear_row_ends (GstVideoFrame *out, guint plane)
{
  const gint used = GST_VIDEO_FRAME_COMP_WIDTH (out, plane) *
      GST_VIDEO_FRAME_COMP_PSTRIDE (out, plane);
  const gint stride = GST_VIDEO_FRAME_PLANE_STRIDE (out, plane);
  guint8 *row = GST_VIDEO_FRAME_PLANE_DATA (out, plane);

  if (stride == used || stride != GST_ROUND_UP_4 (used))
    return;
  for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (out, plane); y++)
    memset (row + (gssize) y * stride + used, 0, (gsize) (stride - used));
}

static GstCamIspTarget
make_target (GstVideoFrame *out)
{
  const gboolean swap = GST_VIDEO_FRAME_FORMAT (out) == GST_VIDEO_FORMAT_YV12;
  GstCamIspTarget target = { .planes = { NULL } };

  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (out); i++) {
    const guint plane = swap && i ? 3 - i : i;

    target.planes[i] = GST_VIDEO_FRAME_PLANE_DATA (out, plane);
    target.strides[i] = GST_VIDEO_FRAME_PLANE_STRIDE (out, plane);
    clear_row_ends (out, i);
  }
  return target;
}

/* Takes the sensor's gain from @meta. */
static GstCamIspParams
make_params (GstCamSoftIsp *self, const GstCamIspState *state,
    const GstCamFrameMeta *meta)
{
  const GstCamTuning *tuning = state->tuning;
  const gdouble gain = meta->gain > 0 ? meta->gain : 1;
  const guint flips = gst_cam_isp_props_get_flips (self->props) ^
      (self->hints.from_upstream ? 0 : self->hints.flips);
  GstCamIspParams params = {
    .settings = state->settings,
    .kept = {
      .demosaic = GST_CAM_ISP_IS_GIVEN (state, settings.demosaic),
      .defect_correction = GST_CAM_ISP_IS_GIVEN (state, settings.defect_correction),
      .denoise = GST_CAM_ISP_IS_GIVEN (state, settings.denoise),
      .temporal_denoise = GST_CAM_ISP_IS_GIVEN (state, settings.temporal_denoise),
      .sharpness = GST_CAM_ISP_IS_GIVEN (state, settings.sharpness),
    },
    .black_level = gst_cam_tuning_level_codes (state->black, self->format.bits),
    .white_level = gst_cam_tuning_level_codes (state->white, self->format.bits),
    .curve = state->curve,
    .decompand = state->decompand,
    .shading = state->shading,
    .noise_shot = tuning->noise_shot * gain,
    .noise_floor = tuning->noise_read * gain * gain + tuning->noise_floor,
    .measure_focus = meta->has_lens,
    .flip_horizontal = (flips & GST_CAM_FLIP_HORIZONTAL) != 0,
    .flip_vertical = (flips & GST_CAM_FLIP_VERTICAL) != 0,
  };

  memcpy (params.matrix, state->matrix, sizeof params.matrix);
  if (!params.settings.n_threads)
    params.settings.n_threads = self->n_cores;
  return params;
}

/* A still, and a frame that is only measured, say nothing of the usual load. */
static void
run (GstCamSoftIsp *self, GstCamIspParams *params, const GstCamIspFrame *frame,
    gboolean wanted, GstCamStats *stats)
{
  GstCamGovernor *governor =
      gst_cam_governor_get (gst_cam_isp_props_get_owner (self->props));
  const gboolean governed = wanted && !self->frozen;
  GstCamWork work = { .format = &self->format,
    .interval = self->interval,
    .bracket = self->bracket_length };

  if (governed)
    params->settings.quality =
        gst_cam_governor_begin (governor, params->settings.quality);
  else
    params->settings.quality = GST_CAM_ISP_QUALITY_HIGH;
  gst_cam_isp_core_process (self->core, params, frame, stats);
  if (governed) {
    work.cpu_time = gst_cam_isp_core_get_cpu_time (self->core, &work.n_threads);
    gst_cam_governor_end (governor, &work);
  }
}

GstCamIspRect
gst_cam_soft_isp_get_crop (GstCamSoftIsp *self)
{
  return self->crop;
}

GstCamIspView
gst_cam_soft_isp_get_view (GstCamSoftIsp *self, guint index)
{
  GstCamIspView view = self->view;

  view.rect = gst_cam_isp_layout_get_shown (
      gst_cam_isp_core_get_layout (self->core), (gint) index, view.flipped[0]);
  for (guint i = 0; i < 2; i++)
    view.rect.origin[i] += self->crop.origin[i];
  return view;
}

/* By night the picture is the pattern's infrared, if it has any. */
static void
follow_infrared (GstCamSoftIsp *self, const GstCamIspState *state)
{
  GstElement *owner = gst_cam_isp_props_get_owner (self->props);
  GstCamIspFormat format;
  GstCamIspCore *core;

  if (!gst_cam_cfa_has_infrared (&self->format.cfa)) {
    if (GST_CAM_ISP_IS_GIVEN (state, settings.ir_subtraction) &&
        state->settings.ir_subtraction != 1)
      gst_cam_report_ignored (
          owner, "ir-subtraction", "no cfa gives the input infrared pixels");
    return;
  }
  if (state->decompand && state->settings.ir_subtraction > 0)
    gst_cam_report_once (owner, "companded infrared",
        "Infrared is subtracted before decompanding, so bright colours will be "
        "wrong.");
  if (state->night == (self->format.order == GST_CAM_BAYER_MONO))
    return;

  format = self->format;
  format.order = state->night ? GST_CAM_BAYER_MONO
                              : gst_cam_cfa_nearest_order (&format.cfa);
  core = gst_cam_isp_core_new (&format);
  if (!core) {
    gst_cam_report_ignored (owner, "night-mode", "memory is short");
    return;
  }
  GST_CAM_INFO (ISP, "the picture is now the %s one",
      state->night ? "infrared" : "visible");
  gst_cam_isp_core_free (self->core);
  self->core = core;
  self->format = format;
}

static GstCamIspView
find_view (GstCamSoftIsp *self, const GstCamIspParams *params)
{
  GstCamIspView view = { gst_cam_isp_core_get_layout (self->core)->window,
    { params->flip_horizontal, params->flip_vertical } };

  for (guint i = 0; i < 2; i++)
    view.rect.origin[i] += self->crop.origin[i];
  return view;
}

static void
feed_tap (GstCamSoftIsp *self, const guint8 *raw, guint stride,
    const GstCamFrameMeta *meta)
{
  GstElement *owner = gst_cam_isp_props_get_owner (self->props);
  const GstCamIspState *state = self->state;
  const GstCamIspView *view = &self->view;
  const GstCamIspHints *hints = &self->hints;
  const gboolean has_cfa = gst_cam_cfa_is_set (&self->format.cfa);
  const GstCamIspReport report = {
    .state = *state,
    .bits = self->in.format->bits,
    .software = TRUE,
    .mono = self->format.order == GST_CAM_BAYER_MONO && !has_cfa,
    .has_cfa = has_cfa,
    .has_shading = state->tuning->n_shadings > 0,
    .black = self->params.black_level,
    .size = { self->in.width, self->in.height },
    .window = view->rect,
    .mirrored = { view->flipped[0], view->flipped[1] },
    .array = { hints->array[0], hints->array[1] },
    .view = { hints->view[0], hints->view[1] },
    .camera_mirrored = { (hints->flips & GST_CAM_FLIP_HORIZONTAL) != 0,
        (hints->flips & GST_CAM_FLIP_VERTICAL) != 0 },
  };

  if (gst_cam_tap_feed_report (owner, &report)) {
    g_autoptr (GstBuffer) buffer = gst_buffer_new ();
    g_auto (GstCamAsShot) shot = { 0 };

    gst_cam_soft_isp_describe (self, &shot);
    gst_cam_as_shot_meta_add (buffer, &shot, FALSE);
    gst_cam_hints_meta_add (buffer, hints);
    gst_cam_frame_meta_copy_into (gst_buffer_add_cam_frame_meta (buffer), meta);
    gst_cam_tap_feed_raw (owner, &self->in, raw, stride, buffer);
  }
}

void
gst_cam_soft_isp_process (GstCamSoftIsp *self, const guint8 *raw, guint stride,
    GstVideoFrame *const *out, GstCamFrameMeta *meta)
{
  const GstCamIspState *state = self->frozen ? self->frozen : resolve (self);
  GstCamIspFrame frame = crop_frame (self, raw, stride);
  GstCamIspParams params = make_params (self, state, meta);
  gboolean wanted = FALSE, mono;

  follow_infrared (self, state);
  mono = self->format.order == GST_CAM_BAYER_MONO;
  gst_cam_raw_survey_complete (
      &self->survey, &self->format, &frame, state, meta, &params);
  if (self->bracket)
    add_bracket (self, &params, meta);
  params.discont =
      meta->sequence - self->next_sequence >= MAX (self->bracket_length, 1);
  self->next_sequence = meta->sequence + 1;
  if (mono && !gst_cam_cfa_is_set (&self->format.cfa))
    gst_cam_isp_props_report_unused (
        self->props, TRUE, NULL, "the input is monochrome");
  if (GST_CAM_ISP_IS_GIVEN (state, settings.lens_shading) &&
      state->settings.lens_shading > 0 && !state->shading)
    gst_cam_report_ignored (gst_cam_isp_props_get_owner (self->props),
        "lens-shading", "the tuning has no shading table");

  for (gint i = 0; i < self->format.n_pictures; i++) {
    if (!out[i])
      continue;
    frame.targets[i] = make_target (out[i]);
    params.discont |= GST_BUFFER_IS_DISCONT (out[i]->buffer);
    wanted = TRUE;
  }

  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  meta->stats = gst_cam_stats_new ();
  run (self, &params, &frame, wanted, meta->stats);
  gst_cam_raw_survey_unclip (meta->stats, &params);
  self->state = state;
  self->params = params;

  meta->red_gain = mono ? 1 : params.settings.red_gain;
  meta->blue_gain = mono ? 1 : params.settings.blue_gain;
  meta->digital_gain = params.settings.digital_gain;
  meta->limits.highlight = gst_cam_isp_core_get_highlight (self->core);
  meta->limits.max_digital_gain = GST_CAM_ISP_MAX_AUTO_GAIN;
  self->view = find_view (self, &params);
  gst_cam_tuning_guide_annotate (
      &self->tuning_guide, state->tuning, &self->view, meta);
  if (!self->frozen)
    feed_tap (self, raw, stride, meta);
}

void
gst_cam_soft_isp_describe (GstCamSoftIsp *self, GstCamAsShot *shot)
{
  const GstCamIspParams *params = &self->params;

  if (!self->state)
    return;
  gst_cam_isp_state_describe (self->state, shot);
  GST_CAM_AS_SHOT_SET (shot, settings.quality, params->settings.quality);
  /* It has been measured. */
  if (GST_CAM_ISP_ORIGIN (self->state, black_level) == GST_CAM_ISP_FROM_DEFAULT)
    GST_CAM_AS_SHOT_SET (shot, black_level, params->black_level);
  shot->flips = (params->flip_horizontal ? GST_CAM_FLIP_HORIZONTAL : 0) |
      (params->flip_vertical ? GST_CAM_FLIP_VERTICAL : 0);
}
