/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From several exposures of a row of 2x2 cells to one. "Light" is an unpacked
 * sample less black, on the scale of the longest exposure. */

#pragma once

#include "gst/isp/gstcamispparams.h"
#include "gst/isp/kernels/gstcamispkernels.h"

/* Logarithms count stops, and slopes whole ones, with this many fraction bits.
 */
#define GST_CAM_ISP_STOP_SHIFT 10
#define GST_CAM_ISP_STOP (1 << GST_CAM_ISP_STOP_SHIFT)
/* A cell passes from one exposure to the next in 2^this steps. */
#define GST_CAM_ISP_BLEND_SHIFT 4
#define GST_CAM_ISP_MAX_MERGE_STOPS 4

/* How a shorter exposure joins the longer ones. */
typedef struct
{
  /* Its light is (sample - black) * @scale >> @shift, below 2^28. */
  int16_t scale;
  int shift;
  /* It takes over, by one step for each 2^@knee_shift, as the light so far
   * passes @knee, */
  int32_t knee;
  int knee_shift;
  /* or as the sums of a cell differ by more than a quarter and a tolerance: the
   * first one, or the second where the map is `wary`. */
  int32_t tolerances[2];
  int motion_shift;
  /* A cell whose sum is below this, at most 2^26, is mostly noise, and is
   * smoothed and made grey. */
  int32_t faint;
} GstCamIspJoin;

typedef struct
{
  int n_shorter;
  GstCamIspJoin joins[GST_CAM_ISP_MAX_SHORTER];
  uint16_t black;
  /* Each sample's share of a grey cell's sum, in 256ths. */
  int32_t grey[4];
  /* The rest are in stops. This is the longest exposure's white as light, and
   * the 0 of levels. */
  int32_t white;
  int32_t darkest;
  /* The gain's bounds, from -12 to GST_CAM_ISP_MAX_MERGE_STOPS. */
  int32_t least;
  int32_t most;
  /* A result above @shoulder loses the part @squeeze of what is above it. */
  int32_t shoulder;
  int32_t squeeze;
} GstCamIspMergePlan;

/* A cell's gain is its level times a slope, plus an offset. Each has a row of
 * values above and one below. */
typedef struct
{
  const int16_t *slopes[2];
  const int16_t *offsets[2];
  /* The share of the row below, in 256ths. */
  int down;
  const int16_t *wary;
} GstCamIspMergeRow;

/* @lines are two for each exposure, from the longest on. */
typedef struct
{
  /* A cell's level is its brightness in stops. */
  void (*measure) (int16_t *levels, const GstCamIspLine *lines, int cells,
      const GstCamIspMergePlan *plan, const int16_t *wary);
  /* Overwrites the longest exposure. Black and white stay where they are. */
  void (*merge) (const GstCamIspLine *lines, int cells,
      const GstCamIspMergePlan *plan, const GstCamIspMergeRow *row);
} GstCamIspMergeKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspMergeKernels, gst_cam_isp_merger);
