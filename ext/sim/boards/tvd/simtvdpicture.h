/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What Allwinner's TV decoders write to memory. */

#pragma once

#include "ext/sim/simformat.h"

#define SIM_TVD_INPUTS 4
#define SIM_TVD_WIDTH 720
#define SIM_TVD_TILED_WIDTH 704
#define SIM_TVD_HEIGHT(pal) ((pal) ? 576U : 480U)

typedef enum
{
  SIM_TVD_COMPOSITE,
  SIM_TVD_YPBPR,
  SIM_TVD_YPBPR_PROGRESSIVE,
} SimTvdInterface;

typedef struct
{
  guint interface;
  gboolean pal;
  /* The hardware is set up in a way that gives no usable picture. */
  gboolean scrambled;
  guint32 fourcc;
  guint cell_width, cell_height;
  guint across, down;
  /* Per input: 0 for off, else its cell, from 1. */
  guint8 cells[SIM_TVD_INPUTS];
} SimTvdSetup;

/* 0, 128, 128 and 0 change nothing. 256 steps of hue are a full turn. */
typedef struct
{
  gint brightness, contrast, saturation, hue;
  gboolean swap_uv;
} SimTvdColor;

typedef enum
{
  SIM_TVD_UNWRITTEN,
  SIM_TVD_BLACK,
  SIM_TVD_BLUE,
  SIM_TVD_GARBAGE,
  SIM_TVD_LIVE,
} SimTvdContent;

typedef struct
{
  SimTvdSetup setup;
  SimTvdColor color;
  SimTvdContent content[SIM_TVD_INPUTS];
  /* The next frame has overwritten the upper half of each cell. */
  gboolean torn;
  guint64 frame;
  gdouble noise;
  guint32 seed;
} SimTvdPicture;

/* FALSE if the frame is empty or too large for any buffer. */
gboolean sim_tvd_setup_layout (const SimTvdSetup *self, SimLayout *layout);

void sim_tvd_fill_garbage (guint8 *memory, gsize size, guint32 seed);

void sim_tvd_picture_paint (const SimTvdPicture *self, guint8 *memory);
