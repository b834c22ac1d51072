/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Formats, sizes and rates: what the driver says, and what its DMA does. */

#include <string.h>

#include "ext/sim/boards/vin/simvin.h"

#define MIN_SIZE 32
#define MAX_SIZE 4800
#define CAPTURE_MODE_VIDEO 2
#define CAPTURE_MODE_IMAGE 3
#define CAPTURE_MODE_PREVIEW 4
/* Of all ISP instances but the first. */
#define NARROW_ISP_WIDTH 3264
#define ALIGN_16(x) (((gsize) (x) + 15) / 16 * 16)

/* Stands for all that no program can read. */
#define GARBAGE V4L2_PIX_FMT_SN9C10X
#define FORMAT(name, written, ...) \
  { \
    V4L2_PIX_FMT_##name, #name, { __VA_ARGS__ }, written \
  }
#define VENDOR(a, b, c, d, name, depth) \
  { \
    v4l2_fourcc (a, b, c, d), name, { depth }, GARBAGE \
  }
/* The receiver stores the sensor's ten bits, whatever wider depth is named. */
#define BAYER(order) \
  { V4L2_PIX_FMT_##order##8, "RAW8", { 8 }, 0 }, \
      { V4L2_PIX_FMT_##order##10, "RAW10", { 16 }, 0 }, \
  { \
    V4L2_PIX_FMT_##order##12, "RAW12", { 16 }, V4L2_PIX_FMT_##order##10 \
  }

static const VinFormat formats[] = {
  FORMAT (RGB565, GARBAGE, 16),
  FORMAT (RGB24, GARBAGE, 24),
  FORMAT (BGR24, GARBAGE, 24),
  FORMAT (RGB32, V4L2_PIX_FMT_NV12, 32),
  FORMAT (RGB555, V4L2_PIX_FMT_NV12, 16),
  FORMAT (RGB444, V4L2_PIX_FMT_NV12, 16),
  FORMAT (YUYV, V4L2_PIX_FMT_NV12, 16),
  FORMAT (UYVY, V4L2_PIX_FMT_NV12, 16),
  FORMAT (VYUY, V4L2_PIX_FMT_NV12, 16),
  FORMAT (YVYU, V4L2_PIX_FMT_NV12, 16),
  FORMAT (YUV422P, 0, 16),
  FORMAT (NV16, 0, 16),
  FORMAT (NV61, 0, 16),
  FORMAT (NV16M, 0, 8, 8),
  FORMAT (NV61M, 0, 8, 8),
  FORMAT (YUV420, 0, 12),
  FORMAT (YVU420, 0, 12),
  FORMAT (NV12, 0, 12),
  FORMAT (NV21, 0, 12),
  FORMAT (NV12M, 0, 8, 4),
  FORMAT (NV21M, 0, 8, 4),
  FORMAT (YUV420M, 0, 8, 2, 2),
  FORMAT (YVU420M, GARBAGE, 8, 2, 2),
  FORMAT (NV12MT, V4L2_PIX_FMT_NV12M, 8, 4),
  FORMAT (GREY, 0, 8),
  VENDOR ('F', 'C', '2', '1', "FBC", 12),
  VENDOR ('L', 'C', '2', '1', "LBC_2X", 8),
  VENDOR ('L', 'C', '2', '2', "LBC_2.5X", 8),
  VENDOR ('L', 'C', '2', '3', "LBC_1X", 12),
  VENDOR ('L', 'C', '2', '4', "LBC_1.5X", 8),
  BAYER (SBGGR),
  BAYER (SGBRG),
  BAYER (SGRBG),
  BAYER (SRGGB),
  FORMAT (YUYV, V4L2_PIX_FMT_NV12, 16),
  FORMAT (NV12, 0, 12),
};

/* GREY is the ISP's luma here, and not a monochrome sensor's raw data. */
static const SimFormat own_packings[] = {
  { V4L2_PIX_FMT_GREY, 0, SIM_PACKING_YUV_PLANAR, 8, { 0, 1, 2 }, 1, FALSE },
  { V4L2_PIX_FMT_YUV422P, 0, SIM_PACKING_YUV_PLANAR, 8, { 0, 1, 2 }, 1, FALSE },
  { V4L2_PIX_FMT_NV16M, 0, SIM_PACKING_YUV_SEMIPLANAR, 8, { 0, 1, 2 }, 1,
      TRUE },
  { V4L2_PIX_FMT_NV61M, 0, SIM_PACKING_YUV_SEMIPLANAR, 8, { 0, 2, 1 }, 1,
      TRUE },
};

static const SimFormat *
get_packing (const VinFormat *format)
{
  guint32 fourcc = format->written ? format->written : format->fourcc;

  for (guint i = 0; i < G_N_ELEMENTS (own_packings); i++) {
    if (own_packings[i].fourcc == fourcc)
      return &own_packings[i];
  }
  return sim_format_find (fourcc);
}

static guint8
count_planes (const VinFormat *format)
{
  return format->depth[2] ? 3 : format->depth[1] ? 2 : 1;
}

void
vin_format_get_layout (const VinNode *self, SimLayout *layout)
{
  const SimFormat *packing = get_packing (self->format);
  VinGeneration generation = self->vin->generation;
  gboolean pads_rows = generation == VIN_V853 || generation == VIN_V821;
  gsize padded = ALIGN_16 (self->width) * ALIGN_16 (self->height);
  gsize luma = pads_rows ? padded : ALIGN_16 (self->width) * self->height;

  sim_layout_init (layout, packing, self->width, self->height,
      sim_format_row_size (packing, self->width), self->height);
  if (self->format->fourcc == V4L2_PIX_FMT_GREY)
    layout->n_planes = 1;
  if (!packing->separate && layout->n_planes > 1) {
    layout->offset[1] = luma;
    layout->offset[2] = luma + luma / 2 / packing->chroma_step;
  }

  layout->n_memories = count_planes (self->format);
  for (guint i = 0; i < layout->n_memories; i++)
    layout->size[i] = padded * self->format->depth[i] / 8;
}

int
vin_format_program_dma (VinNode *self)
{
  SimLayout *present = &self->queue->layout;
  SimLayout layout;

  vin_format_get_layout (self, &layout);
  for (guint i = 0; i < layout.n_memories; i++) {
    if (i >= present->n_memories || layout.size[i] > present->size[i])
      return SIM_BUG ("TRY_FMT has made the frames of video%u overrun their "
                      "buffers",
          self->number);
  }

  layout.n_memories = present->n_memories;
  memcpy (layout.size, present->size, sizeof (layout.size));
  *present = layout;
  return 0;
}

static int
configure (VinNode *self, const struct v4l2_pix_format_mplane *wish)
{
  guint width = CLAMP (wish->width, MIN_SIZE, MAX_SIZE) & ~1U;
  guint height = CLAMP (wish->height, MIN_SIZE, MAX_SIZE) & ~1U;
  const VinFormat *format = NULL;
  gboolean developed;

  for (guint i = 0; i < G_N_ELEMENTS (formats) && !format; i++)
    format = formats[i].fourcc == wish->pixelformat ? &formats[i] : NULL;
  if (!format || self->session.stage == VIN_OPENED)
    return -EINVAL;
  developed =
      self->port->model->bayer && !g_str_has_prefix (format->name, "RAW");
  if (developed && self->port->skips_isp)
    return -EINVAL;

  vin_port_choose_mode (self->port, width, height);
  self->mode = self->port->mode;
  self->format = format;
  self->width = MIN (width, self->mode->width);
  if (developed && self->isp > 0)
    self->width = MIN (self->width, NARROW_ISP_WIDTH);
  self->height = MIN (height, self->mode->height);
  return 0;
}

static void
describe_format (const VinNode *self, struct v4l2_pix_format_mplane *out)
{
  *out = (struct v4l2_pix_format_mplane){
    .width = self->width,
    .height = self->height,
    .pixelformat = self->format ? self->format->fourcc : 0,
    .field = V4L2_FIELD_NONE,
    .colorspace = V4L2_COLORSPACE_JPEG,
    .num_planes = self->format ? count_planes (self->format) : 0,
  };
  memcpy (out->plane_fmt, self->planes, sizeof (self->planes));
}

static int
set_format (VinNode *self, struct v4l2_pix_format_mplane *format)
{
  int result = sim_queue_is_busy (self->queue, self->opener)
      ? -EBUSY
      : configure (self, format);

  if (result < 0)
    return result;

  self->session.stage = VIN_FORMAT_SET;
  self->session.crop = (struct v4l2_rect){ 0 };
  self->session.shrink = FALSE;
  format->colorspace = V4L2_COLORSPACE_JPEG;
  if (self->vin->generation != VIN_A733)
    return 0;

  describe_format (self, format);
  for (guint i = 0; i < format->num_planes; i++) {
    struct v4l2_plane_pix_format *plane = &format->plane_fmt[i];

    plane->bytesperline = self->width * self->format->depth[i] / 8;
    plane->sizeimage = plane->bytesperline * self->height;
  }
  return 0;
}

static int
try_format (VinNode *self, struct v4l2_pix_format_mplane *format)
{
  self->n_tries++;
  if (configure (self, format) < 0)
    return 0;

  format->width = self->width;
  format->height = self->height;
  return self->queue->streaming ? vin_format_program_dma (self) : 0;
}

static int
access_format (VinNode *self, guint32 request, struct v4l2_format *format)
{
  if (format->type != VIN_BUF_TYPE)
    return -EINVAL;
  if (request == VIDIOC_S_FMT)
    return set_format (self, &format->fmt.pix_mp);
  if (request == VIDIOC_TRY_FMT)
    return try_format (self, &format->fmt.pix_mp);

  describe_format (self, &format->fmt.pix_mp);
  return 0;
}

static int
enum_formats (struct v4l2_fmtdesc *desc)
{
  if (desc->type != VIN_BUF_TYPE || desc->index >= G_N_ELEMENTS (formats))
    return -EINVAL;

  desc->flags = 0;
  desc->pixelformat = formats[desc->index].fourcc;
  g_strlcpy ((gchar *) desc->description, formats[desc->index].name,
      sizeof (desc->description));
  return 0;
}

static const VinMode *
nth_mode (const VinNode *self, guint index)
{
  if (self->session.stage == VIN_OPENED)
    return NULL;

  for (const VinMode *mode = self->port->model->modes; mode->width; mode++) {
    if (index-- == 0)
      return mode;
  }
  return NULL;
}

static int
enum_sizes (const VinNode *self, struct v4l2_frmsizeenum *out)
{
  const VinMode *mode = nth_mode (self, out->index);

  if (!mode)
    return -EPERM;

  out->type = V4L2_FRMSIZE_TYPE_CONTINUOUS;
  if (self->vin->generation == VIN_A733) {
    out->stepwise = (struct v4l2_frmsize_stepwise){ 192, mode->width, 2, 128,
      mode->height, 2 };
  } else if (VIN_IS_NEW_BSP (self->vin)) {
    out->type = V4L2_FRMSIZE_TYPE_DISCRETE;
    out->discrete = (struct v4l2_frmsize_discrete){ mode->width, mode->height };
  } else {
    out->stepwise = (struct v4l2_frmsize_stepwise){ mode->width, mode->width, 0,
      mode->height, mode->height, 0 };
  }
  return 0;
}

/* The index counts all modes, and is moved on to the next of this size. */
static int
enum_intervals (const VinNode *self, struct v4l2_frmivalenum *out)
{
  const VinMode *mode;

  for (guint i = out->index; (mode = nth_mode (self, i)); i++) {
    if (mode->width == out->width && mode->height == out->height) {
      out->index = i;
      out->type = V4L2_FRMIVAL_TYPE_DISCRETE;
      out->discrete = (struct v4l2_fract){ 1, mode->fps };
      return 0;
    }
  }
  return -EPERM;
}

static void
set_parameters (VinNode *self, struct v4l2_captureparm *parm)
{
  VinGeneration generation = self->vin->generation;
  VinPort *port = self->port;

  if (generation != VIN_T507) {
    memset (parm->reserved, 0, sizeof (parm->reserved));
    parm->capturemode &= 1;
  }
  self->session.one_shot = generation == VIN_V853
      ? parm->capturemode == 1
      : parm->capturemode == CAPTURE_MODE_IMAGE;
  if (parm->capturemode != CAPTURE_MODE_VIDEO &&
      parm->capturemode != CAPTURE_MODE_IMAGE)
    parm->capturemode = CAPTURE_MODE_PREVIEW;
  self->session.stage = MAX (self->session.stage, VIN_RATE_SET);

  if (!port->interval.numerator)
    return;
  port->interval = parm->timeperframe;
  port->keep_mode = parm->reserved[0] == 1;
  if (!port->n_streams)
    port->wdr = parm->reserved[1];
}

static int
access_parameters (VinNode *self, gboolean set, struct v4l2_streamparm *parm)
{
  struct v4l2_captureparm *capture = &parm->parm.capture;

  if (parm->type != VIN_BUF_TYPE || self->session.stage == VIN_OPENED)
    return -EINVAL;
  if (set) {
    set_parameters (self, capture);
    return 0;
  }

  *capture = (struct v4l2_captureparm){ .capability = V4L2_CAP_TIMEPERFRAME,
    .timeperframe = self->port->interval };
  if (self->vin->generation == VIN_A733 && self->port->mode)
    capture->timeperframe = (struct v4l2_fract){ 1, self->port->mode->fps };
  return 0;
}

static int
set_selection (VinNode *self, const struct v4l2_selection *selection)
{
  const struct v4l2_rect *r = &selection->r;

  if (selection->target != V4L2_SEL_TGT_CROP ||
      self->session.stage < VIN_FORMAT_SET || r->left < 0 || r->top < 0 ||
      r->width < self->width || r->height < self->height ||
      (gint64) r->left + r->width > self->mode->width ||
      (gint64) r->top + r->height > self->mode->height)
    return -EINVAL;

  self->session.crop = *r;
  return 0;
}

int
vin_format_ioctl (VinNode *self, guint32 request, void *arg)
{
  switch (request) {
    case VIDIOC_ENUM_FMT:
      return enum_formats (arg);
    case VIDIOC_ENUM_FRAMESIZES:
      return enum_sizes (self, arg);
    case VIDIOC_ENUM_FRAMEINTERVALS:
      return VIN_IS_NEW_BSP (self->vin) ? enum_intervals (self, arg) : -ENOTTY;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, request, arg);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
      return access_parameters (self, request == VIDIOC_S_PARM, arg);
    case VIDIOC_S_SELECTION:
      return set_selection (self, arg);
    default:
      return -ENOTTY;
  }
}
