/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The receivers' video nodes. */

#include "ext/sim/boards/mainline/simmainline.h"
#include "ext/sim/simsubdev.h"

#define FIXED (MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE)
#define RKCIF_GET_MEMORY_MODE _IOR ('V', BASE_VIDIOC_PRIVATE, int)
#define RKCIF_SET_MEMORY_MODE _IOW ('V', BASE_VIDIOC_PRIVATE + 1, int)
#define RKCIF_LOW_WORDS 1

static const guint32 fourccs[] = { V4L2_PIX_FMT_UYVY, V4L2_PIX_FMT_YUYV,
  V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_SRGGB10,
  V4L2_PIX_FMT_SGRBG10, V4L2_PIX_FMT_SGBRG10, V4L2_PIX_FMT_SBGGR10,
  V4L2_PIX_FMT_SRGGB8, V4L2_PIX_FMT_SGRBG8, V4L2_PIX_FMT_SGBRG8,
  V4L2_PIX_FMT_SBGGR8, 0 };
static const guint32 planar_fourccs[] = { V4L2_PIX_FMT_YUV420M, 0 };

/* The format that holds the bytes as they come. */
static guint32
same_bytes (guint32 code)
{
  switch (code) {
    case MEDIA_BUS_FMT_UYVY8_2X8:
    case MEDIA_BUS_FMT_UYVY8_1X16:
      return V4L2_PIX_FMT_UYVY;
    case MEDIA_BUS_FMT_YUYV8_2X8:
      return V4L2_PIX_FMT_YUYV;
    case MEDIA_BUS_FMT_RGB888_1X24:
      return V4L2_PIX_FMT_RGB24;
    default:
      for (const guint32 *fourcc = fourccs; *fourcc; fourcc++) {
        if (sim_format_find (*fourcc)->mbus_code == code)
          return *fourcc;
      }
      return 0;
  }
}

static gboolean
can_store (const SimMainlineNode *self, guint32 fourcc, guint32 code)
{
  guint32 bus = same_bytes (code);

  if (self->traits & SIM_NODE_ONLY_PLANAR)
    return bus == V4L2_PIX_FMT_YUYV;
  return fourcc == bus ||
      (self->traits & SIM_NODE_PLANAR && fourcc == V4L2_PIX_FMT_NV12 &&
          (bus == V4L2_PIX_FMT_YUYV || bus == V4L2_PIX_FMT_UYVY));
}

static const SimLink *
input_of (const SimMainlineNode *self)
{
  return sim_entity_input (self->video->entity);
}

static const struct v4l2_mbus_framefmt *
bus_of (const SimLink *link)
{
  return &link->source->formats[link->source_pad];
}

static int
enum_formats (const SimMainlineNode *self, struct v4l2_fmtdesc *desc)
{
  gboolean filters = desc->mbus_code && !(self->traits & SIM_NODE_UNFILTERED);
  guint index = desc->index;

  for (const guint32 *fourcc = self->video->info.fourccs; *fourcc; fourcc++) {
    if (*fourcc == V4L2_PIX_FMT_NV12 && !(self->traits & SIM_NODE_PLANAR))
      continue;
    if ((!filters || can_store (self, *fourcc, desc->mbus_code)) &&
        index-- == 0) {
      desc->pixelformat = *fourcc;
      return 0;
    }
  }
  return -EINVAL;
}

static gboolean
is_dense (const SimMainlineNode *self, guint32 fourcc)
{
  return self->traits & SIM_NODE_DENSE &&
      self->memory_mode != RKCIF_LOW_WORDS &&
      sim_format_find (fourcc)->bits == 10;
}

static int
access_format (SimMainlineNode *self, SimFile *file, guint32 request,
    struct v4l2_format *format)
{
  struct v4l2_pix_format *pix = &format->fmt.pix;
  guint32 field = pix->field;
  int result;

  if (self->traits & SIM_NODE_FULL_HD) {
    pix->width = MIN (pix->width, 1920) & ~15U;
    pix->height = MIN (pix->height, 1080);
  }
  result = sim_video_ioctl (self->video, file, request, format);
  if (result < 0)
    return result;

  if (self->traits & SIM_NODE_RCAR) {
    if (request == VIDIOC_S_FMT)
      self->video->entity->formats[0].field = field;
    pix->field = request == VIDIOC_TRY_FMT
        ? field
        : self->video->entity->formats[0].field;
  }
  if (is_dense (self, pix->pixelformat))
    pix->bytesperline = (pix->width * 10 / 8 + 255) / 256 * 256;
  if (self->traits & SIM_NODE_SETS_SENSOR && request == VIDIOC_S_FMT)
    sim_subdev_set_format (input_of (self)->source, 0,
        sim_format_find (pix->pixelformat)->mbus_code, pix->width, pix->height);
  return 0;
}

static int
node_ioctl (SimVideo *video, SimFile *file, guint32 request, void *arg)
{
  SimMainlineNode *self = video->data;
  struct v4l2_capability *cap = arg;

  switch (request) {
    case VIDIOC_QUERYCAP:
      sim_video_ioctl (video, file, request, cap);
      if (self->traits & SIM_NODE_NO_IO_MC)
        cap->device_caps &= ~(guint32) V4L2_CAP_IO_MC;
      return 0;
    case VIDIOC_ENUM_FMT:
      return enum_formats (self, arg);
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, file, request, arg);
    case RKCIF_GET_MEMORY_MODE:
    case RKCIF_SET_MEMORY_MODE:
      if (!(self->traits & SIM_NODE_DENSE))
        return SIM_BUG (
            "Rockchip's private call went to %s", video->info.driver);
      if (request == RKCIF_SET_MEMORY_MODE)
        self->memory_mode = *(int *) arg;
      *(int *) arg = self->memory_mode;
      return 0;
    default:
      return -ENOTTY;
  }
}

static gboolean
is_woven (const SimMainlineNode *self)
{
  return bus_of (input_of (self))->field == V4L2_FIELD_ALTERNATE &&
      V4L2_FIELD_HAS_BOTH (self->video->entity->formats[0].field);
}

static gboolean
is_embedded_valid (const SimMainlineNode *self)
{
  const SimLink *link = self->embedded, *before;

  if (!link)
    return TRUE;
  before = sim_link_before (link);
  if (before && !sim_link_formats_agree (before))
    return FALSE;
  return !(link->flags & MEDIA_LNK_FL_ENABLED) ||
      bus_of (link)->width == self->embedded_size;
}

static int
start_stream (SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  SimVideo *video = queue->data;
  SimMainlineNode *self = video->data;
  const SimLayout *layout = &queue->layout;
  struct v4l2_mbus_framefmt *pad = video->entity->formats;
  SimCamera *camera;

  if (!input_of (self))
    return -ENOLINK;
  pad->code = bus_of (input_of (self))->code;
  pad->width = layout->width;
  pad->height = layout->height / (is_woven (self) ? 2 : 1);
  camera = sim_entity_validate (video->entity);
  if (!camera || !is_embedded_valid (self) ||
      (self->traits & SIM_NODE_RCAR &&
          layout->format->fourcc == V4L2_PIX_FMT_NV12 &&
          (layout->width | layout->height) % 32))
    return -EPIPE;
  if (!(self->traits & SIM_NODE_UNCHECKED) &&
      !can_store (self, layout->format->fourcc, pad->code))
    return -EINVAL;

  sim_queue_connect (queue, camera);
  /* Raspberry Pi's drivers wait for the other node to stream as well: unicam if
   * it is open, the CFE if it is linked. */
  if (self->n_embedded_users ||
      (self->embedded && self->embedded->flags == MEDIA_LNK_FL_ENABLED))
    return 0;
  return sim_entity_start (video->entity);
}

static void
stop_stream (SimQueue *queue)
{
  sim_entity_stop (((SimVideo *) queue->data)->entity);
}

static void
complete (SimQueue *queue, SimBuffer *buffer)
{
  const SimMainlineNode *self = ((SimVideo *) queue->data)->data;
  guint32 fourcc = queue->layout.format->fourcc;

  if (is_dense (self, fourcc) ||
      !can_store (self, fourcc, bus_of (input_of (self))->code))
    buffer->shot.pattern = SIM_PATTERN_RANDOM;
  if (!sim_format_is_raw (queue->layout.format))
    buffer->shot.view.height = queue->layout.height;
}

SimMainlineNode *
sim_mainline_node_new (SimEntity *source, guint pad, guint number,
    const gchar *driver, SimNodeTraits traits)
{
  static const SimQueueOps queue_ops = {
    .start = start_stream, .stop = stop_stream, .complete = complete
  };
  const gboolean planar = (traits & SIM_NODE_ONLY_PLANAR) != 0;
  const SimVideoInfo info = {
    .driver = driver,
    .card = driver,
    .bus_info = "platform:receiver",
    .multiplanar = planar,
    .fourccs = planar ? planar_fourccs : fourccs,
    .ioctl = node_ioctl,
    .queue_ops = &queue_ops,
  };
  SimBoard *board = sim_entity_board (source);
  SimMainlineNode *self = sim_board_alloc (board, sizeof (SimMainlineNode));
  g_autofree gchar *name = g_strdup_printf ("capture %u", number);

  self->traits = traits;
  self->video = sim_video_new (board, number, &info);
  self->video->data = self;
  sim_media_link (source, pad,
      sim_video_add_entity (self->video, source->media, name), 0, FIXED);
  self->video->entity->formats[0].field = V4L2_FIELD_NONE;
  return self;
}

static int
embedded_open (SimFile *file)
{
  ((SimMainlineNode *) file->node->data)->n_embedded_users++;
  return 0;
}

static void
embedded_close (SimFile *file)
{
  ((SimMainlineNode *) file->node->data)->n_embedded_users--;
}

static int
embedded_ioctl (SimFile *file, guint32 request, void *arg)
{
  SimMainlineNode *self = file->node->data;
  struct v4l2_format *format = arg;
  /* The fourcc and the size. */
  guint32 meta[2] = { v4l2_fourcc ('S', 'E', 'N', 'S') };

  if (request == VIDIOC_QUERYCAP) {
    *(struct v4l2_capability *) arg = (struct v4l2_capability){
      .capabilities = V4L2_CAP_META_CAPTURE | V4L2_CAP_STREAMING,
    };
    return 0;
  }
  if (request != VIDIOC_G_FMT && request != VIDIOC_S_FMT)
    return -ENOTTY;
  if (format->type != V4L2_BUF_TYPE_META_CAPTURE)
    return -EINVAL;

  if (request == VIDIOC_S_FMT)
    memcpy (&self->embedded_size, format->fmt.raw_data + sizeof (meta[0]),
        sizeof (meta[1]));
  meta[1] = self->embedded_size;
  memcpy (format->fmt.raw_data, meta, sizeof (meta));
  return 0;
}

void
sim_mainline_node_add_embedded (
    SimMainlineNode *self, SimEntity *source, guint pad, guint32 link_flags)
{
  static const SimNodeOps ops = {
    .open = embedded_open, .close = embedded_close, .ioctl = embedded_ioctl
  };
  SimEntity *entity = sim_media_add_entity (
      source->media, "embedded", MEDIA_ENT_F_IO_V4L, 1, 0);

  entity->node = sim_board_add_v4l2_device (
      sim_entity_board (source), "video1", entity->name, &ops, self);
  self->embedded = sim_media_link (source, pad, entity, 0, link_flags);
  self->embedded_size = 16384;
}
