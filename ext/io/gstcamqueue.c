/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamqueue.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>

/* Keeps all offsets within a frame inside 31 bits. */
#define MAX_STRIDE (GST_CAM_MAX_SIZE * 4)

typedef enum
{
  SLOT_IDLE,
  SLOT_QUEUED,
  SLOT_TAKEN,
} SlotState;

typedef struct
{
  SlotState state;
  GstCamMapping memories[GST_CAM_MAX_PLANES];
  /* The memory is a copy, and the driver's no more. */
  gboolean detached[GST_CAM_MAX_PLANES];
  /* When importing: the DMABUF, and the least size that the driver takes. */
  int fd;
  gsize min_size;
} Slot;

struct _GstCamQueue
{
  GstCamSys *sys;
  enum v4l2_buf_type type;
  enum v4l2_memory memory;
  GstCamLayout layout;
  guint n_memories;
  guint n_buffers;

  GMutex lock;
  /* Under lock. @file is NULL once stopped. */
  GstCamFile *file;
  gboolean streaming;
  Slot slots[GST_CAM_MAX_BUFFERS];
  GError *failure;
  gboolean watched;
  guint low_water;
};

/* A v4l2_buffer of either API, with its planes in one place. */
typedef struct
{
  struct v4l2_buffer v4l2;
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} Buffer;

static int
buffer_call (
    GstCamQueue *self, unsigned long request, guint index, Buffer *buffer)
{
  gboolean multi_planar = V4L2_TYPE_IS_MULTIPLANAR (self->type);
  int code;

  *buffer = (Buffer){
    .v4l2 = { .index = index, .type = self->type, .memory = self->memory },
  };
  if (multi_planar) {
    buffer->v4l2.m.planes = buffer->planes;
    buffer->v4l2.length = self->n_memories;
  }

  if (request == VIDIOC_QBUF && self->memory == V4L2_MEMORY_DMABUF) {
    const Slot *slot = &self->slots[index];

    buffer->planes[0].m.fd = slot->fd;
    buffer->planes[0].length = (guint32) slot->memories[0].size;
    if (!multi_planar) {
      buffer->v4l2.m.fd = slot->fd;
      buffer->v4l2.length = buffer->planes[0].length;
    }
  }

  code = gst_cam_file_try (self->file, request, &buffer->v4l2);
  if (!multi_planar) {
    buffer->planes[0].length = buffer->v4l2.length;
    buffer->planes[0].bytesused = buffer->v4l2.bytesused;
    buffer->planes[0].m.mem_offset = buffer->v4l2.m.offset;
  }
  return code;
}

static int
request_buffers (GstCamQueue *self, guint *count)
{
  struct v4l2_requestbuffers request = {
    .count = *count,
    .type = self->type,
    .memory = self->memory,
  };
  int code = gst_cam_file_try (self->file, VIDIOC_REQBUFS, &request);

  *count = request.count;
  return code;
}

static gboolean
check_strides (GstCamQueue *self, GError **error)
{
  const GstCamLayout *layout = &self->layout;

  for (guint i = 0; i < gst_cam_format_n_planes (layout->format); i++) {
    guint row = gst_cam_format_row_size (layout->format, i, layout->width);
    guint stride = layout->planes[i].stride;

    if (stride < row || stride > MAX_STRIDE)
      return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
          "%s: the driver reports a stride of %u bytes for rows of %u.",
          self->file->path, stride, row);
  }
  return TRUE;
}

static gboolean
map_slot (GstCamQueue *self, guint index, GError **error)
{
  Buffer buffer;

  if (!gst_cam_file_check (self->file, "VIDIOC_QUERYBUF",
          buffer_call (self, VIDIOC_QUERYBUF, index, &buffer), error))
    return FALSE;

  for (guint m = 0; m < self->n_memories; m++) {
    const struct v4l2_plane *plane = &buffer.planes[m];
    guint64 extent = gst_cam_layout_extent (&self->layout, m);
    void *data;

    if (self->memory == V4L2_MEMORY_DMABUF) {
      self->slots[index].min_size = MAX (plane->length, extent);
      continue;
    }
    if (plane->length < extent || plane->length > G_MAXINT)
      return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
          "%s: the driver reports buffers of %u bytes for %ux%u frames of "
          "%" G_GUINT64_FORMAT ".",
          self->file->path, plane->length, self->layout.width,
          self->layout.height, extent);

    data = self->sys->mmap (
        self->sys, self->file->fd, plane->length, plane->m.mem_offset);
    if (data == MAP_FAILED)
      return gst_cam_file_check (self->file, "mmap", errno, error);
    self->slots[index].memories[m] = (GstCamMapping){ data, plane->length };
  }
  return TRUE;
}

static void
unmap_slot (GstCamQueue *self, Slot *slot)
{
  for (guint m = 0; m < self->n_memories; m++) {
    GstCamMapping *mapping = &slot->memories[m];

    if (slot->detached[m])
      munmap (mapping->data, mapping->size);
    else if (mapping->data)
      self->sys->munmap (self->sys, mapping->data, mapping->size);
  }
  *slot = (Slot){ .state = SLOT_IDLE };
}

/* While one buffer is mapped, older kernels refuse a new format and even a new
 * open. So a frame that is still in use becomes a copy, at the same address. */
static void
detach_slot (GstCamQueue *self, Slot *slot)
{
  for (guint m = 0; m < self->n_memories && slot->memories[m].data; m++) {
    const GstCamMapping *mapping = &slot->memories[m];
    void *copy = mmap (NULL, mapping->size, PROT_READ | PROT_WRITE,
        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (copy == MAP_FAILED)
      return;
    memcpy (copy, mapping->data, mapping->size);
    slot->detached[m] =
        self->sys->mremap (self->sys, copy, mapping->size, mapping->data) == 0;
    if (!slot->detached[m])
      munmap (copy, mapping->size);
  }
}

static gboolean
allocate (GstCamQueue *self, guint count, guint needed, GError **error)
{
  int code = request_buffers (self, &count);

  if (code == ENOMEM || (code == 0 && count < needed))
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "%s: the driver has no memory for %u frames of %ux%u.\nAsk for a "
        "smaller size, or enlarge the kernel's cma= area.",
        self->file->path, needed, self->layout.width, self->layout.height);
  if (!gst_cam_file_check (self->file, "VIDIOC_REQBUFS", code, error))
    return FALSE;

  /* All are mapped before any is queued: some drivers overwrite the offset. */
  self->n_buffers = MIN (count, GST_CAM_MAX_BUFFERS);
  for (guint i = 0; i < self->n_buffers; i++) {
    if (!map_slot (self, i, error))
      return FALSE;
  }
  return TRUE;
}

static GstCamQueue *
new_queue (GstCamNode *node, const GstCamLayout *layout,
    enum v4l2_memory memory, guint count, guint needed, GError **error)
{
  g_autoptr (GstCamQueue) self = g_atomic_rc_box_new0 (GstCamQueue);

  g_mutex_init (&self->lock);
  self->sys = gst_cam_sys_ref (node->file->sys);
  self->file = gst_cam_file_ref (node->file);
  self->type = node->type;
  self->memory = memory;
  self->layout = *layout;
  self->n_memories =
      layout->format->separate ? gst_cam_format_n_planes (layout->format) : 1;

  if (!check_strides (self, error) || !allocate (self, count, needed, error))
    return NULL;
  return g_steal_pointer (&self);
}

GstCamQueue *
gst_cam_queue_new (GstCamNode *node, const GstCamLayout *layout, guint count,
    guint needed, GError **error)
{
  return new_queue (node, layout, V4L2_MEMORY_MMAP, count, needed, error);
}

GstCamQueue *
gst_cam_queue_new_importing (
    GstCamNode *node, const GstCamLayout *layout, guint count, guint needed)
{
  return new_queue (node, layout, V4L2_MEMORY_DMABUF, count, needed, NULL);
}

gboolean
gst_cam_queue_attach (GstCamQueue *self, guint index, int fd, gsize size)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  Slot *slot = &self->slots[index];

  if (size < slot->min_size)
    return FALSE;
  slot->fd = fd;
  slot->memories[0].size = size;
  return TRUE;
}

GstCamQueue *
gst_cam_queue_ref (GstCamQueue *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
gst_cam_queue_clear (gpointer data)
{
  GstCamQueue *self = data;

  gst_cam_queue_stop (self);
  for (guint i = 0; i < self->n_buffers; i++)
    unmap_slot (self, &self->slots[i]);
  g_clear_error (&self->failure);
  g_mutex_clear (&self->lock);
  gst_cam_sys_unref (self->sys);
}

void
gst_cam_queue_unref (GstCamQueue *self)
{
  g_atomic_rc_box_release_full (self, gst_cam_queue_clear);
}

guint
gst_cam_queue_n_buffers (GstCamQueue *self)
{
  return self->n_buffers;
}

static guint
count_queued (const GstCamQueue *self)
{
  guint count = 0;

  for (guint i = 0; i < self->n_buffers; i++)
    count += self->slots[i].state == SLOT_QUEUED;
  return count;
}

guint
gst_cam_queue_n_queued (GstCamQueue *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return count_queued (self);
}

guint
gst_cam_queue_take_low_water (GstCamQueue *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  guint level = self->watched ? self->low_water : GST_CAM_MAX_BUFFERS;

  self->watched = TRUE;
  self->low_water = GST_CAM_MAX_BUFFERS;
  return level;
}

int
gst_cam_queue_export (
    GstCamQueue *self, guint index, guint memory, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  struct v4l2_exportbuffer request = {
    .type = self->type,
    .index = index,
    .plane = memory,
    .flags = O_RDWR | O_CLOEXEC,
  };
  int code = gst_cam_file_try (self->file, VIDIOC_EXPBUF, &request);

  /* The second is videobuf2's answer for memory that cannot be shared. */
  if (code == ENOTTY || code == EINVAL)
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot export its buffers as DMABUF (VIDIOC_EXPBUF: %s).\nSet "
        "io-mode=mmap.",
        self->file->path, g_strerror (code));
  else
    gst_cam_file_check (self->file, "VIDIOC_EXPBUF", code, error);
  return code == 0 ? request.fd : -1;
}

static gboolean
queue_slot (GstCamQueue *self, guint index, GError **error)
{
  Buffer buffer;
  int code = buffer_call (self, VIDIOC_QBUF, index, &buffer);

  self->slots[index].state = code == 0 ? SLOT_QUEUED : SLOT_IDLE;
  return gst_cam_file_check (self->file, "VIDIOC_QBUF", code, error);
}

gboolean
gst_cam_queue_start (GstCamQueue *self, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  int type = self->type;
  int code;

  for (guint i = 0; i < self->n_buffers; i++) {
    if (!queue_slot (self, i, error))
      return FALSE;
  }

  /* Set first: some drivers fail after their queue has started. */
  self->streaming = TRUE;
  code = gst_cam_file_try (self->file, VIDIOC_STREAMON, &type);
  if (code == EPIPE)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "%s: the formats at the two ends of a media link differ "
        "(VIDIOC_STREAMON: %s).\n`media-ctl -p` shows them.",
        self->file->path, g_strerror (code));
  return gst_cam_file_check (self->file, "VIDIOC_STREAMON", code, error);
}

void
gst_cam_queue_stop (GstCamQueue *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  int type = self->type;
  guint none = 0;

  if (!self->file)
    return;

  /* Before STREAMOFF, at which some drivers free their buffers. */
  for (guint i = 0; i < self->n_buffers; i++) {
    if (self->slots[i].state == SLOT_TAKEN)
      detach_slot (self, &self->slots[i]);
  }

  /* Failures are left alone: closing the node cleans up as well. */
  if (self->streaming)
    gst_cam_file_try (self->file, VIDIOC_STREAMOFF, &type);
  for (guint i = 0; i < self->n_buffers; i++) {
    if (self->slots[i].state != SLOT_TAKEN)
      unmap_slot (self, &self->slots[i]);
  }
  if (self->n_buffers)
    request_buffers (self, &none);
  g_clear_pointer (&self->file, gst_cam_file_unref);
}

static void
describe_frame (GstCamQueue *self, const Buffer *buffer, GstCamFrame *frame)
{
  const struct v4l2_buffer *v4l2 = &buffer->v4l2;
  gint64 seconds = CLAMP ((gint64) v4l2->timestamp.tv_sec, 0, G_MAXUINT32);
  gint64 micros = CLAMP ((gint64) v4l2->timestamp.tv_usec, 0, 999999);

  *frame = (GstCamFrame){
    .index = v4l2->index,
    .sequence = v4l2->sequence,
    .flags = v4l2->flags,
    .timestamp_ns = (seconds * G_USEC_PER_SEC + micros) * 1000,
    .n_memories = self->n_memories,
    .layout = self->layout,
  };

  for (guint m = 0; m < self->n_memories; m++) {
    const struct v4l2_plane *plane = &buffer->planes[m];
    guint64 end = plane->data_offset + gst_cam_layout_extent (&self->layout, m);

    frame->memories[m] = self->slots[v4l2->index].memories[m];
    if (self->layout.format->coding) {
      end = MAX (plane->bytesused, end + 1);
      frame->coded_size = (gsize) (end - plane->data_offset);
      frame->incomplete = plane->bytesused == 0;
    }
    /* Drivers that do not count leave bytesused at 0. */
    if (end > frame->memories[m].size ||
        (plane->bytesused && plane->bytesused < end)) {
      frame->incomplete = TRUE;
      continue;
    }
    for (guint i = 0; i < GST_CAM_MAX_PLANES; i++) {
      if (frame->layout.planes[i].memory == m)
        frame->layout.planes[i].offset += plane->data_offset;
    }
  }
}

gboolean
gst_cam_queue_take (GstCamQueue *self, GstCamFrame *frame, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  Buffer buffer;
  guint index;
  int code;

  if (self->failure) {
    g_propagate_error (error, g_steal_pointer (&self->failure));
    return FALSE;
  }

  code = buffer_call (self, VIDIOC_DQBUF, 0, &buffer);
  if (code == EAGAIN ||
      !gst_cam_file_check (self->file, "VIDIOC_DQBUF", code, error))
    return FALSE;

  index = buffer.v4l2.index;
  if (index >= self->n_buffers || self->slots[index].state != SLOT_QUEUED)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "%s: the driver returned buffer %u, which it was not given.",
        self->file->path, index);

  self->slots[index].state = SLOT_TAKEN;
  describe_frame (self, &buffer, frame);
  return TRUE;
}

/* In doubt, yes. */
static gboolean
has_frame_waiting (GstCamQueue *self)
{
  struct pollfd fd = { self->file->fd, POLLIN, 0 };

  return self->sys->poll (self->sys, &fd, 1, 0) != 0;
}

void
gst_cam_queue_give_back (GstCamQueue *self, guint index)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  guint before = count_queued (self);

  if (!self->file) {
    unmap_slot (self, &self->slots[index]);
    return;
  }

  queue_slot (self, index, self->failure ? NULL : &self->failure);
  if (self->watched && before < self->low_water && has_frame_waiting (self))
    self->low_water = before;
}

const guint8 *
gst_cam_frame_plane (const GstCamFrame *frame, guint plane)
{
  const GstCamPlane *where = &frame->layout.planes[plane];

  return frame->memories[where->memory].data + where->offset;
}

void
gst_cam_frame_view (const GstCamFrame *frame, GstVideoFrame *view)
{
  const GstCamLayout *layout = &frame->layout;

  *view = (GstVideoFrame){ 0 };
  gst_video_info_set_format (
      &view->info, layout->format->video_format, layout->width, layout->height);
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (view); i++) {
    view->data[i] = (gpointer) gst_cam_frame_plane (frame, i);
    view->info.stride[i] = (gint) layout->planes[i].stride;
  }
}
