/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sub-devices between a sensor and a node. */

#include "ext/sim/boards/mainline/simmainline.h"

/* Linux 6.10's calls for streams, which headers may be too old for. */
typedef struct
{
  guint32 sink_pad, sink_stream, source_pad, source_stream, flags, reserved[5];
} Route;

typedef struct
{
  guint32 which, len_routes;
  guint64 routes;
  guint32 num_routes, reserved[11];
} Routing;

#define G_ROUTING _IOWR ('V', 38, Routing)
#define S_CLIENT_CAP _IOWR ('V', 102, guint64)

static guint
sink_of (const SimEntity *self, guint pad)
{
  return MAX (self->fed_by[pad], 1) - 1U;
}

/* Trial formats start from the default routes, input N to output N. */
static void
pass_on (SimEntity *self, struct v4l2_mbus_framefmt *formats, guint pad)
{
  for (guint i = self->n_sinks; i < self->n_pads; i++) {
    guint sink = formats == self->formats || self->n_sinks == 1
        ? sink_of (self, i)
        : i - self->n_sinks;

    if (sink == pad)
      formats[i] = formats[pad];
  }
}

static int
pass_ioctl (SimEntity *self, SimFile *file, guint32 request, void *arg)
{
  struct v4l2_subdev_format *format = arg;
  struct v4l2_mbus_framefmt *formats;

  if (request != VIDIOC_SUBDEV_S_FMT || format->pad >= self->n_pads)
    return -ENOTTY;

  formats =
      format->which == V4L2_SUBDEV_FORMAT_ACTIVE ? self->formats : file->data;
  if (formats == self->formats && self->n_streams)
    return -EBUSY;
  if (format->pad < self->n_sinks) {
    formats[format->pad] = format->format;
    if (!self->has_fields)
      formats[format->pad].field = V4L2_FIELD_NONE;
    pass_on (self, formats, format->pad);
  }
  format->format = formats[format->pad];
  return 0;
}

const SimEntityOps sim_mainline_pass_ops = { .ioctl = pass_ioctl };

static int
routed_ioctl (SimEntity *self, SimFile *file, guint32 request, void *arg)
{
  Routing *routing = arg;
  Route *routes;

  if (request == S_CLIENT_CAP)
    return 0;
  if (request != G_ROUTING)
    return pass_ioctl (self, file, request, arg);

  /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel's way with pointers
   */
  routes = (Route *) (guintptr) routing->routes;
  routing->num_routes = self->n_pads - self->n_sinks;
  for (guint i = 0; i < MIN (routing->num_routes, routing->len_routes); i++)
    routes[i] = (Route){ .sink_pad = sink_of (self, self->n_sinks + i),
      .source_pad = self->n_sinks + i,
      .flags = 1 };
  return 0;
}

const SimEntityOps sim_mainline_routed_ops = { .ioctl = routed_ioctl };

static void
fit_crops (SimEntity *self)
{
  struct v4l2_rect *crops = self->data;

  crops[0].width = MIN (crops[0].width, self->formats[0].width);
  crops[0].height = MIN (crops[0].height, self->formats[0].height);
  crops[1].width = MIN (crops[1].width, crops[0].width);
  crops[1].height = MIN (crops[1].height, crops[0].height);
}

static void
crop_try_format (SimEntity *self, guint pad, struct v4l2_mbus_framefmt *format)
{
  const struct v4l2_rect *crops = self->data;

  if (pad > 0) {
    format->width = crops[1].width;
    format->height = crops[1].height;
  }
}

static void
crop_format_changed (SimEntity *self, G_GNUC_UNUSED guint pad)
{
  fit_crops (self);
}

static int
crop_ioctl (
    SimEntity *self, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  struct v4l2_subdev_selection *selection = arg;
  struct v4l2_rect *crops = self->data;

  if (request != VIDIOC_SUBDEV_G_SELECTION &&
      request != VIDIOC_SUBDEV_S_SELECTION)
    return -ENOTTY;
  if (selection->pad > 1 || selection->target != V4L2_SEL_TGT_CROP)
    return -EINVAL;

  if (request == VIDIOC_SUBDEV_S_SELECTION) {
    crops[selection->pad] = selection->r;
    fit_crops (self);
  }
  selection->r = crops[selection->pad];
  return 0;
}

const SimEntityOps sim_mainline_crop_ops = {
  .ioctl = crop_ioctl,
  .try_format = crop_try_format,
  .format_changed = crop_format_changed,
};
