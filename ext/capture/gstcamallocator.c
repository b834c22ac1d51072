/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamallocator.h"

#include <gst/allocators/allocators.h>

typedef struct
{
  GstCamAllocator *allocator;
  guint index;
  /* Under the allocator's lock: the memories that are at home, and how many are
   * not. A slot with memories abroad holds a reference to the allocator. */
  GstMemory *memories[GST_CAM_MAX_PLANES];
  guint n_lent;
} Slot;

typedef struct
{
  Slot *slot;
  guint plane;
} Home;

struct _GstCamAllocator
{
  GstCamQueue *queue;
  /* NULL for plain mapped memory. */
  GstAllocator *dmabuf;
  Home homes[GST_CAM_MAX_BUFFERS][GST_CAM_MAX_PLANES];

  GMutex lock;
  /* Under lock. */
  gboolean closed;
  Slot slots[GST_CAM_MAX_BUFFERS];
};

static GQuark
home_quark (void)
{
  return g_quark_from_static_string ("gst-cam-allocator-home");
}

GstCamAllocator *
gst_cam_allocator_new (GstCamQueue *queue, gboolean dmabuf)
{
  GstCamAllocator *self = g_atomic_rc_box_new0 (GstCamAllocator);

  g_mutex_init (&self->lock);
  self->queue = gst_cam_queue_ref (queue);
  self->dmabuf = dmabuf ? gst_dmabuf_allocator_new () : NULL;
  for (guint i = 0; i < GST_CAM_MAX_BUFFERS; i++) {
    self->slots[i] = (Slot){ .allocator = self, .index = i };
    for (guint m = 0; m < GST_CAM_MAX_PLANES; m++)
      self->homes[i][m] = (Home){ &self->slots[i], m };
  }
  return self;
}

static void
gst_cam_allocator_clear (gpointer data)
{
  GstCamAllocator *self = data;

  gst_clear_object (&self->dmabuf);
  gst_cam_queue_unref (self->queue);
  g_mutex_clear (&self->lock);
}

void
gst_cam_allocator_close (GstCamAllocator *self)
{
  g_mutex_lock (&self->lock);
  self->closed = TRUE;
  for (guint i = 0; i < GST_CAM_MAX_BUFFERS; i++) {
    for (guint m = 0; m < GST_CAM_MAX_PLANES; m++) {
      GstMemory *memory = g_steal_pointer (&self->slots[i].memories[m]);

      if (memory) {
        GST_MINI_OBJECT_CAST (memory)->dispose = NULL;
        gst_memory_unref (memory);
      }
    }
  }
  g_mutex_unlock (&self->lock);

  gst_cam_queue_stop (self->queue);
  g_atomic_rc_box_release_full (self, gst_cam_allocator_clear);
}

/* Runs in place of freeing a memory. Returns whether to free it after all. */
static gboolean
come_home (GstMiniObject *object)
{
  const Home *home = gst_mini_object_get_qdata (object, home_quark ());
  Slot *slot = home->slot;
  GstCamAllocator *self = slot->allocator;
  gboolean closed, complete;

  g_mutex_lock (&self->lock);
  closed = self->closed;
  if (!closed)
    slot->memories[home->plane] = gst_memory_ref (GST_MEMORY_CAST (object));
  complete = --slot->n_lent == 0;
  g_mutex_unlock (&self->lock);

  if (complete) {
    gst_cam_queue_give_back (self->queue, slot->index);
    g_atomic_rc_box_release_full (self, gst_cam_allocator_clear);
  }
  return closed;
}

static GstMemory *
new_memory (GstCamAllocator *self, const GstCamFrame *frame, guint plane,
    GError **error)
{
  const GstCamMapping *mapping = &frame->memories[plane];
  GstMemory *memory;

  if (self->dmabuf) {
    int fd = gst_cam_queue_export (self->queue, frame->index, plane, error);

    if (fd < 0) {
      g_prefix_error (error, "Cannot export DMABUF; try io-mode=mmap. ");
      return NULL;
    }
    memory = gst_dmabuf_allocator_alloc_with_flags (
        self->dmabuf, fd, mapping->size, GST_FD_MEMORY_FLAG_KEEP_MAPPED);
  } else {
    memory = gst_memory_new_wrapped (
        0, mapping->data, mapping->size, 0, mapping->size, NULL, NULL);
  }

  gst_mini_object_set_qdata (GST_MINI_OBJECT_CAST (memory), home_quark (),
      &self->homes[frame->index][plane], NULL);
  GST_MINI_OBJECT_CAST (memory)->dispose = come_home;
  return memory;
}

GstBuffer *
gst_cam_allocator_wrap (
    GstCamAllocator *self, const GstCamFrame *frame, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  Slot *slot = &self->slots[frame->index];
  GstBuffer *buffer;

  for (guint m = 0; m < frame->n_memories; m++) {
    if (!slot->memories[m])
      slot->memories[m] = new_memory (self, frame, m, error);
    if (!slot->memories[m]) {
      gst_cam_queue_give_back (self->queue, frame->index);
      return NULL;
    }
  }

  buffer = gst_buffer_new ();
  for (guint m = 0; m < frame->n_memories; m++) {
    GstMemory *memory = g_steal_pointer (&slot->memories[m]);

    /* The last borrower may have cut it. */
    gst_memory_resize (memory, -(gssize) memory->offset, memory->maxsize);
    gst_buffer_append_memory (buffer, memory);
  }
  slot->n_lent = frame->n_memories;
  g_atomic_rc_box_acquire (self);
  return buffer;
}
