/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamimporter.h"

#include <gst/allocators/allocators.h>

/* Beyond what the driver needs: the frame in hand, and one for jitter. */
#define EXTRA_BUFFERS 2

struct _GstCamImporter
{
  GstBufferPool *pool;
  GstCamLayout layout;
  GstCamQueue *queue;
  /* By the queue's index. */
  GstBuffer *buffers[GST_CAM_MAX_BUFFERS];
};

/* Keeps a frame readable, and its place in the queue taken. */
typedef struct
{
  GstCamQueue *queue;
  guint index;
  GstBuffer *buffer;
  /* Of its one memory. */
  GstMapInfo map;
} Loan;

static gboolean
has_layout (GstBuffer *buffer, const GstCamLayout *layout)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  GstMemory *memory = gst_buffer_n_memory (buffer) == 1
      ? gst_buffer_peek_memory (buffer, 0)
      : NULL;

  if (!meta || !memory || !gst_is_dmabuf_memory (memory) || memory->offset ||
      memory->size > G_MAXINT ||
      meta->n_planes != gst_cam_format_n_planes (layout->format))
    return FALSE;

  for (guint i = 0; i < meta->n_planes; i++) {
    const GstCamPlane *plane = &layout->planes[i];

    if (plane->memory || plane->offset != meta->offset[i] ||
        plane->stride != (guint) meta->stride[i])
      return FALSE;
  }
  return TRUE;
}

/* NULL if the pool has none to spare that the driver could fill. */
static GstBuffer *
acquire (GstCamImporter *self)
{
  GstBufferPoolAcquireParams params = {
    .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT,
  };
  GstBuffer *buffer = NULL;

  if (gst_buffer_pool_acquire_buffer (self->pool, &buffer, &params) ==
          GST_FLOW_OK &&
      !has_layout (buffer, &self->layout))
    gst_clear_buffer (&buffer);
  return buffer;
}

static gboolean
attach (GstCamImporter *self, guint index, GstBuffer *buffer)
{
  GstMemory *memory = gst_buffer_peek_memory (buffer, 0);

  if (!gst_cam_queue_attach (
          self->queue, index, gst_dmabuf_memory_get_fd (memory), memory->size))
    return FALSE;
  gst_buffer_replace (&self->buffers[index], buffer);
  return TRUE;
}

GstCamImporter *
gst_cam_importer_new (
    const GstCamStream *stream, GstBufferPool *pool, guint needed, guint n_held)
{
  GstCamImporter *self = g_new0 (GstCamImporter, 1);
  g_autoptr (GPtrArray) buffers =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_mini_object_unref);
  guint reserve = MIN (n_held, GST_CAM_MAX_BUFFERS) + 1;
  GstBuffer *buffer;
  gboolean ok;

  self->pool = gst_object_ref (pool);
  self->layout = stream->format.layout;
  while (buffers->len < reserve + needed + EXTRA_BUFFERS &&
      (buffer = acquire (self)))
    g_ptr_array_add (buffers, buffer);

  if (buffers->len > reserve + needed)
    self->queue = gst_cam_queue_new_importing (
        stream->node, &self->layout, buffers->len - reserve, needed);
  ok = self->queue &&
      gst_cam_queue_n_buffers (self->queue) <= buffers->len - reserve;
  for (guint i = 0; ok && i < gst_cam_queue_n_buffers (self->queue); i++)
    ok = attach (self, i, buffers->pdata[i]);

  if (!ok)
    g_clear_pointer (&self, gst_cam_importer_free);
  return self;
}

void
gst_cam_importer_free (GstCamImporter *self)
{
  if (self->queue) {
    gst_cam_queue_stop (self->queue);
    gst_cam_queue_unref (self->queue);
  }
  for (guint i = 0; i < GST_CAM_MAX_BUFFERS; i++)
    gst_clear_buffer (&self->buffers[i]);
  gst_object_unref (self->pool);
  g_free (self);
}

GstCamQueue *
gst_cam_importer_queue (GstCamImporter *self)
{
  return self->queue;
}

static void
end_loan (gpointer data)
{
  Loan *loan = data;

  gst_memory_unmap (loan->map.memory, &loan->map);
  gst_buffer_unref (loan->buffer);
  gst_cam_queue_give_back (loan->queue, loan->index);
  gst_cam_queue_unref (loan->queue);
  g_free (loan);
}

gboolean
gst_cam_importer_wrap (
    GstCamImporter *self, GstCamPicture *picture, GError **error)
{
  GstCamFrame *frame = &picture->frame;
  g_autoptr (GstBuffer) filled = gst_buffer_ref (self->buffers[frame->index]);
  g_autoptr (GstBuffer) empty = NULL;
  GstMapInfo map;
  Loan *loan;

  /* Writable like a driver's own buffer: tvdsrc paints into frames. */
  if (!gst_memory_map (
          gst_buffer_peek_memory (filled, 0), &map, GST_MAP_READWRITE)) {
    gst_cam_queue_give_back (self->queue, frame->index);
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "Cannot map downstream's DMABUF; try io-mode=mmap.");
  }

  loan = g_new (Loan, 1);
  *loan = (Loan){ gst_cam_queue_ref (self->queue), frame->index,
    gst_buffer_ref (filled), map };
  frame->memories[0].data = map.data;
  picture->spare = FALSE;
  picture->buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
      map.data, map.size, 0, map.size, loan, end_loan);

  /* A driver may have put the picture at an offset. */
  empty = has_layout (filled, &frame->layout) ? acquire (self) : NULL;
  if (empty && attach (self, frame->index, empty))
    picture->imported = g_steal_pointer (&filled);
  return TRUE;
}
