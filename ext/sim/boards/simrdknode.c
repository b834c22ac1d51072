/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/boards/simrdknode.h"

#include "ext/sim/simsubdev.h"

#define MIN_SIZE 32
#define X5_MIN_SIZE 64
#define UPSCALING_CHANNEL 5
#define MAX_ECHOED_SIZE (256U << 20)

/* Protected by the board's lock. */
typedef struct
{
  RdkWiring wiring;
  SimVideo *video;
  gchar bus_info[32];
  guint32 fourccs[3];
  gboolean formats_listed, sizes_listed;
  /* As the last S_FMT returned it; the width is 0 before. */
  struct v4l2_pix_format reported;
  guint32 n_delivered;
  /* After STREAMON; and with the blocks upstream started. */
  gboolean started, running;
} RdkNode;

static const SimVideoSize sensor_sizes[] = {
  { 3280, 2464, { 15 } },
  { 1920, 1080, { 30, 15 } },
  { 1640, 1232, { 30, 15 } },
  { 640, 480, { 30, 15 } },
  { 0 },
};

static gboolean
is_x5 (const RdkNode *self)
{
  return self->wiring.driver != RDK_S100;
}

static gboolean
lacks (const RdkNode *self, const gchar *what)
{
  return g_strcmp0 (self->wiring.lacks, what) == 0;
}

/* Without 1080p, the sensor's last size. */
static const SimVideoSize *
scaler_input (const RdkNode *self)
{
  return &sensor_sizes[lacks (self, "1080p") ? 3 : 1];
}

/* A raw node offers what its sensor sends now, which follows the flips. */
static void
list_raw_formats (RdkNode *self)
{
  SimEntity *sensor = self->wiring.sensor;

  for (guint i = 0; sensor && i < G_N_ELEMENTS (self->fourccs) - 1; i++) {
    guint32 code = sensor->ops->code (sensor, 0, i);
    const SimFormat *format;

    for (guint j = 0; (format = sim_format_nth (j)); j++) {
      gboolean packed = !is_x5 (self) && format->bits > 8;

      if (format->mbus_code == code &&
          format->packing == (packed ? SIM_PACKING_RAW_MIPI : SIM_PACKING_RAW))
        self->fourccs[i] = format->fourcc;
    }
  }
}

static struct v4l2_frmsize_stepwise
scaler_limits (const RdkNode *self)
{
  guint channel = is_x5 (self) ? self->wiring.channel : 0;
  const SimVideoSize *input = scaler_input (self);
  guint least = is_x5 (self) ? X5_MIN_SIZE : MIN_SIZE;

  if (channel == UPSCALING_CHANNEL)
    return (struct v4l2_frmsize_stepwise){ input->width, 4096, 2, input->height,
      3076, 2 };
  return (struct v4l2_frmsize_stepwise){ least,
    MIN (input->width, channel < 3 ? 1920 : 1280), 2, least,
    MIN (input->height, channel < 3 ? 1080 : 720), 2 };
}

/* What the sensor has to send for the node's format. */
static struct v4l2_mbus_framefmt
needed_input (const RdkNode *self)
{
  const SimLayout *layout = &self->video->queue->layout;
  gboolean scaled = self->wiring.kind == RDK_SCALER;

  return (struct v4l2_mbus_framefmt){
    .code = layout->format->mbus_code,
    .width = scaled ? scaler_input (self)->width : layout->width,
    .height = scaled ? scaler_input (self)->height : layout->height,
  };
}

static int
negotiate (
    RdkNode *self, SimFile *file, guint32 request, struct v4l2_format *format)
{
  struct v4l2_pix_format *pix = &format->fmt.pix;
  const struct v4l2_pix_format wish = *pix;
  SimEntity *sensor = self->wiring.sensor;
  int result;

  if (!sensor ||
      (is_x5 (self) && !(self->formats_listed && self->sizes_listed)))
    return -EINVAL;

  if (self->wiring.kind == RDK_SCALER) {
    struct v4l2_frmsize_stepwise limits = scaler_limits (self);

    pix->width = CLAMP (pix->width, limits.min_width, limits.max_width);
    pix->height = CLAMP (pix->height, limits.min_height, limits.max_height);
  }
  pix->bytesperline = 0;
  result = sim_video_ioctl (self->video, file, request, format);
  if (result == 0 && is_x5 (self)) {
    pix->bytesperline = MAX (pix->bytesperline, wish.bytesperline);
    pix->sizeimage =
        MAX (pix->sizeimage, MIN (wish.sizeimage, MAX_ECHOED_SIZE));
  }
  if (result < 0 || request == VIDIOC_TRY_FMT)
    return result;

  self->reported = *pix;
  self->video->queue->layout.size[0] = pix->sizeimage;
  if (!sensor->n_streams) {
    struct v4l2_mbus_framefmt input = needed_input (self);

    sim_subdev_set_format (sensor, 0, input.code, input.width, input.height);
  }
  return 0;
}

static int
get_format (const RdkNode *self, struct v4l2_format *format)
{
  if (format->type != V4L2_BUF_TYPE_VIDEO_CAPTURE || !self->reported.width)
    return -EINVAL;

  format->fmt.pix = self->reported;
  return 0;
}

static int
enum_sizes (RdkNode *self, SimFile *file, struct v4l2_frmsizeenum *out)
{
  int result = self->wiring.sensor && !lacks (self, "sizes")
      ? sim_video_ioctl (self->video, file, VIDIOC_ENUM_FRAMESIZES, out)
      : -EINVAL;

  self->sizes_listed = TRUE;
  if (result == 0 && self->wiring.kind == RDK_SCALER)
    out->stepwise = scaler_limits (self);
  return result;
}

static int
enum_intervals (RdkNode *self, struct v4l2_frmivalenum *out)
{
  RdkKind kind = self->wiring.kind;

  if (kind != RDK_RAW && self->wiring.driver == RDK_X5_OLD)
    return -EINVAL;
  if (kind != RDK_SCALER)
    return -ENOTTY;
  if (out->index)
    return -EINVAL;

  out->type = V4L2_FRMIVAL_TYPE_DISCRETE;
  out->discrete = (struct v4l2_fract){ 1, 30 };
  return 0;
}

static int
access_rate (RdkNode *self, gboolean set, struct v4l2_streamparm *parm)
{
  SimEntity *sensor = self->wiring.sensor;
  struct v4l2_fract wish = parm->parm.capture.timeperframe;
  gint64 line_rate, height, lines;

  if (!sensor || parm->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
    return -EINVAL;

  if (lacks (self, "rates")) {
    parm->parm.capture =
        (struct v4l2_captureparm){ .capability = V4L2_CAP_TIMEPERFRAME };
    return 0;
  }

  height = sensor->formats[0].height;
  line_rate = sim_controls_get (sensor->controls, V4L2_CID_PIXEL_RATE) /
      (sensor->formats[0].width +
          sim_controls_get (sensor->controls, V4L2_CID_HBLANK));
  if (set && wish.numerator && wish.denominator) {
    lines = line_rate * wish.numerator / wish.denominator;
    sim_controls_set (sensor->controls, V4L2_CID_VBLANK, lines - height);
  }

  lines = height + sim_controls_get (sensor->controls, V4L2_CID_VBLANK);
  parm->parm.capture = (struct v4l2_captureparm){
    .capability = V4L2_CAP_TIMEPERFRAME,
    .timeperframe = { 1, (guint32) ((line_rate + lines / 2) / lines) },
  };
  return 0;
}

static int
query_capabilities (RdkNode *self, SimFile *file, struct v4l2_capability *out)
{
  int result = sim_video_ioctl (self->video, file, VIDIOC_QUERYCAP, out);

  out->capabilities &= ~(guint32) V4L2_CAP_IO_MC;
  out->device_caps &= ~(guint32) V4L2_CAP_IO_MC;
  return result;
}

static int
node_ioctl (SimVideo *video, SimFile *file, guint32 request, void *arg)
{
  RdkNode *self = video->data;
  gboolean old = self->wiring.driver == RDK_X5_OLD;

  if (self->wiring.kind == RDK_RAW)
    list_raw_formats (self);

  switch (request) {
    case VIDIOC_QUERYCAP:
      return query_capabilities (self, file, arg);
    case VIDIOC_ENUM_FMT:
      self->formats_listed = TRUE;
      return self->wiring.sensor ? -ENOTTY : -EINVAL;
    case VIDIOC_ENUM_FRAMESIZES:
      return enum_sizes (self, file, arg);
    case VIDIOC_ENUM_FRAMEINTERVALS:
      return enum_intervals (self, arg);
    case VIDIOC_G_FMT:
      return get_format (self, arg);
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return negotiate (self, file, request, arg);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
      return old ? -ENOTTY : access_rate (self, request == VIDIOC_S_PARM, arg);
    case VIDIOC_G_CTRL:
    case VIDIOC_S_CTRL:
      return old ? 0 : -ENOTTY;
    default:
      return -ENOTTY;
  }
}

static int
run (RdkNode *self)
{
  int result = self->running ? 0 : sim_entity_start (self->video->entity);

  self->running = result == 0;
  return result;
}

/* The old driver starts the blocks before a scaler with its last channel. */
static int
run_all_channels (const RdkNode *self)
{
  SimVideo **channels = self->wiring.channels;
  int result = 0;

  for (guint i = 0; i < RDK_N_CHANNELS; i++) {
    if (!((RdkNode *) channels[i]->data)->started)
      return 0;
  }
  for (guint i = 0; i < RDK_N_CHANNELS && result == 0; i++)
    result = run (channels[i]->data);
  return result;
}

static int
start (SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  SimVideo *video = queue->data;
  RdkNode *self = video->data;
  SimEntity *sensor = self->wiring.sensor;
  struct v4l2_mbus_framefmt input = needed_input (self);

  if (!self->reported.width)
    return -EINVAL;
  if (sensor->formats[0].width != input.width ||
      sensor->formats[0].height != input.height)
    return -EPIPE;

  self->n_delivered = 0;
  sim_queue_connect (queue, sensor->camera);
  self->started = TRUE;
  return self->wiring.driver == RDK_X5_OLD && self->wiring.kind == RDK_SCALER
      ? run_all_channels (self)
      : run (self);
}

static void
stop (SimQueue *queue)
{
  RdkNode *self = ((SimVideo *) queue->data)->data;

  if (self->running)
    sim_video_queue_ops.stop (queue);
  self->started = self->running = FALSE;
}

/* The X5 programs other widths and strides than it reports. */
static void
paint (SimQueue *queue, G_GNUC_UNUSED guint index, const SimShot *shot,
    const SimLayout *reported, guint8 *const memory[])
{
  const RdkNode *self = ((SimVideo *) queue->data)->data;
  SimLayout layout = *reported;

  if (is_x5 (self) && self->wiring.kind == RDK_SCALER)
    layout.width &= ~15U;
  if (is_x5 (self) && self->wiring.kind == RDK_RAW)
    layout.stride[0] = sim_format_row_size (layout.format, layout.width);
  sim_painter_paint (queue->painter, shot, &layout, memory);
}

static void
complete (SimQueue *queue, SimBuffer *buffer)
{
  RdkNode *self = ((SimVideo *) queue->data)->data;

  if (is_x5 (self))
    buffer->sequence = self->n_delivered++;
  buffer->shot.isp.auto_exposure = self->wiring.kind != RDK_RAW;
  buffer->shot.isp.auto_white_balance = self->wiring.kind != RDK_RAW;
}

SimVideo *
rdk_node_new (SimBoard *board, guint number, const RdkWiring *wiring)
{
  static const SimQueueOps queue_ops = {
    .start = start,
    .stop = stop,
    .complete = complete,
    .paint = paint,
  };
  RdkNode *self = sim_board_alloc (board, sizeof (RdkNode));
  gboolean x5 = wiring->driver != RDK_S100;
  const SimVideoInfo info = {
    .driver = x5 ? "vs-video" : "sim-s100",
    .card = x5 ? "vs-video" : "sim-s100",
    .bus_info = self->bus_info,
    .fourccs = self->fourccs,
    .sizes = wiring->kind == RDK_SCALER ? NULL : sensor_sizes,
    .row_alignment = x5 ? 64 : 16,
    .no_parameters = wiring->driver == RDK_X5_OLD,
    .ioctl = node_ioctl,
    .queue_ops = &queue_ops,
  };

  g_snprintf (self->bus_info, sizeof (self->bus_info), "platform:%s%u",
      x5 ? "vscam" : "sim-s100-", number);
  self->wiring = *wiring;
  self->fourccs[0] = V4L2_PIX_FMT_NV12;
  self->video = sim_video_new (board, number, &info);
  self->video->data = self;
  if (wiring->kind == RDK_SCALER)
    wiring->channels[wiring->channel] = self->video;
  if (wiring->sensor && wiring->driver == RDK_X5_NEW)
    self->video->controls = wiring->sensor->controls;
  return self->video;
}
