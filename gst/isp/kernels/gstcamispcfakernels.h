/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels that turn a 4x4 mosaic into a 2x2 one. Each makes one half of a
 * line, in which two sites of the pattern take turns: pairs are for its even
 * and its odd cells. Samples have 15 bits. */

#pragma once

#include "gst/isp/kernels/gstcamispkernels.h"

#define GST_CAM_ISP_CFA_MAX_TAPS 20
#define GST_CAM_ISP_CFA_NEIGHBOURS 8
#define GST_CAM_ISP_CFA_AROUND 9
#define GST_CAM_ISP_CFA_STEPS 5
/* Subtraction ends where a pixel nearby clips: it takes at most this power of
 * two times the room that is left. */
#define GST_CAM_ISP_CFA_FADE_BITS 3

typedef struct
{
  int n_taps;
  /* Weights are of 32768 >> @shift. */
  int shift;
  _Alignas(4) int16_t weights[GST_CAM_ISP_CFA_MAX_TAPS][2];
} GstCamIspCfaWeights;

typedef struct
{
  int16_t black;
  /* From where a sample counts as clipped. */
  int16_t white;
  /* Of infrared, that is subtracted; of 16384. */
  int16_t share;
  /* What noise may add to a pixel that is not stuck. */
  int16_t tolerance;
} GstCamIspCfaLevels;

/* Along the row, then the column: pairs of samples that have the same colour.
 */
typedef struct
{
  const uint16_t *ends[2][GST_CAM_ISP_CFA_STEPS][2];
} GstCamIspCfaSteps;

typedef struct
{
  /* From and to unpacked samples, in place. */
  void (*narrow) (uint16_t *samples, int cells);
  void (*widen) (uint16_t *samples, int cells);
  /* Replaces what lies far outside the range of its colour's @neighbours. */
  void (*mend) (uint16_t *out, const uint16_t *own,
      const uint16_t *const (*neighbours)[2], const GstCamIspCfaLevels *levels,
      int cells);
  void (*filter) (uint16_t *out, const uint16_t *const *taps,
      const GstCamIspCfaWeights *weights, int cells);
  /* Leaves in @across the estimate for the direction whose steps are clearly
   * smaller, or else the mean of both. */
  void (*choose) (uint16_t *across, const uint16_t *down,
      const GstCamIspCfaSteps *steps, int cells);
  /* In place. @around has the 3x3 samples of the mosaic. */
  void (*subtract) (uint16_t *colour, const uint16_t *infrared,
      const uint16_t *const *around, const GstCamIspCfaLevels *levels,
      int cells);
} GstCamIspCfaKernels;

GST_CAM_ISP_DECLARE_KERNELS (GstCamIspCfaKernels, gst_cam_isp_cfa);
