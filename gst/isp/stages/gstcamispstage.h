/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stage of the line pipeline makes one row from the rows around it in the
 * result of the stage before. gstcamispband.c lists the stages. */

#pragma once

#include <string.h>

#include "gst/isp/gstcamisplayout.h"
#include "gst/isp/gstcamispplan.h"
#include "gst/isp/kernels/gstcamispmosaickernels.h"
#include "gst/isp/kernels/gstcamispscalekernels.h"
#include "gst/isp/stages/gstcamispmeter.h"

/* Up and down, and to the sides. */
#define GST_CAM_ISP_MAX_REACH 5
#define GST_CAM_ISP_MAX_SIDE 4
#define GST_CAM_ISP_MAX_PLANES 3
#define GST_CAM_ISP_SCRATCH_LINES 4

#define GST_CAM_ISP_CACHE_LINE 64
/* GCC drops the calls of a function that does nothing but prefetch. */
#define GST_CAM_ISP_PREFETCHER static inline __attribute__ ((always_inline))

typedef struct GstCamIspDecompand GstCamIspDecompand;
typedef struct GstCamIspFilter GstCamIspFilter;
typedef struct GstCamIspRemosaic GstCamIspRemosaic;
typedef struct GstCamIspMerge GstCamIspMerge;
typedef struct GstCamIspScaler GstCamIspScaler;
typedef struct GstCamIspWriter GstCamIspWriter;
typedef struct GstCamIspShading GstCamIspShading;
typedef struct GstCamIspTemporal GstCamIspTemporal;
typedef struct GstCamIspTone GstCamIspTone;

/* What the bands of one frame share. None of them writes to it. */
typedef struct
{
  GstCamIspLayout layout;
  /* With the size of the layout's window, where @frame begins too. */
  GstCamIspFormat format;
  const GstCamIspKernels *kernels;
  const GstCamIspRgbKernels *rgb_kernels;
  const GstCamIspMosaicKernels *mosaic_kernels;
  const GstCamIspCellKernels *cell_kernels;
  const GstCamIspScaleKernels *scale_kernels;
  GstCamIspPlan plan;
  /* Of the canvas, if that is made by cells. */
  GstCamIspCoding cell_coding;
  GstCamIspFrame frame;
  bool use_meter;
  GstCamIspMeter meter;
  /* From the input between its levels to the levelled mosaic. */
  double gains[3];
  /* What stages keep. It starts zeroed, and holds memory only while the stage
   * is on; if memory is short, the stage stays off. */
  GstCamIspMerge *merge;
  GstCamIspDecompand *decompand;
  GstCamIspShading *shading;
  GstCamIspFilter *defects;
  GstCamIspFilter *denoise;
  GstCamIspTemporal *temporal;
  GstCamIspTone *tone;
  GstCamIspRemosaic *remosaic;
  /* From the window to the canvas: one, or one for each place in a cell. */
  GstCamIspScaler *shrinkers;
  /* One for each picture. */
  GstCamIspWriter *writers;
} GstCamIspJob;

/* Lines are aligned to 64 bytes. Past the last cell and its mirror image they
 * hold any value. */
typedef struct
{
  int y;
  int cells;
  /* Bands overlap, so several may make a row, but only one owns it. Only that
   * one may write to memory that outlives the row, such as a frame's history,
   * and no band may read that back in the same frame. */
  bool owned;
  /* in[dy][plane], for dy within the reach. Beyond all four edges the frame is
   * mirrored about its outermost pixels, which keeps the order of colours. */
  const GstCamIspLine *const *in;
  /* For a stage that works in place, this is in[0]. */
  const GstCamIspLine *out;
  /* The next row's result, for a stage that makes pairs. */
  const GstCamIspLine *below;
  int planes;
  /* Shared by the stages of a band: nothing in them lasts to the next row. */
  const GstCamIspLine *scratch;
} GstCamIspRow;

typedef struct
{
  /* How far it looks up and down, in pixels. With any, it may look as far as
   * GST_CAM_ISP_MAX_SIDE to each side. */
  int reach;
  /* The lines in a row of its result. 0 to work in place, without reach. */
  int planes;
  /* It runs on even rows only, and makes the next one too. */
  bool pairs;
  void (*run) (const GstCamIspJob *job, const GstCamIspRow *row);
} GstCamIspStage;

static inline bool
gst_cam_isp_job_is_mono (const GstCamIspJob *job)
{
  return job->format.order == GST_CAM_BAYER_MONO;
}

/* A frame may be smaller than a reach, and is then mirrored again. */
static inline int
gst_cam_isp_mirror (int position, int size)
{
  while (position < 0 || position >= size)
    position = position < 0 ? -position : 2 * (size - 1) - position;
  return position;
}

/* Sets the pixels within any reach beyond each end of a line. */
static inline void
gst_cam_isp_line_mirror (const GstCamIspLine *line, int width)
{
  uint16_t *even = line->half[0], *odd = line->half[1];
  const int last = width / 2 - 1;

  for (int k = 1; width > GST_CAM_ISP_MAX_SIDE && k <= GST_CAM_ISP_MAX_SIDE / 2;
       k++) {
    even[-k] = even[k];
    odd[-k] = odd[k - 1];
    even[last + k] = even[last + 1 - k];
    odd[last + k] = odd[last - k];
  }
  for (int d = 1; width <= GST_CAM_ISP_MAX_SIDE && d <= GST_CAM_ISP_MAX_SIDE;
       d++) {
    const int left = gst_cam_isp_mirror (d, width);
    const int right = width - 1 - left;

    line->half[d & 1][-((d + 1) / 2)] = line->half[d & 1][left / 2];
    line->half[~d & 1][(width - 1 + d) / 2] = line->half[~d & 1][right / 2];
  }
}

static inline void
gst_cam_isp_line_copy (
    const GstCamIspLine *to, const GstCamIspLine *from, int cells)
{
  for (int h = 0; h < 2; h++)
    memcpy (to->half[h], from->half[h], (size_t) cells * sizeof (uint16_t));
}

/* 0 is red, 1 green or monochrome, 2 blue. */
static inline int
gst_cam_isp_colour_at (const GstCamIspJob *job, int x, int y)
{
  const int order = (int) job->format.order;

  if (gst_cam_isp_job_is_mono (job))
    return 1;
  return ((x ^ order) & 1) + ((y ^ order >> 1) & 1);
}
