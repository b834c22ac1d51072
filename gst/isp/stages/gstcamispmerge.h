/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Merges the exposures of a bracket as their rows are read, and maps the result
 * into the range of one exposure, so that the stages need not know. Nothing
 * carries over from frame to frame. */

#pragma once

#include "gst/isp/kernels/gstcamispmergekernels.h"
#include "gst/isp/stages/gstcamispstage.h"

/* The map has a node for each zone, which is sampled at 3x3 cells. */
#define GST_CAM_ISP_MERGE_COLUMNS 32
#define GST_CAM_ISP_MERGE_ROWS 24
#define GST_CAM_ISP_MERGE_SAMPLES 3
#define GST_CAM_ISP_MERGE_ACROSS \
  (GST_CAM_ISP_MERGE_COLUMNS * GST_CAM_ISP_MERGE_SAMPLES)
#define GST_CAM_ISP_MERGE_DOWN \
  (GST_CAM_ISP_MERGE_ROWS * GST_CAM_ISP_MERGE_SAMPLES)

struct GstCamIspMerge
{
  /* Without shorter exposures while off. */
  GstCamIspMergePlan plan;
  const GstCamIspMergeKernels *kernels;
  /* From the window's origin on. */
  GstCamIspExposure shorter[GST_CAM_ISP_MAX_SHORTER];
  /* See gst_cam_isp_core_get_highlight(). */
  double highlight;

  /* The sampled cells of each exposure, and their merged levels. */
  uint16_t samples[GST_CAM_ISP_MERGE_DOWN][2 * (1 + GST_CAM_ISP_MAX_SHORTER)][2]
                  [GST_CAM_ISP_MERGE_ACROSS];
  int16_t levels[GST_CAM_ISP_MERGE_DOWN][GST_CAM_ISP_MERGE_ACROSS];
  /* The rows of slopes, offsets and wariness, each with a value for each cell.
   */
  int16_t *map;
  size_t pitch;
};

/* Comes first. Takes the digital gain that it applies out of @params, and puts
 * it into their noise. */
void gst_cam_isp_merge_update (
    GstCamIspJob *job, GstCamIspParams *params, const GstCamIspFormat *whole);

/* The pair of rows that row @index of the samples lies on. */
int gst_cam_isp_merge_find_pair (const GstCamIspJob *job, int index);

/* Takes the two @lines of that pair, of one @exposure; 0 is the longest. */
void gst_cam_isp_merge_sample (const GstCamIspJob *job, int index, int exposure,
    const GstCamIspLine *lines);

/* Makes the map of all samples. */
void gst_cam_isp_merge_finish (const GstCamIspJob *job);

/* @lines are those of the pair at row @y, two for each exposure. The first two
 * get the result. */
void gst_cam_isp_merge_run (
    const GstCamIspJob *job, const GstCamIspLine *lines, int y);
