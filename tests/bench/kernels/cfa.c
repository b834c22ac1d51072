/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels for 4x4 mosaics. */

#include "gst/isp/kernels/gstcamispcfakernels.h"
#include "tests/bench/kernels/check.h"

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_isp_cfa, (c)->features)

static GstCamIspCfaWeights weights;
static GstCamIspCfaLevels levels;

static void
draw_settings (int round)
{
  weights.n_taps = round == 1 ? GST_CAM_ISP_CFA_MAX_TAPS
                              : (int) pick (1, GST_CAM_ISP_CFA_MAX_TAPS);
  weights.shift = (int) pick (1, 4);
  for (int t = 0; t < GST_CAM_ISP_CFA_MAX_TAPS; t++) {
    for (int lane = 0; lane < 2; lane++)
      weights.weights[t][lane] = (int16_t) pick (-INT16_MAX, INT16_MAX);
  }
  levels.black = (int16_t) pick (0, INT16_MAX);
  levels.white = (int16_t) pick (0, INT16_MAX);
  levels.share = (int16_t) pick (0, INT16_MAX);
  levels.tolerance = (int16_t) pick (0, round % 2 ? 100 : INT16_MAX);
}

/* Any number of different ones, none of them in the first line. */
static const uint16_t *
source (const Call *c, int index)
{
  return c->lines[1 + index / 2].half[index % 2] + index % 5 - 2;
}

static void
call_scale (const Call *c)
{
  KERNELS (c)->narrow (c->lines->half[0], c->cells);
  KERNELS (c)->widen (c->lines->half[1], c->cells);
}

static void
call_mend (const Call *c)
{
  const uint16_t *neighbours[GST_CAM_ISP_CFA_NEIGHBOURS][2];

  /* Few different ones leave more pixels outside their range. */
  for (int i = 0; i < 2 * GST_CAM_ISP_CFA_NEIGHBOURS; i++)
    neighbours[i / 2][i % 2] = source (c, i % (2 << c->variant));
  KERNELS (c)->mend (c->lines->half[0], c->lines->half[1],
      (const uint16_t *const(*)[2]) neighbours, &levels, c->cells);
}

static void
call_filter (const Call *c)
{
  const uint16_t *taps[GST_CAM_ISP_CFA_MAX_TAPS];

  for (int t = 0; t < GST_CAM_ISP_CFA_MAX_TAPS; t++)
    taps[t] = source (c, t);
  KERNELS (c)->filter (c->lines->half[0], taps, &weights, c->cells);
}

static void
call_choose (const Call *c)
{
  GstCamIspCfaSteps steps;

  for (int a = 0, n = 0; a < 2; a++) {
    for (int k = 0; k < 2 * GST_CAM_ISP_CFA_STEPS; k++)
      steps.ends[a][k / 2][k % 2] = source (c, n++);
  }
  KERNELS (c)->choose (c->lines->half[0], c->lines->half[1], &steps, c->cells);
}

static void
call_subtract (const Call *c)
{
  const uint16_t *around[GST_CAM_ISP_CFA_AROUND];

  for (int k = 0; k < GST_CAM_ISP_CFA_AROUND; k++)
    around[k] = source (c, k % (1 + 3 * c->variant));
  KERNELS (c)->subtract (
      c->lines->half[0], c->lines->half[1], around, &levels, c->cells);
}

const Kernel cfa_kernels[] = {
  { "cfa narrow, widen", call_scale, UINT16_MAX, NULL },
  { "cfa mend", call_mend, INT16_MAX, draw_settings },
  { "cfa filter", call_filter, INT16_MAX, draw_settings },
  { "cfa choose", call_choose, INT16_MAX, NULL },
  { "cfa subtract", call_subtract, INT16_MAX, draw_settings },
  { NULL, NULL, 0, NULL },
};
