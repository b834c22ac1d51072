/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simmedia.h"

#define MEDIA_MAJOR 239

struct _SimMedia
{
  SimBoard *board;
  struct media_device_info info;
  GPtrArray *entities;
  GPtrArray *links;
  /* Entities, pads and links draw from one series, so entity ids have gaps. */
  guint32 last_id;
};

static SimEntity *
find_entity (const SimMedia *self, guint32 id)
{
  gboolean next = (id & MEDIA_ENT_ID_FLAG_NEXT) != 0;

  id &= ~MEDIA_ENT_ID_FLAG_NEXT;
  for (guint i = 0; i < self->entities->len; i++) {
    SimEntity *entity = self->entities->pdata[i];

    if (entity->node && entity->node->hidden)
      continue;
    if (next ? entity->id > id : entity->id == id)
      return entity;
  }
  return NULL;
}

static int
enum_entities (const SimMedia *self, struct media_entity_desc *desc)
{
  const SimEntity *entity = find_entity (self, desc->id);

  if (!entity)
    return -EINVAL;

  *desc = (struct media_entity_desc){
    .id = entity->id, .type = entity->function, .pads = (guint16) entity->n_pads
  };
  /* This old call hides the functions that are newer than itself. */
  if (entity->function < MEDIA_ENT_F_OLD_BASE ||
      entity->function > MEDIA_ENT_F_TUNER)
    desc->type = MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
  g_strlcpy (desc->name, entity->name, sizeof (desc->name));
  for (guint i = 0; i < self->links->len; i++)
    desc->links += ((SimLink *) self->links->pdata[i])->source == entity;
  if (entity->node) {
    desc->dev.major = entity->node->major;
    desc->dev.minor = entity->node->minor;
  }
  return 0;
}

static struct media_pad_desc
describe_pad (const SimEntity *entity, guint pad)
{
  return (struct media_pad_desc){
    .entity = entity->id,
    .index = (guint16) pad,
    .flags = pad < entity->n_sinks ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE,
  };
}

static int
enum_links (const SimMedia *self, struct media_links_enum *request)
{
  const SimEntity *entity = find_entity (self, request->entity);
  struct media_link_desc *out = request->links;

  if (!entity)
    return -EINVAL;

  for (guint i = 0; request->pads && i < entity->n_pads; i++)
    request->pads[i] = describe_pad (entity, i);
  for (guint i = 0; out && i < self->links->len; i++) {
    const SimLink *link = self->links->pdata[i];

    if (link->source == entity)
      *out++ = (struct media_link_desc){
        .source = describe_pad (entity, link->source_pad),
        .sink = describe_pad (link->sink, link->sink_pad),
        .flags = link->flags,
      };
  }
  return 0;
}

static int
change_link (SimLink *link, const SimFile *file, guint32 flags)
{
  const SimLink *rival = sim_entity_input (link->sink);

  if (flags == link->flags)
    return 0;
  if ((flags ^ link->flags) != MEDIA_LNK_FL_ENABLED ||
      link->flags & MEDIA_LNK_FL_IMMUTABLE)
    return -EINVAL;
  if (link->source->n_streams || link->sink->n_streams ||
      sim_handle_has_fault (file->handle, "busy"))
    return -EBUSY;
  if (flags & MEDIA_LNK_FL_ENABLED && rival &&
      rival->sink_pad == link->sink_pad)
    return -EBUSY;

  link->flags = flags;
  return 0;
}

static int
setup_link (
    const SimMedia *self, const SimFile *file, struct media_link_desc *desc)
{
  for (guint i = 0; i < self->links->len; i++) {
    SimLink *link = self->links->pdata[i];

    if (link->source->id == desc->source.entity &&
        link->source_pad == desc->source.index &&
        link->sink->id == desc->sink.entity &&
        link->sink_pad == desc->sink.index)
      return change_link (link, file, desc->flags);
  }
  return -EINVAL;
}

static int
media_ioctl (SimFile *file, guint32 request, void *arg)
{
  const SimMedia *self = file->node->data;

  switch (request) {
    case MEDIA_IOC_DEVICE_INFO:
      *(struct media_device_info *) arg = self->info;
      return 0;
    case MEDIA_IOC_ENUM_ENTITIES:
      return enum_entities (self, arg);
    case MEDIA_IOC_ENUM_LINKS:
      return enum_links (self, arg);
    case MEDIA_IOC_SETUP_LINK:
      return setup_link (self, file, arg);
    default:
      return -ENOTTY;
  }
}

static void
free_media (gpointer data)
{
  SimMedia *self = data;

  g_ptr_array_unref (self->entities);
  g_ptr_array_unref (self->links);
  g_free (self);
}

SimMedia *
sim_media_new (SimBoard *board, guint number, const gchar *driver,
    const gchar *model, const gchar *bus_info)
{
  static const SimNodeOps node_ops = { .ioctl = media_ioctl };
  static const SimPartOps part_ops = { .free = free_media };
  g_autofree gchar *name = g_strdup_printf ("media%u", number);
  SimMedia *self = g_new0 (SimMedia, 1);

  self->board = board;
  self->entities = g_ptr_array_new_with_free_func (g_free);
  self->links = g_ptr_array_new_with_free_func (g_free);
  g_strlcpy (self->info.driver, driver, sizeof (self->info.driver));
  g_strlcpy (self->info.model, model, sizeof (self->info.model));
  g_strlcpy (self->info.bus_info, bus_info, sizeof (self->info.bus_info));
  self->info.media_version = SIM_KERNEL_VERSION;
  self->info.driver_version = SIM_KERNEL_VERSION;
  sim_board_add_part (board, &part_ops, self);
  sim_board_add_device (board, name, MEDIA_MAJOR, &node_ops, self);
  return self;
}

SimEntity *
sim_media_add_entity (SimMedia *self, const gchar *name, guint32 function,
    guint n_sinks, guint n_sources)
{
  static const SimEntityOps no_ops = { 0 };
  SimEntity *entity = g_new0 (SimEntity, 1);

  g_assert (n_sinks + n_sources <= SIM_MAX_PADS);
  entity->media = self;
  entity->id = ++self->last_id;
  entity->function = function;
  entity->n_sinks = n_sinks;
  entity->n_pads = n_sinks + n_sources;
  entity->ops = &no_ops;
  g_strlcpy (entity->name, name, sizeof (entity->name));
  self->last_id += entity->n_pads;
  g_ptr_array_add (self->entities, entity);
  return entity;
}

SimLink *
sim_media_link (SimEntity *source, guint source_pad, SimEntity *sink,
    guint sink_pad, guint32 flags)
{
  SimLink *link = g_new (SimLink, 1);

  *link = (SimLink){ source, sink, source_pad, sink_pad, flags };
  g_ptr_array_add (source->media->links, link);
  return link;
}

gboolean
sim_link_formats_agree (const SimLink *self)
{
  const struct v4l2_mbus_framefmt *a = &self->source->formats[self->source_pad];
  const struct v4l2_mbus_framefmt *b = &self->sink->formats[self->sink_pad];

  return a->code == b->code && a->width == b->width && a->height == b->height;
}

SimBoard *
sim_entity_board (const SimEntity *self)
{
  return self->media->board;
}

/* @fed_by is as in SimEntity. */
static SimLink *
find_input (const SimEntity *self, guint fed_by)
{
  for (guint i = 0; i < self->media->links->len; i++) {
    SimLink *link = self->media->links->pdata[i];

    if (link->sink == self && link->flags & MEDIA_LNK_FL_ENABLED &&
        (!fed_by || link->sink_pad + 1 == fed_by))
      return link;
  }
  return NULL;
}

SimLink *
sim_entity_input (const SimEntity *self)
{
  return find_input (self, 0);
}

SimLink *
sim_link_before (const SimLink *self)
{
  return find_input (self->source, self->source->fed_by[self->source_pad]);
}

SimCamera *
sim_entity_validate (const SimEntity *self)
{
  for (const SimLink *link = sim_entity_input (self); link;
       link = sim_link_before (link)) {
    if (!sim_link_formats_agree (link))
      return NULL;
    self = link->source;
  }
  return self->camera;
}

/* Moves @link, which is NULL at first, one step up from @self. */
static SimEntity *
upstream (const SimEntity *self, const SimLink **link)
{
  *link = *link ? sim_link_before (*link) : sim_entity_input (self);
  return *link ? (*link)->source : NULL;
}

static void
stop_until (SimEntity *self, const SimEntity *end)
{
  for (const SimLink *link = NULL; self != end; self = upstream (self, &link)) {
    if (self->n_streams && --self->n_streams == 0 && self->ops->set_stream)
      self->ops->set_stream (self, FALSE);
  }
}

int
sim_entity_start (SimEntity *self)
{
  const SimLink *link = NULL;

  for (SimEntity *entity = self; entity; entity = upstream (entity, &link)) {
    int result = !entity->n_streams && entity->ops->set_stream
        ? entity->ops->set_stream (entity, TRUE)
        : 0;

    if (result < 0) {
      stop_until (self, entity);
      return result;
    }
    entity->n_streams++;
  }
  return 0;
}

void
sim_entity_stop (SimEntity *self)
{
  stop_until (self, NULL);
}
