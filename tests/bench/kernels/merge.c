/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Merging exposures. */

#include <math.h>
#include <stdlib.h>

#include "gst/isp/stages/gstcamispmerge.h"
#include "tests/bench/kernels/check.h"

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_isp_merger, (c)->features)
#define STOP GST_CAM_ISP_STOP

static GstCamIspMerge merge;
static int16_t map[5][MAX_CELLS + GST_CAM_ISP_BLOCK];

static void
draw_merge (int round)
{
  static GstCamIspJob job = { .merge = &merge };
  static const uint8_t raw[1];
  const GstCamIspFormat format = { .width = 2, .height = 2, .bits = 12 };
  GstCamIspParams params;

  gst_cam_isp_params_init (&params, format.bits);
  params.black_level = pick (0, 4000);
  params.settings.digital_gain = pick (0.5, 32);
  params.noise_shot = pick (0, 0.05);
  params.noise_floor = pick (0, 0.01);
  params.n_shorter = round % 2 ? 1 : 2;
  for (int e = 0; e < params.n_shorter; e++)
    params.shorter[e] = (GstCamIspExposure){ raw, 0, exp2 (pick (0, 12)) };
  gst_cam_isp_merge_update (&job, &params, &format);
  free (merge.map);
  merge.map = NULL;

  for (int i = 0; i < MAX_CELLS; i++) {
    for (int k = 0; k < 2; k++) {
      map[k][i] = (int16_t) pick (-STOP, 0);
      map[2 + k][i] = (int16_t) pick (-24 * STOP, 24 * STOP);
    }
    map[4][i] = (int16_t) pick (0, 1);
  }
}

static void
call_measure (const Call *c)
{
  KERNELS (c)->measure (
      (int16_t *) c->lines[6].half[0], c->lines, c->cells, &merge.plan, map[4]);
}

static void
call_merge (const Call *c)
{
  const GstCamIspMergeRow row = { { map[0], map[1] }, { map[2], map[3] },
    85 * c->variant, map[4] };

  KERNELS (c)->merge (c->lines, c->cells, &merge.plan, &row);
}

const Kernel merge_kernels[] = {
  { "merge_measure", call_measure, UINT16_MAX, draw_merge },
  { "merge", call_merge, UINT16_MAX, draw_merge },
  { 0 },
};
