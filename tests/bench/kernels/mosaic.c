/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispmosaickernels.h"
#include "tests/bench/kernels/check.h"

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_isp_mosaic, (c)->features)

static GstCamIspNoise noise;
static uint16_t nodes[2][MAX_CELLS + GST_CAM_ISP_BLOCK];
static GstCamIspGainRow gains = { nodes[0], nodes[1], 0, 0 };
static int amount;

static void
prepare_filter (int round)
{
  for (int k = 0; k < GST_CAM_ISP_TANGENTS; k++) {
    noise.slope[k] = (int16_t) pick (0, round % 2 ? 999 : INT16_MAX);
    noise.offset[k] =
        (int16_t) pick (0, round % 2 ? 99 : GST_CAM_ISP_MAX_NOISE);
  }
  amount = (int) pick (0, INT16_MAX);
}

static void
prepare_gains (int max_shift)
{
  for (int i = 0; i < 2 * MAX_CELLS; i++)
    nodes[i % 2][i / 2] = (uint16_t) pick (0, INT16_MAX);
  gains.down = (int16_t) pick (0, INT16_MAX);
  gains.shift = (int16_t) pick (0, max_shift);
  amount = (int) pick (0, GST_CAM_ISP_MOSAIC_WHITE);
}

static void
prepare_shade (int round)
{
  (void) round;
  prepare_gains (4);
}

static void
prepare_tone (int round)
{
  (void) round;
  prepare_gains (1);
}

static GstCamIspWindow
window_of (const Call *c, int h)
{
  GstCamIspWindow window = { .centre = c->lines[1].half[h] };

  for (int k = 0; k < 8; k++)
    window.around[k] = c->lines[2 + k / 3].half[h] + k % 3 - 1;
  /* One half is red or blue; the other is green, or monochrome if it is odd.
   */
  window.green_cross = h == c->variant % 2;
  for (int k = 0; k < 4 && (window.green_cross || h == 0); k++) {
    window.cross[k] = c->lines[1 + k].half[!h];
    window.beyond[k] = window.cross[k] + 1;
  }
  return window;
}

static void
call_defects (const Call *c)
{
  for (int h = 0; h < 2; h++) {
    const GstCamIspWindow window = window_of (c, h);

    KERNELS (c)->defects (
        c->lines[0].half[h], &window, c->cells, &noise, amount);
  }
}

static void
call_denoise (const Call *c)
{
  for (int h = 0; h < 2; h++) {
    const GstCamIspWindow window = window_of (c, h);

    KERNELS (c)->denoise (
        c->lines[0].half[h], &window, c->cells, &noise, amount / 9);
  }
}

static void
call_temporal (const Call *c)
{
  const GstCamIspLine *l = c->lines;
  uint16_t *sums = l[8].half[0];

  KERNELS (c)->motion (sums, &l[2], &l[5], c->cells);
  sums[c->cells] = sums[c->cells - 1];
  for (int h = 0; h < 2; h++)
    KERNELS (c)->blend (l[0].half[h], l[1].half[h], l[3].half[h], l[6].half[h],
        sums, c->cells, &noise, amount);
}

static void
call_shade (const Call *c)
{
  for (int h = 0; h < 2; h++)
    KERNELS (c)->shade (c->lines[0].half[h], c->cells, &gains, amount);
}

static void
call_level_and_shade (const Call *c)
{
  const int16_t shift = (int16_t) c->variant;
  const GstCamIspShadedLevel level = { { nodes[0], nodes[1] },
    { (int16_t) (gains.down / 4), (int16_t) (8191 - gains.down / 4) },
    (int16_t) amount, (uint16_t) (gains.shift << 11),
    (int16_t) (GST_CAM_ISP_MOSAIC_WHITE >> shift), shift };

  for (int h = 0; h < 2; h++)
    KERNELS (c)->level_and_shade (c->lines[0].half[h], c->cells, &level);
}

static void
call_tone (const Call *c)
{
  KERNELS (c)->tone (
      c->lines, c->variant ? 3 : 1, c->cells, &gains, 1 + amount / 8);
}

const Kernel mosaic_kernels[] = {
  { "defects", call_defects, GST_CAM_ISP_MOSAIC_WHITE, prepare_filter },
  { "denoise", call_denoise, GST_CAM_ISP_MOSAIC_WHITE, prepare_filter },
  { "temporal", call_temporal, GST_CAM_ISP_MOSAIC_WHITE, prepare_filter },
  { "shade", call_shade, GST_CAM_ISP_MOSAIC_WHITE, prepare_shade },
  { "level_and_shade", call_level_and_shade, UINT16_MAX, prepare_shade },
  { "tone", call_tone, GST_CAM_ISP_LINEAR_WHITE, prepare_tone },
  { 0 },
};
