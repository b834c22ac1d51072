/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The directional demosaics, chroma denoise, sharpening and flipping. */

#include "gst/isp/gstcamispcore.h"
#include "gst/isp/gstcamisprgbplan.h"
#include "gst/isp/stages/gstcamispcurve.h"
#include "tests/bench/kernels/check.h"

#define REACH 3

static GstCamIspRgbPlan rgb_plan;

static void
draw_rgb_plan (int round)
{
  static GstCamIspCurve curve;
  GstCamIspParams params;

  if (round < 2)
    gst_cam_isp_curve_init_gamma (&curve, 0);
  gst_cam_isp_params_init (&params, 10);
  params.settings.red_gain = pick (0, 8);
  params.settings.digital_gain = pick (0.5, 4);
  params.noise_shot = pick (0, 0.01);
  params.noise_floor = pick (0, 0.001);
  params.settings.denoise = pick (0, 4);
  params.settings.sharpness = pick (0, 4);
  gst_cam_isp_rgb_plan_update (&rgb_plan, &params, &curve, false);
}

/* Three lines of result, then seven rows of three planes. */
static const GstCamIspLine *const *
window (const Call *c)
{
  static const GstCamIspLine *rows[2 * REACH + 1];

  for (int r = 0; r <= 2 * REACH; r++)
    rows[r] = &c->lines[3 + 3 * r];
  return &rows[REACH];
}

/* Brings a plane that holds samples of a mosaic down to their range. The
 * time of this counts as the kernel's. */
static void
narrow (const GstCamIspLine *line)
{
  for (int h = 0; h < 2; h++) {
    for (int i = -GST_CAM_ISP_BLOCK; i < MAX_CELLS + GST_CAM_ISP_BLOCK; i++)
      line->half[h][i] &= GST_CAM_ISP_MOSAIC_WHITE;
  }
}

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_isp_rgb, (c)->features)

static void
call_green_fast (const Call *c)
{
  KERNELS (c)->green_fast (c->lines, window (c), c->cells, c->variant & 1);
}

static void
call_green_good (const Call *c)
{
  KERNELS (c)->green_good (c->lines, window (c), c->cells, c->variant & 1);
}

static void
call_green_light (const Call *c)
{
  KERNELS (c)->green_light (c->lines, window (c), c->cells, c->variant & 1);
}

static void
call_differences (const Call *c)
{
  KERNELS (c)->differences (c->lines, window (c), c->cells, c->variant & 1);
}

static void
call_changes (const Call *c)
{
  KERNELS (c)->changes (c->lines, window (c), c->cells);
}

static void
call_green_best (const Call *c)
{
  const GstCamIspLine *const *in = window (c);

  for (int d = -1; d <= 1; d++)
    narrow (&in[d][2]);
  narrow (&in[REACH][0]);
  narrow (&in[REACH][1]);
  KERNELS (c)->green_best (c->lines, in, in[REACH], c->cells, c->variant & 1);
}

static void
call_smooth (const Call *c)
{
  const uint16_t *taps[5];

  for (int k = 0; k < 5; k++)
    taps[k] = c->lines[2 + k].half[0];
  narrow (&c->lines[1]);
  KERNELS (c)->smooth (c->lines[0].half[0], taps, c->lines[1].half[0], c->cells,
      &rgb_plan.chroma_noise[0]);
}

static void
call_soften (const Call *c)
{
  const uint16_t *taps[5];

  for (int k = 0; k < 5; k++)
    taps[k] = c->lines[2 + k].half[0];
  narrow (&c->lines[1]);
  KERNELS (c)->blur (c->lines[0].half[1], taps, c->cells);
  KERNELS (c)->soften (c->lines[0].half[0], taps[0], taps[2],
      c->lines[1].half[0], c->cells, &rgb_plan.chroma_noise[0]);
}

static void
call_colours (const Call *c)
{
  const GstCamIspLine *const *in = window (c);

  narrow (in[0]);
  KERNELS (c)->colours (c->lines, in, c->cells, c->variant & 2, c->variant & 1);
}

static void
call_sharpen (const Call *c)
{
  KERNELS (c)->sharpen (c->lines, window (c), c->cells, &rgb_plan.sharpen);
}

static void
call_reverse (const Call *c)
{
  KERNELS (c)->reverse (c->lines[0].half[0], c->lines[1].half[0], c->cells);
}

const Kernel rgb_kernels[] = {
  { "green_fast", call_green_fast, GST_CAM_ISP_MOSAIC_WHITE, NULL },
  { "green_good", call_green_good, GST_CAM_ISP_MOSAIC_WHITE, NULL },
  { "green_light", call_green_light, GST_CAM_ISP_MOSAIC_WHITE, NULL },
  { "differences", call_differences, GST_CAM_ISP_MOSAIC_WHITE, NULL },
  { "changes", call_changes, INT16_MAX, NULL },
  { "green_best", call_green_best, INT16_MAX, NULL },
  { "smooth", call_smooth, INT16_MAX, draw_rgb_plan },
  { "soften", call_soften, INT16_MAX, draw_rgb_plan },
  { "colours", call_colours, INT16_MAX, NULL },
  { "sharpen", call_sharpen, INT16_MAX, draw_rgb_plan },
  { "reverse", call_reverse, UINT16_MAX, NULL },
  { 0 },
};
