/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds a sensor's focus motor in a media graph. */

#pragma once

#include "ext/io/gstcamgraph.h"

/* NULL if @sensor has none. */
const GstCamEntity *gst_cam_graph_find_lens (
    GstCamGraph *graph, const GstCamEntity *sensor);
