/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which input of a crossbar leads to which output. */

#pragma once

#include "ext/io/gstcamgraph.h"

/* Narrows the `feeds` of the links into entities with several inputs and
 * outputs. It changes nothing, but makes calls that vendors' drivers may not
 * survive. */
void gst_cam_graph_read_routing (GstCamGraph *graph);
