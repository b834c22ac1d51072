/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvingraph.h"

#define PARSER "sunxi_csi."

gint
gst_cam_vin_entity_number (const GstCamEntity *entity, const gchar *prefix)
{
  guint64 number;

  return g_str_has_prefix (entity->name, prefix) &&
          g_ascii_string_to_unsigned (
              entity->name + strlen (prefix), 10, 0, G_MAXUINT8, &number, NULL)
      ? (gint) number
      : -1;
}

static gint
compare_numbers (gconstpointer a, gconstpointer b, gpointer prefix)
{
  return gst_cam_vin_entity_number (*(GstCamEntity *const *) a, prefix) -
      gst_cam_vin_entity_number (*(GstCamEntity *const *) b, prefix);
}

GPtrArray *
gst_cam_vin_graph_list (GstCamGraph *graph, const gchar *prefix)
{
  GPtrArray *list = g_ptr_array_new ();

  for (guint i = 0; i < graph->entities->len; i++) {
    if (gst_cam_vin_entity_number (graph->entities->pdata[i], prefix) >= 0)
      g_ptr_array_add (list, graph->entities->pdata[i]);
  }
  g_ptr_array_sort_with_data (list, compare_numbers, (gpointer) prefix);
  return list;
}

static gboolean
is_receiver (const GstCamEntity *entity)
{
  return g_str_has_prefix (entity->name, GST_CAM_VIN_MIPI) ||
      g_str_has_prefix (entity->name, PARSER);
}

static gboolean
starts_at (gconstpointer link, gconstpointer entity)
{
  return ((const GstCamGraphLink *) link)->source == entity;
}

GPtrArray *
gst_cam_vin_graph_sensors (GstCamGraph *graph)
{
  GPtrArray *sensors = g_ptr_array_new ();

  /* The driver repeats a sensor's link for each of its nodes. */
  for (guint i = 0; i < graph->links->len; i++) {
    GstCamGraphLink *link = graph->links->pdata[i];

    if (is_receiver (link->sink) && !is_receiver (link->source) &&
        !g_ptr_array_find_with_equal_func (
            sensors, link->source, starts_at, NULL))
      g_ptr_array_add (sensors, link);
  }
  return sensors;
}

/* The flags that a link into @entity must have in order to count. */
static guint32
required_flags (GstCamGraph *graph, const GstCamEntity *entity)
{
  guint32 flags = 0;

  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *link = graph->links->pdata[i];

    if (link->sink == entity)
      flags |= link->flags & MEDIA_LNK_FL_ENABLED;
  }
  return flags;
}

/* The entities (borrowed) that feed @node, or may do so, from the node up. */
static GPtrArray *
list_upstream (GstCamGraph *graph, const GstCamEntity *node)
{
  GPtrArray *found = g_ptr_array_new ();

  g_ptr_array_add (found, (gpointer) node);
  for (guint next = 0; next < found->len; next++) {
    guint32 required = required_flags (graph, found->pdata[next]);

    for (guint i = 0; i < graph->links->len; i++) {
      const GstCamGraphLink *link = graph->links->pdata[i];

      if (link->sink == found->pdata[next] &&
          (link->flags & required) == required &&
          !g_ptr_array_find (found, link->source, NULL))
        g_ptr_array_add (found, (gpointer) link->source);
    }
  }
  return found;
}

GPtrArray *
gst_cam_vin_graph_feeders (GstCamGraph *graph, const GstCamEntity *node)
{
  g_autoptr (GPtrArray) upstream = list_upstream (graph, node);
  GPtrArray *sensors = gst_cam_vin_graph_sensors (graph);

  for (guint i = sensors->len; i-- > 0;) {
    const GstCamGraphLink *link = sensors->pdata[i];

    if (!g_ptr_array_find (upstream, link->source, NULL))
      g_ptr_array_remove_index (sensors, i);
  }
  return sensors;
}

gboolean
gst_cam_vin_graph_check_free (GstCamGraph *graph, const GstCamEntity *node,
    const gchar *sensor, GError **error)
{
  g_autoptr (GPtrArray) feeders = gst_cam_vin_graph_feeders (graph, node);
  const GstCamGraphLink *only = feeders->len == 1 ? feeders->pdata[0] : NULL;

  return !only || !(only->flags & MEDIA_LNK_FL_ENABLED) ||
      g_str_equal (only->source->name, sensor) ||
      gst_cam_fail (error, GST_CAM_ERROR_BUSY,
          "%s is busy: the camera %s is using its way to memory.\nIn online "
          "mode one sensor at a time passes the ISP's input, even raw; two "
          "need "
          "work_mode = <1> in the device tree, and a receiver each.",
          sensor, only->source->name);
}

gchar *
gst_cam_vin_graph_describe_route (
    GstCamGraph *graph, const GstCamEntity *sensor, const GstCamEntity *node)
{
  g_autoptr (GPtrArray) upstream = list_upstream (graph, node);
  GString *text = g_string_new (sensor->name);
  const GstCamEntity *at = sensor;
  guint nearest = upstream->len;

  /* Each step goes to the entity that is nearest to the node. */
  for (guint before = G_MAXUINT; nearest < before;) {
    before = nearest;
    for (guint i = 0; i < graph->links->len; i++) {
      const GstCamGraphLink *link = graph->links->pdata[i];
      guint place;

      if (link->source == at && g_ptr_array_find (upstream, link->sink, &place))
        nearest = MIN (nearest, place);
    }
    if (nearest < before) {
      at = upstream->pdata[nearest];
      g_string_append_printf (text, " -> %s", at->name);
    }
  }
  if (at != node)
    g_string_append_printf (text, " -> ... -> %s", node->name);
  return g_string_free (text, FALSE);
}

gint
gst_cam_vin_graph_stage (
    GstCamGraph *graph, const GstCamEntity *node, const gchar *prefix)
{
  g_autoptr (GPtrArray) upstream = list_upstream (graph, node);
  gint number = -1;

  for (guint i = 0; i < upstream->len && number < 0; i++)
    number = gst_cam_vin_entity_number (upstream->pdata[i], prefix);
  return number;
}
