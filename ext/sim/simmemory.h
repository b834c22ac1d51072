/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The memory of a buffer. */

#pragma once

#include "ext/sim/simformat.h"

/* Reference-counted. Mappings and exported descriptors keep the pages alive by
 * themselves, which makes orphaned buffers work. */
typedef struct
{
  int fd[SIM_MAX_PLANES];
  guint8 *data[SIM_MAX_PLANES];
  gsize size[SIM_MAX_PLANES];
} SimMemory;

/* NULL if the system has no memory or no descriptors left. */
SimMemory *sim_memory_new (const SimLayout *layout);

/* NULL unless each of @fds can be mapped and is large enough. */
SimMemory *sim_memory_import (const SimLayout *layout, const int *fds);

SimMemory *sim_memory_ref (SimMemory *self);

void sim_memory_unref (SimMemory *self);
