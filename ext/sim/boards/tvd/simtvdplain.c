/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The community's drivers for sun8i and the F1C100s, which follow V4L2. */

#include "ext/sim/boards/tvd/simtvd.h"
#include "ext/sim/simvideo.h"

#define LOCK_TIMEOUT_NS (200 * SIM_MS)
#define STANDARDS (V4L2_STD_NTSC | V4L2_STD_PAL)

static v4l2_std_id
standard_id (gboolean pal)
{
  return pal ? V4L2_STD_PAL : V4L2_STD_NTSC;
}

static gboolean
is_locked (const SimTvdNode *self)
{
  return (self->source->locked & 1U << self->decoder) != 0;
}

static int
access_format (SimTvdNode *self, guint32 request, struct v4l2_format *format)
{
  if (format->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
    return -EINVAL;
  if (request == VIDIOC_S_FMT && sim_queue_is_busy (self->queue, self->file))
    return -EBUSY;

  format->fmt.pix = sim_tvd_node_format (self, &self->setup);
  format->fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
  return 0;
}

static int
enum_inputs (const SimTvdNode *self, struct v4l2_input *input)
{
  int result = sim_video_enum_input (input, "Composite");

  if (result < 0)
    return result;

  input->std = STANDARDS;
  input->capabilities = V4L2_IN_CAP_STD;
  if (sim_tvd_is (self, SIM_TVD_C2) && !is_locked (self))
    input->status = V4L2_IN_ST_NO_SIGNAL;
  return 0;
}

static int
enum_standards (struct v4l2_standard *standard)
{
  static const struct v4l2_standard standards[] = {
    { 0, V4L2_STD_NTSC, "NTSC", { 1001, 30000 }, 525, { 0 } },
    { 1, V4L2_STD_PAL, "PAL", { 1, 25 }, 625, { 0 } },
  };

  if (standard->index >= G_N_ELEMENTS (standards))
    return -EINVAL;

  *standard = standards[standard->index];
  return 0;
}

static int
set_standard (SimTvdNode *self, v4l2_std_id id)
{
  gboolean pal = !(id & V4L2_STD_NTSC);

  if (!(id & STANDARDS))
    return -EINVAL;
  if (pal != self->setup.pal && sim_queue_is_busy (self->queue, self->file))
    return -EBUSY;

  self->setup = sim_tvd_node_single (self, pal);
  return 0;
}

static int
query_standard (SimTvdNode *self, v4l2_std_id *id)
{
  if (sim_tvd_is (self, SIM_TVD_C2)) {
    if (!is_locked (self))
      return -ENOLINK;
  } else if (self->queue->streaming) {
    return -EBUSY;
  } else if (!is_locked (self) && !sim_tvd_node_wait (self, LOCK_TIMEOUT_NS)) {
    return -EBADF;
  }

  *id = is_locked (self) ? standard_id (self->source->pal) : V4L2_STD_UNKNOWN;
  return 0;
}

int
sim_tvd_plain_ioctl (SimTvdNode *self, guint32 request, void *arg)
{
  switch (request) {
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, request, arg);
    case VIDIOC_ENUM_FMT:
      return sim_tvd_enum_format (arg, &self->setup.fourcc, 1);
    case VIDIOC_ENUMINPUT:
      return enum_inputs (self, arg);
    case VIDIOC_S_INPUT:
      return *(guint *) arg ? -EINVAL : 0;
    case VIDIOC_ENUMSTD:
      return enum_standards (arg);
    case VIDIOC_G_STD:
      *(v4l2_std_id *) arg = standard_id (self->setup.pal);
      return 0;
    case VIDIOC_S_STD:
      return set_standard (self, *(v4l2_std_id *) arg);
    case VIDIOC_QUERYSTD:
      return query_standard (self, arg);
    default:
      return -ENOTTY;
  }
}
