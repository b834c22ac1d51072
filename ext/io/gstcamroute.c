/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamroute.h"

#include "ext/io/gstcamnode.h"

static void
drop_file (gpointer file)
{
  if (file)
    gst_cam_file_unref (file);
}

GstCamRoute *
gst_cam_route_open (GstCamSys *sys, const gchar *media_path,
    const gchar *sensor, const gchar *video_path, GError **error)
{
  g_autoptr (GstCamRoute) self = g_new0 (GstCamRoute, 1);
  const GstCamEntity *from, *to;

  self->files = g_ptr_array_new_with_free_func (drop_file);
  self->graph = gst_cam_graph_open (sys, media_path, error);
  if (!self->graph)
    return NULL;

  from = gst_cam_graph_find (self->graph, sensor);
  to = gst_cam_graph_find_path (self->graph, video_path);
  if (from && from->path && to)
    self->links = gst_cam_graph_route (self->graph, from, to);
  if (!self->links) {
    gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
        "%s has no route from \"%s\" to %s.", media_path, sensor, video_path);
    return NULL;
  }

  for (guint i = 0; i < self->links->len; i++) {
    const gchar *path =
        ((GstCamGraphLink *) self->links->pdata[i])->source->path;
    GstCamFile *file = path ? gst_cam_file_open (sys, path, error) : NULL;

    if (path && !file)
      return NULL;
    g_ptr_array_add (self->files, file);
  }
  return g_steal_pointer (&self);
}

void
gst_cam_route_free (GstCamRoute *self)
{
  g_ptr_array_unref (self->files);
  g_clear_pointer (&self->links, g_ptr_array_unref);
  g_clear_pointer (&self->graph, gst_cam_graph_free);
  g_free (self);
}

/* For the pads that must take a format as it is. */
static gboolean
set_exactly (GstCamFile *file, const GstCamEntity *entity, guint pad,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  struct v4l2_mbus_framefmt wanted = *format;

  if (!gst_cam_subdev_set_format (file, pad, format, error))
    return FALSE;

  if (format->code != wanted.code || format->width != wanted.width ||
      format->height != wanted.height)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "\"%s\" does not take bus format 0x%04x at %ux%u on pad %u; it offers "
        "0x%04x at %ux%u.",
        entity->name, wanted.code, wanted.width, wanted.height, pad,
        format->code, format->width, format->height);
  return TRUE;
}

/* Not every driver validates an idle node; one that does says so at STREAMON.
 */
static void
feed_idle_node (
    GstCamSys *sys, const gchar *path, const struct v4l2_mbus_framefmt *bus)
{
  const GstCamFormat *format = gst_cam_format_from_bus_code (bus->code);
  g_autoptr (GstCamNode) node = gst_cam_node_open (sys, path, NULL);
  GstCamNodeFormat result;

  if (node && node->type && format)
    gst_cam_node_set_format (
        node, format, bus->width, bus->height, &result, NULL);
}

/* The kernel validates all that enabled links lead to, so a branch that cannot
 * be unlinked needs the format too. It is cut off where that is first possible.
 * @seen holds the links that are dealt with, the route's own among them. */
static gboolean
feed_branch (GstCamRoute *self, GstCamGraphLink *link,
    struct v4l2_mbus_framefmt format, GHashTable *seen, GError **error)
{
  GstCamSys *sys = self->graph->file->sys;
  g_autoptr (GstCamFile) file = NULL;

  if (!(link->flags & MEDIA_LNK_FL_ENABLED) || !g_hash_table_add (seen, link))
    return TRUE;
  if (!(link->flags & MEDIA_LNK_FL_IMMUTABLE))
    return gst_cam_graph_set_link (self->graph, link, FALSE, error);
  if (!link->sink->path)
    return TRUE;
  if (link->sink->function == MEDIA_ENT_F_IO_V4L) {
    feed_idle_node (sys, link->sink->path, &format);
    return TRUE;
  }

  file = gst_cam_file_open (sys, link->sink->path, error);
  if (!file || !set_exactly (file, link->sink, link->sink_pad, &format, error))
    return FALSE;

  for (guint i = 0; i < self->graph->links->len; i++) {
    GstCamGraphLink *out = self->graph->links->pdata[i];
    struct v4l2_mbus_framefmt made = format;

    if (out->source == link->sink && !g_hash_table_contains (seen, out) &&
        (!gst_cam_subdev_set_format (file, out->source_pad, &made, error) ||
            !feed_branch (self, out, made, seen, error)))
      return FALSE;
  }
  return TRUE;
}

/* Feeds the other links that leave the same pad as @step. */
static gboolean
feed_branches (GstCamRoute *self, const GstCamGraphLink *step,
    const struct v4l2_mbus_framefmt *format, GError **error)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < self->links->len; i++)
    g_hash_table_add (seen, self->links->pdata[i]);

  for (guint i = 0; i < self->graph->links->len; i++) {
    GstCamGraphLink *link = self->graph->links->pdata[i];

    if (link->source == step->source && link->source_pad == step->source_pad &&
        !feed_branch (self, link, *format, seen, error))
      return FALSE;
  }
  return TRUE;
}

static void
log_link (G_GNUC_UNUSED const GstCamGraphLink *link,
    G_GNUC_UNUSED const struct v4l2_mbus_framefmt *format,
    G_GNUC_UNUSED GstDebugLevel level)
{
  GST_CAT_LEVEL_LOG (gst_cam_log_category (GST_CAM_LOG_GRAPH), level,
      gst_cam_log_get_object (),
      "link \"%s\":%u -> \"%s\":%u carries %ux%u %s (0x%04x)",
      link->source->name, link->source_pad, link->sink->name, link->sink_pad,
      format->width, format->height, gst_cam_format_bus_name (format->code),
      format->code);
}

gboolean
gst_cam_route_propagate (GstCamRoute *self, struct v4l2_mbus_framefmt *format,
    GstDebugLevel level, GError **error)
{
  const GstCamGraphLink *in = self->links->pdata[0];

  format->field = V4L2_FIELD_NONE;
  if (!set_exactly (
          self->files->pdata[0], in->source, in->source_pad, format, error) ||
      !feed_branches (self, in, format, error))
    return FALSE;
  log_link (in, format, level);

  for (guint i = 1; i < self->links->len; i++) {
    const GstCamGraphLink *out = self->links->pdata[i];
    GstCamFile *file = self->files->pdata[i];

    /* A source pad turns the format into what the part makes of it. */
    if (file &&
        (!set_exactly (file, in->sink, in->sink_pad, format, error) ||
            !gst_cam_subdev_set_format (file, out->source_pad, format, error)))
      return FALSE;
    if (!feed_branches (self, out, format, error))
      return FALSE;
    log_link (out, format, level);
    in = out;
  }
  return TRUE;
}
