/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamgeneric.h"

#include "ext/io/gstcamrouting.h"
#include "ext/io/gstcamsubdev.h"
#include "ext/platforms/generic/gstcamanalog.h"
#include "ext/platforms/generic/gstcambridge.h"
#include "ext/platforms/generic/gstcamhdmi.h"
#include "ext/platforms/generic/gstcamplain.h"
#include "ext/platforms/generic/gstcamrouted.h"

/* What a route starts at. It is a location's `details`. */
typedef enum
{
  SOURCE_NONE,
  SOURCE_SENSOR,
  SOURCE_DECODER,
  SOURCE_HDMI,
} Source;

static gboolean
has_input (GstCamGraph *graph, const GstCamEntity *entity)
{
  for (guint i = 0; i < graph->links->len; i++) {
    if (((GstCamGraphLink *) graph->links->pdata[i])->sink == entity)
      return TRUE;
  }
  return FALSE;
}

/* A webcam's graph has a "sensor" too, but none that could be opened. The
 * enumeration has no name for a bridge, so that is known by its calls. A
 * read-only decoder or bridge is left to its node, which has those calls. */
static Source
classify (GstCamGraph *graph, const GstCamEntity *entity)
{
  gboolean decoder = entity->function == MEDIA_ENT_F_ATV_DECODER;
  g_autoptr (GstCamFile) file = NULL;

  if (!entity->path)
    return SOURCE_NONE;
  if (entity->function == MEDIA_ENT_F_CAM_SENSOR)
    return SOURCE_SENSOR;

  if (decoder ||
      (entity->function == MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN &&
          !has_input (graph, entity)))
    file = gst_cam_file_open (graph->file->sys, entity->path, NULL);
  if (!file || gst_cam_subdev_is_read_only (file))
    return SOURCE_NONE;
  if (decoder)
    return SOURCE_DECODER;
  return gst_cam_hdmi_is_bridge (file) ? SOURCE_HDMI : SOURCE_NONE;
}

static gboolean
is_taken (GPtrArray *locations, const gchar *video_path)
{
  for (guint i = 0; i < locations->len; i++) {
    const GstCamLocation *location = locations->pdata[i];

    if (!location->alternative &&
        g_str_equal (location->video_path, video_path))
      return TRUE;
  }
  return FALSE;
}

/* Lists the sensor with each node that it can reach. It is at home on the
 * nearest one that no other sensor has, so that all can run at once. */
static gboolean
find_routes (GstCamInventory *inventory, GstCamGraph *graph,
    const GstCamEntity *sensor, Source source, GPtrArray *locations)
{
  GstCamLocation *home = NULL;
  guint lowest = G_MAXUINT;

  for (guint i = 0; i < inventory->nodes->len; i++) {
    const gchar *path = ((GstCamNodeInfo *) inventory->nodes->pdata[i])->path;
    const GstCamEntity *end = gst_cam_graph_find_path (graph, path);
    g_autoptr (GPtrArray) route =
        end ? gst_cam_graph_route (graph, sensor, end) : NULL;
    GstCamLocation *location;
    guint cost;

    if (!route)
      continue;

    cost = route->len + (is_taken (locations, path) ? graph->links->len : 0);
    location = gst_cam_location_add (locations, &gst_cam_generic_platform,
        sensor->name, path, graph->file->path);
    location->alternative = TRUE;
    location->decoder = location->decoder_only = source == SOURCE_DECODER;
    location->details = memcpy (g_new (Source, 1), &source, sizeof (source));
    location->free_details = g_free;
    if (cost < lowest) {
      lowest = cost;
      home = location;
    }
  }

  if (home)
    home->alternative = FALSE;
  return home != NULL;
}

static void
generic_find (GstCamInventory *inventory, GPtrArray *locations)
{
  for (guint i = 0; i < inventory->graphs->len;) {
    GstCamGraph *graph = inventory->graphs->pdata[i];
    gboolean found = FALSE;

    for (guint e = 0; e < graph->entities->len; e++) {
      Source source = classify (graph, graph->entities->pdata[e]);

      if (source == SOURCE_NONE)
        continue;
      if (!found)
        gst_cam_graph_read_routing (graph);
      found |= find_routes (
          inventory, graph, graph->entities->pdata[e], source, locations);
    }
    if (found)
      gst_cam_inventory_claim_graph (inventory, graph);
    else
      i++;
  }

  for (guint i = 0; i < inventory->nodes->len; i++) {
    const GstCamNodeInfo *node = inventory->nodes->pdata[i];
    GstCamLocation *location = gst_cam_location_add (
        locations, &gst_cam_generic_platform, node->card, node->path, NULL);

    location->port = g_strdup (node->bus_info);
    /* A receiver whose sensor did not come up is no camera to pick by chance.
     */
    location->alternative = (node->capabilities & V4L2_CAP_IO_MC) != 0;
    location->plain = !location->alternative;
    location->decoder = !location->alternative &&
        gst_cam_analog_is_decoder (inventory->sys, node->path);
  }
}

static GstCamCamera *
generic_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  if (options->tv)
    return gst_cam_analog_open (sys, location, options->tv, error);
  /* A board file's bus is only a fallback for a sensor without a driver. */
  if (options->has_i2c_bus ||
      (options->wiring->i2c_bus >= 0 && !location->media_path))
    return gst_cam_bridge_open (sys, location, options, error);
  if (location->media_path && *(Source *) location->details == SOURCE_HDMI)
    return gst_cam_hdmi_open (sys, location, error);
  if (location->media_path)
    return gst_cam_routed_open (sys, location, options, error);
  return gst_cam_plain_open (sys, location, options, error);
}

const GstCamPlatform gst_cam_generic_platform = {
  .name = "generic",
  .find = generic_find,
  .open = generic_open,
};
