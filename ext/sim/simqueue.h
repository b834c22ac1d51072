/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A capture queue that behaves as videobuf2 does in Linux 6.1. */

#pragma once

#include <linux/videodev2.h>

#include "ext/sim/simcamera.h"
#include "ext/sim/simmemory.h"
#include "ext/sim/simpainter.h"

typedef struct _SimQueue SimQueue;

typedef enum
{
  SIM_BUFFER_DEQUEUED,
  SIM_BUFFER_QUEUED,
  SIM_BUFFER_DONE,
} SimBufferState;

typedef struct
{
  guint index;
  SimBufferState state;
  SimMemory *memory;
  /* What DQBUF will report. */
  guint32 flags, sequence, field;
  gint64 timestamp_ns;
  gsize used[SIM_MAX_PLANES];
  /* Holds a reference to its scene until it is painted. */
  SimShot shot;
} SimBuffer;

typedef struct
{
  /* Calls sim_queue_connect() and starts the hardware. */
  int (*start) (SimQueue *queue, SimFile *file);
  void (*stop) (SimQueue *queue);
  /* Optional. Changes what a buffer that is done reports or shows. */
  void (*complete) (SimQueue *queue, SimBuffer *buffer);
  /* Optional, in place of the painter, for the buffer with @index. Runs without
   * the board's lock. */
  void (*paint) (SimQueue *queue, guint index, const SimShot *shot,
      const SimLayout *layout, guint8 *const memory[]);
} SimQueueOps;

struct _SimQueue
{
  const SimQueueOps *ops;
  gpointer data;
  SimPainter *painter;

  /* The driver's to set. The layout must not change while there are buffers. */
  guint32 type;
  SimLayout layout;
  guint min_buffers, max_buffers;
  /* No DMABUF, in either direction. */
  gboolean no_export;
  /* As before Linux 5.0: mapped buffers cannot be freed. */
  gboolean no_orphans;
  /* A bit for each buffer whose offset has become a DMA address, so that it can
   * no longer be mapped. Cleared with the buffers. */
  guint32 relocated;

  SimFile *owner;
  /* The buffers are V4L2_MEMORY_DMABUF. */
  gboolean imports;
  gboolean streaming;
  gboolean waiting_for_buffers;
  guint32 sequence;
  guint n_buffers;
  SimBuffer buffers[VIDEO_MAX_FRAME];
  GQueue queued, done;
  /* What the DMA is writing to. */
  SimBuffer *active;
  SimCamera *camera;
  SimReceiver receiver;
};

/* Belongs to @board. */
SimQueue *sim_queue_new (
    SimBoard *board, guint32 type, const SimQueueOps *ops, gpointer data);

/* Takes frames from @camera until the stream stops. */
void sim_queue_connect (SimQueue *self, SimCamera *camera);

/* Stops the stream and frees the buffers, mapped or not. */
void sim_queue_release (SimQueue *self);

/* Whether the format is fixed, by buffers or by `fault=busy`. */
gboolean sim_queue_is_busy (const SimQueue *self, const SimFile *file);

/* -ENOTTY if @request is not a queue's. A DQBUF that succeeds drops the board's
 * lock to paint, so @file may be gone afterwards. */
int sim_queue_ioctl (SimQueue *self, SimFile *file, guint32 request, void *arg);

/* REQBUFS for buffers of @layout. On failure the old layout stays. */
int sim_queue_request_layout (SimQueue *self, SimFile *file,
    const SimLayout *layout, struct v4l2_requestbuffers *request);

/* For the SimNodeOps of the same names. */
void sim_queue_close (SimQueue *self, SimFile *file);

int sim_queue_mmap (SimQueue *self, gsize length, guint32 offset);

int sim_queue_poll (const SimQueue *self, int events);

gboolean sim_queue_starved (const SimQueue *self);

/* simdma.c */

/* Whether @shot has the size and depth of the queue's format. */
gboolean sim_dma_matches (const SimQueue *queue, const SimShot *shot);

/* The SimReceiver of a SimQueue. */
void sim_dma_frame_start (gpointer data, const SimShot *shot, gboolean lost);

void sim_dma_frame_end (gpointer data, const SimShot *shot);

/* Writes the pixels of a buffer that is done, with @board unlocked meanwhile.
 */
void sim_dma_paint (SimQueue *queue, SimBuffer *buffer, SimBoard *board);
