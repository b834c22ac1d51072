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
} GstCamRoute;

/* From the entity called @sensor to the node at @video_path. */
GstCamRoute *gst_cam_route_open (GstCamSys *sys, const gchar *media_path,
    const gchar *sensor, const gchar *video_path, GError **error);

void gst_cam_route_free (GstCamRoute *self);

/* Sets @format on the sensor and hands it down the route; it comes back as it
 * arrives at the node. GST_CAM_ERROR_FORMAT if a part does not take it. Each
 * link is logged at @level. */
gboolean gst_cam_route_propagate (GstCamRoute *self,
    struct v4l2_mbus_framefmt *format, GstDebugLevel level, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamRoute, gst_cam_route_free)
