/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the K510's ISP makes of a shot. Needs no board lock, and takes none. */

#pragma once

#include "ext/sim/simboard.h"
#include "ext/sim/simshot.h"

/* The arithmetic that the core's registers stand for. Compared as bytes. */
typedef struct
{
  /* The sensor's, against those of an IMX219. */
  gdouble sensitivity[3];
  gdouble black_offset, black_ratio;
  gdouble gains[3];
  gdouble color_matrix[3][3];
  /* Rows are Y, Cb and Cr. */
  gdouble yuv_matrix[3][3];
  gdouble contrast, luma, saturation;
  gint64 gamma;
} SimK510Tone;

typedef enum
{
  SIM_K510_NV12,
  SIM_K510_NV16,
  SIM_K510_PLANAR_RGB,
  SIM_K510_ARGB,
} SimK510Packing;

/* What a DMA engine writes. */
typedef struct
{
  SimK510Packing packing;
  guint32 width, height, stride;
  /* From one plane to the next. */
  guint32 plane_rows;
} SimK510Frame;

/* Keeps what does not change from one frame to the next. */
typedef struct _SimK510Painter SimK510Painter;

/* The sensor's R, G and B for @color, from 0 to 1 and with its black level. */
void sim_k510_sense (const SimK510Tone *tone, const SimShot *shot,
    gdouble level, SimColor color, gdouble raw[3]);

/* Y from 0 to 255, Cb and Cr around 0. */
void sim_k510_develop (
    const SimK510Tone *tone, const gdouble raw[3], gdouble yuv[3]);

guint64 sim_k510_frame_size (const SimK510Frame *frame);

/* Belongs to @board. */
SimK510Painter *sim_k510_painter_new (SimBoard *board);

/* The shot's window is scaled to the size of @frame. */
void sim_k510_painter_paint (SimK510Painter *self, const SimShot *shot,
    const SimK510Tone *tone, const SimK510Frame *frame, guint8 *memory);
