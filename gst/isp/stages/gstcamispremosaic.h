/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a 4x4 mosaic into the Bayer mosaic of the format's order, or into its
 * infrared picture, as the rows are read. No later stage knows of it. */

#pragma once

#include "gst/isp/stages/gstcamispcfaplan.h"
#include "gst/isp/stages/gstcamispstage.h"

struct GstCamIspRemosaic
{
  const GstCamIspCfaKernels *kernels;
  GstCamIspCfaPlan plan;
  GstCamIspCfaLevels levels;
  bool mends;
  /* Counts the frames. */
  unsigned serial;
  /* The frame's mean in each colour, from 0 to 1; no other has the infrared. */
  double light[GST_CAM_CFA_N_COLOURS];
};

/* What a band keeps of one exposure. */
typedef struct GstCamIspRemosaicRows GstCamIspRemosaicRows;

/* For each frame. Does nothing unless the format has a 4x4 pattern. */
void gst_cam_isp_remosaic_update (
    const GstCamIspJob *job, const GstCamIspParams *params);

/* Tells @stats of the visible light that an infrared picture leaves out. */
void gst_cam_isp_remosaic_annotate (
    const GstCamIspJob *job, GstCamStats *stats);

/* For windows up to @width. Is freed with free(); NULL if memory is short. */
GstCamIspRemosaicRows *gst_cam_isp_remosaic_rows_new (
    int width, GstCamIspPacking packing);

/* Makes the two @lines from row @y of the window at @raw, as if unpacked. */
void gst_cam_isp_remosaic_run (GstCamIspRemosaicRows *self,
    const GstCamIspJob *job, const uint8_t *raw, ptrdiff_t stride, int y,
    const GstCamIspLine *lines);
