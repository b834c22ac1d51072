/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-tvd/gstcamtvd.h"

#include "ext/platforms/sunxi-tvd/gstcamtvdbsp.h"
#include "ext/platforms/sunxi-tvd/gstcamtvdlegacy.h"

static GstCamLocation *
add_location (GPtrArray *locations, const gchar *driver, const gchar *path)
{
  GstCamLocation *location = gst_cam_location_add (
      locations, &gst_cam_tvd_platform, driver, path, NULL);

  location->decoder = location->decoder_only = TRUE;
  return location;
}

/* Each node comes as an alternative before the decoder as a whole, so that the
 * open can tell whether the user named a node. */
static void
find_driver (
    GstCamInventory *inventory, const gchar *driver, GPtrArray *locations)
{
  const GstCamLocation *first = NULL;

  for (guint i = 0; i < inventory->nodes->len;) {
    const GstCamNodeInfo *node = inventory->nodes->pdata[i];
    GstCamLocation *location;

    if (!g_str_equal (node->driver, driver)) {
      i++;
      continue;
    }
    location = add_location (locations, driver, node->path);
    location->alternative = TRUE;
    first = first ? first : location;
    g_ptr_array_remove_index (inventory->nodes, i);
  }

  if (first)
    add_location (locations, driver, first->video_path);
}

static void
tvd_find (GstCamInventory *inventory, GPtrArray *locations)
{
  find_driver (inventory, GST_CAM_TVD_LEGACY_DRIVER, locations);
  find_driver (inventory, GST_CAM_TVD_BSP_DRIVER, locations);
}

static GstCamCamera *
tvd_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  if (g_str_equal (location->name, GST_CAM_TVD_LEGACY_DRIVER))
    return gst_cam_tvd_legacy_open (sys, location, options->tv, error);
  return gst_cam_tvd_bsp_open (sys, location, options->tv, error);
}

const GstCamPlatform gst_cam_tvd_platform = {
  .name = "sunxi-tvd",
  .find = tvd_find,
  .open = tvd_open,
};
