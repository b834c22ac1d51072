/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The hardware's side of a queue: the frames that fill its buffers. */

#include "ext/sim/simqueue.h"

static gboolean
has_fault (const SimQueue *queue, const SimShot *shot, const gchar *fault)
{
  return sim_options_fault (
             queue->owner->handle->options, fault, shot->frame) != NULL;
}

gboolean
sim_dma_matches (const SimQueue *queue, const SimShot *shot)
{
  const SimLayout *layout = &queue->layout;

  return shot->bits == layout->format->bits &&
      shot->view.width == layout->width && shot->view.height == layout->height;
}

void
sim_dma_frame_start (gpointer data, const SimShot *shot, gboolean lost)
{
  SimQueue *queue = data;
  guint32 sequence = queue->sequence++;
  gboolean skip = queue->queued.length > 1 && sequence % 2 == 0 &&
      has_fault (queue, shot, "out-of-order");

  /* A sensor that stopped in mid-frame left this one unfinished. */
  if (queue->active)
    g_queue_push_head (&queue->queued, g_steal_pointer (&queue->active));
  if (lost || sim_file_is_dead (queue->owner))
    return;

  queue->active = g_queue_pop_nth (&queue->queued, skip ? 1 : 0);
  if (queue->active)
    queue->active->sequence = sequence;
}

static gint64
timestamp (const SimHandle *handle, const SimShot *shot)
{
  const gchar *kind =
      sim_options_text (handle->options, "timestamps", shot->frame);
  gint64 time = shot->end_ns;

  if (g_str_equal (kind, "start"))
    return shot->start_ns;
  if (g_str_equal (kind, "zero"))
    return 0;

  if (g_str_equal (kind, "offset"))
    time -= SIM_SECOND * 9 / 10;
  else if (g_str_equal (kind, "backward") && shot->frame % 4 == 3)
    time -= (gint64) (2.5 * shot->frame_lines * shot->line_ns);
  else if (g_str_equal (kind, "wall"))
    time = sim_handle_wall_time (handle, time);
  return MAX (time, 0);
}

/* Raw frames pass no scaler: the receiver writes whatever the sensor sends. */
static gboolean
frame_fits (const SimLayout *layout, const SimView *view)
{
  if (!sim_format_is_raw (layout->format))
    return TRUE;

  if (view->width > layout->width || view->height > layout->height)
    (void) SIM_BUG ("a frame of %ux%u overruns a buffer for %ux%u", view->width,
        view->height, layout->width, layout->height);
  return view->width == layout->width && view->height == layout->height;
}

void
sim_dma_frame_end (gpointer data, const SimShot *shot)
{
  SimQueue *queue = data;
  SimBuffer *buffer = g_steal_pointer (&queue->active);

  if (!buffer)
    return;

  buffer->state = SIM_BUFFER_DONE;
  buffer->shot = *shot;
  sim_scene_ref (shot->scene);
  buffer->timestamp_ns = timestamp (queue->owner->handle, shot);
  buffer->field = V4L2_FIELD_NONE;
  buffer->flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
  for (guint i = 0; i < queue->layout.n_memories; i++)
    buffer->used[i] =
        queue->layout.size[i] / (has_fault (queue, shot, "short") ? 2 : 1);

  if (queue->ops->complete)
    queue->ops->complete (queue, buffer);
  if (has_fault (queue, shot, "corrupt") ||
      !frame_fits (&queue->layout, &buffer->shot.view)) {
    buffer->flags |= V4L2_BUF_FLAG_ERROR;
    buffer->shot.pattern = SIM_PATTERN_RANDOM;
  }
  g_queue_push_tail (&queue->done, buffer);
}

void
sim_dma_paint (SimQueue *queue, SimBuffer *buffer, SimBoard *board)
{
  SimMemory *memory = sim_memory_ref (buffer->memory);
  SimHandle *caller = board->caller;
  SimLayout layout = queue->layout;
  SimShot shot = buffer->shot;
  guint index = buffer->index;

  buffer->shot.scene = NULL;
  g_mutex_unlock (&board->lock);

  if (queue->ops->paint)
    queue->ops->paint (queue, index, &shot, &layout, memory->data);
  else
    sim_painter_paint (queue->painter, &shot, &layout, memory->data);
  sim_scene_unref (shot.scene);
  sim_memory_unref (memory);

  g_mutex_lock (&board->lock);
  board->caller = caller;
}
