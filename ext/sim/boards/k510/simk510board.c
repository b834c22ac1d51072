/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The K510's media graph, its CSI-2 receiver and its video input block. */

#include <string.h>

#include "ext/sim/boards/k510/simk510.h"
#include "ext/sim/boards/simboards.h"

#define FIRST_PRIVATE_EVENT 0x08000101U
#define N_PRIVATE_EVENTS 6

/* The kernel numbers pads, interfaces and links in one series with entities. */
#define VI_NODE_ID(i) (13 + 4 * (i))
#define ISP_ID(index) (21 + 22 * (index))
#define OUTPUT_ID(index, i) (ISP_ID (index) + 6 + 4 * (i))
#define SENSOR_ID(port) (113 + 2 * (port))

/* Offsets in the VI's payload, the same in every generation. */
static const guint interface_enables[SIM_K510_N_ISPS] = { 8, 36 };

/* Adds to @entities all that enabled links join to them. */
static void
spread (const SimK510 *self, GHashTable *entities)
{
  for (guint size = 0; size != g_hash_table_size (entities);) {
    size = g_hash_table_size (entities);
    for (guint i = 0; i < self->links->len; i++) {
      const SimLink *link = self->links->pdata[i];

      if (link->flags & MEDIA_LNK_FL_ENABLED &&
          (g_hash_table_contains (entities, link->source) ||
              g_hash_table_contains (entities, link->sink))) {
        g_hash_table_add (entities, link->source);
        g_hash_table_add (entities, link->sink);
      }
    }
  }
}

int
sim_k510_validate (SimK510 *self, const SimK510Output *output)
{
  g_autoptr (GHashTable) entities = g_hash_table_new (NULL, NULL);
  const SimK510Isp *isp = output->isp;

  if (!sim_entity_input (isp->entity) ||
      !(self->sensor_links[isp->index]->flags & self->receiver_links[0]->flags &
          self->receiver_links[1]->flags & MEDIA_LNK_FL_ENABLED))
    return -ENOLINK;

  g_hash_table_add (entities, output->entity);
  spread (self, entities);
  for (guint i = 0; i < self->links->len; i++) {
    const SimLink *link = self->links->pdata[i];

    if (link->flags & MEDIA_LNK_FL_ENABLED &&
        g_hash_table_contains (entities, link->sink) &&
        link->sink->n_pads > 1 && !sim_link_formats_agree (link))
      return -EPIPE;
  }
  return 0;
}

void
sim_k510_hold_links (SimK510 *self)
{
  g_autoptr (GHashTable) entities = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < SIM_K510_N_ISPS; i++) {
    for (guint j = 0; j < SIM_K510_N_OUTPUTS; j++) {
      if (self->isps[i].outputs[j].streaming)
        g_hash_table_add (entities, self->isps[i].outputs[j].entity);
    }
  }
  spread (self, entities);
  for (guint i = 0; i < self->links->len; i++) {
    SimEntity *sink = ((SimLink *) self->links->pdata[i])->sink;

    sink->n_streams = g_hash_table_contains (entities, sink) ? 1 : 0;
  }
}

int
sim_k510_ignore_payload (guint32 request, void *arg)
{
  /* Enough for a sanitizer to see a payload that is short or read-only. */
  volatile guint8 *last = (guint8 *) arg + _IOC_SIZE (request) - 1;
  guint8 value = *last;

  *last = value;
  return 0;
}

/* Pads take any format at any time, and pass none on. */
static int
set_format (SimEntity *entity, struct v4l2_subdev_format *request)
{
  if (request->which != V4L2_SUBDEV_FORMAT_ACTIVE ||
      request->pad >= entity->n_pads)
    return -ENOTTY;

  sim_subdev_set_format (entity, request->pad, request->format.code,
      request->format.width, request->format.height);
  request->format = entity->formats[request->pad];
  return 0;
}

static int
subscribe (const struct v4l2_event_subscription *event)
{
  return event->type == V4L2_EVENT_FRAME_SYNC ||
          event->type - FIRST_PRIVATE_EVENT < N_PRIVATE_EVENTS
      ? 0
      : -EINVAL;
}

int
sim_k510_subdev_ioctl (
    SimEntity *entity, SimFile *file, guint32 request, void *arg)
{
  switch (request) {
    case VIDIOC_SUBDEV_S_FMT:
      return sim_handle_has_fault (file->handle, "busy")
          ? -EBUSY
          : set_format (entity, arg);
    case VIDIOC_SUBSCRIBE_EVENT:
      return subscribe (arg);
    case VIDIOC_UNSUBSCRIBE_EVENT:
      return 0;
    case VIDIOC_DQEVENT:
      return -ENOENT;
    default:
      return -ENOTTY;
  }
}

static int
receiver_ioctl (SimEntity *entity, SimFile *file, guint32 request, void *arg)
{
  SimK510 *self = entity->data;
  guint is_vi = entity == self->vi;
  guint32 configure = is_vi
      ? SIM_K510_REQUEST (0xc1, self->version < SIM_K510_V1_7 ? 1308 : 1436)
      : SIM_K510_REQUEST (0xcf, 104);

  if (request == configure) {
    self->stored[is_vi] = self->applied[is_vi] = TRUE;
    for (guint i = 0; is_vi && i < SIM_K510_N_ISPS; i++)
      self->interface_enabled[i] =
          ((const guint8 *) arg)[interface_enables[i]] != 0;
  } else if (request == SIM_K510_REQUEST (0xe6 + is_vi, 8)) {
    self->applied[is_vi] = FALSE;
    for (guint i = 0; i < SIM_K510_N_ISPS; i++)
      self->isps[i].receiving = FALSE;
  } else {
    return sim_k510_subdev_ioctl (entity, file, request, arg);
  }
  return sim_k510_ignore_payload (request, arg);
}

static void
set_default_formats (SimEntity *entity)
{
  for (guint pad = 0; pad < entity->n_pads; pad++)
    sim_subdev_set_format (entity, pad, MEDIA_BUS_FMT_SRGGB10_1X10, 1920, 1080);
}

static SimEntity *
add_receiver (SimK510 *self, SimMedia *media, const gchar *name, guint n_ports)
{
  static const SimEntityOps ops = { .ioctl = receiver_ioctl };
  SimEntity *entity = sim_media_add_entity (
      media, name, MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, n_ports, n_ports);

  sim_subdev_register (entity, &ops, self);
  set_default_formats (entity);
  return entity;
}

static SimLink *
add_link (SimK510 *self, SimEntity *source, guint source_pad, SimEntity *sink,
    guint sink_pad, gboolean enabled)
{
  SimLink *link = sim_media_link (
      source, source_pad, sink, sink_pad, enabled ? MEDIA_LNK_FL_ENABLED : 0);

  g_ptr_array_add (self->links, link);
  return link;
}

static void
add_isp (SimK510 *self, SimMedia *media, guint index)
{
  static const gchar *const suffixes[] = { "", "_DS0", "_DS1", "_DS2" };
  SimK510Isp *isp = &self->isps[index];

  isp->k510 = self;
  isp->index = index;
  sim_k510_isp_register (isp, media);
  isp->entity->id = ISP_ID (index);
  set_default_formats (isp->entity);
  self->receiver_links[index] =
      add_link (self, self->csi2, 2 + index, self->vi, 1 + index, TRUE);
  add_link (self, self->vi, 3 + index, isp->entity, 0, TRUE);

  for (guint i = 0; i < SIM_K510_N_OUTPUTS; i++) {
    SimK510Output *output = &isp->outputs[i];
    g_autofree gchar *name =
        g_strdup_printf ("CANAAN %s%s output", isp->entity->name, suffixes[i]);

    output->isp = isp;
    output->version = self->version;
    sim_k510_output_register (
        output, media, 2 + index * SIM_K510_N_OUTPUTS + i, name);
    output->entity->id = OUTPUT_ID (index, i);
    add_link (self, isp->entity, 1 + i, output->entity, 0, index == 0);
  }
}

/* The driver registers these once every sensor of the device tree answers. */
static void
hide_graph (SimK510 *self, gboolean hidden)
{
  for (guint i = 0; i < self->board->nodes->len; i++) {
    SimNode *node = self->board->nodes->pdata[i];

    if (strstr (node->path, "/v4l-subdev") || strstr (node->path, "/media0"))
      node->hidden = hidden;
  }
}

static void
plug_sensors (gpointer data, SimHandle *handle)
{
  SimK510 *self = data;
  const gchar *names[] = { sim_options_text (handle->options, "sensor0", 0),
    sim_options_text (handle->options, "sensor1", 0), NULL };

  hide_graph (self, FALSE);
  for (guint i = 0; i < SIM_K510_N_ISPS; i++) {
    sim_k510_sensor_plug (self->isps[i].sensor, names[i], names[1 - i]);
    self->sensor_links[i]->flags = g_str_equal (names[i], "none")
        ? 0
        : MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE;
  }
  if (g_strv_contains (names, "unplugged"))
    hide_graph (self, TRUE);
}

static void
free_k510 (gpointer data)
{
  SimK510 *self = data;

  g_ptr_array_unref (self->links);
  g_free (self);
}

static void
build (SimBoard *board, const gchar *variant)
{
  static const SimPartOps ops = { .attach = plug_sensors, .free = free_k510 };
  SimMedia *media = sim_media_new (board, 0, "k510-isp", "CANAAN K510 ISP", "");
  SimK510 *self = g_new0 (SimK510, 1);

  sim_board_add_part (board, &ops, self);
  self->board = board;
  self->version = (guint) g_ascii_digit_value (variant[3]);
  self->links = g_ptr_array_new ();
  self->scratch = sim_k510_scratch_new (self);
  self->csi2 = add_receiver (self, media, "K510 ISP CSI2", 2);
  self->vi = add_receiver (self, media, "K510 ISP VI", 3);
  /* A sub-device that calls itself a video node. */
  self->vi->function = MEDIA_ENT_F_IO_V4L;

  for (guint i = 0; i < 2; i++) {
    SimK510Output *output = sim_board_alloc (board, sizeof (SimK510Output));

    output->version = self->version;
    sim_k510_output_register (output, media, i, "CANAAN K510 ISP VI output");
    output->entity->id = VI_NODE_ID (i);
  }
  for (guint i = 0; i < SIM_K510_N_ISPS; i++)
    add_isp (self, media, i);
  for (guint i = 0; i < SIM_K510_N_ISPS; i++)
    sim_k510_isp_register_statistics (&self->isps[i], media);
  for (guint i = 0; i < SIM_K510_N_ISPS; i++) {
    SimK510Sensor *sensor = sim_k510_sensor_new (media, i, self->version);

    sim_k510_sensor_entity (sensor)->id = SENSOR_ID (i);
    sim_k510_isp_connect (&self->isps[i], sensor);
    self->sensor_links[i] = add_link (
        self, sim_k510_sensor_entity (sensor), 0, self->csi2, i, TRUE);
  }
}

static const SimKey keys[] = {
  { "sensor0", SIM_KEY_CHOICE, FALSE, "imx219", 0, 0, SIM_K510_SENSORS },
  { "sensor1", SIM_KEY_CHOICE, FALSE, "imx219", 0, 0, SIM_K510_SENSORS },
  { "metering", SIM_KEY_CHOICE, FALSE, "gamma", 0, 0, "gamma, linear" },
  { 0 },
};

const SimBoardType sim_k510_board = {
  .name = "k510",
  .vocabulary = {
      .variants = "v1.9, v1.8, v1.7, v1.5",
      .faults = "scratch-full, no-large-buffers",
      .keys = keys,
  },
  .build = build,
};
