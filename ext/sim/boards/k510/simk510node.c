/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video nodes: formats that only size a buffer, and a queue that keeps its
 * last one. */

#include "ext/sim/boards/k510/simk510.h"

#define MMAP_LIMIT (48U << 20)
#define PAGE 4096U
/* The most that the page allocator has in one piece. */
#define MAX_ORDER_SIZE (4U << 20)

static guint
bits_per_pixel (guint32 fourcc)
{
  switch (fourcc) {
    case V4L2_PIX_FMT_NV12:
    case V4L2_PIX_FMT_NV21:
    case V4L2_PIX_FMT_YUV420:
      return 12;
    case V4L2_PIX_FMT_NV16:
      return 16;
    case V4L2_PIX_FMT_RGB24:
      return 24;
    case V4L2_PIX_FMT_ARGB32:
    case V4L2_PIX_FMT_ABGR32:
      return 32;
    default:
      return 0;
  }
}

static void
size_format (const SimK510Output *self, struct v4l2_pix_format *pix)
{
  guint bits = bits_per_pixel (pix->pixelformat);
  guint32 row = bits ? MAX (pix->width * bits / 8, pix->bytesperline) : 0;

  if (self->version < SIM_K510_V1_8)
    row = (row + 31) & ~31U;
  pix->bytesperline = row;
  pix->sizeimage = row * pix->height;
  pix->field = V4L2_FIELD_NONE;
}

static const struct v4l2_mbus_framefmt *
pad_format (const SimK510Output *self)
{
  const SimLink *link = sim_entity_input (self->entity);

  return link ? &link->source->formats[link->source_pad] : NULL;
}

static int
access_format (const SimK510Output *self, SimFile *file, guint32 request,
    struct v4l2_format *format)
{
  const struct v4l2_mbus_framefmt *pad = pad_format (self);
  struct v4l2_pix_format *pix = &format->fmt.pix, *own = file->data;

  if (format->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
    return -EINVAL;

  if (request == VIDIOC_G_FMT) {
    *pix = *own;
  } else if (request == VIDIOC_TRY_FMT) {
    if (!pad)
      return -EINVAL;
    pix->width = pad->width;
    pix->height = pad->height;
    size_format (self, pix);
  } else {
    if (sim_handle_has_fault (file->handle, "busy"))
      return -EBUSY;
    size_format (self, pix);
    *own = *pix;
  }
  if (sim_handle_has_fault (file->handle, "bad-stride"))
    pix->bytesperline = pix->width / 2;
  return 0;
}

static int
request_buffers (
    SimQueue *queue, SimFile *file, struct v4l2_requestbuffers *request)
{
  const struct v4l2_pix_format *pix = file->data;
  SimLayout layout = queue->layout;
  int result;

  if (request->count && !pix->sizeimage)
    return -EINVAL;
  if (request->count &&
      pix->sizeimage > (sim_handle_has_fault (file->handle, "no-large-buffers")
                               ? MAX_ORDER_SIZE
                               : MMAP_LIMIT))
    return -ENOMEM;
  /* Each open file has a queue of its own, but they share the DMA engine. */
  if (queue->owner && queue->owner != file)
    return request->count
        ? SIM_BUG ("a second file takes %s from its user", file->node->path)
        : 0;

  if (request->count) {
    guint pages = (pix->sizeimage + PAGE - 1) / PAGE;

    layout.size[0] = pix->sizeimage;
    queue->max_buffers = MIN (MMAP_LIMIT / PAGE / pages, VIDEO_MAX_FRAME);
  }
  result = sim_queue_request_layout (queue, file, &layout, request);
  request->capabilities = 0;
  return result;
}

static SimK510Output *
output_of (const SimFile *file)
{
  return ((SimVideo *) file->node->data)->data;
}

static int
node_ioctl (SimFile *file, guint32 request, void *arg)
{
  SimK510Output *self = output_of (file);
  gboolean mapped;
  int result;

  switch (request) {
    case VIDIOC_ENUM_FMT:
    case VIDIOC_ENUM_FRAMESIZES:
    case VIDIOC_EXPBUF:
      return -ENOTTY;
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
      return -EINVAL;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, file, request, arg);
    case VIDIOC_REQBUFS:
      return request_buffers (self->video->queue, file, arg);
    case VIDIOC_DQBUF:
      mapped = sim_node_is_mapped (file->node);
      result = sim_video_ioctl (self->video, file, request, arg);
      if (result == 0 && mapped)
        ((struct v4l2_buffer *) arg)->flags |= V4L2_BUF_FLAG_MAPPED;
      return result;
    default:
      result = sim_video_ioctl (self->video, file, request, arg);
      if (request == VIDIOC_QUERYCAP) {
        struct v4l2_capability *answer = arg;

        answer->version = SIM_K510_KERNEL_VERSION;
        answer->device_caps &= ~(guint32) V4L2_CAP_IO_MC;
        answer->capabilities =
            answer->device_caps | V4L2_CAP_DEVICE_CAPS | V4L2_CAP_VIDEO_OUTPUT;
      }
      return result;
  }
}

static int
node_open (SimFile *file)
{
  struct v4l2_pix_format *pix = g_new (struct v4l2_pix_format, 1);

  *pix = (struct v4l2_pix_format){
    .width = 1920, .height = 1080, .pixelformat = V4L2_PIX_FMT_YUV420
  };
  size_format (output_of (file), pix);
  file->data = pix;
  return 0;
}

static void
node_close (SimFile *file)
{
  sim_queue_close (output_of (file)->video->queue, file);
  g_free (file->data);
}

static gboolean
node_starved (SimFile *file)
{
  const SimQueue *queue = output_of (file)->video->queue;

  return queue->streaming && queue->queued.length < (queue->active ? 1 : 2);
}

static SimK510Output *
output_of_queue (const SimQueue *queue)
{
  return ((SimVideo *) queue->data)->data;
}

static int
start_stream (SimQueue *queue, SimFile *file)
{
  SimK510Output *self = output_of_queue (queue);
  const struct v4l2_pix_format *pix = file->data;
  const struct v4l2_mbus_framefmt *pad = pad_format (self);
  int result = pad ? sim_k510_validate (self->isp->k510, self) : -ENOLINK;

  if (result < 0)
    return result;
  if (pix->height != pad->height ||
      (self->version < SIM_K510_V1_7 && pix->width != pad->width))
    return -EINVAL;

  self->streaming = TRUE;
  self->misdirected = TRUE;
  result = sim_k510_isp_start (self->isp);
  self->streaming = result == 0;
  sim_k510_hold_links (self->isp->k510);
  return result;
}

static void
stop_stream (SimQueue *queue)
{
  SimK510Output *self = output_of_queue (queue);

  self->streaming = FALSE;
  sim_k510_isp_stop (self->isp);
  sim_k510_hold_links (self->isp->k510);
}

static void
complete (SimQueue *queue, SimBuffer *buffer)
{
  SimK510Output *self = output_of_queue (queue);

  self->contents[buffer->index] = (SimK510Content){ !self->misdirected,
    self->isp->tone, self->frame, self->outlines };
  self->misdirected = FALSE;
  buffer->sequence = self->isp->sequence;
}

static void
paint (SimQueue *queue, guint index, const SimShot *shot,
    G_GNUC_UNUSED const SimLayout *layout, guint8 *const memory[])
{
  const SimK510Output *self = output_of_queue (queue);
  const SimK510Content content = self->contents[index];
  const SimK510Frame *frame = &content.frame;
  const SimLayout yuv = { sim_format_find (frame->packing == SIM_K510_NV16
                                  ? V4L2_PIX_FMT_NV16
                                  : V4L2_PIX_FMT_NV12),
    frame->width, frame->height, 2, { frame->stride, frame->stride },
    .offset = { 0, (gsize) frame->stride * frame->plane_rows } };

  if (!content.written)
    return;
  sim_k510_painter_paint (self->painter, shot, &content.tone, frame, memory[0]);
  sim_outlines_paint (&content.outlines, &yuv, memory);
}

void
sim_k510_output_end_frame (SimK510Output *self, const SimShot *shot)
{
  SimQueue *queue = self->video->queue;

  /* The driver gives a buffer back only for another to write to. */
  if (queue->queued.length)
    sim_dma_frame_end (queue, shot);
}

void
sim_k510_output_register (
    SimK510Output *self, SimMedia *media, guint number, const gchar *name)
{
  static const guint32 fourccs[] = { V4L2_PIX_FMT_NV12, 0 };
  static const SimQueueOps queue_ops = {
    .start = start_stream,
    .stop = stop_stream,
    .complete = complete,
    .paint = paint,
  };
  SimEntity *entity =
      sim_media_add_entity (media, name, MEDIA_ENT_F_IO_V4L, 1, 0);
  SimBoard *board = sim_entity_board (entity);
  const SimVideoInfo info = {
    .driver = "k510isp-video",
    .card = entity->name,
    .bus_info = "media",
    .fourccs = fourccs,
    .queue_ops = &queue_ops,
  };

  self->entity = entity;
  self->painter = sim_k510_painter_new (board);
  self->video = sim_video_new (board, number, &info);
  self->video->data = self;
  self->video->queue->min_buffers = 1;
  self->video->queue->no_orphans = TRUE;

  entity->node = self->video->node;
  self->ops = *entity->node->ops;
  self->ops.open = node_open;
  self->ops.close = node_close;
  self->ops.ioctl = node_ioctl;
  self->ops.starved = node_starved;
  entity->node->ops = &self->ops;
}
