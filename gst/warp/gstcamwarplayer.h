/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The channels of a picture that share a grid, such as U and V. A layer keeps
 * a copy of them in a black border: capture memory may be
 * uncached, and a warp reads every byte four times and out of order. */

#pragma once

#include "gst/warp/gstcamwarpmesh.h"

typedef struct
{
  GstCamWarpGrid grid;
  int n_channels;
  uint8_t black[GST_CAM_WARP_MAX_CHANNELS];
} GstCamWarpLayerFormat;

typedef struct
{
  GstCamWarpLayerFormat format;
  const GstCamWarpKernels *kernels;
  GstCamWarpBounds bounds;
  uint8_t *copy;
  GstCamWarpMesh *mesh;
} GstCamWarpLayer;

/* Both are false if memory is short; the layer can then only be cleared. */
bool gst_cam_warp_layer_init (
    GstCamWarpLayer *self, const GstCamWarpLayerFormat *format);

bool gst_cam_warp_layer_set_view (
    GstCamWarpLayer *self, const GstCamLensView *view);

void gst_cam_warp_layer_clear (GstCamWarpLayer *self);

/* Takes @n of the camera's pixels from @x, @y on. */
void gst_cam_warp_layer_write (
    const GstCamWarpLayer *self, const uint8_t *pixels, int x, int y, int n);

/* Makes @n straight pixels, from the start of a run at @x, @y. */
void gst_cam_warp_layer_read (
    const GstCamWarpLayer *self, uint8_t *pixels, int x, int y, int n);
