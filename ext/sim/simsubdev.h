/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The device nodes of sub-devices. */

#pragma once

#include "ext/sim/simmedia.h"

/* Gives @entity its driver and the next free /dev/v4l-subdevN. */
void sim_subdev_register (
    SimEntity *entity, const SimEntityOps *ops, gpointer data);

/* As an S_FMT of the active format would. */
void sim_subdev_set_format (
    SimEntity *entity, guint pad, guint32 code, guint width, guint height);

/* A `set_stream` for a camera without a chip behind it. */
int sim_subdev_run_camera (SimEntity *entity, gboolean on);

/* A receiver that passes raw frames from its sink pad to its source pads. */
extern const SimEntityOps sim_subdev_bridge_ops;
