/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video node: its one opener, its identity and its input. */

#include "ext/sim/boards/vin/simvin.h"
#include "ext/sim/simtext.h"
#include "ext/sim/simvideo.h"

void
vin_node_set_linked (VinNode *self, gboolean linked)
{
  Vin *vin = self->vin;
  SimLink *input = self->port->input, *output = self->port->outputs[self->isp];

  self->session.linked = linked;
  input->flags = output->flags = 0;
  for (const VinNode *node = vin->nodes; node < vin->nodes + vin->n_nodes;
       node++) {
    if (node->session.linked) {
      node->port->input->flags = MEDIA_LNK_FL_ENABLED;
      node->port->outputs[node->isp]->flags = MEDIA_LNK_FL_ENABLED;
    }
  }
}

VinPort *
vin_node_find_rival (const VinNode *self, const VinPort *port)
{
  for (guint i = 0; i < self->vin->n_nodes; i++) {
    const VinNode *other = &self->vin->nodes[i];

    if (other->queue->streaming && other->isp == self->isp &&
        other->port != port)
      return other->port;
  }
  return NULL;
}

static int
query_capabilities (const VinNode *self, struct v4l2_capability *out)
{
  guint32 caps = V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_STREAMING |
      V4L2_CAP_READWRITE | V4L2_CAP_EXT_PIX_FORMAT;
  gboolean old = VIN_IS_LINUX_4 (self->vin);

  *out = (struct v4l2_capability){
    .driver = "sunxi-vin",
    .card = "sunxi-vin",
    .bus_info = "platform:5800800.vind",
    .version = old ? 0x010000 : 0x010100,
    .capabilities = caps | V4L2_CAP_DEVICE_CAPS,
    .device_caps = old ? V4L2_CAP_EXT_PIX_FORMAT : caps,
  };
  return 0;
}

/* With TDM, a node whose ISP is taken ends up on the sensor that has it. */
static int
set_input (VinNode *self, guint input)
{
  VinPort *port = self->inputs[input == 1];
  VinPort *rival = vin_node_find_rival (self, port);

  if (!port || (rival && self->vin->generation != VIN_A733))
    return -EINVAL;
  if (self->queue->streaming)
    return -EBUSY;

  if (self->session.stage == VIN_OPENED) {
    self->port = rival ? rival : port;
    vin_port_acquire (self->port);
    self->session.stage = VIN_INPUT_SET;
    self->n_selections++;
  }
  self->port->merged |= self->session.merged;
  self->ever_linked = TRUE;
  vin_node_set_linked (self, TRUE);
  sim_controls_find (self->controls, V4L2_CID_HFLIP)->value =
      self->vin->tree_flips & 1;
  sim_controls_find (self->controls, V4L2_CID_VFLIP)->value =
      self->vin->tree_flips >> 1;
  return 0;
}

static int
node_ioctl (SimFile *file, guint32 request, void *arg)
{
  static int (*const handlers[]) (VinNode *, guint32, void *) = {
    vin_overlay_ioctl,
    vin_format_ioctl,
    vin_controls_ioctl,
    vin_private_ioctl,
    vin_stream_ioctl,
  };
  VinNode *self = file->node->data;
  int result = -ENOTTY;

  switch (request) {
    case VIDIOC_QUERYCAP:
      return query_capabilities (self, arg);
    case VIDIOC_ENUMINPUT:
      return sim_video_enum_input (arg, "");
    case VIDIOC_G_INPUT:
      *(int *) arg = 0;
      return 0;
    case VIDIOC_S_INPUT:
      return set_input (self, *(guint *) arg);
    default:
      for (guint i = 0; i < G_N_ELEMENTS (handlers) && result == -ENOTTY; i++)
        result = handlers[i](self, request, arg);
      return result;
  }
}

static int
node_open (SimFile *file)
{
  VinNode *self = file->node->data;

  if (self->opener)
    return -EBUSY;

  self->opener = file;
  return 0;
}

static void
node_close (SimFile *file)
{
  VinNode *self = file->node->data;

  sim_queue_close (self->queue, file);
  /* Whether or not this opener has taken the reference. */
  if (self->ever_linked) {
    vin_node_set_linked (self, FALSE);
    vin_port_release (self->port);
  }
  self->session = (VinSession){ 0 };
  self->opener = NULL;
}

static int
node_mmap (SimFile *file, gsize length, guint32 offset)
{
  const VinNode *self = file->node->data;

  return sim_queue_mmap (self->queue, length, offset);
}

static int
node_poll (SimFile *file, int events)
{
  const VinNode *self = file->node->data;

  return sim_queue_poll (self->queue, events) |
      (self->session.vsync_pending ? POLLPRI : 0);
}

static gboolean
node_starved (SimFile *file)
{
  return vin_stream_is_starved (file->node->data);
}

static int
node_use_libv4l2 (SimFile *file)
{
  return SIM_BUG ("libv4l2 probes %s with TRY_FMT, which reconfigures it",
      file->node->path);
}

SimNode *
vin_node_register (VinNode *self)
{
  static const SimNodeOps ops = {
    .open = node_open,
    .close = node_close,
    .ioctl = node_ioctl,
    .mmap = node_mmap,
    .poll = node_poll,
    .starved = node_starved,
    .use_libv4l2 = node_use_libv4l2,
  };
  g_autofree gchar *name = g_strdup_printf ("video%u", self->number);
  g_autofree gchar *label = g_strconcat ("vin_", name, NULL);

  vin_stream_init (self);
  vin_controls_init (self);
  return sim_board_add_v4l2_device (self->vin->board, name, label, &ops, self);
}

void
vin_node_describe (const VinNode *self, GString *state)
{
  const SimStateLine lines[] = {
    { "streaming", self->queue->streaming ? 1 : 0 },
    { "width", self->width },
    { "height", self->height },
    { "raw", self->format && g_str_has_prefix (self->format->name, "RAW") },
    { "flips", sim_controls_get_flips (self->controls) },
    { "lost", self->n_lost },
    { "s-input", self->n_selections },
    { "try-fmt", self->n_tries },
    { "misplaced", self->n_misplaced },
  };

  sim_text_add_state (
      state, "video", self->number, lines, G_N_ELEMENTS (lines));
  vin_private_describe (self, state);
}
