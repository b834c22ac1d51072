/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/v4l2rig.h"

#include <errno.h>
#include <fcntl.h>

Rig
rig_open (guint video, const gchar *sensor, const gchar *format, ...)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/video%u", video);
  g_autofree gchar *device = NULL;
  Rig rig = { 0 };
  va_list args;

  va_start (args, format);
  device = g_strdup_vprintf (format, args);
  va_end (args);

  rig.sys = test_board_open (device);
  rig.video = rig_open_node (rig.sys, path);
  rig.sensor = sensor ? rig_open_node (rig.sys, sensor) : -1;
  return rig;
}

int
rig_open_node (GstCamSys *sys, const gchar *path)
{
  return sys->open (sys, path, O_RDWR | O_NONBLOCK);
}

int
rig_call (const Rig *rig, int fd, unsigned long request, void *arg)
{
  return rig->sys->ioctl (rig->sys, fd, request, arg) < 0 ? errno : 0;
}

void
rig_must (const Rig *rig, int fd, unsigned long request, void *arg)
{
  fail_unless_equals_int (rig_call (rig, fd, request, arg), 0);
}

int
rig_request_buffers (const Rig *rig, int fd, guint count)
{
  struct v4l2_requestbuffers request = {
    .count = count, .type = CAPTURE, .memory = V4L2_MEMORY_MMAP
  };

  return rig_call (rig, fd, VIDIOC_REQBUFS, &request);
}

void
rig_allocate (Rig *rig)
{
  fail_unless_equals_int (rig_request_buffers (rig, rig->video, N_BUFFERS), 0);
  for (guint i = 0; i < N_BUFFERS; i++) {
    struct v4l2_buffer buffer = { .index = i, .type = CAPTURE };

    rig_must (rig, rig->video, VIDIOC_QUERYBUF, &buffer);
    rig->length = buffer.length;
    rig->memory[i] =
        rig->sys->mmap (rig->sys, rig->video, buffer.length, buffer.m.offset);
    rig_must (rig, rig->video, VIDIOC_QBUF, &buffer);
  }
}

void
rig_prepare (Rig *rig, guint32 fourcc, guint width, guint height)
{
  struct v4l2_format format = {
    .type = CAPTURE,
    .fmt.pix = { .width = width, .height = height, .pixelformat = fourcc },
  };

  rig_must (rig, rig->video, VIDIOC_S_FMT, &format);
  rig->format = format.fmt.pix;
  fail_unless_equals_int (rig->format.pixelformat, fourcc);
  rig_allocate (rig);
}

int
rig_stream_on (const Rig *rig)
{
  return rig_call (rig, rig->video, VIDIOC_STREAMON, &(int){ CAPTURE });
}

void
rig_close_video (Rig *rig)
{
  for (guint i = 0; i < N_BUFFERS && rig->memory[i]; i++)
    rig->sys->munmap (rig->sys, rig->memory[i], rig->length);
  rig->sys->close (rig->sys, rig->video);
}

void
rig_close (Rig *rig)
{
  rig_close_video (rig);
  rig->sys->close (rig->sys, rig->sensor);
  test_board_assert_idle (rig->sys);
  gst_cam_sys_unref (rig->sys);
}

void
rig_sleep_us (const Rig *rig, guint64 duration_us)
{
  rig->sys->sleep_us (rig->sys, duration_us);
}

int
rig_poll (const Rig *rig, int timeout_ms)
{
  struct pollfd fd = { rig->video, POLLIN, 0 };

  rig->sys->poll (rig->sys, &fd, 1, timeout_ms);
  return fd.revents;
}

void
rig_dequeue (Rig *rig)
{
  fail_unless_equals_int (rig_poll (rig, 10000), POLLIN);
  rig->buffer = (struct v4l2_buffer){ .type = CAPTURE };
  rig_must (rig, rig->video, VIDIOC_DQBUF, &rig->buffer);
}

guint
rig_take (Rig *rig)
{
  struct v4l2_buffer copy;

  rig_dequeue (rig);
  copy = rig->buffer;
  rig->pixels = rig->memory[copy.index];
  rig_must (rig, rig->video, VIDIOC_QBUF, &copy);
  return copy.sequence;
}

gint64
rig_stamp_us (const Rig *rig)
{
  return rig->buffer.timestamp.tv_sec * (gint64) G_USEC_PER_SEC +
      rig->buffer.timestamp.tv_usec;
}
