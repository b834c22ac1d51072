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
} IspFixture;

/* The code of colour @c (0 to 2) at a pixel, on an 8-bit scale. */
typedef gdouble (*Scene) (gint x, gint y, gint c, gconstpointer data);

typedef struct
{
  gint bits;
  gboolean packed;
} Depth;

/* The rows of `depths`. */
enum
{
  BITS_8,
  BITS_10,
  BITS_12,
  BITS_14,
  BITS_16,
  PACKED_10,
  PACKED_12,
  PACKED_14,
  N_DEPTHS,
};

extern const Depth depths[N_DEPTHS];

IspFixture *isp_fixture_new (gint width, gint height, gint order, gint depth,
    Scene scene, gconstpointer data);

/* For a 4x4 pattern. @scene is also asked for colour 3, the infrared. */
IspFixture *isp_fixture_new_cfa (gint width, gint height, const gchar *letters,
    gint depth, Scene scene, gconstpointer data);

void isp_fixture_free (IspFixture *fixture);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (IspFixture, isp_fixture_free)

gint colour_at (GstCamBayerOrder order, gint x, gint y);

/* To RGB or NV12. */
void develop (IspFixture *fixture);

/* Of RGB. */
gint pixel (const IspFixture *fixture, gint x, gint y, gint c);
