/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamgraph.h"

#include <errno.h>

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamundo.h"

#define MAX_ENTITIES 1024
/* The kernel is not told the size of the array for an entity's links, and the
 * count that it reports can be out of date. */
#define SPARE_LINKS 64

static void
entity_free (gpointer data)
{
  GstCamEntity *entity = data;

  g_free (entity->name);
  g_free (entity->path);
  g_free (entity);
}

static gchar *
device_path (GstCamSys *sys, guint32 major, guint32 minor)
{
  g_autofree gchar *uevent =
      g_strdup_printf ("/sys/dev/char/%u:%u/uevent", major, minor);
  g_autofree gchar *text = major ? gst_cam_sys_read_text (sys, uevent) : NULL;
  g_auto (GStrv) lines = g_strsplit (text ? text : "", "\n", -1);

  for (guint i = 0; lines[i]; i++) {
    if (g_str_has_prefix (lines[i], "DEVNAME="))
      return g_strconcat ("/dev/", lines[i] + strlen ("DEVNAME="), NULL);
  }
  return NULL;
}

static const GstCamEntity *
find_id (GstCamGraph *self, guint32 id)
{
  for (guint i = 0; i < self->entities->len; i++) {
    const GstCamEntity *entity = self->entities->pdata[i];

    if (entity->id == id)
      return entity;
  }
  return NULL;
}

static gboolean
read_links (GstCamGraph *self, guint32 id, guint count, GError **error)
{
  g_autofree struct media_link_desc *descs =
      g_new0 (struct media_link_desc, count + SPARE_LINKS);
  struct media_links_enum request = { .entity = id, .links = descs };

  if (!gst_cam_file_ioctl (self->file, MEDIA_IOC_ENUM_LINKS, &request, error))
    return FALSE;

  for (guint i = 0; i < count; i++) {
    GstCamGraphLink link = {
      .source = find_id (self, descs[i].source.entity),
      .source_pad = descs[i].source.index,
      .sink = find_id (self, descs[i].sink.entity),
      .sink_pad = descs[i].sink.index,
      .flags = descs[i].flags,
      .feeds = G_MAXUINT64,
    };

    if (link.source && link.sink && descs[i].source.entity == id)
      g_ptr_array_add (self->links,
          memcpy (g_new (GstCamGraphLink, 1), &link, sizeof (link)));
  }
  return TRUE;
}

static gboolean
read_topology (GstCamGraph *self, GError **error)
{
  guint16 link_counts[MAX_ENTITIES] = { 0 };
  guint32 id = 0;

  while (self->entities->len < MAX_ENTITIES) {
    struct media_entity_desc desc = { .id = id | MEDIA_ENT_ID_FLAG_NEXT };
    int code = gst_cam_file_try (self->file, MEDIA_IOC_ENUM_ENTITIES, &desc);
    GstCamEntity *entity;

    if (code == EINVAL || (code == 0 && desc.id <= id))
      break;
    if (!gst_cam_file_check (
            self->file, "MEDIA_IOC_ENUM_ENTITIES", code, error))
      return FALSE;

    entity = g_new0 (GstCamEntity, 1);
    entity->id = id = desc.id;
    entity->name = gst_cam_dup_name (desc.name);
    entity->function = desc.type;
    entity->path =
        device_path (self->file->sys, desc.dev.major, desc.dev.minor);
    link_counts[self->entities->len] = desc.links;
    g_ptr_array_add (self->entities, entity);
  }

  for (guint i = 0; i < self->entities->len; i++) {
    const GstCamEntity *entity = self->entities->pdata[i];

    if (link_counts[i] && !read_links (self, entity->id, link_counts[i], error))
      return FALSE;
  }
  return TRUE;
}

GstCamGraph *
gst_cam_graph_open (GstCamSys *sys, const gchar *path, GError **error)
{
  g_autoptr (GstCamFile) file = gst_cam_file_open (sys, path, error);
  g_autoptr (GstCamGraph) self = NULL;
  struct media_device_info info = { 0 };

  if (!file || !gst_cam_file_ioctl (file, MEDIA_IOC_DEVICE_INFO, &info, error))
    return NULL;

  self = g_new0 (GstCamGraph, 1);
  self->file = g_steal_pointer (&file);
  self->driver = gst_cam_dup_name (info.driver);
  self->model = gst_cam_dup_name (info.model);
  self->entities = g_ptr_array_new_with_free_func (entity_free);
  self->links = g_ptr_array_new_with_free_func (g_free);
  return read_topology (self, error) ? g_steal_pointer (&self) : NULL;
}

void
gst_cam_graph_free (GstCamGraph *self)
{
  g_ptr_array_unref (self->links);
  g_ptr_array_unref (self->entities);
  g_free (self->model);
  g_free (self->driver);
  gst_cam_file_unref (self->file);
  g_free (self);
}

static const GstCamEntity *
find_by_string (GstCamGraph *self, glong offset, const gchar *value)
{
  for (guint i = 0; i < self->entities->len; i++) {
    gpointer entity = self->entities->pdata[i];

    if (g_strcmp0 (G_STRUCT_MEMBER (gchar *, entity, offset), value) == 0)
      return entity;
  }
  return NULL;
}

const GstCamEntity *
gst_cam_graph_find (GstCamGraph *self, const gchar *name)
{
  return find_by_string (self, G_STRUCT_OFFSET (GstCamEntity, name), name);
}

const GstCamEntity *
gst_cam_graph_find_path (GstCamGraph *self, const gchar *path)
{
  return find_by_string (self, G_STRUCT_OFFSET (GstCamEntity, path), path);
}

static gboolean
is_usable (const GstCamGraphLink *link)
{
  return (link->flags & MEDIA_LNK_FL_ENABLED) ||
      !(link->flags & MEDIA_LNK_FL_IMMUTABLE);
}

gboolean
gst_cam_graph_link_feeds (const GstCamGraphLink *in, const GstCamGraphLink *out)
{
  return out->source == in->sink &&
      (out->source_pad >= 64 || (in->feeds >> out->source_pad & 1));
}

GPtrArray *
gst_cam_graph_route (
    GstCamGraph *self, const GstCamEntity *from, const GstCamEntity *to)
{
  /* Breadth first; maps each link to the one that first reached it. */
  g_autoptr (GHashTable) reached = g_hash_table_new (NULL, NULL);
  g_autoptr (GPtrArray) frontier = g_ptr_array_new ();
  GstCamGraphLink start = { .sink = from, .feeds = G_MAXUINT64 };

  g_ptr_array_add (frontier, &start);
  for (guint next = 0; next < frontier->len; next++) {
    GstCamGraphLink *in = frontier->pdata[next];

    if (in->sink == to && in != &start) {
      GPtrArray *route = g_ptr_array_new ();

      for (; in != &start; in = g_hash_table_lookup (reached, in))
        g_ptr_array_insert (route, 0, in);
      return route;
    }

    for (guint i = 0; i < self->links->len; i++) {
      GstCamGraphLink *link = self->links->pdata[i];

      if (gst_cam_graph_link_feeds (in, link) && link->sink != from &&
          is_usable (link) && !g_hash_table_contains (reached, link)) {
        g_hash_table_insert (reached, link, in);
        g_ptr_array_add (frontier, link);
      }
    }
  }
  return NULL;
}

gboolean
gst_cam_graph_set_link (
    GstCamGraph *self, GstCamGraphLink *link, gboolean enable, GError **error)
{
  struct media_link_desc desc = {
    .source = { .entity = link->source->id, .index = link->source_pad },
    .sink = { .entity = link->sink->id, .index = link->sink_pad },
    .flags = (link->flags & ~MEDIA_LNK_FL_ENABLED) |
        (enable ? MEDIA_LNK_FL_ENABLED : 0),
  };

  if (link->flags & MEDIA_LNK_FL_IMMUTABLE)
    return TRUE;

  if (!gst_cam_file_ioctl (self->file, MEDIA_IOC_SETUP_LINK, &desc, error)) {
    g_prefix_error (error, "Cannot %s the link from \"%s\" to \"%s\". ",
        enable ? "enable" : "disable", link->source->name, link->sink->name);
    return FALSE;
  }
  GST_CAM_DEBUG (GRAPH, "%s the link \"%s\":%u -> \"%s\":%u",
      enable ? "enabled" : "disabled", link->source->name, link->source_pad,
      link->sink->name, link->sink_pad);
  if (link->flags != desc.flags) {
    struct media_link_desc before = desc;

    before.flags = link->flags;
    gst_cam_undo_push (self->file, MEDIA_IOC_SETUP_LINK, &before);
  }
  link->flags = desc.flags;
  return TRUE;
}

/* A pad takes one input. An output that also feeds another branch would pull
 * that branch, with whatever formats it has, into link validation. */
static gboolean
competes (const GstCamGraphLink *link, const GstCamGraphLink *wanted)
{
  return link != wanted && (link->flags & MEDIA_LNK_FL_ENABLED) &&
      ((link->sink == wanted->sink && link->sink_pad == wanted->sink_pad) ||
          (link->source == wanted->source &&
              link->source_pad == wanted->source_pad));
}

gboolean
gst_cam_graph_enable_route (GstCamGraph *self, GPtrArray *route, GError **error)
{
  for (guint step = 0; step < route->len; step++) {
    GstCamGraphLink *wanted = route->pdata[step];

    for (guint i = 0; i < self->links->len; i++) {
      GstCamGraphLink *link = self->links->pdata[i];

      if (competes (link, wanted) &&
          !gst_cam_graph_set_link (self, link, FALSE, error))
        return FALSE;
    }
    if (!gst_cam_graph_set_link (self, wanted, TRUE, error))
      return FALSE;
  }
  return TRUE;
}
