/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The hardware's side of a queue: buffer memory, and frames that fill it. */

#pragma once

#include "ext/sim/simqueue.h"

/* Reference-counted. Mappings and exported descriptors keep the pages alive by
 * themselves, which makes orphaned buffers work. */
struct _SimMemory
{
  int fd[SIM_MAX_PLANES];
  guint8 *data[SIM_MAX_PLANES];
  gsize size[SIM_MAX_PLANES];
};

/* NULL if the system has no memory or no descriptors left. */
SimMemory *sim_memory_new (const SimLayout *layout);

/* NULL unless each of @fds can be mapped and is large enough. */
SimMemory *sim_memory_import (const SimLayout *layout, const int *fds);

void sim_memory_unref (SimMemory *self);

/* The SimReceiver of a SimQueue. */
void sim_dma_frame_start (gpointer data, const SimShot *shot, gboolean lost);

void sim_dma_frame_end (gpointer data, const SimShot *shot);

/* Writes the pixels of a buffer that is done, with @board unlocked meanwhile.
 */
void sim_dma_paint (SimQueue *queue, SimBuffer *buffer, SimBoard *board);
