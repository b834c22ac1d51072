/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video node that stores what the chip sends. A frame that does not fit the
 * node's format, or comes on other lanes, is marked as damaged. */

#include "rig.h"

#include <linux/kthread.h>
#include <linux/module.h>
#include <media/v4l2-async.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-v4l2.h>
#include <media/videobuf2-vmalloc.h>

static const struct v4l2_frmsize_stepwise sizes = { 32, 3280, 2, 32, 2464, 2 };

static const struct format
{
  u32 fourcc, bus_code, bits, flips;
} formats[] = {
  { V4L2_PIX_FMT_SRGGB10, MEDIA_BUS_FMT_SRGGB10_1X10, 10, 0 },
  { V4L2_PIX_FMT_SGRBG10, MEDIA_BUS_FMT_SGRBG10_1X10, 10, 1 },
  { V4L2_PIX_FMT_SGBRG10, MEDIA_BUS_FMT_SGBRG10_1X10, 10, 2 },
  { V4L2_PIX_FMT_SBGGR10, MEDIA_BUS_FMT_SBGGR10_1X10, 10, 3 },
  { V4L2_PIX_FMT_SRGGB8, MEDIA_BUS_FMT_SRGGB8_1X8, 8, 0 },
  { V4L2_PIX_FMT_SGRBG8, MEDIA_BUS_FMT_SGRBG8_1X8, 8, 1 },
  { V4L2_PIX_FMT_SGBRG8, MEDIA_BUS_FMT_SGBRG8_1X8, 8, 2 },
  { V4L2_PIX_FMT_SBGGR8, MEDIA_BUS_FMT_SBGGR8_1X8, 8, 3 },
};

struct buffer
{
  struct vb2_v4l2_buffer base;
  struct list_head link;
};

static DEFINE_MUTEX (ioctl_lock);
static DEFINE_SPINLOCK (buffers_lock);

/* Under buffers_lock. */
static LIST_HEAD (buffers);

static struct media_device media;
static struct v4l2_device v4l2;
static struct v4l2_async_notifier notifier;
static struct media_pad pad = { .flags = MEDIA_PAD_FL_SINK };

/* NULL without a graph. */
static struct v4l2_subdev *sensor;

/* Under ioctl_lock, and constant while the thread runs. */
static struct v4l2_pix_format pix = { .width = 640, .height = 480 };
static struct task_struct *thread;
static u64 first_number;

static const struct format *
find_format (u32 fourcc)
{
  for (size_t i = 0; i < ARRAY_SIZE (formats); i++) {
    if (formats[i].fourcc == fourcc)
      return &formats[i];
  }
  return NULL;
}

static struct buffer *
take_buffer (void)
{
  struct buffer *buffer;

  spin_lock (&buffers_lock);
  buffer = list_first_entry_or_null (&buffers, struct buffer, link);
  if (buffer)
    list_del (&buffer->link);
  spin_unlock (&buffers_lock);
  return buffer;
}

static void
return_buffers (enum vb2_buffer_state state)
{
  struct buffer *buffer;

  while ((buffer = take_buffer ()))
    vb2_buffer_done (&buffer->base.vb2_buf, state);
}

static void
store (const struct rig_frame *frame, struct vb2_v4l2_buffer *buffer)
{
  const struct format *format = find_format (pix.pixelformat);
  u64 word = frame->level *
      (format->bits == 8 ? 0x0101010101010101ull : 0x0001000100010001ull);
  bool fits = frame->width == pix.width && frame->height == pix.height &&
      frame->bits == format->bits && frame->flips == format->flips &&
      frame->lanes == RIG_LANES;

  /* Buffers are whole pages, so the last word has room. */
  if (fits)
    memset64 (vb2_plane_vaddr (&buffer->vb2_buf, 0), word,
        DIV_ROUND_UP (pix.sizeimage, sizeof (word)));
  vb2_set_plane_payload (&buffer->vb2_buf, 0, pix.sizeimage);
  buffer->field = V4L2_FIELD_NONE;
  buffer->sequence = frame->number - first_number;
  buffer->vb2_buf.timestamp = frame->complete;
  vb2_buffer_done (
      &buffer->vb2_buf, fits ? VB2_BUF_STATE_DONE : VB2_BUF_STATE_ERROR);
}

static int
receive (void *unused)
{
  u64 next_number = first_number;

  while (!kthread_should_stop ()) {
    struct rig_frame frame;
    ktime_t wake = rig_chip_last_frame (&frame);

    if (frame.number >= next_number) {
      struct buffer *buffer = take_buffer ();

      if (buffer)
        store (&frame, &buffer->base);
      next_number = frame.number + 1;
    }
    set_current_state (TASK_INTERRUPTIBLE);
    schedule_hrtimeout (&wake, HRTIMER_MODE_ABS);
  }
  return 0;
}

static int
queue_setup (struct vb2_queue *queue, unsigned int *n_buffers,
    unsigned int *n_planes, unsigned int plane_sizes[],
    struct device *allocators[])
{
  *n_planes = 1;
  plane_sizes[0] = pix.sizeimage;
  return 0;
}

static void
queue_buffer (struct vb2_buffer *base)
{
  struct buffer *buffer = container_of (base, struct buffer, base.vb2_buf);

  spin_lock (&buffers_lock);
  list_add_tail (&buffer->link, &buffers);
  spin_unlock (&buffers_lock);
}

static int
start_sensor (void)
{
  struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };

  if (v4l2_subdev_call (sensor, pad, get_fmt, NULL, &bus) ||
      bus.format.width != pix.width || bus.format.height != pix.height ||
      bus.format.code != find_format (pix.pixelformat)->bus_code)
    return -EPIPE;
  return v4l2_subdev_call (sensor, video, s_stream, 1);
}

static int
start_streaming (struct vb2_queue *queue, unsigned int count)
{
  int result;

  first_number = rig_chip_next_number ();
  thread = kthread_run (receive, NULL, RIG_NAME);
  result = PTR_ERR_OR_ZERO (thread);
  if (!result && sensor) {
    result = start_sensor ();
    if (result)
      kthread_stop (thread);
  }
  if (result)
    return_buffers (VB2_BUF_STATE_QUEUED);
  return result;
}

static void
stop_streaming (struct vb2_queue *queue)
{
  if (sensor)
    v4l2_subdev_call (sensor, video, s_stream, 0);
  kthread_stop (thread);
  return_buffers (VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops queue_ops = {
  .queue_setup = queue_setup,
  .buf_queue = queue_buffer,
  .start_streaming = start_streaming,
  .stop_streaming = stop_streaming,
  .wait_prepare = vb2_ops_wait_prepare,
  .wait_finish = vb2_ops_wait_finish,
};

static struct vb2_queue queue = {
  .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
  .io_modes = VB2_MMAP,
  .buf_struct_size = sizeof (struct buffer),
  .timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC,
  .ops = &queue_ops,
  .mem_ops = &vb2_vmalloc_memops,
  .lock = &ioctl_lock,
};

static int
query_capabilities (struct file *file, void *fh, struct v4l2_capability *caps)
{
  strscpy (caps->driver, RIG_NAME, sizeof (caps->driver));
  strscpy (caps->card, RIG_NAME, sizeof (caps->card));
  return 0;
}

static int
list_formats (struct file *file, void *fh, struct v4l2_fmtdesc *entry)
{
  u32 skip = entry->index;

  for (size_t i = 0; i < ARRAY_SIZE (formats); i++) {
    if ((!entry->mbus_code || entry->mbus_code == formats[i].bus_code) &&
        skip-- == 0) {
      entry->pixelformat = formats[i].fourcc;
      return 0;
    }
  }
  return -EINVAL;
}

static int
list_sizes (struct file *file, void *fh, struct v4l2_frmsizeenum *entry)
{
  if (entry->index > 0 || !find_format (entry->pixel_format))
    return -EINVAL;
  entry->type = V4L2_FRMSIZE_TYPE_STEPWISE;
  entry->stepwise = sizes;
  return 0;
}

static void
adjust_format (struct v4l2_pix_format *p)
{
  const struct format *format = find_format (p->pixelformat) ?: formats;

  p->pixelformat = format->fourcc;
  p->width = clamp (p->width & ~1u, sizes.min_width, sizes.max_width);
  p->height = clamp (p->height & ~1u, sizes.min_height, sizes.max_height);
  p->bytesperline = p->width * DIV_ROUND_UP (format->bits, 8);
  p->sizeimage = p->bytesperline * p->height;
  p->field = V4L2_FIELD_NONE;
  p->colorspace = V4L2_COLORSPACE_RAW;
}

static int
get_format (struct file *file, void *fh, struct v4l2_format *format)
{
  format->fmt.pix = pix;
  return 0;
}

static int
try_format (struct file *file, void *fh, struct v4l2_format *format)
{
  adjust_format (&format->fmt.pix);
  return 0;
}

static int
set_format (struct file *file, void *fh, struct v4l2_format *format)
{
  if (vb2_is_busy (&queue))
    return -EBUSY;
  adjust_format (&format->fmt.pix);
  pix = format->fmt.pix;
  return 0;
}

static const struct v4l2_ioctl_ops ioctl_ops = {
  .vidioc_querycap = query_capabilities,
  .vidioc_enum_fmt_vid_cap = list_formats,
  .vidioc_enum_framesizes = list_sizes,
  .vidioc_g_fmt_vid_cap = get_format,
  .vidioc_try_fmt_vid_cap = try_format,
  .vidioc_s_fmt_vid_cap = set_format,
  .vidioc_reqbufs = vb2_ioctl_reqbufs,
  .vidioc_querybuf = vb2_ioctl_querybuf,
  .vidioc_qbuf = vb2_ioctl_qbuf,
  .vidioc_dqbuf = vb2_ioctl_dqbuf,
  .vidioc_expbuf = vb2_ioctl_expbuf,
  .vidioc_streamon = vb2_ioctl_streamon,
  .vidioc_streamoff = vb2_ioctl_streamoff,
};

static const struct v4l2_file_operations file_ops = {
  .owner = THIS_MODULE,
  .open = v4l2_fh_open,
  .release = vb2_fop_release,
  .poll = vb2_fop_poll,
  .mmap = vb2_fop_mmap,
  .unlocked_ioctl = video_ioctl2,
};

static struct video_device node = {
  .name = RIG_NAME,
  .device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING,
  .v4l2_dev = &v4l2,
  .queue = &queue,
  .lock = &ioctl_lock,
  .fops = &file_ops,
  .ioctl_ops = &ioctl_ops,
  .release = video_device_release_empty,
};

static int
link_sensor (struct v4l2_async_notifier *unused, struct v4l2_subdev *subdev,
    struct v4l2_async_subdev *match)
{
  sensor = subdev;
  return media_create_pad_link (&sensor->entity, 0, &node.entity, 0,
      MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
}

static int
publish_graph (struct v4l2_async_notifier *unused)
{
  return v4l2_device_register_subdev_nodes (&v4l2)
      ?: media_device_register (&media);
}

static const struct v4l2_async_notifier_operations notifier_ops = {
  .bound = link_sensor,
  .complete = publish_graph,
};

static int
await_sensor (void)
{
  v4l2_async_nf_init (&notifier);
  notifier.ops = &notifier_ops;
  return PTR_ERR_OR_ZERO (v4l2_async_nf_add_i2c (
             &notifier, RIG_BUS, RIG_ADDRESS, struct v4l2_async_subdev))
      ?: v4l2_async_nf_register (&v4l2, &notifier);
}

int
rig_bridge_add (struct device *parent, bool graph)
{
  int result;

  adjust_format (&pix);
  media.dev = parent;
  strscpy (media.model, RIG_NAME, sizeof (media.model));
  media_device_init (&media);
  if (graph) {
    v4l2.mdev = &media;
    node.device_caps |= V4L2_CAP_IO_MC;
  }

  result = v4l2_device_register (parent, &v4l2) ?: vb2_queue_init (&queue)
      ?: media_entity_pads_init (&node.entity, 1, &pad)
      ?: video_register_device (&node, VFL_TYPE_VIDEO, -1)
      ?: (graph ? await_sensor () : 0);
  if (result)
    rig_bridge_remove ();
  return result;
}

void
rig_bridge_remove (void)
{
  v4l2_async_nf_unregister (&notifier);
  v4l2_async_nf_cleanup (&notifier);
  video_unregister_device (&node);
  v4l2_device_unregister (&v4l2);
  media_device_unregister (&media);
  media_device_cleanup (&media);
}
