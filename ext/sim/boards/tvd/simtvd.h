/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner's TV decoder: what the parts of the `tvd` board share. The board's
 * lock protects every field. */

#pragma once

#include "ext/sim/boards/tvd/simtvdpicture.h"
#include "ext/sim/simcontrols.h"
#include "ext/sim/simqueue.h"

#define SIM_TVD_MAX_NODES (SIM_TVD_INPUTS + 1)
#define SIM_TVD_RAW_BYTES 20

/* One bit each, so that a trait can name the generations that have it. */
typedef enum
{
  SIM_TVD_L1 = 1 << 0,
  SIM_TVD_L2 = 1 << 1,
  SIM_TVD_L3 = 1 << 2,
  SIM_TVD_L4 = 1 << 3,
  SIM_TVD_B1 = 1 << 4,
  SIM_TVD_B2_5 = 1 << 5,
  SIM_TVD_B2_T507 = 1 << 6,
  SIM_TVD_C1 = 1 << 7,
  SIM_TVD_C2 = 1 << 8,

  SIM_TVD_VIDEOBUF1 = SIM_TVD_L1 | SIM_TVD_L2,
  SIM_TVD_REWORKED = SIM_TVD_L3 | SIM_TVD_L4,
  SIM_TVD_LEGACY = SIM_TVD_VIDEOBUF1 | SIM_TVD_REWORKED,
  SIM_TVD_B2 = SIM_TVD_B2_5 | SIM_TVD_B2_T507,
  SIM_TVD_BSP = SIM_TVD_B1 | SIM_TVD_B2,
  SIM_TVD_VENDOR = SIM_TVD_LEGACY | SIM_TVD_BSP,
} SimTvdGeneration;

typedef struct _SimTvd SimTvd;
typedef struct _SimTvdNode SimTvdNode;

typedef struct
{
  const gchar *name;
  SimTvdGeneration generation;
  const gchar *driver;
  /* NULL for "tvd" and the decoder's number. */
  const gchar *card;
  guint first_node, n_nodes;
  guint min_buffers, max_buffers;
  /* What a decoder writes without a signal. */
  SimTvdContent no_signal;
  /* -ENOTTY leaves the request to the controls and the queue. */
  int (*ioctl) (SimTvdNode *node, guint32 request, void *arg);
} SimTvdVariant;

/* The four cameras that a handle's options describe. They run from the
 * handle's first open, whatever the decoders do. */
typedef struct
{
  SimHandle *handle;
  /* The frame that is being sent. */
  guint64 frame;
  gint64 start_ns, end_ns;
  gboolean pal;
  gint64 relock_ns;
  /* A bit for each input that a decoder can lock to. */
  guint locked;
  /* The frame after the last STREAMOFF, for `stall-once`. */
  guint64 restart_frame;
} SimTvdSource;

struct _SimTvdNode
{
  SimTvd *tvd;
  guint decoder;
  gboolean mosaic;
  SimQueue *queue;
  SimControls *controls;
  SimTvdColor color;
  /* The mosaic's open has marked the decoder as taken. */
  gboolean marked;
  /* A bit for each decoder whose clocks that open has started. */
  guint clocked;
  guint n_streams;

  /* The one opener, or NULL, and what is reset for it. */
  SimFile *file;
  SimTvdSource *source;
  SimTvdSetup setup;
  gboolean configured;
  gint64 settled_ns;
  guint input;
  struct v4l2_fract interval;
  guint n_enumerations;
  /* The driver believes that it runs, but the hardware was not started. */
  gboolean wedged;

  guint32 n_uses[VIDEO_MAX_FRAME];
  /* Read without the lock, while DQBUF keeps the buffer from the hardware. */
  SimTvdPicture pictures[VIDEO_MAX_FRAME];
  gboolean running;
  guint32 n_frames;
  gint64 due_ns;
};

struct _SimTvd
{
  const SimTvdVariant *variant;
  GPtrArray *sources;
  SimTvdNode nodes[SIM_TVD_MAX_NODES];
  guint8 raw_data[SIM_TVD_RAW_BYTES];
};

static inline gboolean
sim_tvd_is (const SimTvdNode *node, guint generations)
{
  return (node->tvd->variant->generation & generations) != 0;
}

/* simtvdsource.c */

SimTvdSource *sim_tvd_source_new (SimHandle *handle);

void sim_tvd_source_free (gpointer data);

void sim_tvd_source_advance (SimTvdSource *self);

/* simtvdnode.c */

void sim_tvd_node_init (
    SimTvdNode *self, SimTvd *tvd, SimBoard *board, guint index);

/* One composite picture of the node's own decoder. */
SimTvdSetup sim_tvd_node_single (const SimTvdNode *self, gboolean pal);

void sim_tvd_node_configure (SimTvdNode *self, const SimTvdSetup *setup);

/* A bit for each input whose status register shows a lock. */
guint sim_tvd_node_status (const SimTvdNode *self);

/* Lets time pass with the board unlocked. FALSE if the node was closed. */
gboolean sim_tvd_node_wait (SimTvdNode *self, gint64 duration_ns);

/* The format as a well-behaved driver reports it. */
struct v4l2_pix_format sim_tvd_node_format (
    const SimTvdNode *self, const SimTvdSetup *setup);

int sim_tvd_enum_format (
    struct v4l2_fmtdesc *desc, const guint32 *fourccs, guint n_fourccs);

/* simtvdstream.c */

void sim_tvd_stream_init (SimTvdNode *self, SimBoard *board);

int sim_tvd_stream_ioctl (SimTvdNode *self, guint32 request, void *arg);

/* The source's present frame starts or ends. */
void sim_tvd_stream_frame_start (SimTvdNode *self);

void sim_tvd_stream_frame_end (SimTvdNode *self);

/* The drivers: simtvdlegacy.c, simtvdbsp.c and simtvdplain.c */

int sim_tvd_legacy_ioctl (SimTvdNode *self, guint32 request, void *arg);

SimControls *sim_tvd_legacy_controls (SimBoard *board);

int sim_tvd_bsp_ioctl (SimTvdNode *self, guint32 request, void *arg);

SimControls *sim_tvd_bsp_controls (SimTvdNode *self, SimBoard *board);

int sim_tvd_plain_ioctl (SimTvdNode *self, guint32 request, void *arg);
