/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simlie.h"

#include <linux/videodev2.h>

#include "ext/sim/simshot.h"

static gboolean
lies_about (const SimHandle *handle, const gchar *field)
{
  return g_str_equal (
      sim_options_text (handle->options, "lie", handle->frame), field);
}

/* Random values are of every order of magnitude. */
static guint32
false_value (const SimHandle *handle)
{
  const SimOptions *options = handle->options;
  gdouble value = sim_options_number (options, "lie-value", handle->frame);
  guint32 seed = (guint32) sim_options_number (options, "seed", handle->frame);
  guint32 random = sim_hash (seed, (guint32) handle->frame);

  return value < 0 ? random >> sim_hash (random, 1) % 32 : (guint32) value;
}

#define FALSIFY(owner, field) \
  G_STMT_START \
  { \
    if (lies_about (handle, #field)) \
      (owner)->field = false_value (handle); \
  } \
  G_STMT_END

static void
falsify_format (const SimHandle *handle, struct v4l2_format *format)
{
  struct v4l2_pix_format_mplane *planes = &format->fmt.pix_mp;

  if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE) {
    FALSIFY (&format->fmt.pix, bytesperline);
    FALSIFY (&format->fmt.pix, sizeimage);
  } else if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE) {
    guint last = CLAMP (planes->num_planes, 1, VIDEO_MAX_PLANES) - 1;

    FALSIFY (&planes->plane_fmt[last], bytesperline);
    FALSIFY (&planes->plane_fmt[last], sizeimage);
  }
}

static void
falsify_sizes (const SimHandle *handle, struct v4l2_buffer *buffer)
{
  if (!V4L2_TYPE_IS_MULTIPLANAR (buffer->type)) {
    FALSIFY (buffer, bytesused);
    FALSIFY (buffer, length);
  } else {
    struct v4l2_plane *last = &buffer->m.planes[buffer->length - 1];

    FALSIFY (last, bytesused);
    FALSIFY (last, length);
    FALSIFY (last, data_offset);
  }
}

static void
falsify_frame (const SimHandle *handle, struct v4l2_buffer *buffer)
{
  FALSIFY (buffer, index);
  FALSIFY (buffer, sequence);
  if (lies_about (handle, "timestamp")) {
    buffer->timestamp.tv_sec = (time_t) false_value (handle);
    buffer->timestamp.tv_usec = (suseconds_t) false_value (handle);
  }
}

void
sim_lie_tell (const SimHandle *handle, guint32 request, void *arg)
{
  if (lies_about (handle, "none"))
    return;

  if (request == VIDIOC_S_FMT || request == VIDIOC_G_FMT ||
      request == VIDIOC_TRY_FMT)
    falsify_format (handle, arg);
  if (request == VIDIOC_QUERYBUF || request == VIDIOC_DQBUF)
    falsify_sizes (handle, arg);
  if (request == VIDIOC_DQBUF)
    falsify_frame (handle, arg);
}
