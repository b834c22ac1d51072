/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simqueue.h"

#include <fcntl.h>

/* The distance between the cookies that mmap takes: any page size divides it.
 */
#define OFFSET_STEP 65536

static void
free_queue (gpointer data)
{
  SimQueue *self = data;

  sim_painter_free (self->painter);
  g_free (self);
}

SimQueue *
sim_queue_new (
    SimBoard *board, guint32 type, const SimQueueOps *ops, gpointer data)
{
  static const SimPartOps part_ops = { .free = free_queue };
  SimQueue *self = g_new0 (SimQueue, 1);

  self->ops = ops;
  self->data = data;
  self->type = type;
  self->min_buffers = 2;
  self->max_buffers = VIDEO_MAX_FRAME;
  self->painter = sim_painter_new ();
  self->receiver =
      (SimReceiver){ sim_dma_frame_start, sim_dma_frame_end, self };
  sim_board_add_part (board, &part_ops, self);
  return self;
}

void
sim_queue_connect (SimQueue *self, SimCamera *camera)
{
  self->camera = camera;
  sim_camera_connect (camera, &self->receiver);
}

static void
disconnect (SimQueue *self)
{
  if (self->camera)
    sim_camera_disconnect (g_steal_pointer (&self->camera), &self->receiver);
}

static void
cancel (SimQueue *self)
{
  if (self->streaming)
    self->ops->stop (self);
  disconnect (self);
  self->streaming = FALSE;
  self->waiting_for_buffers = TRUE;
  self->active = NULL;
  g_queue_clear (&self->queued);
  g_queue_clear (&self->done);
  for (guint i = 0; i < self->n_buffers; i++) {
    self->buffers[i].state = SIM_BUFFER_DEQUEUED;
    g_clear_pointer (&self->buffers[i].shot.scene, sim_scene_unref);
  }
}

void
sim_queue_release (SimQueue *self)
{
  cancel (self);
  while (self->n_buffers)
    sim_memory_unref (self->buffers[--self->n_buffers].memory);
  self->relocated = 0;
  self->owner = NULL;
}

static gboolean
is_foreign (const SimQueue *self, const SimFile *file)
{
  return self->owner ? self->owner != file
                     : sim_handle_has_fault (file->handle, "busy");
}

gboolean
sim_queue_is_busy (const SimQueue *self, const SimFile *file)
{
  return self->n_buffers || is_foreign (self, file);
}

static int
request_buffers (
    SimQueue *self, SimFile *file, struct v4l2_requestbuffers *request)
{
  guint count = request->count
      ? CLAMP (request->count, self->min_buffers, self->max_buffers)
      : 0;
  gboolean imports = request->memory == V4L2_MEMORY_DMABUF && !self->no_export;

  request->capabilities = V4L2_BUF_CAP_SUPPORTS_MMAP |
      (self->no_export ? 0 : V4L2_BUF_CAP_SUPPORTS_DMABUF) |
      (self->no_orphans ? 0 : V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS);
  if (request->type != self->type ||
      (request->memory != V4L2_MEMORY_MMAP && !imports))
    return -EINVAL;
  if (is_foreign (self, file) || self->streaming ||
      (self->no_orphans && sim_node_is_mapped (file->node)))
    return -EBUSY;

  sim_queue_release (self);
  for (guint i = 0; i < count; i++) {
    self->buffers[i] = (SimBuffer){
      .index = i,
      .memory = sim_memory_new (&self->layout),
      .flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC,
    };
    if (!self->buffers[i].memory) {
      sim_queue_release (self);
      return -ENOMEM;
    }
    self->n_buffers++;
  }
  self->imports = imports;
  self->owner = count ? file : NULL;
  request->count = count;
  return 0;
}

int
sim_queue_request_layout (SimQueue *self, SimFile *file,
    const SimLayout *layout, struct v4l2_requestbuffers *request)
{
  SimLayout old = self->layout;
  int result;

  self->layout = *layout;
  result = request_buffers (self, file, request);
  if (result < 0)
    self->layout = old;
  return result;
}

static gboolean
can_describe (const SimQueue *self, const struct v4l2_buffer *out)
{
  return out->type == self->type &&
      (!V4L2_TYPE_IS_MULTIPLANAR (self->type) ||
          (out->m.planes && out->length >= self->layout.n_memories &&
              out->length <= VIDEO_MAX_PLANES));
}

static guint32
memory_type (const SimQueue *self)
{
  return self->imports ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_MMAP;
}

static void
describe (
    const SimQueue *self, const SimBuffer *buffer, struct v4l2_buffer *out)
{
  static const guint32 state_flags[] = {
    [SIM_BUFFER_QUEUED] = V4L2_BUF_FLAG_QUEUED,
    [SIM_BUFFER_DONE] = V4L2_BUF_FLAG_DONE,
  };
  guint32 offset = buffer->index * SIM_MAX_PLANES * OFFSET_STEP;

  out->index = buffer->index;
  out->memory = memory_type (self);
  out->flags = buffer->flags | state_flags[buffer->state];
  out->field = buffer->field;
  out->sequence = buffer->sequence;
  out->timestamp.tv_sec = (time_t) (buffer->timestamp_ns / SIM_SECOND);
  out->timestamp.tv_usec =
      (suseconds_t) (buffer->timestamp_ns % SIM_SECOND / 1000);

  if (!V4L2_TYPE_IS_MULTIPLANAR (self->type)) {
    out->bytesused = (guint32) buffer->used[0];
    out->length = (guint32) self->layout.size[0];
    out->m.offset = offset;
    return;
  }

  out->bytesused = 0;
  out->length = self->layout.n_memories;
  for (guint i = 0; i < out->length; i++)
    out->m.planes[i] = (struct v4l2_plane){
      .bytesused = (guint32) buffer->used[i],
      .length = (guint32) self->layout.size[i],
      .m.mem_offset = offset + i * OFFSET_STEP,
    };
}

static int
query_buffer (SimQueue *self, struct v4l2_buffer *out)
{
  if (!can_describe (self, out) || out->index >= self->n_buffers)
    return -EINVAL;

  describe (self, &self->buffers[out->index], out);
  return 0;
}

static gboolean
import (SimQueue *self, SimBuffer *buffer, const struct v4l2_buffer *in)
{
  gboolean multi_planar = V4L2_TYPE_IS_MULTIPLANAR (self->type);
  int fds[SIM_MAX_PLANES] = { 0 };
  SimMemory *memory;

  for (guint i = 0; i < self->layout.n_memories; i++) {
    guint32 length = multi_planar ? in->m.planes[i].length : in->length;

    if (length && length < self->layout.size[i])
      return FALSE;
    fds[i] = multi_planar ? in->m.planes[i].m.fd : in->m.fd;
  }

  memory = sim_memory_import (&self->layout, fds);
  if (!memory)
    return FALSE;
  sim_memory_unref (buffer->memory);
  buffer->memory = memory;
  return TRUE;
}

static int
queue_buffer (SimQueue *self, struct v4l2_buffer *out)
{
  SimBuffer *buffer;

  if (!can_describe (self, out) || out->index >= self->n_buffers ||
      out->memory != memory_type (self))
    return -EINVAL;

  buffer = &self->buffers[out->index];
  if (buffer->state != SIM_BUFFER_DEQUEUED ||
      (self->imports && !import (self, buffer, out)))
    return -EINVAL;

  buffer->state = SIM_BUFFER_QUEUED;
  buffer->flags &= ~(guint32) V4L2_BUF_FLAG_ERROR;
  g_queue_push_tail (&self->queued, buffer);
  self->waiting_for_buffers = FALSE;
  describe (self, buffer, out);
  return 0;
}

static int
dequeue_buffer (SimQueue *self, SimFile *file, struct v4l2_buffer *out)
{
  SimBuffer *buffer;

  if (!can_describe (self, out) || !self->streaming)
    return -EINVAL;

  buffer = g_queue_pop_head (&self->done);
  if (!buffer)
    return -EAGAIN;

  buffer->state = SIM_BUFFER_DEQUEUED;
  describe (self, buffer, out);
  if (sim_options_fault (
          file->handle->options, "bad-index", buffer->shot.frame))
    out->index += self->n_buffers;
  sim_dma_paint (self, buffer, file->node->board);
  return 0;
}

static int
export_buffer (SimQueue *self, struct v4l2_exportbuffer *request)
{
  if (self->no_export || self->imports || request->type != self->type ||
      request->index >= self->n_buffers ||
      request->plane >= self->layout.n_memories ||
      request->flags & ~(guint32) (O_CLOEXEC | O_ACCMODE))
    return -EINVAL;

  request->fd = fcntl (self->buffers[request->index].memory->fd[request->plane],
      request->flags & O_CLOEXEC ? F_DUPFD_CLOEXEC : F_DUPFD, 0);
  return request->fd < 0 ? -errno : 0;
}

static int
stream_on (SimQueue *self, SimFile *file, const guint32 *type)
{
  int result;

  if (*type != self->type || !self->n_buffers)
    return -EINVAL;
  if (self->streaming)
    return 0;

  self->sequence = 0;
  result = self->ops->start (self, file);
  self->streaming = result == 0;
  if (result < 0)
    disconnect (self);
  return result;
}

static int
stream_off (SimQueue *self, const guint32 *type)
{
  if (*type != self->type)
    return -EINVAL;

  cancel (self);
  return 0;
}

int
sim_queue_ioctl (SimQueue *self, SimFile *file, guint32 request, void *arg)
{
  gboolean foreign = is_foreign (self, file);

  switch (request) {
    case VIDIOC_REQBUFS:
      return request_buffers (self, file, arg);
    case VIDIOC_QUERYBUF:
      return query_buffer (self, arg);
    case VIDIOC_QBUF:
      return foreign ? -EBUSY : queue_buffer (self, arg);
    case VIDIOC_DQBUF:
      return foreign ? -EBUSY : dequeue_buffer (self, file, arg);
    case VIDIOC_EXPBUF:
      return foreign ? -EBUSY : export_buffer (self, arg);
    case VIDIOC_STREAMON:
      return foreign ? -EBUSY : stream_on (self, file, arg);
    case VIDIOC_STREAMOFF:
      return foreign ? -EBUSY : stream_off (self, arg);
    default:
      return -ENOTTY;
  }
}

void
sim_queue_close (SimQueue *self, SimFile *file)
{
  if (self->owner == file)
    sim_queue_release (self);
}

int
sim_queue_mmap (SimQueue *self, gsize length, guint32 offset)
{
  guint index = offset / OFFSET_STEP / SIM_MAX_PLANES;
  guint plane = offset / OFFSET_STEP % SIM_MAX_PLANES;

  if (self->imports || offset % OFFSET_STEP || index >= self->n_buffers ||
      plane >= self->layout.n_memories || self->relocated >> index & 1 ||
      length > self->buffers[index].memory->size[plane])
    return -EINVAL;
  return self->buffers[index].memory->fd[plane];
}

int
sim_queue_poll (const SimQueue *self, int events)
{
  if (!(events & (POLLIN | POLLRDNORM)))
    return 0;
  if (!self->streaming || self->waiting_for_buffers)
    return POLLERR;
  return self->done.length ? POLLIN | POLLRDNORM : 0;
}

gboolean
sim_queue_starved (const SimQueue *self)
{
  return self->streaming && !self->active && !self->queued.length;
}
