/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pixel formats, and how a row of pixels is written to memory. */

#pragma once

#include <glib.h>

#define SIM_MAX_PLANES 3

typedef enum
{
  SIM_PACKING_RAW,
  SIM_PACKING_RAW_MIPI,
  SIM_PACKING_YUV_PLANAR,
  SIM_PACKING_YUV_SEMIPLANAR,
  SIM_PACKING_YUV_INTERLEAVED,
  SIM_PACKING_RGB,
  SIM_PACKING_COMPRESSED,
} SimPacking;

typedef struct
{
  guint32 fourcc;
  guint32 mbus_code;
  SimPacking packing;
  /* Per sample if raw, else per pixel of the first plane. */
  guint bits;
  /* The components in memory order, as indices into YUV or RGB. */
  guint8 order[4];
  /* Rows of the picture per row of chroma. */
  guint chroma_step;
  /* Each plane has a memory of its own. */
  gboolean separate;
} SimFormat;

/* Where the hardware really writes, whatever its driver reports. */
typedef struct
{
  const SimFormat *format;
  guint width, height;
  guint n_planes;
  guint stride[SIM_MAX_PLANES];
  gsize offset[SIM_MAX_PLANES];
  guint n_memories;
  gsize size[SIM_MAX_PLANES];
} SimLayout;

/* NULL past the end. */
const SimFormat *sim_format_nth (guint index);

const SimFormat *sim_format_find (guint32 fourcc);

gboolean sim_format_is_raw (const SimFormat *format);

/* The bytes that @width pixels take in the first plane. */
guint sim_format_row_size (const SimFormat *format, guint width);

/* How far apart two sizes are, for drivers that take the nearest. */
gint64 sim_size_distance (
    guint width, guint height, guint other_width, guint other_height);

/* @rows is @height plus the rows of padding below each plane. */
void sim_layout_init (SimLayout *self, const SimFormat *format, guint width,
    guint height, guint stride, guint rows);

/* Both writers leave garbage in the row's padding. @samples is readable up to a
 * multiple of four. */
void sim_layout_write_raw (const SimLayout *self, guint8 *const memory[],
    guint y, const guint16 *samples);

/* @components are Y, U and V or R, G and B, each at full width. */
void sim_layout_write_color (const SimLayout *self, guint8 *const memory[],
    guint y, guint8 *const components[3]);
