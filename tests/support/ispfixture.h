/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One frame through the software ISP, without GStreamer around it. Frames have
 * no padding, so AddressSanitizer sees any access past their last row. */

#pragma once

#include "gst/isp/gstcamispcore.h"
#include "tests/support/pipeline.h"

typedef struct
{
  GstCamIspFormat format;
  GstCamIspParams params;
  GstCamStats stats;
  guint8 *raw;
  gint raw_stride;
  guint8 *out;
  gsize out_size;
} Shot;

/* The code of colour @c (0 to 2) at a pixel, on an 8-bit scale. */
typedef gdouble (*Scene) (gint x, gint y, gint c, gconstpointer data);

typedef struct
{
  gint bits;
  gboolean packed;
} Depth;

#define N_DEPTHS 7
#define BITS_8 0
#define BITS_10 1
#define BITS_16 4
#define PACKED_10 5

extern const Depth depths[N_DEPTHS];

Shot *shot_new (gint width, gint height, gint order, gint depth, Scene scene,
    gconstpointer data);

void shot_free (Shot *shot);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Shot, shot_free)

gint colour_at (GstCamBayerOrder order, gint x, gint y);

/* To RGB or NV12. */
void develop (Shot *shot);

/* Of RGB. */
gint pixel (const Shot *shot, gint x, gint y, gint c);
