/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamroute.h"

#include <errno.h>

#include "ext/io/gstcamnode.h"
#include "ext/io/gstcamrouting.h"
#include "ext/io/gstcamundo.h"
#include "ext/io/gstcamv4l2control.h"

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
  self->side_files = g_hash_table_new_full (NULL, NULL, NULL, drop_file);
  self->side_nodes = g_hash_table_new (NULL, NULL);
  self->graph = gst_cam_graph_open (sys, media_path, error);
  if (!self->graph)
    return NULL;

  gst_cam_graph_read_routing (self->graph);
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

static void
restore_node (gpointer entity, gpointer undo, gpointer data)
{
  const GstCamRoute *self = data;
  g_autoptr (GstCamFile) file = gst_cam_file_open (
      self->graph->file->sys, ((const GstCamEntity *) entity)->path, NULL);

  if (file) {
    file->undo = undo;
    gst_cam_undo_run (file);
  } else {
    g_array_unref (undo);
  }
}

void
gst_cam_route_free (GstCamRoute *self)
{
  g_hash_table_foreach (self->side_nodes, restore_node, self);
  g_hash_table_unref (self->side_nodes);
  g_hash_table_unref (self->side_files);
  g_ptr_array_unref (self->files);
  g_clear_pointer (&self->links, g_ptr_array_unref);
  g_clear_pointer (&self->graph, gst_cam_graph_free);
  g_free (self);
}

/* Stands for the sensor, which feeds all its pads. */
static GstCamGraphLink
link_to_sensor (GstCamRoute *self)
{
  return (GstCamGraphLink){
    .sink = ((GstCamGraphLink *) self->links->pdata[0])->source,
    .feeds = G_MAXUINT64,
  };
}

static gboolean
check_node_idle (GstCamSys *sys, const gchar *path, GError **error)
{
  g_autoptr (GstCamNode) node = gst_cam_node_open (sys, path, NULL);

  return !node || !node->type || gst_cam_node_check_idle (node, error);
}

gboolean
gst_cam_route_check_idle (GstCamRoute *self, GError **error)
{
  const GstCamGraphLink *last = self->links->pdata[self->links->len - 1];
  g_autoptr (GPtrArray) reached = g_ptr_array_new ();
  GstCamGraphLink start = link_to_sensor (self);

  g_ptr_array_add (reached, &start);
  for (guint next = 0; next < reached->len; next++) {
    const GstCamGraphLink *in = reached->pdata[next];

    if (in->sink->function == MEDIA_ENT_F_IO_V4L && in->sink != last->sink &&
        in->sink->path &&
        !check_node_idle (self->graph->file->sys, in->sink->path, error))
      return FALSE;

    for (guint i = 0; i < self->graph->links->len; i++) {
      GstCamGraphLink *out = self->graph->links->pdata[i];

      if ((out->flags & MEDIA_LNK_FL_ENABLED) &&
          gst_cam_graph_link_feeds (in, out) &&
          !g_ptr_array_find (reached, out, NULL))
        g_ptr_array_add (reached, out);
    }
  }
  return TRUE;
}

/* The pad at which @in ends, and those that follow it. */
static void
keep_pads (GstCamRoute *self, GstCamFile *file, const GstCamGraphLink *in)
{
  gst_cam_undo_begin (file);
  if (in->source)
    gst_cam_undo_keep_pad (file, in->sink_pad);
  for (guint i = 0; i < self->graph->links->len; i++) {
    const GstCamGraphLink *out = self->graph->links->pdata[i];

    if (gst_cam_graph_link_feeds (in, out))
      gst_cam_undo_keep_pad (file, out->source_pad);
  }
}

/* A sensor's controls also change with its format. */
static void
keep_controls (GstCamFile *file)
{
  GstCamV4l2ControlWalk walk = { .file = file };
  GstCamV4l2Control control;

  for (gchar *name; (name = gst_cam_v4l2_control_next (&walk, &control));
       g_free (name)) {
    if (control.writable)
      gst_cam_undo_keep_control (file, control.id, control.inactive);
  }
}

gboolean
gst_cam_route_enable (GstCamRoute *self, GError **error)
{
  const GstCamGraphLink *first = self->links->pdata[0];
  const GstCamGraphLink start = link_to_sensor (self);
  GstCamFile *sensor = self->files->pdata[0];

  gst_cam_undo_begin (self->graph->file);
  if (!gst_cam_graph_enable_route (self->graph, self->links, error))
    return FALSE;

  gst_cam_undo_begin (sensor);
  gst_cam_undo_keep (
      sensor, VIDIOC_SUBDEV_G_STD, VIDIOC_SUBDEV_S_STD, &(v4l2_std_id){ 0 });
  gst_cam_undo_keep (sensor, VIDIOC_SUBDEV_G_DV_TIMINGS,
      VIDIOC_SUBDEV_S_DV_TIMINGS,
      (guint8[sizeof (struct v4l2_dv_timings)]){ 0 });
  for (guint i = 0; i < self->links->len; i++) {
    if (self->files->pdata[i])
      keep_pads (
          self, self->files->pdata[i], i ? self->links->pdata[i - 1] : &start);
  }
  gst_cam_undo_keep (sensor, VIDIOC_SUBDEV_G_FRAME_INTERVAL,
      VIDIOC_SUBDEV_S_FRAME_INTERVAL,
      &(struct v4l2_subdev_frame_interval){ .pad = first->source_pad });
  keep_controls (sensor);
  return TRUE;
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
 * The node is not held: Raspberry Pi's unicam waits for all that are open. */
static void
feed_idle_node (GstCamRoute *self, const GstCamEntity *entity,
    const struct v4l2_mbus_framefmt *bus)
{
  const GstCamFormat *format = gst_cam_format_from_bus_code (bus->code);
  g_autoptr (GstCamNode) node =
      gst_cam_node_open (self->graph->file->sys, entity->path, NULL);
  struct v4l2_format meta = { .type = V4L2_BUF_TYPE_META_CAPTURE };
  GstCamNodeFormat result;

  if (!node)
    return;

  node->file->undo = g_hash_table_lookup (self->side_nodes, entity);
  if (node->type && format) {
    gst_cam_undo_keep_node (node->file, node->type);
    gst_cam_node_set_format (
        node, format, bus->width, bus->height, &result, NULL);
  } else if (bus->width &&
      gst_cam_file_try (node->file, VIDIOC_G_FMT, &meta) == 0) {
    /* A metadata format begins with its fourcc and its size in bytes. */
    guint32 size = bus->width * MAX (bus->height, 1);

    gst_cam_undo_keep_node (node->file, meta.type);
    memcpy (meta.fmt.raw_data + sizeof (guint32), &size, sizeof (size));
    gst_cam_file_try (node->file, VIDIOC_S_FMT, &meta);
  }
  if (node->file->undo)
    g_hash_table_insert (self->side_nodes, (gpointer) entity,
        g_steal_pointer (&node->file->undo));
}

/* Borrowed. A branch may run through a part of the route, by other pads. */
static GstCamFile *
open_side (GstCamRoute *self, const GstCamEntity *entity, GError **error)
{
  GstCamFile *file = g_hash_table_lookup (self->side_files, entity);

  for (guint i = 0; i < self->links->len; i++) {
    if (((GstCamGraphLink *) self->links->pdata[i])->source == entity)
      return self->files->pdata[i];
  }
  if (!file &&
      (file = gst_cam_file_open (self->graph->file->sys, entity->path, error)))
    g_hash_table_insert (self->side_files, (gpointer) entity, file);
  return file;
}

/* The kernel validates all that enabled links lead to, so each branch that goes
 * on from @in needs its format too, or is cut off where that is first possible.
 * @file is that of the part at which @in ends; without one, @passed is what it
 * sends. @seen holds the links that are dealt with, the route's own among them.
 */
static gboolean
feed_branches (GstCamRoute *self, const GstCamGraphLink *in, GstCamFile *file,
    const struct v4l2_mbus_framefmt *passed, GHashTable *seen, GError **error)
{
  for (guint i = 0; i < self->graph->links->len; i++) {
    GstCamGraphLink *out = self->graph->links->pdata[i];
    struct v4l2_subdev_format sent = { V4L2_SUBDEV_FORMAT_ACTIVE,
      out->source_pad, .format = *passed };
    GstCamFile *next;
    int code;

    if (!(out->flags & MEDIA_LNK_FL_ENABLED) ||
        !gst_cam_graph_link_feeds (in, out) || !g_hash_table_add (seen, out))
      continue;
    if (!(out->flags & MEDIA_LNK_FL_IMMUTABLE)) {
      if (!gst_cam_graph_set_link (self->graph, out, FALSE, error))
        return FALSE;
      continue;
    }

    /* A pad without a route has no format, and is not validated. */
    code = file ? gst_cam_file_try (file, VIDIOC_SUBDEV_G_FMT, &sent) : 0;
    if (!out->sink->path || (code != 0 && code != ENOTTY))
      continue;
    if (out->sink->function == MEDIA_ENT_F_IO_V4L) {
      feed_idle_node (self, out->sink, &sent.format);
      continue;
    }

    next = open_side (self, out->sink, error);
    if (!next)
      return FALSE;
    keep_pads (self, next, out);
    if (!set_exactly (next, out->sink, out->sink_pad, &sent.format, error) ||
        !feed_branches (self, out, next, &sent.format, seen, error))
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

/* Sets the pads of one part. Its source pad turns the format into what the part
 * makes of it; a crop left from a smaller frame would cut the picture. */
static gboolean
pass_through (GstCamFile *file, const GstCamGraphLink *in,
    const GstCamGraphLink *out, struct v4l2_mbus_framefmt *format,
    GError **error)
{
  if (!in->source)
    return set_exactly (file, out->source, out->source_pad, format, error);
  if (!set_exactly (file, in->sink, in->sink_pad, format, error))
    return FALSE;

  gst_cam_subdev_select_all (file, in->sink_pad, format);
  gst_cam_subdev_select_all (file, out->source_pad, format);
  return gst_cam_subdev_set_format (file, out->source_pad, format, error);
}

gboolean
gst_cam_route_propagate (GstCamRoute *self, struct v4l2_mbus_framefmt *format,
    GstDebugLevel level, GError **error)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  const GstCamGraphLink start = link_to_sensor (self);

  for (guint i = 0; i < self->links->len; i++)
    g_hash_table_add (seen, self->links->pdata[i]);
  if (format->field == V4L2_FIELD_ANY)
    format->field = V4L2_FIELD_NONE;

  for (guint i = 0; i < self->links->len; i++) {
    const GstCamGraphLink *in = i ? self->links->pdata[i - 1] : &start;
    const GstCamGraphLink *out = self->links->pdata[i];
    GstCamFile *file = self->files->pdata[i];

    if ((file && !pass_through (file, in, out, format, error)) ||
        !feed_branches (self, in, file, format, seen, error))
      return FALSE;
    log_link (out, format, level);
  }
  return TRUE;
}
