/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Straightens pictures of 8-bit samples. */

#pragma once

#include <stddef.h>

#include "gst/warp/gstcamwarplayer.h"

#define GST_CAM_WARP_MAX_SIZE 16384
/* Three, for each of two fields. */
#define GST_CAM_WARP_MAX_PLANES 6

typedef struct
{
  /* Two for packed 4:2:2, whose bytes take turns; else one. */
  int n_layers;
  GstCamWarpLayerFormat layers[2];
} GstCamWarpPlaneFormat;

typedef struct
{
  const uint8_t *in;
  uint8_t *out;
  ptrdiff_t in_stride, out_stride;
} GstCamWarpPlane;

typedef struct GstCamWarpCore GstCamWarpCore;

/* NULL if memory is short. */
GstCamWarpCore *gst_cam_warp_core_new (
    const GstCamWarpPlaneFormat *planes, int n_planes, int n_threads);

void gst_cam_warp_core_free (GstCamWarpCore *self);

/* Comes before the first frame. Returns the step of the first layer's mesh; or
 * 0 if memory is short, and then the core can only be freed. */
int gst_cam_warp_core_set_view (
    GstCamWarpCore *self, const GstCamLensView *view);

/* The bytes are the same for any number of threads. */
void gst_cam_warp_core_process (
    GstCamWarpCore *self, const GstCamWarpPlane *planes);
