/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/warp/gstcamwarplayer.h"

#include <stdlib.h>
#include <string.h>

#define CACHE_LINE 64

bool
gst_cam_warp_layer_init (
    GstCamWarpLayer *self, const GstCamWarpLayerFormat *format)
{
  const int width = format->grid.size[0] + 2 * GST_CAM_WARP_BORDER;
  const int height = format->grid.size[1] + 2 * GST_CAM_WARP_BORDER;
  /* The odd factor spreads a column over the cache's sets. */
  const int stride = ((width + CACHE_LINE - 1) / CACHE_LINE | 1) * CACHE_LINE;
  const size_t size = (size_t) format->n_channels, row = stride * size;

  *self = (GstCamWarpLayer){
    .format = *format,
    .kernels =
        GST_CAM_ISP_PICK (gst_cam_warp_kernels, gst_cam_isp_cpu_features ()),
    .bounds = { stride, { width - 2, height - 2 } },
  };
  self->copy = calloc (1, row * height + GST_CAM_WARP_SLACK);
  if (!self->copy)
    return false;

  for (size_t i = 0; i < row; i++)
    self->copy[i] = format->black[i % size];
  for (int y = 1; y < height; y++)
    memcpy (self->copy + y * row, self->copy, row);
  return true;
}

bool
gst_cam_warp_layer_set_view (GstCamWarpLayer *self, const GstCamLensView *view)
{
  free (self->mesh);
  self->mesh = gst_cam_warp_mesh_new (&self->format.grid, view);
  return self->mesh != NULL;
}

void
gst_cam_warp_layer_clear (GstCamWarpLayer *self)
{
  free (self->copy);
  free (self->mesh);
}

void
gst_cam_warp_layer_write (
    const GstCamWarpLayer *self, const uint8_t *pixels, int x, int y, int n)
{
  const int offset =
      (y + GST_CAM_WARP_BORDER) * self->bounds.stride + x + GST_CAM_WARP_BORDER;
  const size_t size = (size_t) self->format.n_channels;

  memcpy (self->copy + offset * size, pixels, n * size);
}

void
gst_cam_warp_layer_read (
    const GstCamWarpLayer *self, uint8_t *pixels, int x, int y, int n)
{
  const GstCamWarpMesh *mesh = self->mesh;
  const int bits = __builtin_ctz ((unsigned) mesh->step);
  _Alignas(CACHE_LINE) GstCamWarpTaps taps;
  _Alignas(CACHE_LINE)
      uint8_t made[GST_CAM_WARP_MAX_CHANNELS * GST_CAM_WARP_RUN];
  const int size = self->format.n_channels;

  self->kernels->locate (&taps,
      &mesh->spans[(y >> bits) * mesh->n_runs + x / GST_CAM_WARP_RUN],
      (y & (mesh->step - 1)) << (15 - bits), &self->bounds, n);
  self->kernels->sample (n < GST_CAM_WARP_RUN ? made : pixels, self->copy,
      self->bounds.stride, size, &taps, n);
  if (n < GST_CAM_WARP_RUN)
    memcpy (pixels, made, (size_t) n * size);
}
