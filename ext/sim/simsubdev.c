/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simsubdev.h"

#include <string.h>

#include "ext/sim/simformat.h"

#define BRIDGE_MIN_SIZE 16
#define BRIDGE_MAX_SIZE 8192

static void
try_format (SimEntity *entity, guint pad, struct v4l2_mbus_framefmt *format)
{
  if (entity->ops->try_format)
    entity->ops->try_format (entity, pad, format);
  if (!entity->has_fields)
    format->field = V4L2_FIELD_NONE;
  if (format->colorspace == V4L2_COLORSPACE_DEFAULT)
    format->colorspace = V4L2_COLORSPACE_RAW;
}

static void
set_active (SimEntity *entity, guint pad, struct v4l2_mbus_framefmt format)
{
  struct v4l2_mbus_framefmt old = entity->formats[pad];

  try_format (entity, pad, &format);
  entity->formats[pad] = format;
  if (entity->ops->format_changed &&
      (old.code != format.code || old.width != format.width ||
          old.height != format.height))
    entity->ops->format_changed (entity, pad);
}

void
sim_subdev_set_format (
    SimEntity *entity, guint pad, guint32 code, guint width, guint height)
{
  set_active (
      entity, pad, (struct v4l2_mbus_framefmt){ width, height, .code = code });
}

int
sim_subdev_run_camera (SimEntity *entity, gboolean on)
{
  entity->camera->powered = on;
  if (on)
    sim_camera_start (entity->camera);
  else
    sim_camera_stop (entity->camera);
  return 0;
}

static int
access_format (SimFile *file, gboolean set, struct v4l2_subdev_format *request)
{
  SimEntity *entity = file->node->data;
  gboolean active = request->which == V4L2_SUBDEV_FORMAT_ACTIVE;
  struct v4l2_mbus_framefmt *formats = active ? entity->formats : file->data;
  struct v4l2_mbus_framefmt *format = &request->format;

  if (request->pad >= entity->n_pads ||
      request->which > V4L2_SUBDEV_FORMAT_ACTIVE)
    return -EINVAL;

  if (set && active) {
    if (entity->read_only)
      return -EPERM;
    if ((entity->n_streams && !entity->never_busy) ||
        sim_handle_has_fault (file->handle, "busy"))
      return -EBUSY;
    set_active (entity, request->pad, *format);
  } else if (set) {
    try_format (entity, request->pad, format);
    formats[request->pad] = *format;
  }
  *format = formats[request->pad];
  return 0;
}

static int
enum_codes (SimEntity *entity, struct v4l2_subdev_mbus_code_enum *request)
{
  if (!entity->ops->code)
    return -ENOTTY;
  if (request->pad >= entity->n_pads)
    return -EINVAL;

  request->code = entity->ops->code (entity, request->pad, request->index);
  return request->code ? 0 : -EINVAL;
}

static int
subdev_ioctl (SimFile *file, guint32 request, void *arg)
{
  SimEntity *entity = file->node->data;
  int result = entity->ops->ioctl
      ? entity->ops->ioctl (entity, file, request, arg)
      : -ENOTTY;

  if (result != -ENOTTY)
    return result;

  switch (request) {
    case VIDIOC_SUBDEV_G_FMT:
    case VIDIOC_SUBDEV_S_FMT:
      return access_format (file, request == VIDIOC_SUBDEV_S_FMT, arg);
    case VIDIOC_SUBDEV_QUERYCAP:
      *(struct v4l2_subdev_capability *) arg = (struct v4l2_subdev_capability){
        .version = SIM_KERNEL_VERSION,
        .capabilities = entity->read_only ? V4L2_SUBDEV_CAP_RO_SUBDEV : 0,
      };
      return 0;
    case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
      return enum_codes (entity, arg);
    default:
      return sim_controls_ioctl (entity->controls, request, arg);
  }
}

/* Each open file has trial formats of its own. */
static int
subdev_open (SimFile *file)
{
  const SimEntity *entity = file->node->data;

  file->data = g_malloc (sizeof (entity->formats));
  memcpy (file->data, entity->formats, sizeof (entity->formats));
  return 0;
}

static void
subdev_close (SimFile *file)
{
  g_free (file->data);
}

static int
subdev_poll (G_GNUC_UNUSED SimFile *file, G_GNUC_UNUSED int events)
{
  return POLLERR;
}

void
sim_subdev_register (SimEntity *entity, const SimEntityOps *ops, gpointer data)
{
  static const SimNodeOps node_ops = {
    .open = subdev_open,
    .close = subdev_close,
    .ioctl = subdev_ioctl,
    .poll = subdev_poll,
  };
  SimBoard *board = sim_entity_board (entity);
  g_autofree gchar *name = NULL;
  guint number = 0;

  for (guint i = 0; i < board->nodes->len; i++)
    number += ((SimNode *) board->nodes->pdata[i])->ops == &node_ops;
  name = g_strdup_printf ("v4l-subdev%u", number);

  entity->ops = ops;
  entity->data = data;
  entity->node =
      sim_board_add_v4l2_device (board, name, entity->name, &node_ops, entity);
}

static guint32
bridge_code (SimEntity *entity, guint pad, guint index)
{
  const SimFormat *format;

  if (pad >= entity->n_sinks)
    return index == 0 ? entity->formats[0].code : 0;

  for (guint i = 0; (format = sim_format_nth (i)); i++) {
    if (format->packing == SIM_PACKING_RAW && index-- == 0)
      return format->mbus_code;
  }
  return 0;
}

static void
bridge_try_format (
    SimEntity *entity, guint pad, struct v4l2_mbus_framefmt *format)
{
  guint32 code;

  if (pad >= entity->n_sinks) {
    *format = entity->formats[0];
    return;
  }

  for (guint i = 0; (code = bridge_code (entity, pad, i)); i++) {
    if (code == format->code)
      break;
  }
  format->code = code ? code : bridge_code (entity, pad, 0);
  format->width = CLAMP (format->width, BRIDGE_MIN_SIZE, BRIDGE_MAX_SIZE);
  format->height = CLAMP (format->height, BRIDGE_MIN_SIZE, BRIDGE_MAX_SIZE);
}

static void
bridge_format_changed (SimEntity *entity, guint pad)
{
  for (guint i = entity->n_sinks; i < entity->n_pads; i++)
    entity->formats[i] = entity->formats[pad];
}

const SimEntityOps sim_subdev_bridge_ops = {
  .code = bridge_code,
  .try_format = bridge_try_format,
  .format_changed = bridge_format_changed,
};
