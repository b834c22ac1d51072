/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamnode.h"

#include <errno.h>

#include "ext/io/gstcamcolorimetry.h"
#include "ext/io/gstcamlog.h"

/* Some drivers never end an enumeration. */
#define MAX_FORMATS 256
#define MAX_SIZES 64
#define MAX_RATES 32

static enum v4l2_buf_type
capture_type (guint32 capabilities)
{
  /* Codecs and converters have a capture queue too. */
  const guint32 not_a_source = V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE |
      V4L2_CAP_VIDEO_OUTPUT_MPLANE | V4L2_CAP_TOUCH;

  if ((capabilities & not_a_source) || !(capabilities & V4L2_CAP_STREAMING))
    return 0;
  if (capabilities & V4L2_CAP_VIDEO_CAPTURE_MPLANE)
    return V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
  return capabilities & V4L2_CAP_VIDEO_CAPTURE ? V4L2_BUF_TYPE_VIDEO_CAPTURE
                                               : 0;
}

static void
read_capabilities (GstCamNode *self, const struct v4l2_capability *cap)
{
  /* Old vendor drivers announce device_caps and leave the essentials out. */
  self->capabilities = cap->capabilities;
  if ((cap->capabilities & V4L2_CAP_DEVICE_CAPS) &&
      (cap->device_caps & V4L2_CAP_STREAMING))
    self->capabilities = cap->device_caps;
  self->type = capture_type (self->capabilities);
}

GstCamNode *
gst_cam_node_open (GstCamSys *sys, const gchar *path, GError **error)
{
  g_autoptr (GstCamFile) file = gst_cam_file_open (sys, path, error);
  struct v4l2_capability cap = { 0 };
  GstCamNode *self;
  int code;

  if (!file)
    return NULL;

  code = gst_cam_file_try (file, VIDIOC_QUERYCAP, &cap);
  if (code == ENOTTY || code == EINVAL) {
    gst_cam_fail (
        error, GST_CAM_ERROR_NOT_FOUND, "%s is not a V4L2 video node.", path);
    return NULL;
  }
  if (!gst_cam_file_check (file, "VIDIOC_QUERYCAP", code, error))
    return NULL;

  self = g_new0 (GstCamNode, 1);
  self->file = g_steal_pointer (&file);
  self->driver = gst_cam_dup_name (cap.driver);
  self->card = gst_cam_dup_name (cap.card);
  self->bus_info = gst_cam_dup_name (cap.bus_info);
  self->field = V4L2_FIELD_NONE;
  read_capabilities (self, &cap);
  return self;
}

void
gst_cam_node_free (GstCamNode *self)
{
  gst_cam_file_unref (self->file);
  g_free (self->driver);
  g_free (self->card);
  g_free (self->bus_info);
  g_free (self);
}

gboolean
gst_cam_node_check_idle (GstCamNode *self, GError **error)
{
  struct v4l2_requestbuffers none = {
    .type = self->type,
    .memory = V4L2_MEMORY_MMAP,
  };

  return gst_cam_file_try (self->file, VIDIOC_REQBUFS, &none) != EBUSY ||
      gst_cam_file_check (self->file, "VIDIOC_REQBUFS", EBUSY, error);
}

/* Found out any later, our formats would already have spoilt the other
 * program's picture: sub-devices do not refuse them. */
gboolean
gst_cam_node_claim (GstCamNode *self, GError **error)
{
  return gst_cam_file_claim (self->file, error) &&
      gst_cam_node_check_idle (self, error);
}

gboolean
gst_cam_node_use_libv4l2 (GstCamNode *self, GError **error)
{
  GstCamFile *file = self->file;
  struct v4l2_capability cap = { 0 };
  int code = file->sys->use_libv4l2 (file->sys, file->fd) == 0 ? 0 : errno;

  if (code == ENOPKG)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "Converting the formats of %s takes libv4l2, and these plugins were "
        "built without it (-Dlibv4l2=enabled).",
        file->path);
  /* libv4l2 turns a multi-planar node into a single-planar one. */
  if (!gst_cam_file_check (file, "v4l2_fd_open", code, error) ||
      !gst_cam_file_ioctl (file, VIDIOC_QUERYCAP, &cap, error))
    return FALSE;
  read_capabilities (self, &cap);
  self->has_libv4l2 = TRUE;
  return TRUE;
}

GArray *
gst_cam_node_list_fourccs (GstCamNode *self, guint32 bus_code)
{
  GArray *fourccs = g_array_new (FALSE, FALSE, sizeof (guint32));

  for (guint i = 0; i < MAX_FORMATS; i++) {
    struct v4l2_fmtdesc desc = { .index = i, .type = self->type };

    /* mbus_code follows pixelformat; old headers call it reserved. */
    if (self->capabilities & V4L2_CAP_IO_MC)
      G_STRUCT_MEMBER (guint32, &desc,
          G_STRUCT_OFFSET (struct v4l2_fmtdesc, pixelformat) + 4) = bus_code;
    if (gst_cam_file_try (self->file, VIDIOC_ENUM_FMT, &desc) != 0)
      break;
    g_array_append_val (fourccs, desc.pixelformat);
  }
  return fourccs;
}

static GstCamRate
to_rate (struct v4l2_fract interval)
{
  return gst_cam_rate_from_interval (interval.numerator, interval.denominator);
}

gboolean
gst_cam_node_list_rates (GstCamNode *self, GstCamMode mode, GArray *modes)
{
  struct v4l2_streamparm parm = { .type = self->type };
  guint before = modes->len;

  for (guint i = 0; i < MAX_RATES; i++) {
    struct v4l2_frmivalenum entry = {
      .index = i,
      .pixel_format = mode.format->fourcc,
      .width = mode.width.max,
      .height = mode.height.max,
    };

    if (gst_cam_file_try (self->file, VIDIOC_ENUM_FRAMEINTERVALS, &entry) != 0)
      break;
    if (entry.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
      mode.min_rate = mode.max_rate = to_rate (entry.discrete);
    } else {
      mode.min_rate = to_rate (entry.stepwise.max);
      mode.max_rate = to_rate (entry.stepwise.min);
    }
    if (mode.max_rate.n)
      g_array_append_val (modes, mode);
  }

  if (modes->len > before)
    return TRUE;

  if (gst_cam_file_try (self->file, VIDIOC_G_PARM, &parm) != 0)
    parm.parm.capture.timeperframe = (struct v4l2_fract){ 0 };
  mode.min_rate = mode.max_rate = to_rate (parm.parm.capture.timeperframe);
  g_array_append_val (modes, mode);
  return mode.max_rate.n != 0;
}

static struct v4l2_frmsize_stepwise
one_size (guint32 width, guint32 height)
{
  return (struct v4l2_frmsize_stepwise){ width, width, 1, height, height, 1 };
}

static void
add_size (GArray *modes, const GstCamFormat *format,
    struct v4l2_frmsize_stepwise size)
{
  GstCamMode mode = {
    .format = format,
    .raw = format->video_format == GST_VIDEO_FORMAT_UNKNOWN,
  };

  if (gst_cam_range_init (
          &mode.width, size.min_width, size.max_width, size.step_width) &&
      gst_cam_range_init (
          &mode.height, size.min_height, size.max_height, size.step_height))
    g_array_append_val (modes, mode);
}

gboolean
gst_cam_node_list_sizes (
    GstCamNode *self, const GstCamFormat *format, GArray *modes)
{
  guint before = modes->len;

  for (guint i = 0; i < MAX_SIZES; i++) {
    struct v4l2_frmsizeenum entry = { .index = i,
      .pixel_format = format->fourcc };

    if (gst_cam_file_try (self->file, VIDIOC_ENUM_FRAMESIZES, &entry) != 0)
      break;
    add_size (modes, format,
        entry.type == V4L2_FRMSIZE_TYPE_DISCRETE
            ? one_size (entry.discrete.width, entry.discrete.height)
            : entry.stepwise);
  }
  return modes->len > before;
}

void
gst_cam_node_list_modes (
    GstCamNode *self, const GstCamFormat *format, GArray *modes)
{
  g_autoptr (GArray) sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));
  struct v4l2_format current = { .type = self->type };

  /* A driver that lists no sizes still has the one that it is set to. Width and
   * height are at the same place in both APIs. */
  if (!gst_cam_node_list_sizes (self, format, sizes) &&
      gst_cam_file_try (self->file, VIDIOC_G_FMT, &current) == 0)
    add_size (sizes, format,
        one_size (current.fmt.pix.width, current.fmt.pix.height));

  for (guint i = 0; i < sizes->len; i++)
    gst_cam_node_list_rates (self, g_array_index (sizes, GstCamMode, i), modes);
}

/* Lets the multi-planar struct speak for both APIs. */
static struct v4l2_pix_format_mplane
to_multi_planar (const struct v4l2_format *format)
{
  const struct v4l2_pix_format *pix = &format->fmt.pix;

  if (V4L2_TYPE_IS_MULTIPLANAR (format->type))
    return format->fmt.pix_mp;

  return (struct v4l2_pix_format_mplane){
    .width = pix->width,
    .height = pix->height,
    .pixelformat = pix->pixelformat,
    .field = pix->field,
    .colorspace = pix->colorspace,
    .plane_fmt[0].bytesperline = pix->bytesperline,
    .num_planes = 1,
    .ycbcr_enc = pix->ycbcr_enc,
    .quantization = pix->quantization,
    .xfer_func = pix->xfer_func,
  };
}

static struct v4l2_format
make_request (
    GstCamNode *self, const GstCamFormat *format, guint width, guint height)
{
  struct v4l2_format request;

  /* These four are at the same place in both APIs. */
  memset (&request, 0, sizeof (request));
  request.type = self->type;
  request.fmt.pix.width = width;
  request.fmt.pix.height = height;
  request.fmt.pix.pixelformat = format->fourcc;
  request.fmt.pix.field = self->field;
  return request;
}

gboolean
gst_cam_node_try_format (
    GstCamNode *self, const GstCamFormat *format, guint *width, guint *height)
{
  struct v4l2_format request = make_request (self, format, *width, *height);
  const struct v4l2_pix_format *got = &request.fmt.pix;
  gboolean same;

  if (gst_cam_file_try (self->file, VIDIOC_TRY_FMT, &request) != 0)
    return TRUE;

  same = got->width == *width && got->height == *height &&
      got->pixelformat == format->fourcc;
  *width = got->width;
  *height = got->height;
  return same;
}

gboolean
gst_cam_node_set_format (GstCamNode *self, const GstCamFormat *format,
    guint width, guint height, GstCamNodeFormat *result, GError **error)
{
  struct v4l2_format request = make_request (self, format, width, height);
  struct v4l2_pix_format_mplane got;

  if (!gst_cam_file_ioctl (self->file, VIDIOC_S_FMT, &request, error))
    return FALSE;

  got = to_multi_planar (&request);
  if (got.width != width || got.height != height ||
      got.pixelformat != format->fourcc)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s lists %" GST_FOURCC_FORMAT " at %ux%u, but turns it into "
        "%" GST_FOURCC_FORMAT " at %ux%u.\nAsk for that in the caps.",
        self->file->path, GST_FOURCC_ARGS (format->fourcc), width, height,
        GST_FOURCC_ARGS (got.pixelformat), got.width, got.height);

  gst_cam_layout_init (
      &result->layout, format, width, height, got.plane_fmt[0].bytesperline);
  for (guint i = 1; i < MIN (got.num_planes, GST_CAM_MAX_PLANES); i++) {
    if (format->separate && got.plane_fmt[i].bytesperline)
      result->layout.planes[i].stride = got.plane_fmt[i].bytesperline;
  }
  GST_CAM_INFO (GRAPH,
      "%s stores %ux%u %" GST_FOURCC_FORMAT
      "; its driver reports %u bytes a line",
      self->file->path, width, height, GST_FOURCC_ARGS (format->fourcc),
      got.plane_fmt[0].bytesperline);
  result->field = got.field;
  result->colorimetry = gst_cam_colorimetry_from_v4l2 (format, &got);
  return TRUE;
}

gboolean
gst_cam_node_set_rate (GstCamNode *self, GstCamRate *rate, GError **error)
{
  struct v4l2_streamparm parm = { .type = self->type };
  struct v4l2_captureparm *capture = &parm.parm.capture;

  if (!rate->n || gst_cam_file_try (self->file, VIDIOC_G_PARM, &parm) != 0)
    return TRUE;

  if (capture->capability & V4L2_CAP_TIMEPERFRAME) {
    capture->timeperframe = (struct v4l2_fract){ rate->d, rate->n };
    if (!gst_cam_file_ioctl (self->file, VIDIOC_S_PARM, &parm, error))
      return FALSE;
  }
  if (to_rate (capture->timeperframe).n)
    *rate = to_rate (capture->timeperframe);
  GST_CAM_INFO (
      GRAPH, "%s runs at %d/%d fps", self->file->path, rate->n, rate->d);
  return TRUE;
}
