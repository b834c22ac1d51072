/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sub-devices between a sensor and a video node, held open. */

#pragma once

#include "ext/io/gstcamgraph.h"
#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamlog.h"

typedef struct
{
  GstCamGraph *graph;
  /* GstCamGraphLink, from the sensor on. */
  GPtrArray *links;
  /* For each link the GstCamFile of its source; NULL where that has no node. */
  GPtrArray *files;

  /*< private >*/
  /* By entity, for the branches beside the route: the GstCamFile of each
   * sub-device, and what is to be put back on each node. */
  GHashTable *side_files;
  GHashTable *side_nodes;
} GstCamRoute;

/* From the entity called @sensor to the node at @video_path. */
GstCamRoute *gst_cam_route_open (GstCamSys *sys, const gchar *media_path,
    const gchar *sensor, const gchar *video_path, GError **error);

/* Puts back all that was changed since gst_cam_route_enable(), once the files
 * have no other user. */
void gst_cam_route_free (GstCamRoute *self);

/* Fails if a node that the sensor now feeds belongs to another program: not
 * every sensor's driver refuses a new format during a stream. */
gboolean gst_cam_route_check_idle (GstCamRoute *self, GError **error);

gboolean gst_cam_route_enable (GstCamRoute *self, GError **error);

/* Sets @format, progressive unless it has a field, on the sensor and hands it
 * down the route; it comes back as it arrives at the node. GST_CAM_ERROR_FORMAT
 * if a part does not take it. Each link is logged at @level. */
gboolean gst_cam_route_propagate (GstCamRoute *self,
    struct v4l2_mbus_framefmt *format, GstDebugLevel level, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamRoute, gst_cam_route_free)
