/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoders' buffers: what fills them, and what the drivers say of them. */

#include "ext/sim/boards/tvd/simtvd.h"

#define VIDEOBUF1_MEMORY (32 << 20)
#define PHYSICAL_BASE 0x5a001000U
/* The interrupt handler aims the DMA at the second buffer after the one that
 * it completes. */
#define MIN_QUEUED 3
#define MIN_QUEUED_AT_START 2

static gboolean
is_enabled (const SimTvdSetup *setup, guint input)
{
  return setup->cells[input] &&
      (input == 0 || setup->interface == SIM_TVD_COMPOSITE);
}

static gboolean
has_frame (const SimTvdNode *self)
{
  gboolean substitutes = self->tvd->variant->no_signal != SIM_TVD_UNWRITTEN;

  for (guint i = 0; self->mosaic && i < SIM_TVD_INPUTS; i++) {
    if (self->setup.cells[i] && !(self->clocked & 1U << i))
      return FALSE;
  }
  for (guint i = 0; i < SIM_TVD_INPUTS; i++) {
    if (!is_enabled (&self->setup, i))
      continue;
    if (self->source->locked & 1U << i)
      return TRUE;
    /* Elsewhere the first decoder alone sets the pace. */
    if (!self->mosaic)
      return substitutes;
  }
  return FALSE;
}

/* Whether the rate that S_PARM asked for leaves room for this frame. */
static gboolean
take_turn (SimTvdNode *self)
{
  const SimTvdSource *source = self->source;

  if (!sim_tvd_is (self, SIM_TVD_REWORKED) || !self->interval.denominator)
    return TRUE;
  if (source->end_ns <= self->due_ns)
    return FALSE;

  self->due_ns = MAX (self->due_ns, source->start_ns) +
      SIM_SECOND * self->interval.numerator / self->interval.denominator;
  return TRUE;
}

static SimShot
present_shot (const SimTvdNode *self)
{
  const SimTvdSource *source = self->source;
  const SimHandle *handle = source->handle;

  return (SimShot){
    .frame = source->frame,
    .start_ns = source->start_ns,
    .end_ns = source->end_ns,
    .frame_lines = 1,
    .line_ns = (gdouble) (source->end_ns - source->start_ns),
    .scene = g_hash_table_lookup (
        handle->scenes, sim_options_text (handle->options, "scene", 0)),
  };
}

void
sim_tvd_stream_frame_start (SimTvdNode *self)
{
  SimShot shot = present_shot (self);

  if (self->running)
    sim_dma_frame_start (self->queue, &shot,
        sim_handle_loses_frame (
            self->source->handle, shot.frame, self->source->restart_frame) ||
            !has_frame (self) || !take_turn (self));
}

void
sim_tvd_stream_frame_end (SimTvdNode *self)
{
  SimShot shot = present_shot (self);

  sim_dma_frame_end (self->queue, &shot);
}

static SimTvdContent
content_of (const SimTvdNode *self, guint input)
{
  if (!is_enabled (&self->setup, input))
    return SIM_TVD_UNWRITTEN;
  if (!(self->source->locked & 1U << input))
    return self->tvd->variant->no_signal;
  if (self->setup.scrambled || self->setup.pal != self->source->pal)
    return SIM_TVD_GARBAGE;
  return SIM_TVD_LIVE;
}

/* The buffers at a stream's start that come without having been written. */
static guint
count_unwritten (const SimTvdNode *self)
{
  if (sim_tvd_is (self, SIM_TVD_REWORKED))
    return 1;
  return sim_tvd_is (self, SIM_TVD_B2) && self->n_streams > 1 ? 2 : 0;
}

static void
record_picture (SimTvdNode *self, const SimBuffer *buffer)
{
  const SimOptions *options = self->source->handle->options;
  guint n_queued = self->queue->queued.length + 1;
  gboolean starved = sim_tvd_is (self, SIM_TVD_VENDOR) && n_queued < MIN_QUEUED;
  gboolean stale =
      (starved && n_queued == 1) || self->n_frames <= count_unwritten (self);
  guint64 frame = buffer->shot.frame;
  SimTvdPicture *picture = &self->pictures[buffer->index];

  *picture = (SimTvdPicture){
    .setup = self->setup,
    .color = self->color,
    .torn = starved,
    .frame = frame,
    .noise = sim_options_number (options, "noise", frame),
    .seed = (guint32) sim_options_number (options, "seed", frame),
  };
  for (guint i = 0; i < SIM_TVD_INPUTS && !stale; i++)
    picture->content[i] = content_of (self, i);
}

static void
complete (SimQueue *queue, SimBuffer *buffer)
{
  SimTvdNode *self = queue->data;
  guint32 delivered = self->n_frames++;

  record_picture (self, buffer);
  if (!sim_tvd_is (self, SIM_TVD_VENDOR)) {
    buffer->field = V4L2_FIELD_INTERLACED;
    return;
  }

  buffer->sequence = sim_tvd_is (self, SIM_TVD_L3) ? delivered : 0;
  if (sim_tvd_is (self, SIM_TVD_VIDEOBUF1))
    buffer->sequence = ++self->n_uses[buffer->index] / 2;
  if (sim_tvd_is (self, SIM_TVD_VIDEOBUF1 | SIM_TVD_L3)) {
    buffer->timestamp_ns =
        sim_handle_wall_time (self->source->handle, buffer->shot.end_ns);
    buffer->flags = V4L2_BUF_FLAG_TIMESTAMP_UNKNOWN;
  }
  if (sim_tvd_is (self, SIM_TVD_BSP))
    buffer->timestamp_ns = 0;
  /* These fields overlap the driver's private data. */
  if (sim_tvd_is (self, SIM_TVD_B2))
    buffer->sequence = sim_hash (buffer->index, 1);
  if (sim_tvd_is (self, SIM_TVD_B2 | SIM_TVD_L4)) {
    buffer->field = sim_hash (buffer->index, 2);
    buffer->flags |=
        buffer->index % 2 ? V4L2_BUF_FLAG_ERROR : V4L2_BUF_FLAG_PFRAME;
  }
}

static void
paint (SimQueue *queue, guint index, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[])
{
  const SimTvdNode *self = queue->data;

  if (shot->pattern == SIM_PATTERN_RANDOM)
    sim_tvd_fill_garbage (memory[0], layout->size[0], (guint32) shot->frame);
  else
    sim_tvd_picture_paint (&self->pictures[index], memory[0]);
}

static gboolean
can_run (const SimTvdNode *self)
{
  if (sim_tvd_is (self, SIM_TVD_VENDOR))
    return !self->wedged;
  return self->queue->queued.length >= self->tvd->variant->min_buffers;
}

static int
start (SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  SimTvdNode *self = queue->data;
  SimLayout layout;

  if (sim_tvd_is (self, SIM_TVD_VENDOR) &&
      queue->queued.length < MIN_QUEUED_AT_START)
    return SIM_BUG ("STREAMON with %u buffers queued; the driver uses two",
        queue->queued.length);
  if (!sim_tvd_setup_layout (&self->setup, &layout) ||
      layout.size[0] > queue->layout.size[0])
    return SIM_BUG ("the frame overruns buffers made for an earlier format");

  self->running = can_run (self);
  self->n_frames = 0;
  self->due_ns = 0;
  self->n_streams++;
  return 0;
}

static void
stop (SimQueue *queue)
{
  SimTvdNode *self = queue->data;

  self->running = FALSE;
  self->wedged = FALSE;
  self->source->restart_frame = self->source->frame + 1;
}

void
sim_tvd_stream_init (SimTvdNode *self, SimBoard *board)
{
  static const SimQueueOps ops = { start, stop, complete, paint };

  self->queue = sim_queue_new (board, V4L2_BUF_TYPE_VIDEO_CAPTURE, &ops, self);
  self->queue->no_orphans = sim_tvd_is (
      self, SIM_TVD_VIDEOBUF1 | SIM_TVD_L3 | SIM_TVD_B1 | SIM_TVD_B2_T507);
}

static int
request_buffers (SimTvdNode *self, struct v4l2_requestbuffers *request)
{
  SimQueue *queue = self->queue;
  SimLayout layout;
  int result;

  if (!self->configured)
    return SIM_BUG ("REQBUFS before S_FMT dereferences NULL");
  if (!sim_tvd_setup_layout (&self->setup, &layout))
    return -ENOMEM;

  queue->max_buffers = self->tvd->variant->max_buffers;
  if (sim_tvd_is (self, SIM_TVD_VIDEOBUF1)) {
    layout.size[0] = (gsize) 2 * layout.width * layout.height;
    queue->max_buffers =
        MIN (queue->max_buffers, (guint) (VIDEOBUF1_MEMORY / layout.size[0]));
  }
  queue->min_buffers =
      MIN (self->tvd->variant->min_buffers, queue->max_buffers);
  if (!queue->max_buffers)
    return -ENOMEM;

  result = sim_queue_request_layout (queue, self->file, &layout, request);
  if (result < 0)
    return result;

  for (guint i = 0; i < queue->n_buffers; i++) {
    self->n_uses[i] = 0;
    sim_tvd_fill_garbage (queue->buffers[i].memory->data[0], layout.size[0], i);
  }
  return 0;
}

static gboolean
is_relocated (const SimTvdNode *self, guint index)
{
  return index < VIDEO_MAX_FRAME && self->queue->relocated & 1U << index;
}

static int
access_buffer (SimTvdNode *self, guint32 request, struct v4l2_buffer *buffer)
{
  int result = sim_queue_ioctl (self->queue, self->file, request, buffer);

  if (result < 0)
    return result;

  if (request == VIDIOC_QBUF) {
    self->running |= !self->mosaic && self->queue->streaming && can_run (self);
    buffer->bytesused = buffer->length;
    if (sim_tvd_is (self, SIM_TVD_VIDEOBUF1 | SIM_TVD_BSP))
      self->queue->relocated |= 1U << buffer->index;
  }
  if (is_relocated (self, buffer->index))
    buffer->m.offset = PHYSICAL_BASE + buffer->index * (4U << 20);
  return 0;
}

int
sim_tvd_stream_ioctl (SimTvdNode *self, guint32 request, void *arg)
{
  int result;

  switch (request) {
    case VIDIOC_REQBUFS:
      return request_buffers (self, arg);
    case VIDIOC_QUERYBUF:
    case VIDIOC_QBUF:
    case VIDIOC_DQBUF:
      return access_buffer (self, request, arg);
    case VIDIOC_EXPBUF:
      if (sim_tvd_is (self, SIM_TVD_VENDOR))
        return -ENOTTY;
      break;
    case VIDIOC_STREAMOFF:
      /* It stops the decoders, counting them in the variable that holds the
       * buffer type, and then finds that wrong. */
      if (self->mosaic) {
        stop (self->queue);
        return -EINVAL;
      }
      break;
    default:
      break;
  }

  result = sim_queue_ioctl (self->queue, self->file, request, arg);
  if (result == 0 && request == VIDIOC_STREAMOFF &&
      sim_tvd_is (self, SIM_TVD_LEGACY))
    sim_queue_release (self->queue);
  return result;
}
