/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Buffers, and the interrupt that hands them over at the next frame's start. */

#include <string.h>

#include "ext/sim/boards/vin/simvin.h"

#define MIN_QUEUED 3
/* Frames count from 1, and each gets the number of the one that follows it. */
#define FIRST_SEQUENCE 2
#define MEMORY_LIMIT ((gsize) 150 << 20)
#define DMA_BASE 0xf0000000U
#define DMA_STEP 0x00200000U

static guint
buffers_needed (const VinNode *self)
{
  return self->session.one_shot ? 1 : MIN_QUEUED;
}

static guint
count_queued (const SimQueue *queue)
{
  return queue->queued.length + (queue->active ? 1 : 0);
}

gboolean
vin_stream_is_starved (const VinNode *self)
{
  return self->queue->streaming &&
      count_queued (self->queue) < buffers_needed (self);
}

static gboolean
is_raw (const VinNode *self)
{
  return sim_format_is_raw (self->queue->layout.format);
}

/* The crop that was set, or the middle of the input in the output's shape. */
static void
crop_view (const VinNode *self, SimView *view)
{
  const struct v4l2_rect *crop = &self->session.active_crop;
  gdouble scale = MIN ((gdouble) view->width / self->width,
      (gdouble) view->height / self->height);
  gdouble width = self->width * scale, height = self->height * scale;

  if (crop->width)
    sim_view_crop (view, crop->left, crop->top, crop->width, crop->height);
  else
    sim_view_crop (view, (view->width - width) / 2, (view->height - height) / 2,
        width, height);
}

static void
complete (SimQueue *queue, SimBuffer *buffer)
{
  VinNode *self = queue->data;
  guint flips =
      self->vin->sensor_flips ? 0 : sim_controls_get_flips (self->controls);
  SimShot *shot = &buffer->shot;
  gboolean has_isp = self->vin->generation != VIN_T507;

  if (buffer->timestamp_ns && buffer->timestamp_ns != shot->start_ns)
    buffer->timestamp_ns += self->vsync_ns - shot->end_ns;
  if (VIN_IS_LINUX_4 (self->vin))
    buffer->sequence = (guint32) self->shot.frame;
  else
    buffer->sequence += FIRST_SEQUENCE;
  buffer->field = V4L2_FIELD_ANY;

  if (!is_raw (self) && !self->session.shrink)
    crop_view (self, &shot->view);
  /* The scaler cannot enlarge a mode that another node has chosen since. */
  if (self->width > shot->view.width || self->height > shot->view.height ||
      (is_raw (self) ? !self->port->model->bayer
                     : self->port->model->bayer && !has_isp))
    shot->pattern = SIM_PATTERN_RANDOM;
  shot->view.hflip ^= (flips & 1) != 0;
  shot->view.vflip ^= (flips & 2) != 0;
  shot->red_position ^= flips;
  self->outlines[buffer->index] = self->session.outlines;
}

static void
paint (SimQueue *queue, guint index, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[])
{
  const VinNode *self = queue->data;

  vin_isp_paint (queue, index, shot, layout, memory);
  sim_outlines_paint (&self->outlines[index], layout, memory);
}

static void
hand_over (VinNode *self)
{
  SimQueue *queue = self->queue;
  const SimBuffer *buffer = queue->active;

  if (!self->holds_back)
    self->held = self->shot;
  self->n_queued = count_queued (queue);
  self->holds_back = self->n_queued < buffers_needed (self);
  if (self->holds_back) {
    self->n_lost++;
    g_queue_push_head (&queue->queued, g_steal_pointer (&queue->active));
    return;
  }

  /* A picture that was held back gets the number and the time of this one. */
  self->held.start_ns = self->shot.start_ns;
  self->held.end_ns = self->shot.end_ns;
  sim_dma_frame_end (queue, &self->held);
  self->n_errors += buffer->flags & V4L2_BUF_FLAG_ERROR ? 1 : 0;
}

static void
count_frame (VinNode *self, const SimShot *shot)
{
  guint ms = (guint) ((shot->start_ns - self->vsync_ns) / 1000000);

  if (self->n_frames++) {
    self->interval_ms = ms;
    self->max_interval_ms = MAX (self->max_interval_ms, ms);
    self->min_interval_ms =
        self->min_interval_ms ? MIN (self->min_interval_ms, ms) : ms;
  }
  self->session.vsync_pending = self->session.subscribed;
}

static void
frame_start (gpointer data, const SimShot *shot, gboolean lost)
{
  SimQueue *queue = data;
  VinNode *self = queue->data;
  const VinSession *session = &self->session;
  guint period = (session->skip + 1) * (self->port->parser_skip + 1);
  gboolean shot_taken = session->one_shot && self->n_frames;
  gboolean skipped = self->n_vsyncs++ % period != 0;

  lost |= session->two_pixels || vin_isp_loses_frames (self);
  if (!lost)
    count_frame (self, shot);
  self->vsync_ns = shot->start_ns;
  if (queue->active)
    hand_over (self);
  if (skipped || shot_taken)
    return;

  /* Older drivers write a crop to the scaler only at the start. */
  if (VIN_IS_NEW_BSP (self->vin) && self->vin->generation != VIN_A133)
    self->session.active_crop = session->crop;
  self->shot = *shot;
  sim_dma_frame_start (
      queue, shot, lost || session->isp_tap || session->to_encoder);
}

static void
frame_end (gpointer data, const SimShot *shot)
{
  VinNode *self = ((SimQueue *) data)->data;

  self->shot.blur = shot->blur;
}

static int
start (SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  VinNode *self = queue->data;
  int result;

  if (!self->session.linked && !VIN_IS_NEW_BSP (self->vin))
    return -EINVAL;
  result = vin_format_program_dma (self);
  if (result < 0)
    return result;
  if (vin_node_find_rival (self, self->port))
    return -EBUSY;

  vin_node_set_linked (self, TRUE);
  self->session.stage = VIN_STREAMING;
  self->mode = self->port->mode;
  self->n_vsyncs = self->n_frames = self->n_lost = self->n_errors = 0;
  self->interval_ms = self->min_interval_ms = self->max_interval_ms = 0;
  self->n_queued = 0;
  self->holds_back = FALSE;
  self->session.active_crop = self->session.crop;
  if (self->session.one_shot)
    self->port->flash = 1;
  vin_isp_start (self);
  sim_queue_connect (queue, self->port->sensor->camera);
  vin_port_start (self->port);
  return 0;
}

static void
stop (SimQueue *queue)
{
  VinNode *self = queue->data;

  vin_port_stop (self->port);
  vin_isp_stop (self);
  vin_node_set_linked (self, FALSE);
  self->session.stage = VIN_FORMAT_SET;
}

void
vin_stream_init (VinNode *self)
{
  static const SimQueueOps ops = {
    .start = start,
    .stop = stop,
    .complete = complete,
    .paint = paint,
  };

  self->queue = sim_queue_new (self->vin->board, VIN_BUF_TYPE, &ops, self);
  self->queue->no_orphans = VIN_IS_LINUX_4 (self->vin);
  self->queue->receiver.frame_start = frame_start;
  self->queue->receiver.frame_end = frame_end;
}

static int
request_buffers (VinNode *self, struct v4l2_requestbuffers *request)
{
  SimQueue *queue = self->queue;
  SimLayout layout;
  const gsize *size = layout.size;
  gboolean lie = sim_handle_has_fault (self->opener->handle, "bad-stride");
  int result;

  if (self->session.stage < VIN_FORMAT_SET)
    return request->count ? -EINVAL : 0;

  vin_format_get_layout (self, &layout);
  queue->min_buffers = buffers_needed (self);
  queue->max_buffers = self->session.one_shot
      ? 1
      : (guint) MIN (
            MEMORY_LIMIT / (size[0] + size[1] + size[2]), VIDEO_MAX_FRAME);
  result = sim_queue_request_layout (queue, self->opener, &layout, request);
  if (result < 0)
    return result;

  if (request->count)
    self->n_buffers = request->count;
  for (guint i = 0; i < SIM_MAX_PLANES; i++)
    self->planes[i] = (struct v4l2_plane_pix_format){
      .sizeimage = (guint32) size[i],
      .bytesperline = self->width * self->format->depth[i] / (lie ? 32 : 8),
    };
  return 0;
}

static int
access_buffer (VinNode *self, guint32 request, struct v4l2_buffer *buffer)
{
  int result = sim_queue_ioctl (self->queue, self->opener, request, buffer);
  guint32 bit = 1U << buffer->index % VIDEO_MAX_FRAME;

  if (result < 0)
    return result;

  if (request == VIDIOC_QBUF)
    self->queue->relocated |= bit;
  for (guint i = 0; request == VIDIOC_QBUF && i < buffer->length; i++)
    buffer->m.planes[i].bytesused = buffer->m.planes[i].length;
  for (guint i = 0; self->queue->relocated & bit && i < buffer->length; i++)
    buffer->m.planes[i].m.mem_offset =
        DMA_BASE + (buffer->index * SIM_MAX_PLANES + i) * DMA_STEP;
  return 0;
}

static int
stream_off (VinNode *self, void *arg)
{
  int result =
      sim_queue_ioctl (self->queue, self->opener, VIDIOC_STREAMOFF, arg);

  if (result == 0 && !VIN_IS_LINUX_4 (self->vin))
    sim_queue_release (self->queue);
  return result;
}

static int
dequeue_event (VinNode *self, struct v4l2_event *event)
{
  guint64 frame = self->n_frames;

  if (!self->session.vsync_pending)
    return -ENOENT;

  self->session.vsync_pending = FALSE;
  *event = (struct v4l2_event){ .type = V4L2_EVENT_VSYNC };
  event->timestamp.tv_sec = (time_t) (self->vsync_ns / SIM_SECOND);
  event->timestamp.tv_nsec = (long) (self->vsync_ns % SIM_SECOND);
  memcpy (event->u.data, &frame, sizeof (frame));
  return 0;
}

int
vin_stream_ioctl (VinNode *self, guint32 request, void *arg)
{
  switch (request) {
    case VIDIOC_REQBUFS:
      return request_buffers (self, arg);
    case VIDIOC_QUERYBUF:
    case VIDIOC_QBUF:
    case VIDIOC_DQBUF:
      return access_buffer (self, request, arg);
    case VIDIOC_STREAMOFF:
      return stream_off (self, arg);
    case VIDIOC_SUBSCRIBE_EVENT:
    case VIDIOC_UNSUBSCRIBE_EVENT:
      if (((struct v4l2_event_subscription *) arg)->type != V4L2_EVENT_VSYNC)
        return -EINVAL;
      self->session.subscribed = request == VIDIOC_SUBSCRIBE_EVENT;
      self->session.vsync_pending = FALSE;
      return 0;
    case VIDIOC_DQEVENT:
      return dequeue_event (self, arg);
    default:
      return sim_queue_ioctl (self->queue, self->opener, request, arg);
  }
}
