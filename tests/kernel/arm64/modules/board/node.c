/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stands between each video node and its driver's STREAMON and DQBUF. Filling a
 * buffer as it leaves the driver needs no knowledge of the DMA's registers. */

#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-v4l2.h>

#include "board.h"

#define BAYER(depth) \
  V4L2_PIX_FMT_SRGGB##depth : case V4L2_PIX_FMT_SGRBG##depth \
      : case V4L2_PIX_FMT_SGBRG##depth : case V4L2_PIX_FMT_SBGGR##depth

struct watch
{
  struct v4l2_ioctl_ops ops;
  const struct v4l2_ioctl_ops *driver;
  u32 fourcc, stride;
};

static struct v4l2_device *watched;

static struct watch *
watch_of (struct file *file)
{
  return container_of (video_devdata (file)->ioctl_ops, struct watch, ops);
}

/* The bytes that repeat along a row of @level; returns their number. */
static unsigned
make_pattern (u32 fourcc, u16 level, u8 bytes[5])
{
  unsigned bits;

  memset (bytes, level >> 8, 5);
  switch (fourcc) {
    case BAYER (8):
    case V4L2_PIX_FMT_GREY:
      return 1;
    case BAYER (10P):
    case V4L2_PIX_FMT_Y10P:
      bytes[4] = (level >> 6 & 3) * 0x55;
      return 5;
    case BAYER (12P):
    case V4L2_PIX_FMT_Y12P:
      bytes[2] = (level >> 4 & 15) * 0x11;
      return 3;
    case BAYER (10):
    case V4L2_PIX_FMT_Y10:
      bits = 10;
      break;
    case BAYER (12):
    case V4L2_PIX_FMT_Y12:
      bits = 12;
      break;
    default:
      /* Grey in every YUV format. */
      bytes[0] = 0x80;
      return 1;
  }
  bytes[0] = level >> (16 - bits);
  bytes[1] = level >> (24 - bits);
  return 2;
}

/* Repeats the first @done bytes. */
static void
repeat (u8 *data, size_t done, size_t size)
{
  for (; done < size; done *= 2)
    memcpy (data + done, data, min (done, size - done));
}

static int
dequeue (struct file *file, void *fh, struct v4l2_buffer *buffer)
{
  const struct watch *watch = watch_of (file);
  const int result = watch->driver->vidioc_dqbuf (file, fh, buffer);
  struct vb2_buffer *vb;

  if (result)
    return result;
  vb = vb2_get_buffer (video_devdata (file)->queue, buffer->index);
  for (unsigned i = 0; i < vb->num_planes; i++) {
    const size_t size = vb2_get_plane_payload (vb, i);
    /* An imported buffer is no longer the driver's to map. */
    u8 *data = vb->memory == VB2_MEMORY_MMAP ? vb2_plane_vaddr (vb, i) : NULL;

    if (data && watch->stride > 5 && size >= watch->stride) {
      repeat (data,
          make_pattern (
              watch->fourcc, board_sensor_level_at (vb->timestamp), data),
          watch->stride);
      repeat (data, watch->stride, size);
    }
  }
  return 0;
}

static int
stream_on (struct file *file, void *fh, enum v4l2_buf_type type)
{
  struct watch *watch = watch_of (file);
  struct video_device *vdev = video_devdata (file);
  struct v4l2_format format = { .type = type };
  const int result = watch->driver->vidioc_streamon (file, fh, type);
  u32 size;

  if (result)
    return result;
  if (type == V4L2_BUF_TYPE_VIDEO_CAPTURE) {
    watch->driver->vidioc_g_fmt_vid_cap (file, fh, &format);
    watch->fourcc = format.fmt.pix.pixelformat;
    watch->stride = format.fmt.pix.bytesperline;
    size = format.fmt.pix.sizeimage;
  } else if (type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE) {
    watch->driver->vidioc_g_fmt_vid_cap_mplane (file, fh, &format);
    watch->fourcc = format.fmt.pix_mp.pixelformat;
    watch->stride = format.fmt.pix_mp.plane_fmt[0].bytesperline;
    size = format.fmt.pix_mp.plane_fmt[0].sizeimage;
  } else {
    return 0;
  }
  board_sensor_start (vdev);
  board_receiver_start (vdev->queue, size);
  return 0;
}

static int
visit (struct device *dev, void *unused)
{
  if (dev->class && !strcmp (dev->class->name, "video4linux") &&
      to_video_device (dev)->queue) {
    struct video_device *vdev = to_video_device (dev);
    struct watch *watch =
        devm_kzalloc (dev, sizeof *watch, GFP_KERNEL | __GFP_NOFAIL);

    watched = vdev->v4l2_dev;
    watch->driver = vdev->ioctl_ops;
    watch->ops = *vdev->ioctl_ops;
    watch->ops.vidioc_streamon = stream_on;
    watch->ops.vidioc_dqbuf = dequeue;
    vdev->ioctl_ops = &watch->ops;
  }
  return device_for_each_child (dev, NULL, visit);
}

void
board_nodes_watch (struct device *dev)
{
  visit (dev, NULL);
}

void
board_nodes_remove_graph (void)
{
  struct v4l2_subdev *subdev =
      list_last_entry (&watched->subdevs, struct v4l2_subdev, list);
  struct v4l2_async_notifier *notifier = list_first_entry (
      &subdev->asc_list, struct v4l2_async_connection, asc_subdev_entry)
                                             ->notifier;

  while (notifier->parent)
    notifier = notifier->parent;
  v4l2_async_nf_unregister (notifier);
  media_device_unregister (watched->mdev);
}
