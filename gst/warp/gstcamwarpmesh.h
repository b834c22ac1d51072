/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where each sample of a straight picture lies in the camera's. The lens is
 * traced only at the nodes of a mesh. Pairs of axes are x, y. */

#pragma once

#include "gst/warp/gstcamlensmodel.h"
#include "gst/warp/gstcamwarpkernels.h"

/* Positions count from this many samples before the first, so that all four
 * sources of one beyond the picture can lie in a black border. */
#define GST_CAM_WARP_BORDER 2
/* Every mesh's step divides it. */
#define GST_CAM_WARP_MAX_STEP 16

/* The samples of a plane. */
typedef struct
{
  int size[2];
  /* In pixels of the picture: where the first lies, and how far to the next. */
  double origin[2];
  int pitch[2];
} GstCamWarpGrid;

typedef struct
{
  /* Samples from one node to the next. */
  int step;
  /* The samples that are read: from @first to before @end. */
  int first[2], end[2];
  /* For each @step rows, one for each run. */
  int n_runs;
  GstCamWarpSpan spans[];
} GstCamWarpMesh;

/* Is freed with free(). NULL if memory is short. */
GstCamWarpMesh *gst_cam_warp_mesh_new (
    const GstCamWarpGrid *grid, const GstCamLensView *view);
