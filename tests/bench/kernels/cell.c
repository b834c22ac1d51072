/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Colour by cells, and what follows it. */

#include "tests/bench/kernels/check.h"

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_isp_cell, (c)->features)

static GstCamIspPolish polish;

static int
weight (void)
{
  return coding.dots->weights[0] + coding.dots->weights[1] +
      coding.dots->weights[2];
}

static void
draw_polish (int round)
{
  (void) round;
  polish = (GstCamIspPolish){ (int16_t) pick (0, GST_CAM_ISP_MID_LUMA),
    (int16_t) pick (0, 4096), (int16_t) pick (0, 16384) };
}

static void
call_colours (const Call *c)
{
  KERNELS (c)->colours (
      c->lines, c->lines + 2, c->lines + 4, c->cells, &plan.matrix);
}

static void
call_yuv (const Call *c)
{
  KERNELS (c)->yuv (c->lines->half[0], c->lines + 1, c->lines + 2, c->cells,
      coding.dots, weight ());
}

static void
call_luma (const Call *c)
{
  KERNELS (c)->luma (c->lines, c->lines + 2, c->lines[4].half[0], c->cells,
      &plan.curve, weight ());
}

static void
call_polish (const Call *c)
{
  KERNELS (c)->polish (c->lines, c->lines + 1, c->cells, &polish);
}

static void
call_pack (const Call *c)
{
  if (c->variant % 2)
    KERNELS (c)->pack_pairs (c->out[0], c->lines, c->cells);
  else
    KERNELS (c)->pack_planes (c->out[0], c->out[1], c->lines, c->cells);
}

const Kernel cell_kernels[] = {
  { "cell_colours", call_colours, GST_CAM_ISP_MOSAIC_WHITE, draw_plan },
  { "cell_yuv", call_yuv, GST_CAM_ISP_DISPLAY_WHITE, draw_plan },
  { "cell_luma", call_luma, GST_CAM_ISP_MOSAIC_WHITE, draw_plan },
  { "polish", call_polish, 24000, draw_polish },
  { "cell_pack", call_pack, 8191, NULL },
  { 0 },
};
