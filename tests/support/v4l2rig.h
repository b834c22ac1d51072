/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Capturing from a simulated board through bare V4L2 calls. */

#pragma once

#include <linux/videodev2.h>

#include "tests/support/board.h"

#define N_BUFFERS 3
#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE

/* The first camera of a board. */
typedef struct
{
  GstCamSys *sys;
  int video, sensor;
  struct v4l2_pix_format format;
  guint8 *memory[N_BUFFERS];
  gsize length;
  struct v4l2_buffer buffer;
  /* The frame that was taken last; nothing overwrites it before the next. */
  const guint8 *pixels;
} Rig;

#define assert_call(rig, request, arg, expected) \
  fail_unless_equals_int (rig_call (rig, (rig)->video, request, arg), expected)
#define assert_board(rig, key, expected) \
  assert_board_has ((rig)->sys, key, expected)

/* Opens /dev/video@video and the optional @sensor on the device that @format
 * names. A node that cannot be opened is -1. */
Rig rig_open (guint video, const gchar *sensor, const gchar *format, ...)
    G_GNUC_PRINTF (3, 4);

int rig_open_node (GstCamSys *sys, const gchar *path);

/* 0 or the errno. */
int rig_call (const Rig *rig, int fd, unsigned long request, void *arg);

void rig_must (const Rig *rig, int fd, unsigned long request, void *arg);

int rig_request_buffers (const Rig *rig, int fd, guint count);

/* Requests, maps and queues the buffers. */
void rig_allocate (Rig *rig);

void rig_prepare (Rig *rig, guint32 fourcc, guint width, guint height);

int rig_stream_on (const Rig *rig);

void rig_close_video (Rig *rig);

void rig_close (Rig *rig);

void rig_sleep_us (const Rig *rig, guint64 duration_us);

int rig_poll (const Rig *rig, int timeout_ms);

void rig_dequeue (Rig *rig);

/* The frame's sequence number. */
guint rig_take (Rig *rig);

/* Of the buffer that was dequeued last. */
gint64 rig_stamp_us (const Rig *rig);
