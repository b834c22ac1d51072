/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gains of 1 or more that change smoothly over the frame. */

#pragma once

#include "gst/isp/gstcamispparams.h"
#include "gst/isp/kernels/gstcamispmosaickernels.h"

/* Starts zeroed. */
typedef struct
{
  /* Each row of nodes, interpolated to all cells. */
  uint16_t *lines;
  size_t pitch;
  int rows;
  int height;
  int shift;
  /* The largest gain. */
  float most;
} GstCamIspGainMap;

/* The gains are @nodes / @unit, at most 32; the outer nodes lie on the edges
 * of a frame of @size. False if memory is short. */
bool gst_cam_isp_gain_map_set (GstCamIspGainMap *self, const int *size,
    const float *nodes, int columns, int rows, float unit);

void gst_cam_isp_gain_map_clear (GstCamIspGainMap *self);

GstCamIspGainRow gst_cam_isp_gain_map_row (const GstCamIspGainMap *self, int y);
