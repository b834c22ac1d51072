/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The receivers of mainline Linux and of Raspberry Pi's and Rockchip's kernels,
 * each cut down to what sets it apart. */

#pragma once

#include "ext/sim/simvideo.h"

typedef enum
{
  /* The node lacks V4L2_CAP_IO_MC. */
  SIM_NODE_NO_IO_MC = 1 << 0,
  /* ENUM_FMT lists every format, whatever the bus code. */
  SIM_NODE_UNFILTERED = 1 << 1,
  /* It makes 4:2:0 of packed YUV. */
  SIM_NODE_PLANAR = 1 << 2,
  /* It makes nothing else, and takes any bus for YUYV. */
  SIM_NODE_ONLY_PLANAR = 1 << 3,
  /* STREAMON checks the size only; a wrong format gives a wrong picture. */
  SIM_NODE_UNCHECKED = 1 << 4,
  /* At most 1920x1080, in widths that 16 divides. */
  SIM_NODE_FULL_HD = 1 << 5,
  /* It weaves fields, and STREAMON wants NV12 in multiples of 32. */
  SIM_NODE_RCAR = 1 << 6,
  /* Raw rows are densely packed until a private call asks for words. */
  SIM_NODE_DENSE = 1 << 7,
  /* S_FMT sets the sensor, whose own node is read-only. */
  SIM_NODE_SETS_SENSOR = 1 << 8,
} SimNodeTraits;

typedef struct
{
  SimNodeTraits traits;
  SimVideo *video;
  /* Rockchip's memory mode. */
  int memory_mode;

  /* The node for embedded data, if it has a link that is validated. */
  SimLink *embedded;
  guint32 embedded_size;
  guint n_embedded_users;
} SimMainlineNode;

/* /dev/video@number, fed by an immutable link from @pad of @source. */
SimMainlineNode *sim_mainline_node_new (SimEntity *source, guint pad,
    guint number, const gchar *driver, SimNodeTraits traits);

/* Adds the next node as @self's one for embedded data. */
void sim_mainline_node_add_embedded (
    SimMainlineNode *self, SimEntity *source, guint pad, guint32 link_flags);

/* These hand the frames of each sink pad to the source pads that it feeds. */
extern const SimEntityOps sim_mainline_pass_ops;
/* Likewise, and with the calls for routing tables. */
extern const SimEntityOps sim_mainline_routed_ops;
/* With a crop on both pads, which a new format can shrink and never grows. */
extern const SimEntityOps sim_mainline_crop_ops;
