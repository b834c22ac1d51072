/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispcfakernels.h"

#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

static void
narrow_c (uint16_t *samples, int cells)
{
  for (int i = 0; i < cells; i++)
    samples[i] >>= 1;
}

static void
widen_c (uint16_t *samples, int cells)
{
  for (int i = 0; i < cells; i++)
    samples[i] = (uint16_t) (samples[i] << 1);
}

static void
mend_c (uint16_t *out, const uint16_t *own,
    const uint16_t *const (*neighbours)[2], const GstCamIspCfaLevels *levels,
    int cells)
{
  for (int i = 0; i < cells; i++) {
    int low = INT16_MAX, high = 0, margin;

    for (int k = 0; k < GST_CAM_ISP_CFA_NEIGHBOURS; k++) {
      low = min (low, neighbours[k][i & 1][i]);
      high = max (high, neighbours[k][i & 1][i]);
    }
    margin = high - low + levels->tolerance;
    out[i] = own[i] - high > margin + max (high - levels->black, 0) / 4 ||
            low - own[i] > margin + max (low - levels->black, 0) / 2
        ? (uint16_t) ((low + high + 1) / 2)
        : own[i];
  }
}

static void
filter_c (uint16_t *restrict out, const uint16_t *const *taps,
    const GstCamIspCfaWeights *weights, int cells)
{
  for (int i = 0; i < cells; i++)
    out[i] = 0;
  for (int t = 0; t < weights->n_taps; t++) {
    const int16_t even = weights->weights[t][0], odd = weights->weights[t][1];

    for (int i = 0; i < cells; i++)
      out[i] = (uint16_t) (out[i] +
          gst_cam_isp_mul (
              (int16_t) taps[t][i], (int16_t) (i & 1 ? odd : even)));
  }
  for (int i = 0; i < cells; i++)
    out[i] =
        (uint16_t) (clamp ((int16_t) out[i], 0, INT16_MAX >> weights->shift)
            << weights->shift);
}

static void
choose_c (uint16_t *across, const uint16_t *down,
    const GstCamIspCfaSteps *steps, int cells)
{
  for (int i = 0; i < cells; i++) {
    int change[2] = { 0, 0 };

    for (int a = 0; a < 2; a++) {
      for (int k = 0; k < GST_CAM_ISP_CFA_STEPS; k++)
        change[a] += abs (steps->ends[a][k][0][i] - steps->ends[a][k][1][i]);
      change[a] = min (change[a], UINT16_MAX) / 2;
    }
    if (change[0] > change[1] + change[1] / 2)
      across[i] = down[i];
    else if (change[1] <= change[0] + change[0] / 2)
      across[i] = (uint16_t) ((across[i] + down[i] + 1) / 2);
  }
}

/* At half the scale, since twice the infrared may be taken. */
static void
subtract_c (uint16_t *colour, const uint16_t *infrared,
    const uint16_t *const *around, const GstCamIspCfaLevels *levels, int cells)
{
  for (int i = 0; i < cells; i++) {
    const int wanted = gst_cam_isp_mul (
        (int16_t) (infrared[i] - levels->black), levels->share);
    int peak = 0, room;

    for (int k = 0; k < GST_CAM_ISP_CFA_AROUND; k++)
      peak = max (peak, around[k][i]);
    room =
        clamp (levels->white - peak, 0, INT16_MAX >> GST_CAM_ISP_CFA_FADE_BITS)
        << (GST_CAM_ISP_CFA_FADE_BITS - 1);
    colour[i] = (uint16_t) (2 *
        clamp (colour[i] / 2 - clamp (wanted, -room, room), 0, INT16_MAX / 2));
  }
}

const GstCamIspCfaKernels gst_cam_isp_cfa_c = {
  .narrow = narrow_c,
  .widen = widen_c,
  .mend = mend_c,
  .filter = filter_c,
  .choose = choose_c,
  .subtract = subtract_c,
};
