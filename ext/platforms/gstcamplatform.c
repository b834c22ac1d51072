/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gstcamplatform.h"

#include "ext/config/vendor/rdk/gstcamrdkerror.h"

GstCamLocation *
gst_cam_location_add (GPtrArray *locations, const GstCamPlatform *platform,
    const gchar *name, const gchar *video_path, const gchar *media_path)
{
  GstCamLocation *location = g_new0 (GstCamLocation, 1);

  location->platform = platform;
  location->name = g_strdup (name);
  location->video_path = g_strdup (video_path);
  location->media_path = g_strdup (media_path);
  g_ptr_array_add (locations, location);
  return location;
}

void
gst_cam_location_free (GstCamLocation *location)
{
  if (location->details)
    location->free_details (location->details);
  g_free (location->name);
  g_free (location->video_path);
  g_free (location->media_path);
  g_free (location->port);
  g_free (location);
}

void
gst_cam_inventory_claim_graph (GstCamInventory *inventory, GstCamGraph *graph)
{
  for (guint i = inventory->nodes->len; i-- > 0;) {
    const GstCamNodeInfo *node = inventory->nodes->pdata[i];

    if (gst_cam_graph_find_path (graph, node->path))
      g_ptr_array_remove_index (inventory->nodes, i);
  }
  g_ptr_array_remove (inventory->graphs, graph);
}

GPtrArray *
gst_cam_platform_list_formats (GstCamNode *node, guint32 bus_code)
{
  g_autoptr (GArray) fourccs = gst_cam_node_list_fourccs (node, bus_code);
  GPtrArray *formats = g_ptr_array_new ();

  for (guint i = 0; i < fourccs->len; i++) {
    const GstCamFormat *format =
        gst_cam_format_from_fourcc (g_array_index (fourccs, guint32, i));

    if (format)
      g_ptr_array_add (formats, (gpointer) format);
  }
  return formats;
}

gboolean
gst_cam_bus_is_pluggable (const gchar *bus_info)
{
  return g_str_has_prefix (bus_info, "usb-") ||
      g_str_has_prefix (bus_info, "PCI");
}

GstStructure *
gst_cam_platform_error_details (GstCamError code)
{
  GstStructure *details =
      gst_structure_new ("details", "cam-error", G_TYPE_INT, code, NULL);

  if (gst_cam_rdk_error_number (code))
    gst_structure_set (details, "rdk-error", G_TYPE_INT,
        gst_cam_rdk_error_number (code), NULL);
  return details;
}
