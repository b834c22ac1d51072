/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamsoftisp.h"

#include <string.h>

#include "ext/elements/gstcamreport.h"
#include "gst/cam/gstcamerror.h"
#include "gst/isp/gstcamispcore.h"

/* Range, matrix, then the sRGB curve and primaries; GStreamer has no names for
 * these. */
#define LIMITED_709 "2:3:7:1"
#define LIMITED_601 "2:4:7:1"
#define FULL_709 "1:3:7:1"
#define FULL_601 "1:4:7:1"

/* Players that ignore the caps assume BT.601 up to this height. */
#define MAX_SD_HEIGHT 576

struct _GstCamSoftIsp
{
  GstCamIspProps *props;
  GstCamIspCore *core;
  GstCamIspFormat format;
  guint stride;
  guint n_cores;
  /* What -1 stands for in the properties, in the input's codes. */
  gdouble black_level;
  gdouble white_level;
};

static const struct
{
  GstVideoFormat video_format;
  GstCamIspOutput output;
} outputs[] = {
  { GST_VIDEO_FORMAT_NV12, GST_CAM_ISP_NV12 },
  { GST_VIDEO_FORMAT_NV21, GST_CAM_ISP_NV21 },
  { GST_VIDEO_FORMAT_I420, GST_CAM_ISP_I420 },
  { GST_VIDEO_FORMAT_RGB, GST_CAM_ISP_RGB },
  { GST_VIDEO_FORMAT_BGR, GST_CAM_ISP_BGR },
  { GST_VIDEO_FORMAT_RGBx, GST_CAM_ISP_RGBA },
  { GST_VIDEO_FORMAT_BGRx, GST_CAM_ISP_BGRA },
  { GST_VIDEO_FORMAT_RGBA, GST_CAM_ISP_RGBA },
  { GST_VIDEO_FORMAT_BGRA, GST_CAM_ISP_BGRA },
  { GST_VIDEO_FORMAT_GRAY8, GST_CAM_ISP_GRAY },
};

void
gst_cam_soft_isp_list_colorimetry (gboolean yuv, GValue *list)
{
  /* Encoders know only the named ones, whose curves are shown like sRGB. */
  static const gchar *const for_yuv[] = { LIMITED_709, LIMITED_601, FULL_709,
    FULL_601, "bt709", "bt601", "1:3:5:1", "1:4:0:0", NULL };
  static const gchar *const for_rgb[] = { "sRGB", NULL };

  if (!G_IS_VALUE (list))
    g_value_init (list, GST_TYPE_LIST);
  for (const gchar *const *name = yuv ? for_yuv : for_rgb; *name; name++) {
    GValue value = G_VALUE_INIT;

    g_value_set_static_string (g_value_init (&value, G_TYPE_STRING), *name);
    gst_value_list_append_and_take_value (list, &value);
  }
}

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
    prefer (
        s, "colorimetry", height > MAX_SD_HEIGHT ? LIMITED_709 : LIMITED_601);
    prefer (s, "chroma-site", "jpeg");
  } else {
    prefer (s, "colorimetry",
        GST_VIDEO_FORMAT_INFO_IS_RGB (info) ? "sRGB" : FULL_601);
  }
}

static gboolean
describe_output (GstCamIspFormat *format, const GstVideoInfo *out)
{
  format->full_range = out->colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235;
  if (!gst_video_color_matrix_get_Kr_Kb (
          out->colorimetry.matrix, &format->kr, &format->kb))
    gst_video_color_matrix_get_Kr_Kb (out->height > MAX_SD_HEIGHT
            ? GST_VIDEO_COLOR_MATRIX_BT709
            : GST_VIDEO_COLOR_MATRIX_BT601,
        &format->kr, &format->kb);

  for (guint i = 0; i < G_N_ELEMENTS (outputs); i++) {
    if (outputs[i].video_format == GST_VIDEO_INFO_FORMAT (out)) {
      format->output = outputs[i].output;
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

  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_FORMAT,
      "The ISP cannot process %dx%d: width and height must be even, from 2 to "
      "%d.",
      width, height, GST_CAM_MAX_SIZE);
  return FALSE;
}

GstCamSoftIsp *
gst_cam_soft_isp_new (GstCamIspProps *props, const GstCamLayout *in,
    const GstVideoInfo *out, const GstCamSoftIspHints *hints, GError **error)
{
  const gdouble codes = 1 << in->format->bits;
  g_autofree GstCamSoftIsp *self = g_new0 (GstCamSoftIsp, 1);

  self->format = (GstCamIspFormat){
    .width = (gint) in->width,
    .height = (gint) in->height,
    .order = in->format->order,
    .bits = (gint) in->format->bits,
    .packed = in->format->packed,
  };
  if (!gst_cam_soft_isp_check_size (
          self->format.width, self->format.height, error))
    return NULL;
  if (!in->format->bits || !describe_output (&self->format, out) ||
      out->width != self->format.width || out->height != self->format.height) {
    g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_FORMAT,
        "The ISP cannot make %dx%d %s from %ux%u %" GST_FOURCC_FORMAT ".",
        out->width, out->height, GST_VIDEO_INFO_NAME (out), in->width,
        in->height, GST_FOURCC_ARGS (in->format->fourcc));
    return NULL;
  }

  self->core = gst_cam_isp_core_new (&self->format);
  if (!self->core) {
    g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_FAILED,
        "There is no memory for the ISP's line buffers.");
    return NULL;
  }

  self->props = props;
  self->stride = in->planes[0].stride;
  self->n_cores = g_get_num_processors ();
  self->white_level = codes - 1;
  if (hints && hints->white_level > 0)
    self->white_level = MIN (hints->white_level * codes, codes - 1);
  if (hints && hints->black_level > 0 &&
      hints->black_level * codes < self->white_level)
    self->black_level = hints->black_level * codes;
  return g_steal_pointer (&self);
}

void
gst_cam_soft_isp_free (GstCamSoftIsp *self)
{
  if (self)
    gst_cam_isp_core_free (self->core);
  g_free (self);
}

void
gst_cam_soft_isp_set_stride (GstCamSoftIsp *self, guint stride)
{
  self->stride = stride;
}

static void
choose_levels (
    GstCamSoftIsp *self, const GstCamIspValues *values, GstCamIspParams *params)
{
  GstElement *owner = gst_cam_isp_props_get_owner (self->props);
  const gint full_scale = (1 << self->format.bits) - 1;
  gdouble black =
      values->black_level < 0 ? self->black_level : values->black_level;
  gdouble white =
      values->white_level < 0 ? self->white_level : values->white_level;

  if (white > full_scale) {
    gst_cam_report_once (owner, "white-level",
        "white-level has no effect: it is %g, but %d-bit input ends at %d.",
        white, self->format.bits, full_scale);
    white = self->white_level;
  }
  if (black >= white) {
    gst_cam_report_once (owner, "black-level",
        "black-level and white-level have no effect: black (%g) must be below "
        "white (%g), in the codes of the %d-bit input.",
        black, white, self->format.bits);
    black = self->black_level;
    white = self->white_level;
  }
  params->black_level = black;
  params->white_level = white;
}

static void
choose_params (GstCamSoftIsp *self, GstCamIspParams *params)
{
  GstCamIspValues values;

  gst_cam_isp_props_get_values (self->props, &values);
  gst_cam_isp_params_init (params, self->format.bits);
  choose_levels (self, &values, params);
  params->red_gain = values.red_gain;
  params->blue_gain = values.blue_gain;
  params->digital_gain = values.digital_gain;
  if (values.color_matrix.is_set)
    memcpy (params->matrix, values.color_matrix.entries, sizeof params->matrix);
  params->gamma = values.gamma;
  params->brightness = values.brightness;
  params->contrast = values.contrast;
  params->saturation = values.saturation;
  params->hue = values.hue;
  params->n_threads =
      (gint) (values.n_threads ? values.n_threads : self->n_cores);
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

void
gst_cam_soft_isp_process (GstCamSoftIsp *self, const guint8 *raw,
    GstVideoFrame *out, GstCamFrameMeta *meta)
{
  const gboolean mono = self->format.order == GST_CAM_BAYER_MONO;
  GstCamIspFrame frame = { .raw = raw, .raw_stride = self->stride };
  GstCamIspParams params;

  choose_params (self, &params);
  if (mono)
    gst_cam_isp_props_report_mono (self->props);

  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (out); i++) {
    frame.planes[i] = GST_VIDEO_FRAME_PLANE_DATA (out, i);
    frame.strides[i] = GST_VIDEO_FRAME_PLANE_STRIDE (out, i);
    clear_row_ends (out, i);
  }

  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  meta->stats = gst_cam_stats_new ();
  gst_cam_isp_core_process (self->core, &params, &frame, meta->stats);

  meta->red_gain = mono ? 1 : params.red_gain;
  meta->blue_gain = mono ? 1 : params.blue_gain;
  meta->digital_gain = params.digital_gain;
  meta->limits.max_digital_gain = GST_CAM_ISP_MAX_AUTO_GAIN;
}
