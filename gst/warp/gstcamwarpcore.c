/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/warp/gstcamwarpcore.h"

#include <stdlib.h>
#include <string.h>

#include "gst/isp/gstcamispminmax.h"
#include "gst/isp/gstcamispworkers.h"

#define RUN GST_CAM_WARP_RUN
/* Threads take this many rows at a time, and go through them a run wide, so
 * that mesh and sources stay in the first cache. */
#define STRIP GST_CAM_WARP_MAX_STEP
/* Packed pixels that are fetched from the input at once. */
#define PIECE 2048

typedef struct
{
  int n_layers;
  GstCamWarpLayer layers[2];
  /* Of packed 4:2:2: which layer has one channel, and which has two. */
  int luma, chroma;
  /* Of the frame in hand. */
  GstCamWarpPlane memory;
} Plane;

struct GstCamWarpCore
{
  GstCamIspWorkers *workers;
  Plane planes[GST_CAM_WARP_MAX_PLANES];
  int n_planes;
  /* Of the highest plane. */
  int n_strips;
};

GstCamWarpCore *
gst_cam_warp_core_new (
    const GstCamWarpPlaneFormat *planes, int n_planes, int n_threads)
{
  GstCamWarpCore *self = calloc (1, sizeof *self);
  bool good;

  if (!self)
    return NULL;

  self->n_planes = n_planes;
  self->workers =
      gst_cam_isp_workers_new (min (n_threads, GST_CAM_ISP_MAX_THREADS));
  good = self->workers != NULL;
  for (int p = 0; p < n_planes; p++) {
    const GstCamWarpLayerFormat *formats = planes[p].layers;
    Plane *plane = &self->planes[p];

    plane->n_layers = planes[p].n_layers;
    plane->luma = formats[0].n_channels != 1;
    plane->chroma = !plane->luma;
    for (int l = 0; good && l < plane->n_layers; l++)
      good = gst_cam_warp_layer_init (&plane->layers[l], &formats[l]);
    self->n_strips =
        max (self->n_strips, (formats[0].grid.size[1] + STRIP - 1) / STRIP);
  }
  if (good)
    return self;
  gst_cam_warp_core_free (self);
  return NULL;
}

void
gst_cam_warp_core_free (GstCamWarpCore *self)
{
  if (!self)
    return;

  gst_cam_isp_workers_free (self->workers);
  for (int p = 0; p < self->n_planes; p++) {
    for (int l = 0; l < self->planes[p].n_layers; l++)
      gst_cam_warp_layer_clear (&self->planes[p].layers[l]);
  }
  free (self);
}

int
gst_cam_warp_core_set_view (GstCamWarpCore *self, const GstCamLensView *view)
{
  for (int p = 0; p < self->n_planes; p++) {
    for (int l = 0; l < self->planes[p].n_layers; l++) {
      if (!gst_cam_warp_layer_set_view (&self->planes[p].layers[l], view))
        return 0;
    }
  }
  return self->planes[0].layers[0].mesh->step;
}

/* Takes in the part of row @y that the mesh reaches. */
static void
load_row (const Plane *plane, int y)
{
  const GstCamWarpLayer *layer = plane->layers;
  const GstCamWarpMesh *mesh = layer->mesh;
  const uint8_t *row = plane->memory.in + y * plane->memory.in_stride;
  const int x = mesh->first[0];

  if (y >= mesh->first[1] && y < mesh->end[1])
    gst_cam_warp_layer_write (layer,
        row + (ptrdiff_t) x * layer->format.n_channels, x, y, mesh->end[0] - x);
}

static void
load_packed_row (const Plane *plane, int y)
{
  const GstCamWarpLayer *luma = &plane->layers[plane->luma];
  const GstCamWarpLayer *chroma = &plane->layers[plane->chroma];
  const uint8_t *row = plane->memory.in + y * plane->memory.in_stride;
  const int first = min (luma->mesh->first[0] / 2, chroma->mesh->first[0]);
  const int end = max ((luma->mesh->end[0] + 1) / 2, chroma->mesh->end[0]);
  uint8_t cached[2 * PIECE], bytes[2][PIECE];
  uint8_t *const lines[] = { bytes[0], bytes[1] };

  if (y < min (luma->mesh->first[1], chroma->mesh->first[1]) ||
      y >= max (luma->mesh->end[1], chroma->mesh->end[1]))
    return;

  for (int pair = first; pair < end; pair += PIECE / 2) {
    const int n = min (end - pair, PIECE / 2);

    memcpy (cached, row + (size_t) pair * 4, (size_t) n * 4);
    luma->kernels->split (lines, cached, 2 * n);
    gst_cam_warp_layer_write (luma, lines[plane->luma], 2 * pair, y,
        min (2 * n, luma->format.grid.size[0] - 2 * pair));
    gst_cam_warp_layer_write (chroma, lines[plane->chroma], pair, y, n);
  }
}

static void
load_strip (void *data, int strip)
{
  const GstCamWarpCore *self = data;

  for (int p = 0; p < self->n_planes; p++) {
    const Plane *plane = &self->planes[p];
    const int end =
        min ((strip + 1) * STRIP, plane->layers->format.grid.size[1]);

    for (int y = strip * STRIP; y < end; y++)
      (plane->n_layers == 1 ? load_row : load_packed_row) (plane, y);
  }
}

static void
make_run (const Plane *plane, int x, int y, int n)
{
  gst_cam_warp_layer_read (plane->layers,
      plane->memory.out + y * plane->memory.out_stride +
          (ptrdiff_t) x * plane->layers->format.n_channels,
      x, y, n);
}

/* @pair and @n count chroma, whose run goes with two of luma. */
static void
make_packed_run (const Plane *plane, int pair, int y, int n)
{
  const GstCamWarpLayer *luma = &plane->layers[plane->luma];
  uint8_t bytes[2][2 * RUN];
  uint8_t *const lines[] = { bytes[0], bytes[1] };

  for (int at = 0; at < 2 * n; at += RUN)
    gst_cam_warp_layer_read (
        luma, lines[plane->luma] + at, 2 * pair + at, y, min (2 * n - at, RUN));
  gst_cam_warp_layer_read (
      &plane->layers[plane->chroma], lines[plane->chroma], pair, y, n);
  luma->kernels->join (
      plane->memory.out + y * plane->memory.out_stride + (ptrdiff_t) pair * 4,
      lines, 2 * n);
}

static void
make_strip (void *data, int strip)
{
  const GstCamWarpCore *self = data;

  for (int p = 0; p < self->n_planes; p++) {
    const Plane *plane = &self->planes[p];
    const bool packed = plane->n_layers > 1;
    const int *size =
        plane->layers[packed ? plane->chroma : 0].format.grid.size;
    const int end = min ((strip + 1) * STRIP, size[1]);

    for (int x = 0; x < size[0]; x += RUN) {
      for (int y = strip * STRIP; y < end; y++)
        (packed ? make_packed_run : make_run) (
            plane, x, y, min (size[0] - x, RUN));
    }
  }
}

void
gst_cam_warp_core_process (GstCamWarpCore *self, const GstCamWarpPlane *planes)
{
  for (int p = 0; p < self->n_planes; p++)
    self->planes[p].memory = planes[p];
  gst_cam_isp_workers_run (self->workers, load_strip, self, self->n_strips);
  gst_cam_isp_workers_run (self->workers, make_strip, self, self->n_strips);
}
