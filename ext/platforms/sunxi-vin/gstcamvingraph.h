/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the media graph tells of a VIN board. The driver links each parser to
 * every ISP and enables the true link only at S_INPUT, so a node that is at
 * rest may seem to belong to several sensors. */

#pragma once

#include "ext/io/gstcamgraph.h"

#define GST_CAM_VIN_MIPI "sunxi_mipi."
#define GST_CAM_VIN_TDM "sunxi_tdm_rx."
#define GST_CAM_VIN_ISP "sunxi_isp."
#define GST_CAM_VIN_STATISTICS "sunxi_h3a."
#define GST_CAM_VIN_VIDEO "vin_video"

/* The N of an entity called @prefix plus N, else -1. */
gint gst_cam_vin_entity_number (
    const GstCamEntity *entity, const gchar *prefix);

/* The entities (borrowed) called @prefix plus a number, in numeric order. */
GPtrArray *gst_cam_vin_graph_list (GstCamGraph *graph, const gchar *prefix);

/* For each sensor one GstCamGraphLink (borrowed), to its MIPI receiver or
 * parser. */
GPtrArray *gst_cam_vin_graph_sensors (GstCamGraph *graph);

/* Of gst_cam_vin_graph_sensors(), those that feed @node or may do so. */
GPtrArray *gst_cam_vin_graph_feeders (
    GstCamGraph *graph, const GstCamEntity *node);

/* Fails as busy if the links that are enabled lead from another sensor than the
 * one called @sensor to @node. S_INPUT would then fail, or select that one. */
gboolean gst_cam_vin_graph_check_free (GstCamGraph *graph,
    const GstCamEntity *node, const gchar *sensor, GError **error);

/* The number of the first stage called @prefix above @node, or -1. */
gint gst_cam_vin_graph_stage (
    GstCamGraph *graph, const GstCamEntity *node, const gchar *prefix);

/* For the log: the way from @sensor to @node, as far as the links tell it
 * before the driver has enabled them. */
gchar *gst_cam_vin_graph_describe_route (
    GstCamGraph *graph, const GstCamEntity *sensor, const GstCamEntity *node);
